"""The linear system of one discretization, solved by GMRES or by a factorization."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, gmres

from qbxgen.errors import QbxError, SingularOperator
from qbxgen.plans.blocks import BlockOperator
from qbxgen.quadrature.source_grid import node_points
from qbxgen.solvers.assembly import Equation
from qbxgen.solvers.options import ROUNDING
from qbxgen.support.blas import serial_blas
from qbxgen.support.limits import available_memory
from qbxgen.support.processes import Processes
from qbxgen.support.progress import progress

MAX_ITERATIONS = 4000
_TRUSTED_GAIN = 1e6  # up to which factors that are good to 1e-8 show it by themselves


class Iterate(NamedTuple):
    unknowns: np.ndarray
    iterations: int
    residual: float  # relative, in the scaled 2-norm


class LinearSolver:
    """`method` is "gmres", "direct", or "auto": GMRES for an equation of the second kind, and else direct."""

    def __init__(self, equation: Equation, method: str, tol: float) -> None:
        self.equation, (boundary, planner) = equation, (equation.ansatz.boundary, equation.ansatz.planner)
        self._processes, self._inverse = planner.processes, None
        if method == "direct" or (method == "auto" and not equation.ansatz.suits_gmres):
            self._columns, self._rows = equation.local_scales
            chain = [
                sparse.diags(self._rows, format="csr"),
                equation.matrix,
                sparse.diags(1 / self._columns, format="csr"),
            ]
            places = node_points(boundary)[equation.nodes], np.ones(len(equation.nodes))
            try:
                self._inverse = BlockOperator([chain], planner.processes).factorize(
                    *places, float(np.clip(tol, 1e-11, 1e-8))
                )
            except SingularOperator:
                raise QbxError(
                    "the problem has no unique solution: it is at a resonance, or its conditions or coefficients leave "
                    "the field free; change the frequency, or tie the field down on some edge"
                ) from None

    def solve(
        self, data: np.ndarray, tol: float, guess: np.ndarray | None = None, gain: float = 1, most: int = MAX_ITERATIONS
    ) -> Iterate:
        if self._inverse is not None:
            # Its 2-norm is over equations of one size at every node, so a residual on a few of them weighs little.
            unknowns, steps, residual = self._inverse.solve(self._rows * data, max(tol / 10, ROUNDING))
            return Iterate(unknowns / self._columns, max(steps - 1, 0), residual)
        matrix, (columns, rows) = self.equation.matrix, self.equation.scales
        ratio = rows / columns
        guess = None if guess is None else guess / ratio
        found = iterate(lambda x: matrix @ (ratio * x), data, rows, tol, self._processes, guess, gain, most)
        return found._replace(unknowns=ratio * found.unknowns)

    def response(self, data: np.ndarray, tol: float) -> np.ndarray:
        """Only as accurate as a measure of sensitivity needs."""
        if self._inverse is not None:
            scaled = self._inverse.approximate(self._rows * data)
            if np.abs(scaled).max() < _TRUSTED_GAIN * np.abs(self._rows * data).max():
                return scaled / self._columns
        return self.solve(data, tol).unknowns

    def polished(self, first: Iterate, data: np.ndarray, tol: float, gain: float, most: int) -> Iterate:
        """The L² norm hardly sees short panels, but values must be right on them too."""
        matrix, scale = self.equation.matrix, self.equation.scales[1]
        if self._inverse is not None or first.residual > 1e-6 or scale.max() < 10 * scale.min():
            return first
        if np.abs(matrix @ first.unknowns - data).max() <= 10 * tol * np.abs(data).max():
            return first
        tol = 5 * tol / np.sqrt(data.size)
        second = iterate(matrix.matvec, data, np.ones(1), tol, self._processes, first.unknowns, gain, most)
        return Iterate(second.unknowns, first.iterations + second.iterations, first.residual)


def iterate(
    apply: Callable[[np.ndarray], np.ndarray],
    data: np.ndarray,
    scale: np.ndarray,
    tol: float,
    processes: Processes,
    guess: np.ndarray | None = None,
    gain: float = 1.0,
    most: int = MAX_ITERATIONS,
) -> Iterate:
    """Solve apply(x) = data, with unknowns and equations both multiplied by `scale`.

    If the inverse has a large `gain`, rounding stalls a cycle early, so each aims lower and the next goes on from it.
    """
    if not data.any():
        return Iterate(np.zeros_like(data), 0, 0.0)
    scale = scale / np.abs(data * scale).max()  # so that no norm overflows or underflows
    target = (data * scale).ravel()

    last: list[np.ndarray] = []

    def scaled(x: np.ndarray) -> np.ndarray:
        # SciPy ends a cycle with the product that the residual here needs.
        if not (last and np.array_equal(x, last[0])):
            last[:] = x.copy(), (apply(x.reshape(data.shape) / scale) * scale).ravel()
        return last[1].copy()

    x = np.zeros_like(target) if guess is None else (guess * scale).ravel()
    residual, size = target - scaled(x), np.linalg.norm(target)
    operator = LinearOperator((len(x), len(x)), scaled, dtype=residual.dtype)
    room = min(processes.gather(available_memory())) / 3 / processes.size
    restart = int(np.clip(room / residual.nbytes, 30, min(most, 2000)))
    steps: list[float] = []
    with serial_blas(), progress("GMRES") as advance:

        def record(estimate: float) -> None:
            steps.append(estimate)
            advance(1)

        cycle = {"restart": restart, "maxiter": 1, "callback": record, "callback_type": "pr_norm"}
        while (before := np.linalg.norm(residual)) > tol * size and len(steps) < most:
            x = x + gmres(operator, residual, rtol=min(1e-14 * (gain - 1), 1e-3), atol=tol * size / 1.2, **cycle)[0]
            residual = target - scaled(x)
            # Rounding in the operator, or a singular problem: more cycles would only repeat this one.
            if np.linalg.norm(residual) > before / 4 or (steps and steps[-1] * before < np.linalg.norm(residual) / 10):
                break
    return Iterate(x.reshape(data.shape) / scale, len(steps), float(np.linalg.norm(residual) / size))
