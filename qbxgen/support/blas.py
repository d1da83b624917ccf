"""Keep BLAS on one thread while a device works, and spend its threads on independent tasks.

Idle BLAS threads spin, which starves a CPU device between products; and one thread rounds alike, and so
picks the same skeletons, however many cores a rank has.
"""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
Result = TypeVar("Result")

_most_workers = 8  # beyond this they mostly wait for the interpreter
_lock = threading.RLock()
_workers = 0  # the threads that BLAS had; 0 outside `serial_blas`


@cache
def _blas() -> "ThreadpoolController":
    import scipy.linalg  # noqa: F401  (SciPy's own BLAS must be loaded to be found)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


@contextmanager
def serial_blas() -> Iterator[None]:
    """The limit is the whole process's, so threads take turns here. Blocks may nest."""
    global _workers
    with _lock:
        if _workers:
            yield
            return
        _workers = min((library.num_threads for library in _blas().lib_controllers), default=1)
        try:
            with _blas().limit(limits=1):
                yield
        finally:
            _workers = 0


def side_by_side(task: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
    """`map`, inside `serial_blas`, on as many threads as BLAS had."""
    workers = min(_workers, _most_workers, len(items))
    if workers < 2:
        yield from map(task, items)
        return
    with ThreadPoolExecutor(workers) as pool:
        yield from pool.map(task, items)


def share_cores(cores: int) -> None:
    """Use no more threads than `cores`, which is this rank's share of its host."""
    global _most_workers
    _most_workers = min(_most_workers, cores)
