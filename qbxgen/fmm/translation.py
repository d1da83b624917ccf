"""Many expansions moved by a few matrices."""

import numpy as np

from qbxgen.fmm.ranges import bounds_of

_BATCH_ENTRIES = 2**15  # up to here, padding costs less than a NumPy call for each matrix
_ROWS = 512  # of one product, so that its operands stay in cache


class Translation:
    """`out[to[i]] += values[origin[i]] @ matrices[kind[i]]`, where no row gets the same kind twice."""

    def __init__(self, matrices: np.ndarray, kind: np.ndarray, to: np.ndarray, origin: np.ndarray) -> None:
        self.matrices = matrices
        order = kind.astype(np.int8).argsort(kind="stable")
        kind, to, origin = kind[order], to[order], origin[order]
        counts = np.bincount(kind, minlength=len(matrices))
        bounds, width = bounds_of(counts), int(counts.max(initial=0))
        self.nbytes = matrices.nbytes + to.nbytes + origin.nbytes
        self.batch: tuple[np.ndarray, ...] = ()
        self.products = []
        if 0 < len(matrices) * width * matrices.shape[2] <= _BATCH_ENTRIES:
            places = kind * width + np.arange(len(kind)) - bounds[kind]
            padded = np.zeros((len(matrices), width), np.intp)
            padded.flat[places] = origin
            order = to.argsort(kind="stable")
            self.batch = (padded, places[order], *np.unique(to[order], return_index=True))
        elif matrices.size:
            for matrix, first, last in zip(matrices, bounds[:-1], bounds[1:], strict=True):
                runs = (slice(start, min(start + _ROWS, last)) for start in range(first, last, _ROWS))
                self.products += [(matrix, to[run], origin[run]) for run in runs]

    def __call__(self, values: np.ndarray, out: np.ndarray) -> None:
        if self.batch:
            origin, places, to, starts = self.batch
            terms = (values.take(origin, axis=0) @ self.matrices).reshape(origin.size, -1)
            out[to] += np.add.reduceat(terms.take(places, axis=0), starts)
        for matrix, to, origin in self.products:
            terms = values.take(origin, axis=0) @ matrix
            terms += out.take(to, axis=0)
            out[to] = terms
