"""Formulas in problem files: their values, their messages, and that none can do harm."""

import pickle
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special

from qbxgen.errors import QbxError
from qbxgen.io.problems.formula import Formula

X = np.linspace(0.1, 0.9, 5)


def value(text):
    return Formula(text, ("x", "k"), "a.toml: problem.dirichlet")(x=X, k=2)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-exp(I*k*x)", -np.exp(2j * X)),
        ("cos(2*pi*x)/3", np.cos(2 * np.pi * X) / 3),
        ("1 + 2*x^2", 1 + 2 * X**2),
        ("-x^2", -(X**2)),
        ("2^3**2", 512.0),
        ("k^-1 * 3", 1.5),
        ("8/4/2 - 1 - 1", -1.0),
        ("  1e-3 +\n .5 + 2. + 3j", 2.501 + 3j),
        ("2×π − e + E", 2 * np.pi),
        ("atan2(x, -1) + arg(I)", np.arctan2(X, -1) + np.pi / 2),
        ("re(conj(x + I)) * im(2*I) * abs(3 + 4*I)", 10 * X),
        ("min(x, 0.5, 2) + max(x, 0.5)", X + 0.5),
        ("sign(-x) + heaviside(x) + heaviside(0)", 0.5),
        ("sqrt(-1 + 0*I)", 1j),
        ("erf(x) + besselj(1, k*x) + bessely(0, x)", special.erf(X) + special.j1(2 * X) + special.y0(X)),
        ("besseli(0, x) * besselk(1, x)", special.i0(X) * special.k1(X)),
        ("hankel1(0, x) - hankel2(0, x)", 2j * special.y0(X)),
        ("+".join(["x"] * 4000), 4000 * X),
        (3, 3.0),
        (2.5j, 2.5j),
    ],
    ids=lambda case: str(case)[:20],
)
def test_value(text, expected):
    result = value(text)
    assert result.shape == X.shape and result.dtype == np.asarray(expected).dtype
    np.testing.assert_allclose(result, expected, rtol=1e-12)


def test_names_shapes_and_pickling():
    formula = pickle.loads(pickle.dumps(Formula("max(x, 0) * pi + 0*erf(x)", ["x", "y"], "here")))
    assert formula.names == {"x"}
    assert formula(x=[[1], [2]], y=[1, 2, 3]).shape == (2, 3)
    assert not np.shares_memory(Formula("x", ["x"], "here")(x=X), X)
    with pytest.raises(QbxError, match="'x' has no value"):
        formula(y=1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sinn(x)", "did you mean 'sin'"),
        ("exp(i*x)", "did you mean 'I'"),
        ("y", "variables here are x, k"),
        ("np.sin(x)", "without 'np.'"),
        ("2x", "products with"),
        ("k(x)", "products with"),
        ("1,5", "decimals with a point"),
        ("sin x", "is a function"),
        ("atan2(x)", "takes 2 arguments"),
        ("(x", r"'\)' is missing"),
        ("", "expected"),
        ("max(I, 1)", "must be real"),
        ("1/(x - 0.5)", "not finite at x = 0.5"),
        ("9**9**9", "not finite"),
        ("__import__('os').getcwd()", "unknown"),
        ("x.__class__", "out of place"),
        ("[x for x in x]", "expected"),
        ("x\0", "out of place"),
        ("(" * 4000 + "x" + ")" * 4000, "nested"),
        ("-" * 9000 + "x", "nested"),
        ("x^" * 4000 + "x", "nested"),
        ("1" * 10_001, "longer"),
        (True, "number or a formula"),
        ([1], "number or a formula"),
        (float("nan"), "NaN"),
        (10**400, "numbers"),
    ],
    ids=lambda case: repr(case)[:20],
)
def test_refusal(text, message):
    with pytest.raises(QbxError, match=f"a.toml: problem.dirichlet.*{message}"):
        value(text)


LEAVES = st.sampled_from(["x", "k", "I", "0", "-1", "0.5", "1e300", "1e999"])
FORMS = ["{}+{}", "{}/{}", "({})^{}", "max({},{})", "besselj({},{})", "hankel1({},{})", "log({})*erf({})"]
SOUND = st.recursive(LEAVES, lambda part: st.builds(str.format, st.sampled_from(FORMS), part, part), max_leaves=6)


@settings(derandomize=True, deadline=None, database=None, max_examples=300)
@given(SOUND | st.text("xkIe()+-*/^,.19j ", max_size=12) | st.text(max_size=8))
def test_any_text_gives_a_finite_value_or_our_error(text):
    with suppress(QbxError):
        result = value(text)
        assert result.dtype in (float, complex) and np.isfinite(result).all()
