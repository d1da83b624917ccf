"""From whole curves and their contacts to vertices, and to stretches of curve that meet only there."""

from typing import NamedTuple

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.candidates import in_discs
from qbxgen.geometry.curves.chart import CUSP_ANGLE, TICKS
from qbxgen.geometry.curves.contacts import Contacts
from qbxgen.geometry.curves.edges import Edges, Vertices
from qbxgen.geometry.curves.pairs import points_on
from qbxgen.geometry.curves.survey import Survey
from qbxgen.geometry.graphs import components, least_in_groups
from qbxgen.support.double_double import EPS


class _Cuts(NamedTuple):
    curve: np.ndarray
    ticks: np.ndarray
    vertex: np.ndarray
    rank: np.ndarray  # of two cuts at one place, the lower stays
    distance: np.ndarray  # from the vertex

    def take(self, index: np.ndarray) -> "_Cuts":
        return _Cuts(*(array[index] for array in self))


_OWN, _KNOT, _FOOT = range(3)


def cut_up(whole: Survey, contacts: Contacts, snap: float) -> tuple[Survey, np.ndarray]:
    """The stretches of all curves, in order; and for each vertex, within what distance it draws curves in."""
    bundle, (curve, ticks) = whole.bundle, _own_cuts(whole)
    own = len(curve)
    if own == 2 * len(bundle.curves) and not len(contacts.s) and (whole.lengths > 4 * snap).all():
        return whole, np.zeros(len(whole.vertices.high))
    curve = np.append(curve, whole.panels.curve[contacts.panel])
    ticks = np.append(ticks, whole.mesh.take(contacts.panel).at(contacts.s))
    high, low = bundle.position(curve, ticks)
    reach = np.append(bundle.blur[curve[:own]] + snap, contacts.reach)
    order = np.lexsort((curve, np.append(np.zeros(own, bool), ~contacts.is_knot)))
    if len(contacts.s) or snap:
        leader = _leaders(high, 4 * (reach - snap) + snap, order)
    else:
        leader = np.where((ticks == TICKS) & bundle.closed[curve], curve, np.arange(own))
    used, vertex = np.unique(leader, return_inverse=True)
    pull, vertices = np.zeros(len(used)), Vertices.of(high[used], low[used])
    np.maximum.at(pull, vertex, np.abs(high - high[leader]) + reach)
    cuts = _Cuts(curve[:own], ticks[:own], vertex[:own], np.full(own, _OWN), np.zeros(own))
    if len(contacts.s):
        cuts = _Cuts(*map(np.concatenate, zip(cuts, *_passing(whole, vertices, pull), strict=True)))
    edges = _between(whole, cuts, pull)
    if not len(edges.curve):
        raise QbxError(f"nothing is left of the curves once points within {snap:.3g} are merged; use a smaller snap")
    used, ends = np.unique(np.array([edges.tail, edges.head]), return_inverse=True)
    vertices = Vertices(*(array[used] for array in vertices))
    return Survey(bundle, edges._replace(tail=ends[0], head=ends[1]), vertices), pull[used]


def _own_cuts(whole: Survey) -> tuple[np.ndarray, np.ndarray]:
    """Curve and ticks of the starts of all curves, then of their ends, changes of name and cusps."""
    panels, named, curves = whole.panels, whole.bundle.named[0], whole.edges.curve
    i = np.flatnonzero(panels.corner_end & (panels.end_vertex < 0))
    arrives, leaves = panels.slope[i].sum(axis=1), panels.slope[i + 1] @ (-1.0) ** np.arange(panels.slope.shape[1])
    cusps, changes = i[np.abs(np.angle(-leaves / arrives)) < CUSP_ANGLE], named.take(named.lower > 0)
    return (
        np.concatenate([curves, curves, changes.edge, panels.curve[cusps]]),
        np.concatenate([whole.edges.lower, whole.edges.upper, changes.lower, whole.mesh.upper[cusps]]),
    )


def _leaders(points: np.ndarray, radii: np.ndarray, order: np.ndarray) -> np.ndarray:
    """In the given order, each point that is still free takes all free points within its radius."""
    points, radii = points[order], radii[order]
    # Many curves through one point give many copies of it, and their pairs would be too many to list.
    cell = 2.0 ** np.floor(np.log2(radii / 8))
    _, first, copy = np.unique(np.round(points / cell) * cell, return_index=True, return_inverse=True)
    some = np.sort(first)
    near, disc = in_discs(points[some], points[some], radii[some])
    near, disc = np.maximum(near, disc)[near != disc], np.minimum(near, disc)[near != disc]
    leader, by_disc = list(range(len(some))), np.argsort(disc, kind="stable")
    for i, j in zip(disc[by_disc].tolist(), near[by_disc].tolist(), strict=True):
        if leader[i] == i and leader[j] == j:
            leader[j] = i
    result = np.empty_like(order)
    result[order] = order[some[leader][np.searchsorted(some, first[copy])]]
    return result


