"""The two device launches of an apply: from the sources to expansions, and from both to the targets."""

import numpy as np

from qbxgen.fmm.expansions import Expansions
from qbxgen.fmm.lists import Lists
from qbxgen.fmm.ranges import by_group, compact
from qbxgen.indexing import bounds_of
from qbxgen.points import Points
from qbxgen.runtime.sums import Interaction, PairSum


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
    ) -> None:
        tree = lists.sources
        p2l = lists.p2l[:, incoming.held[lists.p2l[0]]]
        senders, sender = np.unique(carriers, return_inverse=True)
        receivers, receiver = np.unique(p2l[0], return_inverse=True)
        self.senders, self.receivers = outgoing.select(senders), incoming.select(receivers)
        homes = np.concatenate([homes, p2l[1]])
        needed, starts, stops = compact(tree.start[homes], tree.rest[homes])
        self.index = tree.order[needed]
        self.sum = None
        if len(homes):
            outer, outer_counts = outgoing.sites(senders, outer=True)
            inner, inner_counts = incoming.sites(receivers, outer=False)
            bounds = bounds_of(np.concatenate([outer_counts, inner_counts]))
            ranges = by_group(len(bounds) - 1, np.concatenate([sender, len(senders) + receiver]), starts, stops)
            sites, origins = Points.joined(*outer, *inner), sources[self.index]
            del outer, inner
            self.sum = PairSum(interaction, sites, origins, bounds, *ranges)

    def __call__(
        self, strengths: np.ndarray, multipoles: dict[int, np.ndarray], locals_: dict[int, np.ndarray]
    ) -> None:
        if self.sum is None:
            return
        fields = self.sum(strengths.take(self.index, axis=0)).ravel()
        for level, rows, basis in self.senders:
            part, fields = np.split(fields, [len(rows) * basis.outer.size])
            multipoles[level][rows] = basis.multipoles(part.reshape(len(rows), -1))
        for level, rows, basis in self.receivers:
            part, fields = np.split(fields, [len(rows) * basis.inner.size])
            locals_[level][rows] = part.reshape(len(rows), -1).take(basis.inner.slots, axis=1)


class Evaluate:
    """P2P, M2P and L2P at `targets`. Leaf `leaves[i]` has `bounds[i]:bounds[i + 1]` and `carriers[i]`."""

    def __init__(
        self,
        interaction: Interaction,
        targets: Points,
        sources: Points,
        lists: Lists,
        outgoing: Expansions,
        incoming: Expansions,
        leaves: np.ndarray,
        bounds: np.ndarray,
        carriers: np.ndarray,
    ) -> None:
        tree = lists.sources
        group = np.full(len(lists.targets), -1)
        group[leaves] = np.arange(len(leaves))
        p2p = lists.p2p[:, group[lists.p2p[0]] >= 0]
        m2p = lists.m2p[:, (group[lists.m2p[0]] >= 0) & outgoing.held[lists.m2p[1]]]
        l2p = np.stack([leaves, carriers])[:, (carriers >= 0) & incoming.held[carriers]]

        needed, starts, stops = compact(tree.start[p2p[1]], tree.rest[p2p[1]])
        self.index = tree.order[needed]
        parts, runs = [sources[self.index]], [(group[p2p[0]], starts, stops)]
        self.selections = []
        for pairs, expansions in ((m2p, outgoing), (l2p, incoming)):
            boxes, box = np.unique(pairs[1], return_inverse=True)
            sites, counts = expansions.sites(boxes, outer=expansions is incoming)
            ends = sum(map(len, parts)) + bounds_of(counts)
            parts += sites
            runs.append((group[pairs[0]], ends[box], ends[box + 1]))
            self.selections.append(expansions.select(boxes))
        origins = Points.joined(*parts)
        del parts, sites
        ranges = by_group(len(leaves), *np.hstack(runs))
        self.sum = PairSum(interaction, targets, origins, bounds, *ranges) if len(origins) else None
        self.shape = len(targets), interaction.shape[0]

    def __call__(
        self, strengths: np.ndarray, multipoles: dict[int, np.ndarray], locals_: dict[int, np.ndarray]
    ) -> np.ndarray:
        if self.sum is None:
            return np.zeros(self.shape, strengths.dtype)
        parts = [strengths.take(self.index, axis=0)]
        for selection, expansions in zip(self.selections, (multipoles, locals_), strict=True):
            for level, rows, basis in selection:
                parts.append(basis.strengths(expansions[level][rows]).reshape(-1, strengths.shape[1]))
        return self.sum(np.concatenate(parts))
