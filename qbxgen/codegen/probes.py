"""Small programs that tell whether a device works, and how fast it is in double precision."""

from qbxgen.codegen.lanes import Tile, spread
from qbxgen.codegen.request import CHAINS
from qbxgen.codegen.scalar import Kind, Program
from qbxgen.codegen.schedules import Schedule


def probe(schedule: Schedule) -> Program:
    program = Program("probe", schedule)
    program.symbol("tile"), program.symbol("item"), program.argument("tile_count")
    x = spread(program, program.argument("x", Kind.UNIFORM))
    program.buffer("results", "output")[0] = x * x + 1.0
    return program


def speed_probe(schedule: Schedule) -> Program:
    program = Program("speed_probe", schedule)
    tile, item = program.symbol("tile"), program.symbol("item")
    _, steps = map(program.argument, ("tile_count", "steps"))
    starts, results = program.buffer("starts"), program.buffer("results", "output")
    lanes = Tile(program, item, first := (schedule.tile * tile).named("first"), (first + schedule.tile).named("stop"))
    start = lanes.gather(starts, 1, 0).named("start")
    chains = [program.variable("chain", start + float(i)) for i in range(CHAINS)]
    with program.loop("step", 0, steps):
        for chain in chains:
            chain.value = chain.value * start + 1.0
    lanes.scatter(results, 1, 0, sum(chain.value for chain in chains))
    return program
