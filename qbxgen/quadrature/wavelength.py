"""How long a panel may be for its rule to follow a kernel's waves or decay, found from the kernel's values."""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from qbxgen.errors import NotFinite, QbxError
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.nodes import Nodes
from qbxgen.geometry.polynomials import chebyshev_rule, coefficients
from qbxgen.quadrature.images import PANELS_IN_A_PERIOD
from qbxgen.quadrature.traits import cancels_in_space
from qbxgen.runtime.devices import Device
from qbxgen.runtime.sums import Interaction
from qbxgen.support.double_double import to_pairs
from qbxgen.support.indexing import expand
from qbxgen.support.points import Points
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbolic.layers import Layer, flux_of
from qbxgen.symbolic.samples import SAMPLE_NORMALS

_Spectra = tuple[np.ndarray, np.ndarray]
_Sampler = Callable[[np.ndarray, np.ndarray], _Spectra]
_DIRECTIONS = np.array([[0.92, 0.39], [0.07, 1.0], [-0.86, 0.52]])
_DIRECTIONS_IN_SPACE = np.array([[0.92, 0.31, 0.24], [0.07, 0.98, -0.19], [-0.26, 0.12, 0.96]])
_SAMPLES, _FOLLOWED = 28, 24  # a Gauss rule of 16 nodes integrates this many terms times a smooth density
_MOST_INTERVALS = 32
_MOST_STIFFNESS_RATIO = 1e4  # a traction's rounding grows with it, and here it is 1e-12: above the least bound of 1e-13


class _Rays(NamedTuple):
    """(k, dim) each: sources, and the direction in which the kernel is sampled from each."""

    sources: np.ndarray
    directions: np.ndarray


def longest_panel(interaction: Interaction, grid: Boundary, where: Nodes | np.ndarray, tol: float) -> float:
    """For sources on `grid` and the targets `where`."""
    clouds = [grid.points] if isinstance(where, Nodes) or not len(where) else [grid.points, where]
    ends = np.array([[(column.min(), column.max()) for column in cloud.T] for cloud in clouds])
    length, bound, period = grid.panels.lengths.max(), max(tol / 10, 1e-13), interaction.integrand.period
    if interaction.integrand.depends_on_position:
        sample: _Sampler = partial(_spectra, interaction, _rays_from(grid, interaction, length, bound))
    else:
        sample = _sampler(interaction.integrand, interaction.device)
    longest = _longest(interaction, sample, length, float(np.hypot(*np.ptp(ends, axis=(0, 2)))), bound)
    return min(longest, np.hypot(*period) / PANELS_IN_A_PERIOD if period else np.inf)


def apparent_wavenumber(interaction: Interaction, length: float, width: float) -> float:
    """Of the wave that is as hard to follow as the kernel, on patches of about this `length` within this `width`."""
    length, width, bound = 2.0 ** np.ceil(np.log2(length)), 2.0 ** np.ceil(np.log2(width)), 1e-9
    longest = _longest(interaction, _sampler(interaction.integrand, interaction.device), length, width, bound)
    return 2 * phase_within(_FOLLOWED, bound) / longest


def phase_within(terms: int, tol: float) -> float:
    """The greatest a for which so many Chebyshev terms give exp(ias) to `tol`."""
    return 2 * (tol / 2 * math.factorial(terms)) ** (1 / terms)


def _longest(interaction: Interaction, sample: _Sampler, length: float, width: float, bound: float) -> float:
    cancels = interaction.integrand.dim == 3 and cancels_in_space(interaction.integrand)
    if not (near := _near_source(sample, length, bound, cancels)):
        for layer in interaction.integrand.layers:
            _require_moderate_stiffness(layer)
        raise NotFinite(
            f"{interaction.integrand.layers[0]} is not finite, or not smooth, at any distance near {length:.3g}; "
            "check its formula and parameters"
        )
    far = _further_out(sample, step := min(near, length), width, bound)
    return near if far == step else far


def _require_moderate_stiffness(layer: Layer) -> None:
    """A nearly incompressible solid's traction holds λ·div u, where λ is huge and div u is lost in rounding."""
    declaration = layer.kernel.declaration
    if not layer.is_traction or layer.source == "S" or (flux := flux_of(declaration)) is None:
        return
    axes = range(declaration.dim)
    factors = [factor for m in axes for j in axes for factor in flux.gradient_factor(m, j)]
    values = {factor: abs(layer.kernel.substituted(factor)) for factor in factors}
    sizes = {factor: float(x) if x.is_finite else np.inf for factor, x in values.items() if x.is_number and x != 0}
    if not sizes or not max(sizes.values()) > _MOST_STIFFNESS_RATIO * min(sizes.values()):
        return
    largest = max(sizes, key=sizes.__getitem__)
    trouble = "infinite" if sizes[largest] == np.inf else f"{sizes[largest]:.3g}, so that rounding swamps the rest"
    raise QbxError(
        f"the traction of kernel {layer.kernel} has the stiffness {largest}, which is {trouble}: the material is "
        "incompressible, or nearly. Use a Poisson's ratio of at most 0.4999; or for a static solid the kernel of "
        "Stokes flow with the same mu, whose velocity is then the displacement"
    )


