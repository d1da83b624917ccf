"""Ready-made curves, and curves from files."""

from qbxgen.geometry.readers import read
from qbxgen.geometry.shapes import circle, ellipse, polygon, starfish, teardrop

__all__ = ["circle", "ellipse", "polygon", "read", "starfish", "teardrop"]
