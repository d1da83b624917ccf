"""Shortens a formula that differentiation has swollen, to a sum of polynomials times a few functions.

With r² = d₀² + d₁² and the recurrence of the cylinder functions, that form is unique.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, reduce
from typing import NamedTuple

import sympy as sp

from qbxgen.symbolic.functions import RADIUS
from qbxgen.symbolic.samples import Values
from qbxgen.symbolic.series import CANCELLATION, Unexpandable, to_mpmath
from qbxgen.symbolic.special import Reduced
from qbxgen.symbols import d, n, source

_VARIABLES = (RADIUS, *d[:2], *n)
_MAX_TERMS, _MAX_POWER = 5000, 4


class _Term(NamedTuple):
    """factor · function · the product of `_VARIABLES` to these `powers`."""

    factor: sp.Expr
    function: sp.Expr = sp.S.One
    powers: tuple[int, ...] = (0,) * len(_VARIABLES)

    def times(self, other: "_Term") -> "_Term":
        powers = tuple(a + b for a, b in zip(self.powers, other.powers, strict=True))
        return _Term(self.factor * other.factor, self.function * other.function, powers)

    def shifted(self, factor: sp.Expr, *steps: int) -> "_Term":
        return self.times(_Term(factor, powers=(*steps, *[0] * (len(_VARIABLES) - len(steps)))))


def collected(matrix: sp.ImmutableMatrix, values: Values) -> sp.ImmutableMatrix:
    """`matrix`, or a much shorter form of it. Generic `values` decide what cancels."""
    if not matrix.has(Reduced) or matrix.has(*source) or _size(matrix) < 30:
        return matrix
    try:
        shorter = matrix.applyfunc(lambda entry: _collected(entry, values))
    except Unexpandable:
        return matrix
    return shorter if _size(shorter) < 0.8 * _size(matrix) else matrix


def _size(matrix: sp.ImmutableMatrix) -> int:
    return len(matrix.atoms(sp.Add, sp.Mul, sp.Pow, sp.Function))


def _collected(entry: sp.Expr, values: Values) -> sp.Expr:
    alike = defaultdict(list)
    for term in _multiplied_out(entry):
        for part in _reduced(term):
            alike[part.function, part.powers].append(part.factor)
    polynomials = defaultdict(list)
    for (function, (power, *powers)), factors in alike.items():
        numbers = [to_mpmath(factor.xreplace(values)) for factor in factors]
        if abs(sum(numbers)) > CANCELLATION * max(map(abs, numbers)):
            monomial = sp.Mul(*(x**k for x, k in zip(_VARIABLES[1:], powers, strict=True)))
            polynomials[function * RADIUS**power].append(_factored(sp.Add(*factors)) * monomial)
    return sp.Add(*(radial * sp.factor_terms(sp.Add(*terms)) for radial, terms in polynomials.items()))


def _multiplied_out(expr: sp.Expr) -> list[_Term]:
    base, exponent = expr.as_base_exp()
    if not expr.has(*_VARIABLES):
        return [_Term(expr)]
    if base in _VARIABLES and exponent.is_Integer and (base == RADIUS or exponent > 0):
        return [_Term(sp.S.One, powers=tuple(int(exponent) * (x == base) for x in _VARIABLES))]
    if expr.is_Add:
        return [term for part in expr.args for term in _multiplied_out(part)]
    if expr.is_Mul or (expr.is_Pow and base.is_Add and exponent.is_Integer and 0 < exponent <= _MAX_POWER):
        return reduce(_product, map(_multiplied_out, expr.args if expr.is_Mul else [base] * exponent))
    return [_Term(sp.S.One, expr)]


def _product(first: list[_Term], second: list[_Term]) -> list[_Term]:
    if len(first) * len(second) > _MAX_TERMS:
        raise Unexpandable("has too many terms")
    return [a.times(b) for a in first for b in second]


def _reduced(term: _Term) -> Iterator[_Term]:
    """Without d₁², and with no power of r² beside a cylinder function that its recurrence can take away."""
    calls = [x for x in sp.Mul.make_args(term.function) if isinstance(x, Reduced) and not x.regular]
    parts: list[_Term] = []
    if term.powers[2] > 1:
        parts = [term.shifted(sp.S.One, 2, 0, -2), term.shifted(-sp.S.One, 0, 2, -2)]
    elif len(calls) == 1 and not (rate := calls[0].args[1] / RADIUS).has(*_VARIABLES):
        (call,), power = calls, term.powers[0]
        order, u = call.args

        def neighbour(step: int, factor: sp.Expr, more: int) -> _Term:
            return term._replace(function=term.function / call * call.func(order + step, u)).shifted(factor, more)

        if power > 1 and order > 1:
            parts = [neighbour(-1, -2 * (order - 1) * call.slope / rate**2, -2), neighbour(-2, call.back / rate**2, -2)]
        elif power < 0 and order > 0:
            weight = 1 / (2 * order * call.slope)
            parts = [neighbour(1, -weight * rate**2, 2), neighbour(-1, weight * call.back, 0)]
    if not parts:
        yield term
    for part in parts:
        yield from _reduced(part)


@cache
def _factored(number: sp.Expr) -> sp.Expr:
    """Roots and functions stay as they are, since their spelling tells their sign."""
    if number.has(sp.Float) or not number.is_Add:
        return number
    hidden = {x: sp.Dummy() for x in number.atoms(sp.Pow, sp.Function) if not (x.is_Pow and x.exp.is_Integer)}
    return sp.factor(number.xreplace(hidden | {sp.I: (unit := sp.Dummy())})).xreplace(
        {dummy: x for x, dummy in hidden.items()} | {unit: sp.I}
    )
