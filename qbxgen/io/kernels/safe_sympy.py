"""The part of SymPy and qbxgen that a kernel's file may use when it is read and not run.

Text reaches only the functions that take a name, since SymPy would evaluate it anywhere else. SymPy computes exactly
and at once, so every value is measured, and none grows large enough to stall the next step.
"""

import math
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import sympy as sp
import sympy.abc

from qbxgen import symbols
from qbxgen.errors import require
from qbxgen.io.kernels.expression_trees import CONSTANTS, FUNCTIONS, TreeReader, to_tree
from qbxgen.io.kernels.kernel_records import MAX_PARTS
from qbxgen.support.arguments import as_choice, as_count, suggestion
from qbxgen.support.limits import MAX_DERIVATIVES
from qbxgen.symbolic.catalog import kernel, shipped_names
from qbxgen.symbolic.kernel import Kernel

_MAX_WORK = 20_000  # the parts of all the values that a file computes
_SAMPLE = 0.7390851  # stands for a parameter while sizes are measured
_METHODS = ("dot", "trace", "det", "jacobian", "row_join", "col_join")
_REWRITES = ("simplify", "expand", "factor", "together", "cancel")
Found = Any  # what an expression in a user's file gives really may be anything


class Unread(Exception):
    """Only Python could work this out. The message, if any, is a hint."""


@dataclass(frozen=True)
class Module:
    names: dict[str, Found]


