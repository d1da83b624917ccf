"""Layer potentials and capacitances in space, against fmm3dpy and ngsolve.bem."""

import json
import subprocess

import numpy as np

import qbxgen as qbx
from benchmarks.harness import ROOT, Row, best, peer_in_space, run_python, seconds, timed

CUBE = 0.66067815409957
# The fastest that met the tolerance: order, mesh size, levels toward the edges, and extra quadrature order.
PEER_SETTINGS = {"sphere": (0, 0.3, 0, 4), "cube": (5, 1, 1, 4)}
PLAN = """
import resource, sys
from benchmarks.surfaces import plan_figures
print(*plan_figures(int(sys.argv[1]))[:4], resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6)
"""


def plan_figures(parts):
    """On a sphere with so many patches along each side of its cube."""
    G = qbx.kernel("helmholtz3d", k=10)
    op = qbx.D(G) - 1j * qbx.S(G)
    op.on(qbx.discretize(qbx.surfaces.sphere(), 1e-2))
    boundary = qbx.discretize(qbx.surfaces.sphere(), 1e-6, max_length=1.001 * np.pi / 2 / parts)
    near, plan = timed(lambda: op.on(boundary, tol=1e-6))  # the FMM is planned by the first apply
    density = np.exp(10j * boundary.points[:, 2])
    first = timed(lambda: plan @ density)[0]
    return len(boundary), near, first, best(lambda: plan @ density, 2), boundary


def plan_rows():
    count, near, _, apply, boundary = plan_figures(16)
    peer = peer_in_space("helmholtz3d", 1e-6, boundary.points, boundary.weights[:, None] + 0j)
    for work, ours, goal in (("the near correction", near, 0.25), ("one apply", apply, 0.1)):
        compared = [f"`hfmm3d`: {seconds(peer[0])}", f"{ours / peer[0]:.2f}× the time"] if peer else ["no peer", ""]
        yield Row(f"D − iS, k = 10, 1e-6, {count:,} nodes: {work}", seconds(ours), *compared, f"≤ {goal}×")
    sizes = [np.array(run_python("-c", PLAN, parts)[1].split(), float) for parts in (12, 38)]
    small, large = (
        f"{n:,.0f} nodes: correction {seconds(a)}, apply {seconds(b)}, peak {peak:.1f} GB" for n, a, _, b, peak in sizes
    )
    growth = "correction {1:.1f}×, apply {3:.1f}×".format(*sizes[1] / sizes[0])
    yield Row("… ten times the nodes", large, small, growth, "≤ 12×, ≤ 12 GB")


def capacitance_row(name, surface, exact, tol):
    error = abs(qbx.capacitance(surface(), tol=tol)[0, 0] / (4 * np.pi * exact) - 1)
    ours, label = best(lambda: qbx.capacitance(surface(), tol=tol), 3), f"Capacitance of the {name} to {tol:g}"
    command = [ROOT / ".venv-peer/bin/python", ROOT / "benchmarks/peer_bem.py", name, *map(str, PEER_SETTINGS[name])]
    if not command[0].exists() or (done := subprocess.run(command, capture_output=True, text=True)).returncode:
        return Row(label, f"{seconds(ours)} ({error:.0e})", "NGSolve is not installed")
    peer = json.loads(done.stdout.splitlines()[-1])
    theirs = f"`ngsolve.bem`: {seconds(peer['seconds'])} ({abs(peer['value'] / exact - 1):.0e})"
    return Row(label, f"{seconds(ours)} ({error:.0e})", theirs, f"{peer['seconds'] / ours:.1f}× faster", "3×")


def rows():
    yield capacitance_row("sphere", qbx.surfaces.sphere, 1, 1e-6)
    yield capacitance_row("cube", qbx.surfaces.box, CUBE, 1e-4)
    yield from plan_rows()
