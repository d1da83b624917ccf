"""Accurate quadrature weights of near panels."""

from functools import reduce

import numpy as np

from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.polynomials import gauss
from qbxgen.quadrature.centres import Centres, Tasks
from qbxgen.quadrature.correction import NearField, NearPairs
from qbxgen.quadrature.model import Model
from qbxgen.quadrature.source_grid import to_chebyshev
from qbxgen.runtime.moments import PanelMoments
from qbxgen.runtime.sums import Interaction
from qbxgen.support.indexing import bounds_of
from qbxgen.support.points import Points

_TARGETS_IN_A_BAND = 2**14  # at least; each band searches all panels, so there are few
_MAX_BANDS = 8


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


class CurveNearField(NearField):
    """`images` holds the targets, then a copy for each shift that leaves the kernel as it is."""

    def __init__(self, weights: NearWeights, images: list[Centres]) -> None:
        self._weights, self._images, self.interaction = weights, images, weights.interaction
        self.nodes, self.node_weights = weights.boundary.nodes, weights.boundary.weights

    def close(self, rows: np.ndarray) -> np.ndarray:
        return reduce(np.union1d, (image.close(rows) for image in self._images))

    def bands(self, targets: int) -> int:
        return min(max(targets // _TARGETS_IN_A_BAND, 1), _MAX_BANDS)

    def pairs(self, rows: np.ndarray) -> NearPairs:
        (tasks, points, row), boundary, model = self._tasks(rows), self._weights.boundary, self._images[0].model
        fineness = (boundary.atlas.size[boundary.panels.curve[tasks.panel]] / tasks.distance).max(initial=1.0)
        return NearPairs(
            tasks.target,
            tasks.panel,
            points,
            row,
            float(fineness),
            lambda part: self._weights(tasks.take(part), points, model),
        )

    def _tasks(self, rows: np.ndarray) -> tuple[Tasks, Points, np.ndarray]:
        """The tasks of all images, the points that they number, and each point's place in `rows`."""
        images = self._images
        if len(images) == 1:
            return images[0].tasks(rows), images[0].targets.points[rows], np.arange(len(rows))
        places = [image.close(rows) for image in images]
        tasks, points = [], []
        for image, place, first in zip(images, places, bounds_of(np.array([len(x) for x in places])), strict=False):
            own = image.tasks(rows[place])
            tasks.append(own._replace(target=own.target + first))
            points.append(image.targets.points[rows[place]])
        return Tasks(*map(np.concatenate, zip(*tasks, strict=True))), Points.joined(*points), np.concatenate(places)
