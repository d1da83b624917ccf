"""Whole processes, with empty and with warm caches."""

import tempfile

from benchmarks.harness import Row, run_python, runtimes, seconds

NEW_KERNEL = """
import numpy as np, sympy as sp, qbxgen as qbx
from qbxgen.symbols import r
G = qbx.Kernel("damped", sp.exp(-r**2) * sp.log(r))
boundary = qbx.discretize(qbx.curves.starfish(), panels={panels})
qbx.S(G).on(boundary, {options}) @ np.sin(10 * np.pi * boundary.t)
"""


def cold(*arguments, **environment):
    times = []
    for _ in range(2):
        with tempfile.TemporaryDirectory() as cache:
            times.append(run_python(*arguments, cache=cache, **environment)[0])
    return seconds(min(times))


def rows():
    for name, device in runtimes().items():
        chosen = {"PYOPENCL_CTX": device.address}
        yield Row(f"Demo, whole process, empty cache, {name}", cold("examples/demo.py", **chosen), goal="≤ 10 s")
        with tempfile.TemporaryDirectory() as cache:
            warm = min(run_python("examples/demo.py", cache=cache, **chosen)[0] for _ in range(6))
        yield Row(f"Demo, whole process, warm cache, {name}", seconds(warm), goal="≤ 3 s")
    floor = min(run_python("-c", "import sympy, scipy.sparse.linalg, scipy.special, pyopencl")[0] for _ in range(4))
    yield Row("Importing SymPy, SciPy and pyopencl, and nothing else", seconds(floor))
    for work, panels, options, goal in (
        ("first result at order 16", 80, "order=16", "≤ 10 s"),
        ("first FMM result, 16k nodes", 1000, "method='fmm'", "≤ 20 s"),
    ):
        elapsed = cold("-c", NEW_KERNEL.format(panels=panels, options=options))
        yield Row(f"New kernel exp(−r²)·log r, {work}, whole process, empty cache", elapsed, goal=goal)
