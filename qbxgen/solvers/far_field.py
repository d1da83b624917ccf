"""Far fields of Helmholtz layers. The solutions of one sweep compute theirs together."""

import threading
from collections.abc import Sequence

import numpy as np

from qbxgen.solvers.field import Field
from qbxgen.solvers.medium import Medium
from qbxgen.support.indexing import blocks

_MOST_VALUES = 2**22  # that a sweep keeps


def far_fields(fields: Sequence[Field], k: complex, directions: np.ndarray) -> np.ndarray:
    """(fields, directions), for fields of one kernel on one boundary."""
    boundary, values = fields[0].boundary, np.zeros((len(fields), len(directions)), complex)
    for part in blocks(len(directions), 1 + 2**20 // len(boundary)):
        waves = np.exp(-1j * k * (boundary.points @ directions[part].T)) * boundary.weights[:, None]
        slopes = -1j * k * (boundary.normals @ directions[part].T)
        for alike in zip(*(field.densities for field in fields), strict=True):
            kernel = waves * (alike[0].mix.get("S", 0) + alike[0].mix.get("D", 0) * slopes)
            values[:, part] += np.stack([density.values[:, 0] for density in alike]) @ kernel
    factor = np.exp(0.25j * np.pi) / np.sqrt(8 * np.pi * complex(k)) if boundary.dim == 2 else 1 / (4 * np.pi)
    return Medium(fields[0].G).amplitude * factor * values


def all_around(degree: int) -> tuple[np.ndarray, np.ndarray]:
    """Directions in space, and weights that integrate spherical harmonics up to twice this degree."""
    heights, weights = np.polynomial.legendre.leggauss(degree + 1)
    rings = np.multiply.outer(
        np.sqrt(1 - heights**2), np.exp(2j * np.pi * np.arange(2 * degree + 1) / (2 * degree + 1))
    )
    directions = np.stack(np.broadcast_arrays(rings.real, rings.imag, heights[:, None]), axis=-1)
    return directions.reshape(-1, 3), np.repeat(weights * 2 * np.pi / rings.shape[1], rings.shape[1])


class Sweep:
    """Once two of the `fields` have been asked for the same directions, the rest are likely to be."""

    def __init__(self, fields: Sequence[Field]) -> None:
        self._fields, self._places = fields, {id(field): i for i, field in enumerate(fields)}
        self._asked: dict[
            bytes, np.ndarray | int
        ] = {}  # by directions: all far fields, or the one field that was asked
        self._lock = threading.Lock()

    def far_field(self, field: Field, k: complex, directions: np.ndarray) -> np.ndarray:
        place, key = self._places[id(field)], directions.tobytes()
        with self._lock:
            known = self._asked.pop(key, place)
            if isinstance(known, int) and known != place and len(directions) * len(self._fields) <= _MOST_VALUES:
                known = far_fields(self._fields, k, directions)
            self._asked = dict(list(self._asked.items())[-2:]) | {key: known}
        return far_fields([field], k, directions)[0] if isinstance(known, int) else known[place].copy()
