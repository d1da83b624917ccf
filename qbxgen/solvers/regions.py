"""How nested curves divide the plane."""

import numpy as np

from qbxgen.geometry.curves.boundary import Boundary


def bounded_parts(boundary: Boundary, side: int) -> np.ndarray:
    """For each node, the outer curve of the connected part of the region that it borders; −1 if unbounded."""
    encloses_region = boundary.depth % 2 == (side > 0)
    return np.where(encloses_region, np.arange(len(boundary.depth)), boundary.parent)[boundary.curve_index]


def over_each_curve(boundary: Boundary, values: np.ndarray) -> np.ndarray:
    """(curves, cols): the integrals of (n, cols) nodal values."""
    firsts = np.flatnonzero(np.diff(boundary.curve_index, prepend=-1))
    return np.add.reduceat(boundary.weights[:, None] * values, firsts)


def enclosed(boundary: Boundary, totals: np.ndarray, side: int) -> np.ndarray:
    """For each curve, the sum of `totals` over the curves within a loop that runs along its `side`."""
    within = totals.copy()
    for curve in np.argsort(-boundary.depth):
        if boundary.parent[curve] >= 0:
            within[boundary.parent[curve]] += within[curve]
    return within - totals * (boundary.depth % 2 == (side > 0))[:, None]
