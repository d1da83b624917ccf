"""The periodic trapezoidal rule on smooth curves."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from qbxgen.errors import QbxError
from qbxgen.geometry.curves import refinement
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.chart import TICKS
from qbxgen.geometry.curves.nodes import Nodes
from qbxgen.support.arguments import as_count, as_reals
from qbxgen.support.indexing import blocks
from qbxgen.support.limits import MAX_NODES

if TYPE_CHECKING:
    from scipy.sparse.linalg import LinearOperator


class TrapezoidGrid(Nodes):
    """`nodes` nodes on each curve, equally spaced in t from t = 0, in order along the tangents.

    `boundary` holds panels that resolve the same curves.
    """

    def __init__(self, boundary: Boundary, nodes: int) -> None:
        if (corner := boundary.panels.corner_end).any():
            where = boundary.atlas.describe(boundary.mesh, int(corner.argmax()), 1.0)
            what = "a corner" if boundary.panels.joined_end[corner.argmax()] else "an end, or meets another curve"
            raise QbxError(f"the trapezoidal rule needs smooth curves, but {where} is {what}; use rule='gauss'")
        self.boundary, self.nodes, self.tol = boundary, nodes, boundary.tol
        curves = np.arange(len(boundary.curves))
        refinement.require_room(len(curves) * nodes / 16, 16)
        curve = np.repeat(curves, nodes)
        j = np.tile(np.arange(nodes), len(curves))
        self._ticks = ticks, rest = j * (TICKS // nodes), j * (TICKS % nodes) / nodes
        forward = boundary.orientation[curve] > 0
        edge = boundary.atlas.edge_at(curve, np.where(forward, ticks, TICKS - ticks), np.where(forward, rest, -rest))
        panel, s = boundary.at_ticks(edge, ticks, rest)
        sample = boundary.sample(panel, s)._replace(t=j * boundary.orientation[curve] % nodes / nodes)
        weights = sample.speed * (2.0 * TICKS / boundary.mesh.width[panel]) / nodes
        super().__init__(boundary.atlas, sample, weights, edge)

    def __repr__(self) -> str:
        return f"<TrapezoidGrid of {len(self.curves)} × {self.nodes} nodes>"

    def __reduce__(self) -> tuple[type, tuple[Boundary, int]]:
        return TrapezoidGrid, (self.boundary, self.nodes)

    def ticks(self) -> tuple[np.ndarray, np.ndarray]:
        return self._ticks

    def contains(self, points: ArrayLike) -> np.ndarray:
        """For (m, 2) points, whether each is in the enclosed region."""
        return self.boundary.contains(points)

    def interpolate(self, values: ArrayLike, t: ArrayLike, curve: int = 0) -> np.ndarray:
        """The trigonometric interpolant of `values`, (n,) or (n, ...), at the parameters t of a curve."""
        values, t, curve, n = self._as_values(values), as_reals(t, "t"), self._as_curve(curve), self.nodes
        modes = np.fft.fft(values[curve * n : (curve + 1) * n].reshape(n, -1), axis=0) / n
        u, k = self.orientation[curve] * (t.ravel() % 1), np.rint(np.fft.fftfreq(n) * n)
        parts = []
        for part in blocks(len(u), 1 + 2**18 // n):
            waves = np.exp(2j * np.pi * np.outer(u[part], k))
            parts.append(np.where(2 * k == -n, waves.real, waves) @ modes)
        result = np.concatenate(parts).reshape(t.shape + values.shape[1:])
        return result if np.iscomplexobj(values) else result.real

    def oversampled(self, factor: int) -> tuple["TrapezoidGrid", "LinearOperator"]:
        """A grid `factor` times as fine, and the real SciPy `LinearOperator` that interpolates to it."""
        from scipy.sparse.linalg import LinearOperator

        factor = as_count(factor, "factor", 1, MAX_NODES)
        fine = TrapezoidGrid(self.boundary, self.nodes * factor)
        kept = np.ones((self.nodes // 2 + 1, 1))
        if self.nodes % 2 == 0 and factor > 1:
            kept[-1] = 0.5  # the highest mode of the coarse grid is two modes of the fine one

        def resample(x: np.ndarray, size: int, weights: np.ndarray) -> np.ndarray:
            if np.iscomplexobj(x):
                return resample(x.real, size, weights) + 1j * resample(x.imag, size, weights)
            modes = np.fft.rfft(np.asarray(x, float).reshape(len(self.curves), len(x) // len(self.curves), -1), axis=1)
            return np.fft.irfft(modes[:, : len(weights)] * weights, size, axis=1).reshape(-1, *x.shape[1:])

        def up(x: np.ndarray) -> np.ndarray:
            return resample(x, fine.nodes, factor * kept)

        def down(x: np.ndarray) -> np.ndarray:
            return resample(x, self.nodes, np.ones_like(kept))

        return fine, LinearOperator((len(fine), len(self)), up, down, up, float, down)
