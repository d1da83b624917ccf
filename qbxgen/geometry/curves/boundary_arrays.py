"""A boundary as plain arrays. Those that come back are from a user's file, so nothing in them is trusted."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.atlas import Atlas
from qbxgen.geometry.curves.bundle import Bundle
from qbxgen.geometry.curves.chart import CORNER, SMOOTH, TERMS, TICKS, Chart
from qbxgen.geometry.curves.curve import Curve
from qbxgen.geometry.curves.edges import Edges, Vertices
from qbxgen.geometry.curves.mesh import Mesh
from qbxgen.geometry.curves.names import UNNAMED, Names
from qbxgen.geometry.curves.refinement import require_room
from qbxgen.support.limits import MAX_PANEL_NODES

FORMAT = 2


def to_arrays(atlas: Atlas, mesh: Mesh, nodes: int, tol: float) -> dict[str, np.ndarray]:
    bundle, (named, labels) = atlas.bundle, atlas.bundle.named
    arrays = {
        "format": FORMAT,
        "nodes": nodes,
        "tol": tol,
        "origin": bundle.origin,
        "closed": bundle.closed.astype(np.uint8),
        "piece_starts": bundle.pieces.lower,
        "velocity": bundle.velocity,
        "noise": bundle.noise,
        "joints": bundle.joints,
        "name_starts": named.lower,
        "names": np.frombuffer("".join(f"{label}\0" for label in labels).encode(errors="replace"), np.uint8),
        "edges": np.column_stack(atlas.edges).astype(np.int64),
        "vertices": np.column_stack(atlas.vertices[:2]),
        "singular": atlas.vertices.singular.astype(np.uint8),
        "enclosed": atlas.enclosed.astype(np.uint8),
        "marks": atlas.marks,
        "panel_edges": mesh.edge,
        "panel_starts": mesh.lower,
        "panel_rests": mesh.lower_rest,
    }
    return {name: np.array(value) for name, value in arrays.items()}


def require_sound(condition: object, name: str) -> None:
    if not condition:
        raise QbxError(f"the saved boundary's {name!r} is missing, damaged or from another version; save it again")


class _Reader:
    def __init__(self, arrays: Mapping[str, np.ndarray]) -> None:
        self._arrays = arrays

    def __call__(self, name: str, kind: type, *shape: int | None, may_be_empty: bool = False) -> np.ndarray:
        require_sound(isinstance(self._arrays, Mapping) and name in self._arrays, name)
        array = self._arrays[name]
        require_sound(isinstance(array, np.ndarray | np.generic) and array.dtype.kind == np.dtype(kind).kind, name)
        require_sound(array.ndim == len(shape) and (array.size or may_be_empty), name)
        require_sound(all(want in (None, have) for want, have in zip(shape, array.shape, strict=True)), name)
        array = np.array(array, kind)
        require_sound((np.abs(array) < 1e120).all(), name)
        return array

    def flags(self, name: str, count: int | None) -> np.ndarray:
        return self(name, np.uint8, count) != 0

    def starts(self, name: str, curves: int) -> tuple[np.ndarray, list[tuple[int, int]]]:
        """Ticks that rise from zero once for each curve, and the range of each curve's."""
        lower = self(name, np.int64, None)
        require_sound(lower[0] == 0 and (lower == 0).sum() == curves and lower.min() >= 0 and lower.max() < TICKS, name)
        require_sound(((np.diff(lower) > 0) | (lower[1:] == 0)).all(), name)
        return lower, list(pairwise([*np.flatnonzero(lower == 0), len(lower)]))


def from_arrays(arrays: Mapping[str, np.ndarray]) -> tuple[Atlas, Mesh, int, float]:
    read = _Reader(arrays)
    version, nodes, tol = int(read("format", int)), int(read("nodes", int)), float(read("tol", float))
    require_sound(version in (1, FORMAT), "format")
    require_sound(2 <= nodes <= MAX_PANEL_NODES, "nodes")
    require_sound(0 < tol < 1, "tol")
    bundle = _bundle(read, version)
    if version == 1:
        atlas, lower = _nested_loops(read, bundle), read.starts("panel_starts", len(bundle.curves))[0]
        edge, rest = np.cumsum(lower == 0) - 1, np.zeros(len(lower))
    else:
        atlas, lower = _atlas(read, bundle), read("panel_starts", np.int64, None)
        edge, rest = read("panel_edges", int, len(lower)), read("panel_rests", float, len(lower))
    require_room(len(lower), nodes)
    require_sound(edge[0] >= 0 and edge[-1] < len(atlas.after) and (edge[1:] >= edge[:-1]).all(), "panel_edges")
    require_sound(lower.min() >= 0 and lower.max() <= TICKS and np.abs(rest).max() <= 0.5, "panel_starts")
    present, owner = np.unique(edge, return_inverse=True)
    mesh, arcs = atlas.whole.take(present).split(owner, lower, rest), atlas.arcs()
    require_sound(
        (mesh.width > 0).all() and (lower[mesh.runs()[0]] == atlas.whole.lower[present]).all(), "panel_starts"
    )
    arcs = arcs.take(np.isin(arcs.edge, present))
    at_knots = mesh.take(mesh.holding(arcs.edge, arcs.lower))
    require_sound((at_knots.lower == arcs.lower).all() and not at_knots.lower_rest.any(), "panel_starts")
    return atlas, mesh, nodes, tol


