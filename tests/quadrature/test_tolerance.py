"""One tolerance, honoured at any point and on any geometry."""

import itertools

import numpy as np
import pytest
from exact_fields import L_SHAPE, PointField
from hypothesis import given, settings
from hypothesis import strategies as st
from reference_limits import relative_error
from tolerance_sweep import CURVES, KERNELS, TOLERANCES, achieved

import qbxgen as qbx

LAPLACE = qbx.kernel("laplace")


@pytest.mark.parametrize(("kernel", "curve", "along"), list(itertools.product(KERNELS, CURVES, ["", "x", "xy"])))
def test_the_whole_sweep(kernel, curve, along):
    for tol in TOLERANCES:
        error, floor, warned = achieved(kernel, curve, along, tol)
        assert error <= max(tol, floor), tol
        assert warned or error <= tol, tol
        assert not warned or tol < 4 * floor, tol  # the manual gives δ only roughly


def test_a_tolerance_below_rounding_warns(starfish):
    with pytest.warns(qbx.AccuracyWarning, match="rounding"):
        qbx.D(LAPLACE).diff("n").on(starfish, tol=1e-14)


def test_a_looser_tolerance_spends_less(starfish):
    loose, tight = (qbx.S(LAPLACE).on(starfish, tol=tol) for tol in (1e-3, 1e-12))
    assert loose.nbytes < tight.nbytes
    orders = [int(repr(plan).split("order ")[1].split(",")[0]) for plan in (loose, tight)]
    assert orders[0] < orders[1]


def winding(boundary, points, side=None):
    """Gauss's integral: 1 in the enclosed region, 0 outside it, 1/2 on the curve."""
    return -(qbx.D(LAPLACE).at(points, boundary, side) @ np.ones(len(boundary)))


def test_points_on_the_curve_at_panel_ends_and_on_corners():
    boundary = qbx.discretize(qbx.curves.polygon(L_SHAPE))
    points = np.r_[L_SHAPE, [[0.5, 0], [1, 0.25], [1e-9, 0]], boundary.points[::97]]
    for side, value in (("interior", 1), ("exterior", 0), (None, 0.5)):
        np.testing.assert_allclose(winding(boundary, points, side), value, atol=1e-10)


def test_a_gap_of_1e_minus_10_between_nested_curves():
    curves = [qbx.curves.circle(2), qbx.curves.circle(1, (1 - 1e-10, 0)), qbx.curves.circle(1e-6, (1, 0))]
    points = [[2 - 5e-11, 0], [2 - 2e-10, 0], [2 + 1e-13, 0], [1, 0], [1 + 1.001e-6, 0]]
    np.testing.assert_allclose(winding(qbx.discretize(curves), points), [1, 0, 0, 1, 0], atol=1e-10)


@settings(max_examples=12)
@given(st.floats(-12, 6), st.floats(-3, 3), st.floats(0.05, 1), st.floats(0, 1))
def test_greens_identity_on_ellipses_of_any_size_and_place(log_size, angle, aspect, t):
    size, centre = 10**log_size, 10**log_size * np.array([30 * angle, 1.0])
    curve = qbx.curves.ellipse(size, aspect * size, center=centre, angle=angle)
    boundary, u = qbx.discretize(curve), PointField(0.7 / size, centre + 2.5 * size)
    points = centre + np.array([[0.0], [0.9], [1 - 1e-3], [1 - 1e-9]]) * (curve(np.array([t])) - centre)
    G = qbx.kernel("helmholtz", k=0.7 / size)
    single = qbx.S(G).at(points, boundary) @ u.flux(boundary.points, boundary.normals)
    assert relative_error(single - qbx.D(G).at(points, boundary) @ u(boundary.points), u(points)) < 1e-10


@pytest.mark.parametrize("warp", [lambda t: 1 - t, lambda t: t + 0.98 * np.sin(2 * np.pi * t) / (2 * np.pi)])
def test_direction_and_speed_of_drawing_do_not_matter(starfish, warp):
    shape, points = qbx.curves.starfish(), np.array([[0.2, 0.1], [1 + 1e-7, 0], [0, 1.2499]])
    redrawn = qbx.discretize(qbx.Curve(lambda t: shape(warp(t)).T))
    values = [qbx.D(LAPLACE).at(points, b) @ np.exp(b.points[:, 0]) for b in (starfish, redrawn)]
    assert relative_error(*values) < 1e-10


@pytest.mark.parametrize("layout", [{"panels": 5, "nodes": 32}, {"panels": 300, "nodes": 4}, {"panels": 7}])
def test_coarse_and_unusual_panels_still_give_the_tolerance(layout):
    boundary = qbx.discretize(qbx.curves.starfish(), **layout)
    np.testing.assert_allclose(qbx.D(LAPLACE).on(boundary) @ np.ones(len(boundary)), -0.5, atol=1e-10)
