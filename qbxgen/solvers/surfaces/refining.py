"""Where to cut patches whose errors are too large."""

from typing import NamedTuple

import numpy as np

from qbxgen.geometry.surfaces.boundary import SurfaceBoundary
from qbxgen.geometry.surfaces.discretize import graded, grading

# In one round. What a cut gains is only a forecast, so a further round costs less than a far too fine mesh.
_MOST_LEVELS, _MOST_PARTS, _MOST_GAIN = 4, 4, 300
# Modes that fall by half, and are in step at one end, have (1.5/0.5)² = 9 times as much energy there as at the other;
# with no cause toward either end they have as much. This is the geometric mean.
_LOPSIDED = 3
_PAST_TIES = 1.2  # the search ends on some patch's share, and patches that are alike must be cut alike
_BISECTIONS = 12  # of the exponent of a threshold, which find it to 1% among twelve decades


class Cuts(NamedTuple):
    """For each patch and direction."""

    levels: np.ndarray  # (patches, 2, 2): toward the singular side at each end, each by the ratio `grading`
    parts: np.ndarray  # (patches, 2): into which it falls otherwise
    leaning: np.ndarray  # (patches, 2): −1 or 1 if those parts shrink toward that end, and else 0

    def __or__(self, other: "Cuts") -> "Cuts":
        leaning = np.where(self.parts >= other.parts, self.leaning, other.leaning)
        return Cuts(np.maximum(self.levels, other.levels), np.maximum(self.parts, other.parts), leaning)

    @property
    def growth(self) -> float:
        """How many times as many patches they give."""
        pieces = np.where(self.levels.any(axis=2), 1 + self.levels.sum(axis=2), self.parts)
        return float(pieces.prod(axis=1).mean())

    @classmethod
    def for_peaks(
        cls, boundary: SurfaceBoundary, excess: np.ndarray, powers: np.ndarray, energies: np.ndarray | None = None
    ) -> "Cuts":
        """For pointwise errors that are (patches, 2) times too large. They fall like the length to the `order`."""
        parts = np.ceil(excess ** (1 / boundary.order)).clip(1, _MOST_PARTS)
        # Beside an edge, the error in the middle of a patch has its cause at the edge too.
        levels = (powers < 1) & (parts > 1)[:, :, None]
        return cls(1 * levels, parts, np.zeros_like(parts) if energies is None else _leaning(energies))

    @classmethod
    def for_sum(cls, boundary: SurfaceBoundary, shares: np.ndarray, excess: float, rates: np.ndarray) -> "Cuts":
        """For an error that is `excess` times too large, and is the sum of (patches, direction, end) `shares`.

        At a singular side a share falls like the width to the power `rates`, which is 0 at any other side. There it
        falls like the length to twice the `order`, of which half is counted on. The largest shares are cut down to
        one threshold, which is the highest that meets the goal.
        """
        is_singular = rates > 0
        has_singular = is_singular.any(axis=2)
        # What leans away from a singular side is still caused by it.
        strays = (shares * ~is_singular).sum(axis=2, keepdims=True)
        at_sides = (shares + strays) * is_singular
        elsewhere = shares.sum(axis=2) * ~has_singular
        gains = grading(boundary.order) ** np.where(is_singular, rates, 1)

        def cut_to(threshold: float) -> tuple[np.ndarray, np.ndarray]:
            levels = np.ceil(np.log(np.maximum(at_sides / threshold, 1)) / -np.log(gains)).clip(0, _MOST_LEVELS)
            return levels, np.ceil((elsewhere / threshold) ** (1 / boundary.order)).clip(1, _MOST_PARTS)

        goal = shares.sum() / min(excess, _MOST_GAIN)
        high = float(shares.sum(axis=2).max()) + 1e-300
        low = 1e-12 * high
        for _ in range(_BISECTIONS):
            middle = np.sqrt(low) * np.sqrt(high)
            levels, parts = cut_to(middle)
            left = (at_sides * gains**levels).sum() + (elsewhere / parts**boundary.order).sum()
            low, high = (middle, high) if left <= goal else (low, middle)
        return cls(*cut_to(max(low / _PAST_TIES, goal / shares.size / 2)), _leaning(shares))

    def applied_to(self, boundary: SurfaceBoundary) -> SurfaceBoundary:
        """The boundary itself if there is nothing to cut, or no room."""
        has_room = boundary.room * grading(boundary.order) >= 1
        parts = np.where(has_room & ~self.levels.any(axis=2), self.parts, 1)
        return graded(boundary, self.levels, parts, self.leaning)


def _leaning(energies: np.ndarray) -> np.ndarray:
    lower, upper = energies[:, :, 0], energies[:, :, 1]
    return 1.0 * (upper > _LOPSIDED * lower) - (lower > _LOPSIDED * upper)
