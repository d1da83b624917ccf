"""Solve at two orders, compare, refine, and solve again, on surfaces."""

import logging
from collections.abc import Sequence
from functools import partial, reduce
from operator import or_

import numpy as np

from qbxgen.errors import TooLarge, accuracy_checked_elsewhere
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary
from qbxgen.solvers.adaptive import SINGULAR, Conclusion
from qbxgen.solvers.ansatz import Ansatz
from qbxgen.solvers.assembly import Excitation
from qbxgen.solvers.attempt import Outcome
from qbxgen.solvers.conditions import Conditions
from qbxgen.solvers.options import SolveOptions
from qbxgen.solvers.surfaces.attempt import Solved, SurfaceAttempts, other_order
from qbxgen.solvers.surfaces.edges import has_critical_edges
from qbxgen.solvers.surfaces.estimate import Comparison, Estimate, Outputs
from qbxgen.solvers.surfaces.first_mesh import FLOOR
from qbxgen.solvers.surfaces.goals import Goals, Wanted
from qbxgen.support.progress import status

log = logging.getLogger(__name__)

_MAX_ROUNDS = 30  # a feature that each round halves the way to is reached in these from 1e-9, the thinnest patch
# Refinement is given up once so many times the nodes have not halved the error; or once, at the rate that they have
# shown, the tolerance would take so many times more again. A mesh on its way to a feature grows far more slowly.
_GROWTH = 8
_HOPELESS = 100
_SLOWEST = 0.9  # ratio of the errors of two rounds that is extrapolated; it makes the last change count ninefold
# Plans are mostly this much better than they promise, so outputs up to this sensitive need no tighter ones.
_USUAL_SLACK = 30
# A further round costs as much as twice the nodes would. So a mesh is cut for these margins below `tol`, as long as
# that takes only so many times the nodes.
_MARGINS, _SPARE_NODES = (2, 4, 8), 1.25
# A mesh grows at most so much in a round, beyond a size that takes seconds. Refinement in vain then shows early.
_MOST_GROWTH, _FEW_UNKNOWNS = 4, 20_000
_LEAST_TIGHTENING = 10  # a smaller step would not repay a round


