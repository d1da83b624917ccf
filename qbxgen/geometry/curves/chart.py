"""A curve as polynomial pieces of its velocity: all that the rest of the package knows of it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qbxgen.geometry import polynomials
from qbxgen.support.double_double import running_sum

# Parameters are whole numbers of ticks, so widths are exact however small a panel is, wherever it lies.
TICKS = 2**62
TERMS = 19
SMOOTH, BREAK, CORNER = 0, 1, 2


def to_ticks(t: np.ndarray) -> np.ndarray:
    return np.rint(t * float(TICKS)).astype(np.int64)


def spot(t: float, point: complex, size: float) -> str:
    """A place on a curve of the given size, for a message."""
    x, y = (0.0 if abs(part) < 1e-12 * size else part for part in (point.real, point.imag))
    return f"t = {round(t, 9):.9g} (x = {x:.9g}, y = {y:.9g})"


@dataclass(frozen=True, eq=False)
class Chart:
    edges: np.ndarray  # (p + 1,) ticks, from 0 to TICKS
    velocity: np.ndarray  # (p, TERMS) Chebyshev coefficients of dγ/dt
    noise: np.ndarray  # (p,) the error of that velocity
    joints: np.ndarray  # (p,) SMOOTH, BREAK or CORNER, at each piece's upper end
    origin: complex  # γ(0)

    @cached_property
    def shape(self) -> np.ndarray:
        """(p, TERMS + 1) coefficients of γ - γ(0)."""
        shape = polynomials.integral(self.velocity) * (np.diff(self.edges) / (2.0 * TICKS))[:, None]
        high, low = running_sum(2 * shape[:, 1::2].sum(axis=1))
        shape[:, 0] += (high + low)[:-1]
        return shape

    @cached_property
    def _outline(self) -> np.ndarray:
        return self.shape @ _AT_NODES

    @cached_property
    def size(self) -> float:
        """The longer side of the bounding box."""
        return float(max(np.ptp(self._outline.real), np.ptp(self._outline.imag)))

    @cached_property
    def area(self) -> float:
        """Positive if the curve runs counter-clockwise."""
        moment = (self._outline.conj() * (self.velocity @ _AT_NODES[:-1])).imag
        return float(moment @ polynomials.gauss(TERMS + 1)[1] @ (np.diff(self.edges) / (4.0 * TICKS)))

    def position(self, t: np.ndarray) -> np.ndarray:
        ticks = to_ticks(t)
        piece = np.searchsorted(self.edges[1:-1], ticks, side="right")
        s = 2 * ((ticks - self.edges[piece]) / np.diff(self.edges)[piece]) - 1
        return self.origin + polynomials.evaluate(self.shape[piece], s)

    def reversed(self) -> "Chart":
        """The chart of γ(1 - t)."""
        velocity = -self.velocity[::-1] * (-1.0) ** np.arange(TERMS)
        joints = np.roll(self.joints, 1)[::-1]
        return Chart(TICKS - self.edges[::-1], velocity, self.noise[::-1], joints, self.origin)

    def same_as(self, other: "Chart") -> bool:
        """By value, so that a curve is still itself after pickling or saving."""
        return self is other or (
            self.origin == other.origin
            and np.array_equal(self.edges, other.edges)
            and np.array_equal(self.velocity, other.velocity)
        )


_AT_NODES = polynomials.basis(polynomials.gauss(TERMS + 1)[0], TERMS + 1)
