"""What a formulation needs to know of a kernel, read from its behaviour and its derived jumps."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
import sympy as sp

from qbxgen import symbols
from qbxgen.errors import QbxError
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.operators import D, S, jump
from qbxgen.quadrature.images import beside_the_curves, row_shifts
from qbxgen.quadrature.targets import touching
from qbxgen.support.double_double import to_complex
from qbxgen.symbolic.behaviour import Behaviour, behaviour_of
from qbxgen.symbolic.declaration import plain_number
from qbxgen.symbolic.jumps import JumpUnknown, density_symbols
from qbxgen.symbolic.kernel import Kernel, as_kernel
from qbxgen.symbolic.layers import flux_of
from qbxgen.symbolic.loci import loci_of
from qbxgen.symbolic.remembered import remembered


@dataclass(frozen=True)
class Medium:
    G: Kernel

    @classmethod
    def of(cls, G: Kernel) -> "Medium":
        S(as_kernel(G))
        for _, bound in G.parts:
            bound.require_values()
        if G.shape[0] != G.shape[1]:
            raise QbxError(f"kernel {G.name!r} has shape {G.shape}; a boundary value problem needs a square one")
        medium = cls(G)
        if (k := medium.oscillation) is not None and k.imag < 0:
            shown, own, sign = (k, "negative", "-") if k.real >= 0 else (-k, "positive", "+")
            raise QbxError(
                f"the wavenumber {shown:g} has a {own} imaginary part, so waves grow with distance and the problem is "
                f"ill-posed; time dependence is exp({sign}iωt), so a lossy medium needs its conjugate"
            )
        return medium

    @cached_property
    def _behaviour(self) -> Behaviour:
        return behaviour_of(self.G.parts) if self.G.shape[0] == self.G.shape[1] else Behaviour()

    @property
    def order(self) -> int:
        """Of the equation: 2, 4, or 0 if the kernel is singular in another way."""
        return self._behaviour.order

    @property
    def wavenumber(self) -> complex | None:
        """k, if G is `amplitude`·(i/4)·H₀⁽¹⁾(kr), or ·exp(ikr)/4πr, in any spelling. Re k < 0 for exp(+iωt)."""
        return plain_number(self._behaviour.wavenumber) or None

    @property
    def oscillation(self) -> complex | None:
        """About the greatest wavenumber of any kernel that radiates, with the sign of `wavenumber`."""
        return self.wavenumber or plain_number(self._behaviour.oscillation) or None

    @property
    def amplitude(self) -> complex:
        """Of a kernel with a `wavenumber`, relative to the usual one."""
        return self.strength if self.wavenumber else 1.0

    @property
    def may_oscillate(self) -> bool:
        return self._behaviour.may_oscillate

    @property
    def strength(self) -> complex:
        """c, where G is like −c·log(r)/2π, or c/4πr, near the source; of a matrix, the mean of its diagonal."""
        return plain_number(self._behaviour.strength)

    @property
    def is_scale_free(self) -> bool:
        """The equation has no length of its own, so constants solve it and Gauss's law holds."""
        return self._behaviour.is_harmonic and self.order == 2

    @property
    def has_free_level(self) -> bool:
        """A constant can be added to any of its fields, and changes no flux."""
        return self.is_scale_free and self.is_free_space and self.free_modes != "none"

    @property
    def is_biharmonic(self) -> bool:
        """Of fourth order with no length of its own, so that linear functions solve it."""
        return self._behaviour.is_harmonic and self.order == 4

    @property
    def grows(self) -> bool:
        """With distance, so that a bounded field has no net charge, and a constant instead."""
        return self._behaviour.grows

    @property
    def is_reciprocal(self) -> bool:
        """G(x, y) = G(y, x)ᵀ."""
        return self._behaviour.is_reciprocal

    @property
    def is_incompressible(self) -> bool:
        return self._behaviour.is_incompressible

    @property
    def is_vector(self) -> bool:
        """Its field has a component for each axis, as a flow or a displacement has."""
        return self.G.shape == (self.G.dim, self.G.dim)

    @cached_property
    def _key(self) -> str:
        return repr([(c, bound.declaration.fingerprint, bound.values) for c, bound in self.G.parts])

    @cached_property
    def free_modes(self) -> str:
        """The solutions that have no flux: "none", "constants", or "rigid" for constants and rotations."""
        return remembered(self._free_modes, "free modes", self._key) if self._behaviour.admits_constants else "none"

    def _free_modes(self) -> str:
        bound = self.G.parts[0][1]
        if bound.declaration.conormal is None:
            return "constants"
        may_turn, axes = self.is_scale_free and self.is_vector, range(self.G.dim)
        if (flux := flux_of(bound.declaration)) is None:  # as for a fluid that declares no pressure
            return "rigid" if may_turn else "constants"
        if not all(flux.value_factor(m).is_zero_matrix for m in axes):
            return "none"
        if not may_turn:
            return "constants"
        planes = list(combinations(axes, 2))
        turned = [flux.gradient_factor(m, i)[:, j] - flux.gradient_factor(m, j)[:, i] for m in axes for i, j in planes]
        return "rigid" if all(sp.cancel(x) == 0 for column in turned for x in column) else "constants"

    @cached_property
    def jump(self) -> complex | None:
        """c, where the exterior jump of D is c·σ; None if it varies along the curve."""
        found = remembered(self._derived_jump, "jump", self._key)
        if found == [0, 0]:
            raise QbxError(
                f"the double layer of {self.G.name!r} does not jump, so one boundary condition gives no equation of "
                "the second kind; solve needs a kernel with a logarithmic singularity, or in space one like 1/r"
            )
        return None if found is None else plain_number(complex(*found))

    def _derived_jump(self) -> list[float] | None:
        try:
            term = sp.Matrix([jump(D(self.G))])
        except JumpUnknown:
            return None
        values, slopes = density_symbols(self.G.shape[0])
        factors, n, t, source = term.jacobian([*values, *slopes]), symbols.n, symbols.t, symbols.source
        frames = [
            {n[0]: x, n[1]: y, t[0]: -y, t[1]: x, symbols.kappa: x, source[0]: abs(x) / 3, source[1]: y / 3}
            for x, y in ((0.6, 0.8), (-0.96, 0.28))
        ]
        if self.G.dim == 3:
            frames = [dict(zip(symbols.n3, x, strict=True)) for x in ((0.6, 0.48, 0.64), (-0.28, 0.768, -0.576))]
        samples = np.array([factors.xreplace(frame).evalf().tolist() for frame in frames], complex)
        c = samples[0, 0, 0]
        return [c.real, c.imag] if np.allclose(samples, c * np.eye(*factors.shape), 0, 1e-13 * abs(c)) else None

    @property
    def period(self) -> tuple[float, float] | None:
        return next((bound.period for _, bound in self.G.parts if bound.period), None)

    @property
    def is_free_space(self) -> bool:
        """It has no wall and no period."""
        return self.period is None and not any(bound.declaration.depends_on_position for _, bound in self.G.parts)

    def require_room(self, boundary: Boundary) -> None:
        """Refuse bodies that meet their own periodic images."""
        for shift in row_shifts(self.period, boundary, boundary.points)[1:]:
            moved = boundary.points + shift
            if boundary.contains(moved).any() and not boundary.contains(moved).all():
                raise QbxError(
                    f"kernel {self.G.name!r} repeats the curves every {self.period}, so that they cross their own "
                    "images; make them narrower than the period"
                )

    def placed(self, points: np.ndarray, boundary: Boundary) -> tuple[np.ndarray, np.ndarray]:
        """The (m, 2) points, with those in a periodic image of a body moved into it; and which lie behind a wall."""
        points, behind = beside_the_curves(self.period, boundary.points, points), np.zeros(len(points), bool)
        for shift in row_shifts(self.period, boundary, points)[1:]:
            found = boundary.contains(moved := points + shift)
            found[touching(moved, boundary)[0]] = True
            points = np.where((found & ~boundary.contains(points))[:, None], moved, points)
        for wall in (x for _, bound in self.G.parts for locus in loci_of(bound) for x in locus.walls):
            own, theirs = (wall(np.zeros(()), to_complex(x)) for x in (boundary.points, points))
            behind |= ~np.isin(np.sign(theirs), [0, *np.unique(np.sign(own))])
        return points, behind
