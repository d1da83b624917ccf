"""Where a kernel may be singular other than at its source: the expressions that must not vanish in its formula."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import sympy as sp

from qbxgen.symbolic.bound_kernel import BoundKernel
from qbxgen.symbolic.declaration import Declaration
from qbxgen.symbolic.functions import RADIUS, familiar
from qbxgen.symbolic.special import Elliptic, EllipticPi, Reduced
from qbxgen.symbols import d, r, source, target

_AT_SOURCE = dict.fromkeys((RADIUS, *d), sp.S.Zero)
_GRID, _SCALES, _MOST_MINIMA = 64, 7, 32
_Numeric = Callable[[np.ndarray, np.ndarray], np.ndarray]


@dataclass(frozen=True)
class Locus:
    """`kernel` is singular where `expr` vanishes; with `has_cut`, it also jumps where that is negative."""

    kernel: BoundKernel
    expr: sp.Expr
    has_cut: bool

    def __str__(self) -> str:
        shown = familiar(self.expr).xreplace({RADIUS: r})
        if shown.has(*source):
            shown = shown.xreplace({x: y - z for x, y, z in zip(d, target, source, strict=True)}).replace(
                lambda x: x.func is r.func, lambda _: r
            )
        where = (
            f"has a cut where {shown} is real and not positive" if self.has_cut else f"is singular where {shown} = 0"
        )
        return f"kernel {self.kernel} {where}"

    @property
    def moves(self) -> bool:
        """With the source, as its image in a wall does."""
        return self.expr.has(*source)

    @cached_property
    def holds_at_source(self) -> bool:
        return sp.expand(self.kernel.substituted(self.expr.xreplace(_AT_SOURCE))) == 0

    @cached_property
    def values(self) -> _Numeric:
        """Of complex displacements and sources, which broadcast. A cut shows as a jump."""
        function = _numeric(self.kernel, self.expr)
        return (lambda step, place: np.sqrt(function(step, place) + 0j)) if self.has_cut else function

    @cached_property
    def walls(self) -> list[_Numeric]:
        """Real functions of a place that vanish where a source there meets its own image."""
        if not self.moves or self.has_cut or self.holds_at_source:
            return []
        factors = _factors(sp.factor(self.expr.xreplace(_AT_SOURCE)))
        return [_numeric(self.kernel, x) for x in factors if not self.kernel.substituted(x).has(sp.I)]

    def may_be_within(self, distance: float) -> bool:
        """Whether there may be a singular point within `distance` of a source, apart from it and its periodic row."""
        return self.moves or self.has_cut or _vanishes_within(self, 2.0 ** np.ceil(np.log2(max(distance, 1e-100))))


@lru_cache(maxsize=256)
def loci_of(kernel: BoundKernel) -> list[Locus]:
    return [Locus(kernel, *pair) for pair in _loci(kernel.declaration)]


@lru_cache(maxsize=256)
def _loci(declaration: Declaration) -> list[tuple[sp.Expr, bool]]:
    found: set[tuple[sp.Expr, bool]] = set()
    for call in sp.Tuple(*declaration.internal_formula, *declaration.internal_conormal).atoms(sp.Pow, sp.Function):
        if isinstance(call, sp.atan2):
            found |= set() if call.args[1].is_positive else {(call.args[1] + sp.I * call.args[0], True)}
        is_cut = isinstance(call, sp.log) or (call.is_Pow and not call.exp.is_Integer)
        for argument in _singular_arguments(call):
            found |= {(x, is_cut and x.has(sp.I)) for x in _factors(argument)}
    return sorted((x for x in found if x[0].has(RADIUS, *d, *source) and not _is_harmless(x[0])), key=str)


def _singular_arguments(call: sp.Expr) -> list[sp.Expr]:
    x = call.args[-1]
    if call.is_Pow:
        return [] if call.exp.is_Integer and call.exp > 0 else [call.base]
    if isinstance(call, sp.log | sp.expint | sp.Ei | Elliptic) or (isinstance(call, Reduced) and not call.regular):
        return [x]
    if isinstance(call, sp.asin | sp.acos | sp.acosh | sp.atanh):
        return [x - 1, x + 1]
    return list(call.args) if isinstance(call, EllipticPi) else [sp.cos(x)] if isinstance(call, sp.tan) else []


def _factors(expr: sp.Expr) -> Iterator[sp.Expr]:
    """Those that depend on the position. The zeros of a denominator are singular too."""
    for factor in sp.Mul.make_args(expr):
        if factor.is_Pow and not factor.exp.has(RADIUS, *d, *source):
            yield from _factors(factor.base)
        elif factor.is_Add and any(sp.denom(term).has(RADIUS, *d, *source) for term in factor.args):
            yield from (x for part in sp.fraction(sp.together(factor)) for x in _factors(part))
        elif factor.has(RADIUS, *d, *source) and not isinstance(factor, sp.exp):
            yield factor


def _is_harmless(expr: sp.Expr) -> bool:
    """Never zero, or a form in d, whose zeros `singularity.py` knows."""
    if expr.has(*source):
        return False
    places = RADIUS, *d
    return bool(expr.is_positive) or (expr.is_polynomial(*places) is True and sp.Poly(expr, *places).is_homogeneous)


def _numeric(kernel: BoundKernel, expr: sp.Expr) -> _Numeric:
    # Values replace the parameters first, so no name of a user's reaches the source that lambdify writes.
    own = familiar(kernel.substituted(expr)).xreplace({RADIUS: sp.sqrt(d[0] ** 2 + d[1] ** 2)}).evalf()
    function = sp.lambdify([*d[:2], *source[:2]], own, ["scipy", "numpy"], docstring_limit=0)

    def values(step: np.ndarray, place: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            result = function(step.real, step.imag, place.real, place.imag)
        return np.broadcast_to(result, np.broadcast_shapes(step.shape, place.shape))

    return values


def reduced(steps: np.ndarray, period: tuple[float, float] | None) -> np.ndarray:
    """Complex displacements, each from the nearest image of its source."""
    return steps if period is None else steps - np.rint((steps / complex(*period)).real) * complex(*period)


@lru_cache(maxsize=256)
def _vanishes_within(locus: Locus, distance: float) -> bool:
    """Zooms in on the lowest local minima on grids of several scales."""

    def size(steps: np.ndarray) -> np.ndarray:
        return np.nan_to_num(np.abs(locus.values(steps, np.zeros(()))), nan=np.inf)

    line, near = np.linspace(-1, 1, _GRID + 2), np.linspace(-1, 1, 5)
    square, around = line + 1j * line[:, None], (near + 1j * near[:, None]).ravel()
    scales = distance / 6.0 ** np.arange(_SCALES)
    if period := locus.kernel.period:
        scales = np.append(scales, np.hypot(*period) / 6.0 ** np.arange(3))
    for scale in scales[scales <= distance]:
        sizes, cell = size(scale * square), 2 * scale / (_GRID + 1)
        windows = np.lib.stride_tricks.sliding_window_view(np.pad(sizes, 1, "edge"), (3, 3))
        is_lowest = (sizes <= windows.min(axis=(2, 3))) & (sizes < 0.5 * windows.max(axis=(2, 3)))
        is_lowest &= np.abs(reduced(scale * square, period)) > 2 * cell
        if not is_lowest.any():
            continue
        order = np.argsort(sizes[is_lowest])[:_MOST_MINIMA]
        places, nearby = (scale * square)[is_lowest][order], windows.max(axis=(2, 3))[is_lowest][order]
        for step in cell * 0.6 ** np.arange(48):
            trials = places[:, None] + step * around
            places = trials[np.arange(len(places)), size(trials).argmin(axis=1)]
        if ((size(places) < 1e-6 * nearby) & (np.abs(reduced(places, period)) > cell)).any():
            return True
    return False
