"""Which outputs of a solution in space must meet `tol`, and what to do about those that do not yet."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from qbxgen.geometry.discretizations import AnyNodes
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary
from qbxgen.geometry.surfaces.patches import norms
from qbxgen.solvers.assembly import Data
from qbxgen.solvers.conditions import Conditions
from qbxgen.solvers.field import Field
from qbxgen.solvers.levels import stiffnesses
from qbxgen.solvers.surfaces.edges import has_open_border, powers_at_sides
from qbxgen.solvers.surfaces.estimate import Changes, Estimate, Outputs
from qbxgen.solvers.surfaces.first_mesh import FLOOR
from qbxgen.solvers.surfaces.refining import Cuts
from qbxgen.solvers.surfaces.roughness import Lines
from qbxgen.solvers.totals import Summer

_AIM = 0.5  # of `tol`, for what a cut is forecast to leave: the forecast is good to a factor of about 2
# The adjoint of the discrete equation is singular at every edge, even where that of the problem is smooth. So this
# share of the solution's own energies always stands in for the adjoint's.
_OWN_SHARE = 0.1
_ROUNDING_SLACK = 10  # `FLOOR` bounds the rounding of a field; that of an integral is about this much less
_WORST_POINTS = 8  # whose surroundings are refined in one round


class Wanted(NamedTuple):
    """The totals that a solve is for."""

    by_body: bool
    by_name: bool
    even_if_dear: bool  # those that cancel, and those through part of a conductor
    is_capacitance: bool = False  # each solution has one body at 1, and the others at 0


class Source(NamedTuple):
    """An error, and the patches that it comes from."""

    error: float
    shares: np.ndarray  # (patches, direction, end)
    rates: np.ndarray  # as `Cuts.for_sum` takes them


class Goals:
    """On one boundary."""

    def __init__(self, conditions: Conditions, boundary: SurfaceBoundary, wanted: Wanted, tol: float) -> None:
        self._conditions, self._boundary, self._wanted, self._tol = conditions, boundary, wanted, tol
        self._summers = {by_name: Summer(conditions.domain, boundary, by_name) for by_name in (False, True)}
        self._powers = powers_at_sides(boundary, conditions)
        bodies, names = self._summers.values()
        self._is_open = has_open_border(conditions, boundary, names)
        is_wanted = wanted.by_name & (wanted.even_if_dear | ~self._is_open)
        self._groups = {False: np.full(bodies.count, wanted.by_body), True: is_wanted}

    def _are_wanted(self, outputs: Outputs, by_name: bool) -> np.ndarray:
        """(groups, parts)"""
        totals = outputs.totals[by_name]
        cancels = np.linalg.norm(totals.values, axis=2) < totals.scales
        return self._groups[by_name][:, None] & (totals.scales > 0) & (self._wanted.even_if_dear | ~cancels)

    def _of_totals(self, outputs: Outputs, errors: Changes) -> dict[bool, np.ndarray]:
        """(groups, parts) sizes; zero for those that are not wanted."""
        sizes = {by_name: np.linalg.norm(x, axis=2) for by_name, x in errors.totals.items()}
        return {by_name: x * self._are_wanted(outputs, by_name) for by_name, x in sizes.items()}

    def _sensitivity_of_far_field(self, outputs: Outputs) -> float:
        """Zero if there is none, or if rounding hides it, as for a body that is all but transparent."""
        if not len(outputs.far_field):
            return 0.0
        # A ball of radius R with the value 1 has a far field of R.
        sensitivity = outputs.size * self._conditions.domain.atlas.size.max() / 2 / outputs.far_size
        return sensitivity if sensitivity * FLOOR < _ROUNDING_SLACK * self._tol else 0.0

    def _of_far_field(self, outputs: Outputs, errors: Changes) -> float:
        return errors.far_field if self._sensitivity_of_far_field(outputs) else 0.0

    def largest(self, outputs: Outputs, errors: Changes) -> float:
        of_totals = [x.max(initial=0) for x in self._of_totals(outputs, errors).values()]
        return float(max(errors.field.max(initial=0), self._of_far_field(outputs, errors), *of_totals))

    def error(self, estimate: Estimate) -> float:
        return max(estimate.of_field, self.largest(estimate.outputs, estimate.errors))

    def sensitivity(self, outputs: Outputs) -> float:
        """By how much they may magnify a relative error of the field, as where their terms cancel."""
        domain, found = self._conditions.domain, [1.0, self._sensitivity_of_far_field(outputs)]
        # Against the flux of a slope of the field's size over a group's own width. Along an open border the slope is
        # taken between the nodes of the two sides, which are 1/p² of that width from it.
        softest = stiffnesses(domain)[domain.present].min()
        for by_name, totals in outputs.totals.items():
            summer, is_wanted = self._summers[by_name], self._are_wanted(outputs, by_name)
            usual = softest * outputs.size * summer.extents / (np.sqrt(summer.areas)[:, None] + 1e-300)
            if by_name:
                usual[self._is_open] *= self._boundary.order**2
            found.append((usual[is_wanted] / totals.scales[is_wanted]).max(initial=0))
        return float(max(found))

    def sources(self, estimate: Estimate, adjoint: Callable[[Estimate], np.ndarray] | None) -> Iterator[Source]:
        """An output's error is the sum over the patches of √(the solution's energy × that of its adjoint).

        `adjoint` gives the energies of that of the totals. That of any other output is taken to be like the solution.
        """
        outputs, errors, tol = estimate.outputs, estimate.errors, self._tol
        own = _normalized(estimate.energies)
        rates = np.where(self._powers < 1, 2 * self._powers, 0)
        if len(errors.field):
            yield Source(errors.field.max(), self._seen_from_worst_points(estimate), rates)
        yield Source(self._of_far_field(outputs, errors), own, rates)
        of_totals = self._of_totals(outputs, errors)
        error = max((x.max(initial=0) for x in of_totals.values()), default=0)
        shares = own
        if adjoint and error > tol:
            shares = np.sqrt(own * (_normalized(adjoint(estimate)) + _OWN_SHARE * own))
        is_first_order = True in of_totals and (of_totals[True][self._is_open] > tol).any()
        yield Source(error, shares, rates / 2 if is_first_order else rates)

    def _seen_from_worst_points(self, estimate: Estimate) -> np.ndarray:
        """The adjoint of a value is the field of a charge there, whose energy on a patch falls like 1/distance².

        An error may also travel far, as that of a clamp does along a beam. So half is blamed on the energies alone.
        """
        boundary, energies, errors = self._boundary, estimate.energies, estimate.errors.field
        shares = _normalized(energies / boundary.sizes[:, None, None]) * errors.max()
        for i in np.argsort(errors)[-_WORST_POINTS:]:
            distances = norms(boundary.points - estimate.outputs.points[i]).reshape(-1, boundary.nodes).min(axis=1)
            distances = np.maximum(distances, boundary.widths / boundary.order)  # the middle of a face may be a node
            shares = np.maximum(shares, _normalized(energies / distances[:, None, None] ** 2) * errors[i])
        return shares

    def cuts(self, estimate: Estimate, sources: Sequence[Source], tol: float) -> Iterator[Cuts]:
        """That are likely to bring the errors within `tol`."""
        # The peaks of both directions add up in a corner of the patch, and the error from afar comes on top.
        allowed = tol - min(estimate.errors.field.max(initial=0), _AIM * tol)
        yield Cuts.for_peaks(self._boundary, estimate.peaks / (allowed / 2), self._powers, estimate.energies)
        for error, shares, rates in sources:
            if error > _AIM * tol:
                yield Cuts.for_sum(self._boundary, shares, error / (_AIM * tol), rates)

    def adjoint_by(self, respond: Callable[[Data], dict[int, Field]], estimate: Estimate) -> np.ndarray:
        """By reciprocity, the adjoint of a total is the solution that has the value 1 on its faces."""
        fields = respond(partial(self._reciprocal_data, estimate, _AIM * self._tol))
        return Lines(self._boundary).of_fields(self._conditions.domain, fields).energies

    def adjoint_among(self, of_conductors: Sequence[Estimate], estimate: Estimate) -> np.ndarray:
        """For a capacitance, those solutions are at hand."""
        errors = self._of_totals(estimate.outputs, estimate.errors)[False][:, 0]
        weights = errors / np.where(errors > 0, estimate.outputs.totals[False].scales[:, 0], 1)
        return np.tensordot((weights / weights.max()) ** 2, [x.energies for x in of_conductors], 1)

    def _reciprocal_data(self, estimate: Estimate, aim: float, nodes: AnyNodes) -> np.ndarray:
        """Each group whose total is off moves as a whole, in the direction of its error and in proportion to it."""
        values = np.zeros((len(nodes), self._conditions.domain.components), complex)
        for by_name, sizes in self._of_totals(estimate.outputs, estimate.errors).items():
            summer, is_off = self._summers[by_name], sizes > aim
            weights = is_off / np.where(is_off, estimate.outputs.totals[by_name].scales, 1)
            motions = estimate.errors.totals[by_name].conj() * weights[:, :, None]
            motions = np.concatenate([motions, np.zeros((1, *motions.shape[1:]))])[summer.groups[nodes.edge_index]]
            values += motions[:, 0]
            if motions.shape[1] > 1:
                values += np.cross(motions[:, 1], summer.arms)
        values *= self._conditions.value_factors(nodes)[:, None]
        return np.stack([values if values.imag.any() else values.real, np.zeros(values.shape)])


def _normalized(energies: np.ndarray) -> np.ndarray:
    return energies / (energies.sum() + 1e-300)
