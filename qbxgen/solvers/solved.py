"""A solved problem, and all that can be computed from it."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from qbxgen.errors import QbxError, warn_accuracy
from qbxgen.geometry.discretizations import AnyBoundary, AnyNodes
from qbxgen.geometry.surfaces.surface import one_point
from qbxgen.quadrature.options import SIDES
from qbxgen.solvers import fluxes
from qbxgen.solvers.boundary_values import BoundaryValues
from qbxgen.solvers.domain import Domain
from qbxgen.solvers.far_field import Sweep, all_around
from qbxgen.solvers.field import Field
from qbxgen.solvers.incident import Incident, PlaneWave
from qbxgen.solvers.keywords import unknown_name
from qbxgen.solvers.locating import Locator, locator
from qbxgen.solvers.medium import Medium
from qbxgen.solvers.quantities import Layers, Quantity, Wave, plan_options
from qbxgen.solvers.sampling import Sampler
from qbxgen.support.arguments import as_directions, as_points, as_reals
from qbxgen.symbolic.kernel import Kernel


@dataclass(frozen=True, eq=False, repr=False)
class SolvedProblem:
    """`qbx.Solution` documents it, and adds files and pictures."""

    kernel: Kernel
    region: str
    tol: float
    boundary: AnyBoundary
    density: np.ndarray
    iterations: int
    residual: float
    error_estimate: float
    _domain: Domain
    _fields: dict[int, Field]  # by region. The background's leaves out the incident wave.
    _edge_flux: np.ndarray | None = None  # (edges, cols) of the total field, if it was among the unknowns
    _incident: Incident | None = None
    _placement: dict[str, object] = field(default_factory=dict)  # device and comm
    _stress_error: float = 0.0
    _jumps: tuple[tuple[int, int], ...] = ()  # edges whose values differ where they meet
    _sweep: Sweep | None = None

    def __getstate__(self) -> dict[str, object]:
        state = {own.name: getattr(self, own.name) for own in fields(self)}  # without what is cached
        return state | {"_placement": {"device": self._placement.get("device")}, "_sweep": None}

    def __repr__(self) -> str:
        return (
            f"<Solution for {self.kernel.name}, {self.region}: {len(self.boundary)} nodes, "
            f"{self.iterations} iterations, error estimate {self.error_estimate:.1e}>"
        )

    @property
    def _medium(self) -> Medium:
        return self._domain.medium

    def _options(self, of_derivative: bool = False) -> dict[str, object]:
        return plan_options(self.tol, self._placement, of_derivative)

    @cached_property
    def _locator(self) -> Locator:
        return locator(self._domain, self.boundary, self.tol, self._placement)

    @property
    def _densities_are_traces(self) -> bool:
        """Whether it was solved by Green's identity."""
        return self._edge_flux is not None

    @cached_property
    def _sampler(self) -> Sampler:
        regions = self._domain.regions
        layers = {i: Layers(own, regions[i], self.tol, self._placement) for i, own in self._fields.items()}
        wave = None if self._incident is None else Wave(self._incident, self._medium, self._placement.get("device"))
        return Sampler(self._locator, layers, wave, self._densities_are_traces)

    def _points(self, given: ArrayLike) -> np.ndarray:
        return as_points(given, "points", self.kernel.dim)

    def _sampled(self, quantity: Quantity, points: ArrayLike) -> np.ndarray:
        return self._reported(quantity, lambda: self._sampler.at_points(quantity, self._points(points)))

    def _reported(self, quantity: Quantity, compute: Callable[[], np.ndarray]) -> np.ndarray:
        """What `compute` gives, as users get it: checked, and with no axis for the components of a scalar."""
        if quantity == "stress" and not self._medium.is_vector:
            raise QbxError(f"stress is for Stokes flow and elasticity; for {self.kernel.name!r} use gradient()")
        values = compute()
        if quantity in ("pressure", "stress"):
            self._check_stresses()
        if np.iscomplexobj(self.density) and not np.iscomplexobj(values):
            values = np.where(np.isnan(values), complex(np.nan, np.nan), values)
        return values[:, 0] if values.shape[1] == 1 else values

    def _wave(self, points: np.ndarray) -> np.ndarray:
        if self._incident is None:
            raise QbxError("this solution has no incident wave; the total field is for qbx.scatter")
        return self._incident.values(self._medium, points, None, self._placement.get("device"))

    def __call__(self, points: ArrayLike) -> np.ndarray:
        return self._sampled("value", points)

    def gradient(self, points: ArrayLike) -> np.ndarray:
        """The derivatives, (m, dim); or for a system (m, components, dim), where [:, i, j] is ∂u_i/∂x_j.

        Examples:
            >>> u = qbx.solve(qbx.kernel("laplace"), qbx.curves.circle(), "interior", dirichlet=lambda p: p[:, 0])
            >>> u.gradient([[0.2, 0.3]])[0, 0].round(8)
            1.0
        """
        return self._sampled("gradient", points)

    def total(self, points: ArrayLike) -> np.ndarray:
        """The incident plus the scattered field at (m, dim) points, as (m,) values.

        Examples:
            >>> u = qbx.scatter(qbx.kernel("helmholtz", k=1), qbx.curves.circle(), qbx.plane_wave())
            >>> abs(u.total([[1, 0]])).round(8)  # a soft wall
            array([0.])
        """
        return self._wave(self._points(points)) + self(points)

    def pressure(self, points: ArrayLike) -> np.ndarray:
        """The pressure of a flow, (m,). It vanishes at infinity; with only velocities given, it has a free constant.

        Examples:
            >>> G = qbx.kernel("stokes", mu=1)
            >>> u = qbx.solve(G, qbx.curves.circle(), "interior", dirichlet=lambda p: p[:, ::-1] ** 2 * [1, 0])
            >>> np.diff(u.pressure([[0, 0], [0.5, 0]])).round(8)  # ∇p = μΔu
            array([1.])
        """
        return self._sampled("pressure", points)

    def stress(self, points: ArrayLike) -> np.ndarray:
        """The stress of a flow or a solid, (m, dim, dim): `stress @ n` is the traction across the normal n.

        Examples:
            >>> G = qbx.kernel("stokes", mu=2)
            >>> u = qbx.solve(G, qbx.curves.circle(), "interior", dirichlet=lambda p: p[:, ::-1] * [1, 0])
            >>> u.stress([[0.1, 0.2]])[0, 0, 1].round(8)
            2.0
        """
        return self._sampled("stress", points)

    def on_boundary(self, points: ArrayLike) -> BoundaryValues:
        """The solution at the boundary's nearest point to each of (m, dim) points, however far away that is.

        The result has those `points`, their `normals`, `names` and `distance`, and the `value`, `flux`, `gradient`,
        `stress` and `pressure` there. For scattering they are of the **total** field. Where both sides of the boundary
        have a field, they are of the side on which the given point lies.

        Examples:
            >>> u = qbx.solve(qbx.kernel("laplace"), qbx.curves.circle(), "interior", dirichlet=lambda p: p[:, 0])
            >>> wall = u.on_boundary([[0.707, 0.707], [5, 0]])  # neither is on the circle
            >>> wall.distance.round(5), wall.flux.round(5)
            (array([1.5e-04, 4.0e+00]), array([0.70711, 1.     ]))
        """
        nearest, sides = self._locator.nearest(self._points(points))
        return BoundaryValues(nearest.nodes, nearest.distances, partial(self._on_nodes, nearest.nodes, sides))

    def _on_nodes(self, nodes: AnyNodes, sides: np.ndarray, quantity: Quantity) -> np.ndarray:
        """Of the total field."""
        return self._reported(quantity, lambda: self._sampler.on_boundary(quantity, nodes, sides))

    def _check_stresses(self) -> None:
        if self._stress_error > 10 * max(self.tol, self.error_estimate):
            warn_accuracy(
                f"pressures and forces reach about {self._stress_error:.0e}, not tol={self.tol:g}: a narrow gap or a "
                "thin body magnifies their errors; ask for a larger tol"
            )

    def far_field(self, angles: ArrayLike) -> np.ndarray:
        """u∞ at the angles, in radians, where u ~ exp(ikr)/√r · u∞.

        In space it takes directions, (m, 3), and u ~ exp(ikr)/r · u∞.

        Examples:
            >>> u = qbx.scatter(qbx.kernel("helmholtz", k=1), qbx.curves.circle(), qbx.plane_wave())
            >>> abs(u.far_field([0, np.pi])).round(3)
            array([1.375, 0.784])
        """
        k, given = self._medium.wavenumber, as_reals(angles, "angles")
        if k is None or self.region != "exterior":
            raise QbxError("a far field exists only for an exterior Helmholtz problem")
        own, shape = self._fields[0], given.shape[: -1 if self.kernel.dim == 3 else None]
        if self.kernel.dim == 3:
            directions = as_directions(given.reshape(-1, 3) if given.shape[-1:] == (3,) else given, "directions", 3)
        else:
            directions = np.column_stack([np.cos(given.ravel()), np.sin(given.ravel())])
        return (self._sweep or Sweep([own])).far_field(own, k, directions).reshape(shape)

    @property
    def _far_modes(self) -> float:
        """About twice the highest in u∞ about the middle."""
        return 1.3 * abs(self._medium.wavenumber or 0) * float(np.linalg.norm(np.ptp(self.boundary.points, axis=0)))

    def _far_power(self, oversampling: int) -> np.ndarray:
        """|u∞|² at equally spaced angles from 0: `oversampling` times as many as its highest Fourier mode."""
        count = oversampling * (int(self._far_modes) + 80)
        angles = 2 * np.pi * np.arange(count) / count
        return np.abs(self.far_field(angles if self.kernel.dim == 2 else self._great_circle(angles))) ** 2

    def _great_circle(self, angles: np.ndarray) -> np.ndarray:
        """Directions at these angles from that of a plane wave, or else from x, toward the axis furthest from it."""
        first = self._incident.heading(3) if isinstance(self._incident, PlaneWave) else np.eye(3)[0]
        second = np.cross(first, np.cross(np.eye(3)[np.abs(first).argmin()], first))
        return np.outer(np.cos(angles), first) + np.outer(np.sin(angles), second / np.linalg.norm(second))

    def cross_section(self) -> float:
        """∫|u∞|² over all directions: the scattering cross-section, for a plane wave of unit amplitude.

        It is a length in the plane, and an area in space.

        Examples:
            >>> u = qbx.scatter(qbx.kernel("helmholtz", k=1), qbx.curves.circle(), qbx.plane_wave())
            >>> round(u.cross_section(), 4)
            5.9131
        """
        if self.kernel.dim == 3:
            directions, weights = all_around(int(self._far_modes / 2) + 12)
            return float(weights @ np.abs(self.far_field(directions)) ** 2)
        return 2 * np.pi * float(np.mean(self._far_power(1)))

    @property
    def names(self) -> tuple[str, ...]:
        """Of the edges, for `flux` and `force`."""
        return tuple(name for name in dict.fromkeys(self.boundary.atlas.names.tolist()) if name)

    def flux(self, name: str | None = None) -> np.ndarray:
        """∫ coefficient·∂u/∂n ds over the edges with this name, or else over each curve of the geometry.

        n is `boundary.normals`, and for a system the flux is the traction. An open curve counts as a thin body.

        The result is a number for a name, or (curves,); for a system each is a vector.

        Examples:
            >>> ring = [qbx.curves.circle(2), qbx.curves.circle(1)]
            >>> u = qbx.solve(qbx.kernel("laplace"), ring, "interior", dirichlet=[np.log(2), 0])  # log r
            >>> (u.flux() / np.pi).round(8)
            array([ 2., -2.])
        """
        flux = self._totals(name)[..., : self._domain.components]
        return flux if self._domain.components > 1 else flux[..., 0][()]

    def _totals(self, name: str | None) -> np.ndarray:
        """As `over_each_edge` has its columns."""
        domain, atlas = self._domain, self.boundary.atlas
        groups, count = np.minimum(atlas.edges.curve, domain.bodies), domain.bodies
        if name is not None:
            if not isinstance(name, str) or name not in self.names:
                raise unknown_name(name, sorted(self.names), atlas.nouns)
            # A rectangle of material has a "left" too, but the geometry's is the one that is meant.
            is_named = atlas.names == name
            is_own = is_named & (groups < count)
            groups, count = 1 - (is_own if is_own.any() else is_named), 1
        self._check_stresses()
        for first, second in [pair for pair in self._jumps if groups[pair[0]] != groups[pair[1]]][:1]:
            warn_accuracy(
                f"the value jumps from {domain.describe(first)} to {domain.describe(second)}, so the flux through "
                "either is infinite, and this figure depends on the panels; leave a gap, or make the data continuous"
            )
        on_edges = self._flux_on_edges(groups)
        flux = np.zeros((count + 1, on_edges.shape[1]), on_edges.dtype)
        np.add.at(flux, groups, on_edges)
        return flux[:count] if name is None else flux[0]

    def _flux_on_edges(self, groups: np.ndarray) -> np.ndarray:
        """(edges, cols), right when summed over each of the (edges,) `groups`."""
        domain, boundary = self._domain, self.boundary
        if self._edge_flux is not None:
            flux, holds_wave = self._edge_flux, ~(domain.is_wall & domain.is_live.all(axis=0))
        elif fluxes.obeys_gauss(domain, groups):
            return fluxes.by_gauss(domain, self._fields[0])
        else:
            flux = fluxes.by_differentiation(domain, self._fields, self._options())
            holds_wave = np.where(domain.is_live[1], *domain.beside[::-1]) != 0
        if self._incident is None or not holds_wave.any():
            return flux
        slopes = self._incident.values(self._medium, boundary.points, boundary.normals, self._placement.get("device"))
        return flux - holds_wave[:, None] * fluxes.over_each_edge(boundary, slopes[:, None])

    def force(self, name: str | None = None) -> np.ndarray:
        """The force of the fluid or solid on the body behind the edges with this name, or behind each curve.

        The result is (dim,) for a name, or (curves, dim). In the plane it is for a unit of depth.

        Examples:
            >>> ring = [qbx.curves.circle(2), qbx.curves.circle(1)]
            >>> u = qbx.solve(qbx.kernel("stokes", mu=1), ring, "interior", dirichlet=[(0, 0), (1, 0)])
            >>> u.force()[1, 0].round(3)
            -134.909
        """
        if not self._medium.is_vector:
            raise QbxError(f"force is for Stokes flow and elasticity; for {self.kernel.name!r} use flux()")
        return SIDES[self.region] * self.flux(name)

    def torque(self, name: str | None = None, about: ArrayLike = (0, 0, 0)) -> np.ndarray:
        """In space, the moment of `force` about a point: (3,) for the named faces, or a row for each surface.

        Examples:
            >>> G, ball = qbx.kernel("stokes3d", mu=1), qbx.surfaces.sphere()
            >>> u = qbx.solve(G, ball, dirichlet=lambda p: np.cross((0, 0, 1), p), tol=1e-3)
            >>> (u.torque()[0, 2] / np.pi).round(1)
            -8.0
        """
        if self.kernel.dim != 3 or not self._medium.is_vector:
            raise QbxError(f"torque is for Stokes flow and elasticity in space, not for {self.kernel.name!r}")
        totals = SIDES[self.region] * self._totals(name)
        return totals[..., 3:] - np.cross(one_point(about, "about"), totals[..., :3])
