"""What a kernel's values show of its symmetries, which spare the FMM most of its work in space.

A level has 316 translations there, but only 16 that no symmetry of the cube maps onto another. And the levels of a
homogeneous kernel differ only by a factor.
"""

from dataclasses import dataclass
from itertools import permutations, product
from typing import NamedTuple

import numpy as np

from qbxgen.runtime.sums import Interaction
from qbxgen.support.points import Points

_ALIKE = 1e-13


class Shuffle(NamedTuple):
    """A signed permutation: entry i of the result is `signs[i]` times entry `order[i]`."""

    order: np.ndarray
    signs: np.ndarray

    def __call__(self, vectors: np.ndarray) -> np.ndarray:
        return vectors[..., self.order] * self.signs + 0.0  # which leaves no −0


class Motion(NamedTuple):
    """Where `space` moves both points and their normals, entry (i, j) of the kernel moves as `rows` and `cols` say."""

    space: Shuffle
    rows: Shuffle
    cols: Shuffle


@dataclass(frozen=True)
class Symmetry:
    motions: list[Motion]  # the identity is first
    degree: float | None = None  # K(s·d) = s^degree·K(d)
    is_own_transpose: bool = False


def _shuffles(size: int) -> list[Shuffle]:
    choices = product(permutations(range(size)), product((1, -1), repeat=size))
    return [Shuffle(np.array(order), np.array(signs)) for order, signs in choices]


def symmetry_of(interaction: Interaction, extent: float) -> Symmetry:
    """At distances up to `extent`. In the plane, translations are too few and too small to be worth sharing."""
    dim, (rows, cols), spaces = interaction.integrand.dim, interaction.shape, _shuffles(interaction.integrand.dim)
    if dim == 2:
        return Symmetry([Motion(spaces[0], _shuffles(rows)[0], _shuffles(cols)[0])])
    samples = np.random.default_rng(0).normal(size=(24, 3, dim))  # a displacement and two normals each
    samples /= np.linalg.norm(samples, axis=2, keepdims=True)
    samples[:, 0] *= extent * 1.7 * 2.0 ** -(np.arange(len(samples)) ** 1.3 / 2)[:, None]
    halved, reversed_ = samples * [[0.5], [1], [1]], samples * [[-1], [1], [1]]
    *moved, half, back = _values(interaction, np.stack([*(space(samples) for space in spaces), halved, reversed_]))
    sizes = np.abs(moved[0]).max(axis=(1, 2), keepdims=True)
    usable = np.isfinite(sizes[:, 0, 0]) & (sizes[:, 0, 0] > 1e-280)
    *moved, half, back = (x[usable] / sizes[usable] for x in (*moved, half, back))
    if usable.sum() < 4:
        return Symmetry([Motion(spaces[0], _shuffles(rows)[0], _shuffles(cols)[0])])
    motions = [Motion(space, *found) for space, x in zip(spaces, moved, strict=True) if (found := _match(moved[0], x))]
    ratio = float(np.linalg.norm(half) / np.linalg.norm(moved[0]))
    is_homogeneous = usable.all() and np.abs(half - ratio * moved[0]).max() < _ALIKE * ratio
    has_normals = interaction.target_vectors or interaction.source_vectors
    is_own_transpose = rows == cols and not has_normals and np.abs(back.transpose(0, 2, 1) - moved[0]).max() < _ALIKE
    return Symmetry(motions, round(-np.log2(ratio), 12) if is_homogeneous else None, bool(is_own_transpose))


def _values(interaction: Interaction, samples: np.ndarray) -> np.ndarray:
    """(sets, samples, rows, cols) from (sets, samples, 3, dim)."""
    steps, at_target, at_source = samples.reshape(-1, *samples.shape[2:]).transpose(1, 0, 2)
    targets, sources = Points.at(steps, vectors=at_target[:, None]), Points.at(0 * steps, vectors=at_source[:, None])
    each = np.arange(len(steps) + 1)
    return interaction.blocks(targets, sources, each, each[:-1], 1).reshape(*samples.shape[:2], *interaction.shape)


def _match(before: np.ndarray, after: np.ndarray) -> tuple[Shuffle, Shuffle] | None:
    """How the rows and the columns of (samples, rows, cols) values were shuffled, if that is all that changed."""
    sizes, wanted, (_, rows, cols) = np.abs(before), np.abs(after), before.shape
    for i, j in product(*(map(np.array, permutations(range(size))) for size in (rows, cols))):
        if not np.abs(sizes[:, i[:, None], j] - wanted).max() < _ALIKE:
            continue
        for row_signs in map(np.array, product((1, -1), repeat=rows)):
            trial = before[:, i[:, None], j] * row_signs[:, None]
            col_signs = np.where((trial.conj() * after).real.sum(axis=(0, 1)) < 0, -1, 1)
            if np.abs(trial * col_signs - after).max() < _ALIKE:
                return Shuffle(i, row_signs), Shuffle(j, col_signs)
    return None
