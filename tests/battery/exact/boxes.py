"""Fourier series for the box from the origin to `sides`. (Carslaw and Jaeger, Conduction of Heat in Solids, ch. 6.)"""

import numpy as np

DECAY = 25


def under_lid(sides, points):
    """The potential that is 1 on top and 0 on the other faces.

    It is Σ 16/π²mn·sin(mπx/a)·sin(nπy/b)·sinh γz/sinh γc over odd m and n, where γ = π·√(m²/a² + n²/b²).
    """
    a, b, c = sides
    depth = c - points[:, 2].max()
    m, n = (np.arange(1, DECAY * side / (np.pi * depth) + 3, 2) for side in (a, b))
    gamma = np.pi * np.hypot(m[:, None] / a, n / b)

    def at(x, y, z):
        rise = np.exp(gamma * (z - c)) * np.expm1(-2 * gamma * z) / np.expm1(-2 * gamma * c)
        return 16 / np.pi**2 * (np.sin(m * np.pi * x / a) / m) @ rise @ (np.sin(n * np.pi * y / b) / n)

    return np.array([at(*point) for point in points])


class Modes:
    """The cos λ(s − width/2) that meet ∂u/∂n + `cooling`·u = 0 at s = 0 and `width`: λ·tan(λ·width/2) = `cooling`."""

    COUNT = 1000

    def __init__(self, width, cooling):
        self.half = width / 2
        start = np.pi * np.arange(self.COUNT)
        low, high = np.zeros(self.COUNT), np.full(self.COUNT, np.pi / 2)
        for _ in range(80):
            phase = (low + high) / 2
            is_past = (start + phase) * np.tan(phase) > cooling * self.half
            low, high = np.where(is_past, low, phase), np.where(is_past, phase, high)
        roots = start + phase
        self.rates = roots / self.half
        self.shares = 2 * np.sin(roots) / (roots + np.sin(roots) * np.cos(roots))  # in the constant 1
        self.integrals = width * self.shares * np.sin(roots) / roots

    def at(self, s):
        return self.shares * np.cos(self.rates * (s - self.half))


class Fin:
    """Its left face is at 1, and its right one is insulated. On the other four ∂u/∂n + `cooling`·u = 0."""

    def __init__(self, sides, cooling):
        self.length = sides[0]
        self.along_y, self.along_z = (Modes(side, cooling) for side in sides[1:])
        self.gamma = np.hypot(self.along_y.rates[:, None], self.along_z.rates)

    def at(self, x, y, z):
        """Each product of modes falls as cosh γ(length − x)/cosh(γ·length)."""
        length, gamma = self.length, self.gamma
        decay = (np.exp(-gamma * x) + np.exp(gamma * (x - 2 * length))) / (1 + np.exp(-2 * gamma * length))
        return self.along_y.at(y) @ decay @ self.along_z.at(z)

    def heat(self):
        """That enters at the left."""
        return self.along_y.integrals @ (self.gamma * np.tanh(self.gamma * self.length)) @ self.along_z.integrals
