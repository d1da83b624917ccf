"""What a formulation needs to know of a kernel, read from its formula and its derived jumps."""

import json
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import sympy as sp

from qbxgen import symbols
from qbxgen.codegen.request import generator_version
from qbxgen.errors import QbxError
from qbxgen.operators import D, S, jump
from qbxgen.support.cache import cached_text, digest
from qbxgen.symbolic.declaration import plain_number
from qbxgen.symbolic.kernel import Kernel, as_kernel
from qbxgen.symbols import d, r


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
        if medium.wavenumber is not None and medium.wavenumber.imag < 0:
            raise QbxError(
                f"the wavenumber {medium.wavenumber:g} has a negative imaginary part, so waves grow with distance and "
                "the problem is ill-posed; time dependence is exp(-iωt), so a lossy medium needs its conjugate"
            )
        return medium

    @cached_property
    def _wave(self) -> tuple[complex, complex] | None:
        """(c, k) if the formula is c·(i/4)·H₀⁽¹⁾(kr)."""
        if self.G.shape != (1, 1):
            return None
        factor, call = self.G.formula.as_independent(*d, as_Add=False)
        if call.func is not sp.hankel1 or call.args[0] != 0 or not (k := call.args[1] / r).is_number:
            return None
        return plain_number(complex(factor) / 0.25j), plain_number(complex(k))

    @property
    def wavenumber(self) -> complex | None:
        return self._wave[1] if self._wave else None

    @property
    def amplitude(self) -> complex:
        """Of a wave kernel, relative to (i/4)·H₀⁽¹⁾."""
        return self._wave[0] if self._wave else 1.0

    @property
    def may_oscillate(self) -> bool:
        """A wave can be written in many ways besides the one that `wavenumber` knows."""
        waves = sp.I, sp.sin, sp.cos, sp.besselj, sp.bessely, sp.hankel1, sp.hankel2
        return any(bound.substituted(bound.declaration.formula).has(*waves) for _, bound in self.G.parts)

    def _value(self, distance: float) -> complex:
        """The mean of the diagonal, in a direction of no symmetry."""
        place = {r: sp.Float(distance), d[0]: sp.Float(0.8 * distance), d[1]: sp.Float(0.6 * distance)}
        return complex(sp.Matrix([self.G.formula]).trace().xreplace(place)) / self.G.shape[0]

    @cached_property
    def logarithm(self) -> complex:
        """c, where G is like −c·log(r)/2π near the source."""
        return (
            self.amplitude
            if self._wave
            else plain_number(2 * np.pi * (self._value(1e-13) - self._value(1e-12)) / np.log(10))
        )

    @cached_property
    def is_scale_free(self) -> bool:
        """G grows like a logarithm at every scale, so that constants solve its equation."""
        if self._wave:
            return False
        slopes = [2 * np.pi * (self._value(x) - self._value(10 * x)) / np.log(10) for x in (1.0, 1e12)]
        return bool(self.logarithm) and np.allclose(slopes, self.logarithm, rtol=1e-9, atol=0)

    @property
    def is_incompressible(self) -> bool:
        return all(bound.declaration.pressure for _, bound in self.G.parts)

    @cached_property
    def jump(self) -> complex | None:
        """c, where the exterior jump of D is c·σ; None if it varies along the curve."""
        parts = [(c, bound.declaration.fingerprint, bound.values) for c, bound in self.G.parts]
        found = json.loads(cached_text(digest(generator_version(), "jump", repr(parts)) + ".json", self._derived_jump))
        if found == [0, 0]:
            raise QbxError(
                f"the double layer of {self.G.name!r} does not jump, so one boundary condition gives no equation of "
                "the second kind; solve needs a kernel with a logarithmic singularity"
            )
        return None if found is None else plain_number(complex(*found))

    def _derived_jump(self) -> str:
        from qbxgen.symbolic.jumps import JumpUnknown, density_symbols

        try:
            term = sp.Matrix([jump(D(self.G))])
        except JumpUnknown:
            return "null"
        values, slopes = density_symbols(self.G.shape[0])
        factors, n, t = term.jacobian([*values, *slopes]), symbols.n, symbols.t
        frames = [{n[0]: x, n[1]: y, t[0]: -y, t[1]: x, symbols.kappa: x} for x, y in ((0.6, 0.8), (-0.96, 0.28))]
        samples = np.array([factors.xreplace(frame).evalf().tolist() for frame in frames], complex)
        c = samples[0, 0, 0]
        constant = np.allclose(samples, c * np.eye(*factors.shape), rtol=0, atol=1e-13 * abs(c))
        return json.dumps([c.real, c.imag] if constant else None)
