"""Writes library.json: S and D of the shipped kernels on a circle, by brute force at 90 digits.

It reads only the declared formula and conormal. There is no QBX, no jump relation and no rewriting.
"""

import json
from functools import cache
from itertools import pairwise
from pathlib import Path

import mpmath as mp
import numpy as np
import sympy as sp

import qbxgen as qbx
from qbxgen.symbols import d, n, r, source, target

CENTRE, RADIUS, ANGLE = (1.5, 1.25), 1.0, -1.3
DISTANCES = (1.0, 1e-2, 1e-6, 1e-12, -1e-12, -1e-6, -1e-2, -0.9)
KERNELS = {
    "advection_diffusion": {"bx": 3, "by": -1},
    "brinkman": {"mu": 1.5, "a": 2},
    "oseen": {"mu": 0.5, "U": 2},
    "elastic_waves": {"k": 3, "mu": 2, "nu": 0.3},
    "flexural": {"k": 3},
    "laplace_periodic": {"L": 2.25},
    "laplace_half_plane": {},
    "helmholtz_half_plane": {"k": 3, "reflection": 1},
    "laplace_axisymmetric": {},
}
mp.mp.dps = 90


@cache
def first_two(x, sign):
    """I₀, I₁, K₀ and K₁ by their power series; with sign −1, J₀, J₁, −πY₀/2 and πY₁/2. mpmath's own are slow."""
    sums, term, harmonic, k = [0] * 4, mp.mpf(1), mp.mpf(0), 0
    while abs(term) > mp.eps:
        later = term / (k + 1)
        parts = term, later, term * harmonic, later * (harmonic + mp.mpf(0.5) / (k + 1))
        sums, k = [a + b for a, b in zip(sums, parts, strict=True)], k + 1
        term, harmonic = later * sign * x * x / (4 * k), harmonic + mp.mpf(1) / k
    log = mp.log(x / 2) + mp.euler
    return sums[0], x * sums[1] / 2, sums[2] - log * sums[0], sign / x + x * (log * sums[1] - sums[3]) / 2


def besselk(order, x):
    return (
        first_two(x, 1)[2 + order] if order < 2 else besselk(order - 2, x) + 2 * (order - 1) / x * besselk(order - 1, x)
    )


def hankel1(order, x):
    if order > 1:
        return 2 * (order - 1) / x * hankel1(order - 1, x) - hankel1(order - 2, x)
    values = first_two(x, -1)
    return -hankel1(1, x) if order < 0 else values[order] - (-1) ** order * 2j / mp.pi * values[2 + order]


def integrands(G):
    """A function of (target, source, normal) that gives the entries of S, then those of D."""
    bound = G.parts[0][1]
    formula, conormal = bound.declaration.formula, bound.declaration.conormal
    if conormal is None:
        double = sum(
            (x * (formula.diff(y) - formula.diff(z)) for x, y, z in zip(n, source, d, strict=False)), 0 * formula
        )
    else:
        double = -conormal.T
    values = {symbol: sp.Rational(value) for symbol, value in bound.named.items()}
    entries = [x.xreplace(values).xreplace({r: sp.sqrt(d[0] ** 2 + d[1] ** 2)}) for x in (*formula, *double)]
    modules = [{"besselk": besselk, "hankel1": hankel1}, "mpmath"]
    function = sp.lambdify([*d[:2], *target[:2], *source[:2], *n], entries, modules, cse=True)
    return lambda *places: function(*(part for z in (places[0] - places[1], *places) for part in (z.real, z.imag)))


def rule(angle, distance):
    """Gauss panels in u, where θ = angle ± distance·sinh u."""
    nodes, weights = np.polynomial.legendre.leggauss(14)
    far = np.arcsinh(np.linspace(np.pi / 12, np.pi, 12) / distance)
    for a, b in pairwise([*np.linspace(0, far[0], int(far[0] / 1.8) + 2)[:-1], *far[:-1], mp.asinh(mp.pi / distance)]):
        for node, weight in zip(nodes, weights, strict=True):
            u = a + (mp.mpf(b) - a) * (node + 1) / 2
            for sign in (1, -1):
                yield angle + sign * distance * mp.sinh(u), distance * mp.cosh(u) * (b - a) * weight / 2


def density(theta, cols):
    return [mp.cos(3 * theta + 1), mp.exp(mp.sin(theta))][-cols:]


def case(name):
    G = qbx.kernel(name, **KERNELS[name])
    function, (rows, cols), centre, found = integrands(G), G.shape, mp.mpc(*CENTRE), []
    for distance in DISTANCES:
        point = complex(centre + (RADIUS + distance) * mp.expj(ANGLE + 2.6 * (distance == 1)))
        totals = [0] * (2 * rows)
        for theta, weight in rule(mp.arg(point - centre), abs(distance) / RADIUS):
            normal = mp.expj(theta)
            entries = function(mp.mpc(point), centre + RADIUS * normal, normal)
            for i in range(2 * rows):
                totals[i] += RADIUS * weight * mp.fdot(entries[i * cols : (i + 1) * cols], density(theta, cols))
        pairs = [[complex(x).real, complex(x).imag] for x in totals]
        found.append({"point": [point.real, point.imag], "S": pairs[:rows], "D": pairs[rows:]})
    return {"kernel": name, "parameters": KERNELS[name], "targets": found}


if __name__ == "__main__":
    lines = ",\n".join(json.dumps(case(name)) for name in KERNELS)
    Path(__file__).with_name("library.json").write_text(f"[\n{lines}\n]\n")
