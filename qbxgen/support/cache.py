"""The cache on disk. It only ever saves time: what is missing, damaged or unwritable is computed again."""

import hashlib
import logging
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path

from qbxgen.support.files import replacing

log = logging.getLogger(__name__)


def digest(*parts: str | bytes) -> str:
    hashes = (hashlib.sha256(x.encode() if isinstance(x, str) else x).digest() for x in parts)
    return hashlib.sha256(b"".join(hashes)).hexdigest()[:32]


def _path(key: str) -> Path:
    return Path(os.environ.get("QBXGEN_CACHE") or user_cache_path("qbxgen")) / key


def load(key: str) -> bytes | None:
    with suppress(OSError):
        check, _, content = _path(key).read_bytes().partition(b"\n")
        if check == digest(key, content).encode():
            return content
    return None


def save(key: str, content: bytes) -> None:
    try:
        _path(key).parent.mkdir(parents=True, exist_ok=True)
        with replacing(_path(key)) as scratch:
            scratch.write_bytes(digest(key, content).encode() + b"\n" + content)
    except OSError as error:
        log.info("cannot write to the cache: %s", error)


def cached_text(key: str, compute: Callable[[], str]) -> str:
    if (content := load(key)) is None:
        save(key, content := compute().encode())
    return content.decode()
