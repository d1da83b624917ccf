"""The visible outlines in the model space of a DXF, in drawing units."""

import io
import logging
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import pairwise

from ezdxf import recover
from ezdxf.document import Drawing as Document
from ezdxf.entities.dxfentity import DXFEntity
from ezdxf.entities.insert import Insert
from ezdxf.entities.polygon import DXFPolygon
from ezdxf.filemanagement import read, readfile
from ezdxf.xclip import XClip

from qbxgen.errors import QbxError
from qbxgen.io.drawings.drawing import Clip, Drawing, Outline, Paint, last_place, rounding_of
from qbxgen.io.drawings.dxf_entities import CURVES, borders_of, require_plane, segments_of
from qbxgen.io.drawings.segments import Affine, Segment, lines

_NEVER_OUTLINE = ("POINT", "XLINE", "RAY", "VIEWPORT", "ATTDEF", "DIMENSION", "LEADER", "MULTILEADER")
_SUBCLASSES = {"SPLINE": "AcDbSpline", "LWPOLYLINE": "AcDbPolyline", "ELLIPSE": "AcDbEllipse"}
# The group codes that come before any marker, those that all entities share, and stray markers.
_PARTS = {"5": 0, "330": 0, "6": 1, "8": 1, "48": 1, "60": 1, "62": 1, "67": 1, "370": 1, "420": 1, "100": -1}
_CENTRE = re.compile(r"CENT(ER|RE)|MITTE|PHANTOM|DASHDOT|DIVIDE|ISO(0[4-689]|1\d)W", re.I)
_HIDDEN = re.compile(r"HIDDEN|VERDECKT|DASHED|ISO0[23]W", re.I)


@dataclass(frozen=True)
class _State:
    """What the entities of a block take from its insert."""

    to: Affine = field(default_factory=Affine)
    layer: str = "0"
    linetype: str = ""
    chosen: bool = False
    is_frozen: bool = False
    paint: Paint = field(default_factory=Paint)


def read_dxf(text: str | None, drawing: Drawing) -> None:
    """`text` is None for a binary DXF."""
    with _blaming(f"{drawing.name} is not a sound DXF", "export it again"), _quiet():
        document = readfile(drawing.name) if text is None else _loaded(_trimmed(text), drawing)
        model, walk = document.modelspace(), _Walk(drawing, document)
        used = {e.dxf.layer for block in document.blocks for e in block if e.dxf.is_supported("layer")}
    # Layer names ignore case.
    spelling = {name.lower(): name for name in used}
    drawing.require_layers(used, [spelling.get(name.lower(), name) for name in drawing.options.layers])
    walk.count(model, 0, 1)
    walk.draw(model, _State())
    numbers = [part for z in walk.written for part in (z.real, z.imag)]
    rounding, digit = rounding_of(numbers), last_place(numbers)
    for outline in (*drawing.outlines, *(outline for outline, _ in drawing.left_out)):
        outline.rounding, outline.digit = outline.rounding * rounding, outline.rounding * digit


def _loaded(text: str, drawing: Drawing) -> Document:
    try:
        return read(io.StringIO(text))
    except Exception:  # ezdxf meets damage with errors of every type
        # These escapes mean the same whichever code page the file declares.
        data = re.sub(r"[^\0-\x7f]", lambda letter: f"\\U+{ord(letter[0]):04X}", _with_subclasses(text)).encode()
        document, auditor = recover.read(io.BytesIO(data))
    drawing.ignored.update(
        "damaged entity" for fix in auditor.fixes if re.match("Deleted|Removed [A-Z]{3}", fix.message)
    )
    return document


def _with_subclasses(text: str) -> str:
    """Small programs write entities of later versions without the markers that ezdxf requires of them."""
    words, result = text.split("\n"), []
    tags = list(zip(words[::2], words[1::2], strict=False))
    starts = [i for i, (code, _) in enumerate(tags) if code == "0"]
    for first, stop in pairwise([0, *starts, len(tags)]):
        own = tags[first:stop]
        marker = ("100", _SUBCLASSES.get(own[0][1], "")) if own else None
        if marker and marker[1] and marker not in own:
            base, common, rest = ([x for x in own[1:] if _PARTS.get(x[0], 2) == part] for part in range(3))
            own = [own[0], *base, ("100", "AcDbEntity"), *common, marker, *rest]
        result += own
    if len(result) != len(tags):
        result = [(code, re.sub(r"^AC100\d$", "AC1015", value) if code == "1" else value) for code, value in result]
        if ("9", "$ACADVER") not in result:
            result[:0] = [("0", "SECTION"), ("2", "HEADER"), ("9", "$ACADVER"), ("1", "AC1015"), ("0", "ENDSEC")]
    return "".join(f"{code}\n{value}\n" for code, value in result)


@contextmanager
def _quiet() -> Iterator[None]:
    """ezdxf logs each thing that it mends."""
    logger = logging.getLogger("ezdxf")
    before, logger.disabled = logger.disabled, True
    try:
        yield
    finally:
        logger.disabled = before


def _trimmed(text: str) -> str:
    """Editors pad lines and leave blank ones at the ends, where ezdxf expects group codes."""
    return "\n".join(line.strip() for line in text.strip().split("\n")) + "\n"


@contextmanager
def _blaming(what: str, mend: str) -> Iterator[None]:
    try:
        yield
    except QbxError:
        raise
    except Exception as error:  # ezdxf meets damage with errors of every type
        raise QbxError(f"{what}: {str(error).strip('. ')[:200] or 'it is incomplete'}; {mend}") from None


