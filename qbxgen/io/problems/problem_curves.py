"""The shapes in the [[curve]] and [[material]] tables of a problem file."""

import re
import warnings
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves import booleans, shapes
from qbxgen.geometry.curves.curve import Curve
from qbxgen.geometry.surfaces.surface import Surface
from qbxgen.io.drawings.drawing import FLAGS, Drawing, Options
from qbxgen.io.drawings.loading import examine
from qbxgen.io.drawings.reading import Reading
from qbxgen.io.drawings.segments import Affine
from qbxgen.io.problems.section import Section

# The keys that a shape needs, then those that it may have.
_SHAPES = {
    "circle": ((), ("radius", "center")),
    "ellipse": (("a", "b"), ("center", "angle")),
    "rectangle": (("corner", "opposite"), ()),
    "polygon": (("vertices",), ("names",)),
    "starfish": ((), ("center", "scale")),
    "teardrop": ((), ("center", "scale")),
    "segment": (("start", "stop"), ()),
    "polyline": (("points",), ("names",)),
    "arc": (("radius", "start", "stop"), ("center",)),
}
_POINT, _POINTS = ("a point, [x, y]", (2,)), ("a list of points, [[x, y], ...]", (None, 2))
_READER = ("layers", "gap", "encoding", "curves", *FLAGS)
_BOOLEANS = ("union", "difference", "intersection")
_KINDS = ("shape", "file", "x", *_BOOLEANS)
_COMMON = ("name", "parts", "scale", "rotate", "shift")


@dataclass
class Geometry:
    """What has been read so far, which is there to be shown even if the rest is refused."""

    curves: list[Curve] = field(default_factory=list)
    sources: list[str] = field(default_factory=list)
    material_curves: list[Curve] = field(default_factory=list)
    material_sources: list[str] = field(default_factory=list)
    surfaces: list[Surface] = field(default_factory=list)
    material_surfaces: list[Surface] = field(default_factory=list)
    solids: dict[Path, list[Surface]] = field(default_factory=dict)
    drawings: list[Drawing] = field(default_factory=list)
    files: dict[tuple[str, Options], tuple[Drawing, Reading]] = field(default_factory=dict)  # read once for a sweep

    @contextmanager
    def explained(self) -> Iterator[None]:
        """Say where the curves are from that an error knows only by number."""
        try:
            yield
        except QbxError as error:
            found = re.findall(r"\b(?:curve|surface|conductor)s? (\d+)(?: and (\d+))?", str(error))
            numbers = sorted({int(x) for pair in found for x in pair if x and int(x) < len(self.sources)})
            if numbers:
                noun = "surface" if self.surfaces else "curve"
                error.args = (f"{error} ({'; '.join(f'{noun} {i} is {self.sources[i]}' for i in numbers)})",)
            raise


def read_curves(section: Section, others: Collection[str], geometry: Geometry) -> tuple[list[Curve], list[str]]:
    """The curves of one table, and where each is from. `others` are the keys that the table may have besides."""
    if not any(key in section for key in _KINDS):
        own = sorted({key for needed, optional in _SHAPES.values() for key in needed + optional})
        section.allow(dict.fromkeys((*_KINDS, "y", *others, *_COMMON, *_READER, "corners", "closed", *own)))
    kind, others, first = section.one_of(*_KINDS), (*_COMMON, *others), len(geometry.drawings)
    with section.blame():
        if kind == "file":
            curves, sources = _from_file(section.allow(("file", *_READER, *others)), geometry)
        else:
            if kind in _BOOLEANS:
                parts = section.allow((kind, *others)).tables(kind)
                curves = getattr(booleans, kind)(*(read_curves(part, (), geometry)[0] for part in parts))
                if not curves:
                    raise section.error(kind, "leaves nothing; check the places and sizes of its shapes")
            else:
                curves = [(_shape if kind == "shape" else _drawn)(section, others)]
            sources = [section.label] * len(curves)
        curves = [_named(section, curve) for curve in curves]
        is_own_scale = kind == "shape" and "scale" in _SHAPES[section.choice("shape", _SHAPES)][1]
        scale = section.real("scale") if "scale" in section and not is_own_scale else 1.0
        angle = section.real("rotate") if "rotate" in section else 0.0
        shift = section.reals("shift", *_POINT) if "shift" in section else np.zeros(2)
        if scale != 1 or angle or shift.any():
            curves, turn = [curve.moved(shift, angle, scale) for curve in curves], complex(scale * np.exp(1j * angle))
            to = Affine(turn, 1j * turn, complex(*shift))
            geometry.drawings[first:] = [_mapped(drawing, to) for drawing in geometry.drawings[first:]]
    return curves, sources


