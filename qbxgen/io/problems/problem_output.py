"""The [output] table of a problem file."""

import math
from dataclasses import dataclass

import numpy as np

from qbxgen.io.problems.section import Section
from qbxgen.plotting.picture import as_window
from qbxgen.support.arguments import as_choice, as_directions
from qbxgen.support.limits import MAX_COORDINATE, MAX_VALUES
from qbxgen.support.text import read_text
from qbxgen.symbolic.kernel import Kernel


@dataclass(frozen=True)
class Output:
    """`points` holds the listed points, then the grid. `angles`, or in space directions, is None if not asked for."""

    points: np.ndarray
    on_boundary: np.ndarray  # points, each of which stands for the boundary's nearest
    angles: np.ndarray | None
    radiates: bool
    quantities: tuple[str, ...]
    plot: bool
    window: np.ndarray | None
    vtk: bool
    plane: str | dict[str, float] | None

    @property
    def asks_for_field(self) -> bool:
        """Whether numbers of the field itself are reported, and not only totals and pictures."""
        return len(self.points) > 0 or len(self.on_boundary) > 0 or self.vtk


def read_output(section: Section, G: Kernel, radiates: bool) -> Output:
    far, angles = "angles" if G.dim == 2 else "directions", None
    for key in filter(section.__contains__, ("directions", "plane") if G.dim == 2 else ("angles",)):
        raise section.error(
            key, "is for problems in space; remove it" if G.dim == 2 else "is for the plane; in space give directions"
        )
    if far in section:
        if not radiates:
            raise section.error(far, "is for the far field of an exterior Helmholtz problem; remove it")
        with section.blame():
            angles = (
                np.atleast_1d(section.series(far))
                if G.dim == 2
                else as_directions(vectors(section, far, "direction", 3), far, 3)
            )
    window = None
    if "window" in section:
        window = section.reals("window", "[xmin, xmax, ymin, ymax]", (4,))
        with section.blame():
            as_window(window.tolist())
    points = np.concatenate([_points(section, "points", G.dim), _grid(section, G.dim)])
    if np.abs(points).max(initial=0) > MAX_COORDINATE:
        raise section.error("", "has points beyond 1e100; use other units, or angles for the far field")
    on_boundary = _points(section, "on_boundary", G.dim)
    if np.abs(on_boundary).max(initial=0) > MAX_COORDINATE:
        raise section.error("on_boundary", "has points beyond 1e100; give points near the boundary")
    return Output(
        points,
        on_boundary,
        angles,
        radiates,
        _quantities(section, G),
        section.flag("plot", True),
        window,
        section.flag("vtk", False),
        _plane(section),
    )


def vectors(section: Section, key: str, noun: str, dim: int) -> np.ndarray:
    return section.reals(key, f"a {noun} [{', '.join('xyz'[:dim])}], or a list of {noun}s", (dim,), (None, dim))


def _plane(section: Section) -> str | dict[str, float] | None:
    if not isinstance(section.entries.get("plane"), dict):
        return section.choice("plane", list("xyz")) if "plane" in section else None
    axis = section.table("plane").allow(list("xyz")).one_of(*"xyz")
    return {axis: section.table("plane").real(axis)}


def _points(section: Section, key: str, dim: int) -> np.ndarray:
    if (given := section.entries.get(key, [])) == []:
        return np.zeros((0, dim))
    if isinstance(given, str):
        from qbxgen.io.drawings.table import read_table

        with section.blame(key):
            path = section.file(key)
            return np.array([point.place for point in read_table(read_text(path), str(path), dim)])
    wanted = f"a list of points, [[{', '.join('xyz'[:dim])}], ...], or a file's path"
    return section.reals(key, wanted, (None, dim), (dim,)).reshape(-1, dim)


def _grid(section: Section, dim: int) -> np.ndarray:
    if "grid" not in section:
        return np.zeros((0, dim))
    grid = section.table("grid").allow(list("xyz"[:dim]))
    axes = [grid.series(axis) for axis in "xyz"[:dim]]
    if (count := math.prod(x.size for x in axes)) > MAX_VALUES:
        raise section.error("grid", f"has {count:,} points; the limit is {MAX_VALUES:,}")
    return np.stack(np.meshgrid(*axes[::-1], indexing="ij")[::-1], axis=-1).reshape(-1, dim)


def _quantities(section: Section, G: Kernel) -> tuple[str, ...]:
    names = section.entries.get("quantities", [])
    names = [names] if isinstance(names, str) else names
    if not isinstance(names, list):
        raise section.wrong("quantities", 'a list of names, such as ["gradient"]')
    known = ["gradient", *(["force", "stress", *["torque"] * (G.dim == 3)] if G.shape == (G.dim, G.dim) else ["flux"])]
    known += ["pressure"] * all(bound.declaration.pressure for _, bound in G.parts)
    where = f"{section.where('quantities')}: for {G.name!r}, each"
    return tuple(
        dict.fromkeys(
            as_choice(name.strip().lower() if isinstance(name, str) else name, where, known) for name in names
        )
    )
