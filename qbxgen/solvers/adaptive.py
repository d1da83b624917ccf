"""Solve, check, refine, and solve again until the tolerance is met, or the error no longer falls."""

import logging
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qbxgen.errors import accuracy_checked_elsewhere, warn_accuracy
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.solvers.ansatz import Ansatz
from qbxgen.solvers.assembly import Excitation
from qbxgen.solvers.attempt import Outcome
from qbxgen.solvers.conditioning import NOTABLE
from qbxgen.solvers.conditions import Conditions
from qbxgen.solvers.corners import Corners
from qbxgen.solvers.first_mesh import MAX_DATA_PANELS, following_features, resolving_data, sources_of
from qbxgen.solvers.iteration import NoUniqueSolution
from qbxgen.solvers.options import ROUNDING, SolveOptions
from qbxgen.solvers.probed import CurveAttempts

log = logging.getLogger(__name__)

_MAX_ROUNDS = 14
_IMBALANCE = "the data do not balance exactly, as they must for a solution to exist"
SINGULAR = "the problem is singular or nearly so, as at a resonance, or its kernel is noisy"


class Conclusion(NamedTuple):
    """One outcome for each excitation, all on one boundary; and the cause, should they fall short."""

    outcomes: list[Outcome]
    cause: str

    def warned(self, options: SolveOptions) -> list[Outcome]:
        """The outcomes, after a warning if they fall short."""
        reached = max(x.error_estimate for x in self.outcomes)
        figure = max(reached, *(x.imbalance for x in self.outcomes))
        if figure > options.tol and options.processes.rank == 0:
            cause = self.cause if reached > options.tol else _IMBALANCE
            warn_accuracy(f"the solution reached an error of about {figure:.1e}, not tol={options.tol:g}; {cause}")
        return [x._replace(error_estimate=max(x.error_estimate, x.imbalance)) for x in self.outcomes]


def _is_stuck(history: list[tuple[int, float]], gain: float, tol: float, excess: np.ndarray) -> bool:
    """From the number of nodes and the error of each round, and the last one's misfits."""
    (nodes, error), errors = history[-1], [error for _, error in history]
    # Rounding shows on all panels alike, so a misfit on a few has another cause.
    is_local = excess.max() > 20 and np.quantile(excess, 0.9) < 2 and error < 3 * tol
    if (error < 30 * ROUNDING * gain and not is_local) or gain * ROUNDING > 1e-3:
        return True
    if len(history) < 3:
        return False
    # Just short of a loose tolerance, the last misfit is often at one thin corner or break, and yields to a few more
    # rounds. They are worth trying while they add few nodes.
    if 1e5 * ROUNDING * gain < tol and error < 30 * tol and len(history) < 8 and nodes < 2 * history[1][0]:
        return False
    if error > 2 * errors[-2] > 4 * errors[-3]:  # noise grows as panels shrink
        return True
    # The error may stay large while a feature is unresolved, but the smaller it is, the sooner it must fall.
    growth = 1 if error < 1e-5 * gain else 3 if error < 1e-2 * gain else 50
    if any(nodes >= growth * fewer and error > earlier / 2 for fewer, earlier in history[:-2]):
        return True
    return len(errors) > 3 and min(errors[-3:]) > errors[-4] / 2


class Rounds:
    """What the solves on ever finer boundaries have given."""

    def __init__(self) -> None:
        self.history: list[tuple[int, float]] = []  # the nodes and the error of each
        self.best: list[Outcome] = []
        self.last: list[Outcome] = []

    def add(self, nodes: int, outcomes: list[Outcome]) -> float:
        error, self.last = max(outcome.stress_error for outcome in outcomes), outcomes
        log.info("%d nodes, %d iterations, error %.1e", nodes, outcomes[0].iterations, error)
        self.best = outcomes if all(error < earlier for _, earlier in self.history) else self.best
        self.history.append((nodes, error))
        return error

    def meet(self, tol: float) -> bool:
        """The estimate for stresses is a generous one, so a near miss of theirs is not worth a finer mesh."""
        error = self.history[-1][1]
        return error <= tol or (error < 3 * tol and all(x.error_estimate <= tol for x in self.last))


def solved_adaptively(
    kind: type[Ansatz],
    conditions: Conditions,
    excitations: Sequence[Excitation],
    boundary: Boundary,
    adapt: bool,
    options: SolveOptions,
) -> Conclusion:
    """Without `adapt` the boundary is used as given."""
    if adapt:
        boundary = following_features(boundary, sources_of(excitations, 2))
        boundary = resolving_data(boundary, conditions, excitations, options)
    corners = Corners(conditions, options.tol, adapt and kind.has_power_densities and options.has_default_quadrature)
    if adapt and kind.is_second_kind:  # the other kind is singular only where the field is
        boundary = corners.predicted(boundary)
    attempts, rounds = CurveAttempts(kind, conditions, excitations, options), Rounds()
    earlier_gain, lacks_flux = 1.0, conditions.domain.medium.order == 2 and conditions.domain.medium.jump is None
    for _ in range(_MAX_ROUNDS):
        coarse = corners.compressed(boundary, attempts.gain.stress)
        try:
            with accuracy_checked_elsewhere():
                outcomes, worst, goal, stalled = attempts.on(coarse, rounds.last)
        except NoUniqueSolution:
            # After a good solution it is the panels that are at fault, as deep in a cusp.
            if not rounds.best or max(x.error_estimate for x in rounds.best) > 1e-3:
                raise
            break
        excess, gain = worst.excess(coarse, goal), attempts.gain.stress
        if gain > NOTABLE * earlier_gain:  # earlier estimates were too hopeful
            rounds.history, earlier_gain = [], gain
        error = rounds.add(len(coarse), outcomes)
        if rounds.meet(options.tol) or not adapt or stalled or _is_stuck(rounds.history, gain, options.tol, excess):
            break
        is_hopeless = lacks_flux and len(rounds.history) > 1 and error > 1
        if is_hopeless or (excess > 1).sum() > MAX_DATA_PANELS:
            break
        finer = corners.refined(coarse, excess, attempts.power)
        if finer is None:
            break
        boundary = finer
    is_undeclared = (
        lacks_flux and boundary.panels.corner_end.any() and max(x.error_estimate for x in rounds.best) > 1e-3
    )
    cause = (
        "at sharp corners, an anisotropic kernel must declare its flux with conormal="
        if is_undeclared
        else SINGULAR
        if stalled or attempts.gain.field > 100
        else "refinement no longer helps: rounding, corners or rough data limit it; ask for a larger tol"
        if adapt
        else "the boundary was used as given; refine it, or pass its curves instead"
    )
    return Conclusion(rounds.best, cause)
