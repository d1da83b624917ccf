"""Solutions on panels, checked by their misfit between the nodes."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.solvers.assembly import Equation
from qbxgen.solvers.attempt import Attempts, Batch, Outcome, imbalance_of, outcomes_of
from qbxgen.solvers.conditioning import influence, magnification
from qbxgen.solvers.iteration import Iterate, LinearSolver
from qbxgen.solvers.options import ROUNDING
from qbxgen.solvers.probes import Misfit
from qbxgen.solvers.refining import Powers, are_spent
from qbxgen.solvers.residual import ResidualCheck


class Attempt(NamedTuple):
    outcomes: list[Outcome]
    worst: Misfit  # of all the excitations
    goal: float  # for it
    stalled: bool


class _Checked(NamedTuple):
    outcome: Outcome
    solved: Iterate
    given: np.ndarray
    misfit: Misfit


class CurveAttempts(Attempts):
    """`power` is for `refined_sparingly` after the latest; None for an equation of the second kind."""

    power: np.ndarray | None = None

    def on(self, boundary: Boundary, coarser: Sequence[Outcome]) -> Attempt:
        solver = self._conditioned(boundary)
        equation = solver.equation
        check = ResidualCheck(equation, self._options.checker(self._plan_tol))
        checked: list[_Checked] = []
        for batch in self._batches(solver, coarser):
            misfits = check.misfits(batch.excitations, batch.states, self._magnifications(equation, batch))
            checked += map(_Checked, outcomes_of(equation, batch), batch.solved, batch.givens, misfits)
        self._reconsider(solver, [x.misfit for x in checked])
        stalled = any(self._has_stalled(equation, x.solved, self.gain.field * x.misfit.error) for x in checked)
        outcomes = [self._with_errors(equation, x, stalled) for x in checked]
        worst = Misfit(*np.max([x.misfit for x in checked], axis=0))
        return Attempt(outcomes, worst, max(self._goal, 10 * ROUNDING), stalled)

    def _magnifications(self, equation: Equation, batch: Batch) -> np.ndarray:
        """Errors are relative to the solution, which a resonance may magnify as well."""
        if self.gain.field == 1:
            return np.ones(len(batch.solved))
        pairs = zip(batch.solved, batch.right_sides.T, strict=True)
        return np.clip([magnification(equation, x.unknowns, data) for x, data in pairs], 1, self.gain.field)

    def _with_errors(self, equation: Equation, found: _Checked, stalled: bool) -> Outcome:
        # Evaluating the field adds an error of its own, which the residual cannot see.
        error, stress = (max(gain * max(found.misfit.error, ROUNDING), self._options.tol / 100) for gain in self.gain)
        allowed = np.inf if stalled else self._allowed_imbalance(stress)
        imbalance = imbalance_of(equation, found.solved, found.given, allowed)
        return found.outcome._replace(error_estimate=error, stress_error=stress, imbalance=imbalance)

    @cached_property
    def _powers(self) -> Powers:
        return Powers(self._conditions.domain.is_live)

    def _reconsider(self, solver: LinearSolver, misfits: list[Misfit]) -> None:
        """Lessens the misfits that prove harmless."""
        if self._kind.is_second_kind:
            return
        boundary, worst = cast(Boundary, solver.equation.ansatz.boundary), np.max([x.local for x in misfits], axis=0)
        self.power = self._powers.of(boundary, worst)
        if (spent := worst * are_spent(boundary, self.power)).max() > self._goal / 2:
            reach = influence(solver, boundary, spent, self._goal / 2 / spent.max(), self._options.placement)
            for x in misfits:
                x.local[spent > 0] *= reach
