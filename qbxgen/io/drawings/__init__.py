"""Curves from point lists, airfoil tables, SVG drawings and DXF drawings."""

from qbxgen.io.drawings.formats import read

__all__ = ["read"]
