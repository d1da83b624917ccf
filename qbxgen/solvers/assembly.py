"""From the potentials of each region and the rows of each node to one block operator."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np
from scipy import sparse

from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.graded import on_fine_panels
from qbxgen.geometry.discretizations import AnyNodes
from qbxgen.plans.blocks import BlockOperator, LowRank, Operand, in_one_pass
from qbxgen.plans.plan import Planned
from qbxgen.plans.summation import applied_rarely
from qbxgen.quadrature.rule import for_each_component
from qbxgen.solvers.ansatz import MONOMIALS, Ansatz, Rows, nodewise
from qbxgen.solvers.columns import Columns
from qbxgen.solvers.domain import SIGNS
from qbxgen.solvers.field import Density, Field, flux_of, mixed, monomials
from qbxgen.solvers.incident import Incident
from qbxgen.solvers.levels import has_high_contrast
from qbxgen.solvers.null_spaces import Freedoms
from qbxgen.solvers.options import Planner
from qbxgen.solvers.probes import Probes

Data = Callable[[AnyNodes], np.ndarray]


class Excitation(NamedTuple):
    """What drives one solution: (2, n, components) data at any nodes, and a wave in the background."""

    data: Data
    wave: Incident | None = None
    offset: np.ndarray | None = None  # (components,) a constant that was taken out of the total field
    wave_offset: np.ndarray | None = None  # and one that was taken out of the wave


class Collocation:
    """The equations at the boundary's nodes, or at probes between them: `operator` maps the state to (2, m, cols)."""

    def __init__(self, ansatz: Ansatz, planner: Planner, probes: Probes | None = None) -> None:
        self._ansatz, self._planner, self._probes = ansatz, planner, probes
        self.nodes = probes.nodes if probes else ansatz.boundary
        self.rows: Rows = ansatz.rows(self.nodes)
        self._targets: dict[bytes, AnyNodes] = {}
        from_nodes = probes.interpolation if probes else sparse.identity(len(self.nodes), format="csr")
        self._from_nodes = for_each_component(from_nodes, ansatz.components)
        chains = [chain for region in ansatz.domain.present for chain in self._of_region(region)]
        chains += [[term] for term in self._local_terms(self.rows.local)]
        for region in ansatz.domain.present:
            if (levels := ansatz.seen_levels(region)) is not None:
                looks_at_it = (((self.rows.value != 0) | (self.rows.flux != 0)) & self._sides(region)).any(axis=1)
                chains += [[term @ levels] for term in self._local_terms(self.rows.local * looks_at_it[:, None])]
        self.operator = BlockOperator(chains, planner.processes)

    def _local_terms(self, local: np.ndarray) -> Iterator[sparse.csr_matrix]:
        """From the state to the equations, one for each slot that has (2, SLOTS, m) `local` factors."""
        ansatz = self._ansatz
        for slot in np.flatnonzero(local.any(axis=(0, 2))):
            values = ansatz.combination(np.outer(np.arange(slot + 1) == slot, np.ones(len(ansatz.boundary))))
            yield self._spread(-local[:, slot]) @ self._from_nodes @ values

    def _spread(self, weights: np.ndarray) -> sparse.csr_matrix:
        """From values at the nodes to the equations, with (2, m) weights."""
        return nodewise(weights[:, None], self._ansatz.components)

    def _sides(self, region: int) -> np.ndarray:
        return (self._ansatz.domain.beside == region)[:, self.nodes.edge_index]

    def _on(self, edges: np.ndarray) -> AnyNodes:
        part = self._ansatz.part(edges)
        if self._probes is None or edges.all():
            return self.nodes if self._probes else part
        if (key := edges.tobytes()) not in self._targets:
            self._targets[key] = Probes(cast(Boundary, part)).nodes
        return self._targets[key]

    def _of_region(self, region: int) -> Iterator[list[Operand]]:
        ansatz, nodes, medium = self._ansatz, self.nodes, self._ansatz.domain.regions[region].medium
        # The mean of both limits plus the jump keeps the spectrum. A jump that varies is left to the quadrature.
        jump = ansatz.domain.regions[region].jump or 0
        side = 0 if jump else ansatz.domain.side
        # By the edges of the targets and of the sources: the plans of each kind of row, and each potential's density.
        plans: dict[tuple[bytes, bytes], dict[int, tuple[sparse.csr_matrix, list[Planned]]]] = defaultdict(dict)
        densities: dict[bytes, list[list[Operand]]] = defaultdict(list)
        for _, density, sources, _ in ansatz.potentials_of(region):
            densities[sources.tobytes()].append([ansatz.picking(sources[ansatz.boundary.edge_index]), density])
        for of_flux, weights in enumerate(x * self._sides(region) for x in (self.rows.value, self.rows.flux)):
            edges = np.bincount(nodes.edge_index, weights.any(axis=(0, 1))) > 0
            if not edges.any():
                continue
            mean, step = self._spread(weights.sum(axis=1)), self._spread(SIGNS @ weights) @ self._from_nodes
            from_targets = mean @ ansatz.picking(edges[nodes.edge_index]).T
            for mix, density, sources, level in ansatz.potentials_of(region):
                op = flux_of(medium, mix) if of_flux else mixed(medium.G, mix)
                # The flux of dipoles is the same from both sides, and on a surface each side is dear.
                is_one_sided = of_flux and nodes.points.shape[1] == 3 and mix.keys() == {"D"} and medium.is_reciprocal
                plan = self._planner(op, ansatz.part(sources), self._on(edges), side or int(is_one_sided))
                plans[edges.tobytes(), sources.tobytes()].setdefault(of_flux, (from_targets, []))[1].append(plan)
                if of_flux and level is not None:
                    # What the plans make of that is their rounding, which is taken out in proportion to the unknown.
                    noise = (from_targets @ (plan @ level)).reshape(2, -1)
                    yield [self._spread(-noise) @ self._from_nodes @ ansatz.combination(np.ones((1, len(level))))]
                if factor := jump * (-mix.get("S", 0) if of_flux else mix.get("D", 0)):
                    yield [factor * step, density]
                if of_flux and jump and "D" in mix and (more := ansatz.dipole_flux_jump(region)) is not None:
                    yield [mix["D"] * step @ more, density]
            if (polynomial := ansatz.polynomial(region)) is not None:
                slopes = np.column_stack([np.zeros(len(nodes)), nodes.normals[:, :2]])
                shapes = slopes if of_flux else monomials(ansatz.part(ansatz.domain.edges_of(region)), nodes.points)
                yield [LowRank(mean @ np.kron(shapes, np.eye(ansatz.components)), polynomial)]
        for (_, key), rows in plans.items():
            lefts, own = zip(*rows.values(), strict=True)
            yield [in_one_pass(lefts, own, densities[key], ansatz.domain.length)]

    def of_waves(self, waves: Sequence[Incident | None]) -> np.ndarray:
        """(waves, 2, m, cols): what each incident wave adds to the left of the equations."""
        nodes, medium, device = self.nodes, self._ansatz.domain.medium, self._planner.expert["device"]
        is_complex = any(waves) and (medium.wavenumber is not None or any(x.imag.any() for x in self.rows))
        total = np.zeros((len(waves), 2, len(nodes), self._ansatz.components), complex if is_complex else float)
        for weights, normals in ((self.rows.value, None), (self.rows.flux, nodes.normals)):
            if (weights := ((weights if is_complex else weights.real) * self._sides(0)).sum(axis=1)).any():
                for own, wave in zip(total, waves, strict=True):
                    if wave:
                        own += (weights * wave.values(medium, nodes.points, normals, device))[:, :, None]
        return total


