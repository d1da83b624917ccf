"""Complex arithmetic as pairs of real values. A part that is the constant zero costs nothing."""

from collections.abc import Iterable
from dataclasses import dataclass

from qbxgen.codegen.scalar import Array, Kind, Program, Real, Value, is_constant


@dataclass(frozen=True)
class Complex:
    re: Real = 0.0
    im: Real = 0.0

    @property
    def is_real(self) -> bool:
        return is_constant(self.im, 0)

    @property
    def parts(self) -> tuple[Real, Real]:
        return self.re, self.im

    @property
    def depth(self) -> tuple[int, int]:
        """How deep in the loops it is computed, then how many parts it has: the order to multiply in."""
        values = [x for x in self.parts if isinstance(x, Value)]
        return max((x.block.depth for x in values), default=-1), len(values)

    def __add__(self, other: "Complex") -> "Complex":
        return Complex(self.re + other.re, self.im + other.im)

    def __neg__(self) -> "Complex":
        return Complex(-self.re, -self.im)

    def __sub__(self, other: "Complex") -> "Complex":
        return self + -other

    def __mul__(self, other: "Complex | Real") -> "Complex":
        if not isinstance(other, Complex):
            return Complex(self.re * other, self.im * other)
        return Complex(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)

    def times_i(self) -> "Complex":
        return Complex(-self.im, self.re)

    def conjugate(self) -> "Complex":
        return Complex(self.re, -self.im)

    def norm(self) -> Real:
        """The squared modulus."""
        return self.re * self.re + self.im * self.im

    def inverse(self) -> "Complex":
        return Complex(1 / self.re) if self.is_real else self.conjugate() * (1 / self.norm())

    def __pow__(self, exponent: int) -> "Complex":
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent < 2:
            return self if exponent else Complex(1.0)
        half = self ** (exponent // 2)
        return half * half * self ** (exponent % 2)


def product(factors: Iterable[Complex]) -> Complex:
    """Loop invariants first, so that their product is hoisted; then reals, which are cheaper."""
    result = Complex(1.0)
    for factor in sorted(factors, key=lambda x: x.depth):
        result = result * factor
    return result


def total(terms: Iterable[Complex]) -> Complex:
    return sum(sorted(terms, key=lambda x: x.depth), Complex())


class Slot:
    """A complex variable, or an array if `size` is given, with storage only for the parts that `like` has."""

    def __init__(self, program: Program, name: str, like: Complex, size: int | None = None) -> None:
        self.arrays = [
            None if is_constant(part, 0) else program.array(name + suffix, size, kind=Kind.LANES)  # type: ignore[arg-type]
            for part, suffix in zip(like.parts, ("" if like.is_real else "_re", "_im"), strict=True)
        ]

    @classmethod
    def holding(cls, program: Program, name: str, value: Complex, like: Complex | None = None) -> "Slot":
        slot = cls(program, name, like or value)
        slot.value = value
        return slot

    def __getitem__(self, index: Real | None) -> Complex:
        return Complex(*(0.0 if array is None else array[index] for array in self.arrays))

    def __setitem__(self, index: Real | None, value: Complex) -> None:
        for array, part in zip(self.arrays, value.parts, strict=True):
            if array is not None:
                array[index] = part
            elif not is_constant(part, 0):
                raise RuntimeError("a part of a complex value has no storage")

    @property
    def value(self) -> Complex:
        return self[None]

    @value.setter
    def value(self, value: Complex) -> None:
        self[None] = value


class Sum:
    """A running total over the loop that is about to open. Its parts get storage when first added to."""

    def __init__(self, program: Program, name: str) -> None:
        self._program, self._name, self._before = program, name, program.block
        self._parts: list[Array | None] = [None, None]

    def add(self, term: Complex) -> None:
        for i, part in enumerate(term.parts):
            if is_constant(part, 0):
                continue
            if (running := self._parts[i]) is None:
                with self._program.inside(self._before):
                    self._parts[i] = running = self._program.variable(self._name + ("_re", "_im")[i], 0.0)
            running.value += part

    @property
    def value(self) -> Complex:
        return Complex(*(0.0 if part is None else part.value for part in self._parts))
