"""Exact pieces of curve, which every reader makes. Points are complex numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import atan, cos, sin
from typing import NamedTuple, TypeVar

import numpy as np

_Number = TypeVar("_Number", float, complex)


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
    name: str = ""

    @property
    def start(self) -> complex:
        return self.points[0]

    @property
    def end(self) -> complex:
        if not self.sweep:
            return self.points[-1]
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
        if self.is_line:
            return abs(self.points[1] - self.points[0])
        reach = max(abs(point - self.start) for point in self.points)
        return reach + max(abs(self.u), abs(self.v)) * min(abs(self.sweep), 2)

    def at(self, s: np.ndarray) -> np.ndarray:
        control, weights = (np.array(x)[:, None] for x in self.homogeneous(len(self.points) - 1))
        while len(control) > 1:
            control, weights = (x[:-1] + s * np.diff(x, axis=0) for x in (control, weights))
        turned = self.v * np.sin(self.sweep * s) - 2 * self.u * np.sin(self.sweep * s / 2) ** 2
        return self.start + control[0] / weights[0] + turned

    def distance(self, points: np.ndarray) -> float:
        """Of the furthest of `points`, to within a ten-thousandth of how far the segment bends."""
        z = self.at(np.linspace(0, 1, 129))
        along = (points[:, None] - z[:-1]) / np.diff(z)
        return float((abs(along - along.real.clip(0, 1)) * abs(np.diff(z))).min(axis=1).max())

    def split(self, s: float) -> tuple["Segment", "Segment"]:
        """For a Bézier curve with no weights."""
        rows = [self.points]
        while len(rows[-1]) > 1:
            rows.append(tuple(a + s * (b - a) for a, b in pairwise(rows[-1])))
        return replace(self, points=tuple(x[0] for x in rows)), replace(self, points=tuple(x[-1] for x in rows[::-1]))

    def placed(self, start: complex) -> "Segment":
        return replace(self, points=tuple(start + (point - self.start) for point in self.points))

    def mapped(self, to: Affine, name: str = "") -> "Segment":
        points = tuple(map(to.point, self.points))
        return Segment(points, self.weights, to.vector(self.u), to.vector(self.v), self.sweep, name or self.name)

    def reversed(self) -> "Segment":
        c, s, shift = cos(self.sweep), sin(self.sweep), self.end - self.points[-1]
        points = tuple(point + shift for point in self.points[::-1])
        weights = self.weights and self.weights[::-1]
        return Segment(points, weights, self.u * c + self.v * s, self.u * s - self.v * c, self.sweep, self.name)

    def with_ends(self, start: complex, end: complex) -> "Segment":
        """The ends moved, each with its handle, so that the tangents keep their directions."""
        if start == self.start and end == self.end:
            return self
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


def _raised(values: list[_Number]) -> list[_Number]:
    result: list[_Number] = [values[0]]
    for i in range(1, len(values)):
        result.append(values[i] + (values[i - 1] - values[i]) * i / len(values))
    return result + values[-1:]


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
