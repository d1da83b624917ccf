"""Boundary value problems against exact solutions."""

import pickle
import warnings
from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from exact_fields import L_SHAPE, PlaneField, PointField, complex_potential_field, corner_singularity
from reference_limits import relative_error
from scipy import special

import qbxgen as qbx
from qbxgen.curves import circle, ellipse, polygon, starfish, teardrop
from qbxgen.symbols import d, r

LAPLACE = qbx.kernel("laplace")
INSIDE, OUTSIDE = np.array([[0.1, -0.2], [1 - 1e-13, 0]]), np.array([[3.0, 1], [1 + 1e-13, 0], [1, 0]])


def check(u, exact, points, bound):
    """The error is within `bound`, and its estimate is not optimistic by more than ten times."""
    points = np.array(points, float)
    error = np.abs(u(points) - exact(points)).max() / np.abs(exact(u.boundary.points)).max()
    assert error <= bound
    assert error <= 10 * u.error_estimate <= 10 * u.tol


@pytest.mark.parametrize("k", [0.5, 6 + 1j, 1e-6])
@pytest.mark.parametrize("condition", ["dirichlet", "neumann"])
@pytest.mark.parametrize("region", ["exterior", "interior"])
def test_the_four_helmholtz_problems(region, condition, k):
    if (region, condition, k) == ("interior", "neumann", 1e-6):
        k = 2.0  # k² must stand clear of the eigenvalue 0
    exact, points = (PointField(k, (0.1, 0.2)), OUTSIDE) if region == "exterior" else (PointField(k, (2, 1)), INSIDE)
    data = {condition: exact if condition == "dirichlet" else exact.flux}
    u = qbx.solve(qbx.kernel("helmholtz", k=k), starfish(), region=region, **data)
    check(u, exact, points, 1e-10)
    assert np.isnan(u(INSIDE if region == "exterior" else OUTSIDE[:2])).all()


def test_gradient_far_field_and_flux():
    exact = PointField(3.0, (0, 0))
    u = qbx.solve(qbx.kernel("helmholtz", k=3), ellipse(1, 0.6), dirichlet=exact)
    assert relative_error(u.gradient(OUTSIDE), exact.gradient(OUTSIDE)) < 1e-9
    assert relative_error(u.far_field([0, 2]), np.sqrt(2 / (3j * np.pi))) < 1e-10
    assert relative_error(u.flux(), u.boundary.weights @ exact.flux(u.boundary.points, u.boundary.normals)) < 1e-9
    assert np.array_equal(pickle.loads(pickle.dumps(u))(OUTSIDE), u(OUTSIDE))


@pytest.mark.parametrize("condition", ["dirichlet", "neumann"])
def test_the_teardrop(condition):
    exact = PointField(0.5, (0.1, 0.2))
    data = {condition: exact if condition == "dirichlet" else exact.flux}
    u = qbx.solve(qbx.kernel("helmholtz", k=0.5), teardrop(), tol=1e-9, **data)
    check(u, exact, [[3, 0], [-0.85 - 1e-9, 0], [-0.85, 0]], 1e-9)


def test_two_circles_1e_minus_4_apart():
    a = 1 + 5e-5
    left, right = (PointField(0, (sign * np.sqrt(a * a - 1), 0)) for sign in (-1, 1))
    u = qbx.solve(LAPLACE, [circle(1, (a, 0)), circle(1, (-a, 0))], dirichlet=[-np.arccosh(a), np.arccosh(a)])
    check(u, lambda p: right(p) - left(p), [[0, 0], [2e-5, 1e-3], [3, 3]], 1e-10)
    np.testing.assert_allclose(u.flux(), [2 * np.pi, -2 * np.pi], rtol=1e-9)


def test_an_ellipse_of_fifty_to_one():
    def exact(p):
        return (1 / (p @ [1, 1j] - 0.3)).real

    check(qbx.solve(LAPLACE, ellipse(1, 0.02), dirichlet=exact), exact, [[1.0001, 0], [0.3, 0.021]], 1e-10)


