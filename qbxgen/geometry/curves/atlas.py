"""The charts of all the curves of a boundary in one set of arrays, and meshes of intervals on them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qbxgen.geometry import polynomials
from qbxgen.geometry.curves.chart import SMOOTH, TICKS, spot
from qbxgen.geometry.curves.curve import Curve
from qbxgen.support.indexing import blocks, search


class Mesh(NamedTuple):
    """Intervals in ticks of the oriented parameter u, in order of curve and then of u."""

    curve: np.ndarray
    lower: np.ndarray
    upper: np.ndarray

    @property
    def width(self) -> np.ndarray:
        return self.upper - self.lower

    def take(self, index: np.ndarray | slice) -> "Mesh":
        return Mesh(self.curve[index], self.lower[index], self.upper[index])

    def following(self) -> np.ndarray:
        """The next interval around each curve."""
        result = np.arange(1, len(self.curve) + 1)
        result[self.upper == TICKS] = np.flatnonzero(self.lower == 0)
        return result

    def holding(self, curve: np.ndarray, ticks: np.ndarray) -> np.ndarray:
        """The interval in which each place lies."""
        first, last = np.flatnonzero(self.lower == 0), np.flatnonzero(self.upper == TICKS)
        return search(self.lower, ticks, first[curve], last[curve])

    @staticmethod
    def starting_at(curve: np.ndarray, lower: np.ndarray) -> "Mesh":
        upper = np.roll(lower, -1)
        return Mesh(curve, lower, np.where(upper == 0, TICKS, upper))


class Atlas:
    """Each curve runs in u = t or u = 1 - t, whichever has the enclosed region on its left."""

    def __init__(self, curves: Sequence[Curve], parent: np.ndarray) -> None:
        self.curves, self.parent = tuple(curves), parent
        self.depth, ancestor = (parent >= 0).astype(int), parent
        while (above := ancestor >= 0).any():
            self.depth += np.where(above, self.depth[ancestor], 0)
            ancestor = np.where(above, ancestor[ancestor], -1)
        charts = [curve.chart for curve in curves]
        self.orientation = np.where([chart.area > 0 for chart in charts], 1, -1) * (-1) ** self.depth
        self.size = np.array([chart.size for chart in charts])
        self.origin = np.array([chart.origin for chart in charts])
        # The second term keeps the smallest panels well above the rounding of a two-part position.
        self.floor = np.maximum(1e-14 * self.size, 1e-18 * np.abs(self.origin))
        charts = [c if sign > 0 else c.reversed() for c, sign in zip(charts, self.orientation, strict=True)]
        self.pieces = Mesh.starting_at(
            np.repeat(np.arange(len(charts)), [len(chart.joints) for chart in charts]),
            np.concatenate([chart.edges[:-1] for chart in charts]),
        )
        self.velocity = np.concatenate([chart.velocity for chart in charts])
        self.noise = np.concatenate([chart.noise for chart in charts])
        self.joints = np.concatenate([chart.joints for chart in charts])
        self.acceleration = polynomials.derivative(self.velocity) * (2.0 * TICKS / self.pieces.width)[:, None]

    def arcs(self) -> Mesh:
        """The coarsest mesh: cut at corners, breaks and u = 0."""
        starts = (np.roll(self.joints, 1) != SMOOTH) | (self.pieces.lower == 0)
        return Mesh.starting_at(self.pieces.curve[starts], self.pieces.lower[starts])

    def span(self, mesh: Mesh) -> tuple[np.ndarray, np.ndarray]:
        """The first and last piece under each interval."""
        return self.pieces.holding(mesh.curve, mesh.lower), self.pieces.holding(mesh.curve, mesh.upper - 1)

    def joints_after(self, mesh: Mesh) -> np.ndarray:
        piece = self.pieces.holding(mesh.curve, mesh.upper - 1)
        return np.where(self.pieces.upper[piece] == mesh.upper, self.joints[piece], SMOOTH)

    def evaluate(self, series: np.ndarray, mesh: Mesh, s: np.ndarray) -> np.ndarray:
        """(m, len(s)) values of `velocity` or `acceleration` at the same s in every interval."""
        first, last = (piece[:, None] for piece in self.span(mesh))
        series, result = polynomials.trimmed(series), np.empty((len(first), len(s)), complex)
        for part in blocks(len(first), 8192 // len(s)):
            lower, piece = mesh.lower[part, None], first[part]
            along = (mesh.upper[part, None] - lower) * ((s + 1) / 2)
            if (piece != last[part]).any():
                piece = search(self.pieces.lower, lower + along.astype(np.int64), piece, last[part])
            begin, end = self.pieces.lower[piece], self.pieces.upper[piece]
            result[part] = polynomials.evaluate(series[piece], 2 * ((lower - begin) + along) / (end - begin) - 1)
        return result

    def lengths(self, mesh: Mesh) -> np.ndarray:
        """Arc lengths, good enough to decide on refinement."""
        s, weights = polynomials.gauss(6)
        return np.abs(self.evaluate(self.velocity, mesh, s)) @ weights * (mesh.width / (2.0 * TICKS))

    def parameter(self, mesh: Mesh, s: np.ndarray) -> np.ndarray:
        """The user's t at s in each interval; s broadcasts against the intervals."""
        forward = self.orientation[mesh.curve] > 0
        start = np.where(forward, mesh.lower, TICKS - mesh.upper)
        return (start + mesh.width * ((1 + np.where(forward, s, -s)) / 2)) / TICKS

    def describe(self, mesh: Mesh, index: int, s: float = 0.0) -> str:
        t = self.parameter(mesh.take(np.array([index])), np.array(s))
        chart = self.curves[mesh.curve[index]].chart
        return spot(t[0], chart.position(t)[0], chart.size)
