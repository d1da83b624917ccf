"""Patches on which the plain rule follows the shape and the kernel."""

import numpy as np

from qbxgen.geometry.surfaces.boundary import SurfaceBoundary, SurfaceNodes, require_nodes
from qbxgen.geometry.surfaces.discretize import MOST_BEND, shape_spectra
from qbxgen.quadrature.wavelength import apparent_wavenumber, phase_within
from qbxgen.runtime.sums import Interaction

_LEAST_ORDERS = 3, 4  # for a loose and a tight tolerance: the near zone of a plain rule of fewer nodes is too wide


def prepared(
    interaction: Interaction, grid: SurfaceBoundary, where: SurfaceNodes | np.ndarray, tol: float
) -> tuple[SurfaceBoundary, np.ndarray]:
    """The grid or a finer one; and (patches, 2), the Gauss nodes that lines along u and v need far from a target."""
    if grid.order < (least := _LEAST_ORDERS[tol < 3e-5]):
        grid = SurfaceBoundary(grid.atlas, grid.roots, grid.boxes, least, grid.tol)
    targets = where.points if isinstance(where, SurfaceNodes) else where
    width = float(np.linalg.norm(np.ptp(np.vstack([grid.patches.centres, targets]), axis=0)) + grid.patches.radii.max())
    k, order = apparent_wavenumber(interaction, 2 * grid.patches.speeds.max(), width), grid.order
    phases = np.array([phase_within(terms, tol / 2) for terms in range(1, 2 * order + 1)])
    require_nodes(int(np.maximum(k * grid.patches.speeds / phases[-1], 1).prod(axis=1).sum()) * grid.nodes)
    while True:
        patches, noise = grid.patches, 2e-15 * grid.sizes / grid.widths
        tails = np.maximum.accumulate(shape_spectra(patches, 2 * order + 4, False)[:, :, ::-1], axis=2)
        of_shape = (tails > np.maximum(tol, noise)[:, None, None]).sum(axis=2)
        of_kernel = np.searchsorted(phases, k * patches.speeds) + 1
        terms = np.maximum(of_shape, of_kernel) + np.minimum(of_shape, of_kernel) // 4
        # Both families of lines on a sheared patch run nearly one way, so it bends more than they do.
        bends = patches.bends * patches.speeds * patches.shears.clip(max=4)[:, None] ** 2
        finer = grid.refined((terms > 2 * order) | (bends > MOST_BEND))
        if finer is grid:
            return grid, np.maximum(terms + 0.5 * order, order + 1 + terms / 3) / 2
        grid = finer
