"""The solutions on one discretization, and the estimates of their errors."""

from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from itertools import zip_longest
from typing import NamedTuple, cast

import numpy as np

from qbxgen.direct.factors import MOST_DENSE
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.graded import on_fine_panels
from qbxgen.geometry.discretizations import AnyBoundary, interpolation_onto
from qbxgen.solvers.ansatz import Ansatz
from qbxgen.solvers.assembly import Equation, Excitation
from qbxgen.solvers.columns import Columns
from qbxgen.solvers.conditioning import (
    NOTABLE,
    Gain,
    cannot_trap_waves,
    has_maximum_principle,
    influence,
    magnification,
    measured_gain,
)
from qbxgen.solvers.conditions import Conditions, Kind
from qbxgen.solvers.domain import VOID
from qbxgen.solvers.field import Field
from qbxgen.solvers.iteration import MAX_ITERATIONS, Iterate, LinearSolver
from qbxgen.solvers.options import ROUNDING, SolveOptions
from qbxgen.solvers.probes import Misfit
from qbxgen.solvers.refining import Powers, are_spent
from qbxgen.solvers.residual import ResidualCheck
from qbxgen.support.indexing import blocks

# An equation of the first kind is stable only if its quadrature is right for the roughest polynomial on a panel.
_FIRST_KIND_TOL = 1e-10
_VALUES_AT_ONCE = 2**23
_USEFUL_GUESS = 1e-2  # a coarser solution with an error below this is where GMRES starts


class Outcome(NamedTuple):
    """It holds no plan, so that those of a coarser boundary are freed."""

    boundary: AnyBoundary
    fields: dict[int, Field]
    nodal: np.ndarray  # (1 or 2, n, components) unknowns
    extra: np.ndarray
    outflow: np.ndarray | None
    iterations: int
    residual: float
    error_estimate: float
    stress_error: float  # for a scalar field the same
    imbalance: float


class _Checked(NamedTuple):
    solved: Iterate
    misfit: Misfit
    given: np.ndarray
    fields: dict[int, Field]
    outflow: np.ndarray | None


class Attempt(NamedTuple):
    outcomes: list[Outcome]
    worst: Misfit  # of all the excitations
    goal: float  # for it
    stalled: bool


