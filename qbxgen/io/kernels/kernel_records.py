"""A kernel as plain JSON, so that a saved solution needs neither its file nor its name."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from qbxgen.errors import require
from qbxgen.io.kernels.expression_trees import FUNCTIONS, Tree, TreeReader, to_tree
from qbxgen.symbolic.declaration import Declaration, plain_number
from qbxgen.symbolic.kernel import Kernel

MAX_PARTS = 16
_FACTS = {"complex", "real", "imaginary", "rational", "integer", "even", "odd", "finite", "zero", "nonzero"}
_FACTS |= {"positive", "negative", "nonnegative", "nonpositive"}
Record = dict[str, Any]  # JSON from a file really may hold anything


def to_pair(number: complex) -> list[float]:
    return [float(number.real), float(number.imag)]


def from_pair(pair: Sequence[float]) -> complex:
    real, imag = map(finite, pair)
    return plain_number(complex(real, imag))


def finite(value: float) -> float:
    require(type(value) in (int, float) and abs(value) < 1e308, f"{value!r:.30} is not a finite number")
    return float(value)


def to_record(G: Kernel) -> list[dict[str, object]]:
    """One entry for each term of the sum that `G` is."""
    record = []
    for coefficient, bound in G.parts:
        own, pressure = bound.declaration, bound.declaration.pressure
        # A function that a record cannot hold is written as its value, and then so is every parameter.
        is_fixed = any(x.func not in FUNCTIONS.values() for number in own.numbers for x in _calls(number))
        fixed = {x: bound.substituted(x).evalf(17) for x in (*own.numbers, *bound.named)} if is_fixed else {}
        parameters = {
            # The assumptions as they were typed: they are part of the fingerprint.
            symbol.name: {
                "assumptions": {k: v for k, v in symbol._assumptions_orig.items() if k in _FACTS},
                "value": to_pair(value),
            }
            for symbol, value in bound.named.items()
            if not is_fixed
        }
        entry: dict[str, object] = {"coefficient": to_pair(coefficient), "parameters": parameters}
        record.append({**entry, **_formulas(own, fixed), "pressure": pressure and _formulas(pressure, fixed)})
    return record


def _calls(expr: sp.Expr) -> list[sp.Basic]:
    return [x for x in sp.preorder_traversal(expr) if not x.is_Atom]


def _formulas(declaration: Declaration, fixed: dict[sp.Expr, sp.Expr]) -> dict[str, Tree | None]:
    def tree(expr: sp.Expr) -> Tree:
        return to_tree(expr.xreplace(fixed))

    def rows(matrix: sp.MatrixBase | None) -> Tree | None:
        return None if matrix is None else [[tree(entry) for entry in row] for row in matrix.tolist()]

    return {
        "name": declaration.name[:200],
        "dim": declaration.dim,
        "formula": rows(declaration.formula),
        "conormal": rows(declaration.conormal),
        "expansion": None if declaration.expansion is None else tree(declaration.expansion),
        "period": None if declaration.stated_period is None else [tree(x) for x in declaration.stated_period],
    }


def from_record(record: Sequence[Record]) -> Kernel:
    require(0 < len(record) <= MAX_PARTS, f"a kernel must be a sum of 1 to {MAX_PARTS} terms")
    terms = [from_pair(part["coefficient"]) * _term(part) for part in record]
    return sum(terms[1:], terms[0])


def _term(part: Record) -> Kernel:
    parameters = {}
    for name, entry in part["parameters"].items():
        facts = entry["assumptions"]
        require(facts.keys() <= _FACTS and name.isprintable(), f"parameter {name!r:.30} is not valid")
        parameters[name] = sp.Symbol(name, **facts), from_pair(entry["value"])
    reader = TreeReader(parameters)

    def matrix(rows: list[list[Tree]] | None) -> sp.Matrix | None:
        return None if rows is None else sp.Matrix([[reader.read(entry) for entry in row] for row in rows])

    def declared(entry: Record, pressure: Kernel | None) -> Kernel:
        require(len(entry["name"]) <= 200, "a kernel's name is too long")
        return Kernel(
            entry["name"],
            matrix(entry["formula"]),
            dim=entry.get("dim", 2),
            conormal=matrix(entry["conormal"]),
            expansion=None if entry["expansion"] is None else reader.read(entry["expansion"], sums=1),
            pressure=pressure,
            period=None if entry.get("period") is None else [reader.read(x) for x in entry["period"]],
        )

    G = declared(part, None if part["pressure"] is None else declared(part["pressure"], None))
    return G(**{name: parameters[name][1] for name in G.parameters})
