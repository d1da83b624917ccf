"""A checked declaration."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import TypeAlias

import sympy as sp

from qbxgen import symbols
from qbxgen.errors import QbxError
from qbxgen.support.arguments import as_reals
from qbxgen.support.cache import digest
from qbxgen.symbolic.addition import AdditionTheorem, parse_expansion
from qbxgen.symbolic.collecting import collected
from qbxgen.symbolic.functions import check_supported, internal, numbers_in
from qbxgen.symbolic.periods import Period, evident_period, repeats
from qbxgen.symbolic.positions import with_logarithms_apart
from qbxgen.symbolic.samples import generic_values, value_at
from qbxgen.symbolic.special import CYLINDERS
from qbxgen.symbols import d, n3, r, source, target

Formula: TypeAlias = sp.Expr | sp.MatrixBase
_POSITIONS = {*d, *source, *target}
_RESERVED = {*n3, *symbols.t, symbols.R, symbols.phi, symbols.l}


@dataclass(frozen=True)
class Declaration:
    """What `Kernel(...)` was given. `formula` and `conormal` are matrices, 1 × 1 for a scalar kernel."""

    name: str
    formula: sp.ImmutableMatrix
    dim: int
    expansion: sp.Expr | None
    conormal: sp.ImmutableMatrix | None
    stated_period: Period | None
    pressure: "Declaration | None"
    pde: Callable[[Formula], Formula] | None = field(compare=False)
    jumps: dict[str, Formula | complex] = field(compare=False)

    def __post_init__(self) -> None:
        where = f"the formula of kernel {self.name!r}"
        for entry in self.formula:
            check_supported(entry, _POSITIONS, where)
        if not self.formula.has(*_POSITIONS):
            raise QbxError(f"{where} does not depend on position; take r and d from qbxgen.symbols")
        for name, vector in (("d", d), ("source", source), ("target", target)):
            if self.dim == 2 and self.formula.xreplace({r: sp.Dummy()}).has(vector[2]):
                raise QbxError(f"{where} uses {name}[2] in two dimensions; declare it with dim=3")
        if misplaced := self.formula.free_symbols & _RESERVED:
            raise QbxError(
                f"{where} uses {min(map(str, misplaced))}; it may use only r, d[i], source[i], target[i] and parameters"
            )
        if len({symbol.name for symbol in self.parameters}) < len(self.parameters):
            raise QbxError(f"kernel {self.name!r} has different symbols of one name; create each symbol once")
        if self.conormal is not None:
            self._check_conormal(self.conormal)
        if self.stated_period is not None:
            self._check_period(self.stated_period)
        _ = self.addition_theorem

    def _check_conormal(self, conormal: sp.ImmutableMatrix) -> None:
        where = f"conormal= of kernel {self.name!r}"
        if conormal.shape != self.formula.shape[::-1]:
            raise QbxError(f"{where} must have shape {self.formula.shape[::-1]}, not {conormal.shape}")
        if not conormal.has(*n3) or conormal.has(*n3[self.dim :]):
            raise QbxError(f"{where} must depend on the normal; take n from qbxgen.symbols, or n3 if dim=3")
        for entry in conormal:
            check_supported(entry, {*_POSITIONS, *n3}, where)

    def _check_period(self, period: Period) -> None:
        where = f"period= of kernel {self.name!r}"
        if self.dim != 2:
            raise QbxError(f"{where} is for kernels in the plane; leave it out")
        if unknown := sp.Tuple(*period).free_symbols - set(self.parameters):
            raise QbxError(f"{where} uses {min(map(str, unknown))}, which is not a parameter of the formula")
        if not repeats(self._entries, period, generic_values(self.parameters)):
            raise QbxError(
                f"the formula of kernel {self.name!r} does not repeat when the target moves by period={period}; "
                "correct one of them"
            )

    def __getstate__(self) -> dict[str, object]:
        """The PDE is often a lambda, which does not pickle; its value on the formula does."""
        return {**vars(self), "pde": None, "residual": self.residual}

    @cached_property
    def residual(self) -> sp.ImmutableMatrix | None:
        """The declared PDE applied to the formula."""
        if self.pde is None:
            return None
        return as_matrix(self.pde(unwrapped(self.formula)), f"what pde= of kernel {self.name!r} returns")

    @cached_property
    def parameters(self) -> tuple[sp.Symbol, ...]:
        free = self.formula.free_symbols | (set() if self.conormal is None else self.conormal.free_symbols)
        return tuple(sorted(free - {*_POSITIONS, *n3}, key=str))

    @cached_property
    def internal_formula(self) -> sp.ImmutableMatrix:
        return self._internal(self.formula)

    @cached_property
    def internal_conormal(self) -> sp.ImmutableMatrix:
        """With no entries if there is none."""
        return sp.ImmutableMatrix([]) if self.conormal is None else self._internal(self.conormal)

    def _internal(self, written: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
        matrix, values = internal(written, self.dim), generic_values(self.parameters)
        return collected(with_logarithms_apart(matrix, values), values) if self.dim == 2 else matrix

    @property
    def _entries(self) -> list[sp.Expr]:
        return [*self.internal_formula, *self.internal_conormal]

    @cached_property
    def depends_on_position(self) -> bool:
        """On more than target − source."""
        written = sp.Tuple(*self.formula, *(self.conormal or ())).has(*source, *target)
        return written and sp.Tuple(*self._entries).has(*source)

    @cached_property
    def period(self) -> Period | None:
        """The stated one, or else one that is evident in a formula that is singular at the source."""
        if self.stated_period or self.dim != 2 or not self.formula.has(sp.sin, sp.cos, sp.tan, sp.cot, sp.csc, sp.I):
            return self.stated_period
        values = generic_values(self.parameters)
        found = evident_period(self._entries, values)
        return None if found is None or all(value_at(x, values, 0, 0).is_finite for x in self._entries) else found

    @cached_property
    def numbers(self) -> set[sp.Expr]:
        """The functions of parameters alone, such as gamma(s), which the host evaluates."""
        entries = [*self.formula, *(self.conormal or ()), *(() if self.expansion is None else [self.expansion])]
        varying = {*_POSITIONS, *_RESERVED, symbols.rho}
        return {x for entry in entries for x in numbers_in(entry, varying)}

    @cached_property
    def constants(self) -> tuple[sp.Expr, ...]:
        """The parameters; then `numbers`, and the expressions whose sign picks a branch, as in sqrt(a − b)."""
        whole = sp.Tuple(*self.formula, *(self.conormal or ()))
        branching = [x.base for x in whole.atoms(sp.Pow) if not x.exp.is_Integer]
        branching += [x.args[-1] for x in whole.atoms(sp.log, *CYLINDERS)]
        parts = sp.Tuple(*branching).atoms(sp.Add, sp.Function)
        fixed = [x for x in parts if x.free_symbols and x.free_symbols <= set(self.parameters)]
        inherited = (
            {x for x in self.pressure.numbers if x.free_symbols <= set(self.parameters)} if self.pressure else ()
        )
        return (*self.parameters, *sorted({*fixed, *self.numbers, *inherited}, key=str))

    @cached_property
    def addition_theorem(self) -> AdditionTheorem | None:
        if self.expansion is None:
            return None
        where = f"expansion= of kernel {self.name!r}"
        if self.formula.shape != (1, 1) or self.dim != 2 or self.conormal is not None or self.depends_on_position:
            raise QbxError(f"{where} is for scalar 2D kernels in d with no conormal=; leave it out to have one derived")
        return parse_expansion(self.expansion, set(self.parameters), where)

    @cached_property
    def fingerprint(self) -> str:
        """All that device code depends on."""
        own = self.formula, self.expansion, self.conormal, self.stated_period and sp.Tuple(*self.stated_period)
        return digest(str(self.dim), *map(_digest, own), self.pressure.fingerprint if self.pressure else "")


@lru_cache(maxsize=2**12)
def _digest(expr: sp.Basic | None) -> str:
    """The same in every process. Printing a long formula would take a second."""
    if expr is None or not expr.args:
        return sp.srepr(expr)
    parts = [_digest(x) for x in expr.args]
    return digest(type(expr).__name__, *(sorted(parts) if expr.is_Add or expr.is_Mul else parts))


def plain_number(value: complex) -> complex:
    """A float if `value` is real, so that real problems stay real."""
    value = complex(value)
    return value if value.imag else value.real


def as_sympy(value: complex) -> sp.Expr:
    """`value` as a SymPy number: exact if it is a short binary fraction, so that 1/2 reads as 1/2."""
    re, im = (
        sp.Rational(x) if abs(x) < 1e9 and (64 * x).is_integer() else sp.Float(x)
        for x in (float(value.real), float(value.imag))
    )
    return re + sp.I * im


def as_matrix(value: object, where: str) -> sp.ImmutableMatrix:
    if isinstance(value, sp.MatrixBase) and 0 < min(value.shape) <= max(value.shape) <= 4:
        return sp.ImmutableMatrix(value)
    if isinstance(value, sp.Expr) and not value.is_Matrix:
        return sp.ImmutableMatrix([[value]])
    raise QbxError(f"{where} must be a SymPy expression or a SymPy matrix of up to 4 × 4, not {value!r}")


def as_period(value: object, where: str) -> Period:
    parts = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else []
    if len(parts) != 2 or all(x == 0 for x in parts):
        raise QbxError(f"{where} must be the step (x, y) from one image to the next, such as (1, 0), not {value!r:.60}")
    x, y = (x if isinstance(x, sp.Expr) else as_sympy(complex(as_reals(x, where).item())) for x in parts)
    return x, y


def unwrapped(matrix: sp.MatrixBase) -> Formula:
    """The entry of a 1 × 1 matrix; any other matrix as it is."""
    return matrix[0, 0] if matrix.shape == (1, 1) else matrix
