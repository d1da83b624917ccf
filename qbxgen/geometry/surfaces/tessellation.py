"""Flat triangles that follow patches, for pictures and for searches."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from qbxgen.geometry.surfaces.patches import Patches, norms
from qbxgen.support.indexing import expand

if TYPE_CHECKING:
    from scipy.spatial import KDTree


class Tessellation(NamedTuple):
    """Vertex i is at `places[i]` on `patch[i]`. Patches share no vertices."""

    points: np.ndarray
    triangles: np.ndarray
    patch: np.ndarray
    places: np.ndarray


def tessellated(patches: Patches, cells: np.ndarray) -> Tessellation:
    """With (patches, 2) cells along u and along v, each of two triangles."""
    patch, index = expand((cells + 1).prod(axis=1))
    steps = np.column_stack(np.divmod(index, cells[patch, 1] + 1))
    places = 2 * steps / cells[patch] - 1
    first = np.flatnonzero((steps < cells[patch]).all(axis=1))
    after = first + cells[patch[first], 1] + 1
    is_tip = patches.is_triangle[patch[first]] & (steps[first, 1] + 1 == cells[patch[first], 1])
    triangles = np.vstack(
        [np.column_stack([first, after, after + 1]), np.column_stack([first, after + 1, first + 1])[~is_tip]]
    )
    return Tessellation(patches.anchors[patch] + patches.at(patch, places)[0], triangles, patch, places)


def cells_within(patches: Patches, sag: float) -> np.ndarray:
    """How many keep the triangles within about `sag` of each patch."""
    ends = np.array([-1.0, 0.0, 1.0])
    twist = np.einsum("pijc,pijc->pij", patches.on_grid(ends, ends, (1, 1)), patches.areas_on_grid(ends, ends))
    warp = np.abs(twist).max(axis=(1, 2)) / norms(patches.areas_on_grid(ends, ends)).max(axis=(1, 2))
    return np.ceil(np.sqrt((patches.bends * patches.speeds**2 + warp[:, None]) / sag)).clip(1, 64).astype(int)


def tree_of(points: np.ndarray) -> "KDTree":
    from scipy.spatial import KDTree  # slow to import, and not needed in the plane

    return KDTree(points, balanced_tree=False)


def close_balls(centres: np.ndarray, radii: np.ndarray, tree: "KDTree") -> tuple[np.ndarray, np.ndarray]:
    """Each ball, and a point of the `tree` in it."""
    found, sizes = [], np.floor(3 * np.log2(radii))
    for size in np.unique(sizes):
        own = np.flatnonzero(sizes == size)
        pairs = tree_of(centres[own]).sparse_distance_matrix(tree, radii[own].max(), output_type="ndarray")
        is_in = pairs["v"] <= radii[own][pairs["i"]]
        found.append((own[pairs["i"][is_in]], pairs["j"][is_in]))
    ball, point = map(np.concatenate, zip(*found, strict=True))
    return ball, point


def winding_numbers(corners: np.ndarray, points: np.ndarray) -> np.ndarray:
    """How often the closed surface of (n, 3, 3) triangles surrounds each point, by their solid angles."""
    numbers = []
    for point in points:
        a, b, c = (corners - point).transpose(1, 0, 2)
        (la, lb, lc), (ab, bc, ca) = map(norms, (a, b, c)), (np.vecdot(*x) for x in ((a, b), (b, c), (c, a)))
        numbers.append(np.arctan2(np.vecdot(a, np.cross(b, c)), la * lb * lc + ab * lc + bc * la + ca * lb).sum())
    return np.array(numbers) / (2 * np.pi)
