"""Fluxes, forces and torques that a solve has not checked are confirmed when they are first asked for.

Some are dear, such as the flux through one side of a conductor, and most users never want them. They are confirmed by
solving again, more finely, until two resolutions agree on them.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from threading import RLock
from typing import NamedTuple

import numpy as np

from qbxgen.errors import TooLarge
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.discretizations import AnyBoundary
from qbxgen.solvers.assembly import Excitation
from qbxgen.solvers.attempt import Outcome
from qbxgen.solvers.conditions import Conditions
from qbxgen.solvers.domain import Domain
from qbxgen.solvers.fluxes import jumps_of, moves_rigidly
from qbxgen.solvers.iteration import NoUniqueSolution
from qbxgen.solvers.levels import stiffnesses
from qbxgen.solvers.options import ROUNDING, SolveOptions
from qbxgen.solvers.refining import turns_at_ends
from qbxgen.solvers.totals import Summer, Totals
from qbxgen.support.cache import digest

# By reciprocity, an error e of the field changes a flux by ∫ e·(the adjoint's flux). The adjoint of a whole body's is
# smooth. That of an edge's goes from 0 to 1 round each end, where its flux is 1/θr in a wedge of θ. The error keeps its
# sign over a factor of about 20 in r, from the first node to the third, so both ends give 2·ln 20/θ.
_AT_ENDS = 2 * np.log(20)
_TIGHTER = 100  # than the error that was reached, so that the change from it is all but that error
_TIGHTEST = 10 * ROUNDING
_MOST_SOLVES = 3  # which reach totals that are a million times as sensitive as the field


class Closer(NamedTuple):
    """The ways to solve a problem again."""

    to_tolerance: Callable[[float], list[Outcome]]
    for_totals: Callable[[bool], list[Outcome]] | None  # by name or by body, with their errors; only in space


class Confirmer:
    """Serves the solutions of one call. `closer` is None for a boundary that was given."""

    def __init__(
        self,
        conditions: Conditions,
        excitations: Sequence[Excitation],
        outcomes: Sequence[Outcome],
        options: SolveOptions,
        closer: Closer | None,
    ) -> None:
        self._conditions, self._excitations, self._outcomes = conditions, excitations, outcomes
        self._options, self._closer = options, closer
        self._posed = self._fingerprint()
        self._asked = options.tol  # of the latest solve
        self._tighter: list[list[Outcome]] = []
        self._refined: dict[bool, Sequence[Outcome]] = {}
        self._lock = RLock()

    def _fingerprint(self) -> str:
        """The user's arrays, and the variables that a function reads, may change after the solve."""
        conditions, boundary = self._conditions, self._outcomes[0].boundary
        return digest(conditions.data(boundary).tobytes(), conditions.robin(boundary).tobytes())

    @property
    def closer(self) -> Closer | None:
        """None too if the data have changed."""
        return self._closer if self._closer and self._fingerprint() == self._posed else None

    @property
    def advice(self) -> str:
        """For a total that falls short."""
        if self._closer is None:
            return "the boundary was used as given; pass its shapes instead"
        if self.closer is None:
            return "the data have changed since the solve; solve again, and ask for it before they change"
        return "it is small beside the field, or rounding, memory or a sharp edge limits it; ask for a larger tol"

    def totals(self, index: int, by_name: bool) -> Totals:
        """Of one solution, with errors that are within `tol` if that can be had."""
        with self._lock, self._options.processes.together():
            if by_name not in self._refined and (closer := self.closer) and closer.for_totals:
                self._refined[by_name] = self._outcomes
                with suppress(TooLarge):  # then they come with the errors that they have
                    self._refined[by_name] = closer.for_totals(by_name)
            known = self._refined.get(by_name, self._outcomes)[index].totals
            return known[by_name] if by_name in known else self._by_tighter_solves(index, by_name)

    def _summed(self, outcome: Outcome, index: int, by_name: bool) -> Totals:
        summer = Summer(self._conditions.domain, outcome.boundary, by_name)
        options = {"tol": max(min(outcome.error_estimate, self._options.tol) / 4, ROUNDING), **self._options.placement}
        excitation = self._excitations[index]
        jumps = jumps_of(self._conditions, outcome.boundary, excitation.data)
        return summer.of_solution(outcome.fields, outcome.outflow, excitation.wave, options, jumps)

    def _by_tighter_solves(self, index: int, by_name: bool) -> Totals:
        outcome, tol = self._outcomes[index], self._options.tol
        totals = self._summed(outcome, index, by_name)
        is_unloaded = moves_rigidly(self._conditions, outcome.boundary, self._excitations[index])
        error = 0.0 if is_unloaded else outcome.stress_error * outcome.largest
        totals = with_bounds(totals, self._conditions.domain, outcome.boundary, by_name, error)
        for step in range(_MOST_SOLVES):
            if totals.errors.max(initial=0) <= tol or not self._has_tighter(step):
                break
            tighter = self._tighter[step][index]
            closer = self._summed(tighter, index, by_name)
            changes = np.linalg.norm(closer.changes_from(totals), axis=2)
            if changes.max() <= tol / 2:
                return totals._replace(errors=2 * changes)
            # The change is the error of the looser solve. It is taken to fall only as the root of the field's.
            share = np.sqrt(min(tighter.stress_error / outcome.stress_error, 1))
            outcome, totals = tighter, closer._replace(errors=share * changes)
        return totals

    def _has_tighter(self, step: int) -> bool:
        """Whether so many tighter solves and one more are there, or could be made."""
        if step < len(self._tighter):
            return True
        reached = max(x.stress_error for x in (self._tighter[-1] if self._tighter else self._outcomes))
        if reached > 3 * self._asked or self._asked <= _TIGHTEST or not (closer := self.closer):
            return False
        self._asked = max(reached / _TIGHTER, _TIGHTEST)
        with suppress(TooLarge, NoUniqueSolution):
            self._tighter.append(closer.to_tolerance(self._asked))
        return step < len(self._tighter)


def with_bounds(totals: Totals, domain: Domain, boundary: AnyBoundary, by_name: bool, error: float) -> Totals:
    """With the errors that the field's own absolute `error` may cause."""
    summer = Summer(domain, boundary, by_name)
    # The adjoint falls from 1 to 0 over about the width of its group, or over a wavelength.
    widths = np.minimum(summer.areas ** (1 / (boundary.dim - 1)), domain.length)[:, None] + 1e-300
    of_adjoint = stiffnesses(domain)[domain.present].max() * summer.extents / widths
    if by_name and isinstance(boundary, Boundary):
        sharpest = np.abs(turns_at_ends(boundary)[boundary.panels.joined_end]).max(initial=0)
        of_adjoint *= _AT_ENDS / np.clip(np.pi - sharpest, ROUNDING, np.pi / 2)  # a junction has right angles at most
    elif by_name:  # on a patch the nodes are only 1/p² of its width from an edge, where the field is not checked
        of_adjoint *= boundary.nodes
    return totals._replace(errors=error * of_adjoint / np.where(totals.scales > 0, totals.scales, np.inf))


class Confirmation(NamedTuple):
    """One solution's share of a `Confirmer`."""

    confirmer: Confirmer
    solution: int

    def __call__(self, by_name: bool) -> Totals:
        return self.confirmer.totals(self.solution, by_name)
