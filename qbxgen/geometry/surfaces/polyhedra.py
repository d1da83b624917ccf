"""From a closed mesh of flat triangles to the patches of the polyhedron that it describes.

Exporters fill flat faces with long, thin triangles. Edges are flipped there until the triangles are as round as their
vertices allow, and pairs are joined into quadrilaterals.
"""

from collections.abc import Sequence

import numpy as np

from qbxgen.geometry.surfaces.meshes import Mesh, neighbours
from qbxgen.geometry.surfaces.patches import Patches, norms
from qbxgen.geometry.surfaces.surface import KINK, Surface
from qbxgen.geometry.surfaces.tessellation import tree_of

_FLAT = 1e-6  # of the shorter diagonal: how far from one plane the corners of a face may be, as rounding leaves them
_BLUNT = np.cos(np.radians(120))  # a triangle with a wider angle is cut in two
_SKEW = np.cos(np.radians(35))  # of the sharpest or bluntest corner of a quadrilateral
_SIDES = [3, 1, 0, 2]  # of a polygon, in the order of a patch


def _normals(points: np.ndarray) -> np.ndarray:
    areas = np.cross(points[:, 2] - points[:, 0], points[:, 3] - points[:, 1])
    return areas / (norms(areas)[:, None] + 1e-300)


def _cosines(points: np.ndarray) -> np.ndarray:
    """Of the angles of (n, k, 3) polygons."""
    ahead = np.roll(points, -1, axis=1) - points
    ahead /= norms(ahead)[:, :, None]
    return -np.vecdot(ahead, np.roll(ahead, 1, axis=1))


