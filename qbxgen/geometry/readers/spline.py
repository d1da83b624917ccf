"""A closed list of points as segments: straight sides, and splines from corner to corner."""

from itertools import pairwise
from typing import Any

import numpy as np

from qbxgen.geometry.readers.corners import find_corners
from qbxgen.geometry.readers.drawing import diameter
from qbxgen.geometry.readers.segments import Segment, bezier_spans, lines

_DEGREES = (3, 5, 7, 9)
_DENSE = 128  # a longer run may leave out points that it meets anyway, to within their rounding


def noise_of(points: np.ndarray, rounding: float) -> float:
    """The rounding that really shows: points every 0.1 along a square are short, but exact."""
    if len(points) < 10:
        return 0.0
    return min(rounding, float(np.median(abs(np.diff(points, 4)))), 1e-3 * diameter(points))


def through(points: np.ndarray, noise: float) -> list[Segment]:
    """`points` are distinct from their neighbours, and the first is not repeated."""
    corners = np.flatnonzero(find_corners(points, noise))
    tolerance = max(1.5 * noise, 1e-14 * abs(points).max())
    if not len(corners):
        return _smooth(np.append(points, points[0]), tolerance, periodic=True)
    twice = np.tile(points, 2)
    runs = (twice[i : j + 1] for i, j in pairwise([*corners, corners[0] + len(points)]))
    return [segment for run in runs for segment in _smooth(run, tolerance, periodic=False)]


def _smooth(run: np.ndarray, tolerance: float, periodic: bool) -> list[Segment]:
    chord = run[-1] - run[0]
    if len(run) == 2 or (chord and abs(((run - run[0]) / chord).imag).max() * abs(chord) <= tolerance):
        return lines([complex(run[0]), complex(run[-1])])
    origin, size = run[0], diameter(run)
    unit = (run - origin) / size
    for degree, t in _candidates(unit, periodic):
        spline = _fewest_knots(t, unit, degree, periodic, tolerance / size)
        control = bezier_spans(spline.t, spline.c @ [1, 1j], spline.k)
        # A span that does not head steadily for its end is ringing, or has a hook.
        headway = (np.diff(control) / (control[:, -1:] - control[:, :1])).real * spline.k
        if (headway > 0.15).all():
            return [Segment(tuple(span)) for span in (origin + size * control).tolist()]
    return _local(run, periodic)


def _candidates(run: np.ndarray, periodic: bool) -> list[tuple[int, np.ndarray]]:
    """Degrees and parameters, in the order of how well half of the points predict the other half."""
    edges = np.diff(run)
    step = abs(edges)
    bend = 2 * np.angle(edges[1:] / edges[:-1]) / (step[1:] + step[:-1])
    seam = [2 * np.angle(edges[0] / edges[-1]) / (step[0] + step[-1])] * 2 if periodic else bend[[0, -1]]
    bend = np.concatenate([seam[:1], bend, seam[1:]])
    length = step * (1 + np.minimum(step * abs(bend[1:] + bend[:-1]) / 2, 1) ** 2 / 24)
    parameters = [np.append(0, np.cumsum(spacing)) for spacing in (length, np.sqrt(step), step**0)]
    half = np.zeros(len(run), bool)
    half[::2] = half[-1] = True
    scored = []
    for degree in _DEGREES:
        if degree == 3 or half.sum() > degree + 2:
            for t in parameters:
                miss = _misses(_interpolate(t[half], run[half], degree, periodic), t, run)
                # A higher degree rings more on rough data, so it has to earn its place.
                scored.append((np.nan_to_num(miss.mean(), nan=np.inf) * 1.2**degree, degree, t))
    return [(degree, t) for _, degree, t in sorted(scored, key=lambda entry: entry[0])]


def _interpolate(t: np.ndarray, points: np.ndarray, degree: int, periodic: bool) -> Any:
    from scipy.interpolate import make_interp_spline

    xy = np.column_stack([points.real, points.imag])
    if not periodic:
        return make_interp_spline(t, xy, k=min(degree, len(t) - 1))
    return make_interp_spline(t, xy, k=degree, bc_type="periodic")


def _misses(spline: Any, t: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Distances from the points to the spline, after a Newton step along it."""
    slide = ((points - spline(t) @ [1, 1j]) / (spline(t, 1) @ [1, 1j])).real
    t = np.clip(t + np.nan_to_num(slide), t[0], t[-1])
    tangent = spline(t, 1) @ [1, 1j]
    return abs(((points - spline(t) @ [1, 1j]) * tangent.conj()).imag) / (abs(tangent) + 1e-300)


def _fewest_knots(t: np.ndarray, run: np.ndarray, degree: int, periodic: bool, tolerance: float) -> Any:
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
