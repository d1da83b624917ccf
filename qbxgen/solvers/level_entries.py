"""The entries that the `levels` of stiff regions have at the end of the state, and what they add to its slots."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from qbxgen.solvers.ansatz import DATA, SLOTS, Ansatz
from qbxgen.solvers.conditions import Kind
from qbxgen.solvers.levels import Level, fitted_motion, free_motions, levels_of


class _Entries(NamedTuple):
    level: Level
    places: slice  # in the state
    motions: np.ndarray  # (n, components, modes), zero away from its edges
    is_held: np.ndarray  # (n,) where the data give its value


def _columns(motions: np.ndarray) -> np.ndarray:
    return motions.reshape(-1, motions.shape[2])


class Levels:
    """`value_slots`, (2, edges), marks the unknowns of the ansatz that are values. Its state grows by `count`."""

    def __init__(self, ansatz: Ansatz, value_slots: np.ndarray, may_be_unbounded: bool) -> None:
        conditions, boundary = ansatz.conditions, ansatz.boundary
        self._ansatz = ansatz
        self._value_slots = value_slots[:, boundary.edge_index]
        self._entries: list[_Entries] = []
        self.count = 0
        for level in levels_of(conditions, may_be_unbounded):
            is_own = level.edges[boundary.edge_index]
            # A floating body does not turn, and neither does the field at infinity.
            may_turn = not (level.is_unbounded or (conditions.kind[level.edges] == Kind.FLOATING).any())
            motions = free_motions(ansatz.domain, boundary, is_own, may_turn) * is_own[:, None, None]
            is_held = is_own & self._holds_value
            if is_held.any() or self._value_slots[0, is_own].any():
                first = ansatz.size + self.count
                self._entries.append(_Entries(level, slice(first, first + motions.shape[2]), motions, is_held))
                self.count += motions.shape[2]

    @cached_property
    def _holds_value(self) -> np.ndarray:
        return self._ansatz.conditions.holds_value(self._ansatz.boundary)[self._ansatz.boundary.edge_index]

    @cached_property
    def _data_factors(self) -> np.ndarray:
        """(n,) by how much the first datum grows if a constant 1 is added to the field."""
        conditions, boundary = self._ansatz.conditions, self._ansatz.boundary
        return conditions.value_factors(boundary) + (conditions.kind == Kind.FLOATING)[boundary.edge_index]

    @cached_property
    def _to_slots(self) -> tuple[sparse.csr_matrix, sparse.csr_matrix]:
        """(size, count): the change of the slots that adds each level to the field; and that of the fluxes alone.

        A level has no flux of its own, but a mild Robin condition turns it into one: g − a·level.
        """
        ansatz = self._ansatz
        is_mild = ~self._holds_value & (ansatz.conditions.kind == Kind.FLUX)[ansatz.boundary.edge_index]
        of_field, of_fluxes = np.zeros((2, SLOTS, len(is_mild)), self._data_factors.dtype)
        of_field[:DATA] = self._value_slots
        of_field[DATA] = self._data_factors * ~is_mild
        of_fluxes[DATA] = -self._data_factors * is_mild
        motions = sparse.hstack([sparse.csr_matrix(_columns(x.motions)) for x in self._entries], format="csr")
        return ansatz.combination(of_field).T @ motions, ansatz.combination(of_fluxes).T @ motions

    @cached_property
    def _picking(self) -> sparse.csr_matrix:
        """From the state to the entries of all levels."""
        return sparse.eye(self.count, self._ansatz.size, self._ansatz.size - self.count, format="csr")

    def _picking_of(self, entries: _Entries) -> sparse.csr_matrix:
        return sparse.eye(entries.motions.shape[2], self._ansatz.size, entries.places.start, format="csr")

    def seen_by(self, region: int) -> sparse.csr_matrix | None:
        """From the state to what the levels add to its slots, in the equations of this region."""
        if not self._entries:
            return None
        is_blind = np.concatenate([np.full(x.motions.shape[2], x.level.is_blind[region]) for x in self._entries])
        of_field, of_fluxes = self._to_slots
        shapes = of_field @ sparse.diags(1.0 * ~is_blind) + of_fluxes @ sparse.diags(1.0 * is_blind)
        return (shapes @ self._picking).tocsr()

    @cached_property
    def _to_whole(self) -> sparse.csr_matrix:
        ansatz = self._ansatz
        is_kept = np.arange(ansatz.size) < ansatz.size - self.count
        matrix = sparse.diags(1.0 * is_kept) + self._to_slots[0] @ self._picking
        for entries in self._entries:
            if entries.level.is_unbounded:  # the value at infinity
                matrix += ansatz.coefficients(0)[: ansatz.components].T @ self._picking_of(entries)
        return matrix.tocsr()

    def added(self, states: np.ndarray) -> np.ndarray:
        """(size, k) states with their levels added into the slots."""
        return self._to_whole @ states if self._entries else states

    def of_whole(self, matrix: sparse.csr_matrix) -> sparse.csr_matrix:
        """`matrix` after `added`."""
        return matrix @ self._to_whole if self._entries else matrix

    def taken_from(self, given: np.ndarray) -> np.ndarray:
        """A state of data alone, with each level that they fix moved from them into its entries."""
        if not self._entries:
            return given
        ansatz = self._ansatz
        given = given.astype(np.result_type(given, self._data_factors))
        data = given[: ansatz.nodal_size].reshape(SLOTS, -1, ansatz.components)[DATA]
        for _, places, motions, is_held in self._entries:
            if is_held.any():
                factors = self._data_factors[is_held, None]
                given[places] = fitted_motion(motions[is_held], data[is_held] / factors)
                data[is_held] -= factors * (motions[is_held] @ given[places])
        return given

    def unknown(self) -> Iterator[tuple[sparse.csr_matrix, sparse.csr_matrix]]:
        """For each level that no data fix, its columns in the state, and constraints: the rest holds none of it."""
        ansatz, edge = self._ansatz, self._ansatz.boundary.edge_index
        for i, entries in enumerate(self._entries):
            if entries.is_held.any():
                continue
            is_own = entries.level.edges[edge] & self._value_slots[0]
            is_outer = is_own & ~np.any([0 * is_own, *(x.level.edges[edge] for x in self._entries[i + 1 :])], axis=0)
            weights = ansatz.boundary.weights * (is_outer if is_outer.any() else is_own)
            means = _columns(entries.motions * (weights / weights.sum())[:, None, None]).T
            yield self._picking_of(entries).T, sparse.csr_matrix(means) @ ansatz.combination(np.ones((1, len(edge))))
