"""Bessel functions of orders 0 and 1 of a complex w, as C₀(w) and C₁(w)/w, all from K and I."""

import cmath
import math
from collections.abc import Iterable, Sequence
from typing import Any

import mpmath as mp

from qbxgen.codegen.bessel_real import by_range, k_amplitudes, k_polynomials
from qbxgen.codegen.complexes import Complex
from qbxgen.codegen.elementary import complex_exp, complex_log, complex_sqrt
from qbxgen.codegen.fits import horner_complex, through
from qbxgen.codegen.lanes import any_lane, builtin, select
from qbxgen.codegen.library import routine
from qbxgen.codegen.scalar import Value

_SERIES_RADIUS = 1.75  # beyond it the series for K cancels
_CENTRE = 0.3


def pairs(parts: Sequence[Any]) -> tuple[Complex, Complex]:
    return Complex(*parts[:2]), Complex(*parts[2:])


def _parts(values: Iterable[Complex]) -> list[Any]:
    return [part for value in values for part in value.parts]


def _series(w: Complex) -> list[Complex]:
    circle = [_SERIES_RADIUS**2 * cmath.exp(1j * math.pi * (j + 0.5) / 6) for j in range(6)]
    return [horner_complex(fit, w * w) for fit in through(k_polynomials, [_rounded(z) for z in circle])]


def _rounded(z: complex) -> complex:
    """Nodes must not depend on the last bit of a platform's mathematics library."""
    return complex(round(z.real, 6), round(z.imag, 6))


def _half_disc(count: int) -> list[complex]:
    """Leja points for the rim of the half disc that 1/√w fills; their conjugates are implied."""
    radius = _SERIES_RADIUS**-0.5
    rim = [radius * cmath.exp(0.5j * math.pi * j / 200) for j in range(1, 201)]
    rim = [_rounded(z) for z in rim + [1e-3 + 1j * radius * j / 200 for j in range(1, 200)]]
    chosen = [rim[199]]
    while len(chosen) < count:
        spread = [round(math.prod(abs((z - c) * (z - c.conjugate())) * 4 for c in chosen), 9) for z in rim]
        chosen.append(rim[spread.index(max(spread))])
    return chosen


@routine("K0_re", "K0_im", "K1_re", "K1_im")
def bessel_k_far(re: Value, im: Value) -> list[Value]:
    """K₀(w) and K₁(w)/w away from 0: exp(−w)/√w times a polynomial in 1/√w."""
    w = Complex(re, im)
    root = complex_sqrt(w).inverse()
    fits = through(lambda v: k_amplitudes(v + mp.mpf(_CENTRE)), [z - _CENTRE for z in _half_disc(28)])
    k0, k1 = (horner_complex(fit, root - Complex(_CENTRE)) for fit in fits)
    size = complex_exp(-w) * root
    return _parts([k0 * size, k1 * size * w.inverse()])


@routine("K0_re", "K0_im", "K1_re", "K1_im")
def bessel_k_complex(re: Value, im: Value) -> list[Value]:
    """K₀(w) and K₁(w)/w on the principal branch."""
    w = Complex(re, im)

    def series() -> list[Value]:
        i0, i1, k0, k1 = _series(w)
        log = complex_log(w)
        return _parts([k0 - log * i0, k1 + log * i1 + w.inverse() ** 2])

    return by_range(w.norm(), _SERIES_RADIUS**2, series, lambda: bessel_k_far(re, im), 4)


@routine("I0_re", "I0_im", "I1_re", "I1_im")
def bessel_i_complex(re: Value, im: Value) -> list[Value]:
    """I₀(w) and I₁(w)/w."""
    w = Complex(re, im)

    def from_k() -> list[Value]:
        (k0, k1), (turned0, turned1) = pairs(bessel_k_far(re, im)), pairs(bessel_k_far(-re, -im))
        factor = builtin("copysign", 1 / math.pi, im)
        return _parts([(k0 - turned0).times_i() * factor, (turned1 - k1).times_i() * factor])

    return by_range(w.norm(), _SERIES_RADIUS**2, lambda: _parts(_series(w)[:2]), from_k, 4)


@routine("H0_re", "H0_im", "H1_re", "H1_im")
def hankel_complex(re: Value, im: Value) -> list[Value]:
    """H₀⁽¹⁾(z) and H₁⁽¹⁾(z)/z on the principal branch, from K(−iz)."""
    program = re.program
    k0, k1 = pairs(bessel_k_complex(im, -re))
    results = [
        program.variable("part", x)
        for x in _parts([k0.times_i() * (-2 / math.pi), k1.times_i() * (2 / math.pi)])
    ]
    # In the third quadrant −iz has crossed the cut of K, which costs 4J.
    crossed = builtin("fmax", builtin("copysign", 1.0, re), builtin("copysign", 1.0, im)) < 0.0
    with program.when(any_lane(crossed)):
        for result, j in zip(results, bessel_i_complex(im, -re), strict=True):
            result.value = select(crossed, result.value + 4.0 * j, result.value)
    return [result.value for result in results]
