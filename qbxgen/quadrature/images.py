"""A kernel's singular points other than its source: the row of a periodic one, images in walls, and undeclared ones."""

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.support.double_double import to_complex
from qbxgen.support.indexing import blocks
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbolic.loci import Locus, loci_of, reduced

PANELS_IN_A_PERIOD = 4  # so that no panel is near two images of one target
_MOST_SHIFTS = 2_000
_MOST_CHANGE = 0.45  # of a squared distance over half a panel: the point is then beyond the Bernstein ellipse 3
_LEVELS_FOR_UNDECLARED, _MOST_NEW_PANELS = 3, 5_000


def row_shifts(period: tuple[float, float] | None, boundary: Boundary, targets: np.ndarray) -> np.ndarray:
    """(k, 2): zero, then the other whole periods that may bring one of the (m, 2) targets near a panel."""
    if period is None or not len(targets):
        return np.zeros((1, 2))
    step, (centres, radii) = complex(*period), boundary.panels.discs
    along, own, reach = (to_complex(targets) / step).real, (centres / step).real, 4 * radii / abs(step)
    first, last = np.ceil((own - reach).min() - along.max()), np.floor((own + reach).max() - along.min())
    if last - first > _MOST_SHIFTS:
        raise QbxError(
            f"the curves span {(last - first) / 2:.3g} periods of the kernel, and the limit is {_MOST_SHIFTS // 2}; "
            "the kernel repeats them by itself, so give the curves of one period"
        )
    return np.outer([0, *(j for j in range(int(first), int(last) + 1) if j)], period)


def beside_the_curves(period: tuple[float, float] | None, nodes: np.ndarray, points: np.ndarray) -> np.ndarray:
    """The (m, 2) `points`, with those far along the row moved by whole periods to the `nodes`."""
    if period is None:
        return points
    along, own = ((to_complex(x) / complex(*period)).real for x in (points, nodes))
    return points - np.outer(np.rint(along - along.clip(own.min(), own.max())), period)


def clear_of_singularities(integrand: Integrand, boundary: Boundary, targets: np.ndarray) -> Boundary:
    """`boundary`, split until the kernel has no singular point near a panel but the source and its periodic row."""
    kernels = dict.fromkeys(layer.kernel for layer in integrand.layers)
    if not len(targets) or not (loci := [locus for kernel in kernels for locus in loci_of(kernel)]):
        return boundary
    width = float(np.ptp(np.concatenate([targets, boundary.points]), axis=0).max())
    for locus in (x for x in loci if x.may_be_within(1.2 * width)):
        _require_one_side(locus, boundary)
        boundary = _cleared(locus, boundary, to_complex(targets))
    return boundary


def _require_one_side(locus: Locus, boundary: Boundary) -> None:
    places = to_complex(boundary.points)
    for wall in locus.walls:
        sides = np.sign(wall(np.zeros(()), places))
        crossed = (sides[1:] * sides[:-1] <= 0) & (np.diff(boundary.curve_index) == 0)
        if crossed.any():
            raise QbxError(
                f"{locus}, and curve {boundary.curve_index[crossed.argmax()]} meets its own image there, near "
                f"{boundary.points[crossed.argmax()].round(9).tolist()}; keep it to one side of that wall or axis"
            )


def _cleared(locus: Locus, boundary: Boundary, targets: np.ndarray) -> Boundary:
    most = 4 * len(boundary.panels) + _MOST_NEW_PANELS
    for level in range(200):
        crowded, close = _too_close(locus, boundary, targets)
        if not close.any():
            break
        targets, is_stuck = targets[close], (crowded & boundary.panels_at_floor).any() or len(crowded) > most
        if is_stuck or (level >= _LEVELS_FOR_UNDECLARED and (locus.has_cut or not locus.moves)):
            mend = (
                "keep the points and the curves to one side of the wall or axis"
                if locus.moves and not locus.has_cut
                else "declare period= if the formula repeats, or keep the curves and the points clear of it"
            )
            raise QbxError(
                f"{locus}, which the target ({targets[0].real:.6g}, {targets[0].imag:.6g}) meets with a source on the "
                f"curve; {mend}"
            )
        boundary = boundary.refined(crowded)
    return boundary


def _too_close(locus: Locus, boundary: Boundary, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The panels over which the locus's expression changes too much for some target; and those targets."""
    lengths = boundary.panels.lengths
    places = boundary.panels.positions(np.array([-1.0, 0.0, 1.0]))[0].T[:, None]
    crowded, close = np.zeros(len(lengths), bool), np.zeros(len(targets), bool)
    for part in blocks(len(targets), 1 + 2**15 // len(lengths)):
        middle = reduced(targets[part, None] - places[1], locus.kernel.period)
        steps = middle + (places[1] - places)
        values, counts = locus.values(steps, places), np.True_
        with np.errstate(all="ignore"):
            if locus.holds_at_source:  # what is left without its zero there
                values = values / locus.values(1e-3 * steps, places)
                counts = np.abs(middle) > np.maximum(2 * lengths, 1e-3 * boundary.atlas.size.max())
            change = np.maximum(np.abs(values[0] - values[1]), np.abs(values[2] - values[1]))
            flagged = (change >= _MOST_CHANGE * np.abs(values[1])) & np.isfinite(change) & counts
        crowded |= flagged.any(axis=0)
        close[part] = flagged.any(axis=1)
    return crowded, close
