"""A kernel's flux law in numbers, and the normal derivative and the pressure that it gives on a boundary."""

from typing import NamedTuple

import numpy as np

from qbxgen.solvers.medium import Medium
from qbxgen.symbolic.bound_kernel import BoundKernel
from qbxgen.symbolic.layers import flux_of
from qbxgen.symbolic.remembered import remembered


class FluxLaw(NamedTuple):
    """Flux i across the axis m is A[m, i, j, k]·∂u_k/∂x_j + C[m, i, k]·u_k + P[m, i]·p, where p is the pressure."""

    A: np.ndarray
    C: np.ndarray
    P: np.ndarray

    @property
    def has_pressure(self) -> bool:
        return bool(self.P.any())

    def across_axes(self, value: np.ndarray, gradient: np.ndarray, pressure: np.ndarray) -> np.ndarray:
        """(n, components, dim): the stress, from (n, components), (n, components, dim) and (n,) values."""
        of_gradient = np.einsum("mijk,nkj->nim", self.A, gradient)
        of_value = np.einsum("mik,nk->nim", self.C, value)
        return of_gradient + of_value + self.P.T * pressure[:, None, None]

    def completed(
        self, value: np.ndarray, along: np.ndarray, flux: np.ndarray, normals: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The gradient `along` + ∂u/∂n ⊗ n, and the pressure, that give this `flux` across the `normals`.

        `along` is the gradient along the boundary. A pressure is one more unknown, and div u = 0 is its equation.
        """
        count, components = value.shape
        known = np.einsum("nim,nm->ni", self.across_axes(value, along, np.zeros(count)), normals)
        matrix = np.einsum("nm,mijk,nj->nik", normals, self.A, normals)
        wanted = flux - known
        if self.has_pressure:
            matrix = np.pad(matrix, [(0, 0), (0, 1), (0, 1)])
            matrix[:, :-1, -1] = normals @ self.P
            matrix[:, -1, :-1] = normals
            wanted = np.column_stack([wanted, -np.trace(along, axis1=1, axis2=2)])
        unknowns = np.linalg.solve(matrix, wanted[:, :, None])[:, :, 0]
        gradient = along + unknowns[:, :components, None] * normals[:, None]
        return gradient, unknowns[:, -1] if self.has_pressure else np.zeros(count)


def flux_law(medium: Medium) -> FluxLaw | None:
    """None unless one law with constant factors holds for all parts of the kernel, and the flux then fixes ∂u/∂n."""
    first, *rest = (_factors(bound) for _, bound in medium.G.parts)
    if medium.order != 2 or first is None:
        return None
    if any(other is None or not np.array_equal(first, other) for other in rest):
        return None
    dim, components = medium.G.dim, medium.G.shape[0]
    factors = first.reshape(dim, components, -1)
    A, C, P = np.split(factors, [dim * components, (dim + 1) * components], axis=2)
    if P.any() and not (medium.is_incompressible and P.shape[2] == 1):
        return None
    return FluxLaw(A.reshape(dim, components, dim, components), C, P.sum(axis=2))


def has_stress(medium: Medium) -> bool:
    """It is a flow or a solid, and the traction of its double layer can be derived."""
    if not medium.is_vector:
        return False
    return flux_law(medium) is not None or all(flux_of(bound.declaration) is not None for _, bound in medium.G.parts)


def _factors(bound: BoundKernel) -> np.ndarray | None:
    """Those of the `FluxOperator`. Deriving them takes seconds, so they are kept on disk."""
    declaration = bound.declaration
    if declaration.conormal is None:  # the flux is ∂u/∂n
        return np.eye(declaration.dim, declaration.dim + 1)

    def derived() -> list[list[list[float]]] | None:
        operator = flux_of(declaration)
        if operator is None:
            return None
        factors = bound.substituted(operator.factors)
        if factors.free_symbols:  # they vary with the place
            return None
        numbers = np.array(factors.evalf().tolist(), complex)
        return [numbers.real.tolist(), numbers.imag.tolist()]

    parts = remembered(derived, "flux law", declaration.fingerprint, repr(bound.values))
    if parts is None:
        return None
    real, imaginary = np.array(parts)
    return real + 1j * imaginary if imaginary.any() else real
