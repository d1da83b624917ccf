"""Small dense linear algebra."""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from qbxgen.errors import QbxError

LEAST_EPS = 2e-13  # below this, a sketch of entries that are about 1 is rounding error
_FLUSH, _LEAST_SINGLE_PIVOT = np.float32(1e-9), 1e-3
_SPARE = 6  # columns of a sketch beyond the rank, whose pivots must all be small


def product(matrix: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """`matrix @ columns`, without making a real matrix complex."""
    if matrix.dtype.kind == "c" or columns.dtype.kind != "c":
        return matrix @ columns
    return (matrix @ np.ascontiguousarray(columns).view(float)).view(complex)


def finite(matrix: np.ndarray) -> np.ndarray:
    if not np.isfinite(matrix.sum()):
        raise QbxError("the operator has entries that are NaN or infinite; check the kernel's formula and parameters")
    return matrix


class LU:
    """Of a square matrix, with partial pivoting."""

    def __init__(self, matrix: np.ndarray, overwrite: bool = False) -> None:
        factor, self._solve = lapack.get_lapack_funcs(("getrf", "getrs"), dtype=matrix.dtype)
        # Turning a large matrix into LAPACK's order would take a tenth of the time, so its transpose is factorized.
        self._is_transposed, self.dtype = overwrite, matrix.dtype
        self._factors, self._swaps, _ = factor(finite(matrix).T if overwrite else finite(matrix), overwrite_a=overwrite)
        self.nbytes: int = self._factors.nbytes

    @property
    def least_pivot(self) -> float:
        return float(np.abs(self._factors.diagonal()).min())

    def solve(self, columns: np.ndarray, transposed: bool = False) -> np.ndarray:
        # SciPy shifts the swaps in place for the length of a call, so each thread needs its own.
        return self._solve(self._factors, self._swaps.copy(), columns, int(transposed != self._is_transposed))[0]


class MixedLU:
    """LU in single precision, which takes half the time, and iterative refinement; in double where that is slower."""

    def __init__(self, matrix: np.ndarray) -> None:
        self._matrix, self._single = matrix, np.complex64 if matrix.dtype.kind == "c" else np.float32
        rounded = matrix.astype(self._single)
        parts = rounded.view(np.float32)
        parts += _FLUSH  # products of what is smaller would be subnormal, which processors are slow at
        parts -= _FLUSH
        self._lu = LU(rounded, overwrite=True)
        if not self._lu.least_pivot > _LEAST_SINGLE_PIVOT:
            self._lu = LU(matrix)

    @property
    def nbytes(self) -> int:
        return self._matrix.nbytes + self._lu.nbytes

    @property
    def least_pivot(self) -> float:
        return self._lu.least_pivot

    def solve(self, columns: np.ndarray, transposed: bool = False) -> np.ndarray:
        if (lu := self._lu).dtype != self._single:
            return lu.solve(columns, transposed)
        matrix, x, residuals = self._matrix.T if transposed else self._matrix, np.zeros_like(columns), columns
        first = sizes = np.abs(columns).max(axis=0) + 1e-300
        while columns.shape[1] < len(columns) / 50:
            x += sizes * lu.solve((residuals / sizes).astype(self._single), transposed)
            residuals, earlier = columns - matrix @ x, sizes
            sizes = np.abs(residuals).max(axis=0) + 1e-300
            if (sizes < 1e-14 * np.maximum(first, np.abs(x).max(axis=0)) + 1e-299).all():
                return x
            if not (sizes / first).max() < 0.01 * (earlier / first).max():
                break
        self._lu = LU(self._matrix)
        return self._lu.solve(columns, transposed)


class Interpolation(NamedTuple):
    """The rows `rest` of a matrix are about `weights` @ its rows `skeleton`."""

    skeleton: np.ndarray
    rest: np.ndarray
    weights: np.ndarray

    def miss(self, matrix: np.ndarray) -> float:
        """The largest error for other columns."""
        return float(np.abs(matrix[self.rest] - product(self.weights, matrix[self.skeleton])).max(initial=0))


@cache
def _gaussians(count: int) -> np.ndarray:
    return np.random.default_rng(0).standard_normal(count)


def interpolation(matrix: np.ndarray, eps: float, guess: int) -> Interpolation:
    """With an error of about `eps` in each row, by LU of a random sketch that widens from the rank `guess`.

    That is several times faster than pivoted QR. The weights are real, so they serve rows and columns alike.
    """
    matrix, width = matrix.view(float), guess + _SPARE
    count, length = matrix.shape
    if not matrix.size:
        return Interpolation(np.arange(0), np.arange(count), np.empty((count, 0)))
    while True:
        width = min(width, count)
        random = _gaussians(2 ** (width * length).bit_length())[: width * length].reshape(width, length)
        factors, swaps, _ = lapack.dgetrf(finite(random @ matrix.T).T, overwrite_a=True)
        pivots = np.abs(factors.diagonal())
        # Later pivots are rounding error, magnified at random.
        is_small = (
            np.convolve(
                np.append(pivots > max(eps, LEAST_EPS / 100 * pivots[0]), np.zeros(_SPARE)), np.ones(_SPARE), "valid"
            )
            == 0
        )
        rank = int(min(is_small.argmax(), np.append(pivots, 0).argmin()))
        if rank + _SPARE <= width or width == count:
            break
        width += width // 2
    order = list(range(count))
    for row, other in enumerate(swaps.tolist()):
        order[row], order[other] = order[other], order[row]
    weights = factors[rank:, :rank]
    if weights.size:
        weights = lapack.dtrtrs(factors[:rank, :rank], weights.T, lower=1, trans=1, unitdiag=1)[0].T
    return Interpolation(np.array(order[:rank], int), np.array(order[rank:], int), weights)
