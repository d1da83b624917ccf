"""Local QBX on curves."""

from dataclasses import replace

import numpy as np

from qbxgen.errors import warn_accuracy
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.nodes import Nodes
from qbxgen.plans.corrected_rule import REACH, CorrectedRule
from qbxgen.plans.summation import share_of
from qbxgen.quadrature.calibration import calibrated
from qbxgen.quadrature.centres import Centres, near_work
from qbxgen.quadrature.model import CLEARANCE
from qbxgen.quadrature.near import CurveNearField, NearWeights
from qbxgen.quadrature.options import Options
from qbxgen.quadrature.source_grid import node_points, prepared
from qbxgen.quadrature.targets import Targets, locate, touching
from qbxgen.quadrature.traits import pole_order, straightening
from qbxgen.runtime.sums import Interaction
from qbxgen.support.double_double import add
from qbxgen.support.processes import Processes
from qbxgen.symbolic.integrand import Integrand


class LocalRule(CorrectedRule):
    """From the density at the nodes of `grid`, (n, cols), to the potential at this rank's targets, `owned`."""

    def __init__(
        self, integrand: Integrand, grid: Boundary, where: Nodes | np.ndarray, options: Options, processes: Processes
    ) -> None:
        interaction, stretch = Interaction(integrand, options.device), straightening(integrand)
        boundary, longest, self.shifts = prepared(interaction, grid, where, options.tol)
        if not isinstance(where, Nodes):
            where = _brought_onto_curve(where, boundary, self.shifts[1:])
        targets = locate(where, boundary, 1e-13 if pole_order(integrand) < 2 else 1e-7)
        self._near_weights = NearWeights(interaction, boundary)
        self._model = model = calibrated(self._near_weights, options, stretch)
        copies = [targets, *(_shifted(targets, shift) for shift in self.shifts[1:])]
        super().__init__(
            CurveNearField(self._near_weights, [Centres(copy, model, options.sign, stretch) for copy in copies]),
            node_points(boundary, REACH * boundary.weights),
            None if boundary is grid else grid.interpolation(*grid.place(boundary)),
            targets.points,
            share_of(targets.points, processes, None if targets.all_on_curve else lambda: near_work(targets)),
            model.far_tol,
            20 if isinstance(where, Nodes) else 2,
            options,
            processes,
        )
        floor = model.floor(boundary, self._fineness, boundary.atlas.size.max() / longest)
        if options.tol < floor and processes.rank == 0:
            layer = max(integrand.layers, key=lambda x: x.derivatives)
            mend = "ask for less" + ", or keep away from corners and very short panels" * (model.pole > 1)
            warn_accuracy(f"rounding limits {layer} to about {floor:.0e} here, not tol={options.tol:g}; {mend}")

    def __str__(self) -> str:
        model, nodes = self._model, self._near.nodes
        return (
            f"local QBX, order {model.order}, centres at h/{1 / (model.ratio * CLEARANCE):.0f}, "
            f"oversampling up to {self._near_weights.most_nodes / nodes:.2g}, near zone {model.near_zone:.2g} h, "
            f"{self.far} far field from {len(self._sources)} nodes"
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
