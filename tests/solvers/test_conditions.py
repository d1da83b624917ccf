"""Mixed, Robin, floating and traction conditions, against exact solutions."""

import numpy as np
import pytest
from exact_fields import PlaneField, PointField, complex_potential_field
from hypothesis import given, settings
from hypothesis import strategies as st
from reference_limits import relative_error
from scipy import special

import qbxgen as qbx
from qbxgen.curves import circle, ellipse, polygon, rectangle, segment

LAPLACE, STOKES = qbx.kernel("laplace"), qbx.kernel("stokes", mu=2)
BOX = rectangle((0, 0), (2, 1))
IN_BOX = np.array([[0.3, 0.4], [1.9, 1e-9], [2, 0.5], [0, 0], [2, 1], [1e-12, 1 - 1e-12]])


def harmonic(p):
    return np.exp(p @ [1, 1j]).real


def harmonic_flux(p, n):
    return (np.exp(p @ [1, 1j]) * (n @ [1, 1j])).real


def test_motzs_problem():
    vertices = [(-1, 0), (0, 0), (1, 0), (1, 1), (-1, 1)]
    box = polygon(vertices, names=["cold", "wall", "hot", "wall", "wall"])
    u = qbx.solve(LAPLACE, box, "interior", dirichlet={"cold": 0, "hot": 500}, neumann=0, tol=1e-9)
    angles = np.pi * (np.arange(40) + 0.5) / 40
    values = u(0.5 * np.c_[np.cos(angles), np.sin(angles)])
    assert 2 * np.mean(values * np.cos(angles / 2)) / np.sqrt(0.5) == pytest.approx(401.162453745234, rel=1e-9)
    assert u([[1e-12, 0]])[0] == pytest.approx(401.162453745234e-6, abs=500e-9)
    assert u.flux("cold") == pytest.approx(-u.flux("hot"), rel=1e-9)


@pytest.mark.parametrize("solver", ["auto", "gmres"])
def test_three_kinds_of_condition_on_a_box(solver):
    def a(p):
        return 1 + p[:, 0] ** 2

    robin = {"top": (a, lambda p, n: harmonic_flux(p, n) + a(p) * harmonic(p))}
    tol = 1e-10 if solver == "auto" else 1e-6
    u = qbx.solve(
        LAPLACE,
        BOX,
        "interior",
        dirichlet={"left": harmonic},
        robin=robin,
        neumann=harmonic_flux,
        solver=solver,
        tol=tol,
    )
    assert relative_error(u(IN_BOX), harmonic(IN_BOX)) < tol
    assert u.flux("left") == pytest.approx(-np.sin(1), abs=10 * tol)
    assert u.flux("top") == pytest.approx(-np.sin(1) * np.expm1(2), abs=10 * tol)
    assert u.names == ("bottom", "right", "top", "left")
    assert np.isnan(u([[3, 0]])[0])


@settings(max_examples=6)
@given(st.floats(-3, 6), st.floats(-4, 4), st.sampled_from(["interior", "exterior"]))
def test_a_robin_condition_of_any_strength_at_any_scale(log_a, log_size, region):
    size, sign = 10**log_size, 1 if region == "interior" else -1
    a, pole = sign * 10**log_a / size, 0.2 if sign < 0 else 2

    def exact(p):
        return 1 + (1 / (p @ [1, 1j] / size - pole)).real

    def data(p, n):
        return a * exact(p) - (n @ [1, 1j] / (p @ [1, 1j] / size - pole) ** 2).real / size

    u = qbx.solve(LAPLACE, ellipse(size, 0.7 * size), region, robin=(a, data), tol=1e-8)
    points = size * np.array([[1, 0], [0, 0.7 - 0.3 * sign]])
    assert relative_error(u(points), exact(points)) < 1e-8


def test_one_hot_side_of_a_square_has_an_infinite_flux_in_a_file_too(tmp_path):
    qbx.solve(LAPLACE, rectangle((-1, -1), (1, 1)), "interior", dirichlet={"top": 1, 0: 0}).save(tmp_path / "u.npz")
    u = qbx.load(tmp_path / "u.npz")
    np.testing.assert_allclose(u([[0, 0], [1 - 1e-6, 1 - 1e-6]]), [0.25, 0.5], atol=1e-10)
    assert u.flux("bottom") == pytest.approx(-np.log(2) / np.pi, abs=1e-10)
    with pytest.warns(qbx.AccuracyWarning, match="'top'.*infinite"):
        u.flux("top")


def test_a_condition_for_each_curve_by_its_number():
    u = qbx.solve(LAPLACE, [circle(2), circle(1)], "interior", dirichlet={0: 0}, neumann={1: -1})
    assert u([[1.5, 0]])[0] == pytest.approx(np.log(0.75), abs=1e-10)
    np.testing.assert_allclose(u.flux(), [2 * np.pi, -2 * np.pi], rtol=1e-10)


