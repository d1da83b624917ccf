"""Shapes and their discretizations. Knows no kernel."""
