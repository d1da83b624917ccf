"""The closest place on an almost flat patch to a point, however far away that is."""

from typing import NamedTuple

import numpy as np

from qbxgen.geometry.polynomials import derivative
from qbxgen.geometry.surfaces.patches import Patches, norms, unit

_MOST_STEPS = 20  # Newton's method takes about five
_SETTLED = 1e-9  # a step of the parameters; the next would be its square
_FLATTEST = 1e-9  # the least curvature of the squared distance that is trusted, against that for a flat patch
_TIP = 1 - 1e-8  # the greatest v on a triangle; its tangent along u, and so its normal, keep half of their digits


def short_of_tips(patches: Patches, patch: np.ndarray, places: np.ndarray) -> np.ndarray:
    """The (m, 2) places, with those at the tip of a triangle moved to where it has a normal."""
    return np.minimum(places, np.where(patches.is_triangle[patch, None], [1, _TIP], 1))


class Boxes(NamedTuple):
    """Box p holds patch p. It reaches `halves[p, i]` each way along `axes[p, i]`."""

    centres: np.ndarray
    axes: np.ndarray
    halves: np.ndarray

    @classmethod
    def around(cls, patches: Patches) -> "Boxes":
        """Along each axis the sizes of the terms are summed, since no Chebyshev polynomial exceeds 1."""
        along = unit(patches.shapes[:, 1, 0])
        normal = unit(np.cross(along, patches.shapes[:, 0, 1]))
        axes = np.stack([along, np.cross(normal, along), normal], axis=1)
        terms = patches.shapes.reshape(len(patches), -1, 3)[:, 1:]
        return cls(patches.centres, axes, np.abs(terms @ axes.mT).sum(axis=1))

    def distances(self, box: np.ndarray, points: np.ndarray) -> np.ndarray:
        within = np.einsum("pij,pj->pi", self.axes[box], points - self.centres[box])
        return norms(np.maximum(np.abs(within) - self.halves[box], 0))


def closest_places(patches: Patches, patch: np.ndarray, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each of (m, 3) points and its patch: the (m, 2) place, and the (m, 3) offset from there to the point."""
    if not len(patch):
        return np.zeros((0, 2)), np.zeros((0, 3))
    used, patch = np.unique(patch, return_inverse=True)
    descent = _Descent(patches[used], patch, points)
    everyone = np.arange(len(patch))
    places, is_minimum = descent.run(everyone, np.zeros((len(patch), 2)), [0, 1])
    offsets = descent.offsets(everyone, places)
    # If there is no minimum inside the patch, it lies on one of the four sides.
    rest = np.flatnonzero(~is_minimum)
    for fixed, end in ((0, -1), (0, 1), (1, -1), (1, 1)) if len(rest) else ():
        start = np.zeros((len(rest), 2))
        start[:, fixed] = end
        on_side, _ = descent.run(rest, start, [1 - fixed])
        from_side = descent.offsets(rest, on_side)
        is_closer = norms(from_side) < norms(offsets[rest])
        places[rest[is_closer]] = on_side[is_closer]
        offsets[rest[is_closer]] = from_side[is_closer]
    return places, offsets


class _Descent:
    """Newton's method for the least of |point − x(u, v)|²/2, for pairs of a point and a patch."""

    def __init__(self, patches: Patches, patch: np.ndarray, points: np.ndarray) -> None:
        self._patches = patches
        self._patch = patch
        self._targets = points - patches.anchors[patch]
        self._upper = short_of_tips(patches, patch, np.ones((len(patch), 2)))
        self._slopes = [
            Patches(patches.anchors, np.moveaxis(derivative(np.moveaxis(patches.shapes, axis, -1)), -1, axis))
            for axis in (1, 2)
        ]

    def offsets(self, pairs: np.ndarray, places: np.ndarray) -> np.ndarray:
        return self._targets[pairs] - self._patches.at(self._patch[pairs], places)[0]

    def run(self, pairs: np.ndarray, start: np.ndarray, free: list[int]) -> tuple[np.ndarray, np.ndarray]:
        """The places at which the `free` parameters come to rest, and whether each is a minimum short of the sides."""
        places = np.minimum(start, self._upper[pairs])
        is_minimum = np.zeros(len(pairs), bool)
        moving = np.arange(len(pairs))
        for _ in range(_MOST_STEPS):
            before = places[moving]
            step, is_convex = self._step(pairs[moving], before, free)
            places[moving] = np.clip(before + step, -1, self._upper[pairs[moving]])
            is_minimum[moving] = is_convex & (np.abs(step).max(axis=1) < _SETTLED)
            moving = moving[np.abs(places[moving] - before).max(axis=1) >= _SETTLED]
            if not len(moving):
                break
        return places, is_minimum

    def _step(self, pairs: np.ndarray, places: np.ndarray, free: list[int]) -> tuple[np.ndarray, np.ndarray]:
        """In the orthonormal frame Q of the tangents QR it solves (I − R⁻ᵀ(gap·x″)R⁻¹)·R·step = Qᵀgap."""
        gap = self.offsets(pairs, places)
        jets = np.stack([self._slopes[axis].at(self._patch[pairs], places) for axis in free])
        frame, lengths = np.linalg.qr(jets[:, 0].transpose(1, 2, 0))
        to_parameters = np.linalg.pinv(lengths, rcond=0)
        pull = frame.mT @ gap[:, :, None]
        # At the minimum the gap is normal. Its other part would only bring in how the parameters stretch.
        normal_gap = gap - (frame @ pull)[:, :, 0]
        bending = np.einsum("ijpc,pc->pij", jets[:, 1:][:, free], normal_gap)
        curvatures, axes = np.linalg.eigh(np.eye(len(free)) - to_parameters.mT @ bending @ to_parameters)
        # Beyond a centre of curvature there is no minimum, and a long step leads to a side.
        move = axes @ (axes.mT @ pull / np.maximum(curvatures, _FLATTEST)[:, :, None])
        step = np.zeros_like(places)
        step[:, free] = (to_parameters @ move)[:, :, 0]
        return step, curvatures[:, 0] > 0
