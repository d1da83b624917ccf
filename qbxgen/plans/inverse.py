"""The inverse of a planned operator: its factors, and the check of each solve against the operator itself."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from qbxgen.direct.factors import Factors
from qbxgen.errors import QbxError, SingularOperator, warn_accuracy
from qbxgen.plans.entries import Flattened
from qbxgen.plans.linear_map import LinearMap
from qbxgen.plans.parts import Sum
from qbxgen.plans.summation import applied_rarely
from qbxgen.support.blas import serial_blas
from qbxgen.support.indexing import blocks
from qbxgen.support.points import Points
from qbxgen.support.processes import Processes
from qbxgen.support.progress import progress

Map = Callable[[np.ndarray], np.ndarray]

_MAX_STEPS = 30
_COLUMNS_AT_ONCE = 64
_BYTES_PER_UNKNOWN = 2e5  # generous, for factors while they are made
_ROUNDING = 1e-15
_HOPELESS = 1e-2  # a relative residual


class Solved(NamedTuple):
    unknowns: np.ndarray
    steps: int  # applies of the operator, one after another
    residual: float  # relative, in the 2-norm of the scaled equations


class Inverse(LinearMap):
    """What `factorize` returns. `inverse @ values` takes what the plan gives, and solves for the density.

    Each result is checked against the operator itself, and refined by GMRES if its residual is above `tol`.
    Under MPI the first rank holds the factors; or for a sweep every rank, and each solves for some of the columns.
    """

    _names = "values", "density"

    def __init__(
        self,
        total: Sum,
        label: str,
        cols: int,
        points: Points,
        weights: np.ndarray,
        tol: float,
        processes: Processes,
        on_every_rank: bool = False,
    ) -> None:
        super().__init__(total.dtype, total.shape, f"the inverse of {label}", (cols, cols), processes)
        self._total, self._tol, count = total, tol, total.shape[0]
        flat = Flattened(total, points, weights)
        self._hidden, self._factors, scales = len(flat.weights) - count, None, None
        self._is_spread = on_every_rank and processes.size > 1 and processes.memory_each() > _BYTES_PER_UNKNOWN * count
        if processes.rank == 0 or self._is_spread:
            try:
                self._factors = Factors(flat.matrix, flat.points, flat.weights, tol)
                scales = self._factors.row_scale[:count], self._factors.column_scale[:count]
            except SingularOperator:
                pass  # every rank must raise it
        found = processes.gather(scales)[: None if self._is_spread else 1]
        if found[0] is None or any(x is None for x in found):
            raise SingularOperator(label)
        self._scales, self._operator_label = found[0], label
        self.is_exact: bool = processes.gather(bool(self._factors and self._factors.is_dense))[0]  # to rounding
        self.recipe: tuple[Callable[..., Inverse], tuple[object, ...]] | None = None

    def __reduce__(self) -> tuple[Callable[..., "Inverse"], tuple[object, ...]]:
        """Like its plan, it is made again where it is loaded."""
        if self.recipe is None:
            raise QbxError(f"{self._label} cannot be pickled; pickle its plans, and factorize again")
        return self.recipe

    @property
    def nbytes(self) -> int:
        """The memory that this rank's factors hold."""
        return self._factors.nbytes if self._factors else 0

    @cached_property
    def condition(self) -> float:
        """About how much the inverse magnifies, once the operator is scaled to be about 1 near its diagonal."""
        return self._processes.gather(self._factors.condition if self._factors else 0.0)[0]

    def approximate(self, values: ArrayLike, transposed: bool = False) -> np.ndarray:
        """By the factors alone, with no check."""
        return self._shaped(lambda columns: self._by_factors(columns, transposed), values, False)

    def solve(self, values: ArrayLike, tol: float | None = None) -> Solved:
        """As `@`, but it reports the residual and does not warn."""
        found = []

        def solved(columns: np.ndarray) -> np.ndarray:
            found.append(self._refined(columns, False, tol or self._tol))
            return found[0].unknowns

        return Solved(self._shaped(solved, values, False), *(found[0][1:] if found else (0, 0.0)))

    def spot_checked(self, columns: np.ndarray, tol: float) -> Solved:
        """As `solve`, for a caller that checks the whole itself: if a few rows are right, no apply is spent."""
        own = self._own_columns(columns)
        residual, unknowns = 0.0, np.zeros(own.shape, np.result_type(self.dtype, columns))
        with self._processes.together():
            if self._factors and own.size:
                whole = self._factors.solve(padded := self._padded(own), False)
                # No residual falls below the rounding of the unknowns, as near a resonance.
                sizes = np.maximum(np.abs(own).max(axis=0), _ROUNDING / tol * np.abs(whole).max(axis=0)) + 1e-300
                residual = float((self._factors.sampled_residuals(whole, padded) / sizes).max())
                unknowns[:] = whole[: len(columns)]
            if (residual := float(np.max(self._processes.gather(residual)))) <= tol:
                return Solved(self._processes.joined(unknowns.T).T, 0, residual)
            return self._refined(columns, False, tol)

    def _own_columns(self, columns: np.ndarray) -> np.ndarray:
        if self._is_spread:
            return columns[:, self._processes.own_run(columns.shape[1])]
        return columns if self._factors else columns[:, :0]

    def _padded(self, columns: np.ndarray) -> np.ndarray:
        """With the equations of the hidden unknowns."""
        return np.pad(columns, ((0, self._hidden), (0, 0))) if self._hidden else columns

    def _apply(self, columns: np.ndarray, transposed: bool) -> np.ndarray:
        unknowns, _, residual = self._refined(columns, transposed, self._tol)
        if not residual < max(_HOPELESS, 3 * self._tol):
            raise SingularOperator(self._operator_label)
        if residual > max(self._tol, 1e-14) and self._processes.rank == 0:
            warn_accuracy(
                f"{self._label} leaves a residual of {residual:.0e}, not tol={self._tol:g}: rounding is magnified "
                "too much; ask for less, or use an equation of the second kind"
            )
        return unknowns

    def _by_factors(self, columns: np.ndarray, transposed: bool) -> np.ndarray:
        own = self._own_columns(columns)
        if self._factors and own.size:
            own = self._factors.solve(self._padded(own), transposed)[: self.shape[0]]
        return self._processes.joined(own.astype(np.result_type(self.dtype, columns), copy=False).T).T

    def _refined(self, columns: np.ndarray, transposed: bool, tol: float) -> Solved:
        total, scale = self._total.T if transposed else self._total, self._scales[transposed][:, None]
        unknowns = self._by_factors(columns, transposed)
        peaks = np.abs(columns * scale).max(axis=0)  # so that no norm overflows or underflows
        if not (count := len(live := np.flatnonzero(peaks))):
            return Solved(unknowns, 0, 0.0)
        units = np.zeros(len(peaks))
        units[live] = 1 / (peaks[live] * np.linalg.norm(columns[:, live] * scale / peaks[live], axis=0))

        # No residual falls below the rounding of the unknowns, as near a resonance.
        scaled = unknowns * units / self._scales[not transposed][:, None]
        tol = max(tol, _ROUNDING * float(np.linalg.norm(scaled[:, live], axis=0).min()))

        def applied(x: np.ndarray) -> np.ndarray:
            with applied_rarely():
                return scale * (total @ x)

        steps, worst = 0, 0.0
        if count > 1:
            # A random mixture has the mean square of all the residuals, for the price of one.
            mixture = (units * np.random.default_rng(0).choice([-1, 1], len(units)) / count**0.5)[:, None]
            if (mean := float(np.linalg.norm(scale * (columns @ mixture) - applied(unknowns @ mixture)))) <= tol / 2:
                return Solved(unknowns, 1, mean)
        for part in (live[run] for run in blocks(count, _COLUMNS_AT_ONCE)):
            residuals = (scale * columns[:, part] - applied(unknowns[:, part])) * units[part]
            found = _corrections(applied, lambda x: self._by_factors(x / scale, transposed), residuals, tol)
            unknowns[:, part] += found.unknowns / units[part]
            steps, worst = max(steps, found.steps), max(worst, found.residual)
        return Solved(unknowns, steps + 1 + (count > 1), worst)

    def __repr__(self) -> str:
        return f"<{self.shape[0]}x{self.shape[1]} factors for {self._label}, {self.nbytes / 1e6:.3g} MB>"


