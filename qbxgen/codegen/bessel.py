"""Cylinder functions of any whole order, by recurrence from the library's orders 0 and 1."""

import math

from qbxgen.codegen.bessel_complex import bessel_i_complex, bessel_k_complex, bessel_k_right, pairs
from qbxgen.codegen.bessel_real import bessel_jy, bessel_k
from qbxgen.codegen.complexes import Complex, Slot
from qbxgen.codegen.elementary import complex_exp
from qbxgen.codegen.lanes import as_double, builtin, select, spread
from qbxgen.codegen.scalar import Kind, Program, Real, Value, varying
from qbxgen.symbolic.special import Reduced, ReducedH1, ReducedH2, ReducedI, ReducedJ, ReducedK, ReducedY


def reduced(
    program: Program, kind: type[Reduced], order: int, square: Complex, u: Complex | None, shift: Real = 0.0
) -> Complex:
    """exp(shift)·C_order(u)/u^order. `u` is None for a positive argument, of which the square is enough.

    `shift` keeps an exponentially large or small value in range, and must be zero for |u| ≤ 20.
    """
    if u is not None:
        return _of_complex(program, kind, order, spread(program, u.re), spread(program, u.im), shift)
    x2 = spread(program, square.re)
    if kind is ReducedK:
        return _by_recurrence(program, kind, order, square, [Complex(x) for x in bessel_k(x2, spread(program, shift))])
    if kind is ReducedI:
        return Complex(_of_complex(program, kind, order, program.apply("sqrt", x2), spread(program, 0.0), shift).re)
    j0, j1, y0, y1 = bessel_jy(x2)
    of_j, of_y = {ReducedJ: (1, 0), ReducedY: (0, 1), ReducedH1: (1, 1j), ReducedH2: (1, -1j)}[kind]
    weight = Complex(float(of_y.real), float(of_y.imag))
    return _by_recurrence(
        program, kind, order, square, [Complex(j * of_j) + weight * y for j, y in ((j0, y0), (j1, y1))]
    )


def _of_complex(program: Program, kind: type[Reduced], order: int, re: Value, im: Value, shift: Real) -> Complex:
    """Every kind is K or I of a turned argument."""
    if kind is ReducedY:
        regular, outgoing = (_of_complex(program, x, order, re, im, shift) for x in (ReducedJ, ReducedH1))
        return (regular - outgoing).times_i()
    if kind is ReducedH2:
        return _of_complex(program, ReducedH1, order, re, -im, shift).conjugate()
    if kind is ReducedJ:
        return _of_complex(program, ReducedI, order, im, -re, shift)
    if kind is ReducedH1:
        return _k(program, order, im, -re, -1.0, shift).times_i() * ((-1) ** (order + 1) * 2 / math.pi)
    if kind is ReducedK:
        return _k(program, order, re, im, builtin("copysign", 1.0, im), shift)
    values = list(pairs(bessel_i_complex(re, im, spread(program, shift))))
    return _by_recurrence(program, kind, order, Complex(re, im) ** 2, values, shift)


def _k(program: Program, order: int, re: Value, im: Value, turn: Real, shift: Real) -> Complex:
    square, each = Complex(re, im) ** 2, spread(program, shift)
    if order < 3:
        return _by_recurrence(program, ReducedK, order, square, list(pairs(bessel_k_complex(re, im, turn, each))))
    # On the left, K holds a multiple of I, which a longer upward recurrence would lose.
    side = builtin("copysign", 1.0, re)
    right = _by_recurrence(program, ReducedK, order, square, list(pairs(bessel_k_right(re * side, im * side, each))))
    regular = _of_complex(program, ReducedI, order, re, im, shift).times_i() * (turn * (-1) ** (order + 1) * math.pi)
    return right + Complex(*(select(side < 0.0, part, 0.0) for part in regular.parts))


def _by_recurrence(
    program: Program, kind: type[Reduced], order: int, square: Complex, values: list[Complex], shift: Real = 0.0
) -> Complex:
    """From the `values` of orders 0 and 1."""
    for nu in range(1, order):
        values.append((values[nu] * float(-2 * nu * kind.slope) + values[nu - 1] * kind.back) * square.inverse())
    if order < 2 or not kind.regular:
        return values[order]
    # Upward recurrence loses J until u passes the order, and I until it passes about half its square.
    limit = order + 1 if kind is ReducedJ else 2 + order**2 / 2
    small = varying(square.norm()) < float(limit**4)
    safe = Complex(*(select(small, part, 0.0) if part != 0 else 0.0 for part in square.parts))
    downward = regular_table(program, kind, safe, order, limit, order + 1)[order] * 0.5**order
    downward = downward * complex_exp(Complex(shift))
    both = zip(downward.parts, values[order].parts, strict=True)
    return Complex(*(select(small, below, above) if below != 0 else 0.0 for below, above in both))


def regular_table(
    program: Program, kind: type[Reduced], square: Complex, top: Value | int, limit: float, size: int
) -> Slot:
    """C_l(u)/(u/2)^l of J or I for l = 0 to `top`, valid for |u| ≤ `limit`.

    It recurs downward on b_l = l!·C_l/(u/2)^l, which stays near 1, from an order where its series is short.
    """
    x = square * (kind.slope / 4)
    start = top + math.ceil(limit**2 / 4) + 1
    start_value = as_double(start) if not isinstance(start, int) else float(start)
    like = Complex(1.0, x.im)
    here, above = (Slot.holding(program, name, Complex(1.0), like) for name in ("regular", "regular_above"))
    with program.loop("term", 0, 18) as step:
        m = 18.0 - as_double(step)
        for slot, shift in ((here, 0.0), (above, 1.0)):
            slot.value = x * (1 / (m * (m + start_value + shift))) * slot.value + Complex(1.0)
    table = Slot(program, "regular_table", like, size)
    with program.loop("down", 0, start) as step:
        order = start_value - as_double(step)
        current = here.value
        below = current + x * (1 / (order * (order + 1.0))) * above.value
        above.value, here.value = current, below
        table[program.apply("min", start - step - 1, top)] = below
    factorial = program.variable("inverse_factorial", 1.0, kind=Kind.UNIFORM)
    with program.loop("up", 1, top + 1) as step:
        factorial.value = factorial.value / as_double(step)
        table[step] = table[step] * factorial.value
    return table
