"""The first discretization of a problem: one that resolves the shape, the wavelength and the data."""

from collections.abc import Sequence
from functools import partial
from typing import cast

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.atlas import Atlas
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.discretize import panelled
from qbxgen.geometry.curves.nodes import Nodes
from qbxgen.geometry.curves.proximity import near_pairs
from qbxgen.geometry.curves.refinement import MAX_RATIO
from qbxgen.geometry.discretizations import AnyNodes
from qbxgen.solvers.assembly import Excitation
from qbxgen.solvers.conditions import Conditions, Kind
from qbxgen.solvers.domain import Domain
from qbxgen.solvers.incident import PlaneWave, PointSource
from qbxgen.solvers.jump_finding import fitted_to_data
from qbxgen.solvers.options import ROUNDING, SolveOptions
from qbxgen.solvers.probes import Misfit, Probes
from qbxgen.solvers.refining import are_points, refined_dyadically
from qbxgen.support.double_double import to_pairs
from qbxgen.support.limits import MAX_WAVELENGTHS, MAX_WAVELENGTHS_IN_SPACE

MAX_DATA_PANELS = 4096  # that refinement for the data may add; noise would call for ever more
_MOST_WAVES = 8
# A panel may be so many times as long as the footprint of a feature is wide. A pole that far above its middle has the
# Bernstein ellipse ρ = 1.2, so that the sixteenth mode still holds a twentieth of it, and every probe shows that.
_LONGEST = 11
_TOUCHING = 1e-9  # of a panel's length: a corner this near is one of its own ends


def wavenumbers(domain: Domain) -> np.ndarray:
    """(edges,) the greater of the two sides'."""
    k = domain.on_sides([abs(medium.oscillation or 0) for medium, _ in domain.regions], 0).max(axis=0)
    most = MAX_WAVELENGTHS if domain.medium.G.dim == 2 else MAX_WAVELENGTHS_IN_SPACE
    if (waves := (k * domain.atlas.size[domain.atlas.edges.curve]).max() / (2 * np.pi)) > most:
        raise QbxError(
            f"a {domain.atlas.nouns[1]} is {waves:.3g} wavelengths wide, and the limit is {most}; check the units of k"
        )
    return k


def resolving_waves(domain: Domain, tol: float) -> Boundary:
    # Sixteen nodes interpolate exp(iks) on a panel of length h to about (kh/4)^16/16!.
    k, phase = wavenumbers(domain), 4 * (2e13 * max(tol, 1e-14) / 30) ** (1 / 16)
    longest = phase / k.min() if k.min() else None
    # A panel that is q times as long as its gap to a singular point has the Bernstein ellipse ρ.
    rho = (0.3 / min(tol, 1e-5)) ** (1 / 16)
    q = max(((rho + 1) / (rho - 1)) ** 2 - 1, MAX_RATIO)
    boundary = panelled(
        cast(Atlas, domain.atlas), tol, min_panels=6, max_length=longest, corner_size=0.2, margin=10, ratio=q
    )
    levels = np.ceil(np.log2(np.maximum(k[boundary.panels.edge] * boundary.panels.lengths / phase, 1)))
    return boundary.refined(levels) if k.max() > k.min() and levels.any() else boundary


def signals_of(conditions: Conditions, excitation: Excitation, device: object, nodes: AnyNodes) -> np.ndarray:
    """(2, n, components): the values that drive the problem, and the fluxes, in values per length."""
    domain, edge, (first, second) = conditions.domain, nodes.edge_index, excitation.data(nodes)
    kind = conditions.kind[edge, None]
    values, fluxes = first * (kind != Kind.FLUX), first * (kind == Kind.FLUX) + second * (kind == Kind.CLAMPED)
    fluxes = fluxes * np.abs(domain.compliances / domain.coefficients).max(axis=0)[edge, None]
    if wave := excitation.wave:
        is_lit = domain.edges_of(0)[edge, None]
        if (wanted := is_lit & (kind != Kind.FLUX)).any():
            values = values + wanted * wave.values(domain.medium, nodes.points, None, device)[:, None]
        if (wanted := is_lit & (kind != Kind.VALUE)).any():
            fluxes = fluxes + wanted * wave.values(domain.medium, nodes.points, nodes.normals, device)[:, None]
    return np.stack([values, fluxes])


