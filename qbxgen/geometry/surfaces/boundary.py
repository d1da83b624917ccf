"""Surfaces cut into patches, each with a square of Gauss–Legendre nodes."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from qbxgen.errors import QbxError, TooLarge
from qbxgen.geometry.polynomials import gauss, lagrange
from qbxgen.geometry.surfaces.atlas import SurfaceAtlas
from qbxgen.geometry.surfaces.fitting import halved
from qbxgen.geometry.surfaces.patches import WHOLE, norms, within
from qbxgen.geometry.surfaces.surface import Surface, whole
from qbxgen.support.display import card, sketch
from qbxgen.support.double_double import add, two_sum
from qbxgen.support.indexing import bounds_of, expand
from qbxgen.support.limits import MAX_NODES
from qbxgen.support.memory import require_memory

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix

_THINNEST = 1e-9  # of its surface's size


class SurfaceNodes:
    """Places on the surfaces of an atlas: node i is at `places[i]` on its patch `root[i]`.

    `points` and `normals` are (n, 3); `weights`, `names` and `surface_index` are (n,).
    """

    dim = 3
    is_lifted = False

    def __init__(
        self, atlas: SurfaceAtlas, root: np.ndarray, places: np.ndarray, offsets: np.ndarray, areas: np.ndarray
    ) -> None:
        """`offsets` are from the anchors, and `areas` are the normals times the weights."""
        self.atlas, self.root, self.places = atlas, root, places
        self.points, self.low = two_sum(atlas.patches.anchors[root], offsets)
        self.weights = norms(areas)
        self.normals = areas / self.weights[:, None]
        self.edge_index = atlas.face[root]
        for array in (self.points, self.normals, self.weights):
            array.flags.writeable = False

    def __len__(self) -> int:
        return len(self.points)

    def take(self, index: np.ndarray) -> "SurfaceNodes":
        root = self.root[index]
        offsets = (self.points[index] - self.atlas.patches.anchors[root]) + self.low[index]
        return SurfaceNodes(
            self.atlas, root, self.places[index], offsets, self.normals[index] * self.weights[index, None]
        )

    def lifted(self, heights: np.ndarray | float) -> "SurfaceNodes":
        """Moved off the surface along their normals, which they keep."""
        nodes = self.take(np.arange(len(self)))
        nodes.points, nodes.low = add(self.points, self.low, self.normals * np.reshape(heights, (-1, 1)))
        nodes.is_lifted = True
        return nodes

    @property
    def surfaces(self) -> tuple[Surface, ...]:
        return self.atlas.surfaces

    @cached_property
    def surface_index(self) -> np.ndarray:
        return self.atlas.edges.curve[self.edge_index]

    curves, curve_index = surfaces, property(lambda self: self.surface_index)  # as the solvers know them

    @property
    def names(self) -> np.ndarray:
        return self.atlas.names[self.edge_index]


class SurfaceBoundary(SurfaceNodes):
    """What `discretize` returns for surfaces: `order` × `order` nodes on each of `patches`.

    Patch p is the part `boxes[p]` of the atlas's patch `roots[p]`. The `roots` ascend.
    """

    def __init__(self, atlas: SurfaceAtlas, roots: np.ndarray, boxes: np.ndarray, order: int, tol: float) -> None:
        require_nodes(len(roots) * order**2)
        self.roots, self.boxes, self.order, self.nodes, self.tol = roots, boxes, order, order**2, tol
        self.patches, (s, weights) = atlas.patches.restricted(roots, boxes), gauss(order)
        u, v = within(boxes, s).transpose(1, 0, 2)
        places = np.stack(np.broadcast_arrays(u[:, :, None], v[:, None]), axis=-1).reshape(-1, 2)
        areas = self.patches.areas_on_grid(s, s) * np.outer(weights, weights)[:, :, None]
        offsets = self.patches.on_grid(s, s).reshape(-1, 3)
        super().__init__(atlas, np.repeat(roots, self.nodes), places, offsets, areas.reshape(-1, 3))

    @classmethod
    def uncut(cls, atlas: SurfaceAtlas, order: int, tol: float) -> "SurfaceBoundary":
        return cls(atlas, np.arange(len(atlas.patches)), whole(len(atlas.patches)), order, tol)

    def outlines(self) -> list[np.ndarray]:
        return self.patches.outlines()

    def _repr_html_(self) -> str:
        facts = {"surfaces": len(self.surfaces), "patches": len(self.patches), "nodes": len(self)}
        return card("Boundary", facts | {"tol": f"{self.tol:g}"}, sketch(self.outlines()))

    def __repr__(self) -> str:
        surfaces = f"{len(self.surfaces)} surface{'s' * (len(self.surfaces) > 1)}"
        return f"<Boundary of {surfaces}: {len(self.patches)} patches, {len(self)} nodes, tol {self.tol:g}>"

    def __reduce__(self) -> tuple[type, tuple[SurfaceAtlas, np.ndarray, np.ndarray, int, float]]:
        return SurfaceBoundary, (self.atlas, self.roots, self.boxes, self.order, self.tol)

    @cached_property
    def face(self) -> np.ndarray:
        """(patches,)"""
        return self.atlas.face[self.roots]

    @cached_property
    def sizes(self) -> np.ndarray:
        """(patches,) of the surface of each."""
        return self.atlas.size[self.atlas.edges.curve[self.face]]

    @cached_property
    def areas(self) -> np.ndarray:
        """(patches,)"""
        return self.weights.reshape(-1, self.nodes).sum(axis=1)

    @cached_property
    def widths(self) -> np.ndarray:
        """(patches,) across each one's longer direction."""
        return self.areas / (2 * self.patches.speeds.max(axis=1))

    @property
    def local_lengths(self) -> np.ndarray:
        """(n,) the width of each node's patch."""
        return np.repeat(self.widths, self.nodes)

    @property
    def longest_on_edges(self) -> np.ndarray:
        """(faces,) the width of the widest patch."""
        np.maximum.at(longest := np.zeros(len(self.atlas.names)), self.face, self.widths)
        return longest

    @property
    def is_outer_side(self) -> np.ndarray:
        """(patches, 4): whether each side is part of a side of its root."""
        return (self.boxes == WHOLE).reshape(-1, 4)

    def nodes_at(self, patch: np.ndarray, places: np.ndarray, shares: np.ndarray | float = 1.0) -> SurfaceNodes:
        """At (m, 2) places on the patches, with weights for these shares of the parameters' square."""
        offsets, *tangents = self.patches.at(patch, places)
        boxes = self.boxes[patch]
        on_roots = within(boxes, places[:, :, None])[:, :, 0].clip(boxes[:, :, 0], boxes[:, :, 1])  # against rounding
        return SurfaceNodes(
            self.atlas, self.roots[patch], on_roots, offsets, 4 * np.cross(*tangents) * np.reshape(shares, (-1, 1))
        )

    def find(self, other: SurfaceNodes) -> tuple[np.ndarray, np.ndarray]:
        """The patch of each node of the same atlas, and its place there; −1 if its face is not here."""
        if other is self:
            s = gauss(self.order)[0]
            places = np.stack(np.meshgrid(s, s, indexing="ij"), axis=-1).reshape(-1, 2)
            return np.repeat(np.arange(len(self.patches)), self.nodes), np.tile(places, (len(self.patches), 1))
        if not self.is_on_surfaces_of(other):
            raise QbxError("the two boundaries lie on different surfaces; discretize the same surfaces, in one order")
        starts = bounds_of(np.bincount(self.roots, minlength=len(self.atlas.patches)))
        patch, order = np.full(len(other), -1), np.argsort(other.root, kind="stable")
        counts = np.diff(starts)[other.root[order]]
        for some in np.split(np.arange(len(order)), np.flatnonzero(np.diff(np.cumsum(counts) >> 22)) + 1):
            node, j = expand(counts[some])
            node = order[some][node]
            candidate = starts[other.root[node]] + j
            for axis in (0, 1):
                s, (lower, upper) = other.places[node, axis], self.boxes[candidate, axis].T
                node, candidate = (x[(lower <= s) & (s <= upper)] for x in (node, candidate))
            patch[node] = candidate
        boxes = self.boxes[patch]
        return patch, ((other.places - boxes.mean(axis=2)) / np.diff(boxes, axis=2)[:, :, 0] * 2).clip(-1, 1)

    def is_on_surfaces_of(self, other: SurfaceNodes) -> bool:
        mine, theirs = self.atlas.patches, other.atlas.patches
        return mine is theirs or (
            np.array_equal(mine.shapes, theirs.shapes) and np.array_equal(mine.anchors, theirs.anchors)
        )

    def interpolation(self, patch: np.ndarray, places: np.ndarray) -> "csr_matrix":
        """The CSR matrix from nodal values to values at (m, 2) places on the patches."""
        from scipy.sparse import csr_matrix

        rows = lagrange(self.order, places[:, 0])[:, :, None] * lagrange(self.order, places[:, 1])[:, None]
        columns = patch[:, None] * self.nodes + np.arange(self.nodes)
        return csr_matrix(
            (rows.ravel(), columns.ravel(), np.arange(len(patch) + 1) * self.nodes), (len(patch), len(self))
        )

    def part(self, faces: ArrayLike) -> "SurfaceBoundary":
        """Only the faces in a mask, with the very same nodes."""
        chosen = np.asarray(faces, bool)[self.face]
        return self if chosen.all() else self.on(self.roots[chosen], self.boxes[chosen])

    def on(self, roots: np.ndarray, boxes: np.ndarray) -> "SurfaceBoundary":
        return SurfaceBoundary(self.atlas, roots, boxes, self.order, self.tol)

    @cached_property
    def room(self) -> np.ndarray:
        """(patches, 2): how many times longer than the thinnest allowed each is, along u and along v."""
        return np.minimum(
            2 * self.patches.speeds / (_THINNEST * self.sizes[:, None]), np.diff(self.boxes, axis=2)[:, :, 0] / 1e-11
        )

    def refined(self, along: np.ndarray) -> "SurfaceBoundary":
        """Halved in the (patches, 2) directions marked."""
        if not (along := along & (self.room > 2)).any():
            return self
        boxes, parent = halved(self.boxes, along)
        return self.on(self.roots[parent], boxes)

    def until(self, is_coarse: Callable[["SurfaceBoundary"], np.ndarray]) -> "SurfaceBoundary":
        """Halved again and again in the (patches, 2) directions that `is_coarse` marks."""
        boundary = self
        while (finer := boundary.refined(is_coarse(boundary))) is not boundary:
            boundary = finer
        return boundary

    def cut(self, cuts: list[tuple[np.ndarray, np.ndarray]]) -> "SurfaceBoundary":
        """For u and for v: patches, and places in (−1, 1) at which each is cut right across."""
        count, edges = len(self.patches), []
        for patch, s in cuts:
            patch, s = np.append(patch, np.tile(np.arange(count), 2)), np.append(s, np.repeat([-1.0, 1.0], count))
            order = np.lexsort((s, patch))
            edges.append((s[order], bounds_of(np.bincount(patch))))
        pieces = np.column_stack([np.diff(starts) - 1 for _, starts in edges])
        require_nodes(int(pieces.prod(axis=1).sum()) * self.nodes)
        parent, index = expand(pieces.prod(axis=1))
        steps = np.divmod(index, pieces[parent, 1])
        ends = np.stack(
            [s[(starts[parent] + j)[:, None] + [0, 1]] for (s, starts), j in zip(edges, steps, strict=True)], 1
        )
        boxes = self.boxes[parent]
        return self.on(self.roots[parent], np.where(ends == WHOLE, boxes, within(boxes, ends)))


def require_nodes(count: int) -> None:
    mend = "ask for a larger tol, or simplify the surface"
    if count > MAX_NODES:
        raise TooLarge(f"the surface needs {count:,} nodes, and the limit is {MAX_NODES:,}; {mend}")
    require_memory(600.0 * count, f"a surface of {count:,} nodes", mend)