class SafeSympy:
    def __init__(self) -> None:
        in_jumps = *symbols.t, symbols.kappa, symbols.sigma, symbols.sigma_s, *sp.symbols("grad_:4:3")
        letters = {name: x for name, x in vars(sympy.abc).items() if isinstance(x, sp.Symbol)}
        self._parameters: dict[str, Found] = {x.name: (x, _SAMPLE) for x in (*in_jumps, *letters.values())}
        self._sizes = TreeReader(self._parameters, _MAX_WORK)
        own = {name: getattr(symbols, name) for name in symbols.__all__}
        own |= {"laplacian": self._call(symbols.laplacian), "gradient": self._call(symbols.gradient)}
        own |= {"traction": self._traction}
        plain = FUNCTIONS | {name: getattr(sp, name) for name in ("Integer", "S", "diag")} | {"ln": sp.log}
        known: dict[str, Found] = {name: self._call(function) for name, function in plain.items()}
        known |= CONSTANTS | dict.fromkeys(_REWRITES, self._call(lambda x: x))  # they change no value
        known |= {"oo": sp.oo, "init_printing": lambda **_: None, "Float": self._call(lambda x: sp.Float(x))}
        known |= {"sqrt": lambda x: self.arithmetic(operator.pow, x, sp.S.Half), "Sum": self._call(_sum)}
        known |= {"eye": lambda size: sp.eye(_size(size)), "Matrix": self._matrix, "Rational": self._rational}
        known |= {"diff": self._derivative, "Symbol": self._symbol, "symbols": self._symbols}
        numeric = {name: self._call(getattr(math, name)) for name in ("sqrt", "exp", "log", "sin", "cos", "tan")}
        self.modules = {
            "sympy": Module(known),
            "sympy.abc": Module(letters),
            "qbxgen": Module({"Kernel": Kernel, "kernel": _shipped, "symbols": Module(own)}),
            "qbxgen.symbols": Module(own),
            **dict.fromkeys(("math", "numpy"), Module(numeric | {"pi": math.pi, "e": math.e})),
        }

    def attribute(self, owner: Found, name: str) -> Found:
        if isinstance(owner, Module):
            if name not in owner.names:
                raise Unread(suggestion(name, owner.names, name.lower()))
            return owner.names[name]
        if owner is self.modules["sympy"].names["S"] and name in ("Half", "One", "Zero"):
            return getattr(sp.S, name)
        if isinstance(owner, Kernel) and name == "formula":
            return self.measured(owner.formula)
        if not isinstance(owner, sp.Expr | sp.MatrixBase) or name not in ("T", "diff", *_METHODS, *_REWRITES):
            raise Unread
        if name == "diff":
            return lambda *along: self._derivative(owner, *along)
        return owner.T if name == "T" else (lambda: owner) if name in _REWRITES else self._call(getattr(owner, name))

    def arithmetic(self, operation: Callable[..., Found], *operands: Found) -> Found:
        if any(isinstance(x, tuple | list) for x in numbers(*operands, also=Kernel)):
            raise Unread
        if operation is operator.pow:
            self._sizes.read(["Pow", *map(_tree, operands)])
        return self.measured(operation(*operands))

    def measured(self, value: Found) -> Found:
        self._sizes.read(0)
        if isinstance(value, Kernel):
            require(len(value.parts) <= MAX_PARTS, f"a kernel may be a sum of {MAX_PARTS} terms at most")
        elif isinstance(value, tuple | list | sp.MatrixBase):
            require(len(value) <= 16, "a matrix may be 4 × 4 at most")
            for part in value:
                self.measured(part)
        elif isinstance(value, int | float | complex | sp.Expr) and value not in (sp.oo, -sp.oo):
            self._sizes.read(_tree(value), sums=1)
        return value

    def _call(self, function: Found) -> Callable[..., Found]:
        def call(*arguments: Found) -> Found:
            numbers(*arguments)
            if function in FUNCTIONS.values():
                self._sizes.read([function.__name__, *map(_tree, arguments)], sums=1)
            return self.measured(function(*arguments))

        return call

    def _traction(self, formula: object, stress: object, pressure: object = None, dim: int = 2) -> object:
        numbers(formula, pressure, also=type(None))
        if isinstance(stress, sp.Basic) or not callable(stress):
            raise Unread
        return self.measured(symbols.traction(formula, stress, pressure, as_count(dim, "dim", 2, 3)))

    def _matrix(self, rows: Found, cols: Found = None, entries: Found = None) -> Found:
        if cols is None:
            return self._call(sp.Matrix)(rows)
        rows, cols = _size(rows), _size(cols)
        if not isinstance(entries, tuple | list):
            entries = [entries(i, j) for i in range(rows) for j in range(cols)]
        return self._call(sp.Matrix)(rows, cols, entries)

    def _rational(self, *parts: Found) -> Found:
        if len(parts) == 1 and isinstance(parts[0], str) and re.fullmatch(r"-?[0-9]{1,18}/[0-9]{1,18}", parts[0]):
            parts = tuple(map(int, parts[0].split("/")))
        return self._call(sp.Rational)(*parts)

    def _derivative(self, expr: Found, *along: Found) -> Found:
        steps: list[Found] = []
        for x in numbers(expr, *along)[1:]:
            steps += steps[-1:] * (as_count(x, "an order", 1, MAX_DERIVATIVES) - 1) if sp.S(x).is_number else [x]
        for x in steps:
            require(isinstance(x, sp.Symbol | symbols.Distance), "a derivative is along r or a symbol")
            expr = self.measured(sp.diff(expr, x))
        return expr

    def _symbol(self, name: Found, **facts: Found) -> sp.Symbol:
        require(isinstance(name, str) and all(x in (True, False) for x in facts.values()), "a symbol needs a name")
        self._parameters[name] = (symbol := sp.Symbol(name, **facts)), _SAMPLE
        return symbol

    def _symbols(self, names: Found, **facts: Found) -> Found:
        if isinstance(names, tuple | list):
            return [self._symbol(name, **facts) for name in names]
        if not isinstance(names, str) or ":" in names:
            raise Unread
        found = tuple(self._symbol(name, **facts) for name in re.findall(r"[^\s,]+", names))
        return found[0] if len(found) == 1 and "," not in names else found


def numbers(*values: Found, also: Found = float) -> tuple[Found, ...]:
    """`values`, if they are numbers, expressions, matrices or lists of those."""
    for value in values:
        if isinstance(value, tuple | list):
            numbers(*value, also=also)
        elif not isinstance(value, (int, float, complex, sp.Expr, sp.MatrixBase, also)):
            raise Unread
    return values


def _tree(value: Found) -> Found:
    if isinstance(value, tuple | list | sp.MatrixBase | Kernel):
        raise Unread
    require(not sp.S(value).has(sp.nan, sp.zoo) and value not in (sp.oo, -sp.oo), "a formula holds NaN or infinity")
    return to_tree(sp.S(value))


def _size(value: Found) -> int:
    return as_count(value, "a matrix's size", 1, 4)


def _sum(*arguments: Found) -> sp.Expr:
    require(symbols.phi in (result := sp.Sum(*arguments)).free_symbols, "a sum is not an addition theorem")
    return result


def _shipped(name: Found, **values: Found) -> Kernel:
    return kernel(as_choice(name, "a shipped kernel's name", shipped_names()), **values)
