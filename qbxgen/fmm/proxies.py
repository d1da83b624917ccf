"""Proxy points in and around a box, and the kernel between them.

A set of proxies is an array with a row for each: offset from the box's centre, unit normal, and the
component of a matrix kernel that it stands for.
"""

import math
from dataclasses import dataclass

import numpy as np

from qbxgen.runtime.sums import Interaction
from qbxgen.support.points import Points

COLUMNS = 5
_CORNERS = np.array([[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0], [1.0, 1.0]])


def proxies(offsets: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """With random normals, the integrand itself spans the field of sources with any normal."""
    angle = rng.uniform(0, 2 * np.pi, len(offsets))
    return np.column_stack([offsets, np.cos(angle), np.sin(angle), np.zeros(len(offsets))])


def _on_square(turns: np.ndarray) -> np.ndarray:
    return np.column_stack([np.interp(4 * turns, range(5), _CORNERS[:, axis]) for axis in range(2)])


def _jittered(count: int, rng: np.random.Generator) -> np.ndarray:
    return (np.arange(count) + rng.random(count)) / count


def inside(size: float, rim: int, bulk: int, rng: np.random.Generator) -> np.ndarray:
    """Proxies on the rim of a box, which is all that a PDE needs, and in its bulk, for other kernels."""
    depth = np.cos(np.pi / 2 * _jittered(bulk, rng))
    turns = _jittered(rim, rng)
    turns -= np.sin(8 * np.pi * turns) / (24 * np.pi)  # corners are the hardest to see from afar
    offsets = [_CORNERS[:4], _on_square(turns), _on_square(rng.random(bulk)) * depth[:, None]]
    return proxies(np.concatenate(offsets) * size / 2, rng)


def outside(size: float, extent: float, rim: int, bulk: int, rng: np.random.Generator) -> np.ndarray:
    """Proxies beyond a box's neighbours: on their rim, close behind it, and at all scales up to `extent`."""
    octaves = math.log2(extent / (1.5 * size))
    radii = np.concatenate(
        [
            2 ** (min(octaves, 2) * _jittered(bulk, rng) ** 2),
            2 ** (octaves * _jittered(math.ceil(octaves * (1 + bulk / 32)), rng)),
            1 + (2**octaves - 1) * _jittered(4 + bulk // 4, rng),
        ]
    )
    turns = _jittered(rim, rng)
    turns += np.sin(8 * np.pi * turns) / (24 * np.pi)  # the middle of a side is closest to the box
    offsets = [_on_square(turns), _on_square(rng.random(len(radii))) * radii[:, None]]
    return proxies(np.concatenate(offsets) * 1.5 * size, rng)


def moved(rows: np.ndarray, shifts: np.ndarray) -> np.ndarray:
    """A copy of the proxies for each of the (k, 2) `shifts`, joined."""
    copies = np.tile(rows, (len(shifts), 1, 1))
    copies[:, :, :2] += shifts[:, None]
    return copies.reshape(-1, COLUMNS)


def as_points(rows: np.ndarray, vectors: int) -> Points:
    normals = np.repeat(rows[:, None, 2:4], vectors, axis=1)
    return Points.at(np.ascontiguousarray(rows[:, :2]), vectors=normals)


@dataclass(frozen=True)
class View:
    """The kernel as a box sees it: with sources inside if `outgoing`, else transposed, targets inside."""

    interaction: Interaction
    outgoing: bool

    @property
    def widths(self) -> tuple[int, int]:
        """Components of an outer point and of an inner point."""
        rows, cols = self.interaction.shape
        return (rows, cols) if self.outgoing else (cols, rows)

    def entries(self, outer: np.ndarray, inner: np.ndarray) -> np.ndarray:
        """The kernel between proxies, each taken in its own component."""
        matrix = self.blocks(outer, inner)
        for axis, (rows, width) in enumerate(zip((outer, inner), self.widths, strict=True)):
            if width > 1:
                matrix = matrix.take(np.arange(len(rows)) * width + rows[:, 4].astype(int), axis=axis)
        return matrix

    def blocks(self, outer: np.ndarray, inner: np.ndarray) -> np.ndarray:
        """All components, point by point."""
        targets, sources = (outer, inner) if self.outgoing else (inner, outer)
        matrix = self.interaction.matrix(
            as_points(targets, self.interaction.target_vectors), as_points(sources, self.interaction.source_vectors)
        )
        return matrix if self.outgoing else matrix.T
