"""STEP files, meshed with curved triangles by Gmsh."""

import threading
from pathlib import Path
from types import ModuleType

import numpy as np

from qbxgen.errors import QbxError

_ORDER = 4
_OPTIONS = {
    "General.Terminal": 0,
    "Mesh.MeshSizeFromCurvature": 6,  # elements round a circle
    "Mesh.MinimumCirclePoints": 6,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.ElementOrder": _ORDER,
}
_LEAST_JACOBIAN, _ATTEMPTS = 0.1, 6
_lock = threading.Lock()  # Gmsh has one state for the whole process


def _untangled(gmsh: ModuleType) -> None:
    """A curved edge may bulge through a thin triangle; such curves are divided more finely until none does."""
    mesh = gmsh.model.mesh
    for _ in range(_ATTEMPTS):
        mesh.clear()
        mesh.generate(2)
        tags, nodes = mesh.getElementsByType(mesh.getElementType("Triangle", _ORDER))
        is_bad = np.array(mesh.getElementQualities(tags, "minSJ")) < _LEAST_JACOBIAN
        on_sides, is_mended = nodes.reshape(len(tags), -1)[is_bad, 3 : 3 * _ORDER], False
        for _, curve in gmsh.model.getEntities(1) if is_bad.any() else ():
            own = mesh.getNodes(1, curve)[0]
            if gmsh.model.getType(1, curve) != "Line" and np.isin(own, on_sides).any():
                mesh.setTransfiniteCurve(curve, int(1.5 * (len(own) + 1) / _ORDER) + 2)
                is_mended = True
        if not is_mended:
            return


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
            tags, coordinates, _ = gmsh.model.mesh.getNodes()
            points = np.zeros((int(tags.max()) + 1, 3))
            points[tags], kind = coordinates.reshape(-1, 3), gmsh.model.mesh.getElementType("Triangle", _ORDER)
            return [
                (
                    points[gmsh.model.mesh.getElementsByType(kind, tag)[1]].reshape(
                        -1, (_ORDER + 1) * (_ORDER + 2) // 2, 3
                    ),
                    gmsh.model.getEntityName(2, tag).rpartition("/")[2],
                )
                for _, tag in gmsh.model.getEntities(2)
            ]
        finally:
            gmsh.finalize()
