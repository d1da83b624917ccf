"""Corners at the cost of a few panels: runs of graded panels, each under one polynomial in log r.

Beside a corner a density is a sum of powers of the distance r, real or complex, and of logarithms. All of them are
entire functions of log r, so sixteen nodes follow them over ten halvings of r, whatever the kernel.
"""

from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np
import scipy  # which loads `spatial` on first use
from numpy.typing import ArrayLike
from scipy.sparse import csr_matrix

from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.nodes import Nodes, Sample, from_nearer_end
from qbxgen.geometry.curves.panels import make_panels
from qbxgen.geometry.polynomials import gauss, lagrange
from qbxgen.support.double_double import Pair, to_pairs
from qbxgen.support.indexing import bounds_of, search

_FEW_CORNERS = 32  # trying them all is quicker than importing a tree


class Arms(NamedTuple):
    """For each panel, the nearer of the two corners or breaks between which it lies."""

    sense: np.ndarray  # 1 if that comes before the panel, and −1 if after
    anchor: np.ndarray  # its index in `Panels.anchors`
    gap: np.ndarray  # to the panel's nearer end, in ticks

    @classmethod
    def of(cls, boundary: Boundary) -> "Arms":
        mesh, index = boundary.mesh, np.arange(len(boundary.panels))
        is_last = ~boundary.panels.smooth_end | (np.diff(mesh.edge, append=-1) != 0)
        first = np.maximum.accumulate(np.where(np.roll(is_last, 1), index, 0))
        last = np.minimum.accumulate(np.where(is_last, index, len(index))[::-1])[::-1]
        behind = (mesh.lower - mesh.lower[first]) + (mesh.lower_rest - mesh.lower_rest[first])
        ahead = (mesh.upper[last] - mesh.upper) + (mesh.upper_rest[last] - mesh.upper_rest)
        is_early = behind <= ahead
        return cls(np.where(is_early, 1, -1), np.where(is_early, first, last + len(index)), np.minimum(behind, ahead))


