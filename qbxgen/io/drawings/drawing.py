"""What a reader collects from a file, within the limits on size."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.io.drawings.chain import Chain
from qbxgen.io.drawings.segments import Segment, lines
from qbxgen.support.arguments import as_positive, suggestion
from qbxgen.support.limits import MAX_COORDINATE, MAX_ELEMENTS, MAX_NESTING, MAX_SEGMENTS

WHITE = "white"
_NEVER_SEEN = "unpainted"


@dataclass(frozen=True)
class Options:
    """The arguments of `read`."""

    polygon: bool = False
    layers: tuple[str, ...] = ()
    gap: float | None = None
    encoding: str | None = None
    as_seen: bool = False
    merge: bool = True
    hatches: bool = False
    open_curves: bool = False

    @staticmethod
    def of(polygon: bool, layers: object, gap: float | None, encoding: str | None, *flags: bool) -> "Options":
        for name, flag in zip(FLAGS, (polygon, *flags), strict=True):
            if not isinstance(flag, bool | np.bool_):
                raise QbxError(f"{name} must be true or false, not {flag!r}")
        names = list(layers) if isinstance(layers, Collection) and not isinstance(layers, str) else [layers]
        if layers is None:
            names = []
        elif not names or not all(isinstance(name, str) for name in names):
            raise QbxError(f"layers must be a name or a list of names, not {layers!r}")
        return Options(
            polygon, tuple(map(str, names)), None if gap is None else as_positive(gap, "gap"), encoding, *flags
        )


FLAGS = ("polygon", "as_seen", "merge", "hatches", "open_curves")


@dataclass(eq=False)
class Clip:
    """Only what its outlines fill can be seen; or, if it is inverted, only the rest."""

    outlines: list["Outline"] = field(default_factory=list)
    is_inverted: bool = False


@dataclass(frozen=True, eq=False)
class Paint:
    """Shared by the outlines of one element. `fill` is a colour, or empty for a line drawing."""

    fill: str = ""
    even_odd: bool = False
    clips: tuple[Clip, ...] = ()


@dataclass
class Outline:
    """Segments that follow one another.

    `rounding` is the size of the last digit that the file kept in its largest numbers, and `digit` in any.
    """

    segments: list[Segment]
    where: str
    rounding: float = 0.0
    closed: bool = False
    paint: Paint = field(default_factory=Paint)
    digit: float = 0.0
    order: int = MAX_SEGMENTS  # its place in the file

    def shut(self) -> "Outline":
        """Closed by a straight line."""
        closing = Segment((self.segments[-1].end, self.segments[0].start), name=self.segments[-1].name)
        return self if self.closed else replace(self, segments=[*self.segments, closing], closed=True)

    def is_flat(self) -> bool:
        vectors = [p - self.segments[0].start for s in self.segments for p in s.points]
        vectors += [w for s in self.segments if s.sweep for w in (s.u, s.v)]
        longest = max(vectors, key=abs)
        return not longest or all(abs((vector / longest).imag) < 1e-12 for vector in vectors)


@dataclass
class Drawing:
    """The outlines of one file, and what else was in it."""

    name: str
    options: Options = Options()
    outlines: list[Outline] = field(default_factory=list)
    doubtful: list[Outline] = field(default_factory=list)
    left_out: list[tuple[Outline, str]] = field(default_factory=list)  # each with what it is
    ignored: Counter[str] = field(default_factory=Counter)  # visible things that are in no curve
    notes: list[str] = field(default_factory=list)
    wide_strokes: list[str] = field(default_factory=list)
    page: tuple[complex, complex] | None = None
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

    def add(self, outline: Outline, doubt: str = "") -> None:
        """An outline with a `doubt`, such as "centre line", is used only if there is no other."""
        self.require_room(len(outline.segments))
        outline.order, self.segments = self.segments, self.segments + len(outline.segments)
        for segment in outline.segments:
            require_finite((*segment.points, segment.u, segment.v, segment.sweep), outline.where)
        if any(segment.extent > 1 / MAX_COORDINATE for segment in outline.segments):
            if doubt:
                self.leave_out(outline, doubt)
            (self.doubtful if doubt else self.outlines).append(outline)

    def leave_out(self, outline: Outline, what: str) -> None:
        self.left_out.append((outline, what))
        self.ignored.update([what] * (what != _NEVER_SEEN))

    def require_layers(self, known: Iterable[str], layers: Iterable[str] | None = None) -> None:
        names = sorted(set(known))
        for layer in self.options.layers if layers is None else layers:
            if layer not in names:
                listed = ", ".join(map(repr, names[:20])) or "none"
                hint = suggestion(layer, names[:1000])
                raise QbxError(f"{self.name} has no layer {layer!r} (it has {listed}){hint}")

    def restore(self) -> bool:
        """Take in the doubtful outlines after all, and say whether there were any."""
        if self.doubtful:
            self.ignored -= Counter(what for _, what in self.left_out)
            self.outlines = sorted(self.outlines + self.doubtful, key=lambda outline: outline.order)
            self.doubtful, self.left_out = [], []
            return True
        return False

    def require_content(self) -> None:
        if not self.outlines and not self.restore():
            rest = f", only {self.list_ignored()}" if self.ignored else "; draw a closed shape in it"
            raise QbxError(f"{self.name} holds no visible outline{rest}")

    def list_ignored(self) -> str:
        firsts = {what: outline.where.removeprefix(f"{self.name}, ") for outline, what in self.left_out[::-1]}
        listed = ", ".join(
            f"{count} × {kind}" + (f" ({'from ' * (count > 1)}{firsts[kind]})" if kind in firsts else "")
            for kind, count in self.ignored.items()
        )
        mends = ["pass hatches=True to read hatches"] * ("HATCH" in self.ignored)
        mends += ["pass open_curves=True to keep open strokes"] * ("loose stroke" in firsts)
        mends += ["convert what is part of the shape to plain paths"] * bool(self.ignored.keys() - firsts.keys())
        return "; ".join([listed, *mends, *["`qbxgen show` draws them"] * bool(firsts.keys() - {_NEVER_SEEN})])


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


def last_place(numbers: Iterable[float]) -> float:
    """The finest decimal place that the numbers use; 0 for whole numbers, and for those with every digit."""
    values = np.abs(np.fromiter(numbers, float))
    values = values[values < MAX_COORDINATE]
    for decimals in range(10):
        scaled = values * 10.0**decimals
        if (abs(scaled - np.round(scaled)) <= 2e-15 * scaled).all():
            return 10.0**-decimals if decimals else 0.0
    return 0.0


def box_of(outlines: Iterable[Outline]) -> tuple[complex, complex]:
    """The lower left and the upper right of some points along them."""
    segments = [segment for outline in outlines for segment in outline.segments]
    z = np.array([point for segment in segments for point in (segment.start, segment.end)])
    if curved := [segment for segment in segments if not segment.is_line and segment.extent]:
        chain = Chain(curved)
        z = np.append(z, chain.at(chain.all[:, None], np.arange(1, 8) / 8)[0])
    return complex(z.real.min(), z.imag.min()), complex(z.real.max(), z.imag.max())


def rectangle(a: complex, b: complex) -> list[Segment]:
    return lines([a, complex(b.real, a.imag), b, complex(a.real, b.imag), a])


def place(z: complex) -> str:
    return f"({z.real + 0.0:.8g}, {z.imag + 0.0:.8g})"


def diameter(points: np.ndarray) -> float:
    return float(np.hypot(np.ptp(points.real), np.ptp(points.imag)))
