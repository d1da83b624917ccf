"""Plans and applies D − iS in this process, or under mpiexec, and prints times and memory as JSON."""

import json
import sys
from pathlib import Path

import numpy as np

import qbxgen as qbx
from benchmarks.harness import best, timed

nodes, comm = int(sys.argv[1]), None
if sys.argv[2:] == ["mpi"]:
    from mpi4py.MPI import COMM_WORLD as comm


def peak_bytes():
    """Not getrusage, whose peak carries over from the parent process."""
    return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])


G = qbx.kernel("helmholtz", k=0.5)
op = qbx.D(G) - 1j * qbx.S(G)
# Loads every library, on a curve too small to leave FMM data that the real one could use.
op.on(qbx.discretize(qbx.curves.circle(1e-6), panels=500), comm=comm) @ np.ones(8000)
idle = peak_bytes()
boundary = qbx.discretize(qbx.curves.starfish(), panels=nodes // 16)
density = np.sin(10 * np.pi * boundary.t) + 0.5j
planning, plan = timed(lambda: op.on(boundary, comm=comm))
before = plan._processes.bytes_summed
apply = best(lambda: plan @ density, 3)
figures = {"plan": planning, "apply": apply, "held": plan.nbytes, "peak": peak_bytes(), "idle": idle}
figures["summed"] = (plan._processes.bytes_summed - before) / 3
everyone = comm.allgather(figures) if comm else [figures]
if not comm or comm.rank == 0:
    print(json.dumps({name: max(one[name] for one in everyone) for name in figures}))
