"""A planned operator, as SciPy's solvers expect it."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse.linalg import LinearOperator

from qbxgen.errors import QbxError
from qbxgen.plans.parts import Sum
from qbxgen.plans.summation import require_finite
from qbxgen.support.arguments import as_numbers
from qbxgen.support.processes import Processes


class _Checking(LinearOperator):
    """Leaves it to `matvec` to check an array, since SciPy's own checks do not name it."""

    def dot(self, other: Any) -> Any:
        return super().dot(other) if isinstance(other, LinearOperator) or np.isscalar(other) else self.matvec(other)

    def __matmul__(self, other: Any) -> Any:
        return self.matvec(other) if np.isscalar(other) else self.dot(other)


class _Adjoint(_Checking):
    """Of a plan, or with `conjugated` its transpose."""

    def __init__(self, plan: "Plan", conjugated: bool) -> None:
        super().__init__(plan.dtype, plan.shape[::-1])
        self._plan, self._conjugated = plan, conjugated

    def _applied(self, apply: Callable[[Any], np.ndarray], values: Any) -> np.ndarray:
        return apply(as_numbers(values, "values").conj()).conj() if self._conjugated else apply(values)

    def matvec(self, values: Any) -> np.ndarray:
        return self._applied(self._plan.rmatvec, values)

    def rmatvec(self, density: Any) -> np.ndarray:
        return self._applied(self._plan.matvec, density)

    _matvec = matmat = _matmat = matvec
    _rmatvec = rmatmat = _rmatmat = rmatvec


class Plan(_Checking):
    """What `on` and `at` return. `A @ density` takes (n,), or (n, k) for k densities at once.

    For a matrix kernel it takes (n·cols,) node by node, or (n, cols), and answers in the same form.
    """

    def __init__(
        self,
        total: Sum,
        label: str,
        components: tuple[int, int],
        processes: Processes,
        recipe: tuple[Callable[..., "Plan"], tuple[Any, ...]],
    ) -> None:
        super().__init__(total.dtype, total.shape)
        self._total, self._label, self._components = total, label, components
        self._processes, self._recipe = processes, recipe

    def __reduce__(self) -> tuple[Any, ...]:
        """Device memory does not pickle, so the plan is made again where it is loaded."""
        return self._recipe

    def _applied(self, total: Sum, components: tuple[int, int], density: Any, name: str) -> np.ndarray:
        with self._processes.together():
            density, (m, n), (rows, cols) = as_numbers(density, name), total.shape, components
            if cols > 1 and density.shape == (n // cols, cols):
                flat = self._applied(total, components, density.ravel(), name)
                return flat if rows == 1 else flat.reshape(-1, rows)
            if density.ndim not in (1, 2) or len(density) != n:
                also = f" or {(n // cols, cols)}" if cols > 1 else ""
                raise QbxError(f"{name} must have shape {(n,)}{also}, or ({n}, k) for several, not {density.shape}")
            result = np.empty((m, *density.shape[1:]), np.result_type(self.dtype, density))
            for column in np.ndindex(density.shape[1:]):
                result[:, *column] = total @ density[:, *column]
            return require_finite(result, self._label)

    def matvec(self, density: Any) -> np.ndarray:
        return self._applied(self._total, self._components, density, "density")

    def rmatvec(self, values: Any) -> np.ndarray:
        return self._applied(
            self._total.T, self._components[::-1], as_numbers(values, "values").conj(), "values"
        ).conj()

    _matvec = matmat = _matmat = matvec
    _rmatvec = rmatmat = _rmatmat = rmatvec

    def _adjoint(self) -> LinearOperator:
        return _Adjoint(self, conjugated=False)

    def _transpose(self) -> LinearOperator:
        return _Adjoint(self, conjugated=True)

    def toarray(self) -> np.ndarray:
        """The dense matrix."""
        with self._processes.together():
            return require_finite(self._total.toarray(), self._label)

    @property
    def nbytes(self) -> int:
        """The memory that this rank's part of the plan holds, on host and device."""
        return sum(potential.rule.nbytes for potential in self._total.potentials())

    def __repr__(self) -> str:
        rules = "".join(f"; {potential.rule}" for potential in self._total.potentials())
        return f"<{self.shape[0]}x{self.shape[1]} plan of {self._label}{rules}>"
