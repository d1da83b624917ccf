"""Laplace's equation in concentric spheres or circles, at any contrast."""

from functools import partial

import numpy as np

import qbxgen as qbx
from battery import outputs, probes
from battery.exact import layers
from battery.outputs import CHEAP, DEAR, NARROW, Problem


def thickness(draw, name, thickest=10):
    """Of a layer, over its inner radius."""
    return draw.decades(name, thickest, 1e-3, skew=1.5 if draw.dim == 3 else 1)


def contrast(draw, name):
    return draw.decades(name, 1e-8, 1e12)


def painted(place, radii, coefficients):
    """Materials, from the outermost inward. Each fills the ball of its radius."""
    return [qbx.Material(place.ball(radius), own) for radius, own in zip(radii[::-1], coefficients[::-1], strict=True)]


def _tolerances(draw, radii):
    thinnest = np.min(np.diff(radii) / radii[:-1])
    return DEAR if draw.dim == 3 and thinnest < NARROW else CHEAP


def coated_conductor(draw):
    """The unit ball in one or two coats, inside a grounded shield or, in space, in the open."""
    place, coats = draw.place, draw.choice("coats", 1, 1, 2)
    is_shielded = draw.dim == 2 or draw.choice("shielded", False, True)
    radii = np.cumprod([1, *(1 + thickness(draw, f"thickness{i}") for i in range(coats))]).tolist()
    coefficients = [contrast(draw, f"contrast{i}") for i in range(coats)]
    materials = painted(place, radii[1:], coefficients)
    reach = radii[-1] * (1 + draw.decades("beyond", 0.1, 10))
    tolerances = _tolerances(draw, radii)

    resistance = partial(layers.resistance, draw.dim, [*radii, reach if is_shielded else np.inf], [*coefficients, 1])
    charge = 1 / resistance(1)[0]
    conductors = [place.ball(), place.ball(reach)] if is_shielded else [place.ball()]
    if draw.choice("asked", "capacitance", "field") == "capacitance":
        exact = charge * np.array([[1, -1], [-1, 1]] if is_shielded else [[1]])
        solve = partial(qbx.capacitance, conductors, materials=materials)
        return Problem(solve, outputs.capacitances(place, exact), tolerances)

    offset = draw.offset() if is_shielded else 0
    region, voltages, outward = ("interior", [offset + 1, offset], 1) if is_shielded else ("exterior", [1], -1)
    points = probes.in_layers(draw, [*radii, reach])
    potential = offset + charge * resistance(np.linalg.norm(points, axis=1))
    asked = [outputs.field(place, points, potential, 1), outputs.flux(0, outward * place.flux_unit * charge)]
    solve = partial(qbx.solve, draw.kernel("laplace"), conductors, region, dirichlet=voltages, materials=materials)
    return Problem(solve, asked, tolerances)


def shell_in_field(draw):
    """A hollow shell in a uniform field, such as a magnetic shield or the membrane of a cell."""
    place, heading = draw.place, draw.direction("field")
    outer, coefficient = 1 + thickness(draw, "thickness"), contrast(draw, "contrast")
    radii, coefficients = [0, 1, outer, np.inf], [1, coefficient, 1]
    exact = layers.Layers(layers.dipole(draw.dim), radii, coefficients, ("amounts", [0]), ("amounts", [1]))

    points = probes.in_layers(draw, [0, 1, outer, 2 * outer])
    r = np.linalg.norm(points, axis=1)
    disturbance = (exact.at(r)[:, 0] / r - 1) * (points @ heading)
    size = 2 * max(outer, exact.largest())

    field = qbx.uniform_field(place.vectors(heading) / place.scale)
    solve = partial(
        qbx.scatter, draw.kernel("laplace"), [], field, materials=painted(place, radii[1:3], [1, coefficient])
    )
    return Problem(solve, [outputs.field(place, points, disturbance, size)], _tolerances(draw, radii[1:3]))


def cooled_wall(draw):
    """A hollow ball or a pipe, which is held hot inside, or heated at a given rate, and loses heat to the air."""
    place, ambient, excess = draw.place, draw.offset(), 100
    outer = 1 + thickness(draw, "thickness", thickest=100)
    wall = partial(layers.resistance, draw.dim, [1, outer], [1])
    biot = contrast(draw, "biot")  # the wall's resistance over that of the film of air
    film = wall(1)[0] / biot
    cooling = 1 / (film * layers.area(draw.dim, outer) * place.scale)
    heat = excess / (wall(1)[0] + film)

    conditions = {"robin": {1: (cooling, cooling * ambient)}}
    if draw.choice("inside", "held", "heated") == "held":
        conditions["dirichlet"] = {0: ambient + excess}
    else:
        conditions["neumann"] = {0: heat / (layers.area(draw.dim, 1) * place.scale)}
    solve = partial(qbx.solve, draw.kernel("laplace"), [place.ball(), place.ball(outer)], "interior", **conditions)

    points = probes.in_layers(draw, [1, outer])
    temperatures = ambient + heat * (film + wall(np.linalg.norm(points, axis=1)))
    asked = [outputs.field(place, points, temperatures, heat * wall(1)[0])]
    asked += [outputs.flux(0, place.flux_unit * heat), outputs.flux(1, -place.flux_unit * heat)]
    return Problem(solve, asked, _tolerances(draw, [1, outer]))


def reacting_ball(draw):
    """Diffusion to a sphere that reacts at a finite rate: ∂u/∂r = rate·(u − 1), so u = rate/(1 + rate)/r."""
    place, rate = draw.place, contrast(draw, "rate")
    on_surface, points = rate / (1 + rate), probes.around_ball(draw)
    solve = partial(qbx.solve, draw.kernel("laplace"), place.ball(), robin=(-rate / place.scale, -rate / place.scale))
    field = outputs.field(place, points, on_surface / np.linalg.norm(points, axis=1), on_surface)
    return Problem(solve, [field, outputs.flux(0, -4 * np.pi * place.scale * on_surface)])
