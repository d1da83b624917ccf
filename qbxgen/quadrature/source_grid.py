"""The grid that a layer potential is integrated on: the user's, or a finer one if that is not enough."""

from functools import cache

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.nodes import Nodes, Sample
from qbxgen.geometry.polynomials import basis, gauss
from qbxgen.quadrature.images import clear_of_singularities, row_shifts
from qbxgen.quadrature.traits import straightening
from qbxgen.quadrature.wavelength import longest_panel
from qbxgen.runtime.sums import Interaction
from qbxgen.support.limits import MAX_NODES
from qbxgen.support.points import Points

PLAIN_NODES = 16
_MAX_TURN = np.radians(75)
_MAX_SPEED_RATIO = 3


def node_points(grid: Nodes | Sample, reach: np.ndarray | None = None) -> Points:
    """The nodes of a grid, or a sample of one, with their normals."""
    return Points.at(grid.points, grid.low, grid.normals[:, None], reach)


@cache
def to_chebyshev(nodes: int) -> np.ndarray:
    """(degree, node): from values at the Gauss nodes to Chebyshev coefficients."""
    return np.linalg.inv(basis(gauss(nodes)[0], nodes).T)


def _misshapen(boundary: Boundary, tol: float) -> np.ndarray:
    """The panels whose nodes do not follow |γ′|, or on which it varies too much for distances to go as s does."""
    speed = boundary.weights.reshape(-1, boundary.nodes) / gauss(boundary.nodes)[1]
    tail = np.abs(speed @ to_chebyshev(boundary.nodes)[-2:].T).max(axis=1) / boundary.panels.lengths
    return (tail > max(tol, 1e-14) ** 0.75) | (speed.max(axis=1) > _MAX_SPEED_RATIO * speed.min(axis=1))


def resolved(boundary: Boundary, tol: float, longest: float, exact_shape: bool, stretch: np.ndarray | None) -> Boundary:
    """`boundary`, with panels split until the plain rule follows both the curve and the kernel.

    With `exact_shape`, also until they lie on the curve to rounding, so that a point's side is certain.
    """
    if boundary.weights.sum() / longest * PLAIN_NODES > MAX_NODES:
        raise QbxError(
            f"the kernel varies over lengths of {longest:.3g}, so this boundary would need more than {MAX_NODES:,} "
            "nodes; use a smaller wavenumber or a smaller geometry"
        )
    if boundary.nodes < PLAIN_NODES:
        boundary = Boundary(boundary.atlas, boundary.mesh, PLAIN_NODES, boundary.tol)
    for _ in range(60):
        panels = boundary.panels
        turning = panels.turning if stretch is None else panels.mapped(stretch).turning
        coarse = _misshapen(boundary, tol) | (turning > _MAX_TURN)
        if exact_shape:
            coarse |= np.abs(panels.shape[:, -2:]).max(axis=1) > 1e-15 * boundary.atlas.size[panels.curve]
        levels = (
            np.maximum(coarse, np.ceil(np.log2(np.maximum(panels.lengths / longest, 1)) - 1e-9))
            * ~boundary.panels_at_floor
        )
        if not levels.any():
            break
        boundary = boundary.refined(levels)
    return boundary


def prepared(
    interaction: Interaction, grid: Boundary, where: Nodes | np.ndarray, tol: float
) -> tuple[Boundary, float, np.ndarray]:
    """The boundary to integrate on, the longest panel that the kernel allows, and the (k, 2) shifts of the targets.

    The kernel has the same values at a shifted target. The first shift is zero, and no panel may be near one
    target under two shifts.
    """
    integrand, targets = interaction.integrand, where.points if isinstance(where, Nodes) else where
    longest = longest_panel(interaction, grid, where, tol)
    boundary = resolved(grid, tol, longest, not isinstance(where, Nodes), straightening(integrand))
    boundary = clear_of_singularities(integrand, boundary, targets)
    return boundary, longest, row_shifts(integrand.period, boundary, targets)
