"""`curves.read`."""

import os
import warnings
from collections.abc import Collection

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.curve import Curve
from qbxgen.io.drawings.drawing import Drawing, Options


def read(
    path: str | os.PathLike[str],
    *,
    polygon: bool = False,
    layers: str | Collection[str] | None = None,
    gap: float | None = None,
    encoding: str | None = None,
    as_seen: bool = False,
    merge: bool = True,
    hatches: bool = False,
    open_curves: bool = False,
) -> list[Curve]:
    """The closed curves in a point list, an airfoil table, an SVG or a DXF, in the file's order and units.

    A curve inside another bounds a hole. Ids, labels and layers become the curves' names.

    Args:
        polygon: join the points of a list by straight lines, not by a spline.
        layers: read only these DXF layers, or the SVG elements with these ids or labels.
        gap: the widest gap to close between loose ends in a drawing; by default, the file's rounding.
        encoding: for a file that is not Unicode or Windows-1252, where a layer's name depends on it.
        as_seen: the outline of all that an SVG paints on its page, with strokes as wide as they are drawn.
        merge: if false, give each loop as it is drawn, even where it crosses others.
        hatches: take the borders of a DXF's hatches as outlines too.
        open_curves: give what does not close as open curves, such as strips and screens.

    Examples:
        >>> np.savetxt("triangle.csv", [(0, 0), (1, 0), (0, 1)], delimiter=",")
        >>> [len(curve.corners) for curve in qbx.curves.read("triangle.csv", polygon=True)]
        [3]
    """
    from qbxgen.io.drawings.loading import examine  # it brings SciPy, which other curves do without

    if not isinstance(path, str | os.PathLike):
        raise QbxError(f"path must be the name of a file, not {type(path).__name__}")
    options = Options.of(polygon, layers, gap, encoding, as_seen, merge, hatches, open_curves)
    reading = examine(Drawing(str(path), options))
    for message in reading.warnings:
        warnings.warn(message, stacklevel=2)
    return reading.curves
