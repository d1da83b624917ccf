"""The Yukawa, or screened Coulomb, equation in space: −(Δ − λ²)u = δ."""

import sympy as sp

from qbxgen import Kernel
from qbxgen.symbols import laplacian, r

lam = sp.Symbol("lam", positive=True)

yukawa3d = Kernel("yukawa3d", sp.exp(-lam * r) / (4 * sp.pi * r), dim=3, pde=lambda u: laplacian(u, 3) - lam**2 * u)
