"""Sums over points: direct or by FMM, whichever is faster, shared out among ranks."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from functools import cached_property

import numpy as np

from qbxgen.direct.compressed_sum import CompressedSum, compression_pays_off, is_compressible
from qbxgen.direct.dense import product
from qbxgen.errors import QbxError
from qbxgen.fmm.grid import space_filling_order
from qbxgen.fmm.plan import FastSum, obstacle, pays_off
from qbxgen.fmm.skeleton import OutOfRange
from qbxgen.runtime.stored_values import Storer, is_worth_storing
from qbxgen.runtime.sums import Interaction, PairSum
from qbxgen.runtime.tape import Tape, Vector
from qbxgen.support.blas import serial_blas
from qbxgen.support.indexing import blocks
from qbxgen.support.limits import MAX_DIRECT_PAIRS
from qbxgen.support.points import Points
from qbxgen.support.processes import Processes

log = logging.getLogger(__name__)

_CHECKED_TARGETS = 32
_SAMPLED_SHARE = 0.6  # of the largest error, that those targets are sure to show
_SAMPLED_SOURCES = 512
_ROUNDING = 1e-14
_PAIRS_PER_LEVEL = 5e6  # a direct sum that takes as long as the FMM's skeletons for one level
_ENTRIES_AT_ONCE = 2**20
_FEWEST_FOR_PRODUCT = 6  # sets of strengths; an entry costs a few times a term of a sum
_SETS_PER_SUM = 20  # that a matrix product takes in the time of one direct sum
_MOST_KEPT = 2**21  # entries
_use = ContextVar("use", default="unknown")


@contextmanager
def _applied(how: str) -> Iterator[None]:
    token = _use.set(how)
    try:
        yield
    finally:
        _use.reset(token)


def applied_rarely() -> AbstractContextManager[None]:
    """Within this, sums are direct until they have cost as much as planning an FMM would."""
    return _applied("rarely")


def applied_often() -> AbstractContextManager[None]:
    """Within this, a small sum keeps its matrix, which costs two applies and makes the rest several times faster."""
    return _applied("often")


def is_applied_rarely() -> bool:
    return _use.get() == "rarely"


def share_of(targets: Points, processes: Processes, work: Callable[[], np.ndarray] | None = None) -> np.ndarray | None:
    """This rank's targets: a run along a space-filling curve, of equal work. None for all of them."""
    if processes.size == 1:
        return None
    order = space_filling_order(targets, processes)
    return np.sort(order[processes.own_run(len(order)) if work is None else processes.share(work()[order])])


