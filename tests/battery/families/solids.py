"""Elastic solids and viscous fluids between concentric spheres or circles."""

from functools import partial

import numpy as np

import qbxgen as qbx
from battery import outputs, probes
from battery.exact import layers
from battery.families.layers import painted
from battery.outputs import CHEAP, DEAR, DEARER, Problem

FLUID = 0.5  # the Poisson's ratio for which a displacement is a flow


def medium(draw, physics):
    """The kernel, μ and ν."""
    if physics == "stokes":
        mu = draw.decades("mu", 1e-5, 1e3)
        return draw.kernel("stokes", mu=mu), mu, FLUID
    mu, nu = draw.decades("mu", 1e3, 1e11), draw.choice("nu", 0.0, 0.25, 0.3, 0.45, 0.49)
    return draw.kernel("elasticity", mu=mu, nu=nu), mu, nu


def _surroundings(draw, is_bounded):
    """The radii and the coefficients of the layers round the unit ball, which may have a stiff or a soft coat."""
    radii, coefficients = [1], []
    if draw.choice("coated", False, True):
        radii.append(1 + draw.decades("coat", 3, 1e-2, skew=1.5))
        coefficients.append(draw.decades("contrast", 1e-4, 1e6))
    radii.append(radii[-1] * (1 + draw.decades("clearance", 30, 1e-2, skew=1.5)) if is_bounded else np.inf)
    return radii, [*coefficients, 1]


def _posed(draw, G, radii, coefficients, asked, **conditions):
    place = draw.place
    walls, region = (
        ([place.ball()], "exterior") if radii[-1] == np.inf else ([place.ball(), place.ball(radii[-1])], "interior")
    )
    materials = painted(place, radii[1:-1], coefficients[:-1])
    solve = partial(qbx.solve, G, walls, region, materials=materials, **conditions)
    tolerances = CHEAP if draw.dim == 2 else DEAR if len(walls) + len(materials) == 1 else DEARER
    return Problem(solve, asked, tolerances)


def _points(draw, radii):
    """And their distances from the centre, as a column."""
    points = probes.in_layers(draw, [*radii[:-1], 3 * radii[-2]] if radii[-1] == np.inf else radii)
    return points, np.linalg.norm(points, axis=1, keepdims=True)


def _across(points, heading):
    """`heading`, split into its part along the radius and the rest."""
    radial = points * (points @ heading)[:, None] / np.sum(points**2, axis=1, keepdims=True)
    return radial, heading - radial


def _translated(exact, points, heading):
    U, V = exact.at(np.linalg.norm(points, axis=1)).T
    radial, tangential = _across(points, heading)
    return U[:, None] * radial + V[:, None] * tangential


def pressed(draw):
    """Lamé's shell or ring, which is free outside, or a cavity in a solid without end. A pressure acts inside."""
    place, (G, mu, nu) = draw.place, medium(draw, "elasticity")
    is_bounded = draw.choice("bounded", True, False)
    radii, coefficients = _surroundings(draw, is_bounded)
    strain = 1e-3  # the pressure over μ
    outer = ("flux" if is_bounded else "amounts", [0])
    exact = layers.Layers(layers.swelling(draw.dim, nu), radii, coefficients, ("flux", [-strain]), outer)

    points, r = _points(draw, radii)
    field = outputs.field(place, points, place.scale * exact.at(r[:, 0]) * points / r, place.scale * exact.largest())
    loads = [lambda p, n: -strain * mu * n, (0,) * draw.dim]
    return _posed(draw, G, radii, coefficients, [field], neumann=loads[: 1 + is_bounded])


def displaced(draw, physics):
    """A rigid sphere is moved, in the open or at the centre of a fixed one."""
    place, (G, mu, nu), heading = draw.place, medium(draw, physics), draw.direction("heading")
    is_bounded = draw.choice("bounded", True, False)
    radii, coefficients = _surroundings(draw, is_bounded)
    outer = ("value" if is_bounded else "amounts", [0, 0])
    exact = layers.Layers(layers.translation(nu), radii, coefficients, ("value", [1, 1]), outer)

    # Over a sphere, the radial part of a vector averages to a third of it.
    normal, shear = exact.at([1], "flux")[0]
    force = 4 * np.pi * (normal + 2 * shear) / 3 * mu * place.scale * place.vectors(heading)
    points, _ = _points(draw, radii)
    asked = [
        outputs.field(place, points, _translated(exact, points, heading), exact.largest()),
        outputs.force(0, force),
    ]
    motions = [tuple(place.vectors(heading)), (0, 0, 0)]
    return _posed(draw, G, radii, coefficients, asked, dirichlet=motions[: 1 + is_bounded])


def turned(draw, physics):
    """A rigid ball is turned, at the centre of a fixed one or, in space, in the open."""
    place, (G, mu, _), axis = draw.place, medium(draw, physics), draw.direction("heading")
    is_bounded = draw.dim == 2 or draw.choice("bounded", True, False)
    radii, coefficients = _surroundings(draw, is_bounded)
    outer = ("value" if is_bounded else "amounts", [0])
    exact = layers.Layers(layers.twist(draw.dim), radii, coefficients, ("value", [1]), outer)

    def turning(points):
        return np.cross(axis, points) if draw.dim == 3 else points[:, ::-1] * [-1, 1]

    points, r = _points(draw, radii)
    asked = [outputs.field(place, points, exact.at(r[:, 0]) * turning(points / r), exact.largest())]
    if draw.dim == 3:
        # The moment of the shear τ·sin θ over the unit sphere is 8πτ/3.
        torque = 8 * np.pi / 3 * exact.at([1], "flux")[0, 0] * mu * place.scale**2 * place.vectors(axis)
        asked.append(outputs.torque(0, place.shift, torque))
    motions = [lambda p: place.vectors(turning(place.local(p))), (0,) * draw.dim]
    return _posed(draw, G, radii, coefficients, asked, dirichlet=motions[: 1 + is_bounded])


def drop_in_shell(draw):
    """A drop of another viscosity lies at the centre of a sphere whose wall slides from one pole to the other."""
    place, (G, _, nu), heading = draw.place, medium(draw, "stokes"), draw.direction("heading")
    radii, contrast = [0, 1, 1 + draw.decades("clearance", 10, 0.05)], draw.decades("contrast", 1e-4, 1e6)
    exact = layers.Layers(layers.translation(nu), radii, [contrast, 1], ("amounts", [0, 0]), ("value", [0, 1]))

    def sliding(p):
        return place.vectors(_across(place.local(p), heading)[1])

    points, drop = probes.in_layers(draw, radii), qbx.Material(place.ball(), contrast)
    solve = partial(qbx.solve, G, place.ball(radii[-1]), "interior", dirichlet=sliding, materials=[drop])
    return Problem(solve, [outputs.field(place, points, _translated(exact, points, heading), exact.largest())], DEARER)
