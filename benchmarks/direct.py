"""The direct solver: its growth with the number of nodes, corners, and many right-hand sides.

`python -m benchmarks.direct NODES` measures one size in a process of its own, for its peak memory.
"""

import json
import resource
import sys

import numpy as np

import qbxgen as qbx
from benchmarks.harness import Row, best, relative_error, run_python, seconds, timed

LAPLACE, HELMHOLTZ = qbx.kernel("laplace"), qbx.kernel("helmholtz", k=10.0)
COMBINED = qbx.I / 2 + qbx.D(HELMHOLTZ) - 10j * qbx.S(HELMHOLTZ)


def measured(op, boundary, repeats):
    plan, values = op.on(boundary), np.cos(3 * boundary.points @ [1, 0.3])
    took, inverse = timed(plan.factorize)
    for _ in range(repeats - 1):
        del inverse
        again, inverse = timed(plan.factorize)
        took = min(took, again)
    return {
        "factorize": took,
        "held": inverse.nbytes,
        "peak": 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss,
        "solve": best(lambda: inverse.approximate(values), 3),
        "residual": relative_error(plan @ inverse.approximate(values), values),
    }


def summary(x):
    return f"{seconds(x['factorize'])}, {x['held'] / 1e6:.0f} MB; a solve {seconds(x['solve'])} ({x['residual']:.0e})"


def rows():
    small, large = (json.loads(run_python("-m", "benchmarks.direct", nodes)[1]) for nodes in (20_000, 200_000))
    growth = f"{large['factorize'] / small['factorize']:.1f}×, peak {large['peak'] / 1e9:.2f} GB"
    work = "Factorize I/2 + D − ikS, k = 10, 200k nodes"
    yield Row(work, summary(large), f"20k nodes: {summary(small)}", growth, "≤ 15×, ≤ 6 GB")

    square = qbx.discretize(qbx.curves.rectangle((0, 0), (1, 1)), 1e-13, min_panels=96)
    for name, op in [("D − I/2", qbx.D(LAPLACE) - qbx.I / 2), ("S", qbx.S(LAPLACE)), ("I/2 + D − ikS", COMBINED)]:
        yield Row(f"Factorize {name}, square of {len(square)} graded nodes", summary(measured(op, square, 3)))

    boundary = qbx.discretize(qbx.curves.starfish(), panels=125)
    inverse, angles = COMBINED.on(boundary).factorize(), np.linspace(0, 6, 1000)
    waves = np.exp(10j * boundary.points @ [np.cos(angles), np.sin(angles)])
    many, one = best(lambda: inverse @ waves, 3), best(lambda: inverse @ waves[:, 0], 3)
    yield Row("Checked solves of 1,000 waves, 2k nodes", seconds(many), f"one: {seconds(one)}", f"{many / one:.0f}×")


if __name__ == "__main__":
    COMBINED.on(qbx.discretize(qbx.curves.circle(), panels=64)).factorize()  # loads every library
    print(json.dumps(measured(COMBINED, qbx.discretize(qbx.curves.starfish(), panels=int(sys.argv[1]) // 16), 2)))
