"""Growth with the number of nodes and of ranks, and a hundred obstacles from one command."""

import json
import shutil
import sys
import tempfile
from pathlib import Path

from benchmarks.harness import Row, run_python, seconds


def measured(nodes, launcher=(), *more):
    runs = [
        json.loads(run_python("-m", "benchmarks.one_plan", nodes, *more, launcher=launcher, QBXGEN_STORE_GB="0")[1])
        for _ in range(2)
    ]
    return {name: min(run[name] for run in runs) for name in runs[0]}


def summary(x):
    times = f"plan {seconds(x['plan'])}, apply {seconds(x['apply'])}"
    return f"{times}, holds {x['held'] / 1e6:.0f} MB, peak {x['peak'] / 1e6:.0f} MB"


def total(x):
    return x["plan"] + x["apply"]


def rows():
    small, large = measured(100_000), measured(1_000_000)
    growth = ", ".join(f"{name} {large[name] / small[name]:.1f}×" for name in ("plan", "apply", "held", "peak"))
    yield Row("D − iS, 1M nodes", summary(large), f"100k nodes: {summary(small)}", growth, "≤ 12×, ≤ 4 GB")

    if mpiexec := shutil.which("mpiexec", path=str(Path(sys.executable).parent)):
        one, two = (measured(500_000, (mpiexec, "-bind-to", "core", "-n", ranks), "mpi") for ranks in "12")
        above_idle = (two["peak"] - two["idle"]) / (one["peak"] - one["idle"])
        ratio = (
            f"{total(one) / total(two):.2f}× faster; each holds {two['held'] / one['held']:.0%}, "
            f"and peaks at {two['peak'] / one['peak']:.0%} ({above_idle:.0%} without the libraries)"
        )
        yield Row("Two ranks of one core, 500k nodes", summary(two), f"one rank: {summary(one)}", ratio, "1.6×, ≤ 65%")
        yield Row("… summed across ranks in one apply", f"{two['summed'] / 1e6:.1f} MB")

    with tempfile.TemporaryDirectory() as out:
        elapsed, text = run_python("-m", "qbxgen", "solve", "examples/problems/obstacles.toml", "--json", "--out", out)
    report = json.loads(text)
    ours = "{}, {nodes} nodes, {iterations} iterations ({error_estimate:.0e})".format(seconds(elapsed), **report)
    yield Row("100 obstacles, 20 wavelengths, 1e-6, solved and plotted", ours)
