"""The derived expansion: the Taylor series in τ of an integrand at centre + τ·(target − centre), at τ = 1.

One loop, whose length is a run-time argument, advances every subexpression's series by one coefficient.
So the code does not grow with the order. Displacements and r² are polynomials in τ, which makes powers,
logarithms and Bessel functions of them cost a fixed amount a step; only a product of two full series needs
an inner loop.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise, zip_longest

import sympy as sp

from qbxgen.codegen.complexes import Complex, Slot, Sum, product, total
from qbxgen.codegen.lanes import as_double
from qbxgen.codegen.lowering import Lowering
from qbxgen.codegen.scalar import Real, Value
from qbxgen.support.limits import MAX_ORDER
from qbxgen.symbolic.functions import RADIUS
from qbxgen.symbolic.special import Reduced
from qbxgen.symbols import d

Polynomial = list[Complex]


def expand_along_line(
    known: Lowering, entries: list[sp.Expr], start: Sequence[Real], step: Sequence[Real], order: Value
) -> list[Complex]:
    """Each entry's series to `order`, where the displacement is `start` + τ·`step`."""
    line = _Line(known, start, step)
    wanted = [line.split(entry) for entry in entries]
    full = dict.fromkeys(series for terms in wanted for _, series in terms if series is not None)
    sums = {series: Sum(known.program, "partial") for series in full}
    with known.program.loop("power", 1, order + 1) as index:
        line.begin(index)
        for series, running in sums.items():
            running.add(line.current(series))
        for terms in wanted:
            for polynomial, series in terms:
                if series is not None and len(polynomial) > 1:
                    line.past(series, len(polynomial) - 1)
        line.finish()
    results = []
    for terms in wanted:
        parts = []
        for polynomial, series in terms:
            # The term τ^j of the polynomial meets the series up to the power order − j.
            partial = Complex(1.0) if series is None else sums[series].value + line.head(series)
            for j, coefficient in enumerate(polynomial):
                if j and series is not None:
                    partial = partial - line.past(series, j)
                parts.append(coefficient * partial)
        results.append(total(parts))
    return results


