"""Outlines into closed loops: copies dropped, loose ends joined, gaps closed exactly."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.io.drawings.chain import Chain
from qbxgen.io.drawings.drawing import Outline, diameter
from qbxgen.io.drawings.segments import Segment

_SELECT = "delete or hide what is not outline, or choose with `layers`"


def close_loops(outlines: list[Outline], gap: float | None) -> list[Outline]:
    """Loops in the order of their first piece. Only gaps up to `gap`, or the file's rounding, are closed."""
    chain = Chain([segment for outline in outlines for segment in outline.segments])
    samples = chain.at(chain.all[:, None], np.array([0, 0.25, 0.5, 0.75, 1]))[0]
    pieces = np.split(samples, np.cumsum([len(outline.segments) for outline in outlines])[:-1])
    size = diameter(samples)
    if not size > 1e-11 * abs(samples).max():
        raise QbxError(f"{outlines[0].where}: the shape is too small for its distance from 0; move it there")
    outlines = _distinct(outlines, pieces, size)
    if gap is None:
        gap = _allowance(max(outline.rounding for outline in outlines), size, 1e-6)
    partner = _partners(outlines, gap)
    return [_sealed(loop) for loop in _follow(outlines, partner, gap)]


def _allowance(rounding: float, size: float, least: float) -> float:
    """Short numbers are more often exact than rounded, hence the cap."""
    return min(max(4 * rounding, least * size), 1e-3 * size)


def _distinct(outlines: list[Outline], samples: list[np.ndarray], size: float) -> list[Outline]:
    """Drawings often hold a line twice, or a shape once for its fill and once for its stroke."""
    seen: dict[bytes, Outline] = {}
    for outline, points in zip(outlines, samples, strict=True):
        seen.setdefault((np.unique(np.round(points / size, 11)) + 0.0).tobytes(), outline)
    return list(seen.values())


def _partners(outlines: list[Outline], gap: float) -> dict[int, int]:
    """Pair the loose ends: end 2 i starts outline i, and end 2 i + 1 finishes it."""
    loose = [
        2 * i + side
        for i, outline in enumerate(outlines)
        if not outline.closed and outline.segments[0].start != outline.segments[-1].end
        for side in (0, 1)
    ]
    partner = {end: end ^ 1 for end in range(2 * len(outlines))}
    if not loose:
        return partner
    from scipy.spatial import KDTree

    points = np.array([_point(outlines, end) for end in loose])
    xy = np.column_stack([points.real, points.imag])
    _, first, counts = np.unique(points, return_index=True, return_counts=True)
    if counts.max() > 2:  # before the search, which is slow on many equal points
        raise _branch(outlines, loose[first[counts.argmax()]])
    distances, nearest = KDTree(xy).query(xy, k=3)
    for i, end in enumerate(loose):
        _, best, second = distances[i]
        if best > gap:
            del partner[end]
        elif second <= min(gap, 4 * best):
            raise _branch(outlines, end)
        else:
            partner[end] = loose[nearest[i, 1] if nearest[i, 1] != i else nearest[i, 0]]
    for end, other in partner.items():
        if partner.get(other) != end:
            raise _branch(outlines, end)
    return partner


def _point(outlines: list[Outline], end: int) -> complex:
    segments = outlines[end // 2].segments
    return segments[-1].end if end % 2 else segments[0].start


def _place(z: complex) -> str:
    return f"({z.real + 0.0:.8g}, {z.imag + 0.0:.8g})"


def _branch(outlines: list[Outline], end: int) -> QbxError:
    return QbxError(
        f"{outlines[end // 2].where}: three or more ends meet at {_place(_point(outlines, end))}, so the"
        f" outline is ambiguous; {_SELECT}"
    )


def _follow(outlines: list[Outline], partner: dict[int, int], gap: float) -> Iterator[Outline]:
    used: set[int] = set()
    for i, first in enumerate(outlines):
        if i in used:
            continue
        if first.filled and 2 * i not in partner and 2 * i + 1 not in partner:
            # A fill closes its path with a straight line.
            closing = Segment((first.segments[-1].end, first.segments[0].start))
            if len(first.segments) > 1 or not first.segments[0].is_line:
                yield replace(first, segments=[*first.segments, closing])
                continue
        segments: list[Segment] = []
        end = 2 * i
        while end // 2 not in used:
            used.add(end // 2)
            piece = outlines[end // 2].segments
            segments += [segment.reversed() for segment in piece[::-1]] if end % 2 else piece
            if end ^ 1 not in partner:
                raise _open(outlines, partner, end ^ 1, gap)
            end = partner[end ^ 1]
        yield replace(first, segments=segments)


def _open(outlines: list[Outline], partner: dict[int, int], end: int, gap: float) -> QbxError:
    here = _point(outlines, end)
    others = (other for other in range(2 * len(outlines)) if other not in partner and other != end)
    distance = min(abs(_point(outlines, other) - here) for other in others)
    return QbxError(
        f"{outlines[end // 2].where}: the outline is open at {_place(here)}. The nearest loose end is"
        f" {distance:.3g} away, and gaps up to {gap:.3g} are closed; close it, give a larger `gap`, {_SELECT}"
    )


def _sealed(loop: Outline) -> Outline:
    size = diameter(np.array([s.start for s in loop.segments])) + max(s.extent for s in loop.segments)
    noise = 1e-11 * size + 1e-15 * abs(loop.segments[0].start)
    segments = [segment for segment in loop.segments if segment.extent > noise]
    allowance = _allowance(loop.rounding, size, 1e-9)
    # A rounded path just misses its start, and the command that closes it then adds a stub.
    if loop.closed and len(segments) > 1 and segments[-1].is_line and segments[-1].extent <= allowance:
        neighbours = segments[0], segments[-2]
        if not all(s.is_line for s in neighbours) and segments[-1].extent < 0.1 * segments[-2].extent:
            segments.pop()
    if _is_flat(segments):
        raise QbxError(f"{loop.where}: the outline encloses no area; {_SELECT}")
    # Lines give way, since they stay exact when their ends move.
    joints = [
        before.end if after.is_line and not before.is_line else after.start
        for before, after in zip([segments[-1], *segments[:-1]], segments, strict=True)
    ]
    moved = [s.with_ends(joints[i], joints[(i + 1) % len(joints)]) for i, s in enumerate(segments)]
    kept = [segment for segment in moved if segment.extent > noise]
    if _is_flat(kept):
        raise QbxError(f"{loop.where}: the outline is no larger than its gaps; give a smaller `gap`")
    return replace(loop, segments=kept, rounding=allowance)


def _is_flat(segments: list[Segment]) -> bool:
    if not segments:
        return True
    vectors = [p - segments[0].start for s in segments for p in s.points]
    vectors += [w for s in segments for w in (s.u, s.v)]
    longest = max(vectors, key=abs)
    return not longest or all(abs((vector / longest).imag) < 1e-12 for vector in vectors)
