"""Kernels with their formulas in NumPy, and point sets, for the tests of the FMM."""

from functools import cache

import numpy as np
import sympy as sp
from scipy.special import hankel1, k0

import qbxgen as qbx
from qbxgen.fmm.plan import FastSum
from qbxgen.runtime.sums import Interaction
from qbxgen.support.points import Points
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbolic.layers import Layer
from qbxgen.symbols import r


def compiled(kernel, *terms):
    bound = kernel.parts[0][1]
    return Interaction(Integrand.of([(c, Layer(bound, source, target)) for c, source, target in terms]))


def dot(a, b):
    return (a * b).sum(axis=-1)


@cache
def case(name, k=None):
    """An interaction, and its formula in x − y, the distance, and the target's and the source's normal."""
    single = (1.0, "S", ())
    if name == "log":
        return compiled(qbx.kernel("laplace"), single), lambda d, r, n, m: -np.log(r) / (2 * np.pi)
    if name == "hypersingular":
        return (
            compiled(qbx.kernel("laplace"), (1.0, "D", ("n",))),
            lambda d, r, n, m: (dot(n, m) - 2 * dot(d, n) * dot(d, m) / r**2) / (2 * np.pi * r**2),
        )
    if name == "combined":
        return (
            compiled(qbx.kernel("helmholtz", k=k), (1.0, "D", ()), (-1j, "S", ())),
            lambda d, r, n, m: 0.25j * (k * hankel1(1, k * r) * dot(d, m) / r - 1j * hankel1(0, k * r)),
        )
    if name == "yukawa":
        return compiled(qbx.kernel("yukawa", lam=k), single), lambda d, r, n, m: k0(k * r) / (2 * np.pi)
    if name == "no_pde":
        kernel = qbx.Kernel("damped", sp.exp(-(r**2)) * sp.log(r))
        return compiled(kernel, single), lambda d, r, n, m: np.exp(-(r**2)) * np.log(r)
    return (
        compiled(qbx.kernel("stokes", mu=1.0), (1.0, "D", ())),
        lambda d, r, n, m: d[:, :, None] * d[:, None, :] * (dot(d, m) / (np.pi * r**4))[:, None, None],
    )


def direct(formula, targets, sources, strengths):
    rows = []
    for high, low, normal in zip(targets.high, targets.low, targets.vectors[:, 0], strict=True):
        d = (high - sources.high) + (low - sources.low)
        distance = np.hypot(*d.T)
        seen = distance > sources.reach
        values = formula(d[seen], distance[seen], normal, sources.vectors[seen, 0])
        values = values.reshape(-1, strengths.shape[1], strengths.shape[1])
        rows.append(np.einsum("sij,sj->i", values, strengths[seen]))
    return np.array(rows)


def check(kernel, targets, sources, tol, weights=None, samples=24):
    """Plan, and compare with the direct sum for `weights`, and for those times random numbers."""
    interaction, formula = kernel
    rng = np.random.default_rng(0)
    plan = FastSum(interaction, targets, sources, tol)
    smooth = np.ones((len(sources), interaction.shape[1])) * (1 if weights is None else weights[:, None])
    for strengths in (smooth, smooth * rng.normal(size=smooth.shape)):
        values = plan(strengths)
        sample = np.append(rng.permutation(len(targets))[:samples], np.abs(values).max(axis=1).argmax())
        truth = direct(formula, targets[sample], sources, strengths)
        assert np.abs(values[sample] - truth).max() <= tol * np.abs(truth).max(), plan
    return plan


def cloud(high, low=None, reach=None):
    angle = np.random.default_rng(len(high)).uniform(0, 7, (len(high), 1))
    return Points.at(high, low, np.stack([np.cos(angle), np.sin(angle)], axis=-1), reach)


def starfish(n):
    """Nodes, and quadrature weights times a smooth density."""
    t = np.arange(n) * 2 * np.pi / n
    radius = 1 + 0.3 * np.cos(5 * t)
    z, velocity = radius * np.exp(1j * t), (1j * radius - 1.5 * np.sin(5 * t)) * np.exp(1j * t)
    normals, weights = -1j * velocity / abs(velocity), abs(velocity) * 2 * np.pi / n
    points = Points.at(z.view(float).reshape(n, 2), None, normals.view(float).reshape(n, 1, 2), 0.45 * weights)
    return points, weights * (2 + np.cos(3 * t))


def corner(levels):
    """Two sides refined towards a corner that is far from the origin, and their weights."""
    nodes, weights = np.polynomial.legendre.leggauss(16)
    lengths = 2.0 ** -np.arange(levels)[:, None]
    along, weights = (lengths * (3 + nodes) / 4).reshape(-1, 1), np.tile((lengths * weights / 4).ravel(), 2)
    low = np.concatenate([along * [0.6, 0.8], along * [0.96, -0.28]])
    normals = np.repeat([[[-0.8, 0.6]], [[-0.28, -0.96]]], len(along), axis=0)
    return Points.at(np.tile([7.3, -0.1], (len(low), 1)), low, normals, 0.4 * weights), weights
