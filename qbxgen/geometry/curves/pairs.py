"""Which panels may touch, and how one runs past the other."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from qbxgen.geometry.curves.candidates import in_discs
from qbxgen.geometry.curves.capsules import close_capsules
from qbxgen.geometry.curves.panels import Panels
from qbxgen.geometry.curves.proximity import NearPairs, closest, near_pairs
from qbxgen.support.double_double import EPS, to_pairs
from qbxgen.support.indexing import blocks

# What a sample is. Where several kinds touch at one place, the earliest names the place best.
TANGENCY, CROSSING, OWN_END, OTHER_END, BETWEEN = range(5)
PARALLEL = 1e-11  # a smaller slant may be noise
_CROWD = 200  # panels in the disc around one, past which discs are too blunt a test
_INNER = np.linspace(-1, 1, 13)[1:-1]


class Samples(NamedTuple):
    """Places `s` on the first panel of each `pair`, seen from the closest place, `foot`, on the second."""

    pair: np.ndarray
    kind: np.ndarray
    s: np.ndarray
    foot: np.ndarray
    distance: np.ndarray
    height: np.ndarray  # signed, above the second panel or the tangents that continue it
    slant: np.ndarray  # the sine of the angle between the two

    def take(self, index: np.ndarray) -> "Samples":
        return Samples(*(array[index] for array in self))

    @staticmethod
    def merged(*parts: "Samples") -> "Samples":
        """In order along each pair."""
        whole = Samples(*map(np.concatenate, zip(*parts, strict=True)))
        return whole.take(np.lexsort((whole.s, whole.pair)))


def suspects(panels: Panels, slack: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Pairs of panels, the smaller first, that may come within the sum of their `slack`."""
    centres, radii = panels.discs
    axis = panels.shape[:, 1].conj() / np.abs(panels.shape[:, 1])
    width = np.abs((panels.shape[:, 2:] * axis[:, None]).imag).sum(axis=1) + slack
    # Two arcs that leave a joint at more of an angle than they turn cannot meet again.
    arrives, leaves = panels.slope.sum(axis=1), panels.slope @ (-1.0) ** np.arange(panels.slope.shape[1])
    opening = np.abs(np.angle(-leaves[panels.next] / arrives)) - (panels.turning + panels.turning[panels.next])
    parts_from = np.where(panels.joined_end & (opening > 1e-3), panels.next, -1)
    radii, found = radii + slack, []
    for a, b in _candidates(panels, centres, radii, slack):
        keep = (radii[a] < radii[b]) | ((radii[a] == radii[b]) & (a < b))
        keep &= (parts_from[a] != b) & (parts_from[b] != a)
        a, b = a[keep], b[keep]
        margin = 1e-3 * radii[a]
        keep = np.abs(centres[a] - centres[b]) <= radii[a] + radii[b] + margin
        for i, j in ((a, b), (b, a)):
            across = radii[j] * np.abs((axis[i] / axis[j]).imag) + width[i] + width[j]
            keep &= np.abs(((centres[j] - centres[i]) * axis[i]).imag) <= across + margin
        found.append((a[keep], b[keep]))
    a, b = map(np.concatenate, zip(*found, strict=True))
    return a, b


