"""The [[curve]] tables of a problem file."""

from typing import Any

import numpy as np

from qbxgen.geometry.curves import shapes
from qbxgen.geometry.curves.curve import Curve
from qbxgen.io.problems.section import Section

# The keys that a shape needs, then those that it may have.
_SHAPES = {
    "circle": ((), ("radius", "center")),
    "ellipse": (("a", "b"), ("center", "angle")),
    "polygon": (("vertices",), ()),
    "starfish": ((), ("center", "scale")),
    "teardrop": ((), ("center", "scale")),
}
_LISTS: dict[str, tuple[str, Any]] = {
    "center": ("a point, [x, y]", (2,)),
    "vertices": ("a list of points, [[x, y], ...]", (None, 2)),
}
_READER = ("polygon", "layers", "gap", "encoding")
_DATA = ("dirichlet", "neumann")


def read_curves(section: Section) -> list[Curve]:
    """The curves of one table; a file may hold many."""
    if not any(key in section for key in ("shape", "file", "x")):
        section.allow(("shape", "file", "x", "y", *_DATA, *_READER, "corners", *_shape_keys()))
    kind = section.one_of("shape", "file", "x")
    with section.blame():
        return _from_file(section) if kind == "file" else [(_shape if kind == "shape" else _drawn)(section)]


def _shape_keys() -> list[str]:
    return sorted({key for needed, optional in _SHAPES.values() for key in needed + optional})


def _shape(section: Section) -> Curve:
    name = section.choice("shape", _SHAPES)
    needed, optional = _SHAPES[name]
    section.allow(("shape", *needed, *optional, *_DATA))
    keys = [*needed, *(key for key in optional if key in section)]
    return getattr(shapes, name)(
        **{key: section.reals(key, *_LISTS[key]) if key in _LISTS else section.real(key) for key in keys}
    )


def _from_file(section: Section) -> list[Curve]:
    from qbxgen.io.drawings import read

    section.allow(("file", *_READER, *_DATA))
    if not isinstance(encoding := section.entries.get("encoding"), str | None):
        raise section.wrong("encoding", 'a code page in quotes, such as "cp1251"')
    return read(
        section.file("file"),
        polygon=section.flag("polygon", False),
        layers=section.entries.get("layers"),
        gap=section.real("gap") if "gap" in section else None,
        encoding=encoding,
    )


def _drawn(section: Section) -> Curve:
    section.allow(("x", "y", "corners", *_DATA))
    if "y" not in section:
        raise section.wrong("y", 'a formula in t, such as "sin(2*pi*t)"')
    formulas = [section.formula(key, ["t"], section.entries[key]) for key in "xy"]
    corners = section.series("corners", 10_000) if section.entries.get("corners", []) != [] else ()

    def position(t: Any) -> tuple[np.ndarray, ...]:
        return tuple(formula(**section.parameters | {"t": t}) for formula in formulas)

    return Curve(position, corners)
