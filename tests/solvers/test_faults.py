"""Kernels as textbooks write them: unsymmetric, periodic, with images, or in another convention for waves."""

import numpy as np
import pytest
import sympy as sp
from exact_fields import disc_scattering
from reference_limits import relative_error
from scipy import special

import qbxgen as qbx
from qbxgen.symbols import d, laplacian, n, r, source, target, traction

TAU = 2 * np.pi
circle, study = qbx.curves.circle, pytest.mark.study
k = sp.Symbol("k", positive=True)
IN_BOOKS = -sp.log(sp.cosh(2 * sp.pi * d[1]) - sp.cos(2 * sp.pi * d[0])) / (4 * sp.pi)


def two_groups():
    first, second = (sp.besselk(0, m * r) / (2 * sp.pi) for m in (1, 2))
    F, M = sp.Matrix([[first, 0], [first - second, second]]), sp.Matrix([[1, 0], [-3, 4]])
    return qbx.Kernel("two_groups", F, conormal=traction(F, lambda g: g), pde=lambda u: -laplacian(u) + M * u)


def test_an_unsymmetric_system():
    u = qbx.solve(two_groups(), circle(), "interior", dirichlet=lambda p: np.exp(p[:, :1]) * [1, 1])
    assert relative_error(u([[0, 0]]), np.ones((1, 2))) < 1e-10


@study
def test_greens_identity_for_cross_diffusion():
    """−AΔu + u = 0 with an unsymmetric A, whose modes decay at the rates 1 and 1/2."""
    A, V = sp.Matrix([[1, 3], [0, 4]]), sp.Matrix([[1, 1], [0, 1]])
    F = V * sp.diag(sp.besselk(0, r), sp.besselk(0, r / 2) / 4) * V.inv() / (2 * sp.pi)
    G, boundary = qbx.Kernel("cross", F, conormal=traction(F, lambda g: A * g)), qbx.discretize(circle())
    field = np.exp(boundary.points[:, :1] / 2) * [1, 1]
    flux = 2 * boundary.normals[:, :1] * field
    assert (
        relative_error(qbx.S(G).at([[0, 0]], boundary) @ flux - qbx.D(G).at([[0, 0]], boundary) @ field, [[1, 1]])
        < 1e-10
    )


@pytest.mark.parametrize(
    "formula",
    [
        IN_BOOKS,
        pytest.param(-sp.log(sp.sin(sp.pi * d[0]) ** 2 + sp.sinh(sp.pi * d[1]) ** 2) / (4 * sp.pi), marks=study),
    ],
)
def test_gauss_integral_beside_the_curve_and_its_images(formula):
    op, boundary = qbx.D(qbx.Kernel("periodic", formula)), qbx.discretize(circle(0.499))
    rim = np.outer(0.499 * np.array([1 - 1e-6, 1 - 1e-12, 1 + 1e-12, 1.003]), [np.cos(0.01), np.sin(0.01)])
    points = np.concatenate([rim + np.array([j, 0]) for j in (0, 1, -70)] + [[[0.2, 300]]])
    np.testing.assert_allclose(op.at(points, boundary) @ np.ones(len(boundary)), [-1, -1, 0, 0] * 3 + [0], atol=1e-10)
    plan, ones = op.on(boundary), np.ones(len(boundary))
    np.testing.assert_allclose(plan @ ones, -0.5, atol=1e-10)
    np.testing.assert_allclose(plan.T @ boundary.weights, plan.toarray().T @ boundary.weights, atol=1e-12)
    with pytest.raises(qbx.QbxError, match="global QBX cannot follow"):
        op.on(boundary, method="global")


def test_a_period_is_checked():
    assert qbx.Kernel("row", IN_BOOKS, period=(2, 0)).parts[0][1].period == (2, 0)
    for period, cause in [
        ((0.5, 0), "does not repeat"),
        ((0, 1), "does not repeat"),
        (1, "the step"),
        ((0, 0), "the step"),
    ]:
        with pytest.raises(qbx.QbxError, match=cause):
            qbx.Kernel("row", IN_BOOKS, period=period)
    with pytest.raises(qbx.QbxError, match="cross their own images"):
        qbx.solve(qbx.kernel("laplace_periodic", L=1), circle(0.6), dirichlet=1)


def test_an_undeclared_singular_point_is_refused_only_within_reach():
    G = qbx.Kernel("pair", -sp.log(r) / TAU + sp.log((d[0] - 3) ** 2 + d[1] ** 2) / (2 * TAU))
    boundary = qbx.discretize(circle())
    ones = np.ones(len(boundary))
    assert qbx.S(G).at([[0, 0], [4.1, 0]], boundary) @ ones == pytest.approx(np.log([3, 1.1 / 4.1]), abs=1e-10)
    named = r"kernel pair is singular where d_1\*\*2 \+ \(d_0 - 3\)\*\*2 = 0"
    with pytest.raises(qbx.QbxError, match=named):
        qbx.S(G).on(qbx.discretize(circle(2)))
    with pytest.raises(qbx.QbxError, match=named):
        qbx.point_sum(G, 2 * boundary.points, ones, method="fmm")


def test_atan2_where_no_cut_is_met():
    angle = sp.atan2(target[1] + source[1], d[0])  # harmonic above the wall
    G, above = qbx.Kernel("dislocated", -sp.log(r) / TAU + angle), qbx.discretize(circle(1, (0, 1.2)))
    points = np.array([[0.0, 1.2], [0.6, 2 - 1e-9], [3, 0.1]])
    right = TAU * np.arctan2(points[:, 1] + 1.2, points[:, 0]) - np.log(np.maximum(np.hypot(*(points - [0, 1.2]).T), 1))
    assert relative_error(qbx.S(G).at(points, above) @ np.ones(len(above)), right) < 1e-10
    with pytest.raises(qbx.QbxError, match="has a cut where"):
        qbx.S(G).at([[-3, -1.2]], above)