class GradedBoundary(Boundary):
    """The panels of `fine`, joined from each one that `is_first` to the next. On a joined panel, s goes as log r.

    `expansion` takes values at its nodes to those at the nodes of `fine`.
    """

    def __init__(self, fine: Boundary, is_first: np.ndarray) -> None:
        self.fine, self.is_first, self.arms = fine, is_first, Arms.of(fine)
        self.nodes, self.tol, self.ratio = fine.nodes, fine.tol, fine.ratio
        self.bounds = np.append(np.flatnonzero(is_first), len(is_first))
        first, last, arms, width = self.bounds[:-1], self.bounds[1:] - 1, self.arms, fine.mesh.width
        self.mesh = fine.mesh.take(first)._replace(upper=fine.mesh.upper[last], upper_rest=fine.mesh.upper_rest[last])
        self.panels, self.parent = make_panels(fine.atlas, self.mesh, self.nodes), np.cumsum(is_first) - 1
        self.is_joined = last > first
        # The distance from the corner at the start of each fine panel, and its logarithm's change along a joined one.
        self._at_start = np.where(self.is_joined[self.parent], arms.gap + width * (arms.sense < 0), 1.0)
        at_end = np.where(self.is_joined, arms.gap[last] + width[last] * (arms.sense[last] > 0), 2.0)
        self.rate = np.log(at_end / self._at_start[first])
        s, weights = gauss(self.nodes)
        panel, s = np.repeat(np.arange(len(first)), self.nodes), np.tile(s, len(first))
        self._places = self._on_fine(panel, s)
        sample = self.sample(panel, s)
        Nodes.__init__(self, fine.atlas, sample, sample.speed * np.tile(weights, len(first)), self.mesh.edge[panel])

    def __reduce__(self) -> tuple[type, tuple[Boundary, np.ndarray]]:  # type: ignore[override]
        return GradedBoundary, (self.fine, self.is_first)

    def _distances(self, panel: np.ndarray, s: np.ndarray) -> np.ndarray:
        return self._at_start[self.bounds[panel]] * np.exp(self.rate[panel] * (1 + s) / 2)

    def _on_fine(self, panel: np.ndarray, s: np.ndarray) -> Pair:
        distance, sense = self._distances(panel, s), self.arms.sense
        ascending = self._at_start * sense
        fine = search(ascending, distance * sense[self.bounds[panel]], self.bounds[panel], self.bounds[panel + 1] - 1)
        along = (distance * sense[fine] - ascending[fine]) / self.fine.mesh.width[fine]
        return fine, np.where(self.is_joined[panel], np.clip(2 * along - 1, -1, 1), s)

    def _from_fine(self, fine: np.ndarray, s: np.ndarray) -> Pair:
        panel, s = self.parent[fine], s.copy()
        fine = fine[some := np.flatnonzero(self.is_joined[panel])]
        distance = self._at_start[fine] + self.arms.sense[fine] * self.fine.mesh.width[fine] * (1 + s[some]) / 2
        s[some] = 2 * np.log(distance / self._at_start[self.bounds[panel[some]]]) / self.rate[panel[some]] - 1
        return panel, s

    def stretch(self, panel: np.ndarray, s: np.ndarray) -> np.ndarray:
        stretch = self._distances(panel, s) * np.abs(self.rate[panel]) / self.mesh.width[panel]
        return np.where(self.is_joined[panel], stretch, 1.0)

    def sample(self, panel: np.ndarray, s: np.ndarray) -> Sample:
        panel, s = np.broadcast_arrays(panel, np.asarray(s, float))
        sample = self.fine.sample(*(place := self._on_fine(panel, s)))
        ratio = self.stretch(panel, s) * self.mesh.width[panel] / self.fine.mesh.width[place[0]]
        return sample._replace(speed=sample.speed * ratio)

    def nodes_at(self, panel: np.ndarray, s: np.ndarray, weights: np.ndarray | None = None) -> Nodes:
        panel, s = (array.ravel() for array in np.broadcast_arrays(panel, np.asarray(s, float)))
        return self.fine.nodes_at(*self._on_fine(panel, s), weights)

    def ticks(self) -> Pair:
        return from_nearer_end(self.fine.mesh.take(self._places[0]), self._places[1])

    def at_ticks(self, edge: np.ndarray, ticks: np.ndarray, rest: np.ndarray) -> Pair:
        fine, s = self.fine.at_ticks(edge, ticks, rest)
        panel, s = self._from_fine(fine, s)
        return np.where(fine < 0, -1, panel), s

    def part(self, edges: ArrayLike) -> Boundary:
        fine = self.fine.part(edges)
        return self if fine is self.fine else joined(fine, self.is_first[self._chosen(edges)[self.fine.mesh.edge]])

    @cached_property
    def _rows(self) -> np.ndarray:
        return lagrange(self.nodes, self._from_fine(*self.fine.find(self.fine))[1])

    @cached_property
    def expansion(self) -> csr_matrix:
        is_entry = np.abs(self._rows) > 1e-100  # a panel that is left as it was keeps its nodes
        columns = np.add.outer(np.repeat(self.parent * self.nodes, self.nodes), np.arange(self.nodes))[is_entry]
        return csr_matrix((self._rows[is_entry], columns, bounds_of(is_entry.sum(axis=1))), (len(self.fine), len(self)))

    def weighted_expansion(self, panel: int) -> np.ndarray:
        """The block of `expansion` for a joined panel, with each row times its weight."""
        first, stop = self.bounds[panel : panel + 2] * self.nodes
        return self._rows[first:stop] * self.fine.weights[first:stop, None]

    @property
    def panels_at_floor(self) -> np.ndarray:
        return self.fine.panels_at_floor[self.bounds[:-1]] & ~self.is_joined

    def region_at(self, points: ArrayLike) -> np.ndarray:
        return self.fine.region_at(points)


