"""Sums the table of `symbolic/near_form.py` in place of a formula, for the pairs where that would cancel.

In a local expansion only the logarithm and the poles are expanded. Their factors are smooth, and are taken at the
target itself.
"""

from typing import NamedTuple

from qbxgen.codegen.complexes import Complex, Slot, Sum
from qbxgen.codegen.elementary import log_positive
from qbxgen.codegen.lanes import any_lane, as_double, select
from qbxgen.codegen.scalar import Array, Kind, Real, Value, is_constant, varying
from qbxgen.symbolic.near_form import HEADER, MAX_POLE, MAX_POWER, MAX_TURNS, TERM_SIZE


class Line(NamedTuple):
    """An expansion to `order` along the displacement `start` + τ·`step`, at τ = 1."""

    start: Complex
    step: Complex
    order: Value


class NearSeries:
    """The table starts at `numbers[first]`."""

    def __init__(self, numbers: Array, first: int) -> None:
        self._numbers, self._first, self._program = numbers, first, numbers.program

    def _number(self, place: Value | int) -> Value:
        return self._numbers[place + self._first]

    def _index(self, place: Value | int) -> Value:
        return self._program.apply("convert_int", self._number(place), kind=Kind.INDEX)

    def _mapped(self, d: Complex) -> Complex:
        return Complex(d.re * self._number(0) + d.im * self._number(1), d.im * self._number(2))

    def mended(
        self, entries: list[Complex], d: Complex, normals: list[Complex | None], line: Line | None = None
    ) -> list[Complex]:
        """`entries`, or the series in the lanes where it holds. `normals` are the target's and the source's."""
        program, z = self._program, self._mapped(d)
        square = varying(z.norm()).named("near_square")
        is_near = square < 1.0

        def if_near(count: Value) -> Value:  # a branch cannot hold a loop, so the loops are empty instead
            return program.apply("?", any_lane(is_near), count, 0, kind=Kind.INDEX).named("near_count")

        powers = self._powers(z, if_near(self._index(3)), MAX_POWER)
        start = z if line is None else self._mapped(line.start)
        poles = self._powers(start.conjugate().inverse(), pole_count := if_near(self._index(4)), MAX_POLE)
        logarithm = 0.5 * log_positive(start.norm())[0]
        if line is not None:
            ratio = -self._mapped(line.step) * start.inverse()
            logarithm = logarithm - self._expand(poles, pole_count, ratio.conjugate(), if_near(line.order))
        turns = [self._powers(x, if_near(self._index(5 + i)), MAX_TURNS) if x else None for i, x in enumerate(normals)]

        sums = program.array("near", 2 * len(entries))
        with program.loop("blank", 0, 2 * len(entries)) as index:
            sums[index] = 0.0
        with program.loop("radial", 0, if_near(self._index(7))) as function:
            record = [self._index(4 * function + (HEADER + i)).named("record") for i in range(4)]
            value = self._radial(record[0], record[1], square, logarithm)
            with program.loop("use", 0, record[3]) as use:
                row = (record[2] + use * TERM_SIZE).named("near_row")
                term = powers[self._index(row + 1)] * poles[self._index(row + 2)]
                for i, table in enumerate(turns):
                    if table is not None:
                        turn = table[self._index(row + (3 + 2 * i))]
                        term = term * Complex(turn.re, turn.im * self._number(row + (4 + 2 * i)))
                sums[self._index(row)] += (term * Complex(self._number(row + 7), self._number(row + 8))).re * value

        def chosen(index: int, far: Real) -> Real:
            return far if is_constant(far, 0) else select(is_near, sums[index], far).named("mended")

        return [Complex(chosen(2 * i, entry.re), chosen(2 * i + 1, entry.im)) for i, entry in enumerate(entries)]

    def _powers(self, base: Complex, top: Value, most: int) -> Slot:
        table = Slot(self._program, "powers", Complex(1.0, 1.0), most + 1)
        table[0] = Complex(1.0)
        with self._program.loop("raise", 0, top) as index:
            table[index + 1] = table[index] * base
        return table

    def _expand(self, poles: Slot, count: Value, ratio: Complex, order: Value) -> Real:
        """Multiply pole k by the start of the series of (1 − ratio)^−k, and give that of −log|1 − ratio|."""
        program, both = self._program, Complex(1.0, 1.0)
        with program.loop("pole", 1, count + 1) as k:
            factor = Slot.holding(program, "binomial", Complex(1.0), both)
            with program.loop("down", 0, order) as down:
                j = as_double(order - down)
                factor.value = factor.value * ratio * ((j + as_double(k) - 1.0) / j) + Complex(1.0)
            poles[k] = poles[k] * factor.value
        power, total = Slot.holding(program, "ratio_power", ratio, both), Sum(program, "near_log")
        with program.loop("power", 1, order + 1) as j:
            current = power.value
            total.add(Complex(current.re * (1 / as_double(j))))
            power.value = current * ratio
        return total.value.re

    def _radial(self, first: Value, count: Value, square: Value, logarithm: Value) -> Value:
        parts = [self._program.variable(name, 0.0) for name in ("smooth", "of_log")]
        with self._program.loop("horner", 0, count) as j:
            for i, part in enumerate(parts):
                part.value = part.value * square + self._number(first + 2 * j + i)
        return (parts[0].value + parts[1].value * logarithm).named("radial_value")
