"""The conditions checked between the nodes, where the linear system did not impose them."""

import numpy as np

from qbxgen.plans.summation import applied_rarely
from qbxgen.solvers.ansatz import DATA
from qbxgen.solvers.assembly import Collocation, Equation, Excitation
from qbxgen.solvers.options import Planner
from qbxgen.solvers.probes import Misfit, Probes


class ResidualCheck:
    """It has plans of its own, so that it sees the errors of the equation's quadrature too."""

    def __init__(self, equation: Equation, planner: Planner) -> None:
        self._equation, self._probes = equation, Probes(equation.ansatz.boundary)
        self._at_probes = Collocation(equation.ansatz, planner, self._probes)

    def images(self, states: np.ndarray) -> np.ndarray:
        """For each column of `states`, a row: the left sides of the equations at the probes."""
        with applied_rarely():
            return np.ascontiguousarray((self._at_probes.operator @ states).T)

    def misfit(
        self, excitation: Excitation, state: np.ndarray, image: np.ndarray, given: np.ndarray, magnification: float
    ) -> Misfit:
        """Relative to the field's values if they are among the unknowns, and else to the data times `magnification`."""
        ansatz, probes, rows = self._equation.ansatz, self._probes, self._at_probes.rows
        wave = self._at_probes.of_wave(excitation.wave)
        between = np.stack([probes.interpolation @ values for values in self._equation.slots(given)[DATA:]])
        exact, between = (
            np.einsum("kjm,jmc->kmc", rows.local[:, DATA:], x) for x in (excitation.data(probes.nodes), between)
        )
        off = image.reshape(wave.shape) + wave + (between - exact)

        is_flux = np.count_nonzero(rows.flux, axis=1) > 0
        units = np.where(is_flux, ansatz.domain.compliances.max(axis=0)[probes.nodes.edge_index], 1)
        off, sizes = (units * np.abs(values).max(axis=2) for values in (off, exact - wave))
        if ansatz.is_second_kind:
            local, charges = Misfit.of(probes, off / magnification, sizes, is_flux, ansatz.domain.length)
            if ansatz.domain.medium.order == 4:
                # A slope round a disc lifts its centre by its integral over 4π, and those of the panels vary in sign.
                charges *= np.linalg.norm(charges) / (charges.sum() or 1) / (4 * np.pi)
            return Misfit(local, charges)
        # The fluxes here are those on screens, whose misfit moves no net charge, and so acts only near its panel.
        local = np.maximum(probes.peaks(off * ~is_flux), probes.integrals(off * is_flux))
        return Misfit(local / (max(np.max(sizes * ~is_flux), ansatz.largest_value(state)) or 1), np.zeros(len(local)))
