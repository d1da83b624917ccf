"""A spline must not cross itself where its points do not, as it may at a thin trailing edge."""

from dataclasses import replace

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.chart import TICKS
from qbxgen.geometry.curves.curve import Curve
from qbxgen.geometry.curves.graph import Graph
from qbxgen.io.drawings.chain import Chain
from qbxgen.io.drawings.charts import to_curve
from qbxgen.io.drawings.drawing import Outline
from qbxgen.io.drawings.segments import Segment, lines

_STEPS = 6
_LOBE = 1e-3  # of the area; points that cross by more are in a wrong order, and are left for the solver to refuse


def uncrossed(loop: Outline, points: np.ndarray) -> tuple[Curve, float]:
    """The curve of a sealed `loop` through `points`, and the area of small lobes that the points make."""
    segments, slack = list(loop.segments), np.ones(len(loop.segments))
    for step in range(_STEPS + 1):
        curve = to_curve(replace(loop, segments=segments))
        graph = Graph(curve)
        if not len(spans := _crossing_spans(graph, segments)):
            return curve, 0.0
        areas = np.sort(graph.areas[1:])
        if step == 0 and areas[:-1].sum() > _LOBE * areas[-1] and _polygon_crosses(loop, points):
            return curve, 0.0
        slack[spans] /= 3
        for i in spans.tolist():
            segments[i] = _tightened(loop.segments, i, slack[i] if step < _STEPS - 2 else 0.0)
    body = np.arange(graph.face_count) == 1 + graph.areas[1:].argmax()
    return max(graph.outline(body), key=lambda one: abs(one.chart.area)), float(areas[:-1].sum())


def _polygon_crosses(loop: Outline, points: np.ndarray) -> bool:
    try:
        Graph(to_curve(replace(loop, segments=lines([*points.tolist(), complex(points[0])])))).require_uncrossed()
    except QbxError:
        return True
    return False


def _crossing_spans(graph: Graph, segments: list[Segment]) -> np.ndarray:
    on = graph.stretches
    start = np.where(on.sign > 0, graph.edges.tail[on.edge], graph.edges.head[on.edge])
    t, edges = on.lower[np.bincount(start)[start] > 1] / TICKS, Chain(segments).edges
    return np.unique((np.searchsorted(edges, np.append(t - 1e-9, t + 1e-9) % 1, side="right") - 1) % len(segments))


def _tightened(segments: list[Segment], i: int, slack: float) -> Segment:
    """A cubic nearer to the chord. At a corner it leaves along the chord, and elsewhere keeps its tangent."""
    segment, before, after = segments[i], segments[i - 1], segments[(i + 1) % len(segments)]
    (start, *_, end), chord = segment.points, segment.end - segment.start
    if segment.is_line or not slack:
        return Segment((start, end), name=segment.name)
    handles = []
    for own, other in (
        (segment.points[1] - start, start - before.points[-2]),
        (end - segment.points[-2], after.points[1] - end),
    ):
        is_smooth = abs(np.angle(own * other.conjugate())) < 0.1
        handles.append(own / abs(own) * abs(chord) * slack if is_smooth else chord / 3)
    return Segment((start, start + handles[0], end - handles[1], end), name=segment.name)
