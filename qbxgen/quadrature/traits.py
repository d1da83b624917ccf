"""What quadrature must know of an integrand: how singular it is, and in which metric."""

from dataclasses import asdict
from functools import lru_cache

import numpy as np
import sympy as sp

from qbxgen.symbolic.bound_kernel import BoundKernel
from qbxgen.symbolic.functions import RADIUS
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbolic.jumps import analyse, check_stated_jumps
from qbxgen.symbolic.layers import Layer
from qbxgen.symbolic.local import cancels_along_ray
from qbxgen.symbolic.remembered import remembered
from qbxgen.symbolic.samples import generic_values
from qbxgen.symbolic.surface_singularity import WAY, Poles, poles_of, singularity_in_space
from qbxgen.symbols import d

Metric = tuple[tuple[float, float], tuple[float, float]]


def _singularity(bound: BoundKernel) -> tuple[int, Metric]:
    return _analysed(bound, str(bound.declaration.jumps))


@lru_cache(maxsize=256)
def _analysed(bound: BoundKernel, stated_jumps: str) -> tuple[int, Metric]:
    key = bound.declaration.fingerprint, stated_jumps, repr(bound.values)
    found = remembered(lambda: asdict(analyse(bound)), "singularity", *key)
    (a, b), (c, d) = found["metric"]
    return found["degree"], ((a, b), (c, d))


@lru_cache(maxsize=256)
def _form_in_space(bound: BoundKernel, stated_jumps: str) -> np.ndarray:
    def derived() -> list[list[float]]:
        form = singularity_in_space(bound)
        check_stated_jumps(bound.declaration)
        return form

    return np.array(remembered(derived, "singularity", bound.declaration.fingerprint, stated_jumps, repr(bound.values)))


def metric(layer: Layer) -> np.ndarray:
    """The quadratic form whose complex zeros are the kernel's singularities."""
    declaration = layer.kernel.declaration
    if declaration.dim == 3:
        return _form_in_space(layer.kernel, str(declaration.jumps))
    return np.array(_singularity(layer.kernel)[1])


@lru_cache(maxsize=256)
def poles_in_space(integrand: Integrand) -> Poles:
    """Of the whole sum, in which those of its layers may have cancelled."""

    def derived() -> Poles:
        return poles_of(list(integrand.expression()), generic_values((), 3) | integrand.values)

    return Poles(*remembered(derived, "poles", integrand.formula_key, repr(integrand.numbers)))


def cancels_in_space(integrand: Integrand) -> bool:
    """Whether its leading terms do at the source, as in a difference of kernels. Its values are noise very near it."""

    def derived() -> bool:
        return cancels_along_ray(list(integrand.expression()), generic_values((), 3) | integrand.values, WAY)

    return remembered(derived, "cancels", integrand.formula_key, repr(integrand.numbers))


def has_angular_factors(integrand: Integrand) -> bool:
    """Whether a kernel divides by more than r, as d·d/r³ does. Its complex poles are then sharper than it looks."""

    def derived() -> bool:
        powers = (x for layer in integrand.layers for x in Layer(layer.kernel).expression().atoms(sp.Pow))
        return any(x.base.has(RADIUS, *d) and bool((x.exp + 1).is_negative) for x in powers)

    return remembered(derived, "angular factors", integrand.formula_key)


def pole_order(integrand: Integrand) -> int:
    """m such that the integrand grows like r^−m at worst; 0 for a logarithm or less."""
    apart = max(0, *(layer.derivatives - _singularity(layer.kernel)[0] for layer in integrand.layers))
    if integrand.near_form is None or integrand.depends_on_position:
        return apart
    return max(0, -integrand.near_form.degree)  # the poles of its layers may have cancelled


def straightening(integrand: Integrand) -> np.ndarray | None:
    """The linear map under which the kernel's singularity is round; None if it is already."""
    form = metric(integrand.layers[0])
    return None if np.allclose(form, np.eye(len(form)), rtol=0, atol=1e-9) else np.linalg.cholesky(form).T
