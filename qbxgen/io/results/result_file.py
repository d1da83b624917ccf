"""Solutions in an .npz file. docs/problem-files.md gives the format, which later releases must still read."""

import json
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

import numpy as np

from qbxgen.errors import QbxError, require
from qbxgen.io.results.archive import read_arrays
from qbxgen.io.results.solution_records import Arrays, RecordReader, RecordWriter
from qbxgen.solvers.solved import SolvedProblem
from qbxgen.support.arguments import as_count
from qbxgen.support.files import replacing
from qbxgen.support.processes import Processes
from qbxgen.support.version import __version__

FORMAT = 3  # which adds surfaces; a solution in the plane is written in format 2
_MARK = "qbxgen_format"
_MAX_HEADER = 2**24
Solved = TypeVar("Solved", bound=SolvedProblem)


def write(path: str | os.PathLike[str], solutions: SolvedProblem | Sequence[SolvedProblem]) -> None:
    path, arrays = _as_path(path), to_arrays(solutions)
    first = solutions if isinstance(solutions, SolvedProblem) else solutions[0]
    processes = Processes(first._placement.get("comm"))
    with processes.together():
        try:
            if processes.rank == 0:
                with replacing(path) as scratch:
                    write_arrays(arrays, scratch)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or error
            raise QbxError(f"{path} cannot be written: {cause}; name a file in a folder that exists") from None


def write_arrays(arrays: Arrays, path: Path) -> None:
    with path.open("wb") as file:
        np.savez(file, **arrays)  # type: ignore[arg-type]


def read(
    path: str | os.PathLike[str], kind: Callable[..., Solved], placement: dict[str, object]
) -> Solved | list[Solved]:
    path = _as_path(path)
    try:
        arrays = read_arrays(path)
        require(_MARK in arrays, "qbxgen did not write it")
        if (version := as_count(arrays[_MARK].item(), "its format", 1, 2**31)) <= FORMAT:
            require(arrays["header"].nbytes <= _MAX_HEADER, "its header is too long")
            header = json.loads(arrays["header"].tobytes())
            reader = RecordReader(header, arrays, version)
            solutions = [reader.solution(record, kind, placement) for record in header["solutions"]]
            return solutions if header["is_list"] else solutions[0]
    except FileNotFoundError:
        raise QbxError(f"{path}: there is no such file; check the name and the folder") from None
    except Exception as error:  # zipfile, json, NumPy and SymPy each have their own ways to refuse
        cause = error if isinstance(error, QbxError | OSError) else f"{type(error).__name__}: {error}"
        raise QbxError(
            f"{path} is not a whole saved solution ({cause!s:.300}); give the solution.npz of "
            "`qbxgen solve --out` or a file from u.save, or solve again"
        ) from None
    raise QbxError(f"{path} has format {version}, and qbxgen {__version__} reads up to {FORMAT}; upgrade qbxgen")


def _as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise QbxError(f"path must be the name of a file, not {path!r:.60}")
    return Path(path)


def to_arrays(given: object) -> Arrays:
    solutions: list = list(given) if isinstance(given, list | tuple) else [given]
    if not solutions or not all(isinstance(u, SolvedProblem) for u in solutions):
        raise QbxError(f"only a solution or a list of solutions can be saved, not {given!r:.60}")
    if any(u.boundary is not solutions[0].boundary for u in solutions):
        raise QbxError("solutions in one file must share a boundary; save each in a file of its own")
    writer = RecordWriter(solutions[0].boundary)
    records = [writer.record(u, i) for i, u in enumerate(solutions)]
    header = {"written_by": __version__, "is_list": not isinstance(given, SolvedProblem)}
    text = json.dumps(header | {"kernels": writer.kernel_records(), "solutions": records})
    return {
        _MARK: np.array(FORMAT if solutions[0].kernel.dim == 3 else 2),
        "header": np.frombuffer(text.encode(), np.uint8),
    } | writer.arrays
