"""Ellipsoids, from balls to needles and discs."""

from functools import partial

import numpy as np

import qbxgen as qbx
from battery import outputs, probes
from battery.exact import ellipsoids
from battery.outputs import CHEAP, DEAR, DEARER, Output, Problem

SLENDER = 5  # a ratio of axes above which a problem is dearer


def drawn(draw, longest):
    """The semi-axes, of which the least is 1, and the surface in its place."""
    axes = np.array([draw.decades("a", 1, longest, skew=1.5), draw.decades("b", 1, longest, skew=1.5), 1])
    return axes, draw.place.shape(qbx.surfaces.ellipsoid(*axes))


def _tolerances(axes):
    return DEAR if axes.max() > SLENDER else CHEAP


def conductor(draw):
    """It is given its potential, or its charge."""
    place, (axes, body) = draw.place, drawn(draw, 100)
    capacitance = ellipsoids.capacitance(axes)
    given = draw.choice("given", "capacitance", "voltage", "charge")
    if given == "capacitance":
        return Problem(
            partial(qbx.capacitance, [body]), outputs.capacitances(place, [[capacitance]]), _tolerances(axes)
        )

    points, flux = probes.around_ellipsoid(draw, axes), -place.scale * capacitance
    condition = {"dirichlet": 1} if given == "voltage" else {"floating": flux}
    asked = [outputs.field(place, points, ellipsoids.potential(axes, points), 1), outputs.flux(0, flux)]
    return Problem(partial(qbx.solve, draw.kernel("laplace"), body, **condition), asked, _tolerances(axes))


def _range_over(axes, gradient):
    return 2 * np.linalg.norm(axes * gradient)


def moving(draw):
    """The potential flow of a moving body, ∂u/∂n = U·n. It is the disturbance of −U·x by an insulator."""
    place, (axes, body) = draw.place, drawn(draw, 30)
    velocity, points = draw.direction("velocity"), probes.around_ellipsoid(draw, axes)
    potential = ellipsoids.disturbance(axes, 0, -velocity, points)
    size = _range_over(axes, ellipsoids.inner_disturbance(axes, 0, -velocity))
    placed = place.vectors(velocity) / place.scale
    solve = partial(qbx.solve, draw.kernel("laplace"), body, neumann=lambda p, n: n @ placed)
    return Problem(solve, [outputs.field(place, points, potential, size)], _tolerances(axes))


def in_uniform_field(draw):
    """A dielectric, an insulator or a grounded conductor. The applied potential is zero at the distant origin."""
    place, (axes, body) = draw.place, drawn(draw, 30)
    gradient, points = draw.direction("field"), probes.around_ellipsoid(draw, axes)
    placed = place.vectors(gradient) / place.scale
    scatter = partial(qbx.scatter, draw.kernel("laplace"), incident=qbx.uniform_field(placed))

    kind = draw.choice("kind", "dielectric", "dielectric", "hard", "soft")
    if kind == "dielectric":
        permittivity = draw.decades("permittivity", 1e-8, 1e12)
        points = np.vstack([points, 0.99 * axes * draw.directions("inside", 8), np.zeros(3)])
        solve = partial(scatter, [], materials=[qbx.Material(body, permittivity)])
    else:
        permittivity = np.inf if kind == "soft" else 0
        solve = partial(scatter, body, obstacle=kind)

    disturbance = ellipsoids.disturbance(axes, permittivity, gradient, points)
    within = gradient + ellipsoids.inner_disturbance(axes, permittivity, gradient)
    size = max(_range_over(axes, gradient), _range_over(axes, within))
    if kind == "soft":
        # The ground supplies the charge that cancels the applied potential at the centre, which the total field spans.
        at_centre = placed @ place.shift
        disturbance -= at_centre * ellipsoids.potential(axes, points)
        size = max(size, abs(at_centre))
    return Problem(solve, [outputs.field(place, points, disturbance, size)], _tolerances(axes))


def in_flow(draw):
    """It moves or turns in a viscous fluid."""
    place, (axes, body) = draw.place, drawn(draw, 10)
    mu, heading = draw.decades("mu", 1e-5, 1e3), draw.direction("heading")
    solve = partial(qbx.solve, draw.kernel("stokes", mu=mu), body)
    if draw.choice("motion", "moving", "turning") == "turning":
        torque = mu * place.scale**2 * place.vectors(ellipsoids.torque(axes, heading))
        solve = partial(solve, dirichlet=lambda p: place.vectors(np.cross(heading, place.local(p))))
        return Problem(solve, [outputs.torque(0, place.shift, torque)], DEAR)

    points, drag = probes.around_ellipsoid(draw, axes), mu * place.scale * place.vectors(ellipsoids.drag(axes, heading))
    asked = [outputs.field(place, points, ellipsoids.flow(axes, heading, points), 1), outputs.force(0, drag)]
    return Problem(partial(solve, dirichlet=tuple(place.vectors(heading))), asked, DEAR)


def reciprocal_drags(draw):
    """An ellipsoid and a ball move in turn. By Lorentz's theorem, each does as much work on the other's motion.

    (Happel and Brenner, Low Reynolds Number Hydrodynamics, ch. 3.)
    """
    place, (axes, body) = draw.place, drawn(draw, 4)
    radius, gap = draw.decades("radius", 0.03, 30), draw.decades("gap", 0.3, 10)
    toward = draw.direction("toward")
    # The point of the ellipsoid at which the normal is `toward`.
    nearest = axes**2 * toward / np.linalg.norm(axes * toward)
    ball = place.shape(qbx.surfaces.sphere(radius, nearest + (gap + radius) * toward))
    first, second = draw.directions("velocities", 2)
    G, still = draw.kernel("stokes", mu=1), (0, 0, 0)

    def solve(tol):
        motions = [tuple(first), still], [still, tuple(second)]
        return [qbx.solve(G, [body, ball], dirichlet=motion, tol=tol) for motion in motions]

    def error(flows):
        on_ball, on_body = flows[0].force()[1], flows[1].force()[0]
        return abs(on_ball @ second - on_body @ first) / (np.linalg.norm(on_ball) + np.linalg.norm(on_body))

    return Problem(solve, [Output("reciprocity", error)], DEARER)
