"""Cross approximation: a matrix from a few of its rows and columns."""

import numpy as np

_CHECKED = 400
_HARMLESS_NOISE = 1e-5
_MAX_GAIN = 0.15  # a pivot that is pure rounding error adds about 0.25


def _lu(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Packed LU factors by partial pivoting, and the rows in the order of the pivots."""
    from scipy.linalg import get_lapack_funcs

    factors, swaps, _ = get_lapack_funcs("getrf", (matrix,))(matrix)
    order = list(range(len(matrix)))
    for row, other in enumerate(swaps.tolist()):
        order[row], order[other] = order[other], order[row]
    return factors, np.array(order[: len(swaps)])


def _inverted(factors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """U⁻¹ and D⁻¹L⁻¹, where L and U have unit diagonals."""
    from scipy.linalg import get_lapack_funcs

    if not len(factors):
        return factors, factors
    pivots = factors.diagonal()[:, None]
    invert, one = get_lapack_funcs("trtri", (factors,)), np.eye(len(factors))
    upper = np.triu(invert(factors / pivots, lower=0, unitdiag=1)[0], 1) + one
    return upper, (np.tril(invert(factors, lower=1, unitdiag=1)[0], -1) + one) / pivots


def inverse_factors(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Two factors whose product is the inverse. Applied in turn they are stable; their product is not."""
    if not len(matrix):
        return matrix, matrix
    factors, order = _lu(matrix)
    upper, lower = _inverted(factors)
    return upper, lower.take(order.argsort(), axis=1)


def _rank(factors: np.ndarray, noise: np.ndarray) -> tuple[int, float]:
    """How many pivots to take, and the size of what that leaves out, if above 1.

    An inverse that magnifies the `noise` of the rows would do so again on every level of the tree.
    """
    pivots = np.abs(factors.diagonal())
    rank = int(np.flatnonzero(pivots > 1).max(initial=-1)) + 1
    rank = int(np.append(pivots[:rank], 0).argmin())  # stop at an exact zero
    if rank and noise.max() > _HARMLESS_NOISE:
        upper, lower = _inverted(factors[:rank, :rank])
        gains = np.linalg.norm(upper, axis=0) * np.linalg.norm(lower * noise[:rank], axis=1)
        rank = int(np.count_nonzero(np.cumsum(gains**2) <= _MAX_GAIN**2))
    return rank, float(pivots[rank : rank + 4].max(initial=1))


def cross(
    matrix: np.ndarray, noise: np.ndarray, most: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray, float]:
    """Up to `most` rows and columns, and the error with which they give the rest: 1 if `noise` allows.

    Partial pivoting on a sketch, then across, then down again comes close to complete pivoting, at the
    speed of a matrix product.
    """
    from scipy import fft

    length, signed = fft.next_fast_len(matrix.shape[1], True), matrix * rng.choice([-1.0, 1.0], matrix.shape[1])
    sketch = (
        fft.fft(signed, length, overwrite_x=True) if np.iscomplexobj(matrix) else fft.dct(signed, n=length) / 2**0.5
    )
    factors, rows = _lu(sketch[:, rng.permutation(length)[: min(*matrix.shape, most)]])
    rows = rows[: np.flatnonzero(np.abs(factors.diagonal()) > 1).max(initial=0) + 5]
    columns = _lu(matrix[rows].T)[1]
    factors, rows = _lu(matrix[:, columns])
    rank, error = _rank(factors, noise[rows])
    return rows[:rank], columns[:rank], error


def low_rank(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Two thin factors whose product is `matrix` to about 1."""
    most, rng = 64 + len(matrix) // 4, np.random.default_rng(0)
    while True:
        rows, columns, _ = cross(matrix, np.zeros(len(matrix)), most, rng)
        if len(rows) < 0.85 * most:
            upper, lower = inverse_factors(matrix[np.ix_(rows, columns)])
            return matrix[:, columns] @ upper, lower @ matrix[rows]
        most *= 2


def miss(matrix: np.ndarray, rank: int) -> float:
    """The largest error with which the first `rank` rows and columns give some hundreds of the others."""
    rows, columns = (np.arange(rank, size, 1 + (size - rank) // _CHECKED) for size in matrix.shape)
    upper, lower = inverse_factors(matrix[:rank, :rank])
    guess = (matrix[rows, :rank] @ upper) @ (lower @ matrix[:rank, columns])
    return float(np.abs(matrix[np.ix_(rows, columns)] - guess).max())
