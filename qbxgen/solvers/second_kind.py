"""Equations of the second kind, for closed curves or surfaces that meet nothing and have one kind of condition each.

Each kind has layers that make it free of false resonances:

    value       Dσ + ηSσ. If G grows at infinity, the mean of σ is added as a constant instead.
    flux        Sσ; for waves Sσ − αD S₀σ, where S₀ is the Laplace single layer, shifted to be positive definite.
    interface   Dμ/a − Sσ on both sides, each with its own kernel and coefficient a. The hypersingular parts cancel.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.discretizations import AnyBoundary, AnyNodes
from qbxgen.geometry.surfaces.atlas import SurfaceAtlas
from qbxgen.operators import S
from qbxgen.plans.blocks import BlockOperator, LowRank
from qbxgen.solvers.ansatz import DATA, MONOMIALS, SLOTS, Ansatz, Potential, Rows
from qbxgen.solvers.columns import Columns
from qbxgen.solvers.conditions import MILD_ROBIN, Conditions, Kind
from qbxgen.solvers.domain import SIGNS, sense
from qbxgen.solvers.refining import turns_at_ends
from qbxgen.symbolic.catalog import kernel

_CUSP = 1e-3  # radians


def _has_only_plain_joints(boundary: Boundary) -> bool:
    """No tip, junction or cusp, and no place where the condition changes."""
    return bool(boundary.panels.joined_end.all() and np.pi - np.abs(turns_at_ends(boundary)).max() > _CUSP)


def is_of_second_kind(conditions: Conditions, boundary: AnyBoundary, solver: str) -> bool:
    """Whether these layers serve the problem. If not, Green's identity does."""
    domain, kind, robin = conditions.domain, conditions.kind, np.abs(conditions.robin(boundary)).max()
    loop, is_strip = domain.atlas.components(), domain.is_wall & domain.is_live.all(axis=0)
    is_mixed = len(np.unique([loop, kind], axis=1).T) > loop.max() + 1
    if is_mixed or is_strip.any() or (isinstance(boundary, Boundary) and not _has_only_plain_joints(boundary)):
        return False
    is_one_medium = domain.present == [0] and not robin
    if is_one_medium and (kind == Kind.VALUE).all():
        return True
    is_all_flux = is_one_medium and (kind == Kind.FLUX).all() and domain.components == 1
    if not isinstance(boundary, Boundary):
        if boundary.atlas.has_edges:  # σ is unbounded there, and would need far more grading than the field's values
            return False
    elif boundary.panels.corner_end.any():
        # A factorization of these layers is slow there; and with a contrast or an impedance, σ converges slowly.
        is_one_obstacle = domain.bodies == len(boundary.curves) and not domain.is_wall.any()
        if not (is_all_flux or is_one_obstacle) or (solver == "direct" and domain.medium.oscillation):
            return False
    are_waves = all(m.wavenumber and sense(m) == sense(domain.medium) and a == abs(a) for m, a in domain.regions)
    return is_all_flux or (are_waves and (kind != Kind.FLOATING).all() and robin * domain.length < MILD_ROBIN)


