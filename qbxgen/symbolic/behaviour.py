"""What kind of equation a kernel solves, read from its series at the source and from its values, not its spelling.

The factor a of its logarithm solves the equation too. So if that is Δu + b·∇u = cu, then b = −2∇a/a and
c = Δa/a − 2(∇a/a)² at the source. In space it is like exp(−b·d/2 − λr)/r, with c = λ² − b²/4.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import sympy as sp

from qbxgen.symbolic.bound_kernel import BoundKernel
from qbxgen.symbolic.calculus import along, axes, exchanged
from qbxgen.symbolic.functions import RADIUS
from qbxgen.symbolic.local import expand_along_ray, expand_at_source
from qbxgen.symbolic.remembered import remembered
from qbxgen.symbolic.samples import Values, agree, generic_values, value_at
from qbxgen.symbolic.series import Precise, Series, Term, Unexpandable, mp, to_mpmath, to_sympy
from qbxgen.symbolic.surface_singularity import quadratic_form
from qbxgen.symbols import d

Parts = Sequence[tuple[complex, BoundKernel]]
_DEGREES = 7


class Behaviour(NamedTuple):
    order: int = 0  # 2 for a singularity like log r, or 1/r in space; 4 for r² log r; and else 0
    strength: complex = 0  # c in −c·log(r)/2π, or in c/4πr; for a matrix, the mean of its diagonal
    is_harmonic: bool = False  # that factor is constant, as for Laplace, Stokes and elasticity
    admits_constants: bool = False  # they solve its equation
    grows: bool = False  # with distance, and admits constants
    may_oscillate: bool = True  # False only where there is a maximum principle
    oscillation: complex = 0  # about the greatest wavenumber of a radiating kernel; Re < 0 for exp(+iωt)
    wavenumber: complex = 0  # k if it is exactly c·(i/4)·H₀⁽¹⁾(kr), or c·exp(ikr)/4πr
    is_reciprocal: bool = False  # G(x, y) = G(y, x)ᵀ
    is_incompressible: bool = False  # its columns have no divergence


def behaviour_of(parts: Parts) -> Behaviour:
    """Of a square kernel whose parameters all have values."""

    def derived() -> list[object]:
        return [[x.real, x.imag] if isinstance(x, complex) else x for x in _derived(parts)]

    key = repr([(c, bound.declaration.fingerprint, bound.values) for c, bound in parts])
    return Behaviour._make(complex(*x) if isinstance(x, list) else x for x in remembered(derived, "behaviour", key))


def _derived(parts: Parts) -> Behaviour:
    formula, values = _with_numbers_apart(parts)
    is_complex = any(bound.substituted(bound.declaration.formula).has(sp.I) for _, bound in parts)
    dim = parts[0][1].declaration.dim
    first, *rest = (along(axis, formula[i, :]) for i, axis in enumerate(axes(dim)[: formula.rows]))
    is_flow = formula.rows == dim and agree(first, -sum(rest[1:], rest[0]), values)
    found = (_from_series if dim == 2 else _from_rays)(formula, values, is_complex)
    return found._replace(is_reciprocal=agree(formula, exchanged(formula), values), is_incompressible=is_flow)


def _from_series(formula: sp.ImmutableMatrix, values: Values, is_complex: bool) -> Behaviour:
    trace = formula.trace() / formula.rows
    try:
        frame, (series,) = expand_at_source([trace], values, _DEGREES, exact=False)
    except Unexpandable:
        return Behaviour()
    logs = {term.powers: c.value for term, c in series.terms.items() if term.logs and term.degree < _DEGREES}
    if not (lead := next((p for p in ((0, 0), (1, 1)) if p in logs), None)):
        return Behaviour()

    def a(i: int, j: int) -> Precise:
        return logs.get((i, j), 0) / logs[lead]

    phase = series.terms[Term()].value / logs[lead] if Term() in series.terms else 0
    if lead == (1, 1):  # of two wavenumbers, from the sum and the product of their squares
        total, product = -16 * a(2, 2), 256 * a(2, 2) ** 2 - 576 * a(3, 3)
        square = max(((total + sign * mp.sqrt(total**2 - 4 * product)) / 2 for sign in (1, -1)), key=mp.re)
        oscillation = _outgoing(square, phase) * is_complex
        return Behaviour(4, is_harmonic=len(logs) == 1, oscillation=oscillation)

    drift, reaction = a(1, 0) * a(0, 1), a(1, 1) - 2 * a(1, 0) * a(0, 1)
    admits_constants = abs(reaction) <= 1e-12 * abs(drift)
    is_harmonic = len(logs) == 1 and (formula.rows > 1 or _smooth_part_is_harmonic(series))
    k = _outgoing(4 * (drift - a(1, 1)), -phase) * is_complex
    stretch = np.linalg.norm([[1, complex(frame.shear.value)], [0, complex(frame.stretch.value)]], 2)
    logarithm = -2 * mp.pi * logs[lead]
    return Behaviour(
        2,
        complex(logarithm),
        is_harmonic,
        admits_constants,
        admits_constants and _grows(trace, values, logarithm),
        is_complex or not (admits_constants or mp.re(reaction) > 0),
        k and k * float(stretch * (1 + 2 * mp.sqrt(abs(drift)) / abs(k))),
        _exact_wavenumber(trace, values, logarithm, -4 * a(1, 1)) if is_complex and formula.rows == 1 else 0j,
    )


def _from_rays(formula: sp.ImmutableMatrix, values: Values, is_complex: bool) -> Behaviour:
    trace = formula.trace() / formula.rows
    try:
        # Along the axes of the singularity's own metric, in which it is round.
        metric = quadratic_form(list(formula), values).xreplace(values)
        ways = np.linalg.inv(np.linalg.cholesky(np.array(metric, float) / float(metric.det()) ** (1 / 3)))
        rays = [expand_along_ray([trace], values, list(x), _DEGREES, False)[0] for x in (*ways, *-ways)]
    except (Unexpandable, np.linalg.LinAlgError):
        return Behaviour()
    if any(ray.lowest != -1 for ray in rays):
        return Behaviour()
    strength = 4 * mp.pi * mp.fsum(ray.terms[Term(-1)].value for ray in rays) / 6
    slopes = [ray.terms[Term()].value / ray.terms[Term(-1)].value if Term() in ray.terms else 0 for ray in rays]
    rate, drift = mp.fsum(slopes) / 6, mp.fsum(((a - b) / 2) ** 2 for a, b in zip(slopes[:3], slopes[3:], strict=True))
    is_harmonic = all(len(ray.terms) == 1 for ray in rays)
    admits_constants = is_harmonic or bool(rate and abs(rate**2 - drift) <= 1e-12 * abs(drift))
    k = complex(rate / mp.j)
    k = 0j if abs(k.real) <= 1e-14 * abs(k) else k if abs(k.imag) > 1e-15 * abs(k) else complex(k.real)

    def is_wave_at(*place: float) -> bool:
        value, distance = value_at(trace, values, *(x / abs(k) for x in place)), mp.norm(place) / abs(k)
        wave = strength * mp.expj(k * distance) / (4 * mp.pi * distance)
        return bool(value.is_finite and abs(to_mpmath(value) / wave - 1) < 1e-12)

    return Behaviour(
        2,
        complex(strength),
        is_harmonic,
        admits_constants,
        False,
        is_complex or not (admits_constants or (mp.re(rate) < 0 < mp.re(rate**2 - drift))),
        k and k * float(np.linalg.norm(np.linalg.inv(ways), 2) * (1 + mp.sqrt(abs(drift)) / abs(k))),
        k if k and formula.rows == 1 and is_wave_at(0.6, 0.48, 0.64) and is_wave_at(-1.68, 0.49, 0.7) else 0j,
    )


def _with_numbers_apart(parts: Parts) -> tuple[sp.ImmutableMatrix, Values]:
    """The sum, in symbols of its own, since two parts may give one parameter different values."""
    terms, values = [], generic_values((), parts[0][1].declaration.dim)
    for c, bound in parts:
        own = {symbol: sp.Dummy(**symbol.assumptions0) for symbol in bound.declaration.parameters}
        values |= {own[symbol]: bound.sample_values[symbol] for symbol in own}
        values[factor := sp.Dummy()] = to_sympy(mp.mpc(c))
        terms.append(factor * bound.declaration.internal_formula.xreplace(own))
    return sum(terms[1:], terms[0]), values


def _smooth_part_is_harmonic(series: Series) -> bool:
    return all(min(term.powers) == 0 for term in series.terms if term.degree < _DEGREES)


def _outgoing(square: Precise, phase: Precise) -> complex:
    """The root whose sign is that of the power that a source radiates; zero if there is no wave."""
    k = complex(mp.sqrt(square))
    if abs(k.real) <= 1e-14 * abs(k):
        return 0j
    k = k if abs(k.imag) > 1e-15 * abs(k) else complex(k.real)
    return k if mp.im(phase) >= 0 else -k


def _grows(trace: sp.Expr, values: Values, logarithm: Precise) -> bool:
    near, far = (value_at(trace, values, 0.61 * x, 0.79 * x) for x in (1e120, 1e121))
    return bool((far - near).is_finite and abs(far - near) > 1e-3 * abs(logarithm))


def _exact_wavenumber(formula: sp.Expr, values: Values, logarithm: Precise, square: Precise) -> complex:
    """Zero unless the formula is a Hankel function. The second kind is the first of the opposite wavenumber."""
    if not square:
        return 0j
    root = mp.sqrt(square if abs(mp.im(square)) > 1e-15 * abs(square) else mp.re(square))
    places = [(0.6, 0.8), (-1.68, 0.49)][: 1 + formula.xreplace({RADIUS: sp.S.One}).has(*d)]
    samples = [(mp.hypot(x, y), value_at(formula, values, x / abs(root), y / abs(root))) for x, y in places]
    for k in (root, -root):
        waves = (logarithm * mp.j / 4 * mp.hankel1(0, k / abs(k) * distance) for distance, _ in samples)
        if all(
            x.is_finite and abs(to_mpmath(x) / wave - 1) < 1e-12 for (_, x), wave in zip(samples, waves, strict=True)
        ):
            return complex(k)
    return 0j
