"""The names of the stretches of one curve."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.chart import TICKS


class Names(NamedTuple):
    """`labels[i]` holds from the tick `starts[i]` to the next start. The empty label is no name."""

    starts: np.ndarray
    labels: tuple[str, ...]

    @staticmethod
    def of(starts: np.ndarray, labels: Sequence[str]) -> "Names":
        """With neighbours of one name merged."""
        new = [i for i, label in enumerate(labels) if i == 0 or label != labels[i - 1]]
        return Names(starts[new], tuple(str(labels[i]) for i in new))

    def at(self, ticks: np.ndarray) -> list[str]:
        return [self.labels[i] for i in np.searchsorted(self.starts, ticks, side="right") - 1]

    def painted(self, name: str, lower: int, upper: int) -> "Names":
        """With `name` in place of whatever lay between two ticks."""
        starts = np.union1d(self.starts, [lower, upper % TICKS])
        covered = (starts >= lower) & (starts < upper)
        return Names.of(starts, [name if new else old for new, old in zip(covered, self.at(starts), strict=True)])


UNNAMED = Names(np.zeros(1, np.int64), ("",))


def as_name(name: object) -> str:
    """None stands for no name."""
    if name is not None and (not isinstance(name, str) or "\0" in name):
        raise QbxError(f'a name must be text, such as "wall", not {name!r:.80}')
    return str(name or "")
