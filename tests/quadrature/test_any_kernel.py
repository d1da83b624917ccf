"""Kernels with no declared expansion: every function, anisotropy, systems, and sums."""

import numpy as np
import pytest
import reference_limits as reference
import sympy as sp
from exact_fields import PlaneField, complex_potential_field
from reference_limits import relative_error
from scipy import special

import qbxgen as qbx
from qbxgen.symbols import d, n, r


def greens_identity(G, boundary, values, flux, **options):
    """S(flux) − D(values), from inside."""
    return qbx.S(G).on(boundary, "interior", **options) @ flux - qbx.D(G).on(boundary, "interior", **options) @ values


def test_greens_identity_for_yukawa(starfish):
    u = PlaneField(2.0)
    values, flux = u(starfish.points), u.flux(starfish.points, starfish.normals)
    assert relative_error(greens_identity(qbx.kernel("yukawa", lam=2), starfish, values, flux), values) < 1e-10


@pytest.mark.parametrize(("name", "parameters", "kappa"), [("stokes", {}, 1), ("elasticity", {"nu": 0.3}, 1.8)])
def test_greens_identity_for_systems(starfish, name, parameters, kappa):
    values, stress = complex_potential_field(starfish.points, kappa, 1.7)
    traction = np.einsum("nij,nj->ni", stress, starfish.normals)
    G = qbx.kernel(name, mu=1.7, **parameters)
    assert relative_error(greens_identity(G, starfish, values, traction), values) < 1e-10
    if name == "stokes":
        pressure = greens_identity(G.pressure, starfish, values, traction)
        assert relative_error(pressure, -np.trace(stress, axis1=1, axis2=2) / 2) < 1e-9


def test_greens_identity_for_an_anisotropic_kernel(starfish):
    """∇·A∇u = 0 with A = diag(25, 1)."""
    formula = -sp.log(d[0] ** 2 / 25 + d[1] ** 2) / (20 * sp.pi)
    G = qbx.Kernel("stretched", formula, conormal=25 * n[0] * formula.diff(d[0]) + n[1] * formula.diff(d[1]))
    values = np.exp(starfish.points @ [0.2, 1j])
    flux = values * (starfish.normals @ [5, 1j])
    assert relative_error(greens_identity(G, starfish, values, flux), values) < 1e-10


def test_helmholtz_without_its_expansion_agrees_with_graf(starfish):
    graf, density = qbx.kernel("helmholtz", k=3 + 1j), reference.density(starfish)
    derived = qbx.Kernel("plain", sp.I / 4 * sp.hankel1(0, sp.Symbol("k") * r))(k=3 + 1j)
    ours, theirs = (qbx.D(G).diff("n").on(starfish, "exterior") @ density for G in (derived, graf))
    assert relative_error(ours, theirs) < 1e-10


s, x = r**2, d[0]
SMOOTH_FACTORS = [
    [sp.sin(x) + sp.cosh(d[1]), sp.erf(x) * sp.tanh(s), sp.atan(x) + sp.tan(x / 3), (2 + s) ** sp.Rational(-1, 3)],
    [sp.besselj(1, 2 * r) / r, sp.besseli(0, r), (2 + x) ** d[1], sp.cos(2 * r) + sp.log(3 + x) * x**3],
]
SINGULAR = [sp.bessely(0, 2 * r), r * sp.besselk(1, r), sp.hankel2(0, r) * sp.exp(sp.I * x), x * d[1] / s]


@pytest.mark.parametrize("entries", [[f * sp.log(r) for f in group] for group in SMOOTH_FACTORS] + [SINGULAR])
def test_derived_expansions_against_graded_quadrature(circle, entries):
    """The reference sums the formula, by SciPy, on Gauss panels that halve toward the target."""
    nodes, weights = np.polynomial.legendre.leggauss(24)
    edges = np.pi * 2.0 ** -np.arange(52)
    lengths = -np.diff(edges)[:, None] / 2
    angle, weights = (edges[1:, None] + lengths * (nodes + 1)).ravel(), (lengths * weights).ravel()
    angle, weights = np.r_[angle, -angle], np.r_[weights, weights]
    place = 2 * np.sin(angle / 2) ** 2, -np.sin(angle)
    formulas = sp.lambdify(d[:2], [e.xreplace({r: sp.sqrt(x**2 + d[1] ** 2)}) for e in entries], "scipy")
    exact = np.array(formulas(*place)) @ (weights * np.exp(np.sin(angle)))
    plan = qbx.S(qbx.Kernel("zoo", sp.Matrix(entries))).at([[1.0, 0.0]], circle, "interior")
    assert relative_error(plan @ np.exp(circle.points[:, 1]), exact) < 1e-10


@pytest.mark.parametrize("a", [1e-2, 1e-4])
def test_a_feature_far_finer_than_the_panels(circle, a):
    """The mean of log(r² + a²) over the unit circle is 2·asinh(a/2)."""
    G = qbx.Kernel("blob", sp.log(r**2 + sp.Symbol("a", positive=True) ** 2))(a=a)
    values = qbx.S(G).on(circle) @ np.ones(len(circle))
    assert np.abs(values - 4 * np.pi * np.arcsinh(a / 2)).max() < 1e-9


