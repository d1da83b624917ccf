"""Ready-made curves, and curves from files."""

from qbxgen.geometry.curves.booleans import difference, intersection, union
from qbxgen.geometry.curves.shapes import (
    arc,
    circle,
    ellipse,
    polygon,
    polyline,
    rectangle,
    segment,
    starfish,
    teardrop,
)
from qbxgen.io.drawings import read

__all__ = [
    "arc",
    "circle",
    "difference",
    "ellipse",
    "intersection",
    "polygon",
    "polyline",
    "read",
    "rectangle",
    "segment",
    "starfish",
    "teardrop",
    "union",
]
