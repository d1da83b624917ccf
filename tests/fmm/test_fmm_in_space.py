"""The FMM in three dimensions, against sums in NumPy."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from reference_limits import relative_error

import qbxgen as qbx
from qbxgen.fmm import bases, memo
from qbxgen.fmm.plan import FastSum
from qbxgen.fmm.symmetry import symmetry_of
from qbxgen.runtime.sums import Interaction
from qbxgen.support.points import Points
from qbxgen.symbolic.checks import reference_values
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbolic.layers import Layer
from qbxgen.symbols import d, r

study = pytest.mark.study


def outer(x):
    return x[:, :, None] * x[:, None, :]


# Each kernel, and its formula in the displacements x and their lengths s.
KERNELS = {
    "laplace": (lambda: qbx.kernel("laplace3d"), lambda x, s: 1 / (4 * np.pi * s)),
    "yukawa": (lambda: qbx.kernel("yukawa3d", lam=4), lambda x, s: np.exp(-4 * s) / (4 * np.pi * s)),
    "helmholtz": (lambda: qbx.kernel("helmholtz3d", k=6), lambda x, s: np.exp(6j * s) / (4 * np.pi * s)),
    "short waves": (lambda: qbx.kernel("helmholtz3d", k=63), lambda x, s: np.exp(63j * s) / (4 * np.pi * s)),
    "stokes": (lambda: qbx.kernel("stokes3d", mu=2), lambda x, s: (np.eye(3) / s + outer(x) / s**3) / (16 * np.pi)),
    "pressure": (lambda: qbx.kernel("stokes3d", mu=2).pressure, lambda x, s: x[:, None] / (4 * np.pi * s**3)),
    "elasticity": (
        lambda: qbx.kernel("elasticity3d", mu=1, nu=0.25),
        lambda x, s: (2 * np.eye(3) / s + outer(x) / s**3) / (12 * np.pi),
    ),
    "no equation": (lambda: qbx.Kernel("bump", sp.exp(-(r**2)) / r, dim=3), lambda x, s: np.exp(-(s**2)) / s),
    "drift": (lambda: qbx.Kernel("drift", sp.exp(d[2] - r) / r, dim=3), lambda x, s: np.exp(x[:, 2:, None] - s) / s),
    "no symmetry": (
        lambda: qbx.Kernel("skew", sp.exp((2 * d[0] + 3 * d[1] - 6 * d[2]) / 7 - r) / r, dim=3),
        lambda x, s: np.exp((x @ [2, 3, -6])[:, None, None] / 7 - s) / s,
    ),
}


def cloud(kind, count, random):
    directions = random.normal(size=(count, 3))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    if kind == "clusters":
        return directions * random.random((count, 1)) ** 3 / 2 + random.integers(0, 3, (count, 1)) * [0.5, 0.2, 0.1]
    return directions if kind == "surface" else random.uniform(-1, 1, (count, 3))


def error(name, sources, targets, tol, random):
    """The larger of those for strengths of one sign, whose errors add up, and of both."""
    G, formula = KERNELS[name][0](), KERNELS[name][1]
    strengths = np.stack(
        [random.random((len(sources), G.shape[1])), random.normal(size=(len(sources), G.shape[1]))], -1
    )
    values = qbx.point_sum(G, sources, strengths if G.shape[1] > 1 else strengths[:, 0], targets, tol, method="fmm")
    at = sources if targets is None else targets
    some, right = np.arange(0, len(at), len(at) // 40), []
    for x in at[some, None] - sources:
        apart = x.any(axis=1)
        entries = formula(x[apart], np.linalg.norm(x[apart], axis=1)[:, None, None])
        right.append(np.einsum("sij,sjk->ik", entries, strengths[apart]))
    return max(relative_error(values[some, ..., k].ravel(), np.array(right)[..., k].ravel()) for k in (0, 1))


@pytest.mark.parametrize(
    ("name", "kind", "tol"),
    [
        ("laplace", "surface", 1e-8),
        ("laplace", "clusters", 1e-3),
        ("helmholtz", "volume", 1e-4),
        ("stokes", "surface", 1e-4),
        ("pressure", "clusters", 1e-3),
        ("no symmetry", "surface", 1e-3),
        *(pytest.param(name, "surface", 1e-6, marks=study) for name in ("yukawa", "elasticity", "drift")),
    ],
)
def test_kernels_of_every_kind(name, kind, tol, random):
    assert error(name, cloud(kind, 12_000, random), None, tol, random) < tol


@study
@pytest.mark.parametrize("kind", ["surface", "volume", "clusters"])
@pytest.mark.parametrize("tol", [1e-3, 1e-6, 1e-10])
def test_a_formula_that_solves_no_equation(kind, tol, random):
    assert error("no equation", cloud(kind, 60_000 if tol < 1e-6 else 30_000, random), None, tol, random) < tol


@study
def test_twenty_wavelengths_across(random):
    assert error("short waves", cloud("surface", 50_000, random), None, 1e-5, random) < 1e-5


@settings(max_examples=6)
@given(st.floats(-20, 20), st.floats(0, 6), st.sampled_from(["surface", "volume", "clusters"]))
def test_separate_targets_at_any_scale_and_place(log_size, gap, kind):
    random = np.random.default_rng(0)
    sources, targets = (
        10**log_size * (cloud(kind, 6000, random) + 100),
        10**log_size * (cloud("surface", 3000, random) + 100 + gap),
    )
    assert error("laplace", sources, targets, 1e-4, random) < 1e-4


def test_too_many_wavelengths_are_refused_or_summed_directly(random):
    G, points = qbx.kernel("helmholtz3d", k=2000), cloud("surface", 9000, random)
    with pytest.raises(qbx.QbxError, match="oscillates too often"):
        qbx.point_sum(G, points, points[:, 0], tol=1e-3, method="fmm")
    assert np.isfinite(qbx.point_sum(G, points, points[:, 0], tol=1e-3)).all()


def interaction_of(G, *sources):
    return Interaction(Integrand.of((1.0, Layer(G.parts[0][1], source)) for source in sources))


@pytest.mark.parametrize(
    ("name", "motions", "degree"),
    [("laplace", 48, -1), ("helmholtz", 48, None), ("pressure", 48, -2), ("no symmetry", 1, None)],
)
def test_symmetries_are_found_from_values(name, motions, degree):
    symmetry = symmetry_of(interaction_of(KERNELS[name][0](), "S"), 2.0)
    assert (len(symmetry.motions), symmetry.degree) == (motions, degree)


def test_gauss_integral_of_fused_layers_on_a_sphere(monkeypatch, tmp_path):
    """Inside the unit sphere D·1 is −1 and S·1 is 1; outside they are 0 and 1/r."""
    heights, weights = np.polynomial.legendre.leggauss(80)
    turns = np.exp(2j * np.pi * np.arange(160) / 160) * np.sqrt(1 - heights**2)[:, None]
    places = np.stack([turns.real, turns.imag, np.broadcast_to(heights[:, None], turns.shape)], -1).reshape(-1, 3)
    sources, targets = Points.at(places, vectors=places[:, None]), Points.at(np.r_[0.8 * places, 1.25 * places])
    interaction, strengths = (
        interaction_of(qbx.kernel("laplace3d"), "S", "D"),
        np.repeat(weights * np.pi / 80, 160)[:, None],
    )
    assert interaction.dtype == float
    monkeypatch.setenv("QBXGEN_CACHE", str(tmp_path))
    values = FastSum(interaction, targets, sources, 1e-4)(strengths)
    np.testing.assert_allclose(values[:, 0], np.repeat([0, 0.8], len(places)), atol=1e-4)
    monkeypatch.setattr(memo, "skeletons", memo.Memo(2**20))
    monkeypatch.setattr(bases, "skeletonize", None)  # they now come from the disk
    np.testing.assert_array_equal(FastSum(interaction, targets, sources, 1e-4)(strengths), values)


@pytest.mark.parametrize("name", ["stokes", "elasticity"])
def test_the_traction_of_a_point_force_balances_it(name):
    heights, weights = np.polynomial.legendre.leggauss(4)
    turns = np.exp(2j * np.pi * np.arange(6) / 6) * np.sqrt(1 - heights**2)[:, None]
    places = np.stack([turns.real, turns.imag, np.broadcast_to(heights[:, None], turns.shape)], -1).reshape(-1, 3)
    G = KERNELS[name][0]()
    tractions = reference_values(Layer(G.parts[0][1], "S", ("traction",)), places, places)
    np.testing.assert_allclose(np.tensordot(np.repeat(weights * np.pi / 3, 6), tractions, 1), -np.eye(3), atol=1e-14)
    mu, nu = (2, None) if name == "stokes" else (1, 0.25)
    stress = lambda g: mu * (g + g.T + (2 * nu / (1 - 2 * nu) * g.trace() if nu else 0) * sp.eye(3))  # noqa: E731
    derived = qbx.symbols.traction(G.formula, stress, None if nu else G.pressure.formula, dim=3)
    mine = qbx.Kernel("mine", G.formula, dim=3, conormal=derived).parts[0][1]
    slanted = [
        reference_values(Layer(x, "S", ("traction",)), [0.3, -0.2, 0.5], [0.6, 0, 0.8]) for x in (mine, G.parts[0][1])
    ]
    np.testing.assert_allclose(*slanted, atol=1e-14)
