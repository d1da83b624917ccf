"""Inverses of plans and of block equations, against exact solutions and dense linear algebra."""

import pickle

import numpy as np
import pytest
from reference_limits import relative_error
from scipy import sparse

import qbxgen as qbx
from qbxgen.direct.dense import MixedLU
from qbxgen.errors import SingularOperator
from qbxgen.plans.blocks import BlockOperator, LowRank
from qbxgen.quadrature.source_grid import node_points

pytestmark = pytest.mark.usefixtures("skeletons")
LAPLACE, HELMHOLTZ = qbx.kernel("laplace"), qbx.kernel("helmholtz", k=2.0)
S, D = qbx.S(LAPLACE), qbx.D(LAPLACE)
COMBINED = qbx.I / 2 + qbx.D(HELMHOLTZ) - 1j * qbx.S(HELMHOLTZ)


@pytest.fixture(scope="module")
def ring():
    return qbx.discretize(qbx.curves.circle(2), panels=64)


@pytest.fixture(scope="module")
def drop():
    return qbx.discretize(qbx.curves.teardrop(), 1e-13)


def harmonic(points):
    return np.exp(points[:, 0]) * np.cos(points[:, 1])


@pytest.mark.parametrize("panels", [16, 64])
def test_first_kind_on_a_circle(panels):
    boundary = qbx.discretize(qbx.curves.circle(2), panels=panels)
    modes = np.cos(2 * np.pi * np.outer(boundary.t, [1, 2, 5]))
    densities = S.on(boundary, tol=1e-12).factorize() @ modes
    assert densities.dtype == float
    assert relative_error(densities, modes * [1, 2, 5]) < 1e-8


