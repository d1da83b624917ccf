"""From a user's geometry, materials and conditions to solved problems."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TypeVar, cast

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.curve import Curve, as_curves
from qbxgen.geometry.curves.graph import Graph
from qbxgen.geometry.curves.nodes import Nodes
from qbxgen.geometry.discretizations import AnyBoundary, AnyNodes
from qbxgen.geometry.surfaces.atlas import SurfaceAtlas
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary
from qbxgen.geometry.surfaces.surface import Surface, as_surfaces
from qbxgen.quadrature.options import SIDES
from qbxgen.solvers.adaptive import Conclusion, solved_adaptively
from qbxgen.solvers.ansatz import Ansatz
from qbxgen.solvers.assembly import Excitation
from qbxgen.solvers.attempt import Outcome
from qbxgen.solvers.conditions import Conditions, Kind
from qbxgen.solvers.confirming import Closer, Confirmation, Confirmer
from qbxgen.solvers.domain import Domain, Painting
from qbxgen.solvers.far_field import Sweep
from qbxgen.solvers.field import Field
from qbxgen.solvers.first_mesh import resolving_waves, wavenumbers
from qbxgen.solvers.fluxes import jumps_of, over_each_edge
from qbxgen.solvers.greens_identity import GreensIdentity
from qbxgen.solvers.keywords import boundary_conditions
from qbxgen.solvers.materials import as_materials
from qbxgen.solvers.medium import Medium
from qbxgen.solvers.offsets import with_offset, without_offset
from qbxgen.solvers.options import SolveOptions
from qbxgen.solvers.plates import ClampedPlate
from qbxgen.solvers.second_kind import SecondKind, is_of_second_kind
from qbxgen.solvers.solved import SolvedProblem
from qbxgen.solvers.surfaces.adaptive import SurfaceRefinement
from qbxgen.solvers.surfaces.first_mesh import first_patches, uncut_patches
from qbxgen.solvers.surfaces.goals import Wanted
from qbxgen.solvers.surfaces.painting import painted_in_space
from qbxgen.solvers.weak_scatterers import with_far_fields

Geometry = Curve | Surface | Iterable[Curve | Surface] | AnyBoundary
Solved = TypeVar("Solved", bound=SolvedProblem)


def enclosed_region(geometry: list[Curve] | list[Surface] | AnyNodes) -> str:
    """The interior if one of several curves or surfaces encloses all the others, and else the exterior."""
    if isinstance(geometry, AnyNodes):
        edges = geometry.atlas.edges
    else:
        edges = (
            SurfaceAtlas.of(as_surfaces(geometry)).edges if is_in_space(geometry) else Graph(as_curves(geometry)).edges
        )
    outermost = np.unique(edges.curve[(edges.left == 0) | (edges.right == 0)])
    return "interior" if len(outermost) == 1 and edges.curve.any() else "exterior"


def is_in_space(geometry: object) -> bool:
    return any(
        isinstance(x, Surface | SurfaceBoundary) for x in (geometry if isinstance(geometry, list) else [geometry])
    )


class PosedProblem:
    """A domain with a condition on every wall, and its first discretization. `inside` fills penetrable bodies."""

    boundary: AnyBoundary

    def __init__(
        self,
        background: Medium,
        geometry: object,
        region: str,
        materials: object,
        keywords: dict[str, object],
        options: SolveOptions,
        inside: Medium | None = None,
    ) -> None:
        self._region, self._options, painted = region, options, as_materials(materials)
        self._is_fixed = isinstance(geometry, AnyNodes)
        if is_in_space(geometry) > (background.G.dim == 3) or (isinstance(geometry, Nodes) and background.G.dim == 3):
            dim, shapes = ("two", "curves") if background.G.dim == 2 else ("three", "surfaces")
            raise QbxError(f"kernel {background.G.name!r} is {dim}-dimensional, so it needs {shapes}; check its name")
        if isinstance(geometry, AnyBoundary):
            if painted:
                raise QbxError(
                    f"materials= need their own panels or patches; "
                    f"pass the {geometry.atlas.nouns[1]}s in place of a boundary"
                )
            domain = Domain.of_atlas(geometry.atlas, SIDES[region], background, inside)
            self.conditions, self.boundary = boundary_conditions(keywords, domain, geometry), geometry
            wavenumbers(domain)
        elif self._is_fixed:
            raise QbxError("a problem is solved on panels; pass the curves, or discretize them with rule='gauss'")
        elif background.G.dim == 3:
            surfaces = [] if painted and geometry == [] else as_surfaces(geometry)
            domain = painted_in_space(surfaces, SIDES[region], background, painted, inside)
            self.conditions = boundary_conditions(keywords, domain, None)
            self.boundary = uncut_patches(self.conditions, options.tol)
        else:
            curves = [] if painted and geometry == [] else as_curves(geometry)
            painting = Painting(curves, SIDES[region], background, painted, inside)
            self.conditions = boundary_conditions(keywords, painting.domain(), None)
            if (changes := self.conditions.changes()).any():
                self.conditions = Conditions(painting.domain(changes), self.conditions.entries, self.conditions.of_edge)
            self.boundary = resolving_waves(self.conditions.domain, options.tol)
        self.domain = self.conditions.domain
        for medium, _ in self.domain.regions:
            _require_alike(background, medium)
            if isinstance(self.boundary, Boundary):
                medium.require_room(self.boundary)
        self.ansatz = _ansatz_for(self.conditions, self.boundary, options.solver)

    def solutions(self, excitations: Sequence[Excitation], kind: Callable[..., Solved]) -> list[Solved]:
        options, waves = self._options, [x.wave for x in excitations]
        excitations = [without_offset(self.conditions, self.boundary, x, options.tol) for x in excitations]
        outcomes = self._solved(excitations, options).warned(options)
        closer = None if self._is_fixed else self._closer(excitations, outcomes[0])
        confirmer = Confirmer(self.conditions, excitations, outcomes, options, closer)
        fields = [_as_posed(*pair) for pair in zip(outcomes, excitations, strict=True)]
        sweep = Sweep([own[0] for own in fields]) if waves[0] else None
        results = []
        for i, found in enumerate(outcomes):
            density = np.hstack(list(found.density))
            jumps = jumps_of(self.conditions, found.boundary, excitations[i].data)
            results.append(
                kind(
                    self.domain.medium.G,
                    self._region,
                    options.tol,
                    found.boundary,
                    density[:, 0] if density.shape[1] == 1 else density,
                    found.iterations,
                    found.residual,
                    float(found.error_estimate),
                    self.domain,
                    fields[i],
                    None if found.outflow is None else over_each_edge(found.boundary, found.outflow),
                    waves[i],
                    options.placement,
                    float(found.stress_error),
                    tuple(map(tuple, jumps.tolist())),
                    sweep,
                    _size=found.largest,
                    _far_error=found.far_error,
                    _known_totals=dict(found.totals),
                    _confirm=Confirmation(confirmer, i),
                )
            )
        return results

    def _solved(self, excitations: Sequence[Excitation], options: SolveOptions) -> Conclusion:
        posed, adapt = (self.ansatz, self.conditions, excitations), not self._is_fixed
        if isinstance(self.boundary, Boundary):
            boundary = self.boundary

            def solve(tol: float) -> Conclusion:
                return solved_adaptively(*posed, boundary, adapt, replace(options, tol=tol))

            return with_far_fields(self.domain, solve, options.tol) if adapt else solve(options.tol)
        first = first_patches(self.boundary, self.conditions, excitations, options) if adapt else self.boundary
        is_driven_by_data = excitations[0].wave is None
        wanted = Wanted(by_body=is_driven_by_data, by_name=is_driven_by_data, even_if_dear=False)
        if is_driven_by_data and (options.only_integrals or len(excitations) > 1):
            wanted = Wanted(by_body=True, by_name=False, even_if_dear=True, is_capacitance=True)
        return SurfaceRefinement(*posed, first, options, wanted).run(adapt)

    def _closer(self, excitations: Sequence[Excitation], last: Outcome) -> Closer:
        def to_tolerance(tol: float) -> list[Outcome]:
            with self._options.processes.together():
                return self._solved(excitations, replace(self._options, tol=tol)).outcomes

        def for_totals(by_name: bool) -> list[Outcome]:
            """The flux is among the unknowns of Green's identity. That of other layers is dear, and poor at edges."""
            options = replace(self._options, only_integrals=True)
            kind, start = self.ansatz, cast(SurfaceBoundary, last.boundary)
            if by_name not in last.totals:
                kind = GreensIdentity
                start = first_patches(cast(SurfaceBoundary, self.boundary), self.conditions, excitations, options)
            wanted = Wanted(by_body=not by_name, by_name=by_name, even_if_dear=True)
            refinement = SurfaceRefinement(kind, self.conditions, excitations, start, options, wanted)
            return refinement.run(adapt=True).outcomes

        has_identity = all(region.jump is not None for region in self.domain.regions)
        return Closer(to_tolerance, for_totals if isinstance(last.boundary, SurfaceBoundary) and has_identity else None)