def _across_edges(triangles: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each edge, its two triangles, and the (edges, 4) corners around it: it runs from the third to the first."""
    other = neighbours(triangles[:, [0, 1, 2, 2]]).ravel()
    side = np.flatnonzero(np.arange(len(other)) < other)
    (first, i), (second, j) = (np.divmod(x, 4) for x in (side, other[side]))
    i, j = np.minimum(i, 2), np.minimum(j, 2)
    around = [triangles[first, (i + k) % 3] for k in (1, 2, 0)]
    return first, second, np.column_stack([*around, triangles[second, (j + 2) % 3]])


def _is_flat_and_convex(points: np.ndarray) -> np.ndarray:
    ahead, normals = np.roll(points, -1, axis=1) - points, _normals(points)
    turns = np.vecdot(np.cross(np.roll(ahead, 1, axis=1), ahead), normals[:, None])
    warp = np.abs(np.vecdot(points[:, 1] - points[:, 0], normals))
    diagonals = norms(points[:, 2:] - points[:, :2])
    return (warp <= _FLAT * diagonals.min(axis=1)) & (
        turns > 1e-6 * norms(ahead) * np.roll(norms(ahead), 1, axis=1)
    ).all(axis=1)


def _independent(first: np.ndarray, second: np.ndarray, merit: np.ndarray, count: int) -> np.ndarray:
    """The edges that are the best of both their triangles."""
    rank, best = np.argsort(np.argsort(merit, kind="stable")), np.full(count, -1)
    for own in (first, second):
        np.maximum.at(best, own, rank)
    return (best[first] == rank) & (best[second] == rank)


def _flipped(vertices: np.ndarray, triangles: np.ndarray, face: np.ndarray) -> np.ndarray:
    """Delaunay's triangles on each flat face. Three vertices in a row are no triangle, and are flipped away too."""
    triangles = triangles.copy()
    for _ in range(300):
        first, second, around = _across_edges(triangles)
        points = vertices[around]
        cosines = _cosines(points)[:, 1::2]
        merit, ends = -cosines.sum(axis=1), np.sort(around[:, 1::2], axis=1) @ [len(vertices), 1]
        is_needle = cosines.min(axis=1) < 1e-13 - 1
        may = is_needle | ((merit > 1e-6) & (face[first] == face[second]) & _is_flat_and_convex(points))
        may &= ~np.isin(ends, np.sort(around[:, ::2], axis=1) @ [len(vertices), 1])
        if not len(edge := np.flatnonzero(may)):
            break
        edge = edge[_independent(first[edge], second[edge], merit[edge], len(triangles))]
        edge = edge[np.unique(ends[edge], return_index=True)[1]]
        face[first[edge]] = face[second[edge]] = face[
            np.where(cosines[edge, 0] < cosines[edge, 1], second[edge], first[edge])
        ]
        triangles[first[edge]], triangles[second[edge]] = around[edge][:, [1, 2, 3]], around[edge][:, [3, 0, 1]]
    return triangles


def _paired(vertices: np.ndarray, triangles: np.ndarray, face: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(n, 4) corners, and the face of each. A triangle's tip, which it repeats, is opposite its shortest side."""
    first, second, around = _across_edges(triangles)
    skew, is_free, chosen = np.abs(_cosines(vertices[around])).max(axis=1), np.ones(len(triangles), bool), [first[:0]]
    may = (face[first] == face[second]) & (skew < _SKEW) & _is_flat_and_convex(vertices[around])
    while len(edge := np.flatnonzero(may & is_free[first] & is_free[second])):
        chosen.append(edge := edge[_independent(first[edge], second[edge], -skew[edge], len(triangles))])
        is_free[first[edge]] = is_free[second[edge]] = False
    rest, edge = triangles[is_free], np.concatenate(chosen)
    shortest = norms(vertices[np.roll(rest, -1, axis=1)] - vertices[rest]).argmin(axis=1)
    rest = np.take_along_axis(rest, (shortest[:, None] + [0, 1, 2, 2]) % 3, axis=1)
    return np.vstack([around[edge], rest]), np.concatenate([face[first[edge]], face[is_free]])


def polyhedron(mesh: Mesh, face: np.ndarray, labels: Sequence[str]) -> Surface:
    """`mesh` has only triangles, and `face` is the place of each in `labels`."""
    vertices, face = mesh.vertices, face.copy()
    corners, face = _paired(vertices, _flipped(vertices, mesh.corners[:, :3], face), face)
    points, beyond = vertices[corners], neighbours(corners) // 4
    normals = _normals(points)
    turns = np.arctan2(norms(np.cross(normals[:, None], normals[beyond])), np.vecdot(normals[:, None], normals[beyond]))
    points, face, turns, across = _without_blunt(points, face, np.where(turns > KINK, turns, 0), face[beyond])
    anchor = (points.min(axis=(0, 1)) + points.max(axis=(0, 1))) / 2
    order = in_space_order(points.mean(axis=1))
    return Surface.of(
        Patches.bilinear(points[order], anchor), labels, face[order], turns[order][:, _SIDES], across[order][:, _SIDES]
    )


def _without_blunt(points: np.ndarray, face: np.ndarray, turns: np.ndarray, across: np.ndarray) -> list[np.ndarray]:
    """Each blunt triangle is cut along its height, since lines across it would run almost along its sides."""
    is_triangle = (points[:, 2] == points[:, 3]).all(axis=1)
    cosines = np.ones((len(points), 3))
    cosines[is_triangle] = _cosines(points[is_triangle, :3])
    is_blunt = cosines.min(axis=1) < _BLUNT
    parts = [[x[~is_blunt]] for x in (points, face, turns, across)]
    for i in np.flatnonzero(is_blunt):
        order = (cosines[i].argmin() + np.arange(3)) % 3
        (a, b, c), side = points[i, order], np.array([0, 1, 3])[order]
        foot = b + (c - b) * np.dot(a - b, c - b) / np.dot(c - b, c - b)
        # Each half's base is the height, and its other sides lie on those of the whole.
        for own, sides in (([foot, a, b, b], side[[0, 1]]), ([a, foot, c, c], side[[1, 2]])):
            outer = [(x[i, sides], inner) for x, inner in ((turns, 0.0), (across, face[i]))]
            for part, value in zip(
                parts, (own, face[i], *([inner, x[0], inner, x[1]] for x, inner in outer)), strict=True
            ):
                part.append(np.array([value]))
    return [np.concatenate(part) for part in parts]


def in_space_order(points: np.ndarray) -> np.ndarray:
    """An order in which neighbours mostly stay together, as the near field's work is shared out in runs."""
    return tree_of(points).indices
