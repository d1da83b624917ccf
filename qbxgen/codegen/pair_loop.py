"""The loop kernel that sums an integrand over ranges of sources, for a tile of targets."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from qbxgen.codegen import integrands
from qbxgen.codegen.complexes import Complex, Slot, total
from qbxgen.codegen.lanes import Tile, select
from qbxgen.codegen.scalar import Array, Barrier, Kind, Program, Value
from qbxgen.codegen.schedules import Schedule
from qbxgen.symbolic.integrand import Integrand

ARGUMENTS = """\
tile_count   the number of work-groups
first_tile   the row of `tiles` that work-group 0 takes
order        the expansion order; ignored by a plain sum
width        0 to sum; else each of a tile's `width` sources gets its own result
parameters   the real and imaginary part of each parameter
tiles        4 ints a tile: its targets [first, stop) and its rows of `ranges` [first, stop)
ranges       2 ints a row: sources [first, stop)
targets      a row each: position (high parts, low parts), the normal if K reads it,
             then target - centre in an expanded sum
sources      a row each: position (high parts, low parts), the normal if K reads it,
             then reach^2: a plain sum skips pairs with r^2 <= reach^2
strengths    a row of K's columns for each source; (re, im) pairs if K is complex
results      a row of K's rows for each target, likewise"""


def pair_loop(integrand: Integrand, schedule: Schedule, expanded: bool) -> tuple[Program, bool]:
    """The program, and whether its numbers are complex."""
    program = Program("expanded_sum" if expanded else "plain_sum", schedule)
    tile, item = program.symbol("tile"), program.symbol("item")
    _, first_tile, order, width = map(program.argument, ("tile_count", "first_tile", "order", "width"))
    parameters = program.buffer("parameters")
    tiles, ranges = (program.buffer(name, kind=Kind.INDEX) for name in ("tiles", "ranges"))
    targets, sources, strengths = map(program.buffer, ("targets", "sources", "strengths"))
    results = program.buffer("results", "output")

    dim, (rows, cols), (at_target, at_source) = integrand.dim, integrand.shape, integrand.vectors
    target_symbols, source_symbols = ([x for vector in at for x in vector] for at in (at_target, at_source))
    target_stride, source_stride = (
        2 * dim + len(target_symbols) + 2 * expanded,
        2 * dim + len(source_symbols) + 1,
    )
    first, stop, first_range, stop_range = (tiles[4 * (first_tile + tile) + i] for i in range(4))
    lanes = Tile(program, item, first.named("first_target"), stop.named("stop_target"))
    target = [lanes.gather(targets, target_stride, i).named("target") for i in range(target_stride)]
    known = integrands.with_parameters(program, integrand, parameters)
    known = known.extended(dict(zip(target_symbols, target[2 * dim :], strict=False)))
    if expanded:
        z = Complex(*target[-2:])
        expansion = integrands.Expansion(known, integrand, z.norm(), order)

    with program.loop("span", first_range, stop_range) as span:
        span_start, span_stop = ranges[2 * span].named("span_start"), ranges[2 * span + 1].named("span_stop")
        with _each_source(program, item, span_start, span_stop) as (index, read):
            source = read(sources, source_stride)
            # The high parts cancel exactly for close points, which leaves room for the low parts.
            displacement = [
                ((target[i] - source[i]).named("gap") + (target[dim + i] - source[dim + i]).named("fine")).named("d")
                for i in range(dim)
            ]
            at_pair = known.extended(dict(zip(source_symbols, source[2 * dim :], strict=False)))
            if expanded:
                entries = expansion(at_pair, z, z - Complex(*displacement))
            else:
                square = total(Complex(x * x) for x in displacement).re.named("r2")
                entries = integrands.plain(at_pair, integrand, displacement, square)
            is_complex = not all(entry.is_real for entry in entries)
            parts = 1 + is_complex
            if not expanded:
                apart = square > source[-1]
            strength = read(strengths, cols * parts)
            with program.inside(program.root):
                sums = [Slot.holding(program, "sum", Complex(), Complex(1.0, float(is_complex))) for _ in range(rows)]
            for row, running in enumerate(sums):
                term = total(
                    entries[row * cols + j] * Complex(*strength[j * parts : (j + 1) * parts]) for j in range(cols)
                )
                if not expanded:
                    term = Complex(*(select(apart, part, 0.0) for part in term.parts[:parts]))
                running.value += term
                for i, part in enumerate(term.parts[:parts]):
                    offset = ((index - span_start) * rows + row) * parts + i
                    lanes.scatter(results, width * (rows * parts), offset, part, only_if=width > 0)
    for row, running in enumerate(sums):
        for i, part in enumerate(running.value.parts[:parts]):
            lanes.scatter(results, rows * parts, row * parts + i, part, only_if=width < 1)
    return program, is_complex


@contextmanager
def _each_source(
    program: Program, item: Value, start: Value, stop: Value
) -> Iterator[tuple[Value, Callable[[Array, int], list[Any]]]]:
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

        def read(array: Array, stride: int) -> list[Any]:
            local = program.array(f"staged_{array.name}", size * stride, "local", Kind.UNIFORM)
            with program.inside(staging):
                row = program.apply("min", first + item, stop - 1)
                for i in range(stride):
                    local[item * stride + i] = array[row * stride + i]
            return [local[slot * stride + i] for i in range(stride)]

        with program.loop("slot", 0, program.apply("min", stop - first, size)) as slot:
            yield first + slot, read
            staging.statements.append(Barrier())
