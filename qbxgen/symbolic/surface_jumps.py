"""Jump relations on a surface, from the two most singular terms of an integrand.

Over a small part of the surface, y − (yᵀWy/2)·n with y tangent, the integrand times the density has a part of degree
−2 in y and in the target's height. The jump is the integral over all y of what is odd in that height.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import product
from math import factorial

import sympy as sp
from sympy.polys.groebnertools import groebner
from sympy.polys.rings import PolyElement, PolyRing

from qbxgen.symbolic.frame import as_polynomial
from qbxgen.symbolic.functions import RADIUS
from qbxgen.symbolic.layers import Layer
from qbxgen.symbolic.local import expand_along_ray
from qbxgen.symbolic.samples import SOURCE_NORMAL_3
from qbxgen.symbolic.series import Series, Term, Unexpandable
from qbxgen.symbolic.surface_singularity import WAY, quadratic_form, roots_at_source
from qbxgen.symbols import d, n3, sigma

CURVATURES = sp.ImmutableMatrix(
    3, 3, lambda i, j: sp.Symbol("kappa_" + "".join(sorted("xyz"[i] + "xyz"[j])), real=True)
)
_NORMAL, _D = sp.ImmutableMatrix(n3), sp.ImmutableMatrix(d)
_SQUARE = sp.Dummy("g", positive=True)  # nᵀQ⁻¹n


def gradient_symbols(density: sp.Symbol) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix([sp.Symbol(f"{density}_{axis}") for axis in "xyz"])


def surface_jump(layer: Layer, density: Sequence[sp.Symbol]) -> sp.ImmutableMatrix:
    """In `n3`, the `density`, its `gradient_symbols` along the surface, and that of the normal, `CURVATURES`."""
    matrix, values = layer.expression(), layer.kernel.sample_values
    series = expand_along_ray(list(matrix), values, WAY, -1, True)
    if min(one.lowest for one in series) < -3:
        raise Unexpandable("is more singular than 1/r³")
    form = quadratic_form(list(Layer(layer.kernel).expression()), values)
    plane = _Plane(form)
    y = _NORMAL.dot(_D) * plane.up - _D
    turn, sag = CURVATURES * y, (CURVATURES * y).dot(y) / 2

    def part(one: Series, degree: int) -> sp.Expr:
        """With RADIUS for the root of the quadratic form."""
        expr = sp.S(one.terms[Term(degree)].exact) if Term(degree) in one.terms else sp.S.Zero
        whole, roots = (form * _D).dot(_D), roots_at_source([expr], values)
        euclidean = {RADIUS: _D.norm()}
        return expr.xreplace({x: sp.cancel(sp.expand(x.xreplace(euclidean)) / whole) * RADIUS**2 for x in roots})

    rows = [sp.S.Zero] * matrix.rows
    for index, one in enumerate(series):
        (i, j), strong = divmod(index, matrix.cols), part(one, -3)
        slope = sp.Matrix([strong.diff(x) for x in d]) + strong.diff(RADIUS) * form * _D / RADIUS
        bent = sp.Matrix([strong.diff(m) for m in SOURCE_NORMAL_3]).dot(turn) + slope.dot(_NORMAL) * sag
        expr = (part(one, -2) + bent) * sigma + strong * gradient_symbols(sigma).dot(y)
        own = {sigma: density[j]} | dict(zip(gradient_symbols(sigma), gradient_symbols(density[j]), strict=True))
        rows[i] += plane.odd_integral(expr.xreplace(dict(zip(SOURCE_NORMAL_3, n3, strict=True)))).xreplace(own)
    return sp.ImmutableMatrix(rows)


class _Plane:
    """The tangent plane, seen from the height 1 in the direction `up`, which is perpendicular to it under the form."""

    def __init__(self, form: sp.ImmutableMatrix) -> None:
        inverse = form.inv()
        self._square = (inverse * _NORMAL).dot(_NORMAL)
        self._g = sp.S.One if form == sp.eye(3) else _SQUARE
        self.up, self._area = inverse * _NORMAL / self._g, 1 / sp.sqrt(form.det() * self._g)
        self._spread = inverse - self.up * self.up.T * self._g
        self._averaged = cache(self._averaged_of)

    def _averaged_of(self, powers: tuple[int, ...], times: int) -> sp.Expr:
        """The plane's Laplacian so many `times` on d^powers, at `up`. It averages over the directions there."""
        if not times:
            return _reduced(sp.Mul(*(x**k for x, k in zip(self.up, powers, strict=True))))
        terms = []
        for a, b in product(range(3), repeat=2):
            if count := powers[a] * (powers[b] - (a == b)):
                lower = tuple(k - (i == a) - (i == b) for i, k in enumerate(powers))
                terms.append(count * self._spread[a, b] * self._averaged(lower, times - 1))
        return _reduced(sp.Add(*terms))

    def _moment(self, powers: tuple[int, ...], m: int) -> sp.Expr:
        """Of d^powers / RADIUS^m. What is odd in the height has an odd degree."""
        half, steps = sp.Rational(m, 2), range(sum(powers) // 2 + 1) if sum(powers) % 2 else ()
        radial = [sp.pi * self._g ** (half - j - 1) * sp.gamma(half - j - 1) / sp.gamma(half) for j in steps]
        return self._area * sp.Add(*(radial[j] / (4**j * factorial(j)) * self._averaged(powers, j) for j in steps))

    def odd_integral(self, expr: sp.Expr) -> sp.Expr:
        (polynomial, leaves), total = as_polynomial(expr), []
        varying = [i for i, x in enumerate(leaves) if x.has(RADIUS, *d)]
        groups: dict[tuple[int, ...], dict[tuple[int, ...], object]] = defaultdict(dict)
        for powers, number in polynomial.items():
            groups[tuple(powers[i] for i in varying)][powers] = number
        fixed = [sp.S.One if i in varying else x for i, x in enumerate(leaves)]
        for key, terms in groups.items():
            powers = sp.Mul(*(leaves[i] ** k for i, k in zip(varying, key, strict=True))).as_powers_dict()
            if powers.keys() - {RADIUS, *d, sp.S.One} or not powers[RADIUS] % 2:
                raise Unexpandable("has a singular part that is no polynomial over an odd power of r")
            if (moment := self._moment(tuple(powers[x] for x in d), -powers[RADIUS])) != 0:
                total.append(moment * polynomial.ring(terms).as_expr(*fixed))
        # Over one denominator, so that the powers of nᵀQ⁻¹n can cancel.
        whole = _reduced(sp.Add(*total))
        depth = -min([0, *(x.exp for x in whole.atoms(sp.Pow) if x.base == _SQUARE)])
        top = _reduced(whole * _SQUARE**depth).xreplace({_SQUARE: self._square})
        return sp.factor(_reduced(top) / _reduced(self._square) ** depth)


def _reduced(expr: sp.Expr) -> sp.Expr:
    """Given that n is a unit vector, and that the gradients are tangent."""
    (polynomial, leaves), (ring, relations) = (
        as_polynomial(expr),
        _geometry(expr.has(*CURVATURES, *gradient_symbols(sigma))),
    )
    groups: dict[sp.Expr, PolyElement] = defaultdict(lambda: ring.zero)
    own = [leaves.index(x) if x in leaves else None for x in ring.symbols]
    for powers, number in polynomial.items():
        factor = sp.Mul(*(x**k for i, (x, k) in enumerate(zip(leaves, powers, strict=True)) if k and i not in own))
        groups[factor] += ring({tuple(0 if i is None else powers[i] for i in own): number})
    return sp.Add(*(factor * part.rem(relations).as_expr() for factor, part in groups.items()))


@cache
def _geometry(is_curved: bool) -> tuple[PolyRing, list[PolyElement]]:
    gradient = gradient_symbols(sigma)
    ring = PolyRing([*reversed(n3), *dict.fromkeys(CURVATURES), *gradient], sp.QQ, "grevlex")
    zeros = [_NORMAL.dot(_NORMAL) - 1, *(CURVATURES * _NORMAL), gradient.dot(_NORMAL)]
    return ring, groebner([ring(x) for x in zeros[: None if is_curved else 1]], ring)
