"""From a heap of triangles to closed bodies: welded, checked, split and turned outward."""

from typing import NamedTuple

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.graphs import components, numbered
from qbxgen.geometry.surfaces.patches import norms
from qbxgen.geometry.surfaces.surface import place_of
from qbxgen.geometry.surfaces.tessellation import tree_of

_GAPS = (1e-12, 1e-7, 1e-6, 1e-5)  # of the size, which are tried in turn: files hold as few as six digits


class Defect(QbxError):
    """A mesh that bounds no body. `places` are (k, 3)."""

    def __init__(self, message: str, places: np.ndarray | None = None) -> None:
        super().__init__(message)
        self.places = np.zeros((0, 3)) if places is None else places


class Mesh(NamedTuple):
    """Polygons of three or four corners; a triangle repeats its last. Side k runs from corner k to the next."""

    vertices: np.ndarray
    corners: np.ndarray  # (n, 4)
    source: np.ndarray  # (n,) which of the given polygons each is
    is_reversed: np.ndarray  # (n,) against that one

    def take(self, index: np.ndarray) -> "Mesh":
        return Mesh(self.vertices, self.corners[index], self.source[index], self.is_reversed[index])


def sides_of(corners: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each side of some length, as 4·polygon + k, sorted so that those of one edge are together; and their edges."""
    ends = np.stack([corners, np.roll(corners, -1, axis=1)], axis=2).reshape(-1, 2)
    side = np.flatnonzero(ends[:, 0] != ends[:, 1])
    edge = ends[side].min(axis=1) * (corners.max() + 1) + ends[side].max(axis=1)
    order = np.argsort(edge, kind="stable")
    return side[order], edge[order]


def neighbours(corners: np.ndarray) -> np.ndarray:
    """(n, 4): the other side on each side's edge, in a closed mesh. A side of no length has itself."""
    other, (side, _) = np.arange(corners.size), sides_of(corners)
    other[side[::2]], other[side[1::2]] = side[1::2], side[::2]
    return other.reshape(-1, 4)


def _welded(vertices: np.ndarray, corners: np.ndarray, gap: float) -> Mesh:
    pairs = tree_of(vertices).query_pairs(gap, output_type="ndarray")
    corners = components(len(vertices), *pairs.T)[corners]
    is_triangle = corners[:, 2] == corners[:, 3]
    distinct = 1 + (np.diff(np.sort(corners, axis=1), axis=1) > 0).sum(axis=1)
    kept = np.flatnonzero(distinct == 4 - is_triangle)
    # Exporters sometimes write a polygon twice.
    kept = np.sort(
        kept[
            np.unique(
                np.sort(np.where(is_triangle[:, None] & (np.arange(4) == 3), -1, corners)[kept], axis=1),
                axis=0,
                return_index=True,
            )[1]
        ]
    )
    return Mesh(vertices, corners[kept], kept, np.zeros(len(kept), bool))


def _faulty_edges(mesh: Mesh) -> tuple[np.ndarray, np.ndarray]:
    """The middles of the edges that have not two polygons, and how many each has."""
    side, edge = sides_of(mesh.corners)
    _, first, counts = np.unique(edge, return_index=True, return_counts=True)
    polygon, k = np.divmod(side[first[counts != 2]], 4)
    ends = mesh.corners[polygon, k], mesh.corners[polygon, (k + 1) % 4]
    return (mesh.vertices[ends[0]] + mesh.vertices[ends[1]]) / 2, counts[counts != 2]


def closed_bodies(vertices: np.ndarray, corners: np.ndarray) -> list[Mesh]:
    """In each, neighbours agree in their orientation. Raises `Defect` unless every edge has two polygons."""
    vertices, back = np.unique(vertices + 0.0, axis=0, return_inverse=True)
    corners, size = back.ravel()[corners], np.ptp(vertices, axis=0).max()
    for gap in _GAPS:
        if not len((mesh := _welded(vertices, corners, gap * size)).corners):
            raise Defect("it has no triangle of any area")
        if not len((faults := _faulty_edges(mesh))[0]):
            break
    else:
        places, counts = faults
        if (counts == 1).any():
            raise Defect(
                f"it is open: {(counts == 1).sum()} edges have a face on one side only, as at "
                f"{place_of(places[counts == 1][0])}. Only closed surfaces bound a body; close the holes, or give a "
                "sheet some thickness",
                places[counts == 1],
            )
        raise Defect(
            f"{counts[0]} faces meet on the edge at {place_of(places[0])}, so bodies touch there, or one has an inner "
            "wall; unite them, or move them apart",
            places,
        )
    # Polygon i is node 2i as it is, and 2i + 1 reversed.
    side = sides_of(mesh.corners)[0]
    first, second, starts = side[::2] // 4, side[1::2] // 4, mesh.corners.ravel()[side]
    differ = starts[::2] == starts[1::2]
    links = np.concatenate([2 * first, 2 * first + 1]), np.concatenate([2 * second + differ, 2 * second + 1 - differ])
    roots = components(2 * len(mesh.corners), *links).reshape(-1, 2)
    if (is_twisted := roots[:, 0] == roots[:, 1]).any():
        place = vertices[mesh.corners[is_twisted.argmax()]].mean(axis=0)
        raise Defect(f"the surface through {place_of(place)} has only one side, so it bounds no body", place[None])
    mesh = reversed_at(mesh, roots[:, 0] > roots[:, 1])
    body = numbered(components(len(mesh.corners), first, second))
    order = np.argsort(body, kind="stable")
    return [_outward(mesh.take(own)) for own in np.split(order, np.flatnonzero(np.diff(body[order])) + 1)]


def reversed_at(mesh: Mesh, where: np.ndarray) -> Mesh:
    return mesh._replace(
        corners=np.where(where[:, None], mesh.corners[:, [1, 0, 3, 2]], mesh.corners),
        is_reversed=mesh.is_reversed ^ where,
    )


def _outward(mesh: Mesh) -> Mesh:
    points = mesh.vertices[mesh.corners]
    a, b, c, d = (points - points.mean(axis=(0, 1))).transpose(1, 0, 2)
    areas = np.cross(c - a, d - b) / 2
    volume = np.vdot(areas, a + b + c + d) / 12
    if not abs(volume) > 1e-9 * norms(areas).sum() ** 1.5:
        raise Defect(
            f"the surface at {place_of(points[0, 0])} encloses no volume; give it some thickness", points[0, :1]
        )
    return reversed_at(mesh, np.full(len(a), volume < 0))
