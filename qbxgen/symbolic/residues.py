"""What the poles of an integrand leave on the curve.

A term z^a·z̄^b with a < 0 makes a Cauchy integral, so half the difference of its two limits is −πi times its
residue in arc length s; with b < 0 it is +πi. The source is at t·s − κ·n·s²/2, with normal n + κ·t·s.
"""

from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from qbxgen.symbolic.bound_kernel import BoundKernel
from qbxgen.symbolic.calculus import dot
from qbxgen.symbolic.frame import ISOTROPIC, STRETCH, Frame
from qbxgen.symbolic.functions import in_fractions
from qbxgen.symbolic.layers import Layer
from qbxgen.symbolic.local import expand_at_source
from qbxgen.symbolic.samples import SOURCE_NORMAL
from qbxgen.symbolic.series import Series, Unexpandable
from qbxgen.symbolic.singularity import is_generic
from qbxgen.symbols import n, source

_TANGENT = -n[1], n[0]
_UNIT = n[0] ** 2 + n[1] ** 2


class Factors(NamedTuple):
    """The factors of σ, κ·σ and dσ/ds, in `n` and the parameters."""

    value: sp.Expr
    curved: sp.Expr
    slope: sp.Expr


class _Residues(NamedTuple):
    """Of one entry's poles in z and in z̄, both to be divided by `denominator`."""

    in_z: Factors
    in_conjugate: Factors
    denominator: sp.Expr


def jump_factors(layer: Layer) -> list[Factors]:
    """The exterior jump of each entry of the integrand."""
    return _jump_factors(_representative(layer))


def poles_cancel(layer: Layer) -> bool:
    """Whether the integrand is integrable along a smooth curve."""
    frame, entries = _residues(_representative(layer))
    values = layer.kernel.sample_values
    values[STRETCH] = sp.sqrt(sp.S(frame.determinant.exact).xreplace(values))
    for entry in entries:
        first, second = ([complex(x.xreplace(values)) for x in part] for part in entry[:2])
        scale = max(map(abs, first + second))
        # The absolute term is for residues that are each zero, and so hold only the rounding of 30 digits.
        if any(abs(x + y) > 1e-13 * scale + 1e-25 for x, y in zip(first, second, strict=True)):
            return False
    return True


def _representative(layer: Layer) -> Layer:
    """All generic values of the parameters share one derivation."""
    kernel = layer.kernel
    if is_generic(kernel):
        return Layer(BoundKernel(kernel.declaration, (None,) * len(kernel.values)), layer.source, layer.target)
    return layer


@lru_cache(maxsize=256)
def _jump_factors(layer: Layer) -> list[Factors]:
    frame, entries = _residues(layer)
    result = []
    for first, second, denominator in entries:
        factors = [_tidy(sp.I * (y - x), denominator, frame) for x, y in zip(first, second, strict=True)]
        inexact = layer.expression().has(sp.Float)
        result.append(Factors(*(x.evalf(17) if inexact else x for x in factors)))
    return result


@lru_cache(maxsize=256)
def _residues(layer: Layer) -> tuple[Frame, list[_Residues]]:
    entries = in_fractions(layer.expression())
    frame, expansions = expand_at_source(list(entries), layer.kernel.sample_values, 0, exact=True)
    if (lowest := min(series.lowest for series in expansions)) < -2:
        raise Unexpandable(f"is as singular as r**{lowest}, and jumps are derived down to r**-2")
    return frame, [_residues_of(series, frame) for series in expansions]


def _residues_of(series: Series, frame: Frame) -> _Residues:
    poles = {term: sp.S(c.exact) for term, c in series.terms.items() if term.degree < 0}
    tau = [frame.shear.exact + i * frame.stretch.exact for i in (sp.I, -sp.I)]
    along, across = ([x + y * slope for slope in tau] for x, y in (_TANGENT, n))
    # Negative powers of z and z̄ go over one denominator, a power of z·z̄, which is 1 if isotropic.
    shift = max((1 - min(term.powers) for term in poles), default=0)

    def monomial(a: int, b: int) -> sp.Expr:
        common = -min(a, b) if frame is ISOTROPIC else shift
        return along[0] ** (a + common) * along[1] ** (b + common)

    sums = sp.zeros(2, 3)
    for term, c in poles.items():
        a, b = term.powers
        row = int(a >= 0)
        if term.degree == -1:
            sums[row, 0] -= c * monomial(a, b)
        else:
            turn, drift = (dot(_TANGENT, [c.diff(x) for x in vector]) for vector in (SOURCE_NORMAL, source))
            sums[row, 0] += drift * monomial(a, b)
            bend = a * across[0] * monomial(a - 1, b) + b * across[1] * monomial(a, b - 1)
            sums[row, 1] += turn * monomial(a, b) - c * bend / 2
            sums[row, 2] += c * monomial(a, b)
    first, second = sums.xreplace(dict(zip(SOURCE_NORMAL, n, strict=True))).tolist()
    form = sp.S.One if frame is ISOTROPIC else sp.factor(frame.expanded(along[0] * along[1]))
    return _Residues(Factors(*first), Factors(*second), form**shift)


def _tidy(numerator: sp.Expr, denominator: sp.Expr, frame: Frame) -> sp.Expr:
    """π times the quotient. Written homogeneously in n, a polynomial on the unit circle has just one form."""
    terms = sp.Add.make_args(frame.expanded(numerator))
    degrees = [sum(term.as_powers_dict()[x] for x in n) for term in terms]
    top = max(degrees)
    level = sp.Add(*(term * _UNIT ** ((top - k) // 2) for term, k in zip(terms, degrees, strict=True)))
    result = sp.Mul(sp.pi, sp.factor(frame.expanded(level)), 1 / denominator).xreplace({_UNIT: sp.S.One})
    result = sp.Mul(*(_shortest(x) if x.is_Add and frame is ISOTROPIC else x for x in sp.Mul.make_args(result)))
    return result.xreplace({STRETCH: sp.sqrt(frame.determinant.exact)})


def _shortest(polynomial: sp.Expr) -> sp.Expr:
    others = (ISOTROPIC.expanded(polynomial.xreplace({x**2: 1 - y**2})) for x, y in (n, n[::-1]))
    return min(polynomial, *others, key=sp.count_ops)
