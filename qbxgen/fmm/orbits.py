"""Chooses a few points in a box, with all their images under its symmetries, whose fields span those of any others."""

import numpy as np
from scipy import linalg

from qbxgen.fmm.proxies import View, orbits

_SPANNED = 2.0  # times the error that is allowed


def spanning_orbits(
    view: View, far: np.ndarray, rows: np.ndarray, allowed: np.ndarray, candidates: np.ndarray, most: int
) -> np.ndarray:
    """Each step adds the orbit of the candidate whose field, in the `rows` at `far`, is furthest from the span."""
    dim, width = view.dim, view.widths[1]
    candidates = (
        candidates * np.repeat([1, view.vectors[1] > 0, 0], [dim, dim, 1]) + 0.0
    )  # unread normals split no orbit
    rest = view.blocks(far, candidates)[rows] / allowed[:, None]
    span, chosen = rest[:, :0], []
    while span.shape[1] < most:
        misses = np.abs(rest).max(axis=0).reshape(-1, width).max(axis=1)
        chosen.append(orbits(candidates[[worst := misses.argmax()]], view.symmetry.motions))
        if misses[worst] <= _SPANNED:
            break
        fields = view.blocks(far, chosen[-1])[rows] / allowed[:, None]
        for _ in range(2):  # once leaves the rounding of the large part
            fields -= span @ (span.conj().T @ fields)
        new, triangle, _ = linalg.qr(fields, mode="economic", pivoting=True, check_finite=False)
        new = new[:, : max(np.count_nonzero(np.abs(triangle.diagonal()) > _SPANNED), 1)]
        new = linalg.qr(new - span @ (span.conj().T @ new), mode="economic", check_finite=False)[0]
        span, rest = np.hstack([span, new]), rest - new @ (new.conj().T @ rest)
    return np.unique(np.concatenate(chosen), axis=0)
