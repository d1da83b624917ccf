"""SymPy expressions as JSON trees. They are rebuilt from a fixed list of constructors, and run no code."""

from math import inf
from typing import NamedTuple

import sympy as sp

from qbxgen import symbols
from qbxgen.errors import QbxError, require
from qbxgen.symbolic.declaration import as_sympy
from qbxgen.symbolic.functions import SUPPORTED
from qbxgen.symbolic.special import CYLINDERS

_MAX_PARTS, MAX_DEPTH, MAX_EXPONENT, MAX_BITS = 5000, 40, 100, 20_000

CONSTANTS = {"pi": sp.pi, "E": sp.E, "I": sp.I, "EulerGamma": sp.EulerGamma}
_VARIABLES = {"r": symbols.r} | {
    x.name: x
    for x in (*symbols.d, *symbols.source, *symbols.target, *symbols.n3, symbols.rho, symbols.R, symbols.phi, symbols.l)
}
_NAMES = {value: name for name, value in (CONSTANTS | _VARIABLES).items()}
_OF_PARAMETERS = (sp.gamma, sp.loggamma, sp.factorial, sp.beta, sp.zeta, sp.Abs, sp.sign, sp.re, sp.im, sp.conjugate)
_BINARY = (sp.Pow, *CYLINDERS, sp.expint, sp.atan2, sp.elliptic_pi, sp.beta)
FUNCTIONS = {f.__name__: f for f in (sp.Add, sp.Mul, sp.Pow, *SUPPORTED, *_OF_PARAMETERS)}
_STARTS = {"-oo": -sp.oo, "0": sp.S.Zero, "1": sp.S.One}


Tree = str | int | float | list["Tree"]


def to_tree(expr: sp.Expr) -> Tree:
    if expr in _NAMES:
        return _NAMES[expr]
    if expr.is_Symbol:
        return ["Parameter", expr.name]
    if expr.is_Rational:
        return int(expr) if expr.is_Integer else ["Rational", expr.p, expr.q]
    if expr.is_Float:
        return float(expr)
    if isinstance(expr, sp.Sum) and not expr.is_number:
        return ["Sum", str(expr.limits[0][1]), to_tree(expr.function)]
    if expr.func in FUNCTIONS.values():
        return [expr.func.__name__, *map(to_tree, expr.args)]
    if expr.is_number:  # a constant may be any function, such as gamma(1/4)
        return to_tree(as_sympy(complex(expr)))
    raise QbxError(f"a formula uses {expr.func.__name__}, which a saved solution cannot hold")


class _Node(NamedTuple):
    """SymPy computes exactly and at once, so a node is measured before it is made.

    `value` is a float for a node that does not vary in space. `bits` bounds the exact numbers in it.
    """

    expr: sp.Expr
    value: sp.Expr | None
    bits: float


class TreeReader:
    """Reads the trees of one kernel, whose parameters are given by name as (symbol, value)."""

    def __init__(self, parameters: dict[str, tuple[sp.Symbol, complex]], room: int = _MAX_PARTS) -> None:
        self._parameters, self._room, self._used, self._sums = parameters, room, 0, 0

    def read(self, tree: object, sums: int = 0) -> sp.Expr:
        self._sums = sums
        return self._node(tree, 0).expr

    def _node(self, tree: object, depth: int) -> _Node:
        self._used += 1
        require(self._used <= self._room, f"a kernel has more than {self._room} terms")
        require(depth <= MAX_DEPTH, f"a formula is nested more than {MAX_DEPTH} deep")
        match tree:
            case int() if not isinstance(tree, bool):
                return _number(sp.Integer(tree))
            case float():
                return _number(sp.Float(tree))
            case ["Rational", int(p), int(q)] if q > 0:
                return _number(sp.Rational(p, q))
            case str() if tree in CONSTANTS:
                return _Node(CONSTANTS[tree], CONSTANTS[tree].evalf(), 2)
            case str() if tree in _VARIABLES:
                return _Node(_VARIABLES[tree], None, 1)
            case ["Parameter", str(name)] if name in self._parameters:
                symbol, value = self._parameters[name]
                parts = [_number(as_sympy(x)) for x in (value.real, value.imag)]
                return _Node(symbol, as_sympy(value).evalf(), sum(part.bits for part in parts))
            case ["Sum", str(start), term] if start in _STARTS and self._sums:
                self._sums -= 1
                inner = self._node(term, depth + 1)
                require(inner.expr.has(symbols.phi), "a sum is not an addition theorem")
                return _Node(sp.Sum(inner.expr, (symbols.l, _STARTS[start], sp.oo)), None, inner.bits)
            case [str(name), *rest] if name in FUNCTIONS:
                return _call(FUNCTIONS[name], [self._node(item, depth + 1) for item in rest])
        raise QbxError(f"a formula has the unknown part {tree!r:.40}")


def _number(number: sp.Expr) -> _Node:
    require(number.is_finite and abs(number) < 1e300, "a formula has too large a number")
    bits = number.p.bit_length() + number.q.bit_length() - 1 if number.is_Rational else 1
    return _Node(number, number.evalf(), bits)


def _call(function: type[sp.Expr], nodes: list[_Node]) -> _Node:
    arity = len(nodes) if function in (sp.Add, sp.Mul) else 1 + (function in _BINARY)
    require(len(nodes) == arity > 0, f"{function.__name__} has the wrong number of arguments")
    bits, last = sum(node.bits for node in nodes), nodes[-1]
    if function is sp.Pow:
        exponent = 2 ** min(last.bits, 64) if last.value is None else float(abs(last.value))
        require(exponent <= MAX_EXPONENT or last.value is None, f"an exponent is above {MAX_EXPONENT}")
        # A root of an exact number goes through powers as high as its degree, and through factorization.
        is_root = last.bits > 1 and not (last.expr.is_Integer or last.expr.is_Float)
        bits = nodes[0].bits * max(exponent, 1) + (2 ** min(last.bits, 64) if is_root else 0)
        bits = inf if is_root and nodes[0].bits > 300 else bits
    elif function is sp.exp and last.expr.has(sp.log):  # exp(a·log b) turns into a power
        bits = 2 ** min(bits, 64)
    elif function in (sp.gamma, sp.loggamma, sp.factorial, sp.beta, sp.zeta):
        small = all(node.value is not None and abs(node.value) <= MAX_EXPONENT for node in nodes)
        require(small, f"{function.__name__} takes numbers and parameters up to {MAX_EXPONENT}")
    elif function in CYLINDERS or function is sp.expint:
        order = nodes[0]
        small = order.value is not None and abs(order.value) <= MAX_EXPONENT
        require(small or order.expr == symbols.l, f"the order of {function.__name__} is above {MAX_EXPONENT}")
    require(bits <= MAX_BITS, "a formula has too large a power")
    value = None
    if all(node.value is not None for node in nodes):
        value = function(*(node.value for node in nodes)).evalf()
        require(value.is_finite and abs(value) < 1e300, "a formula has too large a constant")
    return _Node(function(*(node.expr for node in nodes)), value, bits)
