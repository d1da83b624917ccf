"""Conduction through prisms with insulated caps. Their solution is that of their outline in the plane."""

from functools import partial

import numpy as np

import qbxgen as qbx
from battery import outputs
from battery.exact import sections
from battery.outputs import DEAR, Problem


def resistor(draw, outline, names, middle):
    """A unit voltage lies between the sides "source" and "drain", and each "wall" is insulated.

    `middle` has points on the outline's middle line.
    """
    place, offset, height = draw.place, draw.offset(), draw.decades("height", 0.1, 3)
    polygon, G = qbx.curves.polygon(outline, names), qbx.kernel("laplace")
    plane = qbx.solve(G, polygon, "interior", dirichlet={"source": 1, "drain": 0}, neumann=0, tol=sections.TIGHT)
    current = place.scale * height * plane.flux("source")

    body, voltages = place.shape(sections.prism(outline, names, height)), {"source": offset + 1, "drain": offset}
    solve = partial(qbx.solve, draw.kernel("laplace"), body, "interior", dirichlet=voltages, neumann=0)
    field = outputs.field(place, sections.at_height(middle, height / 2), offset + plane(middle), 1)
    return Problem(solve, [field, outputs.flux("source", current), outputs.flux("drain", -current)], DEAR)


def neck(draw):
    """A bar of unit width, with a notch that leaves only the `neck`."""
    width, length = draw.decades("neck", 0.5, 1e-3), draw.decades("length", 1, 10)
    notch = length * draw.between("notch", 0.25, 0.75)
    outline = [(0, 0), (length, 0), (length, 1), (notch, width), (0, 1)]
    x = length * np.linspace(0.1, 0.9, 9)
    middle = np.column_stack([x, np.interp(x, [0, notch, length], [1, width, 1]) / 2])
    return resistor(draw, outline, ["wall", "drain", "wall", "wall", "source"], middle)


def bend(draw):
    """An L. One arm has the width 1, and the other the width `narrow`. Each sticks out by the length `arm`."""
    narrow, arm = draw.decades("narrow", 1, 1e-2), draw.decades("arm", 0.5, 30)
    outline = [(0, 0), (narrow + arm, 0), (narrow + arm, 1), (narrow, 1), (narrow, 1 + arm), (0, 1 + arm)]
    steps = np.linspace(0.1, 0.6, 4) * arm
    middle = np.array([*((narrow + step, 0.5) for step in steps), *((narrow / 2, 1 + step) for step in steps)])
    return resistor(draw, outline, ["wall", "drain", "wall", "wall", "source", "wall"], middle)


def electrode(draw):
    """A narrow strip on top of a slab of unit thickness, whose bottom is grounded."""
    length = draw.decades("length", 1, 30)
    width = length * draw.decades("strip", 0.3, 1e-3)
    start = (length - width) * draw.between("position", 0.1, 0.9)
    outline = [(0, 0), (length, 0), (length, 1), (start + width, 1), (start, 1), (0, 1)]
    middle = np.array([(x, 0.5) for x in [*np.linspace(0.5, length - 0.5, 5), start + width / 2]])
    return resistor(draw, outline, ["drain", "wall", "wall", "source", "wall", "wall"], middle)
