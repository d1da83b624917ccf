"""Mie's series for the unit sphere or circle. (Bowman, Senior and Uslenghi, Scattering by Simple Shapes, ch. 2, 10.)

j and h stand for the spherical Bessel and Hankel functions, or for J and H in the plane. A source near the body needs
hundreds of orders, at which they overflow. So all is written in the ratios of successive orders, which follow from
fₙ₋₁ + fₙ₊₁ = (2n + dim − 2)·fₙ/x.
"""

from functools import partial

import numpy as np
from scipy import special


class Mie:
    """The incident field is exp(ik·x·e), or G(x − source·e). Cosines are those of angles from e.

    On an obstacle ∂u/∂r = `slope`·u, which is infinite for a soft one. A penetrable body has the wavenumber `inside`,
    and a `coefficient` on its flux.
    """

    def __init__(self, dim, k, slope=np.inf, inside=None, coefficient=1.0, source=None):
        self.dim, self.k, self.inside, self.source = dim, k, inside, source
        self.n = n = np.arange(int(1.5 * k) + 30 + (int(25 / np.log(source)) if source else 0))
        self.weights = 2 * n + 1 if dim == 3 else np.where(n == 0, 1, 2)

        # The incident field's terms on the surface: iⁿjₙ(k), or jₙ(k)hₙ(k·source) times ik/4π or i/4.
        j, h = self._regular(k), self._outgoing(k)
        if source:
            incident = self._green_factor * np.cumprod((j * self._outgoing(k * source))[:-1])
        else:
            incident = 1j**n * np.cumprod(j[:-1])

        if inside:
            slope = coefficient * self._log_slope(inside, self._regular(inside))
        is_soft = np.all(np.isinf(slope))
        reflection = -1 if is_soft else -(self._log_slope(k, j) - slope) / (self._log_slope(k, h) - slope)
        self.scattered_terms = reflection * incident
        self.total_terms = incident + self.scattered_terms

        # Far away hₙ(kr) is (−i)ⁿ·exp(ikr) times 1/ikr, or times √(2/iπkr).
        spreading = 1 / (1j * k) if dim == 3 else np.sqrt(2 / (1j * np.pi * k))
        self.far_terms = spreading * (-1j) ** n * self.scattered_terms * np.cumprod(1 / h[:-1])

    @property
    def _green_factor(self):
        return 1j * self.k / (4 * np.pi) if self.dim == 3 else 0.25j

    def _regular(self, x):
        """j₀, j₁/j₀, j₂/j₁, ..., by the recurrence downward."""
        ratios = [0 * x]
        for n in range(len(self.n) + int(2 * np.max(np.abs(x))) + 40, 0, -1):
            ratios.append(1 / ((2 * n + self.dim - 2) / x - ratios[-1]))
        ratios.append(np.sin(x) / x if self.dim == 3 else special.jv(0, x))
        return np.array(ratios[::-1][: len(self.n) + 1]).T

    def _lowest_outgoing(self, x):
        return np.exp(1j * x) / (1j * x) if self.dim == 3 else special.hankel1(0, x)

    def _outgoing(self, x):
        """h₀, h₁/h₀, h₂/h₁, ..., by the recurrence upward."""
        lowest = self._lowest_outgoing(x)
        ratios = [lowest, 1 / x - 1j if self.dim == 3 else special.hankel1(1, x) / lowest]
        for n in self.n[1:]:
            ratios.append((2 * n + self.dim - 2) / x - 1 / ratios[-1])
        return np.array(ratios).T

    def _log_slope(self, x, ratios):
        """x·fₙ′/fₙ = n − x·fₙ₊₁/fₙ"""
        return self.n - x * ratios[1:]

    def _summed(self, terms, cosines):
        angular = special.eval_legendre if self.dim == 3 else special.eval_chebyt
        return np.sum(self.weights * terms * angular(self.n, cosines[:, None]), axis=1)

    def incident(self, r, cosines):
        if not self.source:
            return np.exp(1j * self.k * r * cosines)
        distance = np.sqrt(r**2 + self.source**2 - 2 * r * self.source * cosines)
        return self._green_factor * self._lowest_outgoing(self.k * distance)

    def scattered(self, r, cosines):
        """The total field less the incident one; inside a penetrable body too."""
        decay = self._outgoing(self.k * np.maximum(r, 1)) / self._outgoing(self.k)
        outside = self._summed(self.scattered_terms * np.cumprod(decay[:, :-1], axis=1), cosines)
        if not self.inside:
            return outside
        decay = self._regular(self.inside * np.minimum(r, 1)) / self._regular(self.inside)
        total = self._summed(self.total_terms * np.cumprod(decay[:, :-1], axis=1), cosines)
        return np.where(r < 1, total - self.incident(r, cosines), outside)

    def far_field(self, cosines):
        return self._summed(self.far_terms, cosines)

    def cross_section(self):
        all_around = 4 * np.pi if self.dim == 3 else 2 * np.pi
        return all_around * self.weights @ np.abs(self.far_terms) ** 2


def slopes_over_core(dim, n, k, core, kind):
    """∂u/∂r over u at r = 1, for each order, in a layer of the wavenumber k round a "soft" or a "hard" core."""
    if dim == 3:
        j, y = partial(special.spherical_jn, n), partial(special.spherical_yn, n)
    else:
        j, y = (lambda x, is_slope=False, f=f: f(n, x, int(is_slope)) for f in (special.jvp, special.yvp))
    is_hard = kind == "hard"
    share = j(k * core, is_hard) / y(k * core, is_hard)
    return k * (j(k, True) - share * y(k, True)) / (j(k) - share * y(k))
