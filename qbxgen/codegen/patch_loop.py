"""The loop kernel that integrates an integrand, plain or expanded, over one patch, for one target in each lane.

It sweeps lines across the patch, which crowd toward the target by a sinh map, as the nodes on each line do. In the
polar form it sweeps four triangles that meet under the target, so that the lines there shrink to nothing.
"""

from collections.abc import Iterator

from qbxgen.codegen import integrands
from qbxgen.codegen.chebyshev import each_polynomial, each_with_slope
from qbxgen.codegen.complexes import Complex, Sum
from qbxgen.codegen.elementary import exp_real, inverse_root, log_positive
from qbxgen.codegen.lanes import Tile, as_double, builtin, spread
from qbxgen.codegen.line_expansion import expand_along_line
from qbxgen.codegen.patch_lines import SHAPES, Lines, Series, Vector, VectorSum, cross, dot, in_turn
from qbxgen.codegen.scalar import Array, Kind, Program, Real, Value, varying
from qbxgen.codegen.schedules import Schedule
from qbxgen.support.limits import MAX_PATCH_NODES, MAX_PATCH_TERMS
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbolic.samples import SOURCE_NORMAL_3
from qbxgen.symbols import n3

SCALARS = f"""\
tile_count   the number of work-groups
order        the expansion order; ignored by patch_weights
sides        1, or 2 for the mean of the expansions about opposite centres
pieces       1 to sweep lines along u from v = -1 to 1; or 4 for the triangles toward v = -1, v = 1, u = -1, u = 1
width        the Chebyshev coefficients of a patch in each direction, at most {MAX_PATCH_TERMS}
nodes        of the density along each side of a patch, at most {MAX_PATCH_NODES}"""


def arguments(integrand: Integrand, parts: int) -> list[str]:
    """The description of the arguments after `parameters`; a value of K is `parts` doubles."""
    rows, cols = integrand.shape
    return [
        "stretch      double[3][3]: the linear map under which the singularity of K is round",
        "rules        double[][2]: positive Gauss nodes and weights; the rule of 2m nodes starts at row m(m - 1)/2",
        "lagrange     double[nodes][nodes]: the coefficient of T_k in each Lagrange polynomial, [node][k]",
        *SHAPES.splitlines(),
        "targets      double[][6]: unit normal (3), target - centre (3)",
        "tiles        int[tile_count][10]: its tasks [first, stop), their patch, its terms in u and in v,",
        "             half the lines of a piece, and half the nodes on a line for each piece (4)",
        "owners       int[tasks]: the target of each",
        "tasks        double[tasks][7]: u0, v0, target - place at (u0, v0) (3), shift, scale. The lines are at",
        "             v0 + shift + scale*sinh(x) for Gauss nodes x; in a triangle, scale is a share of its height",
        f"results      double[tasks][{rows}][nodes][nodes][{cols}][{parts}]: the integral of K, or of its",
        "             expansion, times the Lagrange polynomial of each node (u, v), in area",
    ]


