"""Point sums on the unit sphere, against fmm3dpy's wheel and the first release."""

import tempfile
from importlib import reload

import numpy as np

import qbxgen as qbx
from benchmarks.harness import RELEASE, Row, best, peer_in_space, relative_error, released, run_python, seconds, timed
from qbxgen.fmm import memo
from qbxgen.plans.summation import PlannedSum
from qbxgen.runtime.sums import Interaction, PairSum
from qbxgen.support.points import Points
from qbxgen.support.startup import environment
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbolic.layers import Layer

CASES = (("laplace3d", 1e-6, 20), ("helmholtz3d", 1e-6, 20), ("stokes3d", 1e-6, 20), ("laplace3d", 1e-9, 12))
DIRECT = """
import time, numpy as np, qbxgen as qbx
G, points = qbx.kernel("laplace3d"), np.random.default_rng(0).random((30_000, 3))
times = []
for _ in range(4):
    start = time.perf_counter()
    qbx.point_sum(G, points, points[:, 0], method="direct")
    times.append(time.perf_counter() - start)
print(min(times))
"""
LARGE = """
import resource, sys
from benchmarks.in_space import best, problem, timed
from qbxgen.fmm.plan import FastSum
interaction, points, strengths = problem("laplace3d", int(sys.argv[1]))
planning, plan = timed(lambda: FastSum(interaction, points, points, 1e-6))
print(planning, best(lambda: plan(strengths), 2), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6)
"""


def problem(name, count):
    """Stokeslets; or charges, and dipoles of the same strength along the normals."""
    random = np.random.default_rng(0)
    places = random.normal(size=(count, 3))
    places /= np.linalg.norm(places, axis=1, keepdims=True)
    bound = qbx.kernel(name, **{"helmholtz3d": {"k": 10}, "stokes3d": {"mu": 1}}.get(name, {})).parts[0][1]
    interaction = Interaction(Integrand.of((1.0, Layer(bound, x)) for x in ("S" if name == "stokes3d" else "SD")))
    strengths = random.random((count, interaction.shape[1])).astype(interaction.dtype)
    return interaction, Points.at(places, vectors=places[:, None]), strengths


def apply_rows(name, tol, goal):
    interaction, points, strengths = problem(name, 100_000)
    some = np.arange(0, len(points), 499)
    exact = PairSum.dense(interaction, points[some], points)(strengths)
    reload(memo)
    with tempfile.TemporaryDirectory() as empty, environment(QBXGEN_CACHE=empty):  # the code is compiled by now
        planning, plan = timed(lambda: PlannedSum(interaction, points, points, tol, "fmm", 20))
        first, values = timed(lambda: plan(strengths))
    again, label = best(lambda: plan(strengths), 3), f"`{name}`, 100k points, {tol:g}"
    ours = f"{seconds(again)} ({relative_error(values[some], exact):.0e})"
    if not (peer := peer_in_space(name, tol, points.high, strengths)):
        yield Row(f"{label}: one apply", ours, "fmm3dpy is not installed")
        return
    theirs = f"`fmm3dpy`: {seconds(peer[0])} ({relative_error(peer[1][some], exact):.0e})"
    yield Row(f"{label}: one apply", ours, theirs, f"{peer[0] / again:.1f}× faster", f"{goal}×")
    ratio = f"{(planning + first) / peer[0]:.2f}× the time"
    yield Row("… planning and the first apply", seconds(planning + first), "the same call", ratio, "≤ 0.25×")


def growth_row():
    sizes = []
    for count in (100_000, 1_000_000):
        sizes.append(np.array(run_python("-c", LARGE, count)[1].split(), float))
    small, large = (f"plan {seconds(plan)}, apply {seconds(apply)}, peak {peak:.1f} GB" for plan, apply, peak in sizes)
    growth = "plan {:.1f}×, apply {:.1f}×".format(*sizes[1] / sizes[0])
    return Row("`laplace3d`, 1M points, 1e-06, skeletons cached", large, f"100k: {small}", growth, "≤ 12×, ≤ 6 GB")


def direct_row():
    ours, theirs = float(run_python("-c", DIRECT)[1]), float(released("-c", DIRECT))
    rate = f"{seconds(ours)}; {0.9 / ours:.2f}e9 pairs a second"
    return Row(
        "Direct `laplace3d` sum, 30k points",
        rate,
        f"{RELEASE}: {seconds(theirs)}",
        f"{theirs / ours:.1f}× faster",
        "2×",
    )


def rows():
    for case in CASES:
        yield from apply_rows(*case)
    run_python("-c", LARGE, 20_000)
    yield growth_row()
    yield direct_row()
