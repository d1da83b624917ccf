"""Curves, their panels, and where points lie relative to them. Knows no kernel."""
