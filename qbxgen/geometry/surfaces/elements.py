"""From a closed mesh of curved elements, which interpolate their nodes, to patches."""

from collections.abc import Sequence
from functools import cache
from math import isqrt

import numpy as np

from qbxgen.geometry.polynomials import basis, chebyshev_rule
from qbxgen.geometry.surfaces.meshes import Defect, Mesh, neighbours
from qbxgen.geometry.surfaces.patches import Patches, norms, unit
from qbxgen.geometry.surfaces.polyhedra import in_space_order
from qbxgen.geometry.surfaces.surface import KINK, Surface, place_of

_SIDES = np.array([2, 1, 3, 0])  # of a patch, for each of a polygon
_MIDDLES = np.array([[-1, 0], [1, 0], [0, -1], [0, 1]])


def _lattice(order: int, corners: int) -> np.ndarray:
    """Gmsh numbers an element's corners, then the nodes along each side, then those inside in the same way."""
    if order <= 0:
        return np.zeros((order + 1 if order == 0 else 0, 2), int)
    ends = order * np.array([[0, 0], [1, 0], [0, 1]] if corners == 3 else [[0, 0], [1, 0], [1, 1], [0, 1]])
    sides = [
        a + (b - a) // order * k for a, b in zip(ends, np.roll(ends, -1, axis=0), strict=True) for k in range(1, order)
    ]
    return np.vstack([ends, *sides, 1 + _lattice(order - (3 if corners == 3 else 2), corners)])


@cache
def _to_series(corners: int, count: int, tip: int) -> np.ndarray:
    """(terms, terms, count): from the nodes of an element to its patch. A triangle's shrinks to the corner `tip`."""
    order = (isqrt(8 * count + 1) - 3) // 2 if corners == 3 else 2 if count == 8 else isqrt(count) - 1
    powers = [(i, j) for i in range(order + 1) for j in range(order + 1) if corners == 4 or i + j <= order][:count]
    s, transform = chebyshev_rule(order + 1)
    u, v = np.meshgrid((s + 1) / 2, (s + 1) / 2, indexing="ij")
    if corners == 3:
        u, v = np.roll([(1 - u) * (1 - v), u * (1 - v), v], tip + 1, axis=0)[1:]

    def table(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        first, second = (basis(2 * t.ravel() - 1, order + 1) for t in (x, y))
        return np.array([first[i] * second[j] for i, j in powers]).T

    values = table(u, v) @ np.linalg.inv(table(*(_lattice(order, corners)[:count].T / order)))
    return np.einsum("abk,ai,bj->ijk", values.reshape(order + 1, order + 1, count), transform, transform)


def curved(mesh: Mesh, nodes: Sequence[np.ndarray], face: np.ndarray, labels: Sequence[str]) -> Surface:
    """`nodes[i]` are the (k, 3) nodes of the polygon i that was given, and `face` is by those too."""
    points = mesh.vertices[mesh.corners]
    anchor, is_triangle = (
        (points.min(axis=(0, 1)) + points.max(axis=(0, 1))) / 2,
        mesh.corners[:, 2] == mesh.corners[:, 3],
    )
    corners, parts = mesh.corners.copy(), []
    for i, (source, is_reversed) in enumerate(zip(mesh.source, mesh.is_reversed, strict=True)):
        own, tip = nodes[source], 0
        if is_triangle[i]:
            tip = int(norms(own[[1, 2, 0]] - own[[2, 0, 1]]).argmin())
            given = corners[i, [1, 0, 2] if is_reversed else [0, 1, 2]]
            corners[i] = given[(tip + np.array([2, 1, 0, 0] if is_reversed else [1, 2, 0, 0])) % 3]
        shape = _to_series(4 - int(is_triangle[i]), len(own), tip) @ (own - own[0])
        shape[0, 0] += own[0] - anchor
        parts.append(Patches(anchor[None], shape[None]).flipped(is_reversed))
    patches, face, count = Patches.joined(parts), face[mesh.source], len(parts)
    _require_untangled(patches)
    beyond = np.empty((count, 4), int)
    beyond[:, _SIDES] = (other := neighbours(corners)) // 4 * 4 + _SIDES[other % 4]
    normals = patches.normals_at(np.repeat(np.arange(count), 4), np.tile(_MIDDLES, (count, 1)).astype(float))
    ours, theirs = normals.reshape(count, 4, 3), normals[beyond]
    turns = np.arctan2(norms(np.cross(ours, theirs)), np.vecdot(ours, theirs))
    order = in_space_order(patches.centres)
    return Surface.of(
        patches[order], labels, face[order], np.where(turns > KINK, turns, 0)[order], face[beyond // 4][order]
    )


def _require_untangled(patches: Patches) -> None:
    s = np.linspace(-0.98, 0.98, 7)
    normals = unit(patches.areas_on_grid(s, s))
    if (is_folded := (np.vecdot(normals, normals[:, 3:4, 3:4]) < -0.5).any(axis=(1, 2))).any():
        places = patches.centres[is_folded]
        raise Defect(f"the curved element at {place_of(places[0])} folds over; mesh the part more finely", places)
