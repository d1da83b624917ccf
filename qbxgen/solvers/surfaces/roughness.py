"""How well the polynomials of each patch follow a field, from the last Legendre modes along its lines of nodes.

A mode of degree p on a line of length 2h varies over about h/p, which is its *reach*. As a density of dipoles it is a
value on the surface; as one of charges it causes a value of itself times the reach. Either dies away within the reach,
and so holds the energy coefficient × value² × area / reach.
"""

from collections.abc import Mapping
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from qbxgen.geometry.polynomials import gauss, lagrange
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary
from qbxgen.geometry.surfaces.patches import norms
from qbxgen.solvers.domain import Domain
from qbxgen.solvers.field import Field
from qbxgen.solvers.levels import stiffnesses

_ALIASING = 2.0  # a missing mode is lost, and is also mistaken for a lower one of the same size
_ENDS = np.array([-1.0, 1.0])
_MODES = 4  # two pairs, since on a symmetric patch every other mode is zero
# The ratio of one mode to the one before. It is taken as this where too few modes show it; the first patches have that
# for any feature (see features.py).
_USUAL_DECAY = 0.5
_FASTEST_DECAY = 0.15  # that is believed. A sphere's own patches have 0.2: their shape has poles twice their length off


class Roughness(NamedTuple):
    peaks: np.ndarray  # (patches, direction, lines): the value that the first missing mode is likely to cause
    energies: np.ndarray  # (patches, direction, end): of the last modes, divided between the ends that they lean to

    def __or__(self, other: "Roughness") -> "Roughness":
        return Roughness(np.maximum(self.peaks, other.peaks), self.energies + other.energies)


@cache
def _to_last_modes(order: int) -> np.ndarray:
    """(modes, order): from values at the Gauss nodes to Legendre coefficients, from the last down, but not the mean."""
    s, weights = gauss(order)
    degrees = np.arange(order)
    matrix = np.polynomial.legendre.legvander(s, order - 1).T * weights * (degrees[:, None] + 0.5)
    return np.vstack([matrix[:0:-1], np.zeros((_MODES, order))])[:_MODES]


class Lines:
    """The lines of nodes of a boundary, along u and along v. Their arrays are (patches, direction, lines)."""

    def __init__(self, boundary: SurfaceBoundary) -> None:
        self.boundary = boundary
        self.areas = self.along(boundary.weights).sum(axis=2)

    def along(self, nodal: np.ndarray) -> np.ndarray:
        """(patches, direction, nodes, lines, ...) from (n, ...) values."""
        grid = nodal.reshape(-1, self.boundary.order, self.boundary.order, *nodal.shape[1:])
        return np.stack([grid, grid.swapaxes(1, 2)], axis=1)

    @cached_property
    def _reaches(self) -> tuple[np.ndarray, np.ndarray]:
        """Of dipoles and of charges. Charges on a narrow strip act only over about its width."""
        order, patches = self.boundary.order, self.boundary.patches
        s, weights = gauss(order)
        along_u = weights @ norms(patches.on_grid(s, s, (1, 0))) / 2
        along_v = norms(patches.on_grid(s, s, (0, 1))) @ weights / 2
        reaches = np.stack([along_u, along_v], axis=1) / order
        return reaches, np.minimum(reaches, 2 * self.boundary.widths[:, None, None])

    def of_layers(self, dipoles: np.ndarray, charges: np.ndarray) -> Roughness:
        """For (n, components) values, and fluxes in values per length, with the coefficient 1."""
        of_dipoles, of_charges = self._reaches
        return self._of_values(dipoles, 1.0, of_dipoles) | self._of_values(charges, of_charges, of_charges)

    def _of_values(self, nodal: np.ndarray, factors: np.ndarray | float, reaches: np.ndarray) -> Roughness:
        order = self.boundary.order
        if not nodal.any():
            return Roughness(np.zeros(self.areas.shape), np.zeros((len(self.areas), 2, 2)))
        modes = np.einsum("mn,pdnlc->mpdlc", _to_last_modes(order), self.along(nodal)) * np.asarray(factors)[..., None]
        sizes = np.linalg.norm(modes, axis=4)
        decay = np.full(self.areas.shape[:2], _USUAL_DECAY)
        if order > _MODES:
            squares = np.square(sizes).sum(axis=3)
            decay = (squares[:2].sum(axis=0) / (squares[2:].sum(axis=0) + 1e-300)) ** (1 / 4)
        decay = decay.clip(_FASTEST_DECAY, 1)[:, :, None]
        # The outermost lines stand for the sides, where interpolation errs most.
        at_sides = np.linalg.norm(np.einsum("el,mpdlc->mpdec", lagrange(order, _ENDS), modes), axis=4)
        sizes[..., [0, -1]] = np.maximum(sizes[..., [0, -1]], at_sides)
        peaks = _ALIASING * np.maximum(sizes[0] * decay, sizes[1] * decay**2)

        # P_n(±1) = (±1)ⁿ, so the last two modes add up at the end that is nearer to their cause.
        before = _USUAL_DECAY * modes[1]
        at_ends = np.square(np.linalg.norm([modes[0] - before, modes[0] + before], axis=4)) / 2
        energies = (at_ends * self.areas / reaches).sum(axis=3) / (2 * order - 1)  # the mean of P_n² is 1/(2n + 1)
        return Roughness(peaks, np.moveaxis(energies, 0, 2))

    def of_fields(self, domain: Domain, fields: Mapping[int, Field]) -> Roughness:
        found = []
        for region, field in fields.items():
            medium = domain.regions[region].medium
            is_own = domain.edges_of(region)[self.boundary.edge_index]
            layers = []
            for layer, factor in (("D", 2 * (medium.jump or 0.5)), ("S", medium.strength)):
                density = factor * field.density_of(layer)
                layers.append(np.zeros((len(is_own), density.shape[1]), density.dtype))
                layers[-1][is_own] = density
            peaks, energies = self.of_layers(*layers)
            found.append(Roughness(peaks, stiffnesses(domain)[region] * energies))
        return Roughness(np.max([x.peaks for x in found], axis=0), np.sum([x.energies for x in found], axis=0))
