"""Outlines into closed loops: copies dropped, loose ends joined, gaps closed exactly."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.graphs import components
from qbxgen.io.drawings.chain import Chain
from qbxgen.io.drawings.drawing import Outline, box_of, diameter
from qbxgen.io.drawings.segments import Segment


class Joined(NamedTuple):
    """`strokes` are the pieces that are in no loop. `gap` is the widest that was allowed to close."""

    loops: list[Outline]
    strokes: list[Outline]
    gap: float


def join(outlines: list[Outline], gap: float | None) -> Joined:
    """Loops in the order of their first piece. Only gaps up to `gap`, or the file's rounding, are closed."""
    low, high = box_of(outlines)
    if not (size := abs(high - low)) > 1e-11 * max(abs(low), abs(high)):
        raise QbxError(f"{outlines[0].where}: the shape is too small for its distance from 0; move it there")
    if gap is None:
        gap = allowance(max(outline.rounding for outline in outlines), size, 1e-6)
    loops = [x for x in outlines if x.closed or x.segments[0].start == x.segments[-1].end]
    whole = set(map(id, loops))
    pieces = _distinct([x for x in outlines if id(x) not in whole], size)
    cycles = list(_cycles(pieces, _nodes(pieces, gap)))
    used = {i for cycle in cycles for i, _ in cycle}
    loops += [chained(pieces, cycle) for cycle in cycles]
    rest = [piece for i, piece in enumerate(pieces) if i not in used]
    # A fill closes its path with a straight line.
    is_filled = [bool(piece.paint.fill) and not piece.is_flat() for piece in rest]
    loops += [piece.shut() for piece, filled in zip(rest, is_filled, strict=True) if filled]
    loops.sort(key=lambda loop: loop.order)
    return Joined(loops, [piece for piece, filled in zip(rest, is_filled, strict=True) if not filled], gap)


def allowance(rounding: float, size: float, least: float) -> float:
    """Short numbers are more often exact than rounded, hence the cap."""
    return min(max(4 * rounding, least * size), 1e-3 * size)


def _distinct(outlines: list[Outline], size: float) -> list[Outline]:
    """Drawings often hold a line twice."""
    if not outlines:
        return []
    chain = Chain([segment for outline in outlines for segment in outline.segments])
    samples = np.round(chain.at(chain.all[:, None], np.linspace(0, 1, 5))[0] / size, 11) + 0.0
    seen: dict[frozenset[complex], Outline] = {}
    first = 0
    for outline in outlines:
        seen.setdefault(frozenset(samples[first : first + len(outline.segments)].ravel().tolist()), outline)
        first += len(outline.segments)
    return list(seen.values())


def ends_of(pieces: list[Outline]) -> np.ndarray:
    """End 2 i starts piece i, and end 2 i + 1 finishes it."""
    return np.array([z for piece in pieces for z in (piece.segments[0].start, piece.segments[-1].end)], complex)


def _nodes(pieces: list[Outline], gap: float) -> list[int]:
    """For each end, a number that it shares with the ends that it meets."""
    if not pieces:
        return []
    from scipy.spatial import KDTree

    points, place, counts = np.unique(ends_of(pieces), return_inverse=True, return_counts=True)
    xy = np.column_stack([points.real, points.imag])
    distance, other = (x[:, 1:] for x in KDTree(xy).query(xy, k=4))
    # Ends that have a much closer partner do not meet, or a piece shorter than the gap would be a branch.
    best = np.append(np.where(counts > 1, 1e-6 * gap, distance[:, 0]), 0)
    meets = distance <= np.minimum(gap, 4 * np.maximum(best[:-1, None], best[other]))
    return components(len(points), np.nonzero(meets)[0], other[meets])[place].tolist()


