"""A quadtree or octree that grows one level at a time."""

import numpy as np

from qbxgen.fmm.grid import DEPTH, morton, morton_levels
from qbxgen.fmm.proxies import corners
from qbxgen.support.indexing import bounds_of, joined_ranges
from qbxgen.support.processes import Processes

_TAG_BITS = 5


class Tree:
    """Boxes are numbered level by level; those of level l are `first[l]:first[l + 1]`.

    Box b holds the points `order[start[b]:stop[b]]`. Those before `rest[b]` are its residents, which are in
    no child: all the points of a leaf, and points whose `deepest` level is that of the box. Ranks divide the sorting.
    """

    def __init__(
        self, cells: np.ndarray, deepest: np.ndarray | None = None, processes: Processes | None = None
    ) -> None:
        self._processes = processes or Processes()
        self._cells, self._deepest, self.dim = cells, deepest, len(cells)
        self.order = np.arange(cells.shape[1])
        self.first = [0, 1]
        self.start, self.stop = np.array([0]), np.array([len(self.order)])
        self.rest = self.stop.copy()
        self.parent, self.level = np.array([-1]), np.array([0])
        self.corner = np.zeros((1, self.dim), np.int64)
        self._sorted_to = 0
        self._prefix = np.array([0])

    def __len__(self) -> int:
        return len(self.start)

    def count(self, boxes: np.ndarray) -> np.ndarray:
        return self.stop[boxes] - self.start[boxes]

    def split(self, chosen: np.ndarray) -> np.ndarray:
        """Split the `chosen` boxes of the last level. Return the 2^dim children of each of its boxes, or -1."""
        level, dim = len(self.first) - 2, self.dim
        children = np.full((len(chosen), 2**dim), -1)
        boxes = self.first[level] + np.flatnonzero(chosen)
        if len(boxes):
            prefix = self._sort(boxes, level) if level == self._sorted_to else self._prefix[chosen]
            below = dim * (self._sorted_to - level - 1) + _TAG_BITS
            prefixes = prefix[:, None] + (np.arange(2**dim) << below)
            starts = self._keys.searchsorted(prefixes + (level + 1 - self._sorted_from))
            starts += self._shift[prefix >> dim * (self._sorted_to - self._sorted_from) + _TAG_BITS, None]
            stops = np.column_stack([starts[:, 1:], self.stop[boxes]])
            self.rest[boxes] = starts[:, 0]
            filled = stops > starts
            row, quadrant = np.nonzero(filled)
            children[boxes[row] - self.first[level], quadrant] = len(self) + np.arange(len(row))
            lowest = self.corner[boxes[row]] + (corners(dim)[quadrant] << DEPTH - level - 1)
            self._prefix = prefixes[filled]
            self.start = np.concatenate([self.start, starts[filled]])
            self.stop = np.concatenate([self.stop, stops[filled]])
            self.rest = np.concatenate([self.rest, stops[filled]])
            self.parent = np.concatenate([self.parent, boxes[row]])
            self.level = np.concatenate([self.level, np.full(len(row), level + 1)])
            self.corner = np.concatenate([self.corner, lowest])
        self.first.append(len(self))
        return children

    def _sort(self, boxes: np.ndarray, level: int) -> np.ndarray:
        """Order the points of `boxes` for as many levels as one key holds, and return each box's least key.

        A key is the box, the path below it, and the length of that path, so that residents come first.
        """
        span = min(morton_levels(self.dim), (62 - _TAG_BITS - (len(boxes) - 1).bit_length()) // self.dim, DEPTH - level)
        counts = self.count(boxes)
        places = joined_ranges(self.start[boxes], self.stop[boxes]) if level else slice(None)
        members = self.order[places] if level else None
        keys = self._processes.rows_of(
            lambda run: self._paths(run if members is None else members[run], level, span), int(counts.sum())
        )
        prefix = np.arange(len(boxes)) << self.dim * span + _TAG_BITS
        if len(boxes) > 1:
            keys |= np.repeat(prefix, counts)
        order = self._processes.order_of(keys)
        self.order[places] = order if members is None else members[order]
        self._keys: np.ndarray = keys[order]
        self._shift: np.ndarray = self.start[boxes] - bounds_of(counts)[:-1]
        self._sorted_from: int = level
        self._sorted_to = level + span
        return prefix

    def _paths(self, members: np.ndarray | slice, level: int, span: int) -> np.ndarray:
        keys = morton(self._cells[:, members], level, span)
        keys <<= _TAG_BITS
        if self._deepest is None:
            return keys | span
        length = np.minimum(self._deepest[members] - level, span)
        keys &= (-1 << self.dim * (span - np.arange(span + 1)) + _TAG_BITS)[length]
        return keys | length

    def finish(self) -> None:
        """Drop what only growing needs."""
        self._cells = self._keys = np.empty(0)
        self._deepest = None

    def with_ancestors(self, boxes: np.ndarray) -> np.ndarray:
        """A mask of `boxes` and all boxes above them."""
        mask = np.zeros(len(self), bool)
        mask[boxes] = True
        for start, stop in zip(self.first[-2:0:-1], self.first[:1:-1], strict=True):
            mask[self.parent[start:stop][mask[start:stop]]] = True
        return mask

    def carriers(self, used: np.ndarray) -> np.ndarray:
        """For each box, the box whose expansion stands for its residents, or -1.

        The boxes `used` in far interactions carry expansions, and so do those on the way from one to another.
        """
        carrier = np.full(len(self), -1)
        carrier[used] = used
        leads_to_use = self.with_ancestors(used)
        for start, stop in zip(self.first[1:-1], self.first[2:], strict=True):
            above = carrier[self.parent[start:stop]]
            own = (carrier[start:stop] >= 0) | (leads_to_use[start:stop] & (above >= 0))
            carrier[start:stop] = np.where(own, np.arange(start, stop), above)
        return carrier

    def quadrant(self, boxes: np.ndarray) -> np.ndarray:
        """Which child of its parent each box is."""
        bits = self.corner[boxes] >> DEPTH - self.level[boxes, None] & 1
        return bits @ (1 << np.arange(self.dim))
