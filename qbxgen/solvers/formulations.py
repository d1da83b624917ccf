"""Integral equations of the second kind, in the operator algebra.

`side` is +1 for the exterior and −1 for the interior. Unknowns and data are (equations, nodes, components).
"""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np

from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.operators import D, I, Operator, S
from qbxgen.solvers.field import Field
from qbxgen.solvers.medium import Medium
from qbxgen.solvers.regions import bounded_parts
from qbxgen.symbolic.catalog import kernel

Map = Callable[[np.ndarray], np.ndarray]


class Planner(Protocol):
    """Plans an operator from the boundary to some nodes on it, as a map of (n, cols) arrays."""

    def __call__(self, op: Operator, side: int = 0) -> Map: ...


class Formulation:
    """`is_flux` tells, for each equation, whether its data is a normal derivative."""

    is_flux: tuple[bool, ...]

    def __init__(self, medium: Medium, boundary: Boundary, side: int, on_self: Planner) -> None:
        self.medium, self.boundary, self.side, self.on_self = medium, boundary, side, on_self
        self.G, self.weights = medium.G, boundary.weights[:, None]

    @property
    def scale(self) -> np.ndarray:
        """What GMRES multiplies unknowns and equations by: √weight, which makes the 2-norm the L² norm."""
        return np.sqrt(self.weights)

    def equation(self, on: Planner) -> Map:
        """From the unknowns to the boundary data that they produce at the planner's nodes."""
        raise NotImplementedError

    def fields(self, unknowns: np.ndarray) -> list[Field]:
        """The field in the region, then the one across the boundary if there is one."""
        raise NotImplementedError

    @property
    def length(self) -> float:
        """Over which the field varies."""
        return 1 / max(abs(self.medium.oscillation or 0), 2 / self.boundary.atlas.size.max())

    @property
    def has_maximum_principle(self) -> bool:
        """Then the field is nowhere further off than its boundary values."""
        return not any(self.is_flux) and self.G.shape == (1, 1) and not self.medium.may_oscillate

    def null_vectors(self) -> np.ndarray | None:
        """(n, cols): on each bounded part of the region, the data must be orthogonal to this."""
        return None

    def completed(self, equation: Map) -> Map:
        """With a term of low rank that removes the null space, and vanishes for compatible data."""
        if (vectors := self.null_vectors()) is None:
            return equation
        part = bounded_parts(self.boundary, self.side) + 1
        sign = -self.side if self.is_flux[0] else self.side  # that of the identity in the equation
        factors = sign * (self.medium.jump or 0.5) * (part > 0) / np.bincount(part, self.boundary.weights)[part]

        def apply(unknowns: np.ndarray) -> np.ndarray:
            products = (self.weights * vectors * unknowns[0]).sum(axis=1)
            sums = np.zeros(part.max() + 1, products.dtype)
            np.add.at(sums, part, products)
            return equation(unknowns) + vectors * (factors * sums[part])[:, None]

        return apply

    def _limit(self, on: Planner, op: Operator, jump_sign: int) -> Map:
        """The one-sided limit of `op`, whose exterior jump is ± that of D. Averaging keeps the spectrum."""
        if self.medium.jump is None:
            return on(op, self.side)
        return on(op + self.side * jump_sign * self.medium.jump * I)


class Dirichlet(Formulation):
    """The combined field Dσ + S(ησ), which has no resonance and no null space in holes.

    If G grows like a logarithm, the mean of σ is added as a constant instead, so the field stays bounded.
    """

    is_flux = (False,)

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        k, radius = self.medium.oscillation, self.boundary.atlas.size / 2
        phase = self.side * 2 * (self.medium.jump or self.medium.logarithm / 2) / (self.medium.logarithm or 1)
        if k is None:
            strength = 1 / radius
        else:
            strength = np.maximum(abs(k), 1 / (radius * (1 + np.abs(np.log(abs(k) * radius)))))
            phase = -1j * self.side * (1 if k.real >= 0 else -1) * abs(phase)
        # One η lets the two layers fuse; curves of very different sizes each need their own.
        alike = strength.max() < 30 * strength.min()
        self.eta = phase * (np.exp(np.log(strength).mean()) if alike else strength[self.boundary.curve_index, None])

    def _split(self, sigma: np.ndarray) -> tuple[np.ndarray, np.ndarray | None]:
        if not self.medium.grows:
            return sigma, None
        weights = self.weights * np.abs(self.eta)
        mean = (weights * sigma).sum(axis=0) / weights.sum()
        return sigma - mean, mean * self.side * (self.medium.jump or 0.5)

    def equation(self, on: Planner) -> Map:
        fused = np.ndim(self.eta) == 0
        double = self._limit(on, D(self.G) + self.eta * S(self.G) if fused else D(self.G), 1)
        single = None if fused else on(S(self.G))

        def values(unknowns: np.ndarray) -> np.ndarray:
            sigma, constant = self._split(unknowns[0])
            total = double(sigma) + (single(self.eta * sigma) if single else 0)
            return (total if constant is None else total + constant)[None]

        return values

    def fields(self, unknowns: np.ndarray) -> list[Field]:
        sigma, constant = self._split(unknowns[0])
        return [Field(self.G, self.eta * sigma if np.ndim(self.eta) else self.eta, sigma, constant)]

    def null_vectors(self) -> np.ndarray | None:
        return self.boundary.normals if self.medium.is_incompressible else None


