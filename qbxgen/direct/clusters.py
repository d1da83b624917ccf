"""A tree of clusters that never cuts through a point toward which the sites are graded."""

from typing import NamedTuple

import numpy as np

from qbxgen.direct.sites import Balls, Sites, lengths
from qbxgen.support.double_double import two_sum
from qbxgen.support.indexing import bounds_of, joined_ranges

NEAR = 2.0  # in radii of a cluster; beyond it, proxies stand for all else
_ALIKE = 6  # the ratio of the radii in one round


class _Group(NamedTuple):
    """All `members` of a cluster to be: those that are `fresh`, and those of its `children`."""

    members: np.ndarray
    fresh: np.ndarray
    children: list[int]


class Clusters:
    """Each cluster has `fresh` unknowns, and receives what its `children` leave. The last is the root.

    Clusters are eliminated in the order of their `rounds`, small ones first, so that a graded corner has collapsed
    before its neighbours look at it. `load` is the most unknowns in a cluster, and `rank` a guess at how many it
    passes up; both grow with the number of unknowns at one place.
    """

    def __init__(self, sites: Sites, load: int = 150, rank: int = 50) -> None:
        self.sites, placed = sites, np.flatnonzero(sites.is_placed)
        self.fresh: list[np.ndarray] = []
        self.children: list[list[int]] = []
        self._balls: list[Balls] = []
        keys = [np.cos(np.arange(1, 1 + sites.dim)) @ part.take(placed, axis=1) for part in sites.balls[:2]]
        self.multiplicity = len(placed) / len(np.unique(keys[0] + 1j * keys[1]))
        self._load, self._rank = (round(size * self.multiplicity**0.75) for size in (load, rank))
        self._closed(self._grown(placed))
        self.balls = Balls(*(np.concatenate(parts, axis=-1) for parts in zip(*self._balls, strict=True)))
        self.parent = np.full(len(self), -1)
        for cluster, children in enumerate(self.children):
            self.parent[children] = cluster
        self.rounds = self._scheduled()
        self._starts = bounds_of(np.array([len(children) for children in self.children]))
        self._all_children = np.array([child for children in self.children for child in children], int)

    def __len__(self) -> int:
        return len(self.fresh)

    def _scheduled(self) -> np.ndarray:
        rounds, missing = np.full(len(self), -1), np.array([len(x) for x in self.children])
        while rounds[-1] < 0:
            ready = np.flatnonzero((missing == 0) & (rounds < 0))
            chosen = ready[self.balls.radius[ready] <= _ALIKE * self.balls.radius[ready].min()]
            rounds[chosen] = rounds.max() + 1
            np.subtract.at(missing, self.parent[chosen], 1)
        return rounds

    def _offsets(self, members: np.ndarray) -> np.ndarray:
        """From the first member."""
        high, low, _ = self.sites.balls.take(members)
        return (high - high[:, :1]) + (low - low[:, :1])

    def _weight(self, group: _Group) -> int:
        return len(group.fresh) + self._rank * len(group.children)

    def _closed(self, group: _Group) -> _Group:
        """Make the group a cluster."""
        offsets, first = self._offsets(group.members), self.sites.balls.take(group.members[:1])
        middle = (offsets.min(axis=1, keepdims=True) + offsets.max(axis=1, keepdims=True)) / 2
        radius = (lengths(offsets - middle) + self.sites.balls.radius.take(group.members)).max(keepdims=True)
        high, low = two_sum(first.high, first.low + middle)
        for child in (self._balls[child] for child in group.children):  # what is far from this is far from them
            radius = np.maximum(radius, child.radius + lengths((child.high - high) + (child.low - low)) / NEAR)
        self._balls.append(Balls(high, low, radius))
        self.fresh.append(group.fresh)
        self.children.append(group.children)
        return _Group(group.members, group.fresh[:0], [len(self) - 1])

    def _grown(self, members: np.ndarray) -> _Group:
        if len(members) <= self._load or not (offsets := self._offsets(members)).any():
            return _Group(members, members, [])
        order, cuts = self._shells(offsets)
        if len(cuts) > 1:
            members = members[order]
            group = self._grown(members[: cuts[-1]])
            for cut in cuts[-2::-1]:
                shell = self._grown(members[len(group.members) : cut])
                is_full = self._weight(group) + self._weight(shell) > self._load
                group = self._merged(self._closed(group) if is_full else group, shell)
            return group
        is_below = _below_widest_gap(offsets)
        return self._merged(self._grown(members[is_below]), self._grown(members[~is_below]))

    def _merged(self, first: _Group, second: _Group) -> _Group:
        while self._weight(first) + self._weight(second) > self._load:
            first, second = sorted([first, second], key=self._weight)
            second = self._closed(second)
        members, fresh = (np.concatenate(pair) for pair in zip(first[:2], second[:2], strict=True))
        return _Group(members, fresh, first.children + second.children)

    def _shells(self, offsets: np.ndarray) -> tuple[np.ndarray, list[int]]:
        """The order of distance from the densest place, and how many are within each of some shrinking spheres."""
        count, step = offsets.shape[1], self._load - self._rank
        radii = lengths(offsets - np.partition(offsets, count // 2, axis=1)[:, count // 2, None])
        if np.count_nonzero(radii > radii.max() / 2) > min(step, 0.4 * count):
            return radii, [count]
        order = radii.argsort(kind="stable")
        radii, cuts = radii[order], [count]
        while cuts[-1] > step and (outer := radii[cuts[-1] - 1]) > 1e-12 * radii[-1]:
            cut = int(radii.searchsorted(radii[cuts[-1] - step - 1], "right"))
            cut -= np.count_nonzero(radii[:cut] == radii[cut - 1]) * (cuts[-1] - cut > step)
            # Once the spheres are as small as the error in their centre, they would cut through the densest place.
            if radii[cut - 1] > outer / 2 or radii[max(cut - step, 0)] > radii[cut - 1] / 2 or cut == cuts[-1]:
                break
            cuts.append(cut)
        return order, cuts

    def steepest_step(self, sizes: np.ndarray) -> float:
        """The greatest ratio in any cluster between the `sizes` of its fresh unknowns and its children's largest."""
        largest, steepest = np.zeros(len(self)), 1.0
        for cluster, (fresh, children) in enumerate(zip(self.fresh, self.children, strict=True)):
            own = np.concatenate([sizes[fresh], largest[children]])
            largest[cluster] = own.max()
            steepest = max(steepest, largest[cluster] / own.min())
        return steepest

    def descended(self, labels: np.ndarray, clusters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Pairs of a label and a cluster, each replaced by one for every child."""
        starts, stops = self._starts[clusters], self._starts[clusters + 1]
        return np.repeat(labels, stops - starts), self._all_children[joined_ranges(starts, stops)]

    def neighbours(self) -> list[np.ndarray]:
        """For each cluster, the others that may hold unknowns near it when its round comes."""
        near = self.balls._replace(radius=NEAR * self.balls.radius)
        own, other, found = np.arange(len(self) - 1), np.full(len(self) - 1, len(self) - 1), [np.empty((2, 0), int)]
        while len(own):
            found.append(np.stack([own, other]))
            own, other = self.descended(own, other)
            keep = (other != own) & (self.rounds[other] >= self.rounds[own])
            keep &= self.sites.gaps(near.take(own), self.balls.take(other)) <= 1e-9 * self.balls.radius[other]
            own, other = own[keep], other[keep]
        own, other = np.concatenate(found, axis=1)
        return np.split(other[own.argsort(kind="stable")], np.cumsum(np.bincount(own, minlength=len(self)))[:-1])


def _below_widest_gap(offsets: np.ndarray) -> np.ndarray:
    """Cut across the longest side, near its middle. A wide gap is far from any dense place."""
    values = offsets[np.ptp(offsets, axis=1).argmax()]
    values = (values - values.min()) / np.ptp(values)
    middle = np.concatenate([[0.35], np.sort(values[(values > 0.35) & (values < 0.65)]), [0.65]])
    places = (middle[1:] + middle[:-1]) / 2
    return values < places[(np.diff(middle) * (0.3 - np.abs(places - 0.5))).argmax()]
