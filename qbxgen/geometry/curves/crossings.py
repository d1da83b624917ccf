"""The check that no curve meets another, or itself."""

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.atlas import Atlas, Mesh
from qbxgen.geometry.curves.candidates import in_discs
from qbxgen.geometry.curves.panels import Panels
from qbxgen.geometry.curves.proximity import bounding_discs, closest
from qbxgen.support.double_double import EPS
from qbxgen.support.indexing import blocks

_GRID = np.linspace(-1, 1, 17)


def require_apart(atlas: Atlas, mesh: Mesh, panels: Panels) -> None:
    """`panels` must resolve the curves to rounding, and none may turn far."""
    short, long = _suspects(panels)
    for part in blocks(len(short), 4096):
        if meeting := _meeting(atlas, panels, short[part], long[part]):
            (a, s), (b, other) = sorted(meeting)
            first, second = panels.curve[a], panels.curve[b]
            who = f"curves {first} and {second} cross or touch"
            if first == second:
                who = f"{f'curve {first}' if len(atlas.curves) > 1 else 'the curve'} crosses or touches itself"
            raise QbxError(
                f"{who}: {atlas.describe(mesh, a, s)} meets {atlas.describe(mesh, b, other)}; "
                "move them apart, or trace the outline of their union as one curve"
            )


def _suspects(panels: Panels) -> tuple[np.ndarray, np.ndarray]:
    """Pairs of panels, the smaller first, that neither their discs nor the strips along them separate."""
    centres, radii = bounding_discs(panels)
    a, b = in_discs(centres, centres, 2.01 * radii)
    keep = (radii[a] < radii[b]) | ((radii[a] == radii[b]) & (a < b))
    # Two flat arcs that leave a joint in opposite directions cannot meet again.
    keep &= ~((panels.next[a] == b) & ~panels.corner_end[a]) & ~((panels.next[b] == a) & ~panels.corner_end[b])
    a, b = a[keep], b[keep]
    slack = 1e-3 * radii[a] + 64 * EPS * (np.abs(centres[b]) + panels.lengths.sum())
    axis = panels.shape[:, 1].conj() / np.abs(panels.shape[:, 1])
    width = np.abs((panels.shape[:, 2:] * axis[:, None]).imag).sum(axis=1)
    keep = np.abs(centres[a] - centres[b]) <= radii[a] + radii[b] + slack
    for i, j in ((a, b), (b, a)):
        across = radii[j] * np.abs((axis[i] / axis[j]).imag) + width[i] + width[j]
        keep &= np.abs(((centres[j] - centres[i]) * axis[i]).imag) <= across + slack
    return a[keep], b[keep]


def _meeting(atlas: Atlas, panels: Panels, a: np.ndarray, b: np.ndarray) -> list[tuple[int, float]] | None:
    """Zoom in on the place of each panel a that is closest to its b, until they are clearly apart or meet."""
    first, second = panels.curve[a], panels.curve[b]
    blur = EPS * (16 * atlas.size + 2 * np.abs(atlas.origin))
    own = np.minimum(32 * EPS * atlas.size[first], 1e-3 * panels.lengths[a])
    touch = np.where(first == second, own, blur[first] + blur[second])
    joined = (panels.next[a] == b) | (panels.next[b] == a)
    top_speed = np.abs(panels.slope[a]).sum(axis=1)
    middle, half = np.zeros(len(a)), 1.0
    while len(a):
        s = np.clip(middle[:, None] + half * _GRID, -1, 1)
        high, low = panels.position(a[:, None], s)
        flat = closest(panels, np.repeat(b, len(_GRID)), high.ravel(), low.ravel())
        foot, offset = (array.reshape(s.shape) for array in flat)
        distance = np.abs(offset)
        clear = (np.abs(foot) < 1) & (distance > touch[:, None])
        side = np.sign((offset / panels.velocity(b[:, None], foot)).imag) * clear
        flips = side[:, 1:] * side[:, :-1] < 0
        crossed = flips.any(axis=1)
        # Panels that share a corner are at distance zero there; only a change of side counts against them.
        joined &= ~crossed
        rows, best = np.arange(len(a)), np.where(crossed, flips.argmax(axis=1), distance.argmin(axis=1))
        least, middle, half = distance[rows, best], s[rows, best], half / 8
        met = ~joined & ((least <= touch) | (crossed & (half < 1e-10)))
        if met.any():
            i = met.argmax()
            return [(a[i], middle[i]), (b[i], foot[i, best[i]])]
        going = ~joined & (crossed | (least <= top_speed * half + touch)) & (half > EPS / 8)
        a, b, touch, joined, top_speed, middle = (x[going] for x in (a, b, touch, joined, top_speed, middle))
    return None
