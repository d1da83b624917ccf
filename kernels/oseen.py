"""Slow flow linearized about a stream U along x, at unit density: −μΔu + U·∂u/∂x + ∇p = δ·I and ∇·u = 0."""

import sympy as sp

from qbxgen import Kernel
from qbxgen.symbols import d, gradient, laplacian, n, r, traction

mu, U = sp.symbols("mu U", positive=True)
x, normal, rate = sp.Matrix(d[:2]), sp.Matrix(n), U / (2 * mu)

wake = rate * sp.exp(rate * d[0])
dipole = sp.Matrix([[d[0], d[1]], [d[1], -d[0]]]) * (wake * sp.besselk(1, rate * r) / r - 1 / r**2)
velocity = (wake * sp.besselk(0, rate * r) * sp.eye(2) + dipole) / (2 * sp.pi * U)
pressure = x.T / (2 * sp.pi * r**2)
# Minus the pressure of the double layer's flow.
dipole_pressure = 2 * mu * gradient(pressure) * normal + U * pressure[0] * normal


def equations(u: sp.Matrix) -> sp.Matrix:
    momentum = U * u.diff(d[0]) - mu * laplacian(u) + gradient(pressure).T
    return momentum.col_join(u[0, :].diff(d[0]) + u[1, :].diff(d[1]))


oseen = Kernel(
    "oseen",
    velocity,
    pde=equations,
    conormal=traction(velocity, lambda g: mu * (g + g.T), pressure),
    pressure=Kernel("oseen_pressure", pressure, pde=laplacian, conormal=dipole_pressure),
)
