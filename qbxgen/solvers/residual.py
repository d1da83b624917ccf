"""The conditions checked between the nodes of panels, where the linear system did not impose them."""

from collections.abc import Sequence
from functools import cache
from typing import cast

import numpy as np

from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.plans.summation import applied_rarely
from qbxgen.solvers.ansatz import DATA
from qbxgen.solvers.assembly import Collocation, Data, Equation, Excitation
from qbxgen.solvers.columns import Columns
from qbxgen.solvers.options import Planner
from qbxgen.solvers.probes import Misfit, Probes, or_one


class ResidualCheck:
    """It has plans of its own, so that it sees the errors of the equation's quadrature too."""

    def __init__(self, equation: Equation, planner: Planner) -> None:
        self._equation = equation
        self._probes = Probes(cast(Boundary, equation.ansatz.boundary))
        self._at_probes = Collocation(equation.ansatz, planner, self._probes)

    def _of_data(self, data: Data) -> np.ndarray:
        """(2, 2, probes, cols): the right sides from the data, and the errors of those interpolated from the nodes."""
        equation, probes = self._equation, self._probes
        between = np.stack([probes.interpolation @ values for values in data(equation.ansatz.boundary)])
        exact, between = (
            np.einsum("kjm,jmc->kmc", self._at_probes.rows.local[:, DATA:], x) for x in (data(probes.nodes), between)
        )
        return np.stack([exact, between - exact])

    def misfits(self, excitations: Sequence[Excitation], states: Columns, magnifications: np.ndarray) -> list[Misfit]:
        """For each column of `states`.

        They are relative to the field's values if those are among the unknowns, and else to the magnified data.
        """
        ansatz, probes, rows = self._equation.ansatz, self._probes, self._at_probes.rows
        waves = self._at_probes.of_waves([excitation.wave for excitation in excitations])
        of_data = cache(self._of_data)
        is_shared = len({excitation.data for excitation in excitations}) == 1
        exact, rough = np.stack([of_data(excitation.data) for excitation in excitations[: 1 if is_shared else None]], 1)
        with applied_rarely():
            off = states.rows(self._at_probes.operator.dot).reshape(waves.shape) + waves + rough

        is_flux = np.count_nonzero(rows.flux, axis=1) > 0
        units = np.where(is_flux, ansatz.domain.compliances.max(axis=0)[probes.nodes.edge_index], 1)
        off, sizes = (units * np.abs(values).max(axis=3) for values in (off, exact - waves))
        if ansatz.is_second_kind:
            local, charges = Misfit.of(
                probes, off / magnifications[:, None, None], sizes, is_flux, ansatz.domain.length
            )
            if ansatz.domain.medium.order == 4:
                # A slope round a disc lifts its centre by its integral over 4π, and those of the panels vary in sign.
                charges *= (np.linalg.norm(charges, axis=1) / or_one(charges.sum(axis=1)))[:, None] / (4 * np.pi)
        else:
            # The fluxes here are those on screens, whose misfit moves no net charge, and so acts only near its panel.
            largest = np.maximum(np.max(sizes * ~is_flux, axis=(1, 2)), ansatz.largest_value(states))
            local = np.maximum(probes.peaks(off * ~is_flux), probes.integrals(off * is_flux)) / or_one(largest)[:, None]
            charges = np.zeros_like(local)
        return [Misfit(*pair) for pair in zip(local, charges, strict=True)]
