"""Two spheres or two circles, of any sizes and at any gap."""

from functools import partial

import numpy as np

import qbxgen as qbx
from battery import outputs, probes
from battery.exact import pairs
from battery.exact.dielectric_pair import DielectricPair
from battery.exact.plane import JournalBearing
from battery.outputs import CHEAP, DEAR, DEARER, NARROW, Problem


def side_by_side(draw):
    if draw.dim == 2:
        return pairs.Pair(draw.decades("radius", 1, 1e4), draw.decades("gap", 1e-4, 100))
    return pairs.Pair(draw.decades("radius", 1, 1e3), draw.decades("gap", 10, 1e-3, skew=1.5))


def nested(draw, least=1e-2):
    """The gap is the fraction `closeness` of the `clearance` that concentric balls would have."""
    clearance = draw.decades("clearance", least, 1e3)
    narrowest = 1e-3 if draw.dim == 3 else 1e-4
    closeness = draw.decades("closeness", 0.95, max(narrowest / clearance, 1e-3), skew=1.5)
    return pairs.Pair(1 + clearance, closeness * clearance, is_nested=True)


def bodies(place, pair):
    return [place.ball(), place.ball(pair.radius, pair.centre)]


def _tolerances(draw, pair):
    return DEAR if draw.dim == 3 and pair.gap < NARROW else CHEAP


def _capacitance(draw, pair):
    exact = pairs.sphere_capacitances(pair) if draw.dim == 3 else pairs.circle_capacitances(pair)
    solve = partial(qbx.capacitance, bodies(draw.place, pair))
    return Problem(solve, outputs.capacitances(draw.place, exact), _tolerances(draw, pair))


def capacitance_side_by_side(draw):
    return _capacitance(draw, side_by_side(draw))


def capacitance_nested(draw):
    return _capacitance(draw, nested(draw))


def _voltage_between(draw, pair):
    """Where only the difference of the voltages matters: inside a conductor, or in the plane."""
    place, offset, points = draw.place, draw.offset(), probes.around_pair(draw, pair)
    if draw.dim == 3:
        potential, C = pairs.sphere_potential(pair, 0, points), pairs.sphere_capacitances(pair)
    else:
        potential, C = pairs.circle_potential(pair, points), pairs.circle_capacitances(pair)
    region, outward = ("interior", 1) if pair.is_nested else ("exterior", -1)
    fluxes = outward * place.flux_unit * C[:, 0]
    solve = partial(qbx.solve, draw.kernel("laplace"), bodies(place, pair), region, dirichlet=[offset + 1, offset])
    asked = [outputs.field(place, points, offset + potential, 1), *map(outputs.flux, (0, 1), fluxes)]
    return Problem(solve, asked, _tolerances(draw, pair))


def voltage_nested(draw):
    return _voltage_between(draw, nested(draw))


def voltage_between_wires(draw):
    return _voltage_between(draw, side_by_side(draw))


def _two_spheres(draw, pair, voltages, charged, **conditions):
    """`charged` lists the spheres whose charge is asked for."""
    place, points = draw.place, probes.around_pair(draw, pair)
    potential = sum(voltage * pairs.sphere_potential(pair, live, points) for live, voltage in enumerate(voltages))
    charges = place.scale * pairs.sphere_capacitances(pair) @ voltages
    asked = [outputs.field(place, points, potential, np.ptp([0, *voltages]))]
    asked += [outputs.flux(i, -charges[i]) for i in charged]
    solve = partial(qbx.solve, draw.kernel("laplace"), bodies(place, pair), **conditions)
    return Problem(solve, asked, _tolerances(draw, pair))


def voltages_on_spheres(draw):
    """With these voltages, the charge on each sphere has one sign all over it."""
    choices = {"first": [1, 0], "second": [0, 1], "opposite": [1, -1], "equal": [1, 1]}
    voltages = choices[draw.choice("live", *choices)]
    return _two_spheres(draw, side_by_side(draw), voltages, (0, 1), dirichlet=voltages)


