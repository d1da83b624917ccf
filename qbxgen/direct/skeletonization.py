"""Recursive skeletonization (Martinsson and Rokhlin 2005; Ho and Ying 2016): from a matrix to elimination steps."""

import logging
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from qbxgen.direct.batch import Batch
from qbxgen.direct.clusters import NEAR, Clusters
from qbxgen.direct.dense import interpolation
from qbxgen.direct.elimination import Remainder, Step, eliminated
from qbxgen.direct.far_field import FarField
from qbxgen.direct.matrix import KernelMatrix
from qbxgen.direct.proxies import Surroundings, first_count
from qbxgen.direct.terms import Side, rows_of
from qbxgen.support.blas import side_by_side
from qbxgen.support.memory import require_memory
from qbxgen.support.progress import progress

log = logging.getLogger(__name__)

MEND = "use fewer nodes or a looser tol, or solve by GMRES"
_UNKNOWNS_AT_ONCE = 1500
_SMALL_TERM = 2000  # unknowns
_FEW = 200  # unknowns outside a cluster, for which proxies would save nothing


class _Front(NamedTuple):
    """A cluster as it is eliminated.

    `block` is the matrix on its `members`, then its `delayed` unknowns. Row i of `outside` is all that member i
    sends to near unknowns and receives from them.
    """

    cluster: int
    members: np.ndarray
    delayed: np.ndarray
    block: np.ndarray
    outside: np.ndarray
    far: FarField | None


