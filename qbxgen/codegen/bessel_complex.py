"""Bessel functions of orders 0 and 1 of a complex w, as C₀(w) and C₁(w)/w, all from K on the right half plane."""

import math
from collections.abc import Iterable, Sequence

import mpmath as mp

from qbxgen.codegen.bessel_real import by_range, k_polynomials
from qbxgen.codegen.complexes import Complex, Slot
from qbxgen.codegen.elementary import complex_exp, complex_log, complex_sqrt
from qbxgen.codegen.fits import chebyshev, horner_complex, rational
from qbxgen.codegen.lanes import any_lane, as_double, builtin, select, spread
from qbxgen.codegen.library import routine
from qbxgen.codegen.scalar import Real, Value, varying
from qbxgen.symbolic.series import Precise

_SERIES_RADIUS = 1.75  # beyond it the series for K cancels
_ASYMPTOTIC_RADIUS = 20.0
_K, _I = ("K0_re", "K0_im", "K1_re", "K1_im"), ("I0_re", "I0_im", "I1_re", "I1_im")


def pairs(parts: Sequence[Real]) -> tuple[Complex, Complex]:
    return Complex(*parts[:2]), Complex(*parts[2:])


def _parts(values: Iterable[Complex]) -> list[Real]:
    return [part for value in values for part in value.parts]


def _k_amplitude(order: int, inverse: Complex) -> Complex:
    """K(w)·exp(w)·√(2w/π) = 1 + f/w, where f is a Stieltjes function of 1/w, and so nearly rational."""

    def f(z: Precise) -> Precise:
        return (mp.besselk(order, 1 / z) * mp.exp(1 / z) * mp.sqrt(2 / (mp.pi * z)) - 1) / z

    edge = [1j * share for share in (0.02, 0.06, 0.12, 0.21, 0.34, 0.5, 0.68, 0.85, 0.97)]
    arc = [0.1 + 0.99j, 0.35 + 0.94j, 0.68 + 0.73j, 0.96 + 0.28j]
    top, bottom = rational(f, [z / _SERIES_RADIUS for z in edge + arc])
    return horner_complex(top, inverse) * horner_complex(bottom, inverse).inverse() * inverse + Complex(1.0)


@routine(*_K, inline=False)
def bessel_k_right(re: Value, im: Value, shift: Value) -> list[Value]:
    """K₀(w) and K₁(w)/w for Re w ≥ 0. Beyond their series they are multiplied by exp(shift)."""
    w = Complex(re, im)

    def series() -> list[Real]:
        i0, i1, k0, k1 = (horner_complex(fit, w * w) for fit in chebyshev(k_polynomials, 0, 0.5, 13))
        log = complex_log(w)
        return _parts([k0 - log * i0, k1 + log * i1 + w.inverse() ** 2])

    def decay() -> list[Real]:
        size = complex_exp(Complex(shift) - w) * complex_sqrt(w.inverse()) * math.sqrt(math.pi / 2)
        return _parts([_k_amplitude(0, w.inverse()) * size, _k_amplitude(1, w.inverse()) * size * w.inverse()])

    return by_range(varying(w.norm()), _SERIES_RADIUS**2, series, decay, 4)


@routine(*_I, inline=False)
def bessel_i_by_wronskian(re: Value, im: Value) -> list[Real]:
    """I₀(w) and I₁(w)/w for Re w ≥ 0: their ratio by downward recurrence, their size from K."""
    program, square, start = re.program, Complex(re, im) ** 2, 54
    here, above = (Slot.holding(program, name, Complex(1.0), square) for name in ("here", "above"))
    with program.loop("down", 0, start) as step:
        order, current = float(start) - as_double(step), here.value
        here.value, above.value = current + square * (0.25 / (order * (order + 1.0))) * above.value, current
    (k0, k1), i0, i1 = pairs(bessel_k_right(re, im, spread(program, 0.0))), here.value, above.value * 0.5
    size = ((i0 * k1 + i1 * k0) * square).inverse()
    return _parts([i0 * size, i1 * size])


@routine(*_I, inline=False)
def bessel_i_complex(re: Value, im: Value, shift: Value) -> list[Value]:
    """I₀(w) and I₁(w)/w, which are even. Beyond |w| = 20 they are multiplied by exp(shift)."""
    w = Complex(re, im) * builtin("copysign", 1.0, re)

    def asymptotic() -> list[Real]:
        inverse, results = w.inverse(), []
        for order in (0, 1):
            terms = [1.0]
            for m in range(1, 24):
                terms.append(terms[-1] * (4 * order**2 - (2 * m - 1) ** 2) / (8 * m))
            growing = complex_exp(Complex(shift) + w) * horner_complex(terms, -inverse)
            fading = complex_exp(Complex(shift) - w) * horner_complex(terms, inverse)
            fading = fading.times_i() * builtin("copysign", 1.0, w.im)
            size = complex_sqrt(inverse) * (2 * math.pi) ** -0.5 * inverse**order
            results.append((growing + fading * (-1.0) ** order) * size)
        return _parts(results)

    return by_range(varying(w.norm()), _ASYMPTOTIC_RADIUS**2, lambda: bessel_i_by_wronskian(*w.parts), asymptotic, 4)


@routine(*_K)
def bessel_k_complex(re: Value, im: Value, turn: Value, shift: Value) -> list[Value]:
    """K₀(w) and K₁(w)/w. The left half plane is reached counter-clockwise if `turn` is 1, clockwise if −1."""
    program, side = re.program, builtin("copysign", 1.0, re)
    results = [program.variable("part", x) for x in bessel_k_right(re * side, im * side, shift)]
    with program.when(any_lane(side < 0.0)):
        i0, i1 = pairs(bessel_i_complex(re, im, shift))
        changes = _parts(x.times_i() * (math.pi * turn) for x in (-i0, i1))
        for result, change in zip(results, changes, strict=True):
            result.value = select(side < 0.0, result.value + change, result.value)
    return [result.value for result in results]
