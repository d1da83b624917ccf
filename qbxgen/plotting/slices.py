"""A plane through a solution in space."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.surfaces.atlas import SurfaceAtlas
from qbxgen.geometry.surfaces.tessellation import cells_within, tessellated
from qbxgen.solvers.incident import PlaneWave
from qbxgen.solvers.solved import SolvedProblem
from qbxgen.support.arguments import as_choice, as_reals


class Plane(NamedTuple):
    """Where the coordinate `axis` is `level`."""

    axis: int
    level: float

    @classmethod
    def of(cls, u: SolvedProblem, given: object) -> "Plane":
        """From "x", "y" or "z", or from such as {"y": 0.5}. By default it is along any incident field."""
        low, high = u.boundary.points.min(axis=0), u.boundary.points.max(axis=0)
        if isinstance(given, Mapping):
            return cls.at(given)
        if given is None:
            wave = u._incident
            along = wave.heading(3) if isinstance(wave, PlaneWave) else getattr(wave, "gradient", np.zeros(3))
            given = "yxz"[np.abs(along)[[1, 0, 2]].argmin()]
        axis = "xyz".index(as_choice(given, "plane", list("xyz")))
        return cls(axis, float(np.round((low + high)[axis] / 2 / (high - low).max(), 6) * (high - low).max()) + 0.0)

    @classmethod
    def at(cls, given: Mapping[object, object]) -> "Plane":
        if len(given) != 1 or (level := as_reals(next(iter(given.values())), "the plane's coordinate")).ndim:
            raise QbxError(f'a plane is given by one coordinate, as in {{"y": 0.5}}, not {given!r:.60}')
        return cls("xyz".index(as_choice(next(iter(given)), "the plane's axis", list("xyz"))), float(level))

    @property
    def axes(self) -> list[int]:
        """Those along it."""
        return [i for i in range(3) if i != self.axis]

    def __str__(self) -> str:
        return f"{'xyz'[self.axis]} = {self.level:.6g}"

    def points(self, flat: np.ndarray) -> np.ndarray:
        return np.insert(flat, self.axis, self.level, axis=-1)

    def section(self, atlas: SurfaceAtlas) -> np.ndarray:
        """(k, 2, 2) segments where it cuts the surfaces."""
        mesh = tessellated(atlas.patches, cells_within(atlas.patches, 5e-4 * atlas.size.max()))
        starts = mesh.points[mesh.triangles]
        starts[:, :, self.axis] -= 1e-9 * atlas.size.max()  # it may run along a seam, whose two sides round apart
        starts = starts[np.ptp(1 * (starts[:, :, self.axis] > self.level), axis=1) > 0]
        ends = np.roll(starts, -1, axis=1)
        a, b = (
            x[(starts[:, :, self.axis] > self.level) != (ends[:, :, self.axis] > self.level)] for x in (starts, ends)
        )
        share = (self.level - a[:, self.axis]) / (b - a)[:, self.axis]
        return (a + share[:, None] * (b - a))[:, self.axes].reshape(-1, 2, 2)
