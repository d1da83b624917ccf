"""Routines that are generated once for each lane width and included by the programs that call them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from inspect import signature

from qbxgen.codegen.scalar import Kind, Program, Real, Value
from qbxgen.codegen.schedules import Schedule

ROUTINES: dict[str, "Routine"] = {}


@dataclass(frozen=True)
class Routine:
    body: Callable[..., Sequence[Real]]
    outputs: tuple[str, ...]
    inline: bool

    def __call__(self, *inputs: Real) -> list[Value]:
        program = next(x.program for x in inputs if isinstance(x, Value))
        return program.call(self.body.__name__, inputs, self.outputs)

    def program(self, schedule: Schedule) -> Program:
        program = Program(self.body.__name__, schedule, routine="always_inline" if self.inline else "noinline")
        inputs = [program.argument(name, Kind.LANES) for name in signature(self.body).parameters]
        outputs = [program.buffer(name, "output", Kind.LANES) for name in self.outputs]
        for output, value in zip(outputs, self.body(*inputs), strict=True):
            output[0] = value
        return program


def routine(*outputs: str, inline: bool = True) -> Callable[[Callable[..., Sequence[Real]]], Routine]:
    """Make a function of real values a routine; its results get the names `outputs`.

    A long routine gains nothing from being written into each caller, and would slow the compiler.
    """
    return lambda body: ROUTINES.setdefault(body.__name__, Routine(body, outputs, inline))
