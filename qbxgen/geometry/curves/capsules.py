"""Which long, thin shapes come close, where discs around them would all overlap, as in a hatch or a grating.

A capsule is all within a radius of a segment. A tree groups capsules whose two ends are both near each other.
"""

import numpy as np

from qbxgen.support.indexing import blocks


def close_capsules(centre: np.ndarray, half: np.ndarray, radius: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """At least every pair that overlaps, once. The complex segments run from `centre - half` to `centre + half`."""
    half = np.where((half * np.exp(0.3j)).real < 0, -half, half)
    depth = (len(centre) - 1).bit_length()
    order = _sorted(np.column_stack([centre.real, centre.imag, half.real, half.imag]), depth)
    a, b = np.zeros((2, 1), int)
    for level in range(1, depth + 1):
        members = order.reshape(2**level, -1)
        middle, axis = centre[members].mean(axis=1), half[members].mean(axis=1)
        strays = np.abs(centre[members] - middle[:, None]) + np.abs(half[members] - axis[:, None])
        reach = (strays + radius[members]).max(axis=1)
        # A group of nothing but padding meets none.
        exists = np.arange(2**level) * members.shape[1] < len(centre)
        found = []
        for part in blocks(len(a), 8192):
            i, j = (2 * a[part, None] + [0, 0, 1, 1]).ravel(), (2 * b[part, None] + [0, 1, 0, 1]).ravel()
            i, j = (x[(i <= j) & exists[j]] for x in (i, j))
            close = _overlap(middle[j] - middle[i], axis[i], axis[j], reach[i] + reach[j])
            found.append((i[close], j[close]))
        a, b = map(np.concatenate, zip(*found, strict=True))
    return order[a[a < b]], order[b[a < b]]


def _sorted(places: np.ndarray, depth: int) -> np.ndarray:
    """2^depth indices, such that each half, quarter and so on is compact. Repeats of the last fill it up."""
    count = len(places)
    order = np.arange(count)
    for level in range(depth, 0, -1):
        starts, group = np.arange(0, count, 2**level), np.arange(count) >> level
        widest = (np.maximum.reduceat(places[order], starts) - np.minimum.reduceat(places[order], starts)).argmax(1)
        order = order[np.lexsort((places[order, widest[group]], group))]
    return order[np.minimum(np.arange(2**depth), count - 1)]


def _overlap(step: np.ndarray, first: np.ndarray, second: np.ndarray, reach: np.ndarray) -> np.ndarray:
    """Unless a line along or across one of the two half-segments parts them."""
    result = np.ones(len(step), bool)
    for own, other in ((first, second), (second, first)):
        length, turn = np.abs(own), np.exp(-1j * np.angle(own))
        gap, extent = step * turn, other * turn
        result &= np.abs(gap.imag) <= np.abs(extent.imag) + reach
        result &= np.abs(gap.real) <= np.abs(extent.real) + length + reach
    return result
