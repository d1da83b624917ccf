"""Trades memory for time: a processor reads a kernel's value several times faster than it computes it."""

import math
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from weakref import WeakSet

from qbxgen.errors import QbxError
from qbxgen.runtime.sums import Interaction, PairSum
from qbxgen.support.memory import available_memory

_DEFAULT_GB = 2.0
_SECONDS_BEFORE_STORING = 0.5, 0.02  # for the first sum, which builds a program, and for later ones
_SECONDS_PER_BYTE = 2e-9
_MOST_BYTES = 2**33  # of one sum, since device indices are ints
_stored: WeakSet[PairSum] = WeakSet()
_lock, _has_stored = threading.Lock(), threading.Event()


class Storer:
    """Stores `sums` once they have taken about as long as that does. So many `ranks` share this host."""

    def __init__(self, sums: list[PairSum], ranks: int) -> None:
        self._sums, self._ranks, self._seconds = sums, ranks, 0.0
        self._size = sum(x.pairs * x.interaction.program.dtype.itemsize for x in sums)

    @contextmanager
    def timing(self) -> Iterator[None]:
        """Around each use of the sums."""
        if self._seconds > _SECONDS_PER_BYTE * self._size + _SECONDS_BEFORE_STORING[_has_stored.is_set()]:
            self._seconds = -math.inf
            for pairs in self._sums:
                _store_if_room(pairs, self._ranks)
        start = time.perf_counter()
        yield
        self._seconds += time.perf_counter() - start


def is_worth_storing(interaction: Interaction) -> bool:
    """A matrix kernel has four values to read for little more arithmetic than one, and those in space are as cheap."""
    is_dear = interaction.shape == (1, 1) and interaction.integrand.dim == 2
    return is_dear and not interaction.schedule.staged and _allowance() > 0


def _store_if_room(pairs: PairSum, ranks: int) -> None:
    """All sums of a process together keep to QBXGEN_STORE_GB, and to its share of a quarter of the free memory."""
    interaction = pairs.interaction
    if not is_worth_storing(interaction):
        return
    size = pairs.pairs * interaction.program.dtype.itemsize
    with _lock:
        held = sum(other.nbytes for other in _stored)
        room = min(_allowance(), (held + available_memory()) / 4 / ranks) - held
        if pairs not in _stored and 0 < size <= min(room, _MOST_BYTES):
            with suppress(QbxError):  # the device has a limit of its own
                pairs.store()
                _stored.add(pairs)
                _has_stored.set()


def _allowance() -> float:
    text = os.environ.get("QBXGEN_STORE_GB") or str(_DEFAULT_GB)
    try:
        return 1e9 * float(text)
    except ValueError:
        raise QbxError(f"QBXGEN_STORE_GB must be a number of gigabytes, such as 0 or 8, not {text!r}") from None
