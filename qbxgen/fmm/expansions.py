"""The expansions of one tree, laid out level by level in one array."""

from collections.abc import Callable, Hashable, Iterator
from functools import partial

import numpy as np

from qbxgen.fmm.bases import Basis
from qbxgen.fmm.conversion import Conversion, classes_of, factored
from qbxgen.fmm.grid import DEPTH, Grid
from qbxgen.fmm.moves import Level
from qbxgen.fmm.translation import Translation
from qbxgen.fmm.tree import Tree
from qbxgen.support.indexing import bounds_of
from qbxgen.support.points import Points

# A level, the rows of some of its expansions, and their basis.
Selection = list[tuple[int, np.ndarray, Basis]]


class Expansions:
    """The boxes `held` of `tree` each have a row in the array of their level."""

    def __init__(self, grid: Grid, tree: Tree, held: np.ndarray, bases: dict[int, Basis]) -> None:
        self.grid, self.tree, self.bases = grid, tree, bases
        ranks = np.array([bases[level].rank if level in bases else 0 for level in range(DEPTH + 1)])
        self.held = held & (ranks[tree.level] > 0)
        before = bounds_of(self.held)
        self.row = before[:-1] - before[tree.first][tree.level]
        counts = np.diff(before[tree.first]).tolist()
        self.levels: dict[int, Level] = {}
        for level in np.flatnonzero(counts).tolist():
            self.levels[level] = Level(size_of(self.levels), counts[level], bases[level].rank)

    def entries(self, boxes: np.ndarray) -> np.ndarray:
        """Where the expansions of sorted `boxes` lie in the array of all."""
        runs = [(self.levels[level], self.row[boxes[run]]) for level, run in self.by_level(boxes)]
        found = [np.add.outer(level.starts(rows), np.arange(level.rank)).ravel() for level, rows in runs]
        return np.concatenate([np.empty(0, int), *found])

    def by_level(self, boxes: np.ndarray) -> Iterator[tuple[int, slice]]:
        """The run of each level in `boxes`, which are held, and in the order of their levels."""
        bounds = self.tree.level[boxes].searchsorted(np.arange(DEPTH + 2)).tolist()
        for level in self.levels:
            if bounds[level] < bounds[level + 1]:
                yield level, slice(bounds[level], bounds[level + 1])

    def select(self, boxes: np.ndarray) -> Selection:
        return [(level, self.row[boxes[run]], self.bases[level]) for level, run in self.by_level(boxes)]

    def sites(self, boxes: np.ndarray, outer: bool) -> tuple[list[Points], np.ndarray]:
        """The outer or inner sites of sorted `boxes`, and how many each box has."""
        parts, counts = [], np.zeros(len(boxes), np.int64)
        for level, run in self.by_level(boxes):
            sites = self.bases[level].outer if outer else self.bases[level].inner
            parts.append(sites.around(*self.grid.centres(self.tree.corner[boxes[run]], level)))
            counts[run] = len(sites.points)
        return parts, counts

    def shifts(self, wanted: np.ndarray) -> dict[int, Translation]:
        """By the children's level, the translations between the boxes `wanted` and their parents."""
        children = np.flatnonzero(wanted & self.held & self.held[self.tree.parent])
        shifts = {}
        for level, run in self.by_level(children):
            boxes, parent = children[run], self.bases[level - 1]
            below, above = self.row[boxes], self.row[self.tree.parent[boxes]]
            rows = (above, below) if parent.view.outgoing else (below, above)
            shifts[level] = Translation(parent.shifts(self.bases[level]), self.tree.quadrant(boxes), *rows)
        return shifts


def conversions(
    pairs: np.ndarray, everywhere: Expansions, incoming: Expansions, outgoing: Expansions
) -> dict[int, Translation | Conversion]:
    """By level, the translations from multipoles to those local expansions of `everywhere` that are `incoming`."""
    found: dict[int, Translation | Conversion] = {}
    for level, t, s, offsets, kinds in _offsets_by_level(pairs, everywhere, outgoing):
        if not (own := incoming.held[t]).any():
            continue
        local, multipole, rows = (
            incoming.bases[level],
            outgoing.bases[level],
            (incoming.row[t[own]], outgoing.row[s[own]]),
        )
        if local.view.dim == 2:  # few and small enough to keep whole
            found[level] = Translation(local.conversions(multipole, offsets), kinds[own], *rows)
        else:
            used, kinds = np.unique(kinds[own], return_inverse=True)
            found[level] = Conversion(local, multipole, offsets[used], kinds, *rows)
    return found


def matrix_tasks(pairs: np.ndarray, incoming: Expansions, outgoing: Expansions) -> list[Callable[[], object]]:
    """Each works out a matrix, or a few, that the translations will find in the memo."""
    tasks: dict[Hashable, Callable[[], object]] = {}
    for bases in (outgoing.bases, incoming.bases):
        for parent, child in ((bases[level - 1], bases[level]) for level in bases if level - 1 in bases):
            if parent.rank and child.rank:
                tasks[parent.key, child.key] = partial(parent.shifts, child)
    for level, _, _, offsets, _ in _offsets_by_level(pairs, incoming, outgoing):
        local, multipole = incoming.bases[level], outgoing.bases[level]
        if local.view.dim == 2:
            tasks[level] = partial(local.conversions, multipole, offsets)
        else:
            tasks |= {
                (local.key, x.tobytes()): partial(factored, local, multipole, x) for x in classes_of(offsets, local)[1]
            }
    return list(tasks.values())


def _offsets_by_level(
    pairs: np.ndarray, incoming: Expansions, outgoing: Expansions
) -> Iterator[tuple[int, np.ndarray, np.ndarray, np.ndarray, np.ndarray]]:
    """The level, its pairs' targets and sources, their distinct offsets, and which each pair has."""
    targets, sources = pairs[:, incoming.held[pairs[0]] & outgoing.held[pairs[1]]]
    for level, run in incoming.by_level(targets):
        t, s = targets[run], sources[run]
        steps = outgoing.tree.corner.take(s, axis=0) - incoming.tree.corner.take(t, axis=0) >> DEPTH - level
        yield level, t, s, *_distinct(steps)


def _distinct(steps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct rows, and which each row is. They reach beyond three boxes only across a period."""
    if np.abs(steps).max() > 3:
        return np.unique(steps, axis=0, return_inverse=True)
    code = np.ravel_multi_index(tuple(steps.T + 3), shape := (7,) * steps.shape[1])
    occurs = np.bincount(code) > 0
    return np.column_stack(np.unravel_index(np.flatnonzero(occurs), shape)) - 3, occurs.cumsum()[code] - 1


def size_of(levels: dict[int, Level]) -> int:
    return sum(level.boxes * level.rank for level in levels.values())


def allocate(levels: dict[int, Level], dtype: np.dtype) -> tuple[np.ndarray, dict[int, np.ndarray]]:
    """Zeroed expansions: the whole array, and a view of each level."""
    whole = np.zeros(size_of(levels), dtype)
    return whole, {
        i: whole[first : first + count * rank].reshape(count, rank) for i, (first, count, rank) in levels.items()
    }
