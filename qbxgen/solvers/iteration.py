"""The linear system of one discretization, solved by GMRES or by a factorization."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from qbxgen.direct.factors import MOST_DENSE, MOST_DENSE_SYSTEM
from qbxgen.errors import QbxError, SingularOperator
from qbxgen.geometry.curves.graded import GradedBoundary
from qbxgen.plans.blocks import BlockOperator
from qbxgen.plans.inverse import Inverse
from qbxgen.plans.summation import applied_often
from qbxgen.solvers.assembly import Equation
from qbxgen.solvers.costs import Costs
from qbxgen.solvers.krylov import gmres_cycle
from qbxgen.solvers.options import ROUNDING
from qbxgen.support.blas import serial_blas
from qbxgen.support.points import Points
from qbxgen.support.processes import Processes
from qbxgen.support.progress import progress

MAX_ITERATIONS = 4000
_FEW_SOLVES = 20
_TRUSTED_GAIN = 1e6  # up to which factors that are good to 1e-8 show it by themselves


class NoUniqueSolution(QbxError):
    """The equation is singular on this discretization."""


class Iterate(NamedTuple):
    unknowns: np.ndarray
    iterations: int
    residual: float  # relative, in the scaled 2-norm


class LinearSolver:
    """`method` is "gmres", "direct", or "auto": the cheaper for so many `solves`, and direct once GMRES proves slow."""

    def __init__(self, equation: Equation, method: str, tol: float, solves: int) -> None:
        self.equation, self._tol, self._processes = equation, tol, equation.ansatz.planner.processes
        self._inverse: Inverse | None = None
        self._solves = solves
        self._patience, self.has_given_up = np.inf, False
        if method == "auto" and (costs := self._costs()):
            method, self._patience = "direct" if costs.favour_factorizing(solves) else "gmres", costs.patience
        if method != "gmres":
            self._factorize()

    def _costs(self) -> Costs | None:
        """None if GMRES is no choice."""
        return Costs.of(self.equation) if self.equation.ansatz.suits_gmres else None

    @property
    def is_direct(self) -> bool:
        return self._inverse is not None

    def _factorize(self) -> None:
        equation, boundary = self.equation, self.equation.ansatz.boundary
        self._columns, self._rows = (scale[:, None] for scale in equation.local_scales)
        left, right = (sparse.diags(scale[:, 0], format="csr") for scale in (self._rows, 1 / self._columns))
        weights = boundary.weights if equation.ansatz.is_second_kind else np.ones(len(boundary))
        places = Points.at(boundary.points, boundary.low)[equation.nodes], weights[equation.nodes]
        tol = float(np.clip(self._tol / 10, 1e-11, 1e-8))  # beyond this, refinement is cheaper than larger skeletons
        most_dense = MOST_DENSE_SYSTEM if len(equation.ansatz.domain.present) > 1 else MOST_DENSE
        if equation.size <= most_dense and (self._solves > _FEW_SOLVES or equation.ansatz.planner.tol < 1e-12):
            tol = ROUNDING  # factors in double precision need no refinement
        try:
            scaled = BlockOperator([[left, equation.matrix, right]], self._processes)
            self._inverse = scaled.factorize(*places, tol, on_every_rank=self._solves > _FEW_SOLVES)
        except SingularOperator:
            if equation.ansatz.suits_gmres and np.isfinite(self._patience):
                self._patience = np.inf  # GMRES may still solve for these data
                return
            raise NoUniqueSolution(
                "the problem has no unique solution: it is at a resonance, or its conditions or coefficients leave "
                "the field free; change the frequency, or tie the field down on part of the boundary"
            ) from None

    def solve_directly(self, data: np.ndarray, tol: float) -> list[Iterate]:
        """For (n, k) data. Each use of the factors counts as an iteration."""
        if self._inverse is None:
            raise QbxError("the equation has not been factorized")
        # Cusps and thin gaps, which go to Green's identity, magnify a residual on a few nodes.
        if not self.equation.ansatz.is_second_kind:
            unknowns, steps, residual = self._inverse.solve(self._rows * data, max(tol / 10, ROUNDING))
        else:  # the probes check every panel
            unknowns, steps, residual = self._inverse.spot_checked(self._rows * data, max(2 * tol, ROUNDING))
        return [Iterate(x, max(steps, 1), residual) for x in np.divide(unknowns.T, self._columns.T, order="C")]

    def solve(
        self, data: np.ndarray, tol: float, guess: np.ndarray | None = None, gain: float = 1, most: int = MAX_ITERATIONS
    ) -> Iterate:
        if self._inverse is not None:
            return self.solve_directly(data[:, None], tol)[0]
        matrix, (columns, rows) = self.equation.matrix, self.equation.scales
        ratio, allowed = rows / columns, int(min(most, self._patience))
        if self.equation.ansatz.has_bounded_density and isinstance(self.equation.ansatz.boundary, GradedBoundary):
            rows = np.ones(1)  # few nodes are on short panels, so all can count alike from the start
        start = None if guess is None else guess / ratio
        found = iterate(lambda x: matrix @ (ratio * x), data, rows, tol, self._processes, start, gain, allowed)
        if found.residual > tol and found.iterations >= self._patience - 1:
            self._factorize()
            self.has_given_up = self.is_direct
            return self.solve(data, tol, guess, gain, most)
        return found._replace(unknowns=ratio * found.unknowns)

    def response(self, data: np.ndarray, tol: float) -> np.ndarray:
        """Only as accurate as a measure of sensitivity needs."""
        if self._inverse is not None:
            scaled = self._inverse.approximate(given := self._rows * data[:, None])
            if self._inverse.is_exact or np.abs(scaled).max() < _TRUSTED_GAIN * np.abs(given).max():
                return (scaled / self._columns)[:, 0]
        return self.solve(data, tol).unknowns

    def polished(self, first: Iterate, data: np.ndarray, tol: float, gain: float, most: int) -> Iterate:
        """The L² norm hardly sees short panels, but values must be right on them too."""
        matrix, scale = self.equation.matrix, self.equation.scales[1]
        if self._inverse is not None or first.residual > max(1e-6, 10 * tol) or scale.max() < 10 * scale.min():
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

    def scaled(x: np.ndarray) -> np.ndarray:
        return (apply(x.reshape(data.shape) / scale) * scale).ravel()

    x = np.zeros_like(target) if guess is None else (guess * scale).ravel()
    residual, size = target - scaled(x), np.linalg.norm(target)
    restart = int(np.clip(processes.size * processes.memory_each() / 4 / residual.nbytes, 30, min(most, 2000)))
    steps: list[float] = []
    with serial_blas(), applied_often(), progress("GMRES") as advance:

        def record(estimate: float) -> None:
            steps.append(estimate)
            advance(1)

        while (before := float(np.linalg.norm(residual))) > tol * size and len(steps) < most:
            goal = max(min(1e-14 * (gain - 1), 1e-3) * before, float(tol * size / 1.2))
            x = x + gmres_cycle(scaled, residual, goal, restart, processes, record)
            residual = target - scaled(x)
            # Rounding in the operator, or a singular problem: more cycles would only repeat this one.
            if np.linalg.norm(residual) > before / 4 or (steps and steps[-1] < np.linalg.norm(residual) / 10):
                break
    return Iterate(x.reshape(data.shape) / scale, len(steps), float(np.linalg.norm(residual) / size))
