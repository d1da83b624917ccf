"""One cycle of GMRES. Each rank keeps its own run of every basis vector."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import get_lapack_funcs, solve_triangular

from qbxgen.support.processes import Processes

_FIRST_ROOM = 64  # basis vectors; the room doubles when it is full
_BREAKDOWN = 2.2e-16


def gmres_cycle(
    apply: Callable[[np.ndarray], np.ndarray],
    data: np.ndarray,
    goal: float,
    most: int,
    processes: Processes,
    report: Callable[[float], None],
) -> np.ndarray:
    """x with ‖apply(x) − data‖ ≤ `goal`, or the best in `most` steps. Each step reports its residual."""
    own, size, most = processes.own_run(len(data)), float(np.linalg.norm(data)), min(most, len(data))
    basis = np.empty((min(most, _FIRST_ROOM), len(data[own])), data.dtype)
    rotation = get_lapack_funcs("lartg", dtype=data.dtype)
    turns: list[tuple[complex, complex]] = []
    columns, right, vector = [], [size], data[own] / size
    for step in range(most):
        if step == len(basis):
            basis = np.concatenate([basis, np.empty_like(basis[: most - step])])
        basis[step], known = vector, basis[: step + 1]
        vector = apply(processes.joined(vector))[own]
        overlaps = np.zeros(step + 1, data.dtype)
        for _ in range(2):  # once leaves the rounding of the large part
            overlaps += (more := processes.sum((known @ vector.conj()).conj()))
            vector = vector - more @ known
        length = float(np.sqrt(processes.sum(np.array([np.vdot(vector, vector).real]))[0]))
        column = overlaps.tolist()
        for i, (c, s) in enumerate(turns):
            column[i : i + 2] = c * column[i] + s * column[i + 1], c * column[i + 1] - s.conjugate() * column[i]
        c, s, column[step] = rotation(column[step], length)
        if not column[step]:  # the operator is singular on this space
            break
        turns.append((c, s))
        columns.append(column)
        right[step:] = c * right[step], -s.conjugate() * right[step]
        report(abs(right[-1]))
        if abs(right[-1]) <= goal or length <= _BREAKDOWN * np.linalg.norm(overlaps):
            break
        vector = vector / length
    triangle = np.zeros((len(columns),) * 2, data.dtype)
    for i, column in enumerate(columns):
        triangle[: i + 1, i] = column
    weights = solve_triangular(triangle, np.array(right[:-1], data.dtype), check_finite=False)
    return processes.joined(weights @ basis[: len(columns)])
