"""Ready-made curves, with exact derivatives."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from qbxgen.errors import QbxError
from qbxgen.geometry import polynomials
from qbxgen.geometry.curves.chart import BREAK, CORNER, LEAST_TURN, SMOOTH, TERMS, TICKS, Chart, to_ticks
from qbxgen.geometry.curves.charting import require_clear
from qbxgen.geometry.curves.curve import Curve, as_angle, as_point
from qbxgen.geometry.curves.formulas import Function
from qbxgen.geometry.curves.names import UNNAMED, Names, as_name
from qbxgen.support.arguments import as_points, as_positive
from qbxgen.support.double_double import EPS, to_complex, to_pairs

TAU = 2 * np.pi


def circle(radius: float = 1, center: ArrayLike = (0, 0)) -> Curve:
    """Counter-clockwise from its rightmost point, so that t is the angle over 2π.

    Examples:
        >>> qbx.curves.circle(2, center=(1, 0))(0)
        array([[3., 0.]])
    """
    return ellipse(as_positive(radius, "radius"), radius, center)


def ellipse(a: float, b: float, center: ArrayLike = (0, 0), angle: float = 0) -> Curve:
    """Semi-axes `a` and `b`, the first turned from the x-axis by `angle` radians.

    Examples:
        >>> qbx.curves.ellipse(3, 2)(0.25).round(8)
        array([[0., 2.]])
    """
    a, b = as_positive(a, "a"), as_positive(b, "b")
    return _placed(
        lambda t: a * np.cos(TAU * t) + 1j * b * np.sin(TAU * t),
        lambda t: TAU * (1j * b * np.cos(TAU * t) - a * np.sin(TAU * t)),
        center,
        np.exp(1j * as_angle(angle, "angle")),
    )


def starfish(*, center: ArrayLike = (0, 0), scale: float = 1) -> Curve:
    """The five-armed r = 1 + sin(5θ)/4, with θ = 2πt.

    Examples:
        >>> qbx.curves.starfish(scale=2)(0)
        array([[2., 0.]])
    """
    return _placed(
        lambda t: (1 + np.sin(5 * TAU * t) / 4) * np.exp(1j * TAU * t),
        lambda t: TAU * (1.25 * np.cos(5 * TAU * t) + 1j + 0.25j * np.sin(5 * TAU * t)) * np.exp(1j * TAU * t),
        center,
        as_positive(scale, "scale"),
    )


def teardrop(*, center: ArrayLike = (0, 0), scale: float = 1) -> Curve:
    """1.7·(sin πt - 1/2, π²t(t - 1)·cos(πt)/2), with a corner at t = 0.

    Examples:
        >>> qbx.curves.teardrop().corners
        array([0.])
    """

    def position(t: np.ndarray) -> np.ndarray:
        return np.sin(np.pi * t) - 0.5 + 0.5j * np.pi**2 * t * (t - 1) * np.cos(np.pi * t)

    def velocity(t: np.ndarray) -> np.ndarray:
        cos, sin = np.cos(np.pi * t), np.sin(np.pi * t)
        return np.pi * cos + 0.5j * np.pi**2 * ((2 * t - 1) * cos - np.pi * t * (t - 1) * sin)

    return _placed(position, velocity, center, 1.7 * as_positive(scale, "scale"), corners=[0.0])


def polygon(vertices: ArrayLike, names: Iterable[str | None] | None = None) -> Curve:
    """Straight edges through the (n, 2) `vertices` and back to the first; t is proportional to arc length.

    `names[i]` names the edge from vertex i to the next.

    Examples:
        >>> qbx.curves.polygon([(0, 0), (1, 0), (0, 1)], names=["base", "wall", "wall"]).names
        ('base', 'wall')
    """
    points = to_complex(as_points(vertices, "vertices"))
    return _straight(np.append(points, points[:1]), names, closed=True)


def rectangle(corner: ArrayLike, opposite: ArrayLike) -> Curve:
    """Counter-clockwise from the lower left, with the edges "bottom", "right", "top" and "left".

    Examples:
        >>> qbx.curves.rectangle((0, 0), (2, 1)).names
        ('bottom', 'right', 'top', 'left')
    """
    a, b = as_point(corner, "corner"), as_point(opposite, "opposite")
    (x0, x1), (y0, y1) = sorted([a.real, b.real]), sorted([a.imag, b.imag])
    if min(x1 - x0, y1 - y0) <= 1e-12 * abs(b - a):
        raise QbxError(
            f"a rectangle takes two opposite corners, but {corner!r} and {opposite!r} leave it no width or no height; "
            "for a strip of no thickness use curves.segment"
        )
    return polygon([(x0, y0), (x1, y0), (x1, y1), (x0, y1)], ["bottom", "right", "top", "left"])


def segment(start: ArrayLike, stop: ArrayLike) -> Curve:
    """The open curve straight from one point to another. Its normal is to the right.

    Examples:
        >>> qbx.curves.segment((0, 0), (4, 2))(0.5)
        array([[2., 1.]])
    """
    return _straight(np.array([as_point(start, "start"), as_point(stop, "stop")]), None, closed=False)


def polyline(points: ArrayLike, names: Iterable[str | None] | None = None) -> Curve:
    """The open curve straight through the (n, 2) `points`. `names[i]` names the edge from point i to the next.

    Examples:
        >>> qbx.curves.polyline([(0, 0), (1, 0), (1, 3)]).corners
        array([0.25])
    """
    return _straight(to_complex(as_points(points, "points")).copy(), names, closed=False)


def arc(radius: float, start: float, stop: float, center: ArrayLike = (0, 0)) -> Curve:
    """The open curve along a circle from the angle `start` to `stop`, in radians; clockwise if `stop` is less.

    Examples:
        >>> qbx.curves.arc(2, 0, np.pi)(0.5).round(8)
        array([[0., 2.]])
    """
    radius, start, middle = as_positive(radius, "radius"), as_angle(start, "start"), as_point(center, "center")
    if not 0 < abs(sweep := as_angle(stop, "stop") - start) <= TAU * (1 + 4 * EPS):
        raise QbxError(f"start and stop are in radians, and must differ, by 2π at most; not {start!r} and {stop!r}")

    def position(t: np.ndarray) -> np.ndarray:
        return middle + radius * np.exp(1j * (start + sweep * t))

    count = int(np.ceil(abs(sweep) * 8 / TAU))
    t = (np.arange(count)[:, None] + (polynomials.chebyshev_rule(TERMS)[0] + 1) / 2) / count
    require_clear(position(t.ravel()))
    velocity = polynomials.coefficients(1j * sweep * radius * np.exp(1j * sweep * t)) * np.exp(1j * start)
    edges, joints = np.arange(count + 1) * (TICKS // count), np.append(np.full(count - 1, SMOOTH), CORNER)
    edges[-1], noise = TICKS, np.full(count, 4 * EPS * radius * abs(sweep))
    origin, tip = position(np.array([0.0, 1.0])).tolist()
    chart = Chart(edges, polynomials.without_noise(velocity), noise, joints, origin, False, tip)
    return Curve.from_chart(chart, position=position)


def _straight(points: np.ndarray, names: Iterable[str | None] | None, closed: bool) -> Curve:
    steps = np.abs(np.diff(points))
    kept = np.flatnonzero(steps > 1e-13 * steps.sum())
    if len(kept) < (3 if closed else 1):
        wanted = "a polygon needs at least 3 distinct vertices" if closed else "an open curve needs 2 distinct points"
        raise QbxError(f"{wanted}, not {len(kept) if closed else min(len(points), 1)}")
    points = np.append(points[kept], points[kept[0] if closed else -1])
    require_clear(points)
    sides = np.diff(points)
    walked = np.append(0, np.cumsum(np.abs(sides)))
    edges = to_ticks(walked / walked[-1])
    knots, velocity = edges / TICKS, np.zeros((len(sides), TERMS), complex)
    velocity[:, 0] = sides / (np.diff(edges) / TICKS)
    joints = np.where(np.abs(np.angle(np.append(sides[1:], sides[0]) / sides)) > LEAST_TURN, CORNER, BREAK)
    joints[-1] = joints[-1] if closed else CORNER

    def position(t: np.ndarray) -> np.ndarray:
        i = np.searchsorted(knots[1:-1], t, side="right")
        return np.where(t < 1, points[i] + (t - knots[i]) * velocity[i, 0], points[-1])

    naming = UNNAMED
    if names is not None:
        labels = [as_name(name) for name in names] if np.iterable(names) and not isinstance(names, str) else []
        # A polygon whose first vertex is repeated at the end has one edge fewer than vertices.
        if len(labels) not in (len(steps), len(steps) - (closed and kept[-1] < len(steps) - 1)):
            raise QbxError(
                f"names must be a list with a name, or None, for each of the {len(steps)} edges, not {names!r:.80}; "
                "to name the whole curve use .named(name)"
            )
        naming = Names.of(edges[:-1], [labels[i] for i in kept])
    origin, tip = complex(points[0]), None if closed else complex(points[-1])
    chart = Chart(edges, velocity, EPS * np.abs(velocity[:, 0]), joints, origin, closed, tip)
    return Curve.from_chart(chart, naming, position)


def _placed(
    position: Function, velocity: Function, center: ArrayLike, factor: complex, corners: ArrayLike = ()
) -> Curve:
    middle = as_point(center, "center")
    return Curve(
        lambda t: to_pairs(middle + factor * position(t)), corners, derivative=lambda t: to_pairs(factor * velocity(t))
    )