class PlannedSum:
    """From (n, cols) strengths to (m, rows) sums at the targets `owned`.

    `method` is "fmm", "auto", or anything else for a direct sum. `applies` is how often it is likely to be called.
    The FMM knows a kernel only from samples, so its first result is checked against direct sums.
    """

    def __init__(
        self,
        interaction: Interaction,
        targets: Points,
        sources: Points,
        tol: float,
        method: str,
        applies: int,
        owned: np.ndarray | None = None,
        processes: Processes | None = None,
    ) -> None:
        self._interaction, self._targets, self._sources = interaction, targets, sources
        self._method, self._owned, self._processes = method, owned, processes or Processes()
        self._tol, self._is_checked, self._planning = tol, False, threading.RLock()
        self._sum: FastSum | CompressedSum | PairSum | None = None
        self._applies, self._rare_calls, cause = applies, 0, obstacle(interaction, targets, sources)
        if method == "fmm" and cause:
            raise QbxError(f"{cause}; use method='auto'")
        self._is_compressed, self._ranks_on_host = bool(cause), self._processes.on_host
        self._is_awaited = method == "auto" and self._pays_off(applies)
        self._is_awaited = self._is_awaited and (not cause or is_compressible(interaction, targets, sources))
        if not self._is_awaited:
            self._plan(tol if method == "fmm" else None)

    def with_integrand(self, interaction: Interaction, tol: float, applies: int) -> "PlannedSum":
        """Another sum over the same pairs."""
        places = self._targets, self._sources
        return PlannedSum(interaction, *places, tol, self._method, applies, self._owned, self._processes)

    def _pays_off(self, applies: int, share: float = 1.0) -> bool:
        """Against direct sums that cost `share` of the usual."""
        m, n = (round(len(points) * share) for points in (self._targets, self._sources))
        if self._is_compressed:
            return compression_pays_off(m, n, applies)
        return pays_off(self._interaction, m, n, self._tol, applies)

    def _planned(self) -> FastSum | CompressedSum | PairSum:
        """An FMM that nobody asked for by name is planned on first use, since many plans only give entries."""
        with self._planning:
            if self._is_awaited and not (is_applied_rarely() and self._is_cheaper_unplanned()):
                with serial_blas():
                    self._plan(self._tol)
                self._is_awaited = False
            return self._sum or self._direct()

    def _is_cheaper_unplanned(self) -> bool:
        """Whether the direct sums so far, and one more, cost less than planning the FMM."""
        self._rare_calls += 1
        reach = self._sources.reach[self._sources.reach > 0]
        levels = np.log2(reach.max() / reach.min()) if len(reach) and not self._is_compressed else 0
        pairs = self._rare_calls * len(self._targets) * len(self._sources)
        return pairs < _PAIRS_PER_LEVEL * levels or not self._pays_off(self._rare_calls)

    @property
    def _own_targets(self) -> Points:
        return self._targets if self._owned is None else self._targets[self._owned]

    def _direct(self) -> PairSum:
        return PairSum.dense(self._interaction, self._own_targets, self._sources)

    def _plan(self, tol: float | None) -> None:
        """By FMM if there is a `tol` and it is in range."""
        if tol is None:
            self._sum = self._direct()
        elif self._is_compressed:
            self._sum = CompressedSum(self._interaction, self._targets, self._sources, tol, self._owned)
        else:
            try:
                applies = np.inf if self._method == "fmm" else 2 if is_applied_rarely() else self._applies
                places = self._targets, self._sources
                self._sum = FastSum(self._interaction, *places, tol, self._owned, self._processes, applies)
            except OutOfRange as cause:
                return self._fall_back(str(cause))
        self._storer = Storer(
            [self._sum] if isinstance(self._sum, PairSum) else self._sum.pair_sums, self._ranks_on_host
        )

    def _fall_back(self, cause: str) -> None:
        if len(self._targets) * len(self._sources) > MAX_DIRECT_PAIRS:
            raise QbxError(f"{cause}; a direct sum this large would take hours")
        if self._method == "fmm":
            raise QbxError(f"{cause}; use method='auto'")
        log.info("summing directly: %s", cause)
        self._plan(None)

    @property
    def is_fast(self) -> bool:
        return self._is_awaited or not isinstance(self._sum, PairSum)

    def __str__(self) -> str:
        return "direct" if not self.is_fast else "compressed" if self._is_compressed else "FMM"

    @property
    def nbytes(self) -> int:
        return self._sum.nbytes if self._sum else 0

    def __call__(self, strengths: np.ndarray) -> np.ndarray:
        if not strengths.any():  # as iterative solvers begin
            rows = len(self._targets if self._owned is None else self._owned)
            return np.zeros((rows, self._interaction.shape[0]), np.result_type(self._interaction.dtype, strengths))
        if _use.get() == "often" and self._matrix is not None:
            return product(self._matrix, strengths)
        summed = self._planned()
        if summed is not self._sum:
            return summed(strengths)
        if self.is_fast and not self._is_checked:
            with self._planning:
                values, self._is_checked = self.checked(strengths, cancelling=True)[0], True
            return values
        with self._storer.timing():
            return summed(strengths)

    @cached_property
    def _matrix(self) -> np.ndarray | None:
        is_small = not self.is_fast and len(self._targets) * len(self._sources) <= _MOST_KEPT
        if is_small and is_worth_storing(self._interaction):
            return self._interaction.matrix(self._own_targets, self._sources)
        return None

    def _is_settled(self) -> bool:
        return self._sum is not None and (self._is_checked or not self.is_fast)

    def record(self, tape: Tape, strengths: Vector) -> Vector:
        """The steps of a call. Until a fast sum has been planned and checked, calls must go through the host."""
        if self._is_settled() and isinstance(self._sum, FastSum | PairSum):
            return self._sum.record(tape, strengths)
        if not self._is_settled():
            tape.valid_until(self._is_settled)
        (rows, cols), count = self._interaction.shape, len(self._targets if self._owned is None else self._owned)
        dtype = np.result_type(self._interaction.dtype, strengths.dtype)
        return tape.through_host(lambda x: self(x.reshape(-1, cols)), strengths, count * rows, dtype)

    def many(self, strengths: np.ndarray) -> np.ndarray:
        """(n, cols, k) to (m, rows, k). Where it is faster, each kernel value is computed once for all k."""
        count, (rows, cols) = strengths.shape[2], self._interaction.shape
        # One product costs as much as this many direct sums, so the FMM must beat a sum by that ratio.
        share = (_FEWEST_FOR_PRODUCT + count / _SETS_PER_SUM) / count
        if share > 1 or self._method == "fmm" or (self.is_fast and self._pays_off(count, share)):
            return np.stack([self(strengths[:, :, i]) for i in range(count)], axis=2)
        targets, strengths = self._own_targets, np.ascontiguousarray(strengths).reshape(-1, count)
        values = np.empty((len(targets), rows, count), np.result_type(self._interaction.dtype, strengths))
        for part in blocks(len(targets), max(_ENTRIES_AT_ONCE // (len(self._sources) * rows * cols), 64)):
            values[part] = product(self._interaction.matrix(targets[part], self._sources), strengths).reshape(
                -1, rows, count
            )
        return values

    def checked(self, strengths: np.ndarray, cancelling: bool) -> tuple[np.ndarray, float]:
        """The sums and their error, from a tighter FMM if need be.

        The error is relative to the largest sum; with `cancelling`, to the size of the terms if that is greater.
        """
        while True:
            values = (summed := self._planned())(strengths)
            if isinstance(summed, PairSum):
                return values, 0.0
            miss, largest = self._miss(strengths, values)
            if not miss > _SAMPLED_SHARE * self._tol * largest:
                return values, miss / (largest or 1)
            terms = max(largest, self._size_of_terms(strengths))
            error, is_tightest = miss / (terms if cancelling else largest or 1), summed.tol <= _ROUNDING
            is_rounding = miss < max(100 * _ROUNDING, 10 * self._tol * is_tightest) * terms
            if error <= self._tol * (1 if cancelling or is_tightest else _SAMPLED_SHARE) or (
                is_rounding and (cancelling or is_tightest)
            ):
                return values, error
            if not is_tightest:
                self._plan(max(summed.tol * min(self._tol / error, 0.1) / 10, _ROUNDING))
            else:
                self._fall_back(
                    f"the {self} sum misses direct ones by {error:.0e}: the kernel has fine features, or is noisy"
                )

    def _miss(self, strengths: np.ndarray, values: np.ndarray) -> tuple[float, float]:
        """The largest difference from a direct sum at a few targets, and the largest value, over all ranks."""
        some = rows = self._some_targets()
        run = self._processes.own_run(len(strengths))
        direct = PairSum.dense(self._interaction, self._targets[some], self._sources[run])(strengths[run])
        direct = self._processes.sum(direct)
        if self._owned is not None:
            _, rows, places = np.intersect1d(self._owned, some, assume_unique=True, return_indices=True)
            direct = direct[places]
        own = np.abs(direct - values[rows]).max(initial=0), np.abs(values).max(initial=0)
        miss, largest = np.max(self._processes.gather(own), axis=0)
        return float(miss), float(largest)

    def _some_targets(self) -> np.ndarray:
        count = len(self._targets)
        return np.sort(np.random.default_rng(0).choice(count, min(count, _CHECKED_TARGETS), replace=False))

    def _size_of_terms(self, strengths: np.ndarray) -> float:
        """About Σ|K|·|strength| at a typical target, from sources drawn by their strength."""
        sizes, targets = np.abs(strengths).max(axis=1), self._targets[self._some_targets()]
        drawn = np.random.default_rng(0).choice(len(sizes), _SAMPLED_SOURCES, p=sizes / sizes.sum())
        return float(
            np.median(np.abs(self._interaction.matrix(targets, self._sources[drawn])).mean(axis=1)) * sizes.sum()
        )


class Assembly:
    """Gives all rows to every rank, from each rank's own."""

    def __init__(self, owned: np.ndarray | None, processes: Processes) -> None:
        self._processes, self._places = processes, None
        self.is_needed = owned is not None and processes.size > 1
        if owned is not None and self.is_needed and ((order := processes.joined(owned))[1:] < order[:-1]).any():
            self._places = np.empty_like(order)
            self._places[order] = np.arange(len(order))

    def __call__(self, part: np.ndarray) -> np.ndarray:
        whole = self._processes.joined(part) if self.is_needed else part
        return whole if self._places is None else whole.take(self._places, axis=0)


def require_finite(values: np.ndarray, what: object) -> np.ndarray:
    if not np.isfinite(values).all():
        raise QbxError(
            f"{what} gave NaN or infinity; check that the kernel's formula is defined, and does not overflow, "
            "at these distances and parameters"
        )
    return values
