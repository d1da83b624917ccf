"""Notices mpiexec or srun, so that a parallel run needs no flag and a serial one needs no MPI."""

import os

from qbxgen.errors import QbxError

_RANKS = ("PMI_RANK", "OMPI_COMM_WORLD_RANK", "PMIX_RANK", "MV2_COMM_WORLD_RANK", "PALS_RANKID")
_SIZES = ("PMI_SIZE", "OMPI_COMM_WORLD_SIZE", "MV2_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS")


def _first(names: tuple[str, ...]) -> int | None:
    return next((int(value) for name in names if (value := os.environ.get(name, "")).isdecimal()), None)


def launched_rank() -> int:
    """This process's rank as the launcher gave it, known even if MPI cannot start."""
    return _first(_RANKS) or 0


def communicator() -> object:
    """MPI's world if a launcher started this as one of several processes, else None."""
    size = _first(_SIZES)
    # Slurm's variables alone are not enough: srun also starts jobs that know no MPI.
    if size == 1 or (_first(_RANKS) is None and _first(_SIZES[:-1]) is None):
        return None
    try:
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        raise QbxError(
            f"an MPI launcher started this run, but mpi4py does not load ({str(error).splitlines()[0]}); "
            "run `pip install mpi4py`, or start qbxgen without the launcher"
        ) from None
    if size and MPI.COMM_WORLD.size == 1:
        raise QbxError(
            f"the launcher started {size} processes, but MPI sees only one; "
            "use the mpiexec of the MPI library that mpi4py loads"
        )
    return MPI.COMM_WORLD
