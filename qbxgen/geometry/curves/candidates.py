"""Which points lie in which discs: the cheap first step of every question about nearness."""

from itertools import chain

import numpy as np

from qbxgen.support.double_double import EPS, to_pairs
from qbxgen.support.indexing import blocks, joined_ranges
from qbxgen.support.memory import require_memory

# Up to this many pairs, trying them all is quicker than importing a tree.
DIRECT_PAIRS = 2_000_000
_SLANT = np.exp(1j)  # few edges are at right angles to it


class Raster:
    """A grid over some discs, with the cells they may touch marked. Its outer cells stretch to infinity."""

    def __init__(self, centres: np.ndarray, radii: np.ndarray, cells: int) -> None:
        self.cells = cells
        reach = padded(centres, radii)[:, None]
        lower, upper = to_pairs(centres) - reach, to_pairs(centres) + reach
        self._step = (upper.max(axis=0) - lower.min(axis=0)) / (cells - 4)
        self._corner = lower.min(axis=0) - 2 * self._step
        x0, y0 = (self._index(lower[:, axis], axis) for axis in (0, 1))
        x1, y1 = (self._index(upper[:, axis], axis) + 1 for axis in (0, 1))
        changes = np.zeros((cells + 1, cells + 1), np.int32)
        for y, x, sign in ((y0, x0, 1), (y0, x1, -1), (y1, x0, -1), (y1, x1, 1)):
            np.add.at(changes, (y, x), np.int32(sign))
        covered = changes.cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32)
        self.marked = (covered[:-1, :-1] > 0).ravel()

    def _index(self, x: np.ndarray, axis: int) -> np.ndarray:
        with np.errstate(over="ignore"):
            return ((x - self._corner[axis]) / self._step[axis]).clip(0, self.cells - 1).astype(np.int32)

    def cell(self, points: np.ndarray) -> np.ndarray:
        parts = (points[i] for i in blocks(len(points), 32768))
        return np.concatenate([self._index(z.imag, 1) * self.cells + self._index(z.real, 0) for z in parts])

    def centre(self, cell: np.ndarray) -> np.ndarray:
        x, y = (self._corner + (np.column_stack(np.divmod(cell, self.cells)[::-1]) + 0.5) * self._step).T
        return x + 1j * y


def padded(centres: np.ndarray, radii: np.ndarray) -> np.ndarray:
    """Radii that allow for the low parts of positions, which are left out here."""
    return radii * (1 + 1e-9) + 4 * EPS * np.abs(centres)


def around_discs(points: np.ndarray, centres: np.ndarray, radii: np.ndarray) -> np.ndarray:
    """The indices of at least every point in a disc; of all, unless there are enough for a raster to pay."""
    if len(points) <= 10_000 + 32 * len(centres) or not len(centres):
        return np.arange(len(points))
    raster = Raster(centres, radii, min(512, int(np.sqrt(len(points)))))
    return np.flatnonzero(raster.marked[raster.cell(points)])


def in_discs(points: np.ndarray, centres: np.ndarray, radii: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Indices (point, disc) of at least every point in a disc, sorted by disc. Points are complex."""
    if len(points) and len(centres):
        close, reach = np.ones(len(centres), bool), padded(centres, radii)
        for own, theirs in ((points.real, centres.real), (points.imag, centres.imag)):
            close &= (theirs + reach >= own.min()) & (theirs - reach <= own.max())
        if 0 < close.sum() < 0.8 * len(close):  # the points are in one part of the plane
            point, disc = in_discs(points, centres[close], radii[close])
            return point, np.flatnonzero(close)[disc]
    chosen = around_discs(points, centres, radii)
    points = points if len(chosen) == len(points) else points[chosen]
    radii = padded(centres, radii)
    along, theirs = (points * _SLANT).real, (centres * _SLANT).real
    order, reach = along.argsort(), padded(centres, radii)  # again, for the rounding of the turn
    starts, stops = along[order].searchsorted(theirs - reach), along[order].searchsorted(theirs + reach, "right")
    if (stops - starts).sum() <= DIRECT_PAIRS:
        disc, point = np.repeat(np.arange(len(centres)), stops - starts), order[joined_ranges(starts, stops)]
        inside = np.abs(points[point] - centres[disc]) <= radii[disc]
        disc, point = np.divmod(np.sort((disc * len(points) + point)[inside]), max(len(points), 1))
        return chosen[point], disc

    from scipy.spatial import cKDTree

    tree = cKDTree(to_pairs(points), leafsize=32, balanced_tree=False, compact_nodes=False)
    if len(points) * len(centres) > 2**26:
        some = slice(None, None, 1 + len(centres) // 512)
        mean = tree.query_ball_point(to_pairs(centres[some]), radii[some], return_length=True).mean()
        require_memory(100 * mean * len(centres), "the list of points near panels", "use fewer points at a time")
    found: list[np.ndarray] = []
    counts: list[int] = []
    for part in blocks(len(centres), 256):
        lists = tree.query_ball_point(to_pairs(centres[part]), radii[part], return_sorted=True)
        counts += map(len, lists)
        found.append(np.fromiter(chain.from_iterable(lists), np.intp))
    return chosen[np.concatenate(found)], np.repeat(np.arange(len(centres)), counts)