class _Line:
    """Series are named by their expressions; `head` gives their constant terms."""

    def __init__(self, known: Lowering, start: Sequence[Real], step: Sequence[Real]) -> None:
        self.program, self._before = known.program, known.program.block
        self._polynomials: dict[sp.Expr, Polynomial | None] = {
            x: [Complex(a), Complex(b)] for x, a, b in zip(d, start, step, strict=False)
        }
        square = self.polynomial(sp.Add(*(x**2 for x in d[: len(start)]))) or []
        self._polynomials |= {RADIUS: None, RADIUS**2: square}
        self.head = known.extended(dict(zip(d, start, strict=False)), {RADIUS: square[0].re})
        self._current: dict[sp.Expr, Complex] = {}
        self._recent: dict[sp.Expr, list[Slot]] = {}
        self._tables: dict[sp.Expr, Slot] = {}
        self._known = known

    def polynomial(self, expr: sp.Expr) -> Polynomial | None:
        if expr not in self._polynomials:
            self._polynomials[expr] = self._as_polynomial(expr)
        return self._polynomials[expr]

    def _as_polynomial(self, expr: sp.Expr) -> Polynomial | None:
        if not expr.has(RADIUS, *d):
            return [self.head(expr)]
        if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
            even = expr.base == RADIUS and expr.exp % 2 == 0
            operands = [RADIUS**2] * (expr.exp // 2) if even else [expr.base] * expr.exp
        elif expr.is_Add or expr.is_Mul:
            operands = sorted(expr.args, key=lambda x: x.has(RADIUS, *d))
        else:
            return None
        parts = [part for x in operands if (part := self.polynomial(x)) is not None]
        if len(parts) < len(operands):
            return None
        if expr.is_Add:
            return [total(column) for column in zip_longest(*parts, fillvalue=Complex())]
        result = parts[0]
        for part in parts[1:]:
            result = [
                total(a * part[n - j] for j, a in enumerate(result) if 0 <= n - j < len(part))
                for n in range(len(result) + len(part) - 1)
            ]
        return result

    def _factors(self, expr: sp.Expr) -> tuple[sp.Expr, list[sp.Expr]]:
        """The polynomial factor of a product, and the rest."""
        factors = sp.Mul.make_args(expr)
        full = [x for x in factors if self.polynomial(x) is None]
        return sp.Mul(*(x for x in factors if x not in full)), full

    def split(self, expr: sp.Expr) -> list[tuple[Polynomial, sp.Expr | None]]:
        """`expr` as a sum of polynomial × full series; such products are left until after the loop."""

        def terms(scale: sp.Expr, expr: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
            factor, full = self._factors(expr)
            if len(full) == 1 and full[0].is_Add:
                return [term for x in full[0].args for term in terms(scale * factor, x)]
            return [(scale * factor, sp.Mul(*full))]

        grouped: dict[sp.Expr, sp.Expr] = {}
        for factor, series in terms(sp.S.One, expr):
            grouped[series] = grouped.get(series, sp.S.Zero) + factor
        return [(self.polynomial(p) or [], None if s == 1 else s) for s, p in grouped.items()]

    def begin(self, index: Value) -> None:
        self._index, self._n = index, as_double(index)

    def past(self, series: sp.Expr, back: int) -> Complex:
        """The coefficient `back` steps ago. After the loop, one step ago is the last one."""
        slots = self._recent.setdefault(series, [])
        with self.program.inside(self._before):
            while len(slots) < back:
                head = self.head(series)
                slots.append(Slot.holding(self.program, "past", Complex() if slots else head, head))
        return slots[back - 1].value

    def _table(self, series: sp.Expr) -> Slot:
        if series not in self._tables:
            with self.program.inside(self._before):
                self._tables[series] = Slot(self.program, "series", self.head(series), MAX_ORDER + 1)
                self._tables[series][0] = self.head(series)
        return self._tables[series]

    def finish(self) -> None:
        """Store this step of every series that a later step reads; computing one may call for others."""
        while waiting := [x for x in (*self._recent, *self._tables) if x not in self._current]:
            self.current(waiting[0])
        for series, table in self._tables.items():
            table[self._index] = self._current[series]
        for series, slots in self._recent.items():
            for newer, older in reversed(list(pairwise(slots))):
                older.value = newer.value
            slots[0].value = self._current[series]

    def _convolve(
        self, a: sp.Expr, b: sp.Expr, weight: Callable[[Real], Real] = lambda j: 1.0, factor: Complex | None = None
    ) -> Complex:
        """factor · Σ weight(j)·a[j]·b[n − j] over j ≥ 1, which needs only the past of b."""
        factors = [] if factor is None else [factor]
        if (polynomial := self.polynomial(a)) is not None:
            return total(
                product([*factors, c, Complex(weight(float(j)))]) * self.past(b, j)
                for j, c in enumerate(polynomial)
                if j
            )
        newest = self.current(a) * weight(self._n) * self.head(b)
        running, first, second = Sum(self.program, "convolution"), self._table(a), self._table(b)
        with self.program.loop("j", 1, self._index) as j:
            running.add(product([first[j], second[self._index - j], Complex(weight(as_double(j)))]))
        return product([*factors, running.value + newest])

    def current(self, series: sp.Expr) -> Complex:
        if series not in self._current:
            self._current[series] = self._advance(series)
        return self._current[series]

    def _advance(self, expr: sp.Expr) -> Complex:
        n = self._n
        if (polynomial := self.polynomial(expr)) is not None:
            picks = [
                self.program.apply("?", self.program.apply("==", self._index, j), 1.0, 0.0)
                for j in range(1, len(polynomial))
            ]
            return total(c * pick for c, pick in zip(polynomial[1:], picks, strict=True))
        if expr.is_Add:
            return total(map(self.current, expr.args))
        if expr.is_Mul:
            factor, full = self._factors(expr)
            if factor == 1 and any(x.as_base_exp()[0] == RADIUS and x.as_base_exp()[1].is_negative for x in full):
                # Dividing by r² needs only the last two terms.
                inverse = self.head(RADIUS**2).inverse()
                return self.current(expr * RADIUS**2) * inverse - self._convolve(RADIUS**2, expr, factor=inverse)
            a, b = (factor, sp.Mul(*full)) if factor != 1 else (full[0], sp.Mul(*full[1:]))
            return self._product(a, b)
        if isinstance(expr, Reduced):
            return self._cylinder(expr)
        base, exponent = expr.as_base_exp()
        if expr.func is sp.exp or not (expr.is_Pow or expr == RADIUS):
            if expr.func is sp.log and expr.args[0] == RADIUS:
                return self._convolve(RADIUS**2, RADIUS**-2, lambda j: j / 2) * (1 / n)
            varying = [(x, expr.fdiff(i)) for i, x in enumerate(expr.args, 1) if x.has(RADIUS, *d)]
            return total(self._convolve(x, slope, lambda j: j) for x, slope in varying) * (1 / n)
        if exponent.has(RADIUS, *d):
            return self._convolve(exponent * sp.log(base), expr, lambda j: j) * (1 / n)
        if base == RADIUS:
            base, exponent = RADIUS**2, exponent / 2
        elif exponent.is_Integer and exponent > 0:
            return self._product(base, base ** (exponent - 1))  # the base may pass through zero
        power, inverse = self.head(exponent + 1), self.head(base).inverse()
        if power.is_real:
            return self._convolve(base, expr, lambda j: power.re * j / n - 1.0, inverse)
        return self._convolve(base, expr, lambda j: j / n, inverse * power) - self._convolve(base, expr, factor=inverse)

    def _product(self, a: sp.Expr, b: sp.Expr) -> Complex:
        return self.head(a) * self.current(b) + self._convolve(a, b)

    def _cylinder(self, expr: Reduced) -> Complex:
        kind, (order, u), n = expr.func, expr.args, self._n
        square = u**2
        if order == 0:
            return self._convolve(square, kind(1, u), lambda j: j * kind.slope / 2) * (1 / n)
        inverse = self.head(square).inverse()
        if order == 1:  # from (u²·a₁)′ = ±u·u′·a₀
            scaled = self._convolve(square, kind(0, u), lambda j: j * kind.slope * kind.back / 2, inverse) * (1 / n)
        else:
            lower = self.current(kind(order - 1, u)) * float(-2 * (order - 1) * kind.slope)
            scaled = (lower + self.current(kind(order - 2, u)) * kind.back) * inverse
        return scaled - self._convolve(square, expr, factor=inverse)
