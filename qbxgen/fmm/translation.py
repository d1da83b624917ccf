"""Many expansions moved by a few matrices."""

from collections.abc import Iterator

import numpy as np

from qbxgen.fmm.moves import Move
from qbxgen.runtime.products import Factor
from qbxgen.support.indexing import bounds_of

_BATCH_ENTRIES = 2**15  # up to here, padding costs less than a NumPy call for each matrix
_PART_ENTRIES = 2**15  # of the result that all matrices add to in turn, so that they stay in cache


class Translation:
    """`out[to[i]] += values[origin[i]] @ matrices[kind[i]]`, where no row gets the same kind twice."""

    scale = 1.0  # its matrices are their own level's

    def __init__(self, matrices: np.ndarray, kind: np.ndarray, to: np.ndarray, origin: np.ndarray) -> None:
        self.matrices, self._uses = matrices, (kind, to, origin)
        self.nbytes = matrices.nbytes + kind.nbytes + 2 * (to.nbytes + origin.nbytes)  # as given, and sorted
        kinds, _, rank = matrices.shape
        width = int(np.bincount(kind).max())
        batched = kinds * width * rank <= _BATCH_ENTRIES
        run = kind if batched else to // max(_PART_ENTRIES // rank, 1) * kinds + kind
        order = run.argsort(kind="stable")
        run, to, origin = run[order], to[order], origin[order]
        counts = np.bincount(run)
        bounds = bounds_of(counts)
        self.batch: tuple[np.ndarray, ...] = ()
        self.products: list[tuple[np.ndarray, ...]] = []
        if batched:
            places = run * width + np.arange(len(run)) - bounds[run]
            padded = np.zeros((kinds, width), np.intp)
            padded.flat[places] = origin
            order = to.argsort(kind="stable")
            self.batch = (padded, places[order], *np.unique(to[order], return_index=True))
        else:
            for index in np.flatnonzero(counts).tolist():
                rows = slice(bounds[index], bounds[index + 1])
                self.products.append((matrices[index % kinds], to[rows], origin[rows]))

    def moves(self) -> Iterator[Move]:
        kind, to, origin = self._uses
        return (Move([Factor(matrix)], to[kind == i], origin[kind == i]) for i, matrix in enumerate(self.matrices))

    def __call__(self, values: np.ndarray, out: np.ndarray) -> None:
        if self.batch:
            origin, places, to, starts = self.batch
            terms = (values.take(origin, axis=0) @ self.matrices).reshape(origin.size, -1)
            out[to] += np.add.reduceat(terms.take(places, axis=0), starts)

        for matrix, to, origin in self.products:
            terms = values.take(origin, axis=0) @ matrix
            terms += out.take(to, axis=0)
            out[to] = terms
