"""The loop kernels that sum over ranges of sources, for a tile of targets: of an integrand, or of its stored values."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from qbxgen import symbols
from qbxgen.codegen import integrands
from qbxgen.codegen.complexes import Complex, total
from qbxgen.codegen.lanes import Tile, builtin, select, spread
from qbxgen.codegen.request import PARTIAL, ROUGH, ROUNDED, SEPARATE
from qbxgen.codegen.scalar import Array, Barrier, Kind, Program, Real, Value, varying
from qbxgen.codegen.schedules import Schedule
from qbxgen.symbolic.integrand import Integrand


def arguments(integrand: Integrand, expanded: bool, parts: int) -> list[str]:
    """The description of the arguments after `parameters`; a value of K is `parts` doubles."""
    dim, (rows, cols), (at_target, at_source) = integrand.dim, integrand.shape, integrand.vectors
    position = [f"position ({dim})", f"its rounding error, or zeros ({dim})"]
    of_target = [*position, *[f"unit normal ({dim})"] * len(at_target), *["target - centre (2)"] * expanded]
    of_source = [*position, *[f"unit normal ({dim})"] * len(at_source), "reach^2 (1)"]
    summed = "the local expansion of K about the target's centre" if expanded else "K, except where r^2 <= reach^2"
    return [
        "tiles        int[tile_count][6]: the tile's targets [first, stop), its rows of `ranges` [first, stop),",
        "             the number of its first pair, and the number of its sources",
        "ranges       int[][3]: sources [first, stop), and how many of the tile's sources come before them",
        f"targets      double[targets][{dim * (2 + len(at_target) + expanded)}]: {', '.join(of_target)}",
        f"sources      double[sources][{dim * (2 + len(at_source)) + 1}]: {', '.join(of_source)}",
        f"strengths    double[sources][{cols}][{parts}]",
        f"results      double[targets][{rows}][{parts}]: the sum over sources of strength times",
        f"             {summed}.",
        "             In mode 1, a row for each pair: a tile's first pair, then target by target",
    ]


SCALARS = """\
tile_count   the number of work-groups
first_tile   the row of `tiles` that work-group 0 takes
order        the expansion order; ignored by a plain sum
mode         0 to sum. Add 1 to give each pair its own result; 2 to ignore the rounding errors of positions,
             which is faster; 4 if each term may be off by 1e-8 of its size, which may be faster; and 8 to put
             a tile's sums in the rows from its first pair's number on, so that tiles may share targets"""


class _Pairs:
    """The arguments, the tile and the loops that both kernels share."""

    def __init__(self, program: Program) -> None:
        self._program, self._item = program, program.symbol("item")
        _, first_tile, self.order, mode = map(program.argument, ("tile_count", "first_tile", "order", "mode"))
        flags = {"separate": SEPARATE, "rounded": ROUNDED, "rough": ROUGH}
        self.separate, self.rounded, self.rough = (program.apply("&", mode, x).named(name) for name, x in flags.items())
        self.parameters = program.buffer("parameters")
        tiles, self._ranges = (program.buffer(name, kind=Kind.INDEX) for name in ("tiles", "ranges"))
        row = 6 * (first_tile + program.symbol("tile"))
        first, stop, *self._spans, first_pair, self.width = (tiles[row + i] for i in range(6))
        self.lanes = Tile(program, self._item, first.named("first_target"), stop.named("stop_target"))
        self.first_pairs = [(first_pair + (x - first) * self.width).named("first_pair") for x in self.lanes.rows]
        self._moved = select(program.apply("&", mode, PARTIAL).named("partial") > 0, first_pair - first, 0).named(
            "moved"
        )

    @contextmanager
    def each_source(self) -> Iterator[tuple[Value, Callable[[Array, int], list[Value]]]]:
        """Yields its number among the tile's sources, and a function that reads its row of an array."""
        with self._program.loop("span", *self._spans) as span:
            start, stop, before = (self._ranges[3 * span + i] for i in range(3))
            shift = (before - start.named("span_start")).named("shift")
            with _each_source(self._program, self._item, start, stop.named("span_stop")) as (index, read):
                yield index + shift, read

    def write(self, results: Array, values: list[Value], only_if: Value | None = None) -> None:
        """A row for each target."""
        rows = [row + self._moved for row in self.lanes.rows]
        for i, value in enumerate(values):
            self.lanes.scatter(results, len(values), i, value, only_if, rows)


