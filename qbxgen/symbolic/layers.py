"""One derivative of one kernel: the term that operators are sums of."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import sympy as sp

from qbxgen.errors import QbxError
from qbxgen.support.limits import MAX_DERIVATIVES
from qbxgen.symbolic.addition import Direction, dot
from qbxgen.symbolic.declaration import BoundKernel, Declaration
from qbxgen.symbolic.functions import canonical
from qbxgen.symbols import d, n, r

RADIUS = sp.Dummy("r", positive=True)
TARGET_NORMAL = n
SOURCE_NORMAL = sp.symbols("m_0:2", real=True, cls=sp.Dummy)
CURVATURE = sp.Dummy("kappa", real=True)


def _tangent(normal: Direction) -> Direction:
    return -normal[1], normal[0]


TARGET_DIRECTIONS: dict[str, Direction] = {
    "x": (sp.S.One, sp.S.Zero),
    "y": (sp.S.Zero, sp.S.One),
    "n": TARGET_NORMAL,
    "t": _tangent(TARGET_NORMAL),
}
SOURCE_DIRECTIONS: dict[str, Direction | None] = {"S": None, "D": SOURCE_NORMAL, "R": _tangent(SOURCE_NORMAL)}


@dataclass(frozen=True)
class Layer:
    """`source` is "S", "D" or "R". `target` is sorted and holds "x", "y", "n", "t", or "traction" alone.

    The normal and tangent are held fixed while differentiating: ("n", "n") is n·∇∇·n.
    """

    kernel: BoundKernel
    source: str = "S"
    target: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        declaration = self.kernel.declaration
        if self.derivatives > MAX_DERIVATIVES:
            raise QbxError(f"{self} takes {self.derivatives} derivatives of G; the limit is {MAX_DERIVATIVES}")
        needs_conormal = self.source == "D" or "traction" in self.target
        if needs_conormal and declaration.conormal is None and declaration.formula.shape != (1, 1):
            raise QbxError(f"matrix kernel {declaration.name!r} needs conormal= to define {self.label}")
        if "traction" in self.target and (self.source != "S" or len(self.target) > 1):
            raise QbxError(f"the declared conormal= gives the traction of S alone, not {self.label}")

    @property
    def shape(self) -> tuple[int, int]:
        declaration = self.kernel.declaration
        if "traction" in self.target and declaration.conormal is not None:
            return declaration.conormal.shape
        return declaration.formula.shape

    @property
    def derivatives(self) -> int:
        return len(self.target) + (self.source != "S")

    @property
    def label(self) -> str:
        """Such as "S", "D_n" or "S_xy"."""
        return f"{self.source}_{''.join(self.target)}" if self.target else self.source

    def __str__(self) -> str:
        return f"{self.label}[{self.kernel}]"

    def differentiated(self, names: list[str]) -> "Layer":
        declaration = self.kernel.declaration
        if declaration.conormal is None and declaration.formula.shape == (1, 1):
            names = ["n" if name == "traction" else name for name in names]
        return Layer(self.kernel, self.source, tuple(sorted((*self.target, *names))))

    def expression(self) -> sp.ImmutableMatrix:
        """The integrand in `RADIUS`, `d`, the two normals and the declaration's parameter symbols."""
        return _expression(self.kernel.declaration, self.source, self.target)


def labelled_layer(bound: BoundKernel, label: Any) -> Layer:
    """The layer that a label such as "D" or "S_xy" names."""
    match = re.fullmatch(r"([SDR])(?:_(traction|[xynt]+))?", label) if isinstance(label, str) else None
    if not match:
        raise QbxError(
            f"{label!r} names no operator of kernel {bound.declaration.name!r}; write S, D or R, then any "
            'target derivatives from x, y, n and t, as in "D", "S_n", "S_xy" or "S_traction"'
        )
    target = match[2] or ""
    return Layer(bound, match[1]).differentiated([target] if target == "traction" else list(target))


@lru_cache(maxsize=256)
def _expression(declaration: Declaration, source: str, target: tuple[str, ...]) -> sp.ImmutableMatrix:
    def internal(matrix: Any) -> Any:
        return canonical(matrix.xreplace({r: RADIUS}))

    conormal = declaration.conormal
    if target == ("traction",) and conormal is not None:
        return internal(conormal)
    if source == "D" and conormal is not None:
        result = -internal(conormal).T.xreplace(dict(zip(n, SOURCE_NORMAL, strict=True)))
    else:
        result = internal(declaration.formula)
        if direction := SOURCE_DIRECTIONS[source]:
            result = -along(direction, result)
    for name in target:
        result = along(TARGET_DIRECTIONS[name], result)
    return result


def along(direction: Direction, matrix: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    """The derivative in the target's position. Dot products stay whole, so each is computed once."""

    def derivative(entry: sp.Expr) -> sp.Expr:
        radial = sp.Add.make_args(entry.diff(RADIUS))
        explicit = dot(direction, [entry.diff(x) for x in d[:2]])
        return sp.Add(*(term / RADIUS * dot(direction, d) for term in radial)) + explicit

    return matrix.applyfunc(derivative)
