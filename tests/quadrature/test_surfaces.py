"""Layer potentials on surfaces, against Green's identity, the sphere's eigenvalues and Gauss's law."""

import pickle

import numpy as np
import pytest
import sympy as sp
from in_space import hankel, point_force, relative, stl, wave
from scipy.special import eval_legendre, spherical_jn

import qbxgen as qbx
from qbxgen.geometry.surfaces.atlas import SurfaceAtlas
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary
from qbxgen.symbols import d, r, target, traction

s, LAPLACE, study = qbx.surfaces, qbx.kernel("laplace3d"), pytest.mark.study
SHAPES = {"torus": s.torus(1, 0.4), "ellipsoid": s.ellipsoid(1, 0.8, 0.5)}
SOURCE = np.array([1.5, 1.1, 0.9])
KERNELS = {
    "laplace": (LAPLACE, 0),
    "helmholtz": (qbx.kernel("helmholtz3d", k=2), 2),
    "declared": (qbx.Kernel("standing", sp.cos(3 * r / 2) / (4 * sp.pi * r), dim=3), 1.5),
}


def places(boundary, random, heights):
    """Some on the seams and corners of patches. The heights are inward; also which points are inside."""
    where = random.uniform(-1, 1, (24, 2))
    where[:8, 0], where[:3, 1], where[8:12, 1] = 1, -1, 1 - 10.0 ** np.array([-2, -5, -9, -13])
    nodes = boundary.nodes_at(random.integers(len(boundary.patches), size=len(where)), where)
    return np.vstack([nodes.points - h * nodes.normals for h in heights]), np.repeat(np.array(heights) >= 0, len(where))


def identity_error(G, boundary, value, flux, tol, random):
    u, f = value(boundary.points), flux(boundary.points, boundary.normals)
    on = qbx.S(G).on(boundary, tol=tol) @ f - qbx.D(G).on(boundary, tol=tol) @ u - u / 2
    points, inside = places(boundary, random, [0.3, 1e-2, 1e-5, 1e-12, 0, -1e-12, -1e-8, -1e-3, -0.1])
    points, inside = np.vstack([points, [0, 0, 1.5]]), np.append(inside, False)
    S, D = (layer(G).at(points, boundary, "interior", tol=tol) for layer in (qbx.S, qbx.D))
    off = S @ f - D @ u - (value(points).T * inside).T
    return max(np.abs(on).max(), np.abs(off).max()) / np.abs(u).max()


QUICK = [("laplace", "torus", 1e-3), ("laplace", "ellipsoid", 1e-6), ("helmholtz", "ellipsoid", 1e-3)]
SWEEP = [(name, shape, tol) for name in KERNELS for shape in SHAPES for tol in (1e-3, 1e-6, 1e-9)]


@pytest.mark.parametrize(("name", "shape", "tol"), [x if x in QUICK else pytest.param(*x, marks=study) for x in SWEEP])
def test_greens_identity_holds_on_and_near_the_surface(name, shape, tol, random):
    G, k = KERNELS[name]
    assert identity_error(G, qbx.discretize(SHAPES[shape], tol), *wave(SOURCE, k), tol, random) < tol


@study
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("G", "nu"), [(qbx.kernel("stokes3d", mu=1), 0.5), (qbx.kernel("elasticity3d", mu=1, nu=0.3), 0.3)]
)
def test_greens_identity_holds_for_systems(G, nu, shape, random):
    exact = point_force(SOURCE, [1, -2, 0.5], nu)
    assert identity_error(G, qbx.discretize(SHAPES[shape], 1e-6), *exact, 1e-6, random) < 1e-6


@study
def test_greens_identity_holds_for_an_anisotropic_kernel(random):
    A = np.array([[2, 1, 0], [1, 3, 0], [0, 0, 1]])
    form = (sp.Matrix(A).inv() * sp.Matrix(d)).dot(sp.Matrix(d))
    formula = 1 / (4 * sp.pi * sp.sqrt(5 * form))
    G = qbx.Kernel("crystal", formula, dim=3, conormal=traction(formula, lambda g: g * sp.Matrix(A), dim=3))
    exact = (lambda p: p[:, 0] ** 2 - 2 * p[:, 2] ** 2, lambda p, n: np.vecdot(p * [2, 0, -4] @ A, n))
    assert identity_error(G, qbx.discretize(SHAPES["ellipsoid"], 1e-6), *exact, 1e-6, random) < 1e-6


