"""Where the field lives: the edges that matter, and what fills the plane on each side of them.

A cell is a connected part of the plane between edges. A region is all the cells of one material, and region 0 is the
background. Side 0 of an edge is its left, and side 1 is its right, to which the normal points. In space, the faces of
surfaces take the place of edges.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.curve import Curve
from qbxgen.geometry.curves.graph import Graph
from qbxgen.geometry.discretizations import AnyAtlas
from qbxgen.geometry.graphs import components
from qbxgen.geometry.surfaces.atlas import SurfaceAtlas
from qbxgen.solvers.materials import Material
from qbxgen.solvers.medium import Medium

VOID = -1  # in place of a region: inside a body, or beyond a wall
SIGNS = np.array([-1, 1])  # of the two sides, along the normal


def sense(medium: Medium) -> int:
    """+1 if the kernel's waves go with exp(−iωt), or it has none; −1 for exp(+iωt)."""
    return 1 if (medium.oscillation or 0).real >= 0 else -1


class Region(NamedTuple):
    medium: Medium
    coefficient: complex = 1.0

    @property
    def jump(self) -> complex | None:
        """c, where D jumps by c times its density and the flux of S by −c; None if no one number says that."""
        return None if self.medium.order == 4 else self.medium.jump

    @property
    def compliance(self) -> float:
        """About the value that a unit of the kernel's flux causes over a unit length."""
        return abs(self.medium.strength / (2 * self.jump)) if self.jump else 1.0


