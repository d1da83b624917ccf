"""The transmission condition in space, and how singular an integrand is along a surface.

Layer potentials are smooth up to each side if every term at the source, of degree k, is a polynomial plus a function
that changes by (−1)^(k + 1) when d does its sign, as 1/r and its derivatives do.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import comb
from typing import NamedTuple

import numpy as np
import sympy as sp

from qbxgen.errors import QbxError
from qbxgen.symbolic.bound_kernel import BoundKernel
from qbxgen.symbolic.functions import RADIUS
from qbxgen.symbolic.layers import Layer
from qbxgen.symbolic.local import expand_along_ray
from qbxgen.symbolic.samples import SOURCE_NORMAL_3, Values
from qbxgen.symbolic.series import Precise, Series, Term, Unexpandable, mp
from qbxgen.symbols import d, n3

WAY = tuple(sp.Rational(x, 100) for x in (61, 47, 29))
_STEP = tuple(sp.Rational(x, 100) for x in (-31, 17, 23))
_CHECKED_DEGREES = 4


class Poles(NamedTuple):
    order: int  # the integrand grows like r^-order at worst
    is_weak: bool  # along a smooth surface it grows at most like 1/r


def roots_at_source(entries: Sequence[sp.Expr], values: Values) -> dict[sp.Expr, sp.Expr]:
    """The bases of roots and quotients that vanish at the source, other than r, each with its leading form."""
    powers = [x for x in sp.Tuple(*entries).atoms(sp.Pow) if not (x.exp.is_Integer and x.exp > 0)]
    bases = sorted({x.base for x in powers if x.base != RADIUS and x.base.has(RADIUS, *d)}, key=sp.default_sort_key)
    series = expand_along_ray(bases, values, WAY, 3, True) if bases else []
    return {x: sp.S(one.terms[Term(2)].exact) for x, one in zip(bases, series, strict=True) if one.lowest == 2}


def quadratic_form(entries: Sequence[sp.Expr], values: Values) -> sp.ImmutableMatrix:
    """Q, where the entries are singular at the complex zeros of dᵀQd."""
    square = sp.Add(*(x**2 for x in d))
    forms = [sp.expand(x).xreplace({RADIUS: sp.sqrt(square)}) for x in roots_at_source(entries, values).values()]
    if not forms or any(not (x.base == RADIUS and x.exp.is_even and x.exp > 0) for x in _uses_of_radius(entries)):
        forms.insert(0, square)
    first, *rest = (sp.ImmutableMatrix(sp.hessian(form, d) / 2) for form in forms)
    if any(x.has(*d) for x in (first, *rest)):
        raise Unexpandable("is singular where something vanishes that is no quadratic form in d")
    one, *others = (np.array(x.xreplace(values).evalf(), complex) for x in (first, *rest))
    if any(
        np.abs(x * np.trace(one) - one * np.trace(x)).max() > 1e-12 * abs(np.trace(one) * np.trace(x)) for x in others
    ):
        raise Unexpandable("has singular parts that do not share one quadratic form in d")
    if np.abs(one.imag).max() > 0 or np.linalg.eigvalsh(one.real).min() <= 0:
        raise Unexpandable("is singular where a quadratic form vanishes that is not real and definite")
    return first


def _uses_of_radius(entries: Sequence[sp.Expr]) -> list[sp.Pow]:
    nodes = [node for node in sp.preorder_traversal(sp.Tuple(*entries)) if RADIUS in node.args]
    return [node if node.is_Pow else sp.Pow(RADIUS, 1, evaluate=False) for node in nodes]


@lru_cache(maxsize=256)
def singularity_in_space(bound: BoundKernel) -> list[list[float]]:
    """The quadratic form, of determinant 1. Raises QbxError unless the condition holds."""
    declaration, values, entries = bound.declaration, bound.sample_values, list(Layer(bound).expression())
    if declaration.depends_on_position:
        raise QbxError(
            f"kernel {bound} depends on more than target − source, which surfaces do not support; add its image as a "
            "body of its own, or sum it over points with point_sum"
        )
    try:
        form = np.array(quadratic_form(entries, values).xreplace(values).evalf(), float)
        _require_parity(entries, values)
    except Unexpandable as cause:
        raise QbxError(
            f"QBX cannot integrate kernel {bound}: its formula {cause}, so its layer potentials may not be smooth up "
            "to the surface. Near d = 0 a kernel in space must be a sum of polynomials times odd powers of r, where "
            "r² may be any one positive definite quadratic form. Check the formula, or sum this kernel over points "
            "with point_sum"
        ) from None
    return (form / np.cbrt(np.linalg.det(form))).tolist()


def _require_parity(entries: list[sp.Expr], values: Values) -> None:
    ways = [sp.Matrix(WAY) + j * sp.Matrix(_STEP) for j in range(_CHECKED_DEGREES + 1)]
    ahead, behind = (
        [expand_along_ray(entries, values, list(sign * way), _CHECKED_DEGREES, False) for way in ways]
        for sign in (1, -1)
    )

    def value(series: Series, degree: int) -> Precise:
        return series.terms[Term(degree)].value if Term(degree) in series.terms else mp.zero

    for i, series in enumerate(ahead[0]):
        if any(term.logs for term in series.terms):
            raise Unexpandable("has a logarithm at the source")
        for term in (term for term in sorted(series.terms) if term.degree < _CHECKED_DEGREES):
            # A polynomial of degree k has no difference of order k + 1 along a line.
            k, count = term.degree, max(term.degree + 1, 0)
            parts = [
                (-1) ** j * comb(count, j) * x
                for j in range(count + 1)
                for x in (value(ahead[j][i], k), (-1) ** (k % 2) * value(behind[j][i], k))
            ]
            if abs(mp.fsum(parts)) > 1e-11 * max(map(abs, parts)):
                raise Unexpandable(f"has a term of the wrong parity, like r**{k}, at the source")


def poles_of(entries: Sequence[sp.Expr], values: Values) -> Poles:
    order = -int(min(0, *(series.lowest for series in expand_along_ray(entries, values, WAY, 0, False))))
    if order != 2:
        return Poles(order, order < 2)
    normal = [values[x] for x in n3]
    flat, tangent = values | dict(zip(SOURCE_NORMAL_3, normal, strict=True)), sp.Matrix(normal).cross(sp.Matrix(WAY))
    return Poles(2, all(series.lowest > -2 for series in expand_along_ray(entries, flat, list(tangent), 0, False)))
