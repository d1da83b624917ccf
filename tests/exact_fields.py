"""Solutions of the shipped equations, written with NumPy and SciPy alone."""

import numpy as np
from scipy import special


class PointField:
    """The field of a source at `centre`: k is a Helmholtz wavenumber, or 0 for Laplace."""

    def __init__(self, k, centre):
        self.k, self.centre = k, np.asarray(centre, float)

    def __call__(self, points):
        r = np.linalg.norm(points - self.centre, axis=1)
        return special.hankel1(0, self.k * r) if self.k else np.log(r)

    def gradient(self, points):
        d = points - self.centre
        r = np.linalg.norm(d, axis=1, keepdims=True)
        return d / r * (-self.k * special.hankel1(1, self.k * r) if self.k else 1 / r)

    def flux(self, points, normals):
        return (self.gradient(points) * normals).sum(axis=1)


class PlaneField:
    """exp(a·x) with a·a = λ²: it solves Δu = λ²u, and each derivative is a factor."""

    def __init__(self, lam):
        self.a = np.array([0.6, 0.8]) * lam if lam else np.array([1, 1j])

    def __call__(self, points, along=""):
        return np.exp(points @ self.a) * np.prod([self.a["xy".index(x)] for x in along])

    def flux(self, points, normals):
        return self(points) * (normals @ self.a)


def complex_potential_field(points, kappa, mu):
    """Kolosov's displacement and stress for φ = z³ and ψ = exp z. With κ = 1 it is a Stokes flow."""
    z = points @ [1, 1j]
    u = kappa * z**3 - z * np.conj(3 * z**2) - np.conj(np.exp(z))
    mean, deviator = 4 * mu * (3 * z**2).real, 2 * mu * (np.conj(z) * 6 * z + np.exp(z))
    stress = np.array([[mean - deviator.real, deviator.imag], [deviator.imag, mean + deviator.real]])
    return np.c_[u.real, u.imag], np.moveaxis(stress, -1, 0)


def corner_singularity(points):
    """r^(2/3)·sin(2θ/3), which vanishes on the two sides of the re-entrant corner of `L_SHAPE`."""
    return (((points @ [1, 1j]) * np.exp(-0.75j * np.pi)) ** (2 / 3)).real


L_SHAPE = [(0, 0), (1, 0), (1, 1), (-1, 1), (-1, -1), (0, -1)]


def disc_scattering(k, obstacle, points):
    """The series for a unit plane wave along x on the unit disc. `obstacle` is "soft", "hard" or a wavenumber."""
    n = np.arange(-int(1.3 * k) - 30, int(1.3 * k) + 31)
    j, dj, h, dh = special.jv(n, k), special.jvp(n, k), special.hankel1(n, k), special.h1vp(n, k)
    if isinstance(obstacle, str):
        outer = -j / h if obstacle == "soft" else -dj / dh
    else:
        inner, slope = special.jv(n, obstacle), obstacle * special.jvp(n, obstacle)
        outer = -(k * dj * inner - j * slope) / (k * dh * inner - h * slope)
    r, waves = np.hypot(*points.T)[:, None], 1j**n * np.exp(1j * n * np.arctan2(*points.T[::-1])[:, None])
    values = (outer * special.hankel1(n, k * np.maximum(r, 1)) * waves).sum(axis=1)
    if not isinstance(obstacle, str):
        within = ((j + outer * h) / inner * special.jv(n, obstacle * r) * waves).sum(axis=1)
        values = np.where(r[:, 0] < 1, within - np.exp(1j * k * points[:, 0]), values)
    return values
