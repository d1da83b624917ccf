"""The clamped plate, by the layers of Farkas (1989), which give an equation of the second kind.

They are the shear and the bending moment of G for a Poisson's ratio of −1. As in the combined field of second-order
equations, multiples of G and of its slope are added, so that neither a hole nor a false resonance gives a null space.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.discretizations import AnyNodes
from qbxgen.geometry.polynomials import gauss
from qbxgen.solvers.ansatz import DATA, SLOTS, Ansatz, Potential, Rows
from qbxgen.solvers.domain import sense
from qbxgen.solvers.field import monomials


class ClampedPlate(Ansatz):
    """The unknowns are the jumps of the deflection and of the slope."""

    boundary: Boundary
    is_second_kind = True

    @property
    def suits_gmres(self) -> bool:
        return not self.boundary.panels.corner_end.any()

    def unknowns_on_edges(self) -> np.ndarray:
        return np.full(len(self.domain.is_wall), 2)

    @cached_property
    def _couplings(self) -> tuple[np.ndarray, np.ndarray]:
        """(n,) the charge for each unit of the first unknown, and the dipole for each of the second."""
        medium, radius = self.domain.medium, self.domain.atlas.size[self.boundary.curve_index] / 2
        rate = np.maximum(abs(medium.oscillation or 0), 1 / radius)
        phase = -self.domain.side * (-1j * sense(medium) if medium.oscillation else 1)
        return phase * rate**3, phase * rate

    def potentials(self, region: int) -> list[Potential]:
        if self.domain.is_live.all(axis=0).any() or self.domain.present != [0] or self.components > 1:
            raise QbxError("a clamped plate must be of one scalar material, and bounded by closed curves")
        edges, ones, (charge, dipole) = self.domain.is_wall, np.ones(len(self.boundary)), self._couplings
        return [
            *self._shear_and_moment(),
            Potential({"S": 1}, self.combination(charge[None]), edges),
            Potential({"n": 1}, self.combination(np.stack([0 * ones, dipole])), edges),
        ]

    def _shear_and_moment(self) -> list[Potential]:
        boundary, edges, ones = self.boundary, self.domain.is_wall, np.ones(len(self.boundary))
        first, moment, is_level = self.combination(ones[None]), {"nn": -1, "tt": 1}, self.domain.medium.is_biharmonic
        if not boundary.panels.corner_end.any():
            bend = 2 * boundary.curvature
            return [
                Potential({"nnn": 1, "ntt": 3}, first, edges, ones if is_level else None),
                Potential(moment, self.combination(np.stack([bend, ones])), edges, bend if is_level else None),
            ]
        # The twisting part of the shear is integrated by parts, which takes in Kirchhoff's forces at the corners.
        slopes = boundary.interpolation(np.arange(len(boundary.panels))[:, None], gauss(boundary.nodes)[0], True)
        return [
            Potential({"nnn": 1, "ntt": 1}, first, edges, ones if is_level else None),
            Potential({"nt": -2}, slopes @ first, edges),
            Potential(moment, self.combination(np.stack([0 * ones, ones])), edges),
        ]

    def polynomial(self, region: int) -> sparse.csr_matrix | None:
        return self.coefficients(0) if self.domain.medium.is_biharmonic else None

    def extras(self) -> tuple[sparse.csr_matrix, sparse.csr_matrix]:
        """A linear function takes the place of the net force and moments, whose field would grow faster than it."""
        if not self.domain.medium.is_biharmonic:
            return super().extras()
        boundary, length, (charge, dipole) = self.boundary, self.domain.length, self._couplings
        units = np.array([1, 1 / length, 1 / length]) / np.sqrt(boundary.weights.sum())
        values, slopes = monomials(boundary, boundary.points).T, np.vstack([0 * boundary.weights, boundary.normals.T])
        shapes = np.stack([charge * values, dipole * slopes], axis=1) * units[:, None, None]
        shapes /= np.average(np.abs(charge), weights=boundary.weights)
        rows = [self.integral(boundary.weights) @ self.combination(shape) for shape in shapes]
        return (self.coefficients(0).T @ sparse.diags(units)).tocsr(), sparse.vstack(rows, format="csr")

    def rows(self, nodes: AnyNodes) -> Rows:
        is_live, local = 1.0 * self.domain.is_live[:, nodes.edge_index], np.zeros((2, SLOTS, len(nodes)))
        local[0, DATA] = local[1, DATA + 1] = 1
        return Rows(np.stack([is_live, 0 * is_live]), np.stack([0 * is_live, is_live]), local)

    def scales(self) -> tuple[np.ndarray, np.ndarray]:
        scale = np.outer([1, self.domain.length], np.sqrt(self.boundary.weights))
        return scale, scale
