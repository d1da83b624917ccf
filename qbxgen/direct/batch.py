"""Gathers many small blocks of kernel values into one launch for each term."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from qbxgen.direct.terms import Term
from qbxgen.runtime.sums import Interaction, PairSum
from qbxgen.support.indexing import bounds_of
from qbxgen.support.points import Points

PAIRS_AT_ONCE = 2**20


class _Job(NamedTuple):
    targets: np.ndarray | Points
    sources: np.ndarray | Points
    receive: Callable[[np.ndarray], None]


class Batch:
    """Blocks are evaluated when there are enough of them, and at `flush`."""

    def __init__(self, terms: Sequence[Term]) -> None:
        self._terms, self._pairs = terms, 0
        self._jobs: dict[int, list[_Job]] = defaultdict(list)

    def add(
        self,
        term: int,
        targets: np.ndarray | Points,
        sources: np.ndarray | Points,
        receive: Callable[[np.ndarray], None],
    ) -> None:
        """`receive` is to get K between these points, or the term's own of these indices, and may overwrite it."""
        self._jobs[term].append(_Job(targets, sources, receive))
        self._pairs += len(targets) * len(sources)
        if self._pairs >= PAIRS_AT_ONCE:
            self.flush()

    def flush(self) -> None:
        for number in sorted(self._jobs):
            term, jobs = self._terms[number], self._jobs.pop(number)
            jobs.sort(key=lambda job: isinstance(job.sources, Points) - isinstance(job.targets, Points))
            targets, sources, receivers = zip(*jobs, strict=True)
            blocks = kernel_blocks(
                term.interaction,
                _joined(targets, term.targets.points, term.interaction.target_vectors),
                list(map(len, targets)),
                _joined(sources, term.sources.points, term.interaction.source_vectors),
                list(map(len, sources)),
            )
            for receive, block in zip(receivers, blocks, strict=True):
                receive(block)
        self._pairs = 0


def _joined(parts: Sequence[np.ndarray | Points], own: Points, vectors: int) -> Points:
    clouds: list[Points] = []
    for is_given, run in groupby(parts, lambda part: isinstance(part, Points)):
        alike = list(run)
        clouds += alike if is_given else [own[np.concatenate(alike)]]  # type: ignore[arg-type]
    if not vectors:
        clouds = [Points.at(x.high, x.low, reach=x.reach) for x in clouds]
    return clouds[0] if len(clouds) == 1 else Points.joined(*clouds)


def kernel_blocks(
    interaction: Interaction, targets: Points, heights: Sequence[int], sources: Points, widths: Sequence[int]
) -> Iterator[np.ndarray]:
    """K without its scale between each run of the targets and that of the sources, from one launch for each column."""
    (rows, cols), starts = interaction.shape, bounds_of(np.array(widths))
    groups = bounds_of(np.array(heights)), np.arange(len(starts)), starts[:-1], starts[1:]
    pairs, first = PairSum(interaction, targets, sources, *groups), 0
    download = interaction.device.queue.download
    columns = [download(pairs.separately(x), (pairs.pairs, rows), interaction.program.dtype) for x in np.eye(cols)]
    for height, width in zip(heights, widths, strict=True):
        parts = [x[first : first + height * width].reshape(height, width, rows).transpose(0, 2, 1) for x in columns]
        yield (parts[0] if cols == 1 else np.stack(parts, axis=3)).reshape(height * rows, width * cols)
        first += height * width
