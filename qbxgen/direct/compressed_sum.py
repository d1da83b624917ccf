"""A fast sum for kernels that no translation leaves alone: each cluster of sources acts through a few of them."""

from collections.abc import Callable

import numpy as np
import scipy  # which loads `spatial` on first use
from scipy import sparse

from qbxgen.direct.batch import Batch
from qbxgen.direct.clusters import NEAR, Clusters
from qbxgen.direct.dense import LEAST_EPS, Interpolation, product
from qbxgen.direct.far_field import FarField
from qbxgen.direct.proxies import Surroundings, first_count
from qbxgen.direct.sites import Balls, Sites, lengths
from qbxgen.direct.terms import Side, Term
from qbxgen.runtime.sums import Interaction, PairSum
from qbxgen.support.blas import serial_blas
from qbxgen.support.double_double import to_complex
from qbxgen.support.indexing import blocks, bounds_of
from qbxgen.support.memory import require_memory
from qbxgen.support.points import Points
from qbxgen.support.progress import progress
from qbxgen.symbolic.loci import loci_of

_MARGIN = 0.1  # the goal of each skeleton, as a part of the tolerance
_MOST_MEMBERS = 1200  # a cluster with more is not compressed, so targets sum its parts
_CLUSTERS_AT_ONCE = 32
_TARGETS_IN_A_GROUP = 48


