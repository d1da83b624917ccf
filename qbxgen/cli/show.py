"""`qbxgen show`: what was read from a geometry file or a problem file, as a list and a picture."""

import re
import sys
import warnings
from argparse import Namespace
from contextlib import redirect_stdout
from pathlib import Path

import numpy as np

from qbxgen.cli.show_solids import rows_of, save_picture
from qbxgen.cli.sketch import Sketch, save_sketch
from qbxgen.errors import QbxError
from qbxgen.geometry.curves.graph import Graph
from qbxgen.geometry.surfaces.meshes import Defect
from qbxgen.io.drawings.drawing import FLAGS, Drawing, Options
from qbxgen.io.drawings.loading import examine
from qbxgen.io.problems.problem_curves import Geometry
from qbxgen.io.problems.problem_file import read_problems
from qbxgen.io.solids.formats import READERS, Elements, read_elements
from qbxgen.io.solids.reading import surfaces_of

_ROWS = 200
_NUMBER = r"([-+]?[\d.]+(?:e[-+]?\d+)?)"
_PLACE = re.compile(rf"\(x = {_NUMBER}, y = {_NUMBER}\)| at \({_NUMBER}, {_NUMBER}\)")
_PLACE_IN_SPACE = re.compile(rf" near \({_NUMBER}, {_NUMBER}, {_NUMBER}\)")


def run(arguments: Namespace) -> int:
    geometry, refusal, elements = Geometry(), None, list[Elements]()
    picture = arguments.out or Path(f"{arguments.file.name}.png")
    try:
        with warnings.catch_warnings(record=True) as caught, redirect_stdout(sys.stderr):
            warnings.simplefilter("always", UserWarning)
            _read(arguments, geometry, elements)
    except QbxError as error:
        refusal = error
    if elements or geometry.surfaces or geometry.material_surfaces:
        return _show_solids(arguments.file, picture, geometry, elements, refusal)
    notes = list(dict.fromkeys(str(warning.message) for warning in caught))
    sketch = Sketch(geometry, geometry.curves + geometry.material_curves)
    try:
        if sketch.curves:
            sketch.graph = Graph(sketch.curves)
            with geometry.explained():
                sketch.graph.require_uncrossed(np.arange(len(geometry.curves)))
    except QbxError as error:
        refusal = refusal or error
    sketch.refused, sketch.doubted = _places(str(refusal or "")), _places(" ".join(notes))
    listing = "\n\n".join(filter(None, [_curves(sketch), _regions(sketch), _left_out(geometry)]))
    print(listing.replace(f"{arguments.file}, ", ""))
    for note in notes:
        print(f"qbxgen: warning: {note}", file=sys.stderr)
    if sketch.curves or any(drawing.outlines for drawing in geometry.drawings):
        if any(picture.exists() and picture.samefile(drawing.name) for drawing in geometry.drawings):
            raise QbxError(f"--out {picture} would replace the drawing itself; name another file")
        save_sketch(sketch, arguments.file.name, picture)
        print(f"\nwrote {picture}")
    if refusal:
        raise refusal
    return 0


def _show_solids(
    file: Path, picture: Path, geometry: Geometry, elements: list[Elements], refusal: QbxError | None
) -> int:
    surfaces = geometry.surfaces + geometry.material_surfaces
    numbers = [*map(str, range(len(geometry.surfaces))), *["material"] * len(geometry.material_surfaces)]
    try:
        with geometry.explained():
            rows = rows_of(surfaces, numbers, geometry.sources + geometry.material_sources) if surfaces else []
        print(_table("surfaces", rows).replace(f"{file}, ", ""))
    except QbxError as error:
        refusal = refusal or error
    if any(picture.exists() and picture.samefile(path) for path in (file, *geometry.solids)):
        raise QbxError(f"--out {picture} would replace the solid itself; name another file")
    named = np.array(_PLACE_IN_SPACE.findall(str(refusal)), float).reshape(-1, 3)
    if save_picture(surfaces, elements, refusal.places if isinstance(refusal, Defect) else named, file.name, picture):
        print(f"\nwrote {picture}")
    if refusal:
        raise refusal
    return 0


