"""Operations whose form depends on whether lanes are vector components or work-items."""

from qbxgen.codegen.scalar import Array, Kind, Program, Real, Value


def spread(program: Program, x: Real) -> Value:
    """`x` in every lane."""
    if isinstance(x, Value) and x.kind == Kind.LANES:
        return x
    return program.apply("spread", x, kind=Kind.LANES)


def builtin(name: str, *operands: Real) -> Value:
    """An OpenCL built-in, which wants operands of one type."""
    program = next(x.program for x in operands if isinstance(x, Value))
    if any(isinstance(x, Value) and x.kind == Kind.LANES for x in operands):
        operands = tuple(spread(program, x) for x in operands)
    return program.apply(name, *operands)


def select(condition: Value, yes: Real, no: Real) -> Value:
    if condition.kind == Kind.LANES:  # OpenCL wants both choices as wide as the mask
        yes, no = spread(condition.program, yes), spread(condition.program, no)
    return condition.program.apply("?", condition, yes, no)


def any_lane(condition: Value) -> Value:
    return condition.program.apply("any", condition, kind=Kind.INDEX)


def as_double(index: Value) -> Real:
    return index.program.apply("convert_double", index, kind=Kind.UNIFORM)


def bits(x: Value) -> Value:
    return x.program.apply("as_ulong", spread(x.program, x), kind=Kind.BITS)


def from_bits(x: Value) -> Value:
    return x.program.apply("as_double", x, kind=Kind.LANES)


class Tile:
    """The rows `first` to `stop` of some arrays, one for each lane. Spare lanes repeat the last row."""

    def __init__(self, program: Program, item: Value, first: Value, stop: Value) -> None:
        self.program = program
        self._in_use = program.apply("<", first + item, stop) if program.schedule.items > 1 else None
        offsets = [item] if program.schedule.items > 1 else range(program.schedule.lanes)
        self.rows = [program.apply("min", first + offset, stop - 1).named("row") for offset in offsets]

    def gather(self, array: Array, stride: Real, offset: Real, rows: list[Value] | None = None) -> Value:
        values = [array[row * stride + offset] for row in rows or self.rows]
        return self.program.apply("pack", *values, kind=Kind.LANES)

    def scatter(
        self,
        array: Array,
        stride: Real,
        offset: Real,
        value: Real,
        only_if: Value | None = None,
        rows: list[Value] | None = None,
    ) -> None:
        program = self.program
        conditions = [x for x in (self._in_use, only_if) if x is not None]
        whole = spread(program, value).named("entry")

        def write() -> None:
            for lane, row in enumerate(rows or self.rows):
                array[row * stride + offset] = program.apply("lane", whole, lane, kind=Kind.UNIFORM)

        if not conditions:
            return write()
        with program.when(conditions[0] if len(conditions) == 1 else program.apply("&", *conditions)):
            write()