def pair_loop(integrand: Integrand, schedule: Schedule, expanded: bool) -> tuple[Program, bool]:
    """The program, and whether its numbers are complex."""
    program = Program("expanded_sum" if expanded else "plain_sum", schedule)
    pairs = _Pairs(program)
    targets, sources, strengths = map(program.buffer, ("targets", "sources", "strengths"))
    results = program.buffer("results", "output")

    dim, cols, (at_target, at_source) = integrand.dim, integrand.shape[1], integrand.vectors
    target_symbols, source_symbols = ([x for vector in at for x in vector] for at in (at_target, at_source))
    target_stride = 2 * dim + len(target_symbols) + 2 * expanded
    target = [pairs.lanes.gather(targets, target_stride, i).named("target") for i in range(target_stride)]
    plain = integrands.PlainIntegrand(integrand, pairs.parameters)
    known = plain.known.extended(dict(zip(target_symbols, target[2 * dim :], strict=False)))
    if expanded:
        z = Complex(*target[-2:])
        expansion = integrands.Expansion(plain, known, z.norm(), pairs.order)

    with pairs.each_source() as (number, read):
        source = read(sources, 2 * dim + len(source_symbols) + 1)
        displacement = _displacement(target[: 2 * dim], source[: 2 * dim], plain.period, pairs.rounded)
        at_pair = known.extended(dict(zip(source_symbols, source[2 * dim :], strict=False)))
        at_pair = at_pair.extended({symbols.source[i]: source[i] + source[dim + i] for i in range(dim)})

        def strength(is_complex: bool) -> list[Complex]:
            numbers, parts = read(strengths, cols * (1 + is_complex)), 1 + is_complex
            return [Complex(*numbers[j * parts : (j + 1) * parts]) for j in range(cols)]

        if expanded:
            entries = expansion.at_any_distance(at_pair, z, z - Complex(*displacement))
            rows, is_complex = integrands.times(entries, cols, strength)
        else:
            square = varying(total(Complex(x * x) for x in displacement).re).named("r2")
            rows, is_complex = plain.applied(at_pair, displacement, square, pairs.rough < 1, strength)
        parts = [part for row in rows for part in row.parts[: 1 + is_complex]]
        terms = parts if expanded else [select(square > source[-1], x, 0.0) for x in parts]
        sums = _added(program, terms)
        for i, part in enumerate(terms):
            pairs.lanes.scatter(
                results, len(terms), number * len(terms) + i, part, pairs.separate > 0, pairs.first_pairs
            )
    pairs.write(results, [running.value for running in sums], pairs.separate < 1)
    return program, is_complex


def _displacement(target: list[Value], source: list[Value], period: list[Value], rounded: Value) -> list[Value]:
    """Target − source, or − its nearest image. The high parts of close points cancel exactly, leaving the low parts."""
    dim = len(target) // 2
    gaps = [(target[i] - source[i]).named("gap") for i in range(dim)]
    if period:
        image = builtin("rint", (Complex(*gaps) * Complex(*period).inverse()).re).named("image")
        for i, gap in enumerate(gaps):
            taken = (gap - target[i]).named("taken")  # with what follows, the rounding error of the gap
            lost = (target[i] - (gap - taken).named("kept")).named("lost") - (source[i] + taken).named("lost")
            gaps[i] = (gap - (image * period[i]).named("along")).named("gap") + lost.named("lost")
    parts = [rounded.program.variable("apart", gap) for gap in gaps]
    with rounded.program.when(rounded < 1):
        for i, part in enumerate(parts):
            part.value += (target[dim + i] - source[dim + i]).named("fine")
    return [part.value.named("d") for part in parts]


def stored_loop(schedule: Schedule, is_complex: bool) -> Program:
    """The sum of a scalar integrand whose `entries` are the separate results of `pair_loop` for unit strengths."""
    program, parts = Program("stored_sum", schedule), 1 + is_complex
    pairs = _Pairs(program)
    entries, strengths, results = (
        program.buffer("entries"),
        program.buffer("strengths"),
        program.buffer("results", "output"),
    )
    with pairs.each_source() as (number, read):
        entry = [pairs.lanes.gather(entries, parts, number * parts + i, pairs.first_pairs) for i in range(parts)]
        sums = _added(program, list((Complex(*entry) * Complex(*read(strengths, parts))).parts[:parts]))
    pairs.write(results, [running.value for running in sums])
    return program


def _added(program: Program, terms: Sequence[Real]) -> list[Array]:
    """A total of each term over all sources."""
    with program.inside(program.root):
        sums = [program.variable("sum", 0.0) for _ in terms]
    for running, term in zip(sums, terms, strict=True):
        running.value += spread(program, term).named("term")
    return sums


@contextmanager
def _each_source(
    program: Program, item: Value, start: Value, stop: Value
) -> Iterator[tuple[Value, Callable[[Array, int], list[Value]]]]:
    """Loop over sources. Yields the index, and a function that reads this source's row of an array."""
    if not program.schedule.staged:
        with program.loop("source", start, stop) as index:
            yield index, lambda array, stride: [array[index * stride + i] for i in range(stride)]
        return
    size = program.schedule.items
    with program.loop(
        "batch", 0, program.apply(">>", (stop - start + (size - 1)).named("padded"), size.bit_length() - 1)
    ) as batch:
        first, staging = start + batch * size, program.block
        staging.statements.append(Barrier())

        def read(array: Array, stride: int) -> list[Value]:
            local = program.array(f"staged_{array.name}", size * stride, "local", Kind.UNIFORM)
            with program.inside(staging):
                row = program.apply("min", first + item, stop - 1)
                for i in range(stride):
                    local[item * stride + i] = array[row * stride + i]
            return [local[slot * stride + i] for i in range(stride)]

        with program.loop("slot", 0, program.apply("min", stop - first, size)) as slot:
            yield first + slot, read
            staging.statements.append(Barrier())
