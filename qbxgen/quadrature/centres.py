"""Local QBX: which panels are near each target, and about which centre each is expanded.

A target on or very near the curve gets one centre, shared by its own panel and that panel's smooth
neighbours. Every other near panel is integrated directly, by a rule that crowds toward the target. A disk
thus only has to fit its own stretch of curve, and exists however narrow a gap or a corner is.
"""

from typing import NamedTuple

import numpy as np

from qbxgen.geometry.candidates import in_discs
from qbxgen.geometry.exact import mapped_points, to_complex, to_pairs
from qbxgen.geometry.proximity import bounding_discs, ellipse_reach, near_pairs
from qbxgen.points import Points
from qbxgen.quadrature.model import CLEARANCE, Model
from qbxgen.quadrature.targets import Targets, nearest


class Tasks(NamedTuple):
    """One row for each pair of a target and a near panel, sorted by panel."""

    target: np.ndarray
    panel: np.ndarray
    s: np.ndarray  # the parameter closest to the target
    offset: np.ndarray  # target − γ(s)
    from_centre: np.ndarray  # target − centre; zero if the integral is direct
    distance: np.ndarray  # from the centre to γ(s)
    scale: np.ndarray  # that distance in units of s
    sides: np.ndarray  # 2 to average with the opposite centre

    def take(self, index: np.ndarray | slice) -> "Tasks":
        return Tasks(*(column[index] for column in self))


def near_tasks(
    targets: Targets, rows: np.ndarray | slice, model: Model, sign: int, stretch: np.ndarray | None
) -> Tasks:
    """For the targets `rows`, which it numbers from zero. Distances are measured after the map `stretch`."""
    panels, points = targets.boundary.panels, targets.points[rows]
    on_curve = np.zeros(len(targets), bool)
    on_curve[targets.on_curve] = True
    if stretch is not None:
        panels, points = panels.mapped(stretch), Points.at(*mapped_points(stretch, points.high, points.low))
    reach = ellipse_reach(panels, model.rho)
    pairs = near_pairs(panels, points.high, points.low, reach)
    velocity = panels.velocity(pairs.panel, pairs.s)
    speed = np.abs(velocity)

    best = nearest(pairs)
    home, s, offset = pairs.panel[best], pairs.s[best], pairs.offset[best]
    ahead, behind = panels.next[home], panels.previous[home]
    ahead, behind = (
        np.where(panels.smooth_end[home], ahead, -1),
        np.where(panels.smooth_end[behind], behind, -1),
    )
    # Cutting the curve off a distance R from the centre costs (r/R)^(order + 1).
    covered = np.append(np.minimum(reach, panels.lengths), 0.0)
    clearance = np.minimum.reduce(
        [
            CLEARANCE * np.minimum(panels.lengths[home], 2 * speed[best]),
            np.maximum(speed[best] * (1 - s), covered[ahead]),
            np.maximum(speed[best] * (1 + s), covered[behind]),
        ]
    )
    radius, normal = model.ratio * clearance, -1j * velocity[best] / speed[best]
    on_curve = on_curve[rows][pairs.point[best]]
    side = np.where(on_curve, sign or 1, np.where((offset * normal.conj()).real < 0, -1, 1))
    from_centre = np.where(on_curve, 0, offset) - side * radius * normal

    number = np.empty(len(points), int)
    number[pairs.point[best]] = np.arange(len(best))
    i = number[pairs.point]
    in_chain = (pairs.panel == home[i]) | (pairs.panel == ahead[i]) | (pairs.panel == behind[i])
    expanded = in_chain & (on_curve | (np.abs(offset) < radius))[i]
    offsets, from_centres = pairs.offset, np.where(expanded, from_centre[i], 0)
    distance = np.abs(offsets - from_centres)
    # An integrand with no pole has no jump, so either side gives the mean.
    sides = 1 + (expanded & on_curve[i] & (sign == 0) & (model.pole > 0))
    vectors = [
        to_pairs(x) if stretch is None else to_pairs(x) @ np.linalg.inv(stretch).T for x in (offsets, from_centres)
    ]
    return Tasks(pairs.point, pairs.panel, pairs.s, vectors[0], vectors[1], distance, distance / speed, sides)


def near_work(targets: Targets) -> np.ndarray:
    """The cost of each target, in units of one that is far from the curve."""
    panels, points = targets.boundary.panels, targets.points
    centres, radii = bounding_discs(panels)
    near = in_discs(to_complex(points.high), centres, radii + panels.lengths / 4)[0]
    return 1 + 2.0 * np.bincount(near, minlength=len(points))
