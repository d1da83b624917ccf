"""A checked declaration, and a declaration with values for its parameters."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import sympy as sp

from qbxgen import symbols
from qbxgen.errors import QbxError
from qbxgen.support.arguments import as_numbers, suggestion
from qbxgen.support.limits import MAX_COORDINATE
from qbxgen.symbolic.addition import AdditionTheorem, parse_expansion
from qbxgen.symbolic.functions import CYLINDERS, check_supported
from qbxgen.symbols import d, n, r

_RESERVED = {*d, *n, *symbols.t, symbols.R, symbols.phi, symbols.l}


@dataclass(frozen=True)
class Declaration:
    """What `Kernel(...)` was given. `formula` and `conormal` are matrices, 1 × 1 for a scalar kernel."""

    name: str
    formula: sp.ImmutableMatrix
    dim: int
    expansion: sp.Expr | None
    conormal: sp.ImmutableMatrix | None
    pressure: "Declaration | None" = field(compare=False)
    pde: Callable[[Any], Any] | None = field(compare=False)
    jumps: dict[str, Any] = field(compare=False)

    def __post_init__(self) -> None:
        where = f"the formula of kernel {self.name!r}"
        for entry in self.formula:
            check_supported(entry, set(d), where)
        if not self.formula.has(*d):
            raise QbxError(f"{where} does not depend on position; take r and d from qbxgen.symbols")
        if self.dim == 2 and self.formula.xreplace({r: sp.Dummy()}).has(d[2]):
            raise QbxError(f"{where} uses d[2] in two dimensions; declare it with dim=3")
        if misplaced := (self.formula.free_symbols - set(d)) & _RESERVED:
            raise QbxError(f"{where} uses {min(map(str, misplaced))}; it may use only r, d[i] and parameters")
        if len({symbol.name for symbol in self.parameters}) < len(self.parameters):
            raise QbxError(f"kernel {self.name!r} has different symbols of one name; create each symbol once")
        if self.conormal is not None:
            self._check_conormal(self.conormal)
        _ = self.addition_theorem

    def _check_conormal(self, conormal: sp.ImmutableMatrix) -> None:
        where = f"conormal= of kernel {self.name!r}"
        if conormal.shape != self.formula.shape[::-1]:
            raise QbxError(f"{where} must have shape {self.formula.shape[::-1]}, not {conormal.shape}")
        if not conormal.has(*n):
            raise QbxError(f"{where} must depend on the normal; take n from qbxgen.symbols")
        for entry in conormal:
            check_supported(entry, {*d, *n}, where)

    def __getstate__(self) -> dict[str, Any]:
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
        return tuple(sorted(free - {*d, *n}, key=str))

    @cached_property
    def constants(self) -> tuple[sp.Expr, ...]:
        """The parameters, then the expressions in them whose sign picks a branch, as in sqrt(a − b)."""
        whole = sp.Tuple(*self.formula, *(self.conormal or ()))
        branching = [x.base for x in whole.atoms(sp.Pow) if not x.exp.is_Integer]
        branching += [x.args[-1] for x in whole.atoms(sp.log, *CYLINDERS)]
        parts = sp.Tuple(*branching).atoms(sp.Add, sp.Function)
        fixed = [x for x in parts if x.free_symbols and x.free_symbols <= set(self.parameters)]
        return (*self.parameters, *sorted(fixed, key=str))

    @cached_property
    def addition_theorem(self) -> AdditionTheorem | None:
        if self.expansion is None:
            return None
        where = f"expansion= of kernel {self.name!r}"
        if self.formula.shape != (1, 1) or self.dim != 2 or self.conormal is not None:
            raise QbxError(f"{where} is for scalar 2D kernels with no conormal=; leave it out to have one derived")
        return parse_expansion(self.expansion, set(self.parameters), where)

    @cached_property
    def fingerprint(self) -> str:
        """All that device code depends on."""
        return sp.srepr((self.formula.tolist(), self.dim, self.expansion, self.conormal), order="old")


@dataclass(frozen=True)
class BoundKernel:
    """A declaration with a value, or None for not yet, for each of its parameters."""

    declaration: Declaration
    values: tuple[complex | None, ...]

    @property
    def named(self) -> dict[sp.Symbol, complex]:
        pairs = zip(self.declaration.parameters, self.values, strict=True)
        return {symbol: value for symbol, value in pairs if value is not None}

    def substituted(self, expr: Any) -> Any:
        """`expr` with the values in place of their symbols."""
        return expr.xreplace({symbol: as_sympy(value) for symbol, value in self.named.items()})

    def with_values(self, given: dict[str, Any]) -> "BoundKernel":
        values = [
            _checked_value(symbol, given[symbol.name]) if symbol.name in given else value
            for symbol, value in zip(self.declaration.parameters, self.values, strict=True)
        ]
        bound = BoundKernel(self.declaration, tuple(values))
        formula = self.declaration.formula
        calls = [call for call in formula.atoms(*CYLINDERS) if not CYLINDERS[call.func].regular]
        arguments = [bound.substituted(call.args[1]) for call in calls]
        if any(u == 0 for u in arguments) or bound.substituted(formula).has(sp.nan, sp.zoo, sp.oo, -sp.oo):
            raise QbxError(
                f"kernel {bound} is infinite everywhere; choose other values, or the kernel that it "
                "tends to (at wavenumber zero that is the Laplace kernel)"
            )
        return bound

    def require_values(self) -> None:
        missing = [s.name for s in self.declaration.parameters if s not in self.named]
        if missing:
            hint = "; for the distance, take r from qbxgen.symbols" if "r" in missing else ""
            raise QbxError(
                f"kernel {self.declaration.name!r} has no value for {', '.join(missing)}; "
                f"bind with G({missing[0]}=...) or qbx.kernel(..., {missing[0]}=...){hint}"
            )

    def __str__(self) -> str:
        values = ", ".join(f"{symbol}={value:g}" for symbol, value in self.named.items())
        return f"{self.declaration.name}({values})" if values else self.declaration.name


def _checked_value(symbol: sp.Symbol, value: Any) -> complex:
    number = as_numbers(value, f"parameter {symbol}")
    if number.ndim:
        raise QbxError(f"parameter {symbol} must be one number, not an array of shape {number.shape}")
    result = plain_number(number.item())
    if result and not 1 / MAX_COORDINATE <= abs(result) <= MAX_COORDINATE:  # device code squares it
        raise QbxError(f"parameter {symbol} must be 0 or from 1e-100 to 1e100 in size, not {value!r}; use other units")
    # SymPy has simplified the formula under the symbol's assumptions, so the value must keep them.
    for fact in ("real", "imaginary", "positive", "negative", "nonnegative", "nonpositive", "nonzero", "integer"):
        if getattr(symbol, f"is_{fact}") and not getattr(as_sympy(result), f"is_{fact}"):
            raise QbxError(f"parameter {symbol} is declared {fact}, but got {value!r}")
    return result


def reject_unknown(given: dict[str, Any], known: list[str], name: str) -> None:
    for key in given.keys() - known:
        listed = f"its parameters are {', '.join(known)}" if known else "it has none"
        raise QbxError(f"kernel {name!r} has no parameter {key!r}; {listed}{suggestion(key, known)}")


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


def as_matrix(value: Any, where: str) -> sp.ImmutableMatrix:
    if isinstance(value, sp.MatrixBase) and 0 < min(value.shape) <= max(value.shape) <= 4:
        return sp.ImmutableMatrix(value)
    if isinstance(value, sp.Expr) and not value.is_Matrix:
        return sp.ImmutableMatrix([[value]])
    raise QbxError(f"{where} must be a SymPy expression or a SymPy matrix of up to 4 × 4, not {value!r}")


def unwrapped(matrix: sp.MatrixBase) -> Any:
    """The entry of a 1 × 1 matrix; any other matrix as it is."""
    return matrix[0, 0] if matrix.shape == (1, 1) else matrix
