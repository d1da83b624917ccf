"""Laplace's equation for a row of sources, L apart along x. Far from the row G is −|y|/2L."""

import sympy as sp

from qbxgen import Kernel
from qbxgen.symbols import d, laplacian

L = sp.Symbol("L", positive=True)

row = -sp.log(4 * sp.sin(sp.pi * d[0] / L) ** 2 + 4 * sp.sinh(sp.pi * d[1] / L) ** 2) / (4 * sp.pi)

laplace_periodic = Kernel("laplace_periodic", row, pde=laplacian, period=(L, 0))
