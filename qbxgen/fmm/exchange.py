"""Each rank sums the multipoles of its own sources, and sends them to the ranks whose targets read them."""

import numpy as np

from qbxgen.fmm.expansions import Expansions
from qbxgen.runtime.tape import Tape, Vector, picking
from qbxgen.support.indexing import bounds_of
from qbxgen.support.processes import Processes


class Exchange:
    """`has` and `needs` are masks of the boxes of `outgoing`."""

    def __init__(self, outgoing: Expansions, has: np.ndarray, needs: np.ndarray, processes: Processes) -> None:
        self._processes, has, needs = processes, has & outgoing.held, needs & outgoing.held
        sent, received = [], []
        for rank, masks in enumerate(processes.gather(np.packbits([has, needs], axis=1))):
            theirs, wanted = np.unpackbits(masks, axis=1, count=len(has)).astype(bool) & (rank != processes.rank)
            sent.append(outgoing.entries(np.flatnonzero(has & wanted)))
            received.append(outgoing.entries(np.flatnonzero(theirs & needs)))
        self._counts = [np.array([len(x) for x in parts]) for parts in (sent, received)]
        self._sent, self._received = np.concatenate(sent), np.concatenate(received)

    def _swapped(self, values: np.ndarray) -> np.ndarray:
        return self._processes.exchange(values, *self._counts)

    def __call__(self, multipoles: np.ndarray) -> None:
        values, bounds = self._swapped(multipoles[self._sent]), bounds_of(self._counts[1])
        for run in map(slice, bounds[:-1], bounds[1:]):
            multipoles[self._received[run]] += values[run]

    def record(self, tape: Tape, multipoles: Vector) -> None:
        values = tape.through_host(
            self._swapped, tape.taken(multipoles, self._sent), len(self._received), multipoles.dtype
        )
        tape.add_product(picking(self._received, multipoles.size).T, values, multipoles)
