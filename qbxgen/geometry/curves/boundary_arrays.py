"""A boundary as plain arrays. Those that come back are from a user's file, so nothing in them is trusted."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.atlas import Atlas, Mesh
from qbxgen.geometry.curves.chart import CORNER, SMOOTH, TERMS, TICKS, Chart
from qbxgen.geometry.curves.curve import Curve
from qbxgen.geometry.curves.refinement import require_room
from qbxgen.support.limits import MAX_PANEL_NODES

FORMAT = 1


def to_arrays(atlas: Atlas, mesh: Mesh, nodes: int, tol: float) -> dict[str, np.ndarray]:
    charts = [curve.chart for curve in atlas.curves]
    return {
        "format": np.array(FORMAT),
        "nodes": np.array(nodes),
        "tol": np.array(tol),
        "origin": atlas.origin.copy(),
        "parent": atlas.parent.copy(),
        "piece_starts": np.concatenate([chart.edges[:-1] for chart in charts]),
        "velocity": np.concatenate([chart.velocity for chart in charts]),
        "noise": np.concatenate([chart.noise for chart in charts]),
        "joints": np.concatenate([chart.joints for chart in charts]),
        "panel_starts": mesh.lower.copy(),
    }


def require_sound(condition: Any, name: str) -> None:
    if not condition:
        raise QbxError(f"the saved boundary's {name!r} is missing, damaged or from another version; save it again")


def from_arrays(arrays: Mapping[str, np.ndarray]) -> tuple[Atlas, Mesh, int, float]:
    def read(name: str, kind: type, *shape: int | None) -> np.ndarray:
        require_sound(isinstance(arrays, Mapping) and name in arrays, name)
        array = arrays[name]
        require_sound(isinstance(array, np.ndarray | np.generic) and array.dtype.kind == np.dtype(kind).kind, name)
        require_sound(array.ndim == len(shape) and array.size, name)
        require_sound(all(want in (None, have) for want, have in zip(shape, array.shape, strict=True)), name)
        array = np.array(array, kind)
        require_sound((np.abs(array) < 1e120).all(), name)
        return array

    def read_mesh(name: str) -> Mesh:
        lower = read(name, np.int64, None)
        require_sound(lower[0] == 0 and (lower == 0).sum() == len(origin) and lower.min() >= 0, name)
        mesh = Mesh.starting_at(np.cumsum(lower == 0) - 1, lower)
        require_sound((mesh.width > 0).all() and lower.max() < TICKS, name)
        return mesh

    require_sound(read("format", int) == FORMAT, "format")
    nodes, tol, origin = int(read("nodes", int)), float(read("tol", float)), read("origin", complex, None)
    require_sound(2 <= nodes <= MAX_PANEL_NODES, "nodes")
    require_sound(0 < tol < 1, "tol")
    parent = read("parent", int, len(origin))
    require_sound(_is_forest(parent), "parent")
    pieces, mesh = read_mesh("piece_starts"), read_mesh("panel_starts")
    require_room(len(mesh.lower), nodes)
    count = len(pieces.lower)
    velocity, noise = read("velocity", complex, count, TERMS), read("noise", float, count)
    joints = read("joints", int, count)
    require_sound(noise.min() >= 0, "noise")
    require_sound(joints.min() >= SMOOTH and joints.max() <= CORNER, "joints")
    curves = []
    for c, (a, b) in enumerate(pairwise([*np.flatnonzero(pieces.lower == 0), count])):
        chart = Chart(np.append(pieces.lower[a:b], TICKS), velocity[a:b], noise[a:b], joints[a:b], origin[c])
        gap = abs(chart.shape[-1].sum())
        require_sound(
            chart.area != 0 and gap <= 1e-6 * chart.size + noise[a:b] @ (pieces.width[a:b] / TICKS), "velocity"
        )
        curves.append(Curve.from_chart(chart))
    atlas = Atlas(curves, parent)
    arcs = atlas.arcs()
    require_sound((mesh.lower[mesh.holding(arcs.curve, arcs.lower)] == arcs.lower).all(), "panel_starts")
    return atlas, mesh, nodes, tol


def _is_forest(parent: np.ndarray) -> bool:
    if parent.min() < -1 or parent.max() >= len(parent):
        return False
    ancestor = np.append(parent, -1)
    for _ in range(len(parent).bit_length()):
        ancestor = ancestor[ancestor]
    return bool((ancestor == -1).all())