@study
def test_a_wire_between_two_plates_by_the_logarithm_of_a_quotient():
    def wall(y):
        return sp.cos(sp.pi * y) - sp.cosh(sp.pi * d[0])

    def exact(p):
        z = np.pi / 2 * (p @ [1, 1j])
        return np.log(np.abs(np.sinh(z - 0.2j * np.pi) / np.sinh(z + 0.2j * np.pi)))

    G = qbx.Kernel("strip", -sp.log(wall(d[1]) / wall(target[1] + source[1])) / (4 * sp.pi))
    u, points = (
        qbx.solve(G, circle(0.3, (0.1, 0.31)), dirichlet=exact),
        np.array([[0.1, 0.005], [0.4 + 1e-9, 0.31], [2, 0.9]]),
    )
    assert relative_error(u(points), exact(points)) < 1e-10


@study
def test_a_ring_written_with_a_negative_parameter_and_a_flux():
    F = sp.elliptic_k(-4 * target[0] * source[0] / r**2) / (sp.pi * r)
    G = qbx.Kernel("ring", F, conormal=traction(F, lambda g: target[0] * g))
    u = qbx.solve(G, circle(1, (1.2, 0)), "interior", dirichlet=lambda p: p[:, 0] ** 2 - 2 * p[:, 1] ** 2)
    assert relative_error(u([[1, 0.5]]), [0.5]) < 1e-10


def test_a_curve_that_crosses_its_wall_or_axis_is_refused():
    with pytest.raises(qbx.QbxError, match="curve 0 meets its own image"):
        qbx.solve(qbx.kernel("laplace_half_plane"), circle(1, (0, 0.5)), dirichlet=1)


def test_a_wake_far_downstream():
    G = qbx.Kernel("advection", sp.exp(3 * d[0] / 2) * sp.besselk(0, 3 * r / 2) / (2 * sp.pi))
    x = np.array([472.5, 480, 1e5])
    assert qbx.point_sum(G, [[0, 0]], [1.0], np.c_[x, 0 * x]) == pytest.approx(special.k0e(1.5 * x) / TAU, rel=1e-10)


@study
def test_brinkman_with_no_pressure_declared():
    z, x = 2 * r, sp.Matrix(d[:2])
    A, B = sp.besselk(0, z) + sp.besselk(1, z) / z - 1 / z**2, 2 / z**2 - sp.besselk(0, z) - 2 * sp.besselk(1, z) / z
    U = (A * sp.eye(2) + B * x * x.T / r**2) / (2 * sp.pi)
    G = qbx.Kernel("brinkman", U, conormal=traction(U, lambda g: g + g.T, x.T / (2 * sp.pi * r**2)))
    u = qbx.solve(G, circle(), "interior", dirichlet=lambda p: np.exp(2 * p[:, 1:]) * [1, 0])
    assert relative_error(u([[0.2, 0.3]]), [[np.exp(0.6), 0]]) < 1e-10


RESONANT = special.jn_zeros(0, 1)[0]
INCOMING = qbx.Kernel("incoming", -sp.I / 4 * sp.hankel2(0, k * r))(k=RESONANT)
SPELT_OUT = qbx.Kernel("spelt_out", sp.I / 4 * sp.hankel1(0, k * sp.sqrt(d[0] ** 2 + d[1] ** 2)))(k=RESONANT)


@study
def test_the_other_time_convention_has_no_false_resonance():
    u = qbx.solve(INCOMING, circle(), neumann=-RESONANT * special.hankel2(1, RESONANT))
    assert relative_error(u([[2, 0]]), [special.hankel2(0, 2 * RESONANT)]) < 1e-10


@pytest.mark.parametrize(("G", "convention"), [(INCOMING, np.conj), pytest.param(SPELT_OUT, np.array, marks=study)])
def test_waves_in_any_spelling_scatter(G, convention):
    u, points = qbx.scatter(G, circle(), qbx.plane_wave()), np.array([[2, 0.5], [-1.001, 0]])
    assert relative_error(u(points), convention(disc_scattering(RESONANT, "soft", points))) < 1e-10
    shipped = qbx.scatter(qbx.kernel("helmholtz", k=RESONANT), circle(), qbx.plane_wave())
    assert relative_error(u.far_field([0, 2]), convention(shipped.far_field([0, 2]))) < 1e-10


@study
@pytest.mark.parametrize("condition", ["dirichlet", "neumann"])
def test_anisotropic_waves_have_no_false_resonance(condition):
    """Stretching x by 2 makes the ellipse a unit disc, at one of its Dirichlet or Neumann resonances."""
    rate, F = (
        special.jn_zeros(int(condition == "dirichlet"), 1)[0],
        sp.hankel1(0, k * sp.sqrt(d[0] ** 2 / 4 + d[1] ** 2)),
    )
    G = qbx.Kernel("stretched", sp.I * F / 8, conormal=sp.I * (4 * n[0] * F.diff(d[0]) + n[1] * F.diff(d[1])) / 8)
    flux = lambda p, normals: -rate * special.hankel1(1, rate) * (p * normals).sum(axis=1)  # noqa: E731
    data = special.hankel1(0, rate) if condition == "dirichlet" else flux
    u = qbx.solve(G(k=rate), qbx.curves.ellipse(2, 1), **{condition: data})
    assert relative_error(u([[6, 0]]), [special.hankel1(0, 3 * rate)]) < 1e-10
