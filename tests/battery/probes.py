"""Points at which fields are compared, in a family's own frame."""

import numpy as np

COUNT = 40
CLOSEST = 1e-6  # to a surface


def heights(draw, highest, count=COUNT):
    """Half are spread over the decades down to the surface, and half evenly."""
    random = draw.stream("heights")
    close = np.geomspace(CLOSEST, highest, count // 2)
    spread = highest * random.uniform(0.01, 1, count - len(close))
    return random.permutation(np.append(close, spread))


def around_ball(draw, radius=1.0, centre=0.0, pole=-1, side=1):
    """Outside a ball, or inside it if `side` is −1. Its centre is on the last axis.

    Half of the points crowd toward the `pole`, where a neighbour leaves its footprint.
    """
    axis = np.eye(draw.dim)[-1]
    spreads = np.geomspace(0.01 / radius, 1, COUNT // 2)
    directions = draw.directions("probes", COUNT)
    directions[: len(spreads)] = pole * axis + 0.9 * spreads[:, None] * directions[: len(spreads)]
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    return centre * axis + (radius + side * heights(draw, 0.9))[:, None] * directions


def around_pair(draw, pair):
    """In the region of a `Pair` of balls: near each, and across the gap."""
    axis = np.eye(draw.dim)[-1]
    side = -1 if pair.is_nested else 1
    first = around_ball(draw)
    second = around_ball(draw, pair.radius, pair.centre, pole=side, side=side)
    across = -np.outer(1 + pair.gap * np.array([0.1, 0.5, 0.9]), axis)
    points = np.vstack([first, second, across])
    is_off_first = np.linalg.norm(points, axis=1) > 1
    is_off_second = side * (np.linalg.norm(points - pair.centre * axis, axis=1) - pair.radius) > 0
    return points[is_off_first & is_off_second]


def around_ellipsoid(draw, axes):
    """Off the surface along its normals. The tips are among the points."""
    on_sphere = np.vstack([np.eye(3), draw.directions("probes", COUNT - 3)])
    normals = on_sphere / axes
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    return on_sphere * axes + heights(draw, max(axes))[:, None] * normals


def in_layers(draw, radii):
    """Between each pair of successive radii, and close to both."""
    fractions = np.array([1e-4, 1e-2, 0.1, 0.3, 0.5, 0.7, 0.9, 1 - 1e-2, 1 - 1e-4])
    distances = np.asarray(radii)[:-1, None] + np.outer(np.diff(radii), np.tile(fractions, 2))
    return distances.reshape(-1, 1) * draw.directions("probes", distances.size)


def middle_line(sides):
    """Of the box or the rectangle from the origin to `sides`, along its longest side.

    The points keep half of the next side, or a third of the longest if that is less, from the ends.
    """
    longest, second = np.argsort(-sides)[:2]
    margin = min(sides[second] / 2, sides[longest] / 3)
    points = np.tile(sides / 2, (9, 1))
    points[:, longest] = np.linspace(margin, sides[longest] - margin, len(points))
    return points
