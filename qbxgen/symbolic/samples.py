"""Numbers at which nothing cancels by accident, and comparisons of formulas there."""

from collections.abc import Iterable
from functools import lru_cache
from random import Random

import sympy as sp

from qbxgen.symbolic.functions import RADIUS, familiar
from qbxgen.symbolic.series import DIGITS, mp, to_sympy
from qbxgen.symbolic.special import INTERNAL
from qbxgen.symbols import d, n, n3, source

SOURCE_NORMAL_3 = sp.symbols("m_0:3", real=True, cls=sp.Dummy)
SOURCE_NORMAL = SOURCE_NORMAL_3[:2]
# At a target and at a source, by dimension.
SAMPLE_NORMALS = {2: ([0.6, 0.8], [-0.28, 0.96]), 3: ([0.6, 0.48, 0.64], [-0.28, 0.768, -0.576])}
Values = dict[sp.Symbol, sp.Expr]


def generic_values(parameters: Iterable[sp.Symbol], dim: int = 2) -> Values:
    """For the parameters, both normals and the source."""
    random = Random(0)
    values: Values = {}
    for normal in (n, SOURCE_NORMAL):
        angle = mp.mpf(random.uniform(0.2, 1.3))
        values |= {normal[0]: to_sympy(mp.cos(angle)), normal[1]: to_sympy(mp.sin(angle))}
    for symbol in (*parameters, *source):
        unit = sp.I if symbol.is_imaginary else -1 if symbol.is_nonpositive else 1
        size = sp.Integer(random.randint(2, 5)) if symbol.is_integer else sp.Float(random.uniform(0.15, 0.45), DIGITS)
        values[symbol] = unit * size
    for normal in (n3, SOURCE_NORMAL_3) if dim == 3 else ():
        angle = mp.mpf(random.uniform(0.2, 1.3))
        values |= {x: values[x] * to_sympy(mp.cos(angle)) for x in normal[:2]} | {normal[2]: to_sympy(mp.sin(angle))}
    return values


def value_at(expr: sp.Expr, values: Values, *place: sp.Expr | float) -> sp.Expr:
    """Of an `internal` expression, where d = `place`. It is a SymPy number, since it may be beyond a double's range."""
    parts = [sp.N(x, DIGITS) for x in place]
    known = values | dict(zip(d, parts, strict=False)) | {RADIUS: sp.sqrt(sum(x * x for x in parts))}
    calls = {call: _special_value(call.xreplace(known)) for call in expr.atoms(*INTERNAL)}
    return expr.xreplace(known | calls).evalf(DIGITS)


@lru_cache(maxsize=256)
def _special_value(call: sp.Expr) -> sp.Expr:
    return familiar(call).evalf(DIGITS)


def agree(first: Iterable[sp.Expr], second: Iterable[sp.Expr], values: Values) -> bool:
    """Whether two lists of `internal` expressions are equal. They are analytic, so one generic point decides."""
    pairs = [(a, b) for a, b in zip(first, second, strict=True) if a != b]
    place = (0.0731, 0.0517, 0.0349)[: 2 + (n3[2] in values)]
    return are_close([(value_at(a, values, *place), value_at(b, values, *place)) for a, b in pairs])


def are_close(pairs: list[tuple[sp.Expr, sp.Expr]]) -> bool:
    """To the rounding of any doubles in the formulas."""
    if not all(x.is_finite for pair in pairs for x in pair):
        return False
    return all(abs(a - b) <= 1e-10 * max(abs(x) for x, _ in pairs) for a, b in pairs)