def is_compressible(interaction: Interaction, targets: Points, sources: Points) -> bool:
    """Whether the kernel depends on position, and is singular only at its source and behind walls.

    Samples would miss a singular point among the targets.
    """
    integrand = interaction.integrand
    if integrand.dim != 2 or not integrand.depends_on_position or not (len(targets) and len(sources)):
        return False
    places, step = to_complex(np.concatenate([targets.high, sources.high])), np.zeros(())
    width = 2 * np.abs(places - places[0]).max()
    around = places[0] + np.outer(width * 2.0 ** np.arange(-4, 40), np.exp(1j * np.arange(44)))

    def is_one_side_of(wall: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> bool:
        own, others = wall(step, places), wall(step, around)
        return others.min() < 0 < others.max() and not own.min() < 0 < own.max()

    return all(
        locus.holds_at_source
        or not locus.may_be_within(width)
        or (locus.walls and all(map(is_one_side_of, locus.walls)))
        for layer in integrand.layers
        for locus in loci_of(layer.kernel)
    )


def compression_pays_off(targets: int, sources: int, applies: int) -> bool:
    """Whether planning a `CompressedSum` and calling it `applies` times is faster than summing directly."""
    # Measured costs, in pairs of a direct sum.
    plan, apply = 3e6 + 10_000 * sources + 300 * targets, 800 * targets
    return plan / max(applies, 1) + apply < targets * sources


class CompressedSum:
    """As `FastSum`, in time n log n: from strengths (n, cols) to values (m, rows), or to those at `owned` targets."""

    def __init__(
        self, interaction: Interaction, targets: Points, sources: Points, tol: float, owned: np.ndarray | None = None
    ) -> None:
        self.tol, (rows, self._cols), self._dtype = tol, interaction.shape, interaction.dtype
        require_memory(1000.0 * self._cols**2 * len(sources) + 300 * len(targets), "the fast sum", "use fewer points")
        # A source's reach counts as its size, so no far target is within it.
        each = np.repeat(np.arange(len(sources)), self._cols)
        self._sites = Sites(Balls.at(sources, sources.reach).take(each), np.ones(len(each), bool), [interaction])
        self._clusters = Clusters(self._sites, load=110, rank=25)
        ends = np.array([(points.high.min(axis=0), points.high.max(axis=0)) for points in (targets, sources)])
        surroundings = Surroundings(self._sites, float(np.linalg.norm(np.ptp(ends, axis=(0, 1)))) or 1.0)
        term = Term(interaction, _whole(targets, rows), _whole(sources, self._cols))
        self._steps: dict[int, tuple[np.ndarray, Interpolation]] = {}
        with serial_blas():
            self._compress(term, surroundings, max(_MARGIN * tol, LEAST_EPS / 10))

        # The device sees each cluster's fresh sources, then each one's skeleton, as runs of whole points.
        runs = [*self._clusters.fresh, *(self._skeleton(cluster) for cluster in range(len(self._clusters)))]
        places = [np.unique(run // self._cols, return_inverse=True) for run in runs]
        starts = bounds_of(np.array([len(points) for points, _ in places]))
        self._slots = [
            (start + back) * self._cols + run % self._cols
            for run, (_, back), start in zip(runs, places, starts, strict=False)
        ]
        own = targets if owned is None else targets[owned]
        order, bounds = _groups(own)
        group, run = self._interactions(_balls_around(own[order], bounds))
        ranges = bounds_of(np.bincount(group, minlength=len(bounds) - 1)), starts[run], starts[run + 1]
        seen = sources[np.concatenate([points for points, _ in places])]
        self.pair_sums = [PairSum(interaction, own[order], seen, bounds, *ranges)]
        self._back, self._seen = order.argsort(), len(seen)

    def _skeleton(self, cluster: int) -> np.ndarray:
        if cluster not in self._steps:
            return np.arange(0)
        members, found = self._steps[cluster]
        return members[found.skeleton]

    def _compress(self, term: Term, surroundings: Surroundings, eps: float) -> None:
        clusters, batch = self._clusters, Batch([term])
        counts, guess = np.full(len(clusters), first_count(eps, self._sites.dim)), 32 * self._cols
        with progress("compressing the kernel", len(clusters)) as advance:
            for number in range(clusters.rounds[-1] + 1):
                waiting = np.flatnonzero(clusters.rounds == number).tolist()
                advance(len(waiting))
                while waiting:
                    asked = []
                    for cluster in (waiting.pop() for _ in range(min(len(waiting), _CLUSTERS_AT_ONCE))):
                        children = clusters.children[cluster]
                        members = np.concatenate([clusters.fresh[cluster], *map(self._skeleton, children)])
                        if 0 < len(members) <= _MOST_MEMBERS and all(child in self._steps for child in children):
                            counts[cluster] = counts[[cluster, *children]].max()
                            far = FarField(members, clusters.balls.one(cluster), counts[cluster], surroundings)
                            far.ask([term], [0], True, batch)
                            asked.append((cluster, members, far))
                    batch.flush()
                    for cluster, members, far in asked:
                        if found := far.interpolation(np.empty((len(members), 0), self._dtype), eps, guess):
                            self._steps[cluster] = members, found
                        else:
                            counts[cluster] *= 2
                            waiting.append(cluster)

    def _interactions(self, groups: Balls) -> tuple[np.ndarray, np.ndarray]:
        """Each group of targets, in order, with each run of sources that it sums."""
        clusters, count, found = self._clusters, len(self._clusters), [np.empty((2, 0), int)]
        is_compressed = np.isin(np.arange(count), list(self._steps))
        for part in blocks(len(groups.radius), 4096):
            group = np.arange(len(groups.radius))[part]
            cluster = np.full(len(group), count - 1)
            while len(group):
                balls = clusters.balls.take(cluster)
                is_far = is_compressed[cluster] & (
                    self._sites.gaps(groups.take(group), balls) > (NEAR - 1) * balls.radius
                )
                found.append(np.stack([group, cluster + count * is_far]))
                group, cluster = clusters.descended(group[~is_far], cluster[~is_far])
        group, run = np.concatenate(found, axis=1)
        order = group.argsort(kind="stable")
        return group[order], run[order]

    @property
    def nbytes(self) -> int:
        steps = sum(members.nbytes + sum(x.nbytes for x in found) for members, found in self._steps.values())
        return steps + sum(x.nbytes for x in (*self._slots, self._back, *self.pair_sums))

    def __call__(self, strengths: np.ndarray) -> np.ndarray:
        count, carried = len(self._clusters), strengths.reshape(-1, 1).astype(np.result_type(float, strengths))
        seen = np.zeros((self._seen * self._cols, 1), carried.dtype)
        seen[np.concatenate(self._slots[:count])] = carried[np.concatenate(self._clusters.fresh)]
        for cluster, (members, found) in self._steps.items():
            own = carried[members]
            own = own[found.skeleton] + product(found.weights.T, own[found.rest])
            seen[self._slots[count + cluster]] = carried[members[found.skeleton]] = own
        return self.pair_sums[0](seen.reshape(-1, self._cols)).take(self._back, axis=0)


def _whole(points: Points, width: int) -> Side:
    return Side(points, width, sparse.identity(len(points) * width, format="csr"))


def _groups(points: Points) -> tuple[np.ndarray, np.ndarray]:
    """An order of the points, and the bounds of runs in it that are close together."""
    if not len(points):
        return np.arange(0), np.zeros(1, int)
    tree = scipy.spatial.cKDTree(points.high, _TARGETS_IN_A_GROUP, balanced_tree=False)
    stops, waiting = [0], [tree.tree]
    while waiting:
        if (node := waiting.pop()).split_dim < 0:
            stops.append(node.end_idx)
        else:
            waiting += [node.greater, node.lesser]
    return tree.indices, np.unique(stops)


def _balls_around(points: Points, bounds: np.ndarray) -> Balls:
    starts, counts = bounds[:-1], np.diff(bounds)
    high, low = points.high[starts], points.low[starts]
    offsets = (points.high - np.repeat(high, counts, axis=0)) + (points.low - np.repeat(low, counts, axis=0))
    middles = (np.minimum.reduceat(offsets, starts) + np.maximum.reduceat(offsets, starts)) / 2
    radii = np.maximum.reduceat(lengths((offsets - np.repeat(middles, counts, axis=0)).T), starts)
    return Balls.at(Points.at(high, low + middles), radii)
