"""Where a closed list of points stops being smooth."""

import numpy as np

_SHARP = np.radians(75)  # a corner, unless the points around it say otherwise
_COARSE = np.radians(42)  # an octagon is a polygon, nine points on a circle are a circle
_LEVELS = np.radians([40, 20, 10, 5, 2])
_CONTRAST = 4


def find_corners(points: np.ndarray, rounding: float) -> np.ndarray:
    """A mask of the points that the spline must not run through smoothly."""
    ahead = np.roll(points, -1) - points
    step, behind = abs(ahead), np.roll(ahead, 1)
    signed = np.angle(ahead / behind)
    turn = abs(signed)
    real = turn > 1e-9 + 1.5 * rounding * (1 / step + 1 / abs(behind))
    if np.mean(real & (turn > _COARSE)) > 0.5:
        return np.ones(len(points), bool)
    curvature = 2 * turn / (step + abs(behind))
    corner = turn > _SHARP
    for level in _LEVELS:
        corner |= _standing_out(turn, curvature, level)
    corner &= real & ~_resolved(points, turn) & ~_blunt_tips(signed)
    corner |= _ends_of_lines(step, curvature, real) | _trailing_edges(turn)
    # One or two sharp turns between corners are too few to be samples of a curve.
    for before, after in ((1, 1), (1, 2), (2, 1)):
        corner |= np.roll(corner, before) & np.roll(corner, -after) & real & (turn > np.radians(15))
    return corner


def _standing_out(turn: np.ndarray, curvature: np.ndarray, level: float) -> np.ndarray:
    """Runs of points that turn by more than `level`, and by much more than the points on either side."""
    n, high = len(turn), turn > level
    found = np.zeros(n, bool)
    starts, stops = np.flatnonzero(high & ~np.roll(high, 1)), np.flatnonzero(~high & np.roll(high, 1))
    if len(starts) and stops[0] < starts[0]:
        stops = np.append(stops[1:], stops[0] + n)
    for start, stop in zip(starts, stops, strict=True):
        run, flanks = np.arange(start, stop) % n, [start - 1, stop % n]
        least = turn[run].min()
        if len(run) > 2 and level < _LEVELS[0]:
            continue  # a fillet
        # Sparse sampling also makes larger turns, but leaves the curvature as it was.
        sudden = least > _LEVELS[1] or curvature[run].min() > 2 * curvature[flanks].max()
        found[run] = sudden and least > _CONTRAST * turn[flanks].max()
    return found


def _resolved(points: np.ndarray, turn: np.ndarray) -> np.ndarray:
    """Where high differences die away the samples come from a smooth formula, however tightly it turns."""
    differences = [points]
    for _ in range(4):
        last = differences[-1]
        differences.append(np.roll(last, 1) - 2 * last + np.roll(last, -1))
    high = np.max([np.roll(abs(differences[4]), shift) for shift in (-1, 0, 1)], axis=0)
    # Cosine spacing comes to rest at a trailing edge, so even a wedge looks fairly smooth there.
    return high < abs(differences[1]) * np.where(turn < np.radians(120), 1, 0.01)


def _blunt_tips(signed: np.ndarray) -> np.ndarray:
    """Tips that the turning builds up to from both sides, like the nose of a coarse airfoil."""
    found = np.zeros(len(signed), bool)
    for width in (1, 2):
        peak = np.maximum(abs(signed), abs(np.roll(signed, 1 - width)))
        tip = np.ones(len(signed), bool)
        for near, far in ((1, 2), (-width, -width - 1)):
            flank, outer = (np.roll(signed, shift) * np.sign(signed) for shift in (near, far))
            tip &= (peak / 12 < flank) & (flank < peak) & (flank / 15 < outer) & (outer < flank / 1.8)
        for shift in range(-1, width + 1):
            found |= np.roll(tip, shift)
    return found


def _trailing_edges(turn: np.ndarray) -> np.ndarray:
    """Where straight sides double back at one point or two, however smooth the formula or short the blunt end."""
    found, is_calm = np.zeros(len(turn), bool), turn < np.radians(6)
    for last in (0, 1):
        other = np.roll(turn, -last)
        is_back = (turn + last * other > np.radians(155)) & (np.minimum(turn, other) > _COARSE)
        start = is_back & np.roll(is_calm, 1) & np.roll(is_calm, -last - 1)
        found |= start | np.roll(start, last)
    return found


def _ends_of_lines(step: np.ndarray, curvature: np.ndarray, real: np.ndarray) -> np.ndarray:
    """Points where an evenly sampled bend gives way to a long edge that does not go on curving."""
    bend = np.where(real, curvature, 0)
    found = np.zeros(len(step), bool)
    for side, long in ((1, step), (-1, np.roll(step, 1))):
        near, far = np.roll(long, side), np.roll(long, 2 * side)
        even = (near < 1.5 * far) & (far < 1.5 * near)
        found |= even & (long > 4 * near) & (3 * curvature < np.minimum(*(np.roll(bend, side * i) for i in (1, 2))))
    return found
