"""Solve, check, refine, and solve again until the tolerance is met."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np

from qbxgen.errors import QbxError, accuracy_checked_elsewhere, warn_accuracy
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.nodes import Nodes
from qbxgen.operators import Operator
from qbxgen.solvers.conditioning import NOTABLE, Gain, magnification, measured_gain
from qbxgen.solvers.data import Data
from qbxgen.solvers.formulations import Formulation, Map, Planner
from qbxgen.solvers.iteration import MAX_ITERATIONS, Iterate, iterate
from qbxgen.solvers.regions import bounded_parts
from qbxgen.solvers.residual import Probes, refined
from qbxgen.support.processes import Processes

log = logging.getLogger(__name__)

_MAX_ROUNDS = 14
_ROUNDING = 1e-14
_USEFUL_GUESS = 1e-2  # a coarser solution with an error below this is where GMRES starts
_MAX_DATA_PANELS = 4096  # that refinement for the data may add; noise would call for ever more


class Outcome(NamedTuple):
    formulation: Formulation
    iterate: Iterate
    error_estimate: float
    stress_error: float  # for a scalar field the same


@dataclass
class Study:
    """One kind of equation with one or more sets of data. `options` go to every plan."""

    formulate: Callable[[Boundary, Planner], Formulation]
    is_flux: tuple[bool, ...]
    datas: list[Data]
    tol: float
    processes: Processes
    options: dict[str, Any] = field(default_factory=dict)
    gain: Gain | None = None  # until it is measured
    most_iterations: int = MAX_ITERATIONS

    def run(self, boundary: Boundary, adapt: bool) -> list[Outcome]:
        if adapt:
            boundary = self._resolving_data(boundary)
        history: list[float] = []
        best: list[Outcome] = []
        outcomes: list[Outcome] = []
        earlier_gain = 1.0
        for _ in range(_MAX_ROUNDS):
            with accuracy_checked_elsewhere():
                outcomes, excess, stalled = self._attempt(boundary, outcomes)
            error, gain = max(outcome.stress_error for outcome in outcomes), self._gain.stress
            log.info("%d nodes, %d iterations, error %.1e", len(boundary), outcomes[0].iterate.iterations, error)
            if gain > NOTABLE * earlier_gain:  # earlier estimates were too hopeful
                history, earlier_gain = [], gain
            best = outcomes if not history or error < min(history) else best
            history.append(error)
            # While a feature is unresolved the error may stay large; once it is small, it must fall.
            stuck = len(history) > 2 and 1e-5 * gain > error > min(history[:-2]) / 2
            stuck |= len(history) > 2 and error > 2 * history[-2] > 4 * history[-3]  # noise grows as panels shrink
            stuck |= error < 30 * _ROUNDING * gain or gain * _ROUNDING > 1e-3
            if error <= self.tol or not adapt or stalled or stuck or (excess > 1).sum() > _MAX_DATA_PANELS:
                break
            if (finer := refined(boundary, excess, known_singular=True)) is None:
                break
            boundary = finer
            self.most_iterations = min(200 + 6 * max(x.iterate.iterations for x in outcomes), MAX_ITERATIONS)
        if (reached := max(outcome.error_estimate for outcome in best)) > self.tol and self.processes.rank == 0:
            cause = (
                "the problem is singular or nearly so, as at a resonance, or its kernel is noisy"
                if stalled or self._gain.field > 100
                else "refinement no longer helps: rounding, corners or rough data limit it; ask for a larger tol"
                if adapt
                else "the boundary was used as given; refine it, or pass its curves instead"
            )
            warn_accuracy(f"the solution reached an error of about {reached:.1e}, not tol={self.tol:g}; {cause}")
        return best

    @property
    def _gain(self) -> Gain:
        return self.gain or Gain()

    @property
    def _goal(self) -> float:
        """For the residual."""
        return self.tol / self._gain.stress

    def _resolving_data(self, boundary: Boundary) -> Boundary:
        most = len(boundary.panels) + _MAX_DATA_PANELS
        for _ in range(60):
            excess = np.max([self._data_errors(data, boundary)[1] for data in self.datas], axis=0)
            finer = refined(boundary, excess, known_singular=False)
            if finer is None or len(finer.panels) > most:
                break
            boundary = finer
        return boundary

    def _data_errors(self, data: Data, boundary: Boundary) -> tuple[float, np.ndarray]:
        probes = Probes(boundary)
        between, exact = boundary.interpolation(probes.panel, probes.s), data(probes)
        misfit = np.stack([between @ values for values in data(boundary)]) - exact
        # Rounding in the points alone changes the data by its slope times this.
        noise = 2e-16 * np.abs(boundary.points).max() / boundary.atlas.size.min()
        return probes.errors(misfit, exact, self.is_flux, max(self.tol, 20 * _ROUNDING, 20 * noise))

    def _planner(self, boundary: Boundary, targets: Nodes, options: dict[str, Any]) -> Planner:
        def on(op: Operator, side: int = 0) -> Map:
            name = {1: "exterior", -1: "interior"}.get(side)
            plan = op.on(
                boundary,
                name,
                targets=targets,
                comm=self.processes.comm,
                tol=max(self._goal / 10, _ROUNDING),
                **options,
            )
            return lambda x: (plan @ x.ravel()).reshape(len(targets), -1)

        return on

    def _attempt(self, boundary: Boundary, coarser: list[Outcome]) -> tuple[list[Outcome], np.ndarray, bool]:
        on_self = self._planner(boundary, boundary, self.options)
        formulation = self.formulate(boundary, on_self)
        datas = [self._compatible(formulation, data) for data in self.datas]
        equation = self._conditioned(formulation, on_self)
        iterates = [self._iterate(formulation, equation, *pair) for pair in zip_longest(datas, coarser)]
        del equation

        # The check uses the default quadrature, whatever the expert options say.
        probes = Probes(boundary)
        check = formulation.equation(self._planner(boundary, probes, {"device": self.options.get("device")}))
        outcomes, excess = [], np.zeros(len(boundary.panels))
        for data, given, solved in zip(self.datas, datas, iterates, strict=True):
            # Errors are relative to the solution, which a resonance may magnify as well.
            size = max(1.0, min(magnification(formulation, solved.unknowns, given), self._gain.field))
            exact = data(probes)
            misfit = (check(solved.unknowns) - exact) / size
            error, own = probes.errors(misfit, exact, self.is_flux, max(self._goal, 10 * _ROUNDING))
            # Evaluating the field adds an error of its own, which the residual cannot see.
            estimates = (max(gain * max(error, _ROUNDING), self.tol / 100) for gain in self._gain)
            outcomes.append(Outcome(formulation, solved, *estimates))
            excess = np.maximum(excess, own)
        # An equation of the second kind needs far fewer steps than it has unknowns, and no more on finer panels.
        stalled = any(
            x.residual > max(error / 10, 1e-6, self.tol) or x.iterations >= min(x.unknowns.size, self.most_iterations)
            for _, x, error, _ in outcomes
        )
        return outcomes, excess, stalled

    def _conditioned(self, formulation: Formulation, on_self: Planner) -> Map:
        """The equation, planned as accurately as its gain calls for. Loose plans and coarse panels blur a resonance."""
        equation = formulation.equation(on_self)
        while not formulation.has_maximum_principle and self.gain != Gain():
            gain, before = measured_gain(formulation, equation, self.processes, self.options.get("device")), self._gain
            was_tightest, self.gain = self._goal < 10 * _ROUNDING, Gain(*map(max, gain, before))
            if gain.stress <= NOTABLE * before.stress or was_tightest:
                break
            equation = formulation.equation(on_self)
        return equation

    def _iterate(self, formulation: Formulation, equation: Map, data: np.ndarray, coarser: Outcome | None) -> Iterate:
        apply = formulation.completed(equation)
        tol, scale = max(self._goal / 20, _ROUNDING), formulation.scale
        limits: dict[str, Any] = {"gain": self._gain.stress, "most": self.most_iterations}
        guess, earlier = None, 0
        if coarser and coarser.stress_error < _USEFUL_GUESS:
            old = coarser.formulation.boundary
            onto = old.interpolation(*old.place(formulation.boundary))
            guess, earlier = np.stack([onto @ x for x in coarser.iterate.unknowns]), coarser.iterate.iterations
        first = iterate(apply, data, scale, tol, self.processes, guess, **limits)
        steps, first = first.iterations, first._replace(iterations=max(first.iterations, earlier))
        if any(self.is_flux) or first.residual > 1e-6 or scale.max() < 10 * scale.min():
            return first
        # The L² norm hardly sees short panels, but values must be right on them too.
        if np.abs(apply(first.unknowns) - data).max() <= 10 * tol * np.abs(data).max():
            return first
        second = iterate(
            apply, data, np.ones(1), 5 * tol / np.sqrt(data.size), self.processes, first.unknowns, **limits
        )
        return Iterate(second.unknowns, max(steps + second.iterations, earlier), first.residual)

    def _compatible(self, formulation: Formulation, data: Data) -> np.ndarray:
        boundary, vectors = formulation.boundary, formulation.null_vectors()
        values = data(boundary)
        if vectors is None:
            return values
        part, flux = (
            bounded_parts(boundary, formulation.side),
            (formulation.weights * vectors * values[0]).sum(axis=1),
        )
        allowed = (
            10
            * max(self.tol, 1e-13, self._data_errors(data, boundary)[0])
            * (formulation.weights * np.abs(values[0])).sum()
        )
        for curve in np.unique(part[part >= 0]):
            if abs(net := flux[part == curve].sum()) > allowed:
                raise QbxError(
                    f"the data are incompatible: the net flux through the boundary of the region inside curve {curve} "
                    f"is {net:.3g}, and a solution exists only if it is zero; change the data so that it balances"
                )
        return values
