"""Checks of a declaration in mpmath. They read what the user wrote, and not what is derived from it."""

from collections.abc import Callable, Sequence
from itertools import count, product
from math import prod
from random import Random
from typing import NamedTuple

import mpmath
import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from qbxgen.errors import QbxError
from qbxgen.symbolic.bound_kernel import BoundKernel
from qbxgen.symbolic.functions import RADIUS, familiar
from qbxgen.symbolic.layers import TRACTIONS, Layer
from qbxgen.symbolic.samples import SOURCE_NORMAL_3
from qbxgen.symbolic.series import Precise
from qbxgen.symbols import R, d, l, n3, phi, r, rho, source, target

_DIGITS = 25
_STEP_DIGITS = 12
_MAX_TERMS = 200
_Numeric = Callable[..., list[Precise]]
SOURCE_PLACE = (3.25, 3.5, 3.75)  # clear of walls and axes through the origin, for targets up to 3 away


class Check(NamedTuple):
    """A relative error, which is below 1e-15 or so if the declaration is right."""

    name: str
    error: float


def declared_checks(bound: BoundKernel) -> list[Check]:
    """One check for each of `pde=` and `expansion=` that the kernel or its pressure declares."""
    checks = [check for check in (check_pde(bound), check_expansion(bound)) if check]
    if pressure := bound.declaration.pressure:
        inner = declared_checks(BoundKernel(pressure, tuple(bound.named.get(s) for s in pressure.parameters)))
        checks += [Check(f"pressure: {name}", error) for name, error in inner]
    return checks


def check_pde(bound: BoundKernel, samples: int = 5, seed: int = 0) -> Check | None:
    """The residual of `pde=`, relative to the size of the terms that must cancel in it."""
    if bound.declaration.residual is None:
        return None
    residual, random = list(bound.declaration.residual.doit()), Random(seed)
    factors = list({factor for entry in residual for factor in _factors(entry)})
    values = _numeric(factors, (*d, *source), bound, "pde=")
    errors = [0.0]
    with mpmath.workdps(_DIGITS):
        for _ in range(samples):
            scale = mpmath.mpf(10) ** random.uniform(-1.5, 0.3)
            point = [scale * random.uniform(0.2, 1) * random.choice((-1, 1)) for _ in d]
            known = dict(zip(factors, map(mpmath.mpmathify, values(*point, *SOURCE_PLACE)), strict=True))
            sizes = {factor: abs(value) for factor, value in known.items()}
            errors += [_ratio(_combined(entry, known), _combined(entry, sizes)) for entry in residual]
    return Check("declared PDE", max(errors))


def check_expansion(bound: BoundKernel, samples: int = 3, seed: int = 0) -> Check | None:
    """The difference between `expansion=`, summed until its terms vanish, and the formula."""
    expansion, theorem = bound.declaration.expansion, bound.declaration.addition_theorem
    if expansion is None or theorem is None:
        return None
    (series,), total, random = expansion.atoms(sp.Sum), sp.Dummy(), Random(seed)
    formula = _numeric(list(bound.declaration.formula), d, bound, "the formula")
    term = _numeric([series.function], (l, rho, R, phi), bound, "expansion=")
    whole = _numeric([expansion.xreplace({series: total})], (total, rho, R, phi), bound, "expansion=")
    # Within a few wavelengths the sum needs few terms, and they do not cancel.
    wavenumber = abs(complex(bound.substituted(theorem.source.rate))) if theorem.source else 0.0
    errors, sizes = [], []
    with mpmath.workdps(_DIGITS):
        for _ in range(samples):
            far = mpmath.mpf(random.uniform(0.5, 2.5)) / max(1.0, wavenumber)
            near = far * random.uniform(0.05, 0.15)
            base, angle = (mpmath.mpf(random.uniform(-3, 3)) for _ in range(2))
            displacement = near * mpmath.expj(base + angle) - far * mpmath.expj(base)
            (exact,) = formula(displacement.real, displacement.imag, 0)
            summed = _summed(term, series.limits[0][1], near, far, angle)
            errors.append(abs(whole(summed, near, far, angle)[0] - exact))
            sizes.append(abs(exact))
        return Check("declared expansion", max(_ratio(error, max(sizes)) for error in errors))


def reference_values(
    layer: Layer,
    displacements: ArrayLike,
    target_normals: ArrayLike | None = None,
    source_normals: ArrayLike | None = None,
) -> np.ndarray:
    """The integrand, complex and of shape (m, rows, cols), by differences of the formula in high precision.

    `displacements` are target − source, (m, dim), from a source at `SOURCE_PLACE`. Normals are (m, dim); leave out
    those that the layer ignores.
    """
    matrix, targets, sources = _undifferentiated(layer)
    function = _numeric(list(matrix), (*d, *source, *n3, *SOURCE_NORMAL_3), layer.kernel, "the formula")
    points = np.atleast_2d(np.asarray(displacements, float))
    normals = [
        np.pad(np.broadcast_to(np.nan if given is None else given, points.shape), ((0, 0), (0, 1)))[:, :3].tolist()
        for given in (target_normals, source_normals)
    ]
    rows = []
    for point, a, p in zip(points.tolist(), *normals, strict=True):
        at_target = {"x": [1, 0, 0], "y": [0, 1, 0], "z": [0, 0, 1], "n": a, "t": [-a[1], a[0], 0]}
        at_source = at_target | {"n": p, "t": [-p[1], p[0], 0]}
        # Each step is in (d, source): moving the source one way moves d the other.
        steps = [(x, y, z, 0, 0, 0) for x, y, z in map(at_target.__getitem__, targets)]
        steps += [(-x, -y, -z, x, y, z) for x, y, z in map(at_source.__getitem__, sources)]
        rows.append(_derivative(function, [*(*point, 0)[:3], *SOURCE_PLACE], steps, a + p))
    return np.array(rows, complex).reshape(len(points), *matrix.shape)


