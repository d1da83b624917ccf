"""Laplace's equation in boxes and rectangles, from cubes to slabs of 1000 to 1."""

from functools import partial

import numpy as np
from in_space import CUBE

import qbxgen as qbx
from battery import outputs, probes
from battery.exact import boxes, plane
from battery.outputs import CHEAP, DEAR, Problem


def drawn(draw, most=1e3):
    """The sides, and the shape in its place. No side is more than `most` times another."""
    length = draw.decades("length", 1 / most, most ** (2 / 3))
    if draw.dim == 2:
        return np.array([length, 1]), draw.place.shape(qbx.curves.rectangle((0, 0), (length, 1)))
    sides = np.array([length, 1, draw.decades("height", 1, max(1, length) / most, skew=3)])
    return sides, draw.place.shape(qbx.surfaces.box((0, 0, 0), sides))


def _inside(draw, shape, asked, **conditions):
    solve = partial(qbx.solve, draw.kernel("laplace"), shape, "interior", **conditions)
    return Problem(solve, asked, DEAR if draw.dim == 3 else CHEAP)


def _linear(draw, sides, at_left, rise):
    """The outputs for a potential that goes from `at_left` to `at_left` + `rise` along x."""
    place, points = draw.place, probes.middle_line(sides)
    flux = place.flux_unit * sides[1:].prod() * rise / sides[0]
    field = outputs.field(place, points, at_left + rise * points[:, 0] / sides[0], abs(rise))
    return [field, outputs.flux("left", -flux), outputs.flux("right", flux)]


def slab(draw):
    """A voltage between two opposite faces. The rest are insulated."""
    (sides, shape), offset = drawn(draw), draw.offset()
    voltages = {"left": offset, "right": offset + 1}
    return _inside(draw, shape, _linear(draw, sides, offset, 1), dirichlet=voltages, neumann=0)


def cooled_bar(draw):
    """One end is held hot, the other loses heat to the air, and the sides are insulated."""
    (sides, shape), ambient, excess = drawn(draw, 100), draw.offset(), 100
    biot = draw.decades("biot", 1e-8, 1e12)
    cooling = biot / (sides[0] * draw.place.scale)
    asked = _linear(draw, sides, ambient + excess, -excess * biot / (1 + biot))
    ends = {"dirichlet": {"left": ambient + excess}, "robin": {"right": (cooling, cooling * ambient)}}
    return _inside(draw, shape, asked, neumann=0, **ends)


def graded_walls(draw):
    """All faces have the potential of a uniform field along x, as in a drift chamber."""
    place, (sides, shape), offset = draw.place, drawn(draw, 100), draw.offset()
    asked = _linear(draw, sides, offset, sides[0])
    return _inside(draw, shape, asked, dirichlet=lambda p: offset + place.local(p)[:, 0])


def heated_corner(draw):
    """Heat enters evenly on the right and leaves evenly on top: u = (x² − z²)/2, and a constant that is free."""
    place, (sides, shape) = draw.place, drawn(draw, 100)
    length, height = sides[0], sides[-1]
    points = probes.middle_line(sides)
    exact = (points[:, 0] ** 2 - points[:, -1] ** 2) / 2
    size = (length**2 + height**2) / 2

    def error(u):
        """The constant is the best there is."""
        return np.ptp(u(place.points(points)) - exact) / 2 / size

    insulated = tuple(name for name in shape.names if name not in ("right", "top"))
    fluxes = {"right": length / place.scale, "top": -height / place.scale, insulated: 0}
    return _inside(draw, shape, [outputs.Output("field", error)], neumann=fluxes)


def lid(draw):
    """The top is at 1 and the other faces at 0, so that the values jump at its edges."""
    place, offset = draw.place, draw.offset()
    sides = np.array([draw.decades("length", 0.3, 30), draw.decades("width", 0.3, 30), 1])
    shape, points = place.shape(qbx.surfaces.box((0, 0, 0), sides)), probes.middle_line(sides)
    voltages = {"top": offset + 1, ("bottom", "left", "right", "front", "back"): offset}
    field = outputs.field(place, points, offset + boxes.under_lid(sides, points), 1)
    return _inside(draw, shape, [field], dirichlet=voltages)


def cube(draw):
    shape = draw.place.shape(qbx.surfaces.box((0, 0, 0), (1, 1, 1)))
    return Problem(partial(qbx.capacitance, [shape]), outputs.capacitances(draw.place, [[CUBE]]))


def thin_triangle(draw):
    """In the plane, with the potential of a uniform field on its edges. The flux of each is g·n times its length."""
    place, offset, gradient = draw.place, draw.offset(), draw.direction("field")
    corners = np.array([(0, 0), (1, 0), (draw.between("apex", 0, 1), draw.decades("height", 1, 1e-3))])
    names, edges = ["base", "right", "left"], np.roll(corners, -1, axis=0) - corners
    fluxes, lengths = edges[:, ::-1] * [1, -1] @ gradient, np.linalg.norm(edges, axis=1)
    floors = 0.1 * lengths * np.abs(fluxes).sum() / lengths.sum()

    points = (corners + 2 * corners.mean(axis=0)) / 3
    field = outputs.field(place, points, offset + points @ gradient, np.ptp(corners @ gradient))
    asked = [field, *map(outputs.flux, names, fluxes, floors)]
    shape = place.shape(qbx.curves.polygon(corners, names))
    return _inside(draw, shape, asked, dirichlet=lambda p: offset + place.local(p) @ gradient)


def strips(draw):
    """In the plane: two strips of no thickness, on one line."""
    gap, width = draw.decades("gap", 1e-4, 100), draw.decades("width", 1, 1e4)
    ends = ((-1, 0), (0, 0)), ((gap, 0), (gap + width, 0))
    shapes = [draw.place.shape(qbx.curves.segment(*own)) for own in ends]
    exact = plane.coplanar_strips(1, gap, width) * np.array([[1, -1], [-1, 1]])
    return Problem(partial(qbx.capacitance, shapes), outputs.capacitances(draw.place, exact))