@pytest.mark.parametrize("a", [3.0, 200.0, 1000.0])
def test_a_kernel_that_oscillates_faster_further_out(circle, a):
    G = qbx.Kernel("chirp", sp.cos(sp.Symbol("a", positive=True) * r**2))(a=a)
    values = qbx.S(G).at(circle.points[::50], circle) @ np.ones(len(circle))
    assert relative_error(values, 2 * np.pi * np.cos(2 * a) * special.j0(2 * a)) < 1e-10


def test_a_kernel_that_underflows_near_its_source(circle):
    values = qbx.S(qbx.Kernel("ring", sp.exp(-((r**2 - 1) ** 2) / 0.03**2))).at([[1, 0]], circle) @ np.ones(len(circle))
    exact = 2 * np.pi * np.exp(-((1 - 2 * np.cos(np.arange(4096) * np.pi / 2048)) ** 2) / 0.03**2).mean()
    assert relative_error(values, exact) < 1e-10


def test_the_fmm_does_not_miss_a_feature_away_from_the_source():
    boundary = qbx.discretize(qbx.curves.starfish(scale=0.6), panels=600)
    G = qbx.Kernel("bump", sp.exp(-100 * ((d[0] - 0.5) ** 2 + (d[1] - 0.2) ** 2)) - sp.log(r))
    ones, some = np.ones(len(boundary)), boundary.points[::37]
    bump = np.exp(-100 * ((some[:, None] - boundary.points - [0.5, 0.2]) ** 2).sum(axis=2)) @ boundary.weights
    exact = bump + 2 * np.pi * (qbx.S(qbx.kernel("laplace")).at(some, boundary) @ ones)
    plan = qbx.S(G).on(boundary, tol=1e-6)
    assert "FMM" in repr(plan)
    assert relative_error((plan @ ones)[::37], exact) < 1e-6


def test_a_formula_that_cancels_near_its_source(circle):
    """K₁(r)/r − 1/r² is like (log r)/2, so its double layer jumps by −πσ."""
    G = qbx.Kernel("noisy", (sp.besselk(1, r) / r - 1 / r**2))
    mode = np.cos(2 * np.pi * circle.t)
    outer, inner = (qbx.D(G).on(circle, side) @ mode for side in ("exterior", "interior"))
    assert relative_error(outer - inner, -np.pi * mode) < 1e-10


def test_kernel_arithmetic_gives_the_matching_operators(circle):
    first, second = qbx.kernel("laplace"), qbx.kernel("yukawa", lam=2)
    one, two = (qbx.D(G).on(circle, "exterior").toarray() for G in (first, second))
    assert np.array_equal(qbx.D(-first).on(circle, "exterior").toarray(), -one)
    assert np.array_equal(qbx.D(2 * first).on(circle, "exterior").toarray(), 2 * one)
    assert relative_error(qbx.D(first + second).on(circle, "exterior").toarray(), one + two) < 1e-13
    fused = (qbx.D(first) + qbx.S(second)).on(circle, "exterior").toarray()
    assert relative_error(fused, one + qbx.S(second).on(circle).toarray()) < 1e-9


def test_a_sum_with_different_singularities_equals_its_parts(starfish):
    G, density = qbx.kernel("laplace"), reference.density(starfish)
    parts = [qbx.I / 2, qbx.S(G), 2j * qbx.D(G).diff("n"), -qbx.R(G)]
    apart = sum(op.on(starfish) @ density for op in parts)
    assert relative_error(sum(parts).on(starfish) @ density, apart) < 1e-10


@pytest.mark.parametrize("formula", [1 / r, sp.exp(-r)])
def test_a_kernel_that_qbx_cannot_integrate_is_refused(circle, formula):
    with pytest.raises(qbx.QbxError, match="rough"):
        qbx.S(qbx.Kernel("rough", formula)).on(circle)


def test_a_new_parameter_value_builds_nothing(circle):
    from qbxgen.runtime.devices import choose_device

    qbx.S(qbx.kernel("yukawa", lam=2)).on(circle)
    built = len(choose_device().queue._programs)
    qbx.S(qbx.kernel("yukawa", lam=3.25)).on(circle)
    assert len(choose_device().queue._programs) == built


def test_an_edited_file_never_runs_stale_code(tmp_path):
    path = tmp_path / "mine.py"
    for power in (2, 4):
        path.write_text(f'from qbxgen import Kernel\nfrom qbxgen.symbols import r\nG = Kernel("mine", r**{power})\n')
        assert qbx.point_sum(qbx.kernel(path), [[0, 0]], [1], [[3, 0]]) == [3**power]


def test_names_cannot_reach_device_code():
    hostile = "x */ \\\n#error injected ??/\n"
    G = qbx.Kernel(hostile, sp.Symbol(hostile, positive=True) * r**6)(**{hostile: 2})
    assert qbx.point_sum(G, [[0, 0]], [1], [[2, 0]]) == [128]
