"""Plane strain with shear modulus μ and Poisson's ratio ν: −μ(Δu + ∇∇·u / (1 − 2ν)) = δ·I.

Column j is the displacement due to a unit force along axis j.
"""

import sympy as sp

from qbxgen import Kernel
from qbxgen.symbols import d, laplacian, n, r

mu = sp.Symbol("mu", positive=True)
nu = sp.Symbol("nu", real=True)
x, normal, identity = sp.Matrix(d[:2]), sp.Matrix(n), sp.eye(2)

kelvin = (-(3 - 4 * nu) * sp.log(r) * identity + x * x.T / r**2) / (8 * sp.pi * mu * (1 - nu))
symmetric = ((1 - 2 * nu) * identity + 2 * x * x.T / r**2) * x.dot(normal)
skew = (1 - 2 * nu) * (x * normal.T - normal * x.T)


def navier(u: sp.Matrix) -> sp.Matrix:
    divergence = u[0, :].diff(d[0]) + u[1, :].diff(d[1])
    return (1 - 2 * nu) * laplacian(u) + divergence.T.jacobian(x).T


elasticity = Kernel("elasticity", kelvin, pde=navier, conormal=-(symmetric + skew) / (4 * sp.pi * (1 - nu) * r**2))
