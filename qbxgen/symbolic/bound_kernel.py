"""A declaration with values for its parameters."""

from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from qbxgen.errors import QbxError
from qbxgen.support.arguments import as_numbers, suggestion
from qbxgen.support.limits import MAX_COORDINATE
from qbxgen.symbolic.declaration import Declaration, as_sympy, plain_number
from qbxgen.symbolic.samples import Values, generic_values
from qbxgen.symbolic.series import mp, to_sympy
from qbxgen.symbolic.special import CYLINDERS


@dataclass(frozen=True)
class BoundKernel:
    """A declaration with a value, or None for not yet, for each of its parameters."""

    declaration: Declaration
    values: tuple[complex | None, ...]

    @property
    def named(self) -> dict[sp.Symbol, complex]:
        pairs = zip(self.declaration.parameters, self.values, strict=True)
        return {symbol: value for symbol, value in pairs if value is not None}

    @property
    def sample_values(self) -> Values:
        """The bound values, and generic ones for the other parameters, the normals and the source."""
        given = {symbol: to_sympy(mp.mpc(value)) for symbol, value in self.named.items()}
        return generic_values(self.declaration.parameters, self.declaration.dim) | given

    @cached_property
    def period(self) -> tuple[float, float] | None:
        if (period := self.declaration.period) is None:
            return None
        x, y = (complex(self.substituted(part)) for part in period)
        if x.imag or y.imag or not (x or y):
            raise QbxError(f"the period of kernel {self} must be real and not zero, but is ({x:g}, {y:g})")
        return x.real, y.real

    def substituted(self, expr: sp.Basic) -> sp.Basic:
        """`expr` with the values in place of their symbols."""
        return expr.xreplace({symbol: as_sympy(value) for symbol, value in self.named.items()})

    def with_values(self, given: dict[str, object]) -> "BoundKernel":
        values = [
            _checked_value(symbol, given[symbol.name]) if symbol.name in given else value
            for symbol, value in zip(self.declaration.parameters, self.values, strict=True)
        ]
        bound = BoundKernel(self.declaration, tuple(values))
        formula = self.declaration.formula
        for number in self.declaration.numbers:
            if not (value := bound.substituted(number)).free_symbols and not value.evalf().is_finite:
                raise QbxError(f"{number} in kernel {bound} is not a finite number; choose other values")
        formula = formula.xreplace({number: bound.substituted(number).evalf() for number in self.declaration.numbers})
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


def _checked_value(symbol: sp.Symbol, value: object) -> complex:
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


def reject_unknown(given: dict[str, object], known: list[str], name: str) -> None:
    for key in given.keys() - known:
        listed = f"its parameters are {', '.join(known)}" if known else "it has none"
        raise QbxError(f"kernel {name!r} has no parameter {key!r}; {listed}{suggestion(key, known)}")
