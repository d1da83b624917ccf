"""Sealed outlines as curves. Segments are polynomials or arcs, so their charts need no adaptive fitting."""

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry import polynomials
from qbxgen.geometry.curves.chart import BREAK, CORNER, SMOOTH, TERMS, TICKS, Chart, to_ticks
from qbxgen.geometry.curves.curve import Curve
from qbxgen.geometry.curves.names import Names
from qbxgen.io.drawings.chain import Chain
from qbxgen.io.drawings.drawing import Outline
from qbxgen.io.drawings.segments import Affine
from qbxgen.io.drawings.smoothing import smoothed
from qbxgen.support.double_double import EPS, to_pairs
from qbxgen.support.indexing import expand

_FAR = 100  # times the length of an outline
_SLOW = 0.02  # of a segment's top speed; below it the parameter may come to rest, which takes the general fitter
_SCAN = np.linspace(-1, 1, 41)


def to_curves(outlines: list[Outline]) -> list[Curve]:
    curves = []
    for outline in outlines:
        try:
            curves.append(to_curve(outline))
        except QbxError as error:
            raise QbxError(f"{outline.where}: {error}") from None
    return curves


def to_curve(outline: Outline) -> Curve:
    """`outline` has no gaps left, and its `rounding` is how far a control point may be moved."""
    # Far from 0, as on a map, floating point bends every join; about a near origin they can be made tangent again.
    segments, first = outline.segments, outline.segments[0].start
    origin = first if abs(first) > _FAR * sum(segment.extent for segment in segments) else 0j
    if origin:
        segments = [segment.mapped(Affine(origin=-origin)) for segment in segments]
    rounding = max(outline.rounding, 1e-14 * abs(origin))
    segments = smoothed(segments, outline.closed, rounding, min(outline.digit, rounding))
    chain = Chain(segments, origin)
    arriving, leaving = chain.joins()
    # Where a handle has no length the curvature is unbounded, which calls for a corner's refinement.
    corner = chain.resting() | (abs(np.angle(leaving * arriving.conj())) > chain.blur())
    corner[0] |= not outline.closed
    starts = np.where(corner, CORNER, BREAK if corner.all() else np.where(chain.continues(), SMOOTH, BREAK))
    naming = Names.of(to_ticks(chain.edges[:-1]), [segment.name for segment in segments])
    if chart := _chart(chain, starts, outline.closed):
        return Curve.from_chart(chart, naming, chain.position)
    t = chain.edges[:-1]
    fitted = Curve(
        lambda t: to_pairs(chain.position(t)),
        t[starts == CORNER],
        breaks=t[starts == BREAK],
        derivative=lambda t: to_pairs(chain.derivative(t)),
        closed=outline.closed,
    )
    return renamed(fitted, naming)


def renamed(curve: Curve, naming: Names) -> Curve:
    return Curve.from_chart(curve.chart, naming, curve._position)


def _chart(chain: Chain, starts: np.ndarray, closed: bool) -> Chart | None:
    """`starts` are the joints at the start of each segment. None if some segment needs the general fitter."""
    if chain.weights is not None or chain.rests.any():
        return None
    counts = np.ceil(abs(chain.sweep) / 2).clip(1).astype(int)
    index, j = expand(counts)
    ticks = to_ticks(chain.edges)
    edges = np.append(ticks[index] + np.diff(ticks)[index] // counts[index] * j, TICKS)
    s = (j[:, None] + (polynomials.chebyshev_rule(TERMS)[0] + 1) / 2) / counts[index, None]
    values = chain.at(index[:, None], s)[1] * (TICKS / np.diff(ticks))[index, None]
    speed = abs(np.column_stack([values, polynomials.coefficients(values) @ polynomials.basis(_SCAN, TERMS)]))
    if not (speed.min(axis=1) > _SLOW * speed.max(axis=1)).all():
        return None
    velocity = polynomials.without_noise(polynomials.coefficients(values))
    joints = np.roll(np.where(j == 0, starts[index], SMOOTH), -1)
    origin = complex(chain.origin + chain.start[0])
    return Chart(edges, velocity, 8 * EPS * speed.max(axis=1), joints, origin, closed)
