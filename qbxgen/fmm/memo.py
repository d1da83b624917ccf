"""What one plan has worked out about a kernel, kept for the next."""

import threading
from collections.abc import Callable, Hashable, Sequence
from typing import Protocol, TypeVar, cast

from qbxgen.support.blas import serial_blas, side_by_side
from qbxgen.support.processes import Processes


class _Sized(Protocol):
    @property
    def nbytes(self) -> int: ...


Value = TypeVar("Value", bound=_Sized)
_MAX_VALUES = 4096


class Memo:
    """The most recently used values, up to a total of their `nbytes`. They must never be changed."""

    def __init__(self, capacity: int, largest: int | None = None) -> None:
        self.capacity, self.nbytes, self._largest = capacity, 0, largest or capacity // 8
        self._values: dict[Hashable, _Sized] = {}
        self._lock = threading.Lock()
        self.news: dict[Hashable, _Sized] | None = None  # while ranks are pooling their work

    def get(self, key: Hashable, build: Callable[[], Value]) -> Value:
        with self._lock:
            if key in self._values:
                self._values[key] = known = self._values.pop(key)
                return cast(Value, known)
        self.put(key, value := build())
        return value

    def put(self, key: Hashable, value: _Sized) -> None:
        with self._lock:
            if self.news is not None and value.nbytes <= self._largest:
                self.news[key] = value
            if key not in self._values and value.nbytes <= self._largest:
                self._values[key] = value
                self.nbytes += value.nbytes
            while self.nbytes > self.capacity or len(self._values) > _MAX_VALUES:
                self.nbytes -= self._values.pop(next(iter(self._values))).nbytes


# Apart, so that matrices do not push out skeletons, which are small and far dearer.
skeletons = Memo(16 * 2**20)
matrices = Memo(128 * 2**20)
in_space = Memo(512 * 2**20, largest=256 * 2**20)  # its matrices, which are larger


def pool(tasks: Sequence[Callable[[], object]], memo: Memo, processes: Processes) -> None:
    """Ranks take turns at `tasks`, and give each other what those leave in `memo`."""
    if processes.size == 1 or not tasks:
        return
    with serial_blas():
        news: dict[Hashable, _Sized] = {}
        memo.news = news
        try:
            list(side_by_side(lambda task: task(), tasks[processes.rank :: processes.size]))
        finally:
            memo.news = None
    for theirs in processes.in_turn(news):
        for key, value in theirs.items():
            memo.put(key, value)
