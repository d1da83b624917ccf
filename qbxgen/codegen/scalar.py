"""The scalar program: real arithmetic, loops and branches, written once for every schedule.

Arithmetic on a `Value` records an operation. Equal operations are shared, and each is placed in the
outermost loop where its operands are known.
"""

from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple, cast

from qbxgen.codegen.schedules import Schedule


class Kind(IntEnum):
    """An operation has the greatest kind of its operands."""

    INDEX = 0
    UNIFORM = 1  # a double that all lanes share
    LANES = 2  # a double for each lane
    BITS = 3  # the same, as unsigned integers


@dataclass(eq=False)
class Block:
    """Statements in order: the whole program, a loop over `index`, or a branch on `condition`."""

    depth: int
    statements: list["Statement"] = field(default_factory=list)
    index: "Value | None" = None
    bounds: tuple["Real", ...] = ()
    condition: "Value | None" = None


@dataclass(eq=False, repr=False)
class Value:
    program: "Program"
    op: str
    operands: tuple["Operand", ...]
    kind: Kind
    block: Block
    label: str = ""

    def named(self, label: str) -> "Value":
        """Keep this value in a variable of its own, which also fixes the order of rounding."""
        self.label = self.label or label
        return self

    def __neg__(self) -> "Value":
        return cast(Value, self.operands[0]) if self.op == "neg" else self.program.apply("neg", self)

    def __add__(self, other: "Real") -> "Value":
        return self if is_constant(other, 0) else self.program.apply("+", self, other)

    def __radd__(self, other: "Real") -> "Value":
        return self + other

    def __sub__(self, other: "Real") -> "Value":
        return self + -other

    def __rsub__(self, other: "Real") -> "Value":
        return -self + other

    def __mul__(self, other: "Real") -> "Value":
        if isinstance(other, Value) and other.op == "neg":
            return -(self * -other)
        if self.op == "neg":
            return -(-self * other)
        if isinstance(other, Value):
            return self.program.apply("*", self, other)
        if other <= 0:
            return -(self * -other) if other else cast(Value, 0.0)  # it folds away wherever it is used
        return self if other == 1 else self.program.apply("*", other, self)

    __rmul__ = __mul__

    def __truediv__(self, other: "Real") -> "Value":
        """Through the reciprocal, so that all divisions by one value share one."""
        return self * (1 / other)

    def __rtruediv__(self, other: "Real") -> "Value":
        return self.program.apply("/", 1.0, self) * other

    def __lt__(self, other: "Real") -> "Value":
        return self.program.apply("<", self, other)

    def __gt__(self, other: "Real") -> "Value":
        return self.program.apply("<", other, self)


Real = Value | float


def varying(x: Real) -> Value:
    """For what depends on an argument, and so cannot have folded to a constant."""
    return cast(Value, x)


def is_constant(x: Real, number: float) -> bool:
    return not isinstance(x, Value) and x == number


@dataclass(eq=False)
class Array:
    """Memory in `space`: "input" or "output" (arguments), "private" or "local". A variable has no `size`."""

    program: "Program"
    name: str
    kind: Kind
    space: str
    size: int | None = None

    def __getitem__(self, index: Real | None) -> Value:
        if self.space == "input":
            return self.program.apply("load", self, index, kind=self.kind)
        return self.program.record("load", (self, index), self.kind, self.program.block)

    def __setitem__(self, index: Real | None, value: Real) -> None:
        self.program.block.statements.append(Store(self, index, value))

    @property
    def value(self) -> Value:
        return self[None]

    @value.setter
    def value(self, value: Real) -> None:
        self[None] = value


class Store(NamedTuple):
    array: Array
    at: Real | None
    value: Real


class Call(NamedTuple):
    """Of a library routine, which writes the variables `outputs`."""

    routine: str
    inputs: tuple[Real, ...]
    outputs: tuple[Array, ...]


class Barrier:
    pass


Operand = Real | Array | None
Statement = Value | Store | Call | Barrier | Block


