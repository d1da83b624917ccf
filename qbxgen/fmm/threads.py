"""Keep BLAS on one thread while the FMM runs, and spend its threads on independent tasks.

Idle BLAS threads spin, which starves a CPU device between products; and one thread rounds alike, and so
picks the same skeletons, however many cores a rank has.
"""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_MAX_WORKERS = 8  # beyond this they mostly wait for the interpreter
_lock = threading.Lock()
_counts: list[int] = []
_users = 0


@cache
def _libraries() -> list[Any]:
    import scipy.linalg  # noqa: F401  (SciPy's own BLAS must be loaded to be found)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas").lib_controllers


@contextmanager
def serial_blas() -> Iterator[None]:
    """The limit holds for the whole process, so the first thread in sets it and the last one out lifts it."""
    global _users
    with _lock:
        if not _users:
            # Not threadpoolctl's own limiter, which only the thread that set it can lift.
            _counts[:] = [library.num_threads for library in _libraries()]
            for library in _libraries():
                library.set_num_threads(1)
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                for library, count in zip(_libraries(), _counts, strict=True):
                    library.set_num_threads(count)


def side_by_side(task: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
    """`map`, inside `serial_blas`, on as many threads as BLAS had."""
    workers = min(min(_counts, default=1), _MAX_WORKERS, len(items))
    if workers < 2:
        yield from map(task, items)
        return
    with ThreadPoolExecutor(workers) as pool:
        yield from pool.map(task, items)
