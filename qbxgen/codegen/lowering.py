"""SymPy expressions to real scalar operations."""

from collections.abc import Mapping

import sympy as sp

from qbxgen.codegen import bessel, integrals
from qbxgen.codegen.complexes import Complex, product, total
from qbxgen.codegen.elementary import (
    complex_exp,
    complex_log,
    complex_sqrt,
    exp_real,
    inverse_root,
    log_positive,
    root_from_inverse,
    sin_cos,
)
from qbxgen.codegen.lanes import builtin, spread
from qbxgen.codegen.scalar import Program, Real, Value
from qbxgen.errors import QbxError
from qbxgen.symbolic.functions import ELEMENTARY
from qbxgen.symbolic.special import INTERNAL, EllipticB, EllipticC, EllipticK, EllipticPi, Reduced

_OF_REAL_ARGUMENTS = (EllipticK, EllipticB, EllipticC, EllipticPi, sp.expint, sp.Ei, sp.atan2)


class Lowering:
    """Evaluates expressions, given `values` for their symbols and `squares` for those that are lengths.

    A real argument of a logarithm or power is taken as positive unless SymPy knows it to be negative. Where
    that is untrue the device gives NaN, which is reported.
    """

    def __init__(
        self, program: Program, values: dict[sp.Expr, Complex], squares: dict[sp.Expr, Real] | None = None
    ) -> None:
        self.program, self.squares = program, squares or {}
        self._known = dict(values)
        self._given = values
        self._inverses: dict[sp.Expr, Value] = {}

    def extended(
        self, values: Mapping[sp.Expr, Complex | Real], squares: dict[sp.Expr, Real] | None = None
    ) -> "Lowering":
        """With more symbols, whose values may be real."""
        more = {key: x if isinstance(x, Complex) else Complex(x) for key, x in values.items()}
        return Lowering(self.program, self._given | more, self.squares | (squares or {}))

    def define(self, values: dict[sp.Expr, Complex]) -> None:
        """Add symbols, and keep what has been lowered."""
        self._given, self._known = self._given | values, self._known | values

    def __call__(self, expr: sp.Expr) -> Complex:
        if expr not in self._known:
            self._known[expr] = self._lower(expr)
        return self._known[expr]

    def _lower(self, expr: sp.Expr) -> Complex:
        if expr.is_number and not expr.has(*INTERNAL):
            number = complex(expr.evalf(20))
            return Complex(number.real, number.imag)
        if expr.is_Add:
            return total(map(self, expr.args))
        if expr.is_Mul:
            return product(map(self, expr.args))
        if expr.is_Pow or expr in self.squares:
            return self._power(*expr.as_base_exp())
        if isinstance(expr, Reduced):
            order, u = expr.args
            return bessel.reduced(self.program, expr.func, int(order), *self.bessel_argument(u))
        if expr.func is sp.log:
            return self._log(expr.args[0])
        if isinstance(expr, _OF_REAL_ARGUMENTS):
            return Complex(self._of_real_arguments(expr))
        return self._function(expr.func, self(expr.args[0]))

    def _of_real_arguments(self, call: sp.Expr) -> Value:
        if not all(self(x).is_real for x in call.args):
            raise _complex_argument(call.func if call.func in (sp.expint, sp.Ei, sp.atan2) else "an elliptic integral")
        *first, x = (spread(self.program, self(x).re) for x in call.args)
        if call.func is sp.atan2:
            return builtin("atan2", *first, x)
        if call.func is sp.expint:
            return integrals.exponential_integral(x, *first)[0] * exp_real(-x)[0]
        if call.func is sp.Ei:
            return integrals.growing_integral(x)[0] * exp_real(x)[0]
        if call.func is EllipticPi:
            return integrals.elliptic_third(*first, x)[0]
        return integrals.elliptic(x)[_OF_REAL_ARGUMENTS.index(call.func)]

    def bessel_argument(self, u: sp.Expr) -> tuple[Complex, Complex | None]:
        """u², and u itself unless it is positive."""
        if u.is_nonnegative:
            return self(u**2), None
        value = self(u)
        if value.is_real and all(x.is_nonnegative or (x.is_Pow and not x.exp.is_Integer) for x in sp.Mul.make_args(u)):
            return value * value, None  # through the root, which is NaN if what is under it is negative
        return self(u**2), value

    def _is_positive(self, expr: sp.Expr) -> bool:
        return self(expr).is_real and not expr.is_nonpositive

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Complex:
        if exponent.is_Float and (2 * exponent - int(2 * exponent)).is_zero:
            exponent = sp.Rational(int(2 * exponent), 2)
        if base in self.squares and exponent.is_Integer:
            return self._length_power(base, int(exponent))
        if exponent.is_Integer:
            return self(base) ** int(exponent)
        if (2 * exponent).is_Integer:
            value = self(base)
            root = Complex(builtin("sqrt", value.re)) if self._is_positive(base) else complex_sqrt(value)
            return value ** int(sp.floor(exponent)) * root
        return complex_exp(self(exponent) * self._log(base))

    def _length_power(self, length: sp.Expr, power: int) -> Complex:
        square = Complex(self.squares[length])
        if power % 2 == 0 and (power > 0 or length not in self._inverses):
            return square ** (power // 2)
        if length not in self._inverses:
            self.use_inverse_root(length)
        if power < 0:
            return Complex(self._inverses[length]) ** -power
        return square ** (power // 2) * root_from_inverse(spread(self.program, square.re), self._inverses[length])

    def use_inverse_root(self, length: sp.Expr, is_exact: Value | None = None) -> None:
        """Take all negative powers of `length` from its inverse; see `inverse_root`."""
        self._inverses[length] = inverse_root(spread(self.program, self.squares[length]), is_exact)

    def _log(self, argument: sp.Expr) -> Complex:
        if argument.is_number:
            return self(sp.log(argument))
        if argument in self.squares:
            return Complex(0.5 * log_positive(self.squares[argument])[0])
        value = self(argument)
        if not self._is_positive(argument):
            return complex_log(value)
        return Complex(log_positive(value.re)[0] if argument.is_nonnegative else builtin("log", value.re))

    def _function(self, function: type[sp.Function], argument: Complex) -> Complex:
        if function is sp.exp:
            return complex_exp(argument)
        if not argument.is_real:
            a, b = sp.symbols("a b", real=True, cls=sp.Dummy)
            parts = function(a + sp.I * b).as_real_imag()
            if sp.Tuple(*parts).has(sp.re, sp.im, sp.arg, sp.I):
                raise _complex_argument(function)
            inner = self.extended({a: argument.re, b: argument.im})
            return inner(parts[0]) + inner(parts[1]).times_i()
        if not isinstance(argument.re, Value):
            return self(function(sp.Float(argument.re, 20)))
        if function in (sp.sin, sp.cos):
            return Complex(sin_cos(argument.re)[function is sp.cos])
        return Complex(builtin(ELEMENTARY[function], argument.re))


def _complex_argument(function: object) -> QbxError:
    return QbxError(f"{function} of a complex argument is not supported; give its parameters real values")