def _as_posed(outcome: Outcome, excitation: Excitation) -> dict[int, Field]:
    cancellation = outcome.cancellation
    return {i: replace(x, cancellation=cancellation) for i, x in with_offset(outcome.fields, excitation).items()}


def _ansatz_for(conditions: Conditions, boundary: AnyBoundary, solver: str) -> type[Ansatz]:
    domain = conditions.domain
    if domain.medium.order == 4:
        return ClampedPlate
    is_simple = is_of_second_kind(conditions, boundary, solver)
    has_bounded_flux = (domain.is_live & (domain.cells > 0) & (conditions.kind == Kind.FLUX)).any()
    for medium, _ in domain.regions:
        if medium.jump is None and (not is_simple or (has_bounded_flux and medium.is_scale_free)):
            raise QbxError(
                f"the flux of kernel {medium.G.name!r} is not its derivative along the normal, so this problem needs "
                "a kernel that declares its flux with conormal=, and that flux as the data of neumann="
            )
    return SecondKind if is_simple else GreensIdentity


def _require_alike(background: Medium, medium: Medium) -> None:
    if medium is background:
        return
    own, theirs = medium.G, background.G
    if (own.shape, own.dim) != (theirs.shape, theirs.dim) or medium.order != background.order:
        raise QbxError(
            f"{own.name!r} and {theirs.name!r} differ in shape or order, or in dimension, so they cannot meet"
        )
    if medium.order == 2 and not np.isclose(ratio := _strength(medium) / _strength(background), 1):
        warnings.warn(
            f"a material's kernel {own.name!r} carries a factor of {ratio:g} against the background's, which changes "
            "nothing, since it solves the same equation; for a contrast in the flux, give "
            "materials=[qbx.Material(shape, coefficient=...)]",
            stacklevel=4,
        )


def _strength(medium: Medium) -> complex:
    return medium.amplitude if medium.wavenumber is not None else 2 * (medium.jump or 0.5)