def _directions(period: tuple[float, float] | None) -> np.ndarray:
    """They keep away from the images of the source, which `images.py` sees to."""
    return to_pairs(np.exp(1j * (np.angle(complex(*period)) + np.array([0.8, 1.5, 2.3])))) if period else _DIRECTIONS


@lru_cache(maxsize=64)
def _sampler(integrand: Integrand, device: Device) -> _Sampler:
    """The same one each time, so that what is found with it is remembered from plan to plan."""
    directions = _directions(integrand.period) if integrand.dim == 2 else _DIRECTIONS_IN_SPACE
    return partial(_spectra, Interaction(integrand, device), _Rays(np.zeros_like(directions), directions))


def _rays_from(grid: Boundary, interaction: Interaction, length: float, bound: float) -> _Rays:
    directions = _directions(interaction.integrand.period)
    places = grid.points[[grid.points.sum(axis=1).argmin(), len(grid) // 2, grid.points.sum(axis=1).argmax()]]
    signs = [
        max((1, -1), key=lambda x: _near_source(partial(_spectra, interaction, _Rays(at, x * way)), length, bound))
        for at, way in zip(places[:, None], directions[:, None], strict=True)
    ]
    return _Rays(places, directions * np.array(signs)[:, None])


def _spectra(interaction: Interaction, rays: _Rays, starts: np.ndarray, lengths: np.ndarray) -> _Spectra:
    """On each interval of distances, the kernel's largest value, and its largest Chebyshev term of each degree."""
    distances = starts[:, None] + np.outer(lengths, (chebyshev_rule(_SAMPLES)[0] + 1) / 2)
    count, dim = rays.sources.shape
    steps = (distances.reshape(-1, 1) * rays.directions[:, None]).reshape(-1, dim)
    normals = np.broadcast_to(SAMPLE_NORMALS[dim][0], (len(steps), 1, dim))
    targets = Points.at(np.repeat(rays.sources, distances.size, axis=0), steps, normals)
    sources = Points.at(rays.sources, vectors=np.broadcast_to(SAMPLE_NORMALS[dim][1], (count, 1, dim)))
    with np.errstate(all="ignore"):
        values = interaction.blocks(targets, sources, distances.size * np.arange(count + 1), np.arange(count), 1)
        values = values.reshape(count, len(starts), _SAMPLES, -1).transpose(1, 0, 3, 2)
        series = coefficients(values.reshape(-1, _SAMPLES)).reshape(len(starts), -1, _SAMPLES)
        return np.abs(values).max(axis=(1, 2, 3)), np.abs(series).max(axis=1)


@lru_cache(maxsize=128)
def _near_source(sample: _Sampler, length: float, bound: float, cancels: bool = False) -> float:
    """The greatest length over which the kernel is smooth, two such lengths from the source; zero if there is none."""
    lengths = length * 2.0 ** (np.arange(-100, 41) / 2)
    sizes, series = sample(1.5 * lengths, lengths)
    smooth = series[:, _FOLLOWED:].max(axis=1) <= bound * sizes
    # At the shortest lengths a formula may cancel to noise or to zero, which is no wave.
    runs = np.split(np.arange(len(lengths)), np.flatnonzero(np.diff(smooth)) + 1)
    steady = [run for run in runs if smooth[run[0]] and len(run) >= 8 and sizes[run].max() > 0]
    if cancels:  # exact zeros give way to noise, whose spectrum is flat; a wave's falls steeply where it first shows
        is_flat = np.append(series[1:, _FOLLOWED:].max(axis=1) > 0.03 * series[1:, 12:16].max(axis=1), False)
        steady = [run for run in steady if not is_flat[run[-1]]] or steady[-1:]
    if steady:
        return float(lengths[steady[0][-1]])
    return 0.0 if sizes[:8].any() else float(lengths[-1])


@lru_cache(maxsize=128)
def _further_out(sample: _Sampler, step: float, width: float, bound: float) -> float:
    """`step`, or less if the kernel varies faster at some distance up to `width`, as cos r² does."""
    starts = 2.5 * step * 1.5 ** np.arange(np.log(max(width / step / 2.5, 1)) / np.log(1.5))
    lengths, scale, least = np.maximum(np.minimum(starts / 2, width - starts), step), 0.0, 1e-9 * step
    while len(starts) and step > least:
        sizes, series = sample(starts, lengths)
        scale = max(scale, np.max(sizes * starts / width, initial=0, where=np.isfinite(sizes)))
        tail = series[:, _FOLLOWED:].max(axis=1)
        is_noise = (tail < 1e-5 * sizes) & (tail > 0.03 * series[:, 12:16].max(axis=1))
        rough = np.flatnonzero((tail > 3 * bound * np.maximum(sizes, scale)) & ~is_noise)
        rough = rough[np.argsort(-tail[rough], kind="stable")]
        # The worst, and the farthest: until a wave is resolved, its tail says nothing of how short it is.
        rough = np.union1d(rough[:_MOST_INTERVALS], rough[np.argsort(starts[rough])[-2:]])
        if (lengths[rough] <= step).any():
            step /= 2**0.5
        shorter = np.maximum(lengths[rough] / 4, step)
        counts = np.ceil(lengths[rough] / shorter - 1e-9).astype(int)
        own, j = expand(counts)
        starts = starts[rough][own] + (lengths[rough] - shorter)[own] * j / np.maximum(counts - 1, 1)[own]
        lengths = shorter[own]
    return step
