"""Plain quadrature fails in a strip along the curve, about as wide as a few node spacings."""

import numpy as np
from presentation import error_map, figure, pixels, saved, table
from setting import PEANUT, SMOOTH, G, S

import qbxgen as qbx

CASES = {
    "trapezoid, 50 nodes": (PEANUT, {"rule": "trapezoid", "nodes": 50}),
    "trapezoid, 100 nodes": (PEANUT, {"rule": "trapezoid", "nodes": 100}),
    "Gauss, 5 × 10 nodes": (SMOOTH["circle"], {"panels": 5, "nodes": 10}),
    "Gauss, 10 × 10 nodes": (SMOOTH["circle"], {"panels": 10, "nodes": 10}),
}
HALF_WIDTH = 1.8


def exact(curve, points):
    boundary = qbx.discretize(curve, tol=1e-13)
    return S.at(points, boundary, tol=1e-14) @ np.ones(len(boundary))


def plain(grid, points):
    return qbx.point_sum(G, grid.points, grid.weights, points, tol=1e-14)


def measure(count):
    """For each case: the grid, the pixels, the error at each, and the mean width of the strip above 1e-6."""
    points = pixels((0, 0), HALF_WIDTH, HALF_WIDTH, count)
    flat = points.reshape(-1, 2)
    references = {curve: exact(curve, flat) for curve in (PEANUT, SMOOTH["circle"])}
    for curve, options in CASES.values():
        grid = qbx.discretize(curve, **options)
        errors = np.abs(plain(grid, flat) - references[curve]).reshape(count, count)
        yield grid, points, errors, (errors > 1e-6).mean() * (2 * HALF_WIDTH) ** 2 / grid.weights.sum()


def report(images, quick):
    (drawing, axes), rows = figure(2, 2, (7.6, 7)), []
    for ax, name, (grid, points, errors, width) in zip(axes, CASES, measure(80 if quick else 300), strict=True):
        image = error_map(ax, points, errors, grid.curves[0], grid.points, name)
        rows.append([name, f"{width:.2f}", f"{width / grid.weights.mean():.1f}"])
    drawing.colorbar(image, ax=axes, label="log₁₀ error", shrink=0.7)
    return [
        saved(drawing, images / "strips.png", "The error of plain quadrature around two curves"),
        table(["Rule", "Mean width of the strip above 1e-6", "In node spacings"], rows),
    ]
