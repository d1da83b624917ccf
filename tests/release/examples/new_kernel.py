"""A kernel from one formula: heat carried by a wind along x, −Δu + 2a ∂u/∂x = δ."""

import sympy as sp

import qbxgen as qbx
from qbxgen.symbols import d, r

a = sp.Symbol("a", positive=True)
drift = qbx.Kernel("drift", sp.exp(a * d[0]) * sp.besselk(0, a * r) / (2 * sp.pi))

u = qbx.solve(drift(a=1.5), qbx.curves.circle(), region="exterior", dirichlet=1, tol=1e-8)
print("temperature upwind and downwind", u([(-2, 0), (2, 0)]))
u.plot(window=(-2.5, 7.5, -3, 3)).figure.savefig("new_kernel.png")
