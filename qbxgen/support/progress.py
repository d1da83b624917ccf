"""Signs of life on standard error, which show only once work has run for a while."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

DELAY_SECONDS = 2.0
LOG_SECONDS = 30.0  # between the lines of a status that goes to a file or a notebook


@contextmanager
def progress(label: str, total: int | None = None) -> Iterator[Callable[[int], object]]:
    """A bar on a terminal. Yield a function that reports how many more steps are done."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda steps: None
        return
    from tqdm import tqdm

    with tqdm(desc=label, total=total, delay=DELAY_SECONDS, leave=False) as bar:
        yield bar.update


@contextmanager
def status(is_shown: bool = True) -> Iterator[Callable[[str], None]]:
    """Yield a function that says what long work is doing now. A thread repeats that, with the time so far."""
    latest, start, is_done = [""], time.monotonic(), threading.Event()

    def line() -> str:
        return f"qbxgen: {latest[0]}; {time.monotonic() - start:.0f} s"

    def log() -> None:
        while not is_done.wait(LOG_SECONDS):
            print(line(), file=sys.stderr, flush=True)

    def redraw() -> None:
        if is_done.wait(DELAY_SECONDS):
            return
        from tqdm import tqdm

        with tqdm(desc=line(), bar_format="{desc}", leave=False) as bar:
            while not is_done.wait(DELAY_SECONDS / 2):
                bar.set_description_str(line())

    def say(text: str) -> None:
        latest[0] = text

    if not is_shown or sys.stderr is None:
        yield say
        return
    thread = threading.Thread(target=redraw if sys.stderr.isatty() else log, daemon=True)
    thread.start()
    try:
        yield say
    finally:
        is_done.set()
        thread.join()
