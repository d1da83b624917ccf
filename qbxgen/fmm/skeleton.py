"""Choose the few proxies through which a box talks to everything beyond its neighbours."""

import math
from dataclasses import dataclass

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.fmm.cross import cross, miss
from qbxgen.fmm.proxies import COLUMNS, inside, outside, proxies
from qbxgen.fmm.rows import is_beyond_neighbours
from qbxgen.fmm.scales import Scales

MAX_RANK = 1500
PACKED_COLUMNS = 2 * COLUMNS + 1
_ROUNDS = 8
_MAX_BULK = 800
_SLACK = 30  # fresh proxies may miss the goal of the pivots by this factor


class OutOfRange(QbxError):
    """The FMM cannot reach the tolerance for this kernel on these points."""


@dataclass(frozen=True)
class Skeleton:
    """K(x, y) ≈ K(x, inner) K(outer, inner)⁻¹ K(outer, y), for y in the box and x far from it.

    `allowed` is the error allowed at each outer proxy.
    """

    outer: np.ndarray
    inner: np.ndarray
    allowed: np.ndarray

    def packed(self) -> np.ndarray:
        return np.column_stack([self.outer, self.inner, self.allowed])

    @classmethod
    def unpacked(cls, rows: np.ndarray) -> "Skeleton":
        return cls(rows[:, :COLUMNS], rows[:, COLUMNS:-1], rows[:, -1])


def _oscillations(scales: Scales, size: float) -> int:
    """How many Fourier modes a distant point sees on the circle inside the box: a cheap guess at the rank."""
    rng = np.random.default_rng(0)
    period = scales.view.interaction.integrand.period
    places = size * np.array([[1.5, 0.0], [0.0, 1.5], [1.5, 1.5], [1.5, -1.5]])
    outer = proxies(places[is_beyond_neighbours(places, size, period)][:2], rng)
    for count in (128, 4096):
        angle = np.arange(count) * (2 * np.pi / count)
        circle = proxies(size / 2 * np.column_stack([np.cos(angle), np.sin(angle)]), rng)
        circle[:, 2:4] = circle[0, 2:4]
        values = scales.view.blocks(outer, circle).reshape(-1, count, scales.view.widths[1])
        strengths = np.abs(np.fft.fft(values, axis=1)).max(axis=(0, 2)) / count
        strong = strengths > 1e-4 * max(np.abs(values).max(), float(scales.envelope(1.5 * size)))
        modes = 2 * int(np.abs(np.fft.fftfreq(count, 1 / count))[strong].max(initial=0))
        if modes < 0.7 * count:
            break
    return modes


def _candidates(kept: np.ndarray, fresh: np.ndarray, width: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The points of both; the proxies `kept`, then `fresh` in all components; their slots at the points."""
    slots = np.arange(len(kept)) * width + kept[:, 4].astype(int)
    slots = np.concatenate([slots, len(kept) * width + np.arange(len(fresh) * width)])
    points = np.concatenate([kept, fresh])
    rows = points[slots // width]
    rows[:, 4] = slots % width
    return points, rows, slots


def skeletonize(scales: Scales, size: float) -> Skeleton:
    """The skeleton of a box of width `size`.

    Each round tests the skeleton on fresh proxies, and if it fails picks a new one from both.
    """
    view, rng = scales.view, np.random.default_rng(1)
    modes = _oscillations(scales, size)
    rim, bulk = int(1.7 * modes + 4 * np.clip(-math.log10(scales.eps), 6, 15)), 16 + modes // 8
    best = Skeleton(np.empty((0, COLUMNS)), np.empty((0, COLUMNS)), np.empty(0))
    errors, limit = np.empty((2, 0)), 0.0
    for attempt in range(_ROUNDS):
        rank = len(best.inner)
        if max(rank, 1.3 * modes) > MAX_RANK:
            break
        fresh = outside(size, scales.extent, rim, bulk, rng)
        fresh = fresh[is_beyond_neighbours(fresh[:, :2], size, view.interaction.integrand.period)]
        errors = np.hstack([errors, np.repeat(scales.errors(fresh, size), view.widths[0], axis=1)])
        allowed, noise = errors
        far, outer, rows = _candidates(best.outer, fresh, view.widths[0])
        near, inner, columns = _candidates(best.inner, inside(size, rim, bulk, rng), view.widths[1])
        matrix = view.blocks(far, near)
        if matrix.shape != (len(rows), len(columns)):
            matrix = matrix[np.ix_(rows, columns)]
        if not (np.isfinite(matrix).all() and np.isfinite(allowed).all()):
            raise OutOfRange(f"the kernel is not finite at distances from {size:.3g} to {scales.extent:.3g}")
        matrix *= 1 / allowed[:, None]
        if attempt:
            worst = miss(matrix, rank) / limit
            if worst <= _SLACK:
                return best
            rim, bulk = rim + rim // 8, min(bulk * (3 if worst > 1e4 else 2), _MAX_BULK)
        rows, columns, limit = cross(matrix, noise / allowed, MAX_RANK + 1, rng)
        best, errors = Skeleton(outer[rows], inner[columns], allowed[rows]), errors[:, rows]
    raise OutOfRange(
        f"the FMM cannot compress this kernel over boxes {size:.3g} wide: it oscillates too often across "
        "the domain, or is not smooth away from r = 0"
    )
