"""The linear system on surfaces. Few are small enough to factorize, so one of the first kind is preconditioned."""

from functools import cached_property

import numpy as np

from qbxgen.direct.dense import product
from qbxgen.direct.factors import most_dense
from qbxgen.solvers.costs import Costs
from qbxgen.solvers.iteration import MAX_ITERATIONS, Iterate, LinearSolver, iterate
from qbxgen.solvers.options import ROUNDING
from qbxgen.support.indexing import blocks
from qbxgen.support.memory import require_memory

_BLOCK = 900  # unknowns, at most, unless one patch has more
_MOST_STEPS = 1000
# A response only sets tolerances or ranks patches. Random data excite every bending mode of a thin shell, and to find
# them all would take far longer than the solve itself.
_RESPONSE_STEPS = 100
# A solve that starts from another solution is compared with it, so it must find their difference: to a few percent.
_LEAST_REDUCTION = 0.03


class SurfaceSolver(LinearSolver):
    def _costs(self) -> Costs:
        equation, (sums, is_composed) = self.equation, self.equation.matrix.structure()
        ansatz, parts, size = equation.ansatz, 1 + (equation.matrix.dtype.kind == "c"), equation.size
        size *= 1 + is_composed  # the density between two layers has unknowns of its own
        pairs = 0.002 * parts * ansatz.components * float(np.prod(sums, axis=1, dtype=float).sum())
        waves = ansatz.domain.wavenumber * ansatz.boundary.atlas.size.max()
        steps = (15 if ansatz.is_second_kind else 60) * (1 + waves / 5) * ansatz.components**0.5
        dense = 25 * pairs * ansatz.components + 1.2e-5 * parts**1.5 * size**3
        return Costs(pairs + 1500 * len(sums), steps, 0, dense if size <= most_dense(equation.matrix.dtype) else np.inf)

    @cached_property
    def _inverses(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """Unknowns of patches that lie together, and the inverse of their block."""
        equation, boundary = self.equation, self.equation.ansatz.boundary
        patch, (columns, rows) = equation.nodes // boundary.nodes, equation.scales
        centres = boundary.points.reshape(-1, boundary.nodes, 3).mean(axis=1)
        waiting, groups = [np.arange(len(patch))], []
        while waiting:
            places = centres[patch[group := waiting.pop()]]
            along = places[:, np.ptp(places, axis=0).argmax()]
            if len(group) <= _BLOCK or along.min() == along.max():
                groups.append(group)
            else:
                is_low = along <= np.median(along) if np.median(along) < along.max() else along < along.max()
                waiting += [group[is_low], group[~is_low]]
        room = sum(len(x) ** 2 for x in groups) * equation.matrix.dtype.itemsize
        require_memory(2.0 * room, "the preconditioner", "ask for a larger tol")
        found = []
        for some in (groups[part] for part in blocks(len(groups), 16)):
            for group, block in zip(some, equation.matrix.blocks([(x, x) for x in some]), strict=True):
                inverse = np.linalg.inv(block * rows[group, None] / columns[group])
                found.append((group, inverse * rows[group] / columns[group, None]))
        return found

    def _preconditioned(self, values: np.ndarray) -> np.ndarray:
        if self.equation.ansatz.is_second_kind:
            return values
        result = values.astype(np.result_type(values, self.equation.matrix.dtype))
        for group, inverse in self._inverses:
            result[group] = product(inverse, values[group, None])[:, 0]
        return result

    @cached_property
    def _row_scales(self) -> np.ndarray:
        """Every node counts alike. In the L² norm a small body beside a large one would be lost."""
        equation = self.equation
        if not equation.ansatz.is_second_kind:
            return equation.scales[1]
        return equation.scales[1] / np.sqrt(equation.ansatz.boundary.weights)[equation.nodes]

    def solve(
        self, data: np.ndarray, tol: float, guess: np.ndarray | None = None, gain: float = 1, most: int = MAX_ITERATIONS
    ) -> Iterate:
        if self.is_direct or not data.any():
            return super().solve(data, tol)
        matrix, rows = self.equation.matrix, self._row_scales
        start = np.zeros_like(data) if guess is None else guess
        rest = data - matrix @ start
        share = float(np.linalg.norm(rows * rest) / np.linalg.norm(rows * data)) + 1e-300
        reduction = min(tol / share, max(_LEAST_REDUCTION, ROUNDING / share))
        allowed = int(min(most, self._patience, _MOST_STEPS))
        found = iterate(
            lambda x: matrix @ self._preconditioned(x), rest, rows, reduction, self._processes, None, gain, allowed
        )
        if found.residual > reduction and found.iterations >= self._patience - 1:
            self._factorize()
            self.has_given_up = self.is_direct
            return self.solve(data, tol, guess, gain, most)
        return Iterate(start + self._preconditioned(found.unknowns), found.iterations, found.residual * share)

    def response(self, data: np.ndarray, tol: float) -> np.ndarray:
        if self.is_direct:
            return super().response(data, tol)
        return self.solve(data, tol, most=_RESPONSE_STEPS).unknowns

    def polished(self, first: Iterate, data: np.ndarray, tol: float, gain: float, most: int) -> Iterate:
        return first
