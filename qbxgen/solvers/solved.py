"""A solved problem, and all that can be computed from it."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from qbxgen.errors import QbxError, accuracy_checked_elsewhere, warn_accuracy
from qbxgen.geometry.discretizations import AnyBoundary, AnyNodes
from qbxgen.geometry.surfaces.surface import one_point
from qbxgen.quadrature.options import SIDES
from qbxgen.solvers import fluxes
from qbxgen.solvers.boundary_values import BoundaryValues
from qbxgen.solvers.confirming import Confirmation, with_bounds
from qbxgen.solvers.domain import Domain
from qbxgen.solvers.far_field import Sweep, all_around
from qbxgen.solvers.field import Field
from qbxgen.solvers.incident import Incident, PlaneWave
from qbxgen.solvers.keywords import unknown_name
from qbxgen.solvers.locating import Locator, locator
from qbxgen.solvers.medium import Medium
from qbxgen.solvers.quantities import Layers, Quantity, Wave, plan_options
from qbxgen.solvers.sampling import Sampler
from qbxgen.solvers.totals import Summer, Totals, groups_of, names_of
from qbxgen.support.arguments import as_directions, as_points, as_reals
from qbxgen.support.processes import Processes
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
    _size: float = 0.0  # of the field, to which its errors are relative; 0 if a file does not say
    _far_error: float = 0.0
    _known_totals: dict[bool, Totals] = field(default_factory=dict)  # by whether they are by name
    _confirm: Confirmation | None = None  # which gives them within `tol`, while the problem is at hand

    def __getstate__(self) -> dict[str, object]:
        self._settle_totals()
        state = {own.name: getattr(self, own.name) for own in fields(self)}  # without what is cached
        return state | {"_placement": {"device": self._placement.get("device")}, "_sweep": None, "_confirm": None}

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
        processes = Processes(self._placement.get("comm"))
        with processes.together():
            points = as_points(given, "points", self.kernel.dim)
            processes.require_same(points=points)
        return points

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
        self._check_far_field("far field", self._far_error)
        own, shape = self._fields[0], given.shape[: -1 if self.kernel.dim == 3 else None]
        if self.kernel.dim == 3:
            directions = as_directions(given.reshape(-1, 3) if given.shape[-1:] == (3,) else given, "directions", 3)
        else:
            directions = np.column_stack([np.cos(given.ravel()), np.sin(given.ravel())])
        return (self._sweep or Sweep([own])).far_field(own, k, directions).reshape(shape)

    def _check_far_field(self, what: str, error: float) -> None:
        if self._far_error > max(self.tol, self.error_estimate):  # of the latter the solve has warned
            warn_accuracy(
                f"the {what} reached an error of about {error:.1e}, not tol={self.tol:g}; it is so much weaker than "
                "the field on the body that rounding limits it; ask for a larger tol"
            )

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
        self._check_far_field("cross-section", (1 + self._far_error) ** 2 - 1)
        with accuracy_checked_elsewhere():
            if self.kernel.dim == 2:
                return 2 * np.pi * float(np.mean(self._far_power(1)))
            directions, weights = all_around(int(self._far_modes / 2) + 12)
            return float(weights @ np.abs(self.far_field(directions)) ** 2)

    @property
    def names(self) -> tuple[str, ...]:
        """Of the edges, for `flux` and `force`."""
        return names_of(self._domain)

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
        flux = self._checked_totals(name, 0).values[self._place_of(name), 0]
        return (flux if self._domain.components > 1 else flux[..., 0]).copy()[()]

    def _place_of(self, name: str | None) -> int | slice:
        if name is None:
            return slice(None)
        if not isinstance(name, str) or name not in self.names:
            raise unknown_name(name, sorted(self.names), self.boundary.atlas.nouns)
        return self.names.index(name)

    def _checked_totals(self, name: str | None, part: int) -> Totals:
        """With a warning if this `part` of them, the force or the torque, is not within `tol` for this name."""
        domain, place, by_name = self._domain, self._place_of(name), name is not None
        groups = groups_of(domain, by_name)
        asked = groups == place if by_name else groups
        jumps = [(first, second) for first, second in self._jumps if asked[first] != asked[second]]
        if not self._size:  # then nothing better is known of them
            self._check_stresses()
        if jumps:
            warn_accuracy(
                f"the value jumps from {domain.describe(jumps[0][0])} to {domain.describe(jumps[0][1])}, so the flux "
                "through either is infinite, and this figure depends on the mesh; leave a gap, or make the data "
                "continuous"
            )
            return self._unchecked_totals(by_name)
        known = self._known_totals.get(by_name)
        if self._confirm and (known is None or known.errors[place, part].max() > self.tol):
            known = self._known_totals[by_name] = self._confirm(by_name)
        if known is None:
            of_field = self._stress_error * self._size
            known = with_bounds(self._unchecked_totals(by_name), domain, self.boundary, by_name, of_field)
        error = known.errors[place, part].max(initial=0)
        if error > max(self.tol, self.error_estimate):  # of the latter the solve has warned
            what = "torque" if part else "force" if self._medium.is_vector else "flux"
            mend = self._confirm.confirmer.advice if self._confirm else "ask for it before you save the solution"
            whose = f"on {name!r} " if by_name else ""
            warn_accuracy(f"the {what} {whose}reached an error of about {error:.1e}, not tol={self.tol:g}; {mend}")
        return known

    def _unchecked_totals(self, by_name: bool) -> Totals:
        summer = Summer(self._domain, self.boundary, by_name)
        if self._edge_flux is None:
            jumps = np.array(self._jumps, int).reshape(-1, 2)
            return summer.of_solution(self._fields, None, self._incident, self._options(), jumps)
        of_wave = fluxes.wave_in_outflow(self._domain, self.boundary, self._incident, self._placement.get("device"))
        return summer.of_edges(self._edge_flux - fluxes.over_each_edge(self.boundary, of_wave))

    def _settle_totals(self) -> None:
        """Before the problem is left behind, so that a stored solution knows how good they are.

        In space the wait could be far longer than the solve. So it could for a scattered field whose flux is not among
        the unknowns, and that is seldom asked for.
        """
        if (self._incident is not None and self._edge_flux is None) or self.kernel.dim == 3:
            return
        for by_name in (False, True)[: 1 + bool(self.names)]:
            if self._confirm and by_name not in self._known_totals:
                self._known_totals[by_name] = self._confirm(by_name)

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
        totals, place = self._checked_totals(name, 1), self._place_of(name)
        arms = totals.middles[place] - one_point(about, "about")
        return SIDES[self.region] * (totals.values[place, 1] + np.cross(arms, totals.values[place, 0]))
