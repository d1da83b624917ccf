"""The geometry in one SVG element's attributes. A value that makes no sense is a ValueError."""

import cmath
import re
from math import hypot, pi, remainder, sqrt

import svgelements

from qbxgen.io.drawings.drawing import Outline, rounding_of
from qbxgen.io.drawings.segments import Affine, Segment, arc
from qbxgen.io.drawings.svg_tree import Element
from qbxgen.support.limits import MAX_SEGMENTS

SHAPES = ("path", "rect", "circle", "ellipse", "line", "polyline", "polygon")
NUMBER = r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
_PIXELS = {"": 1, "px": 1, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4, "pt": 96 / 72, "pc": 16}
_CALL = r"(matrix|(?:translate|scale|skew)[XY]?|rotate)\s*\(([^()]*)\)"
_NUMBERS_PER_SEGMENT = {"h": 1, "v": 1, "s": 4, "q": 4, "c": 6, "a": 7}
_ARGUMENTS = {"matrix": (6,), "translate": (1, 2), "scale": (1, 2), "rotate": (1, 3)}


def length(element: Element, name: str, page: complex, default: str = "0") -> float:
    """An attribute in user units; `page` is the width and height that percentages refer to."""
    value = element.get(name).replace("auto", "") or default
    match = re.fullmatch(rf"({NUMBER})\s*(px|in|cm|mm|pt|pc|%|)", value)
    if not match or (match[2] == "%" and not page):
        raise ValueError(f"{name}={value[:40]!r} is not a length in user units")
    if match[2] != "%":
        return float(match[1]) * _PIXELS[match[2]]
    side = page.real if "x" in name or name == "width" else page.imag
    return float(match[1]) / 100 * (hypot(page.real, page.imag) / sqrt(2) if name == "r" else side)


def numbers(text: str) -> list[float]:
    return [float(word) for word in re.findall(NUMBER, text)]


def transform(element: Element) -> Affine:
    text = element.get("transform")
    if text in ("", "none"):
        return Affine()
    # svgelements passes over what it does not know, which would misplace the shape.
    calls = re.findall(_CALL, text)
    wrong = any(
        len(numbers(values)) not in _ARGUMENTS.get(name, (1,))
        or re.sub(rf"{NUMBER}(px|deg|rad|turn)?|[\s,]", "", values)
        for name, values in calls
    )
    if wrong or re.sub(rf"{_CALL}|[\s,]", "", text):
        raise ValueError(f"transform={text[:60]!r} is not understood")
    m = svgelements.Matrix(re.sub(NUMBER, lambda number: f" {float(number[0])!r}", text))
    origin = element.get("transform-origin", "0 0")
    if not re.fullmatch(rf"{NUMBER}(px)?[\s,]+{NUMBER}(px)?", origin):
        raise ValueError(f"transform-origin={origin[:40]!r} is not a point in user units")
    pivot = complex(*numbers(origin))
    moved = Affine(complex(m.a, m.b), complex(m.c, m.d), complex(m.e, m.f) + pivot)
    return moved.after(Affine(origin=-pivot))


def outlines(element: Element, page: complex) -> list[Outline]:
    def sizes(*names: str) -> list[float]:
        values = [length(element, name, page) for name in names]
        if any(v < 0 and n[0] in "rwh" for n, v in zip(names, values, strict=True)):
            raise ValueError("a radius, width or height is negative")
        return values

    def radii() -> list[float]:
        rx, ry = sizes("rx", "ry")
        return [rx if element.get("rx", "auto") != "auto" else ry, ry if element.get("ry", "auto") != "auto" else rx]

    if element.tag in ("circle", "ellipse"):
        rx, ry = sizes("r", "r") if element.tag == "circle" else radii()
        whole = arc(complex(*sizes("cx", "cy")), rx, -1j * ry, 0, 2 * pi)
        return [Outline([whole], element.where, closed=True)] if rx and ry else []
    if element.tag == "rect":
        x, y, width, height = sizes("x", "y", "width", "height")
        sides = _rectangle(complex(x, y), width, height, *radii())
        return [Outline(sides, element.where, closed=True)] if width and height else []
    if element.tag == "line":
        data = "M {} {} L {} {}".format(*sizes("x1", "y1", "x2", "y2"))
    elif element.tag == "path":
        data = element.get("d")
    else:
        data = element.get("points") and f"M {element.get('points')} {'Z' * (element.tag == 'polygon')}"
    return _subpaths(data, element.where) if data not in ("", "none") else []


