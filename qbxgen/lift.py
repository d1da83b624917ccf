"""Potential flow past an airfoil, with the Kutta condition.

Let f map the outside of the airfoil onto the outside of the unit circle, with z ≈ c·f + a₀ + a₁/z far away. The
bounded harmonic function W that equals z on the airfoil is z − c·(f − 1/f̄), so one Dirichlet problem gives f, and
with it the flow at every angle α. The trailing edge goes to exp(iθ), and the Kutta condition is Γ = 4πc·sin(α − θ).
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

import numpy as np
from numpy.typing import ArrayLike

from qbxgen.errors import QbxError, accuracy_checked_elsewhere, warn_accuracy
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.curve import Curve, as_curves
from qbxgen.geometry.curves.proximity import closest
from qbxgen.problems import solve
from qbxgen.solution import Solution
from qbxgen.solvers.trailing_edge import TrailingEdge, find_trailing_edge
from qbxgen.support.arguments import as_count, as_points, as_positive, as_reals, as_tolerance
from qbxgen.support.display import card, sketch
from qbxgen.support.double_double import to_complex, to_pairs
from qbxgen.support.limits import MAX_VALUES
from qbxgen.symbolic.catalog import kernel

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LEAST_GAIN = 10.0  # by about how much the limit at the trailing edge magnifies the error of W


@dataclass(frozen=True, eq=False, repr=False)
class PotentialFlow:
    """A wind of speed 1 at each of `angles` from the x-axis. Results have a first axis for the angles, if they have.

    Attributes:
        circulation: Γ, clockwise. The lift on a unit span is density × speed² × Γ.
        lift: the lift coefficient, 2Γ/chord.
        moment: the coefficient of the pitching moment about the quarter chord, positive nose up.
        zero_lift_angle, chord, airfoil, boundary.
        trailing_edge: its parameter t on the airfoil.
        error_estimate: of the lift, relative to its slope.

    Examples:
        >>> flow = qbx.potential_flow(qbx.curves.circle(), np.pi / 6, trailing_edge=0)
        >>> flow.pressure_coefficient([[0, 1]]).round(6), flow.velocity([[0, 1]]).shape
        (array([-6.464102]), (1, 2))
    """

    airfoil: Curve
    angles: np.ndarray
    chord: float
    zero_lift_angle: float
    error_estimate: float
    _edge: TrailingEdge
    _map: Solution  # W, with z measured from the trailing edge
    _series: tuple[float, complex, complex]  # c, a₀ and a₁

    def _repr_html_(self) -> str:
        arrays = {"angle, in degrees": np.degrees(self.angles), "lift": self.lift, "moment": self.moment}
        facts = {name: np.array2string(np.asarray(x), precision=5, threshold=8) for name, x in arrays.items()}
        estimate = {"error estimate": f"{self.error_estimate:.1e}"}
        return card("Potential flow", facts | estimate, sketch([self.airfoil.outline()]))

    def __repr__(self) -> str:
        lift = np.array2string(self.lift, precision=5, threshold=8)
        return f"<Potential flow: lift coefficient {lift}, error estimate {self.error_estimate:.1e}>"

    @property
    def boundary(self) -> Boundary:
        return cast(Boundary, self._map.boundary)

    @property
    def trailing_edge(self) -> float:
        return self._edge.t

    @property
    def circulation(self) -> np.ndarray:
        return 4 * np.pi * self._series[0] * np.sin(self.angles - self.zero_lift_angle)

    @property
    def lift(self) -> np.ndarray:
        return 2 * self.circulation / self.chord

    @property
    def moment(self) -> np.ndarray:
        (_, centre, dipole), wind = self._series, np.exp(-1j * self.angles)
        arm = centre - 0.75 * (self._edge.nose - self._edge.point)
        return -2 * (2 * np.pi * (dipole * wind**2).imag + self.circulation * (arm * wind).real) / self.chord**2

    def _difference(self, points: np.ndarray) -> np.ndarray:
        """f − 1/f̄."""
        return (to_complex(points) - self._edge.point - self._map(points)) / self._series[0]

    def stream_function(self, points: ArrayLike) -> np.ndarray:
        """At (m, 2) points: 0 on the airfoil, and NaN within it."""
        difference, wind = self._difference(as_points(points, "points")), np.exp(-1j * self.angles)[..., None]
        vortex = self.circulation[..., None] / (2 * np.pi) * np.arcsinh(abs(difference) / 2)
        return self._series[0] * (wind * difference).imag + vortex

    def velocity(self, points: ArrayLike) -> np.ndarray:
        """(..., m, 2) at (m, 2) points, which may lie on the airfoil."""
        points = as_points(points, "points")
        with accuracy_checked_elsewhere():  # beside a corner rounding limits the slopes, but not their sum
            difference, (along_x, along_y) = self._difference(points), self._map.gradient(points).T
        slope, conjugate = 1 - (along_x - 1j * along_y) / 2, -(along_x + 1j * along_y) / 2  # c·f′, and its f̄′/f̄²
        radius = np.exp(np.arcsinh(abs(difference) / 2))
        # The slopes give f up to its sign. That is the sign of f − 1/f̄, which on the airfoil grows along the normal.
        with np.errstate(invalid="ignore"):
            f = radius * np.exp(0.5j * np.angle(slope / conjugate.conj()))
            outward = np.where(radius > 1 + 1e-5, difference, slope * self._normals(points))
            f *= np.sign((f * outward.conj()).real)
            wind, vortex = np.exp(-1j * self.angles)[..., None], self.circulation[..., None] / (2 * np.pi)
            return to_pairs((slope * (wind - 1 / (wind * f**2) + 1j * vortex / (self._series[0] * f))).conj())

    def _normals(self, points: np.ndarray) -> np.ndarray:
        from scipy.spatial import KDTree

        panels, nodes = self.boundary.panels, self.boundary.nodes
        nearest = KDTree(self.boundary.points).query(points, k=4 * nodes)[1] // nodes
        pairs = np.repeat(points, nearest.shape[1], axis=0)
        s, offset = closest(panels, nearest.ravel(), to_complex(pairs), np.zeros(len(pairs), complex))
        best = abs(offset).reshape(nearest.shape).argmin(axis=1) + nearest.shape[1] * np.arange(len(points))
        return -1j * panels.velocity(nearest.ravel()[best], s[best])

    def pressure_coefficient(self, points: ArrayLike) -> np.ndarray:
        """1 − speed², at (m, 2) points such as `flow.airfoil(t)`."""
        return 1 - np.square(self.velocity(points)).sum(axis=-1)

    def surface(self, count: int = 300) -> np.ndarray:
        """(count, 2) points once round from the trailing edge, crowded toward it and the nose."""
        count = as_count(count, "count", 2, MAX_VALUES)
        half = (1 - np.cos(np.pi * (np.arange(count // 2) + 0.5) / (count // 2))) / 2
        start, to_nose = self._edge.t, (self._edge.nose_t - self._edge.t) % 1
        return self.airfoil(np.append(start + to_nose * half, start + to_nose + (1 - to_nose) * half) % 1)

    def plot_pressure(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the pressure coefficient along the chord at each angle, on Matplotlib axes or a new figure."""
        from qbxgen.plotting.pressure import draw_pressure

        return draw_pressure(ax, *self._pressure_curves())

    def _pressure_curves(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        points, edge = self.surface(), self._edge
        z = (to_complex(points) - edge.nose) / (edge.point - edge.nose)
        return z, np.atleast_2d(self.pressure_coefficient(points)), np.atleast_1d(self.angles), np.atleast_1d(self.lift)


def potential_flow(
    airfoil: Curve | list[Curve],
    angles: ArrayLike = 0.0,
    *,
    trailing_edge: float | None = None,
    chord: float | None = None,
    tol: float = 1e-8,
    **options: object,
) -> PotentialFlow:
    """The flow that leaves an airfoil smoothly at its trailing edge. Any number of angles cost the same.

    Args:
        airfoil: one closed curve, or a list that holds one, as `curves.read` gives.
        angles: of the wind from the x-axis, in radians: one, or a list.
        trailing_edge: its parameter t. By default the corner at the rear, or the middle of a blunt end.
        chord: the length that coefficients refer to; by default from the trailing edge to the furthest point.
        options: `solver`, `comm` and `device`, as for `solve`.

    Examples:
        >>> flow = qbx.potential_flow(qbx.curves.circle(), np.pi / 6, trailing_edge=0)
        >>> (flow.circulation / np.pi).round(8)  # 4π sin α
        2.0
    """
    curves, angles, tol = as_curves(airfoil, "airfoil"), as_reals(angles, "angles"), as_tolerance(tol)
    if len(curves) != 1 or not curves[0].closed:
        found = f"{len(curves)} curves" if len(curves) > 1 else "an open curve"
        raise QbxError(f"the Kutta condition is for one closed airfoil, not {found}; choose one, or give it thickness")
    if angles.ndim > 1 or (abs(angles) > np.pi).any():
        raise QbxError("angles must be one angle or a list, in radians from −π to π; multiply degrees by π/180")
    edge = find_trailing_edge(curves[0], trailing_edge)
    length = abs(edge.nose - edge.point)
    chord = length if chord is None else as_positive(chord, "chord")

    def shifted(points: np.ndarray) -> np.ndarray:
        return to_complex(points) - edge.point

    z, gain = edge.approach(), _LEAST_GAIN
    with accuracy_checked_elsewhere():
        for _ in range(2):
            own_tol = max(tol / (3 * gain), 1e-13)
            W = solve(kernel("laplace"), curves, dirichlet=shifted, tol=own_tol, **options)  # type: ignore[arg-type]
            difference = z - edge.point - W(to_pairs(z))
            angle, change = edge.limit(np.unwrap(np.angle(difference)))
            # Beside a short blunt end the difference is small, and W must be more accurate for its angle.
            gain = max(_LEAST_GAIN, 0.1 * length / abs(difference).max())
            if (error := max(change, gain * W.error_estimate)) <= tol or gain == _LEAST_GAIN:
                break
        ring = 3 * length * np.exp(2j * np.pi * np.arange(64) / 64)
        values = W(to_pairs(edge.point + ring))
    series = float(np.sqrt((values * ring.conj()).mean().real)), values.mean(), (values * ring).mean()
    if error > tol:
        warn_accuracy(f"the lift reached an error of about {error:.1e}, not tol={tol:g}; ask for a larger tol")
    return PotentialFlow(curves[0], angles, chord, angle, error, edge, W, series)
