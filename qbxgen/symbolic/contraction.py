"""A matrix kernel times a strength, factored so that it takes fewer operations than the entries do.

The Stokeslet becomes f/r + d·(d·f)/r³, in which all rows share one dot product.
"""

from collections import defaultdict

import sympy as sp

from qbxgen.symbolic.functions import RADIUS
from qbxgen.symbolic.samples import SOURCE_NORMAL_3
from qbxgen.symbols import d, n3, source

STRENGTH = sp.symbols("f_0:4", cls=sp.Dummy)
_VECTORS = (*d, *n3, *SOURCE_NORMAL_3, *STRENGTH)
_MOST_OPERATIONS = 150  # a longer formula is mostly special functions, and slow to factor


def contracted(matrix: sp.ImmutableMatrix) -> list[sp.Expr] | None:
    """The rows of `matrix` times `STRENGTH`; None if that saves nothing."""
    plain = list(matrix * sp.Matrix(STRENGTH[: matrix.cols]))
    if matrix.cols == 1 or matrix.has(*source, sp.Float) or _operations(plain) > _MOST_OPERATIONS:
        return None
    rows = [_factored(row) for row in plain]
    return rows if _operations(rows) < _operations(plain) else None


def _operations(rows: list[sp.Expr]) -> int:
    return sum(len(x.args) - 1 for x in sp.Tuple(*rows).atoms(sp.Add, sp.Mul) if x.has(RADIUS, *_VECTORS))


def _factored(row: sp.Expr) -> sp.Expr:
    """A factored polynomial in the vectors for each product of the other parts."""
    others = {x for x in row.atoms(sp.Function, sp.Pow) if not (x.is_Pow and x.exp.is_Integer and x.exp > 0)}
    hidden = {x: sp.Dummy() for x in (*others, *(x for x in row.atoms(sp.Add) if not x.has(RADIUS, *_VECTORS)))}
    polynomials = defaultdict(list)
    for term in sp.Add.make_args(sp.expand(row.xreplace(hidden))):
        rest, monomial = term.as_independent(*_VECTORS, as_Add=False)
        number, rest = rest.as_coeff_Mul()
        polynomials[rest].append(number * monomial)
    total = sp.Add(*(rest * sp.factor(sp.Add(*terms)) for rest, terms in polynomials.items()))
    return total.xreplace({dummy: x for x, dummy in hidden.items()})
