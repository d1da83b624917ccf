"""A problem file, checked whole and turned into one call of a solver, or one for each value of a sweep."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from qbxgen.io.problems.formula import is_free_name
from qbxgen.io.problems.problem_conditions import DATA, Group, conditions
from qbxgen.io.problems.problem_curves import Geometry, read_curves
from qbxgen.io.problems.problem_kernel import bound_kernel, declared_kernel
from qbxgen.io.problems.problem_output import Output, read_output
from qbxgen.io.problems.section import KEYS, Section
from qbxgen.lift import PotentialFlow, potential_flow
from qbxgen.problems import scatter, solve, unit_potentials
from qbxgen.quadrature.options import SIDES
from qbxgen.solution import Solution
from qbxgen.solvers.incident import Incident, UniformField, plane_wave, point_source, require_to_solve, uniform_field
from qbxgen.solvers.materials import Material
from qbxgen.solvers.medium import Medium
from qbxgen.support.arguments import as_tolerance
from qbxgen.support.limits import MAX_SWEEP, MAX_WAVES
from qbxgen.symbolic.catalog import kernel
from qbxgen.symbolic.kernel import Kernel

_WAVES = ("plane_wave", "point_source", "uniform_field")
_KINDS = {
    "scattering": (*_WAVES, "obstacle"),
    "capacitance": ("capacitance",),
    "lift": ("angle_of_attack", "trailing_edge", "chord"),
}
Result = Solution | list[Solution] | PotentialFlow


@dataclass(frozen=True)
class Problem:
    """`kind` is "data", "scattering", "capacitance" or "lift". `solve` takes `comm=` and `device=`."""

    kind: str
    tolerance: float
    solve: Callable[..., Result]
    output: Output
    inputs: list[Path]
    geometry: Geometry
    swept: dict[str, float]  # the variable of a sweep, and its value here


def read_problem(path: Path, run_kernel_file: bool = False) -> Problem:
    """Of a sweep, the first."""
    return next(read_problems(path, run_kernel_file))


def read_problems(path: Path, run_kernel_file: bool = False, geometry: Geometry | None = None) -> Iterator[Problem]:
    """One for each value of the file's sweep. The first fills `geometry`."""
    top, geometry = Section.read(path).allow(KEYS[""]), geometry or Geometry()
    kind = _kind(top.table("problem").allow(KEYS["problem"]))
    top.table("output").allow(KEYS["output"])
    is_implied = kind in ("capacitance", "lift") and "kernel" not in top
    G = kernel("laplace") if is_implied else declared_kernel(top.table("kernel"), run_kernel_file)
    for swept in _sweep(top):
        yield _problem(replace(top, parameters=dict(swept)), kind, G, run_kernel_file, geometry, swept)
        if swept and not swept.keys() & (top.used | G.parameters.keys()):
            raise top.table("sweep").error(min(swept), "is neither a parameter of the kernel nor used in a formula")
        geometry = Geometry(files=geometry.files)


def _sweep(top: Section) -> list[dict[str, float]]:
    if "sweep" not in top:
        return [{}]
    if len((section := top.table("sweep")).entries) != 1:
        raise section.error("", "must hold one variable and its values, as in k = { from = 1, to = 5, count = 9 }")
    (name,) = section.entries
    if not is_free_name(name) or name in ("x", "y", "nx", "ny", "t"):
        raise section.error(name[:60], "cannot be a variable in formulas; choose another name")
    if len(values := np.atleast_1d(section.series(name, MAX_SWEEP))) > MAX_SWEEP:
        raise section.error(name, f"has more than {MAX_SWEEP} values")
    return [{name: value} for value in values.tolist()]


def _kind(problem: Section) -> str:
    given = {key for key in problem.entries if key != "capacitance" or problem.flag(key, False)}
    found = [(kind, key) for kind, keys in _KINDS.items() for key in keys if key in given]
    for kind, key in found:
        if kind != found[0][0]:
            raise problem.error(key, f"does not go with {found[0][1]}; keep one")
    return found[0][0] if found else "data"


