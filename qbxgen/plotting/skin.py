"""A solution in space, sampled on its surfaces. Under MPI every rank takes part in this."""

from functools import partial
from typing import NamedTuple, cast

import numpy as np

from qbxgen.errors import QbxError, accuracy_checked_elsewhere
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary, SurfaceNodes
from qbxgen.geometry.surfaces.tessellation import Tessellation, cells_within, tessellated
from qbxgen.solvers.domain import SIGNS
from qbxgen.solvers.field import flux_of
from qbxgen.solvers.solved import SolvedProblem
from qbxgen.support.arguments import as_count

_INSIDE = 0.97  # a vertex takes its value from this far out on its patch, since there is none on an edge
_MOST_VERTICES = 15_000  # by default, unless the patches alone have more
_LIFT = 8e-3  # of a surface's size: fluxes are taken this far off it, where those at edges are finite


class Skin(NamedTuple):
    mesh: Tessellation
    nodes: SurfaceNodes  # for its vertices


def in_space(u: SolvedProblem, what: str) -> SurfaceBoundary:
    if not isinstance(u.boundary, SurfaceBoundary):
        raise QbxError(f"{what} is for solutions in space; in the plane leave it out, and use plot()")
    return u.boundary


def skin_of(u: SolvedProblem, resolution: int | None) -> Skin:
    """With about `resolution` steps across the widest surface."""
    atlas = in_space(u, "a picture of the surface").atlas
    waves = u._domain.wavenumber * atlas.size.max()
    steps = int(np.clip(4 * waves, 48, 300)) if resolution is None else as_count(resolution, "resolution", 8, 4000)
    whole, size = SurfaceBoundary.uncut(atlas, 2, u.tol), atlas.size.max()
    while True:
        cells = np.maximum(np.ceil(2 * whole.patches.speeds * steps / size), cells_within(whole.patches, 2e-3 * size))
        if resolution or steps < 3 * max(waves, 5) or (cells + 1).prod(axis=1).sum() < _MOST_VERTICES:
            break
        steps = int(0.8 * steps)
    mesh = tessellated(whole.patches, cells.astype(int))
    return Skin(mesh, whole.nodes_at(mesh.patch, mesh.places * (1 - (1 - _INSIDE) / cells[mesh.patch] * 4)))


def values_on(u: SolvedProblem, nodes: SurfaceNodes, of_flux: bool, tol: float) -> np.ndarray:
    """(m, components): the total field or its flux, on the side that the normal points to unless that is void."""
    domain, options, device = u._domain, {"tol": tol, **u._placement}, u._placement.get("device")
    side = 1 * domain.is_live[1, nodes.edge_index]
    region, values = domain.beside[side, nodes.edge_index], np.zeros((len(nodes), domain.components), complex)
    for i, j in np.unique([region, side], axis=1).T:
        own, (medium, coefficient) = nodes.take(some := np.flatnonzero((region == i) & (side == j))), domain.regions[i]
        name, normals = ("interior", "exterior")[j], own.normals if of_flux else None
        with accuracy_checked_elsewhere():
            if of_flux:
                own = own.lifted(SIGNS[j] * _LIFT * cast(SurfaceBoundary, u.boundary).atlas.size[own.surface_index])
                found = coefficient * u._fields[i].derived(
                    partial(flux_of, medium), domain.components, own, name, **options
                )
            else:
                found = u._fields[i].at(own, name, "", **options)
        values[some] = found + (
            u._incident.values(medium, own.points, normals, device)[:, None] if u._incident and not i else 0
        )
    return values if values.imag.any() else values.real
