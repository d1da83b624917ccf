"""The expansions of each level: their skeletons, found once and shared, and the maps between them."""

import functools
from collections.abc import Hashable
from copy import copy
from dataclasses import replace
from pathlib import Path

import numpy as np

from qbxgen.fmm import memo
from qbxgen.fmm.cross import inverse_factors
from qbxgen.fmm.proxies import View, as_points, by_point, corners, moved
from qbxgen.fmm.scales import Scales
from qbxgen.fmm.skeleton import OutOfRange, Skeleton, packed_columns, skeletonize
from qbxgen.support import cache
from qbxgen.support.blas import serial_blas, side_by_side
from qbxgen.support.memory import require_memory
from qbxgen.support.points import Points
from qbxgen.support.processes import Processes
from qbxgen.support.progress import progress

_ENTRIES_AT_ONCE = 2**19
_EXTENT_OF_UNIT_BOX = 2.0**10  # further out, a homogeneous kernel shows nothing new
_CONVERSION_MARGIN = 0.5  # the errors of many translations add up


def memo_of(view: View) -> memo.Memo:
    return memo.matrices if view.dim == 2 else memo.in_space


class Sites:
    """The distinct points of some proxies. Proxy i is entry `slots[i]` of the values at those points."""

    def __init__(self, rows: np.ndarray, width: int, vectors: int) -> None:
        distinct, self.slots = by_point(rows, width)
        self.points, self.size = as_points(distinct, vectors), len(distinct) * width

    def around(self, high: np.ndarray, low: np.ndarray) -> Points:
        """A copy at each centre `high + low`."""
        return Points.at(
            np.repeat(high, len(self.points), axis=0),
            (low[:, None] + self.points.high).reshape(-1, high.shape[1]),
            np.tile(self.points.vectors, (len(high), 1, 1)),
        )


class Basis:
    """A multipole is the strengths of the inner proxies; a local expansion is the field at them."""

    def __init__(self, scales: Scales, size: float, skeleton: Skeleton, key: Hashable) -> None:
        self._scales, self.view, self.key, self.rank = scales, scales.view, key, len(skeleton.inner)
        self._place(size, skeleton)
        self.scale = 1.0  # of the kernel on this level, over that on the level for which `key` stands

        def factors() -> np.ndarray:
            upper, lower = inverse_factors(
                self.view.entries(skeleton.outer, skeleton.inner) / skeleton.allowed[:, None]
            )
            return np.stack([upper, lower / skeleton.allowed])

        self.upper, self.lower = memo_of(self.view).get(key, factors)

    def _place(self, size: float, skeleton: Skeleton) -> None:
        self.size, self.skeleton = size, skeleton
        self.outer = Sites(skeleton.outer, self.view.widths[0], self.view.vectors[0])
        self.inner = Sites(skeleton.inner, self.view.widths[1], self.view.vectors[1])

    def resized(self, size: float, degree: float) -> "Basis":
        """That of another level, for a homogeneous kernel. It shares all translations with this one."""
        other = copy(self)
        other.scale = (size / self.size) ** degree
        other.lower = self.lower / other.scale
        other._place(size, self.skeleton.scaled(size / self.size, other.scale))
        return other

    def allowed_at(self, entries: np.ndarray, distance: float) -> float:
        """The error allowed in `entries` of the kernel between boxes about this far apart."""
        envelope = 0.0 if self.view.symmetry.degree is not None else float(self._scales.envelope(distance))
        return max(max(self._scales.eps * _CONVERSION_MARGIN, 2e-15) * max(np.abs(entries).max(), envelope), 1e-290)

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

        def build() -> np.ndarray:
            inner = moved(child.skeleton.inner, self.size * (corners(self.view.dim) - 0.5) / 2)
            stack = self.upper @ (self.lower @ self.view.entries(self.skeleton.outer, inner))
            axes = (1, 2, 0) if self.view.outgoing else (1, 0, 2)
            return np.ascontiguousarray(stack.reshape(self.rank, 2**self.view.dim, child.rank).transpose(axes))

        return memo_of(self.view).get((self.key, child.key), build)

    def conversions(self, multipole: "Basis", offsets: np.ndarray) -> np.ndarray:
        """For each offset, in boxes, the matrix that takes rows of multipoles there to local expansions."""

        def build() -> np.ndarray:
            shape = len(offsets), multipole.rank, self.rank
            require_memory(16.0 * np.prod(shape), "the FMM's translations", "loosen the tolerance")
            stack = np.empty(shape, self.lower.dtype)
            step = max(_ENTRIES_AT_ONCE // (multipole.rank * self.rank), 1)
            for start in range(0, len(offsets), step):
                origins = moved(multipole.skeleton.inner, offsets[start : start + step] * self.size)
                fields = self.view.entries(origins, self.skeleton.inner)
                stack[start : start + step] = fields.reshape(-1, *shape[1:])
            return stack

        return memo.matrices.get((self.key, multipole.key, offsets.tobytes()), build)


Box = tuple[Scales, float]  # a view of the kernel, and a width


@functools.cache
def _version() -> str:
    return cache.digest(*(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))))


