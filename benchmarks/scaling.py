"""Growth with the number of nodes and of ranks, and a hundred obstacles from one command."""

import json
import shutil
import sys
import tempfile
from pathlib import Path

from benchmarks.harness import Row, run_python, seconds

MPIEXEC = shutil.which("mpiexec", path=str(Path(sys.executable).parent))


def measured(nodes, dim=2, ranks=None):
    launcher = (MPIEXEC, "-bind-to", "core", "-n", str(ranks)) if ranks else ()
    arguments = "-m", "benchmarks.one_plan", nodes, dim, *["mpi"] * bool(ranks)
    return json.loads(run_python(*arguments, launcher=launcher, QBXGEN_STORE_GB="0")[1])


def summary(x):
    times = f"plan {seconds(x['plan'])}, apply {seconds(x['apply'])}"
    return f"{times}, holds {x['held'] / 1e6:.0f} MB, peak {x['peak'] / 1e6:.0f} MB"


def work(x):
    return f"plan {seconds(x['plan work'])}, apply {seconds(x['apply work'])}, {x['own'] / 1e6:.0f} MB"


def ranks():
    """Skeletons in space are kept on disk, so a first run leaves them for both of those that count."""
    for nodes, dim in ((1_000_000, 2), (200_000, 3)) if MPIEXEC else ():
        two, one, eight = [measured(nodes, dim, count) for count in (2, 2, 1, 8)[3 - dim :]][-3:]
        shares = ", ".join(f"{eight[name] / one[name]:.0%}" for name in ("plan work", "apply work", "own"))
        label = f"The busiest of 8 ranks, {one['nodes']:,} nodes in {dim}D"
        received = f"; receives {eight['received'] / 1e6:.1f} MB an apply"
        yield Row(label, work(eight) + received, f"one rank: {work(one)}", shares, "≤ 20%, 20%, 30%")
        gains = f"plan {one['plan'] / two['plan']:.2f}×, apply {one['apply'] / two['apply']:.2f}×"
        yield Row("… two ranks of one core each", summary(two), f"one rank: {summary(one)}", gains, "1.7×")


def rows():
    small, large = measured(100_000), measured(1_000_000)
    growth = ", ".join(f"{name} {large[name] / small[name]:.1f}×" for name in ("plan", "apply", "held", "peak"))
    yield Row("D − iS, 1M nodes", summary(large), f"100k nodes: {summary(small)}", growth, "≤ 12×, ≤ 4 GB")

    yield from ranks()

    with tempfile.TemporaryDirectory() as out:
        elapsed, text = run_python("-m", "qbxgen", "solve", "examples/problems/obstacles.toml", "--json", "--out", out)
    report = json.loads(text)
    ours = "{}, {nodes} nodes, {iterations} iterations ({error_estimate:.0e})".format(seconds(elapsed), **report)
    yield Row("100 obstacles, 20 wavelengths, 1e-6, solved and plotted", ours)
