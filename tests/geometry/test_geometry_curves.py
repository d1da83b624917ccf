"""Curves: what is accepted, what is found, and what is refused."""

import math
import pickle

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy import cos, pi, sin
from scipy.interpolate import CubicSpline

from qbxgen import Curve, QbxError, curves, discretize

TAU = 2 * pi
SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
T = sp.Symbol("T")


def polar(radius, **options):
    return Curve(lambda t: (radius(t) * cos(TAU * t), radius(t) * sin(TAU * t)), **options)


def warped_circle(warp):
    return Curve(lambda t: (cos(TAU * warp(t)), sin(TAU * warp(t))))


def square(knots, **options):
    x, y = np.vstack([SQUARE, SQUARE[0]]).T
    return Curve(lambda t: (np.interp(t, knots, x), np.interp(t, knots, y)), **options)


@pytest.mark.parametrize(
    "position",
    [
        lambda t: (cos(TAU * t), sin(TAU * t) / 3),
        lambda t: (math.cos(TAU * t), math.sin(TAU * t) / 3),
        lambda t: np.stack([cos(TAU * t), sin(TAU * t) / 3], axis=-1),
        lambda t: np.array([cos(TAU * t), sin(TAU * t) / 3]),
        (sp.cos(2 * sp.pi * T), sp.sin(2 * sp.pi * T) / 3),
    ],
    ids=["numpy", "math", "rows", "columns", "sympy"],
)
def test_every_form_gives_the_same_ellipse(position):
    curve = Curve(position)
    assert np.allclose(curve([0, 0.25]), [(1, 0), (0, 1 / 3)], rtol=0, atol=1e-15)
    b = discretize(curve)
    exact = (1 / 3) / (sin(TAU * b.t) ** 2 + cos(TAU * b.t) ** 2 / 9) ** 1.5
    assert np.abs(b.curvature / exact - 1).max() < 1e-12
    assert len(curve.corners) == len(curve.breaks) == 0


def test_functions_are_called_only_on_the_unit_interval():
    seen = []

    def radius(t):
        seen.append(t)
        return 1 + np.abs(sin(pi * (t - 0.999))) / 3 + t * (1 - t)

    polar(radius)([-0.5, 1.5])
    assert 0 <= np.concatenate(seen).min() <= np.concatenate(seen).max() <= 1


@settings(derandomize=True, deadline=None, max_examples=15)
@given(st.floats(0, 0.999).map(lambda t: round(t, 9)), st.floats(0.05, 1))
def test_an_undeclared_corner_is_found_to_rounding(place, strength):
    curve = polar(lambda t: 1 + strength * np.abs(sin(pi * (t - place))))
    assert curve.corners == pytest.approx([place], abs=3e-15)


@pytest.mark.parametrize("place", [0, 0.3, 0.5])
@pytest.mark.parametrize(("power", "accuracy"), [(2, 1e-12), (3, 1e-7)])
def test_a_jump_in_a_higher_derivative_is_a_break(place, power, accuracy):
    curve = polar(lambda t: 1 + np.maximum(sin(TAU * (t - place)), 0) ** power / 4)
    assert curve.breaks == pytest.approx(sorted([place, (place + 0.5) % 1]), abs=accuracy)
    assert len(curve.corners) == 0


@pytest.mark.parametrize("exact", [False, True])
def test_the_knots_of_a_spline_are_found(exact):
    knots = np.linspace(0, 1, 14)
    points = curves.starfish()(knots[:-1])
    spline = CubicSpline(knots, np.vstack([points, points[0]]), bc_type="periodic")
    curve = Curve(spline, derivative=spline.derivative() if exact else None)
    assert curve.breaks == pytest.approx(knots[:-1], abs=1e-9)


def test_corners_are_found_in_a_symbolic_curve_and_beside_a_misplaced_one():
    ramp = sp.Piecewise((0.7 * T, T < 0.3), (0.3 * (1 - T), True))
    assert Curve((sp.cos(2 * sp.pi * T), sp.sin(2 * sp.pi * T) + ramp)).corners == pytest.approx([0.3])
    curve = square([0, 0.2, 0.5, 2 / 3, 1], corners=[0.6667], breaks=[0.2])
    assert curve.corners == pytest.approx([0, 0.2, 0.5, 2 / 3, 0.6667], abs=1e-15)
    assert discretize(curve).weights.sum() == pytest.approx(4, abs=1e-14)


def test_a_corner_without_a_turn_is_harmless():
    b = discretize(polar(lambda t: 1, corners=[0.3, 1.0]))
    assert np.abs(b.normals - b.points).max() < 1e-12
    assert len(curves.polygon([(0, 0), (0.3, 0), (1, 0), (1, 1), (0, 0)]).corners) == 3


@pytest.mark.parametrize(
    "warp", [lambda t: t + 0.999999 * sin(TAU * t) / TAU, lambda t: np.expm1(10 * t) / np.expm1(10), lambda t: -t]
)
def test_speed_and_direction_do_not_matter(warp):
    b = discretize(warped_circle(warp))
    assert b.weights.sum() == pytest.approx(TAU, abs=1e-12)
    assert b.weights @ np.abs(b.normals - b.points).max(axis=1) < 1e-11


def test_noise_is_not_mistaken_for_shape():
    far = discretize(Curve(lambda t: (1e6 + cos(TAU * t), 1e6 + sin(TAU * t))))
    single = discretize(Curve(lambda t: (np.float32(cos(TAU * t)), np.float32(sin(TAU * t)))))
    assert len(far.panels) == len(single.panels) == 16
    assert np.abs(far.curvature - 1).max() < 1e-9


