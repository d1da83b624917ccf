"""The conditions of a problem file, as the keywords of `solve` and `scatter`."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from qbxgen.geometry.curves.atlas import Atlas
from qbxgen.geometry.curves.curve import Curve
from qbxgen.geometry.surfaces.atlas import SurfaceAtlas
from qbxgen.geometry.surfaces.surface import Surface
from qbxgen.io.problems.section import Section
from qbxgen.solvers.conditions import impedance
from qbxgen.solvers.medium import Medium
from qbxgen.support.arguments import suggestion
from qbxgen.symbolic.kernel import Kernel

DATA = ("dirichlet", "neumann", "traction", "robin", "floating")
PLACES = {2: ("x", "y", "nx", "ny"), 3: ("x", "y", "z", "nx", "ny", "nz")}
_NOUNS = {2: Atlas.nouns, 3: SurfaceAtlas.nouns}
Shape = Curve | Surface
Keywords = dict[str, dict[object, object]]


class Group(NamedTuple):
    """The curves of one [[curve]], or the surfaces of one [[surface]]."""

    table: Section
    curves: list[Shape]


def conditions(
    problem: Section, groups: list[Group], kinds: tuple[str, ...], G: Kernel
) -> tuple[list[Shape], Keywords]:
    """The curves, and for each keyword a dict by name or number. What a [[curve]] says holds before [problem]."""
    curves, aliases = _scoped(groups, kinds)
    is_plate, claims = kinds == DATA and Medium(G).order == 4, dict[tuple[bool, str | int], tuple[str, object]]()
    starts = np.cumsum([0, *(len(group.curves) for group in groups)]).tolist()
    scopes = [(problem, range(len(curves)), aliases)]
    scopes += [(x.table, range(*starts[i : i + 2]), aliases[i : i + 1]) for i, x in enumerate(groups)]
    for section, numbers, names in scopes:
        own: dict[tuple[bool, str | int], str] = {}
        for kind in filter(section.__contains__, kinds):
            keyword = "neumann" if kind == "traction" else kind
            for edges, value in _entries(section, kind, numbers, names, G):
                # A name that several curves have is one conductor; a curve's number is one by itself.
                for edge in edges:
                    key = is_plate and keyword == "neumann", edge
                    if own.setdefault(key, kind) != kind:
                        parts = f"{_NOUNS[G.dim][0]}s"
                        raise section.error(
                            kind, f"covers the same {parts} as {own[key]}; name the {parts} of one of them"
                        )
                    claims[key] = keyword, value
    if kinds == DATA:
        _require_covered(groups, curves, starts, {edge for _, edge in claims}, problem, G.dim)
    else:
        claims = {(False, i): ("obstacle", "soft") for i in range(len(curves))} | claims
    merged: dict[tuple[str, object], tuple[list[str | int], object]] = {}
    for (_, edge), (keyword, value) in claims.items():
        merged.setdefault((keyword, id(value)), ([], value))[0].append(edge)
    keywords: Keywords = {}
    for (keyword, _), (keys, value) in merged.items():
        keywords.setdefault(keyword, {})[keys[0] if len(keys) == 1 else tuple(keys)] = value
    return curves, keywords


def _scoped(groups: list[Group], kinds: tuple[str, ...]) -> tuple[list[Shape], list[dict[str, str]]]:
    """A name that a table uses for a condition gets the table's label, if another table has that name too."""
    names = [dict.fromkeys(name for curve in group.curves for name in curve.names) for group in groups]
    counts, curves, aliases = Counter(name for own in names for name in own), [], []
    for (table, own_curves), own in zip(groups, names, strict=True):
        used = {name for kind in kinds if isinstance(given := table.entries.get(kind), dict) for name in given}
        aliases.append({x: f"{x} of {table.label}" if counts[x] > 1 and x in used else x for x in own})
        for curve in own_curves:
            curves.append(_renamed(curve, aliases[-1]) if used else curve)
    return curves, aliases


def _renamed(shape: Shape, names: dict[str, str]) -> Shape:
    if isinstance(shape, Surface):
        return Surface.of(shape.patches, [names.get(x, x) for x in shape.labels], shape.face, shape.turns, shape.across)
    return Curve.from_chart(
        shape.chart, shape.naming._replace(labels=tuple(names.get(x, x) for x in shape.naming.labels))
    )


