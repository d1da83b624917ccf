"""Connected components, without the wait for SciPy's import."""

import numpy as np


def components(count: int, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """For each of `count` nodes, the lowest node that the links a[i] to b[i] connect it with."""
    root = np.arange(count)
    while (apart := root[a] != root[b]).any():
        a, b = a[apart], b[apart]
        np.minimum.at(root, np.maximum(root[a], root[b]), np.minimum(root[a], root[b]))
        while not np.array_equal(higher := root[root], root):
            root = higher
    return root


def numbered(roots: np.ndarray) -> np.ndarray:
    """What `components` returns, as numbers from zero in the same order."""
    return (np.cumsum(roots == np.arange(len(roots))) - 1)[roots]


def least_in_groups(group: np.ndarray, *keys: np.ndarray) -> np.ndarray:
    """For each group that occurs, in order, the index with the least keys; the first key counts most."""
    order = np.lexsort((*keys[::-1], group))
    return order[np.diff(group[order], prepend=group.min(initial=0) - 1) != 0]
