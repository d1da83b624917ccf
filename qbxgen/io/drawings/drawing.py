"""What a reader collects from a file, within the limits on size."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.io.drawings.segments import Segment
from qbxgen.support.arguments import suggestion
from qbxgen.support.limits import MAX_COORDINATE, MAX_ELEMENTS, MAX_NESTING, MAX_SEGMENTS


@dataclass
class Outline:
    """Segments that follow one another. `rounding` is the size of the last digit that the file kept."""

    segments: list[Segment]
    where: str
    rounding: float = 0.0
    closed: bool = False
    filled: bool = False


@dataclass
class Drawing:
    """The outlines of one file, and a count of what else was visible in it."""

    name: str
    layers: list[str]
    outlines: list[Outline] = field(default_factory=list)
    ignored: Counter[str] = field(default_factory=Counter)
    segments: int = 0
    elements: int = 0

    def visit(self, depth: int, copies: int = 1) -> None:
        """Count elements as references are followed, which can multiply them without end."""
        self.elements += copies
        if depth > MAX_NESTING or self.elements > MAX_ELEMENTS:
            raise QbxError(
                f"{self.name} expands to more than {MAX_ELEMENTS} elements or {MAX_NESTING} levels, or a part"
                " of it refers to itself; save only the outline, ungrouped"
            )

    def require_room(self, segments: int) -> None:
        if self.segments + segments > MAX_SEGMENTS:
            raise QbxError(f"{self.name} has more than {MAX_SEGMENTS} segments; simplify the shape")

    def add(self, outline: Outline) -> None:
        self.require_room(len(outline.segments))
        self.segments += len(outline.segments)
        for segment in outline.segments:
            require_finite((*segment.points, segment.u, segment.v, segment.sweep), outline.where)
        if any(segment.extent > 1 / MAX_COORDINATE for segment in outline.segments):
            self.outlines.append(outline)

    def require_layers(self, known: Iterable[str]) -> None:
        names = sorted(set(known))
        for layer in self.layers:
            if layer not in names:
                listed = ", ".join(map(repr, names[:20])) or "none"
                hint = suggestion(layer, names[:1000])
                raise QbxError(f"{self.name} has no layer {layer!r} (it has {listed}){hint}")

    def require_content(self) -> None:
        if not self.outlines:
            rest = f", only {self.list_ignored()}" if self.ignored else "; draw a closed shape in it"
            raise QbxError(f"{self.name} holds no visible outline{rest}")

    def list_ignored(self) -> str:
        listed = ", ".join(f"{count} × {kind}" for kind, count in self.ignored.items())
        return f"{listed}; convert what is part of the shape to plain paths"


def require_finite(values: Iterable[complex], where: str) -> None:
    if not all(abs(z.real) < MAX_COORDINATE and abs(z.imag) < MAX_COORDINATE for z in values):
        raise QbxError(f"{where}: a number is NaN or beyond {MAX_COORDINATE:g}; correct it")


def rounding_of(numbers: Iterable[float]) -> float:
    """The size of the last digit kept in the largest numbers; whole numbers count as exact."""
    values = np.abs(np.fromiter(numbers, float))
    values = values[(values > 1e-100) & (values < MAX_COORDINATE)]
    if (values == np.round(values)).all():
        return 0.0
    decade = 10.0 ** np.floor(np.log10(values))
    for digits in range(12):
        scaled = values / decade * 10.0**digits
        if (abs(scaled - np.round(scaled)) <= 2e-15 * scaled).all():
            return float(decade.max() / 10.0**digits)
    return 0.0


def diameter(points: np.ndarray) -> float:
    return float(np.hypot(np.ptp(points.real), np.ptp(points.imag)))
