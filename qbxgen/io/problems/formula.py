"""Formulas in problem files. A parser of our own turns them into steps on a stack, so none can run code."""

import math
import re
from collections.abc import Callable, Collection
from functools import partial, reduce
from numbers import Number
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from qbxgen.errors import QbxError
from qbxgen.support.arguments import as_numbers, suggestion
from qbxgen.support.limits import MAX_FORMULA_DEPTH, MAX_FORMULA_LENGTH

_Value = np.ndarray | complex


class _Operation(NamedTuple):
    name: str
    function: Callable[..., _Value]
    arity: int = 1  # 0 stands for two or more
    real: int = 0  # this many leading arguments must be real


def _special(name: str, *arguments: _Value) -> _Value:
    import scipy.special

    return getattr(scipy.special, name)(*arguments)


def _fold(function: Callable[[_Value, _Value], _Value], *arguments: _Value) -> _Value:
    return reduce(function, arguments)


def _heaviside(x: _Value) -> _Value:
    return np.heaviside(x, 0.5)


_ARCS = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
_BESSEL = {"besselj": "jv", "bessely": "yv", "besseli": "iv", "besselk": "kv"}
_FUNCTIONS = {
    operation.name: operation
    for operation in (
        *(_Operation(n, getattr(np, n)) for n in (*_ARCS, "exp", "log", "log2", "log10", "sqrt", "abs")),
        *(_Operation(n, getattr(np, n)) for n in ("conj", "sign")),
        *(_Operation(n, getattr(np, n), real=1) for n in ("floor", "ceil", "cbrt")),
        *(_Operation(prefix + n, getattr(np, "arc" + n)) for n in _ARCS for prefix in ("a", "arc")),
        *(_Operation(n, np.arctan2, 2, real=2) for n in ("atan2", "arctan2")),
        *(_Operation(n, partial(_special, n)) for n in ("erf", "erfc")),
        *(_Operation(n, partial(_special, n), 2, real=1) for n in ("hankel1", "hankel2")),
        *(_Operation(n, partial(_special, theirs), 2, real=1) for n, theirs in _BESSEL.items()),
        _Operation("ln", np.log),
        _Operation("re", np.real),
        _Operation("im", np.imag),
        _Operation("arg", np.angle),
        _Operation("hypot", np.hypot, 2, real=2),
        _Operation("mod", np.mod, 2, real=2),
        _Operation("heaviside", _heaviside, real=1),
        _Operation("min", partial(_fold, np.minimum), 0, real=MAX_FORMULA_LENGTH),
        _Operation("max", partial(_fold, np.maximum), 0, real=MAX_FORMULA_LENGTH),
    )
}
_BINARY = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "**": np.power, "^": np.power}
_CONSTANTS = {"pi": math.pi, "π": math.pi, "E": math.e, "e": math.e, "I": 1j, "deg": math.pi / 180}
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?[jJ]?"
_TOKEN = re.compile(rf"{_NUMBER}|[^\W\d]\w*|\*\*|\S")
_TYPESET = str.maketrans("−–×·", "--**")

_Step = _Operation | str | complex


def is_free_name(name: str) -> bool:
    """Whether a variable may be called so."""
    return bool(re.fullmatch(r"[^\W\d]\w*", name)) and name not in _CONSTANTS and name not in _FUNCTIONS


class Formula:
    """A formula in `variables`, or a number. `where` starts each error, as in "a.toml: problem.dirichlet"."""

    def __init__(self, text: object, variables: Collection[str], where: str) -> None:
        self.text, self.where = text, where
        if isinstance(text, str):
            self._steps = _Parser(text, variables, where).parse()
        elif isinstance(text, Number) and not isinstance(text, bool):
            self._steps = [as_numbers(text, where).item()]
        else:
            raise QbxError(f'{where} must be a number or a formula in quotes, such as "2*pi", not {text!r}')
        self.names = frozenset(step for step in self._steps if isinstance(step, str))

    def __call__(self, /, **values: ArrayLike) -> np.ndarray:
        """The value as float64 or complex128, in the shape that all of `values` broadcast to."""
        if missing := sorted(self.names - values.keys()):
            raise QbxError(f"{self.where}: {missing[0]!r} has no value here; write the formula without it")
        arrays = {name: as_numbers(value, f"{self.where}: {name}") for name, value in values.items()}
        try:
            shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
        except ValueError:
            raise QbxError(f"{self.where}: the shapes of {', '.join(arrays)} do not match") from None
        stack: list[_Value] = []
        with np.errstate(all="ignore"):
            for step in self._steps:
                if isinstance(step, _Operation):
                    stack[-step.arity :] = [self._apply(step, stack[-step.arity :])]
                else:
                    stack.append(arrays[step] if isinstance(step, str) else step)
        result = np.array(np.broadcast_to(stack[0], shape))
        if not (finite := np.isfinite(result)).all():
            first = {name: np.broadcast_to(arrays[name], shape)[~finite][0] for name in sorted(self.names)}
            place = ", ".join(f"{name} = {value:.6g}" for name, value in first.items())
            raise QbxError(
                f"{self.where}: the formula is not finite{place and ' at ' + place}; look for overflow,"
                " division by zero, or a root or logarithm of a negative number (add 0*I for a complex one)"
            )
        return result

    def _apply(self, operation: _Operation, arguments: list[_Value]) -> _Value:
        for i, argument in enumerate(map(np.asarray, arguments[: operation.real])):
            if np.any(np.imag(argument)):
                raise QbxError(f"{self.where}: argument {i + 1} of {operation.name} must be real; use re()")
            arguments[i] = np.real(argument)
        return operation.function(*arguments)


