"""The kernel in a .py file that a problem file names. The file is read as mathematics, and never run.

Imports bind names from the tables here, and load nothing. Text reaches only the functions that take a name,
since SymPy would evaluate it anywhere else.
"""

import ast
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from math import e, pi
from pathlib import Path
from typing import Any

import sympy as sp

from qbxgen import symbols
from qbxgen.arguments import as_choice, as_count
from qbxgen.errors import QbxError, require
from qbxgen.limits import MAX_DERIVATIVES, MAX_FORMULA_LENGTH
from qbxgen.solvers.expression_trees import CONSTANTS, FUNCTIONS, TreeReader, to_tree
from qbxgen.solvers.kernel_records import MAX_PARTS
from qbxgen.symbolic.catalog import kernel, only_kernel, shipped_names
from qbxgen.symbolic.kernel import Kernel
from qbxgen.text import read_text

_MAX_LENGTH = 10 * MAX_FORMULA_LENGTH
_MAX_WORK = 20_000  # the parts of all the values that a file computes
_SAMPLE = 0.7390851  # stands for a parameter while sizes are measured
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.MatMult: operator.matmul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_METHODS = ("T", "diff", "dot", "trace", "det", "jacobian", "row_join", "col_join")


class _Unread(Exception):
    """Only Python could work this out."""


@dataclass(frozen=True)
class _Module:
    names: dict[str, Any]


def _uncalled(*_: Any) -> None:
    """Stands for the file's own functions, such as `pde=`, which a solve does not need."""
    raise _Unread


def read_kernel(path: Path) -> Kernel:
    reader, text, line = _Reader(), read_text(path), 1
    require(
        len(text) <= _MAX_LENGTH, f"{path} is longer than {_MAX_LENGTH:,} characters; keep only the declaration in it"
    )
    try:
        for statement in ast.parse(text).body:
            line = statement.lineno
            reader.statement(statement)
    except _Unread:
        raise QbxError(
            f"{path}, line {line} needs Python, and a problem file runs no code. Keep to imports, assignments and "
            "formulas; or, if you trust the file, pass --run-kernel-file"
        ) from None
    except Exception as error:  # the parser and SymPy each have their own ways to refuse
        cause = error if isinstance(error, QbxError) else f"{type(error).__name__}: {error}"
        raise QbxError(f"{path}, line {getattr(error, 'lineno', None) or line}: {cause!s:.400}") from None
    return only_kernel(path, reader.scope)


