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
from qbxgen.solvers.surfaces.estimate import Estimate, Outputs
from qbxgen.solvers.surfaces.refining import Cuts
from qbxgen.solvers.surfaces.roughness import Lines
from qbxgen.solvers.totals import Summer, Totals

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
        self._summers = Summer(conditions.domain, boundary, False), Summer(conditions.domain, boundary, True)
        self._powers = powers_at_sides(boundary, conditions)
        bodies, names = self._summers
        self._is_open = has_open_border(conditions, boundary, names)
        is_wanted = np.where(self._is_open, wanted.by_any_name, wanted.by_name)
        for data in {excitation.data for excitation in excitations}:
            beside_jumps = names.groups[jumps_between_faces(conditions, boundary, data)]
            is_infinite = np.isin(np.arange(names.count), beside_jumps[beside_jumps[:, 0] != beside_jumps[:, 1]])
            is_wanted &= ~is_infinite
        self._is_wanted = np.full(bodies.count, wanted.by_body), is_wanted

    def _of_totals(self, errors: Sequence[np.ndarray]) -> float:
        """The largest of the wanted ones, from (groups, parts) by body and by name."""
        return float(max(x[own].max(initial=0) for x, own in zip(errors, self._is_wanted, strict=True)))

    def integral_error(self, estimate: Estimate) -> float:
        """Of all but the field right beside the surfaces."""
        of_totals = self._of_totals([x.errors for x in estimate.totals]) if estimate.totals else 0.0
        return max(estimate.field, estimate.far_field, of_totals)

    def error(self, estimate: Estimate) -> float:
        return max(estimate.of_field, self.integral_error(estimate))

    def change(self, estimate: Estimate, now: Outputs, before: Outputs) -> float:
        """Between two rounds, measured as `integral_error` is."""
        field = np.abs(now.field - before.field).max(initial=0) / estimate.size
        far_field = np.abs(now.far_field - before.far_field).max(initial=0) / estimate.far_size
        of_totals = 0.0
        if now.totals and before.totals and estimate.is_loaded:
            changes = map(Totals.changes_from, now.totals, before.totals)
            of_totals = self._of_totals([np.linalg.norm(x, axis=2) for x in changes])
        return float(max(field, far_field, of_totals))

    def sensitivity(self, estimate: Estimate) -> float:
        """By how much the outputs may magnify a relative error of the field, as where their terms cancel."""
        domain, found = self._conditions.domain, [1.0]
        if domain.medium.wavenumber and domain.side > 0:  # a ball of radius R with the value 1 has a far field of R
            found.append(estimate.size * domain.atlas.size.max() / 2 / estimate.far_size)
        if estimate.totals and estimate.is_loaded:  # a slope of the field's size over a group's own width
            slope = stiffnesses(domain)[domain.present].min() * estimate.size
            ratios = []
            for summer, totals in zip(self._summers, estimate.totals, strict=True):
                widths = np.sqrt(summer.areas)[:, None] + 1e-300
                ratios.append(slope * summer.extents / widths / np.where(totals.scales > 0, totals.scales, np.inf))
            found.append(self._of_totals(ratios))
        return max(found)

    def cuts_for_peaks(self, estimate: Estimate, tol: float) -> Iterator[Cuts]:
        # The peaks of both directions add up in a corner of the patch, and the error from afar comes on top.
        allowed = tol - min(estimate.field, _AIM * tol)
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
        boundary, energies = self._boundary, estimate.energies
        rates = np.where(self._powers < 1, 2 * self._powers, 0)
        if estimate.field > _AIM * tol and estimate.of_field > tol:
            # Each body's error is seen from a distance like its own size.
            yield Cuts.for_sum(boundary, energies / boundary.sizes[:, None, None], estimate.field / (_AIM * tol), rates)
        if estimate.far_field > tol:
            yield Cuts.for_sum(boundary, energies, estimate.far_field / (_AIM * tol), rates)
        if not estimate.totals or (error := self._of_totals([x.errors for x in estimate.totals])) <= tol:
            return
        shares = energies / (energies.sum() + 1e-300)
        if respond:
            fields = respond(partial(self._reciprocal_data, estimate, tol))
            adjoint = Lines(boundary).of_fields(self._conditions.domain, fields).energies
            shares = np.sqrt(shares * (adjoint / (adjoint.sum() + 1e-300) + _OWN_SHARE * shares))
        is_first_order = (self._is_open & self._is_wanted[1] & (estimate.totals[1].errors.max(axis=1) > tol)).any()
        yield Cuts.for_sum(boundary, shares, error / (_AIM * tol), rates / 2 if is_first_order else rates)

    def _reciprocal_data(self, estimate: Estimate, tol: float, nodes: AnyNodes) -> np.ndarray:
        """Each group whose total is off moves as a whole, in the direction of its error and in proportion to it."""
        values = np.zeros((len(nodes), self._conditions.domain.components), complex)
        kinds = zip(self._summers, estimate.totals or (), estimate.changes or (), self._is_wanted, strict=True)
        for summer, totals, changes, is_wanted in kinds:
            is_off = is_wanted[:, None] & (totals.errors > _AIM * tol)
            motions = changes.conj() * (is_off / np.where(is_off, totals.scales, 1))[:, :, None]
            motions = np.concatenate([motions, np.zeros((1, *motions.shape[1:]))])[summer.groups[nodes.edge_index]]
            values += motions[:, 0]
            if motions.shape[1] > 1:
                values += np.cross(motions[:, 1], summer.arms)
        values *= self._conditions.value_factors(nodes)[:, None]
        return np.stack([values if values.imag.any() else values.real, np.zeros(values.shape)])
