"""A solution sampled for plotting. Under MPI every rank takes part in this, and one may draw the result."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from qbxgen.errors import QbxError, accuracy_checked_elsewhere
from qbxgen.plotting.skin import in_space
from qbxgen.plotting.slices import Plane
from qbxgen.solvers.incident import PointSource
from qbxgen.solvers.solved import SolvedProblem
from qbxgen.support.arguments import as_choice, as_count, as_reals

_TOL = 1e-4  # finer than a colour map shows
PARTS: dict[str, tuple[Callable[[np.ndarray], np.ndarray], str]] = {
    "real": (np.real, "Re {}"),
    "imag": (np.imag, "Im {}"),
    "abs": (np.abs, "|{}|"),
}


@dataclass(frozen=True)
class Picture:
    """`values` is (len(y), len(x)), with a last axis for a vector, and NaN outside the region.

    `style` is "wave", "amplitude", "potential", "flow", "displacement" or "stress".
    """

    x: np.ndarray
    y: np.ndarray
    values: np.ndarray
    style: str
    label: str
    plane: Plane | None = None  # in space


def sample(
    u: SolvedProblem,
    window: ArrayLike | None = None,
    part: str = "real",
    resolution: int | None = None,
    add: Callable[[np.ndarray], ArrayLike] | None = None,
    plane: object = None,
) -> Picture:
    if plane is not None:
        in_space(u, "plane=")
    cut = Plane.of(u, plane) if u.kernel.dim == 3 else None
    return replace(_sampled(u, window, part, resolution, add, cut), plane=cut)


def _sampled(
    u: SolvedProblem,
    window: ArrayLike | None,
    part: str,
    resolution: int | None,
    add: Callable[[np.ndarray], ArrayLike] | None,
    plane: Plane | None,
) -> Picture:
    as_choice(part, "part", [*PARTS, "stress"])
    (x, y), k = grid_of(u, window, resolution, plane), u._domain.wavenumber
    points = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
    points = points if plane is None else plane.points(points)
    rough = replace(u, tol=max(u.tol, _TOL if plane is None else 100 * _TOL))
    with accuracy_checked_elsewhere():
        if part == "stress":
            return Picture(x, y, von_mises(rough.stress(points)).reshape(len(y), len(x)), "stress", "von Mises stress")
        values = rough(points) if u._incident is None else rough.total(points)
    if add is not None:
        if not callable(add) or np.shape(extra := add(points)) not in (values.shape, values.shape[1:]):
            raise QbxError("add must be a function that, like the solution, gives a value for each of (m, dim) points")
        values = values + extra
    values = values.reshape(len(y), len(x), *values.shape[1:])
    if values.ndim == 3:
        style = "flow" if u._medium.is_incompressible else "displacement"
        vectors = values.imag if part == "imag" else values.real
        if plane and u._medium.is_vector:
            vectors = vectors[..., [*plane.axes, plane.axis]]
        return Picture(x, y, vectors, style, "speed" if style == "flow" else "|u|")
    take, label = PARTS[part]
    name = "u" if u._incident is None else "total field"
    label = label.format(name) if np.iscomplexobj(values) or part != "real" else name
    style = "potential" if not k else "amplitude" if part == "abs" else "wave"
    return Picture(x, y, np.where(np.isfinite(values), take(values), np.nan), style, label)


def grid_of(
    u: SolvedProblem, window: ArrayLike | None, resolution: int | None, plane: Plane | None = None
) -> tuple[np.ndarray, np.ndarray]:
    lower, upper = _default_window(u, plane.axes if plane else [0, 1]) if window is None else as_window(window)
    size = upper - lower
    if resolution is None:
        resolution = int(np.clip(10 * u._domain.wavenumber * size.max() / (2 * np.pi), 160 if plane else 240, 1200))
    counts = np.maximum(as_count(resolution, "resolution", 8, 4000) * size / size.max(), 8).astype(int)
    x, y = map(np.linspace, lower, upper, counts)
    return x, y


def von_mises(stress: np.ndarray) -> np.ndarray:
    """In the plane, of the components in it."""
    return np.sqrt(np.abs(3 * np.square(np.abs(stress)).sum(axis=(1, 2)) - np.abs(np.trace(stress, 0, 1, 2)) ** 2) / 2)


def as_window(window: object) -> tuple[np.ndarray, np.ndarray]:
    edges = as_reals(window, "window")
    if edges.shape != (4,) or (edges[::2] >= edges[1::2]).any():
        raise QbxError(f"window must be (xmin, xmax, ymin, ymax), each minimum first, not {window!r:.60}")
    if np.abs(edges).max() > 1e100 or (edges[1::2] - edges[::2]).min() < 1e-10 * np.abs(edges).max():
        raise QbxError("window is too far out or too thin to be divided into pixels; widen it or move it in")
    return edges[::2], edges[1::2]


def _default_window(u: SolvedProblem, axes: list[int]) -> tuple[np.ndarray, np.ndarray]:
    points = u.boundary.points
    width = np.ptp(points, axis=0).max()
    if isinstance(wave := u._incident, PointSource) and np.abs(wave.position - points[0]).max() < 5 * width:
        points = np.vstack([points, wave.position])
    lower, upper = points.min(axis=0)[axes], points.max(axis=0)[axes]
    margin = 0.02 * width
    if u.region == "exterior":
        margin = max(0.15 * (upper - lower).max(), 0.5 * u.boundary.atlas.size.max())
    half = (upper - lower) / 2 + margin
    half = np.maximum(half, half[::-1] * ((1.2, 0.5) if u.region == "exterior" else (0.4, 0.15)))
    return (lower + upper) / 2 - half, (lower + upper) / 2 + half
