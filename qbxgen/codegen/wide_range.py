"""Lowers a formula whose factors may overflow or underflow although it does not, as exp(d₀)·K₀(r) far downstream.

Each part is kept as a moderate number times exp(exponent). The exponent is zero for arguments up to `_MODERATE`.
"""

import math
from functools import reduce
from typing import NamedTuple

import sympy as sp

from qbxgen.codegen import bessel, integrals
from qbxgen.codegen.complexes import Complex, product, total
from qbxgen.codegen.elementary import complex_exp, exp_real
from qbxgen.codegen.lanes import builtin, select, spread
from qbxgen.codegen.lowering import Lowering
from qbxgen.codegen.scalar import Real, Value, is_constant
from qbxgen.symbolic.functions import RADIUS
from qbxgen.symbolic.special import Reduced, ReducedH1, ReducedH2, ReducedI, ReducedJ, ReducedK
from qbxgen.symbols import d, source

_MODERATE = 30.0
_HYPERBOLIC, _CIRCULAR = (sp.sinh, sp.cosh, sp.tanh), (sp.sin, sp.cos, sp.tan)


class _Wide(NamedTuple):
    value: Complex
    exponent: Real = 0.0


def _trend(call: sp.Expr) -> int:
    """+1 if a function of the position may grow exponentially, −1 if it may only decay so, and else 0."""
    if not isinstance(call, sp.Function) or not call.has(RADIUS, *d, *source):
        return 0
    argument = call.args[-1]
    if call.func is sp.exp:
        return 0 if (argument / sp.I).is_real else -1 if argument.is_nonpositive else 1
    if call.func in (*_CIRCULAR, ReducedJ):
        return int(not argument.is_real)
    if call.func in (ReducedH1, ReducedH2):
        return -int(not argument.is_real)
    if call.func in (sp.sinh, sp.cosh, sp.Ei, ReducedI) or (call.func is sp.tanh and not argument.is_real):
        return 1
    return -int(call.func in (ReducedK, sp.erfc, sp.expint))


def needs_wide_range(entries: list[sp.Expr]) -> bool:
    """Whether a growing factor meets another exponential one, or such a factor is in a logarithm or a quotient."""
    whole = sp.Tuple(*entries)
    trends = {call: trend for call in whole.atoms(sp.Function) if (trend := _trend(call))}
    if len(trends) > 1 and max(trends.values()) > 0:
        return True
    inverted = [x.base for x in whole.atoms(sp.Pow) if not (x.exp.is_Integer and x.exp > 0)]
    complex_quotients = any(call.func in (sp.tan, sp.tanh) for call in trends)
    return complex_quotients or any(x.has(*trends) for x in (*inverted, *whole.atoms(sp.log)))


