"""How an SVG element is painted, from the properties that it has or inherits."""

import re
from collections.abc import Mapping

from tinycss2.color3 import parse_color

from qbxgen.io.drawings.drawing import WHITE
from qbxgen.io.drawings.svg_shapes import numbers
from qbxgen.io.drawings.svg_tree import Element

INITIAL = {
    "fill": "black",
    "fill-opacity": "1",
    "fill-rule": "nonzero",
    "clip-rule": "nonzero",
    "color": "black",
    "visibility": "visible",
    "stroke": "none",
    "stroke-opacity": "1",
    "stroke-width": "1",
    "stroke-linecap": "butt",
    "stroke-linejoin": "miter",
    "stroke-miterlimit": "4",
    "stroke-dasharray": "none",
}


def inherited(element: Element, parent: Mapping[str, str]) -> Mapping[str, str]:
    own = {key: value for key in INITIAL if (value := element.get(key).lower()) not in ("", "inherit", "unset")}
    return {**parent, **{k: INITIAL[k] if v == "initial" else v for k, v in own.items()}} if own else parent


def opacity(text: str) -> float:
    found = numbers(text)
    return min(max(found[0] / (100 if "%" in text else 1), 0), 1) if found else 1.0


def colour(style: Mapping[str, str], key: str) -> str:
    """Of the fill or the stroke: empty if it cannot be seen, and `WHITE` if it looks like paper."""
    text = style["color"] if style[key] == "currentcolor" else style[key]
    alpha = opacity(style[f"{key}-opacity"])
    if text == "none" or not alpha or re.fullmatch(r"#(\w{3}0|\w{6}00)", text):
        return ""
    parsed = parse_color(text)
    if parsed is None or isinstance(parsed, str):  # a gradient, a pattern or a variable
        return text
    if not parsed.alpha:
        return ""
    return WHITE if min(*parsed, alpha) > 0.98 else "#{:02x}{:02x}{:02x}".format(*(round(255 * x) for x in parsed[:3]))
