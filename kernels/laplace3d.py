"""Laplace's equation in space: −Δu = δ."""

import sympy as sp

from qbxgen import Kernel
from qbxgen.symbols import laplacian, r

laplace3d = Kernel("laplace3d", 1 / (4 * sp.pi * r), dim=3, pde=lambda u: laplacian(u, 3))
