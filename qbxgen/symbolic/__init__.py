"""Declarations, their derivatives, expansions and jumps. SymPy only."""
