"""The functions that a formula may use."""

from typing import Any, ClassVar

import sympy as sp

from qbxgen.errors import QbxError
from qbxgen.support.limits import MAX_BESSEL_ORDER
from qbxgen.symbols import Distance

# A SymPy function and the OpenCL built-in that gives its value. One line here adds a function:
# SymPy supplies its derivative, from which its expansion follows, and its real and imaginary parts.
ELEMENTARY: dict[Any, str] = {
    sp.exp: "exp",
    sp.log: "log",
    sp.sin: "sin",
    sp.cos: "cos",
    sp.tan: "tan",
    sp.asin: "asin",
    sp.acos: "acos",
    sp.atan: "atan",
    sp.sinh: "sinh",
    sp.cosh: "cosh",
    sp.tanh: "tanh",
    sp.asinh: "asinh",
    sp.acosh: "acosh",
    sp.atanh: "atanh",
    sp.erf: "erf",
    sp.erfc: "erfc",
}

_RECIPROCALS = {sp.cot: sp.tan, sp.sec: sp.cos, sp.csc: sp.sin, sp.coth: sp.tanh, sp.sech: sp.cosh, sp.csch: sp.sinh}


class Reduced(sp.Function):
    """a(ν, u) = C_ν(u)/u^ν for a cylinder function C.

    Its derivative is one term and its expansion involves u² alone, so derivatives of a radial kernel
    stay short and need no square root:

        a(ν)' = slope·u·a(ν+1)        u²·a(ν+1) = −2ν·slope·a(ν) + back·a(ν−1)
    """

    cylinder: ClassVar[Any]
    slope = back = -1
    regular = False

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        order, u = self.args
        return self.slope * u * self.func(order + 1, u)


class ReducedJ(Reduced):
    cylinder, regular = sp.besselj, True


class ReducedY(Reduced):
    cylinder = sp.bessely


class ReducedH1(Reduced):
    cylinder = sp.hankel1


class ReducedH2(Reduced):
    cylinder = sp.hankel2


class ReducedI(Reduced):
    cylinder, regular, slope, back = sp.besseli, True, 1, 1


class ReducedK(Reduced):
    cylinder, back = sp.besselk, 1


CYLINDERS: dict[Any, type[Reduced]] = {kind.cylinder: kind for kind in Reduced.__subclasses__()}


def canonical(expr: Any) -> Any:
    """`expr` in the functions that the generator lowers."""

    def rewrite(call: sp.Expr) -> sp.Expr:
        if call.func in _RECIPROCALS:
            return 1 / _RECIPROCALS[call.func](*call.args)
        kind, order, u = CYLINDERS[call.func], int(call.args[0]), call.args[1]
        return kind.back ** max(-order, 0) * u ** abs(order) * kind(abs(order), u)

    return expr.replace(lambda e: e.func in CYLINDERS or e.func in _RECIPROCALS, rewrite)


def familiar(expr: Any) -> Any:
    """`expr` in SymPy's own Bessel functions."""
    return expr.replace(lambda e: isinstance(e, Reduced), lambda e: e.cylinder(*e.args) / e.args[1] ** e.args[0])


def check_supported(expr: sp.Expr, varying: set[sp.Symbol], where: str) -> None:
    """Refuse what the generator cannot lower. Parts free of the `varying` symbols may be any function."""
    if expr.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise QbxError(f"{where} holds NaN or infinity")
    if expr.is_Symbol or isinstance(expr, Distance) or expr.is_number:
        return
    if expr.func in CYLINDERS:
        order = expr.args[0]
        if not (order.is_Number and (order - int(order)).is_zero and abs(order) <= MAX_BESSEL_ORDER):
            raise QbxError(
                f"{where} has {expr.func} of order {order}; the order must be a whole number up to "
                f"{MAX_BESSEL_ORDER} (write half-integer orders with sin, cos and exp)"
            )
    elif not (expr.is_Add or expr.is_Mul or expr.is_Pow or expr.func in ELEMENTARY or expr.func in _RECIPROCALS):
        known = ", ".join(sorted(f.__name__ for f in [*ELEMENTARY, *_RECIPROCALS, *CYLINDERS]))
        mend = "" if expr.free_symbols & varying else ", or make that part a parameter of its own"
        raise QbxError(
            f"{where} uses {expr.func.__name__}, which is not supported; "
            f"write it with arithmetic, powers and {known}{mend}"
        )
    for argument in expr.args:
        check_supported(argument, varying, where)
