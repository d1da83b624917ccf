"""Accurate quadrature weights of near panels, and the sparse matrix that puts them in place of the plain ones."""

from typing import Any

import numpy as np
from scipy.sparse import bsr_matrix

from qbxgen.errors import QbxError
from qbxgen.geometry.boundary import Boundary
from qbxgen.geometry.polynomials import gauss
from qbxgen.limits import require_memory
from qbxgen.points import Points
from qbxgen.progress import progress
from qbxgen.quadrature.centres import Tasks
from qbxgen.quadrature.model import Model
from qbxgen.quadrature.sources import to_chebyshev
from qbxgen.runtime.moments import PanelMoments
from qbxgen.runtime.sums import Interaction, scaled

_TASKS_AT_ONCE = 2**15


class NearWeights:
    def __init__(self, interaction: Interaction, boundary: Boundary) -> None:
        self.interaction, self.boundary = interaction, boundary
        self._moments = PanelMoments(interaction, boundary.panels.shape, boundary.panels.slope, boundary.nodes)
        self._to_chebyshev = to_chebyshev(boundary.nodes)
        self.most_nodes = 0

    def __call__(self, tasks: Tasks, targets: Points, model: Model) -> np.ndarray:
        """(tasks, nodes, rows, cols): what multiplies the density at each node of the task's panel."""
        scale = np.minimum(tasks.scale, 1.0)
        extents = np.arcsinh(np.stack([1 - tasks.s, -1 - tasks.s], axis=1) / scale[:, None])
        extents = np.where(tasks.s[:, None] > 0, extents[:, ::-1], extents)  # the longer comes first
        order = np.where(tasks.from_centre.any(axis=1), model.order, model.direct_order)
        nodes, halves = model.nodes(np.abs(extents[:, 0]), order), 1 + (extents[:, 1] != 0)
        normals = targets.vectors[tasks.target, 0] if self.interaction.target_vectors else tasks.offset
        table = np.column_stack([tasks.s, scale, extents, tasks.offset, tasks.from_centre, normals])

        shape = (len(table), self.boundary.nodes, *self.interaction.shape)
        moments = np.empty(shape, self.interaction.program.dtype)
        kinds = ((nodes * 128 + order) * 4 + tasks.sides) * 4 + halves
        for kind in np.unique(kinds):
            alike = np.flatnonzero(kinds == kind)
            first = alike[0]
            x, w = gauss(int(nodes[first]))
            rule = np.column_stack([(x + 1) / 2, w / 2 / tasks.sides[first]])
            counts = order[first], tasks.sides[first], halves[first]
            moments[alike] = self._moments(tasks.panel[alike], table[alike], rule, *counts)
        self.most_nodes = max(self.most_nodes, int((nodes * halves).max(initial=0)))
        weights = np.moveaxis(np.tensordot(moments, self._to_chebyshev, (1, 0)), -1, 1)
        return scaled(weights, self.interaction.integrand.scale)


def correction(
    near: NearWeights, tasks: Tasks, targets: Points, sources: Points, model: Model, by_target: bool = False
) -> Any:
    """Near weights minus what the point sum counts for the same pairs, as a block-sparse matrix.

    The point sum leaves out pairs within a source's reach (a target's, if `by_target`), so no huge term is
    added only to be taken away.
    """
    interaction, nodes = near.interaction, near.boundary.nodes
    (rows, cols), count = interaction.shape, len(tasks.target)
    size = count * nodes * rows * cols * interaction.dtype.itemsize
    require_memory(size, "the near-field correction", "evaluate at fewer points at a time")
    by_row = np.argsort(tasks.target, kind="stable")
    place = np.empty(count, int)
    place[by_row] = np.arange(count)
    data = np.empty((count, rows, nodes * cols), interaction.dtype)
    with progress("near field", count) as advance:
        for start in range(0, count, _TASKS_AT_ONCE):
            part = tasks.take(slice(start, start + _TASKS_AT_ONCE))
            block = near(part, targets, model) - _plain(near, part, targets, sources, by_target)
            if not np.isfinite(block).all():
                bad = targets.high[part.target[np.argwhere(~np.isfinite(block))[0, 0]]]
                raise QbxError(
                    f"{interaction.integrand.layers[0]} is not finite near the point {bad.tolist()}; check that "
                    "its formula is defined there, and lower order= if you set it"
                )
            data[place[start : start + len(block)]] = block.transpose(0, 2, 1, 3).reshape(len(block), rows, -1)
            advance(len(block))
    starts = np.concatenate([[0], np.cumsum(np.bincount(tasks.target, minlength=len(targets)))])
    return bsr_matrix((data, tasks.panel[by_row], starts), shape=(len(targets) * rows, len(sources) * cols))


def _plain(near: NearWeights, tasks: Tasks, targets: Points, sources: Points, by_target: bool) -> np.ndarray:
    nodes = near.boundary.nodes
    panels, firsts, counts = np.unique(tasks.panel, return_index=True, return_counts=True)
    index = (panels[:, None] * nodes + np.arange(nodes)).ravel()
    targets, sources = targets[tasks.target], sources[index]
    own = np.repeat(np.arange(len(panels)), counts)
    bounds, starts = np.append(firsts, len(own)), nodes * np.arange(len(panels))
    weights = near.boundary.weights[index].reshape(-1, nodes)[own]
    if by_target:
        high, low = (x.reshape(-1, nodes, 2)[own] for x in (sources.high, sources.low))
        gaps = (targets.high[:, None] - high) + (targets.low[:, None] - low)
        weights = weights * (np.square(gaps).sum(axis=2) > np.square(targets.reach)[:, None])
        sources = Points.at(sources.high, sources.low, sources.vectors)
    return near.interaction.blocks(targets, sources, bounds, starts, nodes) * weights[:, :, None, None]
