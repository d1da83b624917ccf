"""How much arithmetic a program does for each pair of points."""

from collections import Counter

from qbxgen.codegen.library import ROUTINES
from qbxgen.codegen.liveness import is_live, live_uses
from qbxgen.codegen.pair_loop import pair_loop
from qbxgen.codegen.scalar import Block, Call, Kind, Program, Value
from qbxgen.codegen.schedules import SCHEDULES
from qbxgen.symbolic.integrand import Integrand

_NO_ARITHMETIC = ("neg", "spread", "load", "pack", "as_double", "?", "<", "<=")


def operations_per_pair(integrand: Integrand, order: int | None = None) -> Counter[str]:
    """By operator, with special functions counted in their first range of arguments."""
    program = pair_loop(integrand, SCHEDULES["lanes"], order is not None)[0]
    spans = next(x for x in program.root.statements if isinstance(x, Block) and x.index and x.index.label == "span")
    return _count(program, next(x for x in spans.statements if isinstance(x, Block)), order or 0)


def _count(program: Program, block: Block, trips: int) -> Counter[str]:
    uses, counts, branched = live_uses(program)[0], Counter[str](), False
    for statement in (x for x in block.statements if is_live(x, uses)):
        if isinstance(statement, Value) and statement.kind == Kind.LANES and statement.op not in _NO_ARITHMETIC:
            counts[statement.op] += 1
        elif isinstance(statement, Call):
            routine = ROUTINES[statement.routine].program(program.schedule)
            counts += _count(routine, routine.root, trips)
        elif isinstance(statement, Block) and (statement.index or not branched):
            branched |= not statement.index
            inner = _count(program, statement, trips)
            counts += Counter({op: n * (trips if statement.index else 1) for op, n in inner.items()})
    return counts
