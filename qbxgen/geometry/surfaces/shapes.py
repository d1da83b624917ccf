"""Ready-made surfaces."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from qbxgen.errors import QbxError
from qbxgen.geometry.surfaces.fitting import Map, fitted
from qbxgen.geometry.surfaces.patches import Patches, unit
from qbxgen.geometry.surfaces.surface import Surface, one_point, whole
from qbxgen.support.arguments import as_positive

_ORIGIN = np.zeros(3)
# The turns that take the side x = 1 of a cube to its sides x = −1, x = 1, y = −1, y = 1, z = −1 and z = 1.
_TO_SIDES = [np.roll(np.diag([sign, sign, 1.0]), axis, axis=0) for axis in range(3) for sign in (-1, 1)]
_QUARTER_TURNS = [np.linalg.matrix_power(np.array([[0.0, -1, 0], [1, 0, 0], [0, 0, 1]]), k) for k in range(4)]


def _one(position: Map) -> Patches:
    return fitted(position, whole(1), _ORIGIN)


def _placed(patches: Patches, center: ArrayLike) -> Patches:
    return Patches(patches.anchors + one_point(center, "center"), patches.shapes)


@cache
def _unit_sphere() -> Patches:
    side = _one(lambda u, v: unit(np.stack([np.ones_like(u), np.tan(np.pi / 4 * u), np.tan(np.pi / 4 * v)], axis=-1)))
    return Patches.joined([side.mapped(turn) for turn in _TO_SIDES])


def sphere(radius: float = 1.0, center: ArrayLike = (0, 0, 0)) -> Surface:
    """The points at the distance `radius` from `center`.

    Examples:
        >>> round(qbx.surfaces.sphere(2).area / np.pi, 8)
        16.0
    """
    return ellipsoid(as_positive(radius, "radius"), radius, radius, center)


def ellipsoid(a: float, b: float, c: float, center: ArrayLike = (0, 0, 0)) -> Surface:
    """With the semi-axes a, b and c along x, y and z.

    Examples:
        >>> round(qbx.surfaces.ellipsoid(3, 2, 1).volume / np.pi, 8)
        8.0
    """
    axes = [as_positive(x, name) for x, name in zip((a, b, c), "abc", strict=True)]
    return Surface.of(_placed(_unit_sphere().mapped(np.diag(axes)), center))


def torus(major: float, minor: float, center: ArrayLike = (0, 0, 0)) -> Surface:
    """A tube of the radius `minor` around a circle of the radius `major` in the xy plane.

    Examples:
        >>> round(qbx.surfaces.torus(2, 0.5).area / np.pi**2, 8)
        4.0
    """
    minor = as_positive(minor, "minor")
    major = as_positive(major, "major")
    if minor >= major:
        raise QbxError(f"a torus needs minor < major, or its tube meets itself; these are {minor:g} and {major:g}")

    def position(u: np.ndarray, v: np.ndarray) -> np.ndarray:
        radius = major + minor * np.cos(v)
        return np.stack([radius * np.cos(u), radius * np.sin(u), minor * np.sin(v)], axis=-1)

    quarter = fitted(position, np.pi / 2 * np.array([[[0, 1], [k - 0.5, k + 0.5]] for k in range(-1, 3)]), _ORIGIN)
    return Surface.of(_placed(Patches.joined([quarter.mapped(turn) for turn in _QUARTER_TURNS]), center))


def box(low: ArrayLike = (0, 0, 0), high: ArrayLike = (1, 1, 1)) -> Surface:
    """Between two opposite corners. Its faces are "left" and "right" in x, "front" and "back", "bottom" and "top".

    Examples:
        >>> round(qbx.surfaces.box((0, 0, 0), (3, 2, 1)).volume, 8)
        6.0
    """
    low, high = one_point(low, "low"), one_point(high, "high")
    if (low == high).any():
        raise QbxError(f"a box needs corners that differ in x, y and z, not {low.tolist()} and {high.tolist()}")
    side = Patches.bilinear(np.array([[[1.0, -1, -1], [1, 1, -1], [1, 1, 1], [1, -1, 1]]]), _ORIGIN)
    patches = Patches.joined([side.mapped(turn) for turn in _TO_SIDES])
    beyond = np.array([[-turn[:, 1], turn[:, 1], -turn[:, 2], turn[:, 2]] for turn in _TO_SIDES])
    across = (beyond @ np.array(_TO_SIDES)[:, :, 0].T).argmax(axis=2)
    patches = _placed(patches.mapped(np.diag(np.abs(high - low) / 2)), (low + high) / 2)
    labels = "left", "right", "front", "back", "bottom", "top"
    return Surface.of(patches, labels, np.arange(6), np.full((6, 4), np.pi / 2), across)


def cylinder(radius: float, height: float, center: ArrayLike = (0, 0, 0)) -> Surface:
    """Along z, with its middle at `center`. Its faces are "side", "bottom" and "top".

    Examples:
        >>> qbx.surfaces.cylinder(1, 2).names
        ('side', 'bottom', 'top')
    """
    radius, half, inner = as_positive(radius, "radius"), as_positive(height, "height") / 2, 0.45

    def rim(u: np.ndarray, z: np.ndarray) -> np.ndarray:
        return np.stack([np.cos(np.pi / 4 * u), np.sin(np.pi / 4 * u), z], axis=-1)

    def ring(u: np.ndarray, v: np.ndarray) -> np.ndarray:
        outer, square = rim(u, np.ones_like(u)), np.stack([np.full_like(u, inner), inner * u, np.ones_like(u)], axis=-1)
        return outer + (v[..., None] + 1) / 2 * (square - outer)

    side, cap = (Patches.joined([_one(part).mapped(turn) for turn in _QUARTER_TURNS]) for part in (rim, ring))
    middle = np.array([[[-inner, -inner, 1], [inner, -inner, 1], [inner, inner, 1], [-inner, inner, 1]]])
    top = Patches.joined([cap, Patches.bilinear(middle, _ORIGIN)])
    patches = Patches.joined([side, top.mapped(np.diag([1.0, -1, -1])), top]).mapped(np.diag([radius, radius, half]))
    face = np.repeat([0, 1, 2], [4, 5, 5])
    across = np.repeat(face[:, None], 4, axis=1)
    across[:4, 2:], across[4:8, 2], across[9:13, 2] = (1, 2), 0, 0
    return Surface.of(
        _placed(patches, center), ("side", "bottom", "top"), face, np.pi / 2 * (across != face[:, None]), across
    )