def _cycles(pieces: list[Outline], node: list[int]) -> Iterator[list[tuple[int, bool]]]:
    """Pieces that follow one another round with no branch but dead ends, and whether each is reversed."""
    at: dict[int, set[int]] = defaultdict(set)
    for end, place in enumerate(node):
        at[place].add(end)
    dead = [place for place, ends in at.items() if len(ends) == 1]
    while dead:
        if ends := at[dead.pop()]:
            other = ends.pop() ^ 1
            at[node[other]].discard(other)
            dead += [node[other]] * (len(at[node[other]]) == 1)
    seen: set[int] = set()
    for first in range(len(pieces)):
        trail, end = [], 2 * first
        while end // 2 not in seen and len(ends := at[node[end ^ 1]]) == 2 and end ^ 1 in ends:
            seen.add(end // 2)
            trail.append((end // 2, bool(end % 2)))
            (end,) = ends - {end ^ 1}
        if trail and end == 2 * first:
            yield trail


def chains(pieces: list[Outline], gap: float) -> list[Outline]:
    """The pieces joined wherever just two ends meet."""
    node = _nodes(pieces, gap)
    at: dict[int, set[int]] = defaultdict(set)
    for end, place in enumerate(node):
        at[place].add(end)
    result, seen = [], set()
    # A chain starts at a tip or a branch, with its first piece as drawn if it can; a ring may start anywhere.
    for end in sorted(range(len(node)), key=lambda end: (len(at[node[end]]) == 2, end % 2)):
        trail = []
        while end // 2 not in seen:
            seen.add(end // 2)
            trail.append((end // 2, bool(end % 2)))
            if len(ends := at[node[end ^ 1]]) == 2:
                (end,) = ends - {end ^ 1}
        result += [chained(pieces, trail)] if trail else []
    return sorted(result, key=lambda chain: chain.order)


def chained(pieces: list[Outline], trail: list[tuple[int, bool]]) -> Outline:
    segments: list[Segment] = []
    for i, is_reversed in trail:
        segments += [segment.reversed() for segment in pieces[i].segments[::-1]] if is_reversed else pieces[i].segments
    return replace(pieces[trail[0][0]], segments=segments)


def sealed(outline: Outline, closed: bool, keep_stubs: bool = False) -> Outline | None:
    """With no gap between its segments, and `rounding` as how far a point may move. None if nothing is left of it."""
    extents = [segment.extent for segment in outline.segments]
    size = diameter(np.array([segment.start for segment in outline.segments])) + max(extents)
    noise, allowed = 1e-11 * size + 1e-15 * abs(outline.segments[0].start), allowance(outline.rounding, size, 1e-9)
    segments = [segment for segment, extent in zip(outline.segments, extents, strict=True) if extent > noise]
    if closed and len(segments) > 1 and not keep_stubs:
        segments = _without_stubs(segments, allowed)
    if not segments:
        return None
    # Lines give way, since they stay exact when their ends move.
    joints = [
        before.end if after.is_line and not before.is_line else after.start
        for before, after in zip([segments[-1], *segments[:-1]], segments, strict=True)
    ]
    joints = [*joints, joints[0]] if closed else [segments[0].start, *joints[1:], segments[-1].end]
    moved = [segment.with_ends(joints[i], joints[i + 1]) for i, segment in enumerate(segments)]
    result = replace(outline, segments=[x for x in moved if x.extent > noise], rounding=allowed, closed=closed)
    return None if not result.segments or (closed and result.is_flat()) else result


def _without_stubs(segments: list[Segment], allowed: float) -> list[Segment]:
    """Rounding leaves steps as short as itself: where a path just misses its start, and between curves."""
    kept, extents = [], [segment.extent for segment in segments]
    for i, segment in enumerate(segments):
        sides = i - 1, (i + 1) % len(segments)
        is_short = extents[i] <= allowed and extents[i] < 0.1 * max(extents[j] for j in sides)
        if not is_short or all(segments[j].is_line for j in sides):
            kept.append(segment)
    return kept
