"""A closed chain of segments as a `Curve`: shares of the parameter, evaluation, and the kind of each join."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from qbxgen.geometry.curve import Curve
from qbxgen.geometry.readers.drawing import Outline
from qbxgen.geometry.readers.segments import Segment

_TANGENT = 1e-9  # radians
_KINK = 0.02  # a larger turn is never put down to rounding


class Chain:
    """Segments packed into arrays, so that one pass evaluates any mixture of them."""

    def __init__(self, segments: Sequence[Segment]) -> None:
        degree = max(len(segment.points) for segment in segments) - 1
        points, weights = zip(*(segment.homogeneous(degree) for segment in segments), strict=True)
        self.points = np.array(points, complex).T
        self.weights = np.array(weights).T if any(segment.weights for segment in segments) else None
        self.start, self.u, self.v = np.array([(s.start, s.u, s.v) for s in segments], complex).T
        self.sweep = np.array([segment.sweep for segment in segments], float)
        self.all = np.arange(len(segments))
        nodes, rule = np.polynomial.legendre.leggauss(8)
        self.lengths = abs(self.at(self.all[:, None], (nodes + 1) / 2)[1]) @ rule / 2
        ends = np.cumsum(self.lengths)
        self.edges = np.append(0.0, ends / ends[-1])

    def at(self, index: np.ndarray, s: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
        """Position and d/ds on the segments `index`."""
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
        z = self.at(index, s)[0]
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
    return control[0] + s * step, degree * step


def to_curve(loop: Outline) -> Curve:
    """`loop` has no gaps left, and its `rounding` is how far a control point may be moved."""
    segments = _without_kinks([_tidy(segment) for segment in loop.segments], loop.rounding)
    chain = Chain(segments)
    arriving, leaving = chain.joins()
    blur = _blur(chain)
    # Where a handle has no length the curvature is unbounded, which calls for a corner's refinement.
    stalls = (abs(arriving) < 1e-9 * np.roll(chain.lengths, 1)) | (abs(leaving) < 1e-9 * chain.lengths)
    corner = stalls | (abs(np.angle(leaving * arriving.conj())) > blur)
    t = chain.edges[:-1]
    breaks = t[~corner & ~chain.continues()]
    return Curve(chain.position, t[corner].tolist(), breaks=breaks.tolist(), derivative=chain.derivative)


def _blur(chain: Chain) -> np.ndarray:
    """The turn at each join that floating point alone can explain."""
    shorter = np.minimum(chain.lengths, np.roll(chain.lengths, 1))
    return _TANGENT + np.minimum(1e-14 * abs(chain.start) / shorter, 1e-6)


def _tidy(segment: Segment) -> Segment:
    """A straight Bézier curve as a line, which has no stall at its ends."""
    if segment.sweep or segment.is_line or segment.start == segment.end:
        return segment
    along = [(point - segment.start) / (segment.end - segment.start) for point in segment.points]
    if all(abs(z.imag) < 1e-13 and -1e-13 < z.real < 1 + 1e-13 for z in along):
        return Segment((segment.start, segment.end))
    return segment


def _without_kinks(segments: list[Segment], rounding: float) -> list[Segment]:
    """Make tangent again the joins that rounding has bent, since a corner costs many panels."""
    chain = Chain(segments)
    arriving, leaving = chain.joins()
    turn = np.angle(leaving * arriving.conj())
    bent = (abs(turn) > _blur(chain)) & (abs(turn) < _KINK)
    for i in np.flatnonzero(bent & (abs(arriving) > 0) & (abs(leaving) > 0)):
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
