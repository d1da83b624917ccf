"""Shares out a host's cores and devices among the MPI ranks on it."""

import os
import socket

from qbxgen.runtime.devices import Device, choose_device
from qbxgen.support.blas import share_cores
from qbxgen.support.processes import Processes

_cores_shared = False


def processes_and_device(comm: object, device: object) -> tuple[Processes, Device]:
    processes = Processes(comm)
    if processes.size == 1:
        return processes, choose_device(device)
    with processes.together():
        cores = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []
        places = processes.gather((socket.gethostname(), cores))
        host = places[processes.rank][0]
        alike = [rank for rank, place in enumerate(places) if place == places[processes.rank]]
        _take_cores(cores, alike.index(processes.rank), len(alike))
        return processes, choose_device(device, turn=sum(name == host for name, _ in places[: processes.rank]))


def _take_cores(cores: list[int], turn: int, ranks: int) -> None:
    """A CPU runtime sizes its thread pool as it starts, so this comes before the first use of a device."""
    global _cores_shared
    if _cores_shared or not cores:
        return
    _cores_shared = True
    mine = cores[turn * len(cores) // ranks : (turn + 1) * len(cores) // ranks]
    if len(cores) >= ranks > 1:
        os.sched_setaffinity(0, mine)
    count = str(max(len(mine), 1))
    for name in ("POCL_MAX_PTHREAD_COUNT", "POCL_CPU_MAX_CU_COUNT", "CL_CONFIG_CPU_TBB_NUM_WORKERS"):
        os.environ.setdefault(name, count)
    share_cores(int(count))
