"""A periodic kernel: all points are brought into one period, and a box is near whatever its images are near."""

from dataclasses import replace

import numpy as np

from qbxgen.support.double_double import add
from qbxgen.support.points import Points


def into_one_period(period: np.ndarray, targets: Points, sources: Points) -> tuple[Points, Points]:
    """Each point moved by whole periods, to within half of one of the middle of the sources."""
    unit = period / (period @ period)
    along = sources.high @ unit
    middle = (along.min() + along.max()) / 2

    def moved(points: Points) -> Points:
        high, low = add(points.high, points.low, -np.outer(np.rint(points.high @ unit - middle), period))
        return replace(points, high=high, low=low)

    return moved(targets), moved(sources)


def nearest_images(offsets: np.ndarray, period: np.ndarray) -> np.ndarray:
    """(2, n, 2): (n, 2) `offsets` less two multiples of `period`, one of them the nearest in the maximum norm."""
    count = np.floor(offsets @ (np.sign(period) / np.abs(period).sum())).astype(offsets.dtype)
    return offsets - np.stack([count, count + 1])[:, :, None] * period


def is_beyond_neighbours(offsets: np.ndarray, size: float, period: tuple[float, float] | None) -> np.ndarray:
    """Which `offsets` from the centre of a box are clear of the neighbours of all its images."""
    if period is None:
        return np.ones(len(offsets), bool)
    return np.abs(nearest_images(offsets, np.array(period))).max(axis=2).min(axis=0) > 1.4999 * size
