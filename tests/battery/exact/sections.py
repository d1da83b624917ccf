"""Prisms and bodies of revolution, whose answers qbxgen finds in the plane, at a tight tolerance."""

import tempfile
from itertools import pairwise
from pathlib import Path

import numpy as np

import qbxgen as qbx

TIGHT = 1e-9
BORE = 3e-3


def prism(outline, names, height):
    """From z = 0 to `height`. Side i has the name names[i], and the two ends are the "caps"."""
    count = len(outline)
    faces = [("caps", range(count, 0, -1)), ("caps", range(count + 1, 2 * count + 1))]
    for i, name in enumerate(names):
        start, end = i + 1, (i + 1) % count + 1
        faces.append((name, [start, end, count + end, count + start]))
    text = "".join(f"v {x} {y} {z}\n" for z in (0, height) for x, y in outline)
    text += "".join(f"g {name}\nf {' '.join(map(str, corners))}\n" for name, corners in faces)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "prism.obj")
        path.write_text(text)
        (surface,) = qbx.surfaces.read(path)
    return surface


def at_height(points, height):
    return np.column_stack([points, np.full(len(points), height)])


def ball_section(radius=1.0, height=0.0):
    return qbx.curves.arc(radius, -np.pi / 2, np.pi / 2, (0, height))


def cylinder_section(radius, bottom, top):
    return qbx.curves.polyline([(0, bottom), (radius, bottom), (radius, top), (0, top)])


def bored_cylinder_section(radius, bottom, top):
    """A material's section must be closed, and off the axis. So it has a thin conical bore.

    That changes the charge of a unit ball above it by about BORE², or less.
    """
    return qbx.curves.polygon([(BORE * (1 + top - bottom), bottom), (radius, bottom), (radius, top), (BORE, top)])


def meridian(points):
    """The distance from the z axis, and z."""
    return np.column_stack([np.hypot(points[:, 0], points[:, 1]), points[:, 2]])


def revolved(sections, voltages, materials=(), tol=TIGHT):
    """The potential round conductors with these sections, as a function of points of the meridian."""
    G = qbx.kernel("laplace_axisymmetric")
    return qbx.solve(G, sections, dirichlet=list(voltages), materials=materials, tol=tol)


def _gauss_rule(ends):
    nodes, weights = np.polynomial.legendre.leggauss(12)
    places = np.concatenate([(low + high + (high - low) * nodes) / 2 for low, high in pairwise(ends)])
    return places, np.outer(np.diff(ends) / 2, weights).ravel()


def charge_within(potential, radius, lowest=-np.pi / 2):
    """By Gauss's law: the field's flux out of the sphere of this radius about the origin, above a latitude."""
    latitudes, steps = _gauss_rule(np.linspace(lowest, np.pi / 2, 33))
    normals = np.column_stack([np.cos(latitudes), np.sin(latitudes)])
    outward = -np.vecdot(potential.gradient(radius * normals), normals)
    return 2 * np.pi * radius**2 * (steps * normals[:, 0]) @ outward


def charge_over_plane(potential, radius, edges, gap):
    """Within the upper half of that sphere. The rule on its floor is graded toward `edges`, down to a part of `gap`."""
    steps_away = gap / 4 * 2.0 ** np.arange(20)
    ends = np.add.outer(edges, [0, *steps_away, *-steps_away])
    r, steps = _gauss_rule(np.unique(np.append(ends.clip(0, radius), [0, radius])))
    downward = potential.gradient(np.column_stack([r, 0 * r]))[:, 1]
    return 2 * np.pi * (steps * r) @ downward + charge_within(potential, radius, lowest=0)


def capacitances_with_ball(other, gap, reach):
    """Of the unit ball and a conductor with the section `other`, which lies between 1 + `gap` and `reach`."""
    first, second = (revolved([ball_section(), other], voltages) for voltages in np.eye(2).tolist())
    own, mutual = (charge_within(u, 1 + min(gap, 1) / 2) for u in (first, second))
    return np.array([[own, mutual], [mutual, charge_within(second, 2 * reach) - mutual]])
