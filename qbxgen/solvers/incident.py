"""Incident waves and applied fields."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from qbxgen.errors import QbxError
from qbxgen.runtime.sums import Interaction
from qbxgen.solvers.medium import Medium
from qbxgen.support.arguments import as_directions, as_points, as_reals
from qbxgen.support.points import Points
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbolic.kernel import as_factor, is_scalar
from qbxgen.symbolic.layers import Layer


@dataclass(frozen=True)
class PlaneWave:
    angle: float  # of the direction's part in the xy plane
    amplitude: complex
    direction: tuple[float, ...] | None = None  # a unit vector in space

    def heading(self, dim: int) -> np.ndarray:
        return np.array(self.direction or [np.cos(self.angle), np.sin(self.angle), 0.0][:dim])

    def values(self, medium: Medium, points: np.ndarray, normals: np.ndarray | None, device: object) -> np.ndarray:
        """The wave, or its derivative along `normals`."""
        vector = 1j * (medium.wavenumber or 0) * self.heading(points.shape[1])
        phase, wave = points @ vector.imag, np.empty(len(points), complex)
        wave.real, wave.imag = np.cos(phase), np.sin(phase)  # several times faster than a complex exponential
        if vector.real.any():
            wave *= np.exp(points @ vector.real)
        return wave * (self.amplitude if normals is None else self.amplitude * (normals @ vector))


@dataclass(frozen=True)
class PointSource:
    position: tuple[float, ...]
    amplitude: complex

    def values(self, medium: Medium, points: np.ndarray, normals: np.ndarray | None, device: object) -> np.ndarray:
        along = () if normals is None else ("n",)
        integrand = Integrand.of((c * self.amplitude, Layer(bound, "S", along)) for c, bound in medium.G.parts)
        targets = Points.at(points, vectors=None if normals is None else normals[:, None])
        values = Interaction(integrand, device).matrix(targets, Points.at(np.array([self.position])))[:, 0]
        return np.where((points == self.position).all(axis=1), complex(np.nan, np.nan), values)


@dataclass(frozen=True)
class UniformField:
    gradient: tuple[float, ...]
    level: float = field(default=0.0, repr=False)  # that a solver has taken out of it

    def values(self, medium: Medium, points: np.ndarray, normals: np.ndarray | None, device: object) -> np.ndarray:
        gradient = np.array(self.gradient)
        return points @ gradient - self.level if normals is None else normals @ gradient


Incident = PlaneWave | PointSource | UniformField


def require_to_solve(incident: Incident, medium: Medium) -> None:
    """Refuse a field that does not solve the medium's equation."""
    vector = next(filter(None, (getattr(incident, name, None) for name in ("direction", "position", "gradient"))), None)
    if vector and len(vector) != medium.G.dim:
        raise QbxError(
            f"the incident field has {len(vector)} coordinates, but kernel {medium.G.name!r} has {medium.G.dim}; give "
            "as many"
        )
    if not isinstance(incident, UniformField):
        if medium.wavenumber is None:
            raise QbxError(
                f"scatter needs a Helmholtz kernel for a wave or a point source, not {medium.G.name!r}; use qbx.solve, "
                "or with Laplace's kernel a uniform_field"
            )
    elif not medium.is_scale_free or medium.G.shape != (1, 1) or not medium.is_free_space:
        raise QbxError(f"a uniform field needs the Laplace kernel, not {medium.G.name!r}; for waves use plane_wave")


def plane_wave(
    angle: ArrayLike | None = None, amplitude: complex = 1.0, *, direction: ArrayLike | None = None
) -> PlaneWave | list[PlaneWave]:
    """amplitude·exp(ik·x·e), where the unit vector e is along `direction`, or at `angle` (0) in the xy plane.

    The angle is in radians. Several angles, or (m, dim) directions, give a list.

    Examples:
        >>> len(qbx.plane_wave(np.radians([0, 30, 60])))
        3
    """
    if direction is None:
        angles = as_reals(0.0 if angle is None else angle, "angle")
        waves = [PlaneWave(float(x), _as_amplitude(amplitude)) for x in angles.ravel()]
        return waves if angles.ndim else waves[0]
    if angle is not None:
        raise QbxError("a plane wave takes an angle or a direction, not both; leave one out")
    waves = [
        PlaneWave(float(np.arctan2(e[1], e[0])), _as_amplitude(amplitude), tuple(e) if len(e) == 3 else None)
        for e in as_directions(direction, "direction", _dimension(direction, "direction")).tolist()
    ]
    return waves if np.ndim(direction) == 2 or not waves else waves[0]


def point_source(position: ArrayLike, amplitude: complex = 1.0) -> PointSource | list[PointSource]:
    """amplitude·G(x − position). Several positions, (m, dim), give a list.

    Examples:
        >>> u = qbx.scatter(qbx.kernel("helmholtz", k=1), qbx.curves.circle(), qbx.point_source((3, 0)))
        >>> abs(u.total([[1, 0]])).round(8)
        array([0.])
    """
    sources = [PointSource(x, _as_amplitude(amplitude)) for x in _vectors(position, "position")]
    return sources if np.ndim(position) == 2 or not sources else sources[0]


def uniform_field(gradient: ArrayLike = (1.0, 0.0)) -> UniformField | list[UniformField]:
    """gradient·x, a potential that solves Laplace's equation. Several gradients, (m, dim), give a list.

    Examples:
        >>> u = qbx.scatter(qbx.kernel("laplace"), qbx.curves.circle(), qbx.uniform_field((1, 0)))
        >>> u.total([[2, 0]]).round(8)  # x − x/r², round a conductor
        array([1.5])
    """
    fields = list(map(UniformField, _vectors(gradient, "gradient")))
    return fields if np.ndim(gradient) == 2 or not fields else fields[0]


def _dimension(given: ArrayLike, name: str) -> int:
    return 3 if as_reals(given, name).shape[-1:] == (3,) else 2


def _vectors(given: ArrayLike, name: str) -> list[tuple[float, ...]]:
    return list(map(tuple, as_points(given, name, _dimension(given, name)).tolist()))


def _as_amplitude(value: object) -> complex:
    if not is_scalar(value):
        raise QbxError(f"amplitude must be a number, not {value!r:.60}")
    return as_factor(value)
