"""A planned operator, as SciPy's solvers expect it."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator

from qbxgen.arguments import as_numbers
from qbxgen.errors import QbxError
from qbxgen.limits import require_memory
from qbxgen.plans.parts import Potential
from qbxgen.plans.point_sums import require_finite
from qbxgen.team import Team

Chain = list[Any]  # a product of sparse matrices, potentials and sums


class Sum:
    """A sum of chains."""

    def __init__(self, chains: list[Chain]) -> None:
        self.chains = chains
        self.shape: tuple[int, int] = chains[0][0].shape[0], chains[0][-1].shape[1]
        self.dtype = np.result_type(float, *(part.dtype for chain in chains for part in chain))

    @property
    def T(self) -> "Sum":
        return Sum([[part.T for part in reversed(chain)] for chain in self.chains])

    def __matmul__(self, vector: np.ndarray) -> np.ndarray:
        result = np.zeros(self.shape[0], np.result_type(self.dtype, vector))
        for chain in self.chains:
            term = vector
            for part in reversed(chain):
                term = part @ term
            result += term
        return result

    def toarray(self) -> np.ndarray:
        require_memory(
            4.0 * self.dtype.itemsize * np.prod(self.shape, dtype=float),
            "the dense matrix",
            "apply the operator with @",
        )
        result = np.zeros(self.shape, self.dtype)
        for first, *rest in self.chains:
            term = first.toarray()
            for part in rest:
                term = term @ (part if sparse.issparse(part) else part.toarray())
            result += term
        return result

    def potentials(self) -> list[Potential]:
        parts = [part for chain in self.chains for part in chain]
        nested = [inner for part in parts if isinstance(part, Sum) for inner in part.potentials()]
        return [part for part in parts if isinstance(part, Potential)] + nested


class Plan(LinearOperator):
    """What `on` and `at` return. `A @ density` takes (n,), or (n, k) for k densities at once.

    For a matrix kernel it takes (n·cols,) node by node, or (n, cols), and answers in the same form.
    """

    def __init__(
        self,
        total: Sum,
        label: str,
        components: tuple[int, int],
        team: Team,
        recipe: tuple[Callable[..., "Plan"], tuple[Any, ...]],
    ) -> None:
        super().__init__(total.dtype, total.shape)
        self._total, self._label, self._components, self._team, self._recipe = (
            total,
            label,
            components,
            team,
            recipe,
        )

    def __reduce__(self) -> tuple[Any, ...]:
        """Device memory does not pickle, so the plan is made again where it is loaded."""
        return self._recipe

    def _applied(self, total: Sum, components: tuple[int, int], density: Any) -> np.ndarray:
        with self._team.together():
            density, (m, n), (rows, cols) = as_numbers(density, "density"), total.shape, components
            if cols > 1 and density.shape == (n // cols, cols):
                flat = self._applied(total, components, density.ravel())
                return flat if rows == 1 else flat.reshape(-1, rows)
            if density.ndim not in (1, 2) or len(density) != n:
                also = f" or {(n // cols, cols)}" if cols > 1 else ""
                raise QbxError(f"density must have shape {(n,)}{also}, or ({n}, k) for several, not {density.shape}")
            result = np.empty((m, *density.shape[1:]), np.result_type(self.dtype, density))
            for column in np.ndindex(density.shape[1:]):
                result[:, *column] = total @ density[:, *column]
            return require_finite(result, self._label)

    def matvec(self, density: Any) -> np.ndarray:
        return self._applied(self._total, self._components, density)

    def rmatvec(self, values: Any) -> np.ndarray:
        return self._applied(self._total.T, self._components[::-1], as_numbers(values, "values").conj()).conj()

    _matvec = matmat = _matmat = matvec
    _rmatvec = rmatmat = _rmatmat = rmatvec

    def dot(self, other: Any) -> Any:
        return super().dot(other) if isinstance(other, LinearOperator) or np.isscalar(other) else self.matvec(other)

    def toarray(self) -> np.ndarray:
        """The dense matrix."""
        with self._team.together():
            return require_finite(self._total.toarray(), self._label)

    @property
    def nbytes(self) -> int:
        """The memory that this rank's part of the plan holds, on host and device."""
        return sum(potential.rule.nbytes for potential in self._total.potentials())

    def __repr__(self) -> str:
        rules = "".join(f"; {potential.rule}" for potential in self._total.potentials())
        return f"<{self.shape[0]}x{self.shape[1]} plan of {self._label}{rules}>"
