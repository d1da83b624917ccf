"""The Helmholtz equation in space, outgoing for time dependence exp(−iωt): −(Δ + k²)u = δ."""

import sympy as sp

from qbxgen import Kernel
from qbxgen.symbols import laplacian, r

k = sp.Symbol("k")

helmholtz3d = Kernel(
    "helmholtz3d", sp.exp(sp.I * k * r) / (4 * sp.pi * r), dim=3, pde=lambda u: laplacian(u, 3) + k**2 * u
)
