"""The [output] table of a problem file."""

from dataclasses import dataclass

import numpy as np

from qbxgen.io.problems.section import Section
from qbxgen.plotting.picture import as_window
from qbxgen.support.arguments import as_choice
from qbxgen.support.limits import MAX_COORDINATE, MAX_VALUES
from qbxgen.support.text import read_text
from qbxgen.symbolic.kernel import Kernel


@dataclass(frozen=True)
class Output:
    """`points` holds the listed points, then the grid. `angles` is None if none were asked for."""

    points: np.ndarray
    angles: np.ndarray | None
    radiates: bool
    quantities: tuple[str, ...]
    plot: bool
    window: np.ndarray | None
    vtk: bool


def read_output(section: Section, G: Kernel, radiates: bool) -> Output:
    if "angles" in section and not radiates:
        raise section.error("angles", "is for the far field of an exterior Helmholtz problem; remove it")
    window = None
    if "window" in section:
        window = section.reals("window", "[xmin, xmax, ymin, ymax]", (4,))
        with section.blame():
            as_window(window.tolist())
    points = np.concatenate([_points(section), _grid(section)])
    if np.abs(points).max(initial=0) > MAX_COORDINATE:
        raise section.error("", "has points beyond 1e100; use other units, or angles for the far field")
    return Output(
        points,
        np.atleast_1d(section.series("angles")) if "angles" in section else None,
        radiates,
        _quantities(section, G),
        section.flag("plot", True),
        window,
        section.flag("vtk", False),
    )


def _points(section: Section) -> np.ndarray:
    if (given := section.entries.get("points", [])) == []:
        return np.zeros((0, 2))
    if isinstance(given, str):
        from qbxgen.io.drawings.table import read_table

        with section.blame("points"):
            path = section.file("points")
            rows = read_table(read_text(path), str(path))
        return np.reshape([(row.z.real, row.z.imag) for row in rows], (-1, 2))
    wanted = "a list of points, [[x, y], ...], or a file's path"
    return section.reals("points", wanted, (None, 2), (2,)).reshape(-1, 2)


def _grid(section: Section) -> np.ndarray:
    if "grid" not in section:
        return np.zeros((0, 2))
    grid = section.table("grid").allow(("x", "y"))
    x, y = grid.series("x"), grid.series("y")
    if x.size * y.size > MAX_VALUES:
        raise section.error("grid", f"has {x.size * y.size:,} points; the limit is {MAX_VALUES:,}")
    return np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)


def _quantities(section: Section, G: Kernel) -> tuple[str, ...]:
    names = section.entries.get("quantities", [])
    names = [names] if isinstance(names, str) else names
    if not isinstance(names, list):
        raise section.wrong("quantities", 'a list of names, such as ["gradient"]')
    known = ["gradient", *(["force", "stress"] if G.shape == (2, 2) else ["flux"])]
    known += ["pressure"] * all(bound.declaration.pressure for _, bound in G.parts)
    where = f"{section.where('quantities')}: for {G.name!r}, each"
    return tuple(
        dict.fromkeys(
            as_choice(name.strip().lower() if isinstance(name, str) else name, where, known) for name in names
        )
    )