def _corrections(apply: Map, approximate: Map, residuals: np.ndarray, tol: float) -> Solved:
    """Flexible GMRES in the form of GCR, on each column at once, until every residual's norm is below `tol`."""
    given, corrections = residuals, np.zeros_like(residuals)
    history = [float(np.linalg.norm(residuals, axis=0).max())]
    basis: list[tuple[np.ndarray, np.ndarray]] = []
    with serial_blas(), progress("refining") as advance:
        while history[-1] > tol and len(basis) < _MAX_STEPS and (len(history) < 5 or history[-1] < history[-5] / 2):
            image = apply(direction := approximate(residuals))
            for earlier, its_image in basis:
                overlap = np.vecdot(its_image.T, image.T)
                direction, image = direction - overlap * earlier, image - overlap * its_image
            norms = np.maximum(np.linalg.norm(image, axis=0), 1e-300)
            basis.append((direction := direction / norms, image := image / norms))
            length = np.vecdot(image.T, residuals.T)
            corrections, residuals = corrections + length * direction, residuals - length * image
            history.append(float(np.linalg.norm(residuals, axis=0).max()))
            advance(1)
    if len(basis) > 1 or history[0] > 1e4 * tol:  # the recurrence does not see the rounding of a large correction
        return Solved(corrections, len(basis) + 1, float(np.linalg.norm(given - apply(corrections), axis=0).max()))
    return Solved(corrections, len(basis), max(history[-1], 1e-16))
