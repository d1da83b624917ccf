"""The kernel that users declare, bind and combine."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from numbers import Number
from typing import TypeGuard

import sympy as sp

from qbxgen.errors import QbxError
from qbxgen.support.arguments import as_count, as_numbers, plain
from qbxgen.symbolic.bound_kernel import BoundKernel, reject_unknown
from qbxgen.symbolic.declaration import Declaration, Formula, as_matrix, as_period, as_sympy, plain_number, unwrapped


class Kernel:
    """A Green's function, declared by its formula in `r`, `d[i]`, `source[i]` and `target[i]` of `qbxgen.symbols`.

    Free symbols are parameters: `G(lam=2.0)` binds them. Kernels negate, scale and add.

    Args:
        name: a label for messages and generated files.
        formula: a SymPy expression, or a matrix for a system.
        dim: 2 for curves, or 3 for surfaces.
        pde: a function of the field that gives zero away from the source; `qbxgen verify` checks it.
        expansion: an addition theorem in `rho`, `R`, `phi` and `l`; by default an expansion is derived.
        conormal: the flux or traction of the formula across a line with normal `n`. D is derived from it.
        jumps: stated exterior jump terms by operator, such as `{"D": sigma / 2}`; checked on use.
        pressure: the kernel of a second field that the same densities produce; see `G.pressure`.
        period: the step (x, y) by which the formula repeats, for a row of sources.

    Examples:
        >>> lam = sp.Symbol("lam", positive=True)
        >>> G = qbx.Kernel("screened", sp.besselk(0, lam * qbx.symbols.r) / (2 * sp.pi))
        >>> G.parameters, G(lam=2).parameters
        ({'lam': None}, {'lam': 2.0})
    """

    __array_ufunc__ = None  # so that a NumPy scalar times a kernel comes here
    parts: tuple[tuple[complex, BoundKernel], ...]

    def __init__(
        self,
        name: str,
        formula: Formula,
        *,
        dim: int = 2,
        pde: Callable[[Formula], Formula] | None = None,
        expansion: sp.Expr | None = None,
        conormal: Formula | None = None,
        jumps: dict[str, Formula | complex] | None = None,
        pressure: "Kernel | None" = None,
        period: Iterable[float | sp.Expr] | None = None,
    ) -> None:
        if not isinstance(name, str) or not name.strip():
            raise QbxError(f'a kernel needs a name first, as in Kernel("mine", formula), not {name!r}')
        for key, value, kind, wanted in (
            ("pde", pde, Callable, "a function such as lambda u: laplacian(u) + k**2 * u"),
            ("expansion", expansion, sp.Expr, "a SymPy sum"),
            ("jumps", jumps, dict, 'a dict such as {"D": sigma / 2}'),
            ("pressure", pressure, Kernel, "a Kernel"),
        ):
            if value is not None and not isinstance(value, kind):  # type: ignore[arg-type]
                raise QbxError(f"{key}= of kernel {name!r} must be {wanted}, not {value!r}")
        declaration = Declaration(
            name,
            as_matrix(formula, f"the formula of kernel {name!r}"),
            as_count(dim, "dim", 2, 3),
            expansion,
            None if conormal is None else as_matrix(conormal, f"conormal= of kernel {name!r}"),
            None if period is None else as_period(period, f"period= of kernel {name!r}"),
            None if pressure is None else _scaled_declaration(pressure),
            pde,
            dict(jumps or {}),
        )
        self.parts = ((1.0, BoundKernel(declaration, (None,) * len(declaration.parameters))),)

    @classmethod
    def _of(cls, parts: Iterable[tuple[complex, BoundKernel]]) -> "Kernel":
        kernel = object.__new__(cls)
        kernel.parts = tuple(parts)
        return kernel

    @property
    def name(self) -> str:
        """The label that it was declared with."""
        return " + ".join(bound.declaration.name for _, bound in self.parts)

    @property
    def dim(self) -> int:
        """2 for the plane, or 3 for space."""
        return self.parts[0][1].declaration.dim

    @property
    def shape(self) -> tuple[int, int]:
        """Components of the field and of the density: (1, 1) for a scalar kernel."""
        return self.parts[0][1].declaration.formula.shape

    @property
    def formula(self) -> Formula:
        """The SymPy formula, with the values of bound parameters put in."""
        terms = [as_sympy(c) * bound.substituted(bound.declaration.formula) for c, bound in self.parts]
        return unwrapped(sum(terms[1:], terms[0]))

    @property
    def parameters(self) -> dict[str, complex | None]:
        """Each parameter's value by name; None where it is not bound."""
        return {s.name: bound.named.get(s) for _, bound in self.parts for s in bound.declaration.parameters}

    @property
    def pressure(self) -> "Kernel":
        """The kernel declared with `pressure=`, bound to this one's values."""
        parts = []
        for c, bound in self.parts:
            other = bound.declaration.pressure
            if other is None:
                raise QbxError(f"kernel {bound} declares no pressure=")
            parts.append((c, BoundKernel(other, tuple(bound.named.get(s) for s in other.parameters))))
        return Kernel._of(parts)

    def __call__(self, /, *unnamed: object, **values: object) -> "Kernel":
        if unnamed:
            raise QbxError(f"bind the parameters of kernel {self.name!r} by name: {list(self.parameters)}")
        reject_unknown(values, list(self.parameters), self.name)
        return Kernel._of((c, bound.with_values(values)) for c, bound in self.parts)

    def __mul__(self, factor: complex) -> "Kernel":
        if not is_scalar(factor):
            return NotImplemented
        return Kernel._of((plain_number(c * as_factor(factor)), bound) for c, bound in self.parts)

    __rmul__ = __mul__

    def __truediv__(self, divisor: complex) -> "Kernel":
        return self * reciprocal(divisor) if is_scalar(divisor) else NotImplemented

    def __neg__(self) -> "Kernel":
        return self * -1

    def __add__(self, other: "Kernel") -> "Kernel":
        if not isinstance(other, Kernel):
            return NotImplemented
        if (self.shape, self.dim) != (other.shape, other.dim):
            raise QbxError(f"kernels {self.name!r} and {other.name!r} differ in shape or dimension: no sum")
        return Kernel._of(self.parts + other.parts)

    def __sub__(self, other: "Kernel") -> "Kernel":
        return self + -other if isinstance(other, Kernel) else NotImplemented

    def __repr__(self) -> str:
        return f"Kernel({self.name!r}, {self.formula})"

    def _repr_latex_(self) -> str:
        return f"$G = {sp.latex(self.formula)}$"


def _scaled_declaration(pressure: Kernel) -> Declaration:
    if len(pressure.parts) > 1:
        raise QbxError("pressure= must be one Kernel, not a sum; declare the sum of their formulas")
    ((factor, bound),) = pressure.parts
    own, scale = bound.declaration, as_sympy(factor)
    if factor == 1:
        return own
    conormal = None if own.conormal is None else scale * own.conormal
    return replace(own, formula=scale * own.formula, conormal=conormal, expansion=None, jumps={})


def is_scalar(value: object) -> TypeGuard[complex]:
    value = plain(value)
    return isinstance(value, Number) or (isinstance(value, sp.Expr) and value.is_number)


def as_factor(value: complex) -> complex:
    return plain_number(as_numbers(complex(value), "a factor").item())


def reciprocal(value: complex) -> complex:
    if as_factor(value) == 0:
        raise QbxError("a kernel or operator cannot be divided by zero")
    return 1 / as_factor(value)


def as_kernel(value: object) -> Kernel:
    if not isinstance(value, Kernel):
        raise QbxError(f'G must be a Kernel, such as qbx.kernel("laplace"), not {value!r:.60}')
    return value
