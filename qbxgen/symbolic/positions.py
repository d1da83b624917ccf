"""Separates the part of a formula that depends on target − source alone, for which a near form can stand."""

import sympy as sp

from qbxgen.symbolic.functions import RADIUS
from qbxgen.symbolic.samples import Values, value_at
from qbxgen.symbols import d, source


def apart_from_position(expr: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """`expr` as the sum of a part that depends on d alone and the rest."""
    if not expr.has(*source):
        return expr, sp.S.Zero
    if expr.is_Add:
        fixed, moving = zip(*map(apart_from_position, expr.args), strict=True)
        return sp.Add(*fixed), sp.Add(*moving)
    factor, rest = expr.as_independent(*source, as_Add=False)
    if rest.is_Add:
        fixed, moving = apart_from_position(rest)
        return factor * fixed, factor * moving
    # The derivative of log(A/B) is B/A·(A′/B − A·B′/B²), whose first term is free of B.
    for inner in (x for x in sp.Mul.make_args(rest) if x.is_Add):
        others = sp.Mul(*(x for x in sp.Mul.make_args(expr) if x is not inner))
        if not all((others * term).has(*source) for term in inner.args):
            return apart_from_position(sp.Add(*(others * term for term in inner.args)))
    return sp.S.Zero, expr


def with_logarithms_apart(matrix: sp.ImmutableMatrix, values: Values) -> sp.ImmutableMatrix:
    """With log(A·B) as log A + log B, where B alone depends on the position, and A is positive at `values`."""

    def apart(call: sp.Expr) -> sp.Expr:
        fixed, moving = call.args[0].as_independent(*source, as_Add=False)
        if not fixed.has(RADIUS, *d) or fixed.has(sp.I) or moving.has(sp.I):
            return call
        sign = -1 if sp.re(value_at(fixed, values, 0.01, 0.02)) < 0 else 1
        return sp.log(sign * fixed) + sp.log(sign * moving)

    return matrix.replace(lambda x: isinstance(x, sp.log) and x.has(*source), apart) if matrix.has(*source) else matrix
