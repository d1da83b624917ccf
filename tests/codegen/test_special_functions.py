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
