"""The loop kernel that integrates an expanded integrand over one panel, for one target in each lane.

The rule follows the target: s = s₀ + scale·sinh(extent·v) with Gauss nodes v in (0, 1), on either side of
the closest parameter s₀. The results are moments against the Chebyshev polynomials of s.
"""

from collections.abc import Callable

from qbxgen.codegen import integrands
from qbxgen.codegen.chebyshev import each_polynomial
from qbxgen.codegen.complexes import Complex, Slot, Sum
from qbxgen.codegen.elementary import exp_real
from qbxgen.codegen.lanes import Tile, as_double, builtin
from qbxgen.codegen.scalar import Kind, Program, Value
from qbxgen.codegen.schedules import Schedule
from qbxgen.support.limits import MAX_PANEL_NODES
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbolic.layers import TARGET_NORMAL
from qbxgen.symbolic.samples import SOURCE_NORMAL
from qbxgen.symbols import source

SCALARS = f"""\
tile_count   the number of work-groups
task_count   the number of (target, panel) pairs; a tile takes consecutive ones
order        the expansion order
sides        1, or 2 to add the expansion about the opposite centre
halves       1 to use the first extent alone, or 2
nodes        the rows of `rule`
terms        the Chebyshev coefficients of a panel, at most {MAX_PANEL_NODES + 4}
moments      the moments wanted for each entry of K, at most {MAX_PANEL_NODES}"""

_TASK = ("s0", "scale", "extent", "extent", "offset", "offset", "z", "z", "normal", "normal")
_MAX_TERMS = MAX_PANEL_NODES + 4


def _task_names(integrand: Integrand) -> tuple[str, ...]:
    return _TASK + ("position", "position") * integrand.depends_on_position


def arguments(integrand: Integrand, parts: int) -> list[str]:
    """The description of the arguments after `parameters`; a value of K is `parts` doubles."""
    (rows, cols), position = integrand.shape, ", the target's position (2)" * integrand.depends_on_position
    return [
        "rule         double[nodes][2]: node v and weight of a Gauss rule on (0, 1)",
        "shapes       double[panels][terms][4]: the coefficients of T_k(s) in x, y, dx/ds and dy/ds, where T_k is the",
        "             Chebyshev polynomial and s runs from -1 to 1 along the panel. The normal is to the right",
        "panels       int[task_count]: each task's panel",
        f"tasks        double[task_count][{len(_task_names(integrand))}]: s0 (1), scale (1), extents (2), "
        "target - point at s0 (2),",
        f"             target - centre (2), the target's unit normal (2){position}",
        f"results      double[task_count][moments][{rows}][{cols}][{parts}]: moment k is the integral of T_k(s) times",
        "             the local expansion of K, in arc length. An extent adds s = s0 + scale*sinh(extent*v),",
        "             so extents asinh((1 - s0)/scale) and -asinh((1 + s0)/scale) cover the panel",
    ]


def panel_loop(integrand: Integrand, schedule: Schedule) -> tuple[Program, bool]:
    """The program, and whether its numbers are complex."""
    program = Program("panel_moments", schedule)
    tile, item = program.symbol("tile"), program.symbol("item")
    names = ("tile_count", "task_count", "order", "sides", "halves", "nodes", "terms", "moments")
    _, task_count, order, sides, halves, nodes, terms, moments = map(program.argument, names)
    parameters, rule, shapes = map(program.buffer, ("parameters", "rule", "shapes"))
    panels, tasks = program.buffer("panels", kind=Kind.INDEX), program.buffer("tasks")
    results = program.buffer("results", "output")

    lanes = Tile(program, item, (tile * schedule.tile).named("first_task"), task_count)
    width = len(columns := _task_names(integrand))
    task = [lanes.gather(tasks, width, i).named(name) for i, name in enumerate(columns)]
    s0, scale, offset, z = task[0], task[1], Complex(*task[4:6]), Complex(*task[6:8])
    plain = integrands.PlainIntegrand(integrand, parameters)
    known = plain.known.extended(dict(zip(TARGET_NORMAL, task[8:10], strict=True)))
    expansion = integrands.Expansion(plain, known, z.norm(), order)
    own_panels = [panels[row].named("panel") for row in lanes.rows]
    secants, velocities = _load_panel(program, lambda i: lanes.gather(shapes, 4 * terms, i, own_panels), terms, s0)

    with program.loop("flank", 0, halves) as half:
        extent = lanes.gather(tasks, width, half + 2).named("extent")
        with program.loop("node", 0, nodes) as node:
            growth = exp_real(extent * rule[2 * node])[0]
            step = (0.5 * scale * (growth - 1 / growth)).named("run")
            s = (s0 + step).named("s")
            secant, velocity = Sum(program, "secant"), Sum(program, "velocity")
            for k, polynomial in each_polynomial(program, s, terms):
                secant.add(secants[k] * polynomial)
                velocity.add(velocities[k] * polynomial)
            tangent, from_target = velocity.value, secant.value * step - offset
            speed = builtin("sqrt", tangent.norm()).named("speed")
            weight = 0.5 * scale * builtin("fabs", extent) * rule[2 * node + 1] * (growth + 1 / growth) * speed
            at_node = known.extended(dict(zip(SOURCE_NORMAL, (-tangent.times_i() * (1 / speed)).parts, strict=True)))
            at_node = at_node.extended(dict(zip(source, (Complex(*task[10:]) + from_target).parts, strict=False)))

            sums = [Sum(program, "entry") for _ in range(integrand.shape[0] * integrand.shape[1])]
            with program.loop("side", 0, sides) as side:
                from_centre = z * (1.0 - 2.0 * as_double(side))
                for running, entry in zip(
                    sums, expansion(at_node, from_centre, from_target + from_centre), strict=True
                ):
                    running.add(entry)
            entries = [running.value * weight for running in sums]
            is_complex = not all(entry.is_real for entry in entries)
            parts = [part for entry in entries for part in entry.parts[: 1 + is_complex]]
            table = program.array("moment", MAX_PANEL_NODES * len(parts))
            with program.inside(program.root), program.loop("blank", 0, moments * len(parts)) as column:
                table[column] = 0.0
            for k, polynomial in each_polynomial(program, s, moments):
                for i, part in enumerate(parts):
                    table[k * len(parts) + i] += polynomial * part
    with program.loop("column", 0, moments * len(parts)) as column:
        lanes.scatter(results, moments * len(parts), column, table[column])
    return program, is_complex


def _load_panel(program: Program, read: Callable[[Value], Value], terms: Value, s0: Value) -> tuple[Slot, Slot]:
    """Coefficients of the velocity, and of (γ(s) − γ(s₀))/(s − s₀), which keeps short distances accurate.

    The second are the intermediate values of Clenshaw's recurrence at s₀.
    """
    both = Complex(1.0, 1.0)
    secants, velocities = (Slot(program, name, both, _MAX_TERMS) for name in ("secants", "velocities"))
    near, far = (Slot.holding(program, "clenshaw", Complex(), both) for _ in range(2))
    with program.loop("down", 0, terms) as down:
        k = terms - 1 - down
        velocities[k] = Complex(read(4 * k + 2), read(4 * k + 3))
        latest = near.value
        secants[k] = latest * 2.0
        near.value = Complex(read(4 * k), read(4 * k + 1)) + latest * (2.0 * s0) - far.value
        far.value = latest
    secants[0] = far.value
    return secants, velocities
