"""The picture that `qbxgen show` draws."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.chart import TICKS
from qbxgen.geometry.curves.curve import Curve
from qbxgen.geometry.curves.graph import Graph
from qbxgen.io.drawings.drawing import Outline
from qbxgen.io.problems.problem_curves import Geometry
from qbxgen.support.double_double import to_complex, to_pairs
from qbxgen.support.files import replacing

_LABELS, _NAMES, _PIXELS = 60, 9, 500


@dataclass
class Sketch:
    geometry: Geometry
    curves: list[Curve]  # with those of the materials last
    graph: Graph | None = None
    refused: list[complex] = field(default_factory=list)
    doubted: list[complex] = field(default_factory=list)

    @cached_property
    def points(self) -> list[np.ndarray]:
        return [_along(curve, 0, TICKS) for curve in self.curves]

    @cached_property
    def inside(self) -> np.ndarray:
        """For each face of the graph, whether it is in the interior."""
        return self.graph.odd(np.arange(len(self.geometry.curves))) if self.graph else np.zeros(1, bool)


def save_sketch(sketch: Sketch, title: str, path: Path) -> None:
    figure = Figure(figsize=(9, 7), layout="constrained")
    draw(sketch, ax := figure.add_subplot())
    ax.set_title(title, parse_math=False)
    if ax.get_legend_handles_labels()[0]:
        figure.legend(loc="outside lower center", ncols=5, fontsize=8)
    save_figure(ax, path)


def save_figure(ax: Axes, path: Path) -> None:
    if (kind := path.suffix.lower()[1:]) not in ("png", "pdf", "svg"):
        raise QbxError(f"--out must name a .png, .pdf or .svg file, not {path}")
    with replacing(path) as scratch:
        cast(Figure, ax.figure).savefig(scratch, format=kind, dpi=130)


def draw(sketch: Sketch, ax: Axes) -> None:
    def lines(paths: list[np.ndarray], label: str, colour: str, style: str = "solid", width: float = 1.2) -> None:
        if paths:
            pairs = list(map(to_pairs, paths))
            ax.add_collection(LineCollection(pairs, label=label, color=colour, linestyle=style, linewidth=width))

    def marks(points: np.ndarray | list[complex], label: str, colour: str, marker: str, size: float) -> None:
        if len(z := np.array(points, complex)):
            ax.plot(z.real, z.imag, marker, label=label, color=colour, markersize=size, fillstyle="none", zorder=4)

    drawings = sketch.geometry.drawings
    lines([_sampled(x) for one in drawings for x in one.outlines], "as drawn", "0.7", width=0.6)
    lines([_sampled(x) for one in drawings for x, _ in one.left_out], "left out", "darkorange", "dashed", 0.9)
    by_name: dict[str, list[np.ndarray]] = {}
    for curve in sketch.curves:
        ends = [*curve.naming.starts.tolist(), TICKS]
        for i, name in enumerate(curve.naming.labels):
            shown = name if name in by_name or len(by_name.keys() - {""}) < _NAMES else ""
            by_name.setdefault(shown, []).append(_along(curve, ends[i], ends[i + 1]))
    lines(by_name.pop("", []), "_unnamed", "black")
    for i, (name, paths) in enumerate(by_name.items()):
        lines(paths, " " + name[:30].replace("$", r"\$"), f"C{(0, 2, 4, 5, 6, 8, 9, 3, 7)[i]}", width=1.6)
    marks([z for curve in sketch.curves for z in to_complex(curve(curve.corners))], "corner", "black", "s", 3)
    marks(sketch.doubted, "warning", "darkorange", "o", 16)
    marks(sketch.refused, "refused here", "red", "o", 22)
    for i, z in enumerate(sketch.points[: min(len(sketch.geometry.curves), _LABELS)]):
        top = z[(z.imag + 0.3 * z.real).argmax()]
        ax.annotate(str(i), (top.real, top.imag), (3, 3), textcoords="offset points", fontsize=9, zorder=5)
    ax.set_aspect("equal")
    ax.autoscale()
    if sketch.graph:
        _shade(sketch, sketch.graph, ax)


def _shade(sketch: Sketch, graph: Graph, ax: Axes) -> None:
    window = (*ax.get_xlim(), *ax.get_ylim())
    centres = (np.arange(_PIXELS) + 0.5) / _PIXELS
    grid = np.meshgrid(*(low + (high - low) * centres for low, high in (window[:2], window[2:])))
    inside = sketch.inside[graph.face_at(np.stack(grid, -1).reshape(-1, 2))].reshape(_PIXELS, _PIXELS)
    shades = ListedColormap(["white", "#d6e4f2"])
    ax.imshow(inside, shades, extent=window, origin="lower", vmin=0, vmax=1, zorder=0)
    ax.fill([], [], color=shades(1), label="interior")


def _along(curve: Curve, lower: int, upper: int) -> np.ndarray:
    """Points between two ticks, on every piece of the curve."""
    edges = np.unique(curve.chart.edges.clip(lower, upper)) / TICKS
    steps = np.linspace(0, 1, int(np.clip(600 / len(edges), 3, 200)))
    return to_complex(curve(np.minimum(edges[:-1, None] + np.diff(edges)[:, None] * steps, 1).ravel()))


def _sampled(outline: Outline) -> np.ndarray:
    steps = np.linspace(0, 1, 33)
    return np.concatenate([np.array(x.points) if x.is_line else x.at(steps) for x in outline.segments])
