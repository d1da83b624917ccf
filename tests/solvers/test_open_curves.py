"""Strips, screens, cracks and cusps, against conformal maps and an independent spectral solution."""

import numpy as np
import pytest
from exact_fields import strip_far_field
from reference_limits import relative_error
from scipy import special

import qbxgen as qbx
from qbxgen.curves import circle, ellipse, rectangle, segment

LAPLACE, STRIP = qbx.kernel("laplace"), segment((-1, 0), (1, 0))


def root(p):
    """√(z² − 1), cut along the strip."""
    z = p @ [1, 1j]
    return np.sqrt(z - 1) * np.sqrt(z + 1)


def test_a_segment_has_its_logarithmic_capacity():
    C = qbx.capacitance([ellipse(1.3, 1.2), segment((-0.5, 0), (0.5, 0))])
    assert 1.25 * np.exp(-2 * np.pi / C[1, 1]) == pytest.approx(0.25, rel=1e-10)


def test_flow_past_a_plate_up_to_its_faces_and_tips():
    u = qbx.solve(LAPLACE, STRIP, neumann=lambda p, n: -n[:, 1], tol=1e-9)
    points = np.array([[0.3, 0.5], [0.5, 1e-12], [0.5, -1e-12], [1 + 1e-12, 1e-12], [-1 - 1e-6, -1e-6]])
    assert np.abs(u(points) - (root(points).imag - points[:, 1])).max() < 1e-9
    assert u([[0.6, 0]])[0] == pytest.approx(-0.8, abs=1e-9)  # the normal points down


@pytest.mark.parametrize("obstacle", ["soft", "hard"])
def test_strips_scatter_as_their_chebyshev_series(obstacle):
    angles = np.linspace(0, 6, 13)
    u = qbx.scatter(qbx.kernel("helmholtz", k=10), STRIP, qbx.plane_wave(1.0), obstacle, tol=1e-9)
    assert relative_error(u.far_field(angles), strip_far_field(10, obstacle, 1.0, angles)) < 1e-9


@pytest.mark.study
def test_an_impedance_strip_absorbs_on_both_faces():
    G, angles = qbx.kernel("helmholtz", k=4), np.array([1.0, -1.0, 2.5])
    above, below, other = qbx.scatter(G, STRIP, qbx.plane_wave(angles), qbx.impedance(0.7), tol=1e-7)
    assert above.far_field(0.4) == pytest.approx(below.far_field(-0.4), abs=1e-7)
    assert above.far_field(2.5 + np.pi) == pytest.approx(other.far_field(1 + np.pi), abs=1e-7)
    x, weights = special.roots_legendre(200)
    x, weights = np.sin(np.pi * x / 2), weights * np.pi / 2 * np.cos(np.pi * x / 2)
    absorbed = 0.7 * sum(weights @ abs(above.total(np.c_[x, 0 * x + y])) ** 2 for y in (1e-13, -1e-13))
    extinction = -np.sqrt(8 * np.pi / 4) * (np.exp(0.25j * np.pi) * above.far_field(1.0)).real
    assert above.cross_section() + absorbed == pytest.approx(extinction, rel=1e-6)


@pytest.mark.parametrize("permittivity", [1, pytest.param(4.4, marks=pytest.mark.study)])
def test_a_stripline_has_cohns_capacitance(permittivity):
    """A dielectric that fills the lower half leaves the field as it is."""
    board = qbx.Material(rectangle((-9, -9), (9, 0)), permittivity)
    C = qbx.capacitance([rectangle((-5, -0.5), (5, 0.5)), segment((-0.3, 0), (0.3, 0))], materials=[board], tol=1e-9)
    m = np.tanh(0.3 * np.pi) ** 2
    assert C[1, 1] == pytest.approx(2 * (1 + permittivity) * special.ellipk(m) / special.ellipk(1 - m), rel=1e-9)


