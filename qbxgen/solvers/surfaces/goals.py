"""Which outputs of a solution in space must meet `tol`, and what to do about those that do not yet."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from qbxgen.geometry.discretizations import AnyNodes
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary
from qbxgen.solvers.assembly import Data, Excitation
from qbxgen.solvers.conditions import Conditions
from qbxgen.solvers.field import Field
from qbxgen.solvers.fluxes import jumps_between_faces
from qbxgen.solvers.levels import stiffnesses
from qbxgen.solvers.surfaces.edges import has_open_border, powers_at_sides
from qbxgen.solvers.surfaces.estimate import Changes, Estimate, Outputs
from qbxgen.solvers.surfaces.refining import Cuts
from qbxgen.solvers.surfaces.roughness import Lines
from qbxgen.solvers.totals import Summer

_AIM = 0.5  # of `tol`, for what a cut is forecast to leave: the forecast is good to a factor of about 2
# The adjoint of the discrete equation is singular at every edge, even where that of the problem is smooth. So this
# share of the solution's own energies always stands in for the adjoint's.
_OWN_SHARE = 0.1


class Wanted(NamedTuple):
    """The totals that a solve is for."""

    by_body: bool
    by_name: bool  # those that cost no more than a body's
    by_any_name: bool


class Goals:
    """On one boundary."""

    def __init__(
        self, conditions: Conditions, excitations: Sequence[Excitation], boundary: SurfaceBoundary, wanted: Wanted
    ) -> None:
        self._conditions, self._boundary = conditions, boundary
        self._summers = {by_name: Summer(conditions.domain, boundary, by_name) for by_name in (False, True)}
        self._powers = powers_at_sides(boundary, conditions)
        bodies, names = self._summers.values()
        self._is_open = has_open_border(conditions, boundary, names)
        is_wanted = np.where(self._is_open, wanted.by_any_name, wanted.by_name)
        for data in {excitation.data for excitation in excitations}:
            beside_jumps = names.groups[jumps_between_faces(conditions, boundary, data)]
            is_infinite = np.isin(np.arange(names.count), beside_jumps[beside_jumps[:, 0] != beside_jumps[:, 1]])
            is_wanted &= ~is_infinite
        self._is_wanted = {False: np.full(bodies.count, wanted.by_body), True: is_wanted}

    def _of_totals(self, errors: Changes) -> dict[bool, np.ndarray]:
        """(groups, parts) sizes; zero for the groups that are not wanted."""
        sizes = {by_name: np.linalg.norm(x, axis=2) for by_name, x in errors.totals.items()}
        return {by_name: x * self._is_wanted[by_name][:, None] for by_name, x in sizes.items()}

    def largest(self, errors: Changes) -> float:
        of_totals = [x.max(initial=0) for x in self._of_totals(errors).values()]
        return float(max(errors.field, errors.far_field, *of_totals))

    def error(self, estimate: Estimate) -> float:
        return max(estimate.of_field, self.largest(estimate.errors))

    def sensitivity(self, outputs: Outputs) -> float:
        """By how much they may magnify a relative error of the field, as where their terms cancel."""
        domain, found = self._conditions.domain, [1.0]
        if len(outputs.far_field):  # a ball of radius R with the value 1 has a far field of R
            found.append(outputs.size * domain.atlas.size.max() / 2 / outputs.far_size)
        # Against the flux of a slope of the field's size over a group's own width. Along an open border the slope is
        # taken between the nodes of the two sides, which are 1/p² of that width from it.
        softest = stiffnesses(domain)[domain.present].min()
        for by_name, totals in outputs.totals.items():
            summer = self._summers[by_name]
            usual = softest * outputs.size * summer.extents / (np.sqrt(summer.areas)[:, None] + 1e-300)
            if by_name:
                usual[self._is_open] *= self._boundary.order**2
            is_counted = self._is_wanted[by_name][:, None] & (totals.scales > 0)
            found.append((usual[is_counted] / totals.scales[is_counted]).max(initial=0))
        return float(max(found))

    def cuts_for_peaks(self, estimate: Estimate, tol: float) -> Iterator[Cuts]:
        # The peaks of both directions add up in a corner of the patch, and the error from afar comes on top.
        allowed = tol - min(estimate.errors.field, _AIM * tol)
        totals = estimate.peaks.sum(axis=1, keepdims=True)
        if totals.max() > allowed:
            excess = estimate.peaks / (allowed / 2) * (totals > _AIM * allowed)
            yield Cuts.for_peaks(self._boundary, excess, self._powers, estimate.energies)

    def cuts_for_integrals(
        self, estimate: Estimate, tol: float, respond: Callable[[Data], dict[int, Field]] | None
    ) -> Iterator[Cuts]:
        """An output's error is the sum over the patches of √(the solution's energy × that of its adjoint).

        By reciprocity the adjoint of a total is the solution that has the value 1 on its faces, which `respond` gives.
        That of any other output is taken to be like the solution itself, as is that of a capacitance.
        """
        boundary, energies, errors = self._boundary, estimate.energies, estimate.errors
        rates, aim = np.where(self._powers < 1, 2 * self._powers, 0), _AIM * tol
        if errors.field > aim and estimate.of_field > tol:
            # Each body's error is seen from a distance like its own size.
            yield Cuts.for_sum(boundary, energies / boundary.sizes[:, None, None], errors.field / aim, rates)
        if errors.far_field > tol:
            yield Cuts.for_sum(boundary, energies, errors.far_field / aim, rates)
        of_totals = self._of_totals(errors)
        error = max((x.max(initial=0) for x in of_totals.values()), default=0)
        if error <= tol:
            return
        shares = energies / (energies.sum() + 1e-300)
        if respond:
            fields = respond(partial(self._reciprocal_data, estimate, aim))
            adjoint = Lines(boundary).of_fields(self._conditions.domain, fields).energies
            shares = np.sqrt(shares * (adjoint / (adjoint.sum() + 1e-300) + _OWN_SHARE * shares))
        is_first_order = True in of_totals and (of_totals[True][self._is_open] > tol).any()
        yield Cuts.for_sum(boundary, shares, error / aim, rates / 2 if is_first_order else rates)

    def _reciprocal_data(self, estimate: Estimate, aim: float, nodes: AnyNodes) -> np.ndarray:
        """Each group whose total is off moves as a whole, in the direction of its error and in proportion to it."""
        values = np.zeros((len(nodes), self._conditions.domain.components), complex)
        for by_name, sizes in self._of_totals(estimate.errors).items():
            summer, is_off = self._summers[by_name], sizes > aim
            weights = is_off / np.where(is_off, estimate.outputs.totals[by_name].scales, 1)
            motions = estimate.errors.totals[by_name].conj() * weights[:, :, None]
            motions = np.concatenate([motions, np.zeros((1, *motions.shape[1:]))])[summer.groups[nodes.edge_index]]
            values += motions[:, 0]
            if motions.shape[1] > 1:
                values += np.cross(motions[:, 1], summer.arms)
        values *= self._conditions.value_factors(nodes)[:, None]
        return np.stack([values if values.imag.any() else values.real, np.zeros(values.shape)])
