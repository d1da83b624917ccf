"""Shares out a host's cores and devices among the MPI ranks on it."""

import os
import socket
from typing import Any

from qbxgen.blas import share_cores
from qbxgen.runtime.devices import Device, choose_device
from qbxgen.team import Team

_cores_shared = False


def team_and_device(comm: Any, device: Any) -> tuple[Team, Device]:
    team = Team(comm)
    if team.size == 1:
        return team, choose_device(device)
    with team.together():
        cores = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []
        places = team.gather((socket.gethostname(), cores))
        host = places[team.rank][0]
        alike = [rank for rank, place in enumerate(places) if place == places[team.rank]]
        _take_cores(cores, alike.index(team.rank), len(alike))
        return team, choose_device(device, turn=sum(name == host for name, _ in places[: team.rank]))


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
