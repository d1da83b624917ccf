"""The paper's algorithm, `method="global"`, against stored limits, closed forms and Green's identity."""

import numpy as np
import pytest
import reference_limits as ref
from reference_limits import relative_error
from scipy.special import hankel1, jv

import qbxgen as qbx

K = 0.5
G = qbx.kernel("helmholtz", k=K)
S, D = qbx.S(G), qbx.D(G)
CIRCLE, ELLIPSE = ref.curve("circle"), ref.curve("ellipse3")
PANELS = qbx.discretize(CIRCLE, panels=12)
TRAPEZOID = qbx.discretize(CIRCLE, rule="trapezoid", nodes=64)
WEDGE = qbx.curves.polygon([(0, 0), (1, 0), (0, 0.4)])
SIDES = "exterior", "interior"
both_rules = pytest.mark.parametrize("grid", [PANELS, TRAPEZOID], ids=["gauss", "trapezoid"])


def mode(grid):
    return np.exp(6j * np.pi * grid.t)


def eigenvalue(k=K):
    """Of S, for `mode` on the unit circle."""
    return 0.5j * np.pi * jv(3, k) * hankel1(3, k)


def wave(points):
    return np.exp(1j * K * points @ [0.6, 0.8])


def green(boundary, plan):
    """S uₙ − D u for a plane wave: u inside, u/2 on the curve and 0 outside."""
    u = wave(boundary.points)
    return plan(S) @ (1j * K * boundary.normals @ [0.6, 0.8] * u) - plan(D) @ u


def green_error(boundary, **options):
    values = green(boundary, lambda op: op.on(boundary, method="global", **options))
    return relative_error(values, wave(boundary.points) / 2)


def limit_error(name, boundary, sides=SIDES, **options):
    case = name, "helmholtz k=0.5"
    points = ref.curve(name)(ref.column(case, "t"))
    return max(
        relative_error(
            ref.operator(G, op).at(points, boundary, side, method="global", **options) @ ref.density(boundary),
            ref.limit(case, op, side),
        )
        for op in "SD"
        for side in sides
    )


@pytest.mark.parametrize("name", ["circle", "ellipse3", "ellipse6", "starfish"])
def test_limits_with_the_defaults(name):
    assert limit_error(name, qbx.discretize(ref.curve(name), tol=1e-12)) < 1e-11


@pytest.mark.parametrize(
    ("name", "panels", "truncation"),
    [("circle", 50, 1e-13), ("ellipse3", 50, 2e-11), ("ellipse6", 58, 1e-8), ("starfish", 80, 3e-10)],
)
def test_limits_at_order_16(name, panels, truncation):
    assert limit_error(name, qbx.discretize(ref.curve(name), panels=panels), order=16) < truncation


@pytest.mark.parametrize("tol", [1e-3, 1e-6, 1e-9, 1e-12])
@pytest.mark.parametrize("name", ["ellipse6", "starfish"])
def test_tolerance_is_met(name, tol):
    boundary = qbx.discretize(ref.curve(name), tol=1e-13)
    assert limit_error(name, boundary, (*SIDES, None), tol=tol) < tol


def test_panels_too_long_for_the_wave_are_split():
    single = qbx.S(qbx.kernel("helmholtz", k=40))
    values = single.on(PANELS, method="global") @ mode(PANELS)
    assert relative_error(values, eigenvalue(40) * mode(PANELS)) < 1e-10
    with pytest.raises(qbx.QbxError, match="too far"):
        single.on(PANELS, method="global", order=8)


@both_rules
@pytest.mark.parametrize("options", [{}, {"side": "interior"}, {"principal_value": "jump"}], ids=str)
def test_matrix_and_adjoint(grid, options):
    targets = qbx.discretize(CIRCLE, panels=7, nodes=5)
    plan = (D + qbx.I).on(grid, targets=targets, method="global", order=8, **options)
    matrix, random = plan.toarray(), np.random.default_rng(0)
    x, y = (random.normal(size=(n, 2)) @ [1, 1j] for n in (len(grid), len(targets)))
    assert relative_error(plan @ x, matrix @ x) < 1e-13
    assert relative_error(plan.rmatvec(y), matrix.conj().T @ y) < 1e-13


