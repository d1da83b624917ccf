"""Panels that fit the data: an end on each jump or kink, and short ones on features that the first nodes miss."""

from collections.abc import Callable

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry import polynomials
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.nodes import Nodes
from qbxgen.quadrature.source_grid import to_chebyshev
from qbxgen.solvers.refining import parents
from qbxgen.support.double_double import EPS
from qbxgen.support.indexing import expand

# From nodes, in order of curve and on every curve, to (equations, n, columns) values.
Data = Callable[[Nodes], np.ndarray]

# The gap between samples, over the length of the whole boundary and over that of their own curve.
_GAP_OF_BOUNDARY, _GAP_OF_CURVE = 0.9e-4, 0.9e-3
_ORDER = 6  # of the differences in which a singular point stands out
_WINDOW = np.linspace(0, 1, 31)
_BLUR = 1e3  # roundings of a point within which a jump is at a panel's end
_GRADED_TO = 1e-3  # of the curve's size; the solver's own refinement goes on from there
_MAX_ADDED_PANELS = 4096
_MAX_ROUNDS = 40


def fitted_to_data(boundary: Boundary, data: Data, tol: float) -> Boundary:
    """The boundary with a panel end on each jump and kink of `data`, and panels whose nodes see its narrow features.

    It is returned as it is if its nodes already hold the data to `tol`. Noise is left alone, and the search ends
    after a few thousand panels, so the caller must still check the data between the nodes.
    """
    lengths = np.bincount(boundary.panels.curve, boundary.panels.lengths)
    gaps = np.minimum(_GAP_OF_BOUNDARY * lengths.sum(), _GAP_OF_CURVE * lengths)
    given, pending, scale = boundary, np.arange(len(boundary.panels)), np.zeros(1)
    most = len(given.panels) + _MAX_ADDED_PANELS
    for _ in range(_MAX_ROUNDS):
        panel, lower, upper, scale = _misfits(boundary, data, pending, gaps, scale, tol)
        if not len(panel) or len(boundary.panels) + len(panel) > most:
            break
        s = _singular_points(boundary, data, panel, lower, upper, scale)
        is_cut = np.abs(s) < 1 - 2 * _margin(boundary)[panel]
        # On a panel as short as a few gaps, the nodes see all that the samples did.
        halved = panel[~is_cut & (boundary.panels.lengths > 4 * gaps[boundary.panels.curve])[panel]]
        if not is_cut.any() and not len(halved):
            break
        finer = boundary.with_corners(panel[is_cut], s[is_cut]) if is_cut.any() else boundary
        finer = finer.graded(np.isin(parents(boundary, finer), halved), 0, balance=False)
        boundary, pending = finer, np.flatnonzero(np.isin(parents(boundary, finer), np.append(panel[is_cut], halved)))
    if len(panel := _broken_ends(boundary, data, scale, tol)):
        boundary = boundary.with_corners(panel, np.ones(len(panel)))
    return given if boundary is given else _graded(boundary, most - len(boundary.panels))


def _values(boundary: Boundary, data: Data, panel: np.ndarray, s: np.ndarray) -> np.ndarray:
    """(n, equations, columns) at places on any of the curves."""
    firsts = boundary.mesh.runs()[0]
    panel, s = np.append(panel, firsts), np.append(s, np.full(len(firsts), polynomials.gauss(boundary.nodes)[0][0]))
    order = np.argsort(panel, kind="stable")
    values = data(boundary.nodes_at(panel[order], s[order])).swapaxes(0, 1)
    return values[np.argsort(order)[: -len(firsts)]]


def _largest(values: np.ndarray, scale: np.ndarray) -> np.ndarray:
    """Over the equations and columns, each relative to its equation's scale."""
    return (np.abs(values).max(axis=-1) / np.where(scale > 0, scale, 1)).max(axis=-1)


def _margin(boundary: Boundary) -> np.ndarray:
    """For each panel, the stretch of s at its ends where rounding decides on which side of a jump a point lies."""
    reach = np.abs(boundary.panels.start) + boundary.atlas.size[boundary.panels.curve]
    return _BLUR * EPS * reach / boundary.panels.lengths


