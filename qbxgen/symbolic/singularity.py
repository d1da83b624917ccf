"""The transmission condition: whether a kernel's layer potentials are smooth up to each side of a curve.

They are if every term at the source is z^a·z̄^b with whole a and b that are not both negative, or a
polynomial times log|z|. QBX expands the potential up to the curve, so it means nothing otherwise.
"""

from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from qbxgen.errors import QbxError
from qbxgen.symbolic.bound_kernel import BoundKernel
from qbxgen.symbolic.frame import ISOTROPIC, Frame
from qbxgen.symbolic.layers import Layer
from qbxgen.symbolic.local import expand_at_source
from qbxgen.symbolic.series import Term, Unexpandable
from qbxgen.symbols import source

# A faulty term of this degree costs about (panel length)^13, which is below rounding on any useful grid.
CHECKED_DEGREES = 12


@dataclass(frozen=True)
class Singularity:
    """How a kernel behaves as the target meets the source.

    Attributes:
        degree: the lowest homogeneity among the terms that are not polynomials; 0 for log r and 2 for
            r²·log r. A smooth kernel has CHECKED_DEGREES, which is also the most.
        metric: the quadratic form, of determinant 1, at whose complex zeros the kernel is singular.
    """

    degree: int
    metric: tuple[tuple[float, float], tuple[float, float]] = ((1.0, 0.0), (0.0, 1.0))


@lru_cache(maxsize=256)
def is_generic(bound: BoundKernel) -> bool:
    """False for values that change which terms there are, as a = 0 does in log(r² + a²)."""
    unbound = BoundKernel(bound.declaration, (None,) * len(bound.values))
    return not bound.named or _first_terms(bound) == _first_terms(unbound)


@lru_cache(maxsize=256)
def _first_terms(bound: BoundKernel) -> list[set[Term]] | None:
    entries = list(Layer(bound).expression())
    if bound.declaration.conormal is not None:
        entries.extend(Layer(bound, "S", ("traction",)).expression())
    try:
        _, expansions = expand_at_source(entries, bound.sample_values, 1, exact=False)
    except Unexpandable:
        return None
    return [set(series.terms) for series in expansions]


@lru_cache(maxsize=256)
def singularity_of(bound: BoundKernel) -> Singularity:
    """Raises QbxError unless the condition holds. Parameters with no value count as generic."""
    declaration = bound.declaration
    values = bound.sample_values
    entries, part = list(Layer(bound).expression()), "formula"
    try:
        frame, degree = _checked(entries, values)
        if declaration.conormal is not None:
            part = "conormal="
            frame, _ = _checked([*entries, *Layer(bound, "S", ("traction",)).expression()], values)
        shear, determinant = complex(frame.shear.value), complex(frame.determinant.value)
        if declaration.depends_on_position and frame is not ISOTROPIC:
            elsewhere = expand_at_source(entries, values | {y: values[y] * 1.1 for y in source}, 1, exact=False)[0]
            if abs(elsewhere.shear.value - shear) + abs(elsewhere.determinant.value - determinant) > 1e-12:
                raise Unexpandable("has a singularity whose shape changes from place to place")
        if None in bound.values:
            return Singularity(degree)
        size = determinant.real
        if size <= 0 or max(abs(shear.imag) / size**0.5, abs(determinant.imag) / size) > 1e-14:
            raise Unexpandable("is singular where a quadratic form vanishes that is not real and definite")
    except Unexpandable as cause:
        raise QbxError(
            f"QBX cannot integrate kernel {bound}: its {part} {cause}, so its layer potentials may not be "
            "smooth up to the curve. Near d = 0 a kernel must be a sum of polynomials times terms like "
            "log r and d[0]·d[1]/r², and their derivatives, where r² may be any one positive "
            "definite quadratic form. Check the formula, or sum this kernel over points with point_sum"
        ) from None
    if degree == CHECKED_DEGREES:
        return Singularity(degree)
    p, q = shear.real, determinant.real**0.5
    return Singularity(degree, ((1 / q, p / q), (p / q, p * p / q + q)))


def _checked(entries: list[sp.Expr], values: dict[sp.Symbol, sp.Expr]) -> tuple[Frame, int]:
    frame, expansions = expand_at_source(entries, values, CHECKED_DEGREES, exact=False)
    terms = sorted({term for series in expansions for term in series.terms if not term.smooth})
    for term in terms:
        if fault := fault_of(term):
            raise Unexpandable(f"has {fault} at the source")
    return frame, min([CHECKED_DEGREES, *(term.degree for term in terms)])


def fault_of(term: Term) -> str | None:
    """Why the layer potential of such a term is not smooth up to the curve, if it is not."""
    power = "r" if term.degree == 1 else f"r**{term.degree}"
    shape = f"{power} times a function of the angle" if term.mode else power
    if term.logs > 1:
        return f"log(r)**{term.logs}"
    if term.logs and not term._replace(logs=0).smooth:
        return f"a logarithm whose factor, like {shape}, is not a polynomial"
    if (term.degree + term.mode) % 2:
        return f"a term of the wrong parity, like {shape},"
    if max(term.powers) < 0:
        return f"a term like {shape}, whose potential is unbounded,"
    return None
