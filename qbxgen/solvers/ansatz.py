"""What every way of writing a field in layer potentials provides, so that one assembly serves them all.

Everything is linear in the *state*: four slots of (nodes, components) values, then a polynomial for each region. The
first two slots hold the unknowns of each node, and the last two its data. Equation k of a node goes with unknown k.
An ansatz may add entries of its own at the end, such as the levels of stiff regions.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy import sparse

from qbxgen.geometry.discretizations import AnyBoundary, AnyNodes
from qbxgen.operators import D
from qbxgen.plans.blocks import BlockOperator
from qbxgen.quadrature.rule import for_each_component
from qbxgen.runtime.tape import picking
from qbxgen.solvers.columns import Columns
from qbxgen.solvers.conditions import Conditions, Kind
from qbxgen.solvers.options import Planner

SLOTS, DATA = 4, 2  # the data begin at slot DATA
MONOMIALS = 3  # 1, x and y


class Potential(NamedTuple):
    """A term of a region's field: the sum of layers `mix`, such as {"D": 1, "S": η}, of a density on `edges`."""

    mix: Mapping[str, complex]
    density: sparse.csr_matrix | BlockOperator  # from the state to values at all nodes
    edges: np.ndarray
    # The density when the first unknown is 1, if the potentials that give one then sum to a field with no slope.
    level: np.ndarray | None = None


class Rows(NamedTuple):
    """Equation k at a node is Σ value[k, side]·u + Σ flux[k, side]·(the kernel's flux) = Σ local[k, slot]·state."""

    value: np.ndarray  # (2, 2, n)
    flux: np.ndarray  # (2, 2, n)
    local: np.ndarray  # (2, SLOTS, n)


def nodewise(factors: np.ndarray, components: int) -> sparse.csr_matrix:
    """From (outputs, inputs, n) factors, the matrix that maps (inputs, n, components) to (outputs, n, components)."""
    (outputs, inputs, count), (i, j, node), within = factors.shape, np.nonzero(factors), np.arange(components)
    places = (np.add.outer((x * count + node) * components, within).ravel() for x in (i, j))
    values = np.repeat(factors[i, j, node], components)
    values = values if np.iscomplexobj(values) and values.imag.any() else values.real.astype(float)
    return sparse.csr_matrix((values, tuple(places)), (outputs * count * components, inputs * count * components))


