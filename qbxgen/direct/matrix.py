"""A matrix that is a sum of kernels and a sparse part, and its entries."""

from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np
from scipy import sparse

from qbxgen.direct.batch import PAIRS_AT_ONCE, Batch
from qbxgen.direct.terms import Selection, Side, Term
from qbxgen.support.indexing import blocks, bounds_of

_CACHED_ENTRIES = 2**14


class _Membership:
    """Which terms each index takes part in. Indices of one `kind` take part in the same ones."""

    def __init__(self, sides: Sequence[Side], count: int) -> None:
        self.kind = np.zeros(count, np.int32)
        self._terms: list[frozenset[int]] = [frozenset()]
        for number, side in enumerate(sides):
            before = self.kind[side.members]
            kinds = np.flatnonzero(np.bincount(before))
            self.kind[side.members] = len(self._terms) + kinds.searchsorted(before)
            self._terms += [self._terms[kind] | {number} for kind in kinds]

    def terms_at(self, indices: np.ndarray) -> frozenset[int]:
        return frozenset().union(*(self._terms[kind] for kind in set(self.kind[indices].tolist())))


class KernelMatrix:
    """Σ `terms` + `local`."""

    def __init__(self, terms: Sequence[Term], local: sparse.csr_matrix) -> None:
        self.terms = [term for term in terms if len(term.targets.members) and len(term.sources.members)]
        self.local, self.shape = local, local.shape
        parts = [x.dtype for term in self.terms for x in (term.interaction, term.targets.matrix, term.sources.matrix)]
        self.dtype = np.result_type(float, local.dtype, *parts)
        self.in_rows = _Membership([term.targets for term in self.terms], self.shape[0])
        self.in_columns = _Membership([term.sources for term in self.terms], self.shape[1])

    def scale(self, rows: np.ndarray, columns: np.ndarray) -> None:
        """Multiply each row and each column by its factor."""
        factors = np.repeat(rows, np.diff(self.local.indptr))
        factors *= columns.take(self.local.indices)
        self.local = sparse.csr_matrix((self.local.data * factors, self.local.indices, self.local.indptr), self.shape)
        for term in self.terms:
            # NumPy multiplies fastest where the types agree.
            term.targets.scale(rows.astype(term.interaction.program.dtype))
            term.sources.scale(columns.astype(term.interaction.program.dtype))

    def blocks(self, wanted: Iterable[tuple[np.ndarray, np.ndarray]]) -> list[np.ndarray]:
        """The entries at each (rows, columns)."""
        found, batch = [], Batch(self.terms)
        for rows, columns in wanted:
            found.append(self.local[rows][:, columns].toarray().astype(self.dtype, copy=False))
            self.add_kernels(rows, columns, found[-1], batch)
        batch.flush()
        return found

    def whole(self) -> np.ndarray:
        out, batch = self.local.astype(self.dtype, copy=False).toarray(), Batch(self.terms)
        self.add_kernels(np.arange(self.shape[0]), np.arange(self.shape[1]), out, batch)
        batch.flush()
        return out

    def add_kernels(self, rows: np.ndarray, columns: np.ndarray, out: np.ndarray, batch: Batch) -> None:
        """Have `batch` add the terms' part of a block to `out`."""
        in_columns = self.in_columns.terms_at(columns)
        for part in blocks(len(rows), max(PAIRS_AT_ONCE // max(len(columns), 1), 16)):
            for number in self.in_rows.terms_at(rows[part]) & in_columns:
                left, right = self.terms[number].targets.select(rows[part]), self.terms[number].sources.select(columns)
                batch.add(number, left.points, right.points, partial(_add, out[part], left, right))


def _add(out: np.ndarray, left: Selection, right: Selection, values: np.ndarray) -> None:
    if not (left.is_plain and isinstance(left.where, slice)):
        are_lists = isinstance(left.where, np.ndarray) and isinstance(right.where, np.ndarray)
        where = np.ix_(left.where, right.where) if are_lists else (left.where, right.where)  # type: ignore[arg-type]
        out[where] += left.combined(right.combined(values, 1), 0)
        return
    for part in blocks(len(values), max(_CACHED_ENTRIES // values.shape[1], 1)):
        out[left.where][part, right.where] += left.rows(part).combined(right.combined(values[part], 1), 0)


def row_maxima(sizes: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Of the values `sizes` in the rows of a CSR matrix; 0 in an empty row."""
    counts, maxima = np.diff(starts), np.zeros(len(starts) - 1)
    if len(sizes):
        maxima[counts > 0] = np.maximum.reduceat(sizes, bounds_of(counts[counts > 0])[:-1])
    return maxima
