"""The unit ball, and a second body with the same axis."""

from functools import partial

import numpy as np

import qbxgen as qbx
from battery import outputs, probes
from battery.exact import sections
from battery.outputs import CHEAP, DEAR, DEARER, NARROW, Problem


def _with_ball(draw, body, section, gap, reach, points, tolerances):
    """The body lies between the distances 1 + `gap` and `reach` from the origin."""
    place = draw.place
    bodies = [place.ball(), place.shape(body)]
    if draw.choice("asked", "capacitance", "field") == "capacitance":
        exact = sections.capacitances_with_ball(section, gap, reach)
        return Problem(partial(qbx.capacitance, bodies), outputs.capacitances(place, exact), tolerances)

    exact = sections.revolved([sections.ball_section(), section], [1, 0])
    charge = sections.charge_within(exact, 1 + min(gap, 1) / 2)
    asked = [outputs.field(place, points, exact(sections.meridian(points)), 1), outputs.flux(0, -place.scale * charge)]
    return Problem(partial(qbx.solve, draw.kernel("laplace"), bodies, dirichlet=[1, 0]), asked, tolerances)


def ball_over_block(draw):
    """The block is a cylinder, from a thick one to a plate."""
    radius, gap = draw.decades("radius", 2, 1e3), draw.decades("gap", 3, 1e-2, skew=1.5)
    height, top = radius * draw.decades("thickness", 1, 0.03), -1 - gap
    block = qbx.surfaces.cylinder(radius, height, (0, 0, top - height / 2))
    section = sections.cylinder_section(radius, top - height, top)

    points = probes.around_ball(draw)
    from_rim = np.linalg.norm(sections.meridian(points) - [radius, top], axis=1)
    points = points[(points[:, 2] > top) & (from_rim > np.hypot(2 * radius, height) / 10)]
    return _with_ball(draw, block, section, gap, np.hypot(radius, top - height), points, DEAR)


def ball_over_substrate(draw):
    """The block is a dielectric cylinder."""
    place, radius, gap = draw.place, draw.decades("radius", 2, 300), draw.decades("gap", 3, 0.1)
    permittivity, height, top = draw.decades("permittivity", 2, 100), radius / 2, -1 - gap
    section = qbx.Material(sections.bored_cylinder_section(radius, top - height, top), permittivity)
    exact = sections.revolved([sections.ball_section()], [1], [section], tol=1e-7)
    charge = sections.charge_within(exact, 1 + min(gap, 1) / 2)

    block = place.shape(qbx.surfaces.cylinder(radius, height, (0, 0, top - height / 2)))
    solve = partial(qbx.capacitance, [place.ball()], materials=[qbx.Material(block, permittivity)])
    return Problem(solve, outputs.capacitances(place, [[charge]]), DEARER)


def ring(draw):
    """A torus that clears the unit ball: its two radii, the height of its centre, and the gap."""
    gap, minor = draw.decades("gap", 10, 1e-2), draw.decades("minor", 0.03, 3)
    distance = 1 + gap + minor
    lowest = np.arccos(min(1.5 * minor / distance, 1))  # so that the ring keeps a hole
    dip = lowest * draw.between("dip", 0, 0.8)
    return distance * np.cos(dip), minor, -distance * np.sin(dip), gap


def off_ring(points, major, minor, height):
    return points[np.linalg.norm(sections.meridian(points) - [major, height], axis=1) > minor]


def ball_in_ring(draw):
    major, minor, height, gap = ring(draw)
    torus, section = qbx.surfaces.torus(major, minor, (0, 0, height)), qbx.curves.circle(minor, (major, height))
    points = off_ring(probes.around_ball(draw), major, minor, height)
    is_dear = gap < 3 * NARROW or major > 30 * minor
    return _with_ball(draw, torus, section, gap, 1 + gap + 2 * minor, points, DEAR if is_dear else CHEAP)
