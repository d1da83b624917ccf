"""The flux through groups of edges: where it is infinite, and how the layers of the second kind give it."""

from collections.abc import Callable, Mapping
from copy import copy
from functools import partial

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import breadth_first_order

from qbxgen.errors import accuracy_checked_elsewhere
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.nodes import Nodes
from qbxgen.geometry.discretizations import AnyBoundary
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary, SurfaceNodes
from qbxgen.solvers.assembly import Data, Excitation
from qbxgen.solvers.conditions import Conditions, Kind
from qbxgen.solvers.domain import Domain
from qbxgen.solvers.field import Field, flux_of
from qbxgen.solvers.incident import Incident
from qbxgen.solvers.levels import fitted_motion, free_motions
from qbxgen.solvers.medium import Medium
from qbxgen.solvers.options import ROUNDING


def over_each_edge(boundary: AnyBoundary, values: np.ndarray) -> np.ndarray:
    """(edges, cols): the integrals of (n, cols) nodal values. Of vectors in space, their moments follow."""
    if boundary.dim == values.shape[1] == 3:
        values = np.hstack([values, np.cross(boundary.points, values)])
    totals = np.zeros((len(boundary.atlas.names), values.shape[1]), values.dtype)
    np.add.at(totals, boundary.edge_index, boundary.weights[:, None] * values)
    return totals


def jumps_between_edges(conditions: Conditions, boundary: Boundary, data: Callable[[Nodes], np.ndarray]) -> np.ndarray:
    """(k, 2) edges whose given values differ where they meet, so that the flux through either alone is infinite."""
    panels, nodes = boundary.panels, boundary.nodes
    # Refinement has gone down to the size of a point there.
    is_tiny = (panels.lengths < 1e-11 * boundary.atlas.size[panels.curve]) & (
        conditions.kind[panels.edge] == Kind.VALUE
    )
    vertex = np.stack([panels.start_vertex, panels.end_vertex])
    end, panel = np.nonzero((vertex >= 0) & is_tiny)
    if not len(panel):
        return np.zeros((0, 2), int)
    values, order = data(boundary)[0], np.argsort(vertex[end, panel])
    end, panel = end[order], panel[order]
    steps = np.abs(np.diff(values[panel * nodes + end * (nodes - 1)], axis=0)).max(axis=1)
    first = np.flatnonzero((np.diff(vertex[end, panel]) == 0) & (steps > 1e-3 * np.abs(values).max()))
    return panels.edge[np.column_stack([panel[first], panel[first + 1]])]


def jumps_between_faces(
    conditions: Conditions, boundary: SurfaceBoundary, data: Callable[[SurfaceNodes], np.ndarray]
) -> np.ndarray:
    """The same on surfaces, from the data of both faces in the middle of each side that they share."""
    own, other = boundary.face[:, None], boundary.atlas.across[boundary.roots]
    is_value = conditions.kind == Kind.VALUE
    patch, side = np.nonzero(boundary.is_outer_side & (own < other) & is_value[own] & is_value[other])
    if not len(patch):
        return np.zeros((0, 2), int)
    nodes = boundary.nodes_at(patch, (1 - 1e-9) * np.array([[-1, 0], [1, 0], [0, -1], [0, 1]])[side])
    (beyond := copy(nodes)).edge_index = other[patch, side]
    steps = np.abs(data(nodes)[0] - data(beyond)[0]).max(axis=1)
    pairs = np.column_stack([nodes.edge_index, beyond.edge_index])
    return np.unique(pairs[steps > 1e-3 * np.abs(data(boundary)[0]).max()], axis=0)


def jumps_of(conditions: Conditions, boundary: AnyBoundary, data: Data) -> np.ndarray:
    if isinstance(boundary, Boundary):
        return jumps_between_edges(conditions, boundary, data)
    return jumps_between_faces(conditions, boundary, data)


