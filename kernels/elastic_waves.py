"""Waves in plane strain, outgoing for exp(−iωt): −μ(Δu + ∇∇·u / (1 − 2ν) + k²u) = δ·I. k is that of shear waves."""

import sympy as sp

from qbxgen import Kernel
from qbxgen.symbols import d, gradient, laplacian, r, traction

k, mu, nu = sp.Symbol("k"), sp.Symbol("mu", positive=True), sp.Symbol("nu", real=True)
x, ratio = sp.Matrix(d[:2]), (1 - 2 * nu) / (2 - 2 * nu)
shear, pressure = k * r, k * sp.sqrt(ratio) * r

across = sp.hankel1(0, shear) - sp.hankel1(1, shear) / shear + ratio * sp.hankel1(1, pressure) / pressure
along = sp.hankel1(2, shear) - ratio * sp.hankel1(2, pressure)
kupradze = sp.I * (across * sp.eye(2) + along * x * x.T / r**2) / (4 * mu)


def hooke(g: sp.Matrix) -> sp.Matrix:
    return mu * (g + g.T + 2 * nu / (1 - 2 * nu) * g.trace() * sp.eye(2))


def navier(u: sp.Matrix) -> sp.Matrix:
    return (1 - 2 * nu) * (laplacian(u) + k**2 * u) + gradient(u[0, :].diff(d[0]) + u[1, :].diff(d[1])).T


elastic_waves = Kernel("elastic_waves", kupradze, pde=navier, conormal=traction(kupradze, hooke))
