"""The visible outlines in the model space of a DXF, in drawing units."""

import io
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from ezdxf.filemanagement import read, readfile

from qbxgen.errors import QbxError
from qbxgen.io.drawings.drawing import Drawing, Outline, rounding_of
from qbxgen.io.drawings.dxf_entities import CURVES, require_plane, segments_of
from qbxgen.io.drawings.segments import Affine

_NEVER_OUTLINE = ("POINT", "XLINE", "RAY", "VIEWPORT", "ATTDEF", "DIMENSION", "LEADER", "MULTILEADER")


def read_dxf(text: str | None, drawing: Drawing) -> None:
    """`text` is None for a binary DXF."""
    with _blaming(f"{drawing.name} is not a sound DXF", "export it again"):
        document = readfile(drawing.name) if text is None else read(io.StringIO(_trimmed(text)))
        model = document.modelspace()
        hidden = {layer.dxf.name.lower() for layer in document.layers if layer.is_off() or layer.is_frozen()}
        used = {e.dxf.layer for block in document.blocks for e in block if e.dxf.is_supported("layer")}
    # Layer names ignore case.
    spelling = {name.lower(): name for name in used}
    drawing.layers = [spelling.get(name.lower(), name) for name in drawing.layers]
    drawing.require_layers(used)
    walk = _Walk(drawing, hidden | {"defpoints"})
    walk.count(model, 0, 1)
    walk.draw(model, Affine(), "0", chosen=False)
    rounding = rounding_of(part for z in walk.written for part in (z.real, z.imag))
    for outline in drawing.outlines:
        outline.rounding *= rounding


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
    def __init__(self, drawing: Drawing, hidden: set[str]) -> None:
        self.drawing, self.hidden = drawing, hidden
        self.wanted = {name.lower() for name in drawing.layers}
        self.written: list[complex] = []

    def where(self, entity: Any) -> str:
        return f"{self.drawing.name}, {entity.dxftype()} {entity.dxf.handle} on layer {entity.dxf.layer!r}"

    def count(self, entities: Iterable[Any], depth: int, copies: int) -> None:
        """Measure the expansion first, so that a refusal comes before any real work."""
        for entity in entities:
            self.drawing.visit(depth, copies)
            if entity.dxftype() == "INSERT":
                with _blaming(self.where(entity), "correct or explode it"):
                    grid = max(entity.dxf.row_count, 1) * max(entity.dxf.column_count, 1)
                    self.drawing.visit(depth, copies * (grid - 1))
                    self.count(entity.block() or [], depth + 1, copies * grid)

    def draw(self, entities: Iterable[Any], to: Affine, parent: str, chosen: bool) -> None:
        for entity in entities:
            kind = entity.dxftype()
            if not entity.dxf.is_supported("layer"):
                self.drawing.ignored[kind] += 1
                continue
            # Layer 0 inside a block stands for the layer of the insert.
            layer = parent if entity.dxf.layer == "0" else entity.dxf.layer.lower()
            asked = layer in self.wanted
            if kind in _NEVER_OUTLINE or entity.dxf.invisible or (layer in self.hidden and not asked):
                continue
            with _blaming(self.where(entity), "correct it, or choose other `layers`"):
                if kind == "INSERT":
                    self.insert(entity, to, layer, chosen or asked)
                elif self.wanted and not (chosen or asked):
                    continue
                elif kind in CURVES:
                    self.add(entity, to)
                else:
                    self.drawing.ignored[kind] += 1

    def insert(self, entity: Any, to: Affine, layer: str, chosen: bool) -> None:
        block = entity.block()
        if block is None or block.block.is_xref:
            raise ValueError(f"the block {entity.dxf.name!r} is not in this file")
        require_plane(entity)
        for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
            m = copy.matrix44()
            placed = Affine(*(complex(m[row, 0], m[row, 1]) for row in (0, 1, 3)))
            self.draw(block, to.after(placed), layer, chosen)

    def add(self, entity: Any, to: Affine) -> None:
        segments, written = segments_of(entity)
        self.written += written
        # The scale stands in for the rounding until every number has been seen.
        scale = max(abs(to.x), abs(to.y))
        self.drawing.add(Outline([segment.mapped(to) for segment in segments], self.where(entity), scale))
