"""Accurate quadrature weights of near panels."""

import numpy as np

from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.polynomials import gauss
from qbxgen.quadrature.centres import Tasks
from qbxgen.quadrature.model import Model
from qbxgen.quadrature.source_grid import to_chebyshev
from qbxgen.runtime.moments import PanelMoments
from qbxgen.runtime.sums import Interaction
from qbxgen.support.points import Points


class NearWeights:
    def __init__(self, interaction: Interaction, boundary: Boundary) -> None:
        self.interaction, self.boundary = interaction, boundary
        self._moments = PanelMoments(interaction, boundary.panels.shape, boundary.panels.slope, boundary.nodes)
        self._to_nodes = _to_nodes(interaction, boundary.nodes)
        self.most_nodes = 0

    def __call__(self, tasks: Tasks, targets: Points, model: Model) -> np.ndarray:
        """(tasks, rows, nodes, cols): what multiplies the density at each node of the task's panel."""
        scale, toward = np.minimum(tasks.scale, 1.0), np.where(tasks.s > 0, -1.0, 1.0)
        longer, shorter = (np.arcsinh((1 + sign * np.abs(tasks.s)) / scale) for sign in (1, -1))
        order = np.where(tasks.expanded, model.order, model.direct_order)
        nodes, halves = model.nodes(longer, order), 1 + (shorter != 0)
        normals = targets.vectors[tasks.target, 0] if self.interaction.target_vectors else tasks.offset
        columns = [tasks.s, scale, toward * longer, -toward * shorter, tasks.offset, tasks.from_centre, normals]
        if self.interaction.integrand.depends_on_position:
            columns.append(targets.high[tasks.target] + targets.low[tasks.target])
        table = np.column_stack(columns)

        shape = (len(table), self.boundary.nodes, *self.interaction.shape)
        moments = np.empty(shape, self.interaction.program.dtype)
        kinds = ((nodes * 128 + order) * 4 + tasks.sides) * 4 + halves
        for kind in np.unique(kinds):
            alike = np.flatnonzero(kinds == kind)
            first = alike[0]
            x, w = gauss(int(nodes[first]))
            rule = np.column_stack([(x + 1) / 2, w / 2 / tasks.sides[first]])
            counts = order[first], tasks.sides[first], halves[first]
            moments[alike] = self._moments(tasks.panel[alike], table.take(alike, axis=0), rule, *counts)
        self.most_nodes = max(self.most_nodes, int((nodes * halves).max(initial=0)))
        rows, cols = self.interaction.shape
        weights = moments.view(float).reshape(len(table), len(self._to_nodes)) @ self._to_nodes
        return weights.view(self.interaction.dtype).reshape(len(table), rows, self.boundary.nodes, cols)


def _to_nodes(interaction: Interaction, nodes: int) -> np.ndarray:
    """The real matrix that takes moments to scaled weights, both as rows of real numbers."""
    (rows, cols), scale = interaction.shape, complex(interaction.integrand.scale)
    parts = (1 + (dtype.kind == "c") for dtype in (interaction.program.dtype, interaction.dtype))
    turn = np.array([[scale.real, scale.imag], [-scale.imag, scale.real]])[*map(slice, parts)]
    matrix = np.einsum("kj,ab,cd,pq->kacpbjdq", to_chebyshev(nodes), np.eye(rows), np.eye(cols), turn)
    return matrix.reshape(nodes * rows * cols * len(turn), -1)