def floating_sphere(draw):
    """One sphere is at the potential 1, and the other has no charge."""
    pair, free = side_by_side(draw), draw.choice("floating", 0, 1)
    live, C = 1 - free, pairs.sphere_capacitances(pair)
    voltages = np.ones(2)
    voltages[free] = -C[free, live] / C[free, free]
    return _two_spheres(draw, pair, voltages, [live], dirichlet={live: 1}, floating={free: 0})


def ball_by_dielectric(draw):
    """A conductor beside a dielectric sphere, which may be so large that it is a substrate."""
    pair = pairs.Pair(draw.decades("radius", 0.3, 300), draw.decades("gap", 3, 1e-2))
    place, permittivity = draw.place, draw.decades("permittivity", 1e-2, 1e3)
    exact = DielectricPair(pair, permittivity)
    ball, dielectric = bodies(place, pair)
    materials = [qbx.Material(dielectric, permittivity)]
    if draw.choice("asked", "capacitance", "field") == "capacitance":
        solve = partial(qbx.capacitance, [ball], materials=materials)
        return Problem(solve, outputs.capacitances(place, [[exact.charge()]]), DEAR)
    points = probes.around_pair(draw, pair)
    asked = [outputs.field(place, points, exact.potential(points), 1), outputs.flux(0, -place.scale * exact.charge())]
    return Problem(partial(qbx.solve, draw.kernel("laplace"), ball, dirichlet=1, materials=materials), asked, DEAR)


def _drag_along_axis(draw, pair, speeds):
    place, mu = draw.place, draw.decades("mu", 1e-5, 1e3)
    axis = place.vectors([0, 0, 1])
    velocities = [tuple(speed * axis) for speed in speeds]
    region = "interior" if pair.is_nested else "exterior"
    solve = partial(qbx.solve, draw.kernel("stokes", mu=mu), bodies(place, pair), region, dirichlet=velocities)
    forces = mu * place.scale * np.outer(pairs.drags(pair, speeds), axis)
    # A small sphere that settles beside a large one feels almost no net force.
    areas = np.array([1, pair.radius**2])
    floors = 0.1 * areas / areas.sum() * np.linalg.norm(forces, axis=1).sum()
    return Problem(solve, list(map(outputs.force, (0, 1), forces, floors)), DEARER)


def spheres_in_flow(draw):
    """They settle together, or the first nears the second, which may be so large that it is a wall."""
    pair = pairs.Pair(draw.decades("radius", 1, 1e3, skew=2), draw.decades("gap", 10, 1e-2, skew=1.5))
    together = draw.choice("motion", "together", "nearing") == "together"
    return _drag_along_axis(draw, pair, (-1, -1) if together else (-1, 0))


def sphere_in_vessel(draw):
    clearance = draw.decades("clearance", 0.2, 100)
    gap = clearance * draw.decades("closeness", 0.95, 0.05)
    return _drag_along_axis(draw, pairs.Pair(1 + clearance, gap, is_nested=True), (-1, 0))


def journal_bearing(draw):
    clearance = draw.decades("clearance", 1e-2, 10)
    pair = pairs.Pair(1 + clearance, clearance * draw.decades("closeness", 0.9, 0.03), is_nested=True)
    place, mu = draw.place, draw.decades("mu", 1e-5, 1e3)
    exact, points = JournalBearing(pair), probes.around_pair(draw, pair)

    def turning(p):
        x, y = place.local(p).T
        return place.vectors(np.column_stack([-y, x]))

    G = draw.kernel("stokes", mu=mu)
    solve = partial(qbx.solve, G, bodies(place, pair), "interior", dirichlet=[turning, (0, 0)])
    velocities, load = exact.velocity(points), mu * place.vectors(exact.force())
    field = outputs.field(place, points, velocities, max(1, outputs.largest(velocities)))
    # The load nearly cancels on a centred journal. What crosses a circle is at least its torque over its radius.
    floors = 0.1 * mu * np.abs([exact.torque(0), exact.torque(pair.centre) / pair.radius])
    return Problem(solve, [field, *map(outputs.force, (0, 1), (load, -load), floors)])
