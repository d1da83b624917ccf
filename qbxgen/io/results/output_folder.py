"""The folder named by --out, whose files change together or not at all."""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from qbxgen.errors import QbxError
from qbxgen.support.files import scratch_in

# Every file that a run can write. Nothing else in the folder is touched.
NAMES = (
    "values.csv",
    "on_boundary.csv",
    "far_field.csv",
    "cross_section.csv",
    "flux.csv",
    "force.csv",
    "flux_by_name.csv",
    "force_by_name.csv",
    "capacitance.csv",
    "lift.csv",
    "surface.csv",
    "pressure.png",
    "field.vtu",
    "solution.npz",
    "field.png",
    "far_field.png",
    "surface.png",
    "torque.csv",
    "torque_by_name.csv",
)


def check_folder(folder: Path, inputs: list[Path]) -> None:
    """Refuse, before the solve and leaving nothing behind, a folder that cannot take the results."""
    with _explained(folder):
        existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
        if not existing.is_dir():
            raise QbxError(f"--out {folder}: {existing} is not a folder; name a folder")
        with scratch_in(existing):
            pass  # it can be written
        for path in (folder / name for name in NAMES):
            if path.is_dir():
                raise QbxError(f"--out {folder}: {path} is a folder; move it, or write elsewhere")
            if path.exists() and any(path.samefile(source) for source in inputs):
                raise QbxError(f"--out {folder} would replace {path}, which the problem reads; write elsewhere")


def publish(folder: Path, writers: dict[str, Callable[[Path], object]]) -> None:
    """Write all files aside, then move them in, and remove those of an earlier run that are left over."""
    with _explained(folder):
        folder.mkdir(parents=True, exist_ok=True)
        with scratch_in(folder) as scratch:
            for name, write in writers.items():
                write(scratch / name)
            with _uninterrupted():
                for name in writers:
                    os.replace(scratch / name, folder / name)
                for name in set(NAMES) - writers.keys():
                    (folder / name).unlink(missing_ok=True)


@contextmanager
def _explained(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise QbxError(
            f"--out {folder} cannot be written: {error.strerror or error}; name a folder that you may "
            "write to and that has room"
        ) from None


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and a scheduler's SIGTERM until the block ends."""
    held: list[int] = []
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {
        number: signal.signal(number, lambda caught, _: held.append(caught))
        for number in numbers
        if signal.getsignal(number) is not None  # a handler that Python did not install cannot be put back
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        for caught in held:
            signal.raise_signal(caught)
