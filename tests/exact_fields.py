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


def layered_disc_far_field(k, layers, angles, impedance=None):
    """For a unit plane wave along x. `layers` are (radius, k, coefficient) from the centre outward.

    With an `impedance` the first is an obstacle, of which only the radius counts.
    """
    n, media = np.arange(-40, 41), [*layers[1:], (np.inf, k, 1)]
    radius, inner, a = layers[0]
    value, flux = special.jv(n, inner * radius), a * inner * special.jvp(n, inner * radius)
    if impedance is not None:
        value, flux = 1.0, -1j * media[0][2] * media[0][1] * impedance
    for outer, own, a in media:
        x = own * radius
        regular = value * special.h1vp(n, x) - flux / (a * own) * special.hankel1(n, x)
        ratio = (flux / (a * own) * special.jv(n, x) - value * special.jvp(n, x)) / regular
        if outer < np.inf:
            radius, x = outer, own * outer
            value = special.jv(n, x) + ratio * special.hankel1(n, x)
            flux = a * own * (special.jvp(n, x) + ratio * special.h1vp(n, x))
    return np.sqrt(2 / (1j * np.pi * k)) * np.exp(1j * np.outer(angles, n)) @ ratio


def strip_far_field(k, obstacle, incidence, angles, count=160):
    """For the "soft" or "hard" strip from (−1, 0) to (1, 0), by Galerkin's method in Chebyshev polynomials."""
    theta, n = np.pi * (np.arange(count) + 0.5) / count, np.arange(count)
    x, cosines = np.cos(theta), np.cos(np.outer(theta, n))
    # The single layer of f(θ)/sin θ. The logarithm in the kernel acts on cos nθ as the factor −π/n.
    logarithm = -(cosines * np.append(np.log(2), 2 / n[1:])) @ cosines.T * np.pi / count
    gaps = np.abs(x[:, None] - x) + np.eye(count)
    bessel = np.where(np.eye(count), 1, special.j0(k * gaps))
    smooth = 0.25j * special.hankel1(0, k * gaps) + bessel * np.log(gaps) / (2 * np.pi)
    np.fill_diagonal(smooth, 0.25j - (np.log(k / 2) + np.euler_gamma) / (2 * np.pi))
    single = smooth * np.pi / count - bessel * logarithm / (2 * np.pi)
    wave, leaving = np.exp(1j * k * np.cos(incidence) * x), np.exp(-1j * k * np.outer(np.cos(angles), x))
    leaving *= np.exp(0.25j * np.pi) / np.sqrt(8 * np.pi * k) * np.pi / count
    if obstacle == "soft":
        return leaving @ np.linalg.solve(single, -wave)
    # Maue's identity, for the jumps sin nθ.
    n = n[1 : count // 3]
    slopes, jumps = n * cosines[:, n], np.sin(np.outer(theta, n)) * np.sin(theta)[:, None]
    matrix = k**2 * jumps.T @ single @ jumps - slopes.T @ single @ slopes
    amounts = np.linalg.solve(matrix, -1j * k * np.sin(incidence) * jumps.T @ wave)
    return -1j * k * np.sin(angles) * (leaving @ jumps @ amounts)
