"""The expansions of each level: their skeletons, found once and shared, and the maps between them."""

from collections.abc import Hashable

import numpy as np

from qbxgen.fmm import memo
from qbxgen.fmm.cross import inverse_factors
from qbxgen.fmm.proxies import View, as_points, moved
from qbxgen.fmm.scales import Scales
from qbxgen.fmm.skeleton import PACKED_COLUMNS, OutOfRange, Skeleton, skeletonize
from qbxgen.support.blas import serial_blas, side_by_side
from qbxgen.support.limits import require_memory
from qbxgen.support.points import Points
from qbxgen.support.processes import Processes
from qbxgen.support.progress import progress

_ENTRIES_AT_ONCE = 2**19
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

    def __init__(self, view: View, size: float, skeleton: Skeleton, key: Hashable) -> None:
        self.view, self.size, self.skeleton, self.key = view, size, skeleton, key
        self.rank = len(skeleton.inner)
        vectors = view.interaction.target_vectors, view.interaction.source_vectors
        self.outer = Sites(skeleton.outer, view.widths[0], vectors[not view.outgoing])
        self.inner = Sites(skeleton.inner, view.widths[1], vectors[view.outgoing])
        scaled = view.entries(skeleton.outer, skeleton.inner) / skeleton.allowed[:, None]
        self.upper, lower = inverse_factors(scaled)
        self.lower = lower / skeleton.allowed
        self.nbytes = 2 * lower.nbytes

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
            inner = moved(child.skeleton.inner, self.size * _CHILDREN)
            stack = self.upper @ (self.lower @ self.view.entries(self.skeleton.outer, inner))
            axes = (1, 2, 0) if self.view.outgoing else (1, 0, 2)
            return np.ascontiguousarray(stack.reshape(self.rank, 4, child.rank).transpose(axes))

        return memo.matrices.get((self.key, child.key), build)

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


def _skeleton(box: tuple[Scales, float]) -> np.ndarray:
    scales, size = box
    key = scales.view.interaction.key, scales.view.outgoing, size, scales.extent, scales.eps
    return memo.skeletons.get(key, lambda: skeletonize(scales, size).packed())


def _basis(view: View, size: float, packed: np.ndarray) -> Basis:
    key = view.interaction.key, view.outgoing, size, packed.tobytes()
    return memo.matrices.get(key, lambda: Basis(view, size, Skeleton.unpacked(packed.copy()), key))


def find_bases(boxes: list[tuple[Scales, float]], processes: Processes) -> list[Basis]:
    """A basis for each box width and its view of the kernel. Ranks take turns, then pool the skeletons."""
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
    rows = np.zeros((bounds[-1], PACKED_COLUMNS))
    for index, packed in found.items():
        rows[bounds[index] : bounds[index + 1]] = packed
    parts = np.split(processes.sum(rows), bounds[1:])
    with serial_blas():
        return list(side_by_side(lambda i: _basis(boxes[i][0].view, boxes[i][1], parts[i]), range(len(boxes))))
