"""What a drawing comes to: its curves, where each is from, and what the user should be told."""

from dataclasses import dataclass

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.curve import Curve
from qbxgen.geometry.curves.graph import Graph
from qbxgen.io.drawings.charts import to_curves
from qbxgen.io.drawings.drawing import Drawing, Outline, box_of, place
from qbxgen.io.drawings.loops import chains, ends_of, join, sealed
from qbxgen.io.drawings.settling import AS_SEEN, Traced, settle

_SHEETS = ((297, 210), (420, 297), (594, 420), (841, 594), (1189, 841), (11, 8.5), (17, 11), (22, 17), (34, 22))
_OVERSHOOT = 0.02  # of a line's length: by this much it may run past a corner and still be part of an outline


class NothingClosed(QbxError):
    """The outlines of a drawing enclose nothing."""


@dataclass(frozen=True)
class Reading:
    curves: list[Curve]
    sources: list[str]  # for each curve, the first element or entity that it runs along
    warnings: list[str]


def interpret(drawing: Drawing) -> Reading:
    """What cannot be an outline is noted in `drawing`."""
    options = drawing.options
    drawing.require_content()
    joined = join(drawing.outlines, options.gap)
    loops = []
    for loop in joined.loops:
        if tight := sealed(loop, True):
            loops.append(tight)
        elif sum(segment.extent for segment in loop.segments) > 20 * max(loop.digit, joined.gap):
            drawing.leave_out(loop, "outline that encloses no area")
    # Among filled shapes, an open stroke is a decoration.
    if options.open_curves or not options.merge or any(loop.paint.fill for loop in loops):
        loose, bounding = joined.strokes, list[Outline]()
    else:
        loose, bounding = _sorted_strokes(joined.strokes, joined.gap, loops)
    strips = [tight for chain in chains(loose, joined.gap) if (tight := sealed(chain, False))]
    nets = [tight for chain in chains(bounding, joined.gap) if (tight := sealed(chain, False))]
    if not options.merge:
        traced = _as_drawn(loops)
    else:
        traced = settle(drawing, sorted(loops + nets, key=lambda x: x.order), joined.gap) if loops or nets else []
    if options.open_curves:
        traced = sorted(traced + _as_drawn(strips), key=lambda one: one.outlines[0].order)
    else:
        for strip in strips:
            drawing.leave_out(strip, "loose stroke")
    gap = _narrowest_gap([*nets, *strips * (not options.open_curves)], joined.gap)
    if not traced:
        raise _nothing_closed(drawing, joined.loops, gap)
    if gap and gap[0] < 0.1:
        drawing.notes.append(f"{gap[1]}; if it is meant to be closed, give a larger `gap`")
    curves = [one.curve for one in traced]
    return Reading(curves, [one.outlines[0].where for one in traced], _warnings(drawing, traced))


def _as_drawn(outlines: list[Outline]) -> list[Traced]:
    return [Traced(curve, [outline]) for curve, outline in zip(to_curves(outlines), outlines, strict=True)]


def _sorted_strokes(strokes: list[Outline], gap: float, loops: list[Outline]) -> tuple[list[Outline], list[Outline]]:
    """Those that stick out at both ends, as centre lines do; and those that may bound something."""
    if len(strokes) == 1 and not loops and strokes[0].is_flat():
        return strokes, []
    usable = [(stroke, tight) for stroke in strokes if (tight := sealed(stroke, False))]
    if not usable:
        return [], []
    graph = Graph(to_curves([tight for _, tight in usable] + loops), gap)
    on, edges = graph.stretches, graph.edges
    is_tip = np.bincount(np.append(edges.tail[on.edge], edges.head[on.edge])) == 1
    dangles = (is_tip[edges.tail] | is_tip[edges.head])[on.edge] & (on.upper - on.lower > _OVERSHOOT * on.upper.max())
    sticks_out = np.bincount(on.curve, dangles, len(usable))[: len(usable)] > 1
    if not loops and graph.merged(np.bincount(on.edge, ~sticks_out[on.curve]) > 0).max() == 0:
        sticks_out[:] = False
    return [usable[i][0] for i in np.flatnonzero(sticks_out)], [usable[i][0] for i in np.flatnonzero(~sticks_out)]