class WideRange:
    def __init__(self, known: Lowering) -> None:
        self._known, self._program = known, known.program
        self._parts: dict[sp.Expr, _Wide] = {}
        self._exponents: list[Value] = []

    def __call__(self, expr: sp.Expr) -> Complex:
        value, exponent = self._wide(expr)
        return value * self._exp(exponent)

    def is_extreme(self) -> Value:
        """Whether some factor of what was lowered is far from moderate."""
        sizes = [builtin("fabs", x) for x in self._exponents]
        return reduce(lambda a, b: builtin("fmax", a, b), sizes, spread(self._program, 0.0)) > 2 * _MODERATE

    def _exp(self, exponent: Real) -> Real:
        return exp_real(exponent)[0] if isinstance(exponent, Value) else math.exp(exponent)

    def _wide(self, expr: sp.Expr) -> _Wide:
        if expr not in self._parts:
            is_plain = not any(map(_trend, expr.atoms(sp.Function)))
            self._parts[expr] = found = _Wide(self._known(expr)) if is_plain else self._lower(expr)
            if _trend(expr) and isinstance(found.exponent, Value):
                self._exponents.append(found.exponent)
        return self._parts[expr]

    def _lower(self, expr: sp.Expr) -> _Wide:
        if expr.is_Add:
            return self._sum(list(map(self._wide, expr.args)))
        if expr.is_Mul:
            factors = list(map(self._wide, expr.args))
            return _Wide(product(x.value for x in factors), sum(x.exponent for x in factors))
        if expr.is_Pow and (power := self._known(expr.exp)).is_real:
            value, exponent = self._wide(expr.base)
            return _Wide(self._applied(expr, expr.base, value), exponent * power.re)
        if expr.func is sp.log:
            value, exponent = self._wide(expr.args[0])
            return _Wide(self._applied(expr, expr.args[0], value) + Complex(exponent))
        if expr.is_Pow or not _trend(expr):
            return _Wide(self._known.extended({x: self(x) for x in expr.args if not x.is_Atom})(expr))
        return self._cylinder(expr) if isinstance(expr, Reduced) else self._function(expr, self(expr.args[-1]))

    def _applied(self, expr: sp.Expr, argument: sp.Expr, value: Complex) -> Complex:
        return self._known.extended({argument: value})(expr)

    def _sum(self, terms: list[_Wide]) -> _Wide:
        groups = {x.exponent: total(y.value for y in terms if y.exponent == x.exponent) for x in terms}
        if len(groups) == 1:
            return _Wide(groups[terms[0].exponent], terms[0].exponent)
        top = reduce(lambda a, b: builtin("fmax", a, b), groups)
        return _Wide(total(value * self._exp(exponent - top) for exponent, value in groups.items()), top)

    def _function(self, call: sp.Expr, argument: Complex) -> _Wide:
        if call.func in (sp.expint, sp.Ei, sp.erfc) and not argument.is_real:
            return _Wide(self._known(call))  # which refuses it
        x = spread(self._program, argument.im if call.func in _CIRCULAR else argument.re)
        kept = builtin("clamp", x, -_MODERATE, _MODERATE)
        if call.func is sp.exp:
            return _Wide(complex_exp(Complex(kept, argument.im)), x - kept)
        if call.func is sp.expint:
            scaled = integrals.exponential_integral(x, spread(self._program, float(call.args[0])))[0]
            return _Wide(Complex(scaled * self._exp(-kept)), kept - x)
        if call.func is sp.Ei:
            return _Wide(Complex(integrals.growing_integral(x)[0] * self._exp(kept)), x - kept)
        if call.func is sp.erfc:
            return self._erfc(x)
        moderate = Complex(argument.re, kept) if call.func in _CIRCULAR else Complex(kept, argument.im)
        excess = 0.0 if call.func in (sp.tan, sp.tanh) else builtin("fabs", x - kept)
        return _Wide(self._applied(call, call.args[0], moderate), excess)

    def _erfc(self, x: Value) -> _Wide:
        step = -0.5 / (x * x)
        series: Real = 1.0
        for k in range(12, 0, -1):
            series = series * step * (2.0 * k - 1) + 1.0
        far = x > 12.0
        value = select(far, series * (1 / math.sqrt(math.pi)) / x, builtin("erfc", x))
        return _Wide(Complex(value), select(far, -x * x, 0.0))

    def _cylinder(self, call: Reduced) -> _Wide:
        kind, (order, argument) = call.func, call.args
        u = self._known(argument)
        rate = {ReducedK: u.re, ReducedI: u.re, ReducedH1: u.im, ReducedJ: u.im, ReducedH2: -u.im}[kind]
        if is_constant(rate, 0):
            return _Wide(self._known(call))
        rate = spread(self._program, rate)
        excess = builtin("fmax", (builtin("fabs", rate) if kind.regular else rate) - _MODERATE, 0.0)
        shift = -excess if kind.regular else excess
        value = bessel.reduced(self._program, kind, int(order), *self._known.bessel_argument(argument), shift)
        return _Wide(value, -shift)
