"""The faces between edges that meet only at vertices.

Half-edge 2e runs along edge e and 2e + 1 against it. Each has its face on its left.
"""

from typing import NamedTuple

import numpy as np

from qbxgen.geometry import polynomials
from qbxgen.geometry.curves.inside import Outline
from qbxgen.geometry.curves.proximity import closest
from qbxgen.geometry.curves.survey import Survey
from qbxgen.geometry.graphs import components, least_in_groups, numbered


class Faces(NamedTuple):
    face: np.ndarray  # of each half-edge; 0 is the unbounded one
    areas: np.ndarray
    rotation: np.ndarray  # all half-edges, by the vertex that they leave and counter-clockwise around it


def find_faces(survey: Survey, pull: np.ndarray) -> Faces | None:
    """None if the edges, as they lie around their vertices, cannot be drawn in a plane.

    Within `pull` of a vertex its edges may be in any order.
    """
    edges, count = survey.edges, 2 * len(survey.edges.curve)
    origin = np.column_stack([edges.tail, edges.head]).ravel()
    rotation = _rotation(survey, origin, pull)
    cycle = numbered(components(count, np.arange(count), successors(rotation, origin)))
    piece = numbered(components(len(survey.vertices.high), edges.tail, edges.head))
    cycles, pieces = cycle.max() + 1, piece.max() + 1
    if len(piece) - count // 2 + cycles != 2 * pieces:
        return None
    some = np.empty(cycles, int)
    some[cycle] = origin
    area = np.bincount(cycle, _swept(survey, origin, some[cycle]))
    # Each connected piece has one cycle around its outside, which belongs to the face that the piece lies in.
    outer, bounded = least_in_groups(piece[some], area), np.ones(cycles, bool)
    bounded[outer] = False
    face = np.cumsum(bounded) * bounded
    if pieces > 1 and bounded.any():
        sides = face[cycle].reshape(-1, 2)
        points = survey.vertices.high[some[outer]]
        inner, other, around = Outline(survey.panels).totals(points, piece[edges.tail], sides[:, 0] - sides[:, 1])
        inner, around = inner[inner != other], around[inner != other]
        if ((around < 1) | (around > face.max())).any():
            return None
        closest_around = least_in_groups(inner, area[bounded][around - 1])
        face[outer[inner[closest_around]]] = around[closest_around]
    areas = np.bincount(face, area)
    areas[0] = np.inf
    return Faces(face[cycle], areas, rotation)


def successors(rotation: np.ndarray, origin: np.ndarray) -> np.ndarray:
    """For the half-edges in `rotation`, the next one around the face on its left: the sharpest left turn."""
    first = np.flatnonzero(np.diff(origin[rotation], prepend=-1))
    clockwise, result = np.arange(len(rotation)) - 1, np.full(len(origin), -1)
    clockwise[first] = np.append(first[1:], len(rotation)) - 1
    result[rotation ^ 1] = rotation[clockwise]
    return result


def _swept(survey: Survey, origin: np.ndarray, pivot: np.ndarray) -> np.ndarray:
    """The signed area that each half-edge sweeps as seen from the vertex `pivot`."""
    panels, (high, low, _) = survey.panels, survey.vertices
    terms, tail = panels.shape.shape[1], survey.edges.tail[panels.edge]
    table, weights = polynomials.gauss_basis(terms, terms), polynomials.gauss(terms)[1]
    points = ((panels.start - high[tail]) + (panels.start_low - low[tail]))[:, None] + panels.shape @ table
    bulge = np.bincount(panels.edge, (points.conj() * (panels.slope @ table)).imag @ weights)
    start, end = ((high[v] - high[pivot]) + (low[v] - low[pivot]) for v in (origin, origin[np.arange(len(origin)) ^ 1]))
    return ((start.conj() * end).imag + np.outer(bulge, [1, -1]).ravel()) / 2


def _rotation(survey: Survey, origin: np.ndarray, pull: np.ndarray) -> np.ndarray:
    order = np.argsort(origin, kind="stable")
    crowded = np.bincount(origin)[origin[order]] > 2
    if not crowded.any():
        return order
    panels, half = survey.panels, order[crowded]
    lead, backward = np.column_stack(survey.mesh.runs()).ravel()[half], half % 2 == 1
    vertex, length = origin[half], survey.lengths[half // 2]
    way = np.minimum(np.maximum(3 * pull[vertex], 1e-3 * panels.lengths[lead]), length / 2)
    high, low = panels.position(*survey.after(half // 2, np.where(backward, length - way, way)))
    angle = np.angle((high - survey.vertices.high[vertex]) + (low - survey.atlas.vertices.low[vertex]))
    is_clear = panels.lengths[lead] >= 2 * way
    # Angles are counted from the middle of the widest gap, so that no close pair straddles the cut.
    ring = np.lexsort((angle, vertex))
    first = np.flatnonzero(np.diff(vertex, prepend=-1))
    gap = np.diff(angle[ring], append=0)
    gap[np.append(first[1:], len(ring)) - 1] = angle[ring][first] + 2 * np.pi - np.maximum.reduceat(angle, first)
    widest = least_in_groups(vertex, -gap)
    angle = (angle - np.repeat(angle[ring][widest] + gap[widest] / 2, np.diff(first, append=len(ring)))) % (2 * np.pi)
    ring = np.lexsort((angle, vertex))
    # Edges that leave in nearly one direction are put in order by where they go, which tangents do not tell.
    calm = 0
    for turn in range(2 * np.bincount(vertex).max() + 2):
        i = np.arange(turn % 2, len(ring) - 1, 2)
        a, b = ring[i], ring[i + 1]
        turning = panels.turning[lead[a]] + panels.turning[lead[b]]
        i = i[
            (vertex[a] == vertex[b])
            & is_clear[a]
            & is_clear[b]
            & (np.abs(angle[a] - angle[b]) < np.minimum(turning, 0.5) + 1e-9)
        ]
        a, b = ring[i], ring[i + 1]
        i = i[_is_left(survey, lead[a], backward[a], lead[b], backward[b])]
        ring[i], ring[i + 1] = ring[i + 1], ring[i]
        if (calm := 0 if len(i) else calm + 1) == 2:
            break
    order[crowded] = half[ring]
    return order


def _is_left(survey: Survey, a: np.ndarray, a_back: np.ndarray, b: np.ndarray, b_back: np.ndarray) -> np.ndarray:
    """Whether panel a leaves their vertex to the left of panel b, judged at the middle of the shorter."""
    panels = survey.panels
    swap = panels.lengths[a] > panels.lengths[b]
    short, long = np.where(swap, (b, a), (a, b))
    s, offset = closest(panels, long, *panels.position(short, np.zeros(len(a))))
    return ((offset / panels.velocity(long, s)).imag > 0) ^ np.where(swap, ~a_back, b_back)