class Program:
    """A device kernel under construction, or a library routine with the attribute `routine`."""

    def __init__(self, name: str, schedule: Schedule, routine: str = "") -> None:
        self.name, self.schedule, self.routine = name, schedule, routine
        self.root = self.block = self._branch = Block(0)
        self.arguments: list[Value | Array] = []
        self.includes: dict[str, None] = {}
        self._known: dict[Hashable, Value] = {}
        self._results: dict[Hashable, list[Value]] = {}
        self._names: Counter[str] = Counter()

    def fresh(self, stem: str) -> str:
        self._names[stem] += 1
        return stem if self._names[stem] == 1 else f"{stem}_{self._names[stem]}"

    def symbol(self, name: str, kind: Kind = Kind.INDEX) -> Value:
        return Value(self, "name", (), kind, self.block, self.fresh(name))

    def argument(self, name: str, kind: Kind = Kind.INDEX) -> Value:
        self.arguments.append(value := self.symbol(name, kind))
        return value

    def buffer(self, name: str, space: str = "input", kind: Kind = Kind.UNIFORM) -> Array:
        self.arguments.append(array := Array(self, self.fresh(name), kind, space))
        return array

    def array(self, name: str, size: int, space: str = "private", kind: Kind = Kind.LANES) -> Array:
        return Array(self, self.fresh(name), kind, space, size)

    def variable(self, name: str, initial: Real | None = None, kind: Kind = Kind.LANES) -> Array:
        variable = Array(self, self.fresh(name), kind, "private")
        if initial is not None:
            variable.value = initial
        return variable

    def record(self, op: str, operands: tuple[Operand, ...], kind: Kind, block: Block) -> Value:
        block.statements.append(value := Value(self, op, operands, kind, block))
        return value

    def _home(self, operands: tuple[Operand, ...]) -> Block:
        """The outermost block that can hold an operation. None leaves a branch, which is there to skip it."""
        blocks = [x.block for x in operands if isinstance(x, Value)]
        return max([self._branch, *blocks], key=lambda block: block.depth)

    def apply(self, op: str, *operands: Operand, kind: Kind | None = None) -> Value:
        """A pure operation: an operator's sign, or the name of an OpenCL built-in."""
        if kind is None:
            kinds = [x.kind if isinstance(x, Value) else Kind(isinstance(x, float)) for x in operands]
            kind = max(kinds)
        key = (op, operands, kind, block := self._home(operands))
        if key not in self._known:
            self._known[key] = self.record(op, operands, kind, block)
        return self._known[key]

    def call(self, routine: str, inputs: tuple[Real, ...], outputs: tuple[str, ...]) -> list[Value]:
        """The results of a library routine, which get the names `outputs`."""
        key = (routine, inputs, block := self._home(inputs))
        if key not in self._results:
            self.includes[routine] = None
            results = tuple(self.variable(name) for name in outputs)
            block.statements.append(Call(routine, inputs, results))
            self._results[key] = [Value(self, "result", (x,), Kind.LANES, block, x.name) for x in results]
        return self._results[key]

    @contextmanager
    def inside(self, block: Block) -> Iterator[None]:
        """Write at the end of `block`. An open loop joins its parent on closing, so this is before that loop."""
        outer, self.block = self.block, block
        yield
        self.block = outer

    @contextmanager
    def loop(self, name: str, start: Real, stop: Real) -> Iterator[Value]:
        body = Block(self.block.depth + 1, bounds=(start, stop))
        with self.inside(body):
            body.index = self.symbol(name)
            yield body.index
        self.block.statements.append(body)

    @contextmanager
    def when(self, condition: Value) -> Iterator[None]:
        """A branch on an integer. Branches hold no loops or branches: call a routine for that."""
        outer = self._branch
        self._branch = body = Block(self.block.depth + 1, condition=condition)
        with self.inside(body):
            yield
        self._branch = outer
        self.block.statements.append(body)
