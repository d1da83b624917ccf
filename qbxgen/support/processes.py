"""The processes that share one computation: an MPI communicator, or this process alone."""

import math
import socket
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar, cast

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.support.memory import available_memory

if TYPE_CHECKING:
    from mpi4py.MPI import Intracomm

Value = TypeVar("Value")
_FEWEST_TO_DIVIDE = 2000


class Processes:
    """Every method is collective: all ranks call it, in the same order."""

    def __init__(self, comm: object = None) -> None:
        if comm is not None and not hasattr(comm, "Allreduce"):
            raise QbxError(f"comm must be an mpi4py communicator such as MPI.COMM_WORLD, not {comm!r}")
        self.comm = cast("Intracomm", comm)  # None for a single process
        self.rank: int = 0 if comm is None else self.comm.rank
        self.size: int = 1 if comm is None else self.comm.size
        self.bytes_received = 0

    def sum(self, array: np.ndarray) -> np.ndarray:
        """The sum of every rank's `array`, which may be overwritten."""
        if self.size > 1:
            array = np.ascontiguousarray(array)
            self.agree(None)
            self.comm.Allreduce(sys.modules["mpi4py.MPI"].IN_PLACE, array)
            self.bytes_received += array.nbytes
        return array

    def exchange(self, values: np.ndarray, sent: np.ndarray, received: np.ndarray) -> np.ndarray:
        """Runs of `values` go to the ranks in turn, `sent` long; those that come back are `received` long."""
        self.agree(None)
        self.comm.Alltoallv(
            (values, sent.tolist()), (found := np.empty(received.sum(), values.dtype), received.tolist())
        )
        self.bytes_received += found.nbytes
        return found

    def joined(self, rows: np.ndarray) -> np.ndarray:
        """The rows of all ranks, one after another."""
        if self.size == 1:
            return rows
        counts, dtypes = zip(*self.gather((len(rows), rows.dtype)), strict=True)
        whole = np.empty((sum(counts), *rows.shape[1:]), np.result_type(*dtypes))
        width = math.prod(rows.shape[1:])
        self.comm.Allgatherv(np.ascontiguousarray(rows, whole.dtype), (whole, [width * count for count in counts]))
        self.bytes_received += whole.nbytes - rows.nbytes
        return whole

    def rows_of(self, compute: Callable[[slice], np.ndarray], count: int) -> np.ndarray:
        """`compute(slice(0, count))`, of which each rank does a run if there are many."""
        return compute(slice(0, count)) if count < _FEWEST_TO_DIVIDE else self.joined(compute(self.own_run(count)))

    def order_of(self, keys: np.ndarray) -> np.ndarray:
        """A stable `argsort`, which breaks ties alike on every host. Each rank sorts one range of keys."""
        if self.size == 1 or len(keys) < _FEWEST_TO_DIVIDE:
            return keys.argsort(kind="stable")
        sample = np.sort(keys[:: len(keys) // (64 * self.size) + 1])
        run = self.own_run(len(sample))
        is_own = keys >= sample[run.start] if self.rank else np.ones(len(keys), bool)
        own = np.flatnonzero(is_own & (keys < sample[run.stop]) if run.stop < len(sample) else is_own)
        return self.joined(own[keys[own].argsort(kind="stable")])

    def gather(self, value: Value) -> list[Value]:
        """Every rank's `value`."""
        if self.size == 1:
            return [value]
        self.agree(None)
        return self.comm.allgather(value)

    def in_turn(self, value: Value) -> Iterator[Value]:
        """As `gather`, with only one of the values in flight."""
        for rank in range(self.size):
            self.agree(None)
            yield self.comm.bcast(value if rank == self.rank else None, rank)

    @cached_property
    def on_host(self) -> int:
        """How many ranks share this host."""
        return self.gather(host := socket.gethostname()).count(host)

    def memory_each(self) -> float:
        """Bytes that every rank may take at once, where the ranks on a host divide what it has."""
        return min(self.gather(available_memory() / self.on_host))

    def own_run(self, count: int) -> slice:
        """This rank's share of so many equal items."""
        return slice(count * self.rank // self.size, count * (self.rank + 1) // self.size)

    def share(self, work: np.ndarray) -> slice:
        """This rank's run of items, such that all runs hold about the same `work`."""
        middles = np.cumsum(work) - work / 2
        cuts = np.searchsorted(middles, work.sum() * np.arange(1, self.size) / self.size)
        return slice(*[0, *cuts.tolist(), len(work)][self.rank : self.rank + 2])

    def agree(self, failure: BaseException | None) -> None:
        """Raise on the other ranks what failed on one. It precedes every exchange, so none can hang."""
        reports = self.comm.allgather(None if failure is None else str(failure) or type(failure).__name__)
        if failure is None and any(reports):
            rank, message = next((rank, text) for rank, text in enumerate(reports) if text)
            failure = QbxError(f"rank {rank}: {message}")
            vars(failure)["known_to_processes"] = True
            raise failure

    @contextmanager
    def together(self) -> Iterator[None]:
        """A block that fails on every rank if it fails on one. Blocks may nest."""
        try:
            yield
        except BaseException as failure:
            if self.size > 1 and not vars(failure).get("known_to_processes"):
                vars(failure)["known_to_processes"] = True
                self.agree(failure)
            raise
        if self.size > 1:
            self.agree(None)
