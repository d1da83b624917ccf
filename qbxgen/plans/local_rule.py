"""Local QBX: a plain point sum over the nodes, plus a sparse correction on the near panels."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from qbxgen.errors import warn_accuracy
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.nodes import Nodes
from qbxgen.plans.summation import PlannedSum, share_of
from qbxgen.quadrature.calibration import calibrated
from qbxgen.quadrature.centres import Centres, near_work
from qbxgen.quadrature.correction import Correction
from qbxgen.quadrature.model import CLEARANCE
from qbxgen.quadrature.near import NearWeights
from qbxgen.quadrature.options import Options
from qbxgen.quadrature.rule import PlainSum, Rule, for_each_component
from qbxgen.quadrature.source_grid import node_points, prepared
from qbxgen.quadrature.targets import Targets, locate, touching
from qbxgen.quadrature.traits import pole_order, straightening
from qbxgen.runtime.sums import Interaction
from qbxgen.support.double_double import add
from qbxgen.support.processes import Processes
from qbxgen.symbolic.integrand import Integrand

REACH = 0.4503  # of a node's weight: less than the gap to its neighbour, and no ratio that symmetry produces


class LocalRule(Rule):
    """From the density at the nodes of `grid`, (n, cols), to the potential at this rank's targets, `owned`."""

    def __init__(
        self, integrand: Integrand, grid: Boundary, where: Nodes | np.ndarray, options: Options, processes: Processes
    ) -> None:
        self.interaction, self._options = Interaction(integrand, options.device), options
        stretch, on_grid = straightening(integrand), isinstance(where, Nodes)
        boundary, longest, shifts = prepared(self.interaction, grid, where, options.tol)
        if not isinstance(where, Nodes):
            where = _brought_onto_curve(where, boundary, shifts[1:])
        self._interpolation = None if boundary is grid else grid.interpolation(*grid.place(boundary))
        self._weights, self._sources = boundary.weights[:, None], node_points(boundary, REACH * boundary.weights)
        targets = locate(where, boundary, 1e-13 if pole_order(integrand) < 2 else 1e-7)

        self._near = NearWeights(self.interaction, boundary)
        model = calibrated(self._near, options, stretch)
        copies = [targets, *(_shifted(targets, shift) for shift in shifts[1:])]
        self._images = [Centres(copy, model, options.sign, stretch) for copy in copies]
        self._targets, self._model, self.far_tol, self.shifts = targets.points, model, model.far_tol, shifts
        self.owned = share_of(targets.points, processes, None if targets.all_on_curve else lambda: near_work(targets))
        self._rows = np.arange(len(targets)) if self.owned is None else self.owned
        applies = 20 if on_grid else 2
        self._far = PlannedSum(
            self.interaction,
            targets.points,
            self._sources,
            model.far_tol,
            options.method,
            applies,
            self.owned,
            processes,
        )
        self._correction = Correction(self._near, self._images, self._rows, self._sources)

        fineness = max(processes.gather(self._correction.fineness))
        floor = model.floor(boundary, fineness, boundary.atlas.size.max() / longest)
        if options.tol < floor and processes.rank == 0:
            layer = max(integrand.layers, key=lambda x: x.derivatives)
            mend = "ask for less" + ", or keep away from corners and very short panels" * (model.pole > 1)
            warn_accuracy(f"rounding limits {layer} to about {floor:.0e} here, not tol={options.tol:g}; {mend}")

    @property
    def nbytes(self) -> int:
        return self._correction.nbytes + self._far.nbytes

    def apply(self, density: np.ndarray) -> np.ndarray:
        if self._interpolation is not None:
            density = self._interpolation @ density
        far = self._far(self._weights * density)
        return far + (self._correction @ density.ravel()).reshape(far.shape)

    def apply_many(self, densities: np.ndarray) -> np.ndarray:
        if self._interpolation is not None:
            densities = (self._interpolation @ densities.reshape(len(densities), -1)).reshape(-1, *densities.shape[1:])
        far = self._far.many(self._weights[:, :, None] * densities)
        far += (self._correction @ densities.reshape(-1, densities.shape[2])).reshape(far.shape)
        return far

    def plain_sum(self) -> PlainSum:
        weights = sparse.diags(self._weights[:, 0], format="csr")
        strengths = weights if self._interpolation is None else weights @ self._interpolation
        return PlainSum(self._targets, self._sources, strengths)

    def correction(self, nodes: int, targets: int) -> sparse.csr_matrix:
        matrix, cols = self._correction.tocsr(), self.interaction.shape[1]
        if self._interpolation is None:
            return matrix
        return matrix @ for_each_component(self._interpolation, cols)

    def dense(self) -> np.ndarray:
        (rows, cols), count, own = self.interaction.shape, len(self._sources), self._targets[self._rows]
        matrix = np.ascontiguousarray(self.interaction.matrix(own, self._sources)).reshape(len(own), rows, count, cols)
        matrix *= self._weights
        nodes = self._near.boundary.nodes
        self._correction.add_to(matrix.reshape(len(own), rows, count // nodes, nodes * cols))
        if self._interpolation is not None:
            merged = self._interpolation.T @ np.moveaxis(matrix, 2, 0).reshape(count, -1)
            matrix = np.moveaxis(merged.reshape(len(merged), len(own), rows, cols), 0, 2)
        return matrix

    @cached_property
    def _transpose(self) -> tuple[PlannedSum, Correction]:
        near, options = Correction(self._near, self._images, self._rows, self._sources, True), self._options
        own = replace(self._targets[self._rows], reach=near.target_reach)
        interaction = Interaction(self.interaction.integrand.viewed("transposed"), options.device)
        return PlannedSum(interaction, self._sources, own, self.far_tol, options.method, 20), near

    def transposed(self, values: np.ndarray) -> np.ndarray:
        far, near = self._transpose
        result = self._weights * far(values) + (near @ values.ravel()).reshape(len(self._weights), -1)
        return result if self._interpolation is None else self._interpolation.T @ result

    def __str__(self) -> str:
        model, nodes = self._model, self._near.boundary.nodes
        return (
            f"local QBX, order {model.order}, centres at h/{1 / (model.ratio * CLEARANCE):.0f}, "
            f"oversampling up to {self._near.most_nodes / nodes:.2g}, near zone {model.near_zone:.2g} h, "
            f"{self._far} far field from {len(self._sources)} nodes"
        )


def _brought_onto_curve(points: np.ndarray, boundary: Boundary, shifts: np.ndarray) -> np.ndarray:
    """With each point that a shift puts on the curve moved there, where it has a side and a normal."""
    for shift in shifts:
        if len(found := touching(points + shift, boundary)[0]):
            points = points.copy()
            points[found] += shift
    return points


def _shifted(targets: Targets, shift: np.ndarray) -> Targets:
    high, low = add(targets.points.high, targets.points.low, shift)
    points = replace(targets.points, high=high, low=low)
    return Targets(points, targets.boundary, targets.on_curve[:0], targets.panel[:0], targets.s[:0])