def _passing(whole: Survey, vertices: Vertices, pull: np.ndarray) -> list[_Cuts]:
    """Wherever a curve passes a vertex."""
    panels, blur = whole.panels, whole.bundle.blur[whole.panels.curve]
    vertex, panel, s, offset = points_on(panels, vertices.high, vertices.low, pull.max() + blur)
    reach, curve = pull[vertex] + blur[panel], panels.curve[panel]
    # A foot on the end of a panel is no closest place if the curve comes closer on the next.
    velocity = panels.velocity(panel, s)
    true = (np.abs(offset) <= reach) & ((np.abs(s) < 1) | (np.abs((offset / velocity).real * velocity) <= blur[panel]))
    found = [_Cuts(curve, whole.mesh.take(panel).at(s), vertex, np.full(len(s), _FOOT), np.abs(offset)).take(true)]
    for knots, points, ticks in zip(whole.knots, (panels.start, panels.end), whole.mesh[1:3], strict=True):
        distance = np.abs(points[panel] - vertices.high[vertex])
        cuts = _Cuts(curve, ticks[panel], vertex, np.full(len(s), _KNOT), distance)
        found.append(cuts.take(knots[panel] & (distance <= reach)))
    return found


def _between(whole: Survey, cuts: _Cuts, pull: np.ndarray) -> Edges:
    """The stretches from cut to cut, but for those that never leave a vertex."""
    cuts = cuts.take(np.lexsort((cuts.distance, cuts.rank, cuts.ticks, cuts.curve)))
    cuts = cuts.take(np.append(True, (np.diff(cuts.ticks) != 0) | (np.diff(cuts.curve) != 0)))
    panel = whole.mesh.holding(cuts.curve, cuts.ticks)
    walked = whole.walked(panel, 2 * ((cuts.ticks - whole.mesh.lower[panel]) / whole.mesh.width[panel]) - 1)
    # Of the cuts that differ by rounding alone, those at knots stay; or else the nearest.
    blur = 30 * whole.bundle.blur.max() + 8 * EPS * whole.lengths[cuts.curve]
    idle = np.flatnonzero(_stays(cuts, walked, np.minimum(6 * pull[cuts.vertex], blur)))
    kept = cuts.rank < _FOOT
    kept[least_in_groups(components(len(panel), idle, idle + 1), cuts.rank, cuts.distance)] = True
    cuts, walked = cuts.take(kept), walked[kept]
    short = 6 * pull[cuts.vertex] + 8 * EPS * whole.lengths[cuts.curve]
    i = np.flatnonzero((np.diff(cuts.curve) == 0) & ~_stays(cuts, walked, short))
    return Edges.of(cuts.curve[i], cuts.ticks[i], cuts.ticks[i + 1], cuts.vertex[i], cuts.vertex[i + 1])


def _stays(cuts: _Cuts, walked: np.ndarray, short: np.ndarray) -> np.ndarray:
    """Whether the way from each cut to the next is short, and leads back to the same vertex."""
    return (np.diff(cuts.curve) == 0) & (np.diff(cuts.vertex) == 0) & (np.diff(walked) <= short[1:])


def coinciding(stretches: Survey, pull: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each stretch the first that it lies on, and +1 if the two run the same way, else -1."""
    edges, panels, count = stretches.edges, stretches.panels, len(stretches.edges.curve)
    key = np.minimum(edges.tail, edges.head) * len(pull) + np.maximum(edges.tail, edges.head)
    _, group, sizes = np.unique(key, return_inverse=True, return_counts=True)
    if not len(some := np.flatnonzero(sizes[group] > 1)):
        return np.arange(count), np.ones(count, int)
    reach = np.maximum(pull[edges.tail], pull[edges.head]) + stretches.bundle.blur[edges.curve]
    panel, s = stretches.after(some, 0.47 * stretches.lengths[some])
    high, low = panels.position(panel, s)
    pairs = points_on(panels, high, low, reach[panels.edge])
    a, b = some[pairs.point], panels.edge[pairs.panel]
    along = (panels.velocity(panel, s)[pairs.point] / panels.velocity(pairs.panel, pairs.s)).real > 0
    along = np.where(edges.tail[a] == edges.head[a], along, edges.tail[a] == edges.tail[b])
    # Each must lie on the other, since a long detour may pass the middle of a short way.
    mutual = (group[a] == group[b]) & (a != b) & np.isin(a * count + b, b * count + a)
    a, b, along = a[mutual], b[mutual], along[mutual]
    root = components(2 * count, np.append(2 * a, 2 * a + 1), np.append(2 * b + ~along, 2 * b + along))[::2]
    return root // 2, 1 - 2 * (root % 2)
