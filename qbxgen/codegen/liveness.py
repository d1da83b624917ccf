"""Which parts of a scalar program affect its results."""

from collections import Counter

from qbxgen.codegen.scalar import Array, Block, Call, Operand, Program, Statement, Store, Value


def _reads(statement: Statement) -> list[Operand]:
    match statement:
        case Value():
            return list(statement.operands)
        case Store():
            return [statement.at, statement.value]
        case Call():
            return list(statement.inputs)
        case Block():
            return [*statement.bounds, statement.condition]
    return []


def live_uses(program: Program) -> tuple[Counter[Operand], set[Value]]:
    """How often each value and private array is read by what affects the results; values read in an inner block."""
    uses: Counter[Operand] = Counter()
    inner: set[Value] = set()
    seen: set[int] = set()

    def visit(block: Block) -> None:
        for statement in reversed(block.statements):
            if isinstance(statement, Block):
                visit(statement)
            if id(statement) in seen or not is_live(statement, uses):
                continue
            seen.add(id(statement))
            for x in _reads(statement):
                if isinstance(x, Value | Array):
                    uses[x] += 1
                if isinstance(x, Value) and x.op == "result":
                    uses[x.operands[0]] += 1
                if isinstance(x, Value) and x.block is not block:
                    inner.add(x)

    count = -1
    while count != len(seen):  # a loop may read what it stores later
        count = len(seen)
        visit(program.root)
    return uses, inner


def is_live(statement: Statement, uses: Counter[Operand]) -> bool:
    match statement:
        case Value():
            return uses[statement] > 0
        case Store():
            return statement.array.space == "output" or uses[statement.array] > 0
        case Call():
            return any(uses[x] for x in statement.outputs)
        case Block():
            return any(is_live(x, uses) for x in statement.statements)
    return True
