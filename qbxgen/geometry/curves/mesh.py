"""Intervals of the parameter along edges."""

from typing import NamedTuple

import numpy as np

from qbxgen.support.indexing import search

_WHOLE = 64  # cuts this many ticks apart are rounded to whole ticks


class Mesh(NamedTuple):
    """Intervals in ticks of the oriented parameter u, in order of edge and then of u.

    An end is `lower + lower_rest`. The rest is at most half a tick, and zero except beside a vertex.
    """

    edge: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    lower_rest: np.ndarray
    upper_rest: np.ndarray

    @staticmethod
    def of(edge: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> "Mesh":
        return Mesh(edge, lower, upper, np.zeros(len(edge)), np.zeros(len(edge)))

    @property
    def width(self) -> np.ndarray:
        return (self.upper - self.lower) + (self.upper_rest - self.lower_rest)

    def take(self, index: np.ndarray | slice) -> "Mesh":
        return Mesh(*(array[index] for array in self))

    def runs(self) -> tuple[np.ndarray, np.ndarray]:
        """The first and the last interval of each edge that has any."""
        if self.edge[0] == self.edge[-1]:
            return np.array([0]), np.array([len(self.edge) - 1])
        first = np.flatnonzero(np.append(True, self.edge[1:] != self.edge[:-1]))
        return first, np.append(first[1:], len(self.edge)) - 1

    def holding(self, edge: np.ndarray, ticks: np.ndarray, rest: np.ndarray | None = None) -> np.ndarray:
        """The interval in which each place `ticks + rest` lies."""
        has_rests = self.lower_rest.any()
        if not has_rests and rest is not None:
            ticks = ticks + np.floor(rest).astype(np.int64)
        if not has_rests and self.edge[0] == self.edge[-1]:
            return self.lower[1:].searchsorted(ticks, side="right")
        bounds = self.edge.searchsorted(np.arange(self.edge[-1] + 2))
        first, last = bounds[edge], bounds[edge + 1] - 1
        if not has_rests:
            return search(self.lower, ticks, first, last)
        rest = np.zeros(()) if rest is None else rest
        ticks, rest = ticks + np.rint(rest).astype(np.int64), np.broadcast_to(rest - np.rint(rest), ticks.shape)
        before, last = search(self.lower, ticks - 1, first, last), search(self.lower, ticks, first, last)
        return search(self.lower_rest, rest, before, last)

    def inward(self, step: np.ndarray, spacing: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray]:
        """Ticks and rest of the place `step` from each lower end, or from the upper if `step` is negative."""
        offset = np.where(step < 0, self.upper_rest, self.lower_rest) + step
        whole = np.rint(offset)
        exact = (np.abs(step) if spacing is None else spacing) < _WHOLE
        return np.where(step < 0, self.upper, self.lower) + whole.astype(np.int64), (offset - whole) * exact

    def at(self, s: np.ndarray) -> np.ndarray:
        """The nearest tick to s in [-1, 1] on each interval."""
        step = np.rint(self.width * (1 - np.abs(s)) / 2).astype(np.int64)
        return np.where(s > 0, self.upper - step, self.lower + step)

    def split(self, owner: np.ndarray, lower: np.ndarray, rest: np.ndarray) -> "Mesh":
        """The intervals that start at the given places, in order; the first in each `owner` is its own start."""
        last = np.append(owner[1:] != owner[:-1], True)
        upper, upper_rest = np.append(lower[1:], 0), np.append(rest[1:], 0.0)
        upper[last], upper_rest[last] = self.upper, self.upper_rest
        return Mesh(self.edge[owner], lower, upper, rest, upper_rest)

    def cut(self, owner: np.ndarray, ticks: np.ndarray, rest: np.ndarray | None = None) -> "Mesh":
        """With further ends at places in the intervals `owner`, in any order."""
        rest = np.zeros(len(ticks)) if rest is None else rest
        inner = (ticks != self.upper[owner]) | (rest != self.upper_rest[owner])
        owner = np.append(np.arange(len(self.edge)), owner[inner])
        ticks, rest = np.append(self.lower, ticks[inner]), np.append(self.lower_rest, rest[inner])
        order = np.lexsort((rest, ticks, owner))
        owner, ticks, rest = owner[order], ticks[order], rest[order]
        new = np.append(True, (np.diff(owner) != 0) | (np.diff(ticks) != 0) | (np.diff(rest) != 0))
        return self.split(owner[new], ticks[new], rest[new])
