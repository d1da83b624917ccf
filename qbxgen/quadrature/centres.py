"""Local QBX: which panels are near each target, and about which centre each is expanded.

A target on or very near the curve gets one centre, shared by its own panel and that panel's smooth
neighbours. Every other near panel is integrated directly, by a rule that crowds toward the target. A disk
thus only has to fit its own stretch of curve, and exists however narrow a gap or a corner is.
"""

from typing import NamedTuple

import numpy as np

from qbxgen.geometry.curves.candidates import around_discs, in_discs
from qbxgen.geometry.curves.proximity import ellipse_reach, near_pairs
from qbxgen.quadrature.model import CLEARANCE, Model
from qbxgen.quadrature.targets import Targets, nearest
from qbxgen.support.double_double import mapped_points, to_complex, to_pairs

_BESIDE_A_JOINT = 2e-3  # in half-panels; closer than any node


class Tasks(NamedTuple):
    """One row for each pair of a target and a near panel, sorted by panel."""

    target: np.ndarray
    panel: np.ndarray
    s: np.ndarray  # the parameter closest to the target
    offset: np.ndarray  # target − γ(s)
    from_centre: np.ndarray  # target − centre; zero if the integral is direct
    expanded: np.ndarray
    distance: np.ndarray  # from the centre to γ(s)
    scale: np.ndarray  # that distance in units of s
    sides: np.ndarray  # 2 to average with the opposite centre

    def take(self, index: np.ndarray | slice) -> "Tasks":
        return Tasks(*(column[index] for column in self))


class Centres:
    """`sign` is the side for targets on the curve, or 0 for both. Distances are measured after the map `stretch`."""

    def __init__(self, targets: Targets, model: Model, sign: int, stretch: np.ndarray | None) -> None:
        self.targets, self.model, self._sign, self._stretch = targets, model, sign, stretch
        self._panels = targets.boundary.panels if stretch is None else targets.boundary.panels.mapped(stretch)
        self._reach = ellipse_reach(self._panels, model.rho)
        self._home, self._s = np.full(len(targets), -1, np.int32), np.zeros(len(targets))
        self._home[targets.on_curve], self._s[targets.on_curve] = targets.panel, targets.s

    def close(self, rows: np.ndarray) -> np.ndarray:
        """The places in `rows` of at least every target that is near a panel."""
        if self.targets.all_on_curve:
            return np.arange(len(rows))
        high, (centres, radii) = self.targets.points.high, self._panels.discs
        high = high if len(rows) == len(high) else high.take(rows, axis=0)
        return around_discs(
            to_complex(high if self._stretch is None else high @ self._stretch.T), centres, radii + self._reach
        )

    def tasks(self, rows: np.ndarray) -> Tasks:
        """For the targets `rows`, which it numbers from zero."""
        panels, high, low = self._panels, self.targets.points.high[rows], self.targets.points.low[rows]
        if self._stretch is not None:
            high, low = mapped_points(self._stretch, high, low)
        pairs = near_pairs(panels, high, low, self._reach, (self._home[rows], self._s[rows]))
        velocity = panels.velocity(pairs.panel, pairs.s)
        speed, best = np.abs(velocity), nearest(pairs)

        home, offset, on_curve = pairs.panel[best], pairs.offset[best], self._home[rows[pairs.point[best]]] >= 0
        ahead = np.where(panels.smooth_end[home], panels.next[home], -1)
        behind = np.where(panels.smooth_end[panels.previous[home]], panels.previous[home], -1)
        clearance = self._clearance(home, ahead, behind, pairs.s[best], speed[best])
        radius, normal = self.model.ratio * clearance, -1j * velocity[best] / speed[best]
        side = np.where(on_curve, self._sign or 1, np.where((offset * normal.conj()).real < 0, -1, 1))
        from_centre = np.where(on_curve, 0, offset) - side * radius * normal

        number = np.empty(len(rows), int)
        number[pairs.point[best]] = np.arange(len(best))
        i = number[pairs.point]
        neighbour = ((pairs.panel == ahead[i]) | (pairs.panel == behind[i])) & (
            np.abs(pairs.offset) < 0.8 * clearance[i]
        )
        expanded = ((pairs.panel == home[i]) | neighbour) & (on_curve | (np.abs(offset) < radius))[i]
        from_centre = np.where(expanded, from_centre[i], 0)
        distance = np.abs(pairs.offset - from_centre)
        # An integrand with no pole has no jump, so either side gives the mean.
        sides = 1 + (expanded & on_curve[i] & (self._sign == 0) & (self.model.pole > 0))
        vectors = self._unmapped(pairs.offset), self._unmapped(from_centre)
        return Tasks(pairs.point, pairs.panel, pairs.s, *vectors, expanded, distance, distance / speed, sides)

    def _clearance(
        self, home: np.ndarray, ahead: np.ndarray, behind: np.ndarray, s: np.ndarray, speed: np.ndarray
    ) -> np.ndarray:
        """How far the expanded stretch of curve runs on smoothly. Cutting it off at R costs (r/R)^(order + 1)."""
        covered = np.append(np.minimum(self._reach, self._panels.lengths), 0.0)
        to_cut = np.minimum(np.maximum(speed * (1 - s), covered[ahead]), np.maximum(speed * (1 + s), covered[behind]))
        if self.model.pole < 2:
            # Where rounding allows, the disk keeps to its panel: then it sees no step in a rough density.
            to_cut = np.where(1 - np.abs(s) > _BESIDE_A_JOINT, speed * (1 - np.abs(s)), to_cut)
        return np.minimum(to_cut, CLEARANCE * np.minimum(self._panels.lengths[home], 2 * speed))

    def _unmapped(self, vectors: np.ndarray) -> np.ndarray:
        return to_pairs(vectors) if self._stretch is None else to_pairs(vectors) @ np.linalg.inv(self._stretch).T


def near_work(targets: Targets) -> np.ndarray:
    """The cost of each target, in units of one that is far from the curve."""
    panels, points = targets.boundary.panels, targets.points
    centres, radii = panels.discs
    near = in_discs(to_complex(points.high), centres, radii + panels.lengths / 4)[0]
    return 1 + 2.0 * np.bincount(near, minlength=len(points))
