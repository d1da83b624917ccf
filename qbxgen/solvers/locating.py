"""In which region of a domain each point lies, and on which side of an edge."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.discretizations import AnyBoundary, AnyNodes
from qbxgen.geometry.nearest import CurveSearch, Nearest, Search, SurfaceSearch
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary, SurfaceNodes
from qbxgen.geometry.surfaces.closest import short_of_tips
from qbxgen.geometry.tangential import place_on
from qbxgen.operators import D
from qbxgen.quadrature.source_grid import resolved
from qbxgen.quadrature.surfaces.survey import locate
from qbxgen.quadrature.targets import touching
from qbxgen.runtime.devices import choose_device
from qbxgen.solvers.domain import VOID, Domain
from qbxgen.symbolic.catalog import kernel

SIDE_NAMES = ("interior", "exterior")  # as plans call the sides 0 and 1, the left and the right


class Group(NamedTuple):
    """Points of one region. Those that lie on its edges are nodes, and have their limit taken from the `side`."""

    indices: np.ndarray
    region: int
    where: np.ndarray | AnyNodes
    side: int


def regions_at(
    domain: Domain, boundary: AnyBoundary, points: np.ndarray, placement: Mapping[str, object]
) -> np.ndarray:
    """In space by Gauss's law, which is as sure beside an edge or a curved face as anywhere."""
    if isinstance(boundary, Boundary):
        return domain.filling[boundary.region_at(points)]
    region, bounds = np.full(len(points), domain.filling[0]), np.array([x.bounds for x in boundary.surfaces])
    margin = 0.05 * boundary.atlas.size.max()
    is_within = ((points > bounds.min(axis=(0, 1)) - margin) & (points < bounds.max(axis=(0, 1)) + margin)).all(axis=1)
    if is_within.any():
        coarse = SurfaceBoundary.uncut(boundary.atlas, min(boundary.order, 4), tol := 0.02 / len(domain.regions))
        steps = np.diff(domain.beside, axis=0)[0, coarse.edge_index]
        plan = D(kernel("laplace3d")).at(points[is_within], coarse, "exterior", tol=tol, **placement)
        region[is_within] += np.rint(plan @ steps).astype(int)
    return region


def on_edges(boundary: AnyBoundary, points: np.ndarray, device: object) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The indices of the points that lie on the boundary, their panels or patches, and their places there."""
    if isinstance(boundary, Boundary):
        return touching(points, boundary)
    _, patch, places = locate(points, boundary, choose_device(device))
    index = np.flatnonzero(patch >= 0)
    return index, patch[index], short_of_tips(boundary.patches, patch[index], places[index])


@dataclass(frozen=True)
class Locator:
    domain: Domain
    outline: AnyBoundary
    placement: Mapping[str, object]

    @cached_property
    def search(self) -> Search:
        return CurveSearch(self.outline) if isinstance(self.outline, Boundary) else SurfaceSearch(self.outline)

    def groups(self, points: np.ndarray, wants_all_nodes: bool) -> Iterator[Group]:
        """A point on an edge belongs to the side that the normal points to, unless that is void.

        Each region has a group of points, which may be empty. Unless all nodes are wanted, points on edges stay in
        it where its side is the right one for them, which spares the search.
        """
        domain, outline = self.domain, self.outline
        is_behind = np.zeros(len(points), bool)
        if isinstance(outline, Boundary):
            points, is_behind = domain.medium.placed(points, outline)
        region = regions_at(domain, outline, points, self.placement)
        region[is_behind] = VOID
        has_two_sides = any((domain.beside == i).any(axis=1).all() for i in domain.present)
        doubtful = np.flatnonzero(~is_behind & ((region != 0) | has_two_sides | wants_all_nodes))
        on_edge, panel, s = on_edges(outline, points.take(doubtful, axis=0), self.placement.get("device"))
        if len(on_edge):
            nodes = outline.nodes_at(panel, s)
            yield from self.groups_on_edges(doubtful[on_edge], nodes, self.usual_sides(nodes))
        region[doubtful[on_edge]] = VOID  # so that no other group holds them
        for i in domain.present:
            is_own = region == i
            side = int((domain.beside[1] == i).any())
            yield Group(np.flatnonzero(is_own), i, points.compress(is_own, axis=0), side)

    def usual_sides(self, nodes: AnyNodes) -> np.ndarray:
        """The one that the normal points to, unless that is void."""
        return self.domain.is_live[1, nodes.edge_index].astype(int)

    def nearest(self, points: np.ndarray) -> tuple[Nearest, np.ndarray]:
        """The nearest places on the boundary, and the side of each on which its point lies, unless that is void."""
        nearest = self.search.nearest(points)
        is_behind = nearest.heights < -self.search.rounding(points)
        is_live_behind = self.domain.is_live[0, nearest.nodes.edge_index]
        return nearest, np.where(is_behind & is_live_behind, 0, self.usual_sides(nearest.nodes))

    def groups_on_edges(self, index: np.ndarray, nodes: AnyNodes, sides: np.ndarray) -> Iterator[Group]:
        regions = self.domain.beside[sides, nodes.edge_index]
        for region, side in np.unique([regions, sides], axis=1).T.tolist():
            some = np.flatnonzero((regions == region) & (sides == side))
            yield Group(index[some], region, self._take(nodes, some), side)

    def _take(self, nodes: AnyNodes, index: np.ndarray) -> AnyNodes:
        if len(index) == len(nodes):
            return nodes
        if isinstance(nodes, SurfaceNodes):
            return nodes.take(index)
        panel, s = place_on(self.outline, nodes)
        return self.outline.nodes_at(panel[index], s[index])


def locator(domain: Domain, boundary: AnyBoundary, tol: float, placement: Mapping[str, object]) -> Locator:
    if isinstance(boundary, Boundary):
        boundary = resolved(boundary, max(tol / 4, 1e-14), np.inf, True, None)
    return Locator(domain, boundary, placement)