def _slopes_of_waves(on_edges: np.ndarray, nodes: Nodes) -> np.ndarray:
    """(1, n, 4), for (edges,) wavenumbers. A density is about as hard to resolve as these."""
    k = on_edges[nodes.edge_index, None]
    directions = to_pairs(np.exp(0.25j * np.pi * np.arange(4))).T
    return (np.exp(1j * k * (nodes.points @ directions)) * (nodes.normals @ directions) * (k > 0))[None]


def _robin(conditions: Conditions, nodes: Nodes) -> np.ndarray:
    return conditions.robin(nodes).T[None]


def representatives(excitations: Sequence[Excitation]) -> list[Excitation]:
    """Plane waves all vary alike, so a few stand for many; the solutions of all are checked later."""
    waves = [x for x in excitations if isinstance(x.wave, PlaneWave)]
    return waves[:: 1 + len(waves) // _MOST_WAVES] + [x for x in excitations if not isinstance(x.wave, PlaneWave)]


def sources_of(excitations: Sequence[Excitation], dim: int) -> np.ndarray:
    """(m, dim) the places of the point sources."""
    return np.reshape([x.wave.position for x in excitations if isinstance(x.wave, PointSource)], (-1, dim))


def following_features(boundary: Boundary, sources: np.ndarray) -> Boundary:
    """With panels that shrink toward the (m, 2) `sources`, and toward corners and shorter panels that come near."""
    while True:
        panels = boundary.panels
        corners = np.append(panels.end[panels.corner_end], panels.start[panels.corner_start])
        points = np.vstack([sources, to_pairs(corners), to_pairs(panels.start)])
        widths = np.append(np.zeros(len(points) - len(panels)), panels.lengths)
        near = near_pairs(panels, points, np.zeros_like(points), panels.lengths / _LONGEST)
        footprints = np.abs(near.offset) + widths[near.point]
        lengths = panels.lengths[near.panel]
        is_coarse = (
            (_LONGEST * footprints < lengths) & (footprints > _TOUCHING * lengths) & ~are_points(boundary)[near.panel]
        )
        finer = (
            boundary.refined(np.isin(np.arange(len(panels)), near.panel[is_coarse])) if is_coarse.any() else boundary
        )
        if len(finer) == len(boundary):
            return boundary
        boundary = finer


def resolving_data(
    boundary: Boundary, conditions: Conditions, excitations: Sequence[Excitation], options: SolveOptions
) -> Boundary:
    waves, excitations = sum(isinstance(x.wave, PlaneWave) for x in excitations), representatives(excitations)
    signals = [partial(signals_of, conditions, excitation, options.expert["device"]) for excitation in excitations]
    units = np.array([1, conditions.domain.length])[:, None, None]
    if any(entry.varies and any(entry.data) for entry in conditions.entries):
        # Values and fluxes share one scale, so that neither is taken for a signal where it is only rounding noise.
        boundary = fitted_to_data(boundary, lambda nodes: np.hstack(list(signals[0](nodes) * units))[None], options.tol)
    if any(entry.varies and (entry.robin or entry.impedance) for entry in conditions.entries):
        boundary = fitted_to_data(boundary, partial(_robin, conditions), options.tol)
        signals.append(partial(_robin, conditions))
    # For an interface or a sweep a second round is dear, and likely.
    if (k := wavenumbers(conditions.domain) * (~conditions.domain.is_wall | (waves > _MOST_WAVES))).any():
        signals.append(partial(_slopes_of_waves, k))
    most = len(boundary.panels) + MAX_DATA_PANELS
    # Rounding in the points alone changes the data by its slope times this.
    noise = 2e-16 * np.abs(boundary.points).max() / boundary.atlas.size.min()
    tol = max(options.tol, 20 * ROUNDING, 20 * noise)
    for _ in range(60):
        probes, excess = Probes(boundary), np.zeros(len(boundary.panels))
        for signal in signals:
            exact = signal(probes.nodes)
            off = np.abs(np.stack([probes.interpolation @ values for values in signal(boundary)]) - exact).max(axis=2)
            is_flux = np.arange(len(off))[:, None] == 1
            misfit = Misfit.of(probes, off, np.abs(exact).max(axis=2), is_flux, conditions.domain.length)
            excess = np.maximum(excess, misfit.excess(boundary, tol))
        finer = refined_dyadically(boundary, excess)
        if finer is None or len(finer.panels) > most:
            break
        boundary = finer
    return boundary
