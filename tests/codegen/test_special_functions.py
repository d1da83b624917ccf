"""Generated special functions against mpmath, through ordinary kernels."""

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from scipy import special

import qbxgen as qbx
from qbxgen.runtime.sums import Interaction
from qbxgen.support.points import Points
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbolic.layers import Layer
from qbxgen.symbols import d, r

SCIPY = {"besselj": "jv", "bessely": "yv", "besseli": "iv", "besselk": "kv", "hankel1": "hankel1"}
RANDOM = np.random.default_rng(1)
POSITIVE = np.concatenate([10 ** RANDOM.uniform(-7, 5, 16), RANDOM.uniform(0, 14, 22), [2.0, 7.0]])
MODULI = np.concatenate([10 ** RANDOM.uniform(-7, 2.5, 8), RANDOM.uniform(1, 8, 10), [1.7499, 1.7501, 19.9, 20.1]])
AXES = np.outer([1, 1j, -1, -1j], [0.3, 1.76]).ravel() + 0
COMPLEX = np.concatenate([MODULI * np.exp(1j * RANDOM.uniform(-np.pi, np.pi, len(MODULI))), AXES])


def on_device(formulas, points):
    """Column j holds formula j at the displacements `points`."""
    G = qbx.Kernel("functions", sp.Matrix(formulas))
    interaction = Interaction(Integrand.of([(1.0, Layer(G.parts[0][1]))]))
    origin = Points.at(np.zeros((1, 2)))
    return interaction.matrix(Points.at(np.c_[points.real, points.imag]), origin).reshape(len(points), -1)


def exact(name, order, z):
    if name == "hankel1" and z.imag > 1:  # mpmath's own would cancel
        return 2 / (mp.pi * 1j ** (order + 1)) * mp.besselk(order, -1j * z)
    return getattr(mp, name)(order, z)


def envelope(name, order, z):
    """The size of the function, with its zeros filled in."""
    own = abs(getattr(special, SCIPY[name])(order, z))
    if abs(z) <= max(order, 0.5) or (name == "besselk" and z.real >= 0) or (name == "hankel1" and z.imag >= 0):
        return own
    z = z * 1j if name in ("besseli", "besselk") else z
    return max(own, abs(special.hankel2(order, complex(abs(z.real), abs(z.imag)))) / 2)


def worst_error(name, orders, argument, points):
    values = on_device([getattr(sp, name)(order, argument) for order in orders], points)
    with mp.workdps(18):
        return max(
            float(abs(x - exact(name, order, z))) / envelope(name, order, z)
            for z, row in zip(points, values, strict=True)
            for order, x in zip(orders, row, strict=True)
        )


@pytest.mark.parametrize("name", ["besselj", "bessely", "hankel1", "besselk", "besseli"])
def test_positive_arguments(name):
    points = POSITIVE[POSITIVE < 600] if name in ("besselk", "besseli") else POSITIVE
    assert worst_error(name, [0, 1, 2, 9], r, points) < 1e-14


@pytest.mark.parametrize("name", ["besselj", "bessely", "hankel1", "besselk"])
def test_complex_arguments(name):
    assert worst_error(name, [0, 1, 3], d[0] + sp.I * d[1], COMPLEX) < 1e-14


def test_elementary_functions():
    x = POSITIVE[POSITIVE < 700]
    log, exp, sine, cosine = on_device([sp.log(r), sp.exp(-r), sp.sin(r), sp.cos(r)], x).T
    np.testing.assert_allclose(log, np.log(x), rtol=1e-15, atol=3e-16)
    np.testing.assert_allclose(exp, np.exp(-x), rtol=1e-15)
    np.testing.assert_allclose([sine, cosine], [np.sin(x), np.cos(x)], rtol=0, atol=1e-15)


def errors(formulas, functions, points):
    """The largest relative error of each formula; each function takes the two coordinates."""
    with mp.workdps(40):
        exact = [[complex(f(mp.mpf(z.real), mp.mpf(z.imag))) for f in functions] for z in points]
    return np.abs(on_device(formulas, points) / exact - 1).max(axis=0)


def test_elliptic_integrals_up_to_their_singular_point():
    m = 1 - d[0]
    formulas = [sp.elliptic_k(m), sp.elliptic_e(m), sp.elliptic_pi(d[1], m), sp.elliptic_k(-1 / r**2)]
    functions = [lambda x, y: mp.ellipk(1 - x), lambda x, y: mp.ellipe(1 - x), lambda x, y: mp.ellippi(y, 1 - x)]
    points = np.array([1e-25 + 0.5j, 1e-9 - 1e-9j, 1e-3 + 0.999j, 0.3 - 40j, 1 + 0j, 1.001 + 0.2j, 1e5 + 0.7j])
    assert errors(formulas, [*functions, lambda x, y: mp.ellipk(-1 / (x * x + y * y))], points).max() < 2e-14


def test_exponential_integrals():
    x = np.concatenate([POSITIVE[POSITIVE < 600], [1.4999, 1.5, 39.99, 40.01]])
    formulas = [sp.expint(1, r), sp.expint(7, r), sp.Ei(r), sp.Ei(-r)]
    functions = [lambda x, _: mp.e1(x), lambda x, _: mp.expint(7, x), lambda x, _: mp.ei(x), lambda x, _: mp.ei(-x)]
    assert errors(formulas, functions, x).max() < 2e-14


def test_factors_that_overflow_and_underflow_together():
    lossy = 2 + sp.I
    formulas = [
        [sp.exp(d[0]) * sp.besselk(1, r), sp.besseli(3, r) * sp.besselk(3, r), sp.exp(r) * sp.expint(2, r)],
        [sp.exp(r**2) * sp.erfc(r), sp.cosh(d[0]) * sp.hankel1(0, lossy * r), sp.log(sp.cosh(r) - sp.cos(d[1]) / 2)],
    ]
    functions = [
        lambda x, y: mp.exp(x) * mp.besselk(1, x),
        lambda x, y: mp.besseli(3, x) * mp.besselk(3, x),
        lambda x, y: mp.exp(x) * mp.expint(2, x),
        lambda x, y: mp.exp(x * x) * mp.erfc(x),
        lambda x, y: mp.cosh(x) * exact("hankel1", 0, mp.mpc(2, 1) * x),
        lambda x, y: mp.log(mp.cosh(x) - 0.5),
    ]
    points = np.array([0.25, 11.0, 13.0, 29.0, 31.0, 700.0, 720.0, 4096.0])
    values = on_device(formulas, points.astype(complex))
    with mp.workdps(40):
        right = [[complex(f(mp.mpf(x), 0)) for f in functions] for x in points]
    np.testing.assert_allclose(values, right, rtol=2e-12)


def test_a_function_of_parameters_alone_is_a_number():
    s = sp.Symbol("s", positive=True)
    G = qbx.Kernel("riesz", sp.gamma(1 - s) / (4**s * sp.pi * sp.gamma(s)) * sp.Max(s, 0.5) * r ** (2 * s - 2))
    for value in (0.3, 0.8):
        right = special.gamma(1 - value) / (4**value * np.pi * special.gamma(value)) * max(value, 0.5)
        assert qbx.point_sum(G(s=value), [[0, 0]], [1], [[0, 2]]) == pytest.approx(right * 2 ** (2 * value - 2), 1e-14)
    with pytest.raises(qbx.QbxError, match=r"gamma\(1 - s\) in kernel riesz\(s=1\) is not a finite number"):
        G(s=1)
