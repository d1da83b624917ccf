"""GMRES on one discretization."""

from typing import NamedTuple

import numpy as np
from scipy.sparse.linalg import LinearOperator, gmres

from qbxgen.solvers.formulations import Map
from qbxgen.support.blas import serial_blas
from qbxgen.support.limits import available_memory
from qbxgen.support.processes import Processes
from qbxgen.support.progress import progress

MAX_ITERATIONS = 4000


class Iterate(NamedTuple):
    unknowns: np.ndarray
    iterations: int
    residual: float  # relative, in the scaled 2-norm


def iterate(
    apply: Map,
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
