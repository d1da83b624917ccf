"""Which curves enclose a point: rays against a polygon of chords, put right between chord and arc."""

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
        self.end[np.cumsum(counts) - 1] = panels.start[panels.next]
        self.chord, self.curve = self.end - self.start, panels.curve[self.panel]
        self.discs = self.start + self.chord / 2, np.abs(self.chord) / 2
        # How far an arc can stray from its chord: the error of linear interpolation, and rounding.
        bend = np.abs(polynomials.derivative(panels.slope)).sum(axis=1)[self.panel]
        self.height = bend * self.ds**2 / 8 + 8 * EPS * (np.abs(self.start) + panels.lengths[self.panel])

    def contains(self, points: np.ndarray) -> np.ndarray:
        """Whether an odd number of curves enclose each point."""
        if len(points) < 20_000:
            return self._parity(points)
        raster = Raster(*self.discs, min(512, int(np.sqrt(len(points)))))
        # One test serves a whole run of cells that no curve enters.
        starts = ~raster.marked & np.append(True, raster.marked[:-1])
        runs = self._parity(raster.centre(np.flatnonzero(starts)))
        states = np.where(raster.marked, np.int8(2), runs[np.cumsum(starts, dtype=np.int32) - 1])
        state = states[raster.cell(points)]
        doubtful = np.flatnonzero(state == 2)
        state[doubtful] = self._parity(points[doubtful])
        return state.astype(bool)

    def _parity(self, points: np.ndarray) -> np.ndarray:
        count = np.zeros(len(points), int)
        for point, _ in self._crossings(points):
            np.add.at(count, point, 1)
        return count % 2 == 1

    def enclosing(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Every (point, curve) with the point inside the curve."""
        curves = self.curve[-1] + 1
        batches = [_odd(point * curves + self.curve[edge]) for point, edge in self._crossings(points)]
        return np.divmod(_odd(np.concatenate(batches)), curves)

    def _crossings(self, points: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Batches of (point, edge), each of which flips the point between inside and outside."""
        order = np.argsort(points.imag)
        ordered = points[order]
        a, b = (np.searchsorted(ordered.imag, end.imag) for end in (self.start, self.end))
        first, counts = np.minimum(a, b), np.abs(a - b)
        cuts = np.searchsorted(np.cumsum(counts), np.arange(2**14, counts.sum(), 2**14))
        for begin, end in pairwise([0, *cuts, len(counts)]):
            edge, j = expand(counts[begin:end])
            edge += begin
            j += first[edge]
            hit = self._left(ordered[j], edge) == (self.chord.imag[edge] > 0)
            yield order[j[hit]], edge[hit]
        yield self._in_slivers(points)

    def _left(self, points: np.ndarray, edge: np.ndarray) -> np.ndarray:
        """Of the chord. Rays and slivers share this one test, so that its rounding cancels."""
        chord, step = self.chord[edge], points - self.start[edge]
        with np.errstate(over="ignore"):
            cross = chord.real * step.imag - chord.imag * step.real
        return (cross > 0) | ((cross == 0) & (chord.real > 0))

    def _in_slivers(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        panels = self.panels
        point, edge = in_discs(points, *self.discs)
        direction = self.chord[edge].conj()
        local = (points[point] - self.start[edge]) * direction
        beside = (local.real > 0) & (((points[point] - self.end[edge]) * direction).real < 0)
        beside &= np.abs(local.imag) <= self.height[edge] * np.abs(direction)
        point, edge = point[beside], edge[beside]
        z, panel, s, ds = points[point], self.panel[edge], self.s[edge], self.ds[edge]
        guess = (s + ds * local.real[beside] / np.abs(direction[beside]) ** 2).clip(-1, 1)
        target = (z - panels.start[panel]) - panels.start_low[panel]
        s = descend(panels, panel, target, guess, (s - ds).clip(-1), (s + 2 * ds).clip(None, 1))
        left = (offsets(panels, panel, s, z, np.zeros_like(z)) / panels.velocity(panel, s)).imag > 0
        between = left != self._left(z, edge)
        return point[between], edge[between]


def _odd(keys: np.ndarray) -> np.ndarray:
    keys, counts = np.unique(keys, return_counts=True)
    return keys[counts % 2 == 1]


def parents(panels: Panels) -> np.ndarray:
    """The curve just outside each curve, or -1. The curves must not meet."""
    first = np.flatnonzero(np.diff(panels.curve, prepend=-1))
    parent = np.full(len(first), -1)
    if len(first) > 1:
        inner, outer = Outline(panels).enclosing(panels.start[first])
        inner, outer = inner[inner != outer], outer[inner != outer]
        depth = np.bincount(inner, minlength=len(first))
        direct = depth[outer] == depth[inner] - 1
        parent[inner[direct]] = outer[direct]
    return parent
