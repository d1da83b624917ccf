"""Laplace's equation beside the wall y = 0. With `reflection` −1, as loaded, u = 0 there; with +1, ∂u/∂y = 0."""

import sympy as sp

from qbxgen import Kernel
from qbxgen.symbols import d, laplacian, r, source, target

reflection = sp.Symbol("reflection", real=True)
image = sp.sqrt(d[0] ** 2 + (target[1] + source[1]) ** 2)

pair = -(sp.log(r) + reflection * sp.log(image)) / (2 * sp.pi)

laplace_half_plane = Kernel("laplace_half_plane", pair, pde=laplacian)(reflection=-1)
