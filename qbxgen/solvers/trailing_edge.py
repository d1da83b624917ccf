"""Where the flow leaves an airfoil, and the limit there of the angle that its conformal map gives."""

import warnings
from typing import NamedTuple

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.curve import Curve
from qbxgen.support.arguments import as_reals
from qbxgen.support.double_double import to_complex

_REAR = 0.02  # of the length: how far from the rear end a corner may be
_DISTANCES = 2.0 ** -np.arange(0, 8, 0.5)
_TERMS = 7
_CHORD = 1e-9  # of the size


class TrailingEdge(NamedTuple):
    t: float
    point: complex
    outward: complex  # along the bisector, as far as the sides beside the edge stay analytic and nearly straight
    power: float  # the map behaves like this power of the distance: 1/2 at a cusp, and 1 where the curve is smooth
    nose_t: float
    nose: complex

    def approach(self) -> np.ndarray:
        return self.point + self.outward * _DISTANCES

    def limit(self, angles: np.ndarray) -> tuple[float, float]:
        """From the map's angle at the points of `approach`: its angle at the edge, and how uncertain that is.

        The map is a series in r^(j·power + k).
        """
        found = np.unique(np.round([j * self.power + k for j in range(1, 9) for k in range(8)], 9))
        limits = []
        for count in (_TERMS - 1, _TERMS):
            terms = _DISTANCES[:, None] ** np.append(0, found[:count])
            limits.append(np.linalg.lstsq(terms, angles, rcond=1e-11)[0][0])
        return float(limits[1]), float(abs(limits[1] - limits[0]))


def find_trailing_edge(curve: Curve, given: float | None) -> TrailingEdge:
    t = np.union1d(np.linspace(0, 1, 2001)[:-1], curve.corners)
    z = to_complex(curve(t))
    if given is not None and (np.ndim(t_given := as_reals(given, "trailing_edge")) or not 0 <= t_given <= 1):
        raise QbxError(f"trailing_edge must be a parameter t of the airfoil, from 0 to 1, not {given!r:.60}")
    place = _rear(curve, t, z) if given is None else float(given) % 1
    joints = np.append(curve.corners, curve.breaks)
    apart = abs((joints - place + 0.5) % 1 - 0.5)
    place = float(joints[apart.argmin()]) if (apart < 1e-9).any() else place
    point, (arrives, leaves) = complex(*curve(place)[0]), _headings(curve, place)
    turn = _turn(curve, arrives, leaves)
    nose_t = _furthest(curve, point, t[abs(z - point).argmax()])
    nose = complex(*curve(nose_t)[0])
    others = abs(to_complex(curve(joints[apart >= 1e-9])) - point)
    reach = min(
        others[others > 1e-9 * abs(nose - point)].min(initial=np.inf) / (30 if turn else 10), 1e-3 * abs(nose - point)
    )
    outward = arrives * np.exp(0.5j * np.sign(curve.chart.area) * (turn - np.pi))
    return TrailingEdge(place, point, complex(reach * outward), np.pi / (np.pi + turn), nose_t, nose)


def _headings(curve: Curve, t: float) -> tuple[complex, complex]:
    """The unit tangents into and out of a place. Short chords give them even where the parameter comes to rest."""
    steps = to_complex(curve((t + np.outer([-1, 1], 2.0 ** -np.arange(5, 50)).ravel()) % 1) - curve(t)).reshape(2, -1)
    back, ahead = (
        side[abs(abs(side) - _CHORD * (curve.chart.size + abs(curve.chart.origin))).argmin()] for side in steps
    )
    return complex(-back / abs(back)), complex(ahead / abs(ahead))


def _turn(curve: Curve, arrives: complex, leaves: complex) -> float:
    """Positive at a convex corner. A cusp is taken to point outward."""
    turn = float(np.sign(curve.chart.area) * np.angle(leaves / arrives))
    return np.pi if abs(turn) > np.pi - 1e-3 else turn if abs(turn) > 1e-5 else 0.0


def _rear(curve: Curve, t: np.ndarray, z: np.ndarray) -> float:
    first = z[abs(z - z[0]).argmax()]
    second = z[abs(z - first).argmax()]
    front, rear = sorted([first, second], key=lambda end: end.real)
    along = ((to_complex(curve(curve.corners)) - front) / (rear - front)).real
    corners = curve.corners[along > 1 - _REAR]
    turns = np.array([_turn(curve, *_headings(curve, corner)) for corner in corners])
    corners, turns = corners[turns > np.radians(25)], turns[turns > np.radians(25)]
    if len(corners) == 1 or (turns > np.radians(135)).any():
        return float(corners[turns.argmax()])
    if len(corners):  # a blunt end: halfway along it, the short way round
        offsets = (corners - corners[0] + 0.5) % 1 - 0.5
        return float((corners[0] + (offsets.min() + offsets.max()) / 2) % 1)
    place = _furthest(curve, front, t[abs(z - front).argmax()])
    warnings.warn(
        "the airfoil has no sharp end on its right, so the flow is taken to leave at its rearmost point, "
        f"t = {place:.6g}; the lift depends on that choice, which trailing_edge= makes",
        stacklevel=4,
    )
    return place


def _furthest(curve: Curve, point: complex, t: float) -> float:
    for step in 5e-4 / 8.0 ** np.arange(7):
        trials = (t + step * np.linspace(-1, 1, 17)) % 1
        t = float(trials[abs(to_complex(curve(trials)) - point).argmax()])
    return t
