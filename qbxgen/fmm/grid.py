"""The root square of the trees, and exact integer coordinates in it."""

import math
from dataclasses import dataclass

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.support.double_double import two_sum
from qbxgen.support.indexing import blocks
from qbxgen.support.points import Points

DEPTH = 60
MORTON_BITS = 28
_CHUNK = 2**14  # temporaries of this length stay in cache
_HALF = MORTON_BITS // 2
_SPREAD = np.zeros(1, np.int64)
for _bit in range(_HALF):
    _SPREAD = np.concatenate([_SPREAD, _SPREAD + 4**_bit])


@dataclass(frozen=True)
class Grid:
    """A square of 2**DEPTH cells a side. Its `size` is a power of two, so scaling by it is exact."""

    origin: np.ndarray
    size: float

    @classmethod
    def around(cls, *clouds: Points) -> "Grid":
        ends = np.empty((len(clouds), 2, 2))
        for cloud, end in zip(clouds, ends, strict=True):
            for axis in range(2):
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

    def cells(self, points: Points) -> np.ndarray:
        """The cell of each point, (2, n)."""
        cells, has_low = np.empty((2, len(points)), np.int64), points.low.any()
        for run in blocks(len(points), _CHUNK):
            for axis in range(2):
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
        """The high and low parts of the centres of boxes whose lowest cells are `corners`, (k, 2)."""
        halves = 2 * corners + (1 << DEPTH - level)
        rounded = halves.astype(float)
        high, low = two_sum(self.origin, rounded * (self.cell / 2))
        return high, low + (halves - rounded.astype(np.int64)) * (self.cell / 2)

    def deepest(self, reach: np.ndarray) -> np.ndarray:
        """The last level whose boxes are wider than `reach`."""
        exponent = np.frexp(np.clip(reach * ((1 + 1e-9) / self.size), 2.0 ** -(DEPTH + 1), 0.5))[1]
        return (-exponent).astype(np.int8)


def morton(cells: np.ndarray, level: int, span: int) -> np.ndarray:
    """The path of each cell through the `span` levels below `level`, two bits a level, y before x."""
    keys = np.empty(cells.shape[1], np.int64)
    for run in blocks(len(keys), _CHUNK):
        digits = (cells[:, run] >> DEPTH - level - span) & (1 << span) - 1
        x, y = _SPREAD.take(digits >> _HALF) << 2 * _HALF | _SPREAD.take(digits & (1 << _HALF) - 1)
        keys[run] = x | y << 1
    return keys


def space_filling_order(points: Points) -> np.ndarray:
    """The indices that put `points` in Morton order. Of points in space, x and y alone count."""
    if not len(points):
        return np.empty(0, np.intp)
    flat = Points.at(points.high[:, :2], points.low[:, :2])
    # A stable sort breaks ties alike on every host.
    return morton(Grid.around(flat).cells(flat), 0, MORTON_BITS).argsort(kind="stable")
