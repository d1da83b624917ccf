"""`qbxgen show` for solids: their list, and a picture with any defect marked."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from matplotlib import colormaps

from qbxgen.cli.sketch import save_figure
from qbxgen.geometry.surfaces.atlas import containment
from qbxgen.geometry.surfaces.surface import Surface
from qbxgen.geometry.surfaces.tessellation import cells_within, tessellated
from qbxgen.io.solids.formats import Elements
from qbxgen.plotting.scenes import draw_triangles, new_scene
from qbxgen.support.limits import MAX_COORDINATE, MAX_TRIANGLES

_GREY = 7  # of Matplotlib's Set2


def rows_of(surfaces: Sequence[Surface], numbers: Sequence[str], sources: Sequence[str]) -> list[list[str]]:
    """Raises QbxError if any two touch."""
    rows = [["surface", "patches", "area", "volume", "edges", "x", "y", "z", "inside", "names", "from"]]
    holds = containment(surfaces)
    for i, x in enumerate(surfaces):
        spans = [f"{low:.4g} to {high:.4g}" for low, high in (np.round(x.bounds / x.size, 9) * x.size + 0.0).T]
        around = ", ".join(numbers[j] for j in np.flatnonzero(holds[:, i]).tolist())
        measures = [str(len(x.patches)), f"{x.area:.6g}", f"{x.volume:.6g}", "yes" if x.has_edges else "no"]
        rows.append(
            [numbers[i], *measures, *spans, around, ", ".join(x.names[:12]) + ", ..." * (len(x.names) > 12), sources[i]]
        )
    return rows


def save_picture(
    surfaces: Sequence[Surface], elements: Sequence[Elements], defects: np.ndarray, title: str, path: Path
) -> bool:
    """Each face in a colour of its own; or, if there are no surfaces, the elements as they were read."""
    parts = list(_coloured_faces(surfaces)) if surfaces else [(_triangles(x), np.array(_GREY)) for x in elements]
    if not 0 < sum(len(x) for x, _ in parts) <= 4 * MAX_TRIANGLES:
        return False
    corners, ax = np.concatenate([x for x, _ in parts]), new_scene(pyplot=False)
    if not (abs(corners) < MAX_COORDINATE).all() or not np.ptp(corners, axis=(0, 1)).any():
        return False
    ax.computed_zorder = False
    draw_triangles(ax, corners, colormaps["Set2"](np.concatenate([np.broadcast_to(i, len(x)) for x, i in parts]) % 8))
    ax.scatter(*defects.T, color="red", s=10, depthshade=False)
    ax.set_title(title, parse_math=False)
    save_figure(ax, path)
    return True


def _triangles(elements: Elements) -> np.ndarray:
    return elements.nodes[:, [[0, 1, 2], [0, 2, 3]][: elements.corners - 2]].reshape(-1, 3, 3)


def _coloured_faces(surfaces: Sequence[Surface]) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The triangles of each surface, and the numbers of their faces."""
    first = 0
    for surface in surfaces:
        patches, size = surface.patches, surface.size
        short = np.ceil(80 * patches.speeds / size).astype(int)  # long triangles would be drawn in the wrong order
        mesh = tessellated(patches, np.maximum(cells_within(patches, 1e-3 * size), short))
        yield mesh.points[mesh.triangles], first + surface.face[mesh.patch[mesh.triangles[:, 0]]]
        first += len(surface.labels)
