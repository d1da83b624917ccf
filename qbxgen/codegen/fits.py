"""Polynomial approximations for the special functions, fitted in high precision as code is generated."""

from collections.abc import Callable, Sequence

import mpmath as mp

from qbxgen.codegen.complexes import Complex
from qbxgen.codegen.scalar import Real, Value
from qbxgen.symbolic.series import Precise

DIGITS = 40


def chebyshev(
    function: Callable[[Precise], Sequence[Precise]], low: Precise, high: Precise, terms: int
) -> list[list[float]]:
    """For each result of `function`, ascending coefficients of its interpolant at Chebyshev points."""
    with mp.workdps(DIGITS):
        low, high = mp.mpf(low), mp.mpf(high)
        nodes = [(high + low + (high - low) * mp.cospi((j + mp.mpf(0.5)) / terms)) / 2 for j in range(terms)]
        return [_monomials(nodes, list(values)) for values in zip(*map(function, nodes), strict=True)]


def rational(function: Callable[[Precise], Precise], nodes: list[complex]) -> tuple[list[float], list[float]]:
    """Real numerator and denominator that interpolate at the complex `nodes` and at their conjugates."""
    count = len(nodes)
    with mp.workdps(2 * DIGITS):
        rows, values = [], []
        for z in map(mp.mpc, nodes):
            value = function(z)
            row = [z**j for j in range(count)] + [-value * z ** (j + 1) for j in range(count)]
            rows += [[mp.re(x) for x in row], [mp.im(x) for x in row]]
            values += [value.real, value.imag]
        solution = [float(x) for x in mp.lu_solve(mp.matrix(rows), values)]
    return solution[:count], [1.0, *solution[count:]]


def _monomials(nodes: list[Precise], values: list[Precise]) -> list[float]:
    """Newton's divided differences, then his form multiplied out."""
    count = len(nodes)
    for level in range(1, count):
        for i in range(count - 1, level - 1, -1):
            values[i] = (values[i] - values[i - 1]) / (nodes[i] - nodes[i - level])
    for level in range(count - 2, -1, -1):
        for i in range(level, count - 1):
            values[i] -= nodes[level] * values[i + 1]
    return [float(c) for c in values]


def polynomials(fits: Sequence[Sequence[float]], x: Real) -> list[Real]:
    """Horner's rule for several polynomials in step, so that a processor always has independent work."""
    results: list[Real] = [0.0] * len(fits)
    for power in reversed(range(max(map(len, fits)))):
        results = [y * x + fit[power] if power < len(fit) else y for y, fit in zip(results, fits, strict=True)]
        for y in results:
            if isinstance(y, Value):
                y.named("horner")
    return results


def polynomial(fit: Sequence[float], x: Real) -> Real:
    """One polynomial, as three shorter ones in x³."""
    low, middle, high = polynomials([fit[i::3] for i in range(3)], (x * x) * x)
    return low + middle * x + high * (x * x)


def horner_complex(coefficients: Sequence[float], z: Complex) -> Complex:
    """Real coefficients at a complex point, by division by z's real quadratic: two operations a term."""
    twice_re, norm = 2.0 * z.re, z.norm()
    upper: Real = coefficients[-1]
    lower: Real = coefficients[-2]
    for coefficient in coefficients[-3::-1]:
        upper, lower = lower + twice_re * upper, coefficient - norm * upper
    return z * upper + Complex(lower)