def _problem(
    top: Section, kind: str, G: Kernel, run_file: bool, geometry: Geometry, swept: dict[str, float]
) -> Problem:
    tol = as_tolerance(top.real("tolerance"), top.where("tolerance")) if "tolerance" in top else 1e-10
    G = bound_kernel(top.table("kernel"), G, swept)
    top = replace(top, parameters={name: x for name, x in G.parameters.items() if x is not None} | swept)
    problem, groups = top.table("problem"), []
    region = problem.choice("region", SIDES, "exterior")
    output = read_output(top.table("output"), G, region == "exterior" and Medium(G).wavenumber is not None)
    is_bare = kind == "scattering" and "material" in top and "curve" not in top
    for table in [] if is_bare else top.tables("curve"):
        curves, sources = read_curves(table, (*DATA, "obstacle"), geometry)
        groups.append(Group(table, curves))
        geometry.curves, geometry.sources = geometry.curves + curves, geometry.sources + sources
    tables = top.tables("material") if "material" in top else []
    materials = [_material(table, G, run_file, geometry) for table in tables]
    for table in (problem, *(group.table for group in groups)):
        for key in filter(table.__contains__, (*DATA * (kind != "data"), *["obstacle"] * (kind != "scattering"))):
            cause = "needs plane_wave or point_source" if kind == "data" else f"has no place in a {kind} problem"
            raise table.error(key, f"{cause}; remove it")
    if kind in ("capacitance", "lift") and G.parts != kernel("laplace").parts:
        raise problem.error(_KINDS[kind][0], f'needs the kernel name = "laplace", not {G.name!r}')
    if kind in ("scattering", "lift") and region == "interior":
        raise problem.error("region", f"is always the exterior for {kind}; remove it")

    call: Callable[..., Result]
    if kind == "data":
        curves, keywords = conditions(problem, groups, DATA, G)
        call = partial(solve, G, curves, region, materials=materials)
        call = partial(call, **keywords)
    elif kind == "scattering":
        call = partial(_scattering(problem, G, groups), materials=materials)
    elif kind == "capacitance":
        if len(geometry.curves) < 2:
            raise problem.error("capacitance", "needs two or more conductors; add the ground as a [[curve]]")
        call = partial(unit_potentials, geometry.curves, region if "region" in problem else None, materials=materials)
    else:
        if materials:
            raise top.error("material", "has no place in a lift problem; remove it")
        more = {key: problem.real(key) for key in ("trailing_edge", "chord") if key in problem}
        call = partial(potential_flow, geometry.curves, problem.series("angle_of_attack", MAX_WAVES), **more)
    solver = problem.choice("solver", ("auto", "gmres", "direct"), "auto")
    return Problem(kind, tol, partial(call, tol=tol, solver=solver), output, top.inputs, geometry, swept)


def _material(section: Section, G: Kernel, run_file: bool, geometry: Geometry) -> Material:
    curves, sources = read_curves(section, ("coefficient", "kernel"), geometry)
    geometry.material_curves += curves
    geometry.material_sources += sources
    own, inner = section.table("kernel"), None
    if "kernel" in section:
        inner = bound_kernel(own, declared_kernel(own, run_file) if "name" in own or "file" in own else G)
    with section.blame():
        return Material(curves, section.number("coefficient") if "coefficient" in section else 1.0, inner)


def _scattering(problem: Section, G: Kernel, groups: list[Group]) -> Callable[..., Result]:
    key = problem.one_of(*_WAVES)
    if key != "uniform_field" and Medium(G).wavenumber is None:
        raise problem.error(key, f'needs the kernel name = "helmholtz", not {G.name!r}')
    incident: Incident | Sequence[Incident]
    if key == "plane_wave":
        incident = plane_wave(problem.series(key, MAX_WAVES))
    elif key == "uniform_field":
        with problem.blame():
            require_to_solve(UniformField((1, 0)), Medium(G))
        incident = uniform_field(problem.reals(key, "a gradient [x, y], or a list of them", (2,), (None, 2)))
    else:
        incident = point_source(problem.reals(key, "a point [x, y], or a list of points", (2,), (None, 2)))
    given = problem.entries.get("obstacle")
    if isinstance(given, dict) and any(x != "impedance" and _is_number(given[x]) for x in given):
        for table, _ in groups:
            if "obstacle" in table:
                raise table.error("obstacle", "does not go with a penetrable one; give that as a [[material]]")
        inside = bound_kernel(problem.table("obstacle"), G)
        return partial(scatter, G, [curve for group in groups for curve in group.curves], incident, inside)
    curves, keywords = conditions(problem, groups, ("obstacle",), G)
    return partial(scatter, G, curves, incident, keywords.get("obstacle", "soft"))


def _is_number(value: object) -> bool:
    """As the value of a parameter is, and that of an edge's name is not."""
    return not isinstance(value, dict) and str(value).strip().lower() not in ("soft", "hard")
