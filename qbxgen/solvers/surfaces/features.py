"""The first patches follow what lies near them: small bodies and faces, gaps, necks and sources.

Each of those leaves a footprint on the solution, about as wide as its distance. No check at the nodes of a far wider
patch could see it, so the patches are graded toward it before anything is solved.
"""

from typing import NamedTuple

import numpy as np

from qbxgen.geometry.surfaces.boundary import SurfaceBoundary
from qbxgen.geometry.surfaces.patches import Patches, norms
from qbxgen.geometry.surfaces.tessellation import close_balls, tree_of
from qbxgen.quadrature.surfaces.survey import closest_on_patches
from qbxgen.runtime.devices import Device
from qbxgen.support.indexing import blocks, bounds_of

# A pole at the height h/3 above the middle of a line of length h has the Bernstein ellipse ρ = 2/3 + √(13/9) = 1.9.
# Every Legendre mode then holds at least half of the one before, so the footprint shows in the last ones.
_LONGEST = 3.0
# Some place of this grid is within h/11 of any point of a patch, and the end of its line is h/2 or more away. So the
# distance from anything that comes close varies along a line by a factor of more than `_MOST_VARIATION`.
_GRID = np.linspace(-1, 1, 9)
_MOST_VARIATION = 5.0
_TOWARD_END = 0.5  # a cut here leaves a quarter at the end, and a rest along which the distance varies by 4 < 5
_TOUCHING = 1e-6  # of a patch's length: as far as the vertices of a mesh file agree
_SHARP = np.pi / 6  # a smaller turn weakens the singularity r^(π/(π + turn)) to r^0.86 or less
_MOST_NEIGHBOURS = 16  # of one patch, from which the gap is measured: it keeps the cost linear on slender meshes
_MOST_ADDED = 1500  # patches; a long edge askew above a face would call for one at every gap's width
_PAIRS_AT_ONCE = 2**12


class _Pairs(NamedTuple):
    """Of a patch of the boundary and a root: a whole patch of the atlas."""

    patch: np.ndarray
    root: np.ndarray

    def take(self, index: np.ndarray) -> "_Pairs":
        return _Pairs(self.patch[index], self.root[index])


def following_features(boundary: SurfaceBoundary, sources: np.ndarray, device: Device) -> SurfaceBoundary:
    """With patches that shrink toward the (m, 3) `sources`, and toward other parts of the surfaces that come near."""
    features = _Features(boundary, sources, device)
    most = len(boundary.patches) + _MOST_ADDED
    is_new = np.ones(len(boundary.patches), bool)
    while len(boundary.patches) < most:
        new = np.flatnonzero(is_new)
        places = np.full((len(is_new), 2), np.nan)
        places[new] = features.cuts(boundary.patches[new], boundary.roots[new])
        is_cut = ~np.isnan(places) & (boundary.room > 4)
        if not is_cut.any():
            break
        boundary = boundary.cut([(np.flatnonzero(own), s[own]) for own, s in zip(is_cut.T, places.T, strict=True)])
        is_new = np.repeat(is_cut.any(axis=1), 2 ** is_cut.sum(axis=1))
    return boundary


def _middles(patches: Patches) -> np.ndarray:
    return patches.anchors + patches.on_grid(np.zeros(1), np.zeros(1))[:, 0, 0]


def _normals(patches: Patches) -> np.ndarray:
    return patches.normals_at(np.arange(len(patches)), np.zeros((len(patches), 2)))


