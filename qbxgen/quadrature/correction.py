"""The sparse matrix that puts accurate weights of near panels in place of the plain ones."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import bsr_matrix, csr_matrix, vstack

from qbxgen.errors import NotFinite
from qbxgen.runtime.sums import Interaction
from qbxgen.runtime.tape import Tape, Vector, picking
from qbxgen.support.blas import serial_blas, side_by_side
from qbxgen.support.indexing import blocks, bounds_of
from qbxgen.support.memory import require_memory
from qbxgen.support.points import Points
from qbxgen.support.progress import progress

_PAIRS_AT_ONCE, _BYTES_AT_ONCE = 2**15, 2**24


class NearPairs(NamedTuple):
    """Pairs of one of `points` and a near panel or patch, in runs that share the panel."""

    target: np.ndarray
    panel: np.ndarray
    points: Points
    row: np.ndarray  # of each point, among the targets that were asked for
    fineness: float  # the size of a curve or surface over the least distance from it
    weights: Callable[[slice], np.ndarray]  # (pairs, rows, nodes, cols): what multiplies the density at each node


class NearField(ABC):
    """Which panels or patches are near each target, and their accurate weights."""

    interaction: Interaction
    nodes: int  # on each
    node_weights: np.ndarray

    @abstractmethod
    def close(self, rows: np.ndarray) -> np.ndarray:
        """The places in `rows` of all targets that may have a near pair."""

    @abstractmethod
    def bands(self, targets: int) -> int:
        """Into how many parts so many targets are best divided."""

    @abstractmethod
    def pairs(self, rows: np.ndarray) -> NearPairs: ...


class _Band(NamedTuple):
    matrix: bsr_matrix
    fineness: float
    reach: np.ndarray


class Correction:
    """Near weights minus what the point sum counts for the same pairs, for the targets `rows`, in bands of rows.

    The point sum leaves out pairs within a source's reach, so no huge term is added only to be taken away.
    In the transposed sum the targets are sources, with the reach `target_reach`; `transposed` corrects that one.
    """

    def __init__(self, near: NearField, rows: np.ndarray, sources: Points, transposed: bool = False) -> None:
        self._near, self._sources, self._transposed = near, sources, transposed
        self._count, self._close = len(rows), near.close(rows)
        parts = np.array_split(rows[self._close], near.bands(len(self._close)))
        bands = []
        with serial_blas(), progress("near field", len(parts)) as advance:
            for band in side_by_side(lambda part: self._band(part, len(parts)), parts):
                bands.append(band)
                advance(1)
        self._matrices = [band.matrix for band in bands]
        self.fineness = max(band.fineness for band in bands)
        if transposed:
            self.target_reach = self._spread(np.concatenate([band.reach for band in bands]))
        self.nbytes = sum(x.data.nbytes + x.indices.nbytes + x.indptr.nbytes for x in self._matrices)

    def _band(self, rows: np.ndarray, bands: int) -> _Band:
        target, panel, targets, row, fineness, weights = self._near.pairs(rows)
        interaction, nodes = self._near.interaction, self._near.nodes
        (height, width), count = interaction.shape, len(target)
        each = nodes * height * width * interaction.dtype.itemsize
        mend = "evaluate at fewer points at a time" + ", or ask for a larger tol" * (targets.high.shape[1] == 3)
        require_memory(bands * count * each / 2, "the near-field correction", mend)
        reach = np.zeros(len(rows) * self._transposed)
        if self._transposed:  # within that of every node near the target
            reach[row[target]] = np.inf
            np.minimum.at(reach, row[target], self._sources.reach.reshape(-1, nodes).min(axis=1)[panel])
            targets = replace(targets, reach=reach[row])
        by_row = np.argsort(row[target], kind="stable")
        place = np.empty(count, int)
        place[by_row] = np.arange(count)
        data = np.empty((count, height, nodes * width), interaction.dtype)
        for part in blocks(count, min(_PAIRS_AT_ONCE, _BYTES_AT_ONCE // each)) if count else ():
            block = weights(part)
            block -= self._plain(panel[part], targets[target[part]]).transpose(0, 2, 1, 3)
            if not np.isfinite(block.sum()):
                bad = targets.high[target[part][np.isfinite(block).all(axis=(1, 2, 3)).argmin()]]
                raise NotFinite(
                    f"{interaction.integrand.layers[0]} is not finite near the point {bad.tolist()}; check that "
                    "its formula is defined there, and lower order= if you set it"
                )
            data[place[part]] = block.reshape(len(block), height, -1)
        starts = bounds_of(np.bincount(row[target], minlength=len(rows)))
        return _Band(
            bsr_matrix((data, panel[by_row], starts), (len(rows) * height, len(self._sources) * width)), fineness, reach
        )

    def _plain(self, panel: np.ndarray, targets: Points) -> np.ndarray:
        nodes, firsts = self._near.nodes, np.flatnonzero(np.diff(panel, prepend=-1))
        bounds = np.append(firsts, len(panel))
        sources = self._sources[(panel[firsts, None] * nodes + np.arange(nodes)).ravel()]
        weights = self._near.node_weights.reshape(-1, nodes)[panel]
        if self._transposed:
            own = np.repeat(np.arange(len(firsts)), np.diff(bounds))
            high, low = (x.reshape(len(firsts), nodes, -1)[own] for x in (sources.high, sources.low))
            gaps = (targets.high[:, None] - high) + (targets.low[:, None] - low)
            weights *= np.square(gaps).sum(axis=2) > np.square(targets.reach)[:, None]
            sources = Points.at(sources.high, sources.low, sources.vectors)
        values = self._near.interaction.blocks(targets, sources, bounds, nodes * np.arange(len(firsts)), nodes)
        values *= weights[:, :, None, None]
        return values

    def __matmul__(self, vector: np.ndarray) -> np.ndarray:
        """The matrix times a flat vector or columns, or its transpose, if it was made for that, times a vector."""
        if self._transposed:
            vector = vector.reshape(self._count, self._near.interaction.shape[0])[self._close].ravel()
            parts = np.split(vector, np.cumsum([matrix.shape[0] for matrix in self._matrices])[:-1])
            return np.sum([matrix.T @ part for matrix, part in zip(self._matrices, parts, strict=True)], axis=0)
        if vector.dtype.kind == "c" and self._matrices[0].dtype.kind != "c":  # SciPy would convert the matrix
            return self @ vector.real + 1j * (self @ vector.imag)
        values = np.concatenate([matrix @ vector for matrix in self._matrices])
        more = vector.shape[1:]
        return self._spread(values.reshape(-1, self._near.interaction.shape[0], *more)).reshape(-1, *more)

    def record(self, tape: Tape, density: Vector, to: Vector) -> None:
        """The steps that add the product."""
        height, first = self._near.interaction.shape[0], 0
        close = to if len(self._close) == self._count else tape.cleared(len(self._close) * height, to.dtype)
        for matrix in self._matrices:
            tape.add_product(matrix, density, close.part(first, matrix.shape[0]))
            first += matrix.shape[0]
        if close is not to:
            tape.add_product(picking(self._close, self._count).T, close, to, height)

    def tocsr(self) -> csr_matrix:
        """With the rows of all targets."""
        height, parts = self._near.interaction.shape[0], [matrix.tocsr() for matrix in self._matrices]
        close = parts[0] if len(parts) == 1 else vstack(parts, format="csr")
        starts = bounds_of(self._spread(np.diff(close.indptr).reshape(-1, height)).ravel())
        return csr_matrix((close.data, close.indices, starts), (self._count * height, close.shape[1]))

    def _spread(self, values: np.ndarray) -> np.ndarray:
        """From a row for each close target to one for every target."""
        if len(values) == self._count:
            return values
        whole = np.zeros((self._count, *values.shape[1:]), values.dtype)
        whole[self._close] = values
        return whole

    def add_to(self, dense: np.ndarray) -> None:
        """`dense` is (targets, rows, panels, nodes·cols)."""
        first = 0
        for matrix in self._matrices:
            counts = np.diff(matrix.indptr)
            dense[np.repeat(self._close[first : first + len(counts)], counts), :, matrix.indices] += matrix.data
            first += len(counts)
