"""One derivative of one kernel: the term that operators are sums of."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import sympy as sp

from qbxgen.errors import QbxError
from qbxgen.support.limits import MAX_DERIVATIVES
from qbxgen.symbolic.bound_kernel import BoundKernel
from qbxgen.symbolic.calculus import AXES, Direction, along, along_at_source, axes, exchanged
from qbxgen.symbolic.declaration import Declaration
from qbxgen.symbolic.flux import FluxOperator, flux_operator
from qbxgen.symbolic.samples import SOURCE_NORMAL, SOURCE_NORMAL_3, agree, generic_values
from qbxgen.symbols import n, n3

TARGET_NORMAL = n
CURVATURE = sp.Dummy("kappa", real=True)


def _tangent(normal: Direction) -> Direction:
    return -normal[1], normal[0]


TARGET_DIRECTIONS: dict[str, Direction] = {"x": AXES[0], "y": AXES[1], "n": n, "t": _tangent(n)}
TRACTIONS = {"traction": "n", "traction_x": "x", "traction_y": "y", "traction_z": "z"}  # with the normal of each
SOURCE_DIRECTIONS: dict[str, Direction | None] = {"S": None, "D": SOURCE_NORMAL, "R": _tangent(SOURCE_NORMAL)}


def _direction(name: str, normal: Direction) -> Direction:
    """Along an axis, the `normal` or its tangent."""
    if name in "nt":
        return normal if name == "n" else _tangent(normal)
    return tuple(sp.Integer(axis == name) for axis in "xyz"[: len(normal)])


@dataclass(frozen=True)
class Layer:
    """`source` is "S", "D", "R", or derivatives at the source such as "nnt".

    `target` is sorted and holds "x", "y", "z", "n", "t", or one of `TRACTIONS` alone. Normals and tangents are held
    fixed while differentiating: ("n", "n") is n·∇∇·n.
    """

    kernel: BoundKernel
    source: str = "S"
    target: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        declaration = self.kernel.declaration
        if self.derivatives > MAX_DERIVATIVES:
            raise QbxError(f"{self} takes {self.derivatives} derivatives of G; the limit is {MAX_DERIVATIVES}")
        needs_conormal = self.source == "D" or self.is_traction
        if needs_conormal and declaration.conormal is None and declaration.formula.shape != (1, 1):
            raise QbxError(f"matrix kernel {declaration.name!r} needs conormal= to define {self.label}")
        if declaration.dim == 3 and {"R", "t"} & {*self.source, *self.target}:
            raise QbxError(
                f"{self.label} of kernel {declaration.name!r} is defined in the plane only, since a surface has no "
                'one tangent; use "x", "y" and "z"'
            )
        if declaration.dim == 2 and {"z", "traction_z"} & {*self.source, *self.target}:
            raise QbxError(
                f'a direction must be one of "x", "y", "n" and "t" for the plane kernel {declaration.name!r}'
            )
        if self.is_traction and len(self.target) > 1:
            raise QbxError(f"a traction combines with no other target derivative, so there is no {self.label}")

    @property
    def is_traction(self) -> bool:
        return any(name in TRACTIONS for name in self.target)

    @property
    def shape(self) -> tuple[int, int]:
        declaration = self.kernel.declaration
        if self.is_traction and declaration.conormal is not None:
            return declaration.conormal.shape
        return declaration.formula.shape

    @property
    def derivatives(self) -> int:
        return len(self.target) + len(self.source) * (self.source != "S")

    @property
    def reads_normals(self) -> tuple[bool, bool]:
        """At the target, and at the source."""
        return bool({"n", "t", "traction"} & set(self.target)), bool(set("DRnt") & set(self.source))

    @property
    def label(self) -> str:
        """Such as "S", "D_n" or "S_xy"."""
        return f"{self.source}_{''.join(self.target)}" if self.target else self.source

    def __str__(self) -> str:
        return f"{self.label}[{self.kernel}]"

    def differentiated(self, names: list[str]) -> "Layer":
        declaration = self.kernel.declaration
        if declaration.conormal is None and declaration.formula.shape == (1, 1):
            names = ["n" if name == "traction" else name.removeprefix("traction_") for name in names]
        return Layer(self.kernel, self.source, tuple(sorted((*self.target, *names))))

    def expression(self) -> sp.ImmutableMatrix:
        """The integrand in `RADIUS`, `d`, `source`, the two normals and the declaration's parameter symbols."""
        return _expression(self.kernel.declaration, self.source, self.target)


