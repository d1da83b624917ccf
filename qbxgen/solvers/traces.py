"""The total field on one side of the boundary: known at the Gauss nodes, and interpolated between them.

A density jumps a little from one patch to the next, so the derivatives of its layers are infinite on the seam. They are
good at the nodes, which keep away from seams. Nodal values are found only on the patches or panels that are asked for:

    value, flux      In Green's identity they are the densities. Otherwise they are the limits of the layers.
    gradient         Along the boundary it is the derivative of the value. The kernel's flux law gives the rest.
    stress, pressure They follow from the same law. If the kernel has none, these three too are limits of the layers.
"""

from functools import cached_property

import numpy as np

from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.discretizations import AnyNodes
from qbxgen.geometry.polynomials import gauss
from qbxgen.geometry.tangential import gradient_along, place_on
from qbxgen.solvers.domain import SIGNS
from qbxgen.solvers.flux_law import FluxLaw, flux_law
from qbxgen.solvers.locating import SIDE_NAMES
from qbxgen.solvers.quantities import Layers, Quantity, Wave


class Traces:
    """Of one region's field, on the `side` 0 or 1 of its edges. A *piece* is a patch or a panel.

    `wave` is what the layers leave out of the total field. `in_densities` marks the edges on which the densities are
    the traces: those of Green's identity that have the region on this side alone.
    """

    def __init__(self, layers: Layers, side: int, wave: Wave | None, in_densities: np.ndarray) -> None:
        self._layers = layers
        self._side = side
        self._wave = wave
        self._in_densities = in_densities
        self._boundary = layers.field.boundary
        self._known: dict[Quantity, dict[int, np.ndarray]] = {}  # by piece

    def at(self, quantity: Quantity, nodes: AnyNodes) -> np.ndarray:
        """At one or more places on the region's edges."""
        piece, places = place_on(self._boundary, nodes)
        if (
            quantity in ("value", "flux")
            or self._law is None
            or (quantity == "pressure" and not self._law.has_pressure)
        ):
            return self._interpolated(quantity, piece, places)
        coefficient = self._layers.region.coefficient
        value = self._interpolated("value", piece, places)
        flux = self._interpolated("flux", piece, places) / coefficient
        used = np.unique(piece)
        along = gradient_along(self._boundary, used, self._nodal("value", used), piece, places)
        gradient, pressure = self._law.completed(value, along, flux, nodes.normals)
        if quantity == "gradient":
            return gradient
        if quantity == "pressure":
            return coefficient * pressure[:, None]
        return coefficient * self._law.across_axes(value, gradient, pressure)

    def limit(self, quantity: Quantity, nodes: AnyNodes) -> np.ndarray:
        """The same from the layers, with no interpolation."""
        values = self._layers.at(quantity, nodes, SIDE_NAMES[self._side])
        return values if self._wave is None else values + self._wave.at(quantity, nodes)

    @cached_property
    def _law(self) -> FluxLaw | None:
        return flux_law(self._layers.region.medium)

    def _interpolated(self, quantity: Quantity, piece: np.ndarray, places: np.ndarray) -> np.ndarray:
        used = np.unique(piece)
        nodal = self._nodal(quantity, used)
        onto = self._boundary.interpolation(piece, places)[:, self._indices(used)]
        return (onto @ nodal.reshape(len(nodal), -1)).reshape(len(piece), *nodal.shape[1:])

    def _indices(self, pieces: np.ndarray) -> np.ndarray:
        """Of their nodes."""
        count = self._boundary.nodes
        return (pieces[:, None] * count + np.arange(count)).ravel()

    def _nodal(self, quantity: Quantity, pieces: np.ndarray) -> np.ndarray:
        """At the nodes of the `pieces`, each of which is computed once."""
        known = self._known.setdefault(quantity, {})
        missing = np.array([piece for piece in pieces.tolist() if piece not in known], int)
        is_in_densities = self._in_densities[self._boundary.edge_index[missing * self._boundary.nodes]]
        for some, has_densities in ((missing[is_in_densities], True), (missing[~is_in_densities], False)):
            if len(some):
                values = self._computed(quantity, some, has_densities)
                known.update(zip(some.tolist(), np.split(values, len(some)), strict=True))
        return np.concatenate([known[piece] for piece in pieces.tolist()])

    def _computed(self, quantity: Quantity, pieces: np.ndarray, has_densities: bool) -> np.ndarray:
        if has_densities and quantity == "value":
            return self._value_in_density(pieces)
        # Where a drift carries the value across the edge, the charges hold that as well as the flux.
        if has_densities and quantity == "flux" and self._layers.region.medium.is_reciprocal:
            return self._flux_in_density(pieces)
        return self.limit(quantity, self._nodes_of(pieces))

    @property
    def _jump(self) -> complex:
        """D(σ) − S(τ) has the value `_jump`·σ and the flux `_jump`·τ on this side, if it is zero on the other."""
        return SIGNS[self._side] * 2 * (self._layers.region.medium.jump or 0.5)

    def _value_in_density(self, pieces: np.ndarray) -> np.ndarray:
        field = self._layers.field
        value = self._jump * field.density_of("D")[self._indices(pieces)]
        return value if field.offset is None else value + field.offset

    def _flux_in_density(self, pieces: np.ndarray) -> np.ndarray:
        charges = self._layers.field.density_of("S")[self._indices(pieces)]
        return -self._layers.region.coefficient * self._jump * charges

    def _nodes_of(self, pieces: np.ndarray) -> AnyNodes:
        boundary = self._boundary
        if len(pieces) * boundary.nodes == len(boundary):
            return boundary
        if isinstance(boundary, Boundary):
            return boundary.nodes_at(pieces[:, None], gauss(boundary.nodes)[0])
        return boundary.take(self._indices(pieces))
