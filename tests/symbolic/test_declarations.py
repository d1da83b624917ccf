"""Declaring, binding, checking and explaining kernels."""

import numpy as np
import pytest
import sympy as sp

import qbxgen as qbx
from qbxgen.symbolic.catalog import shipped_names
from qbxgen.symbolic.checks import check_expansion, check_pde, declared_checks, reference_values
from qbxgen.symbolic.explain import OPERATORS, explain
from qbxgen.symbolic.functions import RADIUS, familiar
from qbxgen.symbolic.jumps import analyse, density_symbols
from qbxgen.symbolic.layers import Layer, labelled_layer
from qbxgen.symbolic.samples import SOURCE_NORMAL
from qbxgen.symbols import R, d, kappa, l, laplacian, n, phi, r, rho, sigma, sigma_s, t

lam = sp.Symbol("lam", positive=True)
LAPLACE = -sp.log(r) / (2 * sp.pi)
VALUES = {"k": 3 + 0.5j, "lam": 2.0, "mu": 1.5, "nu": 0.3}
VALUES |= {"a": 2.0, "U": 3.0, "L": 1.3, "bx": 1.0, "by": -2.0, "reflection": -1}


def bound(G):
    G = qbx.kernel(G) if isinstance(G, str) else G
    return G(**{name: VALUES[name] for name in G.parameters}).parts[0][1]


@pytest.mark.parametrize("name", shipped_names())
def test_shipped_declarations_are_right(name):
    checks = declared_checks(bound(name))
    assert checks[0].name == "declared PDE"
    assert max(check.error for check in checks) < 1e-16


@pytest.mark.parametrize("name", ["stokes", "elasticity"])
def test_greens_identity_fixes_the_signs_of_a_system(name):
    """Inside a circle, the field of an outside force is S(traction) − D(field), and so is its pressure."""
    angles = np.linspace(0, 2 * np.pi, 32, endpoint=False)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    inside, outside, G = np.array([0.2, -0.1]), np.array([3.0, 4.0]), qbx.kernel(name)
    field = reference_values(Layer(bound(G)), circle - outside)
    traction = reference_values(Layer(bound(G), "S", ("traction",)), circle - outside, circle)
    for kernel in [bound(G), bound(G.pressure)] if name == "stokes" else [bound(G)]:
        single, double = (reference_values(Layer(kernel, x), inside - circle, None, circle) for x in "SD")
        represented = 2 * np.pi * (single @ traction - double @ field).mean(axis=0)
        assert represented == pytest.approx(reference_values(Layer(kernel), inside - outside)[0], abs=1e-14)


@pytest.mark.parametrize(
    ("name", "labels"),
    [("helmholtz", "S D R_t"), ("biharmonic", "S_xyyy D_n S_traction"), ("elasticity", "R D_y S_traction")],
)
def test_derivative_rules_match_numerical_differentiation(name, labels):
    x, target, source = (0.3, -0.4), (0.6, 0.8), (-0.28, 0.96)
    point = dict(zip((RADIUS, *d[:2], *n, *SOURCE_NORMAL), (0.5, *x, *target, *source), strict=True))
    for label in labels.split():
        layer = labelled_layer(bound(name), label)
        symbolic = layer.kernel.substituted(familiar(layer.expression())).xreplace(point).evalf()
        expected = pytest.approx(np.array(symbolic, complex), rel=1e-13)
        assert reference_values(layer, [x], [target], [source])[0] == expected


def test_reference_values_in_three_dimensions():
    assert reference_values(Layer(bound("laplace3d")), [[1, 2, 2]]).item() == pytest.approx(1 / (12 * np.pi))


def test_a_wrong_pde_fails():
    G = qbx.Kernel("mine", sp.besselk(0, lam * r), pde=lambda u: laplacian(u) + lam**2 * u)
    assert check_pde(bound(G)).error > 0.01
    with pytest.raises(qbx.QbxError, match="uses lam, which is not a parameter"):
        check_pde(bound(qbx.Kernel("mine", LAPLACE, pde=lambda u: lam * u)))
    assert declared_checks(bound(qbx.Kernel("mine", LAPLACE))) == []


def test_a_wrong_expansion_fails():
    def error(weight):
        taylor = sp.log(R) - sp.Sum(weight * (rho / R) ** l * sp.cos(l * phi), (l, 1, sp.oo))
        return check_expansion(bound(qbx.Kernel("mine", sp.log(r), expansion=taylor))).error

    assert error(1 / l) < 1e-16
    assert error(1 / l**2) > 1e-4


def test_stated_jumps_that_are_right_pass():
    jumps = {"S": 0, "D": sigma / 2, "D_x": t[0] * sigma_s / 2, "D_n": 0}
    jumps["S_xx"] = kappa * (n[0] ** 2 - 0.5) * sigma - n[0] * t[0] * sigma_s
    analyse(bound(qbx.Kernel("mine", LAPLACE, jumps=jumps)))
    stokes, column = bound("stokes").declaration, sp.Matrix(density_symbols(2)[0])
    analyse(bound(qbx.Kernel("mine", stokes.formula, conormal=stokes.conormal, jumps={"D": column / 2})))


