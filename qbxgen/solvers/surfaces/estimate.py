"""The errors of a solution in space, from a second one with one node fewer along each side of every patch.

The two have plans and linear solves of their own, and are compared in what users get: the field, the far field, and
each flux, force and torque. So whatever magnifies an error, be it a neck, a contrast or a resonance, magnifies their
difference too. Only the field right beside a surface is judged otherwise, by the modes that its patch lacks.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from qbxgen.geometry.surfaces.boundary import SurfaceBoundary
from qbxgen.solvers.assembly import Excitation
from qbxgen.solvers.attempt import Outcome
from qbxgen.solvers.conditions import Conditions
from qbxgen.solvers.far_field import far_fields
from qbxgen.solvers.fluxes import jumps_between_faces, moves_rigidly
from qbxgen.solvers.options import SolveOptions
from qbxgen.solvers.surfaces.edges import has_open_border, is_beside_edge, powers_at_sides
from qbxgen.solvers.surfaces.roughness import Lines
from qbxgen.solvers.surfaces.samples import Samples, directions_all_round
from qbxgen.solvers.totals import Summer, Totals

# Where errors fall like p^−s, that of order p is the difference from order p − 1 over (p/(p − 1))^s − 1. This margin
# covers an s that is half what the angle predicts, as at a vertex; and errors of opposite signs that half cancel.
_MARGIN = 2.0
# Elsewhere they fall by half or more with each order, as the first patches see to, so the difference is a bound.
_OF_SMOOTH = 1.0


class Outputs(NamedTuple):
    """Of one solution. What is not checked is empty."""

    field: np.ndarray  # (points, components), with any wave
    far_field: np.ndarray
    totals: tuple[Totals, Totals] | None  # by body and by name


class Estimate(NamedTuple):
    """The relative errors of one solution."""

    peaks: np.ndarray  # (patches, direction): of the field beside each patch, away from edges
    field: float  # away from the surfaces
    far_field: float
    totals: tuple[Totals, Totals] | None
    changes: tuple[np.ndarray, np.ndarray] | None  # of those, from the lower order
    energies: np.ndarray  # (patches, direction, end): where the errors come from
    size: float  # of the field
    far_size: float
    is_loaded: bool  # else every flux is zero, and has no relative error

    def times(self, factor: float) -> "Estimate":
        """With the errors from the comparison so much larger."""
        totals = self.totals and tuple(x._replace(errors=factor * x.errors) for x in self.totals)
        return self._replace(field=factor * self.field, far_field=factor * self.far_field, totals=totals)

    @property
    def of_field(self) -> float:
        return float(self.peaks.sum(axis=1).max()) + self.field


def factor_for(order: int, other: int, rates: np.ndarray | float) -> np.ndarray:
    """The error at `order` over its difference from that at the `other`, if it falls like the width to these `rates`.

    The nodes nearest to a side are 1/p² of a patch's width from it, so the error falls like p to twice the rate.
    """
    return _MARGIN / np.abs((order / other) ** (2 * np.asarray(rates)) - 1)


class Comparison:
    """Of the solutions of one problem, round after round."""

    def __init__(
        self, conditions: Conditions, excitations: Sequence[Excitation], first: SurfaceBoundary, options: SolveOptions
    ) -> None:
        self._conditions, self._domain, self._excitations = conditions, conditions.domain, excitations
        self._first, self._options = first, options

    @cached_property
    def _samples(self) -> Samples:
        return Samples.of(self._domain, self._first, self._options.device)

    def outputs(self, outcomes: Sequence[Outcome], tol: float) -> list[Outputs]:
        """Evaluated to `tol`."""
        domain, boundary = self._domain, outcomes[0].boundary
        summers = Summer(domain, boundary, False), Summer(domain, boundary, True)
        totals: list[tuple[Totals, Totals] | None] = [None] * len(outcomes)
        if all(summer.is_cheap(outcomes[0].outflow) for summer in summers):
            for i, (found, excitation) in enumerate(zip(outcomes, self._excitations, strict=True)):
                solution = found.fields, found.outflow, excitation.wave, self._options.placement
                totals[i] = summers[0].of_solution(*solution), summers[1].of_solution(*solution)
        fields, far = np.zeros((len(outcomes), 0, 1)), np.zeros((len(outcomes), 0))
        if not self._options.only_integrals or totals[0] is None:
            fields = self._samples.values([x.fields for x in outcomes], {"tol": tol, **self._options.placement})
            is_lit = self._samples.regions == 0
            for values, excitation in zip(fields, self._excitations, strict=True):
                if wave := excitation.wave:
                    values[is_lit, 0] += wave.values(
                        domain.medium, self._samples.points[is_lit], None, self._options.device
                    )
        if (k := domain.medium.wavenumber) and domain.side > 0:
            far = far_fields([x.fields[0] for x in outcomes], k, directions_all_round())
        return list(map(Outputs, fields, far, totals))

    def estimates(
        self, outcomes: Sequence[Outcome], own: list[Outputs], others: list[Outputs], other: int
    ) -> list[Estimate]:
        """`others` are of the order `other`, on the same patches."""
        boundary = cast(SurfaceBoundary, outcomes[0].boundary)
        lines, powers = Lines(boundary), powers_at_sides(boundary, self._conditions)
        is_checked = np.zeros(lines.areas.shape, bool)
        if len(own[0].field):
            is_checked = ~lines.along(is_beside_edge(boundary, powers).ravel()).all(axis=2)
        # An integral's error is the product of those of the solution and of its adjoint, each like the width^power.
        least = powers.min(axis=2, keepdims=True)
        factors = np.where(
            least < 1, factor_for(boundary.order, other, 2 * least), _OF_SMOOTH * (1 + (other > boundary.order))
        )
        is_open = has_open_border(self._conditions, boundary, Summer(self._domain, boundary, True))
        found = []
        for outcome, excitation, mine, theirs in zip(outcomes, self._excitations, own, others, strict=True):
            peaks, energies = lines.of_fields(self._domain, outcome.fields)
            jumps = jumps_between_faces(self._conditions, boundary, excitation.data)
            energies = energies * _damping(boundary, jumps)
            factor = float(np.average(np.broadcast_to(factors, energies.shape), weights=energies + 1e-300))
            size = max(outcome.largest, float(np.abs(mine.field).max(initial=0)), self._size_of_wave(excitation)) or 1.0
            far_size = float(np.abs(mine.far_field).max(initial=0)) or 1.0
            is_loaded = not moves_rigidly(self._conditions, boundary, excitation)
            totals = changes = None
            if mine.totals and theirs.totals:
                changes = mine.totals[0].changes_from(theirs.totals[0]), mine.totals[1].changes_from(theirs.totals[1])
                # The adjoint of a flux through part of a conductor jumps, so only the solution's own error falls.
                of_names = np.where(is_open, factor_for(boundary.order, other, powers.min()), factor)
                by_body, by_name = (is_loaded * np.linalg.norm(x, axis=2) for x in changes)
                totals = (
                    mine.totals[0]._replace(errors=factor * by_body),
                    mine.totals[1]._replace(errors=of_names[:, None] * by_name),
                )
            estimate = Estimate(
                (peaks * is_checked).max(axis=2) / size,
                factor * float(np.abs(mine.field - theirs.field).max(initial=0)) / size,
                factor * float(np.abs(mine.far_field - theirs.far_field).max(initial=0)) / far_size,
                totals,
                changes,
                energies,
                size,
                far_size,
                is_loaded,
            )
            found.append(estimate)
        return found

    def _size_of_wave(self, excitation: Excitation) -> float:
        if excitation.wave is None:
            return 0.0
        lit = self._first.points[self._domain.edges_of(0)[self._first.edge_index]]
        return float(
            np.abs(excitation.wave.values(self._domain.medium, lit, None, self._options.device)).max(initial=0)
        )


def _damping(boundary: SurfaceBoundary, jumps: np.ndarray) -> np.ndarray:
    """(patches, direction, 1) factors of the energies, for (k, 2) faces between which the given value jumps.

    The energy there never falls, but the adjoint of any finite output does, like the distance to the 2/3 or faster.
    """
    faces = len(boundary.atlas.names)
    pairs = np.sort(np.broadcast_arrays(boundary.face[:, None], boundary.atlas.across[boundary.roots]), axis=0)
    is_jump = np.isin(pairs[0] * faces + pairs[1], jumps @ [faces, 1]).reshape(-1, 2, 2)
    furthest = np.abs(boundary.boxes[:, :, ::-1] - [-1, 1]) / 2
    return np.where(is_jump, furthest ** (2 / 3), 1).min(axis=2, keepdims=True)
