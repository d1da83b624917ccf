"""Bessel functions of orders 0 and 1 of a positive x, taking x² and giving C₀(x) and C₁(x)/x.

A range of arguments is computed only if some lane is in it.
"""

import math
from collections.abc import Callable, Sequence

import mpmath as mp

from qbxgen.codegen.elementary import exp_real, inverse_root, log_positive, root_from_inverse, sin_cos
from qbxgen.codegen.fits import chebyshev, polynomials
from qbxgen.codegen.lanes import any_lane, select
from qbxgen.codegen.library import routine
from qbxgen.codegen.scalar import Real, Value
from qbxgen.symbolic.series import Precise

_JY = ("J0", "J1_x", "Y0", "Y1_x")


def by_range(
    x: Value, limit: float, below: Callable[[], Sequence[Real]], above: Callable[[], Sequence[Real]], count: int
) -> list[Value]:
    """The `count` results of `below` in lanes where x < limit, and of `above` in the rest. NaN stays NaN."""
    program = x.program
    results = [program.variable("part", x) for _ in range(count)]
    with program.when(any_lane(x < limit)):
        for result, value in zip(results, below(), strict=True):
            result.value = value
    with program.when(any_lane(beyond := program.apply("<=", limit, x))):
        for result, value in zip(results, above(), strict=True):
            result.value = select(beyond, value, result.value)
    return [result.value for result in results]


def _jy_polynomials(square: Precise) -> list[Precise]:
    """J₀, J₁/x, and what is left of Y₀ and Y₁/x without their logarithms and pole."""
    x, log = mp.sqrt(square), mp.log(square) / mp.pi
    j0, j1 = mp.besselj(0, x), mp.besselj(1, x) / x
    return [j0, j1, mp.bessely(0, x) - log * j0, mp.bessely(1, x) / x - log * j1 + 2 / (mp.pi * square)]


def _jy_from_series(square: Value, low: float, high: float, centre: float, terms: int) -> list[Real]:
    fits = chebyshev(lambda s: _jy_polynomials(s + centre), low - centre, high - centre, terms)
    j0, j1, y0, y1 = polynomials(fits, square - centre)
    log = log_positive(square)[0] * (1 / math.pi)
    return [j0, j1, y0 + log * j0, y1 + log * j1 - (2 / math.pi) / square]


def _jy_from_waves(square: Value) -> list[Value]:
    """H_ν(x) = exp(ix)/√x · (P + iQ/x), where Hankel's P and Q are smooth in 1/x²."""

    def amplitudes(inverse_square: Precise) -> list[Precise]:
        x = 1 / mp.sqrt(inverse_square)
        h0, h1 = (mp.hankel1(nu, x) * mp.sqrt(x) * mp.expj(mp.pi * (2 * nu + 1) / 4 - x) for nu in (0, 1))
        return [part / mp.sqrt(2) for part in (h0.real, h0.imag * x, h1.real, h1.imag * x)]

    x = root_from_inverse(square, inverse := inverse_root(square))
    p0, q0, p1, q1 = polynomials(chebyshev(amplitudes, 0, 1 / 49, 12), inverse * inverse)
    q0, q1 = q0 * inverse, q1 * inverse
    sine, cosine = sin_cos(x)
    size = inverse_root(x)
    c, s = (cosine + sine) * size, (sine - cosine) * size
    return [p0 * c - q0 * s, (p1 * s + q1 * c) * inverse, p0 * s + q0 * c, (q1 * s - p1 * c) * inverse]


@routine(*_JY, inline=False)
def bessel_jy_beyond_2(square: Value) -> list[Value]:
    """J and Y for x ≥ 2: a series up to 7, then Hankel's waves."""
    return by_range(square, 49.0, lambda: _jy_from_series(square, 4, 49, 26.5, 14), lambda: _jy_from_waves(square), 4)


@routine(*_JY)
def bessel_jy_beyond_quarter(square: Value) -> list[Value]:
    """J and Y for x ≥ 1/4."""
    return by_range(square, 4.0, lambda: _jy_from_series(square, 0, 4, 0, 9), lambda: bessel_jy_beyond_2(square), 4)


@routine(*_JY)
def bessel_jy(square: Value) -> list[Value]:
    """J₀(x), J₁(x)/x, Y₀(x) and Y₁(x)/x, from x². Near fields, where most time goes, take the shortest series."""
    return by_range(
        square, 1 / 16, lambda: _jy_from_series(square, 0, 1 / 16, 0, 5), lambda: bessel_jy_beyond_quarter(square), 4
    )


def k_polynomials(square: Precise) -> list[Precise]:
    """I₀, I₁/x, and what is left of K₀ and K₁/x without their logarithms and pole."""
    x, log = mp.sqrt(square), mp.log(square) / 2
    i0, i1 = mp.besseli(0, x), mp.besseli(1, x) / x
    return [i0, i1, mp.besselk(0, x) + log * i0, mp.besselk(1, x) / x - log * i1 - 1 / square]


def _k_amplitudes(root: Precise) -> list[Precise]:
    """K₀ and K₁ without exp(−x)/√x, as functions of 1/√x."""
    x = root**-2
    return [mp.besselk(nu, x) * mp.exp(x) / root for nu in (0, 1)]


@routine("K0", "K1_x")
def bessel_k(square: Value, shift: Value) -> list[Value]:
    """K₀(x) and K₁(x)/x, from x². Beyond x = 2 they are multiplied by exp(shift)."""

    def series() -> list[Value]:
        i0, i1, k0, k1 = polynomials(chebyshev(k_polynomials, 0, 4, 10), square)
        log = 0.5 * log_positive(square)[0]
        return [k0 - log * i0, k1 + log * i1 + 1 / square]

    def decay() -> list[Value]:
        x = root_from_inverse(square, inverse := inverse_root(square))
        root = inverse_root(x)
        k0, k1 = polynomials(chebyshev(lambda v: _k_amplitudes(v + 0.35), -0.35, 0.358, 20), root - 0.35)
        size = exp_real(shift - x)[0] * root
        return [k0 * size, k1 * size * inverse]

    return by_range(square, 4.0, series, decay, 2)
