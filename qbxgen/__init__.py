"""Boundary integral equations from one SymPy formula, by QBX on generated OpenCL."""
