"""Choose the few proxies through which a box talks to everything beyond its neighbours."""

import math
from dataclasses import dataclass

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.fmm.cross import cross, inverse_factors
from qbxgen.fmm.proxies import COLUMNS, View, inside, outside, proxies

MAX_RANK = 1500
PACKED_COLUMNS = 2 * COLUMNS + 1
_ROUNDS = 9
_SLACK = 30  # fresh proxies may miss the goal of the pivots by this factor
_NOISE = 10  # no goal is below this many times the rounding error of the kernel
_DECAY = 6  # relative accuracy is kept for kernels that decay no faster than this power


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


def magnitudes(view: View, radii: np.ndarray) -> np.ndarray:
    """The size of the kernel at each distance, in the strongest of a few directions."""
    rng = np.random.default_rng(0)
    angle = rng.uniform(0, 2 * np.pi, (len(radii), 4))
    offsets = radii[:, None, None] * np.stack([np.cos(angle), np.sin(angle)], axis=-1)
    values = np.abs(view.blocks(proxies(offsets.reshape(-1, 2), rng), proxies(np.zeros((2, 2)), rng)))
    return np.where(np.isfinite(values), values, 0).reshape(len(radii), -1).max(axis=1)


def envelope(view: View, nearest: float, farthest: float) -> tuple[np.ndarray, np.ndarray]:
    """Distances, and a size for the kernel there that has no zeros and ignores exponential decay."""
    radii = nearest * 2 ** np.arange(-30, math.log2(farthest / nearest) + 1, 0.5)
    with np.errstate(divide="ignore"):
        slope = _DECAY * np.log(radii)
        return radii, np.exp(np.maximum.accumulate(np.log(magnitudes(view, radii)) + slope) - slope)


class _Goal:
    """The error allowed at an outer proxy: relative to the kernel there, but above its rounding error."""

    def __init__(self, view: View, size: float, extent: float, eps: float) -> None:
        self.view, self.eps = view, eps
        self.radii, self.sizes = envelope(view, size, 2 * extent)
        self.probes = inside(size, 4, 0, np.random.default_rng(0))

    def __call__(self, outer: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The allowed error and the typical rounding error."""
        # A second difference over so short a step is rounding error alone.
        shaken = np.tile(outer, (3, 1, 1))
        shaken[:, :, :2] *= 1 + 2.0**-36 * np.array([-1, 0, 1])[:, None, None]
        values = self.view.blocks(shaken.reshape(-1, COLUMNS), self.probes).reshape(3, len(outer), -1)
        noise = np.abs((values[0] - values[1]) + (values[2] - values[1])).max(axis=1) / 4
        floor = self.sizes[self.radii.searchsorted(np.hypot(outer[:, 0], outer[:, 1]))]
        scale = np.maximum(np.abs(values[1]).max(axis=1), floor)
        noise = np.maximum(noise, 1e-16 * scale)
        return np.maximum(np.maximum(self.eps * scale, _NOISE * noise), 1e-290), noise


def _oscillations(view: View, size: float, goal: _Goal) -> int:
    """How many Fourier modes a distant point sees on the circle inside the box: a cheap guess at the rank."""
    rng = np.random.default_rng(0)
    outer = proxies(size * np.array([[1.5, 0.0], [0.0, 1.5]]), rng)
    allowed = max(1e-4 / max(goal.eps, 1e-15), 1) * goal(outer)[0].max()
    for count in (128, 4096):
        angle = np.arange(count) * (2 * np.pi / count)
        circle = proxies(size / 2 * np.column_stack([np.cos(angle), np.sin(angle)]), rng)
        circle[:, 2:4] = circle[0, 2:4]
        values = view.blocks(outer, circle).reshape(-1, count, view.widths[1])
        strong = np.abs(np.fft.fft(values, axis=1)).max(axis=(0, 2)) > allowed * count
        modes = 2 * int(np.abs(np.fft.fftfreq(count, 1 / count))[strong].max(initial=0))
        if modes < 0.7 * count:
            break
    return modes


def _in_components(rows: np.ndarray, width: int) -> np.ndarray:
    rows = np.repeat(rows, width, axis=0)
    rows[:, 4] = np.arange(len(rows)) % width
    return rows


def skeletonize(view: View, size: float, extent: float, eps: float) -> Skeleton:
    """The skeleton of a box of width `size`, good to about `eps` out to a distance of `extent`.

    Each round tests the skeleton on fresh proxies, and if it fails picks a new one from both.
    """
    rng = np.random.default_rng(1)
    goal = _Goal(view, size, extent, eps)
    modes = _oscillations(view, size, goal)
    rim, bulk = int(1.7 * modes + 4 * max(-math.log10(eps), 6)), 16 + modes // 8
    best = Skeleton(np.empty((0, COLUMNS)), np.empty((0, COLUMNS)), np.empty(0))
    errors, limit = np.empty((2, 0)), 0.0
    for attempt in range(_ROUNDS):
        rank = len(best.inner)
        if max(rank, 1.3 * modes) > MAX_RANK:
            break
        outer, inner = outside(size, extent, rim, bulk, rng), inside(size, rim, bulk, rng)
        allowed, noise = errors = np.hstack([errors, np.repeat(goal(outer), view.widths[0], axis=1)])
        fresh = view.blocks(outer, inner)
        outer = np.concatenate([best.outer, _in_components(outer, view.widths[0])])
        inner = np.concatenate([best.inner, _in_components(inner, view.widths[1])])
        matrix = np.empty((len(outer), len(inner)), fresh.dtype)
        matrix[rank:, rank:] = fresh
        matrix[:rank] = view.entries(best.outer, inner)
        matrix[rank:, :rank] = view.entries(outer[rank:], best.inner)
        if not (np.isfinite(matrix).all() and np.isfinite(allowed).all()):
            raise OutOfRange(f"the kernel is not finite at distances from {size:.3g} to {extent:.3g}")
        matrix *= 1 / allowed[:, None]
        if attempt:
            upper, lower = inverse_factors(matrix[:rank, :rank])
            miss = matrix[rank:, rank:] - (matrix[rank:, :rank] @ upper) @ (lower @ matrix[:rank, rank:])
            worst = np.abs(miss).max() / limit
            if worst <= _SLACK:
                return best
            rim, bulk = rim + rim // 8, min(bulk * (3 if worst > 1e4 else 2), MAX_RANK)
        rows, columns, limit = cross(matrix, noise / allowed, MAX_RANK + 1, rng)
        best, errors = Skeleton(outer[rows], inner[columns], allowed[rows]), errors[:, rows]
    raise OutOfRange(
        f"the FMM cannot compress this kernel over boxes {size:.3g} wide: it oscillates too often across "
        "the domain, or is not smooth away from r = 0"
    )