def _misfits(
    boundary: Boundary, data: Data, pending: np.ndarray, gaps: np.ndarray, scale: np.ndarray, tol: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The pending panels whose nodes do not hold the data, the roughest stretch of each, and the data's size."""
    margin, (nodes, weights) = _margin(boundary), polynomials.gauss(boundary.nodes)
    pending = pending[margin[pending] < 0.01]
    if not len(pending):
        return pending, np.zeros(0), np.zeros(0), scale
    speed = (boundary.weights.reshape(-1, boundary.nodes) / weights).max(axis=1)[pending]
    # An even count keeps off the middle of a panel, where data such as sin(x)/x are likely to have no value.
    counts = 2 * np.maximum(np.ceil(speed / gaps[boundary.panels.curve[pending]]).astype(int) + 1, 12)
    (owner, j), starts = expand(counts), np.cumsum(counts) - counts
    s = (2 * j / (counts[owner] - 1) - 1) * (1 - margin[pending[owner]])
    values = _values(boundary, data, pending[owner], s)
    nodal = _values(boundary, data, np.repeat(pending, len(nodes)), np.tile(nodes, len(pending)))
    # Data may be unbounded at a panel's end.
    scale = np.maximum(scale, np.abs(values[(j > 0) & (j < counts[owner] - 1)]).max(axis=(0, 2)))
    nodal = nodal.reshape(len(pending), len(nodes), *nodal.shape[1:])
    table = polynomials.basis(s, len(nodes))
    series = np.tensordot(to_chebyshev(len(nodes)), nodal, (1, 1))
    fitted = sum(row[:, None, None] * terms.take(owner, axis=0) for row, terms in zip(table, series, strict=True))
    misfit = np.maximum.reduceat(_largest(fitted - values, scale), starts)
    found = []
    for i in np.flatnonzero(misfit > max(tol, 1e3 * EPS)):
        own = slice(starts[i], starts[i] + counts[i])
        roughness = _largest(np.diff(values[own], _ORDER, axis=0), scale)
        # What is rough all over the panel is noise, or so wide that the nodes see it.
        if misfit[i] > 4 * np.quantile(roughness, 0.25):
            peaks = np.flatnonzero(roughness > 0.9 * roughness.max())
            peak = peaks[len(peaks) // 2]  # of many like jumps the middle one, so that few rounds find them all
            found.append((pending[i], s[own][peak], s[own][peak + _ORDER]))
    panel, lower, upper = np.reshape(found, (-1, 3)).T
    return panel.astype(int), lower, upper, scale


def _singular_points(
    boundary: Boundary, data: Data, panel: np.ndarray, lower: np.ndarray, upper: np.ndarray, scale: np.ndarray
) -> np.ndarray:
    """The s in each stretch at which the data or a low derivative jumps; NaN where they are smooth.

    Each step magnifies the roughest part five times. A smooth feature soon fills the window, while a singular
    point stands out until either the window or its differences come down to rounding.
    """
    lower, upper, margin = lower.copy(), upper.copy(), _margin(boundary)[panel]
    steps, last_peak = np.zeros(len(panel), int), np.ones(len(panel))
    active = np.arange(len(panel))
    while len(active):
        s = lower[active, None] + (upper - lower)[active, None] * _WINDOW
        try:
            values = _values(boundary, data, np.repeat(panel[active], len(_WINDOW)), s.ravel())
        except QbxError:  # a sample fell on the very point where the data are infinite
            break
        roughness = _largest(np.diff(values.reshape(*s.shape, *values.shape[1:]), _ORDER, axis=1), scale)
        last_peak[active] = roughness.max(axis=1)
        stands_out = last_peak[active] > np.maximum(8 * np.median(roughness, axis=1), 2**_ORDER * EPS)
        active, s, peak = active[stands_out], s[stands_out], roughness.argmax(axis=1)[stands_out]
        lower[active], upper[active] = (s[np.arange(len(s)), peak + shift] for shift in (0, _ORDER))
        steps[active] += 1
        active = active[(upper - lower)[active] > np.maximum(margin[active] / _BLUR, 4 * EPS)]
    is_singular = (upper - lower < margin) | ((steps >= 2) & (last_peak < 1e4 * EPS))
    return np.where(is_singular, (lower + upper) / 2, np.nan)


def _broken_ends(boundary: Boundary, data: Data, scale: np.ndarray, tol: float) -> np.ndarray:
    """The panels that happen to end on a jump or a kink, where the curve has no corner."""
    panels, margin = boundary.panels, _margin(boundary)
    before = np.flatnonzero(~panels.corner_end & (np.maximum(margin, margin[panels.next]) < 1e-6))
    if not len(before):
        return before
    pair = np.stack([before, panels.next[before]], axis=1)
    # Equal steps along the curve, long and short. The first difference straddles the end, and the last ones do not.
    speed = np.abs(panels.velocity(pair, np.array([1.0, -1.0])))
    steps = np.multiply.outer([1e-3, 1e-5], speed.min(axis=1, keepdims=True) / speed)
    offsets = np.arange(2 * _ORDER + 1) - (_ORDER // 2 - 0.5)
    after = (offsets > 0).astype(int)
    s = np.where(after, -1, 1) + steps[:, :, after] * offsets
    values = _values(boundary, data, np.broadcast_to(pair[:, after], s.shape).ravel(), s.ravel())
    roughness = _largest(np.diff(values.reshape(*s.shape, *values.shape[1:]), _ORDER, axis=2), scale)
    stands_out = roughness[..., 0] > 8 * np.maximum(roughness[..., _ORDER // 2 :].max(axis=2), 2**_ORDER * EPS)
    return before[stands_out.all(axis=0) & (roughness[0, :, 0] > tol)]


def _graded(boundary: Boundary, room: int) -> Boundary:
    """With panels that shrink toward every corner, as far as there is room."""
    panels = boundary.panels
    levels = np.ceil(np.log2(panels.lengths / boundary.atlas.size[panels.curve] / _GRADED_TO)).clip(0)
    levels = np.stack([levels * panels.corner_end[panels.previous], levels * panels.corner_end])
    return boundary.graded(*levels.clip(0, max(room, 0) // max(int(np.count_nonzero(levels)), 1)))
