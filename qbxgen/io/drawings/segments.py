"""Exact pieces of curve, which every reader makes. Points are complex numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import atan, cos, sin
from typing import Any, NamedTuple

import numpy as np


class Affine(NamedTuple):
    """The images of the two unit vectors and of the origin."""

    x: complex = 1
    y: complex = 1j
    origin: complex = 0

    def vector(self, z: complex) -> complex:
        return self.x * z.real + self.y * z.imag

    def point(self, z: complex) -> complex:
        return self.vector(z) + self.origin

    def after(self, first: "Affine") -> "Affine":
        return Affine(self.vector(first.x), self.vector(first.y), self.point(first.origin))


@dataclass(frozen=True, slots=True)
class Segment:
    """B(s) + u (cos(sweep s) − 1) + v sin(sweep s) for s in [0, 1]; B is a rational Bézier curve.

    An elliptical arc has a constant B, so moving control points adjusts the ends of any segment.
    """

    points: tuple[complex, ...]
    weights: tuple[float, ...] | None = None
    u: complex = 0
    v: complex = 0
    sweep: float = 0

    @property
    def start(self) -> complex:
        return self.points[0]

    @property
    def end(self) -> complex:
        return self.points[-1] - 2 * self.u * sin(self.sweep / 2) ** 2 + self.v * sin(self.sweep)

    @property
    def is_line(self) -> bool:
        return len(self.points) == 2 and not self.sweep

    @property
    def rests(self) -> tuple[bool, bool]:
        """Whether the velocity vanishes at the start and at the end."""
        curved = not self.sweep and not self.is_line
        return curved and self.points[0] == self.points[1], curved and self.points[-1] == self.points[-2]

    @property
    def extent(self) -> float:
        """A cheap stand-in for the length, which is zero only for a point."""
        reach = max(abs(point - self.start) for point in self.points)
        return reach + max(abs(self.u), abs(self.v)) * min(abs(self.sweep), 2)

    def mapped(self, to: Affine) -> "Segment":
        points = tuple(map(to.point, self.points))
        return Segment(points, self.weights, to.vector(self.u), to.vector(self.v), self.sweep)

    def reversed(self) -> "Segment":
        c, s, shift = cos(self.sweep), sin(self.sweep), self.end - self.points[-1]
        points = tuple(point + shift for point in self.points[::-1])
        weights = self.weights and self.weights[::-1]
        return Segment(points, weights, self.u * c + self.v * s, self.u * s - self.v * c, self.sweep)

    def with_ends(self, start: complex, end: complex) -> "Segment":
        """The ends moved, each with its handle, so that the tangents keep their directions."""
        n, last = len(self.points), end - (self.end - self.points[-1])
        blend = [min(max((i - 1) / (n - 3), 0), 1) if n > 3 else 0.5 for i in range(1, n - 1)]
        first_move, last_move = start - self.start, last - self.points[-1]
        inner = (p + first_move * (1 - b) + last_move * b for p, b in zip(self.points[1:-1], blend, strict=True))
        return replace(self, points=(start, *inner, last))

    def homogeneous(self, degree: int) -> tuple[list[complex], list[float]]:
        """Weighted control points, relative to the start, and their weights, raised to `degree`."""
        weights = list(self.weights or [1.0] * len(self.points))
        points = [(p - self.start) * w for p, w in zip(self.points, weights, strict=True)]
        while len(points) <= degree:
            points, weights = _raised(points), _raised(weights)
        return points, weights


def _raised(values: list[Any]) -> list[Any]:
    n = len(values)
    inner = (values[i] + (values[i - 1] - values[i]) * i / n for i in range(1, n))
    return [values[0], *inner, values[-1]]


def lines(points: Sequence[complex]) -> list[Segment]:
    return [Segment((points[i], points[i + 1])) for i in range(len(points) - 1)]


def arc(center: complex, a: complex, b: complex, angle: float, sweep: float) -> Segment:
    """center + a cos θ + b sin θ, from θ = angle through `sweep`."""
    u, v = a * cos(angle) + b * sin(angle), b * cos(angle) - a * sin(angle)
    return Segment((center + u, center + u), None, u, v, sweep)


def bulged(start: complex, end: complex, bulge: float) -> Segment:
    """The circular arc whose `bulge` is the tangent of a quarter of its sweep."""
    if abs(bulge) < 1e-14:
        return Segment((start, end))
    u = (start - end) / 2 * complex(1, (1 / bulge - bulge) / 2)
    return Segment((start, start), None, u, 1j * u, 4 * atan(bulge))


def bezier_spans(knots: np.ndarray, control: np.ndarray, degree: int) -> np.ndarray:
    """Bézier control points (spans, degree + 1) of a B-spline, by blossoming; it need not be clamped."""
    spans = np.arange(degree, len(control))
    spans = spans[knots[spans + 1] > knots[spans]]
    result = []
    for right in range(degree + 1):
        index = spans[:, None] + np.arange(-degree, 1)
        values = control[index]
        for level in range(degree):
            index = index[:, 1:]
            low, high = knots[index], knots[index + degree - level]
            share = (knots[spans + (level < right)][:, None] - low) / (high - low)
            values = values[:, :-1] + share * np.diff(values)
        result.append(values[:, 0])
    return np.stack(result, axis=1)
