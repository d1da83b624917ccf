"""Parameters that come to rest, as a circle's does at the cusp of a Joukowski airfoil.

The last stretch before such a place is replaced by its chord, so that the speed in a chart is never zero. The
stretch is so short that the two differ by less than rounding.
"""

from dataclasses import replace

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry import polynomials
from qbxgen.geometry.curves.chart import BREAK, CORNER, SMOOTH, TICKS, Chart, spot, to_ticks

_CHORD = 1e-11  # of the size
_STEPS = to_ticks(2.0 ** -np.arange(50, 2, -0.5))


def straightened(chart: Chart, stalls: np.ndarray) -> Chart:
    done: list[tuple[int, int]] = []
    for ticks in to_ticks(stalls).tolist():
        if any(lower <= place <= upper for lower, upper in done for place in (ticks, ticks - TICKS, ticks + TICKS)):
            continue
        behind, ahead = (_reach(chart, ticks, sign) for sign in (-1, 1))
        # Rounding leaves the place of a stall uncertain, so a joint that is as good takes it.
        near = np.flatnonzero((chart.edges >= ticks - behind) & (chart.edges <= ticks + ahead))
        if len(near):
            kinds = np.where(chart.edges[near] % TICKS == 0, CORNER, chart.joints[near - 1])
            ticks = int(chart.edges[near[np.lexsort((np.abs(chart.edges[near] - ticks), -kinds))[0]]])
            behind, ahead = (_reach(chart, ticks, sign) for sign in (-1, 1))
        done.append((ticks - behind, ticks + ahead))
        if behind:
            chart = _with_chord(chart, (ticks or TICKS) - behind, ticks or TICKS, (BREAK, CORNER))
        if ahead:
            chart = _with_chord(chart, ticks % TICKS, ticks % TICKS + ahead, (CORNER, BREAK))
    return chart


def _reach(chart: Chart, ticks: int, sign: int) -> int:
    """The ticks in which the curve gets a chord's length away, to one side; 0 if it leaves at a steady pace."""
    if chart.closed:
        ticks = ticks % TICKS if sign > 0 else ticks or TICKS
    room = TICKS - ticks if sign > 0 else ticks
    places = ticks + sign * np.minimum(np.append(0, _STEPS), room)
    points = replace(chart, origin=0j).position(places / TICKS)
    distance = np.abs(points[1:] - points[0])
    if not (away := distance >= _CHORD * chart.size).any() and room <= _STEPS[-1]:
        return room
    i = int(away.argmax())
    if not away.any() or _STEPS[i] > TICKS // 256:
        raise QbxError(
            f"γ′ vanishes all around {spot(ticks / TICKS, chart.origin + points[0], chart.size)}: the parameter "
            "pauses there; use one that keeps moving, or comes to rest at single points only"
        )
    return int(min(_STEPS[i], room)) if i >= 2 and distance[i - 2] < 0.45 * distance[i] else 0


def _with_chord(chart: Chart, lower: int, upper: int, kinds: tuple[int, int]) -> Chart:
    """`kinds` are the least joints at the chord's two ends."""
    edges = np.union1d(chart.edges, [lower, upper])
    piece = np.searchsorted(chart.edges, edges[:-1], side="right") - 1
    begin, width, velocity = chart.edges[piece], np.diff(chart.edges)[piece], chart.velocity[piece]
    cut = np.flatnonzero(np.diff(edges) != width)
    ends = (2 * ((end - begin) / width)[cut] - 1 for end in (edges[:-1], edges[1:]))
    velocity[cut] = polynomials.restricted(velocity[cut], *ends)
    joints = np.where(edges[1:] == begin + width, chart.joints[piece], SMOOTH)
    first, last = np.searchsorted(edges, [lower, upper]) - [0, 1]
    under = slice(first, last + 1)
    mean = polynomials.chords(polynomials.integral(velocity[under])) @ np.diff(edges)[under] / (2.0 * (upper - lower))
    velocity[last] = 0
    velocity[last, 0] = mean
    joints[[first - 1, last]] = np.maximum(joints[[first - 1, last]], kinds)
    kept = np.r_[:first, last : len(piece)]
    edges = np.append(0, edges[1:][kept])
    return replace(chart, edges=edges, velocity=velocity[kept], noise=chart.noise[piece][kept], joints=joints[kept])
