"""Far fields of Helmholtz layers. The solutions of one sweep compute theirs together."""

import threading
from collections.abc import Sequence

import numpy as np

from qbxgen.solvers.field import Field
from qbxgen.solvers.medium import Medium
from qbxgen.support.indexing import blocks

_MOST_VALUES = 2**22  # that a sweep keeps


def far_fields(fields: Sequence[Field], k: complex, angles: np.ndarray) -> np.ndarray:
    """(fields, angles), for fields of one kernel on one boundary."""
    boundary, directions = fields[0].boundary, np.column_stack([np.cos(angles), np.sin(angles)])
    values = np.zeros((len(fields), len(angles)), complex)
    for part in blocks(len(angles), 1 + 2**20 // len(boundary)):
        waves = np.exp(-1j * k * (boundary.points @ directions[part].T)) * boundary.weights[:, None]
        slopes = -1j * k * (boundary.normals @ directions[part].T)
        for alike in zip(*(field.densities for field in fields), strict=True):
            kernel = waves * (alike[0].mix.get("S", 0) + alike[0].mix.get("D", 0) * slopes)
            values[:, part] += np.stack([density.values[:, 0] for density in alike]) @ kernel
    return Medium(fields[0].G).amplitude * np.exp(0.25j * np.pi) / np.sqrt(8 * np.pi * complex(k)) * values


class Sweep:
    """Once two of the `fields` have been asked for the same angles, the rest are likely to be."""

    def __init__(self, fields: Sequence[Field]) -> None:
        self._fields, self._places = fields, {id(field): i for i, field in enumerate(fields)}
        self._asked: dict[bytes, np.ndarray | int] = {}  # by angles: all far fields, or the one field that was asked
        self._lock = threading.Lock()

    def far_field(self, field: Field, k: complex, angles: np.ndarray) -> np.ndarray:
        place, key = self._places[id(field)], angles.tobytes()
        with self._lock:
            known = self._asked.pop(key, place)
            if isinstance(known, int) and known != place and len(angles) * len(self._fields) <= _MOST_VALUES:
                known = far_fields(self._fields, k, angles)
            self._asked = dict(list(self._asked.items())[-2:]) | {key: known}
        return far_fields([field], k, angles)[0] if isinstance(known, int) else known[place].copy()
