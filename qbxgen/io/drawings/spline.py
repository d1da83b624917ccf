"""A closed list of points as segments: straight sides, and splines from corner to corner."""

from itertools import pairwise, product

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline

from qbxgen.io.drawings.corners import find_corners
from qbxgen.io.drawings.drawing import diameter
from qbxgen.io.drawings.segments import Segment, bezier_spans, lines

_DEGREES = (3, 5, 7, 9)
_DENSE = 128  # a longer run may leave out points that it meets anyway, to within their rounding


def _noise(points: np.ndarray, rounding: float) -> float:
    """The rounding that really shows: points every 0.1 along a square are short, but exact."""
    if len(points) < 10:
        return 0.0
    return min(rounding, float(np.median(abs(np.diff(points, 4)))), 1e-3 * diameter(points))


def through(points: np.ndarray, rounding: float) -> list[Segment]:
    """`points` are distinct from their neighbours, and the first is not repeated."""
    noise = _noise(points, rounding)
    points = _clear_of_wedges(points, noise)
    corners = np.flatnonzero(find_corners(points, noise))
    tolerance = max(2 * noise, 1e-14 * abs(points).max())
    if not len(corners):
        return _smooth(np.append(points, points[0]), tolerance, periodic=True)
    twice = np.tile(points, 2)
    runs = (twice[i : j + 1] for i, j in pairwise([*corners, corners[0] + len(points)]))
    return [segment for run in runs for segment in _smooth(run, tolerance, periodic=False)]


def along(points: np.ndarray, rounding: float) -> list[Segment]:
    """The same for an open curve, from the first point to the last."""
    noise = _noise(points, rounding)
    turn = abs(np.angle(np.diff(points)[1:] / np.diff(points)[:-1]))
    beside = np.maximum(np.append(0, turn[:-1]), np.append(turn[1:], 0))[: len(turn)]
    corners = 1 + np.flatnonzero((turn > np.radians(42)) | (turn > np.maximum(4 * beside, np.radians(10))))
    runs = (points[i : j + 1] for i, j in pairwise([0, *corners, len(points) - 1]))
    return [x for run in runs for x in _smooth(run, max(2 * noise, 1e-14 * abs(points).max()), periodic=False)]


