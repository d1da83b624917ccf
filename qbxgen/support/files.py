"""Where shipped files are, and how to write a file so that readers never see half of it."""

import os
import re
import shutil
import socket
import sys
import time
import uuid
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

# No user would choose such a name: a hash of the host's name, and 128 random bits.
_SCRATCH_NAME = re.compile(r"\.qbxgen-(?P<host>[0-9a-f]{8})-[0-9a-f]{32}")
_LOCK = ".lock"
_WEEK = 7 * 24 * 3600  # in seconds; far longer than any file takes to write


def shipped(folder: str) -> Path:
    """`kernels` or `generated`: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parents[1]
    return package / folder if (package / folder).is_dir() else package.parent / folder


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which takes the place of `path` if the block succeeds."""
    with scratch_in(path.parent) as folder:
        scratch = folder / f"new{path.suffix}"
        yield scratch
        os.replace(scratch, path)


@contextmanager
def scratch_in(parent: Path) -> Iterator[Path]:
    """A hidden folder that lasts as long as the block. Those that killed runs left in `parent` are removed first.

    Its owner holds a lock on a file in it, which the system releases however the process ends.
    """
    _remove_abandoned(parent)
    folder = parent / f".qbxgen-{_host()}-{uuid.uuid4().hex}"
    folder.mkdir(mode=0o700)
    try:
        # The lock gets its name only once it is held, so that no other run finds it free.
        pending = folder / f"{_LOCK}-pending"
        with pending.open("wb") as lock:
            if _take(lock):
                pending.rename(folder / _LOCK)
            yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _host() -> str:
    return f"{zlib.crc32(os.fsencode(socket.gethostname())):08x}"


def _take(lock: BinaryIO) -> bool:
    """False if another holds it, or if the file system has no locks."""
    if sys.platform == "win32":
        return False
    import fcntl

    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        return False
    return True


def _remove_abandoned(parent: Path) -> None:
    """This only tidies, so what cannot be read or removed stays."""
    try:
        names = os.listdir(parent)
    except OSError:
        return
    for match in filter(None, map(_SCRATCH_NAME.fullmatch, names)):
        folder = parent / match[0]
        with suppress(OSError):
            if not folder.is_symlink() and _is_abandoned(folder, match["host"]):
                shutil.rmtree(folder)


def _is_abandoned(folder: Path, host: str) -> bool:
    """Age decides where a lock cannot: some shared file systems have none, or keep those of each host apart."""
    is_old = time.time() - folder.stat().st_mtime > _WEEK
    if not (folder / _LOCK).is_file():
        return is_old
    with (folder / _LOCK).open("r+b") as lock:
        return _take(lock) and (host == _host() or is_old)
