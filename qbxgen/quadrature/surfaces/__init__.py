"""Quadrature on patches."""
