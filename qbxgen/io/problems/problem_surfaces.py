"""The shapes in the [[surface]] and [[material]] tables of a problem in space."""

from collections.abc import Collection

import numpy as np

from qbxgen.geometry.surfaces import shapes
from qbxgen.geometry.surfaces.surface import Surface
from qbxgen.io.problems.problem_curves import Geometry, chosen
from qbxgen.io.problems.section import Section
from qbxgen.io.solids.reading import read

# The keys that a shape needs, then those that it may have.
_SHAPES = {
    "sphere": ((), ("radius", "center")),
    "ellipsoid": (("a", "b", "c"), ("center",)),
    "torus": (("major", "minor"), ("center",)),
    "box": (("low", "high"), ()),
    "cylinder": (("radius", "height"), ("center",)),
}
_POINT = "a point, [x, y, z]", (3,)
_COMMON = ("name", "scale", "rotate", "axis", "shift")


def read_surfaces(section: Section, others: Collection[str], geometry: Geometry) -> tuple[list[Surface], list[str]]:
    """The surfaces of one table, and where each is from. `others` are the keys that the table may have besides."""
    others = (*_COMMON, *others)
    if not any(key in section for key in ("shape", "file", "x")):
        own = sorted({key for needed, optional in _SHAPES.values() for key in needed + optional})
        section.allow(dict.fromkeys(("shape", "file", "x", "y", "z", "surfaces", *others, *own)))
    with section.blame():
        if (kind := section.one_of("shape", "file", "x")) == "file":
            if (path := section.allow(("file", "surfaces", *others)).file("file")) not in geometry.solids:
                geometry.solids[path] = read(path)
            numbers = (
                chosen(section, "surface", geometry.solids[path])
                if "surfaces" in section
                else range(len(geometry.solids[path]))
            )
            surfaces, sources = [geometry.solids[path][i] for i in numbers], [f"{path}, body {i}" for i in numbers]
        else:
            surfaces, sources = [(_shape if kind == "shape" else _drawn)(section, others)], [section.label]
        if "name" in section:
            if not isinstance(name := section.entries["name"], str):
                raise section.wrong("name", "a name in quotes")
            surfaces = [x.named(name) for x in surfaces]
        if any(key in section for key in _COMMON[1:]):
            shift, axis = (
                section.reals(key, *_POINT) if key in section else x
                for key, x in (("shift", np.zeros(3)), ("axis", np.eye(3)[2]))
            )
            angle, scale = (section.real(key) if key in section else x for key, x in (("rotate", 0.0), ("scale", 1.0)))
            surfaces = [x.moved(shift, angle, scale, axis) for x in surfaces]
    return surfaces, sources


def _shape(section: Section, others: tuple[str, ...]) -> Surface:
    needed, optional = _SHAPES[name := section.choice("shape", _SHAPES)]
    section.allow(("shape", *needed, *optional, *others))
    keys = (*needed, *filter(section.__contains__, optional))
    return getattr(shapes, name)(
        **{key: section.reals(key, *_POINT) if key in ("center", "low", "high") else section.real(key) for key in keys}
    )


def _drawn(section: Section, others: tuple[str, ...]) -> Surface:
    section.allow(("x", "y", "z", *others))
    for key in (key for key in "yz" if key not in section):
        raise section.wrong(key, 'a formula in u and v, such as "sin(2*pi*v)"')
    formulas = [section.formula(key, ["u", "v"], section.entries[key]) for key in "xyz"]
    return Surface(lambda u, v: [formula(**section.parameters | {"u": u, "v": v}) for formula in formulas])
