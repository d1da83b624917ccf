"""The geometry in one SVG element's attributes. A value that makes no sense is a ValueError."""

import cmath
import re
from math import hypot, pi, sqrt, tan

from qbxgen.io.drawings.drawing import Outline, last_place
from qbxgen.io.drawings.segments import Affine, Segment, arc
from qbxgen.io.drawings.svg_path import NUMBER, subpaths
from qbxgen.io.drawings.svg_tree import Element

SHAPES = ("path", "rect", "circle", "ellipse", "line", "polyline", "polygon")
_PIXELS = {"": 1, "px": 1, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4, "pt": 96 / 72, "pc": 16}
_RADIANS = {"": pi / 180, "deg": pi / 180, "rad": 1, "grad": pi / 200, "turn": 2 * pi}
_CALL = r"(matrix|(?:translate|scale|skew)[XY]?|rotate)\s*\(([^()]*)\)"
_ARGUMENTS = {"matrix": (6,), "translate": (1, 2), "scale": (1, 2), "rotate": (1, 3), "skew": (1, 2)}


def length(element: Element, name: str, page: complex, default: str = "0") -> float:
    """An attribute in user units; `page` is the width and height that percentages refer to."""
    return to_length(element.get(name).replace("auto", "") or default, name, page)


def to_length(value: str, name: str, page: complex) -> float:
    match = re.fullmatch(rf"({NUMBER})\s*(px|in|cm|mm|pt|pc|%|)", value.lower())
    if not match or (match[2] == "%" and not page):
        raise ValueError(f"{name}={value[:40]!r} is not a length in user units")
    if match[2] != "%":
        return float(match[1]) * _PIXELS[match[2]]
    side = page.real if "x" in name or name == "width" else page.imag
    return float(match[1]) / 100 * (hypot(page.real, page.imag) / sqrt(2) if name in ("r", "stroke-width") else side)


def numbers(text: str) -> list[float]:
    return [float(word) for word in re.findall(NUMBER, text)]


def transform(element: Element) -> Affine:
    text, result = element.get("transform"), Affine()
    if text in ("", "none"):
        return result
    try:
        for name, values in re.findall(_CALL, text):
            result = result.after(_step(name, values))
        if re.sub(rf"{_CALL}|[\s,]", "", text):
            raise LookupError
    except LookupError:
        raise ValueError(f"transform={text[:60]!r} is not understood") from None
    origin = element.get("transform-origin", "0 0")
    if not re.fullmatch(rf"{NUMBER}(px)?[\s,]+{NUMBER}(px)?", origin):
        raise ValueError(f"transform-origin={origin[:40]!r} is not a point in user units")
    return _about(complex(*numbers(origin)), result)


def _about(pivot: complex, step: Affine) -> Affine:
    return Affine(origin=pivot).after(step).after(Affine(origin=-pivot))


def _step(name: str, text: str) -> Affine:
    """A LookupError if the numbers or their units do not fit."""
    given = re.findall(rf"({NUMBER})([a-z]*)", text)
    if len(given) not in _ARGUMENTS.get(name, (1,)) or re.sub(rf"{NUMBER}[a-z]*|[\s,]", "", text):
        raise LookupError
    angles = 1 if name == "rotate" else 2 * name.startswith("skew")
    v = [float(x) * (_RADIANS if i < angles else _PIXELS)[unit] for i, (x, unit) in enumerate(given)]
    if name == "matrix":
        return Affine(complex(*v[:2]), complex(*v[2:4]), complex(*v[4:]))
    if name == "rotate":
        quarters = v[0] / (pi / 2)
        turn = 1j ** (round(quarters) % 4) if quarters.is_integer() else cmath.exp(1j * v[0])
        return _about(complex(*v[1:]), Affine(turn, 1j * turn))
    neutral = float(name.startswith("scale"))
    x, y = (neutral, v[0]) if name.endswith("Y") else (v[0], v[-1] if len(v) > 1 or name == "scale" else neutral)
    if name.startswith("skew"):
        return Affine(complex(1, tan(y)), complex(tan(x), 1))
    return Affine(x, 1j * y) if neutral else Affine(origin=complex(x, y))


