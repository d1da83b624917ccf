"""Ready-made surfaces, and surfaces from files."""

from qbxgen.geometry.surfaces.shapes import box, cylinder, ellipsoid, sphere, torus
from qbxgen.io.solids.reading import read

__all__ = ["box", "cylinder", "ellipsoid", "read", "sphere", "torus"]