def test_a_floating_conductor_takes_the_potential_of_its_charge():
    rings = [circle(4), circle(3).named("shell"), circle(2).named("shell"), circle(1).named("core")]
    u = qbx.solve(LAPLACE, rings, "interior", floating={"shell": 0, "core": 2 * np.pi}, dirichlet=0)
    np.testing.assert_allclose(u([[3, 0], [0, 2], [1, 0]]), np.log([4 / 3, 4 / 3, 8 / 3]), atol=1e-10)
    assert abs(u.flux("shell")) < 1e-10


def test_floating_conductors_alone_have_no_constant_at_infinity():
    u = qbx.solve(LAPLACE, circle(0.5), floating=2 * np.pi)
    np.testing.assert_allclose(u([[0.5, 0], [0, 7]]), np.log([0.5, 7]), atol=1e-10)


def test_a_robin_condition_that_vanishes_leaves_a_free_constant():
    u = qbx.solve(
        LAPLACE, circle().named("a", (0, 0.5)), "interior", robin={"a": (0, harmonic_flux)}, neumann=harmonic_flux
    )
    assert u([[0.3, 0.1]])[0] == pytest.approx(harmonic(np.array([0.3, 0.1])) - 1, abs=1e-10)


def test_mixed_conditions_outside_a_disc_at_its_own_resonance():
    k = special.jn_zeros(0, 1)[0]
    exact, points = PointField(k, (0.1, 0.2)), np.array([[2.0, 1], [1, 0], [0, -1 - 1e-9]])
    disc = circle().named("patch", (0.1, 0.4))
    u = qbx.solve(qbx.kernel("helmholtz", k=k), disc, dirichlet={"patch": exact}, neumann=exact.flux, tol=1e-9)
    assert relative_error(u(points), exact(points)) < 1e-9


@pytest.mark.study
@pytest.mark.parametrize("drift", [0, 1.5])
def test_mixed_conditions_for_a_declared_kernel(drift):
    import sympy as sp

    from qbxgen.symbols import d, r

    G, plane = qbx.Kernel("mine", -3 * sp.exp(drift * d[0]) * sp.besselk(0, 2 * r)), PlaneField(2.0)
    plane.a = plane.a + np.array([drift, 0])
    u = qbx.solve(G, BOX, "interior", dirichlet={("left", "top"): plane}, neumann=plane.flux, tol=1e-9)
    assert relative_error(u(IN_BOX), plane(IN_BOX)) < 1e-9


def bending(p, mu, nu):
    """Timoshenko's cantilever of length 5 and depth 1 in plane strain, under a unit end load: u and the stress."""
    (x, y), young, nu = p.T, 2 * mu / (1 - nu), nu / (1 - nu)
    u = [
        -y * ((30 - 3 * x) * x + (2 + nu) * (y**2 - 0.25)),
        3 * nu * y**2 * (5 - x) + (1 + 1.25 * nu) * x + (15 - x) * x**2,
    ]
    shear = 6 * (0.25 - y**2)
    return 2 * np.transpose(u) / young, np.moveaxis([[-12 * (5 - x) * y, shear], [shear, 0 * x]], -1, 0)


@pytest.mark.study
def test_a_cantilever_of_steel():
    mu, nu, points = 8e10, 0.3, np.array([[5, 0], [5, 0.5], [2, 0.1], [0.1, -0.4]])
    u = qbx.solve(
        qbx.kernel("elasticity", mu=mu, nu=nu),
        rectangle((0, -0.5), (5, 0.5)),
        "interior",
        dirichlet={"left": lambda p: bending(p, mu, nu)[0]},
        neumann={"right": lambda p: (0, 6 * (0.25 - p[:, 1] ** 2)), ("top", "bottom"): (0, 0)},
        tol=1e-9,
    )
    displacement, stress = bending(points, mu, nu)
    assert relative_error(u(points), displacement) < 1e-9
    assert relative_error(u.stress(points[2:]), stress[2:]) < 1e-8
    np.testing.assert_allclose(u.force("left"), [0, 1], atol=1e-9)


@pytest.mark.study
def test_a_clamped_beam_hands_its_load_to_the_wall():
    """The stress is singular at the clamped corners."""
    G, beam = qbx.kernel("elasticity", mu=1, nu=0.3), rectangle((0, 0), (10, 1))
    u = qbx.solve(G, beam, "interior", dirichlet={"left": (0, 0)}, neumann={"right": (0, -1), 0: (0, 0)}, tol=1e-8)
    np.testing.assert_allclose(u.force("left"), [0, -1], atol=1e-8)
    assert u([[10, 0.5]])[0, 1] == pytest.approx(-4 * 10**3 * 0.7 / 2, rel=0.01)  # by Euler and Bernoulli


