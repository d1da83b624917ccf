"""The problems that users pose."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import overload

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.atlas import Atlas
from qbxgen.geometry.curves.curve import as_curves
from qbxgen.geometry.discretizations import AnyNodes, tol_for
from qbxgen.geometry.surfaces.atlas import SurfaceAtlas
from qbxgen.geometry.surfaces.surface import as_surfaces
from qbxgen.plans.placement import processes_and_device
from qbxgen.quadrature.options import SIDES
from qbxgen.solution import Solution
from qbxgen.solvers.assembly import Excitation
from qbxgen.solvers.conditions import Impedance
from qbxgen.solvers.domain import VOID
from qbxgen.solvers.incident import Incident, PointSource, require_to_solve
from qbxgen.solvers.locating import on_edges, regions_at
from qbxgen.solvers.materials import Material, as_materials
from qbxgen.solvers.medium import Medium
from qbxgen.solvers.options import SolveOptions
from qbxgen.solvers.posing import Geometry, PosedProblem, enclosed_region, is_in_space
from qbxgen.support.arguments import as_choice, listed
from qbxgen.support.processes import Processes
from qbxgen.symbolic.catalog import kernel
from qbxgen.symbolic.kernel import Kernel

Obstacle = str | Impedance | Kernel | Mapping[object, str | Impedance]

# For each function, the arguments of the others that it lacks, and what to do instead.
_CONDITIONS = ("dirichlet", "neumann", "robin", "floating")
_OF_SCATTER = ("incident", "obstacle")
_NOT_OF_SOLVE = dict.fromkeys(
    _OF_SCATTER, "that is for qbx.scatter. Here the conditions are dirichlet=, neumann=, robin= and floating="
)
_NOT_OF_SCATTER = dict.fromkeys(
    _CONDITIONS, "its condition is obstacle='soft', 'hard' or qbx.impedance(...). For data of your own, use qbx.solve"
) | {"region": "it is always exterior, so leave that out. For an interior problem, use qbx.solve"}
_NOT_OF_CAPACITANCE = (
    dict.fromkeys(_CONDITIONS, "it sets each conductor to 1 in turn. For conditions of your own, use qbx.solve")
    | dict.fromkeys(_OF_SCATTER, "that is for qbx.scatter")
    | dict.fromkeys(("G", "kernel"), "its kernel is always Laplace's. For another, use qbx.solve")
)


def _refuse_misplaced(function: str, options: Mapping[str, object], mends: Mapping[str, str]) -> None:
    for name in options:
        if name in mends:
            raise QbxError(f"{function} has no argument {name!r}; {mends[name]}")


def _placed(comm: object, options: dict[str, object]) -> tuple[Processes, dict[str, object]]:
    processes, device = processes_and_device(comm, options.get("device"))
    return processes, options | {"device": device}


def _listed(geometry: Geometry, materials: object, tol: float | None) -> tuple[Geometry, list[Material], float]:
    """With no iterators, and with the default tolerance for these shapes."""
    shapes = listed(geometry)
    painted = as_materials(materials)
    if tol is None:
        tol = tol_for([*shapes, *(surface for material in painted for surface in material.surfaces)])
    return shapes if isinstance(geometry, Iterable) else geometry, painted, tol


def solve(
    G: Kernel,
    geometry: Geometry,
    region: str = "exterior",
    *,
    dirichlet: object = None,
    neumann: object = None,
    robin: object = None,
    floating: object = None,
    materials: Iterable[Material] = (),
    solver: str = "auto",
    tol: float | None = None,
    comm: object = None,
    **options: object,
) -> Solution:
    """Solve the equation of `G` with a condition on every edge of curves, or on every face of surfaces.

    It finds u with Lu = 0 in the region, where LG = δ, and returns it as a `Solution`.

    Data are a function of (n, dim) points, or of points and normals; a constant; nodal values on a given boundary; or a
    list with a function or constant for each curve. A dict gives data to the edges that its keys name, and one keyword
    that is no dict covers the rest. Normals point out of the interior, and to the right of an open curve.

    Args:
        geometry: a curve, a surface or a list of either, refined as needed; or a boundary, used as given.
        region: "interior" (inside an odd number of them) or "exterior" (the rest).
        dirichlet: the value.
        neumann: the flux: the coefficient times the normal derivative, or the traction for a system. A kernel of
            fourth order takes it together with `dirichlet`, as the slope of a clamped plate.
        robin: a pair (a, g), for flux + a·u = g.
        floating: the total flux of a conductor whose value is an unknown constant.
        materials: painted in order over the background, which has the kernel `G` and the coefficient 1.
        solver: "gmres", "direct", or "auto" to choose.
        tol: the relative error allowed in the field, and in each flux, force and torque: by default 1e-10 in the
            plane, 1e-6 on smooth surfaces and 1e-3 on those with edges.
        comm: an mpi4py communicator whose ranks share the work.
        options: `device`, and the expert options of `Operator.on`.

    Examples:
        >>> G, box = qbx.kernel("laplace"), qbx.curves.rectangle((0, 0), (2, 1))
        >>> u = qbx.solve(G, box, "interior", dirichlet={"left": 0, "right": 1}, neumann=0)
        >>> u([[0.5, 0.3]]).round(8), u.flux("right").round(8)
        (array([0.25]), 0.5)
    """
    processes, expert = _placed(comm, options)
    with processes.together():
        _refuse_misplaced("solve", options, _NOT_OF_SOLVE)
        medium, region = Medium.of(G), as_choice(region, "region", SIDES)
        geometry, materials, tol = _listed(geometry, materials, tol)
        how = SolveOptions(tol, solver, processes, expert)
        given = {"dirichlet": dirichlet, "neumann": neumann, "robin": robin, "floating": floating}
        keywords = {keyword: value for keyword, value in given.items() if value is not None}
        part, whole = SurfaceAtlas.nouns if G.dim == 3 else Atlas.nouns
        if not keywords:
            raise QbxError(f"give each {part} exactly one of dirichlet=, neumann=, robin= and floating=")
        problem = PosedProblem(medium, geometry, region, materials, keywords, how)
        if not problem.domain.is_wall.any():
            raise QbxError(f"solve needs a {whole} on which its conditions hold; materials alone drive no field")
        return problem.solutions([Excitation(problem.conditions.data)], Solution)[0]


@overload
def scatter(
    G: Kernel, geometry: Geometry, incident: Incident, obstacle: Obstacle = ..., **more: object
) -> Solution: ...
@overload
def scatter(
    G: Kernel, geometry: Geometry, incident: Sequence[Incident], obstacle: Obstacle = ..., **more: object
) -> list[Solution]: ...
def scatter(  # type: ignore[misc]
    G: Kernel,
    geometry: Geometry,
    incident: Incident | Sequence[Incident],
    obstacle: Obstacle = "soft",
    *,
    materials: Iterable[Material] = (),
    solver: str = "auto",
    tol: float | None = None,
    comm: object = None,
    **options: object,
) -> Solution | list[Solution]:
    """The field scattered when `incident` meets obstacles and materials.

    It comes from `plane_wave` or `point_source`; or, for the Laplace kernel, from `uniform_field`.
    `obstacle` is "soft" (the total field vanishes), "hard" (its normal derivative does), an `impedance`, or a dict of
    those by edge; or the Helmholtz kernel inside penetrable ones. `geometry` may be empty if there are materials.
    A list of waves shares one plan and gives a list of solutions. The other arguments are those of `solve`.

    The result u radiates outward, and the incident field plus u meets the conditions.

    Examples:
        >>> u = qbx.scatter(qbx.kernel("helmholtz", k=1), qbx.curves.circle(), qbx.plane_wave())
        >>> abs(u.total([[0, 1]])).round(8), round(u.cross_section(), 4)
        (array([0.]), 5.9131)
    """
    processes, expert = _placed(comm, options)
    with processes.together():
        _refuse_misplaced("scatter", options, _NOT_OF_SCATTER)
        inside = Medium.of(obstacle) if isinstance(obstacle, Kernel) else None
        background = Medium.of(G)
        waves: list = list(incident) if isinstance(incident, list | tuple) else [incident]
        if not waves or not all(isinstance(wave, Incident) for wave in waves):
            raise QbxError("incident must be a qbx.plane_wave(...), a point_source, a uniform_field, or a list of them")
        for wave in waves:
            for medium in filter(None, (background, inside)):
                require_to_solve(wave, medium)
        geometry, materials, tol = _listed(geometry, materials, tol)
        how = SolveOptions(tol, solver, processes, expert)
        keywords: dict[str, object] = {} if inside else {"obstacle": obstacle}
        problem = PosedProblem(background, geometry, "exterior", materials, keywords, how, inside)
        _require_in_background(problem, [wave.position for wave in waves if isinstance(wave, PointSource)], how)
        results = problem.solutions([Excitation(problem.conditions.data, wave) for wave in waves], Solution)
        return results if isinstance(incident, list | tuple) else results[0]


def _require_in_background(problem: PosedProblem, positions: list[tuple[float, ...]], how: SolveOptions) -> None:
    if not positions:
        return
    points, boundary = np.array(positions), problem.boundary
    region = regions_at(problem.domain, boundary, points, how.placement)
    if len(on_edges(boundary, points, how.expert["device"])[0]) or (region > 0).any():
        raise QbxError(
            f"a point source lies on a {boundary.atlas.nouns[1]}, or inside a penetrable obstacle or material; "
            "move it outside"
        )
    if (region == VOID).any() and not problem.ansatz.is_second_kind:
        raise QbxError("a point source lies inside an obstacle, where there is no field; move it outside")


def capacitance(
    geometry: Geometry,
    region: str | None = None,
    *,
    materials: Iterable[Material] = (),
    solver: str = "auto",
    tol: float | None = None,
    comm: object = None,
    **options: object,
) -> np.ndarray:
    """C[i, j]: the charge on conductor i when conductor j is at potential 1 and the rest at 0.

    Each curve or surface is a conductor, and an open curve is a strip.

    The background has unit permittivity, and a material's is its coefficient. The field
    fills `region`: by default the interior if one conductor encloses all others, else the exterior. In the plane, and
    in an interior, the total charge is zero, so rows and columns sum to zero. In space the potential is zero far away,
    so one conductor is enough: a sphere of radius R has [[4πR]].

    The result is (conductors, conductors); multiply it by ε₀ for farads, or in the plane for farads per metre. The
    other arguments are those of `solve`.

    Examples:
        >>> C = qbx.capacitance([qbx.curves.circle(np.e), qbx.curves.circle(1)])  # 2π / log(b/a)
        >>> (C / np.pi).round(8)
        array([[ 2., -2.],
               [-2.,  2.]])
    """
    _refuse_misplaced("capacitance", options, _NOT_OF_CAPACITANCE)
    potentials = unit_potentials(geometry, region, tol, comm, materials, solver, True, **options)
    return np.stack([charges(u) for u in potentials], axis=1)


def charges(u: Solution) -> np.ndarray:
    """The charge on each conductor, where `u` is the potential."""
    return -SIDES[u.region] * u.flux()


def unit_potentials(
    geometry: Geometry,
    region: str | None,
    tol: float | None,
    comm: object,
    materials: Iterable[Material] = (),
    solver: str = "auto",
    only_charges: bool = False,
    **options: object,
) -> list[Solution]:
    """For each curve, the potential that is 1 on it and 0 on the others."""
    processes, expert = _placed(comm, options)
    with processes.together():
        geometry, materials, tol = _listed(geometry, materials, tol)
        how, in_space = SolveOptions(tol, solver, processes, expert, only_charges), is_in_space(geometry)
        shapes = (
            geometry if isinstance(geometry, AnyNodes) else as_surfaces(geometry) if in_space else as_curves(geometry)
        )
        if (count := len(shapes.curves if isinstance(shapes, AnyNodes) else shapes)) < 2 and not in_space:
            raise QbxError("in the plane, a capacitance needs at least two conductors; add the ground as a curve")
        region = enclosed_region(shapes) if region is None else as_choice(region, "region", SIDES)
        laplace = Medium.of(kernel("laplace3d" if in_space else "laplace"))
        problem = PosedProblem(laplace, shapes, region, materials, {"dirichlet": 0}, how)
        _require_apart(problem)
        return problem.solutions([Excitation(partial(_unit_potential, i)) for i in range(count)], Solution)


def _unit_potential(curve: int, nodes: AnyNodes) -> np.ndarray:
    return np.multiply.outer([1.0, 0.0], nodes.curve_index == curve)[:, :, None]


def _require_apart(problem: PosedProblem) -> None:
    atlas, is_wall = problem.domain.atlas, problem.domain.is_wall
    if isinstance(atlas, SurfaceAtlas):  # surfaces never touch
        return
    piece, curve = np.unique([atlas.components(is_wall)[is_wall], atlas.edges.curve[is_wall]], axis=1)
    for i in np.flatnonzero(np.diff(piece) == 0):
        raise QbxError(
            f"the conductors {curve[i]} and {curve[i + 1]} touch, so they cannot have different potentials; move them "
            "apart, or make them one with curves.union"
        )
