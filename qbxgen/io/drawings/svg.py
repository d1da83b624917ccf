"""The visible outlines of an SVG, in the user units of its root, with y turned to point up."""

from dataclasses import dataclass, replace
from math import hypot

from qbxgen.errors import QbxError
from qbxgen.io.drawings.drawing import Drawing, Outline
from qbxgen.io.drawings.segments import Affine
from qbxgen.io.drawings.svg_shapes import SHAPES, length, numbers, outlines, transform
from qbxgen.io.drawings.svg_tree import Element, parse_svg

_GROUPS = ("svg", "g", "a", "switch")
_UNREAD = ("text", "flowRoot", "image")
_WHITE = ("white", "#fff", "#ffffff", "rgb(255,255,255)", "rgb(100%,100%,100%)")


@dataclass(frozen=True)
class _State:
    """What an element inherits."""

    to: Affine
    page: complex
    chosen: bool
    depth: int = 0
    fill: str = "black"
    stroke: str = "none"
    visibility: str = "visible"


def read_svg(text: str, drawing: Drawing) -> None:
    elements = parse_svg(text, drawing.name)
    drawing.require_layers(name for element in elements for name in element.names)
    walk = _Walk(drawing, elements)
    walk.count(elements[0], 0)
    walk.draw(elements[0], _State(Affine(1, -1j), _page(elements[0]), chosen=not drawing.layers))


def _page(root: Element) -> complex:
    if len(box := numbers(root.get("viewBox"))) == 4:
        return complex(*box[2:])
    try:
        return complex(length(root, "width", 0), length(root, "height", 0))
    except ValueError:
        return 0


class _Walk:
    def __init__(self, drawing: Drawing, elements: list[Element]) -> None:
        self.drawing = drawing
        self.targets = {f"#{element.get('id')}": element for element in elements[::-1]}
        self.alone = sum(element.tag in SHAPES for element in elements) == 1

    def inside(self, element: Element) -> list[Element]:
        if element.tag != "use":
            return [child for child in element.children if child.tag != "symbol"]
        link = element.get("href")
        if link == "#" or link not in self.targets:
            raise QbxError(f"{element.where}: <use> refers to {link[:60]!r}, which is not in the file; embed it")
        return [self.targets[link]]

    def count(self, element: Element, depth: int) -> None:
        """Measure the expansion first, so that a refusal comes before any real work."""
        self.drawing.visit(depth, 1 + sum(map(len, element.attributes.values())) // 200)
        if element.tag in (*_GROUPS, "use", "symbol") and not self.hidden(element):
            for child in self.inside(element):
                self.count(child, depth + 1)

    def hidden(self, element: Element) -> bool:
        asked = any(name in self.drawing.layers for name in element.names)
        return not asked and (element.get("display") == "none" or numbers(element.get("opacity")) == [0])

    def draw(self, element: Element, state: _State, user: Element | None = None) -> None:
        if self.hidden(element) or element.tag not in (*_GROUPS, *SHAPES, *_UNREAD, "use", "symbol"):
            return
        try:
            state = self.enter(element, state, user)
            visible = state.chosen and state.visibility == "visible"
            if element.tag in SHAPES:
                for outline in outlines(element, state.page) if visible else []:
                    self.add(outline, state)
                return
        except (ValueError, ArithmeticError) as error:
            raise QbxError(f"{element.where}: in <{element.tag}>, {error}; correct it") from None
        if element.tag in _UNREAD:
            self.drawing.ignored.update([f"<{element.tag}>"] * visible)
            return
        children = self.inside(element)
        if element.tag == "switch":
            children = [c for c in children if c.tag in (*_GROUPS, *SHAPES, *_UNREAD, "use")][:1]
        for child in children:
            self.draw(child, state, element if element.tag == "use" else None)

    def enter(self, element: Element, state: _State, user: Element | None) -> _State:
        to, page = state.to.after(transform(element)), state.page
        if element.tag == "use" or (element.tag == "svg" and state.depth):
            to = to.after(Affine(origin=complex(length(element, "x", page), length(element, "y", page))))
        if element.tag in ("svg", "symbol") and state.depth and element.get("viewBox"):
            fit, page = _viewport(element, user, page)
            to = to.after(fit)
        chosen = state.chosen or any(name in self.drawing.layers for name in element.names)
        if chosen and any(element.get(key, "none") != "none" for key in ("clip-path", "mask")):
            self.drawing.ignored["clip or mask"] += 1
        fill, stroke, visibility = (
            "".join(element.get(key).lower().replace("inherit", "").split()) or getattr(state, key)
            for key in ("fill", "stroke", "visibility")
        )
        return _State(to, page, chosen, state.depth + 1, fill, stroke, visibility)

    def add(self, outline: Outline, state: _State) -> None:
        if not self.alone and _is_backdrop(outline, state):
            self.drawing.ignored["blank page background"] += 1
            return
        segments = [segment.mapped(state.to) for segment in outline.segments]
        rounding = outline.rounding * max(hypot(z.real, z.imag) for z in state.to[:2])
        filled = state.fill not in ("none", "transparent")
        self.drawing.add(replace(outline, segments=segments, rounding=rounding, filled=filled))


def _is_backdrop(outline: Outline, state: _State) -> bool:
    """A page-sized rectangle that nobody sees would otherwise turn every shape into a hole."""
    if state.stroke != "none" or state.fill not in (*_WHITE, "none", "transparent") or not state.page:
        return False
    if not 4 <= len(outline.segments) <= 8 or not any(segment.is_line for segment in outline.segments):
        return False
    xs, ys = zip(*((segment.start.real, segment.start.imag) for segment in outline.segments), strict=True)
    return max(xs) - min(xs) >= 0.999 * state.page.real and max(ys) - min(ys) >= 0.999 * state.page.imag


def _viewport(element: Element, user: Element | None, page: complex) -> tuple[Affine, complex]:
    """The map from a nested viewBox to its viewport, and the size of that box."""
    box = numbers(element.get("viewBox"))
    if len(box) != 4 or min(box[2:]) <= 0:
        raise ValueError("viewBox needs x, y and a positive width and height")
    width, height = (
        length(user if user and user.get(key) else element, key, page, "100%") for key in ("width", "height")
    )
    sx, sy = width / box[2], height / box[3]
    rule = element.get("preserveAspectRatio")
    if "none" not in rule:
        sx = sy = max(sx, sy) if "slice" in rule else min(sx, sy)
    ax, ay = (0 if f"{axis}Min" in rule else 1 if f"{axis}Max" in rule else 0.5 for axis in "xY")
    origin = complex(ax * (width - sx * box[2]) - sx * box[0], ay * (height - sy * box[3]) - sy * box[1])
    return Affine(sx, 1j * sy, origin), complex(*box[2:])
