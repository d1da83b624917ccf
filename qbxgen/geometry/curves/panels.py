"""Panels as polynomials that join to rounding of their own length, however short and wherever they lie."""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from qbxgen.geometry import polynomials
from qbxgen.geometry.curves.atlas import Atlas
from qbxgen.geometry.curves.chart import CORNER, SMOOTH, TERMS, TICKS
from qbxgen.geometry.curves.mesh import Mesh
from qbxgen.geometry.curves.refinement import turning
from qbxgen.support import double_double
from qbxgen.support.double_double import Pair, mapped_points, to_complex, to_pairs
from qbxgen.support.indexing import blocks


@dataclass(frozen=True, eq=False)
class Panels:
    """m panels γ(s), s in [-1, 1], with their normals to the right. Points are complex numbers."""

    start: np.ndarray  # γ(-1) is start + start_low
    start_low: np.ndarray
    end: np.ndarray
    end_low: np.ndarray
    shape: np.ndarray  # (m, K) Chebyshev coefficients of γ(s) - γ(-1)
    lengths: np.ndarray
    turning: np.ndarray  # the total absolute angle
    next: np.ndarray  # a permutation; a panel that is not `joined_end` gets one that nothing leads to
    previous: np.ndarray
    joined_end: np.ndarray  # the curve carries on into the next panel, and nothing else meets it there
    smooth_end: np.ndarray  # the curve is analytic where the panel meets the next
    corner_end: np.ndarray  # at a corner, or not joined
    start_vertex: np.ndarray  # -1 within an edge
    end_vertex: np.ndarray
    edge: np.ndarray
    curve: np.ndarray

    def __len__(self) -> int:
        return len(self.start)

    @property
    def corner_start(self) -> np.ndarray:
        return self.corner_end[self.previous]

    @cached_property
    def anchors(self) -> Pair:
        """The m starts and then the m ends, in two parts."""
        return np.append(self.start, self.end), np.append(self.start_low, self.end_low)

    @cached_property
    def discs(self) -> tuple[np.ndarray, np.ndarray]:
        """The centres and radii of discs that hold them, since no Chebyshev polynomial exceeds 1."""
        return self.start + self.shape[:, 0], np.abs(self.shape[:, 1:]).sum(axis=1)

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
        """γ(s) as the nearer end, an index into `anchors`, and a step from there of small relative error."""
        anchor = panel + (s > 0) * len(self)
        return anchor, (s - np.where(s > 0, 1, -1)) * evaluate_rows(self._quotients, anchor, s)

    def position(self, panel: np.ndarray, s: np.ndarray) -> Pair:
        """γ(s) in two parts."""
        (anchor, step), (high, low) = self.from_end(panel, s), self.anchors
        return double_double.add(high[anchor], low[anchor], step)

    def positions(self, s: np.ndarray, table: np.ndarray | None = None) -> Pair:
        """γ in two parts, each (m, len(s)), at the same s on every panel. `table` is the basis at s, if at hand."""
        table, late, m = polynomials.basis(s, self.shape.shape[1]) if table is None else table, s > 0, len(self)
        step = np.empty((m, len(s)), complex)
        step[:, ~late] = self._quotients[:m] @ (table * (s + 1))[:, ~late]
        step[:, late] = self._quotients[m:] @ (table * (s - 1))[:, late]
        anchor, (high, low) = np.arange(m)[:, None] + m * late, self.anchors
        return double_double.add(high[anchor], low[anchor], step)

    def mapped(self, matrix: np.ndarray) -> "Panels":
        """Under a real 2×2 matrix of positive determinant."""
        high, low = (to_complex(x).reshape(2, -1) for x in mapped_points(matrix, *map(to_pairs, self.anchors)))
        (a, b), (c, d) = np.asarray(matrix, float)
        shape = complex(a, c) * self.shape.real + complex(b, d) * self.shape.imag
        lengths, angles = _measure(shape)
        ends = replace(self, start=high[0], start_low=low[0], end=high[1], end_low=low[1])
        return replace(ends, shape=shape, lengths=lengths, turning=angles)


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
    links, (first, last) = atlas.links(mesh), mesh.runs()
    tail, head, counts = links.start_vertex[first], links.end_vertex[last], last - first + 1
    run, vertices, chords = np.repeat(np.arange(len(first)), counts), atlas.vertices, polynomials.chords(shape)
    high, low = double_double.running_sums(chords, counts)
    span, span_low = double_double.two_sum(vertices.high[head], -vertices.high[tail])
    gap = (span - high[last]) + ((span_low + (vertices.low[head] - vertices.low[tail])) - low[last])
    # Every panel takes its share of the failure to reach the vertex, so that no joint is left with a gap.
    share = lengths * (gap / np.add.reduceat(lengths, first))[run]
    shape[:, :2] += share[:, None] / 2
    end, end_low = _reached(vertices.high[tail][run], vertices.low[tail][run], (high, low), share, counts)
    if atlas.is_junction[head].any():
        # Summed back from a junction, the way to it has a small relative error however short it is.
        back = double_double.running_sums(-chords[::-1], counts[::-1])
        base = vertices.high[head][run][::-1], vertices.low[head][run][::-1]
        start, start_low = (x[::-1] for x in _reached(*base, back, -share[::-1], counts[::-1]))
        late = np.flatnonzero((np.abs(back[0][::-1][1:]) < np.abs(high[:-1])) & atlas.is_junction[head][run][:-1])
        end[late], end_low[late] = start[late + 1], start_low[late + 1]
    end[last], end_low[last] = vertices.high[head], vertices.low[head]
    start, start_low = np.append(0, end[:-1]), np.append(0, end_low[:-1])
    start[first], start_low[first] = vertices.high[tail], vertices.low[tail]
    joints, previous = np.where(links.joined, atlas.joints_after(mesh), CORNER), np.empty_like(links.following)
    previous[links.following] = np.arange(len(previous))
    return Panels(
        start, start_low, end, end_low, shape, lengths, angles, links.following, previous, links.joined,
        joints == SMOOTH, joints == CORNER, links.start_vertex, links.end_vertex, mesh.edge,
        atlas.edges.curve[mesh.edge],
    )  # fmt: skip


