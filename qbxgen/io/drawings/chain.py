"""A chain of segments as one curve: shares of the parameter, evaluation, and the kind of each join."""

from collections.abc import Sequence

import numpy as np

from qbxgen.geometry.polynomials import gauss
from qbxgen.io.drawings.segments import Segment

_TANGENT = 1e-9  # radians
_OFF_END = 2.0**-27  # its square is lost in rounding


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
        nodes, rule = gauss(8)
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

    def position(self, t: np.ndarray) -> np.ndarray:
        index, s, _ = self._locate(t)
        return self.origin + self.at(index, s)[0]

    def derivative(self, t: np.ndarray) -> np.ndarray:
        index, s, share = self._locate(t)
        return self.at(index, s)[1] / share

    def _locate(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        t = np.asarray(t, float)
        t = np.where(t == 1, t, t % 1)
        index = np.minimum(np.searchsorted(self.edges, t, side="right"), len(self.all)) - 1
        share = self.edges[index + 1] - self.edges[index]
        return index, (t - self.edges[index]) / share, share

    def joins(self) -> tuple[np.ndarray, np.ndarray]:
        """The velocities into and out of the start of each segment."""
        return np.roll(self.at(self.all, 1.0)[1], 1), self.at(self.all, 0.0)[1]

    def blur(self) -> np.ndarray:
        """The turn at each join that floating point alone can explain."""
        shorter = np.minimum(self.lengths, np.roll(self.lengths, 1))
        return _TANGENT + np.minimum(1e-14 * abs(self.start) / shorter, 1e-6)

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
