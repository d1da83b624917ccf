"""Points as the device sees them."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Points:
    """Positions `high + low`, in two parts so that tiny distances far from the origin stay accurate.

    `high` and `low` are (n, dim). `vectors` is (n, v, dim): the directions, such as normals, that the
    integrand reads at each point. As a source, a point is left out for targets within its `reach`, (n,).
    """

    high: np.ndarray
    low: np.ndarray
    vectors: np.ndarray
    reach: np.ndarray

    @classmethod
    def at(
        cls,
        high: np.ndarray,
        low: np.ndarray | None = None,
        vectors: np.ndarray | None = None,
        reach: np.ndarray | None = None,
    ) -> "Points":
        return cls(
            high,
            np.broadcast_to(0.0, high.shape) if low is None else low,
            np.empty((len(high), 0, high.shape[1])) if vectors is None else vectors,
            np.broadcast_to(0.0, len(high)) if reach is None else reach,
        )

    @classmethod
    def joined(cls, *parts: "Points") -> "Points":
        return cls(*(np.concatenate(arrays) for arrays in zip(*(vars(p).values() for p in parts), strict=True)))

    def __len__(self) -> int:
        return len(self.high)

    def __getitem__(self, index: np.ndarray | slice) -> "Points":
        if isinstance(index, np.ndarray) and index.dtype.kind == "i":
            return Points(*(_taken(array, index) for array in vars(self).values()))
        return Points(*(array[index] for array in vars(self).values()))


def _taken(array: np.ndarray, index: np.ndarray) -> np.ndarray:
    """Zeros that were never stored stay so."""
    if len(array) and not array.strides[0]:
        return np.broadcast_to(array[0], (len(index), *array.shape[1:]))
    return array.take(index, axis=0)
