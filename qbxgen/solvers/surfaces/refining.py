"""Where to cut patches whose misfit is too large."""

import numpy as np

from qbxgen.geometry.surfaces.boundary import SurfaceBoundary
from qbxgen.geometry.surfaces.discretize import graded, grading
from qbxgen.solvers.probes import Misfit

_MOST_LEVELS, _MOST_PARTS = 4, 4  # in one round
_LOPSIDED = 6  # a misfit that is so much larger at one side has its cause there


def refined(boundary: SurfaceBoundary, misfit: Misfit, goal: float, powers: np.ndarray) -> SurfaceBoundary:
    """So that the misfit is likely to fall below `goal`. `powers` are those of `powers_at_sides`."""
    share = 0.35 if misfit.charges.any() and misfit.local.any() else 0.45
    safe = _refined(boundary, misfit, goal, share, powers)
    # One more level toward every edge may treble the nodes, so a narrow margin is worth the risk of a further round.
    hopeful = _refined(boundary, misfit, goal, 2 * share, powers)
    return hopeful if len(boundary) < len(hopeful) < 0.6 * len(safe) else safe


def _refined(
    boundary: SurfaceBoundary, misfit: Misfit, goal: float, share: float, powers: np.ndarray
) -> SurfaceBoundary:
    """With each part of the misfit at this `share` of the goal."""
    (local, charges), order = misfit, boundary.order
    parts = np.ceil((local.max(axis=2) / (share * goal)) ** (1 / (order - 0.5))).clip(1, _MOST_PARTS)
    powers = np.where(boundary.is_outer_side, powers, 1).reshape(-1, 2, 2)
    ends = charges[:, :, ::2]
    is_graded = (powers < 1) | (ends > _LOPSIDED * ends[:, :, ::-1]) & (powers == 1).all(axis=2, keepdims=True)
    # Each cut goes with the end that it is for; the rest of a patch's misfit is mended by halving.
    rest = charges.sum(axis=2) - (ends * is_graded).sum(axis=2)
    caused = rest * is_graded.any(axis=2) / np.maximum(is_graded.sum(axis=2), 1)
    ends, rest = (ends + caused[:, :, None]) * is_graded, rest * ~is_graded.any(axis=2)
    gains = grading(order) ** np.minimum(2 * powers, 1.4)

    def cuts(least: float) -> tuple[np.ndarray, np.ndarray, float]:
        levels = np.ceil(np.log(np.maximum(ends / least, 1)) / -np.log(gains)).clip(0, _MOST_LEVELS)
        return levels, rest > least, float((ends * gains**levels).sum() + np.where(rest > least, rest / 6, rest).sum())

    least = float(charges.max()) * 2 + 1e-300
    while (found := cuts(least))[2] > max(share * goal, charges.sum() / 300) and least > 1e-4 * goal / len(rest):
        least /= 1.5
    levels, is_halved, _ = found
    # Beside an edge, the misfit in the middle of a patch has its cause at the edge too.
    levels = np.maximum(levels, (powers < 1) & (parts > 1)[:, :, None])
    return graded(boundary, levels, np.where(levels.any(axis=2), 1, np.maximum(parts, 1 + is_halved)))
