"""Chebyshev and Legendre tables on [-1, 1]. Coefficients run along the last axis."""

from functools import cache

import numpy as np


@cache
def gauss(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Gauss–Legendre nodes and weights, found in extended precision where there is one."""
    k = np.arange(1, count)
    x = np.linalg.eigvalsh(np.diag(k / np.sqrt(4.0 * k * k - 1), -1)).astype(np.longdouble)
    for _ in range(2):
        table = _legendre(x, count + 1)
        slope = count * (table[-2] - x * table[-1]) / (1 - x * x)
        x = x - table[-1] / slope
    return ((x - x[::-1]) / 2).astype(float), (2 / ((1 - x * x) * slope**2)).astype(float)


def _legendre(x: np.ndarray, count: int) -> np.ndarray:
    table = [np.ones_like(x), x]
    for k in range(1, count - 1):
        table.append(((2 * k + 1) * x * table[k] - k * table[k - 1]) / (k + 1))
    return np.array(table[:count])


@cache
def legendre_tail(count: int) -> np.ndarray:
    """From values at 2·count Gauss nodes to the Legendre modes from `count` up, each of unit mean square."""
    x, weights = gauss(2 * count)
    return (_legendre(x, 2 * count) * weights * np.sqrt(2 * np.arange(2 * count) + 1)[:, None] / 2)[count:].T


def lagrange(count: int, s: np.ndarray, derivative: bool = False) -> np.ndarray:
    """(len(s), count): from values at the Gauss nodes to their interpolant, or its derivative, at s."""
    x, weights = gauss(count)
    barycentric = (-1.0) ** np.arange(count) * np.sqrt((1 - x * x) * weights)
    gaps = s[:, None] - x
    rows = barycentric / np.where(gaps == 0, 1e-200, gaps)
    rows /= rows.sum(axis=1, keepdims=True)
    if derivative:
        slope = barycentric / barycentric[:, None] / (x[:, None] - x + np.eye(count)) - np.eye(count)
        rows = rows @ (slope - np.diag(slope.sum(axis=1)))
    return rows


@cache
def chebyshev_rule(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Ascending points of the first kind, and the matrix from values there to coefficients."""
    odd = 2 * np.arange(count)[::-1] + 1
    angle = np.arccos(np.longdouble(-1)) / (2 * count)
    transform = 2 * np.cos(angle * (np.outer(odd, np.arange(count)) % (4 * count))) / count
    transform[:, 0] /= 2
    return np.cos(angle * odd).astype(float), transform.astype(float)


def coefficients(values: np.ndarray) -> np.ndarray:
    """Of the interpolant at the points of `chebyshev_rule`; exact for a constant."""
    count = values.shape[-1]
    middle = values[..., count // 2, None]
    result = (values - middle) @ chebyshev_rule(count)[1]
    result[..., :1] += middle
    return result


def basis(s: np.ndarray, count: int) -> np.ndarray:
    """(count, len(s)): T_k(s), so that `series @ basis` evaluates."""
    table = [np.ones_like(s), s]
    for _ in range(count - 2):
        table.append(2 * s * table[-1] - table[-2])
    return np.array(table[:count])


@cache
def gauss_basis(nodes: int, count: int) -> np.ndarray:
    """`basis` at the Gauss nodes."""
    return basis(gauss(nodes)[0], count)


@cache
def _derivative(count: int) -> np.ndarray:
    k, j = np.ogrid[:count, :count]
    return np.where((j < k) & ((k - j) % 2 == 1), np.where(j == 0, 1.0, 2.0) * k, 0)


def derivative(series: np.ndarray) -> np.ndarray:
    """d/ds, padded to the same length."""
    return series @ _derivative(series.shape[-1])


def integral(series: np.ndarray) -> np.ndarray:
    """The antiderivative that vanishes at s = -1; one term longer."""
    count = series.shape[-1]
    result = np.zeros((*series.shape[:-1], count + 1), series.dtype)
    result[..., 1:] = series
    result[..., 1] *= 2
    result[..., 1:-2] -= series[..., 2:]
    result[..., 1:] /= 2 * np.arange(1, count + 1)
    result[..., 0] = -(result @ (-1.0) ** np.arange(count + 1))
    return result


@cache
def quotient(count: int, end: int) -> np.ndarray:
    """The matrix from the series of f to that of (f(s) - f(end)) / (s - end), for end = ±1."""
    k, j = np.ogrid[:count, :count]
    return np.where(j < k, np.where(j == 0, 1.0, 2.0) * (k - j) * float(end) ** (k - j - 1), 0)


def restricted(series: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
    """Each row's series for its part [lower, upper] of [-1, 1]."""
    s = lower[:, None] + (upper - lower)[:, None] * (chebyshev_rule(series.shape[1])[0] + 1) / 2
    return without_noise(coefficients(evaluate(series[:, None], s)))


def without_noise(series: np.ndarray) -> np.ndarray:
    """Zero in place of the last terms, where they are rounding errors. Short panels then have few."""
    sizes = np.maximum.accumulate(np.abs(series)[:, ::-1], axis=1)[:, ::-1]
    return series * (sizes > 2 * np.finfo(float).eps * sizes[:, :1])


def chords(shape: np.ndarray) -> np.ndarray:
    """f(1) - f(-1) for each row, with the small terms added first."""
    return 2 * shape[:, 1::2][:, ::-1].sum(axis=1)


def trimmed(series: np.ndarray) -> np.ndarray:
    """Without the last terms, if they are zero in every row."""
    return series[:, : np.flatnonzero(series.any(axis=0)).max(initial=0) + 1]


def evaluate(series: np.ndarray, s: np.ndarray) -> np.ndarray:
    """Clenshaw's sum; series[..., k] broadcasts against s."""
    newer = np.zeros(np.broadcast_shapes(series.shape[:-1], s.shape), series.dtype)
    older, twice = newer.copy(), (2 * s).astype(series.dtype)
    for k in range(series.shape[-1] - 1, 0, -1):
        np.subtract(series[..., k], older, out=older)
        older += twice * newer
        newer, older = older, newer
    return series[..., 0] + (s * newer - older)