def labelled_layer(bound: BoundKernel, label: object) -> Layer:
    """The layer that a label such as "D" or "S_xy" names."""
    match = re.fullmatch(r"([SDR])(?:_(traction|[xyznt]+))?", label) if isinstance(label, str) else None
    if not match:
        raise QbxError(
            f"{label!r} names no operator of kernel {bound.declaration.name!r}; write S, D or R, then any "
            'target derivatives from x, y, z, n and t, as in "D", "S_n", "S_xy" or "S_traction"'
        )
    target = match[2] or ""
    return Layer(bound, match[1]).differentiated([target] if target == "traction" else list(target))


@lru_cache(maxsize=256)
def _expression(declaration: Declaration, source: str, target: tuple[str, ...]) -> sp.ImmutableMatrix:
    at_target, at_source = n3[: declaration.dim], SOURCE_NORMAL_3[: declaration.dim]
    if target and target[0] in TRACTIONS:
        return _traction(declaration, source, _direction(TRACTIONS[target[0]], at_target))
    if target:
        return along(_direction(target[-1], at_target), _expression(declaration, source, target[:-1]))
    if source == "D" and declaration.conormal is not None:
        return _double_layer(declaration).xreplace(dict(zip(at_target, at_source, strict=True)))
    result = declaration.internal_formula
    for name in {"S": "", "D": "n", "R": "t"}.get(source, source):
        result = along_at_source(_direction(name, at_source), result)
    return result


def _traction(declaration: Declaration, source: str, normal: Direction) -> sp.ImmutableMatrix:
    if source == "S":
        return declaration.internal_conormal.xreplace(dict(zip(n3, normal, strict=False)))
    if (operator := flux_of(declaration)) is None:
        raise QbxError(
            f"conormal= of kernel {declaration.name!r} is no combination of the formula, its first derivatives and "
            f"its pressure=, so it gives the traction of S alone, not of {source}; declare the pressure if it has one"
        )
    pressure = declaration.pressure
    own_pressure = None if pressure is None else lambda: _expression(pressure, source, ())
    return operator.applied(_expression(declaration, source, ()), own_pressure, normal)


@lru_cache(maxsize=64)
def flux_of(declaration: Declaration) -> FluxOperator | None:
    pressure = declaration.pressure and declaration.pressure.internal_formula
    values = generic_values(declaration.parameters, declaration.dim)
    return flux_operator(declaration.internal_formula, declaration.internal_conormal, pressure, values)


def _double_layer(declaration: Declaration) -> sp.ImmutableMatrix:
    """With the normal `n`. It is the flux of the adjoint equation at the source, so each column solves the equation."""
    formula, conormal = declaration.internal_formula, declaration.internal_conormal
    values, ways = generic_values(declaration.parameters, declaration.dim), range(declaration.dim)
    if not formula.is_square or (not declaration.depends_on_position and agree(formula, formula.T, values)):
        return -conormal.T
    if agree(formula, exchanged(formula), values):
        return exchanged(conormal)
    if (operator := flux_of(declaration)) is not None:
        result = -formula * sum((n3[m] * operator.value_factor(m) for m in ways), 0 * formula).T
        slopes = [along_at_source(axis, formula) for axis in axes(declaration.dim)]
        return sum((slopes[m] * operator.gradient_factor(m, j) * n3[j] for m, j in product(ways, ways)), result)
    if not declaration.depends_on_position and flux_operator(formula.T, conormal, None, values):
        return -conormal.T  # it was declared as the flux of the transposed system
    raise QbxError(
        f"the double layer of kernel {declaration.name!r} cannot be derived: the kernel is not symmetric, and its "
        "conormal= is no combination of the formula and its first derivatives; derive it with symbols.traction"
    )
