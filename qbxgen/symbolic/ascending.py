"""The ascending series of the cylinder functions."""

from functools import cache
from math import factorial
from typing import Any

import sympy as sp

from qbxgen.symbolic.functions import CYLINDERS

# Each function as first·(J or I) + second·(K, or the same series with the signs of J).
_WEIGHTS: dict[Any, tuple[Any, Any]] = {
    sp.besselj: (1, 0),
    sp.besseli: (1, 0),
    sp.bessely: (0, -2 / sp.pi),
    sp.hankel1: (1, -2 * sp.I / sp.pi),
    sp.hankel2: (1, 2 * sp.I / sp.pi),
    sp.besselk: (0, 1),
}


@cache
def ascending_series(cylinder: Any, order: int, x: sp.Symbol, count: int) -> sp.Expr:
    """The terms of C(x)/x^order below x^(2·count)."""
    sign, (first, second) = CYLINDERS[cylinder].back, _WEIGHTS[cylinder]
    terms = []
    for k in range(count):
        digammas = sum(sp.Rational(1, 2 * j) for top in (k, k + order) for j in range(1, top + 1))
        factor = first + second * (-sign) ** order * (digammas - sp.EulerGamma - sp.log(x / 2))
        weight = sp.Rational(sign**k, 2 ** (order + 2 * k) * factorial(k) * factorial(k + order))
        terms.append(factor * weight * x ** (2 * k))
    for k in range(order):
        weight = sp.Rational((-sign) ** k * factorial(order - k - 1) * 2**order, 2 * 4**k * factorial(k))
        terms.append(second * weight * x ** (2 * (k - order)))
    return sp.Add(*terms)
