"""A progress bar that shows only on a terminal, and only once work has run for a while."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

DELAY_SECONDS = 2.0


@contextmanager
def progress(label: str, total: int | None = None) -> Iterator[Callable[[int], object]]:
    """Yield a function that reports how many more steps are done."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda steps: None
        return
    from tqdm import tqdm

    with tqdm(desc=label, total=total, delay=DELAY_SECONDS, leave=False) as bar:
        yield bar.update
