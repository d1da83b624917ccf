"""Derivatives of the field just off a surface, above a seam between two patches.

A density jumps there by about its error ε, which adds ε/2πr to the gradient of its layers at the distance r. So within
a short reach of a seam, a derivative is interpolated along the line from the surface through the point: between its
trace, and the layers at one reach and at two.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from qbxgen.geometry.nearest import Search
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary, SurfaceNodes
from qbxgen.geometry.surfaces.patches import norms
from qbxgen.quadrature.surfaces.survey import near_surface
from qbxgen.runtime.devices import Device

# Times width/order² of the patch. Its outer Gauss nodes lie about 1.3 of those from the seam, and have no spike.
_REACH = 1.0
_SQUARELY = 0.9  # the share of its length by which a line must leave the boundary behind
_SHORTER = 4  # where it does not, as in a thin body, the reach is divided by this


class Lines(NamedTuple):
    """Point `indices[i]` lies at `feet.points[i] + shares[i]·steps[i]`, on the `sides[i]` of the surface."""

    indices: np.ndarray
    feet: SurfaceNodes
    sides: np.ndarray
    steps: np.ndarray
    shares: np.ndarray

    @property
    def ends(self) -> np.ndarray:
        """The points at one step, and then those at two."""
        return np.concatenate([self.feet.points + self.steps, self.feet.points + 2 * self.steps])

    def interpolated(self, on_surface: np.ndarray, at_ends: np.ndarray) -> np.ndarray:
        """The parabola through the values at 0, 1 and 2 steps."""
        at_one, at_two = np.split(at_ends, 2)
        t = self.shares.reshape(-1, *[1] * (on_surface.ndim - 1))
        return (t - 1) * (t - 2) / 2 * on_surface + t * (2 - t) * at_one + t * (t - 1) / 2 * at_two


def lines_over_seams(
    points: np.ndarray, boundary: SurfaceBoundary, search: Callable[[], Search], device: Device
) -> Lines | None:
    """Through those of the points, all off the surface, that are within reach of a seam."""
    reaches = _REACH * boundary.widths / boundary.order**2
    index = near_surface(points, boundary, reaches, device) if len(points) else np.zeros(0, int)
    if not len(index):
        return None
    nearest = search().nearest(points[index])
    feet, distances = nearest.nodes, nearest.distances
    assert isinstance(feet, SurfaceNodes)
    patch, places = boundary.find(feet)
    speeds = norms(boundary.patches.at(patch, places)[1:]).T
    from_seam = np.hypot(distances, (speeds * (1 - np.abs(places))).min(axis=1))
    is_squarely_above = np.abs(nearest.heights) > _SQUARELY * distances
    reach = np.where(is_squarely_above, reaches[patch], 0)
    directions = np.sign(nearest.heights)[:, None] * feet.normals
    doubtful = np.flatnonzero(from_seam < reach)
    while len(doubtful):
        is_blocked = np.zeros(len(doubtful), bool)
        for length in (reach[doubtful], 2 * reach[doubtful]):
            ends = feet.points[doubtful] + length[:, None] * directions[doubtful]
            is_blocked |= search().nearest(ends).distances < _SQUARELY * length
        blocked = doubtful[is_blocked]
        reach[blocked] /= _SHORTER
        doubtful = blocked[from_seam[blocked] < reach[blocked]]
    kept = np.flatnonzero(from_seam < reach)
    if not len(kept):
        return None
    sides = np.where(nearest.heights[kept] > 0, 1, 0)
    steps = reach[kept, None] * directions[kept]
    return Lines(index[kept], feet.take(kept), sides, steps, distances[kept] / reach[kept])
