"""Where surfaces touch or cross, each other or themselves."""

from collections.abc import Iterator

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.surfaces.patches import Patches, norms
from qbxgen.geometry.surfaces.surface import place_of
from qbxgen.geometry.surfaces.tessellation import Tessellation, cells_within, close_balls, tessellated, tree_of
from qbxgen.support.indexing import blocks

_SAG = 1e-3  # of the size
_TURN = 0.3  # radians, from one triangle to the next
_TOUCH = 1e-9
_POLISHED = 200  # pairs of triangles, from which the closest places of curved patches are sought


def _overlapping(first: np.ndarray, second: np.ndarray, margin: float) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Pairs from two lists of (n, 3, 3) triangles whose boxes meet, in parts. A pair may come twice."""
    for way, (own, other) in enumerate(((first, second), (second, first))[: 1 + (first is not second)]):
        (low, high), (their_low, their_high) = ((x.min(axis=1), x.max(axis=1)) for x in (own, other))
        tree, radii = tree_of((their_low + their_high) / 2), norms(high - low) + margin
        for part in blocks(len(own), 4096):  # the larger of a pair finds the smaller
            i, j = close_balls((low + high)[part] / 2, radii[part], tree)
            i += part.start
            for axis in range(3):
                meets = (low[i, axis] <= their_high[j, axis] + margin) & (their_low[j, axis] <= high[i, axis] + margin)
                i, j = i[meets], j[meets]
            yield (j, i) if way else (i, j)


def _separations(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """For pairs of triangles, the widest gap along any axis that can separate them; at most 0 if they meet."""
    a, b = a - a[:, :1], b - a[:, :1]
    sides = [np.roll(x, -1, axis=1) - x for x in (a, b)]
    normals = [np.cross(x[:, :1], x[:, 1:2]) for x in sides]
    mixed = np.cross(sides[0][:, :, None], sides[1][:, None]).reshape(-1, 9, 3)
    axes = np.concatenate([*normals, *map(np.cross, normals, sides), mixed], axis=1)
    ours, theirs = (axes @ x.transpose(0, 2, 1) for x in (a, b))
    gaps = np.maximum(theirs.min(axis=2) - ours.max(axis=2), ours.min(axis=2) - theirs.max(axis=2))
    return np.divide(gaps, lengths := norms(axes), out=np.full(gaps.shape, -np.inf), where=lengths > 0).max(axis=1)


def _within(a: np.ndarray, b: np.ndarray, i: np.ndarray, j: np.ndarray, margin: float) -> tuple[np.ndarray, ...]:
    gaps = np.concatenate([_separations(a[i[part]], b[j[part]]) for part in blocks(len(i), 2**14)])
    return i[gaps <= margin], j[gaps <= margin], gaps[gaps <= margin]


def crossing_of_mesh(vertices: np.ndarray, triangles: np.ndarray) -> np.ndarray | None:
    """A place where two triangles that share no vertex meet, if there is one."""
    corners = vertices[triangles]
    for i, j in _overlapping(corners, corners, 0.0):
        is_apart = (triangles[i][:, :, None] != triangles[j][:, None]).all(axis=(1, 2))
        i, j, _ = _within(corners, corners, i[is_apart], j[is_apart], 0.0)
        if len(i):
            return min(corners[i[0]], corners[j[0]], key=lambda x: np.ptp(x, axis=0).max()).mean(axis=0)
    return None


def _flat(patches: Patches, sag: float) -> tuple[Tessellation, np.ndarray]:
    mesh = tessellated(patches, cells_within(patches, sag))
    return mesh, mesh.points[mesh.triangles]


def require_simple(patches: Patches) -> None:
    """Refuse a smooth surface that passes through itself. Neighbours meet too, but face the same way."""
    size = np.ptp(patches.centres, axis=0).max() + patches.radii.max()
    turns = np.ceil(2 * patches.bends * patches.speeds / _TURN).clip(1, 64).astype(int)
    mesh = tessellated(patches, np.maximum(cells_within(patches, 4 * _SAG * size), turns))
    corners = mesh.points[mesh.triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    normals /= norms(normals)[:, None]
    for i, j in _overlapping(corners, corners, 0.0):
        differ = np.vecdot(normals[i], normals[j]) < np.cos(3 * _TURN)
        if len(i := _within(corners, corners, i[differ], j[differ], 0.0)[0]):
            raise QbxError(f"the surface crosses itself near {place_of(corners[i[0]].mean(axis=0))}; change its shape")


def contact(first: Patches, second: Patches, size: float) -> np.ndarray | None:
    """A place where two surfaces touch or cross, if there is one. `size` is that of the smaller."""
    (ours, a), (theirs, b) = (_flat(x, _SAG * size) for x in (first, second))
    is_flat = len(a) <= 2 * len(first) and len(b) <= 2 * len(second) and first.terms == second.terms == 2
    margin = size * (_TOUCH if is_flat else 4 * _SAG)
    found = [_within(a, b, i, j, margin) for i, j in _overlapping(a, b, margin)]
    i, j, gaps = map(np.concatenate, zip(*found, strict=True))
    if not len(i):
        return None
    if is_flat:
        return min(a[i[0]], b[j[0]], key=lambda x: np.ptp(x, axis=0).max()).mean(axis=0)
    order = np.argsort(gaps)
    best = np.union1d(order[:_POLISHED], order[:: 1 + len(order) // _POLISHED])
    vertices = ours.triangles[i[best]], theirs.triangles[j[best]]
    places = np.hstack([ours.places[vertices[0]].mean(axis=1), theirs.places[vertices[1]].mean(axis=1)])
    return _touching(first, second, ours.patch[vertices[0][:, 0]], theirs.patch[vertices[1][:, 0]], places, size)


def _touching(
    first: Patches, second: Patches, i: np.ndarray, j: np.ndarray, places: np.ndarray, size: float
) -> np.ndarray | None:
    """By Gauss–Newton steps on pairs of patches, damped by the gap, from (m, 4) `places`."""
    for _ in range(60):
        (x, *ours), (y, *theirs) = first.at(i, places[:, :2]), second.at(j, places[:, 2:])
        gaps = (first.anchors[i] - second.anchors[j]) + (x - y)
        if (distances := norms(gaps)).min() <= _TOUCH * size:
            return (first.anchors[i] + x)[distances.argmin()]
        slopes = np.stack([*ours, *np.negative(theirs)], axis=1)
        pull = -(slopes @ gaps[:, :, None])[:, :, 0]
        slopes *= ~((np.abs(places) == 1) & (pull * places > 0))[:, :, None]
        speeds = np.hstack([first.speeds[i], second.speeds[j]])
        damping = distances[:, None] * (np.hstack([first.bends[i], second.bends[j]]) + 1e-3 / size) * speeds**2
        matrix = slopes @ slopes.transpose(0, 2, 1) + damping[:, :, None] * np.eye(4)
        places = (places - np.linalg.solve(matrix, slopes @ gaps[:, :, None])[:, :, 0]).clip(-1, 1)
    return None
