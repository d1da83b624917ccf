"""Ready-made curves, with exact derivatives."""

from typing import Any

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.curve import Curve
from qbxgen.geometry.curves.fitting import on_ticks
from qbxgen.geometry.curves.formulas import Function
from qbxgen.support.arguments import as_points, as_positive, as_reals
from qbxgen.support.double_double import to_complex, to_pairs

TAU = 2 * np.pi


def circle(radius: float = 1, center: Any = (0, 0)) -> Curve:
    return ellipse(as_positive(radius, "radius"), radius, center)


def ellipse(a: float, b: float, center: Any = (0, 0), angle: float = 0) -> Curve:
    """Semi-axes `a` and `b`, the first turned from the x-axis by `angle` radians."""
    a, b = as_positive(a, "a"), as_positive(b, "b")
    if (turn := as_reals(angle, "angle")).ndim:
        raise QbxError(f"angle must be one number, in radians, not {angle!r}")
    return _placed(
        lambda t: a * np.cos(TAU * t) + 1j * b * np.sin(TAU * t),
        lambda t: TAU * (1j * b * np.cos(TAU * t) - a * np.sin(TAU * t)),
        center,
        np.exp(1j * float(turn)),
    )


def starfish(*, center: Any = (0, 0), scale: float = 1) -> Curve:
    """The five-armed r = 1 + sin(5θ)/4, with θ = 2πt."""
    return _placed(
        lambda t: (1 + np.sin(5 * TAU * t) / 4) * np.exp(1j * TAU * t),
        lambda t: TAU * (1.25 * np.cos(5 * TAU * t) + 1j + 0.25j * np.sin(5 * TAU * t)) * np.exp(1j * TAU * t),
        center,
        as_positive(scale, "scale"),
    )


def teardrop(*, center: Any = (0, 0), scale: float = 1) -> Curve:
    """1.7·(sin πt - 1/2, π²t(t - 1)·cos(πt)/2), with a corner at t = 0."""

    def position(t: np.ndarray) -> np.ndarray:
        return np.sin(np.pi * t) - 0.5 + 0.5j * np.pi**2 * t * (t - 1) * np.cos(np.pi * t)

    def velocity(t: np.ndarray) -> np.ndarray:
        cos, sin = np.cos(np.pi * t), np.sin(np.pi * t)
        return np.pi * cos + 0.5j * np.pi**2 * ((2 * t - 1) * cos - np.pi * t * (t - 1) * sin)

    return _placed(position, velocity, center, 1.7 * as_positive(scale, "scale"), corners=[0.0])


def polygon(vertices: Any) -> Curve:
    """Straight edges through the (n, 2) `vertices` and back to the first; t is proportional to arc length."""
    points = to_complex(as_points(vertices, "vertices"))
    steps = np.abs(np.roll(points, -1) - points)
    points = points[steps > 1e-13 * steps.sum()]
    if len(points) < 3:
        raise QbxError(f"a polygon needs at least 3 distinct vertices, not {len(points)}")
    edges = np.roll(points, -1) - points
    walked = np.concatenate([[0], np.cumsum(np.abs(edges))])
    knots = on_ticks(walked / walked[-1])
    velocities = edges / np.diff(knots)

    def edge(t: np.ndarray) -> np.ndarray:
        return np.searchsorted(knots[1:-1], t, side="right")

    def position(t: np.ndarray) -> np.ndarray:
        i = edge(t)
        return to_pairs(points[i] + (t - knots[i]) * velocities[i])

    # As breaks, the vertices become corners only where the edges really turn.
    return Curve(position, breaks=knots, derivative=lambda t: to_pairs(velocities[edge(t)]))


def _placed(position: Function, velocity: Function, center: Any, factor: complex, corners: Any = ()) -> Curve:
    if (shift := as_reals(center, "center")).shape != (2,):
        raise QbxError(f"center must be one point (x, y), not {center!r:.80}")
    middle = complex(*shift)
    return Curve(
        lambda t: to_pairs(middle + factor * position(t)), corners, derivative=lambda t: to_pairs(factor * velocity(t))
    )
