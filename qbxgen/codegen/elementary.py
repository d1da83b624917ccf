"""Logarithm, exponential, sine and cosine without branches: some runtimes' own do not use vector lanes."""

import math

import mpmath as mp

from qbxgen.codegen.complexes import Complex
from qbxgen.codegen.fits import chebyshev, polynomial, polynomials
from qbxgen.codegen.lanes import bits, builtin, from_bits, select
from qbxgen.codegen.library import routine
from qbxgen.codegen.scalar import Value
from qbxgen.symbolic.series import Precise

_ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest integer in the low bits
_ONE = 0x3FF0000000000000
_INVERSE_ROOT = 0x5FE6EB50C7B537A9  # less half the bits of x, it is about the bits of 1/√x
_ROOT_HALF = 0x3FE6A09E667F3BCD


def _two_parts(constant: Precise) -> tuple[float, float]:
    with mp.workdps(40):
        return float(constant), float(constant - float(constant))


def _nearest_multiple(x: Value, unit: Precise) -> tuple[Value, Value]:
    """The bits of n, and x − n·unit."""
    high, low = _two_parts(unit)
    rounded = (x * (1 / high) + _ROUNDER).named("rounded")
    multiple = (rounded - _ROUNDER).named("multiple")
    return bits(rounded), builtin("fma", multiple, -low, builtin("fma", multiple, -high, x)).named("rest")


@routine("logarithm")
def log_positive(x: Value) -> tuple[Value]:
    """log x for a positive normal number: x = 2^e·m with m near 1, and log m = 2 atanh((m − 1)/(m + 1))."""
    apply = x.program.apply
    moved = bits(x) + (_ONE - _ROOT_HALF)
    exponent = from_bits(apply("|", apply(">>", moved, 52), 0x433 << 52)) - (2.0**52 + 1023)
    m = from_bits(apply("&", moved, 2**52 - 1) + _ROOT_HALF)
    s = apply("/", m - 1.0, m + 1.0)
    (series,) = chebyshev(lambda q: [2 * mp.atanh(mp.sqrt(q)) / mp.sqrt(q)], 0, (3 - 8**0.5) ** 2, 8)
    return (exponent.named("exponent") * math.log(2) + s * polynomial(series, s * s),)


@routine("exponential")
def exp_real(x: Value) -> tuple[Value]:
    """exp x; zero below −708, so that no slow subnormal number arises."""
    whole, rest = _nearest_multiple(x, mp.ln2)
    (series,) = chebyshev(lambda y: [mp.exp(y)], -0.35, 0.35, 12)
    value = polynomial(series, rest) * from_bits(x.program.apply("<<", (whole + 1023).named("biased"), 52))
    return (select(x < -708.0, 0.0, select(x > 709.0, x * 1e308, value)),)


@routine("sine", "cosine")
def sin_cos(x: Value) -> tuple[Value, Value]:
    """sin x and cos x, each to an absolute rounding error."""
    whole, rest = _nearest_multiple(x, mp.pi)
    sine, cosine = chebyshev(lambda q: [mp.sinc(mp.sqrt(q)), mp.cos(mp.sqrt(q))], 0, 2.47, 9)
    sign = from_bits(x.program.apply("|", x.program.apply("<<", whole, 63), _ONE))
    odd, even = polynomials([sine, cosine], rest * rest)
    return sign * rest * odd, sign * even


def inverse_root(x: Value, is_exact: Value | None = None) -> Value:
    """1/√x for a positive normal number, by multiplications alone: a processor's divider is several times slower.

    Halving the exponent gives it to 4%, a polynomial to 1e-9, and one step of Newton's to rounding. That step is
    taken only if `is_exact`, when there is one.
    """
    program = x.program
    guess = from_bits(-program.apply(">>", bits(x), 1) + _INVERSE_ROOT).named("guess")
    (series,) = chebyshev(lambda e: [1 / mp.sqrt(1 + e)], -0.0685, 0.0693, 6)
    (factor,) = polynomials([series], (x * guess * guess - 1.0).named("misfit"))
    rough = (guess * factor).named("inverse_root")

    def refined() -> Value:
        return (rough + (rough * (0.5 - (0.5 * x * rough).named("half_root") * rough)).named("step")).named("refined")

    if is_exact is None:
        return refined()
    result = program.variable("inverse", rough)
    with program.when(is_exact):
        result.value = refined()
    return result.value.named("inverse_r")


def root_from_inverse(x: Value, inverse: Value) -> Value:
    """√x, rounded so well that a large phase loses nothing."""
    root = (x * inverse).named("root")
    return builtin("fma", builtin("fma", -root, root, x), 0.5 * inverse, root)


def complex_exp(z: Complex) -> Complex:
    size = exp_real(z.re)[0] if isinstance(z.re, Value) else math.exp(z.re)
    if z.is_real:
        return Complex(size)
    sine, cosine = sin_cos(z.im) if isinstance(z.im, Value) else (math.sin(z.im), math.cos(z.im))
    return Complex(cosine, sine) * size


def complex_log(z: Complex) -> Complex:
    return Complex(0.5 * log_positive(z.norm())[0], builtin("atan2", z.im, z.re))


def complex_sqrt(z: Complex) -> Complex:
    """The principal root, without cancellation."""
    program = next(x.program for x in z.parts if isinstance(x, Value))
    re, im = (program.apply("spread", x, kind=max(p.kind for p in z.parts if isinstance(p, Value))) for x in z.parts)
    large = builtin("sqrt", 0.5 * (builtin("sqrt", z.norm()) + builtin("fabs", re)))
    small = 0.5 * im / large
    left = re < 0.0
    return Complex(select(left, builtin("fabs", small), large), select(left, builtin("copysign", large, im), small))
