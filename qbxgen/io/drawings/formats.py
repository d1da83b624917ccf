"""The driver: file → outlines of exact segments → closed loops → curves."""

import os
import re
import warnings
from collections.abc import Collection
from pathlib import Path

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.curve import Curve
from qbxgen.io.drawings.chain import to_curve
from qbxgen.io.drawings.drawing import Drawing
from qbxgen.io.drawings.loops import close_loops
from qbxgen.io.drawings.point_lists import read_points
from qbxgen.support.arguments import as_positive
from qbxgen.support.text import decode, read_bytes

_FOREIGN = {
    "SVG": (".svgz", ".pdf", ".eps", ".ai", ".png", ".jpg", ".jpeg"),
    "DXF": (".dwg", ".step", ".stp", ".iges", ".igs", ".stl", ".obj"),
    "CSV": (".xlsx", ".xls", ".ods", ".mat", ".npy", ".npz", ".json"),
}


def read(
    path: str | os.PathLike[str],
    *,
    polygon: bool = False,
    layers: str | Collection[str] | None = None,
    gap: float | None = None,
    encoding: str | None = None,
) -> list[Curve]:
    """The closed curves in a point list, an airfoil table, an SVG or a DXF, in the file's order and units.

    polygon: join the points of a list by straight lines, not by a spline.
    layers: read only these DXF layers, or the SVG elements with these ids or labels.
    gap: the widest gap to close between loose ends in a drawing; by default, the file's rounding.
    encoding: for a file that is not Unicode or Windows-1252, where a layer's name depends on it.
    """
    if not isinstance(path, str | os.PathLike):
        raise QbxError(f"path must be the name of a file, not {type(path).__name__}")
    if not isinstance(polygon, bool | np.bool_):
        raise QbxError(f"polygon must be true or false, not {polygon!r}")
    gap = None if gap is None else as_positive(gap, "gap")
    drawing = Drawing(str(path), _layer_names(layers))
    # Absurd numbers overflow on the way; `Drawing.add` refuses what comes of them.
    with np.errstate(all="ignore"):
        _load(drawing, polygon, encoding)
        drawing.require_content()
        curves = [to_curve(loop) for loop in close_loops(drawing.outlines, gap)]
    if drawing.ignored:
        warnings.warn(f"{path}: left out {drawing.list_ignored()}", stacklevel=2)
    return curves


def _layer_names(layers: str | Collection[str] | None) -> list[str]:
    if layers is None:
        return []
    names = [layers] if isinstance(layers, str) else layers
    if not isinstance(names, Collection) or not len(names) or not all(isinstance(n, str) for n in names):
        raise QbxError(f"layers must be a name or a list of names, not {layers!r}")
    return list(names)


def _load(drawing: Drawing, polygon: bool, encoding: str | None) -> None:
    name = drawing.name
    data, suffix = read_bytes(name), Path(name).suffix.lower()
    for wanted, suffixes in _FOREIGN.items():
        if suffix in suffixes:
            raise QbxError(f"{name}: {suffix} files cannot be read; export the shape as {wanted}")
    text = None if data.startswith(b"AutoCAD Binary DXF") else decode(data, name, encoding)
    if text is not None and not text.strip():
        raise QbxError(f"{name} is empty; save the shape in it")
    # The drawing readers are imported here because their libraries are slow to load.
    if text is None or suffix == ".dxf" or re.match(r"\s*0 *\n *SECTION *\n", text[:200]):
        from qbxgen.io.drawings.dxf import read_dxf

        read_dxf(text, drawing)
    elif suffix == ".svg" or re.match(r"\s*<(\?xml|svg)", text[:200]):
        from qbxgen.io.drawings.svg import read_svg

        read_svg(text, drawing)
    elif drawing.layers:
        raise QbxError(f"{name} is a list of points, which has no layers; leave `layers` out")
    else:
        read_points(text, drawing, polygon)