def _undifferentiated(layer: Layer) -> tuple[sp.MatrixBase, Sequence[str], str]:
    """A formula, and the derivatives at the target and at the source that make the layer of it."""
    declaration = layer.kernel.declaration
    formula, conormal = declaration.formula, declaration.conormal
    if layer.is_traction and layer.source == "S" and conormal is not None:
        axis = TRACTIONS[layer.target[0]]
        fixed = {} if axis == "n" else {x: sp.Integer(name == axis) for x, name in zip(n3, "xyz", strict=True)}
        return conormal.xreplace(fixed), (), ""
    if conormal is None or not (layer.is_traction or layer.source == "D"):
        return formula, layer.target, {"S": "", "D": "n", "R": "t"}.get(layer.source, layer.source)
    if not (layer.is_traction or declaration.depends_on_position) and (not formula.is_square or formula == formula.T):
        return -conormal.T.xreplace(dict(zip(n3, SOURCE_NORMAL_3, strict=True))), layer.target, ""
    # No one wrote this one. `qbxgen verify` checks that it solves the equation.
    return familiar(layer.expression()).xreplace({RADIUS: r}), (), ""


def _derivative(
    function: _Numeric, point: list[float], steps: Sequence[Sequence[float]], normals: Sequence[float]
) -> list[complex]:
    size = mpmath.norm(point[:3])
    step, closeness = size / 10**_STEP_DIGITS, max(0, int(-mpmath.log10(size)))
    # A formula may cancel as a fourth power of the distance.
    with mpmath.workdps(_DIGITS + 4 * closeness + (_STEP_DIGITS + closeness) * len(steps)):
        terms = []
        for signs in product((1, -1), repeat=len(steps)):
            moved = [x + step * mpmath.fdot(signs, [one[i] for one in steps]) for i, x in enumerate(point)]
            terms.append([prod(signs) * x for x in function(*moved, *map(mpmath.mpf, normals))])
        return [complex(mpmath.fsum(x) / (2 * step) ** len(steps)) for x in zip(*terms, strict=True)]


def _numeric(entries: list[sp.Expr], arguments: Sequence[sp.Symbol], bound: BoundKernel, what: str) -> _Numeric:
    """A function of `arguments` that gives a list of mpmath numbers."""
    bound.require_values()
    entries = [x.xreplace({y: z + step for y, z, step in zip(target, source, d, strict=True)}) for x in entries]
    if unknown := sp.Tuple(*entries).free_symbols - {*arguments, *bound.named}:
        raise QbxError(
            f"{what} of kernel {bound.declaration.name!r} uses {min(map(str, unknown))}, which is not a "
            "parameter of the formula; use the same SymPy symbols in both"
        )
    length = {r.func.__name__: lambda *x: mpmath.norm(x[: bound.declaration.dim])}
    # Values go in as arguments, or SymPy would multiply them out in double precision; and under dummy
    # names, which cannot hide a function's.
    hidden = {symbol: sp.Dummy() for symbol in bound.named}
    entries = [entry.xreplace(hidden) for entry in entries]
    function = sp.lambdify([*arguments, *hidden.values()], entries, [length, "mpmath"], cse=True, docstring_limit=0)
    return lambda *given: function(*given, *map(mpmath.mpmathify, bound.named.values()))


def _factors(expr: sp.Expr) -> set[sp.Expr]:
    """What the outer sums and products of `expr` are made of."""
    return set().union(*map(_factors, expr.args)) if expr.is_Add or expr.is_Mul else {expr}


def _combined(expr: sp.Expr, factors: dict[sp.Expr, Precise]) -> Precise:
    if expr in factors:
        return factors[expr]
    return (mpmath.fsum if expr.is_Add else mpmath.fprod)(_combined(x, factors) for x in expr.args)


def _summed(term: _Numeric, start: sp.Expr, *geometry: Precise) -> Precise:
    total = largest = previous = mpmath.mpf(0)
    for index in count(max(start, 0)):
        indices = {index, -index} if start < 0 else {index}
        values = [term(mpmath.mpf(int(j)), *geometry)[0] for j in indices]
        total, size = total + sum(values), max(map(abs, values))
        largest = max(largest, size)
        if index > _MAX_TERMS or max(size, previous) < 1e-18 * largest:
            break
        previous = size
    return total


def _ratio(error: Precise, size: Precise) -> float:
    """Infinite for NaN, which `max` would pass over."""
    ratio = float(abs(error) / size) if size else float(abs(error))
    return np.inf if np.isnan(ratio) else ratio
