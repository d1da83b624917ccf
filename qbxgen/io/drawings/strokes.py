"""The band that a pen paints along an outline, as loops to be filled by the nonzero rule."""

import cmath
from math import pi
from typing import NamedTuple

import numpy as np

from qbxgen.io.drawings.chain import Chain
from qbxgen.io.drawings.segments import Segment, arc, lines

_ERROR = 1e-4  # of the width, where the edge of a band is neither a line nor a circle
_PROBES = np.linspace(0, 1, 9)


class Pen(NamedTuple):
    width: float
    cap: str  # butt, round or square
    join: str  # miter, round or bevel
    miter_limit: float


def bands(segments: list[Segment], closed: bool, pen: Pen) -> list[list[Segment]]:
    drawn = [segment for segment in segments if segment.extent > 1e-9 * pen.width]
    if not drawn:  # a dot, which has only its caps
        here = segments[0].start
        return [] if pen.cap == "butt" else [_cap(here, 1, pen) + _cap(here, -1, pen)]
    ways = drawn, [segment.reversed() for segment in drawn[::-1]]
    sides = [_side(way, closed, pen) for way in ways]
    return sides if closed else [sides[0] + sides[1]]


def _side(segments: list[Segment], closed: bool, pen: Pen) -> list[Segment]:
    """The right edge of the band, with the join or the cap after each segment."""
    chain, result = Chain(segments), []
    leaving, arriving = (v / abs(v) for v in (chain.at(chain.all, s)[1] for s in (0.0, 1.0)))
    for i, segment in enumerate(segments):
        result += _beside(segment, chain, i, pen.width / 2)
        if closed or i + 1 < len(segments):
            result += _join(segment.end, complex(arriving[i]), complex(leaving[(i + 1) % len(segments)]), pen)
        else:
            result += _cap(segment.end, complex(arriving[i]), pen)
    return result


def _beside(segment: Segment, chain: Chain, index: int, half: float) -> list[Segment]:
    def edge(s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        z, velocity = chain.at(np.full(len(s), index), s)
        heading = velocity / np.where(velocity == 0, 1, abs(velocity))
        return z - 1j * half * heading, heading

    start, end = edge(np.array([0.0, 1.0]))[0].tolist()
    if segment.is_line:
        return [Segment((start, end))]
    if segment.sweep and min(abs(segment.v - sign * 1j * segment.u) for sign in (1, -1)) < 1e-12 * abs(segment.u):
        centre = segment.start - segment.u
        scale = ((start - centre) / segment.u).real
        if scale < 1e-6:  # the pen covers the centre
            return lines([start, centre, end])
        return [arc(centre, scale * segment.u, scale * segment.v, 0, segment.sweep).with_ends(start, end)]

    def fitted(lower: float, upper: float) -> list[Segment]:
        z, heading = edge(lower + (upper - lower) * _PROBES)
        chord = z[-1] - z[0]
        backward = (np.diff(z) / heading[1:]).real < 0  # the bend is tighter than the pen
        if backward.all() or upper - lower < 1 / 200 or not chord:
            return [Segment((complex(z[0]), complex(z[-1])))]
        handle = abs(chord) / 3 / np.cos(np.angle(heading[-1] / heading[0]) / 4) ** 2
        points = np.array([z[0], z[0] + handle * heading[0], z[-1] - handle * heading[-1], z[-1]])
        cubic = Segment(tuple(points.tolist()))
        if not backward.any() and cubic.distance(z) < 2 * half * _ERROR:
            return [cubic]
        return fitted(lower, (lower + upper) / 2) + fitted((lower + upper) / 2, upper)

    return fitted(0.0, 1.0)


def _join(point: complex, before: complex, after: complex, pen: Pen) -> list[Segment]:
    turn, first, last = cmath.phase(after / before), -0.5j * pen.width * before, -0.5j * pen.width * after
    if abs(turn) < 1e-3:  # the ends are brought together as the loop is sealed
        return []
    if -pi + 1e-9 < turn < 0:  # the inner side; going by the point itself keeps the winding of the band positive
        return lines([point + first, point, point + last])
    if pen.join == "round":
        return [arc(point, first, 1j * first, 0, abs(turn))]
    is_mitred = pen.join != "bevel" and pen.miter_limit * np.cos(turn / 2) >= 1
    tip = [point + (first + last) / (1 + np.cos(turn))] if is_mitred else []
    return lines([point + first, *tip, point + last])


def _cap(point: complex, heading: complex, pen: Pen) -> list[Segment]:
    right, ahead = -0.5j * pen.width * heading, 0.5 * pen.width * heading
    if pen.cap == "round":
        return [arc(point, right, ahead, 0, pi)]
    beyond = [point + right + ahead, point - right + ahead] if pen.cap == "square" else []
    return lines([point + right, *beyond, point - right])
