"""From a curve's functions to its chart, refusing what is not a piecewise smooth curve."""

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry import polynomials
from qbxgen.geometry.curves import singularities
from qbxgen.geometry.curves.chart import BREAK, CORNER, Chart, spot, to_ticks
from qbxgen.geometry.curves.fitting import MARGIN, Fitter, Pieces, fourier_derivative, measure_noise, on_ticks
from qbxgen.geometry.curves.formulas import Function
from qbxgen.geometry.curves.stalls import straightened
from qbxgen.support.double_double import EPS
from qbxgen.support.limits import MAX_COORDINATE

_SAME_KNOT = 4 * MARGIN
_GAP = 1e-10  # of the size; a smaller one is closed silently


def make_chart(
    position: Function, derivative: Function | None, corners: np.ndarray, breaks: np.ndarray, closed: bool
) -> Chart:
    def at(t: float) -> str:
        return spot(t, complex(position(np.array(t))), size)

    outline = position(np.linspace(0, 1, 98))
    size, extent = max(np.ptp(outline.real), np.ptp(outline.imag)), np.abs(outline).max()
    noise = max(measure_noise(position), EPS * extent)
    require_clear(outline, noise, 1 if derivative else 1e3)
    slack = _GAP * size + 100 * noise
    if closed and (gap := abs(outline[-1] - outline[0])) > slack:
        raise QbxError(
            f"the curve is not closed: it starts at {at(0)} and ends {gap:.3g} away at {at(1)}; "
            "t must run once around it from 0 to 1, unless you pass closed=False"
        )

    knots = _knots(corners, breaks)
    velocity = derivative or (fourier_derivative(position, noise) if closed and len(knots) == 2 else None)
    fitter = Fitter(velocity or position, differentiate=velocity is None)
    pieces, suspects = fitter.cover(knots)
    for _ in range(3):
        found = singularities.locate(fitter, position, suspects, knots)
        if not len(found):
            break
        knots = _knots(knots, found)
        pieces, suspects = fitter.cover(knots)

    edges = np.append(pieces.lower, 1.0)
    if (piece := _torn(pieces, np.diff(position(edges)), slack)) is not None:
        cause = ", or derivative is not dγ/dt" if derivative else ""
        raise QbxError(
            f"the curve jumps or has unbounded speed{cause} between {at(edges[piece])} and "
            f"{at(edges[piece + 1])}; it must be continuous, with a finite γ′"
        )
    joints = singularities.classify(pieces)
    for kind, declared in ((BREAK, np.append(knots[1:-1], breaks)), (CORNER, corners)):
        piece = np.searchsorted(edges, declared - _SAME_KNOT) - 1
        joints[piece] = np.maximum(joints[piece], kind)
    joints[-1] = joints[-1] if closed else CORNER
    origin, tip = complex(outline[0]), None if closed else complex(outline[-1])
    chart = Chart(to_ticks(edges), pieces.velocity, pieces.noise, joints, origin, closed, tip)
    return straightened(chart, singularities.stalls(pieces))


def require_clear(outline: np.ndarray, noise: float = 0.0, margin: float = 1.0) -> None:
    """Refuse a curve through these complex points if doubles cannot hold it, or it is not `margin` times its noise."""
    size, extent = max(np.ptp(outline.real), np.ptp(outline.imag)), np.abs(outline).max()
    if not extent <= MAX_COORDINATE or 0 < size < 1e-100:
        raise QbxError(f"the curve has size {size:.3g} and reaches {extent:.3g}; rescale it to other units")
    if size <= margin * (noise := max(noise, EPS * extent)):
        raise QbxError(
            f"the curve at {spot(0, outline[0], size)} is lost in noise: its size is {size:.3g} and its values are "
            f"uncertain by {noise:.3g}; enlarge it, move it nearer the origin, or compute it in double precision"
        )


def _knots(*groups: np.ndarray) -> np.ndarray:
    """Sorted, from 0 to 1, without repeats."""
    t = np.sort(on_ticks(np.concatenate(groups)))
    t = t[(np.diff(t, prepend=0.0) > _SAME_KNOT) & (t < 1 - _SAME_KNOT)]
    return np.concatenate([[0.0], t, [1.0]])


def _torn(pieces: Pieces, chords: np.ndarray, slack: float) -> int | None:
    """A piece whose velocity does not carry it from end to end, or does so in no time."""
    width = pieces.upper - pieces.lower
    travelled = polynomials.integral(pieces.velocity).sum(axis=1) * width / 2
    miss = np.where(width < 64 * MARGIN, np.abs(chords), np.abs(travelled - chords))
    return int(miss.argmax()) if miss.max() > slack else None
