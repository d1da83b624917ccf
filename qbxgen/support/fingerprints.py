"""A few numbers that tell whether two ranks hold the same array."""

import math
from typing import NamedTuple

import numpy as np

from qbxgen.support.indexing import blocks

_ENTRIES_AT_ONCE = 2**16
# Relative to the largest entry. Hosts round differently, so a hash of the bytes would refuse arrays that are alike.
_ROUNDING = 1e-12


class Fingerprint(NamedTuple):
    shape: tuple[int, ...]
    is_complex: bool
    mixture: complex  # Σ wᵢxᵢ, with random weights that are the same on every rank
    largest: float

    @classmethod
    def of(cls, array: np.ndarray) -> "Fingerprint":
        entries = array.ravel()
        random = np.random.default_rng(0)
        mixture = 0j
        largest = 0.0
        with np.errstate(over="ignore", invalid="ignore"):
            for part in blocks(len(entries), _ENTRIES_AT_ONCE):
                own = entries[part]
                mixture += complex((random.uniform(-1, 1, len(own)) * own).sum())
                largest = max(largest, float(np.abs(own).max(initial=0)))
        return cls(array.shape, np.iscomplexobj(array), mixture, largest)

    def differs_from(self, other: "Fingerprint") -> bool:
        """By more than rounding, which in a sum of n terms with random signs grows like √n."""
        if (self.shape, self.is_complex) != (other.shape, other.is_complex):
            return True
        allowed = _ROUNDING * math.sqrt(math.prod(self.shape)) * max(self.largest, other.largest)
        return bool(np.abs(self.mixture - other.mixture) > allowed)
