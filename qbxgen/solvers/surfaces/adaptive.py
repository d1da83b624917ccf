"""Solve, check, refine, and solve again, on surfaces."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from qbxgen.errors import TooLarge, accuracy_checked_elsewhere
from qbxgen.geometry.discretizations import AnyBoundary
from qbxgen.geometry.surfaces.atlas import SurfaceAtlas
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary
from qbxgen.geometry.surfaces.discretize import divided, is_unresolved, order_for
from qbxgen.quadrature.wavelength import phase_within
from qbxgen.solvers.adaptive import SINGULAR, Rounds, concluded
from qbxgen.solvers.ansatz import Ansatz
from qbxgen.solvers.assembly import Equation, Excitation
from qbxgen.solvers.attempt import Attempts, Outcome
from qbxgen.solvers.conditions import Conditions, Kind
from qbxgen.solvers.first_mesh import representatives, signals_of, wavenumbers
from qbxgen.solvers.iteration import LinearSolver
from qbxgen.solvers.options import SolveOptions
from qbxgen.solvers.probes import Misfit
from qbxgen.solvers.surfaces.iteration import SurfaceSolver
from qbxgen.solvers.surfaces.measure import SurfaceMeasure, powers_at_sides
from qbxgen.solvers.surfaces.probes import SurfaceProbes
from qbxgen.solvers.surfaces.refining import refined
from qbxgen.support.limits import MAX_PATCH_NODES

_MAX_ROUNDS = 12
_FLOOR = 1e-12
_MOST_DATA_NODES = 100_000  # that refinement for the data may add; a jump would call for ever more


def first_patches(conditions: Conditions, tol: float) -> SurfaceBoundary:
    """They resolve the waves, and the shape only roughly: a solution may be far simpler than that."""
    atlas, tol, k = cast(SurfaceAtlas, conditions.domain.atlas), max(tol, _FLOOR), wavenumbers(conditions.domain)
    order = order_for(atlas, tol, float((k * atlas.size[atlas.edges.curve]).max()))
    # The slope of a wave is rougher than the wave, and a further node costs far less than a further round.
    spare = bool(k.any() and (conditions.kind == Kind.FLUX).any() and not atlas.has_edges and order < MAX_PATCH_NODES)
    boundary = SurfaceBoundary.uncut(atlas, order + spare, tol)
    longest = 2 * phase_within(order, tol / 3) / (k[boundary.face] + 1e-300)
    if any(entry.varies for entry in conditions.entries):  # a function may have narrow features
        longest = np.minimum(longest, boundary.sizes * order / 16)
    # A long, thin patch is near all of its neighbours, and seldom resolves what happens at its ends.
    longest = np.minimum(longest, np.maximum(boundary.sizes / 4, 8 * boundary.widths))
    return divided(boundary, longest[:, None]).until(lambda coarse: is_unresolved(coarse, order, 30 * tol**0.6, True))


def _resolving_data(
    boundary: SurfaceBoundary, conditions: Conditions, excitations: Sequence[Excitation], options: SolveOptions
) -> SurfaceBoundary:
    if not any(entry.varies for entry in conditions.entries) and not excitations[0].wave:
        return boundary
    most, goal = len(boundary) + _MOST_DATA_NODES, max(options.tol, _FLOOR)
    while True:
        probes, found = SurfaceProbes(boundary), []
        measure, is_flux = SurfaceMeasure(probes, conditions, False), np.repeat([[False], [True]], len(probes.nodes), 1)
        for excitation in representatives(excitations):
            nodal, exact = (
                signals_of(conditions, excitation, options.expert["device"], x) for x in (boundary, probes.nodes)
            )
            off = np.stack([probes.interpolation @ values for values in nodal]) - exact
            found.append(measure(np.abs(off).max(axis=2)[None], np.abs(exact).max(axis=2)[None], is_flux, 0.0))
        misfit = Misfit(*np.max(found, axis=0)[:, 0])
        finer = (
            boundary if misfit.error < goal else refined(boundary, misfit, goal, np.ones((len(boundary.patches), 4)))
        )
        if finer is boundary or len(finer) > most:
            return boundary
        boundary = finer


class _Attempts(Attempts):
    """Here a tighter plan or a further step is dear."""

    @property
    def _plan_tol(self) -> float:
        return max(self._goal / (3 if self._kind.is_second_kind else 10), _FLOOR / 4)

    @property
    def _solve_tol(self) -> float:
        return max(self._goal / 10, _FLOOR / 10)

    def _is_gain_likely(self, boundary: AnyBoundary) -> bool:
        return False

    def _solver(self, equation: Equation) -> LinearSolver:
        return SurfaceSolver(equation, self._method, self._goal, len(self._excitations))


def _is_stuck(history: list[tuple[int, float]]) -> bool:
    """From the nodes and the error of each round."""
    nodes, error = history[-1]
    return (
        error < _FLOOR
        or any(nodes > 4 * fewer and error > earlier / 2 for fewer, earlier in history[:-2])
        or (len(history) > 4 and error > history[-5][1] / 2)
    )


def solved_on_surfaces(
    kind: type[Ansatz],
    conditions: Conditions,
    excitations: Sequence[Excitation],
    boundary: SurfaceBoundary,
    adapt: bool,
    options: SolveOptions,
) -> list[Outcome]:
    """One outcome for each excitation, all on one boundary. Without `adapt` that is the one given."""
    if adapt:
        boundary = _resolving_data(boundary, conditions, excitations, options)
    attempts, rounds = _Attempts(kind, conditions, excitations, options), Rounds()
    cause = "refinement no longer helps: rounding, edges or rough data limit it; ask for a larger tol"
    try:
        for _ in range(_MAX_ROUNDS):
            with accuracy_checked_elsewhere():
                outcomes, worst, goal, stalled = attempts.on(boundary, rounds.last)
            rounds.add(len(boundary), outcomes)
            if stalled or attempts.gain.field > 100:
                cause = SINGULAR
            if rounds.meet(options.tol) or not adapt or stalled or _is_stuck(rounds.history):
                break
            goal = max(goal, _FLOOR)
            if (finer := refined(boundary, worst, goal, powers_at_sides(boundary, conditions))) is boundary:
                break
            boundary = finer
    except TooLarge as refusal:
        if not rounds.best:
            raise
        cause = f"it cannot be refined further, since {refusal}"
    return concluded(
        rounds.best,
        cause if adapt else "the boundary was used as given; refine it, or pass its surfaces instead",
        options,
    )