def _clear_of_wedges(points: np.ndarray, noise: float) -> np.ndarray:
    """Points crowded at a trailing edge go, as rounding blurs it or lays its two sides on each other."""
    ahead = np.roll(points, -1) - points
    tips = np.flatnonzero(abs(np.angle(ahead / np.roll(ahead, 1))) > np.radians(150))
    if abs(ahead[-1]) > 2 * abs(ahead[[0, -2]]).max():  # the file's two ends, at a blunt edge
        tips = np.append(tips, [0, len(points) - 1])
    keep, reach = np.ones(len(points), bool), min(20 * noise, 2e-3 * diameter(points))
    for tip, side in product(tips, (1, -1)):
        near = (tip + side * np.arange(1, min(len(points) // 10, 30))) % len(points)
        keep[near] &= ~np.logical_and.accumulate(abs(points[near] - points[tip]) < reach)
    keep[tips] = True
    return points[keep] if np.all(points[keep] != np.roll(points[keep], 1)) and keep.sum() > 2 else points


def _smooth(run: np.ndarray, tolerance: float, periodic: bool) -> list[Segment]:
    chord = run[-1] - run[0]
    if len(run) == 2 or (chord and abs(((run - run[0]) / chord).imag).max() * abs(chord) <= tolerance):
        return lines([complex(run[0]), complex(run[-1])])
    origin, size = run[0], diameter(run)
    unit = (run - origin) / size
    for degree, t in _candidates(unit, periodic, tolerance / size):
        spline = _fewest_knots(t, unit, degree, periodic, tolerance / size)
        control = bezier_spans(spline.t, spline.c @ [1, 1j], spline.k)
        # A span that does not head steadily for its end is ringing, or has a hook.
        headway = (np.diff(control) / (control[:, -1:] - control[:, :1])).real * spline.k
        if (headway > 0.15).all():
            return [Segment(tuple(span)) for span in (origin + size * control).tolist()]
    return _local(run, periodic)


def _candidates(run: np.ndarray, periodic: bool, tolerance: float) -> list[tuple[int, np.ndarray]]:
    """Degrees and parameters, in the order of how well some of the points predict the others."""
    n, parameters = len(run), _parameters(run, periodic)
    probes = np.arange(1, n, 2 * (n // 2000) + 1)
    # With too many points every candidate reaches the rounding, and they cannot be told apart.
    stride = 2 if n <= _DENSE else n // 32
    while True:
        some = np.append(np.arange(0, n - 1 - stride // 4, stride), n - 1)
        scored = []
        for degree, t in product([d for d in _DEGREES if d == 3 or len(some) > d + 2], parameters):
            miss = _misses(_interpolate(t[some], run[some], degree, periodic), t[probes], run[probes])
            # A higher degree rings more on rough data, so it has to earn its place.
            scored.append((np.nan_to_num(miss.mean(), nan=np.inf) * 1.2 ** (degree - 3), degree, t))
        scored.sort(key=lambda entry: entry[0])
        if stride == 2 or scored[0][0] <= 2 * tolerance or len(some) > 2000:
            return [(degree, t) for _, degree, t in scored]
        stride = max(stride // 2, 2)


def _parameters(run: np.ndarray, periodic: bool) -> list[np.ndarray]:
    """Arc length suits uneven samples, the index suits those of a formula, and centripetal lies between."""
    edges = np.diff(run)
    step = abs(edges)
    bend = 2 * np.angle(edges[1:] / edges[:-1]) / (step[1:] + step[:-1])
    seam = [2 * np.angle(edges[0] / edges[-1]) / (step[0] + step[-1])] * 2 if periodic else bend[[0, -1]]
    bend = np.concatenate([seam[:1], bend, seam[1:]])
    length = step * (1 + np.minimum(step * abs(bend[1:] + bend[:-1]) / 2, 1) ** 2 / 24)
    return [np.append(0, np.cumsum(spacing)) for spacing in (length, np.sqrt(step), step**0)]


def _interpolate(t: np.ndarray, points: np.ndarray, degree: int, periodic: bool) -> BSpline:
    xy = np.column_stack([points.real, points.imag])
    if not periodic:
        return make_interp_spline(t, xy, k=min(degree, len(t) - 1))
    return make_interp_spline(t, xy, k=degree, bc_type="periodic")


def _misses(spline: BSpline, t: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Distances from the points to the spline, after a Newton step along it."""
    slide = ((points - spline(t) @ [1, 1j]) / (spline(t, 1) @ [1, 1j])).real
    t = np.clip(t + np.nan_to_num(slide), spline.t[spline.k], spline.t[-1 - spline.k])
    tangent = spline(t, 1) @ [1, 1j]
    return abs(((points - spline(t) @ [1, 1j]) * tangent.conj()).imag) / (abs(tangent) + 1e-300)


def _fewest_knots(t: np.ndarray, run: np.ndarray, degree: int, periodic: bool, tolerance: float) -> BSpline:
    """Every knot costs a panel, and knots closer than the rounding warrants only make the curve rough."""
    n = len(run) - 1
    kept = np.arange(n + 1) if n <= _DENSE else np.linspace(0, n, 33).round().astype(int)
    while True:
        spline = _interpolate(t[kept], run[kept], degree, periodic)
        width = np.diff(kept)
        split = np.maximum.reduceat(_misses(spline, t, run), kept[:-1]) > tolerance
        # Even grading keeps interpolation of high degree stable.
        after = np.where(split, (width + 1) // 2, width)
        split |= width > 2 * np.minimum(np.roll(after, 1), np.roll(after, -1)) + 1
        split &= width > 1
        if not split.any():
            return spline
        kept = np.union1d(kept, (kept[:-1] + width // 2)[split])


def _local(run: np.ndarray, periodic: bool) -> list[Segment]:
    """Cubics that only share tangents: the last resort, which cannot overshoot far."""
    edges = np.diff(run)
    heading = edges / abs(edges)
    first, last = (heading[-1], heading[0]) if periodic else (heading[0], heading[-1])
    tangent = np.exp(1j * np.angle(np.append(first, heading) + np.append(heading, last)))
    handle = abs(edges) / 3
    control = [run[:-1], run[:-1] + handle * tangent[:-1], run[1:] - handle * tangent[1:], run[1:]]
    return [Segment(tuple(span)) for span in np.column_stack(control).tolist()]
