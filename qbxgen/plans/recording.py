"""On a GPU, a plan that is applied a second time is recorded, so that from then on its applies stay there."""

import logging
import threading
from collections import Counter

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.plans.parts import Sum
from qbxgen.plans.summation import is_applied_rarely
from qbxgen.runtime.devices import Device
from qbxgen.runtime.tape import Tape
from qbxgen.support.processes import Processes

log = logging.getLogger(__name__)


class Recorder:
    """The first apply plans and checks the fast sums, and many plans have no other. Real and complex count apart."""

    def __init__(self, total: Sum, device: Device | None, processes: Processes) -> None:
        self._total, self._device, self._processes, self._lock = total, device, processes, threading.Lock()
        self._uses: Counter[np.dtype] = Counter()
        self._tapes: dict[np.dtype, Tape | None] = {}

    @property
    def nbytes(self) -> int:
        return sum(tape.nbytes for tape in self._tapes.values() if tape)

    def ready(self, dtype: np.dtype) -> Tape | None:
        tape = self._tapes.get(dtype)
        return None if tape is None or tape.is_outdated else tape

    def tape_for(self, dtype: np.dtype) -> Tape | None:
        """For an apply that is about to be made. Collective."""
        if self._device is None or is_applied_rarely():
            return None
        with self._lock:
            self._uses[dtype] += 1
            if self._uses[dtype] == 2 or ((tape := self._tapes.get(dtype)) and tape.is_outdated):
                self._tapes[dtype] = None  # its memory is needed for the next
                tape = self._recorded(self._device, dtype) if self._device.schedule.staged else None
                self._tapes[dtype] = tape if all(self._processes.gather(tape is not None)) else None
            return self._tapes.get(dtype)

    def _recorded(self, device: Device, dtype: np.dtype) -> Tape | None:
        try:
            return Tape(device, self._total.shape[1], dtype, self._total.record)
        except QbxError as cause:
            log.warning("applies go through the host: %s", cause)
            return None
