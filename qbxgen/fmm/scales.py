"""How large a kernel is at each distance, and so what error an expansion may make there."""

from functools import cached_property

import numpy as np

from qbxgen.fmm.grid import DEPTH
from qbxgen.fmm.lists import Lists
from qbxgen.fmm.proxies import View, directions, inside, offsets_of, proxies
from qbxgen.support.points import Points

_DECAY = 6  # relative accuracy is kept for kernels that decay no faster than this power
_NOISE = 10  # no goal is below this many times the rounding error of the kernel
_SAMPLED_PAIRS = 5000
_SAMPLED_BOXES = 200


class Scales:
    """The kernel of `view` at distances up to `extent`, to be expanded with relative error `eps`."""

    def __init__(self, view: View, extent: float, eps: float) -> None:
        self.view, self.extent, self.eps = view, extent, eps
        self._radii = extent * 2 ** np.arange(-DEPTH - 10, 2, 0.5)

    @cached_property
    def _magnitudes(self) -> np.ndarray:
        return _magnitudes(self.view, self._radii)

    def envelope(self, distance: np.ndarray | float) -> np.ndarray:
        """A size for the kernel that has no zeros and does not follow an exponential decay down."""
        slope = _DECAY * np.log(self._radii)
        with np.errstate(divide="ignore"):
            sizes = np.exp(np.maximum.accumulate(np.log(self._magnitudes) + slope) - slope)
        return sizes[self._radii.searchsorted(distance)]

    def errors(self, outer: np.ndarray, size: float) -> np.ndarray:
        """The allowed error and the typical rounding error at the `outer` proxies of a box, (2, n)."""
        # A second difference over so short a step is rounding error alone.
        shaken = np.tile(outer, (3, 1, 1))
        offsets_of(shaken)[:] *= 1 + 2.0**-36 * np.array([-1, 0, 1])[:, None, None]
        probes = inside(self.view.dim, size, 4, 0, np.random.default_rng(0))
        values = self.view.blocks(shaken.reshape(-1, outer.shape[1]), probes).reshape(3, len(outer), -1)
        with np.errstate(invalid="ignore"):
            noise = np.abs((values[0] - values[1]) + (values[2] - values[1])).max(axis=1) / 4
        scale = np.maximum(np.abs(values[1]).max(axis=1), self.envelope(np.linalg.norm(offsets_of(outer), axis=1)))
        noise = np.maximum(noise, 1e-16 * scale)
        return np.stack([np.maximum(np.maximum(self.eps * scale, _NOISE * noise), 1e-290), noise])


def _magnitudes(view: View, radii: np.ndarray) -> np.ndarray:
    rng = np.random.default_rng(0)
    offsets = np.repeat(radii, 4)[:, None] * directions(4 * len(radii), view.dim, rng)
    values = view.blocks(proxies(offsets, rng), proxies(np.zeros((2, view.dim)), rng))
    return np.where(np.isfinite(values), np.abs(values), 0).reshape(len(radii), -1).max(axis=1)


def overstatement(scales: Scales, lists: Lists, targets: Points, sources: Points) -> tuple[float, str]:
    """How many times larger the kernel is between boxes than between their points, and why.

    Expansions are accurate relative to the first, and a sum must be relative to the second.
    """
    t, s = lists.targets, lists.sources
    levels = np.concatenate([t.level[lists.m2l[0]], t.level[lists.p2l[0]], s.level[lists.m2p[1]]])
    if not len(levels):
        return 1.0, ""
    smallest, largest = scales.extent * 2.0 ** -levels.max(), scales.extent * 2.0 ** -levels.min()
    some = [x.high[tree.order[tree.start[:_SAMPLED_BOXES]]] for x, tree in ((targets, t), (sources, s))]
    farthest = max(np.linalg.norm(some[0][:, None] - some[1], axis=2).max(), largest)
    closest = _short_distance(lists, targets, sources) or smallest
    spans = (closest, farthest), (largest / 2, farthest), (farthest, farthest + 2 * largest)
    radii = np.concatenate([np.geomspace(*span, 16) for span in spans])
    anywhere, afar, beyond = np.maximum(_magnitudes(scales.view, radii).reshape(3, -1).max(axis=1), 1e-300)
    with np.errstate(over="ignore"):
        return max(
            (scales.envelope(smallest) / anywhere, f"has all but vanished at {closest:.3g}, about the least distance"),
            (beyond / afar, f"grows too fast at {farthest:.3g}, about the greatest distance"),
        )


def _short_distance(lists: Lists, targets: Points, sources: Points) -> float:
    """The least distance in a sample of the closest pairs that count, or 0 if there is none."""
    t, s = lists.targets, lists.sources
    kinds = lists.p2p, lists.m2p, lists.p2l, lists.m2l
    boxes = np.hstack([pairs[:, :: 1 + pairs.shape[1] // _SAMPLED_PAIRS] for pairs in kinds])
    first, last = s.start[boxes[1]], s.stop[boxes[1]] - 1
    i = t.order[t.start[boxes[0]]]
    j = s.order[np.stack([first, np.minimum(first + 1, last), last])]
    offsets = (targets.high[i] - sources.high[j]) + (targets.low[i] - sources.low[j])
    distances = np.linalg.norm(offsets, axis=-1)
    distances = distances[distances > sources.reach[j]]
    return float(distances.min()) if len(distances) else 0.0
