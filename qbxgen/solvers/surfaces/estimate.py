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
from qbxgen.solvers.surfaces.edges import AT_CUBE, has_open_border, is_beside_edge, powers_at_sides
from qbxgen.solvers.surfaces.first_mesh import FLOOR
from qbxgen.solvers.surfaces.roughness import Lines
from qbxgen.solvers.surfaces.samples import Samples, directions_all_round, means_on_faces
from qbxgen.solvers.totals import Summer, Totals

# Where errors fall like p^−s, that of order p is the difference from order p − 1 over (p/(p − 1))^s − 1. This margin
# covers an s that is half what the angle predicts, as at a vertex; or errors of opposite signs that half cancel.
_MARGIN = 2.0
# Elsewhere they fall by half or more with each order, as the first patches see to.
_SMOOTH_RATIO = 2.0


class Outputs(NamedTuple):
    """Of one solution. What is not checked is empty."""

    points: np.ndarray
    field: np.ndarray  # (points, components), with any wave
    far_field: np.ndarray
    totals: dict[bool, Totals]  # by whether they are by name; those that take no further plan
    size: float  # of the field

    @property
    def far_size(self) -> float:
        return float(np.abs(self.far_field).max(initial=0)) or 1.0

    def changes_from(self, other: "Outputs") -> "Changes":
        return Changes(
            np.linalg.norm(self.field - other.field, axis=1) / self.size,
            float(np.abs(self.far_field - other.far_field).max(initial=0)) / self.far_size,
            {by_name: own.changes_from(other.totals[by_name]) for by_name, own in self.totals.items()},
        )


class Changes(NamedTuple):
    """Relative ones, or the errors that they show."""

    field: np.ndarray  # (points,)
    far_field: float
    totals: dict[bool, np.ndarray]  # (groups, parts, components)

    def times(self, factor: float) -> "Changes":
        totals = {by_name: factor * x for by_name, x in self.totals.items()}
        return Changes(factor * self.field, factor * self.far_field, totals)


class Estimate(NamedTuple):
    """The relative errors of one solution."""

    outputs: Outputs
    errors: Changes  # of the outputs
    peaks: np.ndarray  # (patches, direction): of the field beside each patch, away from edges
    energies: np.ndarray  # (patches, direction, end): where the errors come from

    @property
    def of_field(self) -> float:
        return float(self.peaks.sum(axis=1).max() + self.errors.field.max(initial=0))

    @property
    def totals(self) -> dict[bool, Totals]:
        errors = {by_name: np.linalg.norm(x, axis=2) for by_name, x in self.errors.totals.items()}
        return {by_name: x._replace(errors=errors[by_name]) for by_name, x in self.outputs.totals.items()}


def _factor_for(order: int, other: int, rates: np.ndarray | float) -> np.ndarray:
    """The error at `order` over its difference from that at the `other`, if it falls like the width to these `rates`.

    The nodes nearest to a side are 1/p² of a patch's width from it, so the error falls like p to twice the rate.
    """
    return _MARGIN / np.abs((order / other) ** (2 * np.asarray(rates)) - 1)


