"""A form of an integrand that does not cancel near the source: its series there, as a table of numbers.

The leading terms of a formula such as K₁(r)/r − 1/r², or of a difference of two kernels, cancel. In the series they
cancel exactly, so within some distance the device sums that instead. Its code reads the table, and so serves all
values of the parameters. `LAYOUT` describes the table, and `codegen/near_series.py` reads it.
"""

from collections import defaultdict
from typing import NamedTuple

import sympy as sp

from qbxgen.symbolic.frame import Frame
from qbxgen.symbolic.local import expand_with_normals
from qbxgen.symbolic.samples import SOURCE_NORMAL, Values
from qbxgen.symbolic.series import CANCELLATION, Coefficient, Precise, Series, Term, Unexpandable, mp, rational
from qbxgen.symbolic.singularity import fault_of
from qbxgen.symbols import d, n

LAYOUT = """\
Where z = (a*d0 + b*d1) + i*c*d1 has |z| < 1, a series takes the formula's place, which would cancel. Its table has
a, b, c; the greatest j, k, |p| and |q| below; the number of functions; and for each function, the places in the table
of its coefficients and of its terms, each with their number. A function is the sum of (A + B log|z|) |z|^(2m), in
pairs (A, B) by falling m. A term adds the function times Re(w z^j conj(z)^-k n^p m^q) to one real number of K, where
n and m are the normals at target and source, as complex numbers. It is: that number's index, j, k, |p|, the sign of p,
|q|, the sign of q, Re w, Im w."""
HEADER, TERM_SIZE = 8, 9
MAX_POWER, MAX_POLE, MAX_TURNS = 32, 8, 6
_RADIAL_DEGREES, _GENERAL_DEGREES = 18, 11  # a series in r alone has few terms of each degree
_ROUNDING = 1e-16


class NearForm(NamedTuple):
    """`degree` is the lowest homogeneity among the terms that are not polynomials."""

    table: list[float]
    degree: int


class _Shape(NamedTuple):
    """z^power · z̄^−pole, times powers of the normals."""

    power: int
    pole: int
    target_turns: int
    source_turns: int


_Radial = dict[tuple[int, int], Precise]  # by the power of |z|² and of the logarithm


def near_form(entries: list[sp.Expr], values: Values) -> NearForm | None:
    """None if nothing cancels, or if the entries have no series of the kind that QBX integrates."""
    curved = (x for x in sp.Tuple(*entries).atoms(sp.Function, sp.Pow) if not (x.is_Pow and x.exp.is_positive))
    order = _GENERAL_DEGREES if any(x.has(*d) for x in curved) else _RADIAL_DEGREES
    try:
        if not expand_with_normals(entries, values, 0, _NORMALS)[2]:
            return None
        frame, expansions, _ = expand_with_normals(entries, values, order, _NORMALS)
    except Unexpandable:
        return None
    expansions = [series.truncated(order) for series in expansions]
    terms = {term for series in expansions for term in series.terms}
    if any(fault_of(term) or not _fits(term) for term in terms) or not (radius := _radius(expansions, order)):
        return None
    if abs(frame.shear.value.imag) + abs(frame.stretch.value.imag) > CANCELLATION * abs(frame.stretch.value):
        return None
    functions = _functions([part for series in expansions for part in _real_parts(series, radius)])
    return NearForm(_table(frame, radius, functions), min((x.degree for x in terms if not x.smooth), default=order))


def _as_series(normal: tuple[sp.Symbol, sp.Symbol], field: str) -> dict[sp.Expr, Series]:
    forward, back = (Term()._replace(**{field: turns}) for turns in (1, -1))
    half, turned = rational(1, 2), Coefficient(mp.mpc(0, 0.5), None)
    return {
        normal[0]: Series([(forward, half), (back, half)]),
        normal[1]: Series([(forward, turned * rational(-1)), (back, turned)]),
    }


_NORMALS = _as_series(n, "target_turns") | _as_series(SOURCE_NORMAL, "source_turns")


def _fits(term: Term) -> bool:
    turns = max(abs(term.target_turns), abs(term.source_turns))
    return abs(term.mode) <= MAX_POWER and -min(term.powers) <= MAX_POLE and turns <= MAX_TURNS