def _key(box: Box) -> Hashable:
    scales, size = box
    return scales.view.interaction.key, scales.view.outgoing, size, scales.extent, scales.eps


def _skeleton(box: Box) -> np.ndarray:
    """In space a skeleton takes up to seconds, and is kept on disk."""

    def found() -> np.ndarray:
        if box[0].view.dim == 2:
            return skeletonize(*box).packed()
        name = cache.digest(_version(), repr(_key(box))) + ".skeleton"
        if (content := cache.load(name)) is None:
            cache.save(name, content := skeletonize(*box).packed().tobytes())
        return np.frombuffer(content).reshape(-1, packed_columns(box[0].view.dim))

    return memo.skeletons.get(_key(box), found)


def _basis(scales: Scales, size: float, packed: np.ndarray) -> Basis:
    key = scales.view.interaction.key, scales.view.outgoing, size, packed.tobytes()
    return Basis(scales, size, Skeleton.unpacked(packed.copy()), key)


def find_bases(boxes: list[Box], processes: Processes) -> list[Basis]:
    """A basis for each box. Those that a symmetry makes alike share one skeleton."""

    def standard(box: Box) -> Box:
        scales = box[0]
        return (
            box if scales.view.symmetry.degree is None else (Scales(scales.view, _EXTENT_OF_UNIT_BOX, scales.eps), 1.0)
        )

    def outgoing(box: Box) -> Box:
        (scales, size), view = box, box[0].view
        is_same = view.symmetry.is_own_transpose and not view.outgoing
        return (Scales(replace(view, outgoing=True), scales.extent, scales.eps), size) if is_same else box

    standards = {_key(box): box for box in map(standard, boxes)}
    distinct = {_key(box): box for box in map(outgoing, standards.values())}
    packed = dict(zip(distinct, _pooled_skeletons(list(distinct.values()), processes), strict=True))
    tasks = [functools.partial(_basis, *box, packed[_key(outgoing(box))]) for box in standards.values()]
    if boxes:
        memo.pool(tasks, memo_of(boxes[0][0].view), processes)
    with serial_blas():
        bases = dict(zip(standards, side_by_side(lambda task: task(), tasks), strict=True))
    found = [(bases[_key(standard(box))], box[1], box[0].view.symmetry.degree) for box in boxes]
    return [basis if degree is None else basis.resized(size, degree) for basis, size, degree in found]


def _pooled_skeletons(boxes: list[Box], processes: Processes) -> list[np.ndarray]:
    """Ranks take turns, then pool them."""
    if not boxes:
        return []
    mine = range(processes.rank, len(boxes), processes.size)
    found: dict[int, np.ndarray] = {}
    failure = None
    with serial_blas(), progress("compressing the kernel", len(mine)) as advance:
        try:
            for packed in side_by_side(_skeleton, [boxes[index] for index in mine]):
                found[mine[len(found)]] = packed
                advance(1)
        except OutOfRange as error:
            failure = error
    # Every rank must raise OutOfRange itself, so that all fall back together.
    ranks = [len(found.get(index, ())) for index in range(len(boxes))]
    *ranks, failures = processes.sum(np.array([*ranks, failure is not None], int))
    if failures:
        raise failure or OutOfRange("the FMM cannot compress this kernel over the whole domain")
    bounds = np.cumsum([0, *ranks])
    rows = np.zeros((bounds[-1], packed_columns(boxes[0][0].view.dim)))
    for index, packed in found.items():
        rows[bounds[index] : bounds[index + 1]] = packed
    return np.split(processes.sum(rows), bounds[1:-1])