class Comparison:
    """Of the solutions of one problem, round after round."""

    def __init__(
        self, conditions: Conditions, excitations: Sequence[Excitation], first: SurfaceBoundary, options: SolveOptions
    ) -> None:
        self._conditions, self._domain = conditions, conditions.domain
        self._excitations, self._first, self._options = excitations, first, options

    @cached_property
    def _samples(self) -> Samples:
        """The first rank's, since devices may differ in their rounding."""
        return self._options.processes.gather(Samples.of(self._domain, self._first, self._options.device))[0]

    def outputs(self, outcomes: Sequence[Outcome], tol: float) -> list[Outputs]:
        """Evaluated to `tol`."""
        domain, options, boundary = self._domain, self._options, outcomes[0].boundary
        summers = {by_name: Summer(domain, boundary, by_name) for by_name in (False, True)}
        summers = {by_name: summer for by_name, summer in summers.items() if summer.is_cheap(outcomes[0].outflow)}
        points, fields, far = np.zeros((0, 3)), np.zeros((len(outcomes), 0, 1)), np.zeros((len(outcomes), 0))
        if not (options.only_integrals and summers):
            points, fields = self._fields(outcomes, tol)
            if domain.medium.wavenumber and domain.side > 0 and not domain.is_uniform:
                far = far_fields([x.fields[0] for x in outcomes], domain.medium.wavenumber, directions_all_round())
        found = []
        for outcome, excitation, field, far_field in zip(outcomes, self._excitations, fields, far, strict=True):
            jumps = jumps_between_faces(self._conditions, cast(SurfaceBoundary, boundary), excitation.data)
            solution = outcome.fields, outcome.outflow, excitation.wave, options.placement, jumps
            totals = {by_name: summer.of_solution(*solution) for by_name, summer in summers.items()}
            if moves_rigidly(self._conditions, boundary, excitation):  # a flux of zero has no relative error
                totals = {by_name: x._replace(scales=0 * x.scales) for by_name, x in totals.items()}
            size = float(max(outcome.largest, np.abs(field).max(initial=0)))
            found.append(Outputs(points, field, far_field, totals, size or 1.0))
        return found

    def _fields(self, outcomes: Sequence[Outcome], tol: float) -> tuple[np.ndarray, np.ndarray]:
        """Points, and the (solutions, points, components) total fields there."""
        domain, options, samples = self._domain, self._options, self._samples
        tol = max(tol / max(x.cancellation for x in outcomes), FLOOR / 4)
        fields = samples.values([x.fields for x in outcomes], {"tol": tol, **options.placement})
        is_lit = samples.regions == 0
        for field, excitation in zip(fields, self._excitations, strict=True):
            if wave := excitation.wave:
                field[is_lit, 0] += wave.values(domain.medium, samples.points[is_lit], None, options.device)
        if outcomes[0].outflow is None:  # the values on the faces are given, or are checked at every patch
            return samples.points, fields
        middles, means = zip(*(means_on_faces(domain, x.fields) for x in outcomes), strict=True)
        return np.vstack([samples.points, middles[0]]), np.concatenate([fields, np.stack(means)], axis=1)

    def estimates(
        self, outcomes: Sequence[Outcome], outputs: list[Outputs], others: list[Outputs], other: int
    ) -> list[Estimate]:
        """`others` are of the order `other`, on the same patches."""
        conditions, boundary = self._conditions, cast(SurfaceBoundary, outcomes[0].boundary)
        lines, powers = Lines(boundary), powers_at_sides(boundary, conditions)
        is_checked = np.zeros(lines.areas.shape, bool)
        if len(outputs[0].field):
            is_checked = np.any(~lines.along(is_beside_edge(boundary, powers).ravel()), axis=2)

        # An integral's error is the product of those of the solution and of its adjoint, each like the width^power.
        least = powers.min(axis=2)
        of_smooth = _MARGIN / abs(_SMOOTH_RATIO ** (boundary.order - other) - 1)
        factors = np.where(least < 1, _factor_for(boundary.order, other, 2 * least), of_smooth)
        # Smooth patches may hold most of the energy and yet cause little of the difference, so edges always count.
        least_factor = float(_factor_for(boundary.order, other, 2 * max(least.min(), AT_CUBE))) * (least.min() < 1)
        # The adjoint of a flux through part of a conductor jumps, so only the solution's own error falls.
        is_open = has_open_border(conditions, boundary, Summer(self._domain, boundary, True))
        of_open = _factor_for(boundary.order, other, least.min())

        found = []
        for outcome, excitation, own, theirs in zip(outcomes, self._excitations, outputs, others, strict=True):
            peaks, energies = lines.of_fields(self._domain, outcome.fields)
            energies = energies * _damping(boundary, jumps_between_faces(conditions, boundary, excitation.data))
            factor = float(np.average(factors, weights=energies.sum(axis=2) + 1e-300))
            factor = max(factor, least_factor)
            errors = own.changes_from(theirs).times(factor)
            if True in errors.totals:
                errors.totals[True][is_open] *= of_open / factor
            found.append(Estimate(own, errors, (peaks * is_checked).max(axis=2) / own.size, energies))
        return found


def _damping(boundary: SurfaceBoundary, jumps: np.ndarray) -> np.ndarray:
    """(patches, direction, 1) factors of the energies, for (k, 2) faces between which the given value jumps.

    The energy there never falls, but the adjoint of any finite output does, like the distance to the 2/3 or faster.
    """
    faces = len(boundary.atlas.names)
    pairs = np.sort(np.broadcast_arrays(boundary.face[:, None], boundary.atlas.across[boundary.roots]), axis=0)
    is_jump = np.isin(pairs[0] * faces + pairs[1], jumps @ [faces, 1]).reshape(-1, 2, 2)
    furthest = np.abs(boundary.boxes[:, :, ::-1] - [-1, 1]) / 2
    return np.where(is_jump, furthest ** (2 / 3), 1).min(axis=2, keepdims=True)
