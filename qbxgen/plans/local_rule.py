"""Local QBX: a plain point sum over the nodes, plus a sparse correction on the near panels."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from qbxgen.errors import warn_accuracy
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.nodes import Nodes
from qbxgen.plans.summation import PlannedSum, share_of
from qbxgen.quadrature.calibration import calibrated
from qbxgen.quadrature.centres import Centres, near_work
from qbxgen.quadrature.correction import Correction
from qbxgen.quadrature.model import CLEARANCE, rounding_floor
from qbxgen.quadrature.near import NearWeights
from qbxgen.quadrature.options import Options
from qbxgen.quadrature.source_grid import node_points, resolved
from qbxgen.quadrature.targets import locate
from qbxgen.quadrature.traits import pole_order, straightening
from qbxgen.quadrature.wavelength import longest_panel
from qbxgen.runtime.sums import Interaction
from qbxgen.support.processes import Processes
from qbxgen.symbolic.integrand import Integrand

_REACH = 0.4503  # of a node's weight: less than the gap to its neighbour, and no ratio that symmetry produces


class LocalRule:
    """From the density at the nodes of `grid`, (n, cols), to the potential at this rank's targets, `owned`."""

    def __init__(
        self, integrand: Integrand, grid: Boundary, where: Nodes | np.ndarray, options: Options, processes: Processes
    ) -> None:
        self.interaction, self._options = Interaction(integrand, options.device), options
        stretch, on_grid = straightening(integrand), isinstance(where, Nodes)
        longest = longest_panel(self.interaction, grid, where, options.tol)
        boundary = resolved(grid, options.tol, longest, not on_grid, stretch)
        self._interpolation = None if boundary is grid else grid.interpolation(*grid.place(boundary))
        self._weights, self._sources = boundary.weights[:, None], node_points(boundary, _REACH * boundary.weights)
        targets = locate(where, boundary, 1e-13 if pole_order(integrand) < 2 else 1e-7)

        self._near = NearWeights(self.interaction, boundary)
        model = calibrated(self._near, options, stretch)
        self._centres = Centres(targets, model, options.sign, stretch)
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
        self._correction = Correction(self._near, self._centres, self._rows, self._sources)

        fineness = max(processes.gather(self._correction.fineness))
        floor = rounding_floor(model.pole, fineness, boundary.atlas.size.max() / longest)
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

    def dense(self) -> np.ndarray:
        (rows, cols), count, own = self.interaction.shape, len(self._sources), self._centres.targets.points[self._rows]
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
        near, options = Correction(self._near, self._centres, self._rows, self._sources, True), self._options
        own = replace(self._centres.targets.points[self._rows], reach=near.target_reach)
        interaction = Interaction(self.interaction.integrand.viewed("transposed"), options.device)
        return PlannedSum(interaction, self._sources, own, self._centres.model.far_tol, options.method, 20), near

    def transposed(self, values: np.ndarray) -> np.ndarray:
        far, near = self._transpose
        result = self._weights * far(values) + (near @ values.ravel()).reshape(len(self._weights), -1)
        return result if self._interpolation is None else self._interpolation.T @ result

    def __str__(self) -> str:
        model, nodes = self._centres.model, self._near.boundary.nodes
        far = "FMM" if self._far.is_fast else "direct"
        return (
            f"local QBX, order {model.order}, centres at h/{1 / (model.ratio * CLEARANCE):.0f}, "
            f"oversampling up to {self._near.most_nodes / nodes:.2g}, near zone {model.near_zone:.2g} h, "
            f"{far} far field from {len(self._sources)} nodes"
        )
