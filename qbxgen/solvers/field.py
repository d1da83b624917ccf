"""A field given by layer densities."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.operators import D, Operator, S
from qbxgen.support.indexing import blocks
from qbxgen.symbolic.kernel import Kernel

_POINTS_AT_ONCE = 2**20


@dataclass(frozen=True)
class Field:
    """S(G)·single + D(G)·double + constant. The densities are (n, cols), or None for zero.

    If `single` is a number, it stands for that multiple of `double`, and one fused operator does both.
    """

    G: Kernel
    single: np.ndarray | complex | None
    double: np.ndarray | None = None
    constant: np.ndarray | None = None

    @property
    def charges(self) -> np.ndarray | None:
        """The single layer's density."""
        if self.single is None or isinstance(self.single, np.ndarray):
            return self.single
        return None if self.double is None else self.single * self.double

    def layers(self, G: Kernel | None = None) -> list[tuple[Operator, np.ndarray]]:
        G = G or self.G
        if isinstance(self.single, np.ndarray):
            return [(S(G), self.single), *([] if self.double is None else [(D(G), self.double)])]
        return [] if self.double is None else [(D(G) + (self.single or 0) * S(G), self.double)]

    def at(
        self,
        points: np.ndarray,
        boundary: Boundary,
        side: str,
        options: dict[str, Any],
        along: str = "",
        G: Kernel | None = None,
    ) -> np.ndarray:
        """(m, rows): the field, its derivative `along` "x" or "y", or that of another kernel `G`."""
        parts = []
        for some in (points[part] for part in blocks(len(points), _POINTS_AT_ONCE) if len(points)):
            terms = (op.diff(*along).at(some, boundary, side, **options) @ x.ravel() for op, x in self.layers(G))
            parts.append(np.reshape(sum(terms), (len(some), -1)))
        values = np.concatenate(parts) if parts else np.zeros((0, (G or self.G).shape[0]))
        return values if self.constant is None or along or G else values + self.constant
