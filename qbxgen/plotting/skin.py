"""A solution in space, sampled on its surfaces. Under MPI every rank takes part in this."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qbxgen.errors import QbxError, accuracy_checked_elsewhere
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary, SurfaceNodes
from qbxgen.geometry.surfaces.closest import short_of_tips
from qbxgen.geometry.surfaces.surface import KINK
from qbxgen.geometry.surfaces.tessellation import Tessellation, cells_within, tessellated
from qbxgen.solvers.quantities import Quantity
from qbxgen.solvers.solved import SolvedProblem
from qbxgen.support.arguments import as_count
from qbxgen.support.indexing import bounds_of

_MOST_VERTICES = 15_000  # by default, unless the patches alone have more
# Of a cell. The flux is infinite on an edge, so a vertex there takes it from this far in. The straight line across the
# cell then has the right integral for a flux like r^(-1/3), as beside a cube's edge, and nearly so for r^(-1/2).
_INSET = 1 / 8


class Skin(NamedTuple):
    mesh: Tessellation
    nodes: SurfaceNodes  # its vertices
    inset: SurfaceNodes  # the same, but clear of edges

    def values(self, u: SolvedProblem, quantities: list[Quantity], tol: float) -> list[np.ndarray]:
        """Of the total field at the vertices, on the side that the normal points to unless that is void."""
        rough = replace(u, tol=max(u.tol, tol))
        sides = rough._locator.usual_sides(self.nodes)
        with accuracy_checked_elsewhere():
            found = [rough._on_nodes(self.nodes if x == "value" else self.inset, sides, x) for x in quantities]
        return [values if values.imag.any() else values.real for values in found]

    def tamed(self, values: np.ndarray) -> np.ndarray:
        """(triangles,) values, with those beside edges held to the range of the rest, to choose colours by.

        A face's median counts among the rest, since all triangles of a narrow face lie beside edges.
        """
        corners = self.mesh.triangles
        is_clear = (self.inset.places == self.nodes.places).all(axis=1)[corners].all(axis=1)
        face = self.nodes.edge_index[corners[:, 0]]
        order = np.lexsort((values, face))
        starts = bounds_of(np.bincount(face))
        medians = values[order[(starts[:-1] + starts[1:]) // 2]]
        typical = np.append(values[is_clear], medians)
        return values.clip(typical.min(), typical.max())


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
    # Where two faces meet, the condition may change even if the surface does not turn.
    is_edge = (atlas.turns > KINK) | (atlas.across != atlas.face[:, None])
    margins = is_edge.reshape(-1, 2, 2) * (2 * _INSET / cells[:, :, None])
    inset = mesh.places.clip(margins[mesh.patch, :, 0] - 1, 1 - margins[mesh.patch, :, 1])
    return Skin(mesh, _nodes_at(whole, mesh.patch, mesh.places), _nodes_at(whole, mesh.patch, inset))


def _nodes_at(boundary: SurfaceBoundary, patch: np.ndarray, places: np.ndarray) -> SurfaceNodes:
    return boundary.nodes_at(patch, short_of_tips(boundary.patches, patch, places))