class _Walk:
    def __init__(self, drawing: Drawing, document: Document) -> None:
        self.drawing, layers = drawing, {layer.dxf.name.lower(): layer for layer in document.layers}
        self.frozen = {name for name, layer in layers.items() if layer.is_frozen()}
        self.hidden = {name for name, layer in layers.items() if layer.is_off()} | self.frozen | {"defpoints"}
        self.linetypes = {name: layer.dxf.linetype for name, layer in layers.items()}
        self.wanted = {name.lower() for name in drawing.options.layers}
        self.written: list[complex] = []

    def where(self, entity: DXFEntity) -> str:
        return f"{self.drawing.name}, {entity.dxftype()} {entity.dxf.handle} on layer {entity.dxf.layer!r}"

    def count(self, entities: Iterable[DXFEntity], depth: int, copies: int) -> None:
        """Measure the expansion first, so that a refusal comes before any real work."""
        for entity in entities:
            self.drawing.visit(depth, copies)
            if isinstance(entity, Insert):
                with _blaming(self.where(entity), "correct or explode it"):
                    grid = max(entity.dxf.row_count, 1) * max(entity.dxf.column_count, 1)
                    self.drawing.visit(depth, copies * (grid - 1))
                    self.count(entity.block() or [], depth + 1, copies * grid)

    def draw(self, entities: Iterable[DXFEntity], parent: _State) -> None:
        for entity in entities:
            kind = entity.dxftype()
            if not entity.dxf.is_supported("layer"):
                self.drawing.ignored[kind] += 1
                continue
            if kind in _NEVER_OUTLINE or entity.dxf.invisible:
                continue
            state = self.enter(entity, parent)
            key = state.layer.lower()
            # An insert on a layer that is off hides only what takes its layer; on a frozen one, everything.
            is_hidden = state.is_frozen or (key in self.hidden and key not in self.wanted)
            with _blaming(self.where(entity), "correct it, or choose other `layers`"):
                if isinstance(entity, Insert):
                    if self.wanted or not state.is_frozen:
                        self.insert(entity, state, is_hidden)
                elif is_hidden or (self.wanted and not state.chosen):
                    continue
                elif kind in CURVES:
                    self.add(entity, state, self.where(entity), self.doubt(state))
                elif isinstance(entity, DXFPolygon):
                    self.hatch(entity, state)
                else:
                    self.drawing.ignored[kind] += 1

    def enter(self, entity: DXFEntity, parent: _State) -> _State:
        # Layer 0 inside a block stands for the layer of the insert.
        layer = parent.layer if entity.dxf.layer == "0" else entity.dxf.layer
        key, own = layer.lower(), entity.dxf.linetype
        linetype = {"BYLAYER": self.linetypes.get(key, ""), "BYBLOCK": parent.linetype}.get(own.upper(), own)
        is_asked = key in self.wanted
        is_frozen = (parent.is_frozen or key in self.frozen) and not is_asked
        return _State(parent.to, layer, linetype, parent.chosen or is_asked, is_frozen, parent.paint)

    def doubt(self, state: _State) -> str:
        """A layer that was asked for is read in its own line type, whatever that is."""
        if state.layer.lower() in self.wanted and state.linetype == self.linetypes.get(state.layer.lower()):
            return ""
        return "centre line" if _CENTRE.search(state.linetype) else "hidden line" * bool(_HIDDEN.search(state.linetype))

    def insert(self, entity: Insert, state: _State, is_hidden: bool) -> None:
        block = entity.block()
        if block is None or block.block is None or block.block.is_xref:
            if is_hidden:
                return
            raise ValueError(f"the block {entity.dxf.name!r} is not in this file")
        require_plane(entity)
        clip = XClip(entity)
        path = clip.get_block_clipping_path() if clip.has_clipping_path and clip.is_clipping_enabled else None
        for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
            m = copy.matrix44()
            to, paint = state.to.after(Affine(*(complex(m[row, 0], m[row, 1]) for row in (0, 1, 3)))), state.paint
            if path is not None:
                corners = [to.point(complex(*vertex)) for vertex in path.inner_polygon()]
                border = Outline(lines([*corners, corners[0]]), self.where(entity), closed=True, paint=Paint("black"))
                paint = Paint(clips=(*paint.clips, Clip([border], path.is_inverted_clip)))
            self.draw(block, replace(state, to=to, paint=paint))

    def hatch(self, entity: DXFPolygon, state: _State) -> None:
        """Unless hatches are asked for, their borders count only in a drawing that has nothing else."""
        is_wanted = self.drawing.options.hatches
        try:
            parts = [segments_of(part) for part in borders_of(entity)]
        except Exception:  # damage to a hatch matters only to those who ask for it
            if is_wanted:
                raise
            parts = []
        before = self.drawing.ignored["HATCH"]
        for segments, written in parts:
            self.written += written * is_wanted
            self.place(segments, state, self.where(entity), "" if is_wanted else "HATCH")
        if not is_wanted:
            self.drawing.ignored["HATCH"] = before + 1

    def add(self, entity: DXFEntity, state: _State, where: str, doubt: str) -> None:
        segments, written = segments_of(entity)
        self.written += written
        self.place(segments, state, where, doubt)

    def place(self, segments: list[Segment], state: _State, where: str, doubt: str) -> None:
        # The scale stands in for the rounding until every number has been seen.
        scale, mapped = max(abs(state.to.x), abs(state.to.y)), [x.mapped(state.to, state.layer) for x in segments]
        self.drawing.add(Outline(mapped, where, scale, paint=state.paint), doubt)