def moves_rigidly(conditions: Conditions, boundary: AnyBoundary, excitation: Excitation) -> bool:
    """Whether the data are those of one rigid motion of a bounded region, so that every flux is zero."""
    domain, is_held = conditions.domain, (conditions.kind == Kind.VALUE)[boundary.edge_index]
    if not (domain.admits_constants and domain.is_free_far_away and is_held.any()) or excitation.wave:
        return False
    data = excitation.data(boundary)
    if data[:, ~is_held].any() or conditions.robin(boundary).any():
        return False
    motions, values = free_motions(domain, boundary, is_held)[is_held], data[0, is_held]
    size = np.abs(values).max() + np.abs(0 if excitation.offset is None else excitation.offset).max()
    return bool(np.abs(motions @ fitted_motion(motions, values) - values).max() <= 100 * ROUNDING * size)


def obeys_gauss(domain: Domain, groups: np.ndarray, count: int) -> np.ndarray:
    """(count,) whether Gauss's law gives the flux through each of the (edges,) `groups`: it must hold whole loops."""
    medium = domain.medium
    holds_for_moments = domain.components != 3 or medium.free_modes == "rigid"
    if not (holds_for_moments and domain.present == [0] and medium.is_scale_free and medium.jump is not None):
        return np.zeros(count, bool)
    loop, group = np.unique([domain.atlas.components(), groups], axis=1)
    return ~np.isin(np.arange(count), group[np.bincount(loop)[loop] > 1])


def by_gauss(domain: Domain, field: Field) -> np.ndarray:
    """(edges, cols), with each loop's flux on its first edge. Only the charges within a loop send flux through it."""
    loop, on_edges = domain.atlas.components(), over_each_edge(field.boundary, field.density_of("S"))
    _, first, loop = np.unique(loop, return_index=True, return_inverse=True)
    own = np.zeros((len(first), on_edges.shape[1]), on_edges.dtype)
    np.add.at(own, loop, on_edges)
    # The cells form a tree whose links are the loops.
    (left, right), count = domain.cells[:, first], len(domain.filling)
    order, outer = breadth_first_order(coo_matrix((np.ones(len(first)), (left, right)), (count, count)), 0, False)
    inner = np.where(outer[left] == right, left, right)
    within = np.zeros((count, own.shape[1]), own.dtype)
    within[inner] = own
    for cell in order[:0:-1]:
        within[outer[cell]] += within[cell]
    enclosed = within[inner] - own * (domain.filling[inner] == 0)[:, None]
    flux = np.zeros_like(on_edges)
    flux[first] = -2 * (domain.medium.jump or 0) * enclosed * np.where(inner == left, 1, -1)[:, None]
    return flux


def by_differentiation(
    domain: Domain,
    boundary: AnyBoundary,
    fields: Mapping[int, Field],
    wave: Incident | None,
    options: Mapping[str, object],
) -> np.ndarray:
    """(n, cols): the flux without the wave's, on the right of each edge unless that is void."""
    side = 1 * domain.is_live[1]
    flux = np.zeros((len(boundary), domain.components), complex)
    for region, field in fields.items():
        medium, coefficient = Medium(field.G), domain.regions[region].coefficient
        for i, name in enumerate(("interior", "exterior")):
            if (wanted := (side == i) & (domain.beside[i] == region)).any():
                with accuracy_checked_elsewhere():  # rounding at a corner is large only over a tiny length
                    values = field.derived(partial(flux_of, medium), domain.components, field.boundary, name, **options)
                if field.polynomial is not None:
                    values = values + field.boundary.normals[:, :2] @ field.polynomial[1:]
                flux[wanted[boundary.edge_index]] = coefficient * values[wanted[field.boundary.edge_index]]
    holds_wave = np.where(domain.is_live[1], *domain.beside[::-1]) != 0
    flux -= _of_wave(domain, boundary, wave, holds_wave, options.get("device"))
    return flux if flux.imag.any() else flux.real


def wave_in_outflow(domain: Domain, boundary: AnyBoundary, wave: Incident | None, device: object) -> np.ndarray:
    """(n, 1): the wave's part in the flux of the total field. On a strip those of the two faces cancel."""
    return _of_wave(domain, boundary, wave, ~(domain.is_wall & domain.is_live.all(axis=0)), device)


def _of_wave(
    domain: Domain, boundary: AnyBoundary, wave: Incident | None, on: np.ndarray, device: object
) -> np.ndarray:
    if wave is None or not on.any():
        return np.zeros((len(boundary), 1))
    return (on[boundary.edge_index] * wave.values(domain.medium, boundary.points, boundary.normals, device))[:, None]
