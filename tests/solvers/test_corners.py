"""Corners, junctions and tips with a few panels of unknowns, against exact fields and published values."""

import logging

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from reference_limits import relative_error
from scipy.special import gamma

import qbxgen as qbx
from qbxgen.geometry.curves.graded import compressed
from qbxgen.symbols import d

LAPLACE = qbx.kernel("laplace")
L_SHAPE = qbx.curves.polygon([(0, 0), (1, 0), (1, 1), (-1, 1), (-1, -1), (0, -1)])


def joined(fine, tol=1e-10):
    return compressed(fine, tol, np.zeros(len(fine.panels)), np.full(len(fine.panels), np.inf))


@pytest.fixture(scope="module")
def graded():
    return joined(qbx.discretize(L_SHAPE, 1e-12, min_panels=6))


@settings(max_examples=20)
@given(st.floats(0.5, 6), st.floats(-0.3, 0.3))
def test_joined_panels_hold_any_power_of_the_distance(graded, power, turning):
    def wave(nodes):
        return np.hypot(*(nodes.points + nodes.low).T) ** complex(power, turning)

    assert len(graded) < len(graded.fine) / 4
    assert relative_error(graded.expansion @ wave(graded), wave(graded.fine)) < 1e-9
    assert graded.weights @ wave(graded) == pytest.approx(graded.fine.weights @ wave(graded.fine), rel=1e-12)


def test_gauss_integral_over_joined_panels(graded):
    plan = qbx.D(LAPLACE).on(graded, tol=1e-11)
    np.testing.assert_allclose(plan @ np.ones(len(graded)), -0.5, atol=1e-11)
    np.testing.assert_allclose(plan.toarray().sum(axis=1), -0.5, atol=1e-11)
    np.testing.assert_allclose(np.ones(len(graded)) @ plan.toarray(), plan.T @ np.ones(len(graded)), atol=1e-11)


@pytest.mark.parametrize("solver", ["gmres", "direct"])
def test_the_field_and_its_gradient_hold_right_up_to_a_corner(solver, caplog):
    def root(z):
        return (z * np.exp(-0.75j * np.pi)) ** (2 / 3)

    with caplog.at_level(logging.INFO, "qbxgen.solvers.adaptive"):
        u = qbx.solve(LAPLACE, L_SHAPE, "interior", dirichlet=lambda p: root(p @ [1, 1j]).real + 1, solver=solver)
    assert len(u.boundary) == len(u.density) > 4 * caplog.records[-1].args[0]
    z = np.geomspace(1e-13, 0.1, 25) * np.exp(1j * np.resize([0.1, 2, 4.5], 25))
    points, slope = np.column_stack([z.real, z.imag]), 2 / 3 * root(z) / z
    assert np.abs(u(points) - root(z).real - 1).max() < max(u.error_estimate, 1e-10)
    with pytest.warns(qbx.AccuracyWarning, match="rounding limits"):  # by that of the constant, over the distance
        gradient = u.gradient(points) @ [1, -1j]
    assert (np.abs(gradient - slope) < 1e-9 * np.abs(slope) + 1e-11 / np.abs(z)).all()


def test_an_unbounded_density_is_graded_below_the_usual_floor(tmp_path):
    """An insulating unit square has the dipole moment −Γ(1/4)⁴/8π², from its conformal map."""
    u = qbx.scatter(LAPLACE, qbx.curves.rectangle((0, -0.5), (1, 0.5)), qbx.uniform_field(), "hard", tol=1e-12)
    assert u.boundary.panels.lengths.min() < 1e-15
    u.save(tmp_path / "u.npz")
    assert dipole_moment(qbx.load(tmp_path / "u.npz")) == pytest.approx(-(gamma(0.25) ** 4) / (8 * np.pi**2), rel=1e-12)


def test_a_strongly_anisotropic_kernel_at_sharp_corners_names_its_mend():
    G = qbx.Kernel("stretched", -sp.log(d[0] ** 2 / 9 + d[1] ** 2) / (12 * sp.pi))
    dart = qbx.curves.polygon([(0, 0), (1, 0.7), (0.3, 0.35), (0.1, 0.9)])
    with pytest.warns(qbx.AccuracyWarning, match="conormal="):
        qbx.solve(G, dart, dirichlet=lambda p: p[:, 0], tol=1e-6)


def test_a_join_that_is_almost_smooth_is_not_graded():
    bent = qbx.curves.polygon([(0, 0), (1, -1e-5), (2, 0), (2, 1), (0, 1)])
    u = qbx.solve(LAPLACE, bent, "interior", dirichlet=lambda p: p[:, 0] * p[:, 1], tol=1e-6)
    assert u([[1, 1e-9]])[0] == pytest.approx(1e-9, abs=1e-6)
    assert np.count_nonzero(np.hypot(*(u.boundary.points - [1, 0]).T) < 0.1) < 32


def dipole_moment(u):
    """On the scale where a unit disc's is 2πλ."""
    turns = np.exp(2j * np.pi * np.arange(128) / 128)
    return -8 * np.pi * np.mean(u(np.column_stack([0.5 + 2 * turns.real, 2 * turns.imag])) * turns.real)


def test_a_disc_in_a_uniform_field(tmp_path):
    disc = qbx.Material(circle := qbx.curves.circle(1, (0.5, 0)), 3)
    along, across = qbx.scatter(LAPLACE, [], qbx.uniform_field([(1, 0), (0, 2)]), materials=[disc])
    assert dipole_moment(along) == pytest.approx(np.pi, rel=1e-10)
    across.save(tmp_path / "u.npz")
    inside = qbx.load(tmp_path / "u.npz").total([[0.6, 0.3]])
    assert inside.dtype == float and inside[0] == pytest.approx(0.3, rel=1e-10)
    conductor = qbx.scatter(LAPLACE, circle, qbx.uniform_field((0, 1)))
    assert conductor([[0.5, 2]])[0] == pytest.approx(-0.5, rel=1e-10)
    with pytest.raises(qbx.QbxError, match="needs the Laplace kernel"):
        qbx.scatter(qbx.kernel("helmholtz", k=1), circle, qbx.uniform_field())


def test_helsings_drop():
    def drop(t):
        z = np.sin(np.pi * t) * np.exp(0.5j * np.pi * (t - 0.5))
        return z.real, z.imag

    u = qbx.scatter(LAPLACE, [], qbx.uniform_field(), materials=[qbx.Material(qbx.Curve(drop), 1999)], tol=1e-10)
    assert dipole_moment(u) == pytest.approx(1.1300163213105365, abs=1e-12, rel=0)


@pytest.mark.study
@pytest.mark.parametrize("angle", [0, 0.4])
def test_a_checkerboard_at_a_contrast_of_100(angle):
    def square(low, high):
        return qbx.curves.rectangle((low, low), (high, high)).moved((0.1 * angle, 0), angle)

    materials, ends = [qbx.Material(square(0, 0.5), 100), qbx.Material(square(0.5, 1), 100)], {"left": 0, "right": 1}
    u = qbx.solve(LAPLACE, square(0, 1), "interior", dirichlet=ends, neumann=0, materials=materials, tol=1e-9)
    assert u.flux("right") == pytest.approx(10, rel=1e-9)
