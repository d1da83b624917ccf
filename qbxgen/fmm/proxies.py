"""Proxy points in and around a box, and the kernel between them.

A set of proxies is an array with a row for each: offset from the box's centre, unit normal, and the
component of a matrix kernel that it stands for.
"""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from qbxgen.fmm.symmetry import Motion, Symmetry
from qbxgen.runtime.sums import Interaction
from qbxgen.support.points import Points

_GOLDEN = (math.sqrt(5) - 1) / 2


def offsets_of(rows: np.ndarray) -> np.ndarray:
    return rows[..., : rows.shape[-1] // 2]


def components_of(rows: np.ndarray) -> np.ndarray:
    return rows[:, -1].astype(int)


def directions(count: int, dim: int, rng: np.random.Generator) -> np.ndarray:
    vectors = rng.normal(size=(count, dim))
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def proxies(offsets: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """With random normals, the integrand itself spans the field of sources with any normal."""
    return np.column_stack([offsets, directions(len(offsets), offsets.shape[1], rng), np.zeros(len(offsets))])


def corners(dim: int) -> np.ndarray:
    """Of the unit box, (2^dim, dim), with the first coordinate changing fastest."""
    return np.array(list(product((0, 1), repeat=dim)))[:, ::-1]


def _on_rim(shares: np.ndarray, dim: int, rng: np.random.Generator, crowding: float = 0.0) -> np.ndarray:
    """Points on the rim of the box [−1, 1]^dim, spread as `shares` are over (0, 1).

    A positive `crowding` draws them toward the ends of each side or face, and a negative one toward its middle.
    """
    face, along = np.divmod(2 * dim * shares, 1)
    across = [(np.arange(len(shares)) * _GOLDEN + rng.random()) % 1 for _ in range(dim - 2)]
    within = 2 * np.column_stack([along, *across]) - 1
    points = np.column_stack([1 - 2 * (face // dim), within + crowding * np.sin(np.pi * within) / np.pi])
    return np.take_along_axis(points, (np.arange(dim) - face[:, None].astype(int)) % dim, axis=1)


def _jittered(count: int, rng: np.random.Generator) -> np.ndarray:
    return (np.arange(count) + rng.random(count)) / count


def inside(dim: int, size: float, rim: int, bulk: int, rng: np.random.Generator) -> np.ndarray:
    """Proxies on the rim of a box, which is all that a PDE needs, and in its bulk, for other kernels."""
    depth = np.cos(np.pi / 2 * _jittered(bulk, rng))
    # Corners and edges are the hardest to see from afar.
    on_rim = _on_rim(_jittered(rim, rng), dim, rng, 1 / 3) * (1 + 0.1 * (dim - 2))
    offsets = [2.0 * corners(dim) - 1, on_rim.clip(-1, 1), _on_rim(rng.random(bulk), dim, rng) * depth[:, None]]
    return proxies(np.concatenate(offsets) * size / 2, rng)


def outside(dim: int, size: float, extent: float, rim: int, bulk: int, rng: np.random.Generator) -> np.ndarray:
    """Proxies beyond a box's neighbours: on their rim, close behind it, and at all scales up to `extent`."""
    octaves = math.log2(extent / (1.5 * size))
    radii = np.concatenate(
        [
            2 ** (min(octaves, 2) * _jittered(bulk, rng) ** 2),
            2 ** (octaves * _jittered(math.ceil(octaves * (1 + bulk / 32)), rng)),
            1 + (2**octaves - 1) * _jittered(4 + bulk // 4, rng),
        ]
    )
    on_rim = _on_rim(_jittered(rim, rng), dim, rng, -1 / 3)  # the middle of a side is closest to the box
    return proxies(
        np.concatenate([on_rim, _on_rim(rng.random(len(radii)), dim, rng) * radii[:, None]]) * 1.5 * size, rng
    )


def moved(rows: np.ndarray, shifts: np.ndarray) -> np.ndarray:
    """A copy of the proxies for each of the (k, dim) `shifts`, joined."""
    copies = np.tile(rows, (len(shifts), 1, 1))
    offsets_of(copies)[:] += shifts[:, None]
    return copies.reshape(-1, rows.shape[1])


def turned(rows: np.ndarray, motion: Motion) -> np.ndarray:
    """The proxies' points and normals under a symmetry of the box, with no component."""
    vectors = motion.space(rows[:, :-1].reshape(len(rows), 2, -1)).reshape(len(rows), -1)
    return np.column_stack([vectors, np.zeros(len(rows))])


def orbits(rows: np.ndarray, motions: list[Motion]) -> np.ndarray:
    """The distinct images of the proxies' points."""
    return np.unique(np.concatenate([turned(rows, motion) for motion in motions]), axis=0)


def by_point(rows: np.ndarray, width: int) -> tuple[np.ndarray, np.ndarray]:
    """A proxy for each distinct point, and the slot of every proxy among the `width` components at those points."""
    if width == 1:
        return rows, np.arange(len(rows))
    _, first, back = np.unique(rows[:, :-1], axis=0, return_index=True, return_inverse=True)
    return rows[first], back.ravel() * width + components_of(rows)


def picked(matrix: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """Two passes along the order in memory are several times faster than `np.ix_`."""
    if matrix.flags.f_contiguous:
        return matrix.T.take(columns, axis=0).take(rows, axis=1).T
    return matrix.take(rows, axis=0).take(columns, axis=1)


def as_points(rows: np.ndarray, vectors: int) -> Points:
    normals = np.repeat(rows[:, None, rows.shape[1] // 2 : -1], vectors, axis=1)
    return Points.at(np.ascontiguousarray(offsets_of(rows)), vectors=normals)


@dataclass(frozen=True)
class View:
    """The kernel as a box sees it: with sources inside if `outgoing`, else transposed, targets inside."""

    interaction: Interaction
    outgoing: bool
    symmetry: Symmetry

    @property
    def dim(self) -> int:
        return self.interaction.integrand.dim

    @property
    def widths(self) -> tuple[int, int]:
        """Components of an outer point and of an inner point."""
        rows, cols = self.interaction.shape
        return (rows, cols) if self.outgoing else (cols, rows)

    @property
    def vectors(self) -> tuple[int, int]:
        """The normals that the kernel reads at an outer point and at an inner point."""
        at_target, at_source = self.interaction.target_vectors, self.interaction.source_vectors
        return (at_target, at_source) if self.outgoing else (at_source, at_target)

    def entries(self, outer: np.ndarray, inner: np.ndarray) -> np.ndarray:
        """The kernel between proxies, each taken in its own component."""
        (far, rows), (near, columns) = map(by_point, (outer, inner), self.widths)
        matrix = self.blocks(far, near)
        return matrix if max(self.widths) == 1 else picked(matrix, rows, columns)

    def blocks(self, outer: np.ndarray, inner: np.ndarray) -> np.ndarray:
        """All components, point by point."""
        points = [as_points(rows, count) for rows, count in zip((outer, inner), self.vectors, strict=True)]
        return self.interaction.matrix(*points) if self.outgoing else self.interaction.matrix(*points[::-1]).T
