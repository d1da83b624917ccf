"""Small dense linear algebra."""

import numpy as np


def product(matrix: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """`matrix @ columns`, without making a real matrix complex."""
    if matrix.dtype.kind == "c" or columns.dtype.kind != "c":
        return matrix @ columns
    return (matrix @ np.ascontiguousarray(columns).view(float)).view(complex)