def _bundle(read: _Reader, version: int) -> Bundle:
    origin = read("origin", complex, None)
    (starts, ranges), closed, naming = read.starts("piece_starts", len(origin)), [True] * len(origin), None
    velocity, noise = read("velocity", complex, len(starts), TERMS), read("noise", float, len(starts))
    joints = read("joints", int, len(starts))
    require_sound(noise.min() >= 0, "noise")
    require_sound(joints.min() >= SMOOTH and joints.max() <= CORNER, "joints")
    if version > 1:
        closed = read.flags("closed", len(origin)).tolist()
        ticks, spans = read.starts("name_starts", len(origin))
        labels = read("names", np.uint8, None).tobytes().decode(errors="replace").split("\0")[:-1]
        require_sound(len(labels) == len(ticks), "names")
        require_sound(len(labels) * max(map(len, labels)) < 2**27, "names")
        naming = [Names.of(ticks[a:b], labels[a:b]) for a, b in spans]
    curves = []
    for c, (a, b) in enumerate(ranges):
        chart = Chart(np.append(starts[a:b], TICKS), velocity[a:b], noise[a:b], joints[a:b], origin[c], closed[c])
        slack = 1e-6 * chart.size + noise[a:b] @ (np.diff(chart.edges) / TICKS)
        require_sound(chart.size > 0 and (not chart.closed or abs(chart.shape[-1].sum()) <= slack), "velocity")
        curves.append(Curve.from_chart(chart, naming[c] if naming else UNNAMED))
    return Bundle(curves)


def _atlas(read: _Reader, bundle: Bundle) -> Atlas:
    table, (high, low) = read("edges", np.int64, None, len(Edges._fields)), read("vertices", complex, None, 2).T.copy()
    edges, enclosed, marks = (
        Edges(*table.T.copy()),
        read.flags("enclosed", None),
        read("marks", np.int64, None, 2, may_be_empty=True),
    )
    counts = len(bundle.curves), TICKS, TICKS + 1, 2, len(high), len(high), len(enclosed), len(enclosed)
    require_sound((table < counts).all() and np.delete(table, 3, axis=1).min() >= 0, "edges")
    require_sound((edges.lower < edges.upper).all() and (np.abs(edges.direction) == 1).all(), "edges")
    by_curve = edges.take(np.lexsort((edges.lower, edges.curve)))
    require_sound(((by_curve.lower[1:] >= by_curve.upper[:-1]) | (np.diff(by_curve.curve) > 0)).all(), "edges")
    along = edges.flipped(edges.direction < 0)
    for vertex, ticks in ((along.tail, edges.lower), (along.head, edges.upper)):
        gap = np.abs(bundle.position(edges.curve, ticks)[0] - (high + low)[vertex])
        require_sound((gap <= 1e-6 * bundle.size[edges.curve] + 1e3 * bundle.blur.max()).all(), "vertices")
    require_sound((np.abs(low) <= 1e-15 * np.abs(high)).all(), "vertices")
    require_sound(((marks[:, 0] >= 0) & (marks[:, 0] < len(table))).all(), "marks")
    marked = edges.intervals().take(marks[:, 0])
    require_sound(((marks[:, 1] > marked.lower) & (marks[:, 1] <= marked.upper)).all(), "marks")
    return Atlas(bundle, edges, Vertices(high, low, read.flags("singular", len(high))), enclosed, marks)


def _nested_loops(read: _Reader, bundle: Bundle) -> Atlas:
    """Format 1 has closed curves that do not meet, each with the number of the one around it, or -1."""
    count = len(bundle.curves)
    parent, area = read("parent", int, count), np.array([curve.chart.area for curve in bundle.curves])
    require_sound(parent.min() >= -1 and parent.max() < count, "parent")
    require_sound(area.all(), "velocity")
    # Region c + 1 lies just inside curve c.
    around, depth = np.append(0, parent + 1), np.append(0, np.ones(count, int))
    for _ in range(count.bit_length()):
        depth, around = depth + depth[around], around[around]
    require_sound(not around.any(), "parent")
    curve, enclosed, zero = np.arange(count), depth % 2 == 1, np.zeros(count, np.int64)
    left, right = np.where(area > 0, (curve + 1, parent + 1), (parent + 1, curve + 1))
    edges = Edges.of(curve, zero, zero + TICKS, curve, curve)._replace(left=left, right=right)
    return Atlas(bundle, edges.flipped(~enclosed[left]), Vertices.of(bundle.origin, 0 * bundle.origin), enclosed)
