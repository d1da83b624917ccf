"""One local expansion restores accuracy up to the curve, if the rule resolves its coefficients."""

import numpy as np
from error_strips import exact, plain
from presentation import error_map, figure, pixels, saved, table
from setting import PEANUT, S

import qbxgen as qbx

CASES = [(3, 80), (6, 80), (12, 80), (12, 240)]
SHOWN = 16  # of the disks


def disks():
    """Twenty points of contact, and centres three node spacings outside them."""
    grid = qbx.discretize(PEANUT, rule="trapezoid", nodes=80)
    return grid.points[::4], (grid.points + 3 * grid.weights[:, None] * grid.normals)[::4]


def expanded(order, grid, centre, points):
    plan = S.at(points, grid, method="global", order=order, oversampling=1, center=centre)
    return plan @ np.ones(len(grid))


def contact_errors(order, nodes):
    (contacts, centres), grid = disks(), qbx.discretize(PEANUT, rule="trapezoid", nodes=nodes)
    values = [expanded(order, grid, c, [x])[0] for x, c in zip(contacts, centres, strict=True)]
    return np.abs(values - exact(PEANUT, contacts))


def report(images, quick):
    (contact, centre), count = (x[SHOWN] for x in disks()), 60 if quick else 260
    radius = np.linalg.norm(contact - centre)
    points = pixels((contact + centre) / 2, 2.2 * radius, 2.2 * radius, count)
    flat = points.reshape(-1, 2)
    inside, reference = np.linalg.norm(flat - centre, axis=1) < radius, exact(PEANUT, flat)
    (drawing, axes), rows = figure(2, 2, (7.6, 7)), []
    for ax, (order, nodes) in zip(axes, CASES, strict=True):
        grid = qbx.discretize(PEANUT, rule="trapezoid", nodes=nodes)
        values = plain(grid, flat)
        values[inside] = expanded(order, grid, centre, flat[inside])
        errors = np.abs(values - reference)
        title = f"p = {order}, N = {nodes}"
        image = error_map(ax, points, errors.reshape(count, count), PEANUT, grid.points, title)
        ax.plot(*centre, "+", *contact, "o", color="red", markersize=5)
        touching = contact_errors(order, nodes)
        rows.append([order, nodes, touching[SHOWN], np.median(touching)])
    drawing.colorbar(image, ax=axes, label="log₁₀ error", shrink=0.7)
    return [
        saved(drawing, images / "disk.png", "The error inside and around one expansion disk"),
        table(["p", "N", "Error where this disk touches", "Median of 20 disks around the curve"], rows),
    ]
