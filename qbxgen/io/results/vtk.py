"""A field on triangles that follow the boundary, as a VTK file for ParaView."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from qbxgen.errors import QbxError, accuracy_checked_elsewhere
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.plotting.picture import grid_of, von_mises
from qbxgen.plotting.skin import skin_of
from qbxgen.solvers.flux_law import has_stress
from qbxgen.solvers.locating import regions_at
from qbxgen.solvers.quantities import Quantity
from qbxgen.solvers.solved import SolvedProblem
from qbxgen.support.arguments import as_count, as_reals
from qbxgen.support.files import replacing
from qbxgen.support.indexing import expand
from qbxgen.support.processes import Processes

SUFFIXES = (".vtu", ".vtk")
_SURFACE_TOL = 1e-4  # finer than flat triangles show
Fields = Callable[[np.ndarray], dict[str, np.ndarray]]


class Grid(NamedTuple):
    points: np.ndarray
    cells: np.ndarray  # triangles, or in space also boxes
    fields: dict[str, np.ndarray]  # at the points
    material: np.ndarray  # of each cell; 0 is the background. On a surface, the one beyond it


def save(u: SolvedProblem, path: str | os.PathLike[str], window: ArrayLike | None, resolution: int | None) -> None:
    if not isinstance(path, str | os.PathLike) or Path(path).suffix.lower() not in SUFFIXES:
        raise QbxError(f"path must name a .vtu or .vtk file, not {path!r:.80}")
    grid, processes = sample(u, window, resolution), Processes(u._placement.get("comm"))
    with processes.together():
        if processes.rank == 0:
            write(grid, path)


def sample(
    u: SolvedProblem, window: ArrayLike | None = None, resolution: int | None = None, fields: Fields | None = None
) -> Grid:
    """Under MPI every rank takes part in this, and one may write the result."""
    from scipy.spatial import Delaunay, KDTree

    if not isinstance(boundary := u.boundary, Boundary):
        return _on_surfaces(u, resolution) if window is None else _in_box(u, window, resolution)
    x, y = grid_of(u, window, resolution)
    step = min(x[1] - x[0], y[1] - y[0])
    # Points on the edges lie closer to each other than to any of the grid, so that the triangles follow them.
    counts = np.maximum(2 * boundary.panels.lengths / step, 8 * boundary.panels.turning).clip(1, 1000).astype(int)
    panel, j = expand(counts + 1)
    is_kept = (boundary.panels.lengths[panel] > step / 20) | ((j == 0) & boundary.panels.corner_start[panel])
    edge = boundary.sample(panel[is_kept], (2 * j / counts[panel] - 1)[is_kept]).points
    edge = edge[((edge >= [x[0], y[0]]) & (edge <= [x[-1], y[-1]])).all(axis=1)]
    edge = edge[np.unique(np.round((edge - edge[:1]) / step, 6), axis=0, return_index=True)[1]]
    inner = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
    points = np.concatenate([edge, inner[KDTree(edge).query(inner)[0] > step / 2]])
    triangles = Delaunay((points - points[0]) / step).simplices
    material = u._domain.filling[boundary.region_at(points[triangles].mean(axis=1))]
    used, triangles = np.unique(triangles[material >= 0], return_inverse=True)
    if not len(used):
        raise QbxError("the window holds none of the region; move or widen it")
    with accuracy_checked_elsewhere():  # slopes are unbounded at corners
        values = fields(points[used]) if fields else _fields(u, points[used])
    return Grid(points[used], triangles.reshape(-1, 3), values, material[material >= 0])


def _on_surfaces(u: SolvedProblem, resolution: int | None) -> Grid:
    skin = skin_of(u, resolution)
    quantities: dict[str, Quantity] = {
        "u" if u._incident is None else "total": "value",
        "traction" if u._medium.is_vector else "flux": "flux",
    }
    if _has_pressure(u):
        quantities["pressure"] = "pressure"
    if _has_stress(u):
        quantities["stress"] = "stress"
    fields = dict(zip(quantities, skin.values(u, list(quantities.values()), _SURFACE_TOL), strict=True))
    if "stress" in fields:
        fields["von_mises"] = von_mises(fields["stress"])
    fields["normal"] = skin.nodes.normals
    region = u._domain.beside[u._locator.usual_sides(skin.nodes), skin.nodes.edge_index]
    return Grid(skin.mesh.points, skin.mesh.triangles, fields, region[skin.mesh.triangles[:, 0]])


def _in_box(u: SolvedProblem, window: ArrayLike, resolution: int | None) -> Grid:
    if (ends := as_reals(window, "window")).shape != (6,) or (ends[::2] >= ends[1::2]).any():
        raise QbxError(f"in space, window must be (xmin, xmax, ymin, ymax, zmin, zmax), not {window!r:.60}")
    size = ends[1::2] - ends[::2]
    counts = np.maximum(
        (40 if resolution is None else as_count(resolution, "resolution", 8, 250)) * size / size.max(), 2
    ).astype(int)
    points = np.stack(np.meshgrid(*map(np.linspace, ends[::2], ends[1::2], counts), indexing="ij"), axis=-1).reshape(
        -1, 3
    )
    region, first = (
        regions_at(u._domain, u.boundary, points, u._placement),
        np.arange(len(points)).reshape(counts)[:-1, :-1, :-1],
    )
    corners = [[i, j, k] for k in (0, 1) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))]
    cells = first.reshape(-1, 1) + np.ravel_multi_index(tuple(np.transpose(corners)), tuple(counts))
    used, kept = np.unique(cells := cells[(region[cells] >= 0).all(axis=1)], return_inverse=True)
    if not len(used):
        raise QbxError("the window holds none of the region; move or widen it")
    with accuracy_checked_elsewhere():
        return Grid(points[used], kept.reshape(-1, 8), _fields(u, points[used]), region[cells[:, 0]])


def _fields(u: SolvedProblem, points: np.ndarray) -> dict[str, np.ndarray]:
    fields = {"u": u(points)}
    if u._incident is not None:
        fields["total"] = fields["u"] + u._wave(points)
    elif u.kernel.shape == (1, 1):
        fields["gradient"] = u.gradient(points)
    if _has_pressure(u):
        fields["pressure"] = u.pressure(points)
    if _has_stress(u):
        fields["stress"] = u.stress(points)
        fields["von_mises"] = von_mises(fields["stress"])
    return fields


def _has_pressure(u: SolvedProblem) -> bool:
    return all(bound.declaration.pressure for medium, _ in u._domain.regions for _, bound in medium.G.parts)


def _has_stress(u: SolvedProblem) -> bool:
    return all(has_stress(medium) for medium, _ in u._domain.regions)


def _in_space(values: np.ndarray) -> np.ndarray:
    """VTK's vectors have three components, and its tensors nine. In the plane, those along z are zero."""
    if values.shape[1:] in ((2,), (2, 2)):
        values = np.pad(values, [(0, 0)] + [(0, 1)] * (values.ndim - 1))
    return values.reshape(-1, 9) if values.ndim == 3 else values


def write(grid: Grid, path: str | os.PathLike[str]) -> None:
    import meshio

    data: dict[str, np.ndarray] = {}
    for name, values in grid.fields.items():
        parts = {"_re": values.real, "_im": values.imag, "_abs": abs(values)}
        data |= {name + end: _in_space(x) for end, x in (parts if np.iscomplexobj(values) else {"": values}).items()}
    mesh = meshio.Mesh(
        _in_space(grid.points),
        [({3: "triangle", 8: "hexahedron"}[grid.cells.shape[1]], grid.cells)],
        data,
        {"material": [grid.material]},
    )
    try:
        with replacing(Path(path)) as scratch:
            meshio.write(scratch, mesh, Path(path).suffix.lower()[1:])
    except OSError as error:
        raise QbxError(f"{path} cannot be written: {error.strerror or error}") from None
