"""Families that are kept apart. Run them, with a new seed, only once the solver's estimate is final."""

from functools import partial

import numpy as np

import qbxgen as qbx
from battery import outputs, probes
from battery.exact import boxes, pairs, sections
from battery.exact.mie import Mie, slopes_over_core
from battery.families import prisms, revolution, waves
from battery.families.pairs import bodies
from battery.outputs import DEAR, Problem


def disc_capacitor(draw):
    """Two thick discs of unequal radii face each other. The first is at the potential 1."""
    place, gap = draw.place, draw.decades("gap", 2, 1e-2)
    radius, thickness = draw.decades("radius", 1, 30), draw.decades("thickness", 1, 0.03)
    discs = (1, gap / 2, gap / 2 + thickness), (radius, -gap / 2 - thickness, -gap / 2)
    shapes = [place.shape(qbx.surfaces.cylinder(r, top - low, (0, 0, (low + top) / 2))) for r, low, top in discs]
    exact = sections.revolved([sections.cylinder_section(*disc) for disc in discs], [1, 0])

    # The first disc's charge crosses the middle plane, or a dome over it.
    dome = 2 * np.hypot(radius, gap + thickness)
    charge = sections.charge_over_plane(exact, dome, edges=[1, radius], gap=gap)
    total = sections.charge_within(exact, dome)
    points = np.outer([0.01, 0.3, 0.6], [1, 0, 0])
    asked = [outputs.field(place, points, exact(sections.meridian(points)), 1)]
    asked += [outputs.flux(0, -place.scale * charge), outputs.flux(1, -place.scale * (total - charge))]
    return Problem(partial(qbx.solve, draw.kernel("laplace"), shapes, dirichlet=[1, 0]), asked, DEAR)


def ball_in_dielectric_ring(draw):
    place, (major, minor, height, gap) = draw.place, revolution.ring(draw)
    permittivity = draw.decades("permittivity", 1e-3, 1e4)
    section = qbx.Material(qbx.curves.circle(minor, (major, height)), permittivity)
    exact = sections.revolved([sections.ball_section()], [1], [section])
    charge = sections.charge_within(exact, 2 * (1 + gap + 2 * minor))

    ring = qbx.Material(place.shape(qbx.surfaces.torus(major, minor, (0, 0, height))), permittivity)
    points = np.vstack([probes.around_ball(draw), [major, 0, height] + 0.9 * minor * draw.directions("inside", 8)])
    asked = [outputs.field(place, points, exact(sections.meridian(points)), 1), outputs.flux(0, -place.scale * charge)]
    return Problem(partial(qbx.solve, draw.kernel("laplace"), place.ball(), dirichlet=1, materials=[ring]), asked, DEAR)


def ball_nearing_ball(draw):
    """Potential flow: the unit ball moves toward a fixed one."""
    place, pair = draw.place, pairs.Pair(draw.decades("radius", 0.1, 300), draw.decades("gap", 3, 3e-3))
    points, velocity = probes.around_pair(draw, pair), place.vectors([0, 0, -1]) / place.scale
    ends = np.outer([1, -1], [0, 0, 1])  # the potential is greatest and least at the ball's poles
    size = np.ptp(pairs.flow_potential(pair, ends))
    solve = partial(qbx.solve, draw.kernel("laplace"), bodies(place, pair), neumann=[lambda p, n: n @ velocity, 0])
    return Problem(solve, [outputs.field(place, points, -pairs.flow_potential(pair, points), size)], DEAR)


def cooling_fin(draw):
    place, ambient = draw.place, draw.offset()
    sides = np.array([draw.decades("length", 1, 30), 1, draw.decades("thickness", 1, 0.03)])
    cooling = draw.decades("biot", 1e-5, 3)
    exact, points = boxes.Fin(sides, cooling), probes.middle_line(sides)
    temperatures = ambient + np.array([exact.at(*point) for point in points])
    coolest = exact.at(*sides)

    fin, rate = place.shape(qbx.surfaces.box((0, 0, 0), sides)), cooling / place.scale
    conditions = {"dirichlet": {"left": ambient + 1}, "neumann": {"right": 0}, "robin": (rate, rate * ambient)}
    asked = [outputs.field(place, points, temperatures, 1 - coolest), outputs.flux("left", place.scale * exact.heat())]
    return Problem(partial(qbx.solve, draw.kernel("laplace"), fin, "interior", **conditions), asked, DEAR)


def slotted_bar(draw):
    """A slot from the top leaves only a `bridge`, so that the current goes down, across and up."""
    slot, bridge = draw.decades("slot", 0.5, 3e-3), draw.decades("bridge", 0.7, 1e-2)
    left, right = 1, 1 + slot
    end = right + draw.decades("arm", 0.1, 3)
    outline = [(0, 0), (end, 0), (end, 1), (right, 1), (right, bridge), (left, bridge), (left, 1), (0, 1)]
    names = ["wall", "wall", "drain", "wall", "wall", "wall", "source", "wall"]
    middle = np.array([(left / 2, 0.5), (left + slot / 2, bridge / 2), ((right + end) / 2, 0.5)])
    return prisms.resistor(draw, outline, names, middle)


def coated_scatterer(draw):
    """A soft or a hard ball under a layer of another density and speed of sound."""
    place, k, heading = draw.place, draw.decades("ka", 3, 1e-2), draw.direction("heading")
    core, kind = 1 - draw.decades("coat", 0.7, 1e-2), draw.choice("kind", "soft", "hard")
    inside, coefficient = k * draw.decades("index", 0.5, 2), draw.decades("coefficient", 1e-2, 1e2)
    orders = Mie(draw.dim, k).n
    slopes = coefficient * slopes_over_core(draw.dim, orders, inside, core, kind)

    coat = qbx.Material(place.ball(), coefficient, waves.helmholtz(draw, inside))
    wave = qbx.plane_wave(direction=place.vectors(heading))
    solve = partial(qbx.scatter, waves.helmholtz(draw, k), place.ball(core), wave, kind, materials=[coat])
    asked = waves.ball_outputs(draw, Mie(draw.dim, k, slopes), heading, waves.phase_at_centre(place, k, heading))
    return Problem(solve, asked, DEAR)