def _shape(section: Section, others: tuple[str, ...]) -> Curve:
    name = section.choice("shape", _SHAPES)
    needed, optional = _SHAPES[name]
    section.allow(dict.fromkeys(("shape", *needed, *optional, *others)))

    def value(key: str) -> object:
        if key == "names":
            if not isinstance(names := section.entries[key], list) or not all(isinstance(x, str) for x in names):
                raise section.wrong(key, 'a list with a name, or "", for each edge')
            return names
        if key in ("center", "corner", "opposite") or name == "segment":
            return section.reals(key, *_POINT)
        return section.reals(key, *_POINTS) if key in ("vertices", "points") else section.real(key)

    return getattr(shapes, name)(**{key: value(key) for key in (*needed, *filter(section.__contains__, optional))})


def _from_file(section: Section, geometry: Geometry) -> tuple[list[Curve], list[str]]:
    if not isinstance(encoding := section.entries.get("encoding"), str | None):
        raise section.wrong("encoding", 'a code page in quotes, such as "cp1251"')
    polygon, *flags = (section.flag(key, getattr(Options, key)) for key in FLAGS)
    gap = section.real("gap") if "gap" in section else None
    key = str(section.file("file")), Options.of(polygon, section.entries.get("layers"), gap, encoding, *flags)
    geometry.drawings.append(drawing := geometry.files[key][0] if key in geometry.files else Drawing(*key))
    if key not in geometry.files:
        geometry.files[key] = drawing, examine(drawing)
    reading = geometry.files[key][1]
    numbers = chosen(section, "curve", reading.curves) if "curves" in section else range(len(reading.curves))
    for message in reading.warnings:
        if "curves" not in section or "sheet of paper" not in message:
            warnings.warn(message, stacklevel=1)
    return [reading.curves[i] for i in numbers], [reading.sources[i] for i in numbers]


def chosen(section: Section, noun: str, curves: Sequence[Curve | Surface]) -> list[int]:
    given, found = section.entries[f"{noun}s"], []
    for entry in given if isinstance(given, list) and given else [given]:
        if type(entry) is int and -len(curves) <= entry < len(curves):
            found.append(entry % len(curves))
        elif named := [i for i, curve in enumerate(curves) if isinstance(entry, str) and entry in curve.names]:
            found += named
        else:
            raise section.error(
                f"{noun}s",
                f"has {entry!r:.40}, which is neither a position from 0 to {len(curves) - 1} nor the name of a "
                f"{noun}; `qbxgen show` lists them",
            )
    return list(dict.fromkeys(found))


def _drawn(section: Section, others: tuple[str, ...]) -> Curve:
    section.allow(("x", "y", "corners", "closed", *others))
    if "y" not in section:
        raise section.wrong("y", 'a formula in t, such as "sin(2*pi*t)"')
    formulas = [section.formula(key, ["t"], section.entries[key]) for key in "xy"]
    corners = section.series("corners", 10_000) if section.entries.get("corners", []) != [] else ()

    def position(t: np.ndarray) -> tuple[np.ndarray, ...]:
        return tuple(formula(**section.parameters | {"t": t}) for formula in formulas)

    return Curve(position, corners, closed=section.flag("closed", True))


def _named(section: Section, curve: Curve) -> Curve:
    if "name" in section:
        if not isinstance(name := section.entries["name"], str):
            raise section.wrong("name", "a name in quotes")
        # Unlike `curve.named`, it leaves the names of a polygon's own edges.
        if "names" in section:
            labels = tuple(label or name for label in curve.naming.labels)
            curve = Curve.from_chart(curve.chart, curve.naming.of(curve.naming.starts, labels))
        else:
            curve = curve.named(name)
    parts = section.table("parts")
    for name in parts.entries:
        between = parts.reals(name, "a stretch of t, [start, stop]", (2,))
        with parts.blame(name):
            curve = curve.named(name, between)
    return curve


def _mapped(drawing: Drawing, to: Affine) -> Drawing:
    outlines = [replace(x, segments=[segment.mapped(to) for segment in x.segments]) for x in drawing.outlines]
    left = [(replace(x, segments=[segment.mapped(to) for segment in x.segments]), y) for x, y in drawing.left_out]
    return replace(drawing, outlines=outlines, left_out=left)
