"""A plain point sum over the nodes, plus a sparse correction on the near panels or patches."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from qbxgen.plans.summation import PlannedSum
from qbxgen.quadrature.correction import Correction, NearField
from qbxgen.quadrature.options import Options
from qbxgen.quadrature.rule import PlainSum, Rule, for_each_component
from qbxgen.runtime.sums import Interaction
from qbxgen.runtime.tape import Tape, Vector
from qbxgen.support.points import Points
from qbxgen.support.processes import Processes

REACH = 0.4503  # of a node's spacing: less than the gap to its neighbour, and no ratio that symmetry produces


class CorrectedRule(Rule):
    """`interpolation` takes the density to the `sources`, if they are finer than its own nodes."""

    def __init__(
        self,
        near: NearField,
        sources: Points,
        interpolation: sparse.csr_matrix | None,
        targets: Points,
        owned: np.ndarray | None,
        far_tol: float,
        applies: int,
        options: Options,
        processes: Processes,
    ) -> None:
        self.interaction, self.owned, self.far_tol, self._options = near.interaction, owned, far_tol, options
        self._near, self._sources, self._interpolation, self._targets = near, sources, interpolation, targets
        self._weights, self._rows = near.node_weights[:, None], np.arange(len(targets)) if owned is None else owned
        self.far = PlannedSum(self.interaction, targets, sources, far_tol, options.method, applies, owned, processes)
        self._correction = Correction(near, self._rows, sources)
        self._fineness = max(processes.gather(self._correction.fineness))

    @property
    def nbytes(self) -> int:
        return self._correction.nbytes + self.far.nbytes

    def apply(self, density: np.ndarray) -> np.ndarray:
        density = self._at_sources(density)
        far = self.far(self._weights * density)
        return far + (self._correction @ density.ravel()).reshape(far.shape)

    def _at_sources(self, density: np.ndarray) -> np.ndarray:
        return density if self._interpolation is None else self._interpolation @ density

    def strengths(self, density: np.ndarray) -> np.ndarray:
        return self._weights * self._at_sources(density)

    def near(self, density: np.ndarray) -> np.ndarray:
        return (self._correction @ self._at_sources(density).ravel()).reshape(-1, self.interaction.shape[0])

    def record(self, tape: Tape, density: Vector) -> Vector:
        values = self.far.record(tape, tape.product(self.plain_sum().strengths, density, self.interaction.shape[1]))
        self.record_near(tape, density, values)
        return values

    def record_near(self, tape: Tape, density: Vector, to: Vector) -> None:
        if self._interpolation is not None:
            density = tape.product(self._interpolation, density, self.interaction.shape[1])
        self._correction.record(tape, density, to)

    def apply_many(self, densities: np.ndarray) -> np.ndarray:
        if self._interpolation is not None:
            densities = (self._interpolation @ densities.reshape(len(densities), -1)).reshape(-1, *densities.shape[1:])
        far = self.far.many(self._weights[:, :, None] * densities)
        far += (self._correction @ densities.reshape(-1, densities.shape[2])).reshape(far.shape)
        return far

    def plain_sum(self) -> PlainSum:
        weights = sparse.diags(self._weights[:, 0], format="csr")
        strengths = weights if self._interpolation is None else weights @ self._interpolation
        return PlainSum(self._targets, self._sources, strengths)

    def correction(self, nodes: int, targets: int) -> sparse.csr_matrix:
        matrix, cols = self._correction.tocsr(), self.interaction.shape[1]
        if self._interpolation is None:
            return matrix
        return matrix @ for_each_component(self._interpolation, cols)

    def dense(self) -> np.ndarray:
        (rows, cols), count, own = self.interaction.shape, len(self._sources), self._targets[self._rows]
        matrix = np.ascontiguousarray(self.interaction.matrix(own, self._sources)).reshape(len(own), rows, count, cols)
        matrix *= self._weights
        nodes = self._near.nodes
        self._correction.add_to(matrix.reshape(len(own), rows, count // nodes, nodes * cols))
        if self._interpolation is not None:
            merged = self._interpolation.T @ np.moveaxis(matrix, 2, 0).reshape(count, -1)
            matrix = np.moveaxis(merged.reshape(len(merged), len(own), rows, cols), 0, 2)
        return matrix

    @cached_property
    def _transpose(self) -> tuple[PlannedSum, Correction]:
        near, options = Correction(self._near, self._rows, self._sources, True), self._options
        own = replace(self._targets[self._rows], reach=near.target_reach)
        interaction = Interaction(self.interaction.integrand.viewed("transposed"), options.device)
        return PlannedSum(interaction, self._sources, own, self.far_tol, options.method, 20), near

    def transposed(self, values: np.ndarray) -> np.ndarray:
        far, near = self._transpose
        result = self._weights * far(values) + (near @ values.ravel()).reshape(len(self._weights), -1)
        return result if self._interpolation is None else self._interpolation.T @ result
