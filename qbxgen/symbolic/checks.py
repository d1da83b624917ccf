"""Checks of a declaration in mpmath. They read what the user wrote, and none of what is derived from it."""

from collections.abc import Callable, Sequence
from itertools import count, product
from math import prod
from random import Random
from typing import Any, NamedTuple

import mpmath
import numpy as np
import sympy as sp

from qbxgen.errors import QbxError
from qbxgen.symbolic.declaration import BoundKernel
from qbxgen.symbolic.layers import Layer
from qbxgen.symbols import R, d, l, n, phi, r, rho

_DIGITS = 25
_STEP_DIGITS = 12
_MAX_TERMS = 200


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
    values = _numeric(factors, d, bound, "pde=")
    errors = [0.0]
    with mpmath.workdps(_DIGITS):
        for _ in range(samples):
            scale = mpmath.mpf(10) ** random.uniform(-1.5, 0.3)
            point = [scale * random.uniform(0.2, 1) * random.choice((-1, 1)) for _ in d]
            known = dict(zip(factors, map(mpmath.mpmathify, values(*point)), strict=True))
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
    layer: Layer, displacements: Any, target_normals: Any = None, source_normals: Any = None
) -> np.ndarray:
    """The integrand, complex and of shape (m, rows, cols), by differences of the formula in high precision.

    `displacements` are target − source, (m, dim). Normals are (m, 2); leave out those that the layer ignores.
    """
    declaration = layer.kernel.declaration
    conormal, targets = declaration.conormal, list(layer.target)
    matrix, by_source_normal, differentiate_source = declaration.formula, False, layer.source != "S"
    if conormal is not None and targets == ["traction"]:
        matrix, targets = conormal, []
    elif conormal is not None and layer.source == "D":
        matrix, by_source_normal, differentiate_source = -conormal.T, True, False
    function = _numeric(list(matrix), (*d, *n), layer.kernel, "the formula")

    points = np.atleast_2d(np.asarray(displacements, float))
    normals = [
        np.broadcast_to(np.nan if given is None else given, (len(points), 2)).tolist()
        for given in (target_normals, source_normals)
    ]
    rows = []
    for point, (a, b), (p, q) in zip(points.tolist(), *normals, strict=True):
        named = {"x": (1, 0), "y": (0, 1), "n": (a, b), "t": (-b, a), "traction": (a, b)}
        directions = [named[name] for name in targets]
        if differentiate_source:
            # Moving the source one way moves d the other.
            directions.append((-p, -q) if layer.source == "D" else (q, -p))
        rows.append(_derivative(function, point, directions, (p, q) if by_source_normal else (a, b)))
    return np.array(rows, complex).reshape(len(points), *matrix.shape)


def _derivative(
    function: Callable[..., Any], point: list[float], directions: list[Any], normal: tuple[float, float]
) -> list[complex]:
    step = mpmath.norm(point) / 10**_STEP_DIGITS
    lost = max(_STEP_DIGITS, int(-mpmath.log10(step))) if directions else 0
    with mpmath.workdps(_DIGITS + lost * len(directions)):
        terms = []
        for signs in product((1, -1), repeat=len(directions)):
            moved = [mpmath.mpf(x) for x in (*point, 0)[:3]]
            for sign, direction in zip(signs, directions, strict=True):
                moved[0] += sign * step * direction[0]
                moved[1] += sign * step * direction[1]
            terms.append([prod(signs) * x for x in function(*moved, *map(mpmath.mpf, normal))])
        return [complex(mpmath.fsum(x) / (2 * step) ** len(directions)) for x in zip(*terms, strict=True)]


def _numeric(entries: list[sp.Expr], arguments: Sequence[sp.Symbol], bound: BoundKernel, what: str) -> Any:
    """A function of `arguments` that gives a list of mpmath numbers."""
    bound.require_values()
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
    function = sp.lambdify([*arguments, *hidden.values()], entries, [length, "mpmath"], docstring_limit=0)
    return lambda *given: function(*given, *map(mpmath.mpmathify, bound.named.values()))


def _factors(expr: sp.Expr) -> set[sp.Expr]:
    """What the outer sums and products of `expr` are made of."""
    return set().union(*map(_factors, expr.args)) if expr.is_Add or expr.is_Mul else {expr}


def _combined(expr: sp.Expr, factors: dict[sp.Expr, Any]) -> Any:
    if expr in factors:
        return factors[expr]
    return (mpmath.fsum if expr.is_Add else mpmath.fprod)(_combined(x, factors) for x in expr.args)


def _summed(term: Callable[..., Any], start: sp.Expr, *geometry: Any) -> Any:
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


def _ratio(error: Any, size: Any) -> float:
    """Infinite for NaN, which `max` would pass over."""
    ratio = float(abs(error) / size) if size else float(abs(error))
    return np.inf if np.isnan(ratio) else ratio
