"""From an operator, a boundary and targets to a plan."""

from collections import defaultdict
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from qbxgen.errors import NotFinite, QbxError, TooLarge
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.nodes import Nodes
from qbxgen.geometry.curves.proximity import near_pairs
from qbxgen.geometry.discretizations import AnyNodes, default_tol
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary, SurfaceNodes
from qbxgen.plans.parts import Chain, Potential, Sum, jump_term, restriction
from qbxgen.plans.placement import processes_and_device
from qbxgen.plans.plan import Plan
from qbxgen.plans.surface_rule import SurfaceRule, surface_restriction
from qbxgen.quadrature.images import beside_the_curves, clear_of_singularities, row_shifts
from qbxgen.quadrature.options import Options
from qbxgen.quadrature.rule import for_each_component
from qbxgen.quadrature.traits import metric
from qbxgen.support.arguments import as_points
from qbxgen.support.blas import serial_blas
from qbxgen.support.processes import Processes
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbolic.terms import Component, Terms

_SAFE_LENGTH = 1e30  # its tenth power is still a double, which leaves room for the derivatives of any kernel


def plan(
    terms: Terms,
    grid: AnyNodes,
    where: AnyNodes | ArrayLike,
    at_points: bool,
    given: dict[str, object],
    comm: object = None,
) -> Plan:
    processes, device = processes_and_device(comm, given.get("device"))
    with processes.together(), serial_blas():
        for name, value in [("boundary", grid), *([] if at_points else [("targets", where)])]:
            if not isinstance(value, AnyNodes):
                raise QbxError(f"{name} must come from qbx.discretize(...), not be a {type(value).__name__}")
        options = Options.of(**{"tol": default_tol(grid)} | given | {"device": device})
        if at_points or not isinstance(where, AnyNodes):
            where = as_points(where, "points", grid.dim).copy()
        targets = where.points if isinstance(where, AnyNodes) else where
        processes.require_same(boundary=grid.points, points=targets)
        recipe = plan, (terms, grid, where, at_points, given | {"device": device})
        try:
            total = _sum(terms, grid, where, options, processes)
        except (NotFinite, TooLarge) as error:
            if cause := _extreme_lengths(grid):
                error.args = (f"{terms} cannot be planned: {cause}",)  # the same object, which the ranks may share
            raise
        return Plan(total, str(terms), terms.components or (1, 1), processes, recipe)


def _extreme_lengths(grid: AnyNodes) -> str:
    """The cause and its mend, if the nodes are so close or so far apart that a kernel may overflow; else nothing."""
    spacings = grid.weights ** (1 / (grid.dim - 1))
    if (spacings > _SAFE_LENGTH).any():
        found = f"more than {_SAFE_LENGTH:g}"
    elif (spacings < 1 / _SAFE_LENGTH).any():
        found = f"less than {1 / _SAFE_LENGTH:g}"
    else:
        return ""
    return (
        f"the boundary has nodes {found} apart, and the powers of such lengths leave the range of double precision; "
        "use units in which its lengths are nearer 1"
    )


def _sum(terms: Terms, grid: AnyNodes, where: AnyNodes | np.ndarray, options: Options, processes: Processes) -> Sum:
    # Kernels whose singularities have one shape and the same images share centres, and so one program.
    fused = defaultdict(list)
    for coefficient, layer in terms.layers:
        layer.kernel.require_values()
        if (dim := layer.kernel.declaration.dim) != grid.dim:
            own, other = ("two", "surfaces") if dim == 2 else ("three", "curves")
            raise QbxError(
                f"kernel {layer.kernel} is {own}-dimensional, so it has no layers on {other}; check its name and dim="
            )
        kind = *np.round(metric(layer), 9).flat, layer.kernel.period, layer.kernel.declaration.depends_on_position
        fused[kind].append((coefficient, layer))
    integrands, cols = list(map(Integrand.of, fused.values())), (terms.components or (1, 1))[1]
    if isinstance(grid, SurfaceBoundary) and not isinstance(where, Nodes):
        chains = _on_surfaces(integrands, grid, where, options, processes)
        identity = partial(surface_restriction, grid, where, options.device)
    elif isinstance(grid, Nodes) and not isinstance(where, SurfaceNodes):
        chains, identity = _on_curves(integrands, grid, where, options, processes), partial(restriction, grid, where)
    else:
        raise QbxError("boundary and targets must both lie on curves, or both on surfaces")
    if terms.identity is not None:
        chains.insert(0, [terms.identity * for_each_component(identity(), cols)])
    for outer, inner in terms.products:
        if isinstance(inner, Component):
            first = sparse.diags(np.repeat(inner.values(grid.points), cols))
        else:
            first = _sum(inner, grid, grid, replace(options, side=None, center=None), processes)
        chains.append([_sum(outer, grid, where, options, processes), first])
    return Sum(chains)


def _on_surfaces(
    integrands: list[Integrand],
    grid: SurfaceBoundary,
    where: SurfaceNodes | np.ndarray,
    options: Options,
    processes: Processes,
) -> list[Chain]:
    rules = (SurfaceRule(integrand, grid, where, options, processes) for integrand in integrands)
    return [[Potential(rule, grid, len(where), options.tol, processes)] for rule in rules]


def _on_curves(
    integrands: list[Integrand], grid: Nodes, where: Nodes | np.ndarray, options: Options, processes: Processes
) -> list[Chain]:
    chains: list[Chain] = []
    for integrand in integrands:
        own, near = (
            options,
            where if isinstance(where, Nodes) else beside_the_curves(integrand.period, grid.points, where),
        )
        if options.method == "global" or options.places_centres or not isinstance(grid, Boundary):
            _require_no_images(integrand, grid, near)
        if options.principal_value == "jump" and options.side is None:
            chains.append([-jump_term(integrand, grid, near, options.device)])
            own = replace(options, side="exterior")
        chains.append([Potential.of(integrand, grid, near, own, processes)])
    return chains


def _require_no_images(integrand: Integrand, grid: Nodes, where: Nodes | np.ndarray) -> None:
    """Global QBX expands about the source's own singularity alone."""
    boundary: Boundary = getattr(grid, "boundary", grid)  # type: ignore[arg-type]
    targets = where.points if isinstance(where, Nodes) else where
    panels, shifts = boundary.panels, row_shifts(integrand.period, boundary, targets)[1:]
    found = (near_pairs(panels, targets + shift, np.zeros_like(targets), panels.lengths) for shift in shifts)
    if any(len(pairs.point) for pairs in found) or clear_of_singularities(integrand, boundary, targets) is not boundary:
        raise QbxError(
            f"{integrand.layers[0]} has an image of the curve close to a target, which global QBX cannot follow; "
            "use method='auto' on panels"
        )
