"""The device launches of an apply: from the sources to expansions, and from each of those to the targets."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from qbxgen.fmm.bases import Sites
from qbxgen.fmm.expansions import Expansions
from qbxgen.fmm.lists import Lists
from qbxgen.fmm.moves import Level, record_twice
from qbxgen.fmm.ranges import by_group, compact
from qbxgen.fmm.tree import Tree
from qbxgen.runtime.products import Factor
from qbxgen.runtime.sums import Interaction, PairSum
from qbxgen.runtime.tape import Tape, Vector
from qbxgen.support.indexing import bounds_of, joined_ranges
from qbxgen.support.points import Points


class Effort(NamedTuple):
    """What a pass may spare: a term may be off by `slack` of its size, and the positions of far pairs be `rounded`."""

    slack: float
    rounded: bool

    def far_sum(self, interaction: Interaction, targets: Points, sources: Points, *layout: np.ndarray) -> PairSum:
        if self.rounded:
            targets, sources = (Points.at(x.high + x.low, None, x.vectors, x.reach) for x in (targets, sources))
        bounds, range_bounds, starts, stops = layout
        return PairSum(interaction, targets, sources, bounds, range_bounds, starts, stops, self.slack)


class Expanded(NamedTuple):
    """The expansions of all levels, on a device."""

    vector: Vector
    levels: dict[int, Level]


class Gather:
    """P2M from the residents of the source boxes `homes` to their `carriers`, and P2L."""

    def __init__(
        self,
        interaction: Interaction,
        sources: Points,
        lists: Lists,
        outgoing: Expansions,
        incoming: Expansions,
        homes: np.ndarray,
        carriers: np.ndarray,
        effort: Effort,
    ) -> None:
        tree = lists.sources
        p2l = lists.p2l[:, incoming.held[lists.p2l[0]]]
        senders, sender = np.unique(carriers, return_inverse=True)
        receivers, receiver = np.unique(p2l[0], return_inverse=True)
        self.senders, self.receivers = outgoing.select(senders), incoming.select(receivers)
        homes = np.concatenate([homes, p2l[1]])
        needed, starts, stops = compact(tree.start[homes], tree.rest[homes])
        self.index = tree.order[needed]
        outer, outer_counts = outgoing.sites(senders, outer=True)
        inner, inner_counts = incoming.sites(receivers, outer=False)
        bounds = bounds_of(np.concatenate([outer_counts, inner_counts]))
        ranges = by_group(len(bounds) - 1, np.concatenate([sender, len(senders) + receiver]), starts, stops)
        sites = Points.joined(_no_points(tree.dim, interaction.target_vectors), *outer, *inner)
        del outer, inner
        self.sum = effort.far_sum(interaction, sites, sources[self.index], bounds, *ranges)

    def __call__(
        self, strengths: np.ndarray, multipoles: dict[int, np.ndarray], locals_: dict[int, np.ndarray]
    ) -> None:
        fields = self.sum(strengths.take(self.index, axis=0)).ravel()
        for level, rows, basis in self.senders:
            part, fields = np.split(fields, [len(rows) * basis.outer.size])
            multipoles[level][rows] = basis.multipoles(part.reshape(len(rows), -1))
        for level, rows, basis in self.receivers:
            part, fields = np.split(fields, [len(rows) * basis.inner.size])
            locals_[level][rows] = part.reshape(len(rows), -1).take(basis.inner.slots, axis=1)

    def record(self, tape: Tape, strengths: Vector, multipoles: Expanded, locals_: Expanded) -> None:
        fields = self.sum.record(tape, tape.taken(strengths, self.index, self.sum.interaction.shape[1]))
        chains, places, picked, first = [], [np.empty(0, int)], [np.empty(0, int)], 0
        for level, rows, basis in self.senders:
            factors = [Factor(_spread(basis.lower, basis.outer).T), Factor(basis.upper.T)]
            chains.append(
                (factors, first + basis.outer.size * np.arange(len(rows)), multipoles.levels[level].starts(rows))
            )
            first += len(rows) * basis.outer.size
        record_twice(tape, chains, fields, multipoles.vector)
        for level, rows, basis in self.receivers:
            places.append(_runs(locals_.levels[level].starts(rows), np.arange(basis.rank)))
            picked.append(_runs(first + basis.inner.size * np.arange(len(rows)), basis.inner.slots))
            first += len(rows) * basis.inner.size
        _record_copies(tape, fields, picked, locals_.vector, places)


class Leaves(NamedTuple):
    """Leaf `boxes[i]` of the target tree has `targets[bounds[i]:bounds[i + 1]]`."""

    boxes: np.ndarray
    bounds: np.ndarray
    targets: Points

    def groups(self, tree: Tree) -> np.ndarray:
        """For each box, its place among these leaves, or -1."""
        group = np.full(len(tree), -1)
        group[self.boxes] = np.arange(len(self.boxes))
        return group


class Near:
    """P2P, at the `rows` of the leaves' targets that have sources near them."""

    def __init__(self, interaction: Interaction, leaves: Leaves, sources: Points, lists: Lists, effort: Effort) -> None:
        tree, group = lists.sources, leaves.groups(lists.targets)
        p2p = lists.p2p[:, group[lists.p2p[0]] >= 0]
        busy, group = np.unique(group[p2p[0]], return_inverse=True)
        needed, starts, stops = compact(tree.start[p2p[1]], tree.rest[p2p[1]])
        self.index, self.rows = tree.order[needed], joined_ranges(leaves.bounds[busy], leaves.bounds[busy + 1])
        bounds, ranges = bounds_of(np.diff(leaves.bounds)[busy]), by_group(len(busy), group, starts, stops)
        self.sum = PairSum(
            interaction, leaves.targets[self.rows], sources[self.index], bounds, *ranges, slack=effort.slack
        )

    def __call__(self, strengths: np.ndarray) -> np.ndarray:
        return self.sum(strengths.take(self.index, axis=0))

    def record(self, tape: Tape, strengths: Vector) -> Vector:
        return self.sum.record(tape, tape.taken(strengths, self.index, self.sum.interaction.shape[1]))