class Ansatz:
    """The fields of all regions on one discretization, and the equations that make them meet the conditions."""

    is_second_kind: bool
    has_power_densities = False  # toward a corner, its unknowns are sums of powers of the distance

    def __init__(self, conditions: Conditions, boundary: AnyBoundary, planner: Planner) -> None:
        self.conditions, self.domain, self.boundary, self.planner = conditions, conditions.domain, boundary, planner
        self.components = self.domain.components
        self.nodal_size = SLOTS * len(boundary) * self.components
        self.size = self.nodal_size + len(self.domain.regions) * MONOMIALS * self.components
        self._parts: dict[bytes, AnyBoundary] = {}
        self._potentials: dict[int, list[Potential]] = {}
        self._flux_jumps: dict[int, sparse.csr_matrix] = {}

    @property
    def suits_gmres(self) -> bool:
        return self.is_second_kind

    @property
    def has_bounded_density(self) -> bool:
        return self.is_second_kind and bool((self.conditions.kind == Kind.VALUE).all())

    def unknowns_on_edges(self) -> np.ndarray:
        """(edges,) 1 or 2: how many each node has."""
        raise NotImplementedError

    def potentials(self, region: int) -> list[Potential]:
        raise NotImplementedError

    def polynomial(self, region: int) -> sparse.csr_matrix | None:
        """From the state to the (MONOMIALS, components) coefficients of what is added to the region's potentials."""
        return None

    def rows(self, nodes: AnyNodes) -> Rows:
        """At the boundary's own nodes the equations; at any others, what must be small there."""
        raise NotImplementedError

    def scales(self) -> tuple[np.ndarray, np.ndarray]:
        """(2, n) factors of the unknowns and of the equations, under which every block is of moderate size."""
        raise NotImplementedError

    def local_scales(self) -> tuple[np.ndarray, np.ndarray]:
        """As `scales`, but so that a node on the shortest panel counts as much as any: a flux goes with that length."""
        is_flux = self.rows(self.boundary).flux.any(axis=1)
        scale = np.where(is_flux, self.boundary.local_lengths, 1)
        return scale, scale

    def extras(self) -> tuple[sparse.csr_matrix, sparse.csr_matrix]:
        """Unknowns that belong to no node: what each adds to the state, and as many constraints on the state."""
        return sparse.csr_matrix((self.size, 0)), sparse.csr_matrix((0, self.size))

    def gauge(self, side: int, of_pressure: bool) -> sparse.csr_matrix:
        """From the state to nodal values that show a free constant, rigid motion or pressure, in units of the data."""
        raise NotImplementedError

    def outflow(self, states: Columns) -> np.ndarray | None:
        """(k, n, components): the flux that `Solution.flux` integrates, if the states hold it."""
        return None

    def offset(self, states: Columns) -> np.ndarray | None:
        """(k, components) what to add to a field that is free by a constant, for a mean of zero on the boundary."""
        return None

    def largest_value(self, states: Columns) -> np.ndarray | float:
        """(k,) of the field on the edges, as far as the states hold it."""
        return 0.0

    def unknowns_of_constant(self) -> np.ndarray:
        """(2, n) the unknowns of the field 1; or zero, if only a polynomial can add a constant to these layers."""
        return np.zeros((2, len(self.boundary)))

    def levelled(self, given: np.ndarray) -> np.ndarray:
        """A state of data alone, with the levels that those fix moved into entries of their own."""
        return given

    def seen_levels(self, region: int) -> sparse.csr_matrix | None:
        """From the state to what its levels add to its slots, in the equations of this region. None for nothing."""
        return None

    def whole(self, states: Columns) -> Columns:
        """With the levels added into the slots."""
        return states

    def density(self, states: Columns) -> np.ndarray | None:
        """(k, 2, n, components): what users get as the density, if that is not the unknowns."""
        return None

    def weights(self, givens: np.ndarray, has_wave: bool) -> tuple[np.ndarray, np.ndarray] | None:
        """(2, n) further factors for `scales`, if these (size, k) data leave some regions far quieter than others."""
        return None

    def potentials_of(self, region: int) -> list[Potential]:
        """`potentials`, made once."""
        if region not in self._potentials:
            self._potentials[region] = self.potentials(region)
        return self._potentials[region]

    def combination(self, factors: np.ndarray) -> sparse.csr_matrix:
        """From the state to the sum of its first slots, times (slots, n) `factors`."""
        matrix = nodewise(factors[None], self.components)
        matrix.resize(matrix.shape[0], self.size)
        return matrix

    def integral(self, weights: np.ndarray) -> sparse.csr_matrix:
        """From nodal values to their sum with (n,) `weights`, component by component."""
        return for_each_component(sparse.csr_matrix(weights), self.components)

    def coefficients(self, region: int) -> sparse.csr_matrix:
        """From the state to the region's polynomial in it."""
        count = MONOMIALS * self.components
        return sparse.eye(count, self.size, self.nodal_size + region * count, format="csr")

    def part(self, edges: np.ndarray) -> AnyBoundary:
        if edges.all():
            return self.boundary
        if (key := edges.tobytes()) not in self._parts:
            self._parts[key] = self.boundary.part(edges)
        return self._parts[key]

    def picking(self, is_chosen: np.ndarray) -> sparse.csr_matrix:
        """From values at all nodes to those at the chosen ones."""
        return picking(np.flatnonzero(np.repeat(is_chosen, self.components)), len(is_chosen) * self.components)

    def dipole_flux_jump(self, region: int) -> sparse.csr_matrix | None:
        """From D's density to the jump of its flux on the normal's side. A reciprocal kernel has none."""
        if (medium := self.domain.regions[region].medium).is_reciprocal:
            return None
        if region not in self._flux_jumps:
            edges = self.domain.edges_of(region)
            part, pick = self.part(edges), self.picking(edges[self.boundary.edge_index])
            outer, inner = (self.planner(D(medium.G).traction(), part, part, side) for side in (1, -1))
            units, rows = np.tile(np.eye(self.components), (len(part), 1)), np.arange(len(part) + 1)
            blocks = (outer @ units - inner @ units).reshape(len(part), self.components, -1) / 2
            self._flux_jumps[region] = (pick.T @ sparse.bsr_matrix((blocks, rows[:-1], rows)) @ pick).tocsr()
        return self._flux_jumps[region]
