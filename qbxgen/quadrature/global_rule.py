"""The paper's algorithm: every source, oversampled, enters one local expansion for each target."""

from collections.abc import Iterator

import numpy as np

from qbxgen.errors import QbxError, warn_accuracy
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.nodes import Nodes
from qbxgen.quadrature.global_layout import Grid, Layout, clear_of_corners
from qbxgen.quadrature.model import rounding_floor
from qbxgen.quadrature.options import Options
from qbxgen.quadrature.rule import Rule
from qbxgen.quadrature.source_grid import node_points, resolved
from qbxgen.quadrature.traits import pole_order, straightening
from qbxgen.quadrature.wavelength import longest_panel
from qbxgen.runtime.sums import Interaction, PairSum
from qbxgen.support.limits import MAX_PHASE
from qbxgen.support.processes import Processes
from qbxgen.symbolic.integrand import Integrand

_MAX_REFINEMENTS = 24
_MAX_CHECKS = 4


class GlobalRule(Rule):
    """From the density at the nodes of `grid`, (n, cols), to the potential at this rank's targets, `owned`.

    With no `order`, it refines its sources until it meets the tolerance. With one, only until the disks are
    clear; and not at all if the user places the centres.
    """

    def __init__(
        self, integrand: Integrand, grid: Nodes, where: Nodes | np.ndarray, options: Options, processes: Processes
    ) -> None:
        if not isinstance(grid, Grid):
            raise QbxError("sources must come from qbx.discretize(curve); these nodes can only be targets")
        self._pole, order = pole_order(integrand), options.order
        if order is None:
            order = min(int(np.ceil(-2 * np.log10(options.tol))) + 2 * self._pole, 36)
        self.interaction = Interaction(integrand, options.device, order)
        self._layout = layout = self._settled(grid, where, options)
        self._check_phase()
        self._interpolation = layout.interpolation
        if layout.grid is not grid:
            self._interpolation = (
                layout.interpolation @ grid.interpolation(*grid.place(layout.grid))
                if isinstance(grid, Boundary)
                else grid.oversampled(len(layout.weights) // len(grid))[1]
            )
        self.owned: np.ndarray = np.arange(len(layout.targets))[processes.share(np.ones(len(layout.targets)))]
        mirrored = np.flatnonzero(np.isin(layout.mirrored, self.owned))
        self._twice = np.searchsorted(self.owned, layout.mirrored[mirrored])
        expansions = np.concatenate([self.owned, len(layout.targets) + mirrored])
        self._points = layout.points(expansions, self.interaction.target_vectors - 1)
        self._sum = PairSum.dense(self.interaction, self._points, node_points(layout.fine))

    @property
    def nbytes(self) -> int:
        return self._sum.nbytes

    def _settled(self, grid: Grid, where: Nodes | np.ndarray, options: Options) -> Layout:
        integrand = self.interaction.integrand
        stretch = straightening(integrand)
        if options.places_centres:
            layout = Layout(grid, where, options, stretch)
            if options.order is None:
                self._truncated(layout, options.tol, last=True)
            return layout
        checks = _MAX_CHECKS * (options.order is None)
        if checks and isinstance(grid, Boundary):
            longest = longest_panel(Interaction(integrand, options.device), grid, where, options.tol)
            grid = resolved(grid, options.tol, longest / 2, not isinstance(where, Nodes), stretch)
        if isinstance(grid, Boundary):
            grid = clear_of_corners(grid, where)
        for _ in range(_MAX_REFINEMENTS):
            layout = Layout(grid, where, options, stretch)
            flagged = layout.crowded()
            if not flagged.any() and layout.boundary.panels_at_floor.any():
                layout.shrink()
            if checks and not flagged.any():
                checks -= 1
                flagged = self._truncated(layout, options.tol, last=not checks)
            if not flagged.any():
                return layout
            grid = grid.refined(flagged) if isinstance(grid, Boundary) else grid.oversampled(2)[0]
        warn_accuracy("some expansion disks still meet the curve after refinement; use method='auto'")
        layout.shrink()
        return layout

    def _truncated(self, layout: Layout, tol: float, last: bool) -> np.ndarray:
        """Panels where the last terms of the expansion still matter, on a density of a few waves."""
        full, panels = self.interaction, layout.boundary.panels
        shorter = Interaction(full.integrand, full.device, (full.order or 0) - 2)
        density = np.cos(10 * np.pi * layout.fine.t + 1) + layout.fine.normals[:, 0] * panels.smooth_end.all()
        strengths = np.outer(density * layout.weights, np.ones(full.shape[1]))
        targets, sources = layout.points(slice(None), full.target_vectors - 1), node_points(layout.fine)
        values, fewer = (PairSum.dense(x, targets, sources)(strengths) for x in (full, shorter))
        change = np.abs(values - fewer).max(axis=1, initial=0) / (np.abs(values).max(initial=0) or 1)
        fineness = layout.grid.atlas.size.max() / np.maximum(layout.radius, 1e-30)
        floor = np.maximum(3e-13, 3 * rounding_floor(self._pole, fineness))
        # The terms left out add up to a few times the last ones where the series converges slowly.
        poor = (layout.home >= 0) & (change > np.maximum(tol / 3, floor))
        flagged = np.bincount(layout.home[poor], minlength=len(panels)) > 0
        flagged &= ~layout.boundary.panels_at_floor & (not last)
        if not flagged.any() and (missed := change > np.maximum(tol, floor)).any():
            warn_accuracy(f"global QBX reaches about {change[missed].max():.0e}, not tol={tol:g}; use method='auto'")
        return flagged

    def _check_phase(self) -> None:
        radius = self._layout.radius.max(initial=0)
        for layer in self.interaction.integrand.layers:
            theorem = layer.kernel.declaration.addition_theorem
            rate = layer.kernel.substituted(theorem.target.rate) if theorem and theorem.target else 0
            if abs(complex(rate)) * radius > MAX_PHASE:
                raise QbxError(
                    f"a centre {radius:.3g} from its target is too far for {layer.kernel}: wavenumber × distance "
                    f"may be {MAX_PHASE} at most; use shorter panels or method='auto'"
                )

    def apply(self, density: np.ndarray) -> np.ndarray:
        values = self._sum(self._layout.weights[:, None] * (self._interpolation @ density))
        values[self._twice] = (values[self._twice] + values[len(self.owned) :]) / 2
        return values[: len(self.owned)]

    def _row_blocks(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Targets and their (targets, rows, nodes, cols) entries, a few expansions at a time."""
        (rows, cols), sources = self.interaction.shape, node_points(self._layout.fine)
        target = np.concatenate([np.arange(len(self.owned)), self._twice])
        share = 1 / np.bincount(target)[target]
        step = 16 * max(2**16 // len(sources), 1)
        for start in range(0, len(target), step):
            part = slice(start, start + step)
            fine = self.interaction.matrix(self._points[part], sources).reshape(-1, len(sources), cols)
            weighted = np.multiply(fine.transpose(1, 0, 2), self._layout.weights[:, None, None], order="C")
            # The interpolation is real, and SciPy would make it complex at twice the work.
            coarse = self._interpolation.T @ weighted.reshape(len(sources), -1).view(float)
            block = np.ascontiguousarray(coarse).view(fine.dtype).reshape(-1, len(fine) // rows, rows, cols)
            yield target[part], block.transpose(1, 2, 0, 3) * share[part, None, None, None]

    def dense(self) -> np.ndarray:
        (rows, cols), nodes = self.interaction.shape, self._interpolation.shape[1]
        result = np.zeros((len(self.owned), rows, nodes, cols), self.interaction.dtype)
        for targets, block in self._row_blocks():
            for target, entries in zip(targets, block, strict=True):
                result[target] += entries
        return result

    def transposed(self, values: np.ndarray) -> np.ndarray:
        zero = np.zeros((self._interpolation.shape[1], self.interaction.shape[1]), self.interaction.dtype)
        return sum((np.tensordot(values[targets], block) for targets, block in self._row_blocks()), zero)

    def __str__(self) -> str:
        layout = self._layout
        return (
            f"global QBX, order {self.interaction.order}, centres up to {layout.radius.max(initial=0):.2g} away, "
            f"{len(layout.weights)} oversampled sources"
        )