def patch_loop(integrand: Integrand, schedule: Schedule, expanded: bool) -> tuple[Program, bool]:
    """The program, and whether its numbers are complex."""
    program = Program("patch_expansions" if expanded else "patch_weights", schedule)
    tile, item = program.symbol("tile"), program.symbol("item")
    _, order, sides, pieces, width, nodes = map(program.argument, [x.split()[0] for x in SCALARS.splitlines()])
    names = "parameters", "stretch", "rules", "lagrange", "shapes", "targets"
    parameters, stretch, rules, lagrange, shapes, targets = map(program.buffer, names)
    tiles, owners = (program.buffer(name, kind=Kind.INDEX) for name in ("tiles", "owners"))
    tasks, results = program.buffer("tasks"), program.buffer("results", "output")
    first, stop, patch, *terms, line_pairs = (tiles[10 * tile + i].named("tile_entry") for i in range(6))
    lanes = Tile(program, item, first, stop)
    u0, v0, *offset, shift, scale = (lanes.gather(tasks, 7, i).named("task") for i in range(7))
    rows = [owners[row].named("owner") for row in lanes.rows]
    target = [lanes.gather(targets, 6, i, rows).named("target") for i in range(6)]
    plain = integrands.PlainIntegrand(integrand, parameters)
    z: Vector = target[3:] if expanded else (0.0, 0.0, 0.0)
    known, polar = plain.known.extended(dict(zip(n3, target, strict=False))), as_double(program.apply("<", 1, pieces))

    def round_(vector: Vector) -> list[Value]:
        return [dot([stretch[3 * i + j] for j in range(3)], vector).named("round") for i in range(3)]

    def entries_at(displacement: list[Value], normal: Vector) -> list[Complex]:
        at_node = known.extended(dict(zip(SOURCE_NORMAL_3, normal, strict=True)))
        if not expanded:
            return plain.entries(at_node, displacement, dot(displacement, displacement).named("r2"))[0]
        formulas = list(integrand.expression())
        sums = [Sum(program, "entry") for _ in formulas]
        with program.loop("side", 0, sides) as side:
            step = [varying(x * (1.0 - 2.0 * as_double(side))).named("z") for x in z]
            start = [(x - y).named("from_centre") for x, y in zip(displacement, step, strict=True)]
            for running, entry in zip(sums, expand_along_line(at_node, formulas, start, step, order), strict=True):
                running.add(entry)
        return [running.value * (1 / as_double(sides)) for running in sums]

    with program.loop("piece", 0, pieces) as piece:
        turned = program.apply(">>", piece, 1).named("turned")
        swap, end = as_double(turned), 2.0 * as_double(program.apply("&", piece, 1)) - 1.0
        t0, w0 = ((a * (1.0 - swap) + b * swap).named("base") for a, b in ((u0, v0), (v0, u0)))
        lines = Lines(shapes, (3 * patch * width * width).named("first_term"), width, terms, turned)
        spine, height = _spine(lines, t0, w0), (end - w0).named("height")
        limits = [
            ((1.0 - polar) * (x - w0) + polar * builtin(name, height, 0.0))
            for x, name in ((-1.0, "fmin"), (1.0, "fmax"))
        ]
        own_scale = scale * (1.0 - polar + polar * builtin("fabs", height))
        for across, line_weight in _crowded(rules, line_pairs, limits, shift, own_scale):
            line, slope = lines.at(w := (w0 + across).named("w"))
            secant, tangent = _divided(line, lines.terms, t0), VectorSum(program, "tangent")
            rise = VectorSum(program, "rise")
            for k, polynomial in each_polynomial(program, w, lines.terms_across):
                rise.add(spine[k], polynomial)
            for k, polynomial in each_polynomial(program, t0, lines.terms):
                tangent.add(secant[k], polynomial)
            gap = [(x - across * y).named("gap") for x, y in zip(offset, rise.value, strict=True)]
            foot, distance = _passing(round_([x - y for x, y in zip(gap, z, strict=True)]), round_(tangent.value))
            share = 1.0 - polar + polar * across / (height + (1.0 - polar) * 4.0)
            on_line = program.block
            for along, weight in _crowded(
                rules, tiles[10 * tile + 6 + piece], [share * (x - t0) for x in (-1.0, 1.0)], foot, distance
            ):
                t = (t0 + along).named("t")
                chord, first_slope, second_slope = (VectorSum(program, name) for name in ("chord", "d_t", "d_w"))
                for k, polynomial, derivative in each_with_slope(program, t, lines.terms):
                    chord.add(secant[k], polynomial)
                    first_slope.add(line[k], derivative)
                    second_slope.add(slope[k], polynomial)
                area = [varying(x).named("area") for x in cross(first_slope.value, second_slope.value)]
                inverse = inverse_root(square := dot(area, area).named("square"))
                displacement = [(x - along * y).named("d") for x, y in zip(gap, chord.value, strict=True)]
                entries = entries_at(displacement, [x * (inverse * (1.0 - 2.0 * swap)) for x in area])
                is_complex, factor = not all(x.is_real for x in entries), (weight * square * inverse).named("weight")
                parts = [
                    spread(program, part * factor).named("part") for x in entries for part in x.parts[: 1 + is_complex]
                ]
                count = len(parts)
                row, table = (program.array(name, count * MAX_PATCH_NODES**k) for name, k in (("row", 1), ("table", 2)))
                for block, array, size in ((on_line, row, nodes), (program.root, table, nodes * nodes)):
                    with program.inside(block), program.loop("blank", 0, count * size) as column:
                        array[column] = 0.0
                for k, polynomial in each_polynomial(program, t, nodes):
                    for i, part in enumerate(parts):
                        row[k * count + i] += polynomial * part
            steps = in_turn([count * nodes, count], turned)
            for j, polynomial in each_polynomial(program, w, nodes):
                factor = (polynomial * line_weight).named("factor")
                with program.loop("i", 0, nodes) as k:
                    at = (k * steps[0] + j * steps[1]).named("at")
                    for i in range(count):
                        table[at + i] += factor * row[k * count + i]
    _write_weights(lanes, results, table, row, lagrange, nodes, integrand.shape[0], count // integrand.shape[0])
    return program, is_complex


def _crowded(
    rules: Array, pairs: Value, limits: list[Value], centre: Value, scale: Value
) -> Iterator[tuple[Value, Value]]:
    """Yields a node centre + scale·sinh(x) between the limits, and its weight, once, inside device loops."""
    program = rules.program
    low, high = (_asinh(((x - centre) / scale).named("reach")) for x in limits)
    half, middle = (0.5 * (high - low)).named("extent"), exp_real(0.5 * (high + low))[0]
    up, down = (0.5 * scale * middle).named("up"), (0.5 * scale / middle).named("down")
    first = program.apply(">>", (pairs * (pairs - 1)).named("twice"), 1).named("rule")
    with program.loop("pair", 0, pairs) as pair:
        growth = exp_real(half * rules[2 * (first + pair)])[0]
        ahead, behind = program.variable("ahead", growth), program.variable("behind", 1 / growth)
        weight = (half * rules[2 * (first + pair) + 1]).named("gauss")
        with program.loop("mirror", 0, 2):
            a, b = ahead.value, behind.value
            yield (centre + (up * a - down * b).named("run")).named("node"), (weight * (up * a + down * b)).named("dx")
            ahead.value, behind.value = b, a


def _asinh(x: Value) -> Value:
    size = builtin("fabs", x)
    return builtin("copysign", log_positive(size + builtin("sqrt", size * size + 1.0))[0], x)


def _passing(gap: Vector, tangent: Vector) -> tuple[Value, Value]:
    """Where a straight line passes a point, and how closely, in its parameter. Both are kept within reach."""
    inverse = (1.0 / dot(tangent, tangent)).named("inverse")
    foot = (dot(gap, tangent) * inverse).named("foot")
    rest = [varying(x - foot * y).named("rest") for x, y in zip(gap, tangent, strict=True)]
    distance = builtin("sqrt", dot(rest, rest) * inverse + 0.01 * foot * foot)
    return builtin("clamp", foot, -8.0, 8.0), builtin("fmin", distance, 8.0)


def _divided(series: Series, terms: Value, s0: Value) -> Series:
    """(f(s) − f(s₀))/(s − s₀), which keeps short distances accurate: the steps of Clenshaw's recurrence at s₀."""
    program = s0.program
    result = Series(program, "secant")
    near, far = ([program.variable("clenshaw", 0.0) for _ in range(3)] for _ in range(2))
    with program.loop("down", 0, terms) as down:
        k = (terms - 1 - down).named("degree")
        latest = [x.value for x in near]
        result[k] = [2.0 * x for x in latest]
        for newer, older, x, coefficient in zip(near, far, latest, series[k], strict=True):
            newer.value = coefficient + 2.0 * s0 * x - older.value
            older.value = x
    result[0] = [x.value for x in far]
    return result


def _spine(lines: Lines, t0: Value, w0: Value) -> Series:
    """The line across that passes through (t₀, w₀), divided at w₀."""
    program = t0.program
    series = Series(program, "spine")
    with program.loop("j", 0, lines.terms_across) as j:
        running = VectorSum(program, "term")
        for i, polynomial in each_polynomial(program, t0, lines.terms):
            running.add(lines.coefficient(i, j), polynomial)
        series[j] = running.value
    return _divided(series, lines.terms_across, w0)


def _write_weights(
    lanes: Tile, results: Array, table: Array, row: Array, lagrange: Array, nodes: Value, rows: int, run: int
) -> None:
    """From moments to weights, along u and then along v. A row of K is `run` doubles."""
    program, count = table.program, rows * run
    with program.loop("axis", 0, 2) as axis, program.loop("fixed", 0, nodes) as fixed:
        steps: list[Real] = in_turn([count * nodes, count], axis)
        with program.loop("part", 0, count) as part:
            start = (fixed * steps[1] + part).named("start")
            with program.loop("k", 0, nodes) as k:
                row[k] = table[start + k * steps[0]]
            with program.loop("node", 0, nodes) as node:
                weight = program.variable("weight", 0.0)
                with program.loop("k", 0, nodes) as k:
                    weight.value += lagrange[node * nodes + k] * row[k]
                table[start + node * steps[0]] = weight.value
    size = (nodes * nodes).named("size")
    with program.loop("line", 0, rows) as i, program.loop("node", 0, size) as node, program.loop("part", 0, run) as j:
        lanes.scatter(results, count * size, (i * size + node) * run + j, table[node * count + i * run + j])
