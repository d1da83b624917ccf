"""Exact solutions and small meshes for the tests in three dimensions."""

import numpy as np
from scipy.special import eval_legendre, spherical_jn, spherical_yn

CUBE = 4 * np.pi * 0.66067815409957  # Helsing and Perfekt (2013)
CORNERS = np.array([[x, y, z] for x in (0, 1) for y in (0, 1) for z in (0, 1)], float)
SQUARES = np.array([[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]])
TRIANGLES = SQUARES[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3)


def wave(source, k=0):
    """exp(ikr)/r, and its derivative along normals."""

    def value(p):
        r = np.linalg.norm(p - source, axis=1)
        return np.real_if_close(np.exp(1j * k * r) / r)

    def slope(p, n):
        r = np.linalg.norm(p - source, axis=1)
        return np.real_if_close(value(p) * (1j * k - 1 / r) * np.vecdot(p - source, n) / r)

    return value, slope


def point_force(source, force, nu):
    """Kelvin's displacement and traction for the shear modulus 1. With ν = 1/2 it is the Stokeslet."""

    def value(p):
        r = np.linalg.norm(d := p - source, axis=1, keepdims=True)
        return ((3 - 4 * nu) * np.array(force) / r + d * (d @ force)[:, None] / r**3) / (16 * np.pi * (1 - nu))

    def traction(p, n):
        r = np.linalg.norm(d := p - source, axis=1, keepdims=True)
        df, dn, fn = (d @ force)[:, None], np.vecdot(d, n)[:, None], (n @ force)[:, None]
        return -((1 - 2 * nu) * (dn * force + d * fn - n * df) + 3 * d * df * dn / r**2) / (8 * np.pi * (1 - nu) * r**3)

    return value, traction


def hankel(n, x, derivative=False):
    return spherical_jn(n, x, derivative) + 1j * spherical_yn(n, x, derivative)


def mie(k, cosines, value=0.0, slope=0.0, inside=None):
    """The far field of the unit sphere where value·u + slope·∂u/∂n = 0, or with the wavenumber `inside`."""
    n = np.arange(int(k) + 25)
    if inside:
        value, slope = -inside * spherical_jn(n, inside, True), spherical_jn(n, inside)
    terms = (value * spherical_jn(n, k) + slope * k * spherical_jn(n, k, True)) / (
        value * hankel(n, k) + slope * k * hankel(n, k, True)
    )
    return -((2 * n + 1) * terms / (1j * k)) @ eval_legendre(n[:, None], cosines)


def stl(triangles, name="part"):
    corners = (
        "".join(f"vertex {x!r} {y!r} {z!r}\n" for x, y, z in one) for one in np.asarray(triangles, float).tolist()
    )
    facets = (f"facet normal 0 0 0\nouter loop\n{text}endloop\nendfacet\n" for text in corners)
    return f"solid {name}\n{''.join(facets)}endsolid {name}\n"


def relative(values, exact):
    return np.abs(values - exact).max() / np.abs(exact).max()
