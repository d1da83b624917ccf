"""A problem file, checked whole and turned into one call of a solver."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from qbxgen.io.problems.problem_curves import read_curves
from qbxgen.io.problems.problem_output import Output, read_output
from qbxgen.io.problems.section import KEYS, Section
from qbxgen.problems import scatter, solve, unit_potentials
from qbxgen.quadrature.options import SIDES
from qbxgen.solvers.incident import plane_wave, point_source
from qbxgen.solvers.medium import Medium
from qbxgen.support.arguments import as_tolerance
from qbxgen.support.limits import MAX_WAVES
from qbxgen.symbolic.catalog import kernel, shipped_names
from qbxgen.symbolic.kernel import Kernel

_DATA = ("dirichlet", "neumann")
_WAVES = ("plane_wave", "point_source")


@dataclass(frozen=True)
class Problem:
    """`kind` is "data", "scattering" or "capacitance". `solve(comm=, device=)` gives a solution or a list."""

    kind: str
    tolerance: float
    solve: Callable[..., Any]
    output: Output
    inputs: list[Path]


def read_problem(path: Path, run_kernel_file: bool = False) -> Problem:
    top = Section.read(path).allow(KEYS[""])
    tol = as_tolerance(top.real("tolerance"), top.where("tolerance")) if "tolerance" in top else 1e-10
    kind = _kind(top.table("problem").allow(KEYS["problem"]))
    top.table("output").allow(KEYS["output"])
    is_implied = kind == "capacitance" and "kernel" not in top
    G = kernel("laplace") if is_implied else _kernel(top.table("kernel"), run_kernel_file)
    top = replace(top, parameters=G.parameters)
    problem, tables = top.table("problem"), top.tables("curve")
    region = problem.choice("region", SIDES, "exterior")
    radiates = region == "exterior" and Medium(G).wavenumber is not None
    output = read_output(top.table("output"), G, radiates)
    groups = [read_curves(table) for table in tables]
    curves = [curve for group in groups for curve in group]

    if kind == "data":
        name, datas = _boundary_data(problem, tables, G)
        given: Any = [data for data, group in zip(datas, groups, strict=True) for _ in group]
        call = partial(solve, G, curves, region, **{name: given})
    else:
        for table in (problem, *tables):
            for key in filter(table.__contains__, _DATA):
                raise table.error(key, f"has no place in a {kind} problem, which sets its own; remove it")
        call = (_scattering if kind == "scattering" else _capacitance)(problem, G, curves)
    return Problem(kind, tol, partial(call, tol=tol), output, top.inputs)


def _kind(problem: Section) -> str:
    is_scattering = any(key in problem for key in (*_WAVES, "obstacle"))
    if not problem.flag("capacitance", False):
        return "scattering" if is_scattering else "data"
    if is_scattering:
        raise problem.error("capacitance", "does not go with an incident wave or an obstacle; keep one")
    return "capacitance"


def _kernel(section: Section, run_file: bool) -> Kernel:
    if "name" not in section and "file" not in section:
        # Short keys are likely parameters; a long one may be a misspelling of what is missing.
        replace(section, entries={k: v for k, v in section.entries.items() if len(k) > 3}).allow(KEYS["kernel"])
    source = section.one_of("name", "file")
    if source == "name":
        if str(section.entries["name"]).lower().endswith(".py"):
            raise section.error("name", 'is for shipped kernels; for your own, write file = "mine.py"')
        G = kernel(section.choice("name", shipped_names()))
    else:
        from qbxgen.io.kernels.kernel_file import read_kernel

        if (path := section.file("file")).suffix.lower() != ".py":
            raise section.wrong("file", "a .py file that declares a kernel")
        if not path.is_file():
            raise section.error("file", f"names no file: {path}; paths are relative to the problem file")
        with section.blame("file"):
            G = kernel(path) if run_file else read_kernel(path)
    section.allow((source, *G.parameters))
    missing = [name for name, value in G.parameters.items() if value is None]
    return _bound(section, G, {*missing, *section.entries} - {source})


def _bound(section: Section, G: Kernel, names: set[str]) -> Kernel:
    values = {name: section.number(name) for name in sorted(names)}
    with section.blame():
        return Medium.of(G(**values)).G


def _boundary_data(problem: Section, tables: list[Section], G: Kernel) -> tuple[str, list[Any]]:
    """Which condition is given, and a function for each table of curves."""
    given = [(table, key) for table in (problem, *tables) for key in _DATA if key in table]
    if not given:
        raise problem.error("", "needs one of dirichlet, neumann, plane_wave, point_source, capacitance")
    first, name = given[0]
    for table, key in given:
        if key != name:
            raise table.error(key, f"cannot be mixed with {first.label}.{name}; use one kind on all curves")
    if name == "neumann" and G.shape != (1, 1):
        raise first.error(name, f"is for scalar kernels; for {G.name!r} give dirichlet")
    shared = _data(problem, name, G.shape[0]) if name in problem else None
    return name, [shared if shared and name not in t else _data(t, name, G.shape[0]) for t in tables]


def _data(section: Section, key: str, cols: int) -> Callable[[np.ndarray, np.ndarray], np.ndarray]:
    if key not in section:
        raise section.error(key, "is missing; give it there, or under [problem] for every curve without one")
    value = section.entries[key]
    if cols > 1 and not (isinstance(value, list) and len(value) == cols):
        raise section.wrong(key, f'a list of {cols} numbers or formulas, such as ["-y", "x"]')
    if cols == 1 and isinstance(value, list):
        raise section.wrong(key, f"one number or formula (for each curve its own, put {key} under [[curve]])")
    formulas = [section.formula(key, ("x", "y", "nx", "ny"), v) for v in (value if cols > 1 else [value])]

    def data(points: np.ndarray, normals: np.ndarray) -> np.ndarray:
        place = dict(zip(("x", "y", "nx", "ny"), (*points.T, *normals.T), strict=True))
        return np.stack([formula(**section.parameters | place) for formula in formulas], axis=1)

    return data


def _scattering(problem: Section, G: Kernel, curves: list[Any]) -> partial[Any]:
    key = problem.one_of(*_WAVES)
    if Medium(G).wavenumber is None:
        raise problem.error(key, f'needs the kernel name = "helmholtz", not {G.name!r}')
    if problem.entries.get("region") == "interior":
        raise problem.error("region", "is always the exterior for scattering; remove it")
    if key == "plane_wave":
        incident = plane_wave(problem.series(key, MAX_WAVES))
    else:
        incident = point_source(problem.reals(key, "a point [x, y], or a list of points", (2,), (None, 2)))
    obstacle = problem.entries.get("obstacle", "soft")
    if isinstance(obstacle, dict) and obstacle:
        inside = problem.table("obstacle").allow(G.parameters)
        obstacle = _bound(inside, G, set(inside.entries))
    elif obstacle not in ("soft", "hard"):
        raise problem.wrong("obstacle", '"soft", "hard", or the wavenumber inside, as { k = 15 }')
    return partial(scatter, G, curves, incident, obstacle)


def _capacitance(problem: Section, G: Kernel, curves: list[Any]) -> partial[Any]:
    if G.parts != kernel("laplace").parts:
        raise problem.error("capacitance", f'needs the kernel name = "laplace", not {G.name!r}')
    if len(curves) < 2:
        raise problem.error("capacitance", "needs two or more conductors; add the ground as a [[curve]]")
    return partial(unit_potentials, curves, problem.entries.get("region"))
