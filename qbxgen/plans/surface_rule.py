"""Local QBX on surfaces."""

import numpy as np
from scipy import sparse

from qbxgen.errors import QbxError, warn_accuracy
from qbxgen.geometry.polynomials import gauss
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary, SurfaceNodes
from qbxgen.geometry.surfaces.patches import norms
from qbxgen.plans.corrected_rule import REACH, CorrectedRule
from qbxgen.plans.summation import share_of
from qbxgen.quadrature.options import Options
from qbxgen.quadrature.surfaces.model import Model
from qbxgen.quadrature.surfaces.near import SurfaceNearField
from qbxgen.quadrature.surfaces.sources import prepared
from qbxgen.quadrature.surfaces.survey import Targets, locate, points_of
from qbxgen.quadrature.traits import poles_in_space
from qbxgen.runtime.devices import choose_device
from qbxgen.runtime.sums import Interaction
from qbxgen.support.processes import Processes
from qbxgen.symbolic.integrand import Integrand


class SurfaceRule(CorrectedRule):
    def __init__(
        self,
        integrand: Integrand,
        grid: SurfaceBoundary,
        where: SurfaceNodes | np.ndarray,
        options: Options,
        processes: Processes,
    ) -> None:
        if (
            options.method == "global"
            or options.places_centres
            or options.oversampling
            or options.principal_value == "jump"
        ):
            raise QbxError(
                "method='global', center, center_distance, oversampling and principal_value='jump' are for curves; on "
                "surfaces leave them out"
            )
        interaction, on_grid = Interaction(integrand, options.device), isinstance(where, SurfaceNodes)
        boundary, smooth = prepared(interaction, grid, where, options.tol)
        targets = locate(where, boundary, interaction.device, 1e-9 if poles_in_space(integrand).order < 3 else 1e-6)
        if not on_grid and integrand.vectors[0]:
            _require_on_surface(targets, 'a derivative along "n"', 'use .diff("x"), .diff("y") and .diff("z")')
        self._model = model = Model.of(integrand, boundary, options)
        reach = _reach(boundary)
        super().__init__(
            SurfaceNearField(interaction, boundary, smooth, reach, targets, model, options.sign),
            points_of(boundary, reach),
            None if boundary is grid else grid.interpolation(*grid.find(boundary)),
            targets.points,
            share_of(targets.points, processes),
            model.far_tol,
            20 if on_grid else 2,
            options,
            processes,
        )
        if options.tol < (floor := model.floor(self._fineness)) and processes.rank == 0:
            layer = max(integrand.layers, key=lambda x: x.derivatives)
            mend = "ask for less" + ", or keep away from edges and very thin patches" * (model.pole > 2)
            warn_accuracy(f"rounding limits {layer} to about {floor:.0e} here, not tol={options.tol:g}; {mend}")
        elif options.tol < model.floor_of_shear and processes.rank == 0:
            warn_accuracy(
                f"the patches of this slender surface are sheared, which may limit operators to about "
                f"{model.floor_of_shear:.0e}, not tol={options.tol:g}; ask for less"
            )

    def __str__(self) -> str:
        own = "a polar rule" if self._model.is_weak else f"local QBX, order {self._model.order},"
        return f"{own} on each target's patch, {self.far} far field from {len(self._sources)} nodes"


def _reach(boundary: SurfaceBoundary) -> np.ndarray:
    """From the wider spacing at each node, so that none on a thin patch gives a term far larger than the sum."""
    s, weights = gauss(boundary.order)
    along_u, along_v = (norms(boundary.patches.on_grid(s, s, orders)) for orders in ((1, 0), (0, 1)))
    return REACH * np.maximum(along_u * weights[:, None], along_v * weights).ravel()


def _require_on_surface(targets: Targets, what: str, mend: str) -> None:
    if (is_off := targets.patch < 0).any():
        raise QbxError(f"{what} exists only on the surface, but points[{is_off.argmax()}] is off it; {mend}")


def surface_restriction(grid: SurfaceBoundary, where: SurfaceNodes | np.ndarray, device: object) -> sparse.csr_matrix:
    """From nodal values to their values at targets on the surface."""
    if where is grid:
        return sparse.identity(len(grid), format="csr")
    _require_on_surface(
        targets := locate(where, grid, choose_device(device)), "the identity", "leave it out of the operator"
    )
    return grid.interpolation(targets.patch, targets.places)
