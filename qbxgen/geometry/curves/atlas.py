"""The oriented edges of a boundary, with the polynomial pieces of each."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from qbxgen.geometry import polynomials
from qbxgen.geometry.curves.bundle import Bundle
from qbxgen.geometry.curves.chart import CORNER, CUSP_ANGLE, SMOOTH, TERMS, TICKS
from qbxgen.geometry.curves.edges import Edges, Vertices, continuations
from qbxgen.geometry.curves.mesh import Mesh
from qbxgen.geometry.graphs import components
from qbxgen.support.indexing import blocks, expand, search

# The shortest panels, over the size of their curve. At a cusp, rounding would cross the sides of shorter ones.
FLOOR, JUNCTION_FLOOR, CUSP_FLOOR = 1e-14, 1e-56, 1e-10
DEEP_FLOOR = 1e-19  # at a corner, for a solve that needs it; a position in two doubles holds 13 more digits


class Links(NamedTuple):
    """How the intervals of a mesh follow one another. `following` is a neighbour only where `joined`."""

    following: np.ndarray
    joined: np.ndarray
    start_vertex: np.ndarray  # -1 within an edge
    end_vertex: np.ndarray


class Atlas:
    """`enclosed` says which regions `Boundary.contains` counts. `marks` is (k, 2): edges and ticks of added corners."""

    floor = FLOOR

    nouns = "edge", "curve"  # for messages

    def __init__(
        self,
        bundle: Bundle,
        edges: Edges,
        vertices: Vertices,
        enclosed: np.ndarray | None = None,
        marks: np.ndarray | None = None,
    ) -> None:
        self.bundle, self.curves, self.size, self.edges = bundle, bundle.curves, bundle.size, edges
        self.enclosed = np.zeros(1, bool) if enclosed is None else enclosed
        self.marks = np.zeros((0, 2), np.int64) if marks is None else marks
        self.whole, self.after = edges.intervals(), continuations(edges, vertices, bundle.closed)
        self.is_junction = np.ones(len(vertices.high), bool)
        self.is_junction[edges.head[self.after >= 0]] = False
        # With a junction on a plain double, the low part of a position holds any distance from it, however small.
        self.vertices = vertices._replace(low=vertices.low * ~self.is_junction)
        self._lay_pieces()

    def deepened(self) -> "Atlas":
        """With a lower floor at corners."""
        deeper = Atlas(self.bundle, self.edges, self.vertices, self.enclosed, self.marks)
        deeper.floor = DEEP_FLOOR
        return deeper

    def _lay_pieces(self) -> None:
        bundle, edges, theirs = self.bundle, self.edges, self.bundle.pieces
        first, last = theirs.holding(edges.curve, edges.lower), theirs.holding(edges.curve, edges.upper - 1)
        edge, j = expand(last - first + 1)
        forward = edges.direction[edge] > 0
        source = np.where(forward, first[edge] + j, last[edge] - j)
        begin = np.where(forward, theirs.lower[source], TICKS - theirs.upper[source])
        end = begin + (theirs.upper - theirs.lower)[source]
        before = source - 1 + np.where(theirs.lower[source] == 0, bundle.piece_counts[theirs.edge[source]], 0)
        joints = bundle.joints[np.where(forward, source, before)]
        pieces = Mesh.of(edge, np.maximum(begin, self.whole.lower[edge]), np.minimum(end, self.whole.upper[edge]))
        if len(self.marks):
            uncut, pieces = pieces, pieces.cut(pieces.holding(*self.marks.T), self.marks[:, 1])
            owner = uncut.holding(pieces.edge, pieces.lower)
            source, forward, begin, end, joints = (x[owner] for x in (source, forward, begin, end, joints))
        self.pieces, self.joints = pieces, np.where(pieces.upper == end, joints, SMOOTH)
        self.joints[pieces.runs()[1][self.after < 0]] = CORNER
        if len(self.marks):
            self.joints[pieces.holding(self.marks[:, 0], self.marks[:, 1] - 1)] = CORNER
        # A piece that an edge cuts short keeps its series, which holds from `_begin` over `_extent` ticks.
        self._begin, self._extent = begin, end - begin
        self.velocity, self.noise = bundle.velocity[source], bundle.noise[source]
        if not forward.all():
            self.velocity[~forward] *= -((-1.0) ** np.arange(TERMS))
        self.acceleration = polynomials.derivative(self.velocity) * (2.0 * TICKS / self._extent)[:, None]

    @cached_property
    def names(self) -> np.ndarray:
        """Of each edge; "" if it has none."""
        return self.bundle.names(self.edges.curve, self.edges.lower, self.edges.upper)

    def components(self, which: np.ndarray | None = None) -> np.ndarray:
        """For each edge, the number of its connected piece of the edges `which` (a mask), or -1."""
        which = np.ones(len(self.after), bool) if which is None else which
        tail, head, result = self.edges.tail[which], self.edges.head[which], np.full(len(which), -1)
        result[which] = np.unique(components(len(self.vertices.high), tail, head)[tail], return_inverse=True)[1]
        return result

    def arcs(self) -> Mesh:
        """The coarsest mesh: cut at vertices, corners and breaks."""
        pieces = self.pieces
        starts = (pieces.lower == self.whole.lower[pieces.edge]) | np.append(True, self.joints[:-1] != SMOOTH)
        return self.whole.split(pieces.edge[starts], pieces.lower[starts], pieces.lower_rest[starts])

    def span(self, mesh: Mesh) -> tuple[np.ndarray, np.ndarray]:
        """The first and last piece under each interval."""
        ticks = np.array([mesh.lower - (mesh.lower_rest < 0), mesh.upper - (mesh.upper_rest <= 0)])
        first, last = self.pieces.holding(mesh.edge, ticks)
        return first, last

    def joints_after(self, mesh: Mesh) -> np.ndarray:
        piece = self.span(mesh)[1]
        return np.where((self.pieces.upper[piece] == mesh.upper) & (mesh.upper_rest == 0), self.joints[piece], SMOOTH)

    def links(self, mesh: Mesh) -> Links:
        """For a mesh that covers some edges wholly and the others not at all."""
        (first, last), count = mesh.runs(), len(mesh.edge)
        edge, first_of = mesh.edge[first], np.full(len(self.after) + 1, -1)
        first_of[edge] = first
        following, (start_vertex, end_vertex) = np.arange(1, count + 1), np.full((2, count), -1)
        following[last] = first_of[self.after[edge]]
        start_vertex[first], end_vertex[last] = self.edges.tail[edge], self.edges.head[edge]
        joined, unreached = following >= 0, np.ones(count, bool)
        unreached[following[joined]] = False
        following[~joined] = np.flatnonzero(unreached)
        return Links(following, joined, start_vertex, end_vertex)

    def evaluate(self, series: np.ndarray, mesh: Mesh, s: np.ndarray) -> np.ndarray:
        """(m, len(s)) values of `velocity` or `acceleration` at the same s in every interval."""
        first, last = (piece[:, None] for piece in self.span(mesh))
        series, result, width = polynomials.trimmed(series), np.empty((len(first), len(s)), complex), mesh.width
        for part in blocks(len(first), 8192 // len(s)):
            lower, piece, along = mesh.lower[part, None], first[part], width[part, None] * ((s + 1) / 2)
            if (piece != last[part]).any():
                piece = search(self.pieces.lower, lower + along.astype(np.int64), piece, last[part])
            place = 2 * ((lower - self._begin[piece]) + along) / self._extent[piece] - 1
            result[part] = polynomials.evaluate(series[piece], place)
        return result

    def lengths(self, mesh: Mesh) -> np.ndarray:
        """Arc lengths, good enough to decide on refinement."""
        s, weights = polynomials.gauss(6)
        return np.abs(self.evaluate(self.velocity, mesh, s)) @ weights * (mesh.width / (2.0 * TICKS))

    def cusps(self) -> np.ndarray:
        """The vertices that two edges leave in one direction."""
        first, last = self.pieces.runs()
        if not (self.joints[last] == CORNER).any():
            return first[:0]
        piece, ticks = np.append(first, last), np.append(self.whole.lower, self.whole.upper)
        s = 2 * ((ticks - self._begin[piece]) / self._extent[piece]) - 1
        away = polynomials.evaluate(polynomials.trimmed(self.velocity[piece]), s) * np.repeat([1, -1], len(first))
        vertex = np.tile(np.append(self.edges.tail, self.edges.head), 2)
        angle = np.append(np.angle(away), np.angle(away) + 2 * np.pi)
        order = np.lexsort((angle, vertex))
        return vertex[order][1:][(np.diff(vertex[order]) == 0) & (np.diff(angle[order]) < CUSP_ANGLE)]

    @cached_property
    def _floors(self) -> np.ndarray:
        """(3, edges): along each edge, at its tail and at its head."""
        size, special = self.size[self.edges.curve], np.where(self.is_junction, JUNCTION_FLOOR, np.nan)
        special[self.cusps()] = CUSP_FLOOR
        # The second term keeps the smallest panels well above the rounding of a two-part position.
        usual = np.maximum(
            self.floor * size, max(1e-4 * self.floor, 1e-20) * np.abs(self.bundle.origin[self.edges.curve])
        )
        at_ends = special[np.array([self.edges.tail, self.edges.head])] * size
        return np.vstack([usual, np.where(np.isnan(at_ends), usual, at_ends)])

    def floors(self, mesh: Mesh, lengths: np.ndarray) -> np.ndarray:
        """(2, m): the shortest panel allowed at the start and at the end of each interval."""
        usual, at_tail, at_head = floors = self._floors[:, mesh.edge]
        if (floors == usual).all():
            return floors[1:]
        ticks, rest = np.array([mesh.lower, mesh.upper]), np.array([mesh.lower_rest, mesh.upper_rest])
        from_tail, to_head = (ticks - self.whole.lower[mesh.edge]) + rest, (self.whole.upper[mesh.edge] - ticks) - rest
        special = np.where(from_tail < to_head, at_tail, at_head)
        distance = np.minimum(from_tail, to_head) * (lengths / mesh.width)
        return np.where(distance < 4 * special, special, np.clip(distance / 16, np.minimum(special, usual), usual))

    def parameter(self, mesh: Mesh, s: np.ndarray) -> np.ndarray:
        """The user's t at s in each interval; s broadcasts against the intervals."""
        forward = self.edges.direction[mesh.edge] > 0
        start = np.where(forward, mesh.lower + mesh.lower_rest, (TICKS - mesh.upper) - mesh.upper_rest)
        return (start + mesh.width * ((1 + np.where(forward, s, -s)) / 2)) / TICKS

    @cached_property
    def _by_curve(self) -> tuple[np.ndarray, Mesh]:
        order = np.lexsort((self.edges.lower, self.edges.curve))
        return order, Mesh.of(self.edges.curve, self.edges.lower, self.edges.upper).take(order)

    def edge_at(self, curve: np.ndarray, ticks: np.ndarray, rest: np.ndarray | float = 0.0) -> np.ndarray:
        """The edge that holds each place `ticks + rest` of the user's t, or -1."""
        order, stretches = self._by_curve
        result, known = np.full(len(curve), -1), np.isin(curve, stretches.edge)
        curve, ticks, rest = curve[known], ticks[known], np.broadcast_to(rest, known.shape)[known]
        i = stretches.holding(curve, ticks, rest)
        within = ((ticks - stretches.lower[i]) + rest >= 0) & ((stretches.upper[i] - ticks) - rest >= 0)
        result[known] = np.where(within, order[i], -1)
        return result

    def turned(
        self, edge: np.ndarray, ticks: np.ndarray, rest: np.ndarray | float = 0.0
    ) -> tuple[np.ndarray, np.ndarray]:
        """From ticks of t to ticks of the edges' u, or back."""
        direction = self.edges.direction[edge]
        return np.where(direction > 0, ticks, TICKS - ticks), rest * direction

    def describe(self, mesh: Mesh, index: int, s: float = 0.0) -> str:
        one = mesh.take(np.array([index]))
        return self.bundle.describe(self.edges.curve[one.edge[0]], self.turned(one.edge, one.at(np.array(s)))[0][0])
