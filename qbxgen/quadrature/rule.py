"""What every quadrature rule offers, in any dimension."""

from abc import ABC, abstractmethod
from typing import NamedTuple, cast

import numpy as np
from scipy import sparse

from qbxgen.runtime.sums import Interaction
from qbxgen.runtime.tape import Tape, Vector
from qbxgen.support.memory import require_memory
from qbxgen.support.points import Points


class PlainSum(NamedTuple):
    """The integrand summed from `sources` to all `targets`. `strengths`, (sources, nodes), acts on each component."""

    targets: Points
    sources: Points
    strengths: sparse.csr_matrix


class Rule(ABC):
    """A linear map from a density at nodes, (nodes, cols), to an integral at this rank's targets, (owned, rows).

    `owned` lists those targets, or is None for all. The map's matrix is `plain_sum` plus `correction`, and fast
    solvers need no more than these two. A new kind of geometry brings a new subclass.
    """

    interaction: Interaction
    owned: np.ndarray | None

    @property
    @abstractmethod
    def nbytes(self) -> int:
        """The memory held, on host and device."""

    @abstractmethod
    def apply(self, density: np.ndarray) -> np.ndarray:
        """(nodes, cols) to (owned, rows). Collective."""

    @abstractmethod
    def transposed(self, values: np.ndarray) -> np.ndarray:
        """(owned, rows) to this rank's share of the transpose's result, (nodes, cols)."""

    @abstractmethod
    def dense(self) -> np.ndarray:
        """(owned, rows, nodes, cols)."""

    def record(self, tape: Tape, density: Vector) -> Vector:
        """The steps of `apply`, on a device. A rule that does not list its `owned` targets needs steps of its own."""
        rows, cols = self.interaction.shape
        dtype = np.result_type(self.interaction.dtype, density.dtype)
        return tape.through_host(
            lambda x: self.apply(x.reshape(-1, cols)), density, rows * len(cast(np.ndarray, self.owned)), dtype
        )

    def apply_many(self, densities: np.ndarray) -> np.ndarray:
        """(nodes, cols, k) to (owned, rows, k), for k ≥ 1."""
        return np.stack([self.apply(density) for density in np.moveaxis(densities, 2, 0)], axis=2)

    def plain_sum(self) -> PlainSum | None:
        """None if the rule is nowhere a plain sum, so that `correction` is its whole matrix."""
        return None

    def correction(self, nodes: int, targets: int) -> sparse.csr_matrix:
        """(owned·rows, nodes·cols): what the rule adds to its plain sum."""
        size = 5.0 * nodes * targets * np.prod(self.interaction.shape) * self.interaction.dtype.itemsize
        require_memory(size, "the dense matrix of this rule", "use Gauss panels and method='auto'")
        return sparse.csr_matrix(self.dense().reshape(-1, nodes * self.interaction.shape[1]))


def for_each_component(matrix: sparse.csr_matrix, cols: int) -> sparse.csr_matrix:
    """The Kronecker product with the identity of that size."""
    if cols == 1:
        return matrix
    rows = matrix[np.repeat(np.arange(matrix.shape[0]), cols)]
    columns = cols * rows.indices + np.repeat(np.arange(rows.shape[0]) % cols, np.diff(rows.indptr))
    return sparse.csr_matrix((rows.data, columns, rows.indptr), (rows.shape[0], cols * matrix.shape[1]))
