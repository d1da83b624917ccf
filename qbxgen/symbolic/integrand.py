"""A sum of layers that becomes one device program, with its numbers set aside as run-time parameters."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import sympy as sp

from qbxgen import symbols
from qbxgen.errors import QbxError
from qbxgen.symbolic.bound_kernel import BoundKernel
from qbxgen.symbolic.calculus import AT_TARGET, exchanged
from qbxgen.symbolic.declaration import plain_number
from qbxgen.symbolic.jumps import density_symbols, exterior_jump, jump_parameters
from qbxgen.symbolic.layers import CURVATURE, TARGET_NORMAL, Layer
from qbxgen.symbolic.near_form import NearForm, near_form
from qbxgen.symbolic.positions import apart_from_position
from qbxgen.symbolic.remembered import remembered
from qbxgen.symbolic.samples import SOURCE_NORMAL_3
from qbxgen.symbolic.series import mp, to_sympy
from qbxgen.symbolic.surface_jumps import CURVATURES

_ASSUMPTIONS: dict[str, dict[str, bool]] = {
    "positive": {"positive": True},
    "negative": {"negative": True},
    "real": {"real": True},
    "complex": {},
}


@dataclass(frozen=True)
class Parameter:
    """Code is specialised to `kind` (positive, negative, real or complex) and never to `value`."""

    name: str
    kind: str
    value: complex


@dataclass(frozen=True)
class Integrand:
    """`scale` × Σ coefficient × layer. The first coefficient is 1, so multiples share one program.

    `view` is "plain"; or "transposed", with target and source exchanged; or "jump", the factors of the
    density and of its arc-length derivative in the exterior jump term, side by side. On a surface it is the first of
    those alone, as on a flat one.

    With `cells`, scalar terms are the entries of one matrix, each at its (row, column). That serves point sums only.
    """

    terms: tuple[tuple[complex, Layer], ...]
    scale: complex = 1.0
    view: str = "plain"
    cells: tuple[tuple[int, int], ...] = ()

    @classmethod
    def of(cls, terms: Iterable[tuple[complex, Layer]]) -> "Integrand":
        merged: dict[Layer, complex] = defaultdict(float)
        for coefficient, layer in terms:
            layer.kernel.require_values()
            merged[layer] += coefficient
        if len({layer.shape for layer in merged}) > 1:
            raise QbxError(f"{' and '.join(map(str, merged))} differ in shape and cannot be added")
        layers = sorted(merged, key=lambda x: (x.source, x.target, x.kernel.declaration.fingerprint))
        first, *rest = [layer for layer in layers if merged[layer]] or layers[:1]
        scale = plain_number(merged[first])
        return cls(((1.0, first), *((plain_number(merged[x] / scale), x) for x in rest)), scale)

    def viewed(self, view: str) -> "Integrand":
        return replace(self, view=view)

    @property
    def layers(self) -> list[Layer]:
        return [layer for _, layer in self.terms]

    @property
    def dim(self) -> int:
        return self.layers[0].kernel.declaration.dim

    @property
    def shape(self) -> tuple[int, int]:
        rows, cols = (max(x) + 1 for x in zip(*self.cells, strict=True)) if self.cells else self.layers[0].shape
        return {"plain": (rows, cols), "transposed": (cols, rows), "jump": (rows, (4 - self.dim) * cols)}[self.view]

    @property
    def vectors(self) -> tuple[list[tuple[sp.Expr, ...]], list[tuple[sp.Expr, ...]]]:
        """The symbols of the vectors that are read at each target, and at each source."""
        if self.view == "jump":
            return [TARGET_NORMAL, (CURVATURE, sp.Dummy())] if self.dim == 2 else [symbols.n3], []
        at_target, at_source = map(any, zip(*(layer.reads_normals for layer in self.layers), strict=True))
        pair = [symbols.n3[: self.dim]] * at_target, [SOURCE_NORMAL_3[: self.dim]] * at_source
        return pair[::-1] if self.view == "transposed" else pair

    @property
    def depends_on_position(self) -> bool:
        return any(bound.declaration.depends_on_position for bound in self._kernels)

    @property
    def period(self) -> tuple[float, float] | None:
        """The one that all its kernels have."""
        periods = {bound.period for bound in self._kernels}
        return periods.pop() if len(periods) == 1 and self.view != "jump" else None

    @cached_property
    def near_form(self) -> NearForm | None:
        """What the device sums near the source, if the formula cancels there."""
        return _near_form(self.terms, self.view) if self.view != "jump" and self.dim == 2 and not self.cells else None

    @property
    def numbers(self) -> list[float]:
        """What device code reads: both parts of each parameter, then any period, then any table of a near form."""
        parts = [part for parameter in self.parameters for part in (parameter.value.real, parameter.value.imag)]
        return [*parts, *(self.period or ()), *(self.near_form.table if self.near_form else ())]

    @cached_property
    def _kernels(self) -> list[BoundKernel]:
        return list(dict.fromkeys(layer.kernel for layer in self.layers))

    @cached_property
    def parameters(self) -> list[Parameter]:
        """Those of each distinct kernel in turn, then the coefficients after the first."""
        found = []
        for number, bound in enumerate(self._kernels):
            for constant in bound.declaration.constants:
                name = str(constant) if len(self._kernels) == 1 else f"{constant} of G{number + 1}"
                value = bound.named.get(constant) or plain_number(complex(bound.substituted(constant)))
                sign = "positive" if value.real > 0 else "negative" if value.real < 0 else "real"
                found.append(Parameter(name, "complex" if value.imag else sign, value))
        for number, (value, _) in enumerate(self.terms[1:], 1):
            found.append(Parameter(f"c{number}", "complex" if value.imag else "real", value))
        return found

    @cached_property
    def description(self) -> str:
        """Everything that generated code depends on, and no parameter's value."""
        return repr((self.formula_key, bool(self.period), bool(self.near_form)))

    @property
    def formula_key(self) -> str:
        """Everything that `expression` depends on."""
        terms = [(x.source, x.target, self._kernels.index(x.kernel)) for x in self.layers]
        kernels = [bound.declaration.fingerprint for bound in self._kernels]
        # A special value can change a jump, as a = 0 does in log(r² + a²).
        jumps = str(self.expression()) if self.view == "jump" else ""
        return repr((self.view, terms, kernels, [parameter.kind for parameter in self.parameters], jumps, self.cells))

    @property
    def values(self) -> dict[sp.Symbol, sp.Expr]:
        """Of the `symbols`."""
        return {x: to_sympy(mp.mpc(p.value)) for x, p in zip(self.symbols, self.parameters, strict=True)}

    @cached_property
    def symbols(self) -> list[sp.Symbol]:
        """A symbol for each parameter, which tells SymPy its kind."""
        return [sp.Dummy(f"p{i:03}", **_ASSUMPTIONS[p.kind]) for i, p in enumerate(self.parameters)]

    def symbolic_terms(self) -> Iterator[tuple[sp.Expr, Layer, dict[sp.Symbol, sp.Symbol]]]:
        """Each term's coefficient, its layer, and the map from its declaration's symbols to `symbols`."""
        fresh = iter(self.symbols)
        renamings = {bound: {x: next(fresh) for x in bound.declaration.constants} for bound in self._kernels}
        for coefficient, layer in zip([sp.S.One, *fresh], self.layers, strict=True):
            yield coefficient, layer, renamings[layer.kernel]

    def expression(self) -> sp.ImmutableMatrix:
        """The sum without `scale`."""
        total = sp.ImmutableMatrix.zeros(*self.shape)
        for i, (coefficient, layer, renaming) in enumerate(self.symbolic_terms()):
            term = coefficient * self._viewed(layer).xreplace(renaming)
            total += sp.ImmutableMatrix(sp.SparseMatrix(*self.shape, {self.cells[i]: term[0]})) if self.cells else term
        return total

    def _viewed(self, layer: Layer) -> sp.ImmutableMatrix:
        if self.view == "plain":
            return layer.expression()
        if self.view == "transposed":
            return exchanged(layer.expression())
        values, slopes = density_symbols(layer.shape[1])
        frame = dict.fromkeys(CURVATURES, sp.S.Zero)
        frame |= {symbols.t[0]: -symbols.n[1], symbols.t[1]: symbols.n[0], symbols.kappa: CURVATURE}
        frame |= AT_TARGET
        frame |= {shown: own for own, shown in jump_parameters(layer.kernel.declaration).items()}
        return exterior_jump(layer).jacobian([*values, *slopes][: self.shape[1]]).xreplace(frame)

    def heading(self) -> list[str]:
        """The mathematics in plain ASCII, safe inside a comment."""
        names = [f"G{i + 1}" for i in range(len(self._kernels))] if len(self._kernels) > 1 else ["G"]
        terms = [
            f"{f'c{i} ' if i else ''}{x.label}[{names[self._kernels.index(x.kernel)]}]"
            + (f" at {self.cells[i]}" if self.cells else "")
            for i, x in enumerate(self.layers)
        ]
        lines = [f"K = {' + '.join(terms)}" + ("" if self.view == "plain" else f", {self.view}")]
        for name, bound in zip(names, self._kernels, strict=True):
            formula = bound.declaration.formula
            shown = formula[0] if formula.shape == (1, 1) else formula.tolist()
            lines.append(f"{name} = {shown}    ({bound.declaration.name})")
        return [comment_safe(line) for line in lines]


@lru_cache(maxsize=256)
def _near_form(terms: tuple[tuple[complex, Layer], ...], view: str) -> NearForm | None:
    integrand = Integrand(terms, view=view)
    given = [parameter.value for parameter in integrand.parameters]

    def derived() -> NearForm | None:
        return near_form([apart_from_position(entry)[0] for entry in integrand.expression()], integrand.values)

    found = remembered(derived, "near form", integrand.formula_key, repr(given))
    return found and NearForm(*found)


def comment_safe(text: str) -> str:
    """Users' names reach OpenCL only through here: no line break, backslash or trigraph ends the comment."""
    return re.sub(r"[^A-Za-z0-9 _()\[\]+\-*/.,=:^|]", "_", text)
