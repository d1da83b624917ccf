"""A declared addition theorem, summed by recurrences in loops whose length is a run-time argument."""

from collections import defaultdict

import sympy as sp

from qbxgen.codegen import bessel
from qbxgen.codegen.complexes import Complex, Slot, Sum, product, total
from qbxgen.codegen.lanes import as_double
from qbxgen.codegen.lowering import Lowering
from qbxgen.codegen.scalar import Program, Real, Value
from qbxgen.support.limits import MAX_DERIVATIVES, MAX_ORDER, MAX_PHASE
from qbxgen.symbolic.addition import AdditionTheorem, Family, Mode, W, Z, differentiate
from qbxgen.symbolic.layers import SOURCE_DIRECTIONS, TARGET_DIRECTIONS, Layer
from qbxgen.symbols import R, l


class DeclaredExpansion:
    """Σ coefficient × layer for one kernel. Making it writes the work that all sources share."""

    def __init__(
        self,
        known: Lowering,
        theorem: AdditionTheorem,
        terms: list[tuple[sp.Expr, Layer]],
        radius_squared: Real,
        order: Value,
    ) -> None:
        self._theorem, self._order = theorem, order
        # A constant such as i/2 stays outside the sum, which is then real for a real wavenumber.
        self._constant, weight = theorem.weight.as_independent(l, as_Add=False)
        self._closed = sp.S.Zero
        self._first: dict[Mode, sp.Expr] = defaultdict(int)
        self._rest: dict[Mode, sp.Expr] = defaultdict(int)
        for coefficient, layer in terms:
            targets = [TARGET_DIRECTIONS[name] for name in layer.target]
            closed, modes = differentiate(theorem, SOURCE_DIRECTIONS[layer.source], targets)
            self._closed += coefficient * closed
            for mode, factor in modes.items():
                self._first[mode] += coefficient * theorem.first_weight / self._constant * factor.subs(l, 0)
                self._rest[mode] += coefficient * sp.factor_terms(weight * factor)
        self._table = None
        if theorem.target:
            kind, rate = theorem.target
            top, size = order + max(mode.target_shift for mode in self._rest), MAX_ORDER + MAX_DERIVATIVES + 1
            square = known(rate**2) * radius_squared
            self._table = bessel.regular_table(known.program, kind, square, top, MAX_PHASE, size)

    def __call__(self, known: Lowering, z: Complex, w: Complex) -> Complex:
        """The sum for the target at centre + z and the source at centre + w."""
        known = known.extended(dict(zip((*Z, *W), (*z.parts, *w.parts), strict=True)), {R: w.norm()})
        program, family, inverse = known.program, self._theorem.source, w.inverse()
        turns = {
            mode: product(Complex(known(x).re, known(y).re) * inverse for x, y in mode.directions)
            for mode in self._rest
        }

        def factors(at_l: Lowering, modes: dict[Mode, sp.Expr], index: Real, powers: list[Complex]) -> list[Complex]:
            """What multiplies A_l, and A_(l−1)."""
            sums = [Complex(), Complex()]
            for mode, factor in modes.items():
                if factor != 0:
                    wave = Complex((powers[mode.delay] * turns[mode]).re)
                    regular = Complex(1.0) if self._table is None else self._table[index + mode.target_shift]
                    sums[mode.source_shift] += at_l(factor) * (regular * wave)
            return sums

        first = factors(known, self._first, 0, [Complex(1.0)])
        powers, before = _Powers(program, z, w, list(turns)), program.block
        running = Sum(program, "series")
        with program.loop("l", 1, self._order + 1) as index:
            own, lower = factors(known.extended({l: as_double(index)}), self._rest, index, powers.advance())
            if family is None:
                running.add(own)
            else:
                table = Slot(program, "factors", total([*first, own, lower]), MAX_ORDER + 1)
                with program.inside(before):
                    table[0] = first[0]
                table[index] = own
                if lower != Complex():
                    table[index - 1] += lower
        series = running.value + first[0] if family is None else self._clenshaw(known, family, table, first[1])
        return known(self._closed) + known(self._constant) * series

    def _clenshaw(self, known: Lowering, family: Family, table: Slot, lowest: Complex) -> Complex:
        """lowest·A_(−1) + Σ table[l]·A_l, where A_l = (u/2)^l C_l(u) and A_(l+1) = l·A_l ± (u/2)²·A_(l−1).

        Summing backward runs the recurrence on the factors, which are often real, and not on complex A_l.
        """
        program, (kind, rate) = known.program, family
        square, u = known.bessel_argument(rate * R)
        step = square * (kind.back / 4)
        like = table[0] * square
        near, far = (
            Slot.holding(program, "clenshaw", Complex(), like),
            Slot.holding(program, "clenshaw", Complex(), like),
        )
        with program.loop("down", 0, self._order) as down:
            index, latest = self._order - down, near.value
            near.value, far.value = table[index] + step * far.value + latest * as_double(index), latest
        zeroth, first = (bessel.reduced(program, kind, order, square, u) for order in (0, 1))
        return zeroth * (table[0] + step * far.value) + first * (
            near.value * (square * 0.5) + lowest * (2.0 * kind.back)
        )


class _Powers:
    """(z/w)^(l − delay) for each delay, starting at l = 1."""

    def __init__(self, program: Program, z: Complex, w: Complex, modes: list[Mode]) -> None:
        inverse = 1 / w.norm()
        self._ratio, self._norm = z * w.conjugate() * inverse, z.norm() * inverse
        # With no derivative only the real part is used, and Chebyshev's recurrence gives it for half the work.
        self._real = not any(mode.directions for mode in modes)
        like = Complex(1.0) if self._real else Complex(1.0, 1.0)
        count = 2 if self._real else 1 + max(mode.delay for mode in modes)
        starts = [Complex(self._ratio.re) if self._real else self._ratio, Complex(1.0), *[Complex()] * count]
        self._slots = [Slot.holding(program, "ratio_power", start, like) for start in starts[:count]]

    def advance(self) -> list[Complex]:
        ratio, now = self._ratio, [slot.value for slot in self._slots]
        newest = now[0] * (ratio.re + ratio.re) - now[1] * self._norm if self._real else now[0] * ratio
        for slot, value in zip(self._slots, [newest, *now], strict=False):
            slot.value = value
        return now
