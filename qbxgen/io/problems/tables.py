"""The numbers that a problem file asks for, as tables of real columns. Making them is collective."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from qbxgen.io.problems.problem_file import Problem
from qbxgen.problems import charges
from qbxgen.solution import Solution
from qbxgen.solvers.incident import PlaneWave
from qbxgen.support.limits import require_memory

Table = dict[str, np.ndarray]


def make_tables(problem: Problem, solutions: list[Solution], for_files: bool) -> dict[str, Table]:
    """Several solutions follow one another in each table, numbered in its first column."""
    rows = len(solutions) * len(problem.output.points)
    require_memory(300 * rows, f"a table of {rows:,} rows", "ask for fewer points or waves")
    each = [dict(_tables_of(u, problem, for_files)) for u in solutions]
    tables = {}
    for name, first in each[0].items():
        tables[name] = {key: np.concatenate([one[name][key] for one in each]) for key in first}
        if len(each) > 1:
            lengths = [len(next(iter(one[name].values()))) for one in each]
            label = "conductor" if problem.kind == "capacitance" else "wave"
            tables[name] = {label: np.repeat(np.arange(len(each)), lengths)} | tables[name]
    if problem.kind == "capacitance":
        tables["capacitance"] = {f"C{j}": charges(u) for j, u in enumerate(solutions)}
    return tables


def _tables_of(u: Solution, problem: Problem, for_files: bool) -> Iterator[tuple[str, Table]]:
    output = problem.output
    points = output.points if len(output.points) or not for_files else u.boundary.points
    if len(points):
        yield "values", _values(u, points, output.quantities)
    if output.angles is not None or (output.radiates and for_files):
        angles = np.radians(np.arange(360)) if output.angles is None else output.angles
        yield "far_field", {"angle": angles} | _columns("far_field", u.far_field(angles))
    if isinstance(wave := u._incident, PlaneWave):
        yield ("cross_section", {"angle": np.array([wave.angle]), "cross_section": np.array([u.cross_section()])})
    for name in {"flux", "force"}.intersection(output.quantities):
        yield name, {"curve": np.arange(len(u.boundary.curves))} | _columns(name, getattr(u, name)())


def _values(u: Solution, points: np.ndarray, quantities: tuple[str, ...]) -> Table:
    values = u(points)
    table = {"x": points[:, 0], "y": points[:, 1]} | _columns("u", values)
    if u._incident is not None:
        table |= _columns("total", values + u._wave(points))
    if "gradient" in quantities:
        gradient = u.gradient(points)
        for j, axis in enumerate("xy"):
            table |= _columns("du", gradient[..., j], f"_d{axis}")
    if "pressure" in quantities:
        table |= _columns("pressure", u.pressure(points))
    return table


def _columns(name: str, values: np.ndarray, suffix: str = "") -> Table:
    if values.ndim > 1:
        parts = [_columns(f"{name}_{axis}", part, suffix) for axis, part in zip("xyzw", values.T, strict=False)]
        return {key: column for part in parts for key, column in part.items()}
    if np.iscomplexobj(values):
        return {f"{name}{suffix}_re": values.real, f"{name}{suffix}_im": values.imag}
    return {name + suffix: values}


def write_csv(table: Table, path: Path) -> None:
    """`repr` gives the shortest digits that read back exactly."""
    with path.open("w", encoding="ascii", newline="\n") as file:
        file.write(",".join(table) + "\n")
        for start in range(0, len(next(iter(table.values()))), 2**16):
            columns = [map(repr, column[start : start + 2**16].tolist()) for column in table.values()]
            file.writelines(",".join(row) + "\n" for row in zip(*columns, strict=True))
