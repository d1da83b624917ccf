"""Expands a formula about the source, d → 0, by series arithmetic."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache, reduce
from math import ceil, inf
from operator import mul

import sympy as sp

from qbxgen.symbolic.ascending import SINGULAR_AT_ZERO, ascending_series
from qbxgen.symbolic.frame import ISOTROPIC, NOT_ONE_FORM, Frame, factored, frame_of, position
from qbxgen.symbolic.functions import RADIUS, familiar
from qbxgen.symbolic.series import Coefficient, Series, Term, Unexpandable, binomials, mp, rational, to_mpmath
from qbxgen.symbolic.special import EllipticPi, Reduced
from qbxgen.symbols import d

_X = sp.Dummy("x")
_MAX_DEPTH = 64


class _TooShallow(Exception):
    """Every known term has cancelled where the leading one is needed."""


class _OtherForm(Unexpandable):
    def __init__(self, leading: dict[Term, Coefficient]) -> None:
        super().__init__(NOT_ONE_FORM)
        self.leading = leading


def expand_at_source(
    entries: Sequence[sp.Expr], values: dict[sp.Symbol, sp.Expr], order: int, exact: bool
) -> tuple[Frame, list[Series]]:
    """Every term of degree below `order` of each entry of a layer's expression, and perhaps more.

    `values` has a number for each symbol other than position. With `exact`, coefficients also come as
    expressions in those symbols, which hold wherever the values are generic.
    """
    return _expanded(entries, values, order, exact, {})[:2]


def expand_with_normals(
    entries: Sequence[sp.Expr], values: dict[sp.Symbol, sp.Expr], order: int, normals: dict[sp.Expr, Series]
) -> tuple[Frame, list[Series], bool]:
    """The same with series for the `normals`; and whether the leading terms of some sum have cancelled."""
    return _expanded(entries, values, order, False, normals)


def expand_along_ray(
    entries: Sequence[sp.Expr], values: dict[sp.Symbol, sp.Expr], way: Sequence[sp.Expr], order: int, exact: bool
) -> list[Series]:
    """In any dimension, the series in t where d = t·`way`. Exact coefficients are in `d` and `RADIUS`."""
    return _expanded(entries, values, order, exact, _ray(way, exact))[1]


def cancels_along_ray(entries: Sequence[sp.Expr], values: dict[sp.Symbol, sp.Expr], way: Sequence[sp.Expr]) -> bool:
    """Whether the leading terms of some sum do."""
    return _expanded(entries, values, 0, False, _ray(way, False))[2]


def _ray(way: Sequence[sp.Expr], exact: bool) -> dict[sp.Expr, Series]:
    parts = [to_mpmath(sp.S(x)) for x in way]
    steps = zip((RADIUS, *d), (mp.sqrt(mp.fdot(parts, parts)), *parts), strict=False)
    return {symbol: Series.of(Coefficient(x, symbol if exact else None), 1) for symbol, x in steps}


def _expanded(
    entries: Sequence[sp.Expr], values: dict[sp.Symbol, sp.Expr], order: int, exact: bool, given: dict[sp.Expr, Series]
) -> tuple[Frame, list[Series], bool]:
    frame, depth = ISOTROPIC, max(order, 1)
    while depth <= _MAX_DEPTH:
        try:
            expander = _Expander(frame, values, exact, depth, position(frame) | given)
            result = [expander(entry) for entry in entries]
        except _TooShallow:
            depth *= 2
        except _OtherForm as other:
            if frame is not ISOTROPIC:
                raise
            frame = frame_of(other.leading)
        else:
            missing = order - min(series.order for series in result)
            if missing <= 0:
                return frame, result, expander.has_cancelled
            depth += int(missing)
    raise Unexpandable("cancels to too high an order at the source")


@dataclass
class _Expander:
    """Each function is expanded to `depth` degrees past its first varying term."""

    frame: Frame
    values: dict[sp.Symbol, sp.Expr]
    exact: bool
    depth: int
    known: dict[sp.Expr, Series]
    has_cancelled: bool = field(default=False, init=False)

    def __post_init__(self) -> None:
        self._varying, self._is_ray = {RADIUS, *self.known}, RADIUS in self.known

    def __call__(self, expr: sp.Expr) -> Series:
        if expr not in self.known:
            self.known[expr] = self._expand(expr)
        return self.known[expr]

    def _expand(self, expr: sp.Expr) -> Series:
        if not self._varies(expr):
            return Series.of(self._constant(expr))
        if expr.is_Add:
            total = Series.sum(parts := [self(term) for term in expr.args])
            self.has_cancelled |= total.strength < max(part.strength for part in parts)
            return total
        if expr.is_Mul:
            return reduce(mul, map(self, expr.args))
        if expr.is_Pow or expr == RADIUS:
            base, exponent = expr.as_base_exp()
            if self._varies(exponent):
                return self._analytic(sp.exp(_X), self(exponent) * self._log(self(base)))
            if base == RADIUS and not self._is_ray:
                base, exponent = d[0] ** 2 + d[1] ** 2, exponent / 2
            return self._power(self(base), self._constant(exponent))
        if isinstance(expr, sp.atan2):
            return self._angle(*map(self, expr.args))
        if isinstance(expr, EllipticPi):
            raise Unexpandable("has an elliptic integral of the third kind, whose series is not known")
        argument = self(expr.args[-1])
        if expr.func == sp.log:
            return self._log(argument)
        call = expr.func(*expr.args[:-1], _X)
        if isinstance(expr, SINGULAR_AT_ZERO) and argument.lowest > 0:
            degree = 2 * self._count(argument, 2)
            return self._with(argument, self.depth)(ascending_series(call, degree)).truncated(degree * argument.lowest)
        return self._analytic(call, argument)

    def _varies(self, expr: sp.Expr) -> bool:
        return not self._varying.isdisjoint(_symbols_in(expr))

    def _constant(self, expr: sp.Expr) -> Coefficient:
        return Coefficient(to_mpmath(expr.xreplace(self.values)), familiar(expr) if self.exact else None)

    def _angle(self, y: Series, x: Series) -> Series:
        """atan2: its value at the source, plus the small angle from there."""
        if min(x.lowest, y.lowest) != 0 or any(term.mode for one in (x, y) for term in one.terms if not term.degree):
            raise Unexpandable("has a branch cut that ends at the source")
        b, a = (one.terms.get(Term(), rational(0)) for one in (y, x))
        if not b.value and a.value.real < 0:
            raise Unexpandable("has a branch cut through the source")
        exact = None if a.exact is None or b.exact is None else sp.atan2(b.exact, a.exact)
        across, ahead = Series.of(a) * y + Series.of(rational(-1) * b) * x, Series.of(a) * x + Series.of(b) * y
        turn = self._analytic(sp.atan(_X), across * self._power(ahead, rational(-1)))
        return Series.of(Coefficient(mp.atan2(b.value.real, a.value.real), exact)) + turn

    def _with(self, x: Series, depth: int) -> "_Expander":
        return _Expander(self.frame, self.values, self.exact, depth, {_X: x})

    def _count(self, small: Series, step: int = 1) -> int:
        """How many terms a power series in small^step needs."""
        return 1 if small.lowest == inf else 1 + ceil(self.depth / (step * small.lowest))

    def _split(self, series: Series) -> tuple[Term, Coefficient, Series]:
        """(term, c, h) such that the series is c·term·(1 + h) and h vanishes at the source."""
        if not series.terms:
            raise Unexpandable("is infinite everywhere") if series.order == inf else _TooShallow()
        leading = {term: c for term, c in series.terms.items() if term.degree == series.lowest}
        if any(term.logs for term in leading):
            raise Unexpandable("takes a root, a logarithm or the reciprocal of a logarithm")
        if any(term.target_turns or term.source_turns for term in leading):
            raise Unexpandable("is no polynomial in the normal")
        if len(leading) > 1:
            raise _OtherForm(leading)
        ((term, c),) = leading.items()
        c = factored(c, self.frame)
        return term, c, series.without(term) * Series.of(c ** rational(-1), -term.degree, -term.mode)

    def _power(self, base: Series, exponent: Coefficient) -> Series:
        p = exponent.value
        # An exponent that is a parameter must stay one in the exact coefficients.
        whole = mp.isint(p) and (exponent.exact is None or exponent.exact.is_number)
        if whole and p >= 0:
            result = Series.of(rational(1))
            for bit in f"{int(p.real):b}":
                result = result * result * base if bit == "1" else result * result
                if any(term.degree > result.lowest + self.depth for term in result.terms):
                    result = result.truncated(result.lowest + self.depth + 1)
            return result
        if base.lowest == inf and p.real > 0:
            return base
        term, c, rest = self._split(base)
        if term.mode and not whole:
            raise Unexpandable("has a branch cut that ends at the source")
        degree = term.degree * p
        if abs(degree - mp.nint(degree.real)) > 1e-14:
            raise Unexpandable(f"has the fractional power r**{mp.nstr(degree, 6)}")
        scale = Series.of(c**exponent, int(mp.nint(degree.real)), term.mode * int(p.real))
        return scale * rest.into(binomials(exponent, self._count(rest)))

    def _log(self, argument: Series) -> Series:
        term, c, rest = self._split(argument)
        if term.mode:
            raise Unexpandable("has a branch cut that ends at the source")
        taylor = [c.mapped(sp.log), *(rational((-1) ** (j + 1), j) for j in range(1, self._count(rest)))]
        return Series.of(rational(term.degree), logs=1) + rest.into(taylor)

    def _analytic(self, call: sp.Expr, argument: Series) -> Series:
        """Taylor coefficients come from the series of SymPy's derivative, which needs one term fewer."""
        centre, rest = argument.terms.get(Term(), rational(0)), argument.without(Term())
        name = (call.cylinder if isinstance(call, Reduced) else call.func).__name__
        if rest.lowest <= 0:
            if not rest.terms:
                raise _TooShallow
            raise Unexpandable(f"takes {name} of something that has no limit at the source")
        count, slope = self._count(rest), Series()
        try:
            taylor = [centre.mapped(lambda x: familiar(call.xreplace({_X: x})))]
            if count > 1:
                slope = self._with(Series.of(centre) + Series.of(rational(1), 1), count - 2)(call.diff(_X))
            if slope.lowest < 0 or slope.order < count - 1:
                raise Unexpandable
        except (Unexpandable, _TooShallow):
            raise Unexpandable(f"takes {name} at one of its singular points") from None
        taylor += [slope.terms.get(Term(j - 1), rational(0)) * rational(1, j) for j in range(1, count)]
        return rest.into(taylor)


@lru_cache(maxsize=2**14)
def _symbols_in(expr: sp.Expr) -> frozenset[sp.Symbol]:
    return frozenset([expr]) if expr.is_Symbol else frozenset().union(*map(_symbols_in, expr.args))
