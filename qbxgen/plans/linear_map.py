"""SciPy's `LinearOperator`, with errors that name the argument, and densities of several components."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse.linalg import LinearOperator

from qbxgen.errors import QbxError
from qbxgen.plans.summation import require_finite
from qbxgen.runtime.device_arrays import is_device_array, through_host
from qbxgen.support.arguments import as_numbers
from qbxgen.support.processes import Processes


class _Checking(LinearOperator):
    """Leaves it to `matvec` to check an array, since SciPy's own checks do not name it."""

    def dot(self, other: ArrayLike | LinearOperator) -> np.ndarray | LinearOperator:
        return super().dot(other) if isinstance(other, LinearOperator) or np.isscalar(other) else self.matvec(other)

    def __matmul__(self, other: ArrayLike) -> np.ndarray:
        return self.matvec(other) if np.isscalar(other) else self.dot(other)


class _Adjoint(_Checking):
    """Of a map, or with `conjugated` its transpose."""

    def __init__(self, of: "LinearMap", conjugated: bool) -> None:
        super().__init__(of.dtype, of.shape[::-1])
        self._of, self._conjugated = of, conjugated

    def _applied(self, apply: Callable[[ArrayLike], np.ndarray], values: ArrayLike) -> np.ndarray:
        if self._conjugated and is_device_array(values):
            return through_host(partial(self._applied, apply), values)
        return apply(as_numbers(values, "values").conj()).conj() if self._conjugated else apply(values)

    def matvec(self, values: ArrayLike) -> np.ndarray:
        return self._applied(self._of.rmatvec, values)

    def rmatvec(self, density: ArrayLike) -> np.ndarray:
        return self._applied(self._of.matvec, density)

    _matvec = matmat = _matmat = matvec
    _rmatvec = rmatmat = _rmatmat = rmatvec


class LinearMap(_Checking):
    """Takes (n,), or (n, k) for k vectors at once. With `components` (rows, cols), also (n / cols, cols)."""

    _names = "density", "values"  # of what it takes and what it gives
    is_public = False  # then it checks that all ranks pass it the same, which a solver's own equations need not

    def __init__(
        self, dtype: np.dtype, shape: tuple[int, int], label: str, components: tuple[int, int], processes: Processes
    ) -> None:
        super().__init__(dtype, shape)
        self._label, self._components, self._processes = label, components, processes

    def _apply(self, columns: np.ndarray, transposed: bool) -> np.ndarray:
        """(n, k) to (m, k), for k ≥ 1."""
        raise NotImplementedError

    def _shaped(self, apply: Callable[[np.ndarray], np.ndarray], given: ArrayLike, transposed: bool) -> np.ndarray:
        if is_device_array(given):
            return through_host(partial(self._shaped, apply, transposed=transposed), given)
        name, way = self._names[transposed], -1 if transposed else 1
        (m, n), (rows, cols) = self.shape[::way], self._components[::way]
        with self._processes.together():
            x = as_numbers(given, name)
            if cols > 1 and x.shape == (n // cols, cols):
                flat = self._shaped(apply, x.ravel(), transposed)
                return flat if rows == 1 else flat.reshape(-1, rows)
            if self.is_public:
                self._processes.require_same(**{name: x})
            if x.ndim not in (1, 2) or len(x) != n:
                also = f" or {(n // cols, cols)}" if cols > 1 else ""
                raise QbxError(f"{name} must have shape {(n,)}{also}, or ({n}, k) for several, not {x.shape}")
            if not x.size or not m:
                return np.zeros((m, *x.shape[1:]), np.result_type(self.dtype, x))
            return require_finite(apply(x.reshape(n, -1)), self._label).reshape(m, *x.shape[1:])

    def matvec(self, density: ArrayLike) -> np.ndarray:
        return self._shaped(lambda x: self._apply(x, False), density, False)

    def rmatvec(self, values: ArrayLike) -> np.ndarray:
        return self._shaped(lambda x: self._apply(x.conj(), True).conj(), values, True)

    _matvec = matmat = _matmat = matvec
    _rmatvec = rmatmat = _rmatmat = rmatvec

    def _adjoint(self) -> LinearOperator:
        return _Adjoint(self, conjugated=False)

    def _transpose(self) -> LinearOperator:
        return _Adjoint(self, conjugated=True)