@pytest.mark.parametrize(("label", "bound"), [("S", 1e-8), ("D", 1e-8), ("S'", 1e-8), ("D'", 1e-6)])
def test_eigenvalues_on_the_sphere(label, bound):
    boundary, k, n = qbx.discretize(s.sphere(), 1e-9), 2.0, 3
    density = eval_legendre(n, boundary.points @ [0.6, 0.48, 0.64])
    op = (qbx.S if label[0] == "S" else qbx.D)(qbx.kernel("helmholtz3d", k=k)).diff(*"n" * (len(label) - 1))
    at_source, at_target = label[0] == "D", len(label) > 1
    for side, (regular, outgoing) in (("exterior", (at_source, at_target)), ("interior", (at_target, at_source))):
        exact = 1j * k ** (1 + at_source + at_target) * spherical_jn(n, k, regular) * hankel(n, k, outgoing)
        values = op.on(boundary, side, targets=boundary.take(np.arange(0, len(boundary), 37)), tol=bound) @ density
        assert relative(values, exact * density[::37]) < bound


@pytest.mark.parametrize("slopes", [0, 1])
def test_a_difference_of_kernels_that_cancels_at_the_source(slopes):
    boundary, n = qbx.discretize(s.sphere(), 1e-7), 2
    density = eval_legendre(n, boundary.points[:, 2])
    first, second = ((qbx.D if slopes else qbx.S)(qbx.kernel("helmholtz3d", k=k)).diff(*"n" * slopes) for k in (2, 3))
    a, b = (1j * k ** (1 + 2 * slopes) * spherical_jn(n, k, slopes) * hankel(n, k, slopes) for k in (2, 3))
    values = (first - second).on(boundary, targets=boundary.take(np.arange(0, len(boundary), 37)), tol=1e-6) @ density
    assert relative(values, (a - b) * density[::37]) < 1e-6


def test_the_gradient_of_a_dipole_layer_down_to_the_surface(random):
    boundary = qbx.discretize(s.sphere(), 1e-8)
    points, inside = places(boundary, random, [0.1, 1e-4, 1e-12, 0, -1e-12, -1e-3])
    radii, z = np.linalg.norm(points, axis=1), points[:, 2]
    exact = np.where(inside, -2 / 3, (1 / radii**3 - 3 * z**2 / radii**5) / 3)
    plan = qbx.D(LAPLACE).diff("z").at(points, boundary, "interior", tol=1e-5)
    assert relative(plan @ boundary.points[:, 2], exact) < 1e-5


def test_gausss_law_just_above_the_seams_of_a_torus(random):
    boundary = qbx.discretize(SHAPES["torus"], 1e-9)
    points, inside = places(boundary, random, [1e-5, 1e-12, -1e-12, -1e-8])
    values = qbx.D(LAPLACE).at(points, boundary, "interior", tol=1e-9) @ np.ones(len(boundary))
    assert np.abs(values + inside).max() < 1e-9


def test_gausss_law_beside_the_edges_of_a_needle(tmp_path, random):
    corners = np.array([[0, 0, 0], [0.02, 0, 0], [0, 0.3, 0], [0.01, 0.1, 1]])
    (tmp_path / "needle.stl").write_text(stl(corners[[[1, 0, 2], [0, 1, 3], [2, 0, 3], [1, 2, 3]]]))
    boundary = qbx.discretize(s.read(tmp_path / "needle.stl"), 1e-3, nodes=4)
    shares = random.dirichlet([0.15] * 4, 400) - 1e-6 * random.random((400, 4))
    shares = np.vstack([shares / shares.sum(axis=1, keepdims=True), np.eye(4)])
    values = qbx.D(LAPLACE).at(shares @ corners, boundary, "interior", tol=1e-4) @ np.ones(len(boundary))
    assert np.abs(values + (shares.min(axis=1) >= 0)).max() < 1e-4


