"""Which patches are near which points, and which points lie on them."""

from typing import NamedTuple

import numpy as np

from qbxgen.geometry.surfaces.boundary import SurfaceBoundary, SurfaceNodes
from qbxgen.geometry.surfaces.patches import Patches, norms
from qbxgen.geometry.surfaces.tessellation import close_balls, tree_of
from qbxgen.runtime.devices import Device
from qbxgen.runtime.patches import PatchSurvey
from qbxgen.support.double_double import two_sum
from qbxgen.support.indexing import blocks, least_of_each
from qbxgen.support.points import Points

CLOSE = 4e-3  # of a patch's width: nearer than this, its shape is needed to rounding
_PAIRS_AT_ONCE = 2**16
_TOUCH = 1e-14  # of a surface's size


class Pairs(NamedTuple):
    """Of a point and a patch, sorted by patch. `found` has the columns of the device's survey."""

    point: np.ndarray
    patch: np.ndarray
    found: np.ndarray

    @property
    def places(self) -> np.ndarray:
        return self.found[:, :2]

    @property
    def offsets(self) -> np.ndarray:
        """From the closest place to the point."""
        return self.found[:, 2:5]

    def take(self, index: np.ndarray) -> "Pairs":
        return Pairs(self.point[index], self.patch[index], self.found.take(index, axis=0))


class Survey:
    """`errors` are how far from each patch its shape may be taken, for points that are not `CLOSE`."""

    def __init__(self, patches: Patches, widths: np.ndarray, errors: np.ndarray, device: Device) -> None:
        self.patches, self.widths = patches, widths
        self.terms, self.all_terms = (patches.terms_for(x).astype(np.int32) for x in (errors, 0 * errors))
        self._run = PatchSurvey(device, patches.shapes, np.hstack([patches.anchors, patches.bends]))
        self._steps = 5 if patches.terms == 2 else 6

    def within(self, points: np.ndarray, reach: np.ndarray, ellipse: float, least: np.ndarray) -> Pairs:
        """Of (m, 6) points in two parts, those in a patch's `ellipse` or closer than `least`; none beyond `reach`."""
        patch, point = close_balls(self.patches.centres, self.patches.radii + reach, tree_of(points[:, :3]))
        patch, point = np.divmod(np.sort(patch * len(points) + point), max(len(points), 1))
        parts = []
        for part in blocks(len(patch), _PAIRS_AT_ONCE):
            own = Pairs(
                point[part],
                patch[part],
                self._run(points, point[part], patch[part], self.terms[patch[part]], self._steps),
            )
            parts.append(
                own.take(np.flatnonzero((own.found[:, 5] < ellipse) | (norms(own.offsets) < least[own.patch])))
            )
        return Pairs(*map(np.concatenate, zip(*parts, strict=True)))

    def exactly(self, points: np.ndarray, point: np.ndarray, patch: np.ndarray) -> np.ndarray:
        """The columns of `Pairs.found`, to rounding."""
        return self._run(points, point, patch, self.all_terms[patch], 2 * self._steps)


def closest_on_patches(
    patches: Patches, patch: np.ndarray, points: np.ndarray, device: Device
) -> tuple[np.ndarray, np.ndarray]:
    """For each of (m, 3) points and its patch: the (m, 2) closest place there, and the offset from it to the point."""
    lengths = patches.speeds.min(axis=1)
    order = np.argsort(patch, kind="stable")
    found = np.empty((len(patch), 5))
    in_two_parts = np.hstack([points, np.zeros_like(points)])
    found[order] = Survey(patches, lengths, lengths, device).exactly(in_two_parts, order, patch[order])[:, :5]
    return found[:, :2], found[:, 2:]


class Targets(NamedTuple):
    """Point i is at `places[i]` on `patch[i]`, and has its normal; unless that is −1."""

    points: Points
    patch: np.ndarray
    places: np.ndarray


def points_of(nodes: SurfaceNodes, reach: np.ndarray | None = None) -> Points:
    return Points.at(nodes.points, nodes.low, nodes.normals[:, None], reach)


def locate(
    where: SurfaceNodes | np.ndarray, boundary: SurfaceBoundary, device: Device, margin: float = 1e-9
) -> Targets:
    """Nodes or (m, 3) points as targets. No expansion converges on an edge, so a point there moves by `margin`."""
    if isinstance(where, SurfaceNodes) and not where.is_lifted and boundary.is_on_surfaces_of(where):
        return Targets(points_of(where), *boundary.find(where))
    given = (
        points_of(where) if isinstance(where, SurfaceNodes) else Points.at(where, None, np.zeros((len(where), 1, 3)))
    )
    patches, widths, count = boundary.patches, boundary.widths, len(given)
    survey, both = Survey(patches, widths, 1e-4 * widths, device), np.hstack([given.high, given.low])
    touch = _TOUCH * boundary.sizes + 4e-16 * np.abs(patches.centres).max(axis=1)
    point, patch, _ = survey.within(both, touch, 0.0, CLOSE * widths + touch)
    found = survey.exactly(both, point, patch)
    best = least_of_each(point, distance := norms(found[:, 2:5]))
    best = best[distance[best] <= touch[patch[best]]]
    point, patch, own = point[best], patch[best], found[best, :2]
    if boundary.atlas.has_edges:
        tangents = norms(patches.at(patch, np.minimum(own, 1 - 1e-3))[1:]).T
        ends = 1 - np.minimum(margin * boundary.sizes[patch, None] / tangents, 0.1)
        own = own.clip(-ends, ends)
    result = Targets(
        Points.at(given.high.copy(), given.low.copy(), given.vectors.copy()), np.full(count, -1), np.zeros((count, 2))
    )
    result.patch[point], result.places[point] = patch, own
    result.points.high[point], result.points.low[point] = two_sum(patches.anchors[patch], patches.at(patch, own)[0])
    result.points.vectors[point, 0] = patches.normals_at(patch, own)
    return result


def near_surface(points: np.ndarray, boundary: SurfaceBoundary, reaches: np.ndarray, device: Device) -> np.ndarray:
    """The indices of the (m, 3) points that lie within about the (patches,) `reaches` of some patch."""
    survey = Survey(boundary.patches, boundary.widths, reaches / 100, device)
    return np.unique(survey.within(np.hstack([points, np.zeros_like(points)]), reaches, 0.0, reaches).point)