class SurfaceRefinement:
    """Follows one problem from mesh to mesh."""

    def __init__(
        self,
        kind: type[Ansatz],
        conditions: Conditions,
        excitations: Sequence[Excitation],
        first: SurfaceBoundary,
        options: SolveOptions,
        wanted: Wanted,
    ) -> None:
        self._conditions, self._excitations, self._options, self._wanted = conditions, excitations, options, wanted
        self._attempts = SurfaceAttempts(kind, conditions, excitations, options)
        self._comparison = Comparison(conditions, excitations, first, options)
        self._boundary, self._tol = first, max(options.tol, FLOOR)
        self._history: list[tuple[int, float]] = []  # the nodes and the error of each round
        self._earlier: list[tuple[Outputs, float]] = []  # of the last round, each with its largest error
        self._last: list[Outcome] = []

    def run(self, adapt: bool) -> Conclusion:
        """Without `adapt` the first boundary is the only one."""
        cause = None
        with status(self._options.processes.rank == 0) as say, accuracy_checked_elsewhere():
            while cause is None:
                so_far = f", error so far {self._history[-1][1]:.1e} for tol={self._tol:g}" if self._history else ""
                say(f"round {len(self._history) + 1}, {len(self._boundary):,} nodes{so_far}")
                try:
                    with self._options.processes.together():  # so that if one rank lacks memory, all stop
                        cause = self._round(adapt)
                except TooLarge as refusal:
                    if not self._last:
                        raise
                    cause = f"it cannot be refined further, since {refusal}"
        return Conclusion(self._last, cause)

    def _round(self, adapt: bool) -> str | None:
        """Why it is the last, or None."""
        attempts, boundary = self._attempts, self._boundary
        others = attempts.for_comparison(boundary, self._last)
        solved = attempts.on(boundary, others)
        outputs, compared = (self._comparison.outputs(x, attempts.noise) for x in (solved.outcomes, others))
        goals = Goals(self._conditions, self._excitations, boundary, self._wanted, self._tol)
        estimates = self._comparison.estimates(solved.outcomes, outputs, compared, other_order(boundary))
        estimates = self._extrapolated(goals, estimates)
        outcomes, stalled = attempts.judged(solved, [goals.error(x) for x in estimates])
        self._last = [
            x._replace(totals=estimate.totals, largest=estimate.outputs.size, far_error=estimate.errors.far_field)
            for x, estimate in zip(outcomes, estimates, strict=True)
        ]
        error = max(x.error_estimate for x in outcomes)
        self._history.append((len(boundary), error))
        log.info("%d nodes, %d iterations, error %.1e", len(boundary), outcomes[0].iterations, error)

        worst = max(estimates, key=goals.error)
        parts = worst.peaks.sum(axis=1).max(), goals.largest(worst.outputs, worst.errors), attempts.noise
        log.debug("%.1e beside the surfaces, %.1e in the other outputs; plans within %.0e", *parts)
        if stalled:
            return SINGULAR
        is_tightened, is_noise = self._tightened(goals, estimates)
        if error <= self._tol and not is_tightened:
            return "rounding limits a solve in space; ask for a larger tol"  # told only if `tol` is below the floor
        if not adapt:
            return None if is_tightened else "the boundary was used as given; refine it, or pass its surfaces instead"
        if not self._is_stuck():
            self._boundary = self._refined(goals, estimates, solved, is_noise)
            if is_tightened or self._boundary is not boundary:
                return None
        return self._obstacle(error)

    def _extrapolated(self, goals: Goals, estimates: list[Estimate]) -> list[Estimate]:
        """Raised where the outputs have changed since the last round by more than its estimate allowed for.

        If errors fall by the ratio g from round to round, what is left is g/(1 − g) times the last change.
        """
        earlier = self._earlier
        self._earlier = [(x.outputs, goals.largest(x.outputs, x.errors)) for x in estimates]
        if not earlier:
            return estimates
        raised = []
        for estimate, (now, error), (before, expected) in zip(estimates, self._earlier, earlier, strict=True):
            expected = max(expected, self._tol / 10)  # below that, plans make the changes
            ratio = min(error / expected, _SLOWEST) if error < expected else 1 / 2  # a rise shows no rate
            left = goals.largest(now, now.changes_from(before)) * ratio / (1 - ratio)
            raised.append(estimate._replace(errors=estimate.errors.times(left / error if left > error > 0 else 1)))
        return raised

    def _tightened(self, goals: Goals, estimates: list[Estimate]) -> tuple[bool, bool]:
        """Whether plans and GMRES will be tighter from now on; and whether they may be all that is at fault."""
        attempts = self._attempts
        noise = attempts.noise * max(
            *(goals.sensitivity(x.outputs) for x in estimates), *(x.cancellation for x in self._last)
        )
        error = max(goals.largest(x.outputs, x.errors) for x in estimates)
        has_stagnated = len(self._history) > 1 and error > max(self._history[-2][1] / 2, self._tol)
        if self._tol < error < noise or noise > _USUAL_SLACK * self._tol:
            factor = min(noise, max(error, noise / _USUAL_SLACK) * _LEAST_TIGHTENING) / self._tol
        elif has_stagnated and attempts.tightening < _USUAL_SLACK and error < _USUAL_SLACK**2 * noise:
            factor = _USUAL_SLACK  # as a thin gap calls for, which no gain is measured for
        else:
            return False, False
        if not attempts.can_tighten:
            return False, error < noise
        attempts.tightening *= max(factor, _LEAST_TIGHTENING)
        is_far_off = error > _LEAST_TIGHTENING * self._tol  # then a finer mesh would be dear, and may be in vain
        return True, error < noise and (is_far_off or not self._boundary.atlas.has_edges)

    def _refined(self, goals: Goals, estimates: list[Estimate], solved: Solved, is_noise: bool) -> SurfaceBoundary:
        equation = solved.solver.equation
        is_own_adjoint = len(self._excitations) > 1 or equation.ansatz.is_second_kind
        is_own_adjoint |= self._options.only_integrals and not self._wanted.by_name
        respond = None if is_own_adjoint else partial(self._attempts.response, solved.solver)
        sources = [[] if is_noise else list(goals.sources(x, respond)) for x in estimates]

        def cut_for(tol: float) -> SurfaceBoundary:
            cuts = (cut for pair in zip(estimates, sources, strict=True) for cut in goals.cuts(*pair, tol))
            return reduce(or_, cuts).applied_to(self._boundary)

        most = max(_MOST_GROWTH * len(self._boundary), _FEW_UNKNOWNS * len(self._boundary) / equation.size)
        aim, finer = self._tol, cut_for(self._tol)
        while len(finer) > most and (modest := cut_for(aim := 2 * aim)) is not self._boundary:
            finer = modest
        if aim > self._tol:
            return finer
        affordable = _SPARE_NODES * len(finer)
        for margin in _MARGINS:
            safer = cut_for(self._tol / margin)
            if len(safer) > affordable:
                break
            finer = safer
        return finer

    def _is_stuck(self) -> bool:
        nodes, error = self._history[-1]
        if len(self._history) >= _MAX_ROUNDS:
            return True
        if has_critical_edges(self._conditions) and len(self._history) > 1 and nodes > _FEW_UNKNOWNS / 4:
            return True  # at the power that they have, ten times the nodes would gain little
        # The first round may have missed a feature, and so had too small an error.
        for fewer, earlier in self._history[-2:0:-1]:
            if nodes >= _GROWTH * fewer:
                rate = np.log(earlier / error) / np.log(nodes / fewer)
                return bool(error > earlier / 2 or np.log(error / self._tol) > rate * np.log(_HOPELESS))
        is_rounding = not self._attempts.can_tighten and len(self._history) > 2
        return is_rounding and error > self._history[-3][1] / 2

    def _obstacle(self, error: float) -> str:
        if has_critical_edges(self._conditions):
            return (
                "the field is all but too singular to exist at the edges of a material with a negative coefficient; "
                "round them off, as real ones are"
            )
        if self._attempts.gain.field > 100 and self._conditions.domain.wavenumber:
            return SINGULAR
        if not self._attempts.can_tighten:
            return "an output cancels or is very sensitive, so that rounding limits it; ask for a larger tol"
        return (
            "refinement gains too little, as where data jump within a face or are noisy; give such a region a face of "
            "its own, or ask for a larger tol"
        )