class SecondKind(Ansatz):
    is_second_kind = has_power_densities = True

    def unknowns_on_edges(self) -> np.ndarray:
        return 1 + (self.conditions.kind == Kind.INTERFACE)

    def _slot(self, slot: int, factors: np.ndarray) -> sparse.csr_matrix:
        """From the state to an unknown, times (edges,) factors."""
        return self.combination(np.outer(np.arange(slot + 1) == slot, factors[self.boundary.edge_index]))

    def _coupling(self, region: int, edges: np.ndarray) -> np.ndarray:
        """(edges,) η. One for all lets the two layers fuse; curves of very different sizes each need their own."""
        medium, side, atlas = self.domain.regions[region].medium, self.domain.side, self.domain.atlas
        k, radius = medium.oscillation, atlas.size[atlas.edges.curve] / 2
        phase = side * 2 * (medium.jump or medium.strength / 2) / (medium.strength or 1)
        if isinstance(atlas, SurfaceAtlas):  # a thin body counts by its thickness
            strength = np.maximum(abs(k or 0) / 2, [x.area / x.volume / 3 for x in atlas.surfaces])[atlas.edges.curve]
        elif k is None:
            strength = 1 / radius
        else:
            strength = np.maximum(abs(k), 1 / (radius * (1 + np.abs(np.log(abs(k) * radius)))))
        if k is not None:  # a real η would let the other side of the boundary resonate
            phase = -1j * side * sense(medium) * abs(phase)
        if strength[edges].max() < 30 * strength[edges].min():
            strength = np.full(len(edges), np.exp(np.log(strength[edges]).mean()))
        if isinstance(atlas, SurfaceAtlas) and k is None:  # so that bodies of like size share the FMM's skeletons
            strength = 2.0 ** np.rint(np.log2(strength))
        return phase * strength

    @cached_property
    def _mean(self) -> sparse.csr_matrix | None:
        """From the state to the mean of σ, if that is taken out of the layers."""
        edges = self.conditions.kind == Kind.VALUE
        if not (edges.all() and self.domain.medium.grows):
            return None
        weights = self.boundary.weights * np.abs(self._coupling(0, edges))[self.boundary.edge_index]
        return self.integral(weights / weights.sum()) @ self._slot(0, edges)

    def polynomial(self, region: int) -> sparse.csr_matrix | None:
        if (mean := self._mean) is None:
            return None
        return self._level_factor * sparse.eye(MONOMIALS * self.components, self.components, format="csr") @ mean

    @property
    def _level_factor(self) -> complex:
        return self.domain.side * (self.domain.medium.jump or 0.5)

    def unknowns_of_constant(self) -> np.ndarray:
        unknowns = super().unknowns_of_constant()
        return unknowns if self._mean is None else unknowns + np.array([[1], [0]]) / self._level_factor

    def _combined(self, factors: np.ndarray) -> sparse.csr_matrix | BlockOperator:
        """(edges,) factors times σ less its mean."""
        if (mean := self._mean) is None:
            return self._slot(0, factors)
        spread = self.integral(-factors[self.boundary.edge_index]).T
        return BlockOperator([[self._slot(0, factors)], [LowRank(spread, mean)]], self.planner.processes)

    def _smoothed(self, region: int, edges: np.ndarray) -> BlockOperator:
        """−αS₀σ"""
        medium, part = self.domain.regions[region].medium, self.part(edges)
        alpha = -1j * self.domain.side * sense(medium)
        pick = self.picking(edges[self.boundary.edge_index])
        sigma = pick @ self._slot(0, -alpha * edges)
        single = self.planner(S(kernel("laplace" if part.dim == 2 else "laplace3d")), part, part)
        if part.dim == 3:
            return BlockOperator([[pick.T, single, sigma]], self.planner.processes)
        shift = np.log(2 * np.ptp(part.points, axis=0).max()) / (2 * np.pi)
        total = LowRank(pick.T @ np.full((len(part), 1), shift), self.integral(part.weights) @ sigma)
        return BlockOperator([[pick.T, single, sigma], [total]], self.planner.processes)

    def potentials(self, region: int) -> list[Potential]:
        domain, kind, own = self.domain, self.conditions.kind, self.domain.edges_of(region)
        (medium, a), found = domain.regions[region], []
        if (edges := own & (kind == Kind.VALUE)).any():
            eta = self._coupling(region, edges)
            if (eta == eta[0]).all():
                found.append(Potential({"D": 1, "S": eta[0].item()}, self._combined(1.0 * edges), edges))
            else:
                found.append(Potential({"D": 1}, self._combined(1.0 * edges), edges))
                found.append(Potential({"S": 1}, self._combined(eta * edges), edges))
        if (edges := own & (kind == Kind.FLUX)).any():
            found.append(Potential({"S": 1}, self._slot(0, 1.0 * edges), edges))
            if medium.oscillation is not None:
                found.append(Potential({"D": 1}, self._smoothed(region, edges), edges))
        if (edges := own & (kind == Kind.INTERFACE)).any():
            harmonic_mean = 2 / (1 / self.domain.coefficients).sum(axis=0)
            found.append(Potential({"D": 1 / a / medium.amplitude}, self._slot(0, edges * harmonic_mean), edges))
            found.append(Potential({"S": -1 / medium.amplitude}, self._slot(1, 1.0 * edges), edges))
        return found

    def rows(self, nodes: AnyNodes) -> Rows:
        edge = nodes.edge_index
        kind, a, is_live = self.conditions.kind[edge], self.domain.coefficients[:, edge], self.domain.is_live[:, edge]
        across, on_flux = SIGNS[:, None] * (kind == Kind.INTERFACE), is_live * (kind == Kind.FLUX)
        value = across + is_live * (kind == Kind.VALUE) + on_flux * self.conditions.robin(nodes) / a
        local = np.zeros((2, SLOTS, len(nodes)), a.dtype)
        local[0, DATA] = (kind == Kind.VALUE) + (on_flux / a).sum(axis=0)
        return Rows(np.stack([value, 0 * value]), np.stack([on_flux, across * a / a.mean(axis=0)]), local)

    def scales(self) -> tuple[np.ndarray, np.ndarray]:
        """√weight makes the 2-norm the L² norm. A slope is about a value over `length`."""
        kind, root = self.conditions.kind[self.boundary.edge_index], np.sqrt(self.boundary.weights)
        is_slope = (kind == Kind.FLUX) & (kind != Kind.FLUX).any()
        scale = np.stack([root * np.where(is_slope, self.domain.length, 1), root * self.domain.length])
        return scale, scale

    def offset(self, states: Columns) -> np.ndarray | None:
        domain = self.domain
        cells = np.unique(domain.cells[domain.is_live])
        if (
            (self.conditions.kind != Kind.FLUX).any()
            or len(cells) > 1
            or not cells[0]
            or not domain.medium.is_scale_free
        ):
            return None
        single = self.planner(S(domain.medium.G), self.boundary, self.boundary)
        values = states.rows(lambda state: single @ state[: len(self.boundary)])
        return -np.average(values, axis=1, weights=self.boundary.weights, keepdims=True)

    def largest_value(self, states: Columns) -> np.ndarray | float:
        is_given = self.conditions.kind == Kind.VALUE
        return np.abs(states.rows(self._slot(DATA, 1.0 * is_given).dot)).max(axis=1)

    def gauge(self, side: int, of_pressure: bool) -> sparse.csr_matrix:
        """With the sign and size of the identity in the equation, so that its spectrum stays clustered."""
        factor = (1 if of_pressure else -1) * (self.domain.medium.jump or 0.5)
        return self._slot(0, np.full(len(self.conditions.kind), factor))
