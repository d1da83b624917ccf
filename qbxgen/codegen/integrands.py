"""An integrand as scalar operations: plain, or replaced by its local expansion."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache

import sympy as sp

from qbxgen.codegen.complexes import Complex, total
from qbxgen.codegen.declared_expansion import DeclaredExpansion
from qbxgen.codegen.lanes import select
from qbxgen.codegen.line_expansion import expand_along_line
from qbxgen.codegen.lowering import Lowering
from qbxgen.codegen.near_series import Line, NearSeries
from qbxgen.codegen.scalar import Array, Real, Value, is_constant
from qbxgen.codegen.wide_range import WideRange, needs_wide_range
from qbxgen.symbolic.contraction import STRENGTH, contracted
from qbxgen.symbolic.functions import RADIUS
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbolic.layers import SOURCE_DIRECTIONS, TARGET_NORMAL
from qbxgen.symbolic.positions import apart_from_position
from qbxgen.symbolic.samples import SOURCE_NORMAL
from qbxgen.symbols import d

Strength = Callable[[bool], list[Complex]]  # reads a source's strength, as complex or as real numbers


def times(entries: list[Complex], cols: int, strength: Strength) -> tuple[list[Complex], bool]:
    """The matrix of `entries`, given row by row, times the strength; and whether it is complex."""
    is_complex = not all(entry.is_real for entry in entries)
    column, starts = strength(is_complex), range(0, len(entries), cols)
    return [total(entries[start + j] * x for j, x in enumerate(column)) for start in starts], is_complex


class PlainIntegrand:
    """`numbers` holds `integrand.numbers`. `known` knows the parameters, and callers add the normals and the source."""

    def __init__(self, integrand: Integrand, numbers: Array) -> None:
        self.integrand, first, values = integrand, 2 * len(integrand.parameters), {}
        for i, (symbol, parameter) in enumerate(zip(integrand.symbols, integrand.parameters, strict=True)):
            imaginary = numbers[2 * i + 1].named(f"p{i}_im") if parameter.kind == "complex" else 0.0
            values[symbol] = Complex(numbers[2 * i].named(f"p{i}"), imaginary)
        self.known = Lowering(numbers.program, values)
        self.period = [numbers[first + i].named("period") for i in range(2) if integrand.period]
        self._near = NearSeries(numbers, first + len(self.period)) if integrand.near_form else None

    def applied(
        self, known: Lowering, displacement: Sequence[Real], square: Real, is_exact: Value, strength: Strength
    ) -> tuple[list[Complex], bool]:
        """As `times` gives them. Unless `is_exact`, they may be off by a few times 1e-9."""
        matrix, (entries, at_pair) = self.integrand.expression(), self.entries(known, displacement, square, is_exact)
        rows, is_complex = times(entries, matrix.cols, strength := cache(strength))
        if at_pair and self._near is None and (shorter := contracted(matrix)):
            at_pair.define(dict(zip(STRENGTH, strength(is_complex), strict=False)))
            rows = [at_pair(row) for row in shorter]
        return rows, is_complex

    def entries(
        self, known: Lowering, displacement: Sequence[Real], square: Real, is_exact: Value | None = None
    ) -> tuple[list[Complex], Lowering | None]:
        """Row by row; and what has lowered them, unless they need a wide range."""
        at_pair, parts = _at(known, displacement, square), self.parts(self.integrand.expression())
        if any(x.base == RADIUS and x.exp.is_odd for x in sp.Tuple(*parts).atoms(sp.Pow)):
            at_pair.use_inverse_root(RADIUS, is_exact)
        lower = WideRange(at_pair) if needs_wide_range(parts) else at_pair
        entries = self.joined(known, [lower(part) for part in parts], Complex(*displacement[:2]), None)
        return entries, at_pair if lower is at_pair else None

    def parts(self, matrix: sp.ImmutableMatrix) -> list[sp.Expr]:
        """The entries. If some may give way to their series, first those parts, and then the rest of each."""
        if self._near is None:
            return list(matrix)
        fixed, moving = zip(*map(apart_from_position, matrix), strict=True)
        return [*fixed, *moving]

    def joined(self, known: Lowering, parts: list[Complex], displacement: Complex, line: Line | None) -> list[Complex]:
        if self._near is None:
            return parts
        read, count = [vector for vectors in self.integrand.vectors for vector in vectors], len(parts) // 2
        normals = [Complex(*(known(x).re for x in v)) if v in read else None for v in (TARGET_NORMAL, SOURCE_NORMAL)]
        mended = self._near.mended(parts[:count], displacement, normals, line)
        return [fixed + moving for fixed, moving in zip(mended, parts[count:], strict=True)]


def _at(known: Lowering, displacement: Sequence[Real], square: Real) -> Lowering:
    return known.extended(dict(zip(d, displacement, strict=False)), {RADIUS: square})


class Expansion:
    """Kernels with an addition theorem use it; the rest share one expansion along the line to the target."""

    def __init__(self, plain: PlainIntegrand, known: Lowering, radius_squared: Real, order: Value) -> None:
        self._plain, self._order = plain, order
        derived, declared = sp.ImmutableMatrix.zeros(*plain.integrand.shape), defaultdict(list)
        for coefficient, layer, renaming in plain.integrand.symbolic_terms():
            theorem = layer.kernel.declaration.addition_theorem
            if theorem and layer.source in SOURCE_DIRECTIONS:
                declared[theorem.renamed(renaming)].append((coefficient, layer))
            else:
                derived += coefficient * layer.expression().xreplace(renaming)
        self._derived = plain.parts(derived)
        self._declared = [DeclaredExpansion(known, *group, radius_squared, order) for group in declared.items()]

    def __call__(self, known: Lowering, z: Complex, w: Complex) -> list[Complex]:
        """The entries, row by row, for the target at centre + z and the source at centre + w."""
        parts = [Complex()] * len(self._derived)
        if any(part != 0 for part in self._derived):
            parts = expand_along_line(known, self._derived, (-w).parts, z.parts, self._order)
        for expansion in self._declared:
            parts[0] += expansion(known, z, w)
        return self._plain.joined(known, parts, z - w, Line(-w, z, self._order))

    def at_any_distance(self, known: Lowering, z: Complex, w: Complex) -> list[Complex]:
        """The same, but the formula itself so far out that its factors leave the range of a series."""
        entries, formulas = self(known, z, w), list(self._plain.integrand.expression())
        if not needs_wide_range(formulas):
            return entries
        wide = WideRange(_at(known, (z - w).parts, (z - w).norm()))
        far, is_far = [wide(formula) for formula in formulas], wide.is_extreme()

        def chosen(near: Real, far: Real) -> Real:
            return near if is_constant(near, 0) else select(is_far, far, near)

        return [Complex(*map(chosen, a.parts, b.parts)) for a, b in zip(entries, far, strict=True)]