@pytest.mark.parametrize(
    ("jumps", "cause"),
    [
        ({"D": -sigma / 2}, "is -sigma/2, but the formula gives sigma/2"),
        ({"S": sigma}, "the formula gives 0"),
        ({"double": sigma / 2}, "'double' names no operator"),
        ({"D": sp.Symbol("mu") / 2}, "uses mu"),
        ({"D": "sigma/2"}, "must be a SymPy expression"),
        ({"D": sp.Matrix([sigma, sigma])}, "shape"),
        ({"S_xxx": 0}, "cannot be checked"),
    ],
)
def test_stated_jumps_that_are_wrong_fail(jumps, cause):
    with pytest.raises(qbx.QbxError, match=cause):
        analyse(bound(qbx.Kernel("mine", LAPLACE, jumps=jumps)))


@pytest.mark.parametrize(
    ("formula", "options", "cause"),
    [
        (sp.gamma(r), {}, "uses gamma, which is not supported"),
        (sp.besselj(sp.S.Half, r), {}, "order 1/2"),
        (sp.log(sp.Symbol("r")), {}, "take r and d from qbxgen.symbols"),
        ("log(r)", {}, "must be a SymPy expression"),
        (sp.ones(5, 5) * r, {}, "up to 4 × 4"),
        (d[2] / r, {}, "dim=3"),
        (n[0] * LAPLACE, {}, "uses n_0"),
        (lam * sp.log(sp.Symbol("lam") * r), {}, "different symbols of one name"),
        (LAPLACE, {"dim": 4}, "dim must be"),
        (LAPLACE, {"pde": 0}, "pde= .* must be a function"),
        (LAPLACE, {"conormal": sp.Matrix(n)}, r"must have shape \(1, 1\)"),
        (LAPLACE, {"conormal": d[0] / r**2}, "must depend on the normal"),
        (LAPLACE, {"expansion": sp.log(R)}, "is not one sum"),
    ],
)
def test_a_bad_declaration_is_refused(formula, options, cause):
    with pytest.raises(qbx.QbxError, match=cause):
        qbx.Kernel("mine", formula, **options)


@pytest.mark.parametrize(
    ("name", "values", "cause"),
    [
        ("yukawa", {"lamb": 1}, "no parameter 'lamb'.*did you mean 'lam'"),
        ("laplace", {"k": 1}, "it has none"),
        ("yukawa", {"lam": -1}, "declared positive"),
        ("elasticity", {"nu": 1j}, "declared real"),
        ("elasticity", {"mu": 1, "nu": 1}, "infinite everywhere"),
        ("helmholtz", {"k": 0}, "infinite everywhere"),
        ("helmholtz", {"k": [1, 2]}, "one number"),
        ("helmholtz", {"k": np.nan}, "NaN"),
        ("helmholz", {}, "did you mean 'helmholtz'"),
    ],
)
def test_a_bad_binding_is_refused(name, values, cause):
    with pytest.raises(qbx.QbxError, match=cause):
        qbx.kernel(name, **values)


def test_an_unbound_parameter_is_named():
    with pytest.raises(qbx.QbxError, match="no value for nu"):
        qbx.point_sum(qbx.kernel("elasticity", mu=1), [[0, 0]], [[1, 0]])


def test_kernel_files(tmp_path):
    path = tmp_path / "mine.py"
    with pytest.raises(qbx.QbxError, match="cannot read"):
        qbx.kernel(path)

    def load(text, **values):
        path.write_text(f"from sympy import *\nfrom qbxgen import Kernel\nfrom qbxgen.symbols import r\n{text}")
        return qbx.kernel(path, **values)

    assert load("G = Kernel('a', Symbol('a') * log(r))", a=2).formula == 2 * sp.log(r)
    assert load("G = Kernel('a', Symbol('a') * exp(r))", a=2).formula == 2 * sp.exp(r)
    assert load("G = Kernel('a', r)\nmine = Kernel('b', log(r))").name == "b"
    for text, cause in (
        ("", "declares no kernel"),
        ("G = Kernel('a', r)\nH = Kernel('b', r)", r"several kernels \(G, H\)"),
        ("G = Kernel('a', gamma(r))", "line 4: .* uses gamma"),
        ("G = Kernel('a', missing)", "line 4: NameError"),
        ("G = (", "SyntaxError"),
    ):
        with pytest.raises(qbx.QbxError, match=cause):
            load(text)


def test_explain_as_text():
    text = explain(qbx.kernel("yukawa", lam=2), operations={"S": 41})
    for line in ("lam = 2", "G_x = -d_0*lam*besselk(1, lam*r)/(2*pi*r)", "Derived", "D = sigma/2", "S: 41"):
        assert line in text
    assert all(f"    {label} = " in text for label in OPERATORS)
    assert "Reduced" not in text
    assert "Sum(" in explain(qbx.kernel("laplace"))
    assert "D = -sigma\n" in explain(-2 * qbx.kernel("laplace"))


def test_explain_says_why_there_are_no_jumps():
    assert "wrong parity" in explain(qbx.Kernel("mine", 1 / r))
    assert "wrong parity" in explain(qbx.Kernel("mine", r**-2, dim=3))
    text = explain(qbx.Kernel("mine", sp.Matrix([[d[0], d[1]]]) / r**2))
    assert "S_xx: too singular" in text
    assert "D_n" not in text


@pytest.mark.parametrize("G", [qbx.kernel("helmholtz"), qbx.Kernel("50%_of {λ}", 1 / r)], ids=["k", "refused"])
def test_explain_as_latex(G):
    text = explain(G, latex=True)
    assert text.startswith(r"\documentclass")
    assert text.endswith("\\end{document}\n")
    assert text.isascii()
    assert text.count("{") == text.count("}")
    prose = "".join(text.split("$")[::2]).replace(r"\_", "").replace(r"\%", "")
    assert not set(prose) & set("_%^")
