"""Boundary value problems: formulations, refinement and solutions."""
