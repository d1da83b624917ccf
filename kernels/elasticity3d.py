"""Elasticity in space, with shear modulus μ and Poisson's ratio ν: −μ(Δu + ∇∇·u / (1 − 2ν)) = δ·I.

Column j is the displacement due to a unit force along axis j.
"""

import sympy as sp

from qbxgen import Kernel
from qbxgen.symbols import d, gradient, laplacian, n3, r

mu, nu = sp.Symbol("mu", positive=True), sp.Symbol("nu", real=True)
x, normal, identity = sp.Matrix(d), sp.Matrix(n3), sp.eye(3)

kelvin = ((3 - 4 * nu) * identity / r + x * x.T / r**3) / (16 * sp.pi * mu * (1 - nu))
symmetric = ((1 - 2 * nu) * identity + 3 * x * x.T / r**2) * x.dot(normal)
skew = (1 - 2 * nu) * (x * normal.T - normal * x.T)


def navier(u: sp.Matrix) -> sp.Matrix:
    divergence = u[0, :].diff(d[0]) + u[1, :].diff(d[1]) + u[2, :].diff(d[2])
    return (1 - 2 * nu) * laplacian(u, 3) + gradient(divergence, 3).T


traction = -(symmetric + skew) / (8 * sp.pi * (1 - nu) * r**3)
elasticity3d = Kernel("elasticity3d", kelvin, dim=3, pde=navier, conormal=traction)
