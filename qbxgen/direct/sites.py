"""Where the unknowns of a square matrix are."""

from typing import NamedTuple

import numpy as np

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
