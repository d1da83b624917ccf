"""Sums over points: direct or by FMM, whichever is faster, shared out among ranks."""

import logging
import time
from collections.abc import Callable

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.fmm.grid import space_filling_order
from qbxgen.fmm.plan import FastSum, pays_off
from qbxgen.fmm.skeleton import OutOfRange
from qbxgen.limits import MAX_DIRECT_PAIRS
from qbxgen.points import Points
from qbxgen.runtime.storing import store_if_room
from qbxgen.runtime.sums import Interaction, PairSum
from qbxgen.team import Team

log = logging.getLogger(__name__)

# A sum stores its values once it has spent a few times what that costs: compiling, and filling new memory.
_SECONDS_BEFORE_STORING = 0.2
_SECONDS_PER_BYTE = 4e-9


def share_of(targets: Points, team: Team, work: Callable[[], np.ndarray] | None = None) -> np.ndarray | None:
    """This rank's targets: a run along a space-filling curve, of equal work. None for all of them."""
    if team.size == 1:
        return None
    order = space_filling_order(targets)
    return np.sort(order[team.share(np.ones(len(order)) if work is None else work()[order])])


class PlannedSum:
    """From (n, cols) strengths to (m, rows) sums. `method` is "fmm", "auto", or anything else for a direct sum.

    `applies` is how often it is likely to be called.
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
        team: Team | None = None,
    ) -> None:
        pairs, planar = len(targets) * len(sources), interaction.integrand.dim == 2
        if method == "fmm" and not planar:
            raise QbxError("the FMM is for two dimensions; use method='auto', which sums 3D kernels directly")
        self._ranks, fast = team.size if team else 1, None
        if method == "fmm" or (
            method == "auto" and planar and pays_off(interaction, len(targets), len(sources), tol, applies)
        ):
            try:
                fast = FastSum(interaction, targets, sources, tol, owned, team)
            except OutOfRange as cause:
                if method == "fmm" or pairs > MAX_DIRECT_PAIRS:
                    mend = "use method='auto'" if pairs <= MAX_DIRECT_PAIRS else "a direct sum would take hours"
                    raise QbxError(f"{cause}; {mend}") from None
                log.info("summing directly: %s", cause)
        self._sum = fast or PairSum.dense(interaction, targets if owned is None else targets[owned], sources)
        self.is_fast = fast is not None
        self._pair_sums = self._sum.pair_sums if isinstance(self._sum, FastSum) else [self._sum]
        size = interaction.program.dtype.itemsize * sum(x.pairs for x in self._pair_sums)
        self._seconds_left = _SECONDS_BEFORE_STORING + _SECONDS_PER_BYTE * size

    @property
    def nbytes(self) -> int:
        return self._sum.nbytes

    def __call__(self, strengths: np.ndarray) -> np.ndarray:
        if self._seconds_left <= 0:
            self._seconds_left = np.inf
            for pairs in self._pair_sums:
                store_if_room(pairs, self._ranks)
        start = time.perf_counter()
        values = self._sum(strengths)
        self._seconds_left -= time.perf_counter() - start
        return values


def assembled(part: np.ndarray, owned: np.ndarray | None, rows: int, team: Team) -> np.ndarray:
    """All `rows` on every rank, from each rank's own."""
    if owned is None or team.size == 1:
        return part
    whole = np.zeros((rows, *part.shape[1:]), part.dtype)
    whole[owned] = part
    return team.sum(whole)


def require_finite(values: np.ndarray, what: object) -> np.ndarray:
    if not np.isfinite(values).all():
        raise QbxError(
            f"{what} gave NaN or infinity; check that the kernel's formula is defined, and does not overflow, "
            "at these distances and parameters"
        )
    return values
