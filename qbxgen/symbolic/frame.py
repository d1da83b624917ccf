"""The complex coordinate in which a formula is expanded.

It is z = d₀ + (shear + i·stretch)·d₁, chosen so that z·z̄ is the quadratic form under the formula's roots,
logarithms and quotients. A radial formula then costs no more than a series in r.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import comb, prod

import sympy as sp
from sympy.polys.rings import PolyElement

from qbxgen.symbolic.series import Coefficient, Series, Term, Unexpandable, binomials, mp, rational
from qbxgen.symbols import d

STRETCH = sp.Dummy("q", positive=True)
NOT_ONE_FORM = "is singular along lines, or its singular parts do not share one quadratic form in d"
_I = Coefficient(mp.j, sp.I)


@dataclass(frozen=True)
class Frame:
    """z·z̄ = (d₀ + shear·d₁)² + determinant·d₁², and the stretch is the root of the determinant."""

    shear: Coefficient
    determinant: Coefficient

    @property
    def stretch(self) -> Coefficient:
        return Coefficient(mp.sqrt(self.determinant.value), sp.S.One if self is ISOTROPIC else STRETCH)

    def expanded(self, expr: sp.Expr) -> sp.Expr:
        """`expr` multiplied out, with STRETCH to the first power at most."""
        expr, square = _multiplied_out(expr), sp.S(self.determinant.exact)
        powers = [p for p in expr.atoms(sp.Pow) if p.base == STRETCH]
        return expr.xreplace({p: square ** (p.exp // 2) * STRETCH ** (p.exp % 2) for p in powers})


ISOTROPIC = Frame(rational(0), rational(1))


def position(frame: Frame) -> dict[sp.Expr, Series]:
    half = rational(1, 2)
    z, conjugate = Series.of(half, 1, 1), Series.of(half, 1, -1)
    y = (z + Series.of(rational(-1)) * conjugate) * Series.of((_I * frame.stretch) ** rational(-1))
    return {d[0]: z + conjugate + Series.of(rational(-1) * frame.shear) * y, d[1]: y}


def frame_of(leading: dict[Term, Coefficient]) -> Frame:
    """The form Q if `leading`, in the isotropic frame, is c·Q^m. If it is not, expanding again fails."""
    degree = next(iter(leading)).degree
    if degree < 2 or degree % 2 or not all(term.smooth for term in leading):
        raise Unexpandable(NOT_ONE_FORM)
    # At d = (1, y), z^a·z̄^b = 1 + i(a − b)·y + (ab − C(a,2) − C(b,2))·y² + …; y takes the place of |z|.
    parts = []
    for term, c in leading.items():
        a, b = term.powers
        factors = rational(1), _I * rational(a - b), rational(a * b - comb(a, 2) - comb(b, 2))
        parts += [(Term(j), c * factor) for j, factor in enumerate(factors)]
    line = Series(parts, 3)
    if Term() not in line.terms:
        raise Unexpandable(NOT_ONE_FORM)
    rest = line.without(Term()) * Series.of(line.terms[Term()] ** rational(-1))
    form = rest.into(binomials(rational(2, degree), 3))
    shear = form.terms.get(Term(1), rational(0)) * rational(1, 2)
    determinant = (form + Series.of(rational(-1) * shear * shear, 2)).terms.get(Term(2))
    if determinant is None:
        raise Unexpandable(NOT_ONE_FORM)
    return Frame(factored(shear, ISOTROPIC), factored(determinant, ISOTROPIC))


def factored(c: Coefficient, frame: Frame) -> Coefficient:
    if c.exact is None or c.exact.is_Atom:
        return c
    return Coefficient(c.value, sp.factor(frame.expanded(c.exact)))


_ToRing = Callable[[sp.Expr], PolyElement]


def _multiplied_out(expr: sp.Expr) -> sp.Expr:
    """As `sp.expand`, but ten times faster."""
    polynomial, leaves = as_polynomial(expr)
    return sp.S(polynomial.as_expr(*leaves))


def as_polynomial(expr: sp.Expr) -> tuple[PolyElement, list[sp.Expr]]:
    """With rational coefficients, and what each of its variables stands for."""
    leaves: dict[sp.Expr, None] = {}

    def walk(e: sp.Expr, leaf: _ToRing, number: _ToRing) -> PolyElement:
        if e.is_Rational:
            return number(e)
        if e.is_Add or e.is_Mul:
            return (sum if e.is_Add else prod)(walk(x, leaf, number) for x in e.args)
        if e.is_Pow and e.exp.is_Integer:
            return walk(e.base, leaf, number) ** int(e.exp) if e.exp > 0 else leaf(1 / e.base) ** int(-e.exp)
        return leaf(e)

    walk(expr, lambda e: leaves.setdefault(e) or 0, lambda e: 0)
    ring, *generators = sp.ring(sp.symbols(f"x:{len(leaves) + 1}"), sp.QQ)
    return walk(expr, dict(zip(leaves, generators, strict=False)).get, ring), [*leaves, sp.S.One]
