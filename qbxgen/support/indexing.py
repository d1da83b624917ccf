"""Vectorized loops over ragged ranges."""

from collections.abc import Iterator

import numpy as np


def expand(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every (i, j) with j < counts[i], in order."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def tiles_of(bounds: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The runs between `bounds` cut into tiles of at most `size`: the run, the start and the stop of each."""
    run, place = expand(-(-np.diff(bounds) // size))
    first = bounds[run] + size * place
    return run, first, np.minimum(first + size, bounds[run + 1])


def blocks(count: int, size: int) -> Iterator[slice]:
    """Slices that cover range(count), at least one, so that temporaries stay in cache."""
    return (slice(i, i + size) for i in range(0, max(count, 1), size))


def search(starts: np.ndarray, values: np.ndarray, first: np.ndarray, last: np.ndarray) -> np.ndarray:
    """The greatest i in [first, last] with starts[i] <= value; `starts` is sorted within each such range."""
    if values.size and first.min() == first.max() and last.min() == last.max():
        begin, end = first.flat[0], last.flat[0]
        return begin + np.searchsorted(starts[begin + 1 : end + 1], values, side="right")
    found = np.broadcast_to(first, values.shape)
    for bit in reversed(range(int((last - first).max(initial=0)).bit_length())):
        trial = np.minimum(found + (1 << bit), last)
        found = np.where(starts[trial] <= values, trial, found)
    return found


def least_of_each(group: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """For each group that occurs, in order, the index of its least size. It takes no sorting."""
    count = group.max(initial=-1) + 1
    least, best = np.full(count, np.inf), np.full(count, -1)
    np.minimum.at(least, group, sizes)
    found = np.flatnonzero(sizes == least[group])
    best[group[found]] = found
    return best[best >= 0]


def bounds_of(counts: np.ndarray) -> np.ndarray:
    """Where runs of these lengths start, and where the last one ends."""
    return np.concatenate([[0], np.cumsum(counts, dtype=np.int64)])


def joined_ranges(starts: np.ndarray, stops: np.ndarray) -> np.ndarray:
    """All of `starts[i]:stops[i]`, joined."""
    bounds = bounds_of(stops - starts)
    indices = np.repeat(starts - bounds[:-1], stops - starts)
    indices += np.arange(len(indices))
    return indices
