"""`surfaces.read`."""

import os
from pathlib import Path

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.surfaces.atlas import containment
from qbxgen.geometry.surfaces.crossings import crossing_of_mesh
from qbxgen.geometry.surfaces.elements import curved
from qbxgen.geometry.surfaces.meshes import Defect, closed_bodies
from qbxgen.geometry.surfaces.polyhedra import polyhedron
from qbxgen.geometry.surfaces.surface import Surface, place_of, require_size
from qbxgen.io.solids.formats import Elements, read_elements
from qbxgen.support.limits import MAX_COORDINATE, MAX_TRIANGLES


def read(path: str | os.PathLike[str]) -> list[Surface]:
    """The closed surfaces in an STL, OBJ, PLY, OFF, Gmsh (.msh) or STEP file, in the file's order.

    A mesh of flat faces is the polyhedron that it describes. A surface inside another is a cavity. The names of groups
    become those of faces. A mesh with a hole or a crossing is refused, with the place.

    Examples:
        >>> lines = ["v 0 0 0", "v 6 0 0", "v 0 1 0", "v 0 0 1", "f 1 2 3", "f 1 2 4", "f 1 3 4", "f 2 3 4"]
        >>> np.savetxt("wedge.obj", lines, fmt="%s")
        >>> [round(solid.volume, 8) for solid in qbx.surfaces.read("wedge.obj")]
        [1.0]
    """
    if not isinstance(path, str | os.PathLike):
        raise QbxError(f"path must be the name of a file, not {path!r:.60}")
    return surfaces_of(read_elements(Path(path)), str(path))


def surfaces_of(elements: list[Elements], file: str) -> list[Surface]:
    try:
        surfaces = _surfaces(elements)
        containment(surfaces)
    except QbxError as error:
        error.args = (f"{file}: {error}",)
        raise
    return surfaces


def _surfaces(elements: list[Elements]) -> list[Surface]:
    if not elements:
        raise QbxError("it has no faces; export the surface of a solid")
    if (count := sum(len(x.nodes) for x in elements)) > MAX_TRIANGLES:
        raise QbxError(f"it has {count:,} faces, and the limit is {MAX_TRIANGLES:,}; export it more coarsely")
    if not all((np.abs(x.nodes) < MAX_COORDINATE).all() for x in elements):
        raise QbxError("it has a coordinate that is NaN, infinite or beyond 1e100; export it again")
    is_flat = all(x.nodes.shape[1] == x.corners for x in elements)
    if is_flat:
        elements = [
            x if x.corners == 3 else Elements(x.nodes[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3), 3, x.name)
            for x in elements
        ]
    names = list(dict.fromkeys(x.name for x in elements))
    name = np.concatenate([np.full(len(x.nodes), names.index(x.name)) for x in elements])
    vertices = np.concatenate([x.nodes[:, [0, 1, 2, x.corners - 1]] for x in elements]).reshape(-1, 3)
    require_size(np.ptp(vertices, axis=0).max())
    nodes, surfaces = [] if is_flat else [own for x in elements for own in x.nodes], []
    for body in closed_bodies(vertices, np.arange(len(vertices)).reshape(-1, 4)):
        used, face = np.unique(name[body.source], return_inverse=True)
        labels = [names[i] for i in used]
        if not is_flat:
            surfaces.append(curved(body, nodes, np.searchsorted(used, name), labels))
        elif (place := crossing_of_mesh(body.vertices, body.corners[:, :3])) is not None:
            raise Defect(
                f"the surface crosses or touches itself near {place_of(place)}; repair the mesh there", place[None]
            )
        else:
            surfaces.append(polyhedron(body, face, labels))
    return surfaces
