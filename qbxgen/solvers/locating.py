"""In which region of a domain each point lies, and on which side of an edge."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.discretizations import AnyBoundary, AnyNodes
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary
from qbxgen.operators import D
from qbxgen.quadrature.source_grid import resolved
from qbxgen.quadrature.surfaces.survey import locate
from qbxgen.quadrature.targets import touching
from qbxgen.runtime.devices import choose_device
from qbxgen.solvers.domain import VOID, Domain
from qbxgen.symbolic.catalog import kernel

# The indices of some points, their region, the points or their places on edges, and the side to take the limit from.
Group = tuple[np.ndarray, int, np.ndarray | AnyNodes, str]
_SIDES = ("interior", "exterior")  # as plans call the left and the right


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
    return np.flatnonzero(patch >= 0), patch[patch >= 0], places[patch >= 0]


class Locator(NamedTuple):
    domain: Domain
    outline: AnyBoundary
    placement: Mapping[str, object]

    def groups(self, points: np.ndarray) -> Iterator[Group]:
        """A point on an edge belongs to the side that the normal points to, unless that is void."""
        domain, outline, placement = self
        is_behind = np.zeros(len(points), bool)
        if isinstance(outline, Boundary):
            points, is_behind = domain.medium.placed(points, outline)
        region = regions_at(domain, outline, points, placement)
        sides = {i: np.flatnonzero((domain.beside == i).any(axis=1)) for i in domain.present}
        doubtful = np.flatnonzero((region != 0) | any(len(both) > 1 for both in sides.values()))
        on_edge, panel, s = on_edges(outline, points.take(doubtful, axis=0), placement.get("device"))
        on_edge, edge = doubtful[on_edge], outline.edge_index[panel * outline.nodes]
        side = 1 * domain.is_live[1, edge]
        region[on_edge] = domain.beside[side, edge]
        region[is_behind] = VOID
        for i, own_sides in sides.items():
            is_own = region == i
            for j in own_sides if len(own_sides) > 1 else ():
                if (some := is_own[on_edge] & (side == j)).any():
                    yield on_edge[some], i, outline.nodes_at(panel[some], s[some]), _SIDES[j]
                    is_own[on_edge[some]] = False
            yield np.flatnonzero(is_own), i, points.compress(is_own, axis=0), _SIDES[own_sides[-1]]


def locator(domain: Domain, boundary: AnyBoundary, tol: float, placement: Mapping[str, object]) -> Locator:
    if isinstance(boundary, Boundary):
        boundary = resolved(boundary, max(tol / 4, 1e-14), np.inf, True, None)
    return Locator(domain, boundary, placement)
