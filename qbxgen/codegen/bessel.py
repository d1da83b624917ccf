"""Cylinder functions of any whole order, by recurrence from the library's orders 0 and 1."""

import math
from typing import Any

from qbxgen.codegen.bessel_complex import bessel_i_complex, bessel_k_complex, pairs
from qbxgen.codegen.bessel_real import bessel_jy, bessel_k
from qbxgen.codegen.complexes import Complex, Slot
from qbxgen.codegen.lanes import as_double, builtin, select, spread
from qbxgen.codegen.scalar import Kind, Program
from qbxgen.symbolic.functions import (
    Reduced,
    ReducedH1,
    ReducedH2,
    ReducedI,
    ReducedJ,
    ReducedK,
    ReducedY,
)


def first_two(program: Program, kind: type[Reduced], square: Complex, u: Complex | None) -> tuple[Complex, Complex]:
    """C₀(u) and C₁(u)/u. `u` is None for a positive argument, of which the square is enough."""
    if u is not None:
        return _first_two_complex(kind, *(spread(program, part) for part in u.parts))
    if kind is ReducedK:
        k0, k1 = bessel_k(spread(program, square.re))
        return Complex(k0), Complex(k1)
    if kind is ReducedI:
        i0, _, i1, _ = bessel_i_complex(program.apply("sqrt", spread(program, square.re)), 0.0)
        return Complex(i0), Complex(i1)
    j0, j1, y0, y1 = bessel_jy(spread(program, square.re))
    of_j, of_y = {ReducedJ: (1, 0), ReducedY: (0, 1), ReducedH1: (1, 1j), ReducedH2: (1, -1j)}[kind]
    weight = Complex(float(of_y.real), float(of_y.imag))
    return Complex(j0 * of_j) + weight * y0, Complex(j1 * of_j) + weight * y1


def _first_two_complex(kind: type[Reduced], re: Any, im: Any) -> tuple[Complex, Complex]:
    if kind is ReducedY:
        (h0, h1), (j0, j1) = _first_two_complex(ReducedH1, re, im), _first_two_complex(ReducedJ, re, im)
        return (j0 - h0).times_i(), (j1 - h1).times_i()
    if kind is ReducedH2:
        h0, h1 = _first_two_complex(ReducedH1, re, -im)
        return h0.conjugate(), h1.conjugate()
    if kind is ReducedH1:
        k0, k1 = pairs(bessel_k_complex(im, -re, -1.0))
        return k0.times_i() * (-2 / math.pi), k1.times_i() * (2 / math.pi)
    if kind is ReducedK:
        return pairs(bessel_k_complex(re, im, builtin("copysign", 1.0, im)))
    return pairs(bessel_i_complex(im, -re) if kind is ReducedJ else bessel_i_complex(re, im))


def reduced(program: Program, kind: type[Reduced], order: int, square: Complex, u: Complex | None) -> Complex:
    """C_order(u)/u^order."""
    values = list(first_two(program, kind, square, u))
    for nu in range(1, order):
        values.append((values[nu] * float(-2 * nu * kind.slope) + values[nu - 1] * kind.back) * square.inverse())
    if order < 2 or not kind.regular:
        return values[order]
    # Upward recurrence loses J and I until |u| passes the order, or its square off the real axis.
    limit = order + 1 if u is None and kind is ReducedJ else 2 + order**2 / 2
    small = square.norm() < float(limit**4)
    safe = Complex(*(select(small, part, 0.0) if part != 0 else 0.0 for part in square.parts))
    downward = regular_table(program, kind, safe, order, limit, order + 1)[order] * 0.5**order
    return Complex(
        *(select(small, a, b) if a != 0 else 0.0 for a, b in zip(downward.parts, values[order].parts, strict=True))
    )


def regular_table(program: Program, kind: type[Reduced], square: Complex, top: Any, limit: float, size: int) -> Slot:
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
