"""Curves from point lists, airfoil tables, SVG drawings and DXF drawings."""

from qbxgen.geometry.readers.formats import read

__all__ = ["read"]
