"""Sums over points: direct or by FMM, whichever is faster, shared out among ranks."""

import logging
import threading
from collections.abc import Callable

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.fmm.grid import space_filling_order
from qbxgen.fmm.plan import FastSum, pays_off
from qbxgen.fmm.skeleton import OutOfRange
from qbxgen.runtime.stored_values import Storer
from qbxgen.runtime.sums import Interaction, PairSum
from qbxgen.support.limits import MAX_DIRECT_PAIRS
from qbxgen.support.points import Points
from qbxgen.support.processes import Processes

log = logging.getLogger(__name__)

_CHECKED_TARGETS = 32
_SAMPLED_SOURCES = 512
_ROUNDING = 1e-14


def share_of(targets: Points, processes: Processes, work: Callable[[], np.ndarray] | None = None) -> np.ndarray | None:
    """This rank's targets: a run along a space-filling curve, of equal work. None for all of them."""
    if processes.size == 1:
        return None
    order = space_filling_order(targets)
    return np.sort(order[processes.share(np.ones(len(order)) if work is None else work()[order])])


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
        self._tol, self._is_checked, self._checking = tol, False, threading.Lock()
        planar = interaction.integrand.dim == 2
        if method == "fmm" and not planar:
            raise QbxError("the FMM is for two dimensions; use method='auto', which sums 3D kernels directly")
        is_faster = method == "auto" and planar and pays_off(interaction, len(targets), len(sources), tol, applies)
        self._plan(tol if method == "fmm" or is_faster else None)

    def _plan(self, tol: float | None) -> None:
        """By FMM if there is a `tol` and it is in range."""
        targets, owned = self._targets, self._owned
        self._sum: FastSum | PairSum
        if tol is None:
            self._sum = PairSum.dense(self._interaction, targets if owned is None else targets[owned], self._sources)
        else:
            try:
                self._sum = FastSum(self._interaction, targets, self._sources, tol, owned, self._processes)
            except OutOfRange as cause:
                return self._fall_back(str(cause))
        self._storer = Storer(
            self._sum.pair_sums if isinstance(self._sum, FastSum) else [self._sum], self._processes.size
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
        return isinstance(self._sum, FastSum)

    @property
    def nbytes(self) -> int:
        return self._sum.nbytes

    def __call__(self, strengths: np.ndarray) -> np.ndarray:
        if not strengths.any():  # as iterative solvers begin
            rows = len(self._targets if self._owned is None else self._owned)
            return np.zeros((rows, self._interaction.shape[0]), np.result_type(self._interaction.dtype, strengths))
        if self.is_fast and not self._is_checked:
            with self._checking:
                values, self._is_checked = self.checked(strengths, cancelling=True)[0], True
            return values
        with self._storer.timing():
            return self._sum(strengths)

    def checked(self, strengths: np.ndarray, cancelling: bool) -> tuple[np.ndarray, float]:
        """The sums and their error, from a tighter FMM if need be.

        The error is relative to the largest sum; with `cancelling`, to the size of the terms if that is greater.
        """
        while True:
            values = self._sum(strengths)
            if not isinstance(self._sum, FastSum):
                return values, 0.0
            miss, largest = self._miss(strengths, values)
            if not miss > self._tol * largest:
                return values, miss / (largest or 1)
            terms = max(largest, self._size_of_terms(strengths))
            error, is_tightest = miss / (terms if cancelling else largest or 1), self._sum.tol <= _ROUNDING
            is_rounding = miss < max(100 * _ROUNDING, 10 * self._tol * is_tightest) * terms
            if error <= self._tol or (is_rounding and (cancelling or is_tightest)):
                return values, error
            if not is_tightest:
                self._plan(max(self._sum.tol * min(self._tol / error, 0.1) / 10, _ROUNDING))
            else:
                self._fall_back(f"the FMM misses direct sums by {error:.0e}: the kernel has fine features, or is noisy")

    def _miss(self, strengths: np.ndarray, values: np.ndarray) -> tuple[float, float]:
        """The largest difference from a direct sum at a few targets, and the largest value, over all ranks."""
        some = rows = self._some_targets()
        if self._owned is not None:
            some, rows, _ = np.intersect1d(self._owned, some, assume_unique=True, return_indices=True)
        direct = PairSum.dense(self._interaction, self._targets[some], self._sources)(strengths)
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


def assembled(part: np.ndarray, owned: np.ndarray | None, rows: int, processes: Processes) -> np.ndarray:
    """All `rows` on every rank, from each rank's own."""
    if owned is None or processes.size == 1:
        return part
    whole = np.zeros((rows, *part.shape[1:]), part.dtype)
    whole[owned] = part
    return processes.sum(whole)


def require_finite(values: np.ndarray, what: object) -> np.ndarray:
    if not np.isfinite(values).all():
        raise QbxError(
            f"{what} gave NaN or infinity; check that the kernel's formula is defined, and does not overflow, "
            "at these distances and parameters"
        )
    return values
