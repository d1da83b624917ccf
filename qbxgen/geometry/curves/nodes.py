"""What every set of quadrature nodes on curves has, whatever its rule."""

from typing import Any, NamedTuple

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.atlas import Atlas
from qbxgen.support.arguments import as_count, as_numbers
from qbxgen.support.double_double import to_pairs


class Sample(NamedTuple):
    """The geometry at some places on panels."""

    points: np.ndarray
    low: np.ndarray
    normals: np.ndarray
    tangents: np.ndarray
    speed: np.ndarray  # |dγ/ds|
    curvature: np.ndarray
    t: np.ndarray

    @staticmethod
    def of(high: np.ndarray, low: np.ndarray, velocity: np.ndarray, bend: np.ndarray, t: np.ndarray) -> "Sample":
        speed = np.abs(velocity)
        tangent = velocity / speed
        curvature = (bend * tangent.conj()).imag / speed**2
        return Sample(*map(to_pairs, (high, low, -1j * tangent, tangent)), speed, curvature, t)  # type: ignore[call-arg]


class Nodes:
    """`points`, `normals` and `tangents` are (n, 2); `weights`, `curvature`, `t` and `curve_index` are (n,).

    Normals point out of the enclosed region, and tangents have it on their left. `low` is what rounding took
    from `points`. Per curve, `parent` is the one just outside it or -1, `depth` counts all those, and
    `orientation` is +1 if t increases along the tangent.
    """

    def __init__(self, atlas: Atlas, sample: Sample, weights: np.ndarray, curve_index: np.ndarray) -> None:
        self.atlas, self.curves = atlas, atlas.curves
        self.parent, self.depth, self.orientation = map(_frozen, (atlas.parent, atlas.depth, atlas.orientation))
        self.points, self.low, self.normals, self.tangents, _, self.curvature, self.t = map(_frozen, sample)
        self.weights, self.curve_index = _frozen(weights), _frozen(curve_index)

    def __len__(self) -> int:
        return len(self.weights)

    def ticks(self) -> tuple[np.ndarray, np.ndarray]:
        """Each node's oriented parameter, as a whole number of ticks near it and the real remainder."""
        raise NotImplementedError

    def plot(self, ax: Any = None) -> Any:
        """Draw the curves through the nodes on Matplotlib axes, and return the axes."""
        import matplotlib.pyplot as plt

        ax = plt.gca() if ax is None else ax
        loops = np.split(self.points, np.flatnonzero(np.diff(self.curve_index)) + 1)
        ax.plot(*np.vstack([np.vstack([p, p[0], [np.nan, np.nan]]) for p in loops]).T, color="black", lw=1)
        ax.set_aspect("equal")
        return ax

    def _as_values(self, values: Any) -> np.ndarray:
        values = as_numbers(values, "values")
        if values.shape[:1] != (len(self),):
            raise QbxError(f"values must have one row for each of the {len(self)} nodes, not shape {values.shape}")
        return values

    def _as_curve(self, curve: Any) -> int:
        return as_count(curve, "curve", 0, len(self.curves) - 1)


def _frozen(array: np.ndarray) -> np.ndarray:
    array.setflags(write=False)
    return array
