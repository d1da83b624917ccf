"""STEP files, meshed with curved triangles by Gmsh."""

import threading
from pathlib import Path
from types import ModuleType

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.surfaces.patches import norms

_ORDER = 4
_OPTIONS = {
    "General.Terminal": 0,
    "Mesh.MeshSizeFromCurvature": 6,  # elements round a circle
    "Mesh.MinimumCirclePoints": 6,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.LcIntegrationPrecision": 1e-3,
    "Mesh.ElementOrder": _ORDER,
}
_LEAST_JACOBIAN, _ATTEMPTS = 0.02, 8
_lock = threading.Lock()  # Gmsh has one state for the whole process


def _untangled(gmsh: ModuleType) -> None:
    """A thin triangle may fold when it is curved. The mesh is made finer around those until none does."""
    mesh, centres, radii = gmsh.model.mesh, np.zeros((0, 3)), np.zeros(0)

    def size_at(dim: int, tag: int, x: float, y: float, z: float, size: float) -> float:
        return float(np.min(0.8 * radii + (norms(centres - (x, y, z)) - radii).clip(0), initial=size))

    for _ in range(_ATTEMPTS):
        mesh.clear()
        mesh.generate(2)
        nodes, tags = _triangles(gmsh, -1)
        bad = nodes[np.array(mesh.getElementQualities(tags, "minSJ")) < _LEAST_JACOBIAN]
        if not len(bad):
            return
        centres = np.vstack([centres, middles := bad.mean(axis=1)])
        radii = np.append(radii, norms(bad - middles[:, None]).max(axis=1))
        mesh.setSizeCallback(size_at)


def _triangles(gmsh: ModuleType, face: int) -> tuple[np.ndarray, np.ndarray]:
    """The (n, k, 3) nodes of those on one face, or on all for −1; and their tags."""
    kind = gmsh.model.mesh.getElementType("Triangle", _ORDER)
    coordinates = gmsh.model.mesh.getNodesByElementType(kind, face, False)[1]
    return np.reshape(coordinates, (-1, (_ORDER + 1) * (_ORDER + 2) // 2, 3)), gmsh.model.mesh.getElementsByType(
        kind, face
    )[0]


def meshed(path: Path) -> list[tuple[np.ndarray, str]]:
    """For each face, its (n, k, 3) nodes and its name. Lengths are in millimetres."""
    try:
        import gmsh
    except (ImportError, OSError) as error:
        raise QbxError(
            f'{path} is a STEP file, which needs Gmsh ({error}); pip install ".[step]" in the clone, or export an STL'
        ) from None
    with _lock:
        if gmsh.isInitialized():
            raise QbxError(f"{path} cannot be read while your program has Gmsh open; call gmsh.finalize() first")
        gmsh.initialize([], readConfigFiles=False, interruptible=False)
        try:
            for name, value in _OPTIONS.items():
                gmsh.option.setNumber(name, value)
            gmsh.model.occ.importShapes(str(path), highestDimOnly=True, format="step")
            gmsh.model.occ.synchronize()
            gmsh.option.setNumber(
                "Mesh.MeshSizeMax", np.ptp(np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3)), axis=0).max() / 8
            )
            _untangled(gmsh)
            faces = [tag for _, tag in gmsh.model.getEntities(2)]
            return [(_triangles(gmsh, x)[0], gmsh.model.getEntityName(2, x).rpartition("/")[2]) for x in faces]
        finally:
            gmsh.finalize()
