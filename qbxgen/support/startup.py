"""Conditions under which libraries start: variables that they read, folders that they write, no garbage collection."""

import atexit
import gc
import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from qbxgen.support.files import scratch_in


def scratch_folder() -> str:
    """A folder that lasts as long as this process."""
    lifetime = ExitStack()
    atexit.register(lifetime.close)
    return str(lifetime.enter_context(scratch_in(Path(tempfile.gettempdir()))))


@contextmanager
def environment(**values: str) -> Iterator[None]:
    """Set variables for a library to read as it starts, without passing them on to child processes."""
    before = {name: os.environ.get(name) for name in values}
    os.environ.update(values)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                del os.environ[name]
            else:
                os.environ[name] = value


@contextmanager
def collection_paused() -> Iterator[None]:
    """The collector's passes find nothing in imports and code generation, and cost a fifth of their time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            if not gc.get_freeze_count():  # all that is new joins the oldest generation, without two passes over it
                gc.freeze()
                gc.unfreeze()
            gc.enable()