def test_a_narrow_bump_is_not_missed():
    curve = polar(lambda t: 1 + 0.01 * np.exp(-(((t - 0.37) / 1e-3) ** 2)))
    b = discretize(curve, min_panels=3)
    assert np.abs(b.points - curve(b.t)).max() < 1e-13


def test_a_lambda_pickles():
    curve = polar(lambda t: 1 + t * (1 - t))
    copy, t = pickle.loads(pickle.dumps(curve)), np.linspace(0, 1, 101)
    assert np.abs(copy(t) - curve(t)).max() < 1e-14
    assert copy.corners.tolist() == [0]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: warped_circle(lambda t: t / TAU), r"not closed.*t = 1 \(x = 0.540"),
        (lambda: warped_circle(lambda t: np.clip(2 * t, 0, 1)), "vanishes all around"),
        (lambda: warped_circle(np.sqrt), "unbounded speed between t = 0 "),
        (lambda: polar(lambda t: 1 + 0.1 * ((t > 0.3) & (t < 0.6))), "jumps.* t = 0.[36] "),
        (lambda: polar(lambda t: np.sqrt(0.5 - t)), "NaN or infinite at t = 0.50"),
        (lambda: polar(lambda t: 1, derivative=lambda t: (-sin(TAU * t), cos(TAU * t))), "derivative is not"),
        (lambda: polar(lambda t: 1, corners=[TAU]), "corners must"),
        (lambda: curves.polygon([(0, 0), (1, 0), (1, 0)]), "3 distinct"),
        (lambda: curves.circle(-1), "radius"),
        (lambda: curves.circle(1, (0, 0, 0)), "center"),
        (lambda: curves.circle(1e-12, (1e6, 0)), "lost in noise"),
        (lambda: Curve(lambda t: (1, 2)), "lost in noise"),
        (lambda: Curve(lambda t: (t, t, t)), r"pair \(x, y\)"),
        (lambda: Curve(lambda t: np.exp(1j * TAU * t)), r"pair \(x, y\)"),
        (lambda: Curve(lambda: 0), "failed at t = 0 with TypeError"),
        (lambda: Curve(("cos(t)", "sin(t)")), "SymPy expressions"),
        (lambda: Curve((T, sp.Symbol("a"))), "one free symbol"),
        (lambda: Curve((T, sp.Function("f")(T))), "position failed"),
    ],
)
def test_a_bad_curve_is_refused_with_its_place(make, message):
    with pytest.raises(QbxError, match=message):
        make()


def along(distance):
    return distance * cos(1), distance * sin(1)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: [curves.circle(), curves.circle(1, (1, 0))], r"curves 0 and 1 cross.*x = 0.5, y = -?0.866"),
        (lambda: [curves.circle(), curves.circle(1, along(2 - 1e-10))], "cross.*x = 0.540.*union.*difference"),
        (lambda: [curves.circle(), curves.circle(1e-6, along(1))], "cross.*x = 0.5403"),
        (lambda: [curves.circle()] * 2, "the same"),
        (lambda: [curves.polygon(SQUARE), curves.polygon(SQUARE + 0.5)], "x = 1, y = 0.5"),
        (lambda: curves.polygon([(0, 0), (1, 1), (1, 0), (0, 1)]), "itself.*x = 0.5, y = 0.5"),
        (lambda: curves.polygon([(0, 0), (1, 0), (2, 0)]), "runs over itself.*y = 0"),
        (lambda: Curve(lambda t: (sin(TAU * t), sin(2 * TAU * t))), "itself.*x = 0, y = 0"),
        (lambda: polar(lambda t: 0.999 + cos(TAU * t)), "itself.*x = 0, y = 0"),
        (lambda: warped_circle(lambda t: 2 * t), "itself"),
    ],
)
def test_curves_that_cross_are_refused_with_the_place(make, message):
    with pytest.raises(QbxError, match=message):
        discretize(make(), panels=4)


@pytest.mark.parametrize("gap", [1e-4, 1e-10])
def test_curves_that_nearly_meet_are_fine(gap):
    beside = discretize([curves.circle(), curves.circle(1, along(2 + gap))])
    assert beside.contains([along(1 + k * gap / 2) for k in (-1, 1, 3)]).tolist() == [True, False, True]
    ring = discretize([curves.ellipse(1 - gap, 1 - gap, angle=0.3), curves.circle()])
    assert ring.orientation.tolist() == [-1, 1]
    assert ring.contains([along(1 + k * gap / 2) for k in (-3, -1, 1)]).tolist() == [False, True, False]


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=3, max_size=6, unique=True))
def test_a_polygon_is_accepted_when_simple_and_refused_when_it_crosses_itself(vertices):
    def side(a, b, c):
        return np.sign((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]))

    edges = list(zip(vertices, vertices[1:] + vertices[:1], strict=True))
    touch = any(side(a, b, c) == 0 and min(a, b) < c < max(a, b) for a, b in edges for c in vertices)
    cross = any(
        side(a, b, c) * side(a, b, d) < 0 and side(c, d, a) * side(c, d, b) < 0 for a, b in edges for c, d in edges
    )
    if cross:
        with pytest.raises(QbxError):
            discretize(curves.polygon(vertices), panels=8)
    elif not touch:
        b = discretize(curves.polygon(vertices), panels=8)
        area = abs(sum(p[0] * q[1] - p[1] * q[0] for p, q in edges)) / 2
        assert b.weights @ (b.points * b.normals).sum(axis=1) / 2 == pytest.approx(area, rel=1e-13)
