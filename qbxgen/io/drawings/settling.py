"""From a drawing's outlines to curves that a solver takes: none crosses another, and no sliver is left."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.curve import Curve
from qbxgen.geometry.curves.graph import Graph
from qbxgen.geometry.curves.names import Names
from qbxgen.io.drawings.charts import renamed, to_curves
from qbxgen.io.drawings.drawing import Drawing, Outline, box_of
from qbxgen.io.drawings.fills import Filling, fill
from qbxgen.io.drawings.loops import sealed

_LARGEST_DIGIT = 2e-3  # of the drawing's size; a coarser last digit is taken to be exact
AS_SEEN = "pass as_seen=True for what is on screen"


class Traced(NamedTuple):
    curve: Curve
    outlines: list[Outline]  # that it runs along, in the file's order


def settle(drawing: Drawing, outlines: list[Outline], gap: float) -> list[Traced]:
    """`outlines` are sealed. Open ones count where they enclose something, with gaps up to `gap` closed."""
    drawn, clips = len(outlines), {}
    outlines = list(outlines)
    for clip in dict.fromkeys(clip for outline in outlines for clip in outline.paint.clips):
        own = [loop for outline in clip.outlines if (loop := sealed(outline, True))]
        clips[clip] = range(len(outlines), len(outlines) + len(own))
        outlines += own
    curves = [_marked(curve, i) for i, curve in enumerate(to_curves(outlines))]
    low, high = box_of(outlines[:drawn])
    size, has_strokes = abs(high - low), not all(outline.closed for outline in outlines)
    digit = min(min((x.digit for x in outlines[:drawn] if x.digit), default=0), _LARGEST_DIGIT * size)
    try:
        exact = graph = Graph(curves)
    except QbxError:  # outlines that nearly coincide need the snap
        exact = None
    if has_strokes or not exact or np.bincount(np.append(exact.edges.tail, exact.edges.head)).max() > 2:
        graph = Graph(curves, max(min(digit / 2, 2e-4 * size), 1e-9 * size, gap * has_strokes))
    filling = fill(graph, outlines, clips)
    if drawing.options.as_seen:
        filling = filling._replace(inside=filling.on_screen, has_colours=False)
    inside = _without_slivers(graph, filling.inside, digit / 2)
    is_plain = exact and not has_strokes and not clips and _stand_as_drawn(exact, graph, inside)
    found = curves if is_plain else graph.outline(inside)
    _report(drawing, graph, outlines[:drawn], filling, inside, digit)
    traced = [_unmarked(curve, outlines) for curve in found]
    return sorted(traced, key=lambda one: (one.outlines[0].order, -abs(one.curve.chart.area)))


def _marked(curve: Curve, number: int) -> Curve:
    """Names go with the pieces of a curve, so they can carry its number through the graph."""
    return renamed(curve, curve.naming._replace(labels=tuple(f"{number} {x}" for x in curve.naming.labels)))


def _unmarked(curve: Curve, outlines: list[Outline]) -> Traced:
    numbers, labels = zip(*(label.split(" ", 1) for label in curve.naming.labels), strict=True)
    sources = [outlines[i] for i in sorted(set(map(int, numbers)))]
    return Traced(renamed(curve, Names.of(curve.naming.starts, labels)), sorted(sources, key=lambda x: x.order))


def _stand_as_drawn(exact: Graph, graph: Graph, inside: np.ndarray) -> bool:
    """Whether the curves already bound just these faces, so that none need be merged with one that it touches."""
    if exact.face_count == graph.face_count and len(exact.names) == len(graph.names) and (graph.odd() == inside).all():
        with suppress(QbxError):
            exact.require_uncrossed()
            return True
    return False


def _without_slivers(graph: Graph, inside: np.ndarray, width: float) -> np.ndarray:
    """Cracks, and then splinters, that are narrower than `width` on average become what is round them."""
    for kind in (False, True):
        is_thin = graph.slivers(inside, width) & (inside == kind)
        if (inside & ~is_thin).any():
            inside = inside ^ is_thin
    return inside


def _report(
    drawing: Drawing, graph: Graph, outlines: list[Outline], filling: Filling, inside: np.ndarray, digit: float
) -> None:
    edges, on, areas = graph.edges, graph.stretches, np.append(0, graph.areas[1:])
    differs = filling.inside != filling.on_screen
    if areas @ differs > max(digit**2, 1e-9 * (areas @ inside)):
        along = on.curve[(differs[edges.left] != differs[edges.right])[on.edge] & (on.curve < len(outlines))]
        where = outlines[along.max()].where if len(along) else drawing.name
        drawing.notes.append(f"{where} lies within another shape and was read as a hole in it; {AS_SEEN}")
    if filling.has_colours:
        drawing.notes.append(
            f"{drawing.name}: shapes of several colours were read as one body, with white over another as a hole; "
            "choose one of them with `layers`"
        )
    if filling.crossing:
        drawing.notes.append(
            f"{filling.crossing[-1].where} overlaps another outline, and the two were united; "
            "pass merge=False to get each as drawn, for curves.difference"
        )
    idle = graph.lengths * (inside[edges.left] == inside[edges.right])
    unused = np.bincount(on.curve, idle[on.edge], len(outlines))
    for outline, length in zip(outlines, unused, strict=False):
        if not outline.closed and length > 0.01 * sum(segment.extent for segment in outline.segments):
            drawing.leave_out(outline, "loose stroke")
