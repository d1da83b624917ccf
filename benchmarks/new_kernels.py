"""A new kernel's first solve, and the applies of the shipped ones against the first release."""

import tempfile

from benchmarks.harness import RELEASE, Row, released, run_python, seconds

FIRST_SOLVE = """
import qbxgen as qbx
G = qbx.kernel("{}", {})
qbx.solve(G, qbx.curves.circle(), dirichlet=lambda p: p[:, : G.shape[0]].squeeze() ** 2)([[2, 0]])
"""
GENERATED_ON_DEMAND = {
    "advection_diffusion": "bx=1, by=2",
    "brinkman": "mu=1, a=2",
    "oseen": "mu=1, U=2",
    "elastic_waves": "k=2, mu=1, nu=0.3",
}
APPLIES = """
import os, time, numpy as np, qbxgen as qbx
os.environ["QBXGEN_STORE_GB"] = "0"
boundary = qbx.discretize(qbx.curves.starfish(), panels=10_000)
for G, c in [(qbx.kernel("laplace"), 1), *((qbx.kernel("helmholtz", k=k), -1j) for k in (0.5, 100))]:
    plan, times = (qbx.D(G) + c * qbx.S(G)).on(boundary), []
    for _ in range(9):
        start = time.perf_counter()
        plan @ np.sin(10 * np.pi * boundary.t)
        times.append(time.perf_counter() - start)
    print(min(times))
"""


def first_solves():
    scalar = None
    for name, values in GENERATED_ON_DEMAND.items():
        with tempfile.TemporaryDirectory() as cache:
            took = run_python("-c", FIRST_SOLVE.format(name, values), cache=cache)[0]
        work = f"First solve with `{name}`, whole process, empty cache"
        yield Row(
            work,
            seconds(took),
            *(("the scalar kernel above", f"{took / scalar:.1f}× the time", "≤ 3×") if scalar else ()),
        )
        scalar = scalar or took


def applies():
    pairs = zip(run_python("-c", APPLIES)[1].split(), released("-c", APPLIES).split(), strict=True)
    for work, pair in zip(("Laplace", "Helmholtz, k = 0.5", "Helmholtz, k = 100"), pairs, strict=True):
        new, old = map(float, pair)
        yield Row(
            f"{work}, 160k nodes: one apply",
            seconds(new),
            f"{RELEASE}: {seconds(old)}",
            f"{new / old:.2f}× the time",
            "≤ 1×",
        )


def rows():
    yield from first_solves()
    yield from applies()
