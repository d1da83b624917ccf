"""The series of special functions about the point where they are singular."""

from functools import cache
from math import comb, factorial

import sympy as sp

from qbxgen.symbolic.special import CYLINDERS, Elliptic, Reduced

SINGULAR_AT_ZERO = (Reduced, Elliptic, sp.expint, sp.Ei)

# Each function as first·(J or I) + second·(K, or the same series with the signs of J).
_WEIGHTS = {
    sp.besselj: (1, 0),
    sp.besseli: (1, 0),
    sp.bessely: (0, -2 / sp.pi),
    sp.hankel1: (1, -2 * sp.I / sp.pi),
    sp.hankel2: (1, 2 * sp.I / sp.pi),
    sp.besselk: (0, 1),
}


@cache
def ascending_series(call: sp.Expr, degree: int) -> sp.Expr:
    """The terms below x^degree of `call`, whose last argument is a symbol x."""
    x = call.args[-1]
    if isinstance(call, Reduced):
        return _cylinder(call.cylinder, int(call.args[0]), x, (degree + 1) // 2)
    if isinstance(call, Elliptic):
        return call.combined(*_elliptic(x, degree))
    if isinstance(call, sp.Ei):
        return sp.EulerGamma + sp.log(x**2) / 2 + sp.Add(*(x**k / (k * factorial(k)) for k in range(1, degree)))
    pole = int(call.args[0]) - 1
    logarithm = sp.harmonic(pole) - sp.EulerGamma - sp.log(x)
    factors = [logarithm if k == pole else sp.Rational(1, pole - k) for k in range(degree)]
    return sp.Add(*((-x) ** k / factorial(k) * factor for k, factor in enumerate(factors)))


def _cylinder(cylinder: type[sp.Function], order: int, x: sp.Symbol, count: int) -> sp.Expr:
    """The terms of C(x)/x^order below x^(2·count)."""
    sign, (first, second) = CYLINDERS[cylinder].back, _WEIGHTS[cylinder]
    regular, rest = [], []
    for k in range(count):
        digammas = sum(sp.Rational(1, 2 * j) for top in (k, k + order) for j in range(1, top + 1))
        regular.append(sp.Rational(sign**k, 2 ** (order + 2 * k) * factorial(k) * factorial(k + order)) * x ** (2 * k))
        rest.append((-sign) ** order * digammas * regular[-1])
    for k in range(order):
        weight = sp.Rational((-sign) ** k * factorial(order - k - 1) * 2**order, 2 * 4**k * factorial(k))
        rest.append(weight * x ** (2 * (k - order)))
    factor = first - second * (-sign) ** order * (sp.EulerGamma + sp.log(x / 2))
    return factor * sp.Add(*regular) + second * sp.Add(*rest)


def _elliptic(q: sp.Symbol, count: int) -> tuple[sp.Expr, sp.Expr]:
    """K and E in q = 1 − m."""
    first, second, logarithm = [], [sp.S.One], sp.log(16 / q) / 2
    for k in range(count):
        weight, shift = sp.Rational(comb(2 * k, k), 4**k) ** 2, 2 * (sp.harmonic(2 * k) - sp.harmonic(k))
        first.append(weight * q**k * (logarithm - shift))
        shift += sp.Rational(1, (2 * k + 1) * (2 * k + 2))
        second.append(weight * sp.Rational(2 * k + 1, 2 * k + 2) * q ** (k + 1) * (logarithm - shift))
    return sp.Add(*first), sp.Add(*second)
