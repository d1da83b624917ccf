"""A closed chain of segments as a `Curve`: shares of the parameter, evaluation, and the kind of each join."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from qbxgen.geometry.curves.curve import Curve
from qbxgen.io.drawings.drawing import Outline
from qbxgen.io.drawings.segments import Affine, Segment

_TANGENT = 1e-9  # radians
_OFF_END = 2.0**-27  # its square is lost in rounding
_FAR = 100  # times the length of a loop
_KINK = 0.02  # a larger turn is never put down to rounding


class Chain:
    """Segments packed into arrays, so that one pass evaluates any mixture of them."""

    def __init__(self, segments: Sequence[Segment], origin: complex = 0j) -> None:
        self.origin = origin
        degree = max(len(segment.points) for segment in segments) - 1
        points, weights = zip(*(segment.homogeneous(degree) for segment in segments), strict=True)
        self.points = np.array(points, complex).T
        self.weights = np.array(weights).T if any(segment.weights for segment in segments) else None
        self.start, self.u, self.v = np.array([(s.start, s.u, s.v) for s in segments], complex).T
        self.sweep = np.array([segment.sweep for segment in segments], float)
        self.all = np.arange(len(segments))
        self.rests = np.array([segment.rests for segment in segments]).T
        nodes, rule = np.polynomial.legendre.leggauss(8)
        self.lengths = abs(self.at(self.all[:, None], (nodes + 1) / 2)[1]) @ rule / 2
        ends = np.cumsum(self.lengths)
        self.edges = np.append(0.0, ends / ends[-1])

    def at(self, index: np.ndarray, s: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
        """Position and d/ds on the segments `index`, with a parameter that never comes to rest."""
        if not self.rests.any():
            return self._plain(index, s)
        # A Bézier curve leaves a handle of no length as s², so it is run through as √s.
        first, last = self.rests[:, index]
        head, tail = np.sqrt(np.maximum(s, _OFF_END**2)), np.sqrt(np.maximum(1 - s, _OFF_END**2))
        cases = [first & last, first, last]
        both = np.arctan2(head, tail) * 2 / np.pi
        z, dz = self._plain(index, np.select(cases, [both, head, 1 - tail], s))
        return z, dz * np.select(cases, [1 / (np.pi * head * tail), 0.5 / head, 0.5 / tail], 1)

    def _plain(self, index: np.ndarray, s: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
        z, dz = _de_casteljau(self.points[:, index], s)
        if self.weights is not None:
            w, dw = _de_casteljau(self.weights[:, index], s)
            z, dz = z / w, (dz - z / w * dw) / w
        if self.sweep.any():
            u, v, sweep = self.u[index], self.v[index], self.sweep[index]
            z = z - 2 * u * np.sin(sweep * s / 2) ** 2 + v * np.sin(sweep * s)
            dz = dz + sweep * (v * np.cos(sweep * s) - u * np.sin(sweep * s))
        return self.start[index] + z, dz

    def position(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        index, s, _ = self._locate(t)
        z = self.origin + self.at(index, s)[0]
        return z.real, z.imag

    def derivative(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        index, s, share = self._locate(t)
        dz = self.at(index, s)[1] / share
        return dz.real, dz.imag

    def _locate(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        t = np.asarray(t, float)
        t = np.where(t == 1, t, t % 1)
        index = np.minimum(np.searchsorted(self.edges, t, side="right"), len(self.all)) - 1
        share = self.edges[index + 1] - self.edges[index]
        return index, (t - self.edges[index]) / share, share

    def joins(self) -> tuple[np.ndarray, np.ndarray]:
        """The velocities into and out of the start of each segment."""
        return np.roll(self.at(self.all, 1.0)[1], 1), self.at(self.all, 0.0)[1]

    def resting(self) -> np.ndarray:
        """Whether a handle of no length meets the start of each segment."""
        return self.rests[0] | np.roll(self.rests[1], 1)

    def continues(self) -> np.ndarray:
        """Whether each segment carries on the formula of the one before, as halves of a circle do."""
        before = np.roll(self.all, 1)
        reach = np.minimum(self.lengths, self.lengths[before])[:, None] * [0.2, 0.5]
        extended = self.at(before[:, None], 1 + reach / self.lengths[before, None])[1]
        actual = self.at(self.all[:, None], reach / self.lengths[:, None])[1]
        ratio = extended / self.lengths[before, None] / (actual / self.lengths[:, None])
        return np.all(abs(ratio - 1) < 1e-13, axis=1)


def _de_casteljau(control: np.ndarray, s: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
    degree = len(control) - 1
    while len(control) > 2:
        control = control[:-1] + s * (control[1:] - control[:-1])
    step = control[1] - control[0]
    value = control[0] + s * step
    return value, np.broadcast_to(degree * step, value.shape)


def to_curve(loop: Outline) -> Curve:
    """`loop` has no gaps left, and its `rounding` is how far a control point may be moved."""
    # Far from 0, as on a map, floating point bends every join; about a near origin they can be made tangent again.
    first = loop.segments[0].start
    origin = first if abs(first) > _FAR * sum(segment.extent for segment in loop.segments) else 0j
    rounding, moved = max(loop.rounding, 1e-14 * abs(origin)), Affine(origin=-origin)
    chain = Chain(
        _without_kinks([_tidy(segment.mapped(moved), rounding) for segment in loop.segments], rounding), origin
    )
    arriving, leaving = chain.joins()
    # Where a handle has no length the curvature is unbounded, which calls for a corner's refinement.
    corner = chain.resting() | (abs(np.angle(leaving * arriving.conj())) > _blur(chain))
    t = chain.edges[:-1]
    breaks = t[~corner & ~chain.continues()]
    return Curve(chain.position, t[corner].tolist(), breaks=breaks.tolist(), derivative=chain.derivative)


def _blur(chain: Chain) -> np.ndarray:
    """The turn at each join that floating point alone can explain."""
    shorter = np.minimum(chain.lengths, np.roll(chain.lengths, 1))
    return _TANGENT + np.minimum(1e-14 * abs(chain.start) / shorter, 1e-6)


def _tidy(segment: Segment, rounding: float) -> Segment:
    """A straight Bézier curve as a line, and a handle that rounding has pulled out put back on its end."""
    start, *handles, end = segment.points
    if segment.sweep or not handles or start == end:
        return segment
    near = min(rounding, 1e-3 * abs(end - start))
    handles = [start if abs(p - start) <= near else end if abs(p - end) <= near else p for p in handles]
    along = [(point - start) / (end - start) for point in handles]
    if all(abs(z.imag) < 1e-13 and 0 <= z.real < 1 + 1e-13 for z in along):
        return Segment((start, end))
    return replace(segment, points=(start, *handles, end))


def _without_kinks(segments: list[Segment], rounding: float) -> list[Segment]:
    """Make tangent again the joins that rounding has bent, since a corner costs many panels."""
    chain = Chain(segments)
    arriving, leaving = chain.joins()
    turn = np.angle(leaving * arriving.conj())
    bent = (abs(turn) > _blur(chain)) & (abs(turn) < _KINK)
    for i in np.flatnonzero(bent & ~chain.resting()):
        # Turn the shorter handle, which moves least; lines stay straight.
        costs = [
            np.inf if segments[j].is_line else abs(velocity * turn[i]) / 3
            for j, velocity in ((i - 1, arriving[i]), (i, leaving[i]))
        ]
        if costs[0] < costs[1] and costs[0] <= rounding:
            change = -arriving[i] * (np.exp(1j * turn[i]) - 1)
            segments[i - 1] = _steered(segments[i - 1].reversed(), change).reversed()
        elif costs[1] <= rounding:
            segments[i] = _steered(segments[i], leaving[i] * (np.exp(-1j * turn[i]) - 1))
    return segments


def _steered(segment: Segment, change: complex) -> Segment:
    """`change` added to the velocity at the start, and to nothing at the end."""
    degree = max(len(segment.points) - 1, 3)
    weighted, weights = segment.homogeneous(degree)
    points = [segment.start + p / w for p, w in zip(weighted, weights, strict=True)]
    points[1] += change * weights[0] / (degree * weights[1])
    return replace(segment, points=tuple(points), weights=segment.weights and tuple(weights))
