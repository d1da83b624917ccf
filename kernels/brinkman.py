"""Flow through a porous medium of permeability 1/a²: −μ(Δ − a²)u + ∇p = δ·I and ∇·u = 0."""

import sympy as sp

from qbxgen import Kernel
from qbxgen.symbols import d, gradient, laplacian, n, r, traction

mu, a = sp.symbols("mu a", positive=True)
x, normal, z = sp.Matrix(d[:2]), sp.Matrix(n), a * r

across = sp.besselk(0, z) + sp.besselk(1, z) / z - 1 / z**2
along = 2 / z**2 - sp.besselk(2, z)
velocity = (across * sp.eye(2) + along * x * x.T / r**2) / (2 * sp.pi * mu)
pressure = x.T / (2 * sp.pi * r**2)
# Minus the pressure of the double layer's flow.
dipole_pressure = mu * (2 * gradient(pressure) * normal + a**2 * sp.log(r) * normal / (2 * sp.pi))


def equations(u: sp.Matrix) -> sp.Matrix:
    momentum = mu * (a**2 * u - laplacian(u)) + gradient(pressure).T
    return momentum.col_join(u[0, :].diff(d[0]) + u[1, :].diff(d[1]))


brinkman = Kernel(
    "brinkman",
    velocity,
    pde=equations,
    conormal=traction(velocity, lambda g: mu * (g + g.T), pressure),
    pressure=Kernel("brinkman_pressure", pressure, pde=laplacian, conormal=dipole_pressure),
)