def _rectangle(corner: complex, width: float, height: float, rx: float, ry: float) -> list[Segment]:
    rx, ry = (min(rx, width / 2), min(ry, height / 2)) if rx and ry else (0, 0)
    left, right, top, bottom = rx, width - rx, ry, height - ry
    centers = [complex(left, top), complex(right, top), complex(right, bottom), complex(left, bottom)]
    fillets = [arc(corner + c, rx, 1j * ry, pi + i * pi / 2, pi / 2) for i, c in enumerate(centers)]
    return [s for i in range(4) for s in (fillets[i], Segment((fillets[i].end, fillets[(i + 1) % 4].start)))]


def _subpaths(data: str, where: str) -> list[Outline]:
    _require_sound(data)
    rounding = rounding_of(numbers(data))
    found: list[Outline] = []
    try:
        # svgelements stops without a word at a number such as "1.".
        for piece in svgelements.Path(re.sub(r"(?<![\d.])(\d+)\.(?!\d)", r"\1.0", " ".join(data.split()))):
            if isinstance(piece, svgelements.Move) or found[-1].closed:
                found.append(Outline([], where, rounding))
            if not isinstance(piece, svgelements.Move):
                found[-1].segments.append(_segment(piece))
                found[-1].closed = isinstance(piece, svgelements.Close)
    except (ValueError, TypeError, AttributeError, IndexError, ArithmeticError):
        raise ValueError("a command of the path has too few, too many or absurd numbers") from None
    return found


def _require_sound(data: str) -> None:
    """svgelements stops silently at a stray character, and is slow on a long path."""
    if len(data) > 200 * MAX_SEGMENTS:
        raise ValueError(f"the path is longer than {200 * MAX_SEGMENTS} characters")
    count = 0
    for command in re.finditer("([A-DF-Za-df-z])([^A-DF-Za-df-z]*)", data):
        count += max(len(re.findall(NUMBER, command[2])) // _NUMBERS_PER_SEGMENT.get(command[1].lower(), 2), 1)
        if count > MAX_SEGMENTS:
            raise ValueError(f"the path has more than {MAX_SEGMENTS} segments")
    stray = re.sub(rf"{NUMBER}|[MmZzLlHhVvCcSsQqTtAa\s,]", "", data)
    if stray or data[0] not in "Mm":
        raise ValueError(f"the path holds {stray[:20]!r}" if stray else "the path does not start with M")
    if len(re.findall(r"[Zz]\s*[^Mm\s]", data)) * count > 20 * MAX_SEGMENTS:
        raise ValueError("too many loops of the path start at the same point")


def _segment(piece: svgelements.PathSegment) -> Segment:
    def z(name: str) -> complex:
        point = getattr(piece, name)
        return complex(point.x, point.y)

    if isinstance(piece, svgelements.Arc) and piece.sweep:
        center = z("center")
        a = z("prx") - center
        b = 1j * a * abs(z("pry") - center) / abs(a)
        # The ends give the angles to full accuracy; the library's arc cosine loses half of the digits.
        first, last = (
            cmath.phase(complex(((end - center) / a).real, ((end - center) / b).real)) for end in (z("start"), z("end"))
        )
        sweep = piece.sweep + remainder(last - first - piece.sweep, 2 * pi)
        return arc(center, a, b, first, sweep).with_ends(z("start"), z("end"))
    handles = [name for name in ("control", "control1", "control2") if hasattr(piece, name)]
    return Segment(tuple(map(z, ("start", *handles, "end"))))
