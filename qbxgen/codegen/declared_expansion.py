"""A declared addition theorem, summed by recurrences in a loop whose length is a run-time argument."""

from typing import Any

import sympy as sp

from qbxgen.codegen import bessel
from qbxgen.codegen.complexes import Complex, Slot, Sum, product, total
from qbxgen.codegen.lanes import as_double
from qbxgen.codegen.lowering import Lowering
from qbxgen.limits import MAX_DERIVATIVES, MAX_ORDER, MAX_PHASE
from qbxgen.symbolic.addition import AdditionTheorem, Mode, W, Z, differentiate
from qbxgen.symbolic.layers import SOURCE_DIRECTIONS, TARGET_DIRECTIONS, Layer
from qbxgen.symbols import R, l


class DeclaredExpansion:
    """Σ coefficient × layer for one kernel. Making it writes the work that all sources share."""

    def __init__(
        self,
        known: Lowering,
        terms: list[tuple[sp.Expr, Layer]],
        renaming: dict[sp.Symbol, sp.Symbol],
        radius_squared: Any,
        order: Any,
    ) -> None:
        theorem = terms[0][1].kernel.declaration.addition_theorem
        if theorem is None:
            raise RuntimeError("the kernel declares no expansion")
        self._theorem: AdditionTheorem = theorem
        self._order, self._renaming = order, renaming
        self._closed, self._first = sp.S.Zero, {}
        # For l ≥ 1, the loop sums what depends on l, and the rest multiplies each sum afterwards.
        self._sums: dict[tuple[Mode, sp.Expr], sp.Expr] = {}
        for coefficient, layer in terms:
            targets = [TARGET_DIRECTIONS[name] for name in layer.target]
            closed, modes = differentiate(theorem, SOURCE_DIRECTIONS[layer.source], targets)
            self._closed += coefficient * closed.xreplace(renaming)
            for mode, factor in modes.items():
                first = coefficient * (theorem.first_weight * factor.subs(l, 0)).xreplace(renaming)
                if first != 0:
                    self._first[mode] = self._first.get(mode, 0) + first
                fixed, varying = (
                    sp.factor_terms(theorem.weight * factor)
                    .xreplace(renaming)
                    .as_independent(l, as_Add=False)
                )
                self._sums[mode, varying] = self._sums.get((mode, varying), 0) + coefficient * fixed
        self._table = None
        if theorem.target:
            kind, rate = theorem.target
            square = known((rate**2).xreplace(renaming)) * radius_squared
            top = order + max(mode.target_shift for mode, _ in self._sums)
            size = MAX_ORDER + MAX_DERIVATIVES + 1
            self._table = bessel.regular_table(known.program, kind, square, top, MAX_PHASE, size)

    def __call__(self, known: Lowering, z: Complex, w: Complex) -> Complex:
        """The sum for the target at centre + z and the source at centre + w."""
        program = known.program
        known = known.extended(dict(zip((*Z, *W), (*z.parts, *w.parts), strict=True)), {R: w.norm()})
        inverse = w.inverse()
        ratio = z * inverse
        turns = {
            mode: product(Complex(known(x).re, known(y).re) * inverse for x, y in mode.directions)
            for mode in (*self._first, *(mode for mode, _ in self._sums))
        }
        radial = _SourceFunctions(known, self._theorem, self._renaming)
        result = known(self._closed) + total(
            product(
                [known(factor), self._target_factor(mode, 0), Complex(turns[mode].re), radial.first(mode)]
            )
            for mode, factor in self._first.items()
        )
        powers = _Powers(program, ratio, list(turns))
        sums = {key: Sum(program, "series") for key in self._sums}
        with program.loop("l", 1, self._order + 1) as index:
            at_l = known.extended({l: as_double(index)})
            functions, angular = radial.advance(as_double(index)), powers.advance()
            for (mode, varying), running in sums.items():
                wave = Complex((angular[mode.delay] * turns[mode]).re)
                factors = [at_l(varying), self._target_factor(mode, index), wave]
                running.add(product(factors) * functions[mode.source_shift])
        return result + total(known(self._sums[key]) * running.value for key, running in sums.items())

    def _target_factor(self, mode: Mode, index: Any) -> Complex:
        return Complex(1.0) if self._table is None else self._table[index + mode.target_shift]


class _SourceFunctions:
    """A_l = (u/2)^l C_l(u), with A_(l+1) = l·A_l ± (u/2)²·A_(l−1), which is stable for Y, H and K."""

    def __init__(
        self, known: Lowering, theorem: AdditionTheorem, renaming: dict[sp.Symbol, sp.Symbol]
    ) -> None:
        self._family = theorem.source
        if self._family:
            kind, rate = self._family
            square, u = known.bessel_argument(rate.xreplace(renaming) * R)
            zeroth, first = bessel.first_two(known.program, kind, square, u)
            self._factor = square * (kind.back / 4)
            self._first = zeroth, first * (2.0 * kind.back)
            like = zeroth * square
            self._previous = Slot.holding(known.program, "radial_before", zeroth, like)
            self._current = Slot.holding(known.program, "radial", first * (square * 0.5), like)

    def first(self, mode: Mode) -> Complex:
        """A_0, or A_(−1)."""
        return self._first[mode.source_shift] if self._family else Complex(1.0)

    def advance(self, order: Any) -> tuple[Complex, ...]:
        """A_l and A_(l−1)."""
        if not self._family:
            return (Complex(1.0),)
        current, previous = self._current.value, self._previous.value
        self._current.value = current * order + self._factor * previous
        self._previous.value = current
        return current, previous


class _Powers:
    """(z/w)^(l − delay) for each delay, starting at l = 1."""

    def __init__(self, program: Any, ratio: Complex, modes: list[Mode]) -> None:
        self._ratio = ratio
        # With no derivative only the real part is used, and Chebyshev's recurrence gives it for half the work.
        self._real = not any(mode.directions for mode in modes)
        like = Complex(1.0) if self._real else Complex(1.0, 1.0)
        count = 2 if self._real else 1 + max(mode.delay for mode in modes)
        starts = [Complex(ratio.re) if self._real else ratio, Complex(1.0), *[Complex()] * count]
        self._slots = [Slot.holding(program, "ratio_power", start, like) for start in starts[:count]]

    def advance(self) -> list[Complex]:
        ratio, now = self._ratio, [slot.value for slot in self._slots]
        newest = now[0] * (2.0 * ratio.re) - now[1] * ratio.norm() if self._real else now[0] * ratio
        for slot, value in zip(self._slots, [newest, *now], strict=False):
            slot.value = value
        return now
