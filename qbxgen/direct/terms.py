"""A kernel between two clouds of points, seen through sparse maps from the unknowns and to the equations."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from qbxgen.runtime.sums import Interaction
from qbxgen.support.indexing import joined_ranges
from qbxgen.support.points import Points

Index = np.ndarray | slice
_MOST_DENSE = 20_000  # entries of a selection's matrix


def rows_of(matrix: sparse.csr_matrix, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each entry in these rows: its row's place in `rows`, its column, and its value."""
    starts, stops = matrix.indptr[rows], matrix.indptr[rows + 1]
    entries = joined_ranges(starts, stops)
    return np.repeat(np.arange(len(rows)), stops - starts), matrix.indices.take(entries), matrix.data.take(entries)


class Selection(NamedTuple):
    """Of some indices, those at `where` are combinations of the components at `points`."""

    where: Index
    points: np.ndarray
    slots: np.ndarray | None  # the one component that each reads, unless they are the points in order
    factors: np.ndarray | sparse.csr_matrix  # for that component; or a matrix, for all of them

    @property
    def is_plain(self) -> bool:
        """Each index reads one point's only component."""
        return self.slots is None and self.factors.ndim == 1

    def rows(self, part: slice) -> "Selection":
        """A run of a plain one."""
        return self._replace(factors=self.factors[part])

    def combined(self, values: np.ndarray, axis: int) -> np.ndarray:
        """`values` has the points' components along `axis`, and may be overwritten."""
        if self.factors.ndim == 2:
            return values @ self.factors.T if axis else self.factors @ values
        values = values if self.slots is None else values.take(self.slots, axis)
        factors = self.factors if axis else self.factors[:, None]
        return np.multiply(values, factors, out=values if values.dtype == factors.dtype else None)


class Side:
    """The targets or the sources of a term. Row i of `matrix` ties index i to the `width` components at `points`."""

    def __init__(self, points: Points, width: int, matrix: sparse.csr_matrix) -> None:
        self.points, self.width = points, width
        matrix = matrix.copy()
        matrix.eliminate_zeros()
        self.members = np.flatnonzero(counts := np.diff(matrix.indptr))
        self._has_all, self._is_simple = len(self.members) == len(counts), counts.max(initial=0) < 2
        starts = np.append(matrix.indptr[self.members], matrix.nnz)
        self.matrix = sparse.csr_matrix((matrix.data, matrix.indices, starts), (len(self.members), matrix.shape[1]))

    def scale(self, factors: np.ndarray) -> None:
        self.matrix.data = self.matrix.data * np.repeat(factors[self.members], np.diff(self.matrix.indptr))

    def select(self, indices: np.ndarray) -> Selection:
        where: Index = slice(None)
        rows = indices
        if not self._has_all:
            rows = self.members[:-1].searchsorted(indices)
            rows = rows[found := np.flatnonzero(self.members[rows] == indices)]
            is_run = len(found) and found[-1] - found[0] == len(found) - 1
            where = slice(found[0], found[-1] + 1) if is_run else found
        if self._is_simple:
            slots, factors = self.matrix.indices.take(rows), self.matrix.data.take(rows)
            if self.width == 1:
                return Selection(where, slots, None, factors)
        else:
            row, slots, factors = rows_of(self.matrix, rows)
        points, back = np.unique(slots // self.width, return_inverse=True)
        slots = back * self.width + slots % self.width
        if self._is_simple:
            return Selection(where, points, slots, factors)
        if len(rows) * len(points) > _MOST_DENSE:
            matrix = sparse.csr_matrix((factors, (row, slots)), (len(rows), len(points) * self.width))
            return Selection(where, points, None, matrix)
        dense = np.zeros((len(rows), len(points) * self.width), factors.dtype)
        dense[row, slots] = factors
        return Selection(where, points, None, dense)


class Term(NamedTuple):
    """targets.matrix · K · sources.matrixᵀ, where K leaves out the integrand's scale."""

    interaction: Interaction
    targets: Side
    sources: Side