@pytest.mark.parametrize("condition", ["dirichlet", "neumann"])
def test_a_slit_that_ends_on_a_wall(condition):
    def exact(p):
        z = np.sqrt(-(p @ [1, 1j]))
        return z.real if condition == "dirichlet" else z.imag

    given = {"dirichlet": exact} if condition == "neumann" else {"dirichlet": {0: exact}}
    given[condition] = given.get(condition, {}) | {"slit": 0}
    u = qbx.solve(LAPLACE, [circle(), segment((0, 0), (1, 0)).named("slit")], "interior", tol=1e-7, **given)
    points = np.array([[-0.5, 0.1], [0.5, 1e-10], [0.5, -1e-10], [-1e-8, 1e-8], [0.999, 1e-4]])
    assert np.abs(u(points) - exact(points)).max() < 1e-7


def test_a_screen_that_divides_a_box_leaves_a_constant_free_on_each_side():
    walls = [rectangle((0, 0), (2, 1)), segment((1, 0), (1, 1))]
    u = qbx.solve(LAPLACE, walls, "interior", neumann=lambda p, n: n[:, 0], tol=1e-6)
    np.testing.assert_allclose(u([[0.7, 0.3], [1.9, 0.8]]) - u([[0.2, 0.9], [1.4, 0.1]]), 0.5, atol=1e-6)
    with pytest.raises(qbx.QbxError, match="incompatible"):
        qbx.solve(LAPLACE, walls, "interior", neumann={"left": 1, "right": -1, (0, 1): 0}, tol=1e-6)


@pytest.mark.study
def test_a_crack_opens_under_pressure():
    u = qbx.solve(qbx.kernel("elasticity", mu=2, nu=0.3), STRIP, neumann=lambda p, n: -n, tol=1e-8)
    assert u([[0.6, 1e-13]])[0, 1] == pytest.approx(0.7 / 2 * 0.8, abs=1e-8)
    assert u.stress([[1.25, 0]])[0, 1, 1] == pytest.approx(1.25 / 0.75 - 1, abs=1e-7)


CENTRE = -0.1 + 0.08j


def joukowski(t):
    w = CENTRE + (1 - CENTRE) * np.exp(2j * np.pi * t)
    return (w + 1 / w).real, (w + 1 / w).imag


@pytest.mark.parametrize("condition", ["dirichlet", "neumann"])
def test_a_joukowski_airfoil_follows_its_conformal_map(condition):
    wind, radius = np.exp(0.2j), abs(1 - CENTRE)
    w = (
        CENTRE
        + (1 - CENTRE) * np.outer([1 + 1e-9, 1.01, 2], np.exp(1j * np.array([0.01, 0.3, 2, 3.2, 5, 6.2]))).ravel()
    )
    z = w + 1 / w
    disturbance = (w - z) / wind + radius**2 * wind / (w - CENTRE)
    if condition == "dirichlet":  # the stream function
        data, exact = (lambda p: -(p @ [1, 1j] / wind).imag), (disturbance - CENTRE / wind).imag
    else:
        data, exact = (lambda p, n: -(n @ [1, 1j] / wind).real), disturbance.real
    u = qbx.solve(LAPLACE, qbx.Curve(joukowski), tol=1e-6, **{condition: data})
    assert relative_error(u(np.c_[z.real, z.imag]), exact) < 1e-6


@pytest.mark.parametrize("condition", ["dirichlet", "neumann"])
def test_two_discs_that_touch(condition):
    """Inversion makes them a slab's walls. They are conductors in a field along x, or obstacles in a flow along y."""
    points = np.array([[0.5, 1.5], [0, 0.1], [3, 0], [1e-5, 0.01], [-1, -1]])
    z = points @ [1, 1j]
    disturbance = np.pi / np.tan(np.pi / z) - z
    exact = disturbance.real if condition == "dirichlet" else disturbance.imag
    data = (lambda p: -p[:, 0]) if condition == "dirichlet" else (lambda p, n: -n[:, 1])
    u = qbx.solve(LAPLACE, [circle(1, (-1, 0)), circle(1, (1, 0))], tol=1e-6, **{condition: data})
    assert relative_error(u(points), exact) < 1e-6