def test_the_singular_solution_on_an_l_shape():
    u = qbx.solve(LAPLACE, polygon(L_SHAPE), region="interior", dirichlet=corner_singularity)
    check(u, corner_singularity, [[0.5, 0.5], [-1e-3, 1e-3], [-1e-9, 1e-9], [-1e-13, 0], [0, 0], [1, 1]], 1e-10)


def test_data_that_jump_at_corners():
    """By symmetry each side of a square contributes a quarter at its centre."""
    square = polygon([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    u = qbx.solve(LAPLACE, square, region="interior", dirichlet=lambda p, n: 1.0 * (n[:, 1] > 0.5), tol=1e-6)
    assert abs(u([0, 0])[0] - 0.25) < 1e-6


def test_a_hole_a_million_times_smaller_far_from_the_origin():
    exact = PointField(0, (5.2, 0))
    curves = [circle(1, (5, 0)), circle(1e-6, (5.2, 0))]
    u = qbx.solve(LAPLACE, curves, region="interior", dirichlet=[exact, np.log(1e-6)])
    check(u, exact, [[5.2, 2e-6], [4.5, 0.3]], 1e-10)


def test_the_exterior_includes_holes_and_is_bounded_at_infinity():
    curves = [circle(3), circle(2), circle(1)]
    u = qbx.solve(LAPLACE, curves, region="exterior", dirichlet=[7, 1, 0])
    np.testing.assert_allclose(u([[1e6, 0], [1.5, 0], [2.5, 0]]), [7, np.log2(1.5), np.nan], atol=1e-9)
    np.testing.assert_allclose(u.flux(), np.array([0, -1, 1]) * 2 * np.pi / np.log(2), atol=1e-9)


def test_laplace_neumann_inside_has_zero_mean_and_outside_may_grow():
    u = qbx.solve(LAPLACE, [circle(2), circle(1)], region="interior", neumann=[0.5, -1])
    check(u, lambda p: PointField(0, (0, 0))(p) - 2 * np.log(2) / 3, [[1.5, 0], [0, 1]], 1e-10)
    exact = PointField(0, (0.1, 0.2))
    check(qbx.solve(LAPLACE, starfish(), neumann=exact.flux), exact, OUTSIDE, 1e-10)


@pytest.mark.parametrize("condition", [pytest.param("dirichlet", marks=pytest.mark.study), "neumann"])
def test_a_users_scaled_kernel_solves_from_its_derived_jumps(condition):
    G, exact = qbx.Kernel("mine", -3 * sp.besselk(0, 2 * r)), PlaneField(2.0)
    data = {condition: exact if condition == "dirichlet" else exact.flux}
    check(qbx.solve(G, [starfish(), circle(0.2, (0, 0.4))], region="interior", **data), exact, INSIDE, 1e-10)


def test_an_anisotropic_kernel_whose_jump_varies_along_the_curve():
    def exact(p):
        return np.exp(p @ [0.5, 1j]).real

    G = qbx.Kernel("stretched", sp.log(d[0] ** 2 / 4 + d[1] ** 2))
    check(qbx.solve(G, circle(), region="interior", dirichlet=exact), exact, INSIDE, 1e-10)
    with pytest.raises(qbx.QbxError, match="conormal="):
        qbx.solve(G, circle(), region="interior", neumann=lambda p, n: n[:, 0])


@pytest.mark.parametrize(("name", "parameters", "kappa"), [("stokes", {}, 1), ("elasticity", {"nu": 0.3}, 1.8)])
def test_systems_inside_a_curve_with_a_hole(name, parameters, kappa):
    def exact(p):
        return complex_potential_field(p, kappa, 1.7)[0]

    G = qbx.kernel(name, mu=1.7, **parameters)
    check(qbx.solve(G, [starfish(), circle(0.2, (0, 0.4))], region="interior", dirichlet=exact), exact, INSIDE, 1e-10)


def test_couette_flow():
    def exact(p):
        return (1 / (p**2).sum(axis=1, keepdims=True) - 1) / 3 * (p @ [[0, 1], [-1, 0]])

    data = [(0, 0), lambda p: (-p[:, 1], p[:, 0])]
    u = qbx.solve(qbx.kernel("stokes", mu=2), [circle(), circle(0.5)], region="interior", dirichlet=data)
    check(u, exact, [[0.7, 0], [0.3, 0.6], [0, 0.5 + 1e-12]], 1e-10)
    assert np.ptp(u.pressure([[0.7, 0], [0.3, 0.6]])) < 1e-9


def test_drag_and_pressure_of_a_cylinder_moving_in_a_tube():
    mu, a = 2.0, 0.25
    u = qbx.solve(qbx.kernel("stokes", mu=mu), [circle(), circle(a)], region="interior", dirichlet=[(0, 0), (1, 0)])
    drag = 4 * np.pi * mu / (np.log(1 / a) - (1 - a * a) / (1 + a * a))
    np.testing.assert_allclose(u.force(), [[drag, 0], [-drag, 0]], atol=1e-9 * drag)
    ahead, behind = u.pressure([[0.5, 0], [-0.5, 0]])
    assert abs((ahead - behind) / 2 - drag / (2 * np.pi) * (1 / 0.5 + 2 * 0.5 / (1 + a * a))) < 1e-8


def test_capacitance_of_eccentric_and_of_separate_circles():
    pattern = np.array([[1, -1], [-1, 1]])
    nested = qbx.capacitance([circle(2), circle(1, (0.5, 0))])
    np.testing.assert_allclose(nested, 2 * np.pi / np.arccosh((4 + 1 - 0.25) / 4) * pattern, rtol=1e-10)
    apart = qbx.capacitance([circle(1), circle(1, (3, 0))])
    np.testing.assert_allclose(apart, np.pi / np.arccosh(1.5) * pattern, rtol=1e-10)


def test_a_given_boundary_is_used_as_it_is_and_a_missed_tolerance_warns():
    coarse, exact = qbx.discretize(starfish(), panels=12), PointField(0, (2, 1))
    with pytest.warns(qbx.AccuracyWarning, match="used as given"):
        u = qbx.solve(LAPLACE, coarse, region="interior", dirichlet=exact(coarse.points))
    assert u.boundary is coarse
    assert 1e-10 < relative_error(u(INSIDE), exact(INSIDE)) < 10 * u.error_estimate


def test_an_interior_resonance_is_not_silent():
    G = qbx.kernel("helmholtz", k=special.jn_zeros(0, 1)[0])
    with pytest.warns(qbx.AccuracyWarning):
        qbx.solve(G, circle(), region="interior", dirichlet=1)


@pytest.mark.parametrize(("shift", "is_shipped"), [(1e-4, True), (1e-7, True), (1e-7, False)])
def test_near_a_resonance_the_estimate_stays_honest(shift, is_shipped):
    k = special.jn_zeros(0, 1)[0] + shift
    G = qbx.kernel("helmholtz", k=k) if is_shipped else qbx.Kernel("standing", -sp.bessely(0, k * r) / 4)
    exact = PlaneField(1j * k)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", qbx.AccuracyWarning)
        u = qbx.solve(G, circle(), region="interior", dirichlet=exact, tol=1e-8)
    assert relative_error(u(INSIDE), exact(INSIDE)) <= 10 * u.error_estimate


@pytest.mark.parametrize(("slowest", "turn"), [(1e-3, 1), (1e-6, -1)])
def test_close_evaluation_where_the_parameter_almost_rests(slowest, turn):
    def position(t):
        angle = turn * (2 * np.pi * t + (1 - slowest) * np.sin(2 * np.pi * t))
        return np.cos(angle), np.sin(angle)

    exact, points = (lambda p: np.exp(p @ [1, 1j]).real), np.outer(np.geomspace(1e-9, 0.1, 41) - 1, [1, 0])
    check(qbx.solve(LAPLACE, qbx.Curve(position), region="interior", dirichlet=exact), exact, points, 1e-10)


@pytest.mark.parametrize("size", [1e-200, 1e200])
def test_data_of_any_size(size):
    u = qbx.solve(LAPLACE, circle(), region="interior", dirichlet=lambda p: size * p[:, 0])
    assert relative_error(u(INSIDE) / size, INSIDE[:, 0]) < 1e-10


def test_refinement_stops_when_it_cannot_help(caplog):
    G = qbx.kernel("elasticity", mu=1, nu=0.4999999)
    with caplog.at_level("INFO", "qbxgen.solvers"), pytest.warns(qbx.AccuracyWarning):
        u = qbx.solve(G, ellipse(1, 0.6, angle=0.3), region="interior", dirichlet=lambda p: p * [1, 2])
    assert sum("iterations" in message for message in caplog.messages) <= 3
    assert np.abs(u([[0.2, 0.1]]) - 0.2).max() < 10 * u.error_estimate < 1e-5


@pytest.mark.parametrize(("lam", "tol"), [(1e-4, 1e-6), (1e-5, 1e-4)])
def test_a_flux_problem_that_is_nearly_singular(lam, tol):
    exact, points = PlaneField(lam), np.array([[0.1, -0.2], [0.5, 0.1]])
    u = qbx.solve(qbx.kernel("yukawa", lam=lam), teardrop(), region="interior", neumann=exact.flux, tol=tol)
    check(u, exact, points, tol)


def test_a_magnified_solution_raises_no_false_alarm():
    lam = 1e-4
    u = qbx.solve(qbx.kernel("yukawa", lam=lam), circle(), region="interior", neumann=1, tol=1e-6)
    assert relative_error(u([[0, 0]]), 1 / (lam * special.i1(lam))) < 1e-6


def test_forces_in_a_narrow_gap():
    """The flow (y², 0) has the pressure 2x, and puts no force on a body."""
    walls = [circle(2), circle(1, (0.99, 0))]
    u = qbx.solve(qbx.kernel("stokes", mu=1), walls, region="interior", dirichlet=lambda p: (p[:, 1] ** 2, 0), tol=1e-5)
    assert np.abs(u.force()).max() < 1e-4
    with pytest.warns(qbx.AccuracyWarning, match="pressures and forces"):
        replace(u, _stress_error=1e-2).pressure([[0, 1.5]])
    with pytest.warns(qbx.AccuracyWarning, match="pressures and forces"):  # as from a file that has no totals
        replace(u, _stress_error=1e-2, _size=0, _known_totals={}, _confirm=None).force()


def test_zero_data_give_zero():
    assert not qbx.solve(LAPLACE, circle(), dirichlet=0)(OUTSIDE).any()


@pytest.mark.parametrize(
    ("G", "arguments", "message"),
    [
        (LAPLACE, {"region": "interior", "neumann": 1}, "incompatible"),
        (qbx.kernel("stokes", mu=1), {"region": "interior", "dirichlet": lambda p: p}, "incompatible"),
        (LAPLACE, {}, "exactly one"),
        (LAPLACE, {"dirichlet": 1, "region": "inside"}, "region must be one of"),
        (LAPLACE, {"dirichlett": 1, "neumann": 0}, "did you mean 'dirichlet'"),
        (LAPLACE, {"dirichlet": lambda p: p}, "dirichlet must give shape"),
        (LAPLACE, {"dirichlet": lambda p: np.full(len(p), np.nan)}, "dirichlet data holds NaN"),
        (LAPLACE, {"dirichlet": [1, 2]}, "2 entries, but there is 1 curve"),
        (LAPLACE, {"dirichlet": np.ones(256)}, "nodal values need a boundary"),
        (qbx.kernel("biharmonic"), {"dirichlet": 1}, "dirichlet= and neumann= together"),
        (qbx.kernel("helmholtz", k=1 - 1j), {"dirichlet": 1}, "negative imaginary part"),
        (qbx.kernel("helmholtz", k=1e7), {"dirichlet": 1}, "wavelengths"),
    ],
)
def test_ill_posed_problems_are_refused(G, arguments, message):
    with pytest.raises(qbx.QbxError, match=message):
        qbx.solve(G, circle(), **arguments)
