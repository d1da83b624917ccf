"""An integrand as scalar operations: plain, or replaced by its local expansion."""

from collections import defaultdict
from typing import Any

import sympy as sp

from qbxgen.codegen.complexes import Complex
from qbxgen.codegen.declared_expansion import DeclaredExpansion
from qbxgen.codegen.line_expansion import expand_along_line
from qbxgen.codegen.lowering import Lowering
from qbxgen.codegen.scalar import Array, Program
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbolic.layers import RADIUS
from qbxgen.symbols import d


def with_parameters(program: Program, integrand: Integrand, numbers: Array) -> Lowering:
    """`numbers` holds the real and the imaginary part of each parameter."""
    values = {}
    for i, (symbol, parameter) in enumerate(zip(integrand.symbols, integrand.parameters, strict=True)):
        imaginary = numbers[2 * i + 1].named(f"p{i}_im") if parameter.kind == "complex" else 0.0
        values[symbol] = Complex(numbers[2 * i].named(f"p{i}"), imaginary)
    return Lowering(program, values)


def plain(known: Lowering, integrand: Integrand, displacement: list[Any], square: Any) -> list[Complex]:
    """The entries, row by row."""
    at_pair = known.extended(dict(zip(d, displacement, strict=False)), {RADIUS: square})
    return [at_pair(entry) for entry in integrand.expression()]


class Expansion:
    """Kernels with an addition theorem use it; the rest share one expansion along the line to the target."""

    def __init__(self, known: Lowering, integrand: Integrand, radius_squared: Any, order: Any) -> None:
        self._order = order
        self._derived = sp.ImmutableMatrix.zeros(*integrand.shape)
        declared = defaultdict(list)
        for coefficient, layer, renaming in integrand.symbolic_terms():
            if theorem := layer.kernel.declaration.addition_theorem:
                declared[theorem.renamed(renaming)].append((coefficient, layer))
            else:
                self._derived += coefficient * layer.expression().xreplace(renaming)
        self._declared = [DeclaredExpansion(known, *group, radius_squared, order) for group in declared.items()]

    def __call__(self, known: Lowering, z: Complex, w: Complex) -> list[Complex]:
        """The entries, row by row, for the target at centre + z and the source at centre + w."""
        entries = [Complex()]
        if any(entry != 0 for entry in self._derived) or not self._declared:
            entries = expand_along_line(known, list(self._derived), (-w).parts, z.parts, self._order)
        for expansion in self._declared:
            entries[0] += expansion(known, z, w)
        return entries
