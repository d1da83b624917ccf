"""Data with jumps, kinks and peaks that fall between the first nodes."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special

import qbxgen as qbx
from qbxgen.solvers.adaptive import _is_stuck
from qbxgen.solvers.jump_finding import fitted_to_data

TAU = 2 * np.pi
LAPLACE, CIRCLE = qbx.kernel("laplace"), qbx.curves.circle()
SQUARE = qbx.curves.polygon([(-1, -1), (1, -1), (1, 1), (-1, 1)])
COARSE = qbx.discretize(CIRCLE, min_panels=6)


def angle(p, centre=0.0):
    return np.angle((p[:, 0] + 1j * p[:, 1]) * np.exp(-1j * centre))


def fitted(function, boundary=COARSE, tol=1e-10):
    return fitted_to_data(boundary, lambda nodes: function(nodes.points).reshape(1, len(nodes), -1), tol)


def test_a_piston_of_one_degree():
    a, m = np.pi / 360, np.arange(-40, 41)
    u = qbx.solve(qbx.kernel("helmholtz", k=2), CIRCLE, neumann=lambda p: 1.0 * (abs(angle(p, 1)) < a), tol=1e-6)
    terms = a / np.pi * np.sinc(m * a / np.pi) * special.hankel1(m, 6) / (2 * special.h1vp(m, 2)) * np.exp(-1j * m)
    assert u([[3, 0]])[0] == pytest.approx(terms.sum(), rel=1e-6)


@pytest.mark.parametrize(
    ("data", "integral"),
    [
        pytest.param(lambda p: 1.0 * (abs(angle(p, 0.7854)) < 0.7853), 1.5706, id="beside a panel's end"),
        pytest.param(lambda p: 1.0 * (p[:, 1] > 0) * (angle(p) < 0.01), 0.01, id="from t = 0"),
        pytest.param(lambda p: np.exp(-((angle(p, 2) / 1e-3) ** 2)), 1e-3 * np.sqrt(np.pi), id="Gaussian"),
        pytest.param(lambda p: np.maximum(1 - abs(angle(p, 2)) / 2e-3, 0), 2e-3, id="hat"),
    ],
)
def test_the_centre_of_a_disc_has_the_mean_of_the_data(data, integral):
    u = qbx.solve(LAPLACE, CIRCLE, "interior", dirichlet=data, tol=1e-8)
    assert u([[0, 0]])[0] == pytest.approx(integral / TAU, abs=1e-8)


@pytest.mark.parametrize(("a", "b"), [(0.3, 0.303), (0.99, 1)])
def test_a_patch_on_a_side_of_a_square(a, b):
    u = qbx.solve(
        LAPLACE, SQUARE, "interior", dirichlet=lambda p: (p[:, 1] > 0.999999) * (a < p[:, 0]) * (p[:, 0] < b - 1e-15),
        tol=1e-6,
    )  # fmt: skip
    k = np.pi / 2 * np.arange(1, 60, 2)
    exact = ((np.sin(k * b) - np.sin(k * a)) / k / (2 * np.cosh(k))).sum()
    assert u([[0, 0]])[0] == pytest.approx(exact, abs=1e-6)


def test_vector_data():
    u = qbx.solve(qbx.kernel("stokes", mu=1), CIRCLE, "interior", tol=1e-6,
        dirichlet=lambda p: (abs(angle(p, 1)) < 0.005)[:, None] * p[:, ::-1] * [-1, 1],
    )  # fmt: skip
    # By the reciprocal theorem, the velocity at the centre is minus the mean of a tangential wall velocity.
    np.testing.assert_allclose(u([[0, 0]])[0], 2 * np.sin(0.005) / TAU * np.array([np.sin(1), -np.cos(1)]), atol=1e-6)


def test_a_patch_on_one_curve_of_a_list():
    data = [0, lambda p: 1.0 * (abs(angle(p, 1)) < 0.002)]
    u = qbx.solve(LAPLACE, [qbx.curves.circle(2), CIRCLE], "interior", dirichlet=data, tol=1e-8)
    assert abs(u.flux()[0]) == pytest.approx(0.004 / np.log(2), abs=1e-7)


def test_a_patch_on_each_of_many_curves():
    boundary = qbx.discretize([qbx.curves.circle(1, (4 * i, 0)) for i in range(40)], min_panels=6)

    def patches(p):
        return 1.0 * (abs(angle(np.c_[(p[:, 0] + 2) % 4 - 2, p[:, 1]], 1)) < 0.0032)

    boundary = fitted(patches, boundary)
    assert boundary.weights @ patches(boundary.points) == pytest.approx(40 * 0.0064, abs=1e-11)


@settings(max_examples=12)
@given(st.floats(0, TAU), st.floats(-3.5, 0), st.integers(0, 2))
def test_a_patch_as_narrow_as_the_manual_allows_is_integrated_to_rounding(centre, log_half, power):
    half = 10**log_half

    def patch(p):
        inside = 1 - abs(angle(p, centre)) / half
        return (inside > 0) * inside**power + p[:, 0]

    boundary = fitted(patch)
    assert boundary.weights @ patch(boundary.points) == pytest.approx(2 * half / (power + 1), abs=1e-12)
    assert len(boundary.panels) < 100


@pytest.mark.parametrize("power", [0, 1])
def test_jumps_and_kinks_are_found_to_rounding(power):
    boundary = fitted(lambda p: (p[:, 0] > 0.3) * (p[:, 0] - 0.3) ** power + p[:, 1])
    assert np.sort(abs(boundary.panels.start.real - 0.3))[1] < 1e-14


@pytest.mark.parametrize("data", [lambda p: 1.0 * (p[:, 1] > 0), lambda p: abs(p[:, 1])])
def test_a_jump_on_a_panel_end_becomes_a_corner_too(data):
    panels = fitted(data).panels
    np.testing.assert_allclose(np.sort(panels.start[panels.next[panels.corner_end]].real), [-1, 1], atol=1e-14)


def test_smooth_data_and_noise_add_no_panels(random):
    assert fitted(lambda p: np.exp(p[:, 0])) is COARSE
    assert fitted(lambda p: random.random(len(p))) is COARSE


def test_a_patch_is_found_in_noisy_data(random):
    boundary = fitted(lambda p: (abs(angle(p, 1)) < 1e-3) + 1e-7 * random.random(len(p)))
    assert boundary.weights @ (abs(angle(boundary.points, 1)) < 1e-3) == pytest.approx(2e-3, abs=1e-13)


@pytest.mark.parametrize("stripes", [100, pytest.param(500, marks=pytest.mark.study), 5000])
def test_very_many_jumps_do_not_run_away(stripes):
    def data(p):
        return 1.0 * (np.sin(stripes * angle(p) + 1) > 0.5)

    boundary = fitted(data)
    assert len(boundary.panels) < 6000
    if stripes < 1000:
        assert boundary.weights @ data(boundary.points) == pytest.approx(TAU / 3, abs=1e-11)


def test_refinement_that_is_close_and_cheap_is_not_given_up():
    """The rounds of a thin trailing edge, whose misfit grows until its panels are points."""
    history = [(1824, 1e-3), (2736, 1.4e-6), (2864, 2.5e-6), (3056, 9e-6)]
    even = np.ones(100)
    assert not _is_stuck(history, 1.0, 1e-6, even)
    assert _is_stuck(history, 1.0, 1e-10, even) and _is_stuck([*history, (6000, 9e-6)], 1.0, 1e-6, even)


def test_a_misfit_on_one_panel_is_not_taken_for_rounding():
    history, even = [(576, 1.1e-4)], np.ones(100)
    assert _is_stuck(history, 4e8, 1e-4, even) and not _is_stuck(history, 4e8, 1e-4, np.append(even, 50))
