"""Plans and applies D − iS, and prints times and memory as JSON: one_plan.py NODES DIM [mpi]."""

import json
import sys
import time
from pathlib import Path

import numpy as np

import qbxgen as qbx
from benchmarks.harness import timed


class Clocked:
    """A communicator that counts the processor time of its calls, most of which is waiting."""

    def __init__(self, comm):
        self._comm, self.rank, self.size, self.seconds = comm, comm.rank, comm.size, 0.0

    def __getattr__(self, name):
        def call(*arguments):
            start = time.thread_time()
            # MPI would spin, and take the core from the ranks that it is waiting for.
            waiting = self._comm.Ibarrier()
            while not waiting.Test():
                time.sleep(0.0005)
            result = getattr(self._comm, name)(*arguments)
            self.seconds += time.thread_time() - start
            return result

        return call


nodes, dim, comm = int(sys.argv[1]), int(sys.argv[2]), None
if sys.argv[3:] == ["mpi"]:
    from mpi4py.MPI import COMM_WORLD

    comm = Clocked(COMM_WORLD)


def memory(name):
    """Not getrusage, whose peak carries over from the parent process."""
    return 1024 * int(Path("/proc/self/status").read_text().split(f"{name}:")[1].split()[0])


def clocked(work):
    """The wall time, the processor time outside MPI, and the result."""
    start = time.process_time() - (comm.seconds if comm else 0)
    wall, result = timed(work)
    return wall, time.process_time() - (comm.seconds if comm else 0) - start, result


def discretized(count, size):
    if dim == 2:
        return qbx.discretize(qbx.curves.starfish(scale=size), panels=count // 16)
    return qbx.discretize(qbx.surfaces.sphere(size), 1e-3, nodes=6, max_length=size * 23.6 / count**0.5)


def planned():
    """The first apply plans the FMM."""
    plan = op.on(boundary, comm=comm, tol=tol)
    plan @ density
    return plan


G, tol = (qbx.kernel("helmholtz", k=0.5), 1e-10) if dim == 2 else (qbx.kernel("helmholtz3d", k=2), 1e-6)
op = qbx.D(G) - 1j * qbx.S(G)
# Loads every library, on a shape too small to leave FMM data that the real one could use.
small = discretized(8000 if dim == 2 else 1000, 1e-6)
op.on(small, comm=comm, tol=tol) @ np.ones(len(small))
idle = memory("VmRSS")
boundary = discretized(nodes, 1)
density = np.sin(5 * boundary.points[:, 0]) + 0.5j
Path("/proc/self/clear_refs").write_text("5")  # the peak counts from here
planning, plan_work, plan = clocked(planned)
before = plan._processes.bytes_received
apply, apply_work = np.min([clocked(lambda: plan @ density)[:2] for _ in range(2)], axis=0)
figures = {"nodes": len(boundary), "plan": planning - apply, "plan work": plan_work - apply_work, "apply": apply}
figures |= {"apply work": apply_work, "held": plan.nbytes, "peak": memory("VmHWM"), "own": memory("VmHWM") - idle}
figures["received"] = (plan._processes.bytes_received - before) / 2
everyone = comm.allgather(figures) if comm else [figures]
if not comm or comm.rank == 0:
    print(json.dumps({name: max(one[name] for one in everyone) for name in figures}))
