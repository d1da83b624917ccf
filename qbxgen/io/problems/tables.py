"""The numbers that a problem file asks for, as tables of real columns. Making them is collective."""

import csv
import re
from collections.abc import Iterator
from itertools import combinations_with_replacement, repeat
from pathlib import Path

import numpy as np

from qbxgen.io.problems.problem_file import Problem, Result
from qbxgen.lift import PotentialFlow
from qbxgen.problems import charges
from qbxgen.solution import Solution
from qbxgen.solvers.incident import PlaneWave
from qbxgen.support.memory import require_memory

Table = dict[str, np.ndarray]

# Where a spreadsheet would start a formula: at the start of a cell, or after a mark at which it may split one.
_FORMULA_START = re.compile(r"""^(?=[\t\n])|(?:^|(?<=[;\t\n]))(?=[\s"]*[=+\-@])""")
_PLAIN_NUMBER = re.compile(r"[-+]?[0-9]+(\.[0-9]+)?")


def make_tables(problem: Problem, result: Result, for_files: bool) -> dict[str, Table]:
    """Several solutions follow one another in each table, numbered in its first column."""
    if isinstance(result, PotentialFlow):
        _require_room(result.angles.size * (len(problem.output.points) + 300))
        return dict(_tables_of_flow(result, problem, for_files))
    solutions = result if isinstance(result, list) else [result]
    _require_room(len(solutions) * (len(problem.output.points) + len(problem.output.on_boundary)))
    each = [dict(_tables_of(u, problem, for_files)) for u in solutions]
    label = "conductor" if problem.kind == "capacitance" else "wave"
    tables = stacked(each, label, np.arange(len(each))) if len(each) > 1 else each[0]
    if problem.kind == "capacitance":
        rows = {"conductor": np.arange(len(each))} if problem.swept else {}
        tables["capacitance"] = rows | {f"C{j}": charges(u) for j, u in enumerate(solutions)}
        tables["capacitance"] = {k: x for key, v in tables["capacitance"].items() for k, x in _columns(key, v).items()}
    return tables


def stacked(each: list[dict[str, Table]], label: str, values: np.ndarray) -> dict[str, Table]:
    """Tables of one name under each other, with a first column `label` that tells them apart."""
    tables = {}
    for name in each[0]:
        parts = [one[name] for one in each if name in one]
        lengths = [len(next(iter(one[name].values()))) if name in one else 0 for one in each]
        # A column that is real for one value may be complex for another.
        is_split = {key[:-3] for part in parts for key in part if key.endswith("_im")}
        parts = [_split(part, is_split) for part in parts]
        keys = dict.fromkeys(key for part in parts for key in part)
        first = {f"{label}_swept" if label in keys else label: np.repeat(values, lengths)}
        blanks = [np.full(count, np.nan) for count, one in zip(lengths, each, strict=True) if name in one]
        tables[name] = first | {key: np.concatenate([*map(dict.get, parts, repeat(key), blanks)]) for key in keys}
    return tables


def _split(table: Table, keys: set[str]) -> Table:
    return {k: x for key, v in table.items() for k, x in (_columns(key, v + 0j) if key in keys else {key: v}).items()}


def _require_room(rows: int) -> None:
    require_memory(300 * rows, f"a table of {rows:,} rows", "ask for fewer points, waves or angles")


def _tables_of_flow(flow: PotentialFlow, problem: Problem, for_files: bool) -> Iterator[tuple[str, Table]]:
    angles = np.atleast_1d(flow.angles)

    def at(points: np.ndarray) -> Table:
        velocity, (x, y) = flow.velocity(points).reshape(-1, 2), np.tile(points, (len(angles), 1)).T
        place = {"angle": np.repeat(angles, len(points)), "x": x, "y": y}
        return place | _columns("velocity", velocity) | {"cp": 1 - np.square(velocity).sum(axis=1)}

    columns = {"lift": flow.lift, "moment": flow.moment, "circulation": flow.circulation}
    yield "lift", {"angle": angles} | {key: np.atleast_1d(column) for key, column in columns.items()}
    if len(points := problem.output.points):
        yield "values", at(points) | {"stream_function": flow.stream_function(points).ravel()}
    if for_files:
        yield "surface", at(flow.surface())


