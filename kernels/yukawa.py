"""The Yukawa, or modified Helmholtz, equation in the plane: −(Δ − λ²)u = δ."""

import sympy as sp

from qbxgen import Kernel
from qbxgen.symbols import laplacian, r

lam = sp.Symbol("lam", positive=True)

yukawa = Kernel("yukawa", sp.besselk(0, lam * r) / (2 * sp.pi), pde=lambda u: laplacian(u) - lam**2 * u)
