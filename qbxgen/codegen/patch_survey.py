"""The loop kernel that finds where a patch is closest to a point, and where its lines pass that point.

On a line x(t), the squared distance vanishes at two complex t. They decide how fast a Gauss rule converges.
"""

from qbxgen.codegen.chebyshev import each_with_slope
from qbxgen.codegen.lanes import Tile, as_double, builtin, select
from qbxgen.codegen.patch_lines import SHAPES, Lines, Series, Vector, VectorSum, dot, in_turn
from qbxgen.codegen.scalar import Kind, Program, Real, Value, varying
from qbxgen.codegen.schedules import Schedule

HEADING = f"""\
The closest place on a patch to each of some points, and the complex zeros of the distance along lines of the patch
Launch: tile_count work-groups

steps        of Newton's method
{SHAPES}
frames       double[patches][5]: the origin of the shape (3), and the most that lines along u and along v curve (2)
points       double[][6]: position (3), its rounding error (3)
tiles        int[tile_count][5]: its pairs [first, stop), their patch, and the terms that it needs in u and in v
owners       int[pairs]: the point of each
results      double[pairs][14]: u, v, point - closest place (3), the semi-major axis of the least Bernstein ellipse
             through a zero; then zeros (real, imaginary): in v, of the distance from a whole line; in v, where u = -1
             and where u = 1; and the closest in u"""
_TINY = 1e-290
_SHY = 1e-6  # the first half of the steps keep this far from v = 1, where a patch may shrink to a point


def patch_survey(schedule: Schedule) -> Program:
    program = Program("patch_survey", schedule)
    tile, item = program.symbol("tile"), program.symbol("item")
    _, width, steps = map(program.argument, ("tile_count", "width", "steps"))
    shapes, frames, points = map(program.buffer, ("shapes", "frames", "points"))
    tiles, owners = (program.buffer(name, kind=Kind.INDEX) for name in ("tiles", "owners"))
    results = program.buffer("results", "output")
    first, stop, patch, *terms = (tiles[5 * tile + i].named("tile_entry") for i in range(5))
    lanes, start = Tile(program, item, first, stop), (3 * patch * width * width).named("first_term")
    rows = [owners[row].named("owner") for row in lanes.rows]
    gaps = [(lanes.gather(points, 6, i, rows) - frames[5 * patch + i]).named("gap") for i in range(3)]
    point = [(gap + lanes.gather(points, 6, 3 + i, rows)).named("point") for i, gap in enumerate(gaps)]
    bends = [frames[5 * patch + 3 + i] for i in range(2)]

    def write(column: Real, *values: Real) -> None:
        for i, value in enumerate(values):
            lanes.scatter(results, 14, column + i, value)

    u, v, next_v = (program.variable(name, 0.0) for name in ("u", "v", "next_v"))
    closest = [program.variable("closest", 0.0) for _ in range(5)]
    with program.loop("step", 0, steps) as step:
        v.value = builtin("clamp", next_v.value, -1.0, 1.0 - _SHY * as_double(program.apply("<", 2 * step, steps)))
        lines = Lines(shapes, start, width, terms, 0)
        u.value, gap, along, across = _closest_on(*lines.at(v.value), lines.terms, u.value, point, bends[0])
        is_free = builtin("fabs", u.value + _zero(gap, along, bends[0])[0]) < 1.0
        share = select(is_free, dot(across, along) / (dot(along, along) + _TINY), 0.0).named("share")
        aside = select(is_free, dot(gap, along) / (dot(along, along) + _TINY), 0.0).named("aside")
        gap_to_line, sideways = (
            [a - x * b for a, b in zip(y, along, strict=True)] for x, y in ((aside, gap), (share, across))
        )
        shift, height = _zero(gap_to_line, sideways, bends[1])
        next_v.value = v.value + shift
        for kept, value in zip(closest, (*gap, next_v.value, height), strict=True):
            kept.value = value
    write(0, u.value, v.value, *(x.value for x in closest[:3]))
    write(6, closest[3].value, closest[4].value)

    least, nearest = program.variable("least", 1e300), [program.variable("zero", 0.0) for _ in range(2)]
    with program.loop("turned", 0, 2) as turned:
        lines, (own, other) = Lines(shapes, start, width, terms, turned), _in_turn(u.value, v.value, turned)
        with program.loop("which", 0, 3) as which:
            end = as_double(program.apply("<", 1, which)) * 2.0 - 1.0
            w = other + as_double(program.apply("<", 0, which)) * (end - other)
            bend = in_turn(bends, turned)[0]
            t, gap, along, _ = _closest_on(*lines.at(w.named("w")), lines.terms, own, point, bend)
            shift, height = _zero(gap, along, bend)
            zero = [(t + shift).named("real"), height.named("imaginary")]
            ends = [builtin("sqrt", (zero[0] + x) * (zero[0] + x) + height * height) for x in (-1.0, 1.0)]
            axis = (0.5 * (ends[0] + ends[1])).named("axis")
            # Lines along u come first, so that these columns end with the zeros of the two edges along v.
            write(8 + 2 * program.apply("<", 1, which), *zero)
            is_nearer = axis + 1e300 * as_double(turned) < least.value
            for kept, value in zip(nearest, zero, strict=True):
                kept.value = select(is_nearer, value, kept.value)
            least.value = builtin("fmin", least.value, axis)
    write(5, least.value)
    write(12, *(x.value for x in nearest))
    return program


def _in_turn(u: Value, v: Value, turned: Value) -> tuple[Value, Value]:
    swap = as_double(turned)
    return (u * (1.0 - swap) + v * swap).named("own"), (v * (1.0 - swap) + u * swap).named("other")


def _closest_on(
    line: Series, slope: Series, terms: Value, guess: Value, point: Vector, bend: Real
) -> tuple[Value, list[Value], list[Value], list[Value]]:
    """One step from `guess`: t, the gap from there to the point, and the two derivatives. It is exact if straight."""
    program = guess.program
    t, next_t = program.variable("t", guess), program.variable("next_t", guess)
    found = [program.variable("found", 0.0) for _ in range(9)]
    with program.loop("look", 0, 2):
        t.value = builtin("clamp", next_t.value, -1.0, 1.0)
        place, along, across = (VectorSum(program, name) for name in ("place", "tangent", "sideways"))
        for k, value, derivative in each_with_slope(program, t.value, terms):
            place.add(term := line[k], value)
            along.add(term, derivative)
            across.add(slope[k], value)
        gap = [varying(x - y).named("gap") for x, y in zip(point, place.value, strict=True)]
        next_t.value = t.value + _zero(gap, along.value, bend)[0]
        for kept, value in zip(found, (*gap, *along.value, *across.value), strict=True):
            kept.value = value
    values = [x.value for x in found]
    return t.value, values[:3], values[3:6], values[6:]


def _zero(gap: Vector, tangent: Vector, bend: Real) -> tuple[Value, Value]:
    """From the place of the `tangent`. A line that may curve away has its zero nearer than a straight one."""
    inverse = (1.0 / (dot(tangent, tangent) + _TINY)).named("inverse")
    ahead = (dot(gap, tangent) * inverse).named("ahead")
    rest = [varying(x - ahead * y).named("rest") for x, y in zip(gap, tangent, strict=True)]
    damping = (1.0 / (1.0 + bend * builtin("sqrt", 0.1 * dot(gap, gap) + 0.9 * dot(rest, rest)))).named("damping")
    return builtin("clamp", ahead * damping, -1e30, 1e30), builtin(
        "sqrt", builtin("fmin", dot(rest, rest) * inverse * damping, 1e60)
    )