class _Reader:
    def __init__(self) -> None:
        self.scope: dict[str, Any] = {}
        in_jumps = *symbols.t, symbols.kappa, symbols.sigma, symbols.sigma_s
        self._parameters: dict[str, Any] = {x.name: (x, _SAMPLE) for x in in_jumps}
        self._sizes = TreeReader(self._parameters, _MAX_WORK)
        own = {name: getattr(symbols, name) for name in symbols.__all__}
        own["laplacian"] = self._mathematical(symbols.laplacian)
        plain = FUNCTIONS | {name: getattr(sp, name) for name in ("Matrix", "Rational", "Integer", "Float", "S", "Sum")}
        calls: dict[str, Any] = {name: self._mathematical(function) for name, function in plain.items()}
        calls |= {"sqrt": lambda x: self._power(x, sp.S.Half), "diff": self._derivative, "Pow": self._power}
        calls |= {"eye": lambda size: sp.eye(as_count(size, "a matrix's size", 1, 4))}
        calls["Symbol"], calls["symbols"] = self._symbol, self._symbols
        self._modules = {
            "sympy": _Module(CONSTANTS | calls | {"oo": sp.oo}),
            "qbxgen": _Module({"Kernel": Kernel, "kernel": _shipped, "symbols": _Module(own)}),
            "qbxgen.symbols": _Module(own),
            **dict.fromkeys(("math", "numpy"), _Module({"pi": pi, "e": e})),
        }

    def statement(self, node: ast.stmt) -> None:
        match node:
            case ast.Import(aliases):
                for alias in aliases:
                    module = alias.name if alias.asname else alias.name.partition(".")[0]
                    self.scope[alias.asname or module] = self._modules.get(module, _uncalled)
            case ast.ImportFrom(module, aliases, 0):
                names = self._modules.get(module or "", _Module({})).names
                for alias in aliases:
                    one = {alias.asname or alias.name: names.get(alias.name, _uncalled)}
                    self.scope |= names if alias.name == "*" else one
            case ast.Assign([target], value) | ast.AnnAssign(target, _, ast.expr() as value):
                self._assign(target, self._value(value))
            case ast.FunctionDef(name, decorator_list=[]):
                self.scope[name] = _uncalled
            case ast.Expr(ast.Constant() | ast.Call(ast.Name("print"))):
                pass
            case ast.If(ast.Compare(ast.Name("__name__"), [ast.Eq()], [ast.Constant("__main__")]), orelse=[]):
                pass
            case _:
                raise _Unread

    def _assign(self, target: ast.expr, value: Any) -> None:
        if isinstance(target, ast.Name):
            self.scope[target.id] = value
        elif isinstance(target, ast.Tuple | ast.List) and isinstance(value, tuple | list | sp.MatrixBase):
            for one, part in zip(target.elts, value, strict=True):
                self._assign(one, part)
        else:
            raise _Unread

    def _value(self, node: ast.expr | None) -> Any:
        match node:
            case None:
                return None
            case ast.Constant(value):
                return value
            case ast.Name(name) if name in self.scope:
                return self.scope[name]
            case ast.Tuple(items) | ast.List(items):
                return self._measured((tuple if isinstance(node, ast.Tuple) else list)(map(self._value, items)))
            case ast.Dict(keys, values):
                return dict(zip(map(self._value, keys), self._numbers(*map(self._value, values)), strict=True))
            case ast.Lambda():
                return _uncalled
            case ast.Slice(lower, upper, None):
                return slice(*self._numbers(self._value(lower), self._value(upper), also=type(None)))
            case ast.Subscript(whole, index):
                (whole, index) = self._numbers(self._value(whole), self._value(index), also=slice)
                return operator.getitem(whole, index)
            case ast.Attribute(owner, name):
                return self._attribute(self._value(owner), name)
            case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
                return self._arithmetic(_OPERATORS[type(sign)], self._value(operand))
            case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
                return self._arithmetic(_OPERATORS[type(sign)], self._value(left), self._value(right))
            case ast.Call(callee, given, named) if all(keyword.arg for keyword in named):
                # An expression is callable too, and nothing else that is can come from outside the tables.
                if isinstance(function := self._value(callee), sp.Basic):
                    raise _Unread
                return function(*map(self._value, given), **{str(x.arg): self._value(x.value) for x in named})
        raise _Unread

    def _attribute(self, owner: Any, name: str) -> Any:
        if isinstance(owner, _Module) and name in owner.names:
            return owner.names[name]
        if isinstance(owner, Kernel) and name == "formula":
            return self._measured(owner.formula)
        if not isinstance(owner, sp.Expr | sp.MatrixBase) or name not in _METHODS:
            raise _Unread
        if name == "diff":
            return lambda *along: self._derivative(owner, *along)
        return owner.T if name == "T" else self._mathematical(getattr(owner, name))

    def _numbers(self, *values: Any, also: type = float) -> tuple[Any, ...]:
        """`values`, if they are numbers, expressions, matrices or lists of those."""
        for value in values:
            if isinstance(value, tuple | list):
                self._numbers(*value, also=also)
            elif not isinstance(value, (int, float, complex, sp.Expr, sp.MatrixBase, also)):
                raise _Unread
        return values

    def _mathematical(self, function: Any) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            self._numbers(*arguments)
            if function in FUNCTIONS.values():
                self._sizes.read([function.__name__, *map(_tree, arguments)], sums=1)
            require(function is not sp.Matrix or len(arguments) == 1, "write a matrix as a list of its rows")
            require(function is not sp.Float or len(arguments) == 1, "Float takes one number here")
            result = function(*arguments)
            require(function is not sp.Sum or symbols.phi in result.free_symbols, "a sum is not an addition theorem")
            return self._measured(result)

        return call

    def _arithmetic(self, operation: Callable[..., Any], *operands: Any) -> Any:
        if operation is operator.pow:
            return self._power(*operands)
        if any(isinstance(x, tuple | list) for x in self._numbers(*operands, also=Kernel)):
            raise _Unread
        return self._measured(operation(*operands))

    def _power(self, base: Any, exponent: Any) -> Any:
        self._sizes.read(["Pow", *map(_tree, self._numbers(base, exponent))])
        return base**exponent

    def _derivative(self, expr: Any, *along: Any) -> Any:
        self._numbers(expr, *along)
        steps: list[Any] = []
        for x in along:
            steps += steps[-1:] * (as_count(x, "an order", 1, MAX_DERIVATIVES) - 1) if sp.S(x).is_number else [x]
        for x in steps:
            require(isinstance(x, sp.Symbol | symbols.Distance), "a derivative is along r or a symbol")
            expr = self._measured(sp.diff(expr, x))
        return expr

    def _symbol(self, name: Any, **facts: Any) -> sp.Symbol:
        require(isinstance(name, str) and all(x in (True, False) for x in facts.values()), "a symbol needs a name")
        self._parameters[name] = (symbol := sp.Symbol(name, **facts)), _SAMPLE
        return symbol

    def _symbols(self, names: Any, **facts: Any) -> Any:
        if not isinstance(names, str) or ":" in names:
            raise _Unread
        found = tuple(self._symbol(name, **facts) for name in re.findall(r"[^\s,]+", names))
        return found[0] if len(found) == 1 and "," not in names else found

    def _measured(self, value: Any) -> Any:
        """SymPy computes exactly and at once, so nothing may grow large enough to stall the next step."""
        if isinstance(value, Kernel):
            require(len(value.parts) <= MAX_PARTS, f"a kernel may be a sum of {MAX_PARTS} terms at most")
        elif isinstance(value, tuple | list | sp.MatrixBase):
            require(len(value) <= 16, "a matrix may be 4 × 4 at most")
            self._sizes.read(0)
            for part in value:
                self._measured(part)
        elif isinstance(value, int | float | complex | sp.Expr) and value not in (sp.oo, -sp.oo):
            self._sizes.read(_tree(value), sums=1)
        return value


def _tree(value: Any) -> Any:
    if isinstance(value, tuple | list | sp.MatrixBase):
        raise _Unread
    require(not sp.S(value).has(sp.nan, sp.zoo) and value not in (sp.oo, -sp.oo), "a formula holds NaN or infinity")
    return to_tree(sp.S(value))


def _shipped(name: Any, **values: Any) -> Kernel:
    return kernel(as_choice(name, "a shipped kernel's name", shipped_names()), **values)
