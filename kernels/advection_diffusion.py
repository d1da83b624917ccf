"""Steady advection and diffusion: −Δu + b·∇u = δ, where b = (bx, by) is the velocity over the diffusivity."""

import sympy as sp

from qbxgen import Kernel
from qbxgen.symbols import d, gradient, laplacian, r

bx, by = sp.symbols("bx by", real=True)
b, x = sp.Matrix([bx, by]), sp.Matrix(d[:2])

plume = sp.exp(b.dot(x) / 2) * sp.besselk(0, sp.sqrt(b.dot(b)) * r / 2) / (2 * sp.pi)

advection_diffusion = Kernel("advection_diffusion", plume, pde=lambda u: b.dot(gradient(u)) - laplacian(u))
