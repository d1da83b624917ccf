"""The kernels from the literature that qbxgen ships, against brute force and exact solutions."""

import json
from pathlib import Path

import numpy as np
import pytest
from reference_limits import relative_error
from scipy import special

import qbxgen as qbx

CASES = {x["kernel"]: x for x in json.loads((Path(__file__).parents[1] / "reference" / "library.json").read_text())}
INSIDE, OUTSIDE = np.array([[0.2, 0.3], [-0.5, 0.1], [1 - 1e-9, 0]]), np.array([[1.5, 0.3], [-4, 2], [1 + 1e-9, 0]])
study = pytest.mark.study


def against_brute_force(name, weights):
    """The largest error of a·D + b·S, for each (a, b) in `weights`."""
    case, boundary = CASES[name], qbx.discretize(qbx.curves.circle(1, (1.5, 1.25)))
    G, theta = qbx.kernel(name, **case["parameters"]), 2 * np.pi * boundary.t
    density = np.c_[np.cos(3 * theta + 1), np.exp(np.sin(theta))][:, -G.shape[1] :].ravel()
    points, single, double = (np.array([x[key] for x in case["targets"]]) for key in ("point", "S", "D"))
    errors = []
    for a, b in weights:
        values = (a * qbx.D(G) + b * qbx.S(G)).at(points, boundary) @ density
        errors.append(relative_error(values, ((a * double + b * single) @ [1, 1j]).ravel()))
    return max(errors)


@pytest.mark.parametrize("name", CASES)
def test_combined_layers_from_1_to_1e_minus_12_off_the_curve(name):
    unit = 1j if "k" in CASES[name]["parameters"] else 1  # as a solve combines them, so that they share their code
    assert against_brute_force(name, [(1, 1e-3 * unit), (1e-3, unit)]) < 1e-10


@study
@pytest.mark.parametrize("name", CASES)
def test_each_layer_from_1_to_1e_minus_12_off_the_curve(name):
    assert against_brute_force(name, [(1, 0), (0, 1)]) < 1e-10


def check(G, curves, region, exact, points, **data):
    u = qbx.solve(G, curves, region, **data or {"dirichlet": exact})
    assert relative_error(u(points), exact(points)) < 1e-10
    return u


def test_advection_and_diffusion():
    def exact(p):
        return np.exp(4 * p[:, 0] - p[:, 1] - 4)  # with b = (8, 15), since 4² + 1 = 32 − 15

    check(qbx.kernel("advection_diffusion", bx=8, by=15), qbx.curves.circle(), "interior", exact, INSIDE)


@pytest.mark.parametrize("a", [1e-3, 2, pytest.param(0.1, marks=study), pytest.param(20, marks=study), 100])
def test_brinkman_flow_in_a_disc(a):
    def exact(p):  # a boundary layer, and a potential flow
        return np.exp(a * (p[:, 1:] - 1)) * [1, 0] + p[:, ::-1]

    check(qbx.kernel("brinkman", mu=1.5, a=a), qbx.curves.circle(), "interior", exact, INSIDE)


@study
@pytest.mark.parametrize("a", [1e-3, 2, 100])
def test_the_drag_on_a_cylinder_in_a_porous_medium(a):
    u = qbx.solve(qbx.kernel("brinkman", mu=1.5, a=a), qbx.curves.circle(), dirichlet=(1, 0))
    ratio = special.k1e(a) / special.k0e(a)
    assert relative_error(u.force()[0], [-1.5 * np.pi * (a * a + 4 * a * ratio), 0]) < 1e-9
    assert relative_error(u.pressure([[2, 0]]), [1.5 * (a * a + 2 * a * ratio) / 2]) < 1e-9


def oseen_flow(p):
    """A vortical wake and a dipole, for U/2μ = 2."""
    z, wake = p @ [1, 1j] - 0.1j, np.exp(2 * p[:, 0])
    slope = wake * (special.k0(2 * abs(z)) - special.k1(2 * abs(z)) * z / abs(z))
    return np.c_[slope.imag + (z**-2).real, -slope.real - (z**-2).imag]


