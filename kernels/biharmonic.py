"""The biharmonic equation in the plane: Δ²u = δ."""

import sympy as sp

from qbxgen import Kernel
from qbxgen.symbols import laplacian, r

biharmonic = Kernel("biharmonic", r**2 * sp.log(r) / (8 * sp.pi), pde=lambda u: laplacian(laplacian(u)))