class _Parser:
    """Recursive descent, with Python's precedence; it writes the steps in postfix order."""

    def __init__(self, text: str, variables: Collection[str], where: str) -> None:
        if len(text) > MAX_FORMULA_LENGTH:
            raise QbxError(f"{where} is longer than {MAX_FORMULA_LENGTH} characters; shorten the formula")
        self.text, self.variables, self.where = text, variables, where
        found = [(match[0], match.start()) for match in _TOKEN.finditer(text.translate(_TYPESET))]
        self.tokens = [("", len(text)), *found[::-1]]
        self.steps: list[_Step] = []

    def parse(self) -> list[_Step]:
        self.sum(0)
        self.expect("")
        return self.steps

    def take(self, *tokens: str) -> str | None:
        return self.tokens.pop()[0] if self.tokens[-1][0] in tokens else None

    def expect(self, token: str) -> None:
        if self.take(token) is not None:
            return
        found = self.tokens[-1][0]
        if not found:
            raise self.error("a ')' is missing")
        if found == "(" or found[-1].isalnum():
            raise self.error(f"an operator is missing before {found[:30]!r}", "; write products with *")
        mend = "; write decimals with a point" if found == "," else "; use + - * / ^, brackets and functions"
        raise self.error(f"{found!r} is out of place", mend)

    def error(self, cause: str, mend: str = "", column: int | None = None) -> QbxError:
        column = self.tokens[-1][1] if column is None else column
        excerpt = self.text[max(column - 30, 0) : column + 30]
        return QbxError(f"{self.where}: {cause} at character {column + 1} of {excerpt!r}{mend}")

    def sum(self, depth: int) -> None:
        self.product(depth)
        while sign := self.take("+", "-"):
            self.product(depth)
            self.steps.append(_Operation(sign, _BINARY[sign], 2))

    def product(self, depth: int) -> None:
        self.power(depth)
        while sign := self.take("*", "/"):
            self.power(depth)
            self.steps.append(_Operation(sign, _BINARY[sign], 2))

    def power(self, depth: int) -> None:
        if depth > MAX_FORMULA_DEPTH:
            raise self.error(f"the formula is nested more than {MAX_FORMULA_DEPTH} deep", "; flatten it")
        if sign := self.take("+", "-"):
            # As 0 − x: negating would give -1 + 0*I a negative zero, across the cut of sqrt and log.
            self.steps.append(0.0)
            self.power(depth + 1)
        else:
            self.atom(depth)
            if not (sign := self.take("**", "^")):
                return
            self.power(depth + 1)
        self.steps.append(_Operation(sign, _BINARY[sign], 2))

    def atom(self, depth: int) -> None:
        token, column = self.tokens[-1]
        if self.take("("):
            self.sum(depth + 1)
            self.expect(")")
        elif re.fullmatch(_NUMBER, token):
            self.tokens.pop()
            self.steps.append(complex(token) if token[-1] in "jJ" else float(token))
        elif not token.isidentifier():
            raise self.error("a number, a name or '(' is expected")
        elif token in _FUNCTIONS and (token not in self.variables or self.tokens[-2][0] == "("):
            self.call(depth)
        elif token in self.variables or token in _CONSTANTS:
            self.tokens.pop()
            self.steps.append(token if token in self.variables else _CONSTANTS[token])
        else:
            raise self.error(f"the name {token[:30]!r} is unknown", self.hint(token), column)

    def call(self, depth: int) -> None:
        name, column = self.tokens.pop()
        if not self.take("("):
            raise self.error(f"{name} is a function", f"; write {name}(...)", column)
        count = 0
        while not count or self.take(","):
            self.sum(depth + 1)
            count += 1
        self.expect(")")
        operation = _FUNCTIONS[name]
        if count != (operation.arity or max(count, 2)):
            wanted = ("2 or more arguments", "1 argument", "2 arguments")[operation.arity]
            raise self.error(f"{name} takes {wanted}, not {count},", column=column)
        self.steps.append(operation._replace(arity=count))

    def hint(self, name: str) -> str:
        if self.tokens[-2][0] == ".":
            return f"; write functions without '{name[:30]}.'"
        known = [*self.variables, *_CONSTANTS, *_FUNCTIONS]
        recased = {"j": "I"} | {word.lower(): word for word in known}
        listed = f"; the variables here are {', '.join(self.variables) or 'none'}"
        return listed + suggestion(name, known, recased.get(name.lower(), name))
