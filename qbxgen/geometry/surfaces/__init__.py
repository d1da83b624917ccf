"""Closed surfaces in space, as curved patches."""
