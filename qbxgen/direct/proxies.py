"""Points around a cluster that stand for everything far from it, whatever equation the kernel solves, if any."""

from functools import lru_cache, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from qbxgen.direct.batch import Batch
from qbxgen.direct.clusters import NEAR
from qbxgen.direct.matrix import KernelMatrix
from qbxgen.direct.sites import Balls, Sites
from qbxgen.direct.terms import Index, Selection
from qbxgen.support.double_double import two_sum
from qbxgen.support.points import Points

HELD_OUT = 8  # the last proxies of a cluster test what the others gave
_ON_RIM = 0.7


class Proxies(NamedTuple):
    points: Points
    distances: np.ndarray  # in units of the rim's


@lru_cache(maxsize=32)
def _pattern(count: int, dim: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Directions, normals, and depths from 0 on the rim, which is all that a PDE needs, to 1 at the far end."""
    rng = np.random.default_rng(count)
    rim, bulk = round(_ON_RIM * count), count - round(_ON_RIM * count)
    directions, normals = rng.normal(size=(2, count + HELD_OUT, dim))
    if dim == 2:
        turns = np.concatenate([np.arange(rim) / rim, np.arange(bulk + HELD_OUT) * (5**0.5 - 1) / 2]) + 0.1 / rim
        directions = np.column_stack([np.cos(2 * np.pi * turns), np.sin(2 * np.pi * turns)])
    depths = np.concatenate([np.zeros(rim), np.linspace(0, 1, bulk + 1)[1:], np.linspace(-0.3, 0.95, HELD_OUT).clip(0)])
    directions, normals = (x / np.linalg.norm(x, axis=1, keepdims=True) for x in (directions, normals))
    return directions, normals, depths


def proxies_around(ball: Balls, count: int, extent: float, sites: Sites) -> Proxies:
    """`count` and those held out: on the rim of the near zone, close behind it, and at all scales up to `extent`.

    With random normals, the integrand itself spans the field of sources with any normal.
    """
    (directions, normals, depths), rim = _pattern(count, sites.dim), NEAR * max(ball.radius[0], 1e-30 * extent)
    octaves = max(np.log2(extent / rim), 0.0)
    distances = 2 ** (min(octaves, 2) * depths + max(octaves - 2, 0) * (2 * depths - 1).clip(0) ** 2)
    high, low = two_sum(ball.high.T, ball.low.T + directions * (rim * distances)[:, None])
    if len(sites.periods):
        # Those near an image of the cluster stand for nothing, so they give way to the others.
        distances = (sites.gaps(Balls(high.T, low.T, 0 * distances), ball) + ball.radius) / rim
        if len(far := np.flatnonzero(distances > 0.9)):
            chosen = np.where(distances > 0.9, np.arange(len(distances)), np.resize(far, len(distances)))
            high, low, distances = high[chosen], low[chosen], distances[chosen]
    return Proxies(Points.at(high, low, normals[:, None]), distances)


class FarField:
    """What some unknowns send to their proxies through each term, and what they receive, once `batch` has run."""

    def __init__(self, matrix: KernelMatrix, members: np.ndarray, proxies: Proxies, batch: Batch) -> None:
        self._fields: list[tuple[Index, np.ndarray]] = []  # places among the members, and (places, proxies, components)
        for number in matrix.in_columns.terms_at(members):
            own = matrix.terms[number].sources.select(members)
            batch.add(number, proxies.points, own.points, partial(self._receive, own, proxies, 1))
        for number in matrix.in_rows.terms_at(members):
            own = matrix.terms[number].targets.select(members)
            batch.add(number, own.points, proxies.points, partial(self._receive, own, proxies, 0))

    def _receive(self, own: Selection, proxies: Proxies, axis: int, block: np.ndarray) -> None:
        block = own.combined(block, axis)
        self._fields.append((own.where, _normalised(block.T if axis else block, proxies)))

    def beside(self, first: np.ndarray, held_out: bool = False) -> np.ndarray:
        """`first`, which has a row for each member, and to its right the fields."""
        fields = [(where, x[:, -HELD_OUT:] if held_out else x[:, :-HELD_OUT]) for where, x in self._fields]
        starts = np.cumsum([first.shape[1], *(values[0].size for _, values in fields)])
        result = np.zeros((len(first), starts[-1]), first.dtype)
        result[:, : starts[0]] = first
        for (where, values), (start, stop) in zip(fields, pairwise(starts), strict=True):
            result[where, start:stop] = values.reshape(len(values), -1)
        return result


def _normalised(block: np.ndarray, proxies: Proxies) -> np.ndarray:
    """Every far point gets relative accuracy, unless the kernel is near a zero there or has decayed exponentially."""
    values = block.reshape(len(block), len(proxies.distances), -1)
    sizes = np.abs(values).max(axis=0)
    if not (is_finite := np.isfinite(sizes)).all():  # the formula need not hold where the geometry is not
        values, sizes = np.where(is_finite, values, 0), np.where(is_finite, sizes, 0)
    distances, dim = proxies.distances[:, None], proxies.points.high.shape[1]
    typical = sizes[distances[:, 0] < 1.5 * distances.min()].mean(axis=0) * (distances.min() / distances) ** dim
    values *= 1 / np.maximum(np.maximum(sizes, typical), 1e-290)
    return values
