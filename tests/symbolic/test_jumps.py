"""Singularities and jump relations, derived from formulas alone."""

import json
from pathlib import Path

import mpmath
import numpy as np
import pytest
import sympy as sp

import qbxgen as qbx
from qbxgen.symbolic.explain import OPERATORS
from qbxgen.symbolic.functions import ELEMENTARY, RADIUS
from qbxgen.symbolic.jumps import JumpUnknown, analyse, bound_jump, density_symbols, exterior_jump, is_compact
from qbxgen.symbolic.layers import Layer, labelled_layer
from qbxgen.symbolic.local import expand_at_source
from qbxgen.symbolic.samples import SOURCE_NORMAL
from qbxgen.symbolic.singularity import Singularity
from qbxgen.symbolic.special import CYLINDERS
from qbxgen.symbols import d, kappa, n, r, sigma, sigma_s, t

a, b, c = sp.symbols("a b c", positive=True)
FORM = a * d[0] ** 2 + 2 * b * d[0] * d[1] + c * d[1] ** 2
LIMITS = json.loads((Path(__file__).parents[1] / "reference" / "limits.json").read_text())


def bound(G, **values):
    G = qbx.kernel(G) if isinstance(G, str) else G if isinstance(G, qbx.Kernel) else qbx.Kernel("mine", G)
    return G(**values).parts[0][1]


def jump(kernel, label):
    return exterior_jump(labelled_layer(kernel, label))


def frame_at(curve, at):
    """The normal, tangent and curvature of a counter-clockwise curve in the complex plane, and its speed."""
    velocity, acceleration = (complex(mpmath.diff(curve, at, k)) for k in (1, 2))
    speed = abs(velocity)
    x, y = velocity.real / speed, velocity.imag / speed
    return {t[0]: x, t[1]: y, n[0]: y, n[1]: -x, kappa: (acceleration / velocity).imag / speed}, speed


@pytest.mark.parametrize("name", ["laplace", "helmholtz"])
def test_the_relations_of_the_paper_come_out(name):
    expected = {"S": 0, "D": sigma / 2, "R": 0, "S_n": -sigma / 2, "D_n": 0}
    for i, axis in enumerate("xy"):
        expected |= {f"S_{axis}": -n[i] * sigma / 2, f"D_{axis}": t[i] * sigma_s / 2}
    for label, relation in expected.items():
        assert jump(bound(name), label)[0] == relation
    for label, i, j in (("S_xx", 0, 0), ("S_xy", 0, 1), ("S_yy", 1, 1)):
        relation = (kappa * (2 * n[i] * n[j] - int(i == j)) * sigma - (n[i] * t[j] + n[j] * t[i]) * sigma_s) / 2
        difference = (jump(bound(name), label)[0] - relation).subs({t[0]: -n[1], t[1]: n[0]})
        assert difference.expand().subs(n[1] ** 2, 1 - n[0] ** 2).expand() == 0


@pytest.mark.parametrize("case", LIMITS, ids=lambda case: f"{case['curve']}, {case['kernel']}")
def test_jumps_are_half_the_difference_of_the_reference_limits(case):
    name = case["kernel"].split()[0]
    kernel = bound(sp.exp(-(r**2)) * sp.log(r) if "log" in name else name)

    def curve(s):
        if case["curve"] == "starfish":
            return (1 + mpmath.sinpi(10 * s) / 4) * mpmath.expjpi(2 * s)
        ratio = {"circle": 1, "ellipse3": 3, "ellipse6": 6}[case["curve"]]
        return mpmath.cospi(2 * s) + 1j * mpmath.sinpi(2 * s) / ratio

    for target in case["targets"]:
        point, speed = frame_at(curve, target["t"])
        phase = 10 * np.pi * target["t"]
        point |= {sigma: np.sin(phase), sigma_s: 10 * np.pi * np.cos(phase) / speed}
        for label in OPERATORS:
            half = (complex(*target["exterior"][label]) - complex(*target["interior"][label])) / 2
            assert complex(jump(kernel, label)[0].xreplace(point)) == pytest.approx(half, abs=1e-11), label


