"""Patches: polynomial maps of the square [−1, 1]². A triangle is one whose side v = 1 has shrunk to a point.

The sides are numbered u = −1, u = 1, v = −1, v = 1, and the normal is along ∂/∂u × ∂/∂v.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qbxgen.geometry.polynomials import basis, derivative

WHOLE = np.array([[-1.0, 1.0], [-1.0, 1.0]])  # a box of parameters: (u, v) × (lower, upper)
_SAMPLES = np.linspace(-1, 1, 5)
_INSIDE = 1 - 1e-9  # a triangle has no normal at its tip


def norms(vectors: np.ndarray) -> np.ndarray:
    return np.sqrt(np.einsum("...i,...i->...", vectors, vectors))


def unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / norms(vectors)[..., None]


def _tables(s: np.ndarray, terms: int, order: int) -> np.ndarray:
    """(len(s), terms): a derivative of each T_k."""
    series = np.eye(terms)
    for _ in range(order):
        series = derivative(series)
    return (series @ basis(s, terms)).T


@dataclass(frozen=True, eq=False)
class Patches:
    """Patch p is at `anchors[p]` + Σ shapes[p, i, j]·T_i(u)·T_j(v). A body's patches share one anchor."""

    anchors: np.ndarray
    shapes: np.ndarray

    @classmethod
    def bilinear(cls, corners: np.ndarray, anchor: np.ndarray) -> "Patches":
        """From (n, 4, 3) corners, anticlockwise from (−1, −1)."""
        (a, b, c, d), shapes = (corners - anchor).transpose(1, 0, 2), np.empty((len(corners), 2, 2, 3))
        shapes[:, 0, 0], shapes[:, 1, 0] = (a + b) + (c + d), (b - a) + (c - d)
        shapes[:, 0, 1], shapes[:, 1, 1] = (d - a) + (c - b), (c - d) - (b - a)
        return cls(np.tile(anchor, (len(corners), 1)), shapes / 4)

    @classmethod
    def joined(cls, parts: Sequence["Patches"]) -> "Patches":
        terms = max(part.terms for part in parts)
        shapes = [np.pad(x.shapes, [(0, 0), *[(0, terms - x.terms)] * 2, (0, 0)]) for x in parts]
        return cls(np.concatenate([x.anchors for x in parts]), np.concatenate(shapes))

    def __len__(self) -> int:
        return len(self.shapes)

    def __getitem__(self, index: np.ndarray | slice) -> "Patches":
        return Patches(self.anchors[index], self.shapes[index])

    @property
    def terms(self) -> int:
        return self.shapes.shape[1]

    def mapped(self, matrix: np.ndarray) -> "Patches":
        return Patches(self.anchors @ matrix.T, self.shapes @ matrix.T)

    def flipped(self, where: np.ndarray | bool = True) -> "Patches":
        """With u reversed, and so the normal."""
        signs = np.where(np.reshape(where, (-1, 1)), (-1.0) ** np.arange(self.terms), 1.0)
        return Patches(self.anchors, self.shapes * signs[:, :, None, None])

    def on_grid(self, u: np.ndarray, v: np.ndarray, orders: tuple[int, int] = (0, 0)) -> np.ndarray:
        """(patches, len(u), len(v), 3): positions from the anchors, or their derivatives of these orders."""
        first, second = (_tables(s, self.terms, order) for s, order in zip((u, v), orders, strict=True))
        lines = (first @ self.shapes.reshape(len(self), self.terms, -1)).reshape(len(self), len(u), self.terms, 3)
        return np.tensordot(lines, second, (2, 1)).transpose(0, 1, 3, 2)

    def outlines(self) -> list[np.ndarray]:
        """(n, 3) points round each, or round some thousands of them."""
        s = np.linspace(-1, 1, 2 if self.terms == 2 else 6)
        grid = (self.on_grid(s, s) + self.anchors[:, None, None])[:: 1 + len(self) // 3000]
        return list(np.concatenate([grid[:, 0], grid[:, :, -1], grid[:, -1, ::-1], grid[:, ::-1, 0]], axis=1))

    def areas_on_grid(self, u: np.ndarray, v: np.ndarray) -> np.ndarray:
        """The normal times the area for a unit of the parameters."""
        return np.cross(self.on_grid(u, v, (1, 0)), self.on_grid(u, v, (0, 1)))

    def at(self, patch: np.ndarray, places: np.ndarray) -> np.ndarray:
        """(3, m, 3): at (m, 2) places, the positions from the anchors and their derivatives in u and in v."""
        result = np.empty((3, len(patch), 3))
        for start in range(0, len(patch), step := 2**19 // self.terms**2):
            some = slice(start, start + step)
            u, v = (np.stack([_tables(s, self.terms, order) for order in (0, 1)], axis=1) for s in places[some].T)
            lines = (u @ self.shapes[patch[some]].reshape(len(u), self.terms, -1)).reshape(len(u), 2, self.terms, 3)
            values = v[:, None] @ lines
            result[:, some] = values[:, 0, 0], values[:, 1, 0], values[:, 0, 1]
        return result

    def normals_at(self, patch: np.ndarray, places: np.ndarray) -> np.ndarray:
        is_tip = self.is_triangle[patch] & (places[:, 1] > _INSIDE)
        return unit(np.cross(*self.at(patch, np.where(is_tip[:, None], [0, _INSIDE], places))[1:]))

    def restricted(self, patch: np.ndarray, boxes: np.ndarray) -> "Patches":
        """The parts (m, 2, 2) of some patches, without the terms that rounding hides in all of them."""
        first, second = (_restriction(boxes[:, axis, 0], boxes[:, axis, 1], self.terms) for axis in (0, 1))
        shapes = (first @ self.shapes[patch].reshape(len(patch), self.terms, -1)).reshape(len(patch), self.terms, -1, 3)
        part = Patches(self.anchors[patch], second[:, None] @ shapes)
        terms = int(part.terms_for(np.zeros(len(part))).max())
        return Patches(part.anchors, np.ascontiguousarray(part.shapes[:, :terms, :terms]))

    @cached_property
    def _tails(self) -> np.ndarray:
        """(patches, 2, terms): the size of the terms from each degree up, in u and in v."""
        sizes = np.abs(self.shapes).max(axis=3)
        return np.stack([sizes.sum(axis=2), sizes.sum(axis=1)], axis=1)[:, :, ::-1].cumsum(axis=2)[:, :, ::-1]

    def terms_for(self, errors: np.ndarray, patch: np.ndarray | slice = slice(None)) -> np.ndarray:
        """(m, 2): how many terms in u and in v keep the position within these lengths, or to rounding."""
        tails = self._tails[patch]
        return np.maximum((tails > np.maximum(errors[:, None], 1e-16 * tails[:, :, 1])[:, :, None]).sum(axis=2), 2)

    @cached_property
    def speeds(self) -> np.ndarray:
        """(patches, 2): half of each one's greatest length along u and along v."""
        return np.column_stack([norms(self.on_grid(_SAMPLES, _SAMPLES, x)).max(axis=(1, 2)) for x in ((1, 0), (0, 1))])

    @cached_property
    def bends(self) -> np.ndarray:
        """(patches, 2): the most that lines along u and along v curve or change their speed, per length."""
        second = [norms(self.on_grid(_SAMPLES, _SAMPLES, x)).max(axis=(1, 2)) for x in ((2, 0), (0, 2))]
        return np.column_stack(second) / self.speeds**2

    @cached_property
    def shears(self) -> np.ndarray:
        """(patches,) 1, or more where the lines of a bent quadrilateral cross at under 45°, as on a needle."""
        shears, s = np.ones(len(self)), np.array([-1.0, 0.0, 1.0])
        if len(some := np.flatnonzero(((self.bends * self.speeds).max(axis=1) > 0.01) & ~self.is_triangle)):
            u, v = (unit(self[some].on_grid(s, s, orders)) for orders in ((1, 0), (0, 1)))
            shears[some] = 0.7 / norms(np.cross(u, v)).min(axis=(1, 2)).clip(0.05, 0.7)
        return shears

    @cached_property
    def radii(self) -> np.ndarray:
        """Of a ball around `centres`."""
        gaps = self.on_grid(_SAMPLES, _SAMPLES) - self.shapes[:, :1, :1]
        return norms(gaps).max(axis=(1, 2)) + (self.bends * self.speeds**2).sum(axis=1) / 32

    @property
    def centres(self) -> np.ndarray:
        return self.anchors + self.shapes[:, 0, 0]

    @cached_property
    def is_triangle(self) -> np.ndarray:
        return norms(self.on_grid(np.zeros(1), np.ones(1), (1, 0)))[:, 0, 0] < 1e-9 * self.speeds[:, 0]


def _restriction(lower: np.ndarray, upper: np.ndarray, terms: int) -> np.ndarray:
    """(m, terms, terms), from a series to that of its part. The recurrence keeps the digits of a very short part."""
    middle, half = (lower + upper)[:, None] / 2, (upper - lower)[:, None] / 2
    columns = [np.zeros((len(lower), terms)) for _ in range(2)]
    columns[0][:, 0], columns[1][:, :1], columns[1][:, 1:2] = 1, middle, half
    for _ in range(terms - 2):
        last, twice_moved = columns[-1], np.zeros_like(columns[-1])
        twice_moved[:, 1:] = last[:, :-1]
        twice_moved[:, 1] += last[:, 0]
        twice_moved[:, :-1] += last[:, 1:]
        columns.append(2 * middle * last + half * twice_moved - columns[-2])
    return np.stack(columns, axis=2)


def within(boxes: np.ndarray, places: np.ndarray) -> np.ndarray:
    """(m, 2, k) places on [−1, 1]², mapped into (m, 2, 2) boxes."""
    return boxes.mean(axis=2, keepdims=True) + np.diff(boxes, axis=2) / 2 * places