class Skeletonization:
    """Eliminates cluster after cluster, with errors of about `eps` in a matrix whose entries are about 1."""

    def __init__(self, matrix: KernelMatrix, clusters: Clusters, eps: float) -> None:
        self._matrix, self._clusters, self._eps = matrix, clusters, eps
        self._sites = sites = clusters.sites
        size = 300.0 * clusters.multiplicity * matrix.shape[0] * matrix.dtype.itemsize
        require_memory(size, "the factorization", MEND)
        self._by_columns = matrix.local.T.tocsr()
        self._neighbours = clusters.neighbours()
        self._held = list(clusters.fresh)  # what each cluster has so far, of the unknowns that are still coupled
        self._left: dict[int, Remainder] = {}
        self._is_coupled, self._coupled = np.ones(matrix.shape[0], bool), matrix.shape[0]
        self._place = np.full(matrix.shape[0], -1)  # scratch
        self._kind = matrix.in_rows.kind.astype(int) * (matrix.in_columns.kind.max() + 1) + matrix.in_columns.kind
        self._proxies = np.full(len(clusters), first_count(eps, sites.dim))
        self._surroundings = Surroundings(sites, 2 * clusters.balls.radius[-1] or 1.0)
        self._guess = 64

    def steps(self) -> Iterator[Step]:
        """All but the root's."""
        rounds = self._clusters.rounds[:-1]
        with progress("factorizing", len(rounds)) as advance:
            for number in np.unique(rounds):
                waiting = np.flatnonzero(rounds == number).tolist()
                while waiting:
                    fronts = self._fronts(waiting)
                    for front, result in zip(fronts, list(side_by_side(self._compressed, fronts)), strict=True):
                        if result is None:
                            self._proxies[front.cluster] *= 2
                            waiting.append(front.cluster)
                        else:
                            self._pass_up(front, result[1])
                            yield from result[0]
                            advance(1)

    def root(self) -> tuple[np.ndarray, np.ndarray]:
        """The unknowns that `steps` left, and the matrix on them."""
        cluster = len(self._clusters) - 1
        self._held[cluster] = np.concatenate([self._held[cluster], np.flatnonzero(~self._sites.is_placed)])
        front = self._fronts([cluster])[0]
        return np.concatenate([front.members, front.delayed]), front.block

    def _fronts(self, waiting: list[int]) -> list[_Front]:
        """Take as many clusters as make a good launch."""
        fronts: list[_Front] = []
        batch = Batch(self._matrix.terms)
        while waiting and sum(len(front.block) for front in fronts) < _UNKNOWNS_AT_ONCE:
            fronts.append(self._front(waiting.pop(), batch))
        batch.flush()
        for front in fronts:
            self._receive(front)
        return fronts

    def _front(self, cluster: int, batch: Batch) -> _Front:
        """With the sparse part filled in. `batch` is to add the rest."""
        members, dtype, place = self._sorted(self._held[cluster]), self._matrix.dtype, self._place
        delayed = np.concatenate([members[:0], *(self._left[x].delayed for x in self._clusters.children[cluster])])
        in_rows, in_columns = rows_of(self._matrix.local, members), rows_of(self._by_columns, members)
        near = self._near(cluster, members, np.concatenate([in_rows[1], in_columns[1]]))
        count, total, width = len(members), len(members) + len(delayed), len(near)
        require_memory(3.0 * total * (total + 2 * width) * dtype.itemsize, "the factorization", MEND)

        # The last column takes the entries of unknowns that are gone, or are there already.
        both = np.zeros((total, total + 2 * width + 1), dtype)
        place[members], place[near] = np.arange(count), total + np.arange(width)
        both[in_rows[0], place.take(in_rows[1])] = in_rows[2]
        place[members], place[near] = -1, total + width + np.arange(width)
        both[in_columns[0], place.take(in_columns[1])] = in_columns[2]
        place[near] = -1
        outside = both[:count, total:-1]
        if len(extra := np.flatnonzero(~self._sites.is_placed[near])):
            extra = np.concatenate([extra, width + extra])
            outside[:, extra] /= np.maximum(np.abs(outside[:, extra]).max(axis=0, initial=0), 1e-290)
        self._matrix.add_kernels(members, members, both[:count, :count], batch)
        self._matrix.add_kernels(members, near, outside[:, :width], batch)
        self._matrix.add_kernels(near, members, outside[:, width:].T, batch)
        far = None
        if count + width < self._coupled:
            far = FarField(members, self._clusters.balls.one(cluster), self._proxies[cluster], self._surroundings)
            terms, seen = self._matrix.terms, np.concatenate([members, near])
            sending = [
                i for i in self._matrix.in_columns.terms_at(members) if self._reaches_far(terms[i].targets, seen)
            ]
            hearing = [i for i in self._matrix.in_rows.terms_at(members) if self._reaches_far(terms[i].sources, seen)]
            far.ask(terms, sending, True, batch)
            far.ask(terms, hearing, False, batch)
        return _Front(cluster, members, delayed, both[:, :total], outside, far)

    def _reaches_far(self, side: Side, seen: np.ndarray) -> bool:
        """The terms of a small material have nothing beyond the unknowns `seen`, and then need no proxies."""
        own = side.members
        return len(own) > _SMALL_TERM or not np.isin(own[self._is_coupled[own]], seen).all()

    def _sorted(self, indices: np.ndarray) -> np.ndarray:
        """So that each term's indices form few runs."""
        return indices[self._kind[indices].argsort(kind="stable")]

    def _near(self, cluster: int, members: np.ndarray, linked: np.ndarray) -> np.ndarray:
        """The coupled unknowns outside a cluster that are in its near zone, or `linked` to it by the sparse part."""
        if self._coupled - len(members) <= _FEW:
            linked = np.flatnonzero(self._is_coupled)
        else:
            ball = self._clusters.balls.one(cluster)
            held = np.concatenate([self._held[other] for other in self._neighbours[cluster]])
            gaps = self._sites.gaps(self._sites.balls.take(held), ball)
            linked = np.concatenate([held[gaps <= (NEAR - 1) * ball.radius], linked])
        self._is_coupled[members] = False
        near = np.unique(linked[self._is_coupled.take(linked)])
        self._is_coupled[members] = True
        return self._sorted(near)

    def _receive(self, front: _Front) -> None:
        """Put in the blocks that the cluster's children left."""
        indices = np.concatenate([front.members, front.delayed])
        self._place[indices] = np.arange(len(indices))
        for left in (self._left[child] for child in self._clusters.children[front.cluster]):
            places = self._place[np.concatenate([left.skeleton, left.delayed])]
            front.block[places[:, None], places] = left.block
        self._place[indices] = -1

    def _compressed(self, front: _Front) -> tuple[list[Step], Remainder] | None:
        """None if it needs more proxies."""
        if front.far:
            found = front.far.interpolation(front.outside, self._eps, self._guess)
        else:
            found = interpolation(np.ascontiguousarray(front.outside), self._eps, self._guess)
        return eliminated(np.concatenate([front.members, front.delayed]), front.block, found) if found else None

    def _pass_up(self, front: _Front, left: Remainder) -> None:
        cluster, parent = front.cluster, self._clusters.parent[front.cluster]
        log.debug("%d unknowns leave %d, with %d proxies", len(front.members), len(left.block), self._proxies[cluster])
        for child in self._clusters.children[cluster]:
            del self._left[child]
        self._is_coupled[front.members] = False
        self._is_coupled[left.skeleton] = True
        self._coupled -= len(front.members) - len(left.skeleton)
        self._held[parent] = np.concatenate([self._held[parent], left.skeleton])
        self._held[cluster], self._left[cluster] = left.skeleton[:0], left
        self._proxies[parent] = max(self._proxies[parent], self._proxies[cluster])
        self._guess = max(round(1.25 * len(left.skeleton)), round(0.9 * self._guess))
