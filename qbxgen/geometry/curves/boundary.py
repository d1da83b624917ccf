"""Curves cut into panels of Gauss–Legendre nodes."""

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from qbxgen.errors import QbxError
from qbxgen.geometry import polynomials
from qbxgen.geometry.curves import boundary_arrays, inside, refinement
from qbxgen.geometry.curves.atlas import Atlas
from qbxgen.geometry.curves.chart import TICKS, to_ticks
from qbxgen.geometry.curves.curve import wrapped
from qbxgen.geometry.curves.mesh import Mesh
from qbxgen.geometry.curves.nodes import Nodes, Places, Sample, from_nearer_end
from qbxgen.geometry.curves.panels import evaluate_rows, make_panels
from qbxgen.support.arguments import as_points, as_reals
from qbxgen.support.display import card, sketch
from qbxgen.support.double_double import to_complex, to_pairs

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from scipy.sparse import csr_matrix


class Boundary(Nodes):
    """What `discretize` returns: `nodes` nodes on each of `panels`, in order along the tangents.

    `points`, `normals` and `tangents` are (n, 2); `weights`, `curvature`, `t`, `curve_index` and `names` are (n,).

    An integral over the curves is `weights @ values`.

    Examples:
        >>> boundary = qbx.discretize(qbx.curves.rectangle((0, 0), (2, 1)))
        >>> boundary.weights[boundary.names == "top"].sum().round(12)
        2.0
    """

    def __init__(self, atlas: Atlas, mesh: Mesh, nodes: int, tol: float, ratio: float = refinement.MAX_RATIO) -> None:
        """Refinement keeps the lengths of neighbours within `ratio`."""
        self.mesh, self.nodes, self.tol, self.ratio = mesh, nodes, tol, ratio
        self.panels = make_panels(atlas, mesh, nodes)
        s, weights = polynomials.gauss(nodes)
        table = polynomials.gauss_basis(nodes, self.panels.shape.shape[1])
        t = atlas.parameter(mesh, s[:, None]).T
        arrays = (
            *self.panels.positions(s, table),
            self.panels.slope @ table,
            polynomials.derivative(self.panels.slope) @ table,
            t,
        )
        sample = Sample.of(*(array.ravel() for array in arrays))
        weights = (sample.speed.reshape(-1, nodes) * weights).ravel()
        super().__init__(atlas, sample, weights, np.repeat(mesh.edge, nodes))

    def __repr__(self) -> str:
        curves = f"{len(self.curves)} curve{'s' * (len(self.curves) > 1)}"
        return f"<Boundary of {curves}: {len(self.panels)} panels, {len(self)} nodes, tol {self.tol:g}>"

    def _repr_html_(self) -> str:
        facts = {"curves": len(self.curves), "panels": len(self.panels), "nodes": len(self), "tol": f"{self.tol:g}"}
        names = ", ".join(filter(None, dict.fromkeys(self.atlas.names.tolist())))
        return card("Boundary", facts | {"names": names}, sketch(self.outlines(), to_pairs(self.panels.start)))

    def __reduce__(self) -> tuple[type, tuple[Atlas, Mesh, int, float, float]]:
        return Boundary, (self.atlas, self.mesh, self.nodes, self.tol, self.ratio)

    @cached_property
    def _outline(self) -> inside.Outline:
        whole = len(self.mesh.runs()[0]) == len(self.atlas.after)
        return inside.Outline(self.panels if whole else make_panels(self.atlas, refinement.to_rounding(self.atlas), 16))

    def region_at(self, points: ArrayLike) -> np.ndarray:
        """For (m, 2) points, the number of the region of each. Region 0 is the unbounded one."""
        edges = self.atlas.edges
        return self._outline.labels(to_complex(as_points(points, "points")), edges.left, edges.right)

    def contains(self, points: ArrayLike) -> np.ndarray:
        """For (m, 2) points, whether each is in the enclosed region: inside an odd number of closed curves.

        Examples:
            >>> qbx.discretize(qbx.curves.circle()).contains([[0, 0], [2, 0]])
            array([ True, False])
        """
        return self.atlas.enclosed.take(self.region_at(points))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the curves and the ends of their panels on Matplotlib axes, and return the axes.

        Examples:
            >>> qbx.discretize(qbx.curves.starfish()).plot().figure.savefig("panels.png")
        """
        ax = super().plot(ax)
        ends = np.append(self.panels.start, self.panels.end[~self.panels.joined_end])
        ax.plot(ends.real, ends.imag, ".", color="tab:red", markersize=3)
        return ax

    def sample(self, panel: np.ndarray, s: np.ndarray) -> Sample:
        """The geometry at s in [-1, 1] on the given panels; the two broadcast."""
        panel, s = np.broadcast_arrays(panel, np.asarray(s, float))
        high, low = self.panels.position(panel, s)
        t = self.atlas.parameter(self.mesh.take(panel), s)
        used, row = np.unique(panel, return_inverse=True)
        bend = evaluate_rows(polynomials.derivative(self.panels.slope[used]), row.reshape(panel.shape), s)
        return Sample.of(high, low, self.panels.velocity(panel, s), bend, t)

    def stretch(self, panel: np.ndarray, s: np.ndarray) -> np.ndarray:
        """How fast the curve's parameter runs with s, against its mean on the panel."""
        return np.ones(len(s))

    @cached_property
    def local_lengths(self) -> np.ndarray:
        """(n,) the length that each node's panel would have, were it all as dense as there."""
        panel, s = self.find(self)
        return self.panels.lengths[panel] * self.stretch(panel, s)

    @property
    def longest_on_edges(self) -> np.ndarray:
        """(edges,) the length of the longest panel."""
        np.maximum.at(longest := np.zeros(len(self.atlas.names)), self.panels.edge, self.panels.lengths)
        return longest

    def nodes_at(self, panel: np.ndarray, s: np.ndarray, weights: np.ndarray | None = None) -> Nodes:
        """Nodes at any places on the panels, to be the targets of an operator."""
        panel, s = (np.array(array).ravel() for array in np.broadcast_arrays(panel, np.asarray(s, float)))
        weights = np.zeros(len(s)) if weights is None else np.array(weights, float).ravel()
        return Places(self.atlas, self.sample(panel, s), weights, self.mesh.take(panel), s)

    def locate(self, t: ArrayLike, curve: int) -> tuple[np.ndarray, np.ndarray]:
        """(panel, s) of the user's parameters t on one curve."""
        t = wrapped(t, self.curves[curve].closed)
        ticks, curves = to_ticks(t).ravel(), np.full(t.size, curve)
        edge = self.atlas.edge_at(curves, ticks)
        if self.curves[curve].closed and (edge < 0).any():
            ticks = np.where((edge < 0) & (ticks % TICKS == 0), TICKS - ticks, ticks)
            edge = self.atlas.edge_at(curves, ticks)
        panel, s = self.at_ticks(edge, *self.atlas.turned(edge, ticks))
        if (panel < 0).any():
            raise QbxError(
                f"t = {t.flat[panel.argmin()]:.9g} of curve {curve} is no part of this boundary: the curve is "
                "covered there, or lies on an earlier one"
            )
        return panel.reshape(t.shape), s.reshape(t.shape)

    def at_ticks(self, edge: np.ndarray, ticks: np.ndarray, rest: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """(panel, s) of the oriented parameters `ticks + rest`. The panel is -1 on an edge that is not here."""
        mesh, present = self.mesh, np.zeros(len(self.atlas.after) + 1, bool)
        present[mesh.edge] = True
        panel = np.array(mesh.holding(np.where(present[edge], edge, mesh.edge[0]), ticks, rest))
        along = (ticks - mesh.lower[panel]) + (rest - mesh.lower_rest[panel])
        return np.where(present[edge], panel, -1), np.clip(2 * along / mesh.width[panel] - 1, -1, 1)

    def ticks(self) -> tuple[np.ndarray, np.ndarray]:
        ticks, rest = from_nearer_end(self.mesh, polynomials.gauss(self.nodes)[0][:, None])
        return ticks.T.ravel(), rest.T.ravel()

    def find(self, other: Nodes) -> tuple[np.ndarray, np.ndarray]:
        """(panel, s) of every node of another discretization of the same curves; -1 if its edge is not here."""
        mine, theirs = self.atlas, other.atlas
        if not mine.bundle.same_as(theirs.bundle):
            raise QbxError("the two boundaries lie on different curves; discretize the same curves, in one order")
        if other is self:
            count, s = len(self.panels), polynomials.gauss(self.nodes)[0]
            return np.repeat(np.arange(count), self.nodes), np.tile(s, count)
        if mine.edges is theirs.edges:
            return self.at_ticks(other.edge_index, *other.ticks())
        ticks, rest = theirs.turned(other.edge_index, *other.ticks())
        edge = mine.edge_at(other.curve_index, ticks, rest)
        if (opposed := (edge >= 0) & (mine.edges.direction[edge] != theirs.edges.direction[other.edge_index])).any():
            raise QbxError(
                f"the two boundaries have opposite normals on curve {other.curve_index[opposed.argmax()]}; "
                "pass the points of one to `at` instead"
            )
        return self.at_ticks(edge, *mine.turned(edge, ticks, rest))

    def place(self, other: Nodes) -> tuple[np.ndarray, np.ndarray]:
        """As `find`, for nodes that all lie on this boundary."""
        panel, s = self.find(other)
        if (panel < 0).any():
            raise QbxError(
                f"a stretch of curve {other.curve_index[panel.argmin()]} is in only one of the two boundaries"
            )
        return panel, s

    def part(self, edges: ArrayLike) -> "Boundary":
        """Only some edges, given by a mask or by their numbers, with the very same nodes."""
        if not (chosen := self._chosen(edges)[self.mesh.edge]).any():
            raise QbxError("a part of a boundary needs at least one of its edges")
        return self if chosen.all() else Boundary(self.atlas, self.mesh.take(chosen), self.nodes, self.tol, self.ratio)

    def nodes_of(self, edges: ArrayLike) -> np.ndarray:
        """The indices of the nodes of `part(edges)`."""
        return np.flatnonzero(self._chosen(edges)[self.edge_index])

    def _chosen(self, edges: ArrayLike) -> np.ndarray:
        mask, index = np.zeros(len(self.atlas.after), bool), np.asarray(edges)
        mask[index if index.size else []] = True
        return mask

    def interpolation(self, panel: np.ndarray, s: np.ndarray, derivative: bool = False) -> "csr_matrix":
        """The CSR matrix from nodal values to values at (panel, s), or their derivative in arc length."""
        from scipy.sparse import csr_matrix

        panel, s = (array.ravel() for array in np.broadcast_arrays(panel, np.asarray(s, float)))
        rows = polynomials.lagrange(self.nodes, s, derivative)
        if derivative:
            rows /= np.abs(self.panels.velocity(panel, s))[:, None]
        columns = panel[:, None] * self.nodes + np.arange(self.nodes)
        starts = np.arange(len(s) + 1) * self.nodes
        return csr_matrix((rows.ravel(), columns.ravel(), starts), shape=(len(s), len(self)))

    def interpolate(self, values: ArrayLike, t: ArrayLike, curve: int = 0) -> np.ndarray:
        """Nodal `values`, (n,) or (n, ...), at the parameters t of one curve: t.shape + values.shape[1:].

        Examples:
            >>> boundary = qbx.discretize(qbx.curves.circle())
            >>> boundary.interpolate(boundary.points[:, 0], [1 / 6]).round(8)
            array([0.5])
        """
        values, t = self._as_values(values), as_reals(t, "t")
        panel, s = self.locate(t.ravel(), self._as_curve(curve))
        by_panel = values.reshape(len(self.panels), self.nodes, *values.shape[1:])
        result = np.einsum("ij,ij...->i...", polynomials.lagrange(self.nodes, s), by_panel[panel])
        return result.reshape(t.shape + values.shape[1:])

    @property
    def panels_at_floor(self) -> np.ndarray:
        """Which panels are too short to be halved: 1e-14 of the size of their curve, or far less at a junction."""
        return self._levels_left == 0

    @cached_property
    def _levels_left(self) -> np.ndarray:
        return refinement.levels_left(self.atlas, self.mesh, self.panels.lengths)

    def refined(self, levels: ArrayLike) -> "Boundary":
        """With panel i bisected levels[i] times, or as often as the floor allows."""
        counts = 2.0 ** np.minimum(self._as_levels(levels), self._levels_left)
        return self._on(refinement.divide(self.mesh, counts, self.nodes), balance=True)

    def graded(self, levels_at_start: ArrayLike, levels_at_end: ArrayLike, balance: bool = True) -> "Boundary":
        """With each panel refined dyadically toward its ends, by so many levels or down to the floor."""
        levels = self._as_levels(levels_at_start), self._as_levels(levels_at_end)
        return self._on(refinement.grade(self.atlas, self.mesh, *levels, self.nodes), balance)

    def cut(self, panel: np.ndarray, s: np.ndarray) -> "Boundary":
        """With further panel ends at the given places, unless that would leave a panel below the floor."""
        panel, s = (array.ravel() for array in np.broadcast_arrays(panel, np.asarray(s, float)))
        return self._on(refinement.cut(self.atlas, self.mesh, panel, s, self.nodes), balance=False)

    def with_corners(self, panel: np.ndarray, s: np.ndarray) -> "Boundary":
        """With panel ends at the given places that count as corners, as where data jump. Nothing is graded."""
        panel, s = (array.ravel() for array in np.broadcast_arrays(panel, np.asarray(s, float)))
        atlas, panels = self.atlas, self.panels
        s = np.where(panels.lengths[panel] * (1 - np.abs(s)) < 1e-15 * atlas.size[panels.curve[panel]], np.sign(s), s)
        panel, s = np.where(s > -1, panel, panels.previous[panel]), np.where(s > -1, s, 1.0)
        edge, ticks = self.mesh.edge[panel], self.mesh.take(panel).at(s)
        edge, ticks = (array[ticks > atlas.whole.lower[edge]] for array in (edge, ticks))
        marks = np.unique(np.vstack([atlas.marks, np.column_stack([edge, ticks])]), axis=0)
        marked = Atlas(atlas.bundle, atlas.edges, atlas.vertices, atlas.enclosed, marks)
        return Boundary(marked, self.mesh.cut(self.mesh.holding(edge, ticks), ticks), self.nodes, self.tol, self.ratio)

    def _as_levels(self, levels: ArrayLike) -> np.ndarray:
        return np.broadcast_to(levels, len(self.panels)).clip(0, 128).astype(int)

    def _on(self, mesh: Mesh, balance: bool) -> "Boundary":
        mesh = refinement.balance(self.atlas, mesh, self.nodes, self.ratio) if balance else mesh
        return self if mesh is self.mesh else Boundary(self.atlas, mesh, self.nodes, self.tol, self.ratio)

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
