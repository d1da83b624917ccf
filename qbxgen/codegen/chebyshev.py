"""Chebyshev series on the device."""

from collections.abc import Iterator

from qbxgen.codegen.scalar import Program, Real, Value


def each_polynomial(program: Program, s: Value, count: Real) -> Iterator[tuple[Value, Value]]:
    """Yields k and T_k(s) once, inside a device loop over k."""
    current, previous = program.variable("T", 1.0), program.variable("T_before", s)
    with program.loop("k", 0, count) as k:
        value = current.value
        yield k, value
        current.value, previous.value = 2.0 * s * value - previous.value, value


def each_with_slope(program: Program, s: Value, count: Real) -> Iterator[tuple[Value, Value, Value]]:
    """Likewise k, T_k(s) and its derivative."""
    current, previous = program.variable("dT", 0.0), program.variable("dT_before", 1.0)
    for k, value in each_polynomial(program, s, count):
        slope = current.value
        yield k, value, slope
        current.value, previous.value = 2.0 * s * slope + 2.0 * value - previous.value, slope
