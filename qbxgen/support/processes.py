"""The processes that share one computation: an MPI communicator, or this process alone."""

import math
import pickle
import socket
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar, cast

import numpy as np

from qbxgen.errors import OutOfMemory, QbxError, TooLarge
from qbxgen.support.fingerprints import Fingerprint
from qbxgen.support.indexing import blocks
from qbxgen.support.memory import available_memory

if TYPE_CHECKING:
    from mpi4py.MPI import Intracomm

Value = TypeVar("Value")
Failure = TypeVar("Failure", bound=BaseException)
_FEWEST_TO_DIVIDE = 2000
# MPI and mpi4py allocate inside a collective call, where a failure cannot be told to the others. These keep that small.
_MOST_BYTES_IN_A_NOTE = 2**16
_SUMMED_AT_ONCE = 2**20


class _Report(NamedTuple, Generic[Value]):
    """What a rank that is well says in an agreement."""

    step: str
    note: Value
    arguments: dict[str, Fingerprint]


class _Complaint(NamedTuple):
    """What a rank that has failed says instead."""

    rank: int
    message: str
    is_too_large: bool

    def as_error(self) -> QbxError:
        kind = TooLarge if self.is_too_large else QbxError
        return _shared(kind(f"rank {self.rank}: {self.message}"))


class Processes:
    """Every method is collective: all ranks call it, in the same order.

    Each transfer follows an agreement, and all that can fail comes before that. A rank that fails says so in its next
    agreement, at the end of `together`, and so none is left waiting.
    """

    def __init__(self, comm: object = None) -> None:
        if comm is not None and not hasattr(comm, "Allreduce"):
            raise QbxError(f"comm must be an mpi4py communicator such as MPI.COMM_WORLD, not {comm!r}")
        self.comm = cast("Intracomm", comm)  # None for a single process
        self.rank: int = 0 if comm is None else self.comm.rank
        self.size: int = 1 if comm is None else self.comm.size
        self.bytes_received = 0
        self._arguments: dict[str, Fingerprint] = {}  # for the next agreement to compare

    def sum(self, array: np.ndarray) -> np.ndarray:
        """The sum of every rank's `array`, which may be overwritten."""
        if self.size > 1:
            array = np.ascontiguousarray(array)
            self._agree("sum", None)
            for part in blocks(array.size, _SUMMED_AT_ONCE):
                self.comm.Allreduce(sys.modules["mpi4py.MPI"].IN_PLACE, array.reshape(-1)[part])
            self.bytes_received += array.nbytes
        return array

    def exchange(self, values: np.ndarray, sent: np.ndarray, received: np.ndarray) -> np.ndarray:
        """Runs of `values` go to the ranks in turn, `sent` long; those that come back are `received` long."""
        values = np.ascontiguousarray(values)
        found = np.empty(received.sum(), values.dtype)
        self._agree("exchange", None)
        self.comm.Alltoallv((values, sent.tolist()), (found, received.tolist()))
        self.bytes_received += found.nbytes
        return found

    def joined(self, rows: np.ndarray) -> np.ndarray:
        """The rows of all ranks, one after another."""
        if self.size == 1:
            return rows
        counts, dtypes = zip(*self._agree("joined", (len(rows), rows.dtype.str)), strict=True)
        with self.together():
            whole = np.empty((sum(counts), *rows.shape[1:]), np.result_type(*dtypes))
            own = np.ascontiguousarray(rows, whole.dtype)
        width = math.prod(rows.shape[1:])
        self.comm.Allgatherv(own, (whole, [width * count for count in counts]))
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
        pickled = pickle.dumps(value)
        is_small = len(pickled) <= _MOST_BYTES_IN_A_NOTE
        notes = self._agree("gather", pickled if is_small else b"")
        return [pickle.loads(note) if note else self._from(rank, pickled) for rank, note in enumerate(notes)]

    def in_turn(self, value: Value) -> Iterator[Value]:
        """As `gather`, with only one of the values in flight."""
        for rank in range(self.size):
            yield self._from(rank, pickle.dumps(value) if rank == self.rank else b"")

    def _from(self, rank: int, pickled: bytes) -> Any:
        """The value that `rank` has pickled."""
        length = self._agree("broadcast", len(pickled))[rank]
        with self.together():
            buffer = pickled if rank == self.rank else bytearray(length)
        self.comm.Bcast(buffer, rank)
        return pickle.loads(buffer)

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

    def require_same(self, **arguments: np.ndarray) -> None:
        """Refuse arrays that differ between the ranks. Within `together`, their next agreement compares them."""
        if self.size > 1:
            self._arguments |= {name: Fingerprint.of(array) for name, array in arguments.items()}

    @contextmanager
    def together(self) -> Iterator[None]:
        """A block that fails on every rank if it fails on one. Blocks may nest.

        If all that fail raise `TooLarge` or `MemoryError`, every rank leaves with a `TooLarge`, and otherwise none
        does. So the ranks may catch that around a block, and go on in step. They may have got to different places in
        it, so what they keep must be stored after it.
        """
        try:
            try:
                yield
            except MemoryError as failure:
                if isinstance(failure, OutOfMemory):
                    raise
                raise OutOfMemory from failure
        except BaseException as failure:
            if self.size > 1 and not vars(failure).get("known_to_processes"):
                self._complain(failure)
            raise
        if self.size > 1:
            self._agree("end of a block", None)

    def _agree(self, step: str, note: Value) -> list[Value]:
        """Every rank's small `note`. It raises on all ranks if one has failed, or if they are not doing the same."""
        reports = self._heard(_Report(step, note, self._arguments))
        if gravest := _gravest(reports):
            raise gravest.as_error()
        well = [report for report in reports if isinstance(report, _Report)]
        for rank, report in enumerate(well):
            _require_alike(well[0], report, rank)
        return [report.note for report in well]

    def _complain(self, failure: BaseException) -> None:
        """Tell the others, and raise their failure in place of this one if only this one could be survived."""
        own = _Complaint(self.rank, str(failure) or type(failure).__name__, isinstance(failure, TooLarge))
        gravest = _gravest(self._heard(own))
        if gravest and own.is_too_large and not gravest.is_too_large:
            raise gravest.as_error() from failure
        _shared(failure)

    def _heard(self, own: _Report[Value] | _Complaint) -> list[_Report[Value] | _Complaint]:
        self._arguments = {}
        return self.comm.allgather(own)


def _shared(failure: Failure) -> Failure:
    """Marked as known to all ranks, so that no enclosing block tells them again."""
    vars(failure)["known_to_processes"] = True
    return failure


def _gravest(reports: list[_Report[Value] | _Complaint]) -> _Complaint | None:
    complaints = [report for report in reports if isinstance(report, _Complaint)]
    return min(complaints, key=lambda complaint: complaint.is_too_large, default=None)


def _require_alike(first: _Report[Value], other: _Report[Value], rank: int) -> None:
    for name, fingerprint in first.arguments.items():
        if name in other.arguments and fingerprint.differs_from(other.arguments[name]):
            raise _shared(
                QbxError(
                    f"rank {rank} was not given the same {name} as rank 0; with comm=, every rank passes the whole of "
                    "each argument. Broadcast it or seed its random numbers; or, for separate work, leave out comm="
                )
            )
    if other.step != first.step or other.arguments.keys() != first.arguments.keys():
        raise _shared(
            QbxError(
                f"rank {rank} is out of step with rank 0; with comm=, every rank makes the same calls in the same "
                "order, with the same arguments"
            )
        )