def test_a_corner_forty_levels_deep_collapses_and_is_right_on_its_shortest_panel(drop):
    plan = (D - qbx.I / 2).on(drop)
    inverse = plan.factorize()
    assert inverse.nbytes < 8 * 300 * len(drop)
    np.testing.assert_allclose(inverse.approximate(np.ones(len(drop))), -1, atol=1e-8)
    inside = drop.points.mean(axis=0) + np.outer([0.3, 0.6], drop.points[len(drop) // 2] - drop.points.mean(axis=0))
    assert drop.contains(inside).all()
    assert relative_error(D.at(inside, drop) @ (inverse @ harmonic(drop.points)), harmonic(inside)) < 1e-10


def test_tiny_bodies_beside_a_large_one_keep_their_digits():
    specks = [qbx.curves.circle(10.0**-k, (0.3 + 0.01 * k, 0.02 * k)) for k in (5, 7, 9, 11)]
    boundary = qbx.discretize([qbx.curves.circle(0.3), *specks])
    densities = (qbx.I + D).on(boundary).factorize().approximate(np.ones((len(boundary), 300)))
    np.testing.assert_allclose(densities, 2, atol=1e-9)


def test_first_kind_leaves_small_residuals_at_every_node_of_a_corner(drop):
    plan, values = S.on(drop), harmonic(drop.points)
    assert relative_error(plan @ plan.factorize().approximate(values), values) < 1e-8


@pytest.mark.parametrize(
    "op",
    [
        COMBINED,
        qbx.I + qbx.S(qbx.kernel("stokes", mu=2)),
        qbx.I + 1j * S @ D,
        pytest.param(qbx.I + qbx.dipole(LAPLACE, np.sin), marks=pytest.mark.study),
    ],
)
def test_the_inverse_and_its_adjoints_match_dense_ones(ring, random, op):
    plan = op.on(ring)
    inverse, matrix = plan.factorize(), plan.toarray()
    values = random.normal(size=(len(matrix), 9)) + 1j
    assert relative_error(matrix @ inverse.approximate(values), values) < 1e-9
    assert relative_error(matrix.T @ inverse.approximate(values, transposed=True), values) < 1e-9
    assert relative_error(matrix @ (inverse @ values), values) < 3e-10
    if op is COMBINED:
        assert relative_error(matrix.conj().T @ (inverse.H @ values[:, 0]), values[:, 0]) < 3e-10
    rows, columns = random.choice(len(matrix), 40), slice(3, None, 50)
    assert relative_error(plan.block(rows, columns), matrix[rows, columns]) < 1e-13


def test_rough_factors_are_refined_against_the_operator(starfish):
    boundary = starfish.refined(1)
    plan, values = COMBINED.on(boundary), harmonic(boundary.points)
    inverse = plan.factorize(tol=1e-3)
    assert relative_error(plan @ inverse.approximate(values), values) > 1e-8
    density, steps, residual = inverse.solve(values, tol=1e-12)
    assert 1 < steps < 8 and residual < 1e-12
    assert relative_error(plan @ density, values) < 1e-11


def test_mixed_conditions_by_greens_identity(ring):
    """The unknown is the flux on the right half, which is of the first kind, and the value on the left."""
    x, y = ring.points.T
    values = harmonic(ring.points)
    fluxes = np.exp(x) * (np.cos(y) * ring.normals[:, 0] - np.sin(y) * ring.normals[:, 1])
    right, left = (sparse.diags(1.0 * mask) for mask in (x > 0, x < 0))
    single, double = S.on(ring), (D + qbx.I / 2).on(ring)
    equation = BlockOperator([[single, right], [double, -left]])
    inverse = equation.factorize(node_points(ring), ring.weights, 1e-10)
    unknowns = inverse @ (double @ (right @ values) - single @ (left @ fluxes))
    assert relative_error(unknowns, np.where(x > 0, fluxes, values)) < 1e-7


def test_constraints_and_terms_of_low_rank_may_mend_a_singular_operator(ring, random):
    count, ones, weights = len(ring), np.ones((len(ring), 1)), ring.weights[None] / ring.weights.sum()
    singular, first = (D + qbx.I / 2).on(ring), sparse.eye(count, count + 1)
    border = sparse.bmat([[None, ones], [weights, None]])
    without_mean = BlockOperator([[sparse.identity(count)], [LowRank(-ones, weights)]])
    for chains in (
        [[singular], [LowRank(ones, weights)]],
        [[first.T, singular, first], [border]],
        [[S.on(ring), without_mean], [LowRank(ones, weights)]],
        [[without_mean, singular], [LowRank(ones, weights), S.on(ring)]],
    ):
        equation = BlockOperator(chains)
        matrix, values = equation.toarray(), random.normal(size=equation.shape[0])
        inverse = equation.factorize(node_points(ring), ring.weights, 1e-10)
        assert relative_error(matrix @ inverse.approximate(values), values) < 1e-8
        assert relative_error(equation.block([0, -1], [5, -1]), matrix[np.ix_([0, -1], [5, -1])]) < 1e-12


def test_equations_that_pair_each_unknown_with_the_other(ring, random):
    """The diagonal blocks are zero, and the two unknowns of a node need different skeletons."""
    count = len(ring)
    first, second = sparse.eye(count, 2 * count), sparse.eye(count, 2 * count, count)
    equation = BlockOperator([[first.T @ second], [second.T, (D - qbx.I / 2).on(ring), first]])
    nodes, values = np.tile(np.arange(count), 2), random.normal(size=2 * count)
    inverse = equation.factorize(node_points(ring)[nodes], ring.weights[nodes], 1e-10)
    assert relative_error(equation @ inverse.approximate(values), values) < 1e-8


def test_an_inverse_pickles(circle):
    inverse = COMBINED.on(circle).factorize()
    assert np.array_equal(pickle.loads(pickle.dumps(inverse)) @ circle.t, inverse @ circle.t)


def test_the_global_rule_is_factorized_densely():
    grid = qbx.discretize(qbx.curves.circle(2), rule="trapezoid", nodes=64)
    mode = np.cos(4 * np.pi * grid.t)
    assert relative_error((qbx.I + S).on(grid).factorize() @ mode, mode / 1.5) < 1e-9


@pytest.mark.parametrize("panels", [16, 64])
@pytest.mark.parametrize("op", [D + qbx.I / 2, S, 0 * S])
def test_a_singular_operator_is_refused(op, panels):
    with pytest.raises(SingularOperator, match="is singular on this boundary"):
        op.on(qbx.discretize(qbx.curves.circle(), panels=panels)).factorize()


def test_bad_input_names_the_cause(ring, monkeypatch):
    plan = S.on(ring)
    for call, message in [
        (lambda: S.at([[5, 0]], ring).factorize(), "only a square operator"),
        (lambda: plan.factorize(tol=0), "tol must be"),
        (lambda: plan.factorize() @ np.ones(3), r"values must have shape \(1024,\)"),
        (lambda: plan.block([1024], [0]), "rows must be a list of whole numbers below 1024"),
        (lambda: plan.block([0], [0.5]), "columns must be"),
        (lambda: BlockOperator([[plan, sparse.identity(3)]]), "do not fit"),
    ]:
        with pytest.raises(qbx.QbxError, match=message):
            call()
    large = S.on(qbx.discretize(qbx.curves.circle(2), panels=2000))
    monkeypatch.setattr("qbxgen.support.memory.available_memory", lambda: 1e6)
    with pytest.raises(qbx.QbxError, match=r"the factorization needs .* GB"):
        large.factorize()


@pytest.mark.parametrize("unit", [1.0, 1j])
@pytest.mark.parametrize(("condition", "columns"), [(10, 2), (10, 50), (1e10, 2)])
def test_factors_in_single_precision_solve_to_double(condition, columns, unit, random):
    left, right = (np.linalg.qr(random.normal(size=(300, 300)) + unit * np.eye(300))[0] for _ in range(2))
    matrix, x = left * np.geomspace(1, 1 / condition, 300) @ right, unit * random.normal(size=(300, columns))
    for transposed, own in enumerate((matrix, matrix.T)):
        assert relative_error(MixedLU(matrix).solve(own @ x, bool(transposed)), x) < 1e-13 * condition
