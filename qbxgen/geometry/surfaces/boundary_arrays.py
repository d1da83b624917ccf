"""A boundary in space as plain arrays. What comes back is from a user's file, and is checked."""

import json
from collections.abc import Mapping

import numpy as np

from qbxgen.errors import require
from qbxgen.geometry.surfaces.atlas import SurfaceAtlas
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary
from qbxgen.geometry.surfaces.patches import Patches
from qbxgen.geometry.surfaces.surface import Surface
from qbxgen.support.arguments import as_count, as_reals, as_tolerance
from qbxgen.support.limits import MAX_COORDINATE, MAX_PATCH_NODES, MAX_PATCH_TERMS
from qbxgen.support.memory import require_memory


def to_arrays(boundary: SurfaceBoundary) -> dict[str, np.ndarray]:
    atlas = boundary.atlas
    arrays = {
        "labels": np.frombuffer(json.dumps([x.labels for x in atlas.surfaces]).encode(), np.uint8),
        "around": atlas.around,
        "inward": atlas.inward.astype(np.uint8),
        "enclosed": atlas.enclosed.astype(np.uint8),
        "roots": boundary.roots,
        "boxes": boundary.boxes,
        "order": np.array(boundary.order),
        "tol": np.array(boundary.tol),
    }
    for i, x in enumerate(atlas.surfaces):
        own = {"anchor": x.patches.anchors[0], "shapes": x.patches.shapes, "face": x.face, "turns": x.turns}
        arrays |= {f"{key}_{i}": value for key, value in (own | {"across": x.across}).items()}
    return arrays


def from_arrays(arrays: Mapping[str, np.ndarray]) -> SurfaceBoundary:
    def reals(name: str, *shape: int, least: float = -MAX_COORDINATE, most: float = MAX_COORDINATE) -> np.ndarray:
        values = as_reals(np.array(arrays[name]), name)
        require(values.shape == shape and ((least <= values) & (values <= most)).all(), f"its {name} are wrong")
        return values

    def whole(name: str, *shape: int, below: int, least: int = 0) -> np.ndarray:
        return reals(name, *shape, least=least, most=below - 1).astype(int)

    surfaces = []
    for i, labels in enumerate(json.loads(arrays["labels"].tobytes())):
        count, terms = arrays[f"shapes_{i}"].shape[:2]
        require(
            count and 2 <= terms <= MAX_PATCH_TERMS and all(isinstance(x, str) for x in labels), "a surface is wrong"
        )
        patches = Patches(np.tile(reals(f"anchor_{i}", 3), (count, 1)), reals(f"shapes_{i}", count, terms, terms, 3))
        face, across = whole(f"face_{i}", count, below=len(labels)), whole(f"across_{i}", count, 4, below=len(labels))
        surfaces.append(Surface.of(patches, labels, face, reals(f"turns_{i}", count, 4, least=0, most=4), across))
    count, size = len(surfaces), len(arrays["roots"])
    roots = sum(len(x.patches) for x in surfaces)
    require_memory(
        100.0 * (roots + size) * max(x.patches.terms for x in surfaces) ** 2, "it", "open it on a larger machine"
    )
    flags = (whole(name, length, below=2) > 0 for name, length in (("inward", count), ("enclosed", count + 1)))
    atlas = SurfaceAtlas(tuple(surfaces), whole("around", count, below=count + 1, least=-1), *flags)
    root, boxes = whole("roots", size, below=len(atlas.patches)), reals("boxes", size, 2, 2, least=-1, most=1)
    covered = np.bincount(root, np.diff(boxes, axis=2).prod(axis=(1, 2)), len(atlas.patches))
    is_sound = (np.diff(root) >= 0).all() and (np.diff(boxes, axis=2) > 0).all() and np.allclose(covered, 4)
    require(is_sound, "its patches do not cover its surfaces")
    order = as_count(arrays["order"].item(), "its order", 2, MAX_PATCH_NODES)
    with np.errstate(all="ignore"):
        boundary = SurfaceBoundary(atlas, root, boxes, order, as_tolerance(arrays["tol"].item()))
    require(np.isfinite(boundary.normals).all(), "a patch has no normal")
    return boundary
