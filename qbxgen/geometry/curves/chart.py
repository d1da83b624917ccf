"""A curve as polynomial pieces of its velocity: all that the rest of the package knows of it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from qbxgen.geometry import polynomials
from qbxgen.support.double_double import running_sums

# Parameters are whole numbers of ticks, so widths are exact however small a panel is, wherever it lies.
TICKS = 2**62
TERMS = 19
SMOOTH, BREAK, CORNER = 0, 1, 2
LEAST_TURN = 1e-9  # radians; a smaller one is no corner
CUSP_ANGLE = 1e-8  # two sides that leave a point within this angle form a cusp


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
    closed: bool = True  # if not, the last joint is a CORNER
    tip: complex | None = None  # γ(1) of an open curve, if known better than by integration

    @cached_property
    def shape(self) -> np.ndarray:
        """(p, TERMS + 1) coefficients of γ - γ(0)."""
        return shape_of(self.velocity, np.diff(self.edges), np.array([len(self.joints)]))

    @cached_property
    def _outline(self) -> np.ndarray:
        return self.shape @ AT_NODES

    @cached_property
    def size(self) -> float:
        """The longer side of the bounding box."""
        return float(max(np.ptp(self._outline.real), np.ptp(self._outline.imag)))

    @cached_property
    def area(self) -> float:
        """Positive if the curve runs counter-clockwise."""
        moment = (self._outline.conj() * (self.velocity @ AT_NODES[:-1])).imag
        return float(moment @ polynomials.gauss(TERMS + 1)[1] @ (np.diff(self.edges) / (4.0 * TICKS)))

    def position(self, t: np.ndarray) -> np.ndarray:
        ticks = to_ticks(t)
        piece = np.searchsorted(self.edges[1:-1], ticks, side="right")
        s = 2 * ((ticks - self.edges[piece]) / np.diff(self.edges)[piece]) - 1
        return self.origin + polynomials.evaluate(self.shape[piece], s)

    def moved(self, shift: complex, factor: complex) -> "Chart":
        """The chart of shift + factor·γ."""
        origin, noise = shift + factor * self.origin, abs(factor) * self.noise
        tip = None if self.tip is None else shift + factor * self.tip
        return replace(self, velocity=factor * self.velocity, noise=noise, origin=origin, tip=tip)

    def same_as(self, other: "Chart") -> bool:
        """To rounding, so that a curve is still itself after saving, or when it is made again elsewhere."""
        if self is other:
            return True
        ends = np.union1d(self.edges, other.edges) / TICKS
        t = np.append(ends, ends[:-1] + 0.37 * np.diff(ends))
        gap = np.abs(self.position(t) - other.position(t)).max()
        return self.closed == other.closed and gap <= 1e-14 * self.size + 4e-16 * abs(self.origin)


def shape_of(velocity: np.ndarray, widths: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """The coefficients of γ - γ(0) on pieces of these widths in ticks, `counts` of them to each curve."""
    shape = polynomials.integral(velocity) * (widths / (2.0 * TICKS))[:, None]
    reached = np.append(0, np.add(*running_sums(polynomials.chords(shape), counts))[:-1])
    reached[np.cumsum(counts) - counts] = 0
    shape[:, 0] += reached
    return shape


AT_NODES = polynomials.basis(polynomials.gauss(TERMS + 1)[0], TERMS + 1)
