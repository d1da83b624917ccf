"""What quadrature must know of an integrand: how singular it is, and on what lengths it varies."""

import json
from dataclasses import asdict
from functools import lru_cache

import numpy as np

from qbxgen.cache import cached_text, digest
from qbxgen.codegen.request import generator_version
from qbxgen.errors import QbxError
from qbxgen.geometry.polynomials import chebyshev_rule, coefficients
from qbxgen.points import Points
from qbxgen.runtime.sums import Interaction
from qbxgen.symbolic.declaration import Bound
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbolic.layers import Layer

Metric = tuple[tuple[float, float], tuple[float, float]]
EUCLIDEAN: Metric = ((1.0, 0.0), (0.0, 1.0))


def _singularity(bound: Bound) -> tuple[int, Metric]:
    return _analysed(bound, str(bound.declaration.jumps))


@lru_cache(maxsize=256)
def _analysed(bound: Bound, stated_jumps: str) -> tuple[int, Metric]:
    def analysed() -> str:
        from qbxgen.symbolic.singularity import analyse

        return json.dumps(asdict(analyse(bound)))

    key = digest(generator_version(), bound.declaration.fingerprint, stated_jumps, repr(bound.values))
    found = json.loads(cached_text(f"{key}.json", analysed))
    (a, b), (c, d) = found["metric"]
    return found["degree"], ((a, b), (c, d))


def metric(layer: Layer) -> Metric:
    """The quadratic form whose complex zeros are the kernel's singularities."""
    return _singularity(layer.kernel)[1]


def pole_order(integrand: Integrand) -> int:
    """m such that the integrand grows like r^−m at worst; 0 for a logarithm or less."""
    return max(0, *(layer.derivatives - _singularity(layer.kernel)[0] for layer in integrand.layers))


def straightening(integrand: Integrand) -> np.ndarray | None:
    """The linear map under which the kernel's singularity is round; None if it is already."""
    form = metric(integrand.layers[0])
    return None if np.allclose(form, EUCLIDEAN, rtol=0, atol=1e-9) else np.linalg.cholesky(form).T


def longest_panel(interaction: Interaction, length: float, tol: float) -> float:
    """The greatest length, up to `length`, over which a panel's rule follows the kernel's waves or decay."""
    lengths = length * 2.0 ** (np.arange(-60, 1) / 2)
    # Along rays, from 1.5 to 2.5 lengths away; the first sample is closer and gives the kernel's size.
    distances = np.outer(lengths, [0.25, *(2 + chebyshev_rule(28)[0] / 2)])
    angles = np.array([0.4, 1.5, 2.6])
    rays = np.stack([np.cos(angles), np.sin(angles)], axis=1)
    places = (distances[:, None, :, None] * rays[:, None]).reshape(-1, 2)
    targets = Points.at(places, vectors=np.broadcast_to([0.6, 0.8], (len(places), 1, 2)))
    source = Points.at(np.zeros((1, 2)), vectors=np.array([[[-0.28, 0.96]]]))
    values = interaction.matrix(targets, source).reshape(len(lengths), len(rays), distances.shape[1], -1)
    with np.errstate(all="ignore"):
        size = np.abs(values).max(axis=(1, 2, 3))
        tail = np.abs(coefficients(np.moveaxis(values[:, :, 1:], 2, -1))[..., 24:]).max(axis=(1, 2, 3))
        rough = ~(tail <= max(tol / 10, 1e-13) * size)
    # At the shortest lengths a formula may cancel to noise, which is no wave.
    smooth = np.flatnonzero(~rough & (size > 0))
    if not len(smooth) and size.any():
        raise QbxError(
            f"{interaction.integrand.layers[0]} is not finite, or not smooth, at distances up to {length:.3g}; "
            "check its formula and parameters"
        )
    runs = np.split(smooth, np.flatnonzero(np.diff(smooth) > 1) + 1)
    return float(lengths[max(runs, key=len)[-1]]) if len(smooth) else length
