"""The Helmholtz equation beside the wall y = 0, which is soft with `reflection` −1, as loaded, and hard with +1."""

import sympy as sp

from qbxgen import Kernel
from qbxgen.symbols import d, laplacian, r, source, target

k, reflection = sp.Symbol("k"), sp.Symbol("reflection", real=True)
image = sp.sqrt(d[0] ** 2 + (target[1] + source[1]) ** 2)

pair = sp.I / 4 * (sp.hankel1(0, k * r) + reflection * sp.hankel1(0, k * image))

helmholtz_half_plane = Kernel("helmholtz_half_plane", pair, pde=lambda u: laplacian(u) + k**2 * u)(reflection=-1)
