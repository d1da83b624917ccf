"""The functions that a formula may use, and its rewriting into those that the generator lowers."""

from collections.abc import Collection, Iterator
from typing import TypeVar

import sympy as sp

from qbxgen.errors import QbxError
from qbxgen.support.limits import MAX_BESSEL_ORDER
from qbxgen.symbolic.special import CYLINDERS, INTERNAL, EllipticK, EllipticPi, second_kind
from qbxgen.symbols import Distance, R, d, r, source, target

RADIUS = sp.Dummy("r", dummy_index=1, positive=True)  # the same in every process, since pickled kernels hold it
Formula = TypeVar("Formula", sp.Expr, sp.ImmutableMatrix)

# A SymPy function and the OpenCL built-in that gives its value. One line here adds a function:
# SymPy supplies its derivative, from which its expansion follows, and its real and imaginary parts.
ELEMENTARY: dict[type[sp.Function], str] = {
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
RECIPROCALS = {sp.cot: sp.tan, sp.sec: sp.cos, sp.csc: sp.sin, sp.coth: sp.tanh, sp.sech: sp.cosh, sp.csch: sp.sinh}
ELLIPTIC = (sp.elliptic_k, sp.elliptic_e, sp.elliptic_pi)
SUPPORTED = (*ELEMENTARY, *RECIPROCALS, *CYLINDERS, *ELLIPTIC, sp.expint, sp.Ei, sp.atan2)
_PLACES = RADIUS, R, *d, *source


def internal(formula: Formula, dim: int = 2) -> Formula:
    """What a user wrote, in `RADIUS`, `d` and `source`, and in the functions that the generator lowers."""
    if formula.has(*target):
        formula = formula.xreplace({x: y + step for x, y, step in zip(target, source, d, strict=True)})
    return canonical(_with_radius(formula, dim), dim)


def _with_radius(formula: Formula, dim: int) -> Formula:
    return formula.xreplace({r: RADIUS, sp.Add(*(x**2 for x in d[:dim])): RADIUS**2})


def canonical(expr: Formula, dim: int = 2) -> Formula:
    """Functions of parameters alone stay as they are, since the host evaluates them."""

    def rewrite(call: sp.Expr) -> sp.Expr:
        if call.func in RECIPROCALS:
            return 1 / RECIPROCALS[call.func](*call.args)
        if call.func in ELLIPTIC:
            return _elliptic(call, dim)
        kind, order, u = CYLINDERS[call.func], int(call.args[0]), call.args[1]
        return kind.back ** max(-order, 0) * u ** abs(order) * kind(abs(order), u)

    return expr.replace(lambda e: e.func in (*CYLINDERS, *RECIPROCALS, *ELLIPTIC) and e.has(*_PLACES), rewrite)


def _elliptic(call: sp.Expr, dim: int) -> sp.Expr:
    *others, q = (_complement(m, dim) for m in call.args)
    if call.func is sp.elliptic_pi:
        return EllipticPi(*others, q)
    scale = sp.S.One
    if sp.denom(q).xreplace(dict.fromkeys((RADIUS, *d), sp.S.Zero)) == 0:  # m tends to −∞: the imaginary modulus
        q, scale = 1 / q, sp.sqrt(q)
    return EllipticK(q) / scale if call.func is sp.elliptic_k else second_kind(q) * scale


def _complement(m: sp.Expr, dim: int) -> sp.Expr:
    """1 − m over one denominator, so that what cancels in it does so exactly."""
    top, bottom = sp.fraction(sp.together(in_fractions(m)))
    square = sp.Add(*(x**2 for x in d[:dim]))
    return _with_radius(sp.factor(sp.expand(bottom - top).xreplace({RADIUS**2: square})), dim) / bottom


def in_fractions(expr: Formula) -> Formula:
    """With each double as the decimal that it prints as, so that terms can cancel exactly."""
    return expr.xreplace({x: sp.Rational(repr(float(x))) for x in expr.atoms(sp.Float)})


def familiar(expr: Formula) -> Formula:
    """`expr` in SymPy's own functions."""
    return expr.replace(lambda e: isinstance(e, INTERNAL), lambda e: e.familiar())


def numbers_in(expr: sp.Expr, varying: Collection[sp.Symbol]) -> Iterator[sp.Expr]:
    """The calls, such as gamma(s), that depend on parameters alone and that OpenCL does not have."""
    if expr.is_Add or expr.is_Mul or expr.is_Pow or expr.func in ELEMENTARY or expr.has(*varying):
        for argument in expr.args:
            yield from numbers_in(argument, varying)
    elif expr.free_symbols and not expr.is_Symbol:
        yield expr


def check_supported(expr: sp.Expr, varying: set[sp.Symbol], where: str) -> None:
    """Refuse what the generator cannot lower. Parts free of the `varying` symbols may be any function."""
    if not expr.free_symbols & varying and not (expr.is_Atom or expr.is_Add or expr.is_Mul or expr.is_Pow):
        if unknown := expr.atoms(sp.core.function.AppliedUndef):
            raise QbxError(f"{where} uses {min(map(str, unknown))}, which has no value; use a symbol for it")
        return
    if expr in (sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise QbxError(f"{where} holds NaN or infinity")
    if expr.is_Atom or isinstance(expr, Distance):
        return
    if expr.func in CYLINDERS or expr.func is sp.expint:
        order = expr.args[0]
        if not (order.is_Number and (order - int(order)).is_zero and abs(order) <= MAX_BESSEL_ORDER):
            raise QbxError(
                f"{where} has {expr.func} of order {order}; the order must be a whole number up to "
                f"{MAX_BESSEL_ORDER} (write half-integer orders with sin, cos, exp and erfc)"
            )
    elif expr.func in ELLIPTIC and len(expr.args) > 1 + (expr.func is sp.elliptic_pi):
        raise QbxError(f"{where} has the incomplete integral {expr.func}; only the complete ones are supported")
    elif not (expr.is_Add or expr.is_Mul or expr.is_Pow or expr.func in SUPPORTED):
        raise QbxError(
            f"{where} uses {expr.func.__name__}, which is not supported as a function of the position; "
            f"write it with arithmetic, powers and {', '.join(sorted(f.__name__ for f in SUPPORTED))}"
        )
    for argument in expr.args:
        check_supported(argument, varying, where)
