"""The places where curves cross, touch, or begin or cease to run together.

Samples that touch and adjoin form a zone of contact. A zone gets a vertex at each knot in it, since analytic
curves that overlap can part only at a knot. A zone with no knot is a crossing or a tangency, and gets one.
"""

from typing import NamedTuple

import numpy as np

from qbxgen.geometry.curves.pairs import CROSSING, OTHER_END, OWN_END, PARALLEL, TANGENCY, Samples, samples, suspects
from qbxgen.geometry.curves.survey import Survey
from qbxgen.geometry.graphs import components, least_in_groups, numbered
from qbxgen.support.double_double import EPS
from qbxgen.support.indexing import blocks

_CUSP_ZONE = 1e-6  # of the size: how far the two sides of a cusp may stay within rounding of each other


class Contacts(NamedTuple):
    """Places `s` on panels of a survey. Another curve is within `reach` of each."""

    panel: np.ndarray
    s: np.ndarray
    reach: np.ndarray
    is_knot: np.ndarray


def find_contacts(survey: Survey, snap: float) -> Contacts:
    """For a survey of whole curves."""
    panels, bundle = survey.panels, survey.bundle
    a, b = suspects(panels, bundle.blur[panels.curve] + snap / 2)
    if not len(a):
        return Contacts(a, np.zeros(0), np.zeros(0), np.zeros(0, bool))
    first, second = panels.curve[a], panels.curve[b]
    blur = np.where(first == second, 64 * EPS * bundle.size[first], bundle.blur[first] + bundle.blur[second])
    parts = [_touching(survey, a, b, blur, blur + snap, part) for part in blocks(len(a), 16384)]
    *columns, adjoins, at_rim = map(np.concatenate, zip(*parts, strict=True))
    found = Samples(*columns)
    a, b, reach = a[found.pair], b[found.pair], blur[found.pair] + snap
    # An end is described on its own panel, and anything else on the first of its pair.
    swap = found.kind == OTHER_END
    panel, other = np.where(swap, (b, a), (a, b))
    s, foot = np.where(swap, (found.foot, found.s), (found.s, found.foot))
    if not len(s):
        return Contacts(panel, s, reach, swap)
    is_end = swap | (found.kind == OWN_END)
    is_knot = is_end & survey.knots[(s > 0).astype(int), panel]
    zone = _zones(survey, panel, other, s, is_end, adjoins)

    extent, size = (
        _extents(zone, panels.position(panel, s)[0])[zone],
        bundle.size[panels.curve[np.array([a, b])]].min(0),
    )
    length = survey.lengths[panels.curve[panel]]
    way = np.abs(survey.walked(panel, s) - survey.walked(other, foot))
    way = np.where(bundle.closed[panels.curve[panel]], np.minimum(way, length - way), way)
    itself = (panels.curve[a] == panels.curve[b]) & (way <= 4 * reach + 8 * EPS * length)
    real = ~(_in_zone(zone, itself) & (extent <= np.maximum(_CUSP_ZONE * size, 4 * reach)))
    # Curves may also drift apart, where they were never quite the same. That zone is too long for a tangency.
    at_rim &= found.kind > CROSSING
    chosen = is_knot | (at_rim & (extent > np.maximum(8 * np.sqrt(reach * size), 1e-2 * size)))
    kind = np.where(np.abs(found.slant) < PARALLEL, TANGENCY, np.minimum(found.kind, OWN_END))
    best = least_in_groups(zone, kind, np.where(kind == TANGENCY, np.abs(found.slant), found.distance))
    chosen[best] |= ~_in_zone(zone, chosen)[best]
    # A crossing that stands out from rounding is a vertex in any case, or edges would cross beside the others.
    chosen = (chosen & real) | ((found.kind == CROSSING) & (found.slant**2 * size > 1e3 * blur[found.pair]))
    return Contacts(panel[chosen], s[chosen], reach[chosen], is_knot[chosen])


def _touching(
    survey: Survey, a: np.ndarray, b: np.ndarray, blur: np.ndarray, reach: np.ndarray, part: slice
) -> tuple[np.ndarray, ...]:
    """The samples that touch; whether each adjoins the one before; and whether the panels part beside it."""
    found = samples(survey.panels, a[part], b[part], blur[part], reach[part])
    touches = found.distance <= reach[part][found.pair]
    same, clear = found.pair[1:] == found.pair[:-1], ~touches & (np.abs(found.foot) < 1)
    adjoins = np.append(False, same & touches[:-1])
    at_rim = np.append(False, same & clear[:-1]) | np.append(same & clear[1:], False)
    return *found._replace(pair=found.pair + part.start).take(touches), adjoins[touches], at_rim[touches]


def _zones(
    survey: Survey, panel: np.ndarray, other: np.ndarray, s: np.ndarray, is_end: np.ndarray, adjoins: np.ndarray
) -> np.ndarray:
    """A zone carries on from one pair of panels to the next where they see the same joint on the same panel."""
    panels, ends, within = survey.panels, np.flatnonzero(is_end), np.flatnonzero(adjoins)
    joint = np.where(s < 0, panel, np.where(panels.joined_end[panel], panels.next[panel], panel + len(panels)))
    _, one, key = np.unique((joint * len(panels) + other)[ends], return_index=True, return_inverse=True)
    return numbered(components(len(s), np.append(within, ends), np.append(within - 1, ends[one[key]])))


def _in_zone(zone: np.ndarray, flags: np.ndarray) -> np.ndarray:
    return (np.bincount(zone, flags) > 0)[zone]


def _extents(zone: np.ndarray, points: np.ndarray) -> np.ndarray:
    result, some = np.zeros(zone.max() + 1), np.empty(zone.max() + 1, complex)
    some[zone] = points
    np.maximum.at(result, zone, np.abs(points - some[zone]))
    return result
