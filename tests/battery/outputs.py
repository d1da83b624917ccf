"""What a problem asks for, and what each error is relative to."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np


class Tolerances(NamedTuple):
    """From 1e-2 to `tightest`. The greater the `skew`, the rarer the tight ones."""

    tightest: float
    skew: float


CHEAP = Tolerances(1e-5, 1)
DEAR = Tolerances(1e-5, 2.5)  # edges, narrow gaps or a system
DEARER = Tolerances(1e-4, 2.5)  # two of those
SYSTEM_WITH_EDGES = Tolerances(3e-3, 1)
NARROW = 0.03  # a gap, in radii, below which a problem in space is dearer


class Output(NamedTuple):
    name: str
    error: Callable  # of what the solve returned; relative, so that it compares with tol


class Problem(NamedTuple):
    solve: Callable  # takes tol=
    outputs: list[Output]
    tolerances: Tolerances = CHEAP


def largest(values):
    """The largest magnitude among numbers, or among the rows of a matrix."""
    return np.linalg.norm(np.reshape(values, (len(values), -1)), axis=1).max()


def field(place, points, exact, size):
    """`size` is the field's range over the region; or its largest magnitude, if it is complex or a vector.

    For scattering it is the size of the incident field, or of the total one if that is larger.
    """
    expected = place.vectors(exact) if np.ndim(exact) == 2 else exact
    return Output("field", lambda u: largest(u(place.points(points)) - expected) / size)


def integral(name, compute, exact, floor=0.0):
    """A flux, a charge, a force or a torque, relative to its own size.

    One that nearly cancels or vanishes has a `floor`: a tenth of what crosses its faces either way, or of what would
    at the mean rate over the whole boundary.
    """
    size = max(np.linalg.norm(exact), floor)
    return Output(name, lambda u: np.linalg.norm(compute(u) - exact) / size)


def flux(where, exact, floor=0.0):
    return integral(f"flux[{where}]", lambda u: _of(u.flux, where), exact, floor)


def force(where, exact, floor=0.0):
    return integral(f"force[{where}]", lambda u: _of(u.force, where), exact, floor)


def torque(where, about, exact):
    return integral(f"torque[{where}]", lambda u: _of(u.torque, where, about=about), exact)


def _of(method, where, **more):
    """`where` is a name, or the number of a body."""
    return method(where, **more) if isinstance(where, str) else method(**more)[where]


def capacitances(place, exact):
    """Each entry. Its floor is the lesser of its two diagonal entries in the plane, and a tenth of that in space."""
    exact = place.flux_unit * np.asarray(exact)
    share = 0.1 if place.dim == 3 else 1.0

    def entry(i, j):
        return integral(f"C[{i},{j}]", lambda C: C[i, j], exact[i, j], share * min(exact[i, i], exact[j, j]))

    return [entry(i, j) for i, j in np.ndindex(exact.shape)]


def far_field(directions, exact, size):
    """`size` is the largest over all directions."""
    where = directions if directions.shape[1] == 3 else np.arctan2(directions[:, 1], directions[:, 0])
    return Output("far field", lambda u: largest(u.far_field(where) - exact) / size)


def cross_section(exact):
    """It is the square of a field, so it is allowed twice the error."""
    return Output("cross-section", lambda u: abs(u.cross_section() - exact) / (2 * exact))
