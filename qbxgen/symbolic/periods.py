"""The period of a kernel that repeats along a row: declared and checked, or seen in its formula."""

import sympy as sp

from qbxgen.symbolic.functions import RADIUS
from qbxgen.symbolic.samples import Values, are_close, value_at
from qbxgen.symbols import d

Period = tuple[sp.Expr, sp.Expr]
_CIRCULAR, _HYPERBOLIC = (sp.sin, sp.cos, sp.tan), (sp.exp, sp.sinh, sp.cosh, sp.tanh)


def repeats(entries: list[sp.Expr], period: Period, values: Values) -> bool:
    p, q = (x.xreplace(values) for x in period)
    x, y = 0.213 * p - 0.117 * q, 0.213 * q + 0.117 * p
    return are_close([(value_at(e, values, x, y), value_at(e, values, x + p, y + q)) for e in entries])


def evident_period(entries: list[sp.Expr], values: Values) -> Period | None:
    """The shortest half or whole turn of a function of a linear form in d after which all `entries` repeat."""
    candidates = set()
    for call in sp.Tuple(*entries).atoms(*_CIRCULAR, *_HYPERBOLIC):
        slopes = [call.args[0].diff(x) for x in d[:2]]
        if not (call.has(RADIUS) or sp.Tuple(*slopes).has(*d)):
            a, b = (x.as_real_imag()[isinstance(call, _HYPERBOLIC)] for x in slopes)
            if (square := a**2 + b**2).xreplace(values) != 0:
                candidates |= {(turn * a / square, turn * b / square) for turn in (sp.pi, 2 * sp.pi)}
    by_length = sorted(candidates, key=lambda p: (abs((p[0] + sp.I * p[1]).xreplace(values).evalf()), str(p)))
    found = next((period for period in by_length if repeats(entries, period, values)), None)
    return found and (_plain(found[0]), _plain(found[1]))


def _plain(length: sp.Expr) -> sp.Expr:
    """A parameter that may be complex is real if it sets a period."""
    return sp.simplify(length.replace(sp.im, lambda _: sp.S.Zero).replace(sp.re, lambda x: x))
