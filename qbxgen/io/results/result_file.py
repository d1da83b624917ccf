"""Solutions in an .npz file. docs/problem-files.md gives the format, which later releases must still read."""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from qbxgen.errors import QbxError, require
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.io.kernels.kernel_records import finite, from_pair, from_record, to_pair, to_record
from qbxgen.io.results.archive import read_arrays
from qbxgen.quadrature.options import SIDES
from qbxgen.solvers.field import Field
from qbxgen.solvers.incident import Incident, PlaneWave, PointSource
from qbxgen.solvers.medium import Medium
from qbxgen.solvers.solution import Solution
from qbxgen.support.arguments import as_choice, as_count, as_numbers, as_tolerance
from qbxgen.support.files import replacing
from qbxgen.support.processes import Processes
from qbxgen.support.version import __version__
from qbxgen.symbolic.kernel import Kernel

FORMAT = 1
_MARK = "qbxgen_format"
_MAX_KERNELS, _MAX_HEADER = 8, 2**24
Arrays = dict[str, np.ndarray]


def save(path: str | os.PathLike[str], solutions: Solution | Sequence[Solution]) -> None:
    """Write a solution, or a list from one call of `scatter`, for `load`. Under MPI rank 0 writes."""
    path, arrays = _as_path(path), to_arrays(solutions)
    first = solutions if isinstance(solutions, Solution) else solutions[0]
    processes = Processes(first._placement.get("comm"))
    with processes.together():
        try:
            if processes.rank == 0:
                with replacing(path) as scratch:
                    write_arrays(arrays, scratch)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or error
            raise QbxError(f"{path} cannot be written: {cause}; name a file in a folder that exists") from None


def write_arrays(arrays: dict[str, Any], path: Path) -> None:
    with path.open("wb") as file:
        np.savez(file, **arrays)


def load(path: str | os.PathLike[str], *, device: Any = None, comm: Any = None) -> Any:
    """The solution, or list of them, that `save` or `qbxgen solve --out` wrote. Loading runs no code."""
    path = _as_path(path)
    try:
        arrays = read_arrays(path)
        require(_MARK in arrays, "qbxgen did not write it")
        if (version := as_count(arrays[_MARK].item(), "its format", 1, 2**31)) == FORMAT:
            return _from_arrays(arrays, {"device": device, "comm": comm})
    except FileNotFoundError:
        raise QbxError(f"{path}: there is no such file; check the name and the folder") from None
    except Exception as error:  # zipfile, json, NumPy and SymPy each have their own ways to refuse
        cause = error if isinstance(error, QbxError | OSError) else f"{type(error).__name__}: {error}"
        raise QbxError(
            f"{path} is not a whole saved solution ({cause!s:.300}); give the solution.npz of "
            "`qbxgen solve --out` or a file from u.save, or solve again"
        ) from None
    raise QbxError(f"{path} has format {version}, and qbxgen {__version__} reads up to {FORMAT}; upgrade qbxgen")


def _as_path(path: Any) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise QbxError(f"path must be the name of a file, not {path!r:.60}")
    return Path(path)


def to_arrays(given: Any) -> Arrays:
    solutions = list(given) if isinstance(given, list | tuple) else [given]
    if not solutions or not all(isinstance(u, Solution) for u in solutions):
        raise QbxError(f"only a solution or a list of solutions can be saved, not {given!r:.60}")
    if any(u.boundary is not solutions[0].boundary for u in solutions):
        raise QbxError("solutions in one file must share a boundary; save each in a file of its own")
    arrays = {f"boundary_{key}": array for key, array in solutions[0].boundary.to_arrays().items()}
    kernels: dict[Any, int] = {}

    def number_of(G: Kernel) -> int:
        return kernels.setdefault(G.parts, len(kernels))

    def stored(name: str, value: Any) -> str | None:
        if value is not None:
            arrays[name] = np.asarray(value)
        return None if value is None else name

    records = [
        {
            "kernel": number_of(u.kernel),
            "region": u.region,
            "tol": u.tol,
            "iterations": int(u.iterations),
            "residual": float(u.residual),
            "error_estimate": float(u.error_estimate),
            "stress_error": u._stress_error,
            "density": stored(f"density_{i}", u.density),
            "incident": u._incident and _wave_record(u._incident),
            "fields": [
                {"kernel": number_of(field.G)}
                | {key: stored(f"{key}_{i}_{j}", getattr(field, key)) for key in ("single", "double", "constant")}
                for j, field in enumerate(u._fields)
            ],
        }
        for i, u in enumerate(solutions)
    ]
    header: dict[str, Any] = {"written_by": __version__, "is_list": not isinstance(given, Solution)}
    try:
        header |= {"kernels": [to_record(Kernel._of(parts)) for parts in kernels], "solutions": records}
        _kernels(header)  # better to refuse now than to write what cannot be opened
    except QbxError as error:
        raise QbxError(f"the solution cannot be saved: {error}; simplify the kernel's formula") from None
    return {_MARK: np.array(FORMAT), "header": np.frombuffer(json.dumps(header).encode(), np.uint8)} | arrays