def test_oseen_flow_past_a_disc():
    check(qbx.kernel("oseen", mu=0.5, U=2), qbx.curves.circle(), "exterior", oseen_flow, OUTSIDE)


@study
def test_oseen_pressure():
    u = qbx.solve(qbx.kernel("oseen", mu=0.5, U=2), qbx.curves.circle(), dirichlet=oseen_flow)
    assert relative_error(u.pressure(OUTSIDE[:2]), -2 * ((OUTSIDE[:2] @ [1, 1j] - 0.1j) ** -2).real) < 1e-9


@pytest.mark.parametrize("k", [0.01, pytest.param(1, marks=study), special.jn_zeros(1, 1)[0], 20])
def test_elastic_waves_from_a_disc(k):
    def exact(p):  # a pressure wave and a shear wave; the second resonates inside the disc at a zero of J₁
        x, slow = p - [0.1, 0.2], k * np.sqrt(0.4 / 1.4)
        r = np.linalg.norm(x, axis=1, keepdims=True)
        return (special.hankel1(1, slow * r) * x + special.hankel1(1, k * r) * x[:, ::-1] * [1, -1]) / r

    check(qbx.kernel("elastic_waves", k=k, mu=8e10, nu=0.3), qbx.curves.circle(), "exterior", exact, OUTSIDE)


def test_a_row_of_discs_that_nearly_touch():
    def exact(p):
        return (1 / np.tan(np.pi * (p @ [1, 1j] - 0.3j) / 2.02)).imag + 5

    points = np.array([[1.01, 0], [0.3, 1.5], [-1.0 - 1e-9, 0], [2021.01, 0.01], [7, -400]])
    u = check(qbx.kernel("laplace_periodic", L=2.02), qbx.curves.circle(), "exterior", exact, points)
    assert np.isnan(u([[2.1, 0.2], [-20.2, 0]])).all()


def test_a_wire_close_above_a_grounded_plane():
    def exact(p):
        z, focus = p @ [1, 1j], 1j * np.sqrt(1.01**2 - 1)
        return np.log(abs((z + focus) / (z - focus))) / np.arccosh(1.01)

    points = np.array([[0, 0.005], [3, 0], [2, 5]])
    u = check(qbx.kernel("laplace_half_plane"), qbx.curves.circle(1, (0, 1.01)), "exterior", exact, points, dirichlet=1)
    assert relative_error(u.flux(), [-2 * np.pi / np.arccosh(1.01)]) < 1e-10
    assert np.isnan(u([[0, -0.01], [0.3, -1]])).all()


def test_waves_above_a_hard_wall():
    k = special.jn_zeros(0, 1)[0]

    def exact(p):
        return sum(special.hankel1(0, k * np.linalg.norm(p - [0.2, y], axis=1)) for y in (1.3, -1.3))

    G, points = qbx.kernel("helmholtz_half_plane", k=k, reflection=1), np.array([[0, 0.05], [3, 0], [2, 5]])
    check(G, qbx.curves.circle(1, (0, 1.1)), "exterior", exact, points)


def test_a_torus_at_unit_potential():
    """The series in toroidal functions for its capacitance gives the potential at its centre too."""
    import mpmath

    ratios = [mpmath.legenq(j - 0.5, 0, 2, type=3).real / mpmath.legenp(j - 0.5, 0, 2, type=3) for j in range(16)]
    centre = float(2 / np.pi * sum((2 - (j == 0)) * (-1) ** j * x for j, x in enumerate(ratios)))
    far = float(2 / np.pi * np.sqrt(3) * sum((2 - (j == 0)) * x for j, x in enumerate(ratios)))
    u = qbx.solve(qbx.kernel("laplace_axisymmetric"), qbx.curves.circle(1, (2, 0)), dirichlet=1)
    assert relative_error(u([[0, 0], [6e5, 8e5]]) * [1, 1e6], [centre, far]) < 1e-10


def test_inside_a_torus():
    def exact(p):
        return special.j0(2 * p[:, 0]) * np.exp(2 * p[:, 1]) + np.log(p[:, 0])

    check(
        qbx.kernel("laplace_axisymmetric"), qbx.curves.circle(1, (1.1, 0)), "interior", exact, np.add(INSIDE, [1.1, 0])
    )
