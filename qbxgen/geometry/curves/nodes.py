"""What every set of quadrature nodes on curves has, whatever its rule."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.atlas import Atlas
from qbxgen.geometry.curves.mesh import Mesh
from qbxgen.support.arguments import as_count, as_numbers
from qbxgen.support.double_double import to_pairs

if TYPE_CHECKING:
    from matplotlib.axes import Axes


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
        return Sample(to_pairs(high), to_pairs(low), to_pairs(-1j * tangent), to_pairs(tangent), speed, curvature, t)


class Nodes:
    """`points`, `normals` and `tangents` are (n, 2); `weights`, `curvature`, `t`, `curve_index` and `edge_index` (n,).

    Normals are to the right of the tangents. `low` is what rounding took from `points`.
    """

    dim = 2

    def __init__(self, atlas: Atlas, sample: Sample, weights: np.ndarray, edge_index: np.ndarray) -> None:
        self.atlas, self.curves = atlas, atlas.curves
        self.points, self.low, self.normals, self.tangents, _, self.curvature, self.t = map(_frozen, sample)
        self.weights, self.edge_index = _frozen(weights), _frozen(edge_index)
        self.curve_index = _frozen(atlas.edges.curve[edge_index])

    def __len__(self) -> int:
        return len(self.weights)

    @property
    def names(self) -> np.ndarray:
        """(n,) the name of each node's edge, or "", so that `names == "inlet"` picks nodes."""
        return self.atlas.names[self.edge_index]

    @property
    def orientation(self) -> np.ndarray:
        """For each curve, +1 if t increases along the tangent where the curve first appears, else -1."""
        result = np.ones(len(self.curves), int)
        result[self.atlas.edges.curve[::-1]] = self.atlas.edges.direction[::-1]
        return result

    def ticks(self) -> tuple[np.ndarray, np.ndarray]:
        """Each node's oriented parameter, as a whole number of ticks near it and the real remainder."""
        raise NotImplementedError

    def outlines(self) -> list[np.ndarray]:
        """The nodes of each edge, between its vertices."""
        edges, vertices = self.atlas.edges, to_pairs(self.atlas.vertices.high)
        first = np.flatnonzero(np.diff(self.edge_index, prepend=-1))
        runs = zip(self.edge_index[first], np.split(self.points, first[1:]), strict=True)
        return [np.vstack([vertices[edges.tail[e]], points, vertices[edges.head[e]]]) for e, points in runs]

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the curves through the nodes on Matplotlib axes, and return the axes."""
        import matplotlib.pyplot as plt

        ax, gap = plt.gca() if ax is None else ax, np.full((1, 2), np.nan)
        ax.plot(*np.vstack([part for line in self.outlines() for part in (line, gap)]).T, color="black", lw=1)
        ax.set_aspect("equal")
        return ax

    def _as_values(self, values: ArrayLike) -> np.ndarray:
        array = as_numbers(values, "values")
        if array.shape[:1] != (len(self),):
            raise QbxError(f"values must have one row for each of the {len(self)} nodes, not shape {array.shape}")
        return array

    def _as_curve(self, curve: int) -> int:
        return as_count(curve, "curve", 0, len(self.curves) - 1)


class Places(Nodes):
    """Nodes at `s` in the `intervals`, one each. A node at an end belongs to its own interval, not to the next."""

    def __init__(self, atlas: Atlas, sample: Sample, weights: np.ndarray, intervals: Mesh, s: np.ndarray) -> None:
        super().__init__(atlas, sample, weights, intervals.edge)
        self._intervals, self._s = intervals, s

    def ticks(self) -> tuple[np.ndarray, np.ndarray]:
        return from_nearer_end(self._intervals, self._s.clip(-1 + 2e-15, 1 - 2e-15))


def from_nearer_end(mesh: Mesh, s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Ticks and a real remainder for s, which broadcasts against the intervals."""
    late = s > 0
    rest = np.where(late, mesh.upper_rest, mesh.lower_rest) + mesh.width * ((s - np.where(late, 1, -1)) / 2)
    return np.where(late, mesh.upper, mesh.lower), rest


def _frozen(array: np.ndarray) -> np.ndarray:
    array.setflags(write=False)
    return array