class Far:
    """M2P, and L2P from the expansion `carriers[i]` of leaf i."""

    def __init__(
        self,
        interaction: Interaction,
        leaves: Leaves,
        lists: Lists,
        outgoing: Expansions,
        incoming: Expansions,
        carriers: np.ndarray,
        effort: Effort,
    ) -> None:
        group = leaves.groups(lists.targets)
        m2p = lists.m2p[:, (group[lists.m2p[0]] >= 0) & outgoing.held[lists.m2p[1]]]
        l2p = np.stack([leaves.boxes, carriers])[:, (carriers >= 0) & incoming.held[carriers]]
        parts, runs, self.selections = [_no_points(lists.targets.dim, interaction.source_vectors)], [], []
        for pairs, expansions in ((m2p, outgoing), (l2p, incoming)):
            boxes, box = np.unique(pairs[1], return_inverse=True)
            sites, counts = expansions.sites(boxes, outer=expansions is incoming)
            ends = sum(map(len, parts)) + bounds_of(counts)
            parts += sites
            runs.append((group[pairs[0]], ends[box], ends[box + 1]))
            self.selections.append(expansions.select(boxes))
        origins = Points.joined(*parts)
        del parts, sites
        ranges = by_group(len(leaves.boxes), *np.hstack(runs))
        self.sum = effort.far_sum(interaction, leaves.targets, origins, leaves.bounds, *ranges)

    def __call__(self, multipoles: dict[int, np.ndarray], locals_: dict[int, np.ndarray]) -> np.ndarray:
        parts = [np.empty((0, cols := self.sum.interaction.shape[1]))]
        for selection, expansions in zip(self.selections, (multipoles, locals_), strict=True):
            parts += [basis.strengths(expansions[level][rows]).reshape(-1, cols) for level, rows, basis in selection]
        return self.sum(np.concatenate(parts))

    def record(self, tape: Tape, multipoles: Expanded, locals_: Expanded) -> Vector:
        chains, places, picked, first = [], [np.empty(0, int)], [np.empty(0, int)], 0
        for level, rows, basis in self.selections[0]:
            places.append(_runs(first + basis.inner.size * np.arange(len(rows)), basis.inner.slots))
            picked.append(_runs(multipoles.levels[level].starts(rows), np.arange(basis.rank)))
            first += len(rows) * basis.inner.size
        for level, rows, basis in self.selections[1]:
            factors = [Factor(basis.upper), Factor(_spread(basis.lower, basis.outer))]
            chains.append(
                (factors, locals_.levels[level].starts(rows), first + basis.outer.size * np.arange(len(rows)))
            )
            first += len(rows) * basis.outer.size
        _record_copies(tape, multipoles.vector, picked, strengths := tape.cleared(first, locals_.vector.dtype), places)
        record_twice(tape, chains, locals_.vector, strengths)
        return self.sum.record(tape, strengths)


def _spread(matrix: np.ndarray, sites: Sites) -> np.ndarray:
    """From a column for each proxy to one for each component at the sites."""
    wide = np.zeros((len(matrix), sites.size), matrix.dtype)
    wide[:, sites.slots] = matrix
    return wide


def _runs(starts: np.ndarray, within: np.ndarray) -> np.ndarray:
    return np.add.outer(starts, within).ravel()


def _record_copies(tape: Tape, values: Vector, picked: list[np.ndarray], to: Vector, places: list[np.ndarray]) -> None:
    rows, columns = np.concatenate(places), np.concatenate(picked)
    tape.add_product(sparse.csr_matrix((np.ones(len(rows)), (rows, columns)), (to.size, values.size)), values, to)


def _no_points(dim: int, vectors: int) -> Points:
    return Points.at(np.empty((0, dim)), vectors=np.empty((0, vectors, dim)))
