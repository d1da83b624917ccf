"""Points around a cluster that stand for everything far from it, whatever equation the kernel solves, if any."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import scipy  # which loads `spatial` on first use

from qbxgen.direct.clusters import NEAR
from qbxgen.direct.sites import Balls, Sites
from qbxgen.direct.terms import Side
from qbxgen.runtime.sums import Interaction
from qbxgen.support.double_double import two_sum
from qbxgen.support.points import Points
from qbxgen.symbolic.loci import loci_of

HELD_OUT = 8  # the last proxies of a cluster test what the others gave
_ON_RIM = 0.7
_GAUGES = 6  # points of the rim among true ones, which show how large the kernel is where those give only zeros
_TRIES = 4  # places in space for each true point that is wanted


class Proxies(NamedTuple):
    points: Points
    distances: np.ndarray  # in units of the rim's


def first_count(eps: float, dim: int) -> int:
    """How many proxies to try for a kernel that does not oscillate."""
    return math.ceil(4 * max(-math.log10(eps), 4)) ** (dim - 1)


@lru_cache(maxsize=32)
def _pattern(count: int, dim: int, on_rim: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Directions, normals, and depths from 0 on the rim, which is all that a PDE needs, to 1 at the far end."""
    rng, rim = np.random.default_rng(count), round(on_rim * count)
    directions, normals = rng.normal(size=(2, count + HELD_OUT, dim))
    if dim == 2:
        turns = np.concatenate([np.arange(rim) / rim, np.arange(count - rim + HELD_OUT) * (5**0.5 - 1) / 2]) + 0.1 / rim
        directions = np.column_stack([np.cos(2 * np.pi * turns), np.sin(2 * np.pi * turns)])
    depths = [np.zeros(rim), np.linspace(0, 1, count - rim + 1)[1:], np.linspace(-0.3, 0.95, HELD_OUT).clip(0)]
    directions, normals = (x / np.linalg.norm(x, axis=1, keepdims=True) for x in (directions, normals))
    return directions, normals, np.concatenate(depths)


class Surroundings:
    """Finds proxies for clusters of `sites`, where no two points that matter are more than `extent` apart."""

    def __init__(self, sites: Sites, extent: float) -> None:
        self._sites, self._extent = sites, extent
        self._searches: dict[Side, tuple[scipy.spatial.KDTree, Points]] = {}
        self._is_particular: dict[Interaction, bool] = {}

    def needs_true_points(self, interaction: Interaction) -> bool:
        """Whether the kernel depends on position, or has singular points among which a proxy might fall."""
        if interaction not in self._is_particular:
            integrand = interaction.integrand
            loci = (locus for layer in integrand.layers for locus in loci_of(layer.kernel))
            found = integrand.depends_on_position or any(locus.may_be_within(2 * self._extent) for locus in loci)
            self._is_particular[interaction] = found
        return self._is_particular[interaction]

    def anywhere(self, ball: Balls, count: int, on_rim: float = _ON_RIM) -> Proxies:
        """`count` and those held out: on the rim of the near zone, close behind it, and at all scales beyond.

        With random normals, the integrand itself spans the field of sources with any normal.
        """
        (directions, normals, depths), rim = _pattern(count, self._sites.dim, on_rim), self._rim(ball)
        octaves = max(math.log2(self._extent / rim), 0.0)
        distances = 2 ** (min(octaves, 2) * depths + max(octaves - 2, 0) * (2 * depths - 1).clip(0) ** 2)
        high, low = two_sum(ball.high.T, ball.low.T + directions * (rim * distances)[:, None])
        if len(self._sites.periods):
            # Those near an image of the cluster stand for nothing, so they give way to the others.
            distances = self._distances(Points.at(high, low), ball)
            if len(far := np.flatnonzero(distances > 0.9)):
                chosen = np.where(distances > 0.9, np.arange(len(distances)), np.resize(far, len(distances)))
                high, low, distances = high[chosen], low[chosen], distances[chosen]
        return Proxies(Points.at(high, low, normals[:, None]), distances)

    def among(self, side: Side, ball: Balls, count: int) -> Proxies:
        """Likewise, from the far points of `side`, since a kernel that depends on position may hold only there.

        Most are the closest to places all around the cluster, which finds small and lonely bodies too.
        """
        if self._rim(ball) < 1e-13 * np.abs(ball.high).max():  # the search knows only the high parts
            return self.anywhere(ball, count)
        (tree, points), rng = self._search(side), np.random.default_rng(count)
        places = self.anywhere(ball, _TRIES * count, 0.25).points.high
        images = [places + sign * period for period in self._sites.periods for sign in (1, -1)]
        closest = rng.permutation(tree.query(np.concatenate([places, *images]), eps=0.1)[1])
        drawn = rng.choice(len(points), min(count, len(points)), replace=False)
        found = np.concatenate([drawn[: count // 4], closest, drawn[count // 4 :]])
        found = found[np.sort(np.unique(found, return_index=True)[1])]
        distances = self._distances(points[found], ball)
        chosen = rng.permutation(np.flatnonzero(distances > 1 - 1e-9)[: count + HELD_OUT])
        gauges = self.anywhere(ball, _GAUGES, 1.0)
        if not len(chosen):
            return gauges
        if len(chosen) < count + HELD_OUT:  # none can be spared
            chosen = np.resize(chosen, len(chosen) + HELD_OUT)
        first = replace(gauges.points, vectors=gauges.points.vectors[:, : points.vectors.shape[1]])[:_GAUGES]
        sampled = replace(points, reach=np.broadcast_to(0.0, len(points)))[found[chosen]]
        return Proxies(Points.joined(first, sampled), np.append(gauges.distances[:_GAUGES], distances[chosen]))

    def _search(self, side: Side) -> "tuple[scipy.spatial.KDTree, Points]":
        if side not in self._searches:
            points = side.points[np.unique(side.matrix.indices // side.width)]
            self._searches[side] = scipy.spatial.KDTree(points.high, balanced_tree=False), points
        return self._searches[side]

    def _rim(self, ball: Balls) -> float:
        return NEAR * max(float(ball.radius[0]), 1e-60 * self._extent)

    def _distances(self, points: Points, ball: Balls) -> np.ndarray:
        places = Balls(points.high.T, points.low.T, np.zeros(len(points)))
        return (self._sites.gaps(places, ball) + ball.radius) / self._rim(ball)