def _entries(
    section: Section, kind: str, numbers: range, aliases: list[dict[str, str]], G: Kernel
) -> Iterator[tuple[list[str] | list[int], object]]:
    given = section.entries[kind]
    is_one_value = kind == "robin" and isinstance(given, dict) and set(given) == {"a", "g"}
    if not isinstance(given, dict) or is_one_value or (kind == "obstacle" and set(given) == {"impedance"}):
        if kind == "floating":
            yield from (([i], _value(section, kind, kind, G)) for i in numbers)
        else:
            yield list(numbers), _value(section, kind, kind, G)
        return
    if not given:
        raise section.wrong(kind, "a value, or a table of values by name")
    table = section.table(kind)
    for key in given:
        if names := list(dict.fromkeys(own[key] for own in aliases if key in own)):
            yield names, _value(table, key, kind, G)
        elif key.isascii() and key.isdigit() and len(key) < 9 and int(key) < len(numbers):
            yield [numbers[int(key)]], _value(table, key, kind, G)
        else:
            known = list(dict.fromkeys(name for own in aliases for name in own))
            listed = f"the names are {', '.join(map(repr, known[:20]))}" if known else "there are no names"
            edge, whole = _NOUNS[G.dim]
            raise table.error(
                key[:60], f"names no {edge}; {listed}, and {whole}s are 0 to {len(numbers) - 1}{suggestion(key, known)}"
            )


def _value(section: Section, key: str, kind: str, G: Kernel) -> object:
    """A new object each time, by which the edges that share a value are told."""
    given, cols = section.entries[key], G.shape[0]
    if kind == "obstacle":
        if isinstance(given, dict) and set(given) == {"impedance"}:
            value = _data(section.table(key), "impedance", given["impedance"], 1, G.dim)
            return impedance(value if callable(value) else value.item())
        if (word := str(given).strip().lower()) not in ("soft", "hard"):
            wanted = '"soft", "hard", { impedance = 1 }, or under [problem] the wavenumber inside, as { k = 15 }'
            raise section.wrong(key, wanted)
        return word
    if kind == "robin":
        pair = [given.get("a"), given.get("g")] if isinstance(given, dict) and set(given) == {"a", "g"} else given
        if not isinstance(pair, list) or len(pair) != 2:
            raise section.wrong(key, "{ a = 1, g = 0 }, for flux + a·u = g")
        return _data(section, key, pair[0], 1, G.dim), _data(section, key, pair[1], cols, G.dim)
    if kind == "floating":
        totals = [
            section.formula(key, (), x)(**section.parameters) for x in _components(section, key, given, cols, G.dim)
        ]
        return np.array(totals if cols > 1 else totals[0])
    return _data(section, key, given, cols, G.dim)


def _components(section: Section, key: str, given: object, cols: int, dim: int) -> list[object]:
    if cols > 1 and not (isinstance(given, list) and len(given) == cols):
        example = '["-y", "x", 0]' if cols == 3 else '["-y", "x"]'
        raise section.wrong(key, f"a list of {cols} numbers or formulas, such as {example}")
    if cols == 1 and isinstance(given, list):
        whole = _NOUNS[dim][1]
        raise section.wrong(key, f"one number or formula (for each {whole} its own, put it under [[{whole}]])")
    return given if isinstance(given, list) else [given]


def _data(section: Section, key: str, given: object, cols: int, dim: int) -> np.ndarray | Callable[..., np.ndarray]:
    formulas = [section.formula(key, PLACES[dim], x) for x in _components(section, key, given, cols, dim)]
    if not any(formula.names.intersection(PLACES[dim]) for formula in formulas):
        values = np.array([formula(**section.parameters) for formula in formulas])
        return values if cols > 1 else values.reshape(())

    def data(points: np.ndarray, normals: np.ndarray) -> np.ndarray:
        place = dict(zip(PLACES[dim], (*points.T, *normals.T), strict=True))
        return np.stack([formula(**section.parameters | place) for formula in formulas], axis=1)

    return data


def _require_covered(
    groups: list[Group], curves: list[Shape], starts: list[int], claimed: set[str | int], problem: Section, dim: int
) -> None:
    """A curve that is partly covered is left to the solver, since its other edges may border no field."""
    if not claimed:
        wanted = "dirichlet, neumann, robin, floating, plane_wave, point_source, capacitance"
        if dim == 2:
            wanted += ", angle_of_attack"
        raise problem.error("", f"needs one of {wanted}")
    for group, first in zip(groups, starts, strict=False):
        for i in range(first, first + len(group.curves)):
            if not claimed.intersection((i, *curves[i].names)):
                mend = f"give it or another condition there, or under [problem] for every {_NOUNS[dim][1]} without one"
                raise group.table.error("dirichlet", f"is missing; {mend}")
