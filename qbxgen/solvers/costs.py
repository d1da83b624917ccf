"""What GMRES and a factorization are likely to cost, in microseconds on two cores. Only their ratio matters."""

from typing import NamedTuple, cast

import numpy as np

from qbxgen.direct.factors import MOST_DENSE_SYSTEM, most_dense
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.graded import GradedBoundary
from qbxgen.solvers.assembly import Equation
from qbxgen.solvers.refining import turns_at_ends

_UNNOTICED = 4e5  # a solve this short is left to GMRES
_FEWEST_STEPS = 30


class Costs(NamedTuple):
    step: float  # of GMRES
    steps: float  # that one solve is likely to take
    planning: float  # of the FMM, for the levels of graded panels
    factorization: float  # infinite if it would not fit in memory

    @classmethod
    def of(cls, equation: Equation) -> "Costs":
        """Fitted to polygons, smooth curves up to 70 wavelengths wide, and arrays of bodies."""
        ansatz, (sums, is_composed) = equation.ansatz, equation.matrix.structure()
        boundary, processes, is_complex = (
            cast(Boundary, ansatz.boundary),
            ansatz.planner.processes,
            equation.matrix.dtype.kind == "c",
        )
        waves = ansatz.domain.wavenumber * np.ptp(boundary.points, axis=0).max() / (2 * np.pi)
        bodies = len(boundary.curves)
        levels = np.log2(boundary.panels.lengths.max() / boundary.panels.lengths.min())

        pair, point = (0.007, 2.0) if is_complex else (0.0012, 0.8)
        sizes = np.array(sums, float).reshape(-1, 2) * ansatz.components
        direct, fast = pair * sizes.prod(axis=1), point * sizes.sum(axis=1)
        step = (np.minimum(direct, fast + 1e4).sum() / processes.size) + 1500 + 700 * len(sums)
        sharpest = np.abs(turns_at_ends(boundary)[boundary.panels.corner_end]).max(initial=0) / (np.pi / 2)
        steps = 20 * (1 + waves / 6 + bodies / 20) * (1 + 0.6 * sharpest) * ansatz.components

        width, parts = len(equation.nodes) / len(boundary) * (1 + is_composed), 1 + is_complex
        unknowns, root = width * len(boundary), width * (8 * waves + 40 * bodies**0.5)
        crowding = 1 + min(waves / 12, 6) + min(bodies / 25, 6) + 1.5 * isinstance(boundary, GradedBoundary)
        factorization = 90 * parts * unknowns * width * crowding + 2e-4 * parts**2 * root**3
        if unknowns <= max(MOST_DENSE_SYSTEM, most := most_dense(equation.matrix.dtype)):
            dense = (
                3 * pair * parts * unknowns**2 * len(sums) / width**2 + (3.5e-5 if is_complex else 1.2e-5) * unknowns**3
            )
            factorization = dense if unknowns <= most else min(factorization, dense)
        size = 8 * parts * (unknowns * width * (300 + 130 * crowding) + 10 * root**2)
        fits = size < processes.memory_each() / 2
        return cls(
            step, steps, 2.5e4 * min(levels, 8) * np.count_nonzero(direct > 4 * fast), factorization if fits else np.inf
        )

    def favour_factorizing(self, solves: int) -> bool:
        return solves * self.steps * self.step + self.planning > max(self.factorization, _UNNOTICED)

    @property
    def patience(self) -> float:
        """The steps after which GMRES gives way, having cost as much as factorizing will."""
        return max(self.factorization / self.step, _FEWEST_STEPS)
