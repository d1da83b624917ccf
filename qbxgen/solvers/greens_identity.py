"""Equations for any edges and conditions, from Green's identity in each region: u = S(flux) − D(value).

The unknowns are the values and fluxes on the edges that the conditions leave open. Values stay bounded at any
junction, fluxes are no more singular than the field itself, and constants are represented exactly; so an error on a
short panel reaches the rest of the field only at second order. On each side of an edge, the equation says that the
identity gives back the value. Where that side's flux is the unknown, it is of the first kind.

It also says that the identity gives zero beyond the edge, which a hole can defeat by resonating or by holding a
pressure. Round holes of such media a multiple of the same equation for the flux is added (Burton and Miller).
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from qbxgen.geometry.discretizations import AnyNodes
from qbxgen.solvers.ansatz import DATA, SLOTS, Ansatz, Potential, Rows
from qbxgen.solvers.columns import Columns
from qbxgen.solvers.conditions import Kind
from qbxgen.solvers.domain import SIGNS, sense
from qbxgen.solvers.null_spaces import is_held_at_infinity

_SIGNS = SIGNS[:, None]
_LONG = 0.2  # of the longest panel of an edge; the flux equation is added on these alone, away from corners


class GreensIdentity(Ansatz):
    is_second_kind, has_power_densities = False, True

    @cached_property
    def _is_screen(self) -> np.ndarray:
        """(edges,) one region lies on both sides, so that the identity sees only the jumps of value and flux."""
        return self.domain.beside[0] == self.domain.beside[1]

    @cached_property
    def _is_split(self) -> np.ndarray:
        """(edges,) each side has an unknown of its own. A screen needs that only for a Robin condition."""
        has_robin = np.bincount(self.boundary.edge_index, self.conditions.robin(self.boundary).any(axis=0)) > 0
        return self.domain.is_live.all(axis=0) & (~self._is_screen | has_robin)

    @cached_property
    def _has_data(self) -> np.ndarray:
        """(edges,) False where they are sure to stay zero, as on an obstacle; that spares the plans of a layer."""
        conditions, absorbs = self.conditions, all(m.free_modes == "none" for m, _ in self.domain.regions)
        is_given = np.array([entry.data[0] is not None for entry in conditions.entries])[conditions.of_edge]
        return is_given | (conditions.kind == Kind.FLOATING) | (not absorbs) | (self.domain.components > 1)

    def unknowns_on_edges(self) -> np.ndarray:
        return 1 + self._is_split

    def _traces(self, nodes: AnyNodes) -> tuple[np.ndarray, np.ndarray]:
        """The value and the kernel's flux on each side, as (2, SLOTS, n) factors of the state."""
        edge, count = nodes.edge_index, len(nodes)
        kind, is_split, a = self.conditions.kind[edge], self._is_split[edge], self.domain.coefficients[:, None, edge]
        first, second, given = (np.eye(SLOTS)[slot, :, None] for slot in (0, 1, DATA))
        given = given * self._has_data[edge]
        shared = np.where(self._is_screen[edge], _SIGNS / 2, 1)[:, None] * first
        unknown = np.where(is_split, np.stack([first, second]), shared)
        on_flux, on_interface = kind == Kind.FLUX, kind == Kind.INTERFACE
        value = np.where(on_interface, first, np.where(on_flux, unknown, given))
        flux = np.where(on_flux, given - self.conditions.robin(nodes)[:, None] * unknown, unknown)
        is_live = np.broadcast_to(self.domain.is_live[:, None, edge], (2, SLOTS, count))
        return value * is_live, np.where(on_interface, second, flux) / a * is_live

    @cached_property
    def _nodal_traces(self) -> tuple[np.ndarray, np.ndarray]:
        return self._traces(self.boundary)

    def _densities(self, region: int) -> tuple[sparse.csr_matrix, sparse.csr_matrix]:
        """Of S and of D."""
        medium, (value, flux) = self.domain.regions[region].medium, self._nodal_traces
        jump = 2 * (medium.jump or 0.5)
        outward = (_SIGNS * (self.domain.beside == region))[:, None, self.boundary.edge_index] / jump
        charges, dipoles = (
            self.combination(-(outward * flux).sum(axis=0)),
            self.combination((outward * value).sum(axis=0)),
        )
        if (step := self.dipole_flux_jump(region)) is not None:  # as a drift carries the value across the edge
            charges = charges + step @ dipoles * (2 / jump)
        return charges, dipoles

    def potentials(self, region: int) -> list[Potential]:
        found = []
        for layer, density in zip("SD", self._densities(region), strict=True):
            has_density = np.diff(density.indptr).reshape(len(self.boundary), -1).any(axis=1)
            if (edges := np.bincount(self.boundary.edge_index, has_density) > 0).any():
                found.append(Potential({layer: 1}, density, edges))
        return found

    @cached_property
    def _balanced(self) -> list[int]:
        """The regions whose kernel grows at infinity, and whose field may not. Their charges sum to zero."""
        growing = [region for region in self.domain.present if self.domain.regions[region].medium.grows]
        may_grow = self.domain.filling[0] == 0 and not is_held_at_infinity(self.conditions, self.boundary)
        return [region for region in growing if region or not may_grow]

    def polynomial(self, region: int) -> sparse.csr_matrix | None:
        return self.coefficients(region) if region in self._balanced else None

    def _burton_miller(self) -> np.ndarray:
        """(2, n): the weight of the flux equation on each side."""
        domain, longest, edge = self.domain, self.boundary.longest_on_edges, self.boundary.edge_index
        lengths = self.boundary.local_lengths * (self.boundary.local_lengths > _LONG * longest[edge]) / 8
        phases = np.zeros(domain.beside.shape, complex)
        for region in domain.present:
            medium = domain.regions[region].medium
            if medium.may_oscillate or medium.is_incompressible:
                # The rest of the plane then has a boundary that absorbs, or that is held by springs.
                phase = 1j * sense(medium) if medium.may_oscillate else 1
                phases[(domain.beside == region) & domain.around_holes(region)] = phase
        return (_SIGNS * phases * self.domain.compliances)[:, edge] * lengths

    def rows(self, nodes: AnyNodes) -> Rows:
        edge, is_own = nodes.edge_index, nodes is self.boundary
        value, flux = self._nodal_traces if is_own else self._traces(nodes)
        is_screen, is_split = self._is_screen[edge], self._is_split[edge]
        # Which side each equation looks at. On a screen both sides give the same two equations.
        one, each = np.array([1, 0])[:, None, None], np.eye(2)[:, :, None]
        looks = np.where(is_split, each, one * np.where(is_screen, each[1], self.domain.is_live[:, edge]))
        on_flux = is_screen & (self.conditions.kind[edge] == Kind.FLUX) & np.where(is_split, 1 - one, one).astype(bool)
        of_value, of_flux = looks * ~on_flux, looks * on_flux
        if is_own:
            of_flux = of_flux + of_value * self._burton_miller()
        local = np.einsum("ksn,sjn->kjn", of_value, value) + np.einsum("ksn,sjn->kjn", of_flux, flux)
        return Rows(of_value, of_flux, local)

    def scales(self) -> tuple[np.ndarray, np.ndarray]:
        """A flux counts as the value that it causes over its panel, which is the same at every level of a corner."""
        (value, flux), rows = self._nodal_traces, self.rows(self.boundary)
        reach = self.domain.compliances[:, self.boundary.edge_index] * self.boundary.local_lengths
        unknowns = (np.abs(value) + np.abs(flux) * reach[:, None]).max(axis=0)[:DATA]
        return unknowns, np.where(rows.value.any(axis=1), 1, reach.max(axis=0))

    local_scales = scales

    def _outflow(self) -> sparse.csr_matrix:
        """Along the normal. A strip counts as a thin body, whose two faces have opposite normals."""
        is_strip = self.domain.is_wall & self.domain.is_live.all(axis=0)
        shares = (
            np.where(is_strip, self.domain.side * _SIGNS, 1 / self.domain.is_live.sum(axis=0))
            * self.domain.coefficients
        )
        return self.combination((shares[:, None, self.boundary.edge_index] * self._nodal_traces[1]).sum(axis=0))

    def outflow(self, states: Columns) -> np.ndarray:
        return states.rows(self._outflow().dot).reshape(-1, len(self.boundary), self.components)

    def largest_value(self, states: Columns) -> np.ndarray:
        return np.max([np.abs(states.rows(self.combination(x).dot)).max(axis=1) for x in self._nodal_traces[0]], axis=0)

    def extras(self) -> tuple[sparse.csr_matrix, sparse.csr_matrix]:
        boundary, count, (columns, rows) = self.boundary, len(self.boundary), ([x] for x in super().extras())
        for region in self._balanced:
            columns.append(self.coefficients(region)[: self.components].T)
            strength = abs(self.domain.regions[region].medium.strength)
            rows.append(self.integral(strength * boundary.weights) @ self._densities(region)[0])
        if len(self.conditions.conductors):
            value, total = (self.combination(np.outer(np.arange(SLOTS) == DATA + i, np.ones(count))) for i in (0, 1))
            outflow, units = self._outflow(), np.abs(self.domain.compliances / self.domain.coefficients).max(axis=0)
        for conductor in self.conditions.conductors:
            edges = self.conditions.of_edge == conductor
            weights = boundary.weights * edges[boundary.edge_index]
            columns.append((self.integral(1.0 * (weights > 0)) @ value).T)
            unit = units[edges].min() / self.domain.length ** (boundary.dim - 2)
            rows.append(unit * self.integral(weights) @ (outflow - total / weights.sum()))
        return sparse.hstack(columns, format="csr"), sparse.vstack(rows, format="csr")

    def gauge(self, side: int, of_pressure: bool) -> sparse.csr_matrix:
        edge, (value, flux) = self.boundary.edge_index, self._nodal_traces
        reach = np.where(self.domain.is_live[side], self.domain.compliances[side], 1)[edge] * self.domain.length
        return self.combination(flux[side] * reach if of_pressure else value[side] * self._unit_flux)

    @cached_property
    def _unit_flux(self) -> float:
        """One number for all edges, so that the gauge is the plain mean of the values."""
        return 1 / (self.domain.length * np.abs(self.domain.compliances / self.domain.coefficients).max())
