"""The charts of many curves in one set of arrays."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from qbxgen.geometry import polynomials
from qbxgen.geometry.curves.chart import AT_NODES, TICKS, shape_of, spot
from qbxgen.geometry.curves.curve import Curve
from qbxgen.geometry.curves.mesh import Mesh
from qbxgen.support.double_double import EPS, Pair, two_sum


class Bundle:
    """`pieces` runs in the user's t, and its `edge` is the number of the curve."""

    def __init__(self, curves: Sequence[Curve]) -> None:
        self.curves = tuple(curves)
        charts = [curve.chart for curve in curves]
        self.piece_counts = np.array([len(chart.joints) for chart in charts])
        self.pieces = _covering(self.piece_counts, np.concatenate([chart.edges[:-1] for chart in charts]))
        self.velocity = np.concatenate([chart.velocity for chart in charts])
        self.noise = np.concatenate([chart.noise for chart in charts])
        self.joints = np.concatenate([chart.joints for chart in charts])
        self.origin = np.array([chart.origin for chart in charts], complex)
        self.closed = np.array([chart.closed for chart in charts])
        self._tip = np.array([np.nan if chart.tip is None else chart.tip for chart in charts], complex)
        self._shape = shape_of(self.velocity, self.pieces.width, self.piece_counts)
        outline, first = self._shape @ AT_NODES, self.pieces.runs()[0]
        self.size = np.maximum(
            *(
                np.maximum.reduceat(x.max(axis=1), first) - np.minimum.reduceat(x.min(axis=1), first)
                for x in (outline.real, outline.imag)
            )
        )
        # Places on a curve that are closer than this cannot be told apart.
        self.blur = EPS * (48 * self.size + 2 * np.abs(self.origin))

    def position(self, curve: np.ndarray, ticks: np.ndarray) -> Pair:
        """Complex points in two parts."""
        offset = np.zeros(len(curve), complex)
        if len(inner := np.flatnonzero((ticks > 0) & ((ticks < TICKS) | ~self.closed[curve]))):
            piece = self.pieces.holding(curve[inner], ticks[inner])
            s = 2 * ((ticks[inner] - self.pieces.lower[piece]) / self.pieces.width[piece]) - 1
            offset[inner] = polynomials.evaluate(polynomials.trimmed(self._shape[piece]), s)
        (high, low), at_tip = two_sum(self.origin[curve], offset), (ticks == TICKS) & ~np.isnan(self._tip[curve])
        return np.where(at_tip, self._tip[curve], high), low * ~at_tip

    def describe(self, curve: int, ticks: int) -> str:
        point = self.position(np.array([curve]), np.array([ticks]))[0][0]
        return spot(ticks / TICKS, point, self.size[curve])

    @cached_property
    def named(self) -> tuple[Mesh, np.ndarray]:
        """The stretches of one name each, and those names."""
        names = [curve.naming for curve in self.curves]
        stretches = _covering(np.array([len(x.labels) for x in names]), np.concatenate([x.starts for x in names]))
        return stretches, np.array([label for x in names for label in x.labels], str)

    def names(self, curve: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
        """Of intervals of t in which no name changes."""
        stretches, labels = self.named
        return labels[stretches.holding(curve, lower + (upper - lower) // 2)]

    def same_as(self, other: "Bundle") -> bool:
        return self is other or (
            len(self.curves) == len(other.curves)
            and all(a.chart.same_as(b.chart) for a, b in zip(self.curves, other.curves, strict=True))
        )


def _covering(counts: np.ndarray, starts: np.ndarray) -> Mesh:
    upper = np.append(starts[1:], 0)
    return Mesh.of(np.repeat(np.arange(len(counts)), counts), starts, np.where(upper == 0, TICKS, upper))
