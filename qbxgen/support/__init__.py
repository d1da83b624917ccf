"""The small helpers that every layer uses."""
