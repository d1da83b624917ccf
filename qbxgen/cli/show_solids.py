"""`qbxgen show` for solids: their list, and a picture with any defect marked."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.surfaces.atlas import containment
from qbxgen.geometry.surfaces.surface import Surface
from qbxgen.geometry.surfaces.tessellation import cells_within, tessellated
from qbxgen.io.solids.formats import Elements
from qbxgen.support.limits import MAX_COORDINATE, MAX_TRIANGLES


def rows_of(surfaces: Sequence[Surface], numbers: Sequence[str], sources: Sequence[str]) -> list[list[str]]:
    """Raises QbxError if any two touch."""
    rows, holds = (
        [["surface", "patches", "area", "volume", "edges", "x", "y", "z", "inside", "names", "from"]],
        containment(surfaces),
    )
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
    from matplotlib import colormaps

    from qbxgen.plotting.scenes import draw_triangles, new_scene

    parts, first = (
        [
            (x.nodes[:, [[0, 1, 2], [0, 2, x.corners - 1]][: x.corners - 2]].reshape(-1, 3, 3), 7)
            for x in elements
            if not surfaces
        ],
        0,
    )
    for surface in surfaces:
        patches = surface.patches  # long triangles would be drawn in the wrong order
        mesh = tessellated(
            patches,
            np.maximum(
                cells_within(patches, 1e-3 * surface.size), np.ceil(80 * patches.speeds / surface.size).astype(int)
            ),
        )
        parts.append((mesh.points[mesh.triangles], first + surface.face[mesh.patch[mesh.triangles[:, 0]]]))
        first += len(surface.labels)
    if (
        not parts
        or sum(len(x) for x, _ in parts) > 4 * MAX_TRIANGLES
        or not all((abs(x) < MAX_COORDINATE).all() for x, _ in parts)
    ):
        return False
    corners, ax = np.concatenate([x for x, _ in parts]), new_scene(pyplot=False)
    if not np.ptp(corners, axis=(0, 1)).any():
        return False
    ax.computed_zorder = False
    draw_triangles(ax, corners, colormaps["Set2"](np.concatenate([np.broadcast_to(i, len(x)) for x, i in parts]) % 8))
    ax.scatter(*defects.T, color="red", s=10, depthshade=False)
    ax.set_title(title.replace("$", r"\$"))
    try:
        ax.figure.savefig(path, dpi=130)
    except ValueError as error:
        raise QbxError(f"--out {path}: {error}") from None
    return True
