"""Panels that follow some edges to rounding: what the search for a graph looks at."""

from functools import cached_property

import numpy as np

from qbxgen.geometry.curves import refinement
from qbxgen.geometry.curves.atlas import Atlas
from qbxgen.geometry.curves.bundle import Bundle
from qbxgen.geometry.curves.chart import TICKS
from qbxgen.geometry.curves.edges import Edges, Vertices
from qbxgen.geometry.curves.panels import make_panels
from qbxgen.support.double_double import running_sums
from qbxgen.support.indexing import search


class Survey:
    def __init__(self, bundle: Bundle, edges: Edges, vertices: Vertices) -> None:
        self.bundle, self.edges, self.vertices = bundle, edges, vertices
        self.atlas = Atlas(bundle, edges, vertices)
        self.mesh = refinement.to_rounding(self.atlas)
        self.panels = make_panels(self.atlas, self.mesh, 16)

    @classmethod
    def of_curves(cls, bundle: Bundle) -> "Survey":
        """Each curve as one edge, as if it met nothing."""
        curve, opened = np.arange(len(bundle.curves)), np.flatnonzero(~bundle.closed)
        head, zero = curve.copy(), np.zeros(len(curve), np.int64)
        head[opened] = len(curve) + np.arange(len(opened))
        ends = bundle.position(np.append(curve, opened), np.append(zero, zero[opened] + TICKS))
        return cls(bundle, Edges.of(curve, zero, zero + TICKS, curve, head), Vertices.of(*ends))

    @cached_property
    def knots(self) -> np.ndarray:
        """(2, m): whether each panel starts, and whether it ends, at a vertex, a corner or a break."""
        ends = ~self.panels.smooth_end | (self.panels.end_vertex >= 0)
        return np.array([ends[self.panels.previous], ends])

    @cached_property
    def _walked(self) -> np.ndarray:
        return np.add(*running_sums(self.panels.lengths, np.bincount(self.mesh.edge)))

    @cached_property
    def lengths(self) -> np.ndarray:
        """Of the edges."""
        return self._walked[self.mesh.runs()[1]]

    def walked(self, panel: np.ndarray, s: np.ndarray) -> np.ndarray:
        """Roughly the arc length from the start of the edge."""
        return self._walked[panel] - self.panels.lengths[panel] * ((1 - s) / 2)

    def after(self, edge: np.ndarray, way: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The inverse of `walked`: (panel, s)."""
        lengths, (first, last) = self.panels.lengths, self.mesh.runs()
        panel = search(self._walked - lengths, way, first[edge], last[edge])
        return panel, np.clip(1 - 2 * (self._walked[panel] - way) / lengths[panel], -1, 1)
