"""Which faces of a drawing's graph are inside its shape."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from qbxgen.geometry.curves.graph import Graph
from qbxgen.geometry.graphs import components, least_in_groups, numbered
from qbxgen.io.drawings.drawing import WHITE, Clip, Outline, Paint


class Filling(NamedTuple):
    """Masks of the faces."""

    inside: np.ndarray  # overlapping shapes are united, and one within another is a hole
    on_screen: np.ndarray  # one within another only covers it
    crossing: list[Outline]  # unfilled outlines that were united with another
    has_colours: bool  # shapes of different colours were taken as one


def fill(graph: Graph, outlines: list[Outline], clips: dict[Clip, range]) -> Filling:
    """The graph is of `outlines`, in order; `clips` gives the place of each clip's among them, after all others."""
    count = min((place.start for place in clips.values()), default=len(outlines))
    covers, firsts = _covered(graph, outlines, [i for i in range(count) if outlines[i].closed])
    hulls, strokes = _enclosed_by_strokes(graph, outlines[:count], covers)
    covers, shapes = sparse.hstack([covers, hulls], "csr"), [outlines[i] for i in (*firsts, *strokes)]
    face, piece, shape = _pieces(graph, covers)
    a, b = _overlaps(graph, face, piece, len(shape))
    paints = [shapes[i].paint for i in shape]
    order = np.array([shapes[i].order for i in shape], int)
    is_white, is_filled = (np.array([test(x.fill) for x in paints], bool) for test in (WHITE.__eq__, bool))

    seen = _unclipped(graph, outlines, clips, paints, face, piece)
    face, piece = face[seen], piece[seen]
    # White is paper where it lies over another colour, and a colour like any other elsewhere.
    lowest = np.full(graph.face_count, order.max(initial=0) + 1)
    np.minimum.at(lowest, face[~is_white[piece]], order[piece][~is_white[piece]])
    erases = is_white & (np.bincount(piece, lowest[face] < order[piece], len(shape)) > 0)

    def painted(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        """Each cluster of linked pieces is painted in order; a face is inside if an odd number of clusters cover it."""
        cluster = components(len(shape), a, b)
        is_blank = erases & (np.bincount(cluster, ~erases, len(shape)) > 0)[cluster]
        top = least_in_groups(face * len(shape) + cluster[piece], -order[piece])
        return np.bincount(face[top], ~is_blank[piece[top]], graph.face_count) % 2 == 1

    filled = np.flatnonzero(is_filled)
    on_screen = painted(np.append(a, filled[1:]), np.append(b, filled[:-1]))
    colours = {x.fill for x in paints} - {""}
    is_mixed = len(colours - {WHITE}) > 1 and np.bincount(face[is_filled[piece]], minlength=1).max() > 1
    is_mixed |= len(colours) > 1 and (is_white & ~erases).any()
    same = _are_same(face, piece, len(shape), a, b)
    crossing = [shapes[i] for i in np.unique(shape[np.append(a[~same], b[~same])]) if not shapes[i].paint.fill]
    return Filling(painted(a, b), on_screen, crossing, bool(is_mixed))


def _ones(rows: np.ndarray, columns: np.ndarray, shape: tuple[int, int]) -> sparse.csr_matrix:
    return sparse.csr_matrix((np.ones(len(rows), int), (rows, columns)), shape)


def _covered(graph: Graph, outlines: list[Outline], which: list[int]) -> tuple[sparse.csr_matrix, list[int]]:
    """(faces, shapes), and the first outline of each shape. Outlines with one fill make a shape by its rule."""
    number: dict[Paint | int, int] = {}
    shape = np.array(
        [number.setdefault(outlines[i].paint if outlines[i].paint.fill else i, len(number)) for i in which]
    )
    firsts = [which[i] for i in np.unique(shape, return_index=True)[1]]
    total = (graph.winding @ _ones(np.array(which, int), shape.astype(int), (len(outlines), len(number)))).tocoo()
    even_odd = np.array([outlines[i].paint.even_odd for i in firsts], bool)
    inside = np.where(even_odd[total.col], total.data % 2, total.data) != 0
    return _ones(total.row[inside], total.col[inside], total.shape), firsts


def _enclosed_by_strokes(
    graph: Graph, outlines: list[Outline], covers: sparse.csr_matrix
) -> tuple[sparse.csr_matrix, list[int]]:
    """(faces, shapes) for all that each connected net of open curves surrounds, and a curve of each net."""
    edges, on = graph.edges, graph.stretches
    is_open = np.zeros(len(graph.curves), bool)
    is_open[: len(outlines)] = [not outline.closed for outline in outlines]
    curve = np.full(len(edges.left), -1)
    curve[on.edge[is_open[on.curve]]] = on.curve[is_open[on.curve]]
    if not is_open.any():
        return sparse.csr_matrix((graph.face_count, 0), dtype=int), []
    region = graph.merged(curve >= 0)
    left, right = region[edges.left], region[edges.right]
    walls = np.flatnonzero(left != right)
    net = components(len(graph.vertices), edges.tail[walls], edges.head[walls])[edges.tail[walls]]
    # Going inward from the unbounded region, each region is first reached through the net that surrounds it.
    regions = region.max() + 1
    nodes = int(regions) + len(graph.vertices)
    links = _ones(np.append(left[walls], right[walls]), np.add(np.tile(net, 2), regions), (nodes, nodes))
    parent = sparse.csgraph.breadth_first_order(links, 0, False)[1]
    face, around, found = np.arange(graph.face_count), region, [np.zeros((2, 0), int)]
    while (inner := around > 0).any():
        face, around = face[inner], parent[around[inner]]
        found.append(np.array([face, around - regions]))
        around = parent[around]
    face, nets = np.hstack(found)
    used, first = np.unique(net, return_index=True)
    hulls, curves = (
        _ones(face, np.asarray(np.searchsorted(used, nets)), (graph.face_count, len(used))),
        curve[walls[first]],
    )

    # Strokes that end on a closed outline may add to it from outside, as a tab does.
    taken = np.asarray(covers.sum(axis=1) + hulls.sum(axis=1)).ravel() > 0
    part = graph.merged(np.bincount(on.edge, on.curve < len(outlines), len(curve)) > 0)
    parting = np.flatnonzero((curve >= 0) & (part[edges.left] != part[edges.right]))
    by = np.full(part.max() + 1, -1)
    by[part[edges.left[parting]]] = by[part[edges.right[parting]]] = curve[parting]
    tabs = np.flatnonzero(~taken & (part > 0) & (by[part] >= 0))
    added = _ones(tabs, np.arange(len(tabs)), (graph.face_count, len(tabs)))
    return sparse.hstack([hulls, added], "csr"), [*curves.tolist(), *by[part[tabs]].tolist()]


def _pieces(graph: Graph, covers: sparse.csr_matrix) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Pairs of a face and the connected piece of a shape that covers it; and the shape of each piece."""
    covers.sort_indices()
    pairs, width = covers.tocoo(), covers.shape[1]
    keys = pairs.row.astype(np.int64) * width + pairs.col
    both = covers[graph.edges.left].multiply(covers[graph.edges.right]).tocoo()
    a, b = (np.searchsorted(keys, side[both.row] * width + both.col) for side in (graph.edges.left, graph.edges.right))
    piece = numbered(components(len(keys), a, b))
    return pairs.row.astype(np.int64), piece, pairs.col[np.unique(piece, return_index=True)[1]]


def _overlaps(graph: Graph, face: np.ndarray, piece: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Pairs of pieces that overlap where their borders meet. One that only touches another from within is a hole."""
    edges, covers = graph.edges, _ones(face, piece, (graph.face_count, count))
    border = covers[edges.left] - covers[edges.right]
    ends = np.append(edges.tail, edges.head), np.tile(np.arange(len(edges.tail)), 2)
    at_vertex = _ones(*ends, (len(graph.vertices), len(edges.tail))) @ abs(border)
    shared = (covers.T @ covers).multiply(at_vertex.T @ at_vertex > 0).tocoo()
    sizes = np.bincount(piece, minlength=count)
    partly = shared.data < np.minimum(sizes[shared.row], sizes[shared.col])
    along = (abs(border).T @ abs(border) + border.T @ border).tocoo()  # nonzero for an edge with both on one side
    a, b = (
        np.append(shared.row[partly], along.row[along.data > 0]),
        np.append(shared.col[partly], along.col[along.data > 0]),
    )
    return a[a < b].astype(int), b[a < b].astype(int)


def _are_same(face: np.ndarray, piece: np.ndarray, count: int, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    covers = _ones(piece, face, (count, face.max(initial=0) + 1))
    return np.asarray(abs(covers[a] - covers[b]).sum(axis=1)).ravel() == 0


def _unclipped(
    graph: Graph,
    outlines: list[Outline],
    clips: dict[Clip, range],
    paints: list[Paint],
    face: np.ndarray,
    piece: np.ndarray,
) -> np.ndarray:
    """Which pairs of a face and a piece lie within all the clips of that piece."""
    seen, pieces = np.ones(len(face), bool), {clip: list[int]() for clip in clips}
    for i, paint in enumerate(paints):
        for clip in paint.clips:
            pieces[clip].append(i)
    for clip, place in clips.items():
        within = (np.diff(_covered(graph, outlines, list(place))[0].indptr) > 0) != clip.is_inverted
        seen &= within[face] | ~np.isin(piece, pieces[clip])
    return seen
