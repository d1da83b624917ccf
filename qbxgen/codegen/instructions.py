"""A scalar program as loopy's instructions, domains and variables.

Unused operations are dropped, and one that is used once is written into its use.
"""

from typing import cast

import loopy as lp
import numpy as np
import pymbolic.primitives as prim
from loopy.types import NumpyType
from pymbolic.typing import Expression

from qbxgen.codegen.liveness import is_live, live_uses
from qbxgen.codegen.scalar import Array, Barrier, Block, Call, Kind, Operand, Program, Store, Value
from qbxgen.codegen.target import OpenCLWithRoutines, dtype_of

_COMPARISONS = ("<", "<=", "==")
_OPERATORS = {
    "/": prim.Quotient,
    "?": prim.If,
    "<<": prim.LeftShift,
    ">>": prim.RightShift,
    "+": lambda *x: prim.Sum(x),
    "*": lambda *x: prim.Product(x),
    "&": lambda *x: prim.BitwiseAnd(x),
    "|": lambda *x: prim.BitwiseOr(x),
    "neg": lambda x: prim.Product((-1, x)),
}


class Instructions:
    def __init__(self, program: Program, outer_inames: tuple[str, ...]) -> None:
        self.program, self.lanes = program, program.schedule.lanes
        self.instructions: list[lp.InstructionBase] = []
        self.domains: list[str] = []
        self.nests: list[tuple[str, ...]] = []
        self.variables: dict[str, lp.TemporaryVariable] = {}
        self.functions: dict[str, NumpyType | None] = {}
        self._uses, self._inner = live_uses(program)
        self._expressions: dict[Value, Expression] = {}
        # Values not yet written out, with the mutable arrays that they read.
        self._pending: dict[Value, frozenset[Array]] = {}
        self._outer = outer_inames
        self._staging: list[str] = []
        self._loops: tuple[str, ...] = ()
        self._guard: Expression | None = None
        self._block(program.root)

    def _block(self, block: Block) -> None:
        for statement in block.statements:
            if not is_live(statement, self._uses):
                continue
            match statement:
                case Value():
                    self._value(statement)
                case Store(array, at, value):
                    place, expression = self._place(array, at), self._take(value, array.kind)
                    self._flush(array)
                    self._add(lp.Assignment, place, expression, is_staging=array.space == "local")
                case Call(routine, inputs, outputs):
                    self.functions[routine] = None
                    call = prim.Call(prim.Variable(routine), tuple(self._take(x, Kind.LANES) for x in inputs))
                    self._add(lp.CallInstruction, tuple(self._place(x, None) for x in outputs), call)
                case Barrier():
                    self._flush()
                    self._add(lp.BarrierInstruction, synchronization_kind="local", mem_kind="local")
                case Block():
                    self._nested(statement)

    def _nested(self, block: Block) -> None:
        outer = self._loops, self._guard
        if block.index is None:
            guard = self._define("branch", Kind.INDEX, self._take(block.condition, Kind.INDEX))
            self._flush()
            self._guard = guard
        else:
            # loopy nests a domain where its bounds are set, so each loop gets its own, set just outside it.
            index, (low, high) = block.index.label, (self._take(x, Kind.INDEX) for x in block.bounds)
            low = low if isinstance(low, int) else self._define(f"{index}_first", Kind.INDEX, low)
            high = self._define(f"{index}_stop", Kind.INDEX, high)
            self._flush()
            self.domains.append(f"{{[{index}]: {low} <= {index} < {high}}}")
            self._loops = (*self._loops, index)
            self.nests.append(self._loops)
        self._block(block)
        self._loops, self._guard = outer

    def _value(self, value: Value) -> None:
        operands = [x for x in value.operands if isinstance(x, Value)]
        if value.op in _COMPARISONS:  # no variable holds a mask, so its operands must not change under it
            for operand in operands:
                if self._pending.get(operand):
                    self._settle(operand)
        read = {x for operand in operands for x in self._pending.get(operand, ())}
        read |= {x for x in value.operands if isinstance(x, Array) and x.space != "input"}
        self._expressions[value] = expression = self._expression(value)
        self._pending[value] = frozenset(read)
        cheap = isinstance(expression, prim.Variable) or value.op in ("neg", "spread", *_COMPARISONS)
        if (value.label and not isinstance(expression, prim.Variable)) or (
            not cheap and (self._uses[value] > 1 or value in self._inner)
        ):
            self._settle(value)

    def _settle(self, value: Value) -> None:
        del self._pending[value]
        self._expressions[value] = self._define(value.label or "t", value.kind, self._expressions[value])

    def _flush(self, written: Array | None = None) -> None:
        """Save the values that a store to `written`, or to anything, would change before their use."""
        for value, read in list(self._pending.items()):
            if self._uses[value] > 0 and (read if written is None else written in read):
                self._settle(value)

    def _take(self, x: Operand, kind: Kind) -> Expression:
        if not isinstance(x, Value):
            return {Kind.INDEX: int, Kind.BITS: np.uint64}.get(kind, np.float64)(x)
        if x.op in ("name", "result"):
            return prim.Variable(x.label)
        self._uses[x] -= 1
        return self._expressions[x]

    def _place(self, array: Array, index: Operand) -> Expression:
        if array.space in ("private", "local"):
            self._declare(array.name, array.kind, array.size, array.space)
        name = prim.Variable(array.name)
        return name if index is None else prim.Subscript(name, (self._take(index, Kind.INDEX),))

    def _expression(self, value: Value) -> Expression:
        op = value.op
        if op == "load":
            return self._place(cast(Array, value.operands[0]), value.operands[1])
        kind = (
            max([value.kind, *(x.kind for x in value.operands if isinstance(x, Value))]) if op != "lane" else Kind.INDEX
        )
        operands = [self._take(x, kind) for x in value.operands]
        if op == "?" and kind == Kind.LANES and self.lanes > 1:
            op, operands = "select", operands[::-1]
        if op in _OPERATORS:
            return _OPERATORS[op](*operands)
        if op in _COMPARISONS:
            return prim.Comparison(operands[0], op, operands[1])
        if op in ("spread", "pack", "lane", "any") and (
            self.lanes == 1 or (op, value.kind) == ("spread", Kind.UNIFORM)
        ):
            return operands[0]
        if op == "lane":
            return prim.Lookup(operands[0], f"s{operands[1]}")
        name = OpenCLWithRoutines.spelling(op, self.lanes)
        # A built-in serves scalars and vectors under one name; loopy need only know that it gives doubles.
        self.functions[name] = dtype_of(Kind.UNIFORM if value.kind == Kind.LANES else value.kind, self.lanes)
        return prim.Call(prim.Variable(name), tuple(operands))

    def _declare(self, name: str, kind: Kind, size: int | None = None, space: str = "private") -> None:
        if name not in self.variables:
            address_space = lp.AddressSpace.LOCAL if space == "local" else lp.AddressSpace.PRIVATE
            shape = () if size is None else (size,)
            self.variables[name] = lp.TemporaryVariable(name, dtype_of(kind, self.lanes), shape, address_space)

    def _define(self, stem: str, kind: Kind, expression: Expression) -> Expression:
        self._declare(name := self.program.fresh(stem), kind)
        self._add(lp.Assignment, prim.Variable(name), expression)
        return prim.Variable(name)

    def _add(
        self, instruction: type[lp.InstructionBase], *arguments: Expression, is_staging: bool = False, **options: str
    ) -> None:
        """Work-items stage into rows of their own, so they need no barrier between one store and the next."""
        number = len(self.instructions)
        self.instructions.append(
            instruction(
                *arguments,
                id=f"i{number}",
                depends_on=frozenset([f"i{number - 1}"] if number else []),
                depends_on_is_final=True,
                no_sync_with=frozenset((other, "local") for other in self._staging if is_staging),
                within_inames=frozenset((*self._outer, *self._loops)),
                within_inames_is_final=True,
                predicates=frozenset([] if self._guard is None else [self._guard]),
                **options,
            )
        )
        self._staging += [f"i{number}"] * is_staging