class Attempts:
    """Solves on one boundary after another, and keeps what they have shown of the problem's conditioning."""

    def __init__(
        self, kind: type[Ansatz], conditions: Conditions, excitations: Sequence[Excitation], options: SolveOptions
    ) -> None:
        self._kind, self._conditions, self._excitations, self._options = kind, conditions, excitations, options
        self.gain, self._is_tame, self._most_iterations = Gain(), False, MAX_ITERATIONS
        self._method = options.solver

    @property
    def _goal(self) -> float:
        """For the residual."""
        return self._options.tol / self.gain.stress

    def on(self, boundary: AnyBoundary, coarser: Sequence[Outcome]) -> Attempt:
        solver = self._conditioned(boundary)
        check = ResidualCheck(solver.equation, self._options.checker(self._plan_tol), self._options.only_integrals)
        runs = blocks(len(self._excitations), max(_VALUES_AT_ONCE // solver.equation.ansatz.size, 1))
        solved = [found for some in runs for found in self._checked(solver, check, some, coarser)]
        self._method = "direct" if solver.has_given_up else self._method
        self._reconsider(solver, [x.misfit for x in solved])
        stalled = any(self._has_stalled(solver.equation, x) for x in solved)
        outcomes = [self._outcome(solver.equation, x, stalled) for x in solved]
        if self._kind.is_second_kind and not solver.is_direct:
            self._most_iterations = min(200 + 6 * max(x.iterations for x in outcomes), MAX_ITERATIONS)
        worst = Misfit(*np.max([x.misfit for x in solved], axis=0))
        return Attempt(outcomes, worst, max(self._goal, 10 * ROUNDING), stalled)

    def _reconsider(self, solver: LinearSolver, misfits: list[Misfit]) -> None:
        """A chance to lessen misfits that prove harmless."""

    def _solver(self, equation: Equation) -> LinearSolver:
        return LinearSolver(equation, self._method, self._goal, len(self._excitations))

    def _checked(
        self, solver: LinearSolver, check: ResidualCheck, some: slice, coarser: Sequence[Outcome]
    ) -> Iterator[_Checked]:
        """These excitations share each pass over the kernels, and over the factors."""
        equation, excitations = solver.equation, self._excitations[some]
        given = cache(equation.given)
        givens = [given(excitation.data) for excitation in excitations]
        has_data = any(x.any() for x in {id(x): x for x in givens}.values())
        stacked = np.stack(givens).T if has_data else None
        data = equation.right_sides(stacked, [excitation.wave for excitation in excitations])
        few = Columns(data) if has_data or not solver.is_direct else Columns.spanning(data)
        if solver.is_direct:
            solved = solver.solve_directly(few.basis, self._solve_tol)
        else:
            solved = [self._solved(solver, *pair) for pair in zip_longest(data.T, coarser[some])]
        solved = [self._for_weak_scatterer(solver, *pair) for pair in zip(solved, few.basis.T, strict=True)]
        unknowns = few._replace(basis=np.stack([x.unknowns for x in solved]).T)
        states = few._replace(basis=equation.state(unknowns.basis, stacked))
        if few.mixture is not None:
            worst = max(solved, key=lambda x: x.residual)
            solved = [worst._replace(unknowns=x) for x in unknowns.rows(lambda x: x)]
        # Errors are relative to the solution, which a resonance may magnify as well.
        sizes = np.ones(len(solved))
        if self.gain.field > 1:
            sizes[:] = [magnification(equation, x.unknowns, own) for x, own in zip(solved, data.T, strict=True)]
        misfits = check.misfits(excitations, states, sizes.clip(1, self.gain.field))
        outflows = equation.ansatz.outflow(states)
        for i, fields in enumerate(equation.fields(states)):
            yield _Checked(solved[i], misfits[i], givens[i], fields, None if outflows is None else outflows[i])

    def _has_stalled(self, equation: Equation, found: _Checked) -> bool:
        """An equation of the second kind needs far fewer steps than it has unknowns, and no more on finer panels."""
        allowed = max(self.gain.field * found.misfit.error / 10, 1e-6, self._options.tol)
        return found.solved.residual > allowed or found.solved.iterations >= min(equation.size, self._most_iterations)

    def _outcome(self, equation: Equation, found: _Checked, stalled: bool) -> Outcome:
        ansatz, tol, (unknowns, iterations, residual) = equation.ansatz, self._options.tol, found.solved
        # Evaluating the field adds an error of its own, which the residual cannot see.
        error, stress = (max(gain * max(found.misfit.error, ROUNDING), tol / 100) for gain in self.gain)
        allowed = np.inf if stalled else 10 * max(tol, 1e-13) if stress <= tol else 1e3 * stress
        freedoms = equation.freedoms
        boundary, nodal = on_fine_panels(ansatz.boundary, equation.nodal(unknowns)[: ansatz.unknowns_on_edges().max()])
        return Outcome(
            boundary,
            found.fields,
            nodal,
            unknowns[len(equation.nodes) :],
            None if found.outflow is None else on_fine_panels(ansatz.boundary, found.outflow[None])[1][0],
            iterations,
            residual,
            error,
            stress,
            freedoms.imbalance(equation.multipliers(unknowns), found.given, allowed) if len(freedoms) else 0.0,
        )

    @property
    def _plan_tol(self) -> float:
        return self._goal / 10 if self._kind.is_second_kind else min(self._goal / 10, _FIRST_KIND_TOL)

    def _is_gain_likely(self, boundary: AnyBoundary) -> bool:
        """A bounded region may resonate or be narrow. Up to a size, tight plans cost less than planning again."""
        domain = self._conditions.domain
        may_gain = domain.components > 1 or domain.medium.may_oscillate
        return bool(may_gain and domain.filling[0] == VOID and len(boundary) * domain.components <= MOST_DENSE)

    def _conditioned(self, boundary: AnyBoundary) -> LinearSolver:
        """Planned as accurately as the gain calls for. Loose plans and coarse panels blur a resonance."""
        while True:
            tol = ROUNDING if self._is_gain_likely(boundary) else self._plan_tol
            ansatz = self._kind(self._conditions, boundary, self._options.planner(tol))
            solver = self._solver(Equation(ansatz))
            if self._is_tame or has_maximum_principle(ansatz) or cannot_trap_waves(ansatz):
                return solver
            gain, before = measured_gain(solver, self._options.placement), self.gain
            self._method = "direct" if solver.has_given_up else self._method
            was_tightest, self.gain = self._goal < 10 * ROUNDING, Gain(*map(max, gain, before))
            self._is_tame = self.gain == Gain() and not solver.is_direct  # else it is cheap to measure again
            if (
                ansatz.planner.tol <= (NOTABLE if ansatz.is_second_kind else 10) * self._plan_tol
                or was_tightest
                or tol == ROUNDING
            ):
                return solver

    @property
    def _solve_tol(self) -> float:
        return max(self._goal / 20, ROUNDING)

    def _solved(self, solver: LinearSolver, data: np.ndarray, coarser: Outcome | None) -> Iterate:
        equation, tol = solver.equation, self._solve_tol
        guess, earlier = None, 0
        if coarser and coarser.stress_error < _USEFUL_GUESS:
            onto = interpolation_onto(equation.ansatz.boundary, coarser.boundary)
            nodal = np.broadcast_to(np.stack([onto @ x for x in coarser.nodal]), equation.shape)
            guess, earlier = equation.flat(nodal, coarser.extra), coarser.iterations
        solved = solver.solve(data, tol, guess, self.gain.stress, self._most_iterations)
        if equation.ansatz.has_bounded_density:
            solved = solver.polished(solved, data, tol, self.gain.stress, self._most_iterations)
        return solved._replace(iterations=max(solved.iterations, earlier))

    def _for_weak_scatterer(self, solver: LinearSolver, solved: Iterate, data: np.ndarray) -> Iterate:
        """Its field comes from what little the unknowns differ from the data, so they need more digits."""
        if not (self._kind.is_second_kind and (self._conditions.kind == Kind.INTERFACE).all()):
            return solved
        scale = solver.equation.scales[1]
        strength = np.linalg.norm(scale * (solved.unknowns - data)) / np.linalg.norm(scale * data + 1e-300)
        if strength >= 0.01:
            return solved
        more = solver.solve(data, max(self._solve_tol * strength, ROUNDING / 10), solved.unknowns, most=20)
        return more._replace(iterations=solved.iterations + more.iterations)


class CurveAttempts(Attempts):
    """`power` is for `refined_sparingly` after the latest; None for an equation of the second kind."""

    power: np.ndarray | None = None

    @cached_property
    def _powers(self) -> Powers:
        return Powers(self._conditions.domain.is_live)

    def _reconsider(self, solver: LinearSolver, misfits: list[Misfit]) -> None:
        if self._kind.is_second_kind:
            return
        boundary, worst = cast(Boundary, solver.equation.ansatz.boundary), np.max([x.local for x in misfits], axis=0)
        self.power = self._powers.of(boundary, worst)
        if (spent := worst * are_spent(boundary, self.power)).max() > self._goal / 2:
            reach = influence(solver, boundary, spent, self._goal / 2 / spent.max(), self._options.placement)
            for x in misfits:
                x.local[spent > 0] *= reach
