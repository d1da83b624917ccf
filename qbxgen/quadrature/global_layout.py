"""Global QBX: oversampled sources, a centre for each target near the curve, and where they clash."""

from dataclasses import replace

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.candidates import in_discs
from qbxgen.geometry.curves.nodes import Nodes, Sample
from qbxgen.geometry.curves.proximity import near_pairs
from qbxgen.geometry.curves.trapezoid import TrapezoidGrid
from qbxgen.geometry.polynomials import gauss
from qbxgen.quadrature.options import Options
from qbxgen.quadrature.targets import locate, nearest
from qbxgen.support import arguments
from qbxgen.support.double_double import to_complex, to_pairs
from qbxgen.support.memory import require_memory
from qbxgen.support.points import Points

OVERSAMPLING = 6
_SPACINGS_PER_PANEL = 8  # a trapezoidal grid has no panels, so h is this many node spacings
_NARROWEST = 1e-4  # a gap over a disk's radius; narrower ones would take too many sources

Grid = Boundary | TrapezoidGrid


class Layout:
    """Expansion i is for the target `rows[i]`, which is `z[i]` from its centre and nearest the panel `home[i]`.

    The first expansions are one for each target. Those of `mirrored` have a second on the other side. A target
    far from the curve has z = 0 and home = −1.
    """

    def __init__(self, grid: Grid, where: Nodes | np.ndarray, options: Options, stretch: np.ndarray | None) -> None:
        self.grid, self._options = grid, options
        self.boundary: Boundary = grid if isinstance(grid, Boundary) else grid.boundary
        self.targets = targets = locate(where, self.boundary)
        self._oversample(options.oversampling or OVERSAMPLING)
        z, home = self._centres(stretch)
        if options.center is not None:
            z = targets.points.high - arguments.as_points(options.center, "center")
        averaged = options.sign == 0 and options.center is None
        self.mirrored = targets.on_curve if averaged else targets.on_curve[:0]
        self.rows = np.concatenate([np.arange(len(targets)), self.mirrored])
        self.z, self.home = np.concatenate([z, -z[self.mirrored]]), home[self.rows]
        self.radius = np.linalg.norm(self.z, axis=1)

    def _oversample(self, factor: int) -> None:
        grid = self.grid
        require_memory(800.0 * factor * len(grid), "global QBX on this grid", "use method='auto'")
        self.fine: Sample | TrapezoidGrid
        if isinstance(grid, Boundary):
            (s, weights), count = gauss(factor * grid.nodes), len(grid.panels)
            places = np.repeat(np.arange(count), len(s)), np.tile(s, count)
            self.fine, self.interpolation = grid.sample(*places), grid.interpolation(*places)
            self.weights = self.fine.speed * np.tile(weights, count)
        else:
            self.fine, self.interpolation = grid.oversampled(factor)
            self.weights = self.fine.weights

    def _centres(self, stretch: np.ndarray | None) -> tuple[np.ndarray, np.ndarray]:
        targets, panels = self.targets, self.boundary.panels
        index, panel, s, offset = (targets.on_curve, targets.panel, targets.s, np.zeros(len(targets.s), complex))
        if not targets.all_on_curve:
            reach = np.max([self._distance(np.arange(len(panels)), np.full(len(panels), x)) for x in (-1, 0, 1)], 0)
            pairs = near_pairs(panels, targets.points.high, targets.points.low, reach)
            index, panel, s, offset = (column[nearest(pairs)] for column in pairs)
        normal, distance = self.boundary.sample(panel, s).normals, self._distance(panel, s)
        side = np.where((to_pairs(offset) * normal).sum(axis=1) < 0, -1, 1)
        side[np.isin(index, targets.on_curve)] = self._options.sign or 1
        if stretch is not None:  # the conormal, along which the kernel's ellipses touch the curve
            normal = normal @ np.linalg.inv(stretch.T @ stretch)
            normal /= np.linalg.norm(normal, axis=1)[:, None]
        close = np.abs(offset) < distance
        z, home = np.zeros((len(targets), 2)), np.full(len(targets), -1)
        z[index[close]] = (to_pairs(offset) - (side * distance)[:, None] * normal)[close]
        home[index[close]] = panel[close]
        return z, home

    def _distance(self, panel: np.ndarray, s: np.ndarray) -> np.ndarray:
        """Of a centre from the curve."""
        grid, rule = self.grid, self._options.center_distance
        h = self.boundary.panels.lengths[panel]
        if isinstance(grid, TrapezoidGrid):
            curve = self.boundary.panels.curve[panel]
            node = np.rint(self.boundary.sample(panel, s).t * grid.orientation[curve] * grid.nodes).astype(int)
            h = _SPACINGS_PER_PANEL * grid.weights[curve * grid.nodes + node % grid.nodes]
        if not callable(rule):
            return h * (rule or 0.5)
        distance = arguments.as_reals(rule(h), "what center_distance returns")
        if distance.shape not in ((), h.shape) or (distance <= 0).any():
            raise QbxError("center_distance must return a positive distance for each length h that it is given")
        return np.broadcast_to(distance, h.shape)

    def _pierced(self) -> np.ndarray:
        """The expansions whose disks hold a source."""
        points = self.targets.points[self.rows]
        low = points.low - self.z
        source, disk = in_discs(to_complex(self.fine.points), to_complex(points.high + low), self.radius)
        gap = (self.fine.points[source] - points.high[disk]) + (self.fine.low[source] - low[disk])
        return np.unique(disk[np.linalg.norm(gap, axis=1) < 0.98 * self.radius[disk]])

    def _overreaching(self) -> np.ndarray:
        """The panels whose centres lie beyond another edge, which is too near the target for `_pierced` to see."""
        panels, points = self.boundary.panels, self.targets.points[self.rows]
        pairs = near_pairs(panels, points.high, points.low, 0.05 * panels.lengths)
        home, z = self.home[pairs.point], to_complex(self.z)[pairs.point]
        own = (pairs.panel == home) | ((panels.next[home] == pairs.panel) & panels.smooth_end[home])
        own |= (panels.next[pairs.panel] == home) & panels.smooth_end[pairs.panel]
        gap = np.abs(pairs.offset)
        cut = ~own & (gap**2 < (pairs.offset * z.conj()).real) & ~self.boundary.panels_at_floor[home]
        if (hopeless := cut & (gap < _NARROWEST * np.abs(z))).any():
            x, y = points.high[pairs.point[hopeless.argmax()]]
            raise QbxError(
                f"method='global' has no room for its expansions in the cusp or narrow gap near ({x:.6g}, {y:.6g}); "
                "use method='auto', or take the limit from the other side"
            )
        return home[cut]

    def crowded(self) -> np.ndarray:
        """Panels whose disks meet the curve elsewhere, or that are too long for a centre near them."""
        panels, points = self.boundary.panels, self.targets.points[self.rows]
        crowded = np.zeros(len(panels), bool)
        crowded[self.home[self._pierced()]] = True
        crowded[self._overreaching()] = True
        if self.grid is self.boundary:
            close = near_pairs(panels, points.high, points.low - self.z, 0.2 * panels.lengths)
            crowded[close.panel[close.panel != self.home[close.point]]] = True
        return crowded & ~self.boundary.panels_at_floor

    def shrink(self) -> None:
        """Clear the disks that refinement cannot: a source inside one makes its series diverge."""
        for _ in range(60):
            if not len(pierced := self._pierced()):
                return
            self.z[pierced] /= 2
            self.radius[pierced] /= 2

    def points(self, expansions: np.ndarray | slice, normals: int) -> Points:
        points = self.targets.points[self.rows[expansions]]
        return replace(points, vectors=np.hstack([points.vectors[:, :normals], self.z[expansions, None]]))


def clear_of_corners(grid: Boundary, where: Nodes | np.ndarray) -> Boundary:
    """`grid`, graded until no target lies on a panel beside a corner, whose disks would cross its other side."""
    panels = grid.panels
    if not panels.corner_end.any():
        return grid
    targets, levels = locate(where, grid), np.zeros((2, len(panels)))
    for own, end, corner in zip(levels, (-1, 1), (panels.corner_start, panels.corner_end), strict=True):
        np.maximum.at(own, targets.panel, np.ceil(-np.log2(np.maximum(1 - end * targets.s, 1e-15) / 2)))
        own *= corner
    return grid.graded(*levels) if levels.any() else grid
