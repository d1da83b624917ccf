"""The visible outlines of an SVG, in the user units of its root, with y turned to point up."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from qbxgen.errors import QbxError
from qbxgen.io.drawings.drawing import WHITE, Clip, Drawing, Outline, Paint, box_of, rectangle
from qbxgen.io.drawings.segments import Affine, Segment
from qbxgen.io.drawings.strokes import Pen, bands
from qbxgen.io.drawings.svg_paint import INITIAL, colour, inherited, opacity
from qbxgen.io.drawings.svg_shapes import SHAPES, length, numbers, outlines, page_of, to_length, transform, viewport
from qbxgen.io.drawings.svg_tree import Element, parse_svg

_GROUPS = ("svg", "g", "a", "switch")
_UNREAD = ("text", "flowRoot", "image")
_WIDE = 0.03  # a stroke's width over the size of its shape


@dataclass(frozen=True)
class _State:
    """What an element inherits."""

    to: Affine
    page: complex
    chosen: bool
    style: Mapping[str, str]
    depth: int = 0
    name: str = ""
    is_labelled: bool = False
    clips: tuple[Clip, ...] = ()
    clipping: Clip | None = None  # the clip that the element is a part of


def read_svg(text: str, drawing: Drawing) -> None:
    elements = parse_svg(text, drawing.name)
    drawing.require_layers(name for element in elements for name in element.names)
    walk, (corner, page) = _Walk(drawing, elements), page_of(elements[0])
    walk.count(elements[0], 0)
    state = _State(Affine(1, -1j), page, not drawing.options.layers, INITIAL)
    if page.real > 0 and page.imag > 0:
        drawing.page = corner.conjugate() - 1j * page.imag, corner.conjugate() + page.real
        if drawing.options.as_seen:
            state = walk.cropped(state, corner, page, elements[0].where)
    walk.draw(elements[0], state)


class _Walk:
    def __init__(self, drawing: Drawing, elements: list[Element]) -> None:
        self.drawing, self.options = drawing, drawing.options
        self.targets = {f"#{element.get('id')}": element for element in elements[::-1]}
        self.alone = sum(element.tag in SHAPES for element in elements) == 1

    def inside(self, element: Element) -> list[Element]:
        if element.tag != "use":
            return [child for child in element.children if child.tag != "symbol"]
        link = element.get("href")
        if link == "#" or link not in self.targets:
            raise QbxError(f"{element.where} refers to {link[:60]!r}, which is not in the file; embed it")
        return [self.targets[link]]

    def clip_path(self, element: Element) -> Element | None:
        link = re.match(r"""url\(\s*["']?(#[^"')\s]+)""", element.get("clip-path"))
        target = self.targets.get(link[1]) if link else None
        return target if target and target.tag == "clipPath" else None

    def count(self, element: Element, depth: int) -> None:
        """Measure the expansion first, so that a refusal comes before any real work."""
        self.drawing.visit(depth, 1 + sum(map(len, element.attributes.values())) // 200)
        if self.hidden(element):
            return
        clip = self.clip_path(element)
        children = self.inside(element) if element.tag in (*_GROUPS, "use", "symbol") else []
        for child in children + (clip.children if clip else []):
            self.count(child, depth + 1)

    def is_asked(self, element: Element) -> bool:
        return any(name in self.options.layers for name in element.names)

    def hidden(self, element: Element) -> bool:
        unseen = element.get("display").lower() == "none" or not opacity(element.get("opacity"))
        return unseen and not self.is_asked(element)

    def draw(self, element: Element, state: _State, user: Element | None = None) -> None:
        if self.hidden(element) or element.tag not in (*_GROUPS, *SHAPES, *_UNREAD, "use", "symbol"):
            return
        try:
            state = self.enter(element, state, user)
            visible = state.chosen and state.style["visibility"] == "visible"
            if element.tag in SHAPES:
                if visible and (found := outlines(element, state.page)):
                    self.add(found, state, self.is_asked(element))
                return
        except (ValueError, ArithmeticError) as error:
            raise QbxError(f"{element.where}: {error}; correct it") from None
        if element.tag in _UNREAD:
            self.drawing.ignored.update([f"<{element.tag}>"] * visible)
            return
        children = self.inside(element)
        if element.tag == "switch":
            drawn = (c for c in children if c.tag in (*_GROUPS, *SHAPES, *_UNREAD, "use"))
            children = [c for c in drawn if not c.get("requiredExtensions")][:1]
        for child in children:
            self.draw(child, state, element if element.tag == "use" else None)

    def enter(self, element: Element, state: _State, user: Element | None) -> _State:
        style, is_asked = inherited(element, state.style), self.is_asked(element)
        state = replace(
            self.named(element, state),
            to=state.to.after(transform(element)),
            chosen=state.chosen or is_asked,
            style={**style, "visibility": "visible"} if is_asked else style,
            depth=state.depth + 1,
        )
        is_viewport = element.tag in ("svg", "symbol") and state.depth > 1
        if element.tag == "use" or is_viewport:
            shift = complex(length(element, "x", state.page), length(element, "y", state.page))
            state = replace(state, to=state.to.after(Affine(origin=shift)))
        state = self.clipped(element, state)
        if is_viewport:
            size, fit, page = viewport(element, user, state.page)
            if size and element.get("overflow").lower() not in ("visible", "auto"):
                state = self.cropped(state, 0, size, element.where)
            state = replace(state, to=state.to.after(fit), page=page)
        return state

    def named(self, element: Element, state: _State) -> _State:
        """The nearest name counts, but a label of Inkscape's is not displaced by the ids that it makes up."""
        label, key = element.get("inkscape:label") or element.get("data-name"), element.get("id")
        if not state.depth or not (label or key) or state.clipping:
            return state
        if not label and state.is_labelled and re.fullmatch(r"(path|rect|circle|ellipse|polygon|g|use)[\d-]+", key):
            return state
        return replace(state, name=label or key, is_labelled=bool(label))

    def cropped(self, state: _State, corner: complex, size: complex, where: str) -> _State:
        clip = Clip()
        sides = [segment.mapped(state.to) for segment in rectangle(corner, corner + size)]
        clip.outlines.append(Outline(sides, where, closed=True, paint=Paint("black")))
        return replace(state, clips=(*state.clips, clip))

    def clipped(self, element: Element, state: _State) -> _State:
        path = self.clip_path(element)
        is_exact = path is not None and path.get("clipPathUnits") != "objectBoundingBox" and not state.clipping
        unread = [element.get("mask"), path.get("clip-path") if path and is_exact else element.get("clip-path")]
        if state.chosen and any(value not in ("", "none") for value in unread):
            self.drawing.ignored["clip or mask"] += 1
        if path is None or not is_exact:
            return state
        clip, to = Clip(), state.to.after(transform(path))
        for child in path.children:
            self.draw(child, _State(to, state.page, True, inherited(path, INITIAL), state.depth, clipping=clip))
        if not clip.outlines and any(child.tag in _UNREAD for child in path.children):
            return state
        return replace(state, clips=(*state.clips, clip))

    def add(self, found: list[Outline], state: _State, is_asked: bool) -> None:
        style = state.style
        if state.clipping:
            paint = Paint("black", style["clip-rule"] == "evenodd")
            state.clipping.outlines += [_placed(outline.shut(), state, paint) for outline in found]
            return
        width = to_length(style["stroke-width"], "stroke-width", state.page) if colour(style, "stroke") else 0
        fill, stroke = colour(style, "fill"), colour(style, "stroke") * (width > 0)
        if not self.alone and not stroke and fill == WHITE and _covers_page(found, state) and not is_asked:
            self.drawing.ignored["blank page background"] += 1
            return
        # A fill closes each subpath by itself. Pieces that are stroked, or whole elements, may yet join up.
        is_shut = bool(fill) and (self.options.as_seen or (len(found) > 1 and not stroke))
        paint = Paint(fill, style["fill-rule"] == "evenodd", state.clips)
        for outline in found if fill or not self.options.as_seen else []:
            is_flat = outline.is_flat()
            placed = _placed(outline.shut() if is_shut and not is_flat else outline, state, paint)
            is_seen = (fill and not is_flat) or (stroke and not self.options.as_seen) or is_asked
            self.drawing.add(placed, "" if is_seen else "unpainted")
        if stroke:
            self.add_stroke(found, state, stroke, width)

    def add_stroke(self, found: list[Outline], state: _State, stroke: str, width: float) -> None:
        style = state.style
        if not self.options.as_seen:
            low, high = box_of(found)
            self.drawing.wide_strokes += [found[0].where] * (width > _WIDE * abs(high - low))
            return
        self.drawing.ignored.update(["dash pattern"] * (style["stroke-dasharray"] != "none"))
        pen = Pen(
            width, style["stroke-linecap"], style["stroke-linejoin"], [*numbers(style["stroke-miterlimit"]), 4][0]
        )
        paint = Paint(stroke, False, state.clips)
        for outline in found:
            for band in bands(outline.segments, outline.closed, pen):
                self.drawing.add(_placed(replace(outline, segments=band, closed=True), state, paint))


def _placed(outline: Outline, state: _State, paint: Paint) -> Outline:
    segments: list[Segment] = [segment.mapped(state.to, state.name) for segment in outline.segments]
    scale = max(abs(state.to.x), abs(state.to.y))
    return Outline(segments, outline.where, scale * outline.rounding, outline.closed, paint, scale * outline.digit)


def _covers_page(found: list[Outline], state: _State) -> bool:
    """A page-sized rectangle that nobody sees would otherwise turn every shape into a hole."""
    segments = found[0].segments
    if len(found) > 1 or not state.page or not 3 <= len(segments) <= 8 or not any(s.is_line for s in segments):
        return False
    low, high = box_of(found)
    return (high - low).real >= 0.999 * state.page.real and (high - low).imag >= 0.999 * state.page.imag
