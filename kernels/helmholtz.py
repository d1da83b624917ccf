"""The Helmholtz equation in the plane, outgoing for time dependence exp(−iωt): −(Δ + k²)u = δ."""

import sympy as sp

from qbxgen import Kernel
from qbxgen.symbols import R, l, laplacian, phi, r, rho

k = sp.Symbol("k")

graf = sp.Sum(sp.hankel1(l, k * R) * sp.besselj(l, k * rho) * sp.exp(sp.I * l * phi), (l, -sp.oo, sp.oo))

helmholtz = Kernel(
    "helmholtz", sp.I / 4 * sp.hankel1(0, k * r), pde=lambda u: laplacian(u) + k**2 * u, expansion=sp.I / 4 * graf
)
