"""The random choices that make a problem."""

import zlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial.transform import Rotation

import qbxgen as qbx

AMBIENT = 300.0  # an offset of the potential, such as a temperature in kelvin


@dataclass(frozen=True)
class Placement:
    """The map from a family's own frame: scale, turn by `angle` about `axis`, then shift."""

    scale: float
    angle: float
    axis: np.ndarray
    shift: np.ndarray

    @property
    def dim(self):
        return len(self.shift)

    @property
    def rotation(self):
        return Rotation.from_rotvec(self.angle * self.axis).as_matrix()[: self.dim, : self.dim]

    @property
    def flux_unit(self):
        """Of a flux or a force, where the values and the coefficients are of order one."""
        return self.scale ** (self.dim - 2)

    def shape(self, shape):
        turn = {"axis": self.axis} if self.dim == 3 else {}
        return shape.moved(self.shift, self.angle, self.scale, **turn)

    def ball(self, radius=1.0, height=0.0):
        """A sphere or a circle, with its centre at this height on the last axis."""
        make = qbx.surfaces.sphere if self.dim == 3 else qbx.curves.circle
        return self.shape(make(radius, height * np.eye(self.dim)[-1]))

    def vectors(self, vectors):
        return np.asarray(vectors, float) @ self.rotation.T

    def points(self, points):
        return self.shift + self.scale * self.vectors(points)

    def local(self, points):
        return (points - self.shift) @ self.rotation / self.scale


class Draw:
    """Each choice has a name and a random stream of its own, so that fixing one in `given` changes no other."""

    def __init__(self, seed, family, index, dim, given=None):
        self.dim = dim
        self.parameters = {}
        self._key = [seed, zlib.crc32(family.encode()), index]
        self._given = given or {}

    def stream(self, name):
        return np.random.default_rng([*self._key, zlib.crc32(name.encode())])

    def _noted(self, name, value):
        self.parameters[name] = self._given.get(name, value)
        return self.parameters[name]

    def between(self, name, low, high):
        return self._noted(name, _as_printed(self.stream(name).uniform(low, high)))

    def decades(self, name, start, end, skew=1):
        """Uniform in the logarithm. A `skew` above 1 favours the start."""
        fraction = self.stream(name).random() ** skew
        return self._noted(name, _as_printed(start * (end / start) ** fraction))

    def choice(self, name, *options):
        return self._noted(name, options[self.stream(name).integers(len(options))])

    def offset(self):
        return self.choice("offset", 0.0, AMBIENT)

    def directions(self, name, count):
        vectors = self.stream(name).normal(size=(count, self.dim))
        return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)

    def direction(self, name):
        return self.directions(name, 1)[0]

    def kernel(self, name, **values):
        return qbx.kernel(name + "3d" if self.dim == 3 else name, **values)

    @cached_property
    def place(self):
        scale = self.decades("scale", 1e-6, 1e3)
        distance = self.decades("distance", 1e-2, 1e4)  # from the origin, in units of the scale
        angle = self.between("angle", 0, 2 * np.pi)
        axis = self.direction("axis") if self.dim == 3 else np.array([0.0, 0.0, 1.0])
        return Placement(scale, angle, axis, scale * distance * self.direction("shift"))


def _as_printed(number):
    """Three digits, so that a problem's line holds its parameters exactly."""
    return float(f"{number:.3g}")
