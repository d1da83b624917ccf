"""Local QBX: a plain point sum over the nodes, plus a sparse correction on the near panels."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from qbxgen.errors import warn_accuracy
from qbxgen.fmm.plan import FastSum
from qbxgen.geometry.boundary import Boundary
from qbxgen.geometry.nodes import Nodes
from qbxgen.plans.point_sums import plan_sum, share_of
from qbxgen.quadrature.calibration import calibrated
from qbxgen.quadrature.centres import Tasks, near_tasks, near_work
from qbxgen.quadrature.model import CLEARANCE, Model, rounding_floor
from qbxgen.quadrature.near import NearWeights, correction
from qbxgen.quadrature.options import Options
from qbxgen.quadrature.sources import as_points, resolved
from qbxgen.quadrature.targets import locate
from qbxgen.quadrature.traits import longest_panel, pole_order, straightening
from qbxgen.runtime.sums import Interaction
from qbxgen.symbolic.integrand import Integrand
from qbxgen.team import Team

_REACH = 0.4503  # of a node's weight: less than the gap to its neighbour, and no ratio that symmetry produces


class LocalRule:
    """From the density at the nodes of `grid`, (n, cols), to the potential at this rank's targets, `owned`."""

    def __init__(
        self, integrand: Integrand, grid: Boundary, where: Nodes | np.ndarray, options: Options, team: Team
    ) -> None:
        self.interaction, self._options = Interaction(integrand, options.device), options
        self._stretch, on_grid = straightening(integrand), isinstance(where, Nodes)
        longest = longest_panel(self.interaction, grid.panels.lengths.max(), options.tol)
        boundary = resolved(grid, options.tol, longest, not on_grid, self._stretch)
        self._interpolation = None if boundary is grid else grid.interpolation(*grid.place(boundary))
        self._weights, self._sources = (
            boundary.weights[:, None],
            as_points(boundary, _REACH * boundary.weights),
        )
        self._targets = targets = locate(where, boundary, 1e-13 if pole_order(integrand) < 2 else 1e-7)

        self._near = NearWeights(self.interaction, boundary)
        self._model = Model.of(integrand, boundary, options)
        if options.order is None and options.oversampling is None:
            self._model = calibrated(self._model, self._near, options.tol, self._stretch)
        self.owned = share_of(targets.points, team, None if targets.all_on_curve else lambda: near_work(targets))
        self._own = targets.points if self.owned is None else targets.points[self.owned]
        self._far = plan_sum(
            self.interaction,
            targets.points,
            self._sources,
            options.tol,
            options.method,
            20 if on_grid else 2,
            self.owned,
            team,
        )
        tasks = self._tasks()
        self._check_rounding(tasks, longest, team)
        self._correction = correction(self._near, tasks, self._own, self._sources, self._model)
        self.correction_bytes = sum(
            x.nbytes for x in (self._correction.data, self._correction.indices, self._correction.indptr)
        )
        self.nbytes = self.correction_bytes + self._far.nbytes

    def _tasks(self) -> Tasks:
        rows = slice(None) if self.owned is None else self.owned
        return near_tasks(self._targets, rows, self._model, self._options.sign, self._stretch)

    def _check_rounding(self, tasks: Tasks, longest: float, team: Team) -> None:
        boundary, tol = self._targets.boundary, self._options.tol
        fineness = (boundary.atlas.size[boundary.panels.curve[tasks.panel]] / tasks.distance).max(initial=1.0)
        floor = rounding_floor(self._model.pole, max(team.gather(fineness)), boundary.atlas.size.max() / longest)
        if tol < floor and team.rank == 0:
            layer = max(self.interaction.integrand.layers, key=lambda x: x.derivatives)
            warn_accuracy(
                f"rounding limits {layer} to about {floor:.0e} here, not tol={tol:g}; ask for less"
                + ", or keep derivatives away from corners and very short panels" * (self._model.pole > 1)
            )

    def apply(self, density: np.ndarray) -> np.ndarray:
        if self._interpolation is not None:
            density = self._interpolation @ density
        far = self._far(self._weights * density)
        return far + (self._correction @ density.ravel()).reshape(far.shape)

    def dense(self) -> np.ndarray:
        (rows, cols), count = self.interaction.shape, len(self._sources)
        matrix = self.interaction.matrix(self._own, self._sources).reshape(len(self._own), rows, count, cols)
        matrix *= self._weights
        near, nodes = self._correction, self._targets.boundary.nodes
        target = np.repeat(np.arange(len(self._own)), np.diff(near.indptr))
        matrix.reshape(len(self._own), rows, count // nodes, nodes * cols)[target, :, near.indices] += near.data
        if self._interpolation is not None:
            merged = self._interpolation.T @ np.moveaxis(matrix, 2, 0).reshape(count, -1)
            matrix = np.moveaxis(merged.reshape(len(merged), len(self._own), rows, cols), 0, 2)
        return matrix

    @cached_property
    def _transpose(self) -> tuple[Any, Any]:
        """The targets become sources, each with a reach that is within that of every node near it."""
        tasks, options = self._tasks(), self._options
        reach = np.full(len(self._own), np.inf)
        least = self._sources.reach.reshape(-1, self._targets.boundary.nodes).min(axis=1)
        np.minimum.at(reach, tasks.target, least[tasks.panel])
        own = replace(self._own, reach=np.where(np.isinf(reach), 0, reach))
        interaction = Interaction(self.interaction.integrand.viewed("transposed"), options.device)
        far = plan_sum(interaction, self._sources, own, options.tol, options.method, 20)
        return far, correction(self._near, tasks, own, self._sources, self._model, by_target=True).T

    def transposed(self, values: np.ndarray) -> np.ndarray:
        far, near = self._transpose
        result = self._weights * far(values) + (near @ values.ravel()).reshape(len(self._weights), -1)
        return result if self._interpolation is None else self._interpolation.T @ result

    def __str__(self) -> str:
        model, nodes = self._model, self._targets.boundary.nodes
        far = "FMM" if isinstance(self._far, FastSum) else "direct"
        return (
            f"local QBX, order {model.order}, centres at h/{1 / (model.ratio * CLEARANCE):.0f}, "
            f"oversampling up to {self._near.most_nodes / nodes:.2g}, near zone {model.near_zone:.2g} h, "
            f"{far} far field from {len(self._sources)} nodes"
        )
