"""The place on a boundary that is nearest to each of some points, at any distance.

The boundary is cut into pieces that are almost straight or flat. A point is tried against each piece whose bounding
ball is nearer than some known point of the boundary.
"""

from abc import ABC, abstractmethod
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.proximity import closest
from qbxgen.geometry.discretizations import AnyBoundary, AnyNodes
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary
from qbxgen.geometry.surfaces.closest import Boxes, closest_places
from qbxgen.geometry.surfaces.patches import norms
from qbxgen.geometry.surfaces.tessellation import tree_of
from qbxgen.support.double_double import EPS, to_complex, to_pairs
from qbxgen.support.indexing import blocks, least_of_each

if TYPE_CHECKING:
    from scipy.spatial import KDTree

_PAIRS_AT_ONCE = 2**21  # at worst, as from the centre of a ball, every point is tried against every piece
_ROUNDING = 16 * EPS  # of the coordinates: distances that differ by less are equal
_MOST_TURN = 0.25  # radians from the middle of a piece to its side, so that the distance has one minimum on it


class Nearest(NamedTuple):
    nodes: AnyNodes
    offsets: np.ndarray  # (m, dim) from the nodes to the given points

    @property
    def distances(self) -> np.ndarray:
        return norms(self.offsets)

    @property
    def heights(self) -> np.ndarray:
        """(m,) the offsets along the normals."""
        return np.vecdot(self.offsets, self.nodes.normals)


class _Found(NamedTuple):
    """For pairs of a point and a piece: the place on the piece that is closest, and the offset from there."""

    point: np.ndarray
    piece: np.ndarray
    places: np.ndarray
    offsets: np.ndarray


class Search(ABC):
    def __init__(self, pieces: AnyBoundary, centres: np.ndarray, radii: np.ndarray) -> None:
        self._pieces = pieces
        self._centres = centres
        self._radii = radii
        self._extent = np.abs(pieces.points).max()

    def nearest(self, points: np.ndarray) -> Nearest:
        """Where two edges or faces meet, the place is on the one that faces the point more squarely."""
        at_once = max(_PAIRS_AT_ONCE // len(self._radii), 1)
        parts = [self._best(points[some]) for some in blocks(len(points), at_once)]
        found = _Found(*map(np.concatenate, zip(*parts, strict=True)))
        return Nearest(self._pieces.nodes_at(found.piece, found.places), found.offsets)

    def rounding(self, points: np.ndarray) -> np.ndarray:
        """(m,) how much of the distance of each point may be rounding."""
        return _ROUNDING * np.maximum(np.abs(points).max(axis=1), self._extent)

    @abstractmethod
    def _closest(self, points: np.ndarray, point: np.ndarray, piece: np.ndarray) -> _Found:
        """It may leave out pairs that cannot be the nearest."""

    def _best(self, points: np.ndarray) -> _Found:
        rounding = self.rounding(points)
        reach = self._nodes.query(points)[0] + rounding
        found = self._closest(points, *self._pairs(points, reach))
        distances = norms(found.offsets)
        least = distances[least_of_each(found.point, distances)]
        tied = np.flatnonzero(distances <= (least + rounding)[found.point])
        normals = self._pieces.nodes_at(found.piece[tied], found.places[tied]).normals
        heights = np.abs(np.vecdot(found.offsets[tied], normals))
        best = tied[least_of_each(found.point[tied], -heights)]
        return _Found(*(column[best] for column in found))

    def _pairs(self, points: np.ndarray, reach: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each point with the pieces whose balls may come within its `reach`."""
        all_points, all_pieces = [], []
        for members, tree in self._trees:
            near = tree.query_ball_point(points, reach + self._radii[members].max())
            all_points.append(np.repeat(np.arange(len(points)), [len(own) for own in near]))
            all_pieces.append(members[np.fromiter(chain.from_iterable(near), int)])
        return np.concatenate(all_points), np.concatenate(all_pieces)

    @cached_property
    def _nodes(self) -> "KDTree":
        return tree_of(self._pieces.points)

    @cached_property
    def _trees(self) -> list[tuple[np.ndarray, "KDTree"]]:
        """The pieces of each octave of size, and a tree of their centres."""
        octaves = np.floor(np.log2(self._radii))
        groups = [np.flatnonzero(octaves == octave) for octave in np.unique(octaves)]
        return [(members, tree_of(self._centres[members])) for members in groups]


class CurveSearch(Search):
    _pieces: Boundary

    def __init__(self, boundary: Boundary) -> None:
        centres, radii = boundary.panels.discs
        super().__init__(boundary, to_pairs(centres), radii)

    def _closest(self, points: np.ndarray, point: np.ndarray, piece: np.ndarray) -> _Found:
        targets = to_complex(points[point])
        s, offsets = closest(self._pieces.panels, piece, targets, np.zeros_like(targets))
        return _Found(point, piece, s, to_pairs(offsets))


class SurfaceSearch(Search):
    _pieces: SurfaceBoundary

    def __init__(self, boundary: SurfaceBoundary) -> None:
        whole = SurfaceBoundary.uncut(boundary.atlas, 2, boundary.tol)
        pieces = whole.until(lambda coarse: coarse.patches.bends * coarse.patches.speeds > _MOST_TURN)
        self._boxes = Boxes.around(pieces.patches)
        super().__init__(pieces, self._boxes.centres, norms(self._boxes.halves))

    def _closest(self, points: np.ndarray, point: np.ndarray, piece: np.ndarray) -> _Found:
        # The piece with the nearest box gives a distance that most other boxes exceed.
        at_least = self._boxes.distances(piece, points[point])
        likely = least_of_each(point, at_least)
        at_most = norms(closest_places(self._pieces.patches, piece[likely], points)[1]) + self.rounding(points)
        is_kept = at_least <= at_most[point]
        is_kept[likely] = True
        point, piece = point[is_kept], piece[is_kept]
        return _Found(point, piece, *closest_places(self._pieces.patches, piece, points[point]))
