"""Many vectors as mixtures of a few. A thousand plane waves span only about twice the wavelengths round a body."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import qr

from qbxgen.direct.dense import product

_FEWEST = 100  # columns that are worth the search
_SPARE = 8
_NEGLIGIBLE = 1e-14


class Columns(NamedTuple):
    """The columns of `basis @ mixture`, or of `basis` alone."""

    basis: np.ndarray
    mixture: np.ndarray | None = None

    @classmethod
    def spanning(cls, columns: np.ndarray) -> "Columns":
        """With a basis of far fewer columns, if one holds each to rounding."""
        sizes, most = np.linalg.norm(columns, axis=0), min(columns.shape) // 4
        if columns.shape[1] < _FEWEST or not sizes.all():
            return cls(columns)
        sketch = product(np.random.default_rng(0).normal(size=(most, len(sizes))) / sizes, columns.T).T
        basis, triangle = qr(sketch, overwrite_a=True, mode="economic", check_finite=False)
        rank = np.flatnonzero(np.abs(triangle.diagonal()) > _NEGLIGIBLE * abs(triangle[0, 0]))[-1] + _SPARE
        return cls(columns) if rank > most else cls(basis[:, :rank], basis[:, :rank].conj().T @ columns)

    @property
    def width(self) -> int:
        return (self.basis if self.mixture is None else self.mixture).shape[1]

    def rows(self, apply: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """A row for each column: its image under a linear map of columns."""
        images = apply(self.basis).T
        return images if self.mixture is None else self.mixture.T @ images
