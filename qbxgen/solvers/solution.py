"""The solution of a boundary value problem."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from qbxgen.errors import QbxError, accuracy_checked_elsewhere, warn_accuracy
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.quadrature.options import SIDES
from qbxgen.quadrature.source_grid import resolved
from qbxgen.quadrature.targets import touching
from qbxgen.solvers.field import Field
from qbxgen.solvers.incident import Incident
from qbxgen.solvers.medium import Medium
from qbxgen.solvers.regions import enclosed, over_each_curve
from qbxgen.support.arguments import as_points, as_reals
from qbxgen.support.indexing import blocks
from qbxgen.symbolic.kernel import Kernel


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """Call it on (m, 2) points for the field: (m,), or (m, 2) for a system. It is NaN outside the region.

    Attributes:
        kernel, region, tol: as they were given.
        boundary: the discretization that it was solved on.
        density: the unknown of the integral equation at the nodes; for a penetrable obstacle, (n, 2).
        iterations: the most that GMRES took on one discretization; each starts from the solution on the last.
        residual: of GMRES, on that boundary.
        error_estimate: relative to the data's size, from the boundary condition between the nodes.
    """

    kernel: Kernel
    region: str
    tol: float
    boundary: Boundary
    density: np.ndarray
    iterations: int
    residual: float
    error_estimate: float
    _fields: tuple[Field, ...]  # in the region, then inside a penetrable obstacle
    _incident: Incident | None = None
    _placement: dict[str, Any] = field(default_factory=dict)  # device and comm
    _stress_error: float = 0.0

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_placement": {"device": self._placement.get("device")}}

    def __repr__(self) -> str:
        return (
            f"<Solution for {self.kernel.name}, {self.region}: {len(self.boundary)} nodes, "
            f"{self.iterations} iterations, error estimate {self.error_estimate:.1e}>"
        )

    @cached_property
    def _medium(self) -> Medium:
        return Medium(self.kernel)

    @property
    def _options(self) -> dict[str, Any]:
        return {"tol": max(self.tol / 4, 1e-14), **self._placement}

    @cached_property
    def _outline(self) -> Boundary:
        return resolved(self.boundary, self._options["tol"], np.inf, True, None)

    def _located(self, points: Any) -> tuple[np.ndarray, np.ndarray]:
        """The points, and which are in the region or on its boundary."""
        points, behind = self._medium.placed(as_points(points, "points"), self._outline)
        within = self._outline.contains(points) == (self.region == "interior")
        rest = np.flatnonzero(~within)
        within[rest[touching(points.take(rest, axis=0), self._outline)[0]]] = True
        return points, within & ~behind

    def _evaluate(self, points: np.ndarray, within: np.ndarray, along: str = "", G: Kernel | None = None) -> np.ndarray:
        # Derivatives cannot be had much beyond `tol`, and asking would only raise warnings.
        options = self._options | {"tol": self.tol} if along or G else self._options
        own = self._fields[0].at(points.compress(within, axis=0), self.boundary, self.region, options, along, G)
        is_complex = np.iscomplexobj(own) or np.iscomplexobj(self.density)
        values = np.full((len(points), own.shape[1]), complex(np.nan, np.nan) if is_complex else np.nan)
        values[within] = own
        for inside in self._fields[1:]:
            rest = points[~within]
            values[~within] = (
                inside.at(rest, self.boundary, "interior", options, along) - self._wave(rest, along)[:, None]
            )
        return values[:, 0] if values.shape[1] == 1 else values

    def _wave(self, points: np.ndarray, along: str = "") -> np.ndarray:
        if self._incident is None:
            raise QbxError("this solution has no incident wave; the total field is for qbx.scatter")
        direction = np.broadcast_to(np.eye(2)["xy".index(along)], points.shape) if along else None
        return self._incident.values(self._medium, points, direction, self._placement.get("device"))

    def __call__(self, points: Any) -> np.ndarray:
        return self._evaluate(*self._located(points))

    def gradient(self, points: Any) -> np.ndarray:
        """(m, 2); for a system (m, 2, 2), where [:, i, j] is ∂u_i/∂x_j."""
        located = self._located(points)
        return np.stack([self._evaluate(*located, axis) for axis in "xy"], axis=-1)

    def total(self, points: Any) -> np.ndarray:
        """The incident plus the scattered field."""
        return self._wave(as_points(points, "points")) + self(points)

    def pressure(self, points: Any) -> np.ndarray:
        """(m,). It vanishes at infinity; in a bounded region it is known up to a constant."""
        pressure = self._evaluate(*self._located(points), G=self.kernel.pressure)
        self._check_stresses()
        return pressure

    def _check_stresses(self) -> None:
        if self._stress_error > 10 * max(self.tol, self.error_estimate):
            warn_accuracy(
                f"pressures and forces reach about {self._stress_error:.0e}, not tol={self.tol:g}: a narrow gap or a "
                "thin body magnifies their errors; ask for a larger tol"
            )

    def far_field(self, angles: Any) -> np.ndarray:
        """u∞ at the angles, in radians, where u ~ exp(ikr)/√r · u∞."""
        k, angles, own = self._medium.wavenumber, as_reals(angles, "angles"), self._fields[0]
        if k is None or self.region != "exterior":
            raise QbxError("a far field exists only for an exterior Helmholtz problem")
        boundary, charges = self.boundary, own.charges
        directions = np.stack([np.cos(angles.ravel()), np.sin(angles.ravel())], axis=1)
        values = np.empty(len(directions), complex)
        for part in blocks(len(values), 1 + 2**20 // len(boundary)):
            some = directions[part]
            waves = np.exp(-1j * k * (some @ boundary.points.T)) * boundary.weights
            dipoles = -1j * k * ((waves @ (boundary.normals * own.double)) * some).sum(axis=1)
            values[part] = (waves @ charges)[:, 0] + dipoles
        factor = Medium(own.G).amplitude * np.exp(0.25j * np.pi) / np.sqrt(8 * np.pi * complex(k))
        return factor * values.reshape(angles.shape)

    def _far_power(self, oversampling: int) -> np.ndarray:
        """|u∞|² at equally spaced angles from 0: `oversampling` times as many as its highest Fourier mode."""
        width = float(np.linalg.norm(np.ptp(self.boundary.points, axis=0)))
        count = oversampling * (int(1.3 * abs(self._medium.wavenumber or 0) * width) + 80)
        return np.abs(self.far_field(2 * np.pi * np.arange(count) / count)) ** 2

    def cross_section(self) -> float:
        """∫|u∞|² dθ: the scattering cross-section, for a plane wave of unit amplitude."""
        return 2 * np.pi * float(np.mean(self._far_power(1)))

    def flux(self) -> np.ndarray:
        """∫ ∂u/∂n ds over each curve, with n = `boundary.normals`; for a system, (curves, 2) of traction."""
        boundary, own, medium = self.boundary, self._fields[0], self._medium
        self._check_stresses()
        if medium.is_scale_free and medium.jump is not None and own.charges is not None:
            # Gauss's law: only the charges within a curve send flux through it.
            within = enclosed(boundary, over_each_curve(boundary, own.charges), SIDES[self.region])
            flux = -2 * medium.jump * within * (-1.0) ** boundary.depth[:, None]
        else:
            with accuracy_checked_elsewhere():  # rounding at a corner is large only over a tiny length
                slopes = [op.traction().on(boundary, self.region, **self._options) @ x for op, x in own.layers()]
            flux = over_each_curve(boundary, np.sum(slopes, axis=0))
        return flux[:, 0] if flux.shape[1] == 1 else flux

    def force(self) -> np.ndarray:
        """(curves, 2): the force of the fluid or solid in the region on the body behind each curve."""
        if self.kernel.shape != (2, 2):
            raise QbxError(f"force is for Stokes flow and elasticity; for {self.kernel.name!r} use flux()")
        return SIDES[self.region] * self.flux()

    def save(self, path: Any) -> None:
        """Write an .npz file that `qbx.load` reopens."""
        from qbxgen.io.results.result_file import save

        save(path, self)

    def plot(
        self,
        ax: Any = None,
        *,
        window: Any = None,
        part: str = "real",
        resolution: int | None = None,
        add: Any = None,
        colorbar: bool = True,
        **style: Any,
    ) -> Any:
        """Draw the field, the total one for scattering, on Matplotlib axes or a new figure; return the axes.

        Args:
            window: (xmin, xmax, ymin, ymax).
            part: "real", "imag" or "abs".
            resolution: points along the longer side; by default ten to a wavelength, from 240 to 1200.
            add: a function of (m, 2) points to add to the field, such as a background flow.
            style: for `imshow`, such as `cmap`, `vmin` and `vmax`.
        """
        from qbxgen.plotting import picture, plots

        sampled = picture.sample(self, window, part, resolution, add)
        return plots.draw_field(self, sampled, ax or plots.new_axes(sampled), colorbar, **style)

    def plot_far_field(self, ax: Any = None, **style: Any) -> Any:
        """Draw |u∞| in decibels on Matplotlib axes, or new polar ones; return the axes."""
        from qbxgen.plotting import plots

        self.far_field(0.0)  # refuse before a figure is opened
        return plots.draw_far_fields([self], ax or plots.new_axes(None), **style)
