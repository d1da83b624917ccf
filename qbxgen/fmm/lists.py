"""Grow the target tree and the source tree against each other, and list how their boxes interact."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from qbxgen.fmm.grid import DEPTH, Grid
from qbxgen.fmm.rows import nearest_images
from qbxgen.fmm.tree import Tree
from qbxgen.support.indexing import bounds_of, joined_ranges
from qbxgen.support.points import Points
from qbxgen.support.processes import Processes


@dataclass(frozen=True)
class Lists:
    """Each list is (2, k): a target box above a source box. Every pair of points is in one of them."""

    targets: Tree
    sources: Tree
    p2p: np.ndarray  # a leaf, and the residents of a box
    m2p: np.ndarray  # a leaf, and a smaller box well apart from it
    p2l: np.ndarray  # a box, and the residents of a larger box well apart from it
    m2l: np.ndarray  # boxes of one level that do not touch, though their parents do


def interaction_lists(
    grid: Grid,
    targets: Points,
    sources: Points,
    leaf: int,
    few: int,
    period: tuple[float, float] | None = None,
    price_of_level: float = 0.0,
    processes: Processes | None = None,
) -> Lists:
    """A box splits if it has over `leaf` points and is near over `few`, the price of an expansion.

    The trees end where few pairs are left, and a level saves fewer than `price_of_level`, as toward corners.
    """
    cells, row = grid.cells(targets, processes), None
    if period and max(map(abs, period)) < 1.5 * grid.size:  # else no image comes near
        row = np.rint(np.array(period) / grid.cell).astype(np.int64)
    t = Tree(cells, None, processes)
    if sources.high is not targets.high or sources.low is not targets.low:
        cells = grid.cells(sources, processes)
    s = Tree(cells, grid.deepest(sources.reach) if sources.reach.any() else None, processes)
    none = np.empty((2, 0), np.int64)
    p2p, m2p, p2l, m2l = [none], [none], [none], [none]
    # Pairs still too close: both of this level, with a coarser target leaf, with coarser source residents.
    level_pairs, leaf_pairs, resident_pairs = np.zeros((2, 1), np.int64), none, none
    affordable, earlier = min(20 * price_of_level, max(price_of_level, 300 * (len(targets) + len(sources)))), np.inf
    for level in range(DEPTH + 1):
        if not (level_pairs.size or leaf_pairs.size or resident_pairs.size):
            break
        residents = s.rest[resident_pairs[1]] - s.start[resident_pairs[1]]
        near_t = _load(t, level_pairs[0], s.count(level_pairs[1])) + _load(t, resident_pairs[0], residents)
        near_s = _load(s, level_pairs[1], t.count(level_pairs[0]))
        near_s += _load(s, leaf_pairs[1], t.count(leaf_pairs[0]))
        left = float(near_t @ t.count(np.arange(*t.first[-2:])) + near_s @ s.count(np.arange(*s.first[-2:]))) / 2
        goes_on, earlier = level < DEPTH and (left >= affordable or earlier - left > price_of_level), left
        t_children, s_children = (
            tree.split((tree.count(np.arange(*tree.first[-2:])) > leaf) & (near > few) & goes_on)
            for tree, near in ((t, near_t), (s, near_s))
        )
        if level == DEPTH:
            level_pairs = level_pairs[:, ~_coincide(level_pairs, t, s, targets, sources)]

        is_leaf = t.rest[level_pairs[0]] > t.start[level_pairs[0]]
        leaf_pairs = np.hstack([leaf_pairs, level_pairs[:, is_leaf]])
        level_pairs = level_pairs[:, ~is_leaf]
        has_residents = s.rest[level_pairs[1]] > s.start[level_pairs[1]]
        resident_pairs = np.hstack([resident_pairs, level_pairs[:, has_residents]])
        p2p.append(leaf_pairs[:, s.rest[leaf_pairs[1]] > s.start[leaf_pairs[1]]])
        p2p.append(resident_pairs[:, t.rest[resident_pairs[0]] > t.start[resident_pairs[0]]])

        level_pairs = _descend(level_pairs, 1, s_children, s.first[level])
        level_pairs = _descend(level_pairs, 0, t_children, t.first[level])
        far = _gap(level_pairs, t, s, row) > 0
        m2l.append(level_pairs[:, far])
        level_pairs = level_pairs[:, ~far]

        leaf_pairs = _descend(leaf_pairs, 1, s_children, s.first[level])
        far = (_gap(leaf_pairs, t, s, row) > 0) & (s.count(leaf_pairs[1]) > few)
        m2p.append(leaf_pairs[:, far])
        leaf_pairs = leaf_pairs[:, ~far]

        resident_pairs = _descend(resident_pairs, 0, t_children, t.first[level])
        gap = _gap(resident_pairs, t, s, row)
        far = (gap > 0) & (t.count(resident_pairs[0]) > few)
        # The target box is the smaller one here, so being apart does not yet put it out of reach.
        far[far] = gap[far] * grid.cell > (1 + 1e-9) * _reach(resident_pairs[1, far], s, sources)
        p2l.append(resident_pairs[:, far])
        resident_pairs = resident_pairs[:, ~far]
    t.finish()
    s.finish()
    return Lists(t, s, *(np.hstack(pairs) for pairs in (p2p, m2p, p2l, m2l)))


def _load(tree: Tree, boxes: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """The sum of `counts` for each box of the last level."""
    return np.bincount(boxes - tree.first[-2], counts, tree.first[-1] - tree.first[-2]).astype(float)


def _descend(pairs: np.ndarray, side: int, children: np.ndarray, first: int) -> np.ndarray:
    """Replace the box on one `side` of each pair by each of its children."""
    boxes = children.take(pairs[side] - first, axis=0).ravel()
    found = np.flatnonzero(boxes >= 0)
    pairs = pairs.take(found // children.shape[1], axis=1)
    pairs[side] = boxes[found]
    return pairs


def _gap(pairs: np.ndarray, t: Tree, s: Tree, row: np.ndarray | None) -> np.ndarray:
    """Cells between two boxes in the maximum norm. If positive, it is at least the smaller box's width.

    With the period `row`, in cells, it is the gap to the nearest image.
    """
    offsets = t.corner.take(pairs[0], axis=0) - s.corner.take(pairs[1], axis=0)
    t_width, s_width = 1 << DEPTH - t.level[pairs[0]], 1 << DEPTH - s.level[pairs[1]]
    if row is None:
        return np.maximum(reduce(np.maximum, offsets.T) - s_width, -reduce(np.minimum, offsets.T) - t_width)
    between_centres = nearest_images(offsets + ((t_width - s_width) // 2)[:, None], row)
    gap = np.abs(between_centres).max(axis=2).min(axis=0) - (t_width + s_width + 1) // 2
    return gap * (gap >= np.minimum(t_width, s_width))


def _reach(boxes: np.ndarray, s: Tree, sources: Points) -> np.ndarray:
    """The longest reach among the residents of each box."""
    boxes, back = np.unique(boxes, return_inverse=True)
    starts, stops = s.start[boxes], s.rest[boxes]
    reach = sources.reach[s.order[joined_ranges(starts, stops)]]
    return np.maximum.reduceat(reach, bounds_of(stops - starts)[:-1])[back]


def _coincide(pairs: np.ndarray, t: Tree, s: Tree, targets: Points, sources: Points) -> np.ndarray:
    """Whether all points of both boxes are one point. Such a pair adds nothing, at a quadratic cost."""
    spots = []
    for boxes, tree, points in ((pairs[0], t, targets), (pairs[1], s, sources)):
        members = tree.order[joined_ranges(tree.start[boxes], tree.stop[boxes])]
        parts = np.hstack([points.high[members], points.low[members]])
        starts = bounds_of(tree.count(boxes))[:-1]
        spots += [np.minimum.reduceat(parts, starts), np.maximum.reduceat(parts, starts)]
    return np.all(np.array(spots) == spots[0], axis=(0, 2))
