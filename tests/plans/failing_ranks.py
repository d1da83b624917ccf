"""Run on two ranks by test_mpi_failures.py: failing_ranks.py OUT.json. It records how each case ends on each rank."""

import json
import resource
import sys
import warnings
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import numpy as np
from mpi4py.MPI import COMM_WORLD as comm

import qbxgen as qbx
from qbxgen.errors import TooLarge
from qbxgen.support.processes import Processes

processes, rank = Processes(comm), comm.rank
LARGE = 2**24  # doubles: 128 MB, too many for the allocator to find among what it holds already


@contextmanager
def short_of_memory(on_rank):
    before = resource.getrlimit(resource.RLIMIT_AS)
    if rank == on_rank:
        used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + LARGE, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, before)


def short(on_rank, transfer):
    with short_of_memory(on_rank):
        transfer()


def fail(*errors):
    with Processes(comm).together():
        if errors[rank]:
            raise errors[rank]
        processes.sum(np.ones(3))


def ending(case):
    try:
        with processes.together():
            outcome = f"gave {case()}"
    except (qbx.QbxError, ValueError) as error:
        outcome = f"{'too large' if isinstance(error, TooLarge) else 'error'}: {error}"
    return {"outcome": outcome, "next sum": processes.sum(np.array([rank + 1])).item()}


def refined_with_little_memory():
    """The second rank has room only for the first meshes."""
    room = 7e7 if rank else np.inf
    with (
        mock.patch("qbxgen.support.memory.available_memory", lambda: room),
        warnings.catch_warnings(action="ignore", category=qbx.AccuracyWarning),
    ):
        return (qbx.capacitance(qbx.surfaces.box(), tol=1e-9, comm=comm)[0, 0] / (4 * np.pi)).round(2)


much = np.zeros(LARGE if rank == 0 else 0)  # only rank 0 has anything to send
counts = np.array([[0, LARGE], [0, 0]])  # from each rank, to each
G, circle = qbx.kernel("laplace"), qbx.discretize(qbx.curves.circle())
ones, plan = np.ones(len(circle)), qbx.D(G).on(circle, "interior", comm=comm)
spike = ones + 1e-6 * rank * (np.arange(len(circle)) == 7)
inverse = plan.factorize()
u = qbx.solve(G, qbx.curves.circle(), "interior", dirichlet=lambda p: p[:, 0], tol=1e-6, comm=comm)
cases = {
    "joined": lambda: short(1, lambda: processes.joined(much)),
    "exchange": lambda: short(1, lambda: processes.exchange(much, counts[rank], counts[:, rank])),
    "gather": lambda: short(1, lambda: processes.gather(much)),
    "receiver in turn": lambda: short(1, lambda: list(processes.in_turn(much))),
    "sender in turn": lambda: short(0, lambda: list(processes.in_turn(much))),
    "refinement": refined_with_little_memory,
    "refusal": lambda: fail(None, TooLarge("no room")),
    "both": lambda: fail(MemoryError(), TooLarge("no room")),
    "mixed": lambda: fail(TooLarge("no room"), ValueError("a fault")),
    "density": lambda: plan @ spike,
    "values": lambda: inverse @ spike,
    "points": lambda: qbx.S(G).at([[0, 0]] * (1 + rank), circle, comm=comm),
    "points of a solution": lambda: u([[0.1 * rank, 0.2]]),
    "boundary": lambda: qbx.S(G).on(qbx.discretize(qbx.curves.circle(1 + rank)), comm=comm),
    "indices": lambda: plan.block([rank], [0]),
    "strengths": lambda: qbx.point_sum(G, [[0, 0], [1, 0]], np.roll([1, 2], rank), comm=comm),
    "steps": lambda: processes.joined(ones) if rank else processes.sum(ones.copy()),
    "rounding": lambda: (plan @ (ones + 1e-15 * rank))[0].round(8),
    "large values": lambda: [len(text) for text in processes.gather("x" * 10 ** (6 * rank))],
}
endings = {name: comm.gather(ending(case)) for name, case in cases.items()}
if rank == 0:
    Path(sys.argv[1]).write_text(json.dumps(endings))