@dataclass(frozen=True, eq=False)
class Domain:
    atlas: AnyAtlas
    regions: tuple[Region, ...]
    filling: np.ndarray  # (cells,) the region of each, or VOID
    is_wall: np.ndarray  # (edges,) it takes a condition; any other edge is an interface
    side: int  # +1 for an exterior problem, −1 for an interior one
    bodies: int  # the first so many curves are the geometry, and the rest belong to materials

    @classmethod
    def of_atlas(cls, atlas: AnyAtlas, side: int, background: Medium, inside: Medium | None = None) -> "Domain":
        """For curves that are discretized already. `inside` fills the bodies, whose edges are then interfaces."""
        regions = tuple(Region(medium) for medium in (background, inside) if medium)
        filling = np.where(atlas.enclosed == (side < 0), 0, VOID if inside is None else 1)
        return cls(atlas, regions, filling, np.full(len(atlas.names), inside is None), side, len(atlas.curves))

    @property
    def medium(self) -> Medium:
        """Of the background."""
        return self.regions[0].medium

    @property
    def components(self) -> int:
        return self.medium.G.shape[1]

    @cached_property
    def cells(self) -> np.ndarray:
        """(2, edges): the cell on each side."""
        return np.stack([self.atlas.edges.left, self.atlas.edges.right])

    @cached_property
    def beside(self) -> np.ndarray:
        """(2, edges): the region on each side, or VOID."""
        return self.filling[self.cells]

    @cached_property
    def is_live(self) -> np.ndarray:
        """(2, edges): whether there is a field on each side."""
        return self.beside != VOID

    @cached_property
    def coefficients(self) -> np.ndarray:
        """(2, edges); 1 in the void."""
        return self.on_sides([region.coefficient for region in self.regions])

    @cached_property
    def compliances(self) -> np.ndarray:
        """(2, edges); 0 in the void."""
        return self.on_sides([region.compliance for region in self.regions], 0)

    @cached_property
    def wavenumber(self) -> float:
        """The greatest of any material; 0 if none has waves."""
        return max(abs(medium.oscillation or 0) for medium, _ in self.regions)

    @cached_property
    def length(self) -> float:
        """Over which the field varies."""
        return 1 / max(abs(self.medium.oscillation or 0), 2 / self.atlas.size.max())

    @cached_property
    def present(self) -> list[int]:
        """The regions that no other covers wholly."""
        return np.unique(self.beside[self.is_live]).tolist()

    @property
    def is_uniform(self) -> bool:
        """There is no wall and no contrast, so that nothing scatters."""
        kinds = {(self.regions[i].medium.G.parts, self.regions[i].coefficient) for i in self.present}
        return len(kinds) == 1 and not self.is_wall.any()

    @property
    def admits_constants(self) -> bool:
        """A constant solves the equation of every region, and has no flux."""
        return all(region.medium.has_free_level for region in self.regions)

    @property
    def is_free_far_away(self) -> bool:
        """Infinity does not fix the field's level. It may tend to any constant in the plane, but in space only to 0."""
        return bool(self.filling[0] == VOID or self.medium.grows)

    def edges_of(self, region: int) -> np.ndarray:
        return (self.beside == region).any(axis=0)

    def on_sides(self, values: Sequence[complex], void: complex = 1.0) -> np.ndarray:
        """(2, edges), from one value for each region."""
        return np.array([*values, void])[self.beside]

    def joined(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """(cells,) a label that the cells first[i] and second[i] share."""
        return components(len(self.filling), first, second)

    def around_holes(self, region: int) -> np.ndarray:
        """(edges,) those between the region and a bounded part of the rest of the plane."""
        others = self.beside != region
        rest = self.joined(*self.cells[:, others.all(axis=0)])
        return (others & ~others[::-1] & (rest[self.cells] != rest[0])).any(axis=0)

    def describe(self, edge: int) -> str:
        """For a message."""
        edges, name = self.atlas.edges, str(self.atlas.names[edge])
        whole = f"{self.atlas.nouns[1]} {edges.curve[edge]}"
        if name:
            return f"{self.atlas.nouns[0]} {name!r} of {whole}"
        if (edges.curve == edges.curve[edge]).sum() == 1:
            return whole
        if isinstance(self.atlas, SurfaceAtlas):
            return f"the unnamed part of {whole}"
        ends = self.atlas.vertices.high[[self.atlas.edges.tail[edge], self.atlas.edges.head[edge]]]
        tail, head = (f"({z.real:.6g}, {z.imag:.6g})" for z in np.round(ends, 12) + 0.0)
        return f"the edge of curve {edges.curve[edge]} from {tail} to {head}"


def regions_of(
    layers: np.ndarray, background: Medium, materials: list[Material], inside: Medium | None, has_bodies: bool
) -> tuple[list[Region], np.ndarray]:
    """The distinct regions, and that of each of the `layers`: 0 for the background, then materials, then bodies."""
    painted = [Region(background)]
    painted += [Region(background if m.kernel is None else Medium.of(m.kernel), m.coefficient) for m in materials]
    numbers: dict[object, int] = {}
    alike = [numbers.setdefault((region.medium.G.parts, region.coefficient), len(numbers)) for region in painted]
    if not (has_bodies or np.take([*alike, 1], layers).any()):  # else no edge would be left
        alike = list(range(len(painted)))
    regions = [painted[alike.index(i)] for i in range(max(alike) + 1)] + ([Region(inside)] if inside else [])
    return regions, np.take([*alike, len(regions) - 1 if inside else VOID], layers)


class Painting:
    """Curves, and materials painted in order beneath them. `inside` fills the bodies, which are otherwise void."""

    def __init__(
        self, curves: list[Curve], side: int, background: Medium, materials: list[Material], inside: Medium | None
    ) -> None:
        if any(material.surfaces for material in materials):
            raise QbxError("a material is a surface, but the kernel is for the plane; give it curves")
        self._graph = graph = Graph([*curves, *(curve for material in materials for curve in material.curves)])
        self._side, self._bodies = side, len(curves)
        closed = np.flatnonzero([curve.closed for curve in curves])
        if side < 0 and not len(closed):
            raise QbxError("region='interior' needs a closed curve; open curves enclose nothing")
        if inside and len(closed) < len(curves):
            raise QbxError("an open curve has no inside for a kernel to fill; make it 'soft' or 'hard'")
        graph.require_uncrossed(closed)
        self._interior = graph.odd(closed)

        self._layer = np.zeros(graph.face_count, int)  # of the material that shows in each face
        ends = np.cumsum([len(curves), *(len(material.curves) for material in materials)])
        for i in range(len(materials)):
            self._layer[graph.odd(np.arange(ends[i], ends[i + 1]))] = i + 1
        in_bodies = self._interior != (side < 0)
        self._layer[in_bodies] = len(materials) + 1
        self._is_strip = np.zeros(len(graph.names), bool)
        self._is_strip[
            graph.stretches.edge[np.isin(graph.stretches.curve, np.setdiff1d(range(len(curves)), closed))]
        ] = 1

        self._regions, self._filling = regions_of(self._layer, background, materials, inside, bool(curves))

    def domain(self, singular: np.ndarray | None = None) -> Domain:
        """`singular` marks more vertices at which the field is not smooth."""
        graph, faces = self._graph, np.stack([self._graph.edges.left, self._graph.edges.right])
        beside = self._filling[faces]
        is_void = beside == VOID
        is_wall = (is_void[0] != is_void[1]) | (self._is_strip & ~is_void.any(axis=0))
        kept = is_wall | (beside[0] != beside[1])
        if len(hidden := np.setdiff1d(np.arange(self._bodies), graph.stretches.curve[kept[graph.stretches.edge]])):
            raise QbxError(f"curve {hidden[0]} lies wholly where there is no field; leave it out, or check region=")
        # Normals point out of the interior, and out of the later of two materials. An open curve keeps its own.
        inner, layers = self._interior[faces], self._layer[faces]
        flipped = np.where(inner[0] != inner[1], inner[1], ~is_wall & (layers[1] > layers[0]))
        cell = graph.merged(kept)
        face = np.unique(cell, return_index=True)[1]
        enclosed = self._interior | ((self._side > 0) & (self._filling != 0))
        atlas = graph.atlas(kept, flipped, cell, enclosed[face], singular)
        return Domain(atlas, tuple(self._regions), self._filling[face], is_wall[kept], self._side, self._bodies)