def _read(arguments: Namespace, geometry: Geometry, elements: list[Elements]) -> None:
    flags = (getattr(arguments, name) for name in FLAGS[1:])
    options = Options.of(arguments.polygon, arguments.layers, arguments.gap, arguments.encoding, *flags)
    if arguments.file.suffix.lower() in READERS:
        if options != Options():
            raise QbxError("these options are for drawings in the plane; leave them out for a solid")
        elements += read_elements(arguments.file)
        geometry.surfaces = surfaces_of(elements, str(arguments.file))
        geometry.sources = [f"{arguments.file}, body {i}" for i in range(len(geometry.surfaces))]
    elif arguments.file.suffix.lower() != ".toml":
        geometry.drawings.append(Drawing(str(arguments.file), options))
        reading = examine(geometry.drawings[0])
        geometry.curves, geometry.sources = reading.curves, reading.sources
        for message in reading.warnings:
            warnings.warn(message, stacklevel=1)
    elif options != Options():
        raise QbxError("a problem file says how its drawings are read; put these options under its [[curve]]")
    else:
        next(read_problems(arguments.file, arguments.run_kernel_file, geometry))


def _places(message: str) -> list[complex]:
    return [complex(*map(float, filter(None, found))) for found in _PLACE.findall(message)]


def _table(title: str, rows: list[list[str]]) -> str:
    if len(rows) < 2:
        return ""
    shown = rows[: _ROWS + 1]
    widths = [max(map(len, column)) for column in zip(*shown, strict=True)]
    lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in shown]
    return "\n".join([title + f" (the first {_ROWS} of {len(rows) - 1})" * (len(rows) > len(shown)), *lines])


def _curves(sketch: Sketch) -> str:
    rows, geometry = [["curve", "area", "corners", "x", "y", "names", "from"]], sketch.geometry
    numbers = [*map(str, range(len(geometry.curves))), *["material"] * len(geometry.material_curves)]
    for number, curve, z, source in zip(
        numbers, sketch.curves, sketch.points, geometry.sources + geometry.material_sources, strict=True
    ):
        tidy = np.round(z / curve.chart.size, 9) * curve.chart.size + 0.0
        spans = [f"{part.min():.4g} to {part.max():.4g}" for part in (tidy.real, tidy.imag)]
        area = f"{abs(curve.chart.area):.6g}" if curve.closed else "open"
        rows.append([number, area, str(len(curve.corners)), *spans, ", ".join(curve.names), source])
    return _table("curves", rows)


def _regions(sketch: Sketch) -> str:
    if sketch.graph is None or sketch.graph.face_count == 1:
        return ""
    graph, inside = sketch.graph, sketch.inside
    on, around = graph.stretches, [set[int]() for _ in range(graph.face_count)]
    for side in (graph.edges.left, graph.edges.right):
        for face, curve in zip(side[on.edge].tolist(), on.curve.tolist(), strict=True):
            around[face].add(curve)
    rows = [["region", "area", "bounded by"]]
    for face in range(1, graph.face_count):
        curves = sorted(around[face])
        names = [str(x) if x < len(sketch.geometry.curves) else "material" for x in curves[:12]]
        listed = ", ".join(dict.fromkeys(names)) + ", ..." * (len(curves) > 12)
        rows.append(["interior" if inside[face] else "exterior", f"{graph.areas[face]:.6g}", listed])
    return _table("bounded regions", rows) + f"\n  the interior has area {graph.areas[inside].sum():.10g}"


def _left_out(geometry: Geometry) -> str:
    rows = [["what", "from"]]
    for drawing in geometry.drawings:
        listed = dict.fromkeys((what, outline.where) for outline, what in drawing.left_out)
        rows += map(list, listed)
        others = drawing.ignored.keys() - {what for what, _ in listed}
        rows += [[f"{drawing.ignored[what]} × {what}", drawing.name] for what in sorted(others)]
    return _table("left out", rows)
