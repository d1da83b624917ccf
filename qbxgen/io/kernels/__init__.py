"""Kernels read from files and written to them, with no code run."""
