"""Panels as polynomials that join to rounding of their own length, however short and wherever they lie."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from qbxgen.geometry import polynomials
from qbxgen.geometry.curves.atlas import Atlas, Mesh
from qbxgen.geometry.curves.chart import CORNER, SMOOTH, TERMS, TICKS
from qbxgen.geometry.curves.refinement import turning
from qbxgen.support import double_double
from qbxgen.support.double_double import Pair, mapped_points, to_complex, to_pairs
from qbxgen.support.indexing import blocks


@dataclass(frozen=True, eq=False)
class Panels:
    """m panels γ(s), s in [-1, 1], with the enclosed region on their left. Points are complex numbers."""

    start: np.ndarray  # γ(-1) is start + start_low
    start_low: np.ndarray
    shape: np.ndarray  # (m, K) Chebyshev coefficients of γ(s) - γ(-1)
    lengths: np.ndarray
    turning: np.ndarray  # the total absolute angle
    next: np.ndarray
    previous: np.ndarray
    smooth_end: np.ndarray  # the curve is analytic where the panel meets the next
    corner_end: np.ndarray
    curve: np.ndarray

    def __len__(self) -> int:
        return len(self.start)

    @cached_property
    def slope(self) -> np.ndarray:
        """(m, K) coefficients of dγ/ds."""
        return polynomials.derivative(self.shape)

    @cached_property
    def _quotients(self) -> np.ndarray:
        """Of (γ(s) - γ(e)) / (s - e): m rows for e = -1, then m for e = 1."""
        return np.concatenate([self.shape @ polynomials.quotient(self.shape.shape[1], e) for e in (-1, 1)])

    def velocity(self, panel: np.ndarray, s: np.ndarray) -> np.ndarray:
        """dγ/ds; `panel` and `s` broadcast."""
        return evaluate_rows(self.slope, panel, s)

    def from_end(self, panel: np.ndarray, s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """γ(s) as the start of a panel, this or the next, and a step from there of small relative error."""
        late = s > 0
        step = (s - np.where(late, 1, -1)) * evaluate_rows(self._quotients, panel + late * len(self), s)
        return np.where(late, self.next[panel], panel), step

    def position(self, panel: np.ndarray, s: np.ndarray) -> Pair:
        """γ(s) in two parts."""
        anchor, step = self.from_end(panel, s)
        return double_double.add(self.start[anchor], self.start_low[anchor], step)

    def positions(self, s: np.ndarray) -> Pair:
        """γ in two parts, each (m, len(s)), at the same s on every panel."""
        table, late, m = polynomials.basis(s, self.shape.shape[1]), s > 0, len(self)
        step = np.empty((m, len(s)), complex)
        step[:, ~late] = self._quotients[:m] @ (table * (s + 1))[:, ~late]
        step[:, late] = self._quotients[m:] @ (table * (s - 1))[:, late]
        anchor = np.where(late, self.next[:, None], np.arange(m)[:, None])
        return double_double.add(self.start[anchor], self.start_low[anchor], step)

    def mapped(self, matrix: np.ndarray) -> "Panels":
        """Under a real 2×2 matrix of positive determinant."""
        high, low = mapped_points(matrix, to_pairs(self.start), to_pairs(self.start_low))
        (a, b), (c, d) = np.asarray(matrix, float)
        shape = complex(a, c) * self.shape.real + complex(b, d) * self.shape.imag
        lengths, angles = _measure(shape)
        return replace(
            self, start=to_complex(high), start_low=to_complex(low), shape=shape, lengths=lengths, turning=angles
        )


def evaluate_rows(series: np.ndarray, row: np.ndarray, s: np.ndarray) -> np.ndarray:
    """Series number `row` at `s`; the two broadcast."""
    row, s = np.broadcast_arrays(row, np.asarray(s, float))
    rows, places = row.ravel(), s.ravel()
    first = rows.min(initial=len(series))
    columns = polynomials.trimmed(series[first : rows.max(initial=0) + 1]).T.copy()
    parts = [polynomials.evaluate(columns.take(rows[i] - first, axis=1).T, places[i]) for i in blocks(s.size, 4096)]
    return np.concatenate(parts).reshape(s.shape)


def make_panels(atlas: Atlas, mesh: Mesh, nodes: int) -> Panels:
    shape = polynomials.integral(_slopes(atlas, mesh, 19 if nodes <= 16 else 35))
    lengths, angles = _measure(shape)
    chords = 2 * shape[:, :0:-1][:, ::2].sum(axis=1)
    start, start_low = np.empty((2, len(chords)), complex)
    for c, (a, b) in enumerate(pairwise([*np.flatnonzero(mesh.lower == 0), len(chords)])):
        high, low = double_double.running_sum(chords[a:b])
        # Every panel takes its share of the failure to close, so that no joint is left with a gap.
        share = -(high[-1] + low[-1]) * (lengths[a:b] / lengths[a:b].sum())
        shape[a:b, :2] += share[:, None] / 2
        mend, mend_low = double_double.running_sum(share)
        high, low = double_double.add(high, low + mend_low, mend)
        start[a:b], start_low[a:b] = double_double.add(high[:-1], low[:-1], atlas.origin[c])
    following, joints = mesh.following(), atlas.joints_after(mesh)
    previous = np.empty_like(following)
    previous[following] = np.arange(len(following))
    smooth, corner = joints == SMOOTH, joints == CORNER
    return Panels(start, start_low, shape, lengths, angles, following, previous, smooth, corner, mesh.curve)


def _slopes(atlas: Atlas, mesh: Mesh, terms: int) -> np.ndarray:
    """(m, terms) coefficients of dγ/ds."""
    half = (mesh.width / (2.0 * TICKS))[:, None]
    result = np.zeros((len(half), terms), complex)
    within = np.equal(*atlas.span(mesh))
    if within.any():
        # Integrating γ″ keeps the curvature of a panel so short that its tangent barely changes in rounding.
        part = mesh.take(within)
        bend = atlas.evaluate(atlas.acceleration, part, polynomials.chebyshev_rule(TERMS - 1)[0])
        velocity = polynomials.integral(_without_noise(polynomials.coefficients(bend))) * half[within]
        middle = atlas.evaluate(atlas.velocity, part, np.zeros(1))[:, 0]
        velocity[:, 0] = middle + velocity[:, 2::4].sum(axis=1) - velocity[:, 4::4].sum(axis=1)
        result[within, :TERMS] = velocity
    if not within.all():
        values = atlas.evaluate(atlas.velocity, mesh.take(~within), polynomials.chebyshev_rule(terms)[0])
        result[~within] = _without_noise(polynomials.coefficients(values))
    return result * half


def _without_noise(series: np.ndarray) -> np.ndarray:
    """Zero in place of the last terms, where they are rounding errors. Short panels then have few."""
    sizes = np.maximum.accumulate(np.abs(series)[:, ::-1], axis=1)[:, ::-1]
    return series * (sizes > 2 * double_double.EPS * sizes[:, :1])


def _measure(shape: np.ndarray) -> Pair:
    """Lengths and turning angles."""
    s, weights = polynomials.gauss(24)
    table = polynomials.derivative(np.eye(shape.shape[1])) @ polynomials.basis(np.r_[-1, s, 1], shape.shape[1])
    velocity = shape @ table
    return np.abs(velocity[:, 1:-1]) @ weights, turning(velocity)
