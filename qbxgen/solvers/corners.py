"""How deep a problem is graded toward its corners, junctions and tips, and how few unknowns it keeps there."""

import numpy as np

from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.graded import GradedBoundary, compressed
from qbxgen.solvers.conditions import Conditions, Kind
from qbxgen.solvers.first_mesh import wavenumbers
from qbxgen.solvers.refining import (
    BREAK_POWER,
    are_points,
    density_powers,
    down_to_a_point,
    parents,
    refined_dyadically,
    refined_sparingly,
    turns_at_ends,
)

_FIRST_CORNER_SIZE = 1e-3
_MARGIN = 3
_STRONG = 0.3  # a power of r


def _likely_depths(boundary: Boundary, conditions: Conditions, tol: float) -> np.ndarray:
    """(2, panels) halvings toward the starts and the ends. The factors are fitted to polygons and drawings."""
    panels, domain = boundary.panels, conditions.domain
    k, curvature = wavenumbers(domain)[panels.edge], boundary.curvature.reshape(len(panels), -1)
    sizes = panels.lengths * np.maximum(1 / boundary.atlas.size[panels.curve], k / 3)
    turns = np.abs(turns_at_ends(boundary)) * panels.corner_end
    bends = np.abs(curvature[:, -1] - curvature[panels.next, 0]) * ~panels.smooth_end
    turns, bends = (np.stack([x[panels.previous], x]) for x in (turns, bends))

    def levels(misfit: np.ndarray, power: np.ndarray | float) -> np.ndarray:
        return np.log2(misfit / tol + 1e-300) / power

    strength = np.where(k > 0, 0.04, 0.015) * turns * np.clip(turns, 0.05, 1)
    on_wall = levels(strength, density_powers(boundary, domain.components)) + np.log2(2 * sizes)
    on_interface = levels(2e-5 * turns * (k * panels.lengths) ** 2, 2)  # smoother by two derivatives
    at_corner = np.where(conditions.kind[panels.edge] == Kind.INTERFACE, on_interface, on_wall)
    return np.maximum(at_corner, levels(1e-4 * bends * panels.lengths * sizes, BREAK_POWER))


class Corners:
    """Follows one problem from boundary to boundary. Unless it is `wanted`, every panel keeps its unknowns."""

    def __init__(self, conditions: Conditions, tol: float, wanted: bool) -> None:
        self._conditions, self._tol, self._is_wanted = conditions, tol, wanted
        self._most_levels: np.ndarray | None = None  # of a joined panel, for each fine one

    def predicted(self, boundary: Boundary) -> Boundary:
        """Graded at once as deep as an equation of the second kind is likely to need."""
        panels = boundary.panels
        if panels.smooth_end.all():
            return boundary
        if self._is_wanted:
            depths = _likely_depths(boundary, self._conditions, self._tol)
        else:  # depth is dear, so a first solve must show what is needed
            levels = np.log2(panels.lengths / boundary.atlas.size[panels.curve] / _FIRST_CORNER_SIZE)
            depths = levels * np.stack([panels.corner_start, panels.corner_end])
        return boundary.graded(*down_to_a_point(boundary, np.ceil(depths).clip(0)))

    def compressed(self, boundary: Boundary, gain: float) -> Boundary:
        """The nodes that have unknowns, where errors are magnified by `gain`."""
        if not self._is_wanted:
            return boundary
        if self._most_levels is None:
            # The two sides of a cusp all but coincide, and are told apart only by nodes that face each other.
            ends = np.stack([boundary.panels.start_vertex, boundary.panels.end_vertex])
            self._most_levels = np.where(np.isin(ends, boundary.atlas.cusps()).any(axis=0), 1, np.inf)
        k = wavenumbers(self._conditions.domain)[boundary.panels.edge]
        return compressed(boundary, self._tol / gain, k, self._most_levels)

    def refined(self, boundary: Boundary, excess: np.ndarray, power: np.ndarray | None) -> Boundary | None:
        """After a solve on the result of `compressed`. None if nothing can be refined."""
        fine, is_parted = boundary, np.zeros(1, bool)
        if np.mean(excess > 1 / _MARGIN) < 0.1:  # a few near misses would each cost a further round
            excess = np.where(excess > 1 / _MARGIN, _MARGIN * excess, excess)
        if isinstance(boundary, GradedBoundary) and self._most_levels is not None:
            fine, parent, levels = boundary.fine, boundary.parent, np.diff(boundary.bounds)
            # A corner that is not graded far enough spoils the whole of its arms.
            anchor = boundary.arms.anchor[boundary.bounds[:-1]]
            at_corner = excess[parent[anchor % len(parent)]]
            is_parted = boundary.is_joined & (excess > np.maximum(at_corner, 1))
            # The error falls at least as the eighth power of the levels.
            fewer = levels / np.maximum(2 * excess, 256) ** (1 / 8)
            self._most_levels = np.where(is_parted[parent], fewer[parent], self._most_levels)
            excess = np.where(boundary.is_joined, excess * 1e-3 * (is_parted & (levels < 4)), excess)[parent]
            power = None if power is None else power[parent]
        if power is None:
            if self._is_wanted and (are_points(fine) & (excess > 1)).any():
                fine = Boundary(fine.atlas.deepened(), fine.mesh, fine.nodes, fine.tol, fine.ratio)
            finer = refined_dyadically(fine, excess, self._conditions.domain.components)
        else:
            finer = refined_sparingly(fine, excess, power, self._is_wanted)
        if finer is None:
            return fine if is_parted.any() else None
        if self._most_levels is not None:
            if power is not None:  # a flux like 1/r varies faster in log r than bounded values do
                self._most_levels = np.where(power < _STRONG, self._most_levels.clip(max=8), self._most_levels)
            self._most_levels = self._most_levels[parents(fine, finer)]
        return finer
