"""The kernel in a .py file that a problem file names. The file is read as mathematics, and never run.

Imports bind names from the tables of `SafeSympy`, and load nothing.
"""

import ast
import builtins
import operator
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import sympy as sp

from qbxgen.errors import QbxError, require
from qbxgen.io.kernels.safe_sympy import Found, Module, SafeSympy, Unread, numbers
from qbxgen.support.arguments import suggestion
from qbxgen.support.limits import MAX_FORMULA_LENGTH
from qbxgen.support.text import read_text
from qbxgen.symbolic.catalog import only_kernel
from qbxgen.symbolic.kernel import Kernel

_MAX_LENGTH = 10 * MAX_FORMULA_LENGTH
_OPERATORS: dict[type, Callable[..., Found]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.MatMult: operator.matmul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_UNKNOWN = object()  # what other imports bind: only its use is refused


def read_kernel(path: Path) -> Kernel:
    reader, text = _Reader(SafeSympy(), {}, []), read_text(path)
    require(len(text) <= _MAX_LENGTH, f"{path} is longer than {_MAX_LENGTH:,} characters; keep only the declaration")
    try:
        reader.body(ast.parse(text).body)
    except Unread as hint:
        node = reader.trail[-1]
        words = (ast.get_source_segment(text, node) or "").partition("\n")[0][:60]
        raise QbxError(
            f"{path}, line {node.lineno}: {words!r} is not among the formulas that can be read{str(hint) or '.'} "
            "A problem file runs no code: write it another way or, if you trust the file, pass --run-kernel-file"
        ) from None
    except Exception as error:  # the parser and SymPy each have their own ways to refuse
        cause = error if isinstance(error, QbxError) else f"{type(error).__name__}: {error}"
        line = reader.trail[-1].lineno if reader.trail else getattr(error, "lineno", None) or 1
        raise QbxError(f"{path}, line {line}: {cause!s:.400}") from None
    return only_kernel(path, reader.scope)


@dataclass(frozen=True, repr=False)
class _Function:
    """One of the file's own, which is read when it is called."""

    outer: "_Reader"
    arguments: ast.arguments
    body: list[ast.stmt]

    def __call__(self, *values: Found) -> Found:
        if len(values) != len(self.arguments.args):
            raise Unread
        given = {argument.arg: value for argument, value in zip(self.arguments.args, values, strict=True)}
        return self.outer.maths.measured(
            _Reader(self.outer.maths, self.outer.scope | given, self.outer.trail).body(self.body)
        )

    def __repr__(self) -> str:
        return "a function"


@dataclass(frozen=True)
class _Reader:
    maths: SafeSympy
    scope: dict[str, Found]
    trail: list[ast.stmt | ast.expr]  # what is being read, the innermost last

    def body(self, statements: list[ast.stmt]) -> Found:
        for node in statements:
            if isinstance(node, ast.Return):
                return self.value(node.value)
            self.trail.append(node)
            self._statement(node)
            self.trail.pop()
        return None

    def _statement(self, node: ast.stmt) -> None:
        match node:
            case ast.Import(aliases):
                for alias in aliases:
                    module = alias.name if alias.asname else alias.name.partition(".")[0]
                    self.scope[alias.asname or module] = self.maths.modules.get(module, _UNKNOWN)
            case ast.ImportFrom(source, aliases, 0):
                names = self.maths.modules.get(source or "", Module({})).names
                for alias in aliases:
                    one = {alias.asname or alias.name: names.get(alias.name, _UNKNOWN)}
                    self.scope.update(names if alias.name == "*" else one)
            case ast.Assign(targets, value):
                result = self.value(value)
                for target in targets:
                    self._assign(target, result)
            case ast.AnnAssign(target, _, ast.expr() as value):
                self._assign(target, self.value(value))
            case ast.AugAssign(ast.Name() as target, sign, value) if type(sign) in _OPERATORS:
                self._assign(target, self._arithmetic(sign, target, value))
            case ast.FunctionDef(name, arguments, body, []):
                self.scope[name] = _Function(self, arguments, body)
            case ast.Expr(ast.Call(ast.Name("print"))):
                pass
            case ast.Expr(value):
                self.value(value)
            case ast.If(ast.Compare(ast.Name("__name__"), [ast.Eq()], [ast.Constant("__main__")]), orelse=[]):
                pass
            case _:
                raise Unread

    def _assign(self, target: ast.expr, value: Found) -> None:
        if isinstance(target, ast.Name):
            self.scope[target.id] = value
        elif isinstance(target, ast.Tuple | ast.List) and isinstance(value, tuple | list | sp.MatrixBase):
            require(len(value) == len(target.elts), f"{len(target.elts)} names are given for {len(value)} values")
            for one, part in zip(target.elts, value, strict=True):
                self._assign(one, part)
        else:
            raise Unread

    def value(self, node: ast.expr | None) -> Found:
        if node is None:
            return None
        self.trail.append(node)
        result = self._value(node)
        self.trail.pop()
        return result

    def _value(self, node: ast.expr) -> Found:
        match node:
            case ast.Constant(value):
                return value
            case ast.Name(name) if self.scope.get(name, _UNKNOWN) is not _UNKNOWN:
                return self.scope[name]
            case ast.Name(name) if name not in self.scope and not hasattr(builtins, name):
                raise QbxError(f"{name!r} is not defined; assign or import it{suggestion(name, self.scope)}")
            case ast.Tuple(items) | ast.List(items):
                return self.maths.measured((tuple if isinstance(node, ast.Tuple) else list)(map(self.value, items)))
            case ast.Dict(keys, values):
                return dict(zip(map(self.value, keys), numbers(*map(self.value, values)), strict=True))
            case ast.Lambda(arguments, result):
                return _Function(self, arguments, [ast.copy_location(ast.Return(result), result)])
            case ast.Slice(lower, upper, None):
                return slice(*numbers(self.value(lower), self.value(upper), also=type(None)))
            case ast.Subscript(whole, index):
                return operator.getitem(*numbers(self.value(whole), self.value(index), also=slice))
            case ast.Attribute(owner, name):
                return self.maths.attribute(self.value(owner), name)
            case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
                return self._arithmetic(sign, operand)
            case ast.BinOp(left, sign, right):
                require(not isinstance(sign, ast.BitXor), "write a power with **, not ^")
                if type(sign) in _OPERATORS:
                    return self._arithmetic(sign, left, right)
            case ast.Call(callee, given, named) if all(keyword.arg for keyword in named):
                # An expression is callable too; all else that is comes from the tables or from this file.
                if not isinstance(function := self.value(callee), sp.Basic):
                    return function(*map(self.value, given), **{str(x.arg): self.value(x.value) for x in named})
        raise Unread

    def _arithmetic(self, sign: ast.AST, *operands: ast.expr) -> Found:
        return self.maths.arithmetic(_OPERATORS[type(sign)], *map(self.value, operands))
