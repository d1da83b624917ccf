"""The elements in a file of each format, through trimesh, meshio and Gmsh."""

import io
import logging
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.io.solids.cad import meshed
from qbxgen.io.solids.polygons import triangulated
from qbxgen.support.text import decode, read_bytes

_FACES_OF = {
    "tetra": ("triangle", [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]),
    "tetra10": ("triangle6", [[0, 2, 1, 6, 5, 4], [0, 1, 3, 4, 8, 7], [0, 3, 2, 7, 9, 6], [1, 2, 3, 5, 9, 8]]),
    "hexahedron": ("quad", [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]]),
}


class Elements(NamedTuple):
    """Of one kind and one name: (n, k, 3) nodes, of which the first `corners` are corners."""

    nodes: np.ndarray
    corners: int
    name: str = ""


@contextmanager
def _quietly(path: Path) -> Iterator[None]:
    """Libraries print, log and fail in their own ways."""
    logger = logging.getLogger("trimesh")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()), np.errstate(all="ignore"):
            yield
    except (QbxError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        raise QbxError(
            f"{path} is not a whole {path.suffix[1:].upper()} file ({type(error).__name__}: {error!s:.100}); "
            "export it again"
        ) from None
    finally:
        logger.disabled = was_disabled


def _triangles(loaded: dict) -> list[Elements]:
    """From what trimesh's readers of STL give."""
    return [Elements(np.asarray(loaded["vertices"], float)[loaded["faces"]], 3)] if "faces" in loaded else []


def _stl(path: Path, data: bytes) -> list[Elements]:
    from trimesh.exchange import stl

    if len(data) >= 84 and 0 <= len(data) - (size := 84 + 50 * int.from_bytes(data[80:84], "little")) < 50:
        return _triangles(stl.load_stl_binary(io.BytesIO(data[:size])))
    if b"\0\0\0\0" in data[80:400]:
        raise ValueError("its length does not fit its number of triangles")
    found = []
    for name, body in re.findall(
        r"(?ims)^[ \t]*solid[ \t]*([^\n]*)(.*?)(?=^[ \t]*endsolid|\Z)", decode(data, str(path))
    ):
        text = f"solid part\n{body.lower()}\nendsolid part\n"
        found += [x._replace(name=name.strip()) for x in _triangles(stl.load_stl_ascii(io.BytesIO(text.encode())))]
    return found if len(found) > 1 else [x._replace(name="") for x in found]


def _polygons(vertices: np.ndarray, polygons: list[list[int]], name: str = "") -> Iterator[Elements]:
    for count in sorted(set(map(len, polygons)) - {0, 1, 2}):
        indices = np.array([x for x in polygons if len(x) == count])
        if indices.min() < 0 or indices.max() >= len(vertices):
            raise ValueError("a face names a vertex that is not there")
        yield Elements(triangulated(vertices[indices]), 3, name)


def _obj(path: Path, data: bytes) -> list[Elements]:
    """Read here, as is OFF: trimesh fans out concave polygons, and meshio misreads relative indices."""
    vertices: list[list[float]] = []
    groups: dict[str, list[list[int]]] = {}
    name = ""
    for line in decode(data, str(path)).replace("\\\n", " ").split("\n"):
        word, *rest = line.partition("#")[0].split() or [""]
        if word == "v":
            vertices.append([float(rest[i]) for i in range(3)])
        elif word == "f":
            indices = (int(x.partition("/")[0]) for x in rest)
            groups.setdefault(name, []).append([i - 1 if i >= 0 else len(vertices) + i for i in indices])
        elif word in ("g", "o") and (rest or word == "o"):
            name = " ".join(rest)
    return [x for name, polygons in groups.items() for x in _polygons(np.array(vertices), polygons, name)]


def _off(path: Path, data: bytes) -> list[Elements]:
    rows = [words for line in decode(data, str(path)).split("\n") if (words := line.partition("#")[0].split())]
    if not (mark := re.match(r"[A-Z]*OFF", rows[0][0])):
        raise ValueError("it does not start with OFF")
    counts = [rows[0][0][mark.end() :], *rows[0][1:]]
    counts, rows = (counts, rows[1:]) if (counts := [x for x in counts if x]) else (rows[1], rows[2:])
    points, faces = int(counts[0]), int(counts[1])
    if len(rows) < points + faces:
        raise ValueError("it is cut short")
    polygons = [[int(row[i + 1]) for i in range(int(row[0]))] for row in rows[points : points + faces]]
    return list(_polygons(np.array([row[:3] for row in rows[:points]], float), polygons))


def _ply(path: Path, data: bytes) -> list[Elements]:
    from trimesh.exchange import ply

    if not data.startswith(b"ply") or b"format ascii" in data[:200]:
        data = "\n".join(filter(str.strip, decode(data, str(path)).split("\n"))).encode() + b"\n"
    loaded = ply.load_ply(io.BytesIO(data), fix_texture=False, skip_materials=True)
    if loaded.get("faces") is None:
        return []
    return list(_polygons(np.asarray(loaded["vertices"], float), [list(map(int, x)) for x in loaded["faces"]]))


def _msh(path: Path, data: bytes) -> list[Elements]:
    import meshio

    if not re.search(rb"\$MeshFormat\s+\S+ +1 ", data[:4096]):  # it is text, which an editor may have saved
        data = (decode(data, str(path)).strip() + "\n").encode()
    with TemporaryDirectory() as folder:  # meshio reads only from a real file
        (plain := Path(folder, "plain.msh")).write_bytes(data)
        mesh = meshio.gmsh.read(plain)
    tags = mesh.cell_data.get("gmsh:physical", [np.zeros(len(block.data), int) for block in mesh.cells])
    names, found, skins = {(tag, dim): name for name, (tag, dim) in mesh.field_data.items()}, [], []
    for block, own in zip(mesh.cells, tags, strict=True):
        if block.type.startswith(("triangle", "quad")):
            corners = 3 if block.type.startswith("triangle") else 4
            found += [
                Elements(mesh.points[block.data[own == tag]], corners, names.get((tag, 2), ""))
                for tag in np.unique(own)
            ]
        elif block.type in _FACES_OF:
            kind, sides = _FACES_OF[block.type]
            skins.append((kind, block.data[:, sides].reshape(-1, len(sides[0]))))
    for kind in dict(skins):  # a mesh of a volume may leave out some or all of its surface
        faces, corners = np.vstack([x for own, x in skins if own == kind]), 4 if kind == "quad" else 3
        _, first, counts = np.unique(np.sort(faces[:, :corners]), axis=0, return_index=True, return_counts=True)
        found.append(Elements(mesh.points[faces[first[counts == 1]]], corners))
    return found


def _step(path: Path, data: bytes) -> list[Elements]:
    if b"ISO-10303" not in data[:400]:
        raise ValueError("it does not start with ISO-10303-21")
    return [Elements(nodes, 3, name) for nodes, name in meshed(path)]


READERS: dict[str, Callable[[Path, bytes], list[Elements]]] = {
    ".stl": _stl,
    ".obj": _obj,
    ".ply": _ply,
    ".off": _off,
    ".msh": _msh,
    ".step": _step,
    ".stp": _step,
}


def read_elements(path: Path) -> list[Elements]:
    data = read_bytes(path)
    if path.suffix.lower() not in READERS:
        raise QbxError(f"{path} has no suffix of a solid; export it as one of {', '.join(READERS)}")
    with _quietly(path):
        return [x for x in READERS[path.suffix.lower()](path, data) if len(x.nodes)]
