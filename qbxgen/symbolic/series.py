"""Truncated series about the source, in a complex coordinate z = |z|·exp(iθ) and log|z|."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from math import inf, log2
from operator import add
from typing import NamedTuple, TypeAlias

import mpmath
import sympy as sp

from qbxgen.symbolic.functions import familiar

DIGITS = 30
# Terms that agree this closely have cancelled: a formula may hold doubles, which are no better.
CANCELLATION = 1e-14
_CANCELLED_BITS = round(log2(CANCELLATION))
mp = mpmath.mp.clone()
mp.dps = DIGITS
Precise: TypeAlias = mpmath.mpf | mpmath.mpc


class Unexpandable(Exception):
    """The expression has no series of this kind. The message completes "the formula ..."."""


def to_mpmath(number: sp.Expr) -> Precise:
    parts = familiar(number).evalf(DIGITS).as_real_imag()
    if not all(part.is_Number and part.is_finite for part in parts):
        raise Unexpandable("has a part that is not a finite number")
    re, im = (mp.make_mpf(sp.Float(part, DIGITS)._mpf_) for part in parts)
    return mp.mpc(re, im) if im else re


def to_sympy(value: Precise) -> sp.Expr:
    return sp.Float(value.real._mpf_, DIGITS) + sp.I * sp.Float(value.imag._mpf_, DIGITS)


@dataclass(frozen=True, slots=True)
class Coefficient:
    """A value, which decides what is zero, and if it is wanted the expression that has this value."""

    value: Precise
    exact: sp.Expr | None

    def __mul__(self, other: "Coefficient") -> "Coefficient":
        exact = None if self.exact is None or other.exact is None else self.exact * other.exact
        return Coefficient(self.value * other.value, exact)

    def __pow__(self, other: "Coefficient") -> "Coefficient":
        exact = None if self.exact is None or other.exact is None else self.exact**other.exact
        return Coefficient(self.value**other.value, exact)

    def mapped(self, function: Callable[[sp.Expr], sp.Expr]) -> "Coefficient":
        exact = None if self.exact is None else function(self.exact)
        return Coefficient(to_mpmath(function(to_sympy(self.value))), exact)


def rational(p: int, q: int = 1) -> Coefficient:
    return Coefficient(mp.mpf(p) / q, sp.Rational(p, q))


class Term(NamedTuple):
    """|z|^degree · exp(i·mode·θ) · (log|z|)^logs, times powers of the two normals as complex numbers."""

    degree: int = 0
    mode: int = 0
    logs: int = 0
    target_turns: int = 0
    source_turns: int = 0

    @property
    def powers(self) -> tuple[int, int]:
        """(a, b) in z^a·z̄^b, if degree and mode have the same parity."""
        return (self.degree + self.mode) // 2, (self.degree - self.mode) // 2

    @property
    def smooth(self) -> bool:
        return not self.logs and (self.degree + self.mode) % 2 == 0 and min(self.powers) >= 0


class Series:
    """A sum of terms; those of degree `order` and up are unknown."""

    def __init__(self, terms: Iterable[tuple[Term, Coefficient]] = (), order: float = inf) -> None:
        groups: dict[Term, list[Coefficient]] = defaultdict(list)
        for term, c in terms:
            if term.degree < order and c.value:
                groups[term].append(c)
        self.order = order
        self.terms = {term: total for term, group in groups.items() if (total := _total(group))}

    @classmethod
    def of(cls, c: Coefficient, degree: int = 0, mode: int = 0, logs: int = 0) -> "Series":
        return cls([(Term(degree, mode, logs), c)])

    @classmethod
    def sum(cls, parts: Sequence["Series"]) -> "Series":
        return cls((item for part in parts for item in part.terms.items()), min(part.order for part in parts))

    @property
    def lowest(self) -> float:
        return min((term.degree for term in self.terms), default=self.order)

    @property
    def strength(self) -> tuple[float, int]:
        """Of the leading term: greater for one that is larger near the source."""
        return max(((-term.degree, term.logs) for term in self.terms), default=(-self.order, 0))

    def truncated(self, order: float) -> "Series":
        return Series(self.terms.items(), min(order, self.order))

    def without(self, term: Term) -> "Series":
        return Series((item for item in self.terms.items() if item[0] != term), self.order)

    def __add__(self, other: "Series") -> "Series":
        return Series.sum([self, other])

    def __mul__(self, other: "Series") -> "Series":
        return self.times(other, inf)

    def times(self, other: "Series", order: float) -> "Series":
        order = min(order, self.order + other.lowest, other.order + self.lowest)
        products = (
            (Term._make(map(add, s, t)), a * b)
            for s, a in self.terms.items()
            for t, b in other.terms.items()
            if s.degree + t.degree < order
        )
        return Series(products, order)

    def into(self, taylor: Sequence[Coefficient]) -> "Series":
        """Σ taylor[j]·self^j, as the start of an infinite sum, for a series that vanishes at the source."""
        order = min(self.order, len(taylor) * self.lowest)
        power, parts = Series.of(rational(1)), []
        for c in taylor:
            parts.append(Series.of(c) * power)
            power = power.times(self, order)
        return Series.sum(parts).truncated(order)


def _total(group: list[Coefficient]) -> Coefficient | None:
    if len(group) == 1:
        return group[0]
    value = mp.fsum(c.value for c in group)
    if mp.mag(value) <= _CANCELLED_BITS + max(mp.mag(c.value) for c in group):
        return None
    exact = [c.exact for c in group]
    return Coefficient(value, None if any(e is None for e in exact) else sp.Add(*exact))


def binomials(exponent: Coefficient, count: int) -> list[Coefficient]:
    """The first Taylor coefficients of (1 + x)^exponent."""
    result = [rational(1)]
    for j in range(1, count):
        factor = Coefficient(exponent.value - j + 1, None if exponent.exact is None else exponent.exact - j + 1)
        result.append(result[-1] * factor * rational(1, j))
    return result
