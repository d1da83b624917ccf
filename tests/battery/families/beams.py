"""Elastic bars along x, clamped on the left."""

from functools import partial

import numpy as np

import qbxgen as qbx
from battery import outputs, probes
from battery.exact import sections
from battery.outputs import SYSTEM_WITH_EDGES, Output, Problem

STILL = (0, 0, 0)
SIDES = ("front", "back", "bottom", "top")


def _drawn(draw):
    """The sides, the bar in its place, and μ."""
    sides = np.array([draw.decades("length", 0.5, 10), 1, draw.decades("width", 0.3, 3)])
    return sides, draw.place.shape(qbx.surfaces.box((0, 0, 0), sides)), draw.decades("mu", 1e3, 1e11)


def cantilever(draw):
    """An even load in the xy plane acts on the free end. The clamp must bear its force and its moment.

    With ν = 0 nothing moves along z, and the displacement is that of plane strain.
    """
    place, (sides, bar, mu), nu = draw.place, _drawn(draw), draw.choice("nu", 0.0, 0.0, 0.3, 0.45)
    slant, strain = draw.between("slant", 0, np.pi / 2), 1e-3
    load = strain * np.array([np.cos(slant), np.sin(slant), 0])  # over μ
    loads = {"right": tuple(mu * place.vectors(load)), SIDES: STILL}
    G = draw.kernel("elasticity", mu=mu, nu=nu)
    solve = partial(qbx.solve, G, bar, "interior", dirichlet={"left": STILL}, neumann=loads)

    # The moment is taken about a corner of the clamp, so that it does not vanish for a pull.
    force = mu * place.scale**2 * sides[1:].prod() * load
    torque = place.scale * np.cross(sides * [1, 0.5, 0.5], force)
    # In a long bar the bending stresses nearly cancel. They add up to at least the moment over half the depth.
    floor = 0.1 * force[1] * sides[0] / (sides[1] / 2)
    asked = [outputs.force("left", place.vectors(force), floor)]
    asked.append(outputs.torque("left", place.shift, place.vectors(torque)))
    if nu == 0:
        asked.append(_plane_strain(place, sides, load))
    return Problem(solve, asked, SYSTEM_WITH_EDGES)


def _plane_strain(place, sides, load):
    G, section = qbx.kernel("elasticity", mu=1, nu=0), qbx.curves.rectangle((0, 0), sides[:2])
    loads = {"right": tuple(load[:2]), ("top", "bottom"): (0, 0)}
    plane = qbx.solve(G, section, "interior", dirichlet={"left": (0, 0)}, neumann=loads, tol=1e-7)
    points, end = probes.middle_line(sides), np.linspace((sides[0], 0.01), (sides[0], 0.99), 9)
    exact = place.scale * sections.at_height(plane(points[:, :2]), 0)
    return outputs.field(place, points, exact, place.scale * outputs.largest(plane(end)))


def bar_between_clamps(draw):
    """The right clamp is shifted along y, and then turned about z.

    By Betti's theorem, the moment that the shift needs does as much work on the turn as the turn's force on the shift.
    (Love, Mathematical Theory of Elasticity, ch. 7.)
    """
    place, (sides, bar, mu) = draw.place, _drawn(draw)
    G = draw.kernel("elasticity", mu=mu, nu=draw.choice("nu", 0.25, 0.3, 0.45))
    _, shift, axis = place.vectors(np.eye(3))
    pivot = place.points(sides * [1, 0.5, 0.5])

    def solve(tol):
        motions = tuple(shift), lambda p: np.cross(axis, p - pivot)
        ends = ({"left": STILL, "right": motion} for motion in motions)
        return [qbx.solve(G, bar, "interior", dirichlet=own, neumann=STILL, tol=tol) for own in ends]

    def error(states):
        torque, force = states[0].torque("right", pivot), states[1].force("right")
        return abs(torque @ axis - force @ shift) / (np.linalg.norm(torque) + np.linalg.norm(force))

    return Problem(solve, [Output("reciprocity", error)], SYSTEM_WITH_EDGES)
