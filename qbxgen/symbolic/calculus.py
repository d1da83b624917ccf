"""Derivatives of `internal` expressions in the position of the target and of the source."""

from collections.abc import Sequence

import sympy as sp

from qbxgen.symbolic.functions import RADIUS
from qbxgen.symbols import d, source

Direction = tuple[sp.Expr, ...]
AXES: tuple[Direction, Direction] = (sp.S.One, sp.S.Zero), (sp.S.Zero, sp.S.One)
AT_TARGET = {y: y + step for y, step in zip(source, d, strict=True)}  # moves a function of the source's place there


def axes(dim: int) -> list[Direction]:
    return [tuple(row) for row in sp.eye(dim).tolist()]


def dot(a: Sequence[sp.Expr], b: Sequence[sp.Expr]) -> sp.Expr:
    return sp.Add(*(x * y for x, y in zip(a, b, strict=False)))


def along(direction: Direction, matrix: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    """The derivative in the target's position. Dot products stay whole, so each is computed once."""

    def derivative(entry: sp.Expr) -> sp.Expr:
        radial = sp.Add.make_args(entry.diff(RADIUS))
        explicit = sp.Add(*(step * entry.diff(x) for step, x in zip(direction, d, strict=False) if step != 0))
        return sp.Add(*(term / RADIUS * dot(direction, d) for term in radial)) + explicit

    return matrix.applyfunc(derivative)


def along_at_source(direction: Direction, matrix: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    """The derivative in the source's position, which moves d the other way."""
    result = -along(direction, matrix)
    if matrix.has(*source):
        result += matrix.applyfunc(lambda entry: dot(direction, [entry.diff(y) for y in source[: len(direction)]]))
    return result


def exchanged(matrix: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    """The transpose, with target and source in each other's places."""
    return matrix.T.xreplace({x: -x for x in d} | AT_TARGET)
