"""Solve at two orders, compare, refine, and solve again, on surfaces."""

import logging
from collections.abc import Callable, Sequence
from functools import partial, reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from qbxgen.errors import TooLarge, accuracy_checked_elsewhere
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary
from qbxgen.solvers.adaptive import SINGULAR, Conclusion
from qbxgen.solvers.ansatz import Ansatz
from qbxgen.solvers.assembly import Excitation
from qbxgen.solvers.attempt import Outcome
from qbxgen.solvers.conditions import Conditions
from qbxgen.solvers.iteration import LinearSolver
from qbxgen.solvers.options import SolveOptions
from qbxgen.solvers.surfaces.attempt import SurfaceAttempts, other_order
from qbxgen.solvers.surfaces.edges import has_critical_edges
from qbxgen.solvers.surfaces.estimate import Comparison, Estimate
from qbxgen.solvers.surfaces.first_mesh import FLOOR
from qbxgen.solvers.surfaces.goals import Goals, Wanted
from qbxgen.solvers.surfaces.history import History
from qbxgen.solvers.surfaces.refining import Cuts
from qbxgen.support.progress import status

log = logging.getLogger(__name__)

# These decide only how fast `tol` is reached, and never whether it is claimed.
_LEAST_TIGHTENING = 10  # of the plans; a smaller step would not repay a round
_MARGINS = (2, 4, 8)  # below `tol`, that a mesh is cut for where they are cheap: a further round would double the time
_SPARE_NODES = 1.25  # what counts as cheap
_MOST_GROWTH = 4  # of a mesh in one round, so that refinement in vain shows early
_FEW_UNKNOWNS = 20_000  # which take seconds; up to these a mesh may grow at once
_RESONANT_GAIN = 100

# Plans of the two orders may err alike, and then the comparison is blind to it. It is trusted with errors of plans up
# to this many times `tol`, since a plan's tolerance bounds its worst target, and an integral has a small part of that.
_MOST_NOISE = 30

_AT_FLOOR = "rounding limits a solve in space; ask for a larger tol"
_AS_GIVEN = "the boundary was used as given; refine it, or pass its surfaces instead"
_CRITICAL = (
    "the field is all but too singular to exist at the edges of a material with a negative coefficient; round them "
    "off, as real ones are"
)
_SENSITIVE = "an output cancels or is very sensitive, so that rounding limits it; ask for a larger tol"
_SLOW = (
    "refinement gains too little, as where data jump within a face or are noisy; give such a region a face of its own, "
    "or ask for a larger tol"
)


