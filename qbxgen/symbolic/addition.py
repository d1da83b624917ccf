"""Declared expansions: reads an addition theorem and differentiates it term by term.

With z = target − centre and w = source − centre as complex numbers, the theorem is brought to the form

    closed(R) + Σ_l weight(l) · A_l(R) · B_l(ρ) · Re (z/w)^l,

where A_l = (aR/2)^l C_l(aR) and B_l = C'_l(bρ)/(bρ/2)^l for cylinder functions C and C'. Either may be
absent. No factor then overflows or underflows as a wavenumber or a panel shrinks, and each derivative
only shifts an index.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp

from qbxgen.errors import QbxError
from qbxgen.symbolic.calculus import Direction, dot
from qbxgen.symbolic.functions import canonical, check_supported
from qbxgen.symbolic.special import CYLINDERS, Reduced
from qbxgen.symbols import R, l, phi, rho

Z = sp.symbols("z_0:2", real=True, cls=sp.Dummy)
W = sp.symbols("w_0:2", real=True, cls=sp.Dummy)


class Family(NamedTuple):
    """The cylinder functions kind(l, rate · distance)."""

    kind: type[Reduced]
    rate: sp.Expr


@dataclass(frozen=True)
class AdditionTheorem:
    closed: sp.Expr
    first_weight: sp.Expr  # of l = 0
    weight: sp.Expr  # of l ≥ 1
    source: Family | None
    target: Family | None

    def renamed(self, renaming: dict[sp.Symbol, sp.Symbol]) -> "AdditionTheorem":
        closed, first, weight = (x.xreplace(renaming) for x in (self.closed, self.first_weight, self.weight))
        source, target = (x and x._replace(rate=x.rate.xreplace(renaming)) for x in (self.source, self.target))
        return AdditionTheorem(closed, first, weight, source, target)


class Mode(NamedTuple):
    """A_(l−source_shift) · B_(l+target_shift) · Re[(z/w)^(l−delay) · Π direction/w]."""

    source_shift: int = 0
    target_shift: int = 0
    delay: int = 0
    directions: tuple[Direction, ...] = ()


def parse_expansion(expansion: sp.Expr, parameters: set[sp.Symbol], where: str) -> AdditionTheorem:
    def refuse(cause: str) -> QbxError:
        return QbxError(
            f"{where} {cause}. Write it as f(R) + Sum(term, (l, start, oo)) with start -oo, 0 or 1; the term is a "
            "product of a rational function of l, cos(l*phi) or exp(I*l*phi), and either (rho/R)**l or Bessel "
            "functions of order l in R and in rho. Or leave it out to have one derived"
        )

    if unknown := expansion.free_symbols - parameters - {rho, R, phi}:
        raise refuse(f"uses {min(map(str, unknown))}, which is not a parameter of the formula")
    closed, rest = sp.expand_mul(expansion, deep=False).as_independent(sp.Sum, as_Add=True)
    scale, series = rest.as_independent(sp.Sum, as_Add=False)
    if not isinstance(series, sp.Sum) or closed.has(rho, phi):
        raise refuse("is not one sum plus a function of R")
    if series.limits not in [((l, start, sp.oo),) for start in (-sp.oo, 0, 1)]:
        raise refuse(f"sums over {series.limits}")
    check_supported(closed, {R}, where)
    start, term = series.limits[0][1], scale * series.function

    families: dict[sp.Symbol, Family] = {}
    for call in term.atoms(*CYLINDERS):
        rate, distance = call.args[1].as_independent(R, rho, as_Add=False)
        if call.args[0] != l or distance not in (R, rho) or distance in families or rate.has(l, phi):
            raise refuse(f"has the factor {call}")
        families[distance] = Family(CYLINDERS[call.func], rate)
        if families[distance].kind.regular != (distance == rho):
            raise refuse(f"has {call}, but the function of rho must be J or I and that of R must not")
        term /= call
    if len(families) == 1 or len({family.rate for family in families.values()}) > 1:
        raise refuse("needs Bessel functions of both R and rho, with one wavenumber")
    if not families:
        term = sp.powsimp(sp.expand_power_base(term * (R / rho) ** l))

    both_ways = start == -sp.oo
    waves = [sp.cos(l * phi), *([sp.exp(sp.I * l * phi), sp.exp(-sp.I * l * phi)] if both_ways else [])]
    weight = next((term / wave for wave in waves if not (term / wave).has(phi)), term)
    if weight.has(phi, rho, R) or not weight.is_rational_function(l):
        raise refuse(f"has the factor {weight}")
    if both_ways and (weight.has(l) or not families or len({f.kind.back for f in families.values()}) > 1):
        raise refuse("sums from -oo, but its terms l and -l are not alike")
    first = sp.S.Zero if start == 1 else weight.subs(l, 0)
    check_supported(first, set(), f"the term l = 0 of {where}")
    check_supported(weight, {l}, where)
    return AdditionTheorem(canonical(closed), first, (1 + both_ways) * weight, families.get(R), families.get(rho))


def differentiate(
    theorem: AdditionTheorem, source: Direction | None, targets: list[Direction]
) -> tuple[sp.Expr, dict[Mode, sp.Expr]]:
    """The derivative of the closed part, and of term l without its weight as a coefficient for each mode."""
    closed, modes = theorem.closed, {Mode(): sp.S.One}
    if source is not None:
        closed = closed.diff(R) * dot(source, W) / R
        modes = {Mode(directions=(source,)): -l}
        if theorem.source:
            kind, rate = theorem.source
            modes[Mode(source_shift=1)] = -kind.back * rate**2 / 2 * dot(source, W)
    for direction in targets:
        closed, before, modes = sp.S.Zero, modes, defaultdict(lambda: sp.S.Zero)
        for mode, factor in before.items():
            modes[mode] += dot(direction, [factor.diff(z) for z in Z])
            directions = tuple(sorted((*mode.directions, direction), key=str))
            modes[mode._replace(delay=mode.delay + 1, directions=directions)] += (l - mode.delay) * factor
            if theorem.target:
                kind, rate = theorem.target
                shifted = mode._replace(target_shift=mode.target_shift + 1)
                modes[shifted] += kind.slope * rate**2 / 2 * dot(direction, Z) * factor
    return closed, {mode: factor for mode, factor in modes.items() if factor != 0}