def _tables_of(u: Solution, problem: Problem, for_files: bool) -> Iterator[tuple[str, Table]]:
    output = problem.output
    has_places = len(output.points) > 0 or len(output.on_boundary) > 0
    points = output.points if has_places or not for_files or u.kernel.dim == 3 else u.boundary.points
    if len(points):
        yield "values", _values(u, points, output.quantities)
    if len(output.on_boundary):
        yield "on_boundary", _on_boundary(u, output.on_boundary, output.quantities)
    if output.angles is not None or (output.radiates and for_files):
        circle = np.radians(np.arange(360))
        angles = (
            output.angles if output.angles is not None else circle if u.kernel.dim == 2 else u._great_circle(circle)
        )
        yield "far_field", _headings(angles) | _columns("far_field", u.far_field(angles))
    if isinstance(wave := u._incident, PlaneWave):
        heading = np.array([wave.angle if u.kernel.dim == 2 else wave.heading(3)])
        yield "cross_section", _headings(heading) | {"cross_section": np.array([u.cross_section()])}
    for name in filter(output.quantities.__contains__, ("flux", "force", "torque")):
        by_curve = getattr(u, name)()
        yield name, {u.boundary.atlas.nouns[1]: np.arange(len(by_curve))} | _columns(name, by_curve)
        if names := [x for x in u.names if any(x in curve.names for curve in u.boundary.curves[: len(by_curve)])]:
            yield (
                f"{name}_by_name",
                {"name": np.array(names)} | _columns(name, np.array([*map(getattr(u, name), names)])),
            )


def _headings(angles: np.ndarray) -> Table:
    return _columns("angle" if angles.ndim == 1 else "direction", angles)


def _values(u: Solution, points: np.ndarray, quantities: tuple[str, ...]) -> Table:
    values = u(points)
    table = _coordinates(points) | _columns("u", values)
    if u._incident is not None:
        table |= _columns("total", values + u._wave(points))
    if "gradient" in quantities:
        table |= _gradient_columns("u", u.gradient(points))
    if "stress" in quantities:
        table |= _stress_columns(u.stress(points))
    if "pressure" in quantities:
        table |= _columns("pressure", u.pressure(points))
    return table


def _on_boundary(u: Solution, points: np.ndarray, quantities: tuple[str, ...]) -> Table:
    wall = u.on_boundary(points)
    field = "u" if u._incident is None else "total"  # in `values`, u is the scattered field
    table = _coordinates(points) | {"name": wall.names, "distance": wall.distance}
    table |= _columns(field, wall.value) | _columns("flux", wall.flux)
    if "gradient" in quantities:
        table |= _gradient_columns(field, wall.gradient)
    if "stress" in quantities:
        table |= _stress_columns(wall.stress)
    if "pressure" in quantities:
        table |= _columns("pressure", wall.pressure)
    # These come last, since the summary shows only the first columns.
    return table | _columns("nearest", wall.points) | _columns("normal", wall.normals)


def _coordinates(points: np.ndarray) -> Table:
    return dict(zip("xyz", points.T, strict=False))


def _gradient_columns(field: str, gradient: np.ndarray) -> Table:
    table: Table = {}
    for j, axis in enumerate("xyz"[: gradient.shape[-1]]):
        table |= _columns(f"d{field}", gradient[..., j], f"_d{axis}")
    return table


def _stress_columns(stress: np.ndarray) -> Table:
    """It is symmetric, so the upper triangle is all of it."""
    table: Table = {}
    axes = "xyz"[: stress.shape[-1]]
    for i, j in combinations_with_replacement(range(len(axes)), 2):
        table |= _columns(f"stress_{axes[i]}{axes[j]}", stress[:, i, j])
    return table


def _columns(name: str, values: np.ndarray, suffix: str = "") -> Table:
    if values.ndim > 1:
        parts = [_columns(f"{name}_{axis}", part, suffix) for axis, part in zip("xyzw", values.T, strict=False)]
        return {key: column for part in parts for key, column in part.items()}
    if np.iscomplexobj(values):
        return {f"{name}{suffix}_re": values.real, f"{name}{suffix}_im": values.imag}
    return {name + suffix: values}


def write_csv(table: Table, path: Path) -> None:
    """Numbers get the shortest digits that read back exactly."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(_inert, table))
        for start in range(0, len(next(iter(table.values()))), 2**16):
            writer.writerows(zip(*(_cells(column[start : start + 2**16]) for column in table.values()), strict=True))


def _cells(column: np.ndarray) -> list[float] | list[str]:
    if np.issubdtype(column.dtype, np.number):
        return column.tolist()
    return [_inert(str(cell)) for cell in column]


def _inert(text: str) -> str:
    """With an apostrophe before what a spreadsheet would run. Names come from drawings, which anyone may have made."""
    if _PLAIN_NUMBER.fullmatch(text):
        return text
    # Python 3.11's csv leaves a carriage return unquoted, and it would end the row.
    return _FORMULA_START.sub("'", text.replace("\r", "\n"))