def _wave_record(wave: Incident) -> dict[str, Any]:
    place = {"angle": wave.angle} if isinstance(wave, PlaneWave) else {"position": list(wave.position)}
    return place | {"amplitude": to_pair(wave.amplitude)}


def _kernels(header: Any) -> dict[int, Kernel]:
    require(len(header["kernels"]) <= _MAX_KERNELS, f"it has more than {_MAX_KERNELS} kernels")
    return dict(enumerate(map(from_record, header["kernels"])))


def _from_arrays(arrays: Arrays, placement: dict[str, Any]) -> Any:
    require(arrays["header"].nbytes <= _MAX_HEADER, "its header is too long")
    header = json.loads(arrays["header"].tobytes())
    records, kernels = header["solutions"], _kernels(header)
    nodes = len(arrays["boundary_panel_starts"]) * arrays["boundary_nodes"].item()
    require(len(arrays[records[0]["density"]]) == nodes, "its density does not fit its boundary")
    prefix = "boundary_"
    boundary = Boundary.from_arrays({k.removeprefix(prefix): v for k, v in arrays.items() if k.startswith(prefix)})
    unused = dict(arrays)

    def take(name: str | None, *shapes: tuple[int, ...]) -> Any:
        if name is None:
            return None
        array = as_numbers(np.array(unused.pop(name)), name)
        require(array.shape in shapes, f"{name} has the wrong shape")
        return array if array.ndim else array.item()

    def field(record: Any, shape: tuple[int, int]) -> Field:
        full = (nodes, shape[1])
        double = take(record["double"], full)
        single = take(record["single"], full, full if double is None else ())
        require(kernels[record["kernel"]].shape == shape == shape[::-1], "its kernels differ in shape")
        require(single is not None or double is not None, "a field has no density")
        return Field(kernels[record["kernel"]], single, double, take(record["constant"], shape[:1]))

    def solution(record: Any) -> Solution:
        G, wave = kernels[record["kernel"]], record["incident"]
        require(0 < len(record["fields"]) <= 1 + bool(wave) and record["density"], "its fields are wrong")
        require(wave is None or record["kernel"] in wave_kernels, "its incident wave has no wavenumber")
        return Solution(
            G,
            as_choice(record["region"], "region", SIDES),
            as_tolerance(record["tol"]),
            boundary,
            take(record["density"], (nodes,), (nodes, max(2, G.shape[1]))),
            as_count(record["iterations"], "iterations", 0, 2**31),
            finite(record["residual"]),
            finite(record["error_estimate"]),
            tuple(field(entry, G.shape) for entry in record["fields"]),
            None if wave is None else _wave(wave),
            placement,
            finite(record.get("stress_error", 0)),
        )

    wave_kernels = {i for i, G in kernels.items() if Medium(G).wavenumber is not None}
    solutions = [solution(record) for record in records]
    return solutions if header["is_list"] else solutions[0]


def _wave(record: Any) -> Incident:
    amplitude = from_pair(record["amplitude"])
    if "angle" in record:
        return PlaneWave(finite(record["angle"]), amplitude)
    x, y = map(finite, record["position"])
    return PointSource((x, y), amplitude)
