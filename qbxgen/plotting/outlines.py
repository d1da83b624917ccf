"""Draws a solution's edges, bodies and materials over its field, and writes their names."""

from collections import defaultdict
from typing import cast

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from scipy.ndimage import distance_transform_edt

from qbxgen.geometry.curves.atlas import Atlas
from qbxgen.plotting.picture import Picture
from qbxgen.solvers.domain import VOID, Domain, Region
from qbxgen.solvers.locating import regions_at
from qbxgen.solvers.solved import SolvedProblem

INK, _BODY = "0.1", "0.72"
_MOST_LABELS = 24
_LABEL = {"boxstyle": "round,pad=0.2", "facecolor": "white", "alpha": 0.8, "linewidth": 0}


def _around(domain: Domain, lines: list[np.ndarray], cells: np.ndarray) -> Path:
    """Closed paths with the chosen bounded cells on their left, so that holes wind the other way."""
    edges, (left, right), leaving = cast(Atlas, domain.atlas).edges, cells[domain.cells], defaultdict(list)
    for i in np.flatnonzero(left != right):
        tail, head = (edges.tail[i], edges.head[i]) if left[i] else (edges.head[i], edges.tail[i])
        leaving[tail].append((head, lines[i] if left[i] else lines[i][::-1]))
    paths = []
    for vertex in list(leaving):
        loop = []
        while leaving[vertex]:
            vertex, line = leaving[vertex].pop()
            loop.append(line)
        paths += [Path(np.vstack(loop), closed=True)] if loop else []
    return Path.make_compound_path(*paths)


def draw_edges(ax: Axes, u: SolvedProblem, drawn: list[Artist], ink: str) -> None:
    """Bodies are grey, strips are bold, and what is `drawn` already is cut off at the outer walls."""
    domain, lines = u._domain, u.boundary.outlines()
    is_body = domain.filling == VOID
    if is_body[0]:
        is_body[0], outline = False, _around(domain, lines, domain.filling != VOID)
        for artist in drawn:
            artist.set_clip_path(outline, ax.transData)
    # Not `add_patch`, which takes seconds to fit the axes around many curves.
    if is_body.any():
        ax.add_artist(PathPatch(_around(domain, lines, is_body), facecolor=_BODY, linewidth=0, zorder=3))
    widths = np.where(domain.is_wall & domain.is_live.all(axis=0), 2.4, 0.9)
    ax.add_collection(LineCollection(lines, colors=ink, linewidths=widths, zorder=4), autolim=False)


def _described(region: Region, background: Region) -> str:
    """What sets a material apart."""
    own, theirs = region.medium.G, background.medium.G
    words = [own.name] * (own.name != theirs.name)
    words += [f"{key} = {value:.3g}" for key, value in own.parameters.items() if value != theirs.parameters.get(key)]
    return "\n".join(words + [f"coefficient {region.coefficient:.3g}"] * (region.coefficient != 1))


def write_names(ax: Axes, u: SolvedProblem, picture: Picture) -> None:
    """A name goes on the middle of its longest edge, and a material where it is widest. None covers another."""
    domain, boundary, labels = u._domain, u.boundary, []
    lower, upper = np.array([[picture.x[0], picture.y[0]], [picture.x[-1], picture.y[-1]]])
    size = (upper - lower).max()
    is_shown = (np.abs(boundary.points - (lower + upper) / 2) <= (upper - lower) / 2).all(axis=1)
    lengths = np.bincount(boundary.edge_index, boundary.weights * is_shown) * (domain.atlas.edges.curve < domain.bodies)
    for name in u.names if len(u.names) <= _MOST_LABELS else ():
        if (own := lengths * (domain.atlas.names == name)).any():
            nodes = np.flatnonzero((boundary.edge_index == own.argmax()) & is_shown)
            middle = nodes[np.searchsorted(np.cumsum(boundary.weights[nodes]), own.max() / 2)]
            outward = boundary.normals[middle] * (1 if domain.is_live[1, own.argmax()] else -1)
            outward = outward * (-1 if domain.is_live[:, own.argmax()].all() and outward[1] < 0 else 1)
            step = outward * size * np.array([0.02 + 0.007 * len(name), 0.025])
            labels.append((name, boundary.points[middle] + step, "normal"))
    if 1 < len(domain.regions) <= _MOST_LABELS:
        grid = np.stack(np.meshgrid(picture.x, picture.y), axis=-1)
        regions = regions_at(domain, boundary, grid.reshape(-1, 2), {}).reshape(grid.shape[:2])
        for i in set(np.unique(regions).tolist()) - {VOID, 0}:
            # Text is wider than it is high, so room to the sides counts for less.
            depth = distance_transform_edt(np.pad(regions == i, 1), sampling=(1, 0.25))[1:-1, 1:-1]
            if text := _described(domain.regions[i], domain.regions[0]):
                labels.append((text, grid[np.unravel_index(depth.argmax(), depth.shape)], "italic"))
    taken: list[tuple[np.ndarray, np.ndarray]] = []
    for text, place, style in labels:
        half = size * np.array([0.007 * max(map(len, text.split("\n"))) + 0.005, 0.018 + 0.012 * text.count("\n")])
        if not any((np.abs(place - other) < half + theirs).all() for other, theirs in taken):
            taken.append((place, half))
            label = ax.text(place[0], place[1], text, size=8, style=style, color=INK, ha="center", va="center")
            label.set(bbox=_LABEL, zorder=5, clip_on=True, parse_math=False)