def brute_force_jump(layer, density):
    """Half the difference of the potentials just off an ellipse, extrapolated to the curve at angle 0.7."""
    nodes, weights = np.polynomial.legendre.leggauss(20)
    edges = np.pi * np.append(0, 0.5 ** np.arange(18, -1, -1))
    half = np.diff(edges)[:, None] / 2
    offsets, weights = (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()
    offsets, weights = np.append(offsets, -offsets), np.tile(weights, 2)

    def velocity(angle):
        return -np.sin(angle) + 0.6j * np.cos(angle)

    source, target = velocity(0.7 + offsets), velocity(0.7)
    m, normal, weights = -1j * source / abs(source), -1j * target / abs(target), weights * abs(source)
    chords = -2 * np.sin(offsets / 2) * velocity(0.7 + offsets / 2)
    matrix = layer.kernel.substituted(layer.expression())
    integrand = sp.lambdify([RADIUS, *d[:2], *n, *SOURCE_NORMAL], matrix, "numpy")

    def potential(distance):
        x = chords + distance * normal
        values = integrand(abs(x), x.real, x.imag, normal.real, normal.imag, m.real, m.imag)
        return np.einsum("ijk,jk,k->i", values, density(0.7 + offsets), weights)

    distances = 5e-4 * np.arange(1, 5)
    halves = [(potential(x) - potential(-x)) / 2 for x in distances]
    return np.polynomial.polynomial.polyfit(distances, halves, 3)[0]


@pytest.mark.parametrize(
    ("kernel", "labels"),
    [
        (bound("stokes", mu=1.5), "D S_x S_traction S_xy D_y"),
        (bound(qbx.kernel("stokes").pressure, mu=1.5), "S D R S_t"),
        (bound("elasticity", mu=1.5, nu=0.3), "D S_y S_traction D_x"),
        (bound("biharmonic"), "S_xx S_xxy D_nn S_xxyy"),
        (bound(sp.exp(d[0]) * sp.log(FORM), a=2, b=0.5, c=1), "D S_x S_yy"),
        (bound(sp.log(sp.cosh(d[1]) - sp.cos(d[0]))), "D S_xy"),
        (bound((1 + d[1]) / (d[0] + sp.I * d[1])), "S R"),
    ],
    ids=str,
)
def test_jumps_match_brute_force(kernel, labels):
    cols = kernel.declaration.formula.cols
    point, speed = frame_at(lambda s: mpmath.cos(s) + 0.6j * mpmath.sin(s), 0.7)
    for j, (value, slope) in enumerate(zip(*density_symbols(cols), strict=True)):
        point |= {value: np.sin(1.4 + j), slope: 2 * np.cos(1.4 + j) / speed}
    for label in labels.split():
        layer = labelled_layer(kernel, label)
        expected = brute_force_jump(layer, lambda s: np.array([np.sin(2 * s + j) for j in range(cols)]))
        derived = [complex(x) for x in bound_jump(layer).xreplace(point)]
        assert derived == pytest.approx(expected, rel=1e-6, abs=1e-6), label


@pytest.mark.parametrize("name", ["stokes", "elasticity"])
def test_systems_jump_like_laplace(name):
    half = sp.ImmutableMatrix(density_symbols(2)[0]) / 2
    assert jump(bound(name), "D") == half == -jump(bound(name), "S_traction")


def test_compactness():
    for name, compact, others in (
        ("helmholtz", "S D S_n", "R S_x D_n S_xx S_xxx"),
        ("stokes", "S D S_traction", "R S_x"),
        ("elasticity", "S", "D S_traction"),
        ("biharmonic", "S_xx D_n", "S_xxx"),
    ):
        for label in f"{compact} {others}".split():
            assert is_compact(labelled_layer(bound(name), label)) == (label in compact.split()), (name, label)
    assert is_compact(Layer(bound("elasticity", mu=1, nu=0.5), "D"))


def test_a_jump_that_cannot_be_derived_says_so():
    with pytest.raises(JumpUnknown, match=r"S_xxx.*r\*\*-3.*two-sided averaging"):
        jump(bound("laplace"), "S_xxx")


def test_values_that_change_the_singularity_change_the_jump():
    e = sp.Symbol("e", nonnegative=True)
    G = qbx.Kernel("softened", -sp.log(r**2 + e**2) / (4 * sp.pi))
    assert bound_jump(Layer(bound(G, e=0.5), "D"))[0] == 0
    assert bound_jump(Layer(bound(G, e=0), "D"))[0] == sigma / 2
    assert bound_jump(Layer(bound(r**e * sp.log(r), e=0), "D"))[0] == -sp.pi * sigma


def test_a_parameter_named_like_the_curvature_stays_apart_from_it():
    layer = labelled_layer(bound(kappa * sp.log(r), kappa=3), "S_nn")
    assert bound_jump(layer)[0] == -3 * sp.pi * kappa * sigma


def test_floats_in_a_formula():
    assert complex(jump(bound(0.3 * sp.log(r**2.0)), "D")[0] / sigma) == pytest.approx(-0.6 * np.pi, rel=1e-15)


@pytest.mark.parametrize(
    ("formula", "degree"),
    [
        (sp.log(r), 0),
        (r**2 * sp.log(r) + 1, 2),
        (d[0] / r**2, -1),
        (d[0] * d[1] / r**2, 0),
        (d[0] * d[1] / r**4, -2),
        (sp.exp(-(r**2)) * sp.log(r), 0),
        (sp.exp(d[0] - 2 * d[1]) * sp.besselk(0, r), 0),
        (sp.besselk(0, 2 * r) + sp.log(r), 2),
        (sp.exp(-(r**2)), 12),
        (sp.sin(r) / r, 12),
        (sp.erf(r) / r, 12),
    ],
    ids=str,
)
def test_degree(formula, degree):
    assert analyse(bound(formula)) == Singularity(degree)


def test_metric():
    found = analyse(bound(sp.besselk(0, sp.sqrt(FORM)), a=2, b=0.5, c=3))
    assert np.array(found.metric) == pytest.approx(np.array([[2, 0.5], [0.5, 3]]) / 5.75**0.5)
    assert analyse(bound("helmholtz", k=3 + 2j)) == Singularity(0)


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        *((f, "parity") for f in (1 / r, r, sp.exp(-r), r**3, d[0] / r, r**7 + sp.besselk(0, r), r**21)),
        (sp.sqrt(r), "fractional power"),
        (sp.log(r) ** 2, r"log\(r\)\*\*2"),
        (d[0] * sp.log(r) / r**2, "not a polynomial"),
        (1 / r**2, "unbounded"),
        (sp.exp(-1 / r), "no limit"),
        (sp.acos(1 - r**2), "singular points"),
        (sp.log(d[0] + sp.I * d[1]), "branch cut"),
        (sp.atan(d[1] / d[0]), "along lines"),
        (sp.Matrix([sp.log(r), sp.log(2 * d[0] ** 2 + d[1] ** 2)]), "one quadratic form"),
        (sp.log(d[0] ** 2 - d[1] ** 2), "not real and definite"),
        (sp.log(d[0] ** 2 + sp.I * d[1] ** 2), "not real and definite"),
        (qbx.Kernel("mine", sp.log(r), conormal=n[0] * d[0] / r), "conormal= has .* parity"),
    ],
    ids=str,
)
def test_kernels_that_qbx_cannot_integrate_are_refused(formula, cause):
    with pytest.raises(qbx.QbxError, match=f"{cause}.*point_sum"):
        analyse(bound(formula))
    with pytest.raises(qbx.QbxError, match=cause):
        jump(bound(formula), "S")


@pytest.mark.parametrize(
    "formula",
    [
        *(f(sp.Rational(3 if f == sp.acosh else 1, 2) + d[0] + r**2) for f in ELEMENTARY),
        *(f(order, (2 + sp.I) * r) for f in CYLINDERS for order in (0, 1, -3)),
        sp.besselk(1, 1 + r),
        sp.csch(r) * 2 ** d[1],
    ],
    ids=str,
)
def test_series_of_every_function(formula):
    _, (series,) = expand_at_source(list(Layer(bound(formula)).expression()), {}, 5, exact=False)
    z = mpmath.mpc(3e-3, 4e-3)
    total = sum(
        x.value * abs(z) ** k * mpmath.sign(z) ** m * mpmath.log(abs(z)) ** j
        for (k, m, j, *_), x in series.terms.items()
    )
    exact = formula.xreplace({r: sp.Float(5e-3)}).subs({d[0]: 3e-3, d[1]: 4e-3})
    assert complex(total) == pytest.approx(complex(exact), rel=1e-14, abs=1e-10)
