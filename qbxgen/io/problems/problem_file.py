"""A problem file, checked whole and turned into one call of a solver, or one for each value of a sweep."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.discretizations import tol_for
from qbxgen.io.problems.formula import is_free_name
from qbxgen.io.problems.problem_conditions import DATA, PLACES, Group, Shape, conditions
from qbxgen.io.problems.problem_curves import Geometry, read_curves
from qbxgen.io.problems.problem_kernel import bound_kernel, declared_kernel
from qbxgen.io.problems.problem_output import Output, read_output, vectors
from qbxgen.io.problems.problem_surfaces import read_surfaces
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
_SHAPES, _LAPLACE = {2: "curve", 3: "surface"}, {2: "laplace", 3: "laplace3d"}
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
    G = (
        kernel(_LAPLACE[2 + ("surface" in top)])
        if is_implied
        else declared_kernel(top.table("kernel"), run_kernel_file)
    )
    if (other := _SHAPES[5 - G.dim]) in top:
        raise QbxError(f"{top.where('kernel')}: {G.name!r} needs [[{_SHAPES[G.dim]}]] and not [[{other}]]; change one")
    for swept in _sweep(top, G.dim):
        yield _problem(replace(top, parameters=dict(swept)), kind, G, run_kernel_file, geometry, swept)
        if swept and not swept.keys() & (top.used | G.parameters.keys()):
            raise top.table("sweep").error(min(swept), "is neither a parameter of the kernel nor used in a formula")
        geometry = Geometry(files=geometry.files, solids=geometry.solids)


def _sweep(top: Section, dim: int) -> list[dict[str, float]]:
    if "sweep" not in top:
        return [{}]
    if len((section := top.table("sweep")).entries) != 1:
        raise section.error("", "must hold one variable and its values, as in k = { from = 1, to = 5, count = 9 }")
    (name,) = section.entries
    if not is_free_name(name) or name in (*PLACES[dim], *("t" if dim == 2 else "uv")):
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
    tol = as_tolerance(top.real("tolerance"), top.where("tolerance")) if "tolerance" in top else None
    G = bound_kernel(top.table("kernel"), G, swept)
    top = replace(top, parameters={name: x for name, x in G.parameters.items() if x is not None} | swept)
    problem, groups = top.table("problem"), []
    region = problem.choice("region", SIDES, "exterior")
    output = read_output(top.table("output"), G, region == "exterior" and Medium(G).wavenumber is not None)
    is_bare = kind == "scattering" and "material" in top and _SHAPES[G.dim] not in top
    for table in [] if is_bare else top.tables(_SHAPES[G.dim]):
        groups.append(Group(table, _shapes(table, G, geometry, False)))
    tables = top.tables("material") if "material" in top else []
    materials = [_material(table, G, run_file, geometry) for table in tables]
    for table in (problem, *(group.table for group in groups)):
        for key in filter(table.__contains__, (*DATA * (kind != "data"), *["obstacle"] * (kind != "scattering"))):
            cause = "needs plane_wave or point_source" if kind == "data" else f"has no place in a {kind} problem"
            raise table.error(key, f"{cause}; remove it")
    if kind in ("capacitance", "lift") and G.parts != kernel(name := _LAPLACE[2 if kind == "lift" else G.dim]).parts:
        raise problem.error(_KINDS[kind][0], f'needs the kernel name = "{name}", not {G.name!r}')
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
        if len(geometry.curves) < 2 and G.dim == 2:
            raise problem.error("capacitance", "needs two or more conductors; add the ground as a [[curve]]")
        call = partial(unit_potentials, geometry.curves or geometry.surfaces, region if "region" in problem else None)
        call = partial(call, materials=materials, only_charges=not output.asks_for_field)
    else:
        if materials:
            raise top.error("material", "has no place in a lift problem; remove it")
        if len(output.on_boundary):
            raise top.table("output").error(
                "on_boundary", "has no place in a lift problem; give points, which may lie on the airfoil"
            )
        more = {key: problem.real(key) for key in ("trailing_edge", "chord") if key in problem}
        call = partial(potential_flow, geometry.curves, problem.series("angle_of_attack", MAX_WAVES), **more)
    solver = problem.choice("solver", ("auto", "gmres", "direct"), "auto")
    tol = tol or tol_for(geometry.surfaces + geometry.material_surfaces)
    return Problem(kind, tol, partial(call, tol=tol, solver=solver), output, top.inputs, geometry, swept)


def _shapes(section: Section, G: Kernel, geometry: Geometry, of_material: bool) -> list[Shape]:
    """Those of one table, which join the `geometry`."""
    others = ("coefficient", "kernel") if of_material else (*DATA, "obstacle")
    if G.dim == 2:
        curves, sources = read_curves(section, others, geometry)
        (geometry.material_curves if of_material else geometry.curves).extend(curves)
    else:
        surfaces, sources = read_surfaces(section, others, geometry)
        (geometry.material_surfaces if of_material else geometry.surfaces).extend(surfaces)
    (geometry.material_sources if of_material else geometry.sources).extend(sources)
    return list(curves if G.dim == 2 else surfaces)


def _material(section: Section, G: Kernel, run_file: bool, geometry: Geometry) -> Material:
    curves = _shapes(section, G, geometry, True)
    own, inner = section.table("kernel"), None
    if "kernel" in section:
        inner = bound_kernel(own, declared_kernel(own, run_file) if "name" in own or "file" in own else G)
    with section.blame():
        return Material(curves, section.number("coefficient") if "coefficient" in section else 1.0, inner)


def _scattering(problem: Section, G: Kernel, groups: list[Group]) -> Callable[..., Result]:
    key = problem.one_of(*_WAVES)
    if key != "uniform_field" and Medium(G).wavenumber is None:
        raise problem.error(key, f'needs the kernel name = "helmholtz{"3d" * (G.dim == 3)}", not {G.name!r}')
    incident: Incident | Sequence[Incident]
    if key == "plane_wave" and G.dim == 2:
        incident = plane_wave(problem.series(key, MAX_WAVES))
    elif key == "plane_wave":
        with problem.blame(key):
            incident = plane_wave(direction=vectors(problem, key, "direction", 3))
    elif key == "uniform_field":
        with problem.blame():
            require_to_solve(UniformField((1,) * G.dim), Medium(G))
        incident = uniform_field(vectors(problem, key, "gradient", G.dim))
    else:
        incident = point_source(vectors(problem, key, "point", G.dim))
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
