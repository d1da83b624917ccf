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
_workers = 1


@cache
def _blas() -> Any:
    import scipy.linalg  # noqa: F401  (SciPy's own BLAS must be loaded to be found)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


@contextmanager
def serial_blas() -> Iterator[None]:
    """The limit is the whole process's, so threads take turns here. No block may wait for another rank."""
    global _workers
    with _lock:
        _workers = min((library.num_threads for library in _blas().lib_controllers), default=1)
        with _blas().limit(limits=1):
            yield


def side_by_side(task: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
    """`map`, inside `serial_blas`, on as many threads as BLAS had."""
    workers = min(_workers, _MAX_WORKERS, len(items))
    if workers < 2:
        yield from map(task, items)
        return
    with ThreadPoolExecutor(workers) as pool:
        yield from pool.map(task, items)