def _reached(high: np.ndarray, low: np.ndarray, sums: Pair, share: np.ndarray, counts: np.ndarray) -> Pair:
    """The points `high + low`, plus running sums of chords, plus those of their shares."""
    mend, mend_low = double_double.running_sums(share, counts)
    way, way_low = double_double.add(sums[0], sums[1] + mend_low, mend)
    return double_double.add(way, way_low + low, high)


def _slopes(atlas: Atlas, mesh: Mesh, terms: int) -> np.ndarray:
    """(m, terms) coefficients of dγ/ds."""
    half = (mesh.width / (2.0 * TICKS))[:, None]
    result = np.zeros((len(half), terms), complex)
    within = np.equal(*atlas.span(mesh))
    if within.any():
        # Integrating γ″ keeps the curvature of a panel so short that its tangent barely changes in rounding.
        part = mesh if within.all() else mesh.take(within)
        bend = atlas.evaluate(atlas.acceleration, part, polynomials.chebyshev_rule(TERMS - 1)[0])
        velocity = polynomials.integral(polynomials.without_noise(polynomials.coefficients(bend))) * half[within]
        middle = atlas.evaluate(atlas.velocity, part, np.zeros(1))[:, 0]
        velocity[:, 0] = middle + velocity[:, 2::4].sum(axis=1) - velocity[:, 4::4].sum(axis=1)
        result[within, :TERMS] = velocity
    if not within.all():
        values = atlas.evaluate(atlas.velocity, mesh.take(~within), polynomials.chebyshev_rule(terms)[0])
        result[~within] = polynomials.without_noise(polynomials.coefficients(values))
    return result * half


def _measure(shape: np.ndarray) -> Pair:
    """Lengths and turning angles."""
    velocity = shape @ _to_velocities(shape.shape[1])
    return np.abs(velocity[:, 1:-1]) @ polynomials.gauss(24)[1], turning(velocity)


@cache
def _to_velocities(terms: int) -> np.ndarray:
    """From a shape to its derivative at 24 Gauss nodes and at both ends."""
    return polynomials.derivative(np.eye(terms)) @ polynomials.basis(np.r_[-1, polynomials.gauss(24)[0], 1], terms)
