"""The driver: file → outlines of exact segments → closed loops → the faces that they fill → curves."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.io.drawings.drawing import Drawing
from qbxgen.io.drawings.reading import NothingClosed, Reading, interpret
from qbxgen.support.text import decode, read_bytes

_FOREIGN = {
    "SVG": (".svgz", ".pdf", ".eps", ".ai", ".png", ".jpg", ".jpeg"),
    "DXF": (".dwg", ".step", ".stp", ".iges", ".igs", ".stl", ".obj"),
    "CSV": (".xlsx", ".xls", ".ods", ".mat", ".npy", ".npz", ".json"),
}


def examine(drawing: Drawing) -> Reading:
    """Fills an empty `drawing` from its file, which keeps what was found even if that is then refused."""
    # Absurd numbers overflow on the way; `Drawing.add` refuses what comes of them.
    with np.errstate(all="ignore"):
        if reading := _load(drawing):
            return reading
        try:
            return interpret(drawing)
        except NothingClosed:
            if not drawing.wide_strokes and drawing.restore():
                return interpret(drawing)
            if not drawing.wide_strokes or drawing.options.as_seen:
                raise
        except QbxError as error:
            raise QbxError(f"{drawing.name}: {error}" if drawing.name not in str(error) else str(error)) from None
        reading = examine(Drawing(drawing.name, replace(drawing.options, as_seen=True)))
    note = f"{drawing.name} has no closed outline, so its wide strokes were read as bands, as with as_seen=True"
    return replace(reading, warnings=[note, *reading.warnings])


def _load(drawing: Drawing) -> Reading | None:
    """A list of points needs no interpreting, and is returned."""
    name = drawing.name
    data, suffix = read_bytes(name), Path(name).suffix.lower()
    for wanted, suffixes in _FOREIGN.items():
        if suffix in suffixes:
            raise QbxError(f"{name}: {suffix} files cannot be read; export the shape as {wanted}")
    text = None if data.startswith(b"AutoCAD Binary DXF") else decode(data, name, drawing.options.encoding)
    if text is not None and not text.strip():
        raise QbxError(f"{name} is empty; save the shape in it")
    # The readers are imported here because their libraries are slow to load.
    if text is None or suffix == ".dxf" or re.match(r"\s*0 *\n *SECTION *\n", text[:200]):
        from qbxgen.io.drawings.dxf import read_dxf

        read_dxf(text, drawing)
    elif suffix == ".svg" or re.match(r"\s*<(\?xml|svg)", text[:200]):
        from qbxgen.io.drawings.svg import read_svg

        read_svg(text, drawing)
    elif drawing.options.layers:
        raise QbxError(f"{name} is a list of points, which has no layers; leave `layers` out")
    else:
        from qbxgen.io.drawings.point_lists import read_points

        return read_points(text, drawing)
    return None