class Neumann(Formulation):
    """The single layer Sσ."""

    is_flux = (True,)

    def equation(self, on: Planner) -> Map:
        flux = self._limit(on, S(self.G).traction(), -1)
        return lambda unknowns: flux(unknowns[0])[None]

    def null_vectors(self) -> np.ndarray | None:
        return np.ones_like(self.weights) if self.medium.is_scale_free else None

    def fields(self, unknowns: np.ndarray) -> list[Field]:
        part = bounded_parts(self.boundary, self.side)
        if not self.medium.is_scale_free or (part < 0).any() or part.min() < part.max():
            return [Field(self.G, unknowns[0])]
        mean = (self.weights * self.on_self(S(self.G))(unknowns[0])).sum(axis=0) / self.weights.sum()
        return [Field(self.G, unknowns[0], constant=-mean)]


class NeumannWaves(Formulation):
    """Sσ − αD S₀σ, which has no resonance. S₀ is the Laplace single layer, shifted to be positive definite."""

    is_flux = (True,)

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._smooth = self.on_self(S(kernel("laplace")))
        self._shift = np.log(2 * np.ptp(self.boundary.points, axis=0).max()) / (2 * np.pi)
        self._alpha = -1j * self.side * (1 if (self.medium.oscillation or 0).real >= 0 else -1)

    def _dipoles(self, sigma: np.ndarray) -> np.ndarray:
        return -self._alpha * (self._smooth(sigma) + self._shift * (self.weights * sigma).sum())

    def equation(self, on: Planner) -> Map:
        single = self._limit(on, S(self.G).traction(), -1)
        double = on(D(self.G).traction(), 0 if self.medium.is_reciprocal and self.medium.jump else self.side)
        return lambda unknowns: (single(unknowns[0]) + double(self._dipoles(unknowns[0])))[None]

    def fields(self, unknowns: np.ndarray) -> list[Field]:
        return [Field(self.G, unknowns[0], self._dipoles(unknowns[0]))]


class Transmission(Formulation):
    """Dμ + Sσ on both sides, each with its own kernel. The data are the jumps of the field and of its slope."""

    is_flux = (False, True)

    def __init__(self, inside: Medium, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._kernels = [medium.G / medium.amplitude for medium in (self.medium, inside)]

    @property
    def scale(self) -> np.ndarray:
        """A slope is about k times a value."""
        return super().scale * np.array([1, self.length])[:, None, None]

    def equation(self, on: Planner) -> Map:
        # The two kernels are planned apart: their difference would cancel to noise in the FMM's small boxes.
        def difference(op: Callable[[Any], Operator]) -> Map:
            outer, inner = (on(op(G)) for G in self._kernels)
            return lambda x: outer(x) - inner(x)

        same, double, single = on(I), difference(D), difference(S)
        double_n, single_n = difference(lambda G: D(G).diff("n")), difference(lambda G: S(G).diff("n"))

        def jumps(unknowns: np.ndarray) -> np.ndarray:
            mu, sigma = unknowns[0], -unknowns[1]
            return np.stack([same(mu) + double(mu) + single(sigma), -same(sigma) + double_n(mu) + single_n(sigma)])

        return jumps

    def fields(self, unknowns: np.ndarray) -> list[Field]:
        return [Field(G, -unknowns[1], unknowns[0]) for G in self._kernels]