def _narrowest_gap(strokes: list[Outline], gap: float) -> tuple[float, str] | None:
    """The loose end that comes nearest to another, for the length of its stroke; that ratio, and a message."""
    if not strokes:
        return None
    from scipy.spatial import KDTree

    ends = ends_of(strokes)
    xy = np.column_stack([ends.real, ends.imag])
    distance = KDTree(xy).query(xy, k=2)[0][:, 1]
    lengths = np.repeat([sum(segment.extent for segment in stroke.segments) for stroke in strokes], 2)
    is_bent = np.repeat([not stroke.is_flat() for stroke in strokes], 2)
    ratio = np.where(distance > gap, distance / lengths + ~is_bent, np.inf)
    end = len(ratio) - 1 - int(ratio[::-1].argmin())
    count = len(strokes[end // 2].segments)
    return float(ratio[end]), (
        f"{strokes[end // 2].where}: the outline is open at {place(ends[end])}, after {count} "
        f"of its segments. The nearest loose end is {distance[end]:.3g} away, and gaps up to {gap:.3g} are closed"
    )


def _nothing_closed(drawing: Drawing, loops: list[Outline], gap: tuple[float, str] | None) -> QbxError:
    if gap:
        return NothingClosed(f"{gap[1]}; close it, give a larger `gap`, or pass open_curves=True to read it as a strip")
    if any(outline.paint.clips for outline in loops) and not drawing.left_out:
        return NothingClosed(f"{drawing.name}: all its shapes are clipped away; release the clip")
    count = len(loops[0].segments) if loops else 0
    where = loops[0].where if loops else drawing.name
    return NothingClosed(f"{where}: the outline of {count} segments encloses no area; draw a closed shape")


def _warnings(drawing: Drawing, traced: list[Traced]) -> list[str]:
    notes = [f"{drawing.name}: left out {drawing.list_ignored()}"] * bool(drawing.ignored) + drawing.notes
    if drawing.wide_strokes:
        notes.append(f"{drawing.wide_strokes[0]} has a wide stroke, and its middle line was read; {AS_SEEN}")
    boxes = np.array([box_of(one.outlines) for one in traced])
    if drawing.page and not drawing.options.as_seen and _is_cropped(boxes, *drawing.page):
        notes.append(f"{drawing.name}: the shapes reach beyond the page, and were read whole; {AS_SEEN}")
    widest = int(abs(boxes[:, 1] - boxes[:, 0]).argmax())
    if len(traced) > 1 and not drawing.page and _is_sheet(traced[widest].curve, boxes[widest, 1] - boxes[widest, 0]):
        notes.append(
            f"{traced[widest].outlines[0].where}: curve {widest} has the size of a sheet of paper. If it is the "
            "border, the part was read as a hole in it; leave it out by its position, which `qbxgen show` lists"
        )
    return notes


def _is_cropped(boxes: np.ndarray, low: complex, high: complex) -> bool:
    """Whether the page hides a whole curve, or frames shapes that overflow it. Shapes drawn round 0 do neither."""
    corners = np.stack([boxes.real - low.real, boxes.imag - low.imag], -1) / [(high - low).real, (high - low).imag]
    is_hidden = ((corners[:, 1] <= 0) | (corners[:, 0] >= 1)).any(axis=1)
    least, most = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
    is_framed = (np.minimum(most, 1) - np.maximum(least, 0) > 0.7).all() and max(-least.min(), most.max() - 1) > 0.005
    return bool(is_framed or (is_hidden.any() and not is_hidden.all()))


def _is_sheet(curve: Curve, diagonal: complex) -> bool:
    sides = sorted([diagonal.real, diagonal.imag], reverse=True)
    is_rectangle = len(curve.corners) == 4 and abs(curve.chart.area) > 0.999 * sides[0] * sides[1]
    return is_rectangle and any(np.allclose(sides, sheet, rtol=1e-3) for sheet in _SHEETS)
