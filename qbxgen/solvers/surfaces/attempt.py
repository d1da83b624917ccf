"""The solutions on one set of patches, at two orders."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qbxgen.geometry.discretizations import AnyBoundary
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary
from qbxgen.solvers.assembly import Data, Equation
from qbxgen.solvers.attempt import Attempts, Outcome, imbalance_of, outcomes_of
from qbxgen.solvers.columns import Columns
from qbxgen.solvers.field import Field
from qbxgen.solvers.iteration import Iterate, LinearSolver
from qbxgen.solvers.surfaces.first_mesh import FLOOR
from qbxgen.solvers.surfaces.iteration import SurfaceSolver

# Plans and GMRES each take this share of the goal. The comparison sees what they leave, and multiplies it by about 3.
_SHARE = 1 / 10
# No mesh explains an imbalance of this share of the data. Data that are all imbalance must be refused at once: they
# leave a solution of zero, whose relative error never falls.
_SURE_IMBALANCE = 0.5
_RESPONSE_TOL = 1e-3  # a response only ranks the patches, by its last modes


def other_order(boundary: SurfaceBoundary) -> int:
    """One less; or one more, if that would leave a single node."""
    return boundary.order - 1 if boundary.order > 2 else boundary.order + 1


class Solved(NamedTuple):
    """At one order. It holds the plans, so it must not outlive its round."""

    solver: LinearSolver
    outcomes: list[Outcome]
    iterates: list[Iterate]
    givens: list[np.ndarray]


class SurfaceAttempts(Attempts):
    """Here a tighter plan or a further step is dear. `tightening` grows if outputs prove to need more digits."""

    tightening = 1.0

    @property
    def _goal(self) -> float:
        return super()._goal / self.tightening

    @property
    def _plan_tol(self) -> float:
        return max(_SHARE * self._goal, FLOOR / 4)

    @property
    def _solve_tol(self) -> float:
        return max(_SHARE * self._goal, FLOOR / 10)

    @property
    def noise(self) -> float:
        """The most that plans and GMRES may change the field, relative to its size."""
        return self._plan_tol * self.gain.stress

    @property
    def can_tighten(self) -> bool:
        return self._plan_tol > FLOOR / 4

    def _is_gain_likely(self, boundary: AnyBoundary) -> bool:
        return False

    def _solver(self, equation: Equation) -> LinearSolver:
        return SurfaceSolver(equation, self._method, self._goal, len(self._excitations))

    def for_comparison(self, boundary: SurfaceBoundary, earlier: Sequence[Outcome]) -> list[Outcome]:
        """At the `other_order`. The gain is measured on it."""
        other = SurfaceBoundary(boundary.atlas, boundary.roots, boundary.boxes, other_order(boundary), boundary.tol)
        solver = self._conditioned(other)
        # Only a resonance can show on a finer mesh: the first one has every neck and gap.
        self._is_tame |= not any(medium.may_oscillate for medium, _ in self._conditions.domain.regions)
        return self._all(solver, earlier).outcomes

    def on(self, boundary: SurfaceBoundary, others: Sequence[Outcome]) -> Solved:
        """After `for_comparison`, whose solutions are where GMRES starts."""
        return self._all(self._planned(boundary, self._plan_tol), others)

    def _all(self, solver: LinearSolver, earlier: Sequence[Outcome]) -> Solved:
        solved = Solved(solver, [], [], [])
        for batch in self._batches(solver, earlier):
            solved.outcomes.extend(outcomes_of(solver.equation, batch))
            solved.iterates.extend(batch.solved)
            solved.givens.extend(batch.givens)
        return solved

    def judged(self, solved: Solved, errors: Sequence[float]) -> tuple[list[Outcome], bool]:
        """The outcomes with these estimates; and whether GMRES has stalled, so that a finer mesh would not help."""
        equation = solved.solver.equation
        stalled = any(self._has_stalled(equation, *pair) for pair in zip(solved.iterates, errors, strict=True))
        outcomes = []
        for outcome, iterate, given, error in zip(solved.outcomes, solved.iterates, solved.givens, errors, strict=True):
            # What GMRES has left is common to both orders, and evaluating the field adds an error of its own.
            error = max(error, self.gain.field * max(iterate.residual, FLOOR / 10), self._options.tol / 100)
            allowed = np.inf if stalled else min(self._allowed_imbalance(error), _SURE_IMBALANCE)
            imbalance = imbalance_of(equation, iterate, given, allowed)
            outcomes.append(outcome._replace(error_estimate=error, stress_error=error, imbalance=imbalance))
        return outcomes, stalled

    def response(self, solver: LinearSolver, data: Data) -> dict[int, Field]:
        """The rough solution for other data."""
        equation = solver.equation
        given = equation.given(data)[:, None]
        right_side = equation.right_sides(given, [None])[:, 0]
        unknowns = solver.response(right_side, max(_RESPONSE_TOL / self.gain.stress, self._solve_tol))
        return equation.fields(Columns(equation.state(unknowns[:, None], given)))[0]