class Equation:
    """`matrix` @ unknowns = `right_sides`. The unknowns of the nodes come first, and then those that have no place."""

    def __init__(self, ansatz: Ansatz, excitations: Sequence[Excitation]) -> None:
        """The `excitations` decide only how the equations are weighted."""
        self._excitations = excitations
        self.ansatz, self._collocation, self.freedoms = ansatz, Collocation(ansatz, ansatz.planner), Freedoms(ansatz)
        boundary, processes = ansatz.boundary, ansatz.planner.processes
        self.shape = 2, len(boundary), ansatz.components
        is_used = np.arange(2)[:, None] < ansatz.unknowns_on_edges()[boundary.edge_index]
        self._pick, (columns, constraints) = ansatz.picking(is_used.ravel()), ansatz.extras()
        self.nodes = self._pick.indices // ansatz.components % len(boundary)  # of each unknown that has one
        self.size = len(self.nodes) + columns.shape[1]

        nodal, extra = sparse.eye(len(self.nodes), self.size), sparse.eye(columns.shape[1], self.size, len(self.nodes))
        self._to_nodes = (self._pick.T @ nodal).tocsr()
        placed = sparse.eye(ansatz.size, self._pick.shape[1], format="csr") @ self._to_nodes
        self._to_state = placed + columns @ extra
        chains = [[self._to_nodes.T, self._collocation.operator], *[[extra.T @ constraints]] * bool(extra.shape[0])]
        self._of_state = BlockOperator(chains, processes)
        chains = [[self._of_state, placed]]
        for shapes, amounts in ((columns, extra), (self.freedoms.patterns, self.freedoms.gauges @ self._to_state)):
            if shapes.shape[1]:
                with applied_rarely():
                    effects = [sparse.csr_matrix(self._of_state @ shape.toarray()[0]) for shape in shapes.T.tocsr()]
                chains.append([LowRank(sparse.vstack(effects).T.tocsr(), amounts.tocsr())])
        self.matrix = BlockOperator(chains, processes)

    @cached_property
    def scales(self) -> tuple[np.ndarray, np.ndarray]:
        """Of the unknowns and of the equations."""
        return self._flattened(self.ansatz.scales())

    @property
    def local_scales(self) -> tuple[np.ndarray, np.ndarray]:
        return self._flattened(self.ansatz.local_scales())

    @cached_property
    def _weights(self) -> tuple[np.ndarray, np.ndarray] | None:
        if not has_high_contrast(self.ansatz.domain):
            return None
        givens = np.column_stack([self.given(data) for data in dict.fromkeys(x.data for x in self._excitations)])
        return self.ansatz.weights(givens, any(x.wave for x in self._excitations))

    def _flattened(self, scales: tuple[np.ndarray, np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        if self._weights is not None:
            scales = scales[0] * self._weights[0], scales[1] * self._weights[1]
        unknowns, equations = (self.flat(np.broadcast_to(x[:, :, None], self.shape), 1) for x in scales)
        return unknowns, equations

    def flat(self, nodal: np.ndarray, extra: np.ndarray | float = 0) -> np.ndarray:
        """From (2, n, cols) values to a vector like the unknowns."""
        return np.concatenate([self._pick @ nodal.ravel(), np.broadcast_to(extra, self.size - len(self.nodes))])

    def nodal(self, vector: np.ndarray) -> np.ndarray:
        return (self._to_nodes @ vector).reshape(self.shape)

    def given(self, data: Data) -> np.ndarray:
        """The state with the data alone."""
        values = data(self.ansatz.boundary).ravel()
        rest = np.zeros(self.ansatz.size - self.ansatz.nodal_size)
        return self.ansatz.levelled(np.concatenate([np.zeros(values.size), values, rest]))

    def right_sides(self, givens: np.ndarray | None, waves: Sequence[Incident | None]) -> np.ndarray:
        """A column for each wave, and for each column of `givens` unless they are all zero."""
        at_nodes = self._collocation.of_waves(waves).reshape(len(waves), -1).take(self._pick.indices, axis=1)
        of_waves = np.zeros((len(waves), self.size), at_nodes.dtype).T
        np.negative(at_nodes, out=of_waves.T[:, : len(self.nodes)])
        with applied_rarely():
            return of_waves if givens is None else of_waves - self._of_state @ givens

    def multipliers(self, unknowns: np.ndarray) -> np.ndarray:
        return self.freedoms.gauges @ (self._to_state @ unknowns)

    def state(self, unknowns: np.ndarray, given: np.ndarray | None = None) -> np.ndarray:
        state = self._to_state @ unknowns if given is None else given + self._to_state @ unknowns
        return state + self.freedoms.patterns @ self.multipliers(unknowns) if len(self.freedoms) else state

    def fields(self, states: Columns) -> list[dict[int, Field]]:
        """For each of the `states`, by region."""
        states = self.ansatz.whole(states)
        ansatz, count, offsets = self.ansatz, states.width, self.ansatz.offset(states)
        found: list[dict[int, Field]] = [{} for _ in range(count)]
        for region in ansatz.domain.present:
            edges, polynomial = ansatz.domain.edges_of(region), ansatz.polynomial(region)
            G, is_own, layers = ansatz.domain.regions[region].medium.G, edges[ansatz.boundary.edge_index], []
            for mix, density, *_ in ansatz.potentials_of(region):
                nodal = states.rows(density.dot).reshape(count, *self.shape[1:]).compress(is_own, axis=1)
                part, nodal = on_fine_panels(ansatz.part(edges), nodal)
                layers.append((mix, nodal))
            added = None if polynomial is None else states.rows(polynomial.dot).reshape(count, MONOMIALS, -1)
            if offsets is not None:
                added = (np.arange(MONOMIALS) == 0)[:, None] * offsets[:, None]
            for i, fields in enumerate(found):
                densities = tuple(Density(mix, values[i]) for mix, values in layers)
                fields[region] = Field(G, part, densities, None if added is None else added[i])
        return found
