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

from qbxgen.geometry.discretizations import AnyBoundary, AnyNodes
from qbxgen.solvers.ansatz import DATA, SLOTS, Ansatz, Potential, Rows
from qbxgen.solvers.columns import Columns
from qbxgen.solvers.conditions import Conditions, Kind
from qbxgen.solvers.domain import SIGNS, VOID, sense
from qbxgen.solvers.level_entries import Levels
from qbxgen.solvers.levels import region_sizes, stiffnesses
from qbxgen.solvers.null_spaces import is_connected, is_held_at_infinity
from qbxgen.solvers.options import Planner
from qbxgen.solvers.probes import or_one

_SIGNS = SIGNS[:, None]
_LONG = 0.2  # of the longest panel of an edge; the flux equation is added on these alone, away from corners


class GreensIdentity(Ansatz):
    is_second_kind, has_power_densities = False, True

    def __init__(self, conditions: Conditions, boundary: AnyBoundary, planner: Planner) -> None:
        super().__init__(conditions, boundary, planner)
        self._is_stiff_robin = conditions.is_stiff_robin(boundary)
        self._levels = Levels(self, self._value_slots(), 0 in self._balanced and self.domain.medium.grows)
        self.size += self._levels.count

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
        robin, is_stiff = self.conditions.robin(nodes)[:, None], self._is_stiff_robin[edge]
        flux = np.where(on_flux & ~is_stiff, given - robin * unknown, unknown)
        if is_stiff.any():  # g − a·u would cancel, so the flux is the unknown
            value = np.where(is_stiff, (given - unknown) / np.where(is_stiff & (robin != 0), robin, 1), value)
        is_live = np.broadcast_to(self.domain.is_live[:, None, edge], (2, SLOTS, count))
        return value * is_live, np.where(on_interface, second, flux) / a * is_live

    @cached_property
    def _nodal_traces(self) -> tuple[np.ndarray, np.ndarray]:
        return self._traces(self.boundary)

    def _value_slots(self) -> np.ndarray:
        """(2, edges): the unknowns that are values."""
        kind, is_jump = self.conditions.kind, self._is_screen & ~self._is_split
        on_flux = (kind == Kind.FLUX) & ~self._is_stiff_robin & ~is_jump
        return np.stack([on_flux | (kind == Kind.INTERFACE), on_flux & self._is_split])

    def unknowns_of_constant(self) -> np.ndarray:
        is_value = self._value_slots()
        is_value[0] |= self._is_stiff_robin  # as `density` gives it
        return 1.0 * is_value[:, self.boundary.edge_index]

    def levelled(self, given: np.ndarray) -> np.ndarray:
        return self._levels.taken_from(given)

    def seen_levels(self, region: int) -> sparse.csr_matrix | None:
        return self._levels.seen_by(region)

    def whole(self, states: Columns) -> Columns:
        return states._replace(basis=self._levels.added(states.basis))

    def density(self, states: Columns) -> np.ndarray | None:
        """It has the value at every Robin condition, and the levels."""
        if not (self._levels.count or self._is_stiff_robin.any()):
            return None
        states, count = self.whole(states), len(self.boundary)
        first, second = np.eye(SLOTS)[:DATA, :, None] * np.ones(count)
        values = self._nodal_traces[0].sum(axis=0)
        first = np.where(self._is_stiff_robin[self.boundary.edge_index], values, first)
        slots = [states.rows(self.combination(factors).dot) for factors in (first, second)]
        return np.stack(slots, axis=1).reshape(states.width, 2, count, -1)

    def weights(self, givens: np.ndarray, has_wave: bool) -> tuple[np.ndarray, np.ndarray]:
        """Each region's equations count relative to the variation of its own field."""
        domain, edge = self.domain, self.boundary.edge_index
        driven = np.zeros((len(domain.regions), givens.shape[1]))
        for region in domain.present:
            charges, dipoles = (np.abs(density @ givens).max(axis=0) for density in self._densities(region))
            driven[region] = dipoles + charges * domain.regions[region].compliance * domain.length
        driven = (driven / or_one(driven.max(axis=0))).max(axis=1)
        driven[0] = max(driven[0], has_wave)
        sizes = or_one(region_sizes(domain, driven))
        on_sides = domain.on_sides(list(1 / sizes), 0)[:, edge]
        rows = self.rows(self.boundary)
        of_equations = (((rows.value != 0) | (rows.flux != 0)) * on_sides).max(axis=1)
        of_unknowns = self._unknown_scales(on_sides) / or_one(self._unknown_scales(np.ones_like(on_sides)))
        return or_one(of_unknowns), or_one(of_equations)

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
        if (levels := self.seen_levels(region)) is not None:
            charges, dipoles = (density + density @ levels for density in (charges, dipoles))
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

    @cached_property
    def _is_held_weakly(self) -> bool:
        """Only mild Robin conditions fix the level of a bounded field, by the balance of the flux through the walls.

        An error in that balance would move the level by one over their Biot number, so it is imposed exactly. A
        constant that is added to one region's identity makes up for the further equation, and comes out near zero.
        """
        domain, boundary = self.domain, self.boundary
        if self._balanced or domain.filling[0] != VOID or not domain.admits_constants:
            return False
        is_mild = self.conditions.robin(boundary).any() and not self.conditions.holds_value(boundary).any()
        return bool(is_mild and is_connected(self.conditions))

    def polynomial(self, region: int) -> sparse.csr_matrix | None:
        is_wanted = region in self._balanced or (self._is_held_weakly and region == self._softest)
        return self.coefficients(region) if is_wanted else None

    @property
    def _softest(self) -> int:
        return min(self.domain.present, key=stiffnesses(self.domain).__getitem__)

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
        unknowns = self._unknown_scales(np.ones((2, len(self.boundary))))
        return unknowns, np.where(self.rows(self.boundary).value.any(axis=1), 1, self._reach.max(axis=0))

    local_scales = scales

    @cached_property
    def _reach(self) -> np.ndarray:
        """(2, n) on each side, the value that a unit of the kernel's flux on a node's panel causes."""
        return self.domain.compliances[:, self.boundary.edge_index] * self.boundary.local_lengths

    def _unknown_scales(self, on_sides: np.ndarray) -> np.ndarray:
        """(2, n), where the field on each side has these (2, n) weights."""
        value, flux = self._nodal_traces
        return ((np.abs(value) + np.abs(flux) * self._reach[:, None]) * on_sides[:, None]).max(axis=0)[:DATA]

    def _outflow(self) -> sparse.csr_matrix:
        """Along the normal. A strip counts as a thin body, whose two faces have opposite normals."""
        is_strip = self.domain.is_wall & self.domain.is_live.all(axis=0)
        shares = (
            np.where(is_strip, self.domain.side * _SIGNS, 1 / self.domain.is_live.sum(axis=0))
            * self.domain.coefficients
        )
        factors = (shares[:, None, self.boundary.edge_index] * self._nodal_traces[1]).sum(axis=0)
        return self._levels.of_whole(self.combination(factors))

    def outflow(self, states: Columns) -> np.ndarray:
        return states.rows(self._outflow().dot).reshape(-1, len(self.boundary), self.components)

    def largest_value(self, states: Columns) -> np.ndarray:
        states = self.whole(states)
        return np.max([np.abs(states.rows(self.combination(x).dot)).max(axis=1) for x in self._nodal_traces[0]], axis=0)

    def extras(self) -> tuple[sparse.csr_matrix, sparse.csr_matrix]:
        boundary, count, (columns, rows) = self.boundary, len(self.boundary), ([x] for x in super().extras())
        for region in self._balanced:
            columns.append(self.coefficients(region)[: self.components].T)
            strength = abs(self.domain.regions[region].medium.strength)
            rows.append(self.integral(strength * boundary.weights) @ self._densities(region)[0])
        if self._is_held_weakly:
            columns.append(self.coefficients(self._softest)[: self.components].T)
            on_walls = boundary.weights * self.domain.is_wall[boundary.edge_index]
            conductance = on_walls @ np.abs(self.conditions.robin(boundary)[0])
            rows.append(self.integral(on_walls / conductance) @ self._outflow())
        for column, row in self._levels.unknown():
            columns.append(column)
            rows.append(row)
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
        return self._levels.of_whole(
            self.combination(flux[side] * reach if of_pressure else value[side] * self._unit_flux)
        )

    @cached_property
    def _unit_flux(self) -> float:
        """One number for all edges, so that the gauge is the plain mean of the values."""
        return 1 / (self.domain.length * np.abs(self.domain.compliances / self.domain.coefficients).max())
