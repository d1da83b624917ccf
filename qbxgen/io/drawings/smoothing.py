"""Corners that only rounding made, and handles of no length, smoothed away: each would cost many panels."""

from dataclasses import replace

import numpy as np

from qbxgen.io.drawings.chain import Chain
from qbxgen.io.drawings.segments import Segment

_KINK = 0.1  # radians; a larger turn is never put down to rounding
_LEAST_MOVE = 1e-6  # of a segment's length: how far a handle of no length may move the curve in any case
_HEADS = 2.0 ** -np.arange(0, 8, 0.5)


def smoothed(segments: list[Segment], closed: bool, rounding: float, digit: float) -> list[Segment]:
    """A control point may move by `rounding`, or the curve itself by `digit`."""
    if all(segment.is_line for segment in segments):
        return segments
    segments = [part for segment in segments for part in _set_moving(_tidy(segment, rounding), digit / 2)]
    chain = Chain(segments)
    arriving, leaving = chain.joins()
    turn = np.angle(leaving * arriving.conj())
    bent = (abs(turn) > chain.blur()) & (abs(turn) < _KINK) & ~chain.resting()
    bent[0] &= closed
    for i in np.flatnonzero(bent):
        # Turn the shorter handle, which moves least; lines stay straight.
        before, after = (
            np.inf if segments[j].is_line else abs(velocity * turn[i])
            for j, velocity in ((i - 1, arriving[i]), (i, leaving[i]))
        )
        # The handle of a quintic moves the curve by a twelfth of the change, about half as far as a cubic's.
        degree = 3 if min(before, after) <= 3 * rounding else 5
        if min(before, after) > max(12 * digit, 3 * rounding):
            continue
        if before < after:
            change = -arriving[i] * (np.exp(1j * turn[i]) - 1)
            segments[i - 1] = _steered(segments[i - 1].reversed(), change, degree).reversed()
        else:
            segments[i] = _steered(segments[i], leaving[i] * (np.exp(-1j * turn[i]) - 1), degree)
    return segments


def _tidy(segment: Segment, rounding: float) -> Segment:
    """A straight Bézier curve as a line, and a handle that rounding has pulled out put back on its end."""
    start, *handles, end = segment.points
    if segment.sweep or not handles or start == end:
        return segment
    near = min(rounding, 1e-3 * abs(end - start))
    handles = [start if abs(p - start) <= near else end if abs(p - end) <= near else p for p in handles]
    along = [(point - start) / (end - start) for point in handles]
    if all(abs(z.imag) < 1e-13 and 0 <= z.real < 1 + 1e-13 for z in along):
        return Segment((start, end), name=segment.name)
    return replace(segment, points=(start, *handles, end))


def _set_moving(segment: Segment, allowed: float) -> list[Segment]:
    """A cubic leaves a handle of no length with unbounded curvature. Its head gives way to one of the same area."""
    if len(segment.points) != 4 or segment.weights or sum(segment.rests) != 1:
        return [segment]
    if segment.rests[1]:
        return [part.reversed() for part in _set_moving(segment.reversed(), allowed)[::-1]]
    for s in _HEADS:
        head, tail = segment.split(s)
        _, _, handle, chord = (point - head.start for point in head.points)
        if not handle or handle == chord:
            continue
        leaves, arrives = handle / abs(handle), (chord - handle) / abs(chord - handle)
        last = chord - 0.3 * abs(chord) * arrives
        # The area between a cubic and its chord is 3/20 of p1 × (p2 + p3) + 2 p2 × p3, if it starts at 0.
        slope = (leaves.conjugate() * (last + chord)).imag
        reach = 2 * ((handle - last).conjugate() * chord).imag / slope if slope else 0.0
        if 0.05 < reach / abs(chord) < 0.7:
            new = replace(head, points=(head.start, head.start + reach * leaves, head.start + last, head.end))
            if new.distance(head.at(np.linspace(0, 1, 9))) <= max(allowed, _LEAST_MOVE * segment.extent):
                return [new] if s == 1 else [new, tail]
    return [segment]


def _steered(segment: Segment, change: complex, degree: int) -> Segment:
    """`change` added to the velocity at the start, and to nothing at the end."""
    degree = max(len(segment.points) - 1, degree)
    weighted, weights = segment.homogeneous(degree)
    points = [segment.start + p / w for p, w in zip(weighted, weights, strict=True)]
    points[1] += change * weights[0] / (degree * weights[1])
    return replace(segment, points=tuple(points), weights=segment.weights and tuple(weights))
