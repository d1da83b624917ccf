"""Fluxes, forces and torques: the totals over bodies or over named edges, and what their errors are relative to."""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from qbxgen.geometry.discretizations import AnyBoundary
from qbxgen.solvers import fluxes
from qbxgen.solvers.domain import Domain
from qbxgen.solvers.field import Field
from qbxgen.solvers.incident import Incident

# A total that cancels or vanishes has no digits of its own. It is held to `tol` times this share of what crosses its
# edges either way, or would at the mean rate. It is part of the promise in docs/accuracy.md.
_FLOOR = 0.1


def names_of(domain: Domain) -> tuple[str, ...]:
    return tuple(name for name in dict.fromkeys(domain.atlas.names.tolist()) if name)


def groups_of(domain: Domain, by_name: bool) -> np.ndarray:
    """(edges,) the body of each, or its place in `names_of`; −1 for neither."""
    atlas = domain.atlas
    is_of_body = atlas.edges.curve < domain.bodies
    if not by_name:
        return np.where(is_of_body, atlas.edges.curve, -1)
    places = {name: i for i, name in enumerate(names_of(domain))}
    groups = np.array([places.get(name, -1) for name in atlas.names.tolist()])
    # A rectangle of material has a "left" too, but the geometry's is the one that is meant.
    return np.where(is_of_body | ~np.isin(groups, groups[is_of_body]), groups, -1)


class Totals(NamedTuple):
    """For each group of edges. A vector in space has two parts, the force and the torque; any other field has one."""

    values: np.ndarray  # (groups, parts, components); a torque is about the group's middle
    middles: np.ndarray  # (groups, dim)
    scales: np.ndarray  # (groups, parts) what errors are relative to; 0 for a total that is infinite, or sure to be 0
    errors: np.ndarray  # (groups, parts); NaN until they have been estimated

    def changes_from(self, other: "Totals") -> np.ndarray:
        """(groups, parts, components), relative to the scales."""
        values = other.values.copy()
        if values.shape[1] == 2:
            values[:, 1] += np.cross(other.middles - self.middles, values[:, 0])
        return (self.values - values) / np.where(self.scales > 0, self.scales, np.inf)[:, :, None]


class Summer:
    """Adds up the flux of solutions on one boundary, by body or by name."""

    def __init__(self, domain: Domain, boundary: AnyBoundary, by_name: bool) -> None:
        self._domain, self._boundary = domain, boundary
        self.groups = groups_of(domain, by_name)
        self.count = len(names_of(domain)) if by_name else domain.bodies
        group = self.groups[boundary.edge_index]
        nodes = np.flatnonzero(group >= 0)
        self._integral = sparse.csr_matrix((boundary.weights[nodes], (group[nodes], nodes)), (self.count, len(group)))
        self.areas = self._integral @ np.ones(len(group))
        self.middles = self._integral @ boundary.points / np.where(self.areas > 0, self.areas, 1)[:, None]
        self.arms = boundary.points - np.vstack([self.middles, np.zeros(boundary.dim)])[group]
        self._has_moments = boundary.dim == domain.components == 3

    @cached_property
    def _obeys_gauss(self) -> np.ndarray:
        return fluxes.obeys_gauss(self._domain, self.groups, self.count)

    @property
    def _all_obey_gauss(self) -> bool:
        """False if there are no groups, since the law may then not hold at all."""
        return bool(self.count and self._obeys_gauss.all())

    def is_cheap(self, outflow: np.ndarray | None) -> bool:
        """Whether the totals take no further plan."""
        return outflow is not None or self._all_obey_gauss

    def of_solution(
        self,
        fields: Mapping[int, Field],
        outflow: np.ndarray | None,
        wave: Incident | None,
        options: Mapping[str, object],
        jumps: np.ndarray,
    ) -> Totals:
        """`outflow` is the nodal flux of the total field, if it was among the unknowns. The totals leave out a wave.

        `jumps` are the edges between which the given value jumps.
        """
        domain, boundary = self._domain, self._boundary
        of_wave = np.zeros((len(boundary), 1))
        if outflow is not None:
            flux, of_wave = outflow, fluxes.wave_in_outflow(domain, boundary, wave, options.get("device"))
        elif not self._all_obey_gauss:
            flux = fluxes.by_differentiation(domain, boundary, fields, wave, options)
        else:  # the charges of the single layer are as large as the flux, which is all that the floors need
            flux = 2 * (domain.medium.jump or 0) * fields[0].density_of("S")
        values = self.of_edges(fluxes.over_each_edge(boundary, flux) - fluxes.over_each_edge(boundary, of_wave)).values
        if outflow is None and self._obeys_gauss.any():
            exact = self.of_edges(fluxes.by_gauss(domain, fields[0])).values
            values = np.where(self._obeys_gauss[:, None, None], exact, values)
        scales = np.maximum(np.linalg.norm(values, axis=2), self._floors(flux - of_wave, jumps))
        beside = self.groups[jumps]
        scales[np.isin(np.arange(self.count), beside[beside[:, 0] != beside[:, 1]])] = 0
        return Totals(values, self.middles, scales, np.full(scales.shape, np.nan))

    def of_edges(self, on_edges: np.ndarray) -> Totals:
        """From what `fluxes.over_each_edge` gives."""
        sums = np.zeros((self.count + 1, on_edges.shape[1]), on_edges.dtype)
        np.add.at(sums, self.groups, on_edges)
        values = sums[:-1].reshape(self.count, 1 + self._has_moments, self._domain.components)
        if self._has_moments:
            values[:, 1] -= np.cross(self.middles, values[:, 0])
        return Totals(values, self.middles, np.linalg.norm(values, axis=2), np.full(values.shape[:2], np.nan))

    def _floors(self, flux: np.ndarray, jumps: np.ndarray) -> np.ndarray:
        """(groups, parts)"""
        sizes = np.linalg.norm(flux, axis=1)
        is_infinite = np.isin(self._boundary.edge_index, jumps)
        if is_infinite.any():  # what crosses there has no bound, so it counts only at its usual rate
            weights = self._boundary.weights[is_infinite]
            median = np.quantile(sizes[is_infinite], 1 / 2, weights=weights, method="inverted_cdf")
            sizes[is_infinite] = sizes[is_infinite].clip(max=median)
        mean = np.average(sizes, weights=self._boundary.weights)
        crossing = self._integral @ (self._levers * sizes[:, None])
        return _FLOOR * np.maximum(crossing, mean * self.extents)

    @cached_property
    def _levers(self) -> np.ndarray:
        """(n, parts)"""
        ones = np.ones((len(self._boundary), 1))
        return np.column_stack([ones, np.linalg.norm(self.arms, axis=1)]) if self._has_moments else ones

    @cached_property
    def extents(self) -> np.ndarray:
        """(groups, parts): the most that a flux of size 1 can add up to."""
        return self._integral @ self._levers
