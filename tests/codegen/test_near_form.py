"""Formulas that cancel near their source, and differences of kernels, against mpmath."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from reference_limits import relative_error
from scipy import special

import qbxgen as qbx
from qbxgen.quadrature.traits import pole_order
from qbxgen.runtime.sums import Interaction
from qbxgen.support.points import Points
from qbxgen.symbolic.checks import reference_values
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbols import d, r


def integrand_of(op):
    return Integrand.of(op._terms.layers)


def worst_error(op, distances):
    """Relative to the integrand's size at each distance, in three directions."""
    angles = np.tile([0.3, 2.0, 4.4], len(distances))
    places = np.repeat(distances, 3)[:, None] * np.c_[np.cos(angles), np.sin(angles)]
    at_target, at_source = np.tile([0.6, 0.8], (len(places), 1, 1)), np.array([[[-0.28, 0.96]]])
    right = sum(c * reference_values(x, places, at_target[:, 0], at_source[0]) for c, x in op._terms.layers)
    source = Points.at(np.zeros((1, 2)), vectors=at_source)
    values = Interaction(integrand_of(op)).matrix(Points.at(places, vectors=at_target), source)
    shape = len(distances), -1
    return max(map(relative_error, values.reshape(shape), right.reshape(shape)))


@settings(max_examples=4)
@given(st.floats(-6, 6))
def test_a_bessel_function_less_its_pole_at_any_scale(log_rate):
    a = sp.Symbol("a", positive=True)
    G = qbx.Kernel("remainder", sp.besselk(1, a * r) / (a * r) - 1 / (a * r) ** 2)(a=10**log_rate)
    assert worst_error(qbx.S(G), np.array([1e-12, 0.03, 0.7, 1.0, 1.4, 3]) / 10**log_rate) < 2e-14


def test_the_gradient_of_k0_plus_a_logarithm():
    G = qbx.Kernel("smoothed", sp.besselk(0, r) + sp.log(r))
    values = Interaction(integrand_of(qbx.S(G).diff("x"))).matrix(
        Points.at(np.eye(2) * 1e-9), Points.at(np.zeros((1, 2)))
    )
    assert values[:, 0] == pytest.approx([-0.5e-9 * (np.log(0.5e-9) + np.euler_gamma - 0.5), 0], rel=1e-14, abs=1e-25)


def test_an_anisotropic_formula_that_cancels():
    form = d[0] ** 2 + d[0] * d[1] + 3 * d[1] ** 2
    G = qbx.Kernel("regular", (1 - sp.exp(-form)) * d[0] * d[1] / form**2 + sp.expint(1, form) + sp.log(form))
    assert worst_error(qbx.S(G), np.array([1e-10, 1e-3, 0.03, 0.1, 1])) < 1e-13


@pytest.mark.parametrize("method", ["local", "fmm"])
@pytest.mark.parametrize("scale", [1.0, 1e-4])
def test_the_hypersingular_operators_of_two_media_fuse_into_a_weak_one(circle, method, scale):
    outer, inner = 3 * scale, 4.5 * scale
    op = (qbx.D(qbx.kernel("helmholtz", k=outer)) - qbx.D(qbx.kernel("helmholtz", k=inner))).diff("n")
    assert pole_order(integrand_of(op)) == 0
    mode = np.exp(4j * np.pi * circle.t)
    if scale == 1:
        right = np.subtract(*(0.5j * np.pi * k**2 * special.jvp(2, k) * special.h1vp(2, k) for k in (outer, inner)))
    else:  # the first term of its series in k, where SciPy's difference would cancel
        right = (outer**2 - inner**2) / 6
    assert relative_error(op.on(circle, method=method, tol=1e-13) @ mode, right * mode) < (
        1e-12 if scale == 1 else 1e-6
    )
