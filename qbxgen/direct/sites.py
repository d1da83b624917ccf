"""Where the unknowns of a square matrix are, and how to scale them."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from qbxgen.direct.matrix import KernelMatrix, row_maxima
from qbxgen.support.points import Points


class Balls(NamedTuple):
    """The centres `high + low` are (dim, n), or (dim, 1) for one ball."""

    high: np.ndarray
    low: np.ndarray
    radius: np.ndarray

    def take(self, index: np.ndarray | slice) -> "Balls":
        if isinstance(index, slice):
            return Balls(self.high[:, index], self.low[:, index], self.radius[index])
        return Balls(self.high.take(index, axis=1), self.low.take(index, axis=1), self.radius.take(index))


def lengths(offsets: np.ndarray) -> np.ndarray:
    """Of (dim, n) vectors."""
    return np.sqrt(np.einsum("ij,ij->j", offsets, offsets))


class Sites:
    """Unknown i and equation i are at `points[i]`, with the quadrature weight `weights[i]`; or nowhere, if that is 0.

    `balls` holds, for each, the kernel's points that it reads. `periods`, (k, dim), are those of any kernel.
    """

    def __init__(self, matrix: KernelMatrix, points: Points, weights: np.ndarray) -> None:
        self.is_placed, self.dim = weights > 0, points.high.shape[1]
        self.periods = np.empty((0, self.dim))
        high, low, radius = np.ascontiguousarray(points.high.T), np.ascontiguousarray(points.low.T), 0 * weights
        for side in (side for term in matrix.terms for side in (term.targets, term.sources)):
            own, read = (
                np.repeat(side.members, np.diff(side.matrix.indptr)),
                side.points[side.matrix.indices // side.width],
            )
            gaps = lengths((read.high.T - high.take(own, axis=1)) + (read.low.T - low.take(own, axis=1)))
            radius[side.members] = np.maximum(radius[side.members], row_maxima(gaps, side.matrix.indptr))
        self.balls = Balls(high, low, radius)

    def gaps(self, first: Balls, second: Balls) -> np.ndarray:
        """Between balls, or between their closest images under a period; negative where they overlap."""
        coarse, fine = first.high - second.high, first.low - second.low
        distances = lengths(coarse + fine)
        for period in self.periods:
            turns = np.rint(period @ (coarse + fine) / (period @ period))
            rounding = 1e-15 * np.abs(turns) * np.linalg.norm(period)
            distances = np.minimum(distances, lengths(coarse - np.outer(period, turns) + fine) - rounding)
        return distances - first.radius - second.radius


def equilibration(local: sparse.csr_matrix, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Factors for the rows and the columns that make the largest entries near the diagonal about 1.

    They start from √weight, under which the 2-norm is the L² norm. Rows that are too large, as a hypersingular
    operator's are on short panels, are then scaled down, and columns that are too small, as a single layer's are,
    are scaled up. That measures values and fluxes alike at every scale.
    """
    is_placed, counts = weights > 0, np.diff(local.indptr)
    rows = np.sqrt(np.where(is_placed, weights, 1.0))
    columns, magnitudes = 1 / rows, np.abs(local.data)
    sizes = magnitudes * np.repeat(rows * is_placed, counts) * (columns * is_placed).take(local.indices)

    down = 1 / np.maximum(row_maxima(sizes, local.indptr), 1)
    sizes *= np.repeat(down, counts)
    largest = np.zeros(len(weights))
    np.maximum.at(largest, local.indices, sizes)
    up = _reciprocal(largest)
    rows, columns = rows * down, columns * up
    rows *= _reciprocal(row_maxima(sizes * up.take(local.indices), local.indptr))

    if len(extra := np.flatnonzero(~is_placed)):
        squares = sparse.csr_matrix((magnitudes**2, local.indices, local.indptr), local.shape)
        columns[extra] = _reciprocal(np.sqrt(squares.T @ (rows * is_placed) ** 2))[extra]
        rows[extra] = _reciprocal(np.sqrt(squares[extra] @ columns**2))
    return rows, columns


def _reciprocal(sizes: np.ndarray) -> np.ndarray:
    return 1 / np.where(sizes > 1e-150, sizes, 1.0)