def _candidates(
    panels: Panels, centres: np.ndarray, radii: np.ndarray, slack: np.ndarray
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Batches that hold every close pair with the smaller panel first, and maybe in the other order too."""
    if _is_crowded(centres, centres, radii):
        a, b = close_capsules(centres, panels.shape[:, 1], _bulge(panels) + slack)
        yield np.append(a, b), np.append(b, a)
        return
    for part in blocks(len(panels), 16384):
        a, b = in_discs(centres, centres[part], 2.01 * radii[part])
        yield a, b + part.start


def points_on(panels: Panels, high: np.ndarray, low: np.ndarray, reach: np.ndarray) -> NearPairs:
    """As `near_pairs`, in any order, for complex points and a reach far below the lengths of the panels."""
    (centres, radii), count = panels.discs, len(panels)
    if not _is_crowded(high, centres, radii):
        return near_pairs(panels, to_pairs(high), to_pairs(low), reach)
    half, radius = (np.pad(x, (0, len(high))) for x in (panels.shape[:, 1], _bulge(panels) + reach))
    panel, point = np.sort(close_capsules(np.append(centres, high), half, radius), axis=0)
    panel, point = (x[(panel < count) & (point >= count)] for x in (panel, point - count))
    s, offset = closest(panels, panel, high[point], low[point])
    return NearPairs(*(x[np.abs(offset) < reach[panel]] for x in (point, panel, s, offset)))


def _is_crowded(points: np.ndarray, centres: np.ndarray, radii: np.ndarray) -> bool:
    if len(points) <= _CROWD:
        return False
    some = np.argsort(radii)[:: -1 - len(radii) // 128]
    return bool(np.mean([(np.abs(points - centres[i]) < 2 * radii[i]).sum() for i in some]) > _CROWD)


def _bulge(panels: Panels) -> np.ndarray:
    """How far a panel can stray from its linear part, with room for rounding."""
    return np.abs(panels.shape[:, 2:]).sum(axis=1) + 1e-9 * panels.lengths + 4 * EPS * np.abs(panels.start)


def samples(panels: Panels, a: np.ndarray, b: np.ndarray, blur: np.ndarray, reach: np.ndarray) -> Samples:
    """Enough places on each panel a to include all where it crosses b, or is closest to it within `reach`.

    A sample of the kind OTHER_END is the closest place to an end of b that is within reach; its foot is that end.
    """

    def seen(pair: np.ndarray, kind: int, s: np.ndarray) -> Samples:
        foot, offset = closest(panels, b[pair], *panels.position(a[pair], s))
        own, other = (v / np.abs(v) for v in (panels.velocity(a[pair], s), panels.velocity(b[pair], foot)))
        return Samples(pair, np.full(len(s), kind), s, foot, np.abs(offset), (offset / other).imag, (own / other).imag)

    twice, ends = np.tile(np.arange(len(a)), 2), np.repeat([-1.0, 1.0], len(a))
    anchor = b[twice] + (ends > 0) * len(panels)
    s, offset = closest(panels, a[twice], *(part[anchor] for part in panels.anchors))
    theirs, touches = seen(twice, BETWEEN, s), np.abs(offset) <= reach[twice]
    theirs.kind[touches], theirs.foot[touches] = OTHER_END, ends[touches]
    curved = np.flatnonzero(panels.turning[a] + panels.turning[b] > 1e-15)
    inner = seen(np.repeat(curved, len(_INNER)), BETWEEN, np.tile(_INNER, len(curved)))
    found = Samples.merged(seen(twice, OWN_END, ends), theirs, inner)
    speed = np.abs(panels.slope[a]).sum(axis=1)

    for kind, field, noise in ((TANGENCY, "slant", np.full(len(a), PARALLEL)), (CROSSING, "height", blur / 4)):
        value, pair = getattr(found, field), found.pair[1:]
        before, after = value[:-1], value[1:]
        changes = (pair == found.pair[:-1]) & (before * after < 0) & (np.abs(before - after) > noise[pair])
        changes &= found.distance[:-1] + found.distance[1:] <= 1.01 * speed[pair] * np.diff(found.s) + 2 * reach[pair]
        if len(i := np.flatnonzero(changes)):
            found = Samples.merged(found, _roots(seen, kind, field, found.take(i), found.take(i + 1)))
    return found


def _roots(
    seen: Callable[[np.ndarray, int, np.ndarray], Samples], kind: int, field: str, lower: Samples, upper: Samples
) -> Samples:
    """Where `field` vanishes between samples of opposite signs, by the Illinois method."""
    pair, old, new, at_old, at_new = lower.pair, lower.s, upper.s, getattr(lower, field), getattr(upper, field)
    done = []
    for steps_left in range(60, -1, -1):
        s = np.clip(new - at_new * (new - old) / (at_new - at_old), np.minimum(old, new), np.maximum(old, new))
        value = getattr(trial := seen(pair, kind, s), field)
        going = (np.abs(s - new) > 1e-15) & (value != 0) & (steps_left > 0)
        done.append(trial.take(~going))
        if not going.any():
            break
        crossed = value * at_new < 0
        old, at_old = np.where(crossed, new, old)[going], np.where(crossed, at_new, at_old / 2)[going]
        pair, new, at_new = pair[going], s[going], value[going]
    return Samples.merged(*done)
