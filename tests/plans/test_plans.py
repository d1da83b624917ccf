"""Plans as SciPy operators: inputs, adjoints, dense and fast forms, pickling, threads and refusals."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import sympy as sp
from reference_limits import relative_error
from scipy.sparse.linalg import eigs, gmres, lsqr
from scipy.special import hankel1, jv

import qbxgen as qbx
from qbxgen.symbols import r

LAPLACE, HELMHOLTZ = qbx.kernel("laplace"), qbx.kernel("helmholtz", k=2.0)
COMBINED = qbx.I / 2 + qbx.D(HELMHOLTZ) - 1j * qbx.S(HELMHOLTZ)


@pytest.fixture(scope="module")
def plan(circle):
    return COMBINED.on(circle)


def test_any_kind_of_array_is_a_density(plan):
    whole = np.arange(256) % 7
    frozen = whole.astype(float)
    frozen.setflags(write=False)
    exact = plan.toarray() @ whole
    for density in (whole, whole.tolist(), whole.astype(np.float32), np.repeat(whole, 2)[::2], frozen):
        assert relative_error(plan @ density, exact) < 1e-13
    assert relative_error(plan @ np.c_[whole, 2j * whole], np.c_[exact, 2j * exact]) < 1e-13


def test_real_kernel_and_real_density_give_a_real_result(circle):
    single = qbx.S(LAPLACE).on(circle)
    mode = np.cos(2 * np.pi * circle.t)
    assert (single @ mode).dtype == single.toarray().dtype == np.float64
    assert relative_error(single @ (1j * mode), 0.5j * mode) < 1e-10


def test_scipy_solvers(plan, circle):
    density = np.exp(circle.points[:, 0])
    data = plan @ density
    assert relative_error(gmres(plan, data, rtol=1e-12)[0], density) < 1e-10
    assert relative_error(lsqr(plan, data, atol=1e-13, btol=1e-13)[0], density) < 1e-9
    largest = eigs(qbx.D(LAPLACE).on(circle), k=1, v0=density, return_eigenvectors=False)
    assert abs(largest[0] + 0.5) < 1e-10


@pytest.mark.parametrize("method", ["local", "fmm"])
def test_adjoint_with_targets_on_and_beside_the_nodes(starfish, random, method):
    points = np.r_[starfish.points[::9], starfish.points[::31] + 1e-9, random.uniform(-2, 2, (400, 2))]
    plan = (COMBINED - qbx.I / 2).at(points, starfish, method=method)
    values = random.normal(size=len(points)) + 1j
    assert relative_error(plan.H @ values, plan.toarray().conj().T @ values) < 1e-10


def test_a_system_takes_pairs_or_a_flat_vector(circle, random):
    plan = (qbx.I + qbx.S(qbx.kernel("stokes", mu=2))).on(circle)
    density, matrix = random.normal(size=(256, 2)), plan.toarray()
    assert relative_error(plan @ density, (matrix @ density.ravel()).reshape(-1, 2)) < 1e-13
    assert relative_error(plan.T @ density.ravel(), matrix.T @ density.ravel()) < 1e-13


def test_dense_local_and_fmm_agree_for_complex_k_across_the_curve(starfish):
    grid = np.stack(np.meshgrid(*[np.linspace(-1.5, 1.5, 49)] * 2), axis=-1).reshape(-1, 2)
    G, density = qbx.kernel("helmholtz", k=6 + 2j), np.cos(4 * np.pi * starfish.t)
    local, fast = ((qbx.D(G) - 1j * qbx.S(G)).at(grid, starfish, method=method) for method in ("local", "fmm"))
    assert "FMM" in repr(fast) and "direct" in repr(local)
    assert relative_error(local @ density, local.toarray() @ density) < 1e-13
    assert relative_error(fast @ density, local @ density) < 1e-10


def test_fmm_on_a_corner_forty_levels_deep():
    boundary = qbx.discretize(qbx.curves.teardrop(), 1e-13)
    plan = qbx.D(LAPLACE).on(boundary, method="fmm")
    assert boundary.panels.lengths.min() < 2.0**-40
    np.testing.assert_allclose(plan @ np.ones(len(boundary)), -0.5, atol=1e-10)


def test_targets_on_another_grid(circle):
    other = qbx.discretize(qbx.curves.circle(), rule="trapezoid", nodes=37)
    values = (qbx.I + qbx.S(LAPLACE)).on(circle, targets=other) @ np.sin(4 * np.pi * circle.t)
    assert relative_error(values, 1.25 * np.sin(4 * np.pi * other.t)) < 1e-10


def test_a_plan_does_not_depend_on_those_before_it(circle):
    mode = np.cos(2 * np.pi * circle.t)
    for k, tol in [(2.0, 1e-3), (2.0, 1e-11), (60.0, 1e-11), (2.0, 1e-11)]:
        values = qbx.S(qbx.kernel("helmholtz", k=k)).on(circle, tol=tol) @ mode
        assert relative_error(values, 0.5j * np.pi * jv(1, k) * hankel1(1, k) * mode) < tol


def test_no_points(circle):
    assert (qbx.S(LAPLACE).at(np.empty((0, 2)), circle) @ np.ones(256)).shape == (0,)


@pytest.mark.parametrize("order", [0, 30, 64])
@pytest.mark.parametrize("size", [1.0, 1e-12])
def test_extreme_orders_and_sizes_stay_finite(order, size):
    boundary = qbx.discretize(qbx.curves.circle(size))
    mode = np.cos(2 * np.pi * boundary.t)
    values = qbx.S(qbx.kernel("helmholtz", k=1e-8)).on(boundary, order=order) @ mode
    assert relative_error(values, size / 2 * mode) < (1e-10 if order else 1e-2)


def test_operators_and_plans_pickle(plan, circle):
    density = np.exp(circle.points[:, 0])
    assert np.array_equal(pickle.loads(pickle.dumps(plan)) @ density, plan @ density)
    assert np.array_equal(pickle.loads(pickle.dumps(COMBINED)).on(circle) @ density, plan @ density)


@pytest.mark.parametrize("method", ["local", "fmm"])
def test_one_plan_from_several_threads(starfish, random, method):
    plan, densities = COMBINED.on(starfish, method=method), random.normal(size=(8, len(starfish)))
    with ThreadPoolExecutor(4) as pool:
        together = np.array(list(pool.map(plan.matvec, densities)))
    assert relative_error(together, (plan @ densities.T).T) < 1e-14


def test_operators_display_as_mathematics():
    assert repr(COMBINED) == "0.5 I + D[helmholtz(k=2)] - 1j S[helmholtz(k=2)]"
    composed = qbx.D(LAPLACE).diff("n") @ qbx.S(LAPLACE)
    assert composed._repr_latex_() == r"$\partial_n D_{\text{laplace}} \circ S_{\text{laplace}}$"


def test_jumps_of_sums_and_dipoles():
    from qbxgen.symbols import n, sigma, v

    assert qbx.jump(COMBINED, side="interior") == -sigma / 2
    assert sp.expand(qbx.jump(qbx.dipole(LAPLACE, lambda p: p)) - (n[0] * v[0] + n[1] * v[1]) * sigma / 2) == 0


S = qbx.S(LAPLACE)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda b: S.on(b) @ np.full(256, np.nan), "density holds NaN"),
        (lambda b: S.on(b) @ np.ones(255), r"density must have shape \(256,\)"),
        (lambda b: S.on(b).T @ np.ones(255), r"values must have shape \(256,\)"),
        (lambda b: S.on(b) @ 1.0, r"density must have shape"),
        (lambda b: S.at([[1e200, 0]], b), "points reach beyond"),
        (lambda b: qbx.kernel("helmholtz", k=1e-200), "other units"),
        (lambda b: S.on(b) @ (["a"] * 256), "density must hold numbers"),
        (lambda b: S.at(np.ones((2, 5)), b), "points must have shape .* transpose"),
        (lambda b: S.at([[np.inf, 0]], b), "points holds NaN or infinity"),
        (lambda b: S.at(b, [[3, 0]]), "boundary must come from"),
        (lambda b: S.on(qbx.curves.circle()), "boundary must come from"),
        (lambda b: S.on(b, side="outside"), "side must be one of"),
        (lambda b: S.on(b, tolerance=1e-3), "no option 'tolerance'"),
        (lambda b: S.on(b, tol=0), "tol must be a positive"),
        (lambda b: S.on(b, order=65), "order must be a whole number from 0 to 64"),
        (lambda b: S.on(b, device="abacus"), "'abacus' matches no device"),
        (lambda b: S.on(b, comm=3), "comm must be"),
        (lambda b: S.diff("z"), "direction must be one of"),
        (lambda b: S.diff(*"xxxxx"), "the limit is 4"),
        (lambda b: S.diff("n").at([[3, 0]], b), r"points\[0\] is off it"),
        (lambda b: (qbx.I + S).at([[3, 0]], b), "identity"),
        (lambda b: S + 0.5, r"c \* qbx.I"),
        (lambda b: S @ np.ones(256), "needs a boundary"),
        (lambda b: S + qbx.S(qbx.kernel("stokes", mu=1)), "numbers of components"),
        (lambda b: qbx.S("laplace"), "G must be a Kernel"),
        (lambda b: qbx.S(qbx.kernel("laplace3d")).on(b), "three-dimensional"),
        (lambda b: qbx.S(qbx.kernel("helmholtz")).on(b), "no value for k"),
        (lambda b: qbx.kernel("helmholtz", k=0), "Laplace"),
        (lambda b: qbx.S(qbx.kernel("helmholtz", k=1e12)).on(b), "smaller wavenumber"),
        (lambda b: qbx.S(qbx.Kernel("short", sp.log(r) * sp.log(1 - r**2))).on(b) @ b.t, "singular where 1 - r"),
    ],
)
def test_bad_input_names_the_cause(circle, call, message):
    with pytest.raises(qbx.QbxError, match=message):
        call(circle)


@pytest.fixture
def storing_soon(monkeypatch):
    monkeypatch.setattr("qbxgen.runtime.stored_values._SECONDS_BEFORE_STORING", (0, 0))
    monkeypatch.setattr("qbxgen.runtime.stored_values._SECONDS_PER_BYTE", 0)


@pytest.mark.parametrize(("op", "method"), [(COMBINED, "fmm"), (qbx.D(LAPLACE), "fmm"), (COMBINED, "local")])
def test_a_plan_that_is_applied_often_stores_its_values_and_gives_the_same(storing_soon, starfish, random, op, method):
    plan, density = op.on(starfish, method=method), random.normal(size=len(starfish))
    first, held = plan @ density, plan.nbytes
    assert relative_error(plan @ np.tile(density, (3, 1)).T, first[:, None]) < 1e-15
    assert plan.nbytes > 1.2 * held


def test_storing_keeps_to_its_allowance(storing_soon, circle, monkeypatch):
    plan = COMBINED.on(circle)
    held = plan.nbytes
    monkeypatch.setenv("QBXGEN_STORE_GB", "0")
    plan @ np.ones((256, 3))
    assert plan.nbytes == held
    monkeypatch.setenv("QBXGEN_STORE_GB", "lots")
    with pytest.raises(qbx.QbxError, match="QBXGEN_STORE_GB"):
        COMBINED.on(circle) @ np.ones((256, 3))


def test_a_dense_matrix_is_the_same_in_pieces(plan, monkeypatch):
    whole = plan.toarray()
    monkeypatch.setattr("qbxgen.runtime.sums._PAIRS_PER_BUFFER", 1000)
    assert relative_error(COMBINED.on(qbx.discretize(qbx.curves.circle())).toarray(), whole) < 1e-15
