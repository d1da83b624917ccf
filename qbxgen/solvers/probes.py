"""Places between the nodes, and what a misfit there does to the field."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.solvers.refining import are_points

# Interpolation errors peak at a panel's ends, and between its nodes at extrema of the 16th Legendre polynomial.
_PLACES = np.array([-0.9995, -0.8156, -0.3724, 0.0, 0.3724, 0.8156, 0.9995])
_SHARES = np.array([0.002, 0.198, 0.2, 0.2, 0.2, 0.198, 0.002])


class Probes:
    """A few places on each panel of a boundary."""

    def __init__(self, boundary: Boundary) -> None:
        self.boundary, count = boundary, len(boundary.panels)
        self._places = np.repeat(np.arange(count), len(_PLACES)), np.tile(_PLACES, count)
        weights = np.outer(boundary.panels.lengths, _SHARES).ravel() * boundary.stretch(*self._places)
        self.nodes = boundary.nodes_at(*self._places, weights)

    @cached_property
    def interpolation(self) -> sparse.csr_matrix:
        return self.boundary.interpolation(*self._places)

    def _by_panel(self, values: np.ndarray) -> np.ndarray:
        return values.reshape(*values.shape[:-2], -1, len(self.boundary.panels), len(_PLACES))

    def peaks(self, values: np.ndarray) -> np.ndarray:
        """(..., panels) from (..., equations, probes) values."""
        return self._by_panel(values).max(axis=-3).max(axis=-1)

    def integrals(self, values: np.ndarray) -> np.ndarray:
        return self._by_panel(values * self.nodes.weights).sum(axis=-3).sum(axis=-1)


def or_one(sizes: np.ndarray) -> np.ndarray:
    """To divide by."""
    return np.where(sizes > 0, sizes, 1.0)


class Misfit(NamedTuple):
    """The relative error that each panel causes in the field: the greatest `local` counts, and the sum of `charges`."""

    local: np.ndarray
    charges: np.ndarray

    @classmethod
    def of(cls, probes: Probes, off: np.ndarray, given: np.ndarray, is_flux: np.ndarray, length: float) -> "Misfit":
        """From the (..., equations, probes) sizes of a misfit and of the data, with fluxes in values per length.

        A misfit in values counts by its maximum, as in the maximum principle. One in a flux is a charge, and counts
        by its integral, as does one on a panel that is a point. Each is relative to the data of both kinds.
        """
        perimeter = probes.nodes.weights.sum()
        peak, total = np.max(given * ~is_flux, axis=(-2, -1)), probes.integrals(given * is_flux).sum(axis=-1)
        values = off * ~is_flux / or_one(np.maximum(peak, total * length / perimeter))[..., None, None]
        local = np.where(are_points(probes.boundary), 2 * probes.integrals(values) / perimeter, probes.peaks(values))
        return cls(local, probes.integrals(off * is_flux) / or_one(np.maximum(total, peak))[..., None])

    @property
    def error(self) -> float:
        return float(self.local.max() + self.charges.sum())

    def excess(self, boundary: Boundary, tol: float) -> np.ndarray:
        """Each panel's multiple of what it may add."""
        lengths = boundary.panels.lengths
        return np.maximum(self.local, self.charges / np.maximum(lengths / lengths.sum(), 0.02)) / (tol / 2)
