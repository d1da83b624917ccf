"""What `qbxgen solve` prints."""

import json
import math
from typing import TypedDict

from qbxgen.io.problems.tables import Table

_ROWS, _COLUMNS = 6, 12


class Facts(TypedDict):
    device: str
    ranks: int
    nodes: int
    iterations: int
    error_estimate: float
    tolerance: float
    tolerance_met: bool
    seconds: float
    warnings: list[str]
    files: list[str]


def as_json(facts: Facts, tables: dict[str, Table]) -> str:
    """Strict JSON, with null for NaN. A table is an object of columns; the capacitance is a list of rows."""
    document = {key: _finite(value) for key, value in facts.items()}
    for name, table in tables.items():
        columns = {key: [_finite(x) for x in column.tolist()] for key, column in table.items()}
        is_matrix = name == "capacitance" and next(iter(table)) == "C0"
        document[name] = list(zip(*columns.values(), strict=True)) if is_matrix else columns
    return json.dumps(document, allow_nan=False)


def _finite(value: object) -> object:
    return None if isinstance(value, float) and not math.isfinite(value) else value


def as_text(facts: Facts, tables: dict[str, Table]) -> str:
    verdict = "tolerance" if facts["tolerance_met"] else "MISSED the tolerance"
    lines = {
        "device": facts["device"] + (f", {facts['ranks']} ranks" if facts["ranks"] > 1 else ""),
        "nodes": facts["nodes"],
        "iterations": facts["iterations"],
        "error estimate": f"{facts['error_estimate']:.1e} ({verdict} {facts['tolerance']:g})",
        "time": f"{facts['seconds']:.2f} s",
    }
    if facts["files"]:
        lines["wrote"] = ", ".join(facts["files"])
    blocks = ["\n".join(f"{key:<16}{value}" for key, value in lines.items())]
    return "\n\n".join(blocks + [_head(name, table) for name, table in tables.items()])


def _head(name: str, table: Table) -> str:
    count = len(next(iter(table.values())))
    columns = [
        [key, *(x if isinstance(x, str) else f"{x:.10g}" for x in table[key][:_ROWS])] for key in list(table)[:_COLUMNS]
    ]
    columns = [[cell.rjust(max(map(len, column))) for cell in column] for column in columns]
    cuts = [f"{_ROWS} of {count} rows"] * (count > _ROWS)
    cuts += [f"{_COLUMNS} of {len(table)} columns"] * (len(table) > _COLUMNS)
    title = name.replace("_", " ") + (f" ({', '.join(cuts)})" if cuts else "")
    return "\n".join([title, *("  " + "  ".join(row) for row in zip(*columns, strict=True))])