class _Round(NamedTuple):
    """It holds the plans, and so must not outlive the next one's start."""

    solver: LinearSolver
    goals: Goals
    estimates: list[Estimate]
    outcomes: list[Outcome]
    has_stalled: bool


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
        self._conditions, self._excitations = conditions, excitations
        self._options, self._wanted = options, wanted
        self._tol = max(options.tol, FLOOR)
        self._attempts = SurfaceAttempts(kind, conditions, excitations, options)
        self._comparison = Comparison(conditions, excitations, first, options)
        self._history = History(self._tol)
        self._boundary = first
        self._last: list[Outcome] = []

    def run(self, adapt: bool) -> Conclusion:
        """Without `adapt` the first boundary is the only one."""
        cause = None
        with status(self._options.processes.rank == 0) as say, accuracy_checked_elsewhere():
            while cause is None:
                so_far = f", error so far {self._history.error:.1e} for tol={self._tol:g}" if self._last else ""
                say(f"round {len(self._history) + 1}, {len(self._boundary):,} nodes{so_far}")
                try:
                    cause = self._step(adapt)
                except TooLarge as refusal:
                    if not self._last:
                        raise
                    cause = f"it cannot be refined further, since {refusal}"
        return Conclusion(self._last, cause)

    def _step(self, adapt: bool) -> str | None:
        """One round, and the mesh for the next; or why there is none. If one rank lacks memory, all keep the same."""
        with self._options.processes.together():
            latest = self._solved()
        self._last = latest.outcomes
        self._history.add(len(self._boundary), max(x.error_estimate for x in latest.outcomes))
        log.info(
            "%d nodes, %d iterations, error %.1e", len(self._boundary), self._last[0].iterations, self._history.error
        )
        with self._options.processes.together():
            return self._prepared(latest, adapt)

    def _solved(self) -> _Round:
        attempts, comparison, boundary = self._attempts, self._comparison, self._boundary
        others = attempts.for_comparison(boundary, self._last)
        solved = attempts.on(boundary, others)
        outputs = comparison.outputs(solved.outcomes, attempts.noise)
        compared = comparison.outputs(others, attempts.noise)
        goals = Goals(self._conditions, boundary, self._wanted, self._tol)
        estimates = comparison.estimates(solved.outcomes, outputs, compared, other_order(boundary))
        estimates = self._history.extrapolated(goals, estimates)
        outcomes, has_stalled = attempts.judged(solved, [goals.error(x) for x in estimates])
        outcomes = [
            x._replace(totals=estimate.totals, largest=estimate.outputs.size, far_error=estimate.errors.far_field)
            for x, estimate in zip(outcomes, estimates, strict=True)
        ]
        return _Round(solved.solver, goals, estimates, outcomes, has_stalled)

    def _prepared(self, latest: _Round, adapt: bool) -> str | None:
        """Tighter plans or a finer mesh for the next round; or why there is none."""
        if latest.has_stalled:
            return SINGULAR
        error = max(latest.goals.largest(x.outputs, x.errors) for x in latest.estimates)
        sensitivity = max(latest.goals.sensitivity(x.outputs) for x in latest.estimates)
        noise = self._attempts.noise * max(sensitivity, *(x.cancellation for x in latest.outcomes))
        log.debug("%.1e in the outputs, of which the plans may cause %.1e", error, noise)
        is_tightened = self._tighten(error, noise)
        if self._history.error <= self._tol and not is_tightened:
            return _AT_FLOOR  # which is told only if `tol` is below that
        if not adapt:
            return None if is_tightened else _AS_GIVEN
        if self._is_stuck():
            return self._obstacle()
        # Where the plans may be all that is at fault, a finer mesh waits; unless an edge is likely to need a little.
        is_near_miss = is_tightened and self._boundary.atlas.has_edges and error < _LEAST_TIGHTENING * self._tol
        may_be_noise = error < noise and not is_near_miss
        coarser, self._boundary = self._boundary, self._cuts(latest, may_be_noise).applied_to(self._boundary)
        return None if is_tightened or self._boundary is not coarser else self._obstacle()

    def _tighten(self, error: float, noise: float) -> bool:
        """Tightens plans and GMRES if their `noise` may explain the outputs' `error`, or hide from it."""
        attempts, tol = self._attempts, self._tol
        has_stagnated = error > tol and not self._history.has_halved(error, 1)
        # A patch's last modes hold noise too. If they come near to it in the next round, no cut would lessen them.
        is_near_noise = tol < min(noise, self._history.error) and self._history.error < _LEAST_TIGHTENING * noise
        if is_near_noise or noise > _MOST_NOISE * tol:
            factor = min(noise, _LEAST_TIGHTENING * max(error, noise / _MOST_NOISE)) / tol
        elif has_stagnated and attempts.tightening == 1 and error < _MOST_NOISE**2 * noise:
            factor = _MOST_NOISE  # once, for a sensitivity that was not foreseen
        else:
            return False
        if not attempts.can_tighten:
            return False
        attempts.tightening *= max(factor, _LEAST_TIGHTENING)
        return True

    def _cuts(self, latest: _Round, only_for_peaks: bool) -> Cuts:
        goals, equation = latest.goals, latest.solver.equation
        adjoint: Callable[[Estimate], np.ndarray] | None = None  # a sweep has too many to solve for
        if self._wanted.is_capacitance:
            adjoint = partial(goals.adjoint_among, latest.estimates)
        elif len(self._excitations) == 1 and not equation.ansatz.is_second_kind:
            adjoint = partial(goals.adjoint_by, partial(self._attempts.response, latest.solver))
        sources = [[] if only_for_peaks else list(goals.sources(x, adjoint)) for x in latest.estimates]

        def cuts_for(tol: float) -> Cuts:
            return reduce(
                or_, (x for pair in zip(latest.estimates, sources, strict=True) for x in goals.cuts(*pair, tol))
            )

        most = max(_MOST_GROWTH, _FEW_UNKNOWNS / equation.size)
        aim, cuts = self._tol, cuts_for(self._tol)
        if cuts.growth <= most:
            safer = [cuts, *(cuts_for(aim / margin) for margin in _MARGINS)]
            return [x for x in safer if x.growth <= _SPARE_NODES * cuts.growth][-1]
        while cuts.growth > most and (fewer := cuts_for(2 * aim)).growth > 1:
            aim, cuts = 2 * aim, fewer
        return cuts

    def _is_stuck(self) -> bool:
        history = self._history
        if has_critical_edges(self._conditions) and len(history) > 1 and len(self._boundary) > _FEW_UNKNOWNS / 4:
            return True  # at the power that they have, ten times the nodes would gain little
        return history.is_hopeless() or not (self._attempts.can_tighten or history.has_halved(history.error, 2))

    def _obstacle(self) -> str:
        if has_critical_edges(self._conditions):
            return _CRITICAL
        if self._attempts.gain.field > _RESONANT_GAIN and self._conditions.domain.wavenumber:
            return SINGULAR
        return _SLOW if self._attempts.can_tighten else _SENSITIVE
