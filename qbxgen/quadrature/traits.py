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
        from qbxgen.symbolic.jumps import analyse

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
    """The greatest length over which a panel's rule follows the kernel's waves or decay; sought around `length`."""
    lengths = length * 2.0 ** (np.arange(-100, 41) / 2)
    distances = np.outer(lengths, 2 + chebyshev_rule(28)[0] / 2)
    rays = np.array([[0.92, 0.39], [0.07, 1.0], [-0.86, 0.52]])
    places = (distances[:, None, :, None] * rays[:, None]).reshape(-1, 2)
    targets = Points.at(places, vectors=np.broadcast_to([0.6, 0.8], (len(places), 1, 2)))
    source = Points.at(np.zeros((1, 2)), vectors=np.array([[[-0.28, 0.96]]]))
    with np.errstate(all="ignore"):
        values = interaction.matrix(targets, source).reshape(len(lengths), len(rays), distances.shape[1], -1)
        tail = np.abs(coefficients(np.moveaxis(values, 2, -1))[..., 24:]).max(axis=(1, 2, 3))
        smooth = tail <= max(tol / 10, 1e-13) * np.abs(values).max(axis=(1, 2, 3))
    # At the shortest lengths a formula may cancel to noise, which is no wave.
    runs = np.split(np.arange(len(lengths)), np.flatnonzero(np.diff(smooth)) + 1)
    steady = [run for run in runs if smooth[run[0]] and len(run) >= 8 and np.abs(values[run]).max() > 0]
    if not steady and values.any():
        raise QbxError(
            f"{interaction.integrand.layers[0]} is not finite, or not smooth, at any distance near {length:.3g}; "
            "check its formula and parameters"
        )
    return float(lengths[steady[0][-1] if steady else -1])
