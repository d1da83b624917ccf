"""Ways to write and measure the shapes that the tests of the readers use."""

import ezdxf
import numpy as np

from qbxgen.io.drawings import read


def save(folder, name, content):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def table(z, form="{!r},{!r}"):
    return "".join(form.format(float(p.real), float(p.imag)) + "\n" for p in np.asarray(z, complex))


def svg(body):
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100" width="9cm">\n{body}\n</svg>'


def dxf(folder, draw, fmt="asc", **options):
    document = ezdxf.new()
    draw(document.modelspace())
    document.saveas(folder / "part.DXF", fmt=fmt)
    return read(folder / "part.DXF", **options)


def points_of(curve, t):
    return curve(np.asarray(t, float)) @ [1, 1j]


def measure(curve):
    """Area, perimeter and centroid from positions alone, which must be continuous at every join."""
    edges = np.unique([*np.linspace(0, 1, 33), *curve.corners, *curve.breaks])
    joins = points_of(curve, edges[1:] % 1)
    assert abs(points_of(curve, edges[1:] - 1e-15) - joins).max() < 1e-13 * abs(joins).max()
    nodes, weights = np.polynomial.legendre.leggauss(16)
    t = edges[:-1] + np.outer(nodes + 1, np.diff(edges)) / 2
    z = points_of(curve, t.ravel()).reshape(t.shape)
    series = np.polynomial.legendre.legfit(nodes, z, 15)
    dz = np.polynomial.legendre.legval(nodes, np.polynomial.legendre.legder(series)).T * weights[:, None]
    sector = (z.conj() * dz).imag / 2
    return abs(sector.sum()), abs(dz).sum(), 2 * (z * sector).sum() / (3 * sector.sum())


def star(t):
    return (1 + 0.3 * np.cos(10 * np.pi * t)) * np.exp(2j * np.pi * t)


def naca(x, blunt=False):
    """The upper surface of the NACA 0012."""
    last = 0.1015 if blunt else 0.1036
    return x + 0.6j * (0.2969 * x**0.5 - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - last * x**4)
