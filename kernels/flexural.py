"""Bending waves in a thin plate, outgoing for exp(−iωt): (Δ² − k⁴)u = δ."""

import sympy as sp

from qbxgen import Kernel
from qbxgen.symbols import laplacian, r

k = sp.Symbol("k")

waves = (sp.I / 4 * sp.hankel1(0, k * r) - sp.besselk(0, k * r) / (2 * sp.pi)) / (2 * k**2)

flexural = Kernel("flexural", waves, pde=lambda u: laplacian(laplacian(u)) - k**4 * u)
