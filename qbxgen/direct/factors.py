"""The factors of a square matrix of kernel values, and solves with them."""

from functools import cached_property

import numpy as np

from qbxgen.direct.clusters import Clusters
from qbxgen.direct.dense import LEAST_EPS, LU, MixedLU, product
from qbxgen.direct.elimination import ROUNDING, Step, size_of
from qbxgen.direct.matrix import KernelMatrix
from qbxgen.direct.scaling import equilibration
from qbxgen.direct.sites import Sites
from qbxgen.direct.skeletonization import MEND, Skeletonization
from qbxgen.errors import SingularOperator
from qbxgen.support.blas import serial_blas
from qbxgen.support.memory import require_memory
from qbxgen.support.points import Points

MOST_DENSE, MOST_DENSE_SYSTEM = 2400, 4000
_LEAST_MIXED, _TOL_OF_DOUBLE = 15e6, 1e-12  # in bytes; a tighter tolerance suggests a poor condition
_MORE_IN_SPACE = 4  # times as many, since a skeleton there has hundreds of unknowns
_SAMPLED_ROWS = 24
_STEEP = 5e3
_MARGIN = 0.04  # the goal of each skeleton, as a part of the tolerance


def most_dense(dtype: np.dtype) -> float:
    """The unknowns up to which dense LU is faster than skeletonization."""
    return MOST_DENSE * (1 if dtype.kind == "c" else 1.5)


def _compresses_poorly(matrix: KernelMatrix, clusters: Clusters) -> bool:
    """Each wave kernel of a system adds to every skeleton."""
    return matrix.dtype.kind == "c" and clusters.multiplicity > 1.5 and len(matrix.terms) > 2


class Factors:
    """Solves to about `tol`. Unknown and equation i are at `points[i]`, unless `weights[i]` is 0.

    `matrix` is scaled in place, its rows by `row_scale` and its columns by `column_scale`.
    """

    def __init__(self, matrix: KernelMatrix, points: Points, weights: np.ndarray, tol: float) -> None:
        self.dtype, count = matrix.dtype, matrix.shape[0]
        in_space = _MORE_IN_SPACE if points.high.shape[1] == 3 else 1
        is_dense = count <= most_dense(self.dtype) * in_space or not weights.any() or matrix.local.nnz > count**2 / 4
        clusters = None if is_dense else Clusters(Sites.of(matrix, points, weights))
        if clusters and count <= MOST_DENSE_SYSTEM and _compresses_poorly(matrix, clusters):
            clusters = None
        is_graded = clusters is None or clusters.steepest_step(weights) < _STEEP
        self.row_scale, self.column_scale = equilibration(matrix, weights, is_graded)
        matrix.scale(self.row_scale, self.column_scale)
        self._steps: list[Step] = []
        self._sampled = np.unique(np.random.default_rng(0).integers(count, size=_SAMPLED_ROWS))
        if clusters is None:
            require_memory(3.0 * count**2 * self.dtype.itemsize, "the dense factorization", MEND)
            self._root = np.arange(count)
            self._samples = (block := matrix.whole())[self._sampled]
        else:
            self._samples = matrix.blocks([(self._sampled, np.arange(count))])[0]
            with serial_blas():
                work = Skeletonization(matrix, clusters, max(_MARGIN * tol, LEAST_EPS))
                self._steps = list(work.steps())
                self._root, block = work.root()
        is_mixed = block.nbytes > _LEAST_MIXED and tol > _TOL_OF_DOUBLE
        self._last = MixedLU(block) if is_mixed else LU(block) if len(block) else None
        if self._last and not self._last.least_pivot > ROUNDING / 100:
            raise SingularOperator()

    @property
    def nbytes(self) -> int:
        return sum(map(size_of, self._steps)) + self._samples.nbytes + (self._last.nbytes if self._last else 0)

    @property
    def is_dense(self) -> bool:
        return not self._steps

    @property
    def root_size(self) -> int:
        """How many unknowns were left for dense LU."""
        return len(self._root)

    def solve(self, values: np.ndarray, transposed: bool = False) -> np.ndarray:
        """For (n, k) right-hand sides."""
        before, after = (self.row_scale, self.column_scale)[:: -1 if transposed else 1]
        x = np.multiply(values, before[:, None], order="C", dtype=np.result_type(self.dtype, values))
        self._solve_scaled(x.view(self.dtype), transposed)
        x *= after[:, None]
        return x

    def sampled_residuals(self, x: np.ndarray, values: np.ndarray) -> np.ndarray:
        """(k,) the largest residuals in a few rows of the true matrix, for (n, k) unknowns and right-hand sides."""
        images = product(self._samples, x / self.column_scale[:, None]) / self.row_scale[self._sampled, None]
        return np.abs(images - values[self._sampled]).max(axis=0)

    def _solve_scaled(self, x: np.ndarray, transposed: bool) -> None:
        for step in self._steps:
            step.forward(x, transposed)
        if self._last:
            x[self._root] = self._last.solve(x[self._root], transposed)
        for step in reversed(self._steps):
            step.backward(x, transposed)

    @cached_property
    def condition(self) -> float:
        """About the largest eigenvalue of the scaled matrix's inverse. Its own entries are up to about 1."""
        x = np.random.default_rng(0).standard_normal((len(self.row_scale), 1)).astype(self.dtype)
        gains = []
        for _ in range(3):
            x /= np.linalg.norm(x)
            self._solve_scaled(x, False)
            gains.append(np.linalg.norm(x))
        return float(np.sqrt(gains[1] * gains[2]))
