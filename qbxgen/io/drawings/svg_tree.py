"""An SVG as a tree with line numbers and styles. Nothing outside the file is ever opened."""

from dataclasses import dataclass, field
from xml.etree.ElementTree import TreeBuilder
from xml.parsers import expat

from qbxgen.errors import QbxError
from qbxgen.io.drawings.svg_styles import cascaded
from qbxgen.support.limits import MAX_ELEMENTS, MAX_FILE_BYTES, MAX_NESTING


@dataclass
class Element:
    tag: str
    attributes: dict[str, str]
    where: str
    children: list["Element"] = field(default_factory=list)

    def get(self, name: str, default: str = "") -> str:
        return self.attributes.get(name, default)

    @property
    def names(self) -> list[str]:
        """What `layers` may call it: its id, or the label that Inkscape or Illustrator gave it."""
        return [name for key in ("id", "inkscape:label", "data-name") if (name := self.get(key))]


def parse_svg(text: str, name: str) -> list[Element]:
    """Every element, the root first, with its styles merged into its attributes."""
    parser, builder = expat.ParserCreate(), TreeBuilder()
    elements: list[Element] = []
    stack = [Element("", {}, name)]
    body = text.lstrip()
    skipped, references = text.count("\n", 0, len(text) - len(body)), body.count("&")

    def where() -> str:
        return f"{name}, line {parser.CurrentLineNumber + skipped}"

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(elements) >= MAX_ELEMENTS or len(stack) > 2 * MAX_NESTING:
            raise QbxError(
                f"{name} has more than {MAX_ELEMENTS} elements or {MAX_NESTING} levels; save only the outline"
            )
        prefix, _, local = tag.rpartition(":")
        own = not elements or prefix in ("", "svg") or prefix == root_prefix[0]
        root_prefix.append(prefix)
        clean = {("href" if k.endswith(":href") else k): v.strip() for k, v in attributes.items()}
        tag, key = local if own else tag, f' id="{clean["id"][:40]}"' if clean.get("id") else ""
        elements.append(Element(tag, clean, f"{where()}: <{tag}{key}>"))
        builder.start(tag, dict(clean))
        stack[-1].children.append(elements[-1])
        stack.append(elements[-1])

    def entity(label: str, is_parameter: bool, value: str | None, *_: object) -> None:
        # Illustrator declares a few plain strings; anything more can fetch a file or fill the memory.
        if is_parameter or value is None or "&" in value or len(value) * references > MAX_FILE_BYTES:
            raise QbxError(f"{where()}: the entity {label!r} is not a short string; save it as plain SVG")

    def default_attribute(*_: object) -> None:
        raise QbxError(f"{where()}: ATTLIST declarations are not read; save it as plain SVG")

    root_prefix: list[str] = []
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: builder.end(stack.pop().tag)
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = entity
    parser.AttlistDeclHandler = default_attribute
    parser.buffer_text = True
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise QbxError(f"{where()}: the XML is damaged ({cause}); export the drawing again") from None
    if elements[0].tag != "svg":
        raise QbxError(f"{elements[0].where}: the root is <{elements[0].tag}>, not <svg>; export it as SVG")
    tree = builder.close()
    for element, styled in zip(elements, cascaded(tree).values(), strict=True):
        element.attributes.update(styled)
    return elements