def page_of(root: Element) -> tuple[complex, complex]:
    """The corner and the size, which is 0 if the file does not say."""
    if len(box := numbers(root.get("viewBox"))) == 4:
        return complex(*box[:2]), complex(*box[2:])
    try:
        return 0, complex(length(root, "width", 0), length(root, "height", 0))
    except ValueError:
        return 0, 0


def viewport(element: Element, user: Element | None, page: complex) -> tuple[complex, Affine, complex]:
    """Of a nested <svg> or a <symbol>: its size, the map from its viewBox, and what percentages in it refer to."""
    givers = {key: user if user and user.get(key) else element for key in ("width", "height")}
    if not page and not element.get("viewBox") and not all(giver.get(key) for key, giver in givers.items()):
        return 0, Affine(), 0
    width, height = (length(giver, key, page, "100%") for key, giver in givers.items())
    if not element.get("viewBox"):
        return complex(width, height), Affine(), complex(width, height)
    box = numbers(element.get("viewBox"))
    if len(box) != 4 or min(box[2:]) <= 0:
        raise ValueError("viewBox needs x, y and a positive width and height")
    sx, sy = width / box[2], height / box[3]
    rule = element.get("preserveAspectRatio")
    if "none" not in rule:
        sx = sy = max(sx, sy) if "slice" in rule else min(sx, sy)
    ax, ay = (0 if f"{axis}Min" in rule else 1 if f"{axis}Max" in rule else 0.5 for axis in "xY")
    origin = complex(ax * (width - sx * box[2]) - sx * box[0], ay * (height - sy * box[3]) - sy * box[1])
    return complex(width, height), Affine(sx, 1j * sy, origin), complex(*box[2:])


def outlines(element: Element, page: complex) -> list[Outline]:
    written: list[float] = []

    def sizes(*names: str) -> list[float]:
        values = [length(element, name, page) for name in names]
        if any(v < 0 and n[0] in "rwh" for n, v in zip(names, values, strict=True)):
            raise ValueError("a radius, width or height is negative")
        written.extend(values)
        return values

    def radii() -> list[float]:
        rx, ry = sizes("rx", "ry")
        return [rx if element.get("rx", "auto") != "auto" else ry, ry if element.get("ry", "auto") != "auto" else rx]

    if element.tag in ("circle", "ellipse"):
        rx, ry = sizes("r", "r") if element.tag == "circle" else radii()
        whole = arc(complex(*sizes("cx", "cy")), rx, -1j * ry, 0, 2 * pi)
        return [Outline([whole], element.where, closed=True, digit=last_place(written))] if rx and ry else []
    if element.tag == "rect":
        x, y, width, height = sizes("x", "y", "width", "height")
        sides = _rectangle(complex(x, y), width, height, *radii())
        return [Outline(sides, element.where, closed=True, digit=last_place(written))] if width and height else []
    if element.tag == "line":
        data = "M {} {} L {} {}".format(*sizes("x1", "y1", "x2", "y2"))
    elif element.tag == "path":
        data = element.get("d")
    else:
        data = element.get("points") and f"M {element.get('points')} {'Z' * (element.tag == 'polygon')}"
    return subpaths(data, element.where) if data not in ("", "none") else []


def _rectangle(corner: complex, width: float, height: float, rx: float, ry: float) -> list[Segment]:
    rx, ry = (min(rx, width / 2), min(ry, height / 2)) if rx and ry else (0, 0)
    left, right, top, bottom = rx, width - rx, ry, height - ry
    centers = [complex(left, top), complex(right, top), complex(right, bottom), complex(left, bottom)]
    fillets = [arc(corner + c, rx, 1j * ry, pi + i * pi / 2, pi / 2) for i, c in enumerate(centers)]
    return [s for i in range(4) for s in (fillets[i], Segment((fillets[i].end, fillets[(i + 1) % 4].start)))]
