"""The CSS cascade: style sheets and `style` attributes, merged into each element's attributes."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element as Node

import tinycss2
from tinycss2 import ast

_PAINT = {"fill", "fill-opacity", "fill-rule", "clip-rule", "color", "display", "visibility", "opacity", "overflow"}
_STROKE = {"stroke", *(f"stroke-{x}" for x in ("opacity", "width", "linecap", "linejoin", "miterlimit", "dasharray"))}
_STYLED = _PAINT | _STROKE | {"transform", "transform-origin", "clip-path", "mask"}
_GEOMETRY = {"x", "y", "width", "height", "cx", "cy", "r", "rx", "ry"}
_SIZED_BY_STYLE = ("rect", "circle", "ellipse")

_Declaration = tuple[bool, str, str]  # whether it is !important, the property and its value


def cascaded(root: Node) -> dict[Node, dict[str, str]]:
    """For each element the properties that styles give it. They take the place of its attributes."""
    declared: dict[Node, list[_Declaration]] = {node: [] for node in root.iter()}
    sheets = [x for x in root.iter("style") if _is_for_screen(x.get("media", ""))]
    if rules := list(_rules(tinycss2.parse_stylesheet("\n".join(x.text or "" for x in sheets), True, True))):
        import cssselect2

        matcher = cssselect2.Matcher()
        for rule in rules:
            try:
                selectors = cssselect2.compile_selector_list(rule.prelude)
            except cssselect2.SelectorError:
                continue  # as a browser does
            body = _declarations(rule.content)
            for selector in selectors:
                matcher.add_selector(selector, body)
        for wrapper in cssselect2.ElementWrapper.from_xml_root(root).iter_subtree():
            for _, _, pseudo, body in matcher.match(wrapper):  # by specificity, then in order
                declared[wrapper.etree_element] += body if pseudo is None else []
    result = {}
    for node, found in declared.items():
        found += _declarations(style) if (style := node.get("style")) else []
        result[node] = {
            name: value
            for _, name, value in sorted(found, key=lambda declaration: declaration[0])
            if name in _STYLED or (name in _GEOMETRY and node.tag in _SIZED_BY_STYLE)
        }
    return result


def _is_for_screen(media: str) -> bool:
    """A query with conditions, such as for a dark theme, is taken not to hold."""
    return any(query.split() in ([], ["all"], ["screen"], ["only", "screen"]) for query in media.lower().split(","))


def _rules(nodes: list[ast.Node]) -> Iterator[ast.QualifiedRule]:
    for node in nodes:
        if isinstance(node, ast.QualifiedRule):
            yield node
        is_media = isinstance(node, ast.AtRule) and node.content and node.lower_at_keyword == "media"
        if is_media and _is_for_screen(tinycss2.serialize(node.prelude)):
            yield from _rules(tinycss2.parse_rule_list(node.content, True, True))


def _declarations(body: str | list[ast.Node]) -> list[_Declaration]:
    return [
        (node.important, node.lower_name, tinycss2.serialize(x for x in node.value if x.type != "comment").strip())
        for node in tinycss2.parse_declaration_list(body, True, True)
        if isinstance(node, ast.Declaration)
    ]
