"""Choose the few proxies through which a box talks to everything beyond its neighbours."""

import math
from dataclasses import dataclass

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.fmm.cross import cross, miss
from qbxgen.fmm.orbits import spanning_orbits
from qbxgen.fmm.proxies import components_of, inside, offsets_of, outside, picked, proxies
from qbxgen.fmm.rows import is_beyond_neighbours
from qbxgen.fmm.scales import Scales

MAX_RANKS = {2: 1500, 3: 3500}
_ROUNDS = 8
_MAX_BULKS = {2: 800, 3: 4000}
_SAMPLED_ORBITS = 400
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
        return cls(rows[:, : rows.shape[1] // 2], rows[:, rows.shape[1] // 2 : -1], rows[:, -1])

    def scaled(self, length: float, value: float) -> "Skeleton":
        """For a box `length` times as wide, where the kernel is `value` times as large."""
        outer, inner = self.outer.copy(), self.inner.copy()
        for rows in (outer, inner):
            offsets_of(rows)[:] *= length
        return Skeleton(outer, inner, self.allowed * value)


def packed_columns(dim: int) -> int:
    return 2 * (2 * dim + 1) + 1


def _oscillations(scales: Scales, size: float) -> int:
    """How many Fourier modes a distant point sees on the circle inside the box: a cheap guess at the rank."""
    rng = np.random.default_rng(0)
    period = scales.view.interaction.integrand.period
    places = size * np.array([[1.5, 0.0], [0.0, 1.5], [1.5, 1.5], [1.5, -1.5]])
    flat = np.eye(2, scales.view.dim)
    outer = proxies(places[is_beyond_neighbours(places, size, period)][:2] @ flat, rng)
    for count in (128, 4096):
        angle = np.arange(count) * (2 * np.pi / count)
        circle = proxies(size / 2 * np.column_stack([np.cos(angle), np.sin(angle)]) @ flat, rng)
        circle[:, scales.view.dim :] = circle[0, scales.view.dim :]
        values = scales.view.blocks(outer, circle).reshape(-1, count, scales.view.widths[1])
        strengths = np.abs(np.fft.fft(values, axis=1)).max(axis=(0, 2)) / count
        strong = strengths > 1e-4 * max(np.abs(values).max(), float(scales.envelope(1.5 * size)))
        modes = 2 * int(np.abs(np.fft.fftfreq(count, 1 / count))[strong].max(initial=0))
        if modes < 0.7 * count:
            break
    return modes


def _candidates(kept: np.ndarray, fresh: np.ndarray, width: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The points of both; the proxies `kept`, then `fresh` in all components; their slots at the points."""
    slots = np.arange(len(kept)) * width + components_of(kept)
    slots = np.concatenate([slots, len(kept) * width + np.arange(len(fresh) * width)])
    points = np.concatenate([kept, fresh])
    rows = points[slots // width]
    rows[:, -1] = slots % width
    return points, rows, slots


def _weighted(blocks: np.ndarray, rows: np.ndarray, columns: np.ndarray, allowed: np.ndarray) -> np.ndarray:
    """Some rows and columns, in units of the error that is `allowed` in each row."""
    matrix = blocks if blocks.shape == (len(rows), len(columns)) else picked(blocks, rows, columns)
    with np.errstate(invalid="ignore"):
        matrix *= np.where(np.isfinite(allowed), 1 / allowed, np.nan)[:, None]
    return matrix


def _first_samples(dim: int, modes: int, eps: float) -> tuple[int, int, float]:
    """How many proxies to take on the rim and in the bulk, and less than the rank that is to be expected."""
    digits = -math.log10(eps)
    if dim == 2:
        return int(1.7 * modes + 4 * np.clip(digits, 6, 15)), 16 + modes // 8, 1.3 * modes
    degree = max(2.3 * min(digits, 15), 0.6 * modes + 1.2 * min(digits, 15))
    return int(2.2 * degree**2), 40, (0.6 * modes) ** 2


def skeletonize(scales: Scales, size: float) -> Skeleton:
    """The skeleton of a box of width `size`.

    Each round tests the skeleton on fresh proxies, and if it fails picks a new one from both. If the kernel has
    symmetries, the inner proxies are picked from few orbits, so that turning the box keeps them within a small set.
    """
    view, rng, dim, most = scales.view, np.random.default_rng(1), scales.view.dim, MAX_RANKS[scales.view.dim]
    rim, bulk, least = _first_samples(dim, _oscillations(scales, size), scales.eps)
    best = Skeleton.unpacked(np.empty((0, packed_columns(dim))))
    errors, limit, is_symmetric = np.empty((2, 0)), 0.0, len(view.symmetry.motions) > 1
    for attempt in range(_ROUNDS):
        rank = len(best.inner)
        if max(rank, least) > most:
            break
        fresh = outside(dim, size, scales.extent, rim, bulk, rng)
        fresh = fresh[is_beyond_neighbours(offsets_of(fresh), size, view.interaction.integrand.period)]
        errors = np.hstack([errors, np.repeat(scales.errors(fresh, size), view.widths[0], axis=1)])
        allowed, noise = errors
        far, outer, rows = _candidates(best.outer, fresh, view.widths[0])
        share = min(_SAMPLED_ORBITS / (rim + bulk), 1) if is_symmetric else 1
        within = inside(dim, size, int(rim * share), int(bulk * share), rng)
        near, inner, columns = _candidates(best.inner, within, view.widths[1])
        matrix = _weighted(view.blocks(far, near), rows, columns, allowed)
        if not np.isfinite(matrix).all():
            raise OutOfRange(f"the kernel is not finite at distances from {size:.3g} to {scales.extent:.3g}")
        if attempt:
            worst = miss(matrix, rank) / limit
            if worst <= _SLACK:
                return best
            rim, bulk = rim + rim // 8, min(bulk * (3 if worst > 1e4 else 2), _MAX_BULKS[dim])
        if is_symmetric:
            sites = spanning_orbits(view, far, rows, allowed, near[rank:], most)
            near, inner, columns = _candidates(best.inner[:0], sites, view.widths[1])
            matrix = _weighted(view.blocks(far, near), rows, columns, allowed)
        rows, columns, limit = cross(matrix, noise / allowed, most + 1, rng)
        best, errors = Skeleton(outer[rows], inner[columns], allowed[rows]), errors[:, rows]
    raise OutOfRange(
        f"the FMM cannot compress this kernel over boxes {size:.3g} wide: it oscillates too often across "
        "the domain, or is not smooth away from r = 0"
    )
