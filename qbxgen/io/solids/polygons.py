"""Polygons as triangles."""

import numpy as np


def triangulated(polygons: np.ndarray) -> np.ndarray:
    """From (n, k, 3) corners to (n·(k − 2), 3, 3)."""
    count, arms = polygons.shape[1], polygons - polygons[:, :1]
    if count == 3:
        return polygons
    areas = np.cross(arms[:, 1:-1], arms[:, 2:])
    normals = areas.sum(axis=1)
    is_fan = (np.vecdot(areas, normals[:, None]) > 0).all(axis=1)
    fan = [[0, i, i + 1] for i in range(1, count - 1)]
    others = [x[_ears(x, normal)] for x, normal in zip(polygons[~is_fan], normals[~is_fan], strict=True)]
    return np.concatenate([polygons[is_fan][:, fan].reshape(-1, 3, 3), *others])


def _ears(points: np.ndarray, normal: np.ndarray) -> list[list[int]]:
    """Clips, one after another, convex corners whose triangles hold no other corner."""
    left, found = list(range(len(points))), []

    def is_ear(corners: list[int]) -> bool:
        own, rest = points[corners], points[[i for i in left if i not in corners]]
        sides = np.roll(own, -1, axis=0) - own
        is_inside = (np.cross(sides, rest[:, None] - own) @ normal >= 0).all(axis=1)
        return bool(np.cross(sides[0], sides[1]) @ normal > 0 and not is_inside.any())

    while len(left) > 2:
        candidates = [[left[i - 2], left[i - 1], left[i]] for i in range(len(left))]
        found.append(ear := next(filter(is_ear, candidates), candidates[0]))
        left.remove(ear[1])
    return found
