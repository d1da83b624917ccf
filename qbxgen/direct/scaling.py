"""Scales a matrix so that one threshold serves panels of every size, and operators of every order."""

import numpy as np
from scipy import sparse

from qbxgen.direct.matrix import KernelMatrix, row_maxima

_ALIKE = 1e3


def equilibration(matrix: KernelMatrix, weights: np.ndarray, is_graded: bool) -> tuple[np.ndarray, np.ndarray]:
    """Factors for the rows and the columns that make the largest entries near the diagonal about 1.

    Rows that are too large, as a hypersingular operator's are on short panels, are scaled down. Then columns that
    are too small, as a single layer's are, are scaled up. That measures values and fluxes alike at every scale.
    `is_graded` tells that the weights change gradually, so that √weight would hide no small body beside a large one.
    """
    local, is_placed, counts = matrix.local, weights > 0, np.diff(matrix.local.indptr)
    sizes = magnitudes = np.abs(local.data)
    if not is_placed.all():
        sizes = magnitudes * np.repeat(is_placed, counts) * is_placed.take(local.indices)
    down = 1 / np.maximum(row_maxima(sizes, local.indptr), 1)
    sizes = sizes * np.repeat(down, counts)
    largest = np.zeros(len(weights))
    np.maximum.at(largest, local.indices, sizes)
    columns = _reciprocal(largest)
    sizes *= columns.take(local.indices)
    rows = down * _reciprocal(row_maxima(sizes, local.indptr))

    if is_graded and _are_densities(matrix, columns, weights):
        root = np.sqrt(np.where(is_placed, weights, 1.0))
        rows, columns = rows * root, columns / root
    if len(extra := np.flatnonzero(~is_placed)):
        squares = sparse.csr_matrix((magnitudes**2, local.indices, local.indptr), local.shape)
        columns[extra] = _reciprocal(np.sqrt(squares.T @ (rows * is_placed) ** 2))[extra]
        rows[extra] = _reciprocal(np.sqrt(squares[extra] @ columns**2))
    return rows, columns


def _are_densities(matrix: KernelMatrix, columns: np.ndarray, weights: np.ndarray) -> bool:
    """Whether every scaled unknown is a source in proportion to its weight, and none is a charge.

    Then √weight makes rows and columns alike, so they share a smaller skeleton. It would make a charge on a short
    panel the largest column of its cluster, never to be eliminated.
    """
    for sources in (term.sources for term in matrix.terms):
        own = sources.members
        strengths = row_maxima(np.abs(sources.matrix.data), sources.matrix.indptr) * columns[own] / weights[own]
        if strengths.max() > _ALIKE * strengths[weights[own].argmax()]:
            return False
    return True


def _reciprocal(sizes: np.ndarray) -> np.ndarray:
    return 1 / np.where(sizes > 1e-150, sizes, 1.0)
