"""Several closed surfaces: how they nest, and the cells into which they divide space.

The solvers ask of it what they ask of the atlas of curves, so a face is an `edge` here, and a surface a `curve`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.surfaces.crossings import contact
from qbxgen.geometry.surfaces.patches import Patches
from qbxgen.geometry.surfaces.surface import KINK, Surface, place_of
from qbxgen.geometry.surfaces.tessellation import cells_within, tessellated, winding_numbers
from qbxgen.support.indexing import bounds_of


class Faces(NamedTuple):
    curve: np.ndarray  # the surface of each
    left: np.ndarray  # the cell behind it
    right: np.ndarray  # the cell to which its normal points


def containment(surfaces: Sequence[Surface]) -> np.ndarray:
    """[i, j]: whether surface i encloses surface j. Raises QbxError if any two touch."""
    holds, bounds = np.zeros((len(surfaces),) * 2, bool), np.array([x.bounds for x in surfaces])
    margins = np.array([0.02 * x.size for x in surfaces])[:, None]
    low, high = bounds[:, 0] - margins, bounds[:, 1] + margins
    for i, j in combinations(range(len(surfaces)), 2):
        if (low[i] > high[j]).any() or (low[j] > high[i]).any():
            continue
        small, large = sorted((i, j), key=lambda k: surfaces[k].volume)
        if (place := contact(surfaces[i].patches, surfaces[j].patches, surfaces[small].size)) is not None:
            raise QbxError(
                f"the surfaces {i} and {j} touch or cross near {place_of(place)}; in space, bodies and materials must "
                "nest or lie apart. Move them apart, or unite them in one mesh"
            )
        holds[large, small] = _encloses(surfaces[large], surfaces[small])
    return holds


def _encloses(outer: Surface, inner: Surface) -> bool:
    """For surfaces that do not meet. The inner one's skin may lie within the sag of the outer's triangles."""
    if (inner.bounds[0] < outer.bounds[0] - 0.02 * outer.size).any() or (
        inner.bounds[1] > outer.bounds[1] + 0.02 * outer.size
    ).any():
        return False
    mesh = tessellated(outer.patches, cells_within(outer.patches, 2e-4 * outer.size))
    own = inner.patches[:: 1 + len(inner.patches) // 8]
    index, middle = np.arange(len(own)), np.zeros((len(own), 2))
    depth = min(1e-3 * outer.size, 0.3 * inner.volume / inner.area)
    points = own.anchors + own.at(index, middle)[0] - depth * own.normals_at(index, middle)
    return bool(np.median(winding_numbers(mesh.points[mesh.triangles], points)) > 0.5)


def parents(holds: np.ndarray) -> np.ndarray:
    """The cell around each surface, where cell 0 is unbounded and cell i + 1 is just inside surface i."""
    depth = holds.sum(axis=0)
    return np.where(depth > 0, (holds * (depth[:, None] + 1)).argmax(axis=0) + 1, 0)


@dataclass(frozen=True, eq=False)
class SurfaceAtlas:
    """`around` is the cell outside each surface, or −1 for one that is left out. `inward` marks reversed normals."""

    surfaces: tuple[Surface, ...]
    around: np.ndarray
    inward: np.ndarray
    enclosed: np.ndarray  # (cells,)

    nouns = "face", "surface"

    @classmethod
    def of(cls, surfaces: Sequence[Surface]) -> "SurfaceAtlas":
        """With normals that point out of what an odd number of them surround."""
        is_cavity = (holds := containment(surfaces)).sum(axis=0) % 2 == 1
        return cls(tuple(surfaces), parents(holds), is_cavity, np.append(False, ~is_cavity))

    @property
    def curves(self) -> tuple[Surface, ...]:
        return self.surfaces

    @cached_property
    def _kept(self) -> list[tuple[int, Surface]]:
        return [(i, x) for i, x in enumerate(self.surfaces) if self.around[i] >= 0]

    @cached_property
    def edges(self) -> Faces:
        curve = np.concatenate([np.full(len(x.labels), i) for i, x in self._kept])
        sides = np.stack([curve + 1, self.around[curve]])
        return Faces(curve, *np.where(self.inward[curve], sides[::-1], sides))

    @cached_property
    def names(self) -> np.ndarray:
        return np.array([label for _, x in self._kept for label in x.labels])

    @cached_property
    def size(self) -> np.ndarray:
        return np.array([x.size for x in self.surfaces])

    def components(self) -> np.ndarray:
        """(faces,) a number that those of one surface share."""
        return np.unique(self.edges.curve, return_inverse=True)[1]

    @cached_property
    def patches(self) -> Patches:
        return Patches.joined([x.patches.flipped(self.inward[i]) for i, x in self._kept])

    @cached_property
    def _first_faces(self) -> np.ndarray:
        firsts = bounds_of(np.array([len(x.labels) for _, x in self._kept]))[:-1]
        return np.repeat(firsts, [len(x.patches) for _, x in self._kept])

    @cached_property
    def face(self) -> np.ndarray:
        """(patches,)"""
        return np.concatenate([x.face for _, x in self._kept]) + self._first_faces

    def _by_side(self, name: str) -> np.ndarray:
        return np.concatenate(
            [getattr(x, name)[:, [1, 0, 2, 3] if self.inward[i] else slice(None)] for i, x in self._kept]
        )

    @cached_property
    def turns(self) -> np.ndarray:
        """(patches, 4), as a surface has them."""
        return self._by_side("turns")

    @cached_property
    def across(self) -> np.ndarray:
        return self._by_side("across") + self._first_faces[:, None]

    @property
    def has_edges(self) -> bool:
        return bool((self.turns > KINK).any())