class _Features:
    def __init__(self, boundary: SurfaceBoundary, sources: np.ndarray, device: Device) -> None:
        atlas = boundary.atlas
        self._sources, self._device = sources, device
        self._roots, self._face = atlas.patches, atlas.face
        self._surface = atlas.edges.curve[atlas.face]
        self._middles, self._normals = _middles(atlas.patches), _normals(atlas.patches)
        self._is_sharp = atlas.turns.max(axis=1) > _SHARP
        self._face_widths = np.sqrt(np.bincount(boundary.face, boundary.areas))

    def cuts(self, patches: Patches, roots: np.ndarray) -> np.ndarray:
        """(patches, 2): where to cut each across u and across v, or NaN."""
        pairs, faces_it = self._neighbours(patches, roots)
        # A root of a large, smooth face is no feature, however small. So it counts as wide as its face.
        diameters = 2 * self._roots.radii[pairs.root]
        as_face = np.maximum(diameters, self._face_widths[self._face[pairs.root]])
        sizes = np.where(faces_it & self._is_sharp[pairs.root], diameters, as_face)
        places, offsets = closest_on_patches(patches, pairs.patch, self._middles[pairs.root], self._device)
        distances = norms(offsets)
        cuts = _toward_points(patches, pairs.patch, places, distances + sizes / 2)

        is_close = distances - diameters / 2 < 2 * patches.speeds[pairs.patch].max(axis=1) / _LONGEST
        chosen = np.flatnonzero(faces_it & is_close)
        nearest = chosen[_least_few(pairs.patch[chosen], distances[chosen])]
        for others in (self._toward_sources(patches), self._toward_gaps(patches, roots, pairs.take(nearest))):
            cuts = np.where(np.isnan(cuts), others, cuts)
        return cuts

    def _neighbours(self, patches: Patches, roots: np.ndarray) -> tuple[_Pairs, np.ndarray]:
        """The nearby roots that may be features; and which of them face the patch, across a gap or through a wall."""
        # Of two balls that are within the patch's radius of each other, the larger holds the other's centre if tripled.
        own = close_balls(patches.centres, 3 * patches.radii, tree_of(self._roots.centres))
        theirs = close_balls(self._roots.centres, 3 * self._roots.radii, tree_of(patches.centres))
        pairs = _Pairs(np.append(own[0], theirs[1]), np.append(own[1], theirs[0]))
        is_from_patch = np.arange(len(pairs.patch)) < len(own[0])
        pairs = pairs.take(is_from_patch == (patches.radii[pairs.patch] >= self._roots.radii[pairs.root]))
        home = roots[pairs.patch]
        is_opposed = np.vecdot(_normals(patches)[pairs.patch], self._normals[pairs.root]) < -np.sin(_SHARP)
        faces_it = (self._surface[home] != self._surface[pairs.root]) | (is_opposed & (home != pairs.root))
        is_kept = faces_it | (self._face[home] != self._face[pairs.root])
        return pairs.take(is_kept), faces_it[is_kept]

    def _toward_sources(self, patches: Patches) -> np.ndarray:
        patch = source = np.zeros(0, int)
        if len(self._sources):
            patch, source = close_balls(patches.centres, 2 * patches.radii, tree_of(self._sources))
        places, offsets = closest_on_patches(patches, patch, self._sources[source], self._device)
        return _toward_points(patches, patch, places, norms(offsets))

    def _toward_gaps(self, patches: Patches, roots: np.ndarray, pairs: _Pairs) -> np.ndarray:
        """Across the lines along which the distance from some face varies much. An even gap has no footprint."""
        cuts = np.full((len(patches), 2), np.nan)
        if not len(pairs.patch):
            return cuts
        gaps = np.concatenate([self._gaps(patches, pairs.take(part)) for part in _parts(len(pairs.patch))])
        lengths = 2 * patches.speeds[pairs.patch]
        # Where two faces meet, the gap closes at an edge, and grading toward edges takes care of that.
        is_touching = gaps.min(axis=(1, 2)) < _TOUCHING * lengths.max(axis=1)
        gaps[is_touching & (self._surface[roots[pairs.patch]] == self._surface[pairs.root])] = np.inf

        keys, group = np.unique([pairs.patch, self._face[pairs.root]], axis=1, return_inverse=True)
        from_faces = np.full((keys.shape[1], *gaps.shape[1:]), np.inf)
        np.minimum.at(from_faces, group.ravel(), gaps)
        is_found = np.isfinite(from_faces[:, 0, 0])
        patch, from_faces = keys[0, is_found], from_faces[is_found]
        for axis, lines in enumerate((from_faces, from_faces.swapaxes(1, 2))):
            least = lines.min(axis=1)
            varies = lines.max(axis=1) > _MOST_VARIATION * least
            varies &= 2 * patches.speeds[patch, axis, None] > _LONGEST * least
            own, line = np.nonzero(varies)
            cuts[patch[own], axis] = _cut_beside(_GRID[lines[own, :, line].argmin(axis=1)])
        return cuts

    def _gaps(self, patches: Patches, pairs: _Pairs) -> np.ndarray:
        """(pairs, u, v): from a grid on each patch to its root."""
        own = patches[pairs.patch]
        grid = own.on_grid(_GRID, _GRID) + own.anchors[:, None, None]
        root = np.repeat(pairs.root, len(_GRID) ** 2)
        offsets = closest_on_patches(self._roots, root, grid.reshape(-1, 3), self._device)[1]
        return norms(offsets).reshape(grid.shape[:3])


def _parts(count: int) -> list[np.ndarray]:
    return [np.arange(count)[part] for part in blocks(count, _PAIRS_AT_ONCE)]


def _least_few(group: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """The indices of the `_MOST_NEIGHBOURS` least sizes in each group."""
    order = np.lexsort((sizes, group))
    rank = np.arange(len(order)) - bounds_of(np.bincount(group))[group[order]]
    return order[rank < _MOST_NEIGHBOURS]


def _cut_beside(places: np.ndarray) -> np.ndarray:
    """Where to cut a line for a feature at these places on it: near its end if the feature is, else in the middle."""
    return np.where(np.abs(places) > (1 + _TOWARD_END) / 2, _TOWARD_END * np.sign(places), 0.0)


def _toward_points(patches: Patches, patch: np.ndarray, places: np.ndarray, widths: np.ndarray) -> np.ndarray:
    """(patches, 2) cuts, or NaN, for footprints of these widths at (m, 2) places on their patches."""
    cuts = np.full((len(patches), 2), np.nan)
    footprint, axis = np.nonzero(2 * patches.speeds[patch] > _LONGEST * widths[:, None])
    cuts[patch[footprint], axis] = _cut_beside(places[footprint, axis])
    return cuts
