"""A closed surface: its patches, its named faces and its edges."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from qbxgen.errors import QbxError
from qbxgen.geometry.polynomials import gauss
from qbxgen.geometry.surfaces.fitting import fitted, halved
from qbxgen.geometry.surfaces.patches import WHOLE, Patches, norms, unit
from qbxgen.support.arguments import as_points, as_positive, as_reals, listed
from qbxgen.support.display import card, sketch

Position = Callable[[np.ndarray, np.ndarray], Sequence[ArrayLike]]

KINK = 1e-9  # radians: a smaller turn is no edge
# The length of a normal is the root of a fourth power of the size, and doubles hold 1e-308 to 1e308.
_LEAST_SIZE, _MOST_SIZE = 1e-75, 1e75


class Surface:
    """A closed surface in space. `qbxgen.surfaces` has common shapes, and reads files.

    `position(u, v)` takes two arrays and gives x, y and z. It must be smooth, and have the period 1 in both, as a
    torus does. The normals point outward, however the parameters run.

    Attributes:
        names: of its faces.
        area, volume: of the surface, and of what it encloses.
        has_edges: whether it turns sharply anywhere.

    Examples:
        >>> def ring(u, v):
        ...     radius = 2 + np.cos(2 * np.pi * v)
        ...     return radius * np.cos(2 * np.pi * u), radius * np.sin(2 * np.pi * u), np.sin(2 * np.pi * v)
        >>> round(qbx.Surface(ring).volume / np.pi**2, 8)
        4.0
    """

    patches: Patches
    face: np.ndarray  # (patches,) a place in `labels`
    labels: tuple[str, ...]
    turns: np.ndarray  # (patches, 4) the angle by which the normal turns across each side
    across: np.ndarray  # (patches, 4) the face beyond each side

    def __init__(self, position: Position) -> None:
        if not callable(position):
            raise QbxError(f"a surface needs a function of u and v that gives x, y and z, not {position!r:.60}")

        def checked(u: np.ndarray, v: np.ndarray) -> np.ndarray:
            parts = position(u.ravel(), v.ravel())
            if not isinstance(parts, list | tuple | np.ndarray) or len(parts) != 3:
                raise QbxError("a surface's function must give the three arrays x, y and z")
            try:
                columns = np.broadcast_arrays(*(as_reals(x, "the surface's position") for x in parts), u.ravel())
            except ValueError:
                raise QbxError("a surface's function must give x, y and z in the shape of u and v") from None
            return as_points(np.column_stack(columns[:3]), "the surface's position", 3).reshape(*u.shape, 3)

        t, zero = np.array([0.0, 0.137, 0.451, 0.809]), np.zeros(4)
        size = np.ptp(checked(*np.meshgrid(t, t)), axis=(0, 1)).max()
        require_size(size)
        for name, ends in (("u", [(zero, t), (zero + 1, t)]), ("v", [(t, zero), (t, zero + 1)])):
            if (
                not np.abs((start := checked(*ends[0])) - checked(*ends[1])).max()
                < 1e-12 * size + 1e-15 * abs(start).max()
            ):
                raise QbxError(
                    f"the surface does not close: it differs between {name} = 0 and {name} = 1. It must have the "
                    "period 1 in both parameters; for a body with no hole use surfaces.ellipsoid or surfaces.read"
                )
        boxes = np.array([[[0.0, 1.0], [0.0, 1.0]]])
        for _ in range(2):
            boxes = halved(boxes, np.ones((len(boxes), 2), bool))[0]
        patches = fitted(checked, boxes)
        _require_regular(patches)
        self._set(patches)
        if self.volume < 0:
            self._set(patches.flipped())
        from qbxgen.geometry.surfaces.crossings import require_simple

        require_simple(self.patches)

    @classmethod
    def of(
        cls,
        patches: Patches,
        labels: Sequence[str] = ("",),
        face: np.ndarray | None = None,
        turns: np.ndarray | None = None,
        across: np.ndarray | None = None,
    ) -> "Surface":
        """From patches that are known to close, with outward normals."""
        (surface := object.__new__(cls))._set(patches, labels, face, turns, across)
        return surface

    def _set(
        self,
        patches: Patches,
        labels: Sequence[str] = ("",),
        face: np.ndarray | None = None,
        turns: np.ndarray | None = None,
        across: np.ndarray | None = None,
    ) -> None:
        require_size(2 * np.abs(patches.shapes).max())
        vars(self).clear()
        self.patches, self.labels = patches, tuple(labels)
        self.face = np.zeros(len(patches), int) if face is None else face
        self.turns = np.zeros((len(patches), 4)) if turns is None else turns
        self.across = np.repeat(self.face[:, None], 4, axis=1) if across is None else across

    def _repr_html_(self) -> str:
        facts = {"area": f"{self.area:.6g}", "volume": f"{self.volume:.6g}", "names": ", ".join(self.names)}
        return card("Surface", facts, sketch(self.patches.outlines()))

    def __repr__(self) -> str:
        return f"<Surface of {len(self.patches)} patches, area {self.area:.6g}, volume {self.volume:.6g}>"

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(name for name in dict.fromkeys(self.labels) if name)

    @property
    def has_edges(self) -> bool:
        return bool((self.turns > KINK).any())

    @cached_property
    def _measures(self) -> tuple[float, float]:
        s, weights = gauss(min(2 * self.patches.terms, 48))
        areas = self.patches.areas_on_grid(s, s) * np.outer(weights, weights)[:, :, None]
        return float(norms(areas).sum()), float(np.vdot(areas, self.patches.on_grid(s, s))) / 3

    @property
    def area(self) -> float:
        return self._measures[0]

    @property
    def volume(self) -> float:
        return self._measures[1]

    @cached_property
    def bounds(self) -> np.ndarray:
        """(2, 3): the least and the greatest coordinates, of samples."""
        s = np.linspace(-1, 1, 2 if self.patches.terms == 2 else 9)
        points = self.patches.on_grid(s, s).reshape(-1, 3)
        return np.array([points.min(axis=0), points.max(axis=0)]) + self.patches.anchors[0]

    @property
    def size(self) -> float:
        return float(np.ptp(self.bounds, axis=0).max())

    def named(self, name: str) -> "Surface":
        """The same surface, with this name for all of it.

        Examples:
            >>> qbx.surfaces.sphere().named("hull").names
            ('hull',)
        """
        if not isinstance(name, str) or not name:
            raise QbxError(f"a name must be some text, not {name!r:.60}")
        return Surface.of(self.patches, (name,), turns=self.turns)

    def moved(
        self, shift: ArrayLike = (0, 0, 0), angle: float = 0, scale: float = 1, axis: ArrayLike = (0, 0, 1)
    ) -> "Surface":
        """Scaled about the origin, then turned about `axis` by `angle` in radians, then shifted.

        Examples:
            >>> round(qbx.surfaces.box().moved(shift=(1, 0, 0), scale=2).volume, 8)
            8.0
        """
        from scipy.spatial.transform import Rotation

        if not (way := one_point(axis, "axis")).any() or (turn := as_reals(angle, "angle")).ndim:
            raise QbxError("a surface turns by one angle about an axis that is not zero")
        matrix = as_positive(scale, "scale") * Rotation.from_rotvec(turn * unit(way)).as_matrix()
        turned = self.patches.mapped(matrix)
        patches = Patches(turned.anchors + one_point(shift, "shift"), turned.shapes)
        return Surface.of(patches, self.labels, self.face, self.turns, self.across)


def require_size(size: float) -> None:
    """A size of zero is left to the checks of the shape, which have more to say about it."""
    if size and not _LEAST_SIZE <= size <= _MOST_SIZE:
        raise QbxError(
            f"the surface is about {size:.0e} across, and double precision can hold its areas only for sizes from "
            f"{_LEAST_SIZE:g} to {_MOST_SIZE:g}; use other units"
        )


def _require_regular(patches: Patches) -> None:
    s = np.linspace(-1, 1, 33)
    areas = patches.areas_on_grid(s, s)
    sizes = norms(areas)
    folds = np.einsum("pijc,pijc->pij", areas[:, 1:, 1:], areas[:, :-1, :-1]) <= 0
    if (is_bad := folds.any(axis=(1, 2)) | (sizes.min(axis=(1, 2)) <= 1e-6 * sizes.max(axis=(1, 2)))).any():
        patch = int(is_bad.argmax())
        where = patches.anchors[patch] + patches.on_grid(s, s)[patch].reshape(-1, 3)[sizes[patch].argmin()]
        raise QbxError(
            f"the surface has no normal near {place_of(where)}: its parameters stop or fold there, as at the poles of "
            "a sphere; for a body with no hole use surfaces.ellipsoid or surfaces.read"
        )


def whole(count: int) -> np.ndarray:
    """The boxes of so many uncut patches."""
    return np.tile(WHOLE, (count, 1, 1))


def place_of(point: np.ndarray) -> str:
    """For a message."""
    tidy = np.where(np.abs(point) < 1e-12 * np.abs(point).max(), 0.0, point)
    return f"({', '.join(f'{x:.6g}' for x in tidy)})"


def one_point(value: object, name: str) -> np.ndarray:
    if (point := as_reals(value, name)).shape != (3,):
        raise QbxError(f"{name} must be three numbers, (x, y, z), not {value!r:.60}")
    return as_points(point, name, 3)[0]


def as_surfaces(given: object) -> list[Surface]:
    """From one surface or a list of them, in which a list may stand for its surfaces."""
    found = listed(given)
    if not found or not all(isinstance(x, Surface) for x in found):
        raise QbxError(
            f"in space the geometry must be a surface or a list of surfaces, such as qbx.surfaces.sphere(), not "
            f"{given!r:.60}; curves need a kernel in the plane"
        )
    return found
