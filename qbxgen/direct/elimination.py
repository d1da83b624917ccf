"""Eliminates the unknowns of a cluster that nothing outside it needs, and repeats that on right-hand sides."""

from typing import NamedTuple

import numpy as np

from qbxgen.direct.dense import LU, Interpolation, product
from qbxgen.errors import SingularOperator

_MAX_GROWTH, _LEAST_PIVOT = 1e3, 1e-8
_WEAK = 3e-3  # past either of those, directions that are this much smaller than the block are left to its parent
ROUNDING = 1e-14


class Decoupling(NamedTuple):
    """Subtracts the skeleton's rows and columns from the rest, which then see nothing outside the cluster."""

    skeleton: np.ndarray
    rest: np.ndarray
    weights: np.ndarray

    def forward(self, x: np.ndarray, transposed: bool) -> None:
        x[self.rest] -= product(self.weights, x[self.skeleton])

    def backward(self, x: np.ndarray, transposed: bool) -> None:
        x[self.skeleton] -= product(self.weights.T, x[self.rest])


class Rotation(NamedTuple):
    """Multiplies some rows by `left`, and those columns by `right`."""

    indices: np.ndarray
    left: np.ndarray
    right: np.ndarray

    def forward(self, x: np.ndarray, transposed: bool) -> None:
        x[self.indices] = (self.right.T if transposed else self.left) @ x[self.indices]

    def backward(self, x: np.ndarray, transposed: bool) -> None:
        x[self.indices] = (self.left.T if transposed else self.right) @ x[self.indices]


class Elimination(NamedTuple):
    """Of the unknowns `gone` from [[P, B], [lower, ·]]; `pivot` is P, and `upper` is P⁻¹B."""

    gone: np.ndarray
    kept: np.ndarray
    pivot: LU
    lower: np.ndarray
    upper: np.ndarray

    def _divided(self, columns: np.ndarray, transposed: bool) -> np.ndarray:
        if columns.shape[1] < 2 * len(columns):
            return self.pivot.solve(columns, transposed)
        # A product is several times faster than triangular solves, and the pivot is well conditioned.
        return self.pivot.solve(np.eye(len(columns)), transposed) @ columns

    def forward(self, x: np.ndarray, transposed: bool) -> None:
        if transposed:
            x[self.kept] -= self.upper.T @ x[self.gone]
        else:
            x[self.gone] = solved = self._divided(x[self.gone], False)
            x[self.kept] -= self.lower @ solved

    def backward(self, x: np.ndarray, transposed: bool) -> None:
        if transposed:
            x[self.gone] = self._divided(x[self.gone] - self.lower.T @ x[self.kept], True)
        else:
            x[self.gone] -= self.upper @ x[self.kept]


Step = Decoupling | Rotation | Elimination


class Remainder(NamedTuple):
    """What a cluster passes up: `block` is the matrix on `skeleton`, then on `delayed`, which made poor pivots."""

    skeleton: np.ndarray
    delayed: np.ndarray
    block: np.ndarray


def eliminated(indices: np.ndarray, block: np.ndarray, found: Interpolation) -> tuple[list[Step], Remainder]:
    """`block` is the matrix on `indices`. Those beyond the ones that `found` covers were delayed before."""
    rank, covered = len(found.skeleton), len(found.skeleton) + len(found.rest)
    order = np.concatenate([found.skeleton, found.rest, np.arange(covered, len(indices))])
    indices, block = indices[order], block.take(order, axis=0).take(order, axis=1)
    if rank == len(indices):
        return [], Remainder(indices, indices[:0], block)
    steps: list[Step] = [Decoupling(indices[:rank], indices[rank:covered], found.weights)]
    size = np.abs(block.diagonal()).max() + np.abs(block[::8]).max()
    block[rank:covered] -= product(found.weights, block[:rank])
    block[:, rank:covered] -= product(found.weights, block[:, :rank].T).T

    kept, pivot = rank, LU(block[rank:, rank:])
    upper = pivot.solve(block[rank:, :rank]) if rank else np.empty((len(block), 0))
    if pivot.least_pivot < _LEAST_PIVOT * size or not np.abs(upper).max(initial=0) < _MAX_GROWTH:
        rotation, kept = _weak_first(indices, block, rank, size)
        steps.append(rotation)
        if kept == len(indices):
            return steps, Remainder(indices[:rank], indices[rank:], block)
        pivot = LU(block[kept:, kept:])
        upper = pivot.solve(block[kept:, :kept]) if kept else upper
    lower = block[:kept, kept:].copy()
    steps.append(Elimination(indices[kept:], indices[:kept], pivot, lower, upper))
    return steps, Remainder(indices[:rank], indices[rank:kept], block[:kept, :kept] - lower @ upper)


def _weak_first(indices: np.ndarray, block: np.ndarray, rank: int, size: float) -> tuple[Rotation, int]:
    """Turn `block` past `rank` to its singular vectors, in place. Also give where the strong ones begin."""
    left, values, right = np.linalg.svd(block[rank:, rank:])
    rotation = Rotation(indices[rank:], left[:, ::-1].conj().T.copy(), right[::-1].conj().T.copy())
    block[rank:] = rotation.left @ block[rank:]
    block[:, rank:] = block[:, rank:] @ rotation.right
    kept = rank + np.count_nonzero(values <= _WEAK * size)
    for weak in (block[rank:kept], block[:, rank:kept].T):
        if kept > rank and not np.linalg.svd(weak, compute_uv=False)[-1] > ROUNDING * size:
            raise SingularOperator()
    return rotation, int(kept)


def size_of(step: Step) -> int:
    """In bytes."""
    return sum(part.nbytes for part in step)
