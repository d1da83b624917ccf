"""Where a layer potential is wanted, and which of those points lie on the curve."""

from dataclasses import dataclass

import numpy as np

from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.nodes import Nodes
from qbxgen.geometry.curves.proximity import NearPairs, near_pairs
from qbxgen.quadrature.source_grid import node_points
from qbxgen.support.indexing import least_of_each
from qbxgen.support.points import Points

# A point counts as on the curve within this many times the size of its coordinates.
ON_CURVE = 3e-15


@dataclass(frozen=True)
class Targets:
    """`points`, of which those at the indices `on_curve` are at `s` on `panel` of `boundary` and have its normal."""

    points: Points
    boundary: Boundary
    on_curve: np.ndarray
    panel: np.ndarray
    s: np.ndarray

    def __len__(self) -> int:
        return len(self.points)

    @property
    def all_on_curve(self) -> bool:
        return len(self.on_curve) == len(self)


def locate(where: Nodes | np.ndarray, boundary: Boundary, margin: float = 1e-13) -> Targets:
    """The nodes of a grid, or (m, 2) points, as targets for sources on `boundary`.

    Nodes on edges that `boundary` lacks are off the curve, and keep their own normals. A target on a corner or a
    tip, where no expansion converges, is moved at least `margin` half-panels along the curve.
    """
    if isinstance(where, Nodes):
        panel, s = boundary.find(where)
        on_curve, given = np.flatnonzero(panel >= 0), node_points(where)
        if where is boundary:
            return Targets(given, boundary, on_curve, panel, s)
        panel, s = panel[on_curve], s[on_curve]
    else:
        (on_curve, panel, s), given = touching(where, boundary), Points.at(where)
    if not len(on_curve) and len(given):
        return Targets(given, boundary, on_curve, panel, s)
    panels = boundary.panels
    # Two doubles hold a position to 1e-32 of its size, which the move must far exceed. A junction is exact.
    margins = np.clip(1e-18 * (np.abs(panels.start) + boundary.atlas.size[panels.curve]) / panels.lengths, margin, 0.1)
    ends = np.where(panels.smooth_end, 1.0, 1 - np.where(panels.joined_end, margins, margin))
    s = np.clip(s, -ends[panels.previous[panel]], ends[panel])
    points = node_points(boundary.sample(panel, s))
    if len(on_curve) < len(given):
        normals = given.vectors.copy() if isinstance(where, Nodes) else np.zeros((len(where), 1, 2))
        moved, points = points, Points.at(given.high.copy(), given.low.copy(), normals)
        points.high[on_curve], points.low[on_curve], points.vectors[on_curve] = (moved.high, moved.low, moved.vectors)
    return Targets(points, boundary, on_curve, panel, s)


def touching(points: np.ndarray, boundary: Boundary) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The indices of the points that are on the curve to rounding, and their panels and parameters."""
    panels = boundary.panels
    scale = np.maximum(np.abs(panels.start) / 4, boundary.atlas.size[panels.curve] / 2)
    pairs = near_pairs(panels, points, np.broadcast_to(0.0, points.shape), ON_CURVE * scale)
    best = nearest(pairs)
    return pairs.point[best], pairs.panel[best], pairs.s[best]


def nearest(pairs: NearPairs) -> np.ndarray:
    """For each point that has pairs, in order, the index of the pair with its closest panel."""
    return least_of_each(pairs.point, np.abs(pairs.offset))