def _radius(expansions: list[Series], order: int) -> Precise | None:
    """Where the first term that is left out falls below rounding, going by how fast the last ones grow."""
    sizes: dict[int, Precise] = defaultdict(int)
    for series in expansions:
        for term, c in series.terms.items():
            sizes[term.degree] = max(sizes[term.degree], abs(c.value))
    if len(sizes) < 2:
        return None
    low, high = min(sizes), max(sizes)
    early, late = [i for i in sizes if 2 * i < low + high], [j for j in sizes if 3 * j >= low + 2 * high]
    return min(
        max((sizes[i] / sizes[j]) ** (mp.one / (j - i)) * _ROUNDING ** (1 / (order - i)) for i in early) for j in late
    )


def _real_parts(series: Series, radius: Precise) -> list[dict[_Shape, _Radial]]:
    """The real and the imaginary part, each as Σ Re(shape · radial) in z/`radius`."""
    scaled = []
    for term, c in series.terms.items():
        scaled.append((term, value := c.value * radius**term.degree))
        if term.logs:
            scaled.append((term._replace(logs=0), value * mp.log(radius)))
    parts = []
    for unit in (1, -mp.j):
        shapes: dict[_Shape, _Radial] = defaultdict(dict)
        for term, c in Series(_folded(term, unit * value) for term, value in scaled).terms.items():
            a, b = term.powers
            shape = _Shape(min(a, term.mode), max(-b, 0), term.target_turns, term.source_turns)
            shapes[shape][max(b, 0), term.logs] = c.value
        parts.append(shapes)
    return parts


def _folded(term: Term, value: Precise) -> tuple[Term, Coefficient]:
    """A term has the real part of its conjugate, so one of the two stands for both."""
    mirrored = term._replace(mode=-term.mode, target_turns=-term.target_turns, source_turns=-term.source_turns)
    if mirrored == term:
        return term, Coefficient(value.real if abs(value.real) > CANCELLATION * abs(value) else mp.zero, None)
    return (term, Coefficient(value, None)) if term > mirrored else (mirrored, Coefficient(mp.conj(value), None))


_Function = tuple[dict[tuple[int, int], float], dict[tuple[int, _Shape], complex]]


def _functions(parts: list[dict[_Shape, _Radial]]) -> list[_Function]:
    """The distinct real functions of |z|, each with its weight in every part and shape that uses it."""
    found: dict[frozenset[tuple[int, int]], list[_Function]] = defaultdict(list)
    for index, shapes in enumerate(parts):
        for shape, radial in shapes.items():
            for unit in (1, 1j):
                own = {key: (value / unit).real for key, value in radial.items()}
                if not (own := {key: x for key, x in own.items() if abs(x) > CANCELLATION * abs(radial[key])}):
                    continue
                scale, alike = max(own.values(), key=abs), found[frozenset(own)]
                own = {key: float(x / scale) for key, x in own.items()}
                weights = next((weights for other, weights in alike if _same(own, other)), None)
                if weights is None:
                    alike.append((own, weights := defaultdict(complex)))
                weights[index, shape] += unit * float(scale)
    return [function for alike in found.values() for function in alike]


def _same(first: dict[tuple[int, int], float], second: dict[tuple[int, int], float]) -> bool:
    return all(abs(x - second[key]) <= 2e-15 * abs(x) for key, x in first.items())


def _table(frame: Frame, radius: Precise, functions: list[_Function]) -> list[float]:
    shapes = [shape for _, weights in functions for _, shape in weights]
    table = [float(x.real / radius) for x in (mp.one, frame.shear.value, frame.stretch.value)]
    table += [*(max(map(abs, column)) for column in zip(*shapes, strict=True)), len(functions)]
    start, body = HEADER + 4 * len(functions), list[float]()
    for coefficients, weights in functions:
        count = 1 + max(power for power, _ in coefficients)
        table += [start + len(body), count, start + len(body) + 2 * count, len(weights)]
        body += [coefficients.get((power, logs), 0.0) for power in reversed(range(count)) for logs in (0, 1)]
        for (index, (power, pole, p, q)), w in weights.items():
            body += [index, power, pole, abs(p), -1 if p < 0 else 1, abs(q), -1 if q < 0 else 1, w.real, w.imag]
    return table + body
