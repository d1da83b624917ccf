"""Fluxes, forces and torques that a solve has not checked are confirmed when they are first asked for.

Some are dear, such as the flux through one side of a conductor, and most users never want them. They are confirmed by
solving again, more finely, until two resolutions agree on them.
"""

from collections.abc import Callable, Sequence
from threading import RLock
from typing import NamedTuple

import numpy as np

from qbxgen.solvers.assembly import Excitation
from qbxgen.solvers.attempt import Outcome
from qbxgen.solvers.conditions import Conditions
from qbxgen.solvers.fluxes import moves_rigidly
from qbxgen.solvers.levels import stiffnesses
from qbxgen.solvers.options import ROUNDING, SolveOptions
from qbxgen.solvers.totals import Summer, Totals
from qbxgen.support.cache import digest

# By reciprocity, an error e of the field changes a flux by ∫ e·(the adjoint's flux). The adjoint of a whole body's is
# smooth. That of an edge's goes from 0 to 1 round each end, where its flux is 1/θr in a wedge of θ; e changes sign
# within a few factors of e in r, so at two right angles the integral is about this.
_AT_ENDS = 4.0
_TIGHTER = {2: 100, 3: 10}  # than the error that was reached, by dimension; in space each digit doubles the cost
_MOST_SOLVES = 3


class Confirmer:
    """Serves the solutions of one call. `solve` takes a tolerance, and `refine` whether the totals are by name."""

    def __init__(
        self,
        conditions: Conditions,
        excitations: Sequence[Excitation],
        outcomes: Sequence[Outcome],
        options: SolveOptions,
        solve: Callable[[float], list[Outcome]] | None,
        refine: Callable[[bool], list[Outcome]] | None,
    ) -> None:
        self._conditions, self._excitations, self._outcomes = conditions, excitations, outcomes
        self._options, self._solve, self._refine = options, solve, refine
        self._posed = self._fingerprint()
        self._asked = options.tol  # of the latest solve
        self._tighter: list[list[Outcome]] = []
        self._refined: dict[bool, list[Outcome]] = {}
        self._lock = RLock()

    def _fingerprint(self) -> str:
        """A function that the user gave may read variables that change after the solve."""
        if not any(entry.varies for entry in self._conditions.entries):
            return ""
        boundary = self._outcomes[0].boundary
        arrays = [data(boundary) for data in dict.fromkeys(x.data for x in self._excitations)]
        return digest(b"".join(x.tobytes() for x in (*arrays, self._conditions.robin(boundary))))

    @property
    def can_refine(self) -> bool:
        """False for a boundary that was given, or data that have changed."""
        return self._solve is not None and self._fingerprint() == self._posed

    def totals(self, index: int, by_name: bool) -> Totals:
        """Of one solution, with errors that are within `tol` if that can be had."""
        with self._lock, self._options.processes.together():
            outcome = self._outcomes[index]
            if outcome.totals is None:
                return self._by_tighter_solves(index, by_name)
            if self._refine and by_name not in self._refined and self.can_refine:
                self._refined[by_name] = self._refine(by_name)
            return (self._refined.get(by_name, self._outcomes)[index].totals or outcome.totals)[by_name]

    def _summed(self, outcome: Outcome, index: int, by_name: bool, tol: float) -> Totals:
        summer = Summer(self._conditions.domain, outcome.boundary, by_name)
        options = {"tol": max(tol / 4, ROUNDING), **self._options.placement}
        return summer.of_solution(outcome.fields, outcome.outflow, self._excitations[index].wave, options)

    def _by_tighter_solves(self, index: int, by_name: bool) -> Totals:
        outcome, tol = self._outcomes[index], self._options.tol
        totals = self._summed(outcome, index, by_name, outcome.error_estimate)
        totals = totals._replace(errors=self._bounds(outcome, index, totals, by_name))
        for step in range(_MOST_SOLVES):
            if totals.errors.max(initial=0) <= tol or not self._has_tighter(step):
                break
            tighter = self._tighter[step][index]
            closer = self._summed(tighter, index, by_name, tighter.error_estimate)
            changes = np.linalg.norm(closer.changes_from(totals), axis=2)
            if changes.max() <= tol / 2:
                return totals._replace(errors=2 * changes)
            # The change is the error of the looser solve. It is taken to fall only as the root of the field's.
            share = np.sqrt(min(tighter.stress_error / outcome.stress_error, 1))
            outcome, totals = tighter, closer._replace(errors=share * changes)
        return totals

    def _has_tighter(self, step: int) -> bool:
        if step < len(self._tighter):
            return True
        last = self._tighter[-1] if self._tighter else self._outcomes
        reached = max(x.stress_error for x in last)
        is_at_floor = reached > 3 * self._asked or reached < 10 * ROUNDING
        if is_at_floor or self._solve is None or not self.can_refine:
            return False
        self._asked = max(reached / _TIGHTER[last[0].boundary.dim], 10 * ROUNDING)
        self._tighter.append(self._solve(self._asked))
        return True

    def _bounds(self, outcome: Outcome, index: int, totals: Totals, by_name: bool) -> np.ndarray:
        """(groups, parts): the errors that the field's own may cause."""
        domain, boundary, excitation = self._conditions.domain, outcome.boundary, self._excitations[index]
        if moves_rigidly(self._conditions, boundary, excitation):
            return np.zeros(totals.scales.shape)
        size = outcome.largest
        if excitation.wave:
            size = max(
                size, np.abs(excitation.wave.values(domain.medium, boundary.points, None, self._options.device)).max()
            )
        summer = Summer(domain, boundary, by_name)
        widths = np.minimum(summer.areas ** (1 / (boundary.dim - 1)), domain.length)[:, None] + 1e-300
        of_adjoint = stiffnesses(domain)[domain.present].max() * summer.extents / widths * (_AT_ENDS if by_name else 1)
        return outcome.stress_error * size * of_adjoint / np.where(totals.scales > 0, totals.scales, np.inf)


class Confirmation(NamedTuple):
    """One solution's share of a `Confirmer`."""

    confirmer: Confirmer
    solution: int

    def __call__(self, by_name: bool) -> Totals:
        return self.confirmer.totals(self.solution, by_name)

    @property
    def can_refine(self) -> bool:
        return self.confirmer.can_refine
