"""The solutions on one discretization. Curves and surfaces each add a check of their own."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from qbxgen.direct.factors import MOST_DENSE
from qbxgen.geometry.curves.graded import on_fine_panels
from qbxgen.geometry.discretizations import AnyBoundary, interpolation_onto
from qbxgen.solvers.ansatz import Ansatz
from qbxgen.solvers.assembly import Equation, Excitation
from qbxgen.solvers.columns import Columns
from qbxgen.solvers.conditioning import NOTABLE, Gain, cannot_trap_waves, has_maximum_principle, measured_gain
from qbxgen.solvers.conditions import Conditions, Kind
from qbxgen.solvers.domain import VOID
from qbxgen.solvers.field import Field
from qbxgen.solvers.incident import PlaneWave
from qbxgen.solvers.iteration import MAX_ITERATIONS, Iterate, LinearSolver
from qbxgen.solvers.options import ROUNDING, SolveOptions
from qbxgen.solvers.totals import Totals
from qbxgen.support.indexing import blocks

# An equation of the first kind is stable only if its quadrature is right for the roughest polynomial on a panel.
_FIRST_KIND_TOL = 1e-10
_VALUES_AT_ONCE = 2**23
_USEFUL_GUESS = 1e-2  # a coarser solution with an error below this is where GMRES starts


class Outcome(NamedTuple):
    """One solution. It holds no plan, so that those of a coarser boundary are freed. Its check fills in the errors."""

    boundary: AnyBoundary
    fields: dict[int, Field]
    nodal: np.ndarray  # (1 or 2, n, components) unknowns
    extra: np.ndarray
    density: np.ndarray  # like `nodal`, as users get it
    outflow: np.ndarray | None
    largest: float  # of the field's values on the boundary, as far as the unknowns, the data and the wave show them
    iterations: int
    residual: float
    error_estimate: float = 0.0
    stress_error: float = 0.0  # for a scalar field the same
    imbalance: float = 0.0
    far_error: float = 0.0  # of the far field, where that is not part of the estimate
    totals: Mapping[bool, Totals] = {}  # by whether they are by name; those whose errors the check has estimated

    @property
    def cancellation(self) -> float:
        """How many times larger than the field its terms are."""
        if not self.largest:  # as for a plate, whose layers are of other kinds too
            return 1.0
        return max(1.0, *(field.size_of_terms() / self.largest for field in self.fields.values()))


class Batch(NamedTuple):
    """Some excitations that share each pass over the kernels, and over the factors."""

    excitations: Sequence[Excitation]
    givens: list[np.ndarray]
    right_sides: np.ndarray  # a column for each
    solved: list[Iterate]
    states: Columns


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

    @property
    def _plan_tol(self) -> float:
        return self._goal / 10 if self._kind.is_second_kind else min(self._goal / 10, _FIRST_KIND_TOL)

    @property
    def _solve_tol(self) -> float:
        return max(self._goal / 20, ROUNDING)

    def _solver(self, equation: Equation) -> LinearSolver:
        return LinearSolver(equation, self._method, self._goal, len(self._excitations))

    def _planned(self, boundary: AnyBoundary, tol: float) -> LinearSolver:
        ansatz = self._kind(self._conditions, boundary, self._options.planner(tol))
        return self._solver(Equation(ansatz, self._excitations))

    def _is_gain_likely(self, boundary: AnyBoundary) -> bool:
        """A bounded region may resonate or be narrow. Up to a size, tight plans cost less than planning again."""
        domain = self._conditions.domain
        may_gain = domain.components > 1 or domain.medium.may_oscillate
        return bool(may_gain and domain.filling[0] == VOID and len(boundary) * domain.components <= MOST_DENSE)

    def _conditioned(self, boundary: AnyBoundary) -> LinearSolver:
        """Planned as accurately as the gain calls for. Loose plans and coarse panels blur a resonance."""
        while True:
            tol = ROUNDING if self._is_gain_likely(boundary) else self._plan_tol
            solver = self._planned(boundary, tol)
            ansatz = solver.equation.ansatz
            if self._is_tame or has_maximum_principle(ansatz) or cannot_trap_waves(ansatz):
                return solver
            gain, before = measured_gain(solver, self._options.placement), self.gain
            self._method = "direct" if solver.has_given_up else self._method
            was_tightest, self.gain = self._goal < 10 * ROUNDING, Gain(*map(max, gain, before))
            self._is_tame = self.gain == Gain() and not solver.is_direct  # else it is cheap to measure again
            if tol <= (NOTABLE if ansatz.is_second_kind else 10) * self._plan_tol or was_tightest or tol == ROUNDING:
                return solver

    def _batches(self, solver: LinearSolver, coarser: Sequence[Outcome]) -> Iterator[Batch]:
        equation, most_steps = solver.equation, 0
        for some in blocks(len(self._excitations), max(_VALUES_AT_ONCE // equation.ansatz.size, 1)):
            batch = self._batch(solver, self._excitations[some], coarser[some])
            most_steps = max(most_steps, *(x.iterations for x in batch.solved))
            yield batch
        self._method = "direct" if solver.has_given_up else self._method
        if self._kind.is_second_kind and not solver.is_direct:
            self._most_iterations = min(200 + 6 * most_steps, MAX_ITERATIONS)

    def _batch(self, solver: LinearSolver, excitations: Sequence[Excitation], coarser: Sequence[Outcome]) -> Batch:
        equation = solver.equation
        given = cache(equation.given)
        givens = [given(excitation.data) for excitation in excitations]
        has_data = any(x.any() for x in {id(x): x for x in givens}.values())
        stacked = np.stack(givens).T if has_data else None
        data = equation.right_sides(stacked, [excitation.wave for excitation in excitations])
        few = Columns(data) if has_data or not solver.is_direct else Columns.spanning(data)
        if solver.is_direct:
            solved = solver.solve_directly(few.basis, self._solve_tol)
        else:
            solved = [self._solved(solver, *pair) for pair in zip_longest(data.T, coarser)]
        solved = [self._for_weak_scatterer(solver, *pair) for pair in zip(solved, few.basis.T, strict=True)]
        unknowns = few._replace(basis=np.stack([x.unknowns for x in solved]).T)
        states = few._replace(basis=equation.state(unknowns.basis, stacked))
        if few.mixture is not None:
            worst = max(solved, key=lambda x: x.residual)
            solved = [worst._replace(unknowns=x) for x in unknowns.rows(lambda x: x)]
        return Batch(excitations, givens, data, solved, states)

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

    def _has_stalled(self, equation: Equation, solved: Iterate, error: float) -> bool:
        """An equation of the second kind needs far fewer steps than it has unknowns, and no more on finer panels."""
        allowed = max(error / 10, 1e-6, self._options.tol)
        return solved.residual > allowed or solved.iterations >= min(equation.size, self._most_iterations)

    def _allowed_imbalance(self, error: float) -> float:
        """What a solve of this error may make of data that balance. Beyond it they are refused."""
        tol = self._options.tol
        return 10 * max(tol, 1e-13) if error <= tol else 1e3 * error


def imbalance_of(equation: Equation, solved: Iterate, given: np.ndarray, allowed: float) -> float:
    """The share of the data that had to give way, for a solution to exist."""
    if not len(equation.freedoms):
        return 0.0
    whole = equation.ansatz.whole(Columns(given[:, None])).basis[:, 0]
    return equation.freedoms.imbalance(equation.multipliers(solved.unknowns), whole, allowed)


def outcomes_of(equation: Equation, batch: Batch) -> Iterator[Outcome]:
    """Before any check."""
    ansatz, slots = equation.ansatz, equation.ansatz.unknowns_on_edges().max()
    outflows, densities = ansatz.outflow(batch.states), ansatz.density(batch.states)
    largest = np.broadcast_to(ansatz.largest_value(batch.states), batch.states.width)
    for i, fields in enumerate(equation.fields(batch.states)):
        unknowns, iterations, residual = batch.solved[i]
        nodal = equation.nodal(unknowns)
        density = nodal if densities is None else densities[i]
        if (offset := batch.excitations[i].offset) is not None:
            density = density + np.multiply.outer(ansatz.unknowns_of_constant(), offset)
        boundary, on_fine = on_fine_panels(ansatz.boundary, nodal[:slots])
        yield Outcome(
            boundary,
            fields,
            on_fine,
            unknowns[len(equation.nodes) :],
            on_fine if density is nodal else on_fine_panels(ansatz.boundary, density[:slots])[1],
            None if outflows is None else on_fine_panels(ansatz.boundary, outflows[i][None])[1][0],
            float(max(largest[i], _size_of_wave(ansatz, batch.excitations[i]))),
            iterations,
            residual,
        )


def _size_of_wave(ansatz: Ansatz, excitation: Excitation) -> float:
    domain, boundary, wave = ansatz.domain, ansatz.boundary, excitation.wave
    if wave is None:
        return 0.0
    if isinstance(wave, PlaneWave) and not (domain.medium.wavenumber or 0).imag:  # which spares a sweep its time
        return abs(wave.amplitude)
    lit = boundary.points[domain.edges_of(0)[boundary.edge_index]]
    return float(np.abs(wave.values(domain.medium, lit, None, ansatz.planner.expert["device"])).max(initial=0))
