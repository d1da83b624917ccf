"""Meshes and CAD files: file → elements → closed bodies → surfaces."""
