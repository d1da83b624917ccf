"""Any curves as a graph: edges that meet at vertices, with a face on each side."""

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.atlas import Atlas
from qbxgen.geometry.curves.bundle import Bundle
from qbxgen.geometry.curves.contacts import find_contacts
from qbxgen.geometry.curves.curve import Curve, as_curves
from qbxgen.geometry.curves.cutting import coinciding, cut_up
from qbxgen.geometry.curves.faces import find_faces
from qbxgen.geometry.curves.inside import Outline
from qbxgen.geometry.curves.outlines import outlines
from qbxgen.geometry.curves.survey import Survey
from qbxgen.geometry.graphs import components, least_in_groups, numbered
from qbxgen.support.arguments import as_points
from qbxgen.support.double_double import to_complex

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix

_MEND = "combine them with curves.union, curves.difference or curves.intersection, or move them apart"


class Stretches(NamedTuple):
    """Every piece of every curve, with the `edge` that it lies on: along it if `sign` is +1, else against it."""

    curve: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    edge: np.ndarray
    sign: np.ndarray
    name: np.ndarray


class Graph:
    """Of closed and open curves that may nest, touch, cross, overlap and end on one another.

    Edges end at junctions, tips, cusps, changes of name and t = 0. An edge that several curves share belongs to
    the first of them. Face 0 is the unbounded one. Places within `snap` of each other count as one.
    """

    def __init__(self, curves: Curve | Iterable[Curve], snap: float = 0.0) -> None:
        self._bundle = bundle = Bundle(as_curves(curves))
        self.curves, self.snap, whole = bundle.curves, snap, Survey.of_curves(bundle)
        # Features of just the size of the tolerance may be judged both ways, and then another one settles them.
        blur = bundle.blur.max()
        for reach in dict.fromkeys([snap, snap / 4, snap / 32, 0.0, 4 * blur, 30 * blur]):
            cut, pull = cut_up(whole, find_contacts(whole, reach), reach)
            owner, sign = coinciding(cut, pull)
            owns = owner == np.arange(len(owner))
            self._survey = cut if owns.all() else Survey(bundle, cut.edges.take(owns), cut.vertices)
            if faces := find_faces(self._survey, pull):
                break
        else:
            raise QbxError("the curves come too close in too many places to tell how they meet; simplify them")
        self.reach = reach  # the tolerance that settled it
        self.edges = self._survey.edges._replace(left=faces.face[::2], right=faces.face[1::2])
        self.vertices, self.areas, self._rotation = cut.vertices.high, faces.areas, faces.rotation
        self.stretches = Stretches(*cut.edges[:3], numbered(owner), sign, cut.atlas.names)
        self.names, self.face_count = self.stretches.name[owns], len(self.areas)

    def __repr__(self) -> str:
        return f"<Graph of {len(self.vertices)} vertices, {len(self.names)} edges and {self.face_count} faces>"

    @cached_property
    def winding(self) -> "csr_matrix":
        """(faces, curves): how often each closed curve runs counter-clockwise around each face."""
        from scipy.sparse import csgraph, csr_matrix

        (left, right), count, on = (self.edges.left, self.edges.right), self.face_count, self.stretches
        signs = on.sign * self._bundle.closed[on.curve]
        along = csr_matrix((signs, (on.edge, on.curve)), (len(left), len(self.curves)))
        touching = csr_matrix((np.ones(len(left)), (left, right)), (count, count))
        parent = csgraph.breadth_first_order(touching, 0, directed=False)[1].clip(0)
        entered, before = np.append(left, right), np.append(right, left)
        ways = np.flatnonzero((parent[entered] == before) & (entered > 0))
        ways = ways[least_in_groups(entered[ways])]
        steps = np.where(ways < len(left), 1, -1), (entered[ways], ways % len(left))
        total = csr_matrix(steps, (count, len(left))) @ along
        while parent.any():
            total, parent = total + total[parent], parent[parent]
        total.eliminate_zeros()
        return total

    def multiplicity(self, which: ArrayLike | None = None) -> np.ndarray:
        """(edges,): how many times the closed curves `which`, or all, run along each edge."""
        return np.bincount(self.stretches.edge[self._closed(which)[self.stretches.curve]], minlength=len(self.names))

    def odd(self, which: ArrayLike | None = None) -> np.ndarray:
        """(faces,): whether an odd number of the closed curves `which`, or of all, surround each."""
        flips, left, right = self.multiplicity(which) % 2, 2 * self.edges.left, 2 * self.edges.right
        # Each face appears twice, as even and as odd. The true one of the two is connected with an even face 0.
        root = components(2 * self.face_count, np.append(left, left + 1), np.append(right + flips, right + 1 - flips))
        return root[1::2] == 0

    def _closed(self, which: ArrayLike | None) -> np.ndarray:
        chosen = np.zeros(len(self.curves), bool)
        chosen[slice(None) if which is None else np.fromiter(np.ravel(which), int)] = True
        return chosen & self._bundle.closed

    @cached_property
    def _outline(self) -> Outline:
        return Outline(self._survey.panels)

    def face_at(self, points: ArrayLike) -> np.ndarray:
        """For (m, 2) points, the face of each. One on an edge may get either side."""
        return self._outline.labels(to_complex(as_points(points, "points")), self.edges.left, self.edges.right)

    def merged(self, kept: np.ndarray) -> np.ndarray:
        """(faces,): the region of each once only the edges `kept` are left. Region 0 is the unbounded one."""
        return numbered(components(self.face_count, self.edges.left[~kept], self.edges.right[~kept]))

    def atlas(
        self,
        kept: np.ndarray,
        flipped: np.ndarray,
        regions: np.ndarray,
        enclosed: np.ndarray,
        singular: np.ndarray | None = None,
    ) -> Atlas:
        """The edges `kept` (a mask, or indices in any order), between the `regions` that label the faces.

        Those that are `flipped` run against t. `enclosed` marks the regions that a boundary `contains`, and
        `singular` more vertices to treat as junctions.
        """
        edges = self.edges._replace(left=regions[self.edges.left], right=regions[self.edges.right])
        edges, vertices = edges.flipped(flipped).take(kept), self._survey.vertices
        if not len(edges.curve):
            raise QbxError("the curves leave no edge: each is covered by another, or lies on one")
        vertices = vertices if singular is None else vertices._replace(singular=np.array(singular, bool))
        return Atlas(self._bundle, edges, vertices, np.array(enclosed, bool))

    def outline(self, chosen: np.ndarray) -> list[Curve]:
        """Simple closed curves around the faces `chosen`, a mask. They keep their names, and may touch at points.

        Parts and holes that are thinner than `snap` are left out.
        """
        on = self.stretches
        names = on.name[least_in_groups(on.edge, on.name == "")]
        found = outlines(self._bundle, self.edges, self._survey.vertices, self._rotation, names, np.array(chosen, bool))
        if not self.snap or not found:
            return [curve for curve, _ in found]
        # Bending curves onto their vertices may cross them where they run close, as at a cusp.
        exact = Graph([curve for curve, _ in found])
        inside = exact.winding @ np.array([sign for _, sign in found]) + bool(chosen[0]) > 0
        inside = inside & ~exact.slivers(inside, self.snap / 2)
        return exact.outline(inside | exact.slivers(inside, self.snap / 2))

    @property
    def lengths(self) -> np.ndarray:
        """Of the edges."""
        return self._survey.lengths

    def slivers(self, chosen: np.ndarray, width: float) -> np.ndarray:
        """(faces,): those in a patch of chosen faces, or of others, that is narrower than `width` on average."""
        left, right = self.edges.left, self.edges.right
        patch = self.merged(borders := chosen[left] != chosen[right])
        around = np.bincount(patch[np.append(left, right)], np.tile(self.lengths * borders, 2))
        return (2 * np.bincount(patch, self.areas) < width * around)[patch]

    def require_uncrossed(self, which: ArrayLike | None = None) -> None:
        """Refuse closed curves that cross. They may touch, and share edges."""
        chosen, on, edges = self._closed(which), self.stretches, self.edges
        if len(self.vertices) == len(on.edge) == len(self.curves) and (edges.tail == edges.head).all():
            return
        mine = np.flatnonzero(chosen[on.curve])
        for curve in np.flatnonzero(chosen & (np.bincount(on.curve, minlength=len(chosen)) == 0)):
            raise QbxError(f"curve {curve} is lost in the rounding of the others; enlarge it or leave it out")
        _, first, counts = np.unique(
            (on.curve * len(self.names) + on.edge)[mine], return_index=True, return_counts=True
        )
        for i in mine[first[counts > 1]]:
            where = self._bundle.describe(on.curve[i], on.lower[i] + (on.upper[i] - on.lower[i]) // 2)
            raise QbxError(
                f"{self._who(on.curve[i])} runs over itself at {where}; trace each edge once, and give a strip of "
                "no thickness as an open curve"
            )
        if np.bincount(np.append(edges.tail[on.edge[mine]], edges.head[on.edge[mine]])).max(initial=0) <= 2:
            return
        winding = self.winding[:, chosen]
        highest, lowest = (x.toarray().ravel() for x in (winding.max(axis=0), winding.min(axis=0)))
        for curve in np.flatnonzero(chosen)[highest - lowest != 1]:
            self._refuse(curve, curve)
        shared = (abs(winding).T @ abs(winding)).tocoo()
        a, b, own = shared.row, shared.col, shared.diagonal()
        crossing = (a < b) & ((shared.data < np.minimum(own[a], own[b])) | (own[a] == own[b]))
        for i in np.flatnonzero(crossing):
            first, second = np.flatnonzero(chosen)[[a[i], b[i]]]
            if shared.data[i] == own[a[i]]:
                raise QbxError(f"curves {first} and {second} are the same; leave one out, or take their curves.union")
            self._refuse(first, second)

    def _who(self, curve: int) -> str:
        return f"curve {curve}" if len(self.curves) > 1 else "the curve"

    def _refuse(self, first: int, second: int) -> NoReturn:
        on = self.stretches
        start = np.where(on.sign > 0, self.edges.tail[on.edge], self.edges.head[on.edge])
        own, theirs = np.flatnonzero(on.curve == first), np.flatnonzero(on.curve == second)
        i = own[(np.bincount(start[theirs], minlength=len(self.vertices))[start[own]] > (first == second)).argmax()]
        j = theirs[start[theirs] == start[i]][-1]
        places = " meets ".join(self._bundle.describe(on.curve[k], on.lower[k]) for k in (i, j))
        if first == second:
            raise QbxError(
                f"{self._who(first)} crosses itself: {places}; curves.union(curve) gives the outline of what it "
                "surrounds, and curves.difference cuts holes"
            )
        raise QbxError(f"curves {first} and {second} cross: {places}; {_MEND}")
