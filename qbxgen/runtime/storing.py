"""Trades memory for time: a processor reads a kernel's value several times faster than it computes it."""

import os
import threading
from contextlib import suppress
from weakref import WeakSet

from qbxgen.errors import QbxError
from qbxgen.limits import available_memory
from qbxgen.runtime.sums import PairSum

_DEFAULT_GB = 2.0
_MOST_BYTES = 2**33  # of one sum, since device indices are ints
_stored: WeakSet[PairSum] = WeakSet()
_lock = threading.Lock()


def store_if_room(pairs: PairSum, ranks: int) -> None:
    """All sums of a process together keep to QBXGEN_STORE_GB, and to its share of a quarter of the free memory."""
    interaction = pairs.interaction
    # A matrix kernel has four values to read for little more arithmetic than one.
    if interaction.device.kind != "CPU" or interaction.shape != (1, 1):
        return
    size = pairs.pairs * interaction.program.dtype.itemsize
    with _lock:
        held = sum(other.nbytes for other in _stored)
        room = min(_allowance(), (held + available_memory()) / 4 / ranks) - held
        if pairs not in _stored and 0 < size <= min(room, _MOST_BYTES):
            with suppress(QbxError):  # the device has a limit of its own
                pairs.store()
                _stored.add(pairs)


def _allowance() -> float:
    text = os.environ.get("QBXGEN_STORE_GB") or str(_DEFAULT_GB)
    try:
        return 1e9 * float(text)
    except ValueError:
        raise QbxError(f"QBXGEN_STORE_GB must be a number of gigabytes, such as 0 or 8, not {text!r}") from None
