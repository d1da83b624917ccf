"""Where a fitted curve is not analytic: undeclared corners and breaks, and places where it stalls."""

import numpy as np

from qbxgen.geometry import polynomials
from qbxgen.geometry.curves.chart import BREAK, CORNER, LEAST_TURN, SMOOTH, TERMS
from qbxgen.geometry.curves.fitting import MARGIN, Fitter, Pieces, on_ticks
from qbxgen.geometry.curves.formulas import Function

_SCAN = np.linspace(-1, 1, 65)
_AT_SCAN = polynomials.basis(_SCAN, TERMS)


def locate(fitter: Fitter, position: Function, suspects: np.ndarray, knots: np.ndarray) -> np.ndarray:
    """The parameters in the `suspects` intervals at which γ′, γ″ or γ‴ jumps.

    Bisection alone finds a jump of curvature only to the square root of rounding. So both sides are continued
    into the interval, and the place is where the derivative below the one that jumps agrees.
    """
    middle = suspects.mean(axis=1)
    half = (suspects[:, 1] - suspects[:, 0]) / 2 + 2 * MARGIN
    arc = np.searchsorted(knots, middle)
    roomy = (middle - knots[arc - 1] > 4 * half) & (knots[arc] - middle > 4 * half)
    middle, half, arc = middle[roomy], half[roomy], arc[roomy]
    if not len(middle):
        return middle
    left = _longest(fitter, middle - half, knots[arc - 1], 3 * half)
    right = _longest(fitter, middle + half, knots[arc], 3 * half)
    (before, error), (after, other_error) = left.jets(1, 4), right.jets(-1, 4)
    before = _continued(np.vstack([position(left.upper), before]), middle - left.upper)
    after = _continued(np.vstack([position(right.lower), after]), middle - right.lower)
    jumps, found = after - before, np.full(len(middle), np.nan)
    for k in (3, 2, 1):
        clear = np.abs(jumps[k]) > 2 * half * np.abs(jumps[k + 1]) + 4 * (error + other_error)[k - 1]
        found[clear] = middle[clear] - (jumps[k - 1][clear] / jumps[k][clear]).real
    keep = left.resolved & right.resolved & (np.abs(found - middle) <= 1e3 * half)
    found = on_ticks(np.clip(found, middle - half, middle + half)[keep])
    return found[fitter.fit(left.lower[keep], found).resolved & fitter.fit(found, right.upper[keep]).resolved]


def _longest(fitter: Fitter, start: np.ndarray, limit: np.ndarray, least: np.ndarray) -> Pieces:
    """Long resolved pieces from `start` toward `limit`: the longer, the less noise in their derivatives."""
    step = np.clip(limit - start, -1 / 16, 1 / 16)
    pieces = fitter.fit(np.minimum(start, start + step), np.maximum(start, start + step))
    while (retry := ~pieces.resolved & (np.abs(step) > 2 * least)).any():
        step[retry] /= 2
        ends = start[retry], (start + step)[retry]
        for array, new in zip(pieces, fitter.fit(np.minimum(*ends), np.maximum(*ends)), strict=True):
            array[retry] = new
    return pieces


def _continued(jet: np.ndarray, step: np.ndarray) -> np.ndarray:
    """Taylor's formula for a function and each of its derivatives."""
    result, term = jet.copy(), np.ones_like(step)
    for k in range(1, len(jet)):
        term = term * step / k
        result[:-k] += term * jet[k:]
    return result


def classify(pieces: Pieces) -> np.ndarray:
    """The kind of joint at each piece's upper end."""
    before, error = pieces.jets(1, 3)
    after, other_error = (np.roll(array, -1, axis=1) for array in pieces.jets(-1, 3))
    error = 10 * (error + other_error)
    turn = np.abs(np.angle(after[0] * before[0].conj()))
    doubt = error[0] / np.maximum(np.minimum(np.abs(before[0]), np.abs(after[0])), 10 * error[0] + 1e-300)
    joints = np.where((np.abs(after - before) > error + 1e-9 * np.abs(before)).any(axis=0), BREAK, SMOOTH)
    return np.where(turn > LEAST_TURN + doubt, CORNER, joints)


def stalls(pieces: Pieces) -> np.ndarray:
    """The parameters at which γ′ vanishes, or all but does; the slowest first."""
    speed = np.abs(pieces.velocity @ _AT_SCAN)
    # Beside a power such as t^1.9 the pieces shrink until they are noise, and none of them shows a zero.
    top, crawl = speed.max(axis=1), 1e-6 * (speed.mean(axis=1) @ (pieces.upper - pieces.lower))
    slow = np.flatnonzero(speed.min(axis=1) <= np.maximum(0.2 * top, crawl))
    if not len(slow):
        return np.zeros(0)
    pieces, top, s = pieces.take(slow), top[slow], _SCAN[speed[slow].argmin(axis=1)]
    for step in 32.0 ** -np.arange(1, 8):
        trials = np.clip(s[:, None] + step * _SCAN, -1, 1)
        speed = np.abs(polynomials.evaluate(pieces.velocity[:, None], trials))
        s, least = trials[np.arange(len(s)), speed.argmin(axis=1)], speed.min(axis=1)
        if (least > np.maximum((10 * step + 1e-3) * top, crawl)).all():
            return np.zeros(0)
    stalled = np.flatnonzero(least <= np.maximum(np.clip(4 * pieces.noise, 1e-9 * top, 1e-3 * top), crawl))
    return (pieces.lower + (pieces.upper - pieces.lower) * (s + 1) / 2)[stalled[np.argsort(least[stalled])]]
