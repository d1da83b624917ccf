"""A scalar program as text, which says all that its OpenCL depends on."""

from collections.abc import Iterator

from qbxgen.codegen.scalar import Array, Barrier, Block, Program, Value


def listing(program: Program) -> str:
    numbers: dict[Value, int] = {}

    def name(x: object) -> str:
        if isinstance(x, Value):
            return f"%{numbers.setdefault(x, len(numbers))}:{x.op}:{x.kind.name}:{x.label}"
        if isinstance(x, Array):
            return f"{x.name}:{x.kind.name}:{x.space}:{x.size}"
        return f"({' '.join(map(name, x))})" if isinstance(x, tuple) else repr(x)

    def lines(block: Block) -> Iterator[str]:
        yield f"begin {name((block.index, block.bounds, block.condition))}"
        for statement in block.statements:
            if isinstance(statement, Block):
                yield from lines(statement)
            elif isinstance(statement, Value):
                yield f"{name(statement)} = {name(statement.operands)}"
            else:
                yield type(statement).__name__ + ("" if isinstance(statement, Barrier) else name(statement))
        yield "end"

    head = name((program.name, program.schedule, program.routine, *program.arguments))
    return "\n".join([head, *lines(program.root)])
