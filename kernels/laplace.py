"""Laplace's equation in the plane: −Δu = δ."""

import sympy as sp

from qbxgen import Kernel
from qbxgen.symbols import R, l, laplacian, phi, r, rho

# The Taylor series of −Re log(w − z) in z/w = (ρ/R)·exp(iφ).
taylor = -sp.log(R) + sp.Sum((rho / R) ** l * sp.cos(l * phi) / l, (l, 1, sp.oo))

laplace = Kernel("laplace", -sp.log(r) / (2 * sp.pi), pde=laplacian, expansion=taylor / (2 * sp.pi))
