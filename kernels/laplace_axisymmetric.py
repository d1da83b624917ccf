"""Laplace's equation in space for bodies of revolution: x > 0 is the distance from the axis, and y runs along it.

G is 1/4πR integrated round the source's ring, so S is the single layer on the surface that the curve sweeps out.
"""

import sympy as sp

from qbxgen import Kernel
from qbxgen.symbols import d, gradient, laplacian, source, target

farthest = sp.sqrt((target[0] + source[0]) ** 2 + d[1] ** 2)

ring = source[0] * sp.elliptic_k(4 * target[0] * source[0] / farthest**2) / (sp.pi * farthest)

laplace_axisymmetric = Kernel("laplace_axisymmetric", ring, pde=lambda u: laplacian(u) + gradient(u)[0] / target[0])
