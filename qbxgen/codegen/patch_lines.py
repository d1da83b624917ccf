"""A patch on the device, one line at a time: fixing one of its parameters leaves a series in the other."""

from collections.abc import Sequence

from qbxgen.codegen.chebyshev import each_with_slope
from qbxgen.codegen.complexes import Complex, total
from qbxgen.codegen.scalar import Array, Program, Real, Value, varying
from qbxgen.support.limits import MAX_PATCH_TERMS

Vector = Sequence[Real]

SHAPES = """\
shapes       double[patches][width][width][3]: the coefficient of T_i(u) T_j(v) in the position, where T is the
             Chebyshev polynomial and u and v run from -1 to 1. The normal is along d/du x d/dv"""


def dot(a: Vector, b: Vector) -> Value:
    return varying(total(Complex(x * y) for x, y in zip(a, b, strict=True)).re)


def cross(a: Vector, b: Vector) -> list[Real]:
    return [a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in range(3)]


class VectorSum:
    def __init__(self, program: Program, name: str) -> None:
        self._parts = [program.variable(name, 0.0) for _ in range(3)]

    def add(self, vector: Vector, factor: Real) -> None:
        for part, x in zip(self._parts, vector, strict=True):
            part.value += x * factor

    @property
    def value(self) -> list[Value]:
        return [part.value for part in self._parts]


class Series:
    """Of vectors, in private memory."""

    def __init__(self, program: Program, name: str) -> None:
        self._array = program.array(name, 3 * MAX_PATCH_TERMS)

    def __getitem__(self, k: Real) -> list[Value]:
        return [self._array[3 * k + axis] for axis in range(3)]

    def __setitem__(self, k: Real, vector: Vector) -> None:
        for axis, x in enumerate(vector):
            self._array[3 * k + axis] = x


class Lines:
    """Lines along u, or along v where `turned` is 1. `terms` are how many the patch needs in u and in v."""

    def __init__(self, shapes: Array, first: Value, width: Value, terms: Sequence[Value], turned: Real) -> None:
        self._program, self._shapes, self._first = shapes.program, shapes, first
        self.terms, self.terms_across = (varying(x).named("terms") for x in in_turn(terms, turned))
        self._steps = in_turn([3 * width, 3], turned)

    def coefficient(self, along: Real, across: Real) -> list[Value]:
        at = (self._first + along * self._steps[0] + across * self._steps[1]).named("term")
        return [self._shapes[at + axis] for axis in range(3)]

    def at(self, w: Value) -> tuple[Series, Series]:
        """The line where the other parameter is w, and its derivative in w."""
        program = self._program
        table, line, slope = (
            program.array("basis", 2 * MAX_PATCH_TERMS),
            Series(program, "line"),
            Series(program, "slope"),
        )
        for j, value, derivative in each_with_slope(program, w, self.terms_across):
            table[2 * j], table[2 * j + 1] = value, derivative
        with program.loop("i", 0, self.terms) as i:
            sums = VectorSum(program, "along"), VectorSum(program, "across")
            with program.loop("j", 0, self.terms_across) as j:
                for k, running in enumerate(sums):
                    running.add(self.coefficient(i, j), table[2 * j + k])
            line[i], slope[i] = (running.value for running in sums)
        return line, slope


def in_turn(pair: Sequence[Real], turned: Real) -> list[Real]:
    """The two, exchanged where `turned` is 1."""
    if not isinstance(turned, Value):
        return list(pair)
    return [turned.program.apply("?", turned > 0, *order) for order in (pair[::-1], pair)]