@pytest.mark.study
def test_a_channel_with_an_open_end():
    def poiseuille(p):
        return np.c_[p[:, 1] * (1 - p[:, 1]), 0 * p[:, 0]]

    outlet = {"right": lambda p: (-3, 2 * (1 - 2 * p[:, 1]))}
    u = qbx.solve(STOKES, BOX, "interior", dirichlet=poiseuille, neumann=outlet, tol=1e-8)
    assert relative_error(u(IN_BOX), poiseuille(IN_BOX)) < 1e-8
    assert u.pressure([[0.5, 0.3]])[0] == pytest.approx(9, rel=1e-7)
    np.testing.assert_allclose(u.force("top"), [4, 14], rtol=1e-7)


@pytest.mark.parametrize(
    ("G", "kappa"), [(STOKES, 1), pytest.param(qbx.kernel("elasticity", mu=2, nu=0.3), 1.8, marks=pytest.mark.study)]
)
def test_tractions_alone_leave_out_the_rigid_motion(G, kappa):
    def traction(p, n):
        return np.einsum("mij,mj->mi", complex_potential_field(p, kappa, 2)[1], n)

    shape = ellipse(1, 0.6, center=(0.5, 0.2))
    u = qbx.solve(G, shape, "interior", neumann=traction, tol=1e-9)
    p, weights = u.boundary.points, u.boundary.weights
    rigid = np.stack([0 * p + [1, 0], 0 * p + [0, 1], (p - [0.5, 0.2]) @ [[0, 1], [-1, 0]]])
    exact = complex_potential_field(p, kappa, 2)[0]
    amounts = (rigid * exact).sum(axis=2) @ weights / ((rigid**2).sum(axis=2) @ weights)
    assert relative_error(u(p), exact - np.tensordot(amounts, rigid, 1)) < 1e-9
    for data, what in [((0, 1), "force along y"), (lambda p, n: n @ [[0, 1], [-1, 0]], "torque")]:
        with pytest.raises(qbx.QbxError, match=f"incompatible: the net {what} .* curve 0"):
            qbx.solve(G, shape, "interior", neumann=data, tol=1e-6)


@pytest.mark.study
def test_a_cavity_whose_lid_is_named():
    u = qbx.solve(STOKES, rectangle((-1, -1), (1, 1)), "interior", dirichlet={"top": (1, 0), 0: (0, 0)}, tol=1e-8)
    y, weights = np.polynomial.legendre.leggauss(30)
    stream_at_centre = weights @ u(np.c_[0 * y, (y - 1) / 2])[:, 0] / 2
    assert stream_at_centre == pytest.approx(-0.11790231118443, abs=1e-9)


@pytest.mark.study
def test_a_bubble_grows_under_its_pressure():
    u = qbx.solve(STOKES, circle(), neumann=lambda p, n: -n)
    np.testing.assert_allclose(u([[2, 0]]), [[1 / 8, 0]], atol=1e-10)
    np.testing.assert_allclose(u.stress([[2, 0]]), [[[-0.25, 0], [0, 0.25]]], atol=1e-9)


@pytest.mark.parametrize(
    ("geometry", "arguments", "message"),
    [
        (BOX, {"dirichlet": {"lefft": 0}, "neumann": 0}, "no edge is named 'lefft'.*did you mean 'left'"),
        (BOX, {"dirichlet": {"left": 0, "top": 1, "bottom": 1}}, "edge 'right' of curve 0 has no condition"),
        (BOX, {"dirichlet": {"left": 0}, "robin": {"left": (1, 0)}, "neumann": 0}, "'left' of curve 0 has two"),
        (BOX, {"dirichlet": 0, "neumann": 0}, "both cover every edge"),
        (BOX, {"dirichlet": {1: 0}}, "numbered 0 to 0"),
        (BOX, {"dirichlet": {1.5: 0}}, "must be the edge's name"),
        (BOX, {"robin": 1}, "must be a pair"),
        (BOX, {"floating": lambda p: p[:, 0]}, "must be a constant"),
        (BOX, {"dirichlet": 0, "solver": "lu"}, "solver must be one of"),
        (
            BOX,
            {"floating": {"left": 1}, "neumann": 0, "tol": 1e-5},
            "incompatible: the net flux .* edge '.*' of curve 0 is 1,",
        ),
        (circle().named("a", (0, 0.5)), {"dirichlet": {"a": 0}}, r"edge of curve 0 from \(-1, 0\) to \(1, 0\) has no"),
        ([BOX, circle(0.7, (2, 1))], {"dirichlet": 0}, "union.*difference"),
        ([BOX, segment((3, 0), (4, 0))], {"dirichlet": 0}, "curve 1 lies wholly where there is no field"),
        (segment((3, 0), (4, 0)), {"dirichlet": 0}, "needs a closed curve"),
    ],
)
def test_refusals(geometry, arguments, message):
    with pytest.raises(qbx.QbxError, match=message):
        qbx.solve(LAPLACE, geometry, "interior", **arguments)
