"""Ready-made curves, and curves from files."""

from qbxgen.geometry.curves.shapes import circle, ellipse, polygon, starfish, teardrop
from qbxgen.io.drawings import read

__all__ = ["circle", "ellipse", "polygon", "read", "starfish", "teardrop"]