@both_rules
@pytest.mark.parametrize("where", [None, {"panels": 7, "nodes": 5}, {"rule": "trapezoid", "nodes": 37}], ids=str)
def test_targets_and_principal_values(grid, where):
    targets = qbx.discretize(CIRCLE, **where) if where else grid

    def applied(op, **options):
        return op.on(grid, targets=targets, method="global", **options) @ mode(grid)

    assert relative_error(applied(S + qbx.I), (eigenvalue() + 1) * mode(targets)) < 1e-12
    assert relative_error(applied(D, principal_value="jump"), applied(D)) < 1e-10


def test_points_near_and_far():
    boundary, foot = qbx.discretize(ELLIPSE, tol=1e-12), qbx.discretize(ELLIPSE, rule="trapezoid", nodes=13)
    distances = np.array([1e-13, 1e-8, 1e-3, 0.03, 0.06, 0.1, 0.2, 1, 100])
    points = np.vstack([foot.points + d * foot.normals for d in (*distances, *-distances)])
    values = green(boundary, lambda op: op.at(points, boundary, method="global"))
    assert relative_error(values, boundary.contains(points) * wave(points)) < 1e-11
    assert (S.at(np.empty((0, 2)), boundary, method="global") @ boundary.t).shape == (0,)


@both_rules
def test_one_centre_for_all_targets(grid):
    z = np.array([1, 1.1 + 0.05j, 1.2])
    exact = eigenvalue() * hankel1(3, K * abs(z)) / hankel1(3, K) * (z / abs(z)) ** 3
    plan = S.at(np.column_stack([z.real, z.imag]), grid, center=(1.2, 0), order=20)
    assert relative_error(plan @ mode(grid), exact) < 1e-13


@pytest.mark.parametrize(("distance", "shown"), [(0.25, "0.13"), (np.sqrt, "0.72"), (lambda h: 0.1, "0.1")])
def test_centre_distance(distance, shown):
    plan = S.on(PANELS, "interior", center_distance=distance, order=12)
    assert f"up to {shown} away" in repr(plan)
    assert relative_error(plan @ mode(PANELS), eigenvalue() * mode(PANELS)) < 1e-13


def test_centres_that_cannot_meet_the_tolerance_warn():
    with pytest.warns(qbx.AccuracyWarning, match="global QBX reaches"):
        S.on(PANELS, center_distance=np.sqrt)
    with pytest.raises(qbx.QbxError, match="positive distance"):
        S.on(PANELS, center_distance=np.negative)


@pytest.mark.parametrize(
    ("curves", "options"),
    [
        ([CIRCLE, qbx.curves.circle(1, (2.01, 0))], {"panels": 8}),
        ([CIRCLE, qbx.curves.circle(0.02, (1.04, 0))], {"panels": 8}),
        (qbx.curves.ellipse(1, 0.05), {"tol": 1e-11}),
        (WEDGE, {"min_panels": 6, "corner_size": 0.1}),
    ],
    ids=["close circles", "small beside large", "thin ellipse", "acute corners"],
)
def test_disks_are_kept_clear_of_the_curve(curves, options):
    assert green_error(qbx.discretize(curves, **options), order=12) < 1e-10


def test_trapezoidal_grids_are_refined_too():
    annulus = qbx.discretize([CIRCLE, qbx.curves.circle(0.5)], rule="trapezoid", nodes=48)
    assert green_error(annulus) < 1e-10


def test_teardrop_agrees_with_local_qbx():
    boundary = qbx.discretize(qbx.curves.teardrop(), corner_size=1e-2)
    sigma = np.cos(2 * np.pi * boundary.t + 1)
    assert relative_error(D.on(boundary, method="global") @ sigma, D.on(boundary, tol=1e-12) @ sigma) < 1e-10


def test_a_target_on_a_corner():
    boundary, corner = qbx.discretize(WEDGE, min_panels=6, corner_size=0.1), [(1, 0)]
    values = green(boundary, lambda op: op.at(corner, boundary, method="global", order=12))
    assert abs(values[0]) < 1  # no expansion converges there, but none may blow up


@pytest.mark.parametrize(("radius", "k"), [(1, 1e-8), (1e-12, 0.5), (1e-12, 1e-8)])
def test_high_order_at_tiny_arguments(radius, k):
    boundary, kernel = qbx.discretize(qbx.curves.circle(radius), panels=16), qbx.kernel("helmholtz", k=k)
    for op, factor in [(qbx.S(kernel), radius / 6), (qbx.D(kernel), 0.5)]:
        values = op.on(boundary, "exterior", method="global", order=30) @ mode(boundary)
        assert relative_error(values, factor * mode(boundary)) < 1e-12
