"""Curves in the plane, their panels, and where points lie relative to them."""
