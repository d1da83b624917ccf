"""What a misfit at the probes of a surface does to the field.

Away from edges the largest misfit counts, as in the maximum principle. Beside an edge no polynomial follows the
solution, and the misfit counts by its integral, weighted with the charge that a far source would draw there.
"""

from functools import cached_property

import numpy as np

from qbxgen.geometry.surfaces.boundary import SurfaceBoundary
from qbxgen.geometry.surfaces.surface import KINK
from qbxgen.geometry.surfaces.tessellation import tree_of
from qbxgen.solvers.conditions import Conditions
from qbxgen.solvers.surfaces.probes import SurfaceProbes

EDGE_ZONE = 0.1  # of a surface's size
_AT_CORNERS = 1.5  # the misfits of both directions add up there
# The shares of a misfit that do not cancel in an integral, fitted to polyhedra: at an edge; and, times the square of
# the order, at any other side of a patch and in its middle.
_AT_EDGE, _ELSEWHERE = 0.7, np.array([1.2, 0.3, 1.2])


def powers_at_sides(boundary: SurfaceBoundary, conditions: Conditions) -> np.ndarray:
    """(patches, 4): like which power of the distance the field goes beside each side; 1 if it is smooth there."""
    turns, own, other = (
        boundary.atlas.turns[boundary.roots],
        boundary.face[:, None],
        boundary.atlas.across[boundary.roots],
    )
    powers = np.where(turns > KINK, np.pi / (np.pi + turns), 1.0)
    powers = np.where(conditions.of_edge[own] != conditions.of_edge[other], powers.clip(max=0.66), powers)
    return np.where(conditions.kind[own] != conditions.kind[other], np.pi / (np.pi + turns) / 2, powers)


class SurfaceMeasure:
    """With `only_integrals`, the whole of a surface that has an edge counts as beside it."""

    def __init__(self, probes: SurfaceProbes, conditions: Conditions, only_integrals: bool) -> None:
        self._probes, self._length, self._only_integrals = probes, conditions.domain.length, only_integrals
        self._boundary, self._powers = probes.boundary, powers_at_sides(probes.boundary, conditions)
        self._surface = self._boundary.atlas.edges.curve[self._boundary.face]

    @cached_property
    def _is_beside_edge(self) -> np.ndarray:
        """In the shape of the probes."""
        boundary, probes = self._boundary, self._probes
        has_edges = np.isin(self._surface, self._surface[(self._powers < 1).any(axis=1)])[:, None, None, None]
        patch, side = np.nonzero((self._powers < 1) & boundary.is_outer_side)
        if self._only_integrals or not len(patch):
            return np.broadcast_to(has_edges, probes.shape)
        s, ends = np.linspace(-1, 1, 13), np.array([-1.0, 1.0])
        sides = boundary.patches.on_grid(ends, s), boundary.patches.on_grid(s, ends).swapaxes(1, 2)
        points = np.concatenate(sides, axis=1)[patch, side] + boundary.patches.anchors[patch, None]
        distances = tree_of(points.reshape(-1, 3)).query(probes.nodes.points)[0].reshape(probes.shape)
        return has_edges & (distances < EDGE_ZONE * boundary.sizes[:, None, None, None])

    @cached_property
    def _weights(self) -> np.ndarray:
        """In the shape of the probes, relative to the area of their surface."""
        boundary, probes = self._boundary, self._probes
        places = probes.nodes.places.reshape(len(boundary.patches), -1, 2, 1)
        distances = np.abs(places - [-1, 1]) * boundary.atlas.patches.speeds[boundary.roots][:, None, :, None]
        nearness = (distances / (2 * EDGE_ZONE * boundary.sizes[:, None, None, None])).clip(max=1)
        charges = (nearness ** (self._powers.reshape(-1, 1, 2, 2) - 1)).max(axis=(2, 3)).reshape(probes.shape)
        areas = np.bincount(self._surface, boundary.areas)[self._surface, None, None, None]
        shares = np.broadcast_to(_ELSEWHERE / boundary.order**2, probes.shape[:3]).copy()
        shares[:, :, ::2][((self._powers < 1) & boundary.is_outer_side).reshape(-1, 2, 2)] = _AT_EDGE
        return charges * probes.nodes.weights.reshape(probes.shape) * shares[..., None] / areas

    def __call__(
        self, off: np.ndarray, given: np.ndarray, is_flux: np.ndarray, largest: np.ndarray | float
    ) -> tuple[np.ndarray, np.ndarray]:
        """The two parts of a `Misfit`, (k, patches, 2, 3) each.

        `off` and `given` are the (k, equations, probes) sizes of the misfit and of the data, with fluxes in values per
        length. `largest` is the field's value, where that is known.
        """
        boundary, probes, weights = self._boundary, self._probes, self._probes.nodes.weights
        fluxes = (given * is_flux).sum(axis=1) @ weights / weights.sum() * self._length
        sizes = np.maximum(np.maximum(np.max(given * ~is_flux, axis=(1, 2)), fluxes), largest)
        # A misfit in a flux changes sign between the nodes, so it acts only over a part of its patch.
        reach = np.minimum(boundary.patches.speeds, self._length)[:, :, None, None] * 2 / boundary.order
        off = (off / np.where(sizes > 0, sizes, 1)[:, None, None]).reshape(*off.shape[:2], *probes.shape)
        off = np.where(is_flux.reshape(-1, *probes.shape), off * reach, off).max(axis=1)
        local, charges = _AT_CORNERS * off * ~self._is_beside_edge, off * self._is_beside_edge * self._weights
        charges = charges.sum(axis=4)
        # The errors of several bodies do not add up, so the worst body's is shared out.
        totals = np.array([np.bincount(self._surface, own.sum(axis=(1, 2))) for own in charges])
        return local.max(axis=4), charges * (totals.max(axis=1) / (totals.sum(axis=1) + 1e-300))[:, None, None, None]
