"""The unit sphere at the potential 1 beside a dielectric one, in bispherical coordinates.

With p = n + 1/2 and H = cosh ξ − cos η, the potential is √H·Σ Wₙ(ξ)·Pₙ(cos η), where
    Wₙ = Aₙ·exp(p(ξ − ξ₁)) + Bₙ·exp(p(ξ₂ − ξ))  outside, and  Cₙ·exp(p(ξ − ξ₂))  in the dielectric.
(Morse and Feshbach, Methods of Theoretical Physics, ch. 10.)
"""

import numpy as np
from numpy.polynomial.legendre import legval
from scipy import sparse
from scipy.sparse.linalg import spsolve

from battery.exact.pairs import distances

DECAY = 20


class DielectricPair:
    def __init__(self, pair, permittivity):
        self.pair = pair
        first, second = pair.first_xi, pair.second_xi
        n = np.arange(int(DECAY / min(first, -second)) + 10)
        self.rates = p = n + 0.5

        # On the conductor A + qB = v, where v holds the terms of 1/√H. On the interface qA + B = C.
        q, v = np.exp(-p * pair.separation), np.sqrt(2) * np.exp(-p * first)
        # So the jump of the flux, Wₙ′ outside less ε·Wₙ′ inside, is `driven` − `response`·C.
        driven = 2 * p * q * v / (1 - q**2)
        response = p * ((1 + q**2) / (1 - q**2) + permittivity)
        # The flux is continuous where H·jump + (1 − ε)·sinh ξ₂·W/2 = 0. The factor cos η couples n to n ± 1.
        cosine = sparse.diags([n[1:] / (2 * n[1:] - 1), n[1:] / (2 * n[1:] + 1)], [-1, 1])
        identity = sparse.identity(len(n))
        H = np.cosh(second) * identity - cosine
        matrix = H @ sparse.diags(response) - (1 - permittivity) * np.sinh(second) / 2 * identity

        C = spsolve(matrix.tocsc(), H @ driven)
        self.A = (v - q * C) / (1 - q**2)
        self.B = C - q * self.A

    def charge(self):
        return 4 * np.pi * np.sqrt(2) * self.pair.focus * self.A @ np.exp(-self.rates * self.pair.first_xi)

    def potential(self, points):
        """Outside both spheres."""
        pair = self.pair
        far, near = distances(points, pair.middle + pair.focus * np.array([-1, 1])).T
        xi, H = np.log(far / near), 2 * pair.focus**2 / (far * near)
        terms = self.A[:, None] * np.exp(np.outer(self.rates, xi - pair.first_xi))
        terms += self.B[:, None] * np.exp(np.outer(self.rates, pair.second_xi - xi))
        return np.sqrt(H) * legval(np.cosh(xi) - H, terms, tensor=False)
