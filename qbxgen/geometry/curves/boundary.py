"""Curves cut into panels of Gauss–Legendre nodes."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry import polynomials
from qbxgen.geometry.curves import boundary_arrays, inside, refinement
from qbxgen.geometry.curves.atlas import Atlas, Mesh
from qbxgen.geometry.curves.chart import TICKS, to_ticks
from qbxgen.geometry.curves.curve import wrapped
from qbxgen.geometry.curves.nodes import Nodes, Sample
from qbxgen.geometry.curves.panels import evaluate_rows, make_panels
from qbxgen.support.arguments import as_points, as_reals
from qbxgen.support.double_double import to_complex


class Boundary(Nodes):
    """What `discretize` returns: `nodes` nodes on each of `panels`, in order along the tangents.

    `points`, `normals` and `tangents` are (n, 2); `weights`, `curvature`, `t` and `curve_index` are (n,).
    """

    def __init__(self, atlas: Atlas, mesh: Mesh, nodes: int, tol: float) -> None:
        self.mesh, self.nodes, self.tol = mesh, nodes, tol
        self.panels = make_panels(atlas, mesh, nodes)
        s, weights = polynomials.gauss(nodes)
        table = polynomials.basis(s, self.panels.shape.shape[1])
        t = atlas.parameter(mesh, s[:, None]).T
        arrays = *self.panels.positions(s), self.panels.slope @ table, self._bend @ table, t
        sample = Sample.of(*(array.ravel() for array in arrays))
        weights = (sample.speed.reshape(-1, nodes) * weights).ravel()
        super().__init__(atlas, sample, weights, np.repeat(mesh.curve, nodes))

    def __repr__(self) -> str:
        curves = f"{len(self.curves)} curve{'s' * (len(self.curves) > 1)}"
        return f"<Boundary of {curves}: {len(self.panels)} panels, {len(self)} nodes, tol {self.tol:g}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Boundary, (self.atlas, self.mesh, self.nodes, self.tol)

    @cached_property
    def _bend(self) -> np.ndarray:
        return polynomials.derivative(self.panels.slope)

    @cached_property
    def _outline(self) -> inside.Outline:
        return inside.Outline(self.panels)

    def contains(self, points: Any) -> np.ndarray:
        """For (m, 2) points, whether each is in the enclosed region: inside an odd number of curves."""
        return self._outline.contains(to_complex(as_points(points, "points")))

    def plot(self, ax: Any = None) -> Any:
        """Draw the curves and the ends of their panels on Matplotlib axes, and return the axes."""
        ax = super().plot(ax)
        ax.plot(self.panels.start.real, self.panels.start.imag, ".", color="tab:red", markersize=3)
        return ax

    def sample(self, panel: np.ndarray, s: np.ndarray) -> Sample:
        """The geometry at s in [-1, 1] on the given panels; the two broadcast."""
        panel, s = np.broadcast_arrays(panel, np.asarray(s, float))
        high, low = self.panels.position(panel, s)
        t = self.atlas.parameter(self.mesh.take(panel), s)
        return Sample.of(high, low, self.panels.velocity(panel, s), evaluate_rows(self._bend, panel, s), t)

    def locate(self, t: np.ndarray, curve: int) -> tuple[np.ndarray, np.ndarray]:
        """(panel, s) of the user's parameters t on one curve."""
        ticks, curves = np.broadcast_arrays(to_ticks(wrapped(t)), curve)
        return self.at_ticks(curves, ticks if self.orientation[curve] > 0 else TICKS - ticks, np.zeros(()))

    def at_ticks(self, curve: np.ndarray, ticks: np.ndarray, rest: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """(panel, s) of the oriented parameters `ticks + rest`."""
        panel = np.array(self.mesh.holding(curve, ticks + np.floor(rest).astype(np.int64)))
        along = (ticks - self.mesh.lower[panel]) + rest
        return panel, np.clip(2 * along / self.mesh.width[panel] - 1, -1, 1)

    def ticks(self) -> tuple[np.ndarray, np.ndarray]:
        along = np.outer(self.mesh.width, (polynomials.gauss(self.nodes)[0] + 1) / 2)
        return np.repeat(self.mesh.lower, self.nodes), along.ravel()

    def place(self, other: Nodes) -> tuple[np.ndarray, np.ndarray]:
        """(panel, s) of every node of another discretization of the same curves."""
        if len(self.curves) != len(other.curves) or not all(
            mine.chart.same_as(theirs.chart) for mine, theirs in zip(self.curves, other.curves, strict=True)
        ):
            raise QbxError("the two boundaries lie on different curves; discretize the same curves, in one order")
        return self.at_ticks(other.curve_index, *other.ticks())

    def interpolation(self, panel: np.ndarray, s: np.ndarray, derivative: bool = False) -> Any:
        """The CSR matrix from nodal values to values at (panel, s), or their derivative in arc length."""
        from scipy.sparse import csr_matrix

        panel, s = (array.ravel() for array in np.broadcast_arrays(panel, np.asarray(s, float)))
        rows = polynomials.lagrange(self.nodes, s, derivative)
        if derivative:
            rows /= np.abs(self.panels.velocity(panel, s))[:, None]
        columns = panel[:, None] * self.nodes + np.arange(self.nodes)
        starts = np.arange(len(s) + 1) * self.nodes
        return csr_matrix((rows.ravel(), columns.ravel(), starts), shape=(len(s), len(self)))

    def interpolate(self, values: Any, t: Any, curve: int = 0) -> np.ndarray:
        """Nodal `values`, (n,) or (n, ...), at the parameters t of one curve: t.shape + values.shape[1:]."""
        values, t = self._as_values(values), as_reals(t, "t")
        panel, s = self.locate(t.ravel(), self._as_curve(curve))
        by_panel = values.reshape(len(self.panels), self.nodes, *values.shape[1:])
        result = np.einsum("ij,ij...->i...", polynomials.lagrange(self.nodes, s), by_panel[panel])
        return result.reshape(t.shape + values.shape[1:])

    @property
    def panels_at_floor(self) -> np.ndarray:
        """Which panels are too short to be halved: about 1e-14 of the size of their curve."""
        return refinement.levels_left(self.atlas, self.mesh, self.panels.lengths) == 0

    def refined(self, levels: Any) -> "Boundary":
        """With panel i bisected levels[i] times, or as often as the floor allows."""
        left = refinement.levels_left(self.atlas, self.mesh, self.panels.lengths)
        counts = 2.0 ** np.minimum(self._as_levels(levels), left)
        return self._on(refinement.divide(self.mesh, counts, self.nodes), balance=True)

    def graded(self, levels_at_start: Any, levels_at_end: Any, balance: bool = True) -> "Boundary":
        """With each panel refined dyadically toward its ends, by so many levels or down to the floor."""
        levels = self._as_levels(levels_at_start), self._as_levels(levels_at_end)
        return self._on(refinement.grade(self.atlas, self.mesh, *levels, self.nodes), balance)

    def _as_levels(self, levels: Any) -> np.ndarray:
        return np.broadcast_to(levels, len(self.panels)).clip(0, 64).astype(int)

    def _on(self, mesh: Mesh, balance: bool) -> "Boundary":
        mesh = refinement.balance(self.atlas, mesh, self.nodes) if balance else mesh
        return Boundary(self.atlas, mesh, self.nodes, self.tol)

    def to_arrays(self) -> dict[str, np.ndarray]:
        """Plain arrays, such as `numpy.savez` stores without pickling."""
        return boundary_arrays.to_arrays(self.atlas, self.mesh, self.nodes, self.tol)

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray]) -> "Boundary":
        """The inverse of `to_arrays`. Other keys are ignored."""
        with np.errstate(all="ignore"):
            boundary = cls(*boundary_arrays.from_arrays(arrays))
        boundary_arrays.require_sound(np.isfinite(boundary.curvature).all() and boundary.weights.min() > 0, "velocity")
        return boundary
