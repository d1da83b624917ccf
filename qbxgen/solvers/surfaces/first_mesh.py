"""The first patches of a problem: they follow its features, its waves and its data, and its shape only roughly."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from qbxgen.geometry.surfaces.atlas import SurfaceAtlas
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary
from qbxgen.geometry.surfaces.discretize import divided, is_unresolved, order_for
from qbxgen.quadrature.wavelength import phase_within
from qbxgen.runtime.devices import Device
from qbxgen.solvers.assembly import Excitation
from qbxgen.solvers.conditions import Conditions, Kind
from qbxgen.solvers.first_mesh import representatives, signals_of, sources_of, wavenumbers
from qbxgen.solvers.options import SolveOptions
from qbxgen.solvers.surfaces.edges import is_beside_edge, powers_at_sides
from qbxgen.solvers.surfaces.features import following_features
from qbxgen.solvers.surfaces.refining import Cuts
from qbxgen.solvers.surfaces.roughness import Lines
from qbxgen.support.limits import MAX_PATCH_NODES

FLOOR = 1e-12  # of the error of a solve in space, from rounding
_LEAST_ORDER = 3  # so that the solution that checks it has a slope on each patch
_MOST_DATA_NODES = 100_000  # that refinement for the data may add; a jump would call for ever more


def uncut_patches(conditions: Conditions, tol: float) -> SurfaceBoundary:
    """With the nodes along a side that suit the problem."""
    atlas = cast(SurfaceAtlas, conditions.domain.atlas)
    tol = max(tol, FLOOR)
    k = wavenumbers(conditions.domain)
    order = order_for(atlas, tol, float((k * atlas.size[atlas.edges.curve]).max()))
    # The slope of a wave is rougher than the wave, and a further node costs far less than a further round.
    if k.any() and (conditions.kind == Kind.FLUX).any() and not atlas.has_edges:
        order += 1
    return SurfaceBoundary.uncut(atlas, int(np.clip(order, _LEAST_ORDER, MAX_PATCH_NODES)), tol)


def first_patches(
    uncut: SurfaceBoundary, conditions: Conditions, excitations: Sequence[Excitation], options: SolveOptions
) -> SurfaceBoundary:
    tol, order, device = uncut.tol, uncut.order, options.device
    own = following_features(uncut, sources_of(excitations, 3), device)
    boundary = uncut.on(*options.processes.gather((own.roots, own.boxes))[0])  # devices may break ties differently
    longest = 2 * phase_within(order, tol / 3) / (wavenumbers(conditions.domain)[boundary.face] + 1e-300)
    has_functions = any(entry.varies for entry in conditions.entries)
    if has_functions:  # they may have narrow features
        longest = np.minimum(longest, boundary.sizes * order / 16)
    # A long, thin patch is near all of its neighbours, and seldom resolves what happens at its ends.
    longest = np.minimum(longest, np.maximum(boundary.sizes / 4, 8 * boundary.widths))
    boundary = divided(boundary, longest[:, None])
    boundary = boundary.until(lambda coarse: is_unresolved(coarse, order, 30 * tol**0.6, True))
    if has_functions or excitations[0].wave:
        return _resolving_data(boundary, conditions, representatives(excitations), device)
    return boundary


def _resolving_data(
    boundary: SurfaceBoundary, conditions: Conditions, excitations: Sequence[Excitation], device: Device
) -> SurfaceBoundary:
    most = len(boundary) + _MOST_DATA_NODES
    while True:
        lines = Lines(boundary)
        is_exempt = lines.along(is_beside_edge(boundary, powers_at_sides(boundary, conditions)).ravel()).all(axis=2)
        peaks = np.zeros(is_exempt.shape)
        for excitation in excitations:
            values, fluxes = signals_of(conditions, excitation, device, boundary)
            size = max(np.abs(values).max(), np.abs(fluxes).max() * conditions.domain.length)
            peaks = np.maximum(peaks, lines.of_layers(values, fluxes).peaks / (size or 1))
        # Beside an edge only integrals count, whose errors are about the square of the data's.
        excess = np.where(is_exempt, peaks**2, peaks).max(axis=2) / boundary.tol
        finer = Cuts.for_peaks(boundary, excess, np.ones((len(excess), 2, 2))).applied_to(boundary)
        if finer is boundary or len(finer) > most:
            return boundary
        boundary = finer