def test_plans_give_matrices_transposes_inverses_and_pickles(random):
    boundary = qbx.discretize(s.ellipsoid(1, 0.8, 0.5, center=(1e6, 0, 0)), 1e-2)
    plan = (qbx.I / 2 + qbx.D(LAPLACE) + qbx.S(LAPLACE)).on(boundary, tol=1e-6)
    x, matrix = random.normal(size=len(boundary)), plan.toarray()
    assert relative(plan @ x, matrix @ x) < 1e-12
    assert relative(plan.T @ x, matrix.T @ x) < 1e-12
    assert relative(matrix @ (plan.factorize() @ x), x) < 1e-5
    assert relative(pickle.loads(pickle.dumps(plan)) @ x, plan @ x) < 1e-14


def test_a_kernel_shorter_than_the_patches_is_followed():
    boundary, lam = qbx.discretize(s.sphere(), 1e-2, nodes=8), 40
    values = qbx.S(qbx.kernel("yukawa3d", lam=lam)).at([[0, 0.6, 0.8]], boundary, tol=1e-6) @ np.ones(len(boundary))
    assert values[0] == pytest.approx(1 / (2 * lam), rel=1e-6)


def test_jumps_are_derived_from_the_formula():
    sigma, n = qbx.symbols.sigma, qbx.symbols.n3
    assert qbx.jump(qbx.D(LAPLACE)) == sigma / 2
    assert qbx.jump(qbx.S(LAPLACE).diff("z"), "interior") == n[2] * sigma / 2
    assert qbx.jump(qbx.D(LAPLACE).diff("x")) == sp.Symbol("sigma_x") / 2
    assert qbx.jump(qbx.D(LAPLACE).diff("n")) == 0
    assert qbx.jump(qbx.S(qbx.kernel("elasticity3d")).traction()) == -sp.Matrix(sp.symbols("sigma_0:3")) / 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda b: qbx.S(qbx.kernel("laplace")).on(b), "two-dimensional"),
        (lambda b: qbx.R(LAPLACE), "no one tangent"),
        (lambda b: qbx.S(qbx.kernel("laplace")).diff("z"), "plane kernel"),
        (lambda b: qbx.S(LAPLACE).at([[0, 0]], b), r"\(m, 3\)"),
        (lambda b: qbx.S(LAPLACE).diff("n").at([[0, 0, 0]], b), "only on the surface"),
        (lambda b: qbx.S(LAPLACE).on(b, method="global"), "for curves"),
        (lambda b: qbx.S(qbx.Kernel("square", r**-2, dim=3)).on(b), "wrong parity"),
        (lambda b: qbx.S(qbx.Kernel("flat", d[0] ** 2 / r**2, dim=3)).on(b), "wrong parity"),
        (lambda b: qbx.S(qbx.Kernel("log", sp.log(r), dim=3)).on(b), "logarithm"),
        (lambda b: qbx.S(qbx.Kernel("placed", target[2] / r, dim=3)).on(b), "more than target − source"),
        (lambda b: qbx.S(qbx.Kernel("off", 1 / r, dim=3, jumps={"D": 0})).on(b), "the formula gives"),
        (lambda b: qbx.S(qbx.kernel("helmholtz3d", k=1e5)).on(b), "the limit is"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(qbx.QbxError, match=message):
        call(qbx.discretize(s.sphere(), 1e-2))


def test_sheared_patches_meet_the_tolerance():
    needle = qbx.surfaces.ellipsoid(8, 1, 1)
    boundary = SurfaceBoundary.uncut(SurfaceAtlas.of([needle]), 8, 1e-6).refined(np.ones((6, 2), bool))
    values = qbx.D(qbx.kernel("laplace3d")).on(boundary, tol=1e-8) @ np.ones(len(boundary))
    assert np.abs(2 * values + 1).max() < 1e-8
    with pytest.warns(qbx.AccuracyWarning, match="sheared"):
        qbx.D(qbx.kernel("laplace3d")).at([(20, 0, 0)], boundary, tol=1e-10)
