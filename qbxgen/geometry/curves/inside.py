"""Where a point lies among edges: rays against a polygon of chords, put right between chord and arc."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from qbxgen.geometry import polynomials
from qbxgen.geometry.curves.candidates import Raster, in_discs
from qbxgen.geometry.curves.panels import Panels
from qbxgen.geometry.curves.proximity import descend, offsets
from qbxgen.support.double_double import EPS
from qbxgen.support.indexing import expand


class Outline:
    """Chords on the panels, so short that each arc is a flat graph over its chord. Points are complex."""

    def __init__(self, panels: Panels) -> None:
        self.panels = panels
        share = panels.lengths / panels.lengths.sum()
        counts = np.ceil(np.maximum(panels.turning / 0.1, 512 * share)).astype(int).clip(1)
        self.panel, j = expand(counts)
        self.s, self.ds = 2 * j / counts[self.panel] - 1, 2 / counts[self.panel]
        self.start = panels.position(self.panel, self.s)[0]
        self.end = np.roll(self.start, -1)
        self.end[np.cumsum(counts) - 1] = panels.end
        self.chord, self.edge = self.end - self.start, panels.edge[self.panel]
        self.discs = self.start + self.chord / 2, np.abs(self.chord) / 2
        # How far an arc can stray from its chord: the error of linear interpolation, and rounding.
        bend = np.abs(polynomials.derivative(panels.slope)).sum(axis=1)[self.panel]
        self.height = bend * self.ds**2 / 8 + 8 * EPS * (np.abs(self.start) + panels.lengths[self.panel])

    def labels(self, points: np.ndarray, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        """The label of each point's region, given those on the two sides of each edge, and 0 far away."""
        if len(points) < 20_000:
            return self._labels(points, left, right)
        raster = Raster(*self.discs, min(512, int(np.sqrt(len(points)))))
        # One test serves a whole run of cells that no curve enters.
        starts = ~raster.marked & np.append(True, raster.marked[:-1])
        runs = self._labels(raster.centre(np.flatnonzero(starts)), left, right)
        result = np.where(raster.marked, -1, runs[np.cumsum(starts, dtype=np.int32) - 1])[raster.cell(points)]
        doubtful = np.flatnonzero(result < 0)
        result[doubtful] = self._labels(points[doubtful], left, right)
        return result

    def _labels(self, points: np.ndarray, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        """The label changes by left - right at each edge on the way in, and so does any function of it."""
        steps = (_with_check(left) - _with_check(right))[self.edge]
        total = np.zeros(len(points), np.int64)
        for point, chord, sign in self._crossings(points):
            np.add.at(total, point, sign * steps[chord])
        result = total.astype(np.int32)
        # Within rounding of a vertex the edges may disagree. Any region that meets there is right.
        unsure = (total != _with_check(result)) | (result < 0) | (result > max(left.max(), right.max()))
        for i in np.flatnonzero(unsure):
            result[i] = left[self.edge[np.abs(self.start - points[i]).argmin()]]
        return result

    def totals(self, points: np.ndarray, group: np.ndarray, steps: np.ndarray) -> tuple[np.ndarray, ...]:
        """Every (point, group, label) with a label other than 0, were there only the edges of that group.

        `steps` is each edge's label on the left less that on the right.
        """
        count, keys, sums = group.max() + 1, [], []
        for point, chord, sign in self._crossings(points):
            key, total = _summed(point * count + group[self.edge[chord]], sign * steps[self.edge[chord]])
            keys.append(key)
            sums.append(total)
        key, total = _summed(np.concatenate(keys), np.concatenate(sums))
        return *np.divmod(key, count), total

    def _crossings(self, points: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """Batches of (point, chord, sign): coming from afar, +1 crosses to the left of the edge and -1 to its right."""
        order = np.argsort(points.imag)
        ordered = points[order]
        a, b = (np.searchsorted(ordered.imag, end.imag) for end in (self.start, self.end))
        first, counts = np.minimum(a, b), np.abs(a - b)
        cuts = np.searchsorted(np.cumsum(counts), np.arange(2**14, counts.sum(), 2**14))
        for begin, end in pairwise([0, *cuts, len(counts)]):
            chord, j = expand(counts[begin:end])
            chord += begin
            j += first[chord]
            upward = self.chord.imag[chord] > 0
            hit = self._left(ordered[j], chord) == upward
            yield order[j[hit]], chord[hit], 2 * upward[hit] - 1
        yield self._in_slivers(points)

    def _left(self, points: np.ndarray, chord: np.ndarray) -> np.ndarray:
        """Of the chord. Rays and slivers share this one test, so that its rounding cancels."""
        along, step = self.chord[chord], points - self.start[chord]
        with np.errstate(over="ignore"):
            cross = along.real * step.imag - along.imag * step.real
        return (cross > 0) | ((cross == 0) & (along.real > 0))

    def _in_slivers(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        panels = self.panels
        point, chord = in_discs(points, *self.discs)
        direction = self.chord[chord].conj()
        local = (points[point] - self.start[chord]) * direction
        beside = (local.real > 0) & (((points[point] - self.end[chord]) * direction).real < 0)
        beside &= np.abs(local.imag) <= self.height[chord] * np.abs(direction)
        point, chord = point[beside], chord[beside]
        z, panel, s, ds = points[point], self.panel[chord], self.s[chord], self.ds[chord]
        guess = (s + ds * local.real[beside] / np.abs(direction[beside]) ** 2).clip(-1, 1)
        target = (z - panels.start[panel]) - panels.start_low[panel]
        s = descend(panels, panel, target, guess, (s - ds).clip(-1), (s + 2 * ds).clip(None, 1))
        left = (offsets(panels, panel, s, z, np.zeros_like(z)) / panels.velocity(panel, s)).imag > 0
        between = left != self._left(z, chord)
        return point[between], chord[between], 2 * left[between] - 1


def _with_check(labels: np.ndarray) -> np.ndarray:
    """Each label with its square in the high bits, which a chance sum of several labels does not match."""
    return labels + (labels.astype(np.int64) ** 2 << 32)


def _summed(keys: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    keys, index = np.unique(keys, return_inverse=True)
    sums = np.bincount(index, values, len(keys)).astype(int)
    return keys[sums != 0], sums[sums != 0]
