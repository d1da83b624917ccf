"""The complete elliptic integrals and the exponential integrals."""

import math

import mpmath as mp

from qbxgen.codegen.elementary import exp_real, log_positive
from qbxgen.codegen.fits import chebyshev, polynomial
from qbxgen.codegen.lanes import as_double, builtin, select
from qbxgen.codegen.library import routine
from qbxgen.codegen.scalar import Kind, Value

_MEANS = 10  # steps of the arithmetic-geometric mean: enough from 1e-70 to 1e70


@routine("K", "B", "C", inline=False)
def elliptic(q: Value) -> list[Value]:
    """K, (E − qK)/m and ((1 + q)K − 2E)/m² for m = 1 − q < 1, by the arithmetic-geometric mean."""
    program, m, root = q.program, 1.0 - q, builtin("sqrt", q)
    mean, geometric = program.variable("mean", 0.5 + 0.5 * root), program.variable("geometric", builtin("sqrt", root))
    gap = program.variable("gap", 0.25 / mean.value)  # half the last difference of the means, over m
    total, weight = program.variable("total", 0.0), program.variable("weight", 2.0, Kind.UNIFORM)
    with program.loop("step", 0, _MEANS):
        a, b, c = mean.value, geometric.value, gap.value
        total.value += weight.value * c * c
        weight.value *= 2.0
        # Squaring doubles the error of a gap that is still large, and subtracting loses one that is small.
        gap.value = select(b < 0.5 * a, 0.5 * (a - b) / m, 0.5 * m * c * c / (a + b))
        mean.value, geometric.value = 0.5 * (a + b), builtin("sqrt", a * b)
    first = (math.pi / 2) / mean.value
    third = first * total.value
    return [first, 0.5 * (first - m * third), third]


@routine("Pi", inline=False)
def elliptic_third(p: Value, q: Value) -> list[Value]:
    """Π(1 − p | 1 − q) for positive p and q, by the arithmetic-geometric mean."""
    program = q.program
    mean, geometric = program.variable("mean", 1.0), program.variable("geometric", builtin("sqrt", q))
    root = program.variable("root", builtin("sqrt", p))
    # Gauss's transformation keeps ∫ (u·a·cos² + v·root·sin²)/(a²·cos² + root²·sin²) in its form, with no subtraction.
    u, v = program.variable("u", 1.0), program.variable("v", 1 / root.value)
    with program.loop("step", 0, _MEANS + 1):
        a, b, s, first, second = mean.value, geometric.value, root.value, u.value, v.value
        other = a * b / s
        u.value, v.value = 0.5 * (first + second / s), 0.5 * (second + first * other)
        mean.value, geometric.value, root.value = 0.5 * (a + b), builtin("sqrt", a * b), 0.5 * (s + other)
    a = mean.value
    return [(math.pi / 2) * (v.value + u.value * a) / (a * (a + root.value))]


@routine("scaled", inline=False)
def exponential_integral(x: Value, order: Value) -> list[Value]:
    """exp(x)·E_order(x) for x > 0: upward from a series for E₁ below 1.5, and else by a continued fraction."""
    program = x.program
    (series,) = chebyshev(lambda y: [mp.e1(y + 0.75) + mp.log(y + 0.75)], -0.75, 0.75, 14)
    logarithm = select(x > 0.0, log_positive(x)[0], builtin("sqrt", x))  # NaN on the cut
    small = program.variable("small", (polynomial(series, x - 0.75) - logarithm) * exp_real(x)[0])
    with program.loop("up", 1, 20) as step:
        k = as_double(step)
        small.value = select(order > k, (1.0 - x * small.value) * (1 / k), small.value)
    tail = program.variable("tail", 0.0)
    with program.loop("down", 0, 72) as step:
        k = 72.0 - as_double(step)
        tail.value = k * (order + (k - 1.0)) / (x + order + 2.0 * k - tail.value)
    return [select(x < 1.5, small.value, 1 / (x + order - tail.value))]


@routine("scaled", inline=False)
def growing_integral(x: Value) -> list[Value]:
    """exp(−x)·Ei(x) for real x: by E₁ below zero, by its power series up to 40, and then by its asymptotic one."""
    program, size = x.program, builtin("fabs", x)
    rising, falling = program.variable("rising", 0.0), program.variable("falling", 0.0)
    with program.loop("term", 0, 112) as step:
        k = 112.0 - as_double(step)
        rising.value = (rising.value + 1 / k) * x * (1 / k)
    with program.loop("down", 0, 38) as step:
        falling.value = (falling.value * (38.0 - as_double(step)) + 1.0) / x
    small = (rising.value + float(mp.euler) + log_positive(size)[0]) * exp_real(-x)[0]
    return [select(x < 0.0, -exponential_integral(size, size * 0.0 + 1.0)[0], select(x < 40.0, small, falling.value))]
