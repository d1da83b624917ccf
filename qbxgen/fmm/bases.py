"""The expansions of each level: their skeletons, found once and shared, and the maps between them."""

import threading
from collections.abc import Hashable

import numpy as np

from qbxgen.fmm.cross import inverse_factors
from qbxgen.fmm.proxies import View, as_points, moved
from qbxgen.fmm.skeleton import PACKED_COLUMNS, OutOfRange, Skeleton, skeletonize
from qbxgen.points import Points
from qbxgen.progress import progress
from qbxgen.team import Team

_CACHED_SKELETONS = 1024  # about 5 kB each
_cache: dict[Hashable, Skeleton] = {}
_lock = threading.Lock()
_CHILDREN = np.array([[-1, -1], [1, -1], [-1, 1], [1, 1]]) / 4


class Sites:
    """The distinct points of some proxies. Proxy i is entry `slots[i]` of the values at those points."""

    def __init__(self, rows: np.ndarray, width: int, vectors: int) -> None:
        first = back = np.arange(len(rows))
        if width > 1:
            _, first, back = np.unique(rows[:, :4], axis=0, return_index=True, return_inverse=True)
        self.points = as_points(rows[first], vectors)
        self.slots = back.ravel() * width + rows[:, 4].astype(int)
        self.size = len(first) * width

    def around(self, high: np.ndarray, low: np.ndarray) -> Points:
        """A copy at each centre `high + low`."""
        return Points.at(
            np.repeat(high, len(self.points), axis=0),
            (low[:, None] + self.points.high).reshape(-1, 2),
            np.tile(self.points.vectors, (len(high), 1, 1)),
        )


class Basis:
    """A multipole is the strengths of the inner proxies; a local expansion is the field at them."""

    def __init__(self, view: View, size: float, skeleton: Skeleton) -> None:
        self.view, self.size, self.skeleton = view, size, skeleton
        self.rank = len(skeleton.inner)
        vectors = view.interaction.target_vectors, view.interaction.source_vectors
        self.outer = Sites(skeleton.outer, view.widths[0], vectors[not view.outgoing])
        self.inner = Sites(skeleton.inner, view.widths[1], vectors[view.outgoing])
        scaled = view.entries(skeleton.outer, skeleton.inner) / skeleton.allowed[:, None]
        self.upper, lower = inverse_factors(scaled)
        self.lower = lower / skeleton.allowed

    def multipoles(self, fields: np.ndarray) -> np.ndarray:
        """From the fields at the outer sites, a row for each box."""
        return fields.take(self.outer.slots, axis=1) @ self.lower.T @ self.upper.T

    def strengths(self, expansions: np.ndarray) -> np.ndarray:
        """Strengths that radiate as `expansions` do: at the inner sites if outgoing, else at the outer."""
        sites = self.inner if self.view.outgoing else self.outer
        strengths = np.zeros((len(expansions), sites.size), expansions.dtype)
        strengths[:, sites.slots] = expansions if self.view.outgoing else expansions @ self.upper @ self.lower
        return strengths

    def shifts(self, child: "Basis") -> np.ndarray:
        """For each quadrant, the matrix that takes rows of expansions from the child up, or down to it."""
        fields = self.view.entries(self.skeleton.outer, moved(child.skeleton.inner, self.size * _CHILDREN))
        matrices = (self.upper @ (self.lower @ fields)).reshape(self.rank, 4, child.rank)
        return np.ascontiguousarray(matrices.transpose((1, 2, 0) if self.view.outgoing else (1, 0, 2)))


def _skeleton(view: View, size: float, extent: float, eps: float) -> Skeleton:
    key = view.interaction.key, view.outgoing, size, extent, eps
    with _lock:
        found = _cache.pop(key, None)
    found = found or skeletonize(view, size, extent, eps)
    with _lock:
        _cache[key] = found
        if len(_cache) > _CACHED_SKELETONS:
            del _cache[next(iter(_cache))]
    return found


def find_bases(boxes: list[tuple[View, float]], extent: float, eps: float, team: Team) -> list[Basis]:
    """A basis for each view and box width. Ranks take turns, and all end up with the same skeletons."""
    mine = range(team.rank, len(boxes), team.size)
    found, failure = {}, None
    with progress("Compressing the kernel", len(mine)) as advance:
        try:
            for index in mine:
                found[index] = _skeleton(*boxes[index], extent, eps).packed()
                advance(1)
        except OutOfRange as error:
            failure = error
    # Every rank must raise OutOfRange itself, so that all fall back together.
    ranks = [len(found.get(index, ())) for index in range(len(boxes))]
    *ranks, failures = team.sum(np.array([*ranks, failure is not None]))
    if failures:
        raise failure or OutOfRange("the FMM cannot compress this kernel over the whole domain")
    bounds = np.cumsum([0, *ranks])
    rows = np.zeros((bounds[-1], PACKED_COLUMNS))
    for index, packed in found.items():
        rows[bounds[index] : bounds[index + 1]] = packed
    parts = np.split(team.sum(rows), bounds[1:])
    return [Basis(*box, Skeleton.unpacked(part)) for box, part in zip(boxes, parts, strict=False)]
