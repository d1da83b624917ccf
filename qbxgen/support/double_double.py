"""Sums and products that keep their rounding errors, so that a position is `high + low`."""

import numpy as np

EPS = float(np.finfo(float).eps)
Pair = tuple[np.ndarray, np.ndarray]


def two_sum(a: np.ndarray, b: np.ndarray) -> Pair:
    """a + b rounded, and what the rounding lost (Knuth). Real or complex."""
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


def two_product(a: np.ndarray, b: np.ndarray) -> Pair:
    """a·b rounded, and what the rounding lost (Dekker). Real."""
    (a1, a2), (b1, b2) = _halves(a), _halves(b)
    product = a * b
    return product, ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2


def _halves(a: np.ndarray) -> Pair:
    scaled = a * (2.0**27 + 1)
    upper = scaled - (scaled - a)
    return upper, a - upper


def add(high: np.ndarray, low: np.ndarray, step: np.ndarray) -> Pair:
    """(high + low) + step."""
    total, lost = two_sum(high, step)
    return two_sum(total, lost + low)


def running_sums(steps: np.ndarray, counts: np.ndarray) -> Pair:
    """The partial sums up to and with each step, begun afresh for each run of `counts` steps."""
    if len(counts) == 1:
        high = np.cumsum(steps)
        return high, np.append(0, np.cumsum(two_sum(high[:-1], steps[1:])[1]))
    high, low = np.empty((2, len(steps)), steps.dtype)
    starts, bits = np.cumsum(counts) - counts, np.frexp(counts)[1]
    for size in set(bits.tolist()):  # runs of like length are the rows of one table
        runs = np.flatnonzero(bits == size)
        columns = np.arange(counts[runs].max())
        index, used = starts[runs, None] + columns, columns < counts[runs, None]
        table = steps.take(index, mode="clip")
        sums, lost = np.cumsum(table, axis=1), np.zeros_like(table)
        lost[:, 1:] = np.cumsum(two_sum(sums[:, :-1], table[:, 1:])[1], axis=1)
        high[index[used]], low[index[used]] = sums[used], lost[used]
    return high, low


def mapped_points(matrix: np.ndarray, high: np.ndarray, low: np.ndarray) -> Pair:
    """The (n, 2) points `high + low` under a real 2×2 matrix, again in two parts."""
    matrix = np.asarray(matrix, float)
    first, first_lost = two_product(high[:, :1], matrix[:, 0])
    second, second_lost = two_product(high[:, 1:], matrix[:, 1])
    return add(first, first_lost + second_lost + low @ matrix.T, second)


def to_complex(points: np.ndarray) -> np.ndarray:
    """(..., 2) reals as (...) complex numbers."""
    return np.ascontiguousarray(points, float).view(complex)[..., 0]


def to_pairs(points: np.ndarray) -> np.ndarray:
    """(...) complex numbers as (..., 2) reals."""
    return np.ascontiguousarray(np.asarray(points, complex)[..., None]).view(float)
