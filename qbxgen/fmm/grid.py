"""The root box of the trees, and exact integer coordinates in it."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.support.double_double import two_sum
from qbxgen.support.indexing import blocks
from qbxgen.support.points import Points
from qbxgen.support.processes import Processes

DEPTH = 60
_KEY_BITS = 56
_CHUNK = 2**14  # temporaries of this length stay in cache


def morton_levels(dim: int) -> int:
    """How many levels one key holds; an even number."""
    return _KEY_BITS // (2 * dim) * 2


@cache
def _spread(dim: int) -> np.ndarray:
    """Each number of half as many bits, with `dim` − 1 zeros before each bit."""
    table = np.zeros(1, np.int64)
    for bit in range(morton_levels(dim) // 2):
        table = np.concatenate([table, table + (1 << dim * bit)])
    return table


@dataclass(frozen=True)
class Grid:
    """A square or cube of 2**DEPTH cells a side. Its `size` is a power of two, so scaling by it is exact."""

    origin: np.ndarray
    size: float

    @classmethod
    def around(cls, *clouds: Points) -> "Grid":
        ends = np.empty((len(clouds), 2, dim := clouds[0].high.shape[1]))
        for cloud, end in zip(clouds, ends, strict=True):
            for axis in range(dim):
                values = cloud.high[:, axis] + cloud.low[:, axis]
                end[:, axis] = values.min(), values.max()
        lower = np.nextafter(ends[:, 0].min(axis=0), -np.inf)
        width = float((np.nextafter(ends[:, 1].max(axis=0), np.inf) - lower).max())
        if not width < 1e300:
            raise QbxError("the FMM needs finite coordinates")
        return cls(lower, 2.0 ** math.frexp(max(width, 1e-100))[1])

    @property
    def cell(self) -> float:
        return self.size * 2.0**-DEPTH

    def cells(self, points: Points, processes: Processes | None = None) -> np.ndarray:
        """The cell of each point, (dim, n)."""
        if processes and processes.size > 1:
            return processes.rows_of(lambda run: self.cells(points[run]).T, len(points)).T
        cells, has_low = np.empty((len(self.origin), len(points)), np.int64), points.low.any()
        for run in blocks(len(points), _CHUNK):
            for axis in range(len(cells)):
                shifted, lost = two_sum(points.high[run, axis].copy(), -self.origin[axis])
                if has_low:
                    shifted, more = two_sum(shifted, points.low[run, axis])
                    lost += more
                shifted /= self.cell
                whole = np.floor(shifted)
                rest = np.floor(shifted - whole + lost / self.cell)
                cells[axis, run] = whole.astype(np.int64) + rest.astype(np.int64)
        return cells.clip(0, 2**DEPTH - 1, out=cells)

    def centres(self, corners: np.ndarray, level: int) -> tuple[np.ndarray, np.ndarray]:
        """The high and low parts of the centres of boxes whose lowest cells are `corners`, (k, dim)."""
        halves = 2 * corners + (1 << DEPTH - level)
        rounded = halves.astype(float)
        high, low = two_sum(self.origin, rounded * (self.cell / 2))
        return high, low + (halves - rounded.astype(np.int64)) * (self.cell / 2)

    def deepest(self, reach: np.ndarray) -> np.ndarray:
        """The last level whose boxes are wider than `reach`."""
        exponent = np.frexp(np.clip(reach * ((1 + 1e-9) / self.size), 2.0 ** -(DEPTH + 1), 0.5))[1]
        return (-exponent).astype(np.int8)


def morton(cells: np.ndarray, level: int, span: int) -> np.ndarray:
    """The path of each cell through the `span` levels below `level`, a bit for each axis and level, x last."""
    dim, keys = len(cells), np.empty(cells.shape[1], np.int64)
    spread, half = _spread(dim), morton_levels(dim) // 2
    for run in blocks(len(keys), _CHUNK):
        digits = (cells[:, run] >> DEPTH - level - span) & (1 << span) - 1
        axes = spread.take(digits >> half) << dim * half | spread.take(digits & (1 << half) - 1)
        keys[run] = np.bitwise_or.reduce(axes << np.arange(dim)[:, None])
    return keys


def space_filling_order(points: Points, processes: Processes | None = None) -> np.ndarray:
    """The indices that put `points` in Morton order."""
    if not len(points):
        return np.empty(0, np.intp)
    grid, levels, processes = Grid.around(points), morton_levels(points.high.shape[1]), processes or Processes()
    return processes.order_of(processes.rows_of(lambda run: morton(grid.cells(points[run]), 0, levels), len(points)))