Kept = TypeVar("Kept")


def on_fine_panels(boundary: Kept, values: np.ndarray) -> tuple[Kept | Boundary, np.ndarray]:
    """Ordinary panels, and (k, n, cols) nodal values on them."""
    if not isinstance(boundary, GradedBoundary):
        return boundary, values
    expanded = boundary.expansion @ values.transpose(1, 0, 2).reshape(len(boundary), -1)
    return boundary.fine, np.ascontiguousarray(expanded.reshape(len(expanded), len(values), -1).transpose(1, 0, 2))


def joined(fine: Boundary, is_first: np.ndarray) -> Boundary:
    return fine if is_first.all() else GradedBoundary(fine, is_first)


def _levels_to_other_corners(fine: Boundary, anchor: np.ndarray, middle: np.ndarray) -> np.ndarray:
    """(panels,) the least |log₂(z/w)| from each panel w to a corner or break z, both measured from its own."""
    panels = fine.panels
    own, corners = panels.anchors[0][anchor], np.unique(panels.anchors[0][anchor])
    offsets = (panels.start - own) + (panels.start_low - panels.anchors[1][anchor]) + panels.shape[:, 0]
    places = middle * np.exp(1j * np.angle(offsets))
    if len(corners) > _FEW_CORNERS:
        tree = scipy.spatial.KDTree(to_pairs(corners))
        corners = corners[np.hstack([tree.query(to_pairs(x), 4)[1] for x in (own, own + places)])]
    others = corners - own[:, None]
    is_own = np.abs(others) < 1e-13 * fine.atlas.size[panels.curve, None]
    return np.abs(np.log(np.where(is_own, np.inf, others / places[:, None]))).min(axis=1) / np.log(2)


def compressed(fine: Boundary, tol: float, wavenumbers: np.ndarray, most_levels: np.ndarray) -> Boundary:
    """With graded panels joined as far as `tol` is likely to allow, and over at most `most_levels`.

    The arrays have an entry for each panel.
    """
    panels, (_, anchor, gap), width = fine.panels, Arms.of(fine), fine.mesh.width
    is_graded = (width > 0.4 * gap) & (width < 1.1 * gap)
    continues = is_graded & np.roll(is_graded, 1) & (anchor == np.roll(anchor, 1))
    continues[0] = False
    if panels.smooth_end.all() or not continues.any():
        return fine
    starts, run = np.flatnonzero(~continues), np.cumsum(~continues) - 1
    scale = panels.lengths / width
    inner, outer = np.where(is_graded, gap, width) * scale, (gap + width) * scale
    middle = np.sqrt(inner * outer)
    # A sum of powers of r holds as far as the panels are graded, and converges fast within a wavelength.
    radius = np.minimum(2 * np.maximum.reduceat(outer, starts)[run], 1.5 / (wavenumbers + 1e-300))
    clearance = np.minimum(np.log2(radius / middle), _levels_to_other_corners(fine, anchor, middle))
    rho = 0.95 * (10 / max(tol, 1e-14)) ** (1 / fine.nodes)
    by_convergence = 0.87 * np.log1p(4 / (rho + 1 / rho - 2)) * clearance
    # The innermost panel cannot follow the density, and spoils the next ones a little.
    by_innermost = 110 / rho**2 + 1.2 * np.log2(middle / np.minimum.reduceat(inner, starts)[run])
    levels = np.minimum.reduce([by_convergence, by_innermost, most_levels]).clip(max=min(55 / rho, 22))
    shares = np.minimum(np.log2(outer / inner) / np.maximum(levels, 1e-9), 1) + ~is_graded
    before = np.append(0, np.cumsum(shares))
    totals = np.diff(before[np.append(starts, len(run))])[run]
    number = np.floor((before[:-1] + shares / 2 - before[starts][run]) * np.ceil(totals - 0.1) / totals)
    return joined(fine, ~continues | (number != np.roll(number, 1)))
