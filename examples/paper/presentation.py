"""Markdown tables and figures."""

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from PIL import Image


def table(header, rows):
    """Floats are shown as errors, to two digits."""
    lines = [[f"{x:.1e}" if isinstance(x, float) else str(x) for x in row] for row in [header, *rows]]
    lines.insert(1, ["---"] * len(header))
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def figure(rows, columns, size, **options):
    drawing = Figure(figsize=size, layout="constrained")
    return drawing, drawing.subplots(rows, columns, squeeze=False, **options).ravel()


def pixels(centre, half_width, half_height, count):
    """(count, count, 2) points that fill a rectangle."""
    unit = np.linspace(-1, 1, count)
    return np.stack(np.meshgrid(half_width * unit, half_height * unit), axis=-1) + centre


def error_map(ax, points, errors, curve, nodes, title):
    (x0, y0), (x1, y1) = points[0, 0], points[-1, -1]
    digits = np.log10(np.maximum(errors, 1e-17))
    colours = {"cmap": colormaps["viridis"].resampled(28), "vmin": -15, "vmax": -1}
    image = ax.imshow(digits, origin="lower", extent=(x0, x1, y0, y1), interpolation_stage="data", **colours)
    ax.plot(*curve(np.linspace(0, 1, 600)).T, color="black", lw=0.7)
    ax.plot(*nodes.T, ".", color="black", markersize=3)
    ax.set(xlim=(x0, x1), ylim=(y0, y1), xticks=[], yticks=[], title=title)
    return image


def saved(drawing, path, description):
    """Write a PNG with a palette, which is far smaller than full colour, and return its Markdown."""
    drawing.savefig(path, dpi=100)
    Image.open(path).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)
    return f"![{description}](images/paper/{path.name})"
