"""Points near panels, and the places on those panels that are closest to them."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from qbxgen.geometry import polynomials
from qbxgen.geometry.curves.candidates import in_discs
from qbxgen.geometry.curves.panels import Panels
from qbxgen.support.double_double import EPS, to_complex
from qbxgen.support.indexing import blocks

_reaches: WeakKeyDictionary[Panels, dict[float, np.ndarray]] = WeakKeyDictionary()


class NearPairs(NamedTuple):
    point: np.ndarray
    panel: np.ndarray
    s: np.ndarray  # of the closest place on the panel
    offset: np.ndarray  # point - γ(s), complex


def near_pairs(
    panels: Panels,
    high: np.ndarray,
    low: np.ndarray,
    reach: np.ndarray,
    homes: tuple[np.ndarray, np.ndarray] | None = None,
) -> NearPairs:
    """Each of the (n, 2) points `high + low` with each panel nearer than its reach, sorted by panel.

    `homes` gives the panel, or -1, and the s of points that are known to be on the curve.
    """
    points, reach = to_complex(high), np.broadcast_to(reach, len(panels))
    centres, radii = panels.discs
    point, panel = in_discs(points, centres, radii + reach)
    s, offset = np.zeros(len(point)) if homes is None else homes[1][point], np.zeros(len(point), complex)
    sought = slice(None) if homes is None else np.flatnonzero(homes[0][point] != panel)
    some = point[sought]
    s[sought], offset[sought] = closest(panels, panel[sought], points[some], to_complex(low.take(some, axis=0)))
    near = np.abs(offset) < reach[panel]
    return NearPairs(point[near], panel[near], s[near], offset[near])


def closest(panels: Panels, panel: np.ndarray, high: np.ndarray, low: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each complex point and its panel, the closest s and the offset from there."""
    steps = int(np.clip(8 * panels.turning.max(), 8, 128))
    grid = np.linspace(-1, 1, steps + 1)
    table = polynomials.basis(grid, panels.shape.shape[1]).astype(complex)
    s = np.empty(len(panel))
    for part in blocks(len(panel), 8192):
        i = panel[part]
        target = (high[part] - panels.start[i]) + (low[part] - panels.start_low[i])
        some, row = np.unique(i, return_inverse=True)
        gaps, velocities = target[:, None] - (panels.shape[some] @ table)[row], panels.slope[some] @ table
        j = (gaps.real**2 + gaps.imag**2).argmin(axis=1)
        lower, upper = grid[np.maximum(j - 1, 0)], grid[np.minimum(j + 1, steps)]
        ahead = (gaps[np.arange(len(j)), j] / velocities[row, j]).real
        guess = np.clip(grid[j] + ahead, lower, upper)
        inner = np.flatnonzero((np.abs(grid[j]) < 1) | (ahead * grid[j] < 0))
        guess[inner] = descend(panels, i[inner], target[inner], guess[inner], lower[inner], upper[inner])
        s[part] = guess
    return s, offsets(panels, panel, s, high, low)


def offsets(panels: Panels, panel: np.ndarray, s: np.ndarray, high: np.ndarray, low: np.ndarray) -> np.ndarray:
    """point - γ(s), measured from the nearer end, so that two panels agree beside their joint."""
    anchor, step = panel + (s > 0) * len(panels), np.zeros(len(s), complex)
    inner = np.flatnonzero(np.abs(s) < 1)
    step[inner] = panels.from_end(panel[inner], s[inner])[1]
    return ((high - panels.anchors[0][anchor]) - step) + (low - panels.anchors[1][anchor])


def descend(
    panels: Panels, panel: np.ndarray, target: np.ndarray, s: np.ndarray, lower: np.ndarray, upper: np.ndarray
) -> np.ndarray:
    """Newton's method, kept in [lower, upper], for the s closest to γ(-1) + target."""
    result, active = s.copy(), np.arange(len(s))
    if not len(s):
        return result
    rows = panels.shape[panel.min() : panel.max() + 1]
    terms = np.flatnonzero((np.abs(rows) > EPS / 16 * np.abs(rows[:, 1:2])).any(axis=0))[-1] + 1
    series = panels.shape[panel, :terms].T.copy()
    for _ in range(60):
        place, velocity, bend = _jet(series, s)
        gap, square = target - place, velocity.real**2 + velocity.imag**2
        pull = (gap * velocity.conj()).real
        lower, upper = np.where(pull > 0, s, lower), np.where(pull < 0, s, upper)
        step = pull / np.maximum(square - (gap * bend.conj()).real, 1e-6 * square)
        new = np.clip(s + step, -1, 1)
        astray = (new < lower) | (new > upper)
        new = np.where(astray, (lower + upper) / 2, new)
        result[active] = new
        going = np.abs(new - s) > np.where(astray, 1e-15, 1e-8)
        if not going.any():
            break
        s = new
        if not going.all():
            active, s, lower, upper, target = (a[going] for a in (active, s, lower, upper, target))
            series = series[:, going]
    return result


def _jet(series: np.ndarray, s: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A (K, n) series and two derivatives, by Clenshaw's recurrence; row k holds derivative k over 2^k·k!."""
    newer, older = np.zeros((2, 3, len(s)), complex)
    twice = (2 * s).astype(complex)
    for term in series[:0:-1]:
        np.subtract(twice * newer, older, out=older)
        older[0] += term
        older[1:] += newer[:-1]
        newer, older = older, newer
    value = s * newer - older
    return value[0] + series[0], 2 * value[1] + newer[0], 8 * value[2] + 4 * newer[1]


def ellipse_reach(panels: Panels, rho: float) -> np.ndarray:
    """(m,) how far from each panel its polynomial takes the Bernstein ellipse ρ; at most 2.5 lengths."""
    if rho not in (known := _reaches.setdefault(panels, {})):
        w = rho * np.exp(2j * np.pi * np.arange(16) / 16)
        z, terms, parts = (w + 1 / w) / 2, panels.shape.shape[1], []
        table = polynomials.basis(z, terms) - polynomials.basis(z.real.clip(-1, 1), terms)
        for shape, lengths in ((panels.shape[i], panels.lengths[i]) for i in blocks(len(panels), 2048)):
            shape = np.where(np.abs(shape) > 2 * EPS * lengths[:, None], shape, 0)
            # The margin covers what lies between the samples.
            parts.append(np.minimum(1.05 * np.abs(shape @ table).max(axis=1), 2.5 * lengths))
        known[rho] = np.concatenate(parts)
    return known[rho]
