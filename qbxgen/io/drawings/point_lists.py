"""Tables of points, airfoils among them: which points make which curve, and in what order."""

from itertools import groupby, pairwise

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.io.drawings.charts import to_curve
from qbxgen.io.drawings.drawing import Drawing, Outline, diameter, rounding_of
from qbxgen.io.drawings.loops import sealed
from qbxgen.io.drawings.reading import Reading
from qbxgen.io.drawings.segments import lines
from qbxgen.io.drawings.spline import along, through
from qbxgen.io.drawings.table import Point, read_table
from qbxgen.io.drawings.uncrossing import uncrossed
from qbxgen.support.limits import MAX_COORDINATE


def read_points(text: str, drawing: Drawing) -> Reading:
    table = _unfolded(read_table(text, drawing.name), drawing.name)
    rounding, options = rounding_of(_array(table).view(float)), drawing.options
    reading = Reading([], [], [])
    for name, group in groupby(table, key=lambda point: point.group):
        for rows in _strips(list(group)) if options.open_curves else _curves(list(group), drawing.name):
            where, z = f"{drawing.name}, line {rows[0].line}", _array(rows)
            closed = not options.open_curves or abs(z[-1] - z[0]) <= 1e-9 * diameter(z)
            points = _without_repeats(z)
            if len(points) < 2 + closed:
                kind = "a closed curve needs at least 3" if closed else "an open curve needs at least 2"
                raise QbxError(f"{where}: {kind} different points; add more")
            if options.polygon:
                segments = lines([*points.tolist(), *[complex(points[0])] * int(closed)])
            else:
                segments = (through if closed else along)(points, rounding)
            # The handles of a spline are a guess, so they may move freely to meet a straight side.
            drawing.add(outline := Outline(segments, where, rounding=diameter(points)))
            if not diameter(points) > 1e-11 * abs(points).max():
                raise QbxError(f"{where}: the shape is too small for its distance from 0; move it there")
            if not (loop := sealed(outline, closed, keep_stubs=True)):
                raise QbxError(f"{where}: the outline encloses no area; pass open_curves=True if it is a strip")
            curve, lobes = uncrossed(loop, points) if closed and not options.polygon else (to_curve(loop), 0.0)
            if lobes > rounding * diameter(points) / 10:
                reading.warnings.append(f"{where}: the points cross over; a lobe of area {lobes:.2g} was left out")
            reading.curves.append(curve.named(name))
            reading.sources.append(where)
    return reading


def _strips(table: list[Point]) -> list[list[Point]]:
    cuts = [i for i, point in enumerate(table) if point.after_gap or not i]
    return [table[i:j] for i, j in pairwise([*cuts, len(table)])]


def _array(table: list[Point]) -> np.ndarray:
    return np.array([point.z for point in table])


def _unfolded(table: list[Point], name: str) -> list[Point]:
    """Lednicer order, both surfaces from nose to tail, turned into Selig order, once round from the tail."""
    z = _array(table)
    if len(z) < 7:
        return table
    upper, lower = z[0].real, z[0].imag
    whole = upper.is_integer() and lower.is_integer() and min(upper, lower) >= 3
    if whole and upper + lower == len(z) - 1 and _is_folded(z[1:], int(upper)):
        table, split = table[1:], int(upper)
    elif whole and abs(z[1:]).max() < 1.5:
        raise QbxError(
            f"{name}, line {table[0].line}: this announces {upper:g} + {lower:g} points, each surface from"
            f" nose to tail, but the {len(z) - 1} that follow do not match; correct the counts"
        )
    else:
        split = int(np.diff(z.real).argmin()) + 1
        # Without counts, only the shared nose tells this from a polygon with a long side.
        if not (_is_folded(z, split) and z[0] == z[split] and (np.diff(z.real) < 0).sum() == 1):
            return table
    return [point._replace(after_gap=False) for point in table[:split][::-1] + table[split:]]


def _is_folded(z: np.ndarray, split: int) -> bool:
    if not 3 <= split <= len(z) - 3:
        return False
    return max(abs(z[0] - z[split]), abs(z[split - 1] - z[-1])) < 0.25 * abs(z[0] - z[-1])


def _curves(table: list[Point], name: str) -> list[list[Point]]:
    """A curve ends where it returns to its first point, or at a blank row that plainly parts two loops."""
    near = 1e-9 * diameter(_array(table))
    curves: list[list[Point]] = []
    current: list[Point] = []
    away = 0
    for point in table:
        if not current and curves and abs(point.z - curves[-1][0].z) <= near:
            continue
        current.append(point)
        if abs(point.z - current[0].z) > near:
            away += 1
        elif away >= 2:
            curves.append(current)
            current, away = [], 0
    return curves + (_blocks(current, name) if current else [])


def _blocks(table: list[Point], name: str) -> list[list[Point]]:
    z = _array(table)
    cuts = [0, *(i for i, point in enumerate(table) if i and point.after_gap), len(z)]
    blocks = [_without_repeats(z[i:j]) for i, j in pairwise(cuts)]
    if len(blocks) == 1 or min(map(len, blocks)) < 3:
        return [table]
    if not all(abs(b[-1] - b[0]) <= 2 * abs(np.diff(b)).max() for b in blocks):
        return [table]
    flows = all(abs(b[0] - a[-1]) <= 2 * max(abs(a[-1] - a[-2]), abs(b[1] - b[0])) for a, b in pairwise(blocks))
    # Three or four points in a row on a curve come close to their start, but do not turn round.
    loops = all(abs(np.angle(np.diff(b)[1:] / np.diff(b)[:-1])).sum() > 1.5 for b in blocks)
    if flows and not loops:
        return [table]
    if flows and not any(_crosses(z, cut) for cut in cuts[:100]):
        raise QbxError(
            f"{name}, line {table[cuts[1]].line}: this may start a new curve or carry on the last; remove the"
            " blank or text row above it, or end each curve by repeating its first point"
        )
    return [table[i:j] for i, j in pairwise(cuts)]


def _crosses(z: np.ndarray, cut: int) -> bool:
    """Whether the edge that would bridge two blocks runs into another edge."""
    start, end = z[cut - 1], z[cut % len(z)]
    a = (np.roll(z, -cut)[1:-1] - start) / (end - start)
    meets = (a.imag[:-1] * a.imag[1:] <= 0) & (a.imag[:-1] != a.imag[1:])
    along = (a[:-1].conj() * a[1:]).imag / np.diff(a.imag)
    return bool((meets & (along > 0) & (along < 1)).any())


def _without_repeats(z: np.ndarray) -> np.ndarray:
    near = max(1e-10 * diameter(z), 1e-14 * abs(z).max(), 1 / MAX_COORDINATE)
    z = z[np.append(True, abs(np.diff(z)) > near)]
    # A closing point that was computed, not copied, misses the first by a little.
    while len(z) > 2 and abs(z[-1] - z[0]) <= max(near, min(1e-6 * diameter(z), 1e-3 * abs(z[-1] - z[-2]))):
        z = z[:-1]
    return z
