"""Where unknowns are, and how far apart."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from qbxgen.direct.matrix import KernelMatrix, row_maxima
from qbxgen.runtime.sums import Interaction
from qbxgen.support.double_double import add
from qbxgen.support.points import Points


class Balls(NamedTuple):
    """The centres `high + low` are (dim, n), or (dim, 1) for one ball."""

    high: np.ndarray
    low: np.ndarray
    radius: np.ndarray

    @classmethod
    def at(cls, points: Points, radius: np.ndarray) -> "Balls":
        return cls(np.ascontiguousarray(points.high.T), np.ascontiguousarray(points.low.T), radius)

    def take(self, index: np.ndarray) -> "Balls":
        return Balls(self.high.take(index, axis=1), self.low.take(index, axis=1), self.radius.take(index))

    def one(self, index: int) -> "Balls":
        return Balls(self.high[:, index, None], self.low[:, index, None], self.radius[index, None])


def lengths(offsets: np.ndarray) -> np.ndarray:
    """Of (dim, n) vectors."""
    return np.sqrt(np.einsum("ij,ij->j", offsets, offsets))


class Sites:
    """Unknown i lies in `balls[i]` if it `is_placed`. Distances heed the periods of all the `interactions`."""

    def __init__(self, balls: Balls, is_placed: np.ndarray, interactions: Iterable[Interaction]) -> None:
        self.balls, self.is_placed, self.dim = balls, is_placed, len(balls.high)
        periods = {layer.kernel.period for interaction in interactions for layer in interaction.integrand.layers}
        self.periods = np.array(sorted(period for period in periods if period)).reshape(-1, self.dim)
        if len(periods) == len(self.periods) == 1:
            self.balls = _in_one_cell(balls, is_placed, self.periods[0])

    @classmethod
    def of(cls, matrix: KernelMatrix, points: Points, weights: np.ndarray) -> "Sites":
        """Each ball holds the kernels' points that its unknown and its equation read. A weight of 0 means no place."""
        high, low, radius = balls = Balls.at(points, np.zeros(len(weights)))
        for side in (side for term in matrix.terms for side in (term.targets, term.sources)):
            own, read = np.repeat(side.members, np.diff(side.matrix.indptr)), side.matrix.indices // side.width
            coarse = side.points.high.take(read, axis=0).T - high.take(own, axis=1)
            gaps = lengths(coarse + (side.points.low[read].T - low.take(own, axis=1)))
            radius[side.members] = np.maximum(radius[side.members], row_maxima(gaps, side.matrix.indptr))
        return cls(balls, weights > 0, (term.interaction for term in matrix.terms))

    def gaps(self, first: Balls, second: Balls) -> np.ndarray:
        """Between balls, or between their closest images under a period; negative where they overlap."""
        coarse, fine = first.high - second.high, first.low - second.low
        distances = lengths(coarse + fine)
        for period in self.periods:
            turns = np.rint(period @ (coarse + fine) / (period @ period))
            rounding = 1e-15 * np.abs(turns) * np.linalg.norm(period)
            distances = np.minimum(distances, lengths(coarse - np.outer(period, turns) + fine) - rounding)
        return distances - first.radius - second.radius


def _in_one_cell(balls: Balls, is_placed: np.ndarray, period: np.ndarray) -> Balls:
    """Moved by whole periods so that the widest gap is at the cell's ends, which joins a corner with its image."""
    turns = period @ balls.high / (period @ period)
    phases = np.sort(turns[is_placed] % 1)
    gaps = np.diff(phases, append=phases[0] + 1)
    whole = np.floor(turns - (phases + gaps / 2)[gaps.argmax()])
    return Balls(*add(balls.high, balls.low, -np.outer(period, whole - np.median(whole).round())), balls.radius)
