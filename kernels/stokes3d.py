"""Stokes flow in space: −μΔu + ∇p = δ·I and ∇·u = 0. Column j is the flow of a unit force j."""

import sympy as sp

from qbxgen import Kernel
from qbxgen.symbols import d, gradient, laplacian, n3, r

mu = sp.Symbol("mu", positive=True)
x, normal = sp.Matrix(d), sp.Matrix(n3)

velocity = (sp.eye(3) / r + x * x.T / r**3) / (8 * sp.pi * mu)
pressure = x.T / (4 * sp.pi * r**3)
traction = -3 * x * x.T * x.dot(normal) / (4 * sp.pi * r**5)
# Minus the pressure of the double layer's flow.
stresslet_pressure = mu * (normal / r**3 - 3 * x * x.dot(normal) / r**5) / (2 * sp.pi)


def equations(u: sp.Matrix) -> sp.Matrix:
    momentum = -mu * laplacian(u, 3) + gradient(pressure, 3).T
    return momentum.col_join(u[0, :].diff(d[0]) + u[1, :].diff(d[1]) + u[2, :].diff(d[2]))


stokes3d = Kernel(
    "stokes3d",
    velocity,
    dim=3,
    pde=equations,
    conormal=traction,
    pressure=Kernel("stokes3d_pressure", pressure, dim=3, pde=lambda u: laplacian(u, 3), conormal=stresslet_pressure),
)
