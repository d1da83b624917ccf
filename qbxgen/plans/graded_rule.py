"""Potentials of a density on a graded boundary, whose joined panels stand for many fine ones."""

from functools import reduce

import numpy as np
from scipy import sparse

from qbxgen.geometry.curves.candidates import in_discs
from qbxgen.geometry.curves.graded import GradedBoundary
from qbxgen.geometry.curves.nodes import Nodes
from qbxgen.plans.corrected_rule import REACH
from qbxgen.plans.local_rule import LocalRule
from qbxgen.plans.summation import PlannedSum
from qbxgen.quadrature.options import Options
from qbxgen.quadrature.rule import PlainSum, Rule, for_each_component
from qbxgen.quadrature.source_grid import node_points
from qbxgen.quadrature.traits import straightening
from qbxgen.runtime.tape import Tape, Vector
from qbxgen.support.double_double import to_complex, to_pairs
from qbxgen.support.indexing import bounds_of, joined_ranges
from qbxgen.support.points import Points
from qbxgen.support.processes import Processes
from qbxgen.symbolic.integrand import Integrand


class GradedRule(Rule):
    """A joined panel acts through its own Gauss nodes; but on targets as near to the corner, through the fine ones."""

    def __init__(
        self,
        integrand: Integrand,
        grid: GradedBoundary,
        where: Nodes | np.ndarray,
        options: Options,
        processes: Processes,
    ) -> None:
        local = LocalRule(integrand, grid.fine, where, options, processes)
        self.interaction, self.owned, self._grid, self._shifts = local.interaction, local.owned, grid, local.shifts
        targets, fine_sources, fine_strengths = local.plain_sum()
        self._own = targets if self.owned is None else targets[self.owned]
        # Where the kernel has made the local rule split a panel, the joined one is too long as well.
        panel = grid.parent[fine_strengths.indices[fine_strengths.indptr[:-1]] // grid.nodes]
        starts = bounds_of(np.bincount(panel))
        is_used = grid.is_joined & (np.diff(starts) == np.diff(grid.bounds) * grid.nodes)
        kept, own = np.flatnonzero(~is_used[panel]), np.flatnonzero(np.repeat(is_used, grid.nodes))
        self._nodes = node_points(grid, REACH * grid.weights)
        strengths = [fine_strengths[kept] @ grid.expansion, sparse.diags(grid.weights, format="csr")[own]]
        sources = Points.joined(fine_sources[kept], self._nodes[own])
        self._plain = PlainSum(targets, sources, sparse.vstack(strengths, format="csr"))
        self._far = PlannedSum(self.interaction, targets, sources, local.far_tol, "auto", 20, self.owned, processes)
        expansion = for_each_component(grid.expansion, self.interaction.shape[1])
        self._correction = local.correction(len(grid.fine), len(targets)) @ expansion
        if is_used.any():
            self._correction += self._by_fine_nodes(np.flatnonzero(is_used), fine_sources, starts, options.tol)

    def _near_pairs(self, panels: np.ndarray, tol: float) -> tuple[np.ndarray, np.ndarray]:
        """Targets, and places in `panels`, for which the kernel's pole is in the Bernstein ellipse in log r."""
        grid, stretch = self._grid, straightening(self.interaction.integrand)
        fine, first, last = grid.fine.panels, grid.bounds[panels], grid.bounds[panels + 1] - 1
        high, low = (part[grid.arms.anchor[first]] for part in fine.anchors)

        def lengths(offsets: np.ndarray) -> np.ndarray:
            return np.abs(offsets if stretch is None else to_complex(to_pairs(offsets) @ stretch.T))

        ends = [lengths((fine.anchors[0][i] - high) + (fine.anchors[1][i] - low)) for i in (first, last + len(fine))]
        rho = 1.15 * (10 / tol) ** (0.5 / grid.nodes)
        margin = np.exp(np.abs(grid.rate[panels]) * (rho + 1 / rho - 2) / 4 + 0.15)
        inner, outer = np.minimum(*ends) / margin, np.maximum(*ends) * margin
        widest = 1 if stretch is None else np.linalg.norm(np.linalg.inv(stretch), 2)
        points, found = to_complex(self._own.high), []
        for shift in to_complex(self._shifts):
            target, i = in_discs(points + shift, high, outer * widest)
            offsets = (points[target] - high[i] + shift) + (to_complex(self._own.low[target]) - low[i])
            is_near = ((distance := lengths(offsets)) > inner[i]) & (distance < outer[i])
            found.append((i * len(points) + target)[is_near])
        place, target = np.divmod(reduce(np.union1d, found), max(len(points), 1))
        return target, place

    def _by_fine_nodes(self, panels: np.ndarray, sources: Points, starts: np.ndarray, tol: float) -> sparse.csr_matrix:
        """What the fine nodes give less what the joined panels' own do, for the near pairs."""
        grid, (rows, cols), count = self._grid, self.interaction.shape, self._grid.nodes
        target, place = self._near_pairs(panels, tol)
        bounds, targets = bounds_of(np.bincount(place, minlength=len(panels))), self._own[target]
        weights = grid.weights.reshape(-1, count)[panels[place], :, None, None]
        blocks = -weights * self.interaction.blocks(targets, self._nodes, bounds, count * panels, count)
        levels = np.diff(grid.bounds)[panels]
        for level in np.unique(levels):
            alike = np.flatnonzero(levels == level)
            pairs, own_bounds = joined_ranges(bounds[alike], bounds[alike + 1]), bounds_of(np.diff(bounds)[alike])
            read = joined_ranges(starts[panels[alike]], starts[panels[alike] + 1])
            width = level * count
            firsts = width * np.arange(len(alike))
            values = self.interaction.blocks(targets[pairs], sources[read], own_bounds, firsts, width)
            values = values.transpose(0, 2, 3, 1).reshape(-1, width)
            sums = np.empty((len(values), count), values.dtype)
            for panel, start, stop in zip(panels[alike], *(rows * cols * own_bounds[i:] for i in (0, 1)), strict=False):
                sums[start:stop] = values[start:stop] @ grid.weighted_expansion(panel)
            blocks[pairs] += sums.reshape(len(pairs), rows, cols, count).transpose(0, 3, 1, 2)
        order = target.argsort(kind="stable")
        data = blocks[order].transpose(0, 2, 1, 3).reshape(len(order), rows, count * cols)
        layout = panels[place[order]], bounds_of(np.bincount(target, minlength=len(self._own)))
        return sparse.bsr_matrix((data, *layout), self._correction.shape).tocsr()

    @property
    def nbytes(self) -> int:
        return self._correction.data.nbytes + self._correction.indices.nbytes + self._far.nbytes

    def apply(self, density: np.ndarray) -> np.ndarray:
        far = self._far(self._plain.strengths @ density)
        return far + (self._correction @ density.ravel()).reshape(far.shape)

    def record(self, tape: Tape, density: Vector) -> Vector:
        values = self._far.record(tape, tape.product(self._plain.strengths, density, self.interaction.shape[1]))
        tape.add_product(self._correction, density, values)
        return values

    def apply_many(self, densities: np.ndarray) -> np.ndarray:
        count, cols, many = densities.shape
        far = self._far.many((self._plain.strengths @ densities.reshape(count, -1)).reshape(-1, cols, many))
        return far + (self._correction @ densities.reshape(-1, many)).reshape(far.shape)

    def plain_sum(self) -> PlainSum:
        return self._plain

    def correction(self, nodes: int, targets: int) -> sparse.csr_matrix:
        return self._correction

    def dense(self) -> np.ndarray:
        (rows, cols), (_, sources, strengths) = self.interaction.shape, self._plain
        matrix = self.interaction.matrix(self._own, sources) @ for_each_component(strengths, cols)
        return (matrix + self._correction.toarray()).reshape(len(self._own), rows, -1, cols)

    def transposed(self, values: np.ndarray) -> np.ndarray:
        return np.tensordot(values, self.dense(), 2)
