"""The differential operator behind a declared `conormal=`, found by matching the singular series of both sides.

Flux i of a field u across a line with normal n is n_m·(A[m][j]·∂_j u + C[m]·u + P[m]·p)_i, where p is its pressure.
"""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple, TypeAlias

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from qbxgen.symbolic.calculus import AT_TARGET, Direction, along, axes
from qbxgen.symbolic.frame import STRETCH
from qbxgen.symbolic.functions import RADIUS, in_fractions
from qbxgen.symbolic.local import expand_along_ray, expand_at_source
from qbxgen.symbolic.samples import Values, agree
from qbxgen.symbolic.series import Coefficient, Series, Term, Unexpandable, rational
from qbxgen.symbols import d, n3, source

Matrix: TypeAlias = sp.ImmutableMatrix
_Equations = tuple[list[Series], sp.Expr]  # rows whose column j is `Term(j)`, and the value of `STRETCH` in them
_RAYS = (1, 2, 2), (-2, 3, 6), (8, -1, 4), (7, 4, -4), (-9, -6, 2), (-3, 12, -4), (2, -11, -10), (-14, 2, -5)


class FluxOperator(NamedTuple):
    """Row m·rows + i of `factors` multiplies the rows of `_stacked`. They may depend on the place, as `source`."""

    factors: Matrix
    dim: int

    def applied(self, field: Matrix, pressure: Callable[[], Matrix] | None, normal: Direction) -> Matrix:
        rows = field.rows
        first, *rest = (x * self.factors[m * rows : (m + 1) * rows, :] for m, x in enumerate(normal))
        factors = sum(rest, first).xreplace(AT_TARGET)
        has_pressure = not factors[:, (self.dim + 1) * rows :].is_zero_matrix
        stacked = _stacked(field, pressure() if pressure and has_pressure else None, self.dim)
        return factors[:, : stacked.rows] * stacked

    def gradient_factor(self, m: int, j: int) -> Matrix:
        """A[m][j]."""
        rows = self.factors.rows // self.dim
        return self.factors[m * rows : (m + 1) * rows, j * rows : (j + 1) * rows]

    def value_factor(self, m: int) -> Matrix:
        """C[m]."""
        return self.gradient_factor(m, self.dim)


def _stacked(field: Matrix, pressure: Matrix | None, dim: int) -> Matrix:
    return Matrix.vstack(*(along(axis, field) for axis in axes(dim)), field, *([] if pressure is None else [pressure]))


def flux_operator(formula: Matrix, conormal: Matrix, pressure: Matrix | None, values: Values) -> FluxOperator | None:
    """None if `conormal` is no such combination of the `formula`. All are `internal` expressions."""
    if not formula.is_square or (pressure is not None and pressure.cols != formula.cols):
        return None
    normal = n3[: 2 + (n3[2] in values)]
    stacked = _stacked(formula, pressure, dim := len(normal))
    wanted = Matrix.vstack(*(conormal.xreplace(dict(zip(normal, axis, strict=True))) for axis in axes(dim)))
    whole = in_fractions(Matrix.vstack(stacked, wanted))
    try:
        equations, stretch = (_in_the_plane if dim == 2 else _in_space)(whole, values)
    except Unexpandable:
        return None
    factors = _solved(equations, stacked.rows, wanted.rows).xreplace({STRETCH: stretch}).applyfunc(sp.factor)
    operator = FluxOperator(factors, dim)
    given = None if pressure is None else lambda: pressure
    return operator if agree(conormal, operator.applied(formula, given, normal), values) else None


def _rows(whole: Matrix, series: list[Series], terms: list[Term]) -> list[Series]:
    return [
        Series((Term(row), series[row * whole.cols + col].terms.get(term, rational(0))) for row in range(whole.rows))
        for term, col in product(terms, range(whole.cols))
    ]


def _in_the_plane(whole: Matrix, values: Values) -> _Equations:
    frame, series = expand_at_source(list(whole), values, 1, exact=True)
    # Where the factors vary in space, their slopes enter the terms of degree 0.
    top = -1 if whole.has(*source) else 0
    terms = sorted({term for one in series for term in one.terms if term.degree <= top and not term.smooth})
    return _rows(whole, series, terms), sp.sqrt(frame.determinant.exact)


def _in_space(whole: Matrix, values: Values) -> _Equations:
    """Along rays of whole length, so that all stays rational."""
    equations = []
    for ray in map(sp.Matrix, _RAYS):
        place = dict(zip(d, ray, strict=True)) | {RADIUS: ray.norm()}
        for row in _rows(whole, expand_along_ray(list(whole), values, list(ray), 0, True), [Term(-2), Term(-1)]):
            equations.append(
                Series((j, Coefficient(c.value, sp.S(c.exact).xreplace(place))) for j, c in row.terms.items())
            )
    return equations, sp.S.One


def _solved(equations: list[Series], unknowns: int, sides: int) -> Matrix:
    """(sides, unknowns). Values decide which equations and unknowns are needed, and only those are solved exactly."""
    values = [Series((j, Coefficient(c.value, None)) for j, c in row.terms.items()) for row in equations]
    solved, used = _eliminated(values, unknowns)
    if not solved:
        return Matrix.zeros(sides, unknowns)
    columns = [*solved, *range(unknowns, unknowns + sides)]
    field, entries = sp.sfield([equations[i].terms.get(Term(j), rational(0)).exact for i in used for j in columns])
    rows = [entries[i : i + len(columns)] for i in range(0, len(entries), len(columns))]
    exact = DomainMatrix(rows, (len(rows), len(columns)), field.to_domain()).rref()[0].to_Matrix()

    def factor(side: int, unknown: int) -> sp.Expr:
        is_there = unknown in solved and Term(unknowns + side) in solved[unknown].terms
        return exact[columns.index(unknown), len(solved) + side] if is_there else sp.S.Zero

    return Matrix(sides, unknowns, factor)


def _eliminated(equations: list[Series], unknowns: int) -> tuple[dict[int, Series], list[int]]:
    """Gauss–Jordan elimination on rows whose column j is `Term(j)`.

    For each unknown that is needed, its row; and which of the equations those rows came from.
    """
    solved: dict[int, Series] = {}
    rest, used = dict(enumerate(equations)), []
    for unknown in range(unknowns):
        column = Term(unknown)
        if (i := next((i for i, row in rest.items() if column in row.terms), None)) is None:
            continue
        pivot = rest.pop(i)
        unit = pivot * Series.of(pivot.terms[column] ** rational(-1))
        rest, solved = ({key: _cleared(row, unit, column) for key, row in rows.items()} for rows in (rest, solved))
        solved[unknown] = unit
        used.append(i)
    return solved, used


def _cleared(row: Series, unit: Series, column: Term) -> Series:
    return row + unit * Series.of(row.terms[column] * rational(-1)) if column in row.terms else row
