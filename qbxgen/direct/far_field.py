"""What the members of a cluster exchange with all that is far from it."""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from qbxgen.direct.batch import Batch
from qbxgen.direct.dense import Interpolation, interpolation
from qbxgen.direct.proxies import HELD_OUT, Proxies, Surroundings
from qbxgen.direct.sites import Balls
from qbxgen.direct.terms import Index, Selection, Term

_SLACK = 30  # held-out proxies may miss the goal by this factor


class FarField:
    """The fields between `members`, which lie in `ball`, and about `count` proxies."""

    def __init__(self, members: np.ndarray, ball: Balls, count: int, surroundings: Surroundings) -> None:
        self._members, self._ball, self._count, self._surroundings = members, ball, count, surroundings
        self._anywhere = surroundings.anywhere(ball, count)
        self._fields: list[tuple[Index, np.ndarray]] = []  # places among the members, and (places, proxies, components)

    def ask(self, terms: Sequence[Term], numbers: Iterable[int], is_outgoing: bool, batch: Batch) -> None:
        """Have `batch` evaluate what the members send through these terms, or else what they receive."""
        for number in numbers:
            term, proxies = terms[number], self._anywhere
            inner, outer = (term.sources, term.targets) if is_outgoing else (term.targets, term.sources)
            if self._surroundings.needs_true_points(term.interaction):
                proxies = self._surroundings.among(outer, self._ball, self._count)
            own = inner.select(self._members)
            ends = (proxies.points, own.points) if is_outgoing else (own.points, proxies.points)
            batch.add(number, ends[0], ends[1], partial(self._receive, own, proxies, is_outgoing))

    def _receive(self, own: Selection, proxies: Proxies, is_outgoing: bool, block: np.ndarray) -> None:
        block = own.combined(block, 1).T if is_outgoing else own.combined(block, 0)
        self._fields.append((own.where, _normalised(block, proxies)))

    def interpolation(self, near: np.ndarray, eps: float, guess: int) -> Interpolation | None:
        """Of these fields, and of `near`, which has a row for each member. None if it needs more proxies."""
        found = interpolation(self._beside(near, slice(-HELD_OUT)), eps, guess)
        miss = found.miss(self._beside(near[:, :0], slice(-HELD_OUT, None)))
        return found if miss <= _SLACK * eps or self._count > 2 * len(self._members) else None

    def _beside(self, first: np.ndarray, proxies: slice) -> np.ndarray:
        fields = [(where, values[:, proxies]) for where, values in self._fields]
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
    distances, dim = np.maximum(proxies.distances[:, None], 0.5), proxies.points.high.shape[1]
    typical = sizes[distances[:, 0] < 1.5 * distances.min()].mean(axis=0) * (distances.min() / distances) ** dim
    values *= 1 / np.maximum(np.maximum(sizes, typical), 1e-290)
    return values
