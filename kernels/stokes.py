"""Stokes flow in the plane: −μΔu + ∇p = δ·I and ∇·u = 0. Column j is the flow of a unit force j."""

import sympy as sp

from qbxgen import Kernel
from qbxgen.symbols import d, laplacian, n, r

mu = sp.Symbol("mu", positive=True)
x, normal, identity = sp.Matrix(d[:2]), sp.Matrix(n), sp.eye(2)

velocity = (-sp.log(r) * identity + x * x.T / r**2) / (4 * sp.pi * mu)
pressure = x.T / (2 * sp.pi * r**2)
traction = -x * x.T * x.dot(normal) / (sp.pi * r**4)
# Minus the pressure of the double layer's flow.
stresslet_pressure = mu * (normal / r**2 - 2 * x * x.dot(normal) / r**4) / sp.pi


def equations(u: sp.Matrix) -> sp.Matrix:
    momentum = -mu * laplacian(u) + pressure.T.jacobian(x).T
    return momentum.col_join(u[0, :].diff(d[0]) + u[1, :].diff(d[1]))


stokes = Kernel(
    "stokes",
    velocity,
    pde=equations,
    conormal=traction,
    pressure=Kernel("stokes_pressure", pressure, pde=laplacian, conormal=stresslet_pressure),
)
