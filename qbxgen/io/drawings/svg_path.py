"""The `d` of an SVG path as segments, by the specification. Data that make no sense are a ValueError."""

import cmath
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from math import pi, radians, sqrt

from qbxgen.io.drawings.drawing import Outline, last_place, rounding_of
from qbxgen.io.drawings.segments import Segment, arc
from qbxgen.support.limits import MAX_SEGMENTS

NUMBER = r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
_COUNTS = {"m": 2, "l": 2, "h": 1, "v": 1, "c": 6, "s": 4, "q": 4, "t": 2, "a": 7, "z": 0}
_VALUE, _FLAG = rf"[\s,]*+({NUMBER})", r"[\s,]*+([01])"  # flags need nothing between them
_GROUPS = {key: re.compile(_VALUE * count) for key, count in _COUNTS.items()}
_GROUPS["a"] = re.compile(_VALUE * 3 + _FLAG * 2 + _VALUE * 2)
_MAX_LOOPS_AT_A_POINT = 1000


def subpaths(data: str, where: str) -> list[Outline]:
    found: list[Outline] = []
    written: list[float] = []
    here = start = 0j
    handle, kind = 0j, ""  # of the last segment: its second handle, and "c" or "q" if the next may reflect it
    commands = list(islice(_commands(data), MAX_SEGMENTS + 2))
    if len(commands) > MAX_SEGMENTS + 1:
        raise ValueError(f"the path has more than {MAX_SEGMENTS} segments")
    for command, values in commands:
        letter, origin = command.lower(), here if command.islower() else 0j
        coordinates = values[5:] if letter == "a" else values
        written += coordinates
        points = [origin + complex(x, y) for x, y in zip(coordinates[::2], coordinates[1::2], strict=False)]
        if letter == "h":
            points = [complex(origin.real + values[0], here.imag)]
        elif letter == "v":
            points = [complex(here.real, origin.imag + values[0])]
        elif letter == "z":
            points = [start]
        elif letter in "st":
            points.insert(0, 2 * here - handle if kind == {"s": "c", "t": "q"}[letter] else here)
        if letter == "m" or found[-1].closed:
            found.append(Outline([], where))
        if letter == "m":
            start = points[0]
        else:
            found[-1].segments.append(_arc(here, points[0], *values[:5]) if letter == "a" else Segment((here, *points)))
            found[-1].closed = letter == "z"
        here, handle = points[-1], points[max(len(points) - 2, 0)]
        kind = "c" if letter in "cs" else "q" if letter in "qt" else ""
    found = [outline for outline in found if outline.segments]
    if max(Counter(outline.segments[0].start for outline in found).values(), default=0) > _MAX_LOOPS_AT_A_POINT:
        raise ValueError("too many loops of the path start at the same point")
    rounding, digit = rounding_of(written), last_place(written)
    for outline in found:
        outline.rounding, outline.digit = rounding, digit
    return found


def _commands(data: str) -> Iterator[tuple[str, list[float]]]:
    """Each with the numbers of one segment."""
    if len(data) > 200 * MAX_SEGMENTS:
        raise ValueError(f"the path is longer than {200 * MAX_SEGMENTS} characters")
    stray = re.sub(rf"{NUMBER}|[MmZzLlHhVvCcSsQqTtAa\s,]", "", data)
    if stray or data[0] not in "Mm":
        raise ValueError(f"the path holds {stray[:20]!r}" if stray else "the path does not start with M")
    for command, text in re.findall("([A-DF-Za-df-z])([^A-DF-Za-df-z]*)", data):
        text, place, group = text.rstrip(", \t\n"), 0, _GROUPS[command.lower()]
        while True:
            match = group.match(text, place)
            if not match or (command in "Zz" and text):
                raise ValueError(f"the command {command} {text[place:].strip()[:30]} has too few or too many numbers")
            yield command, [float(word) for word in match.groups()]
            command, place = {"M": "L", "m": "l"}.get(command, command), match.end()
            if place == len(text):
                break


def _arc(start: complex, end: complex, rx: float, ry: float, degrees: float, large: float, forward: float) -> Segment:
    if not rx or not ry or start == end:
        return Segment((start, end))
    axis = cmath.exp(1j * radians(degrees))
    half = (end - start) / 2 / axis
    half = complex(half.real / abs(rx), half.imag / abs(ry))  # where the ellipse is the unit circle
    # Radii that are too small grow until the arc is exactly half of its ellipse; so do those within rounding of it.
    reach = abs(half)
    scale, height = (reach, 0.0) if reach > 1 - 1e-14 else (1.0, sqrt((1 - reach) * (1 + reach)))
    sweep = 2 * cmath.phase(complex(height, reach))
    sweep = (2 * pi - sweep if large else sweep) * (1 if forward else -1)
    radius = -half / scale - 1j * half / reach * height * (1 if large != forward else -1)
    a, b = abs(rx) * scale * axis, 1j * abs(ry) * scale * axis
    return arc(0, a, b, cmath.phase(radius), sweep).placed(start).with_ends(start, end)
