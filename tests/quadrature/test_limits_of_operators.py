"""All twelve operators against brute-force limits, and against closed forms on the circle."""

import numpy as np
import pytest
import reference_limits as reference
from reference_limits import relative_error
from scipy import special

import qbxgen as qbx

# Each pair of a kernel and an operator is compiled, so the quick tests leave out mirror images and repeats.
QUICK = {
    "helmholtz k=0.5": "S S_x S_xx S_xy D D_x R S_n D_n",
    "laplace": "S D S_n D_n S_xy",
    "yukawa lam=2": "S D S_xx",
    "exp(-r**2)*log(r)": "S D_x",
}
PAIRS = [
    pytest.param(
        case,
        name,
        id=f"{'-'.join(case)}-{name}",
        marks=[] if name in QUICK.get(case[1], name).split() else pytest.mark.study,
    )
    for case in reference.CASES
    for name in reference.NAMES
]


@pytest.mark.parametrize(("case", "name"), PAIRS)
def test_both_limits_and_their_mean(case, name):
    boundary = qbx.discretize(reference.curve(case[0]))
    op, bound = reference.operator(reference.kernel(case[1]), name), reference.BOUNDS[reference.derivatives(name)]
    for side in ("exterior", "interior", None):
        values = op.at(reference.column(case, "point"), boundary, side) @ reference.density(boundary)
        assert relative_error(values, reference.limit(case, name, side)) < bound


@pytest.mark.parametrize("name", ["S", "D", "R", "S_n", "S_xy", "D_x"])
def test_subtracting_the_jump_agrees_with_averaging(starfish, name):
    case = ("starfish", "helmholtz k=0.5")
    op, bound = reference.operator(reference.kernel(case[1]), name), reference.BOUNDS[reference.derivatives(name)]
    for way in ("average", "jump"):
        values = op.on(starfish, principal_value=way) @ reference.density(starfish)
        at_targets = starfish.interpolate(values, reference.column(case, "t"))
        assert relative_error(at_targets, reference.limit(case, name, None)) < bound


@pytest.mark.parametrize("k", [0.5, 40, 3 + 2j, 2j, -3 + 1j, 1e-8])
def test_circle_eigenvalues(circle, k):
    G, m = qbx.kernel("helmholtz", k=k), 3
    j, dj, h, dh = special.jv(m, k), special.jvp(m, k), special.hankel1(m, k), special.h1vp(m, k)
    mean = 0.25j * np.pi * k * (j * dh + dj * h)
    mode = np.exp(2j * np.pi * m * circle.t)
    for op, value in [
        (qbx.S(G), 0.5j * np.pi * j * h),
        (qbx.D(G), mean),
        (qbx.S(G).diff("n"), mean),
        (qbx.D(G).diff("n"), 0.5j * np.pi * k**2 * dj * dh),
    ]:
        assert np.abs(op.on(circle) @ mode - value * mode).max() < 1e-10 * max(abs(value), 0.1)


@pytest.mark.parametrize(
    ("k", "along"), [(3 - 0.5j, ""), (-2.0, ""), pytest.param(2.0, "xxy", marks=pytest.mark.study), (2.0, "xxyy")]
)
def test_single_layer_of_a_mode_off_the_circle(circle, k, along):
    """Growing and incoming waves, and derivatives up to the limit, against the addition theorem."""
    points = np.array([[0.3, 0.2], [0.0, -0.8]])
    weights = {2: 1.0}
    for axis in along:  # ∂x and ∂y shift the order of J_m(kr)·exp(imθ) both ways
        down, up = (k / 2, -k / 2) if axis == "x" else (0.5j * k, 0.5j * k)
        weights = {m: weights.get(m + 1, 0) * down + weights.get(m - 1, 0) * up for m in range(-3, 8)}
    z = points @ [1, 1j]
    exact = sum(c * special.jv(m, k * np.abs(z) + 0j) * (z / np.abs(z)) ** m for m, c in weights.items())
    plan = qbx.S(qbx.kernel("helmholtz", k=k)).diff(*along).at(points, circle)
    assert (
        relative_error(plan @ np.exp(4j * np.pi * circle.t), 0.5j * np.pi * special.hankel1(2, k + 0j) * exact) < 1e-10
    )


def test_calderon_identity(starfish):
    G, density = qbx.kernel("laplace"), reference.density(starfish)
    left, slope = qbx.D(G).diff("n") @ qbx.S(G), qbx.S(G).diff("n")
    right = -qbx.I / 4 + slope @ slope
    assert relative_error(left.on(starfish) @ density, right.on(starfish) @ density) < 1e-9


def test_dipoles_along_the_normal_and_tangent_are_d_and_r(starfish):
    case = ("starfish", "laplace")
    G, points = reference.kernel("laplace"), reference.column(case, "point")
    for v, name, sign in ((starfish.normals, "D", 1), (starfish.tangents, "R", 1), ((1, 0), "S_x", -1)):
        values = qbx.dipole(G, v).at(points, starfish, "interior") @ reference.density(starfish)
        assert relative_error(values, sign * reference.limit(case, name, "interior")) < 1e-10


def test_averaged_double_layer_has_a_spectrum_that_clusters_at_zero():
    """On an ellipse the eigenvalues are −1/2 and ±q^m/2."""
    matrix = qbx.D(qbx.kernel("laplace")).on(qbx.discretize(qbx.curves.ellipse(1, 0.5))).toarray()
    sizes = np.sort(np.abs(np.linalg.eigvals(matrix)))[::-1]
    np.testing.assert_allclose(sizes[:9], 0.5 * 3.0 ** -np.array([0, 1, 1, 2, 2, 3, 3, 4, 4]), atol=1e-10)
    assert np.median(sizes) < 1e-3
