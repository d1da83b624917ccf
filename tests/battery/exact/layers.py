"""Concentric spheres or circles, with a coefficient in each layer.

A field of one angular pattern is a sum of a few powers of r. Its values and fluxes are continuous between layers, which
gives a small linear system. Contrasts make that ill-conditioned, so it is solved with many digits.

The powers for solids are from Love, Mathematical Theory of Elasticity, ch. 5 and 11. With ν = 1/2 they are flows.
"""

from typing import NamedTuple

import mpmath
import numpy as np

DIGITS = 60


class Power(NamedTuple):
    """The field `value`·r^exponent, whose flux along r is coefficient·`flux`·r^(exponent − 1)."""

    exponent: int
    value: tuple
    flux: tuple


def dipole(dim):
    """The potential f(r)·cos θ."""
    return [Power(p, (1,), (p,)) for p in (1, 1 - dim)]


def twist(dim):
    """The motion f(r)·(axis × x/r), whose traction is μ(f′ − f/r)."""
    return [Power(p, (1,), (p - 1,)) for p in (1, 1 - dim)]


def swelling(dim, nu):
    """Lamé's displacement f(r)·x/r, whose traction is 2μf′ + λ·div u. In the plane it is plane strain."""
    lame = 2 * nu / (1 - 2 * nu)
    return [Power(1, (1,), (2 + dim * lame,)), Power(1 - dim, (1,), (2 - 2 * dim,))]


def translation(nu):
    """In space, U(r) times the radial part of a fixed vector, plus V(r) times the rest.

    The tractions are 2μU′ + λ·div u and μ(V′ + (U − V)/r). The first power is that of a point force.
    """

    def power(p, radial, tangential, dilatation=0):
        return Power(p, (radial, tangential), (2 * p * radial + dilatation, (p - 1) * tangential + radial))

    point_force = power(-1, 4 - 4 * nu, 3 - 4 * nu, -4 * nu)
    return [point_force, power(-3, -2, 1), power(0, 1, 1), power(2, 4 * nu - 1, 3 - 2 * nu, -20 * nu)]


class Layers:
    """Layer i lies between radii[i] and radii[i + 1].

    `inner` and `outer` are ("value", numbers) or ("flux", numbers). Where the first radius is 0 or the last is infinite
    they are ("amounts", numbers): of the powers that are unbounded at 0, or that do not decay.
    """

    def __init__(self, powers, radii, coefficients, inner, outer):
        self.powers, self.radii, self.coefficients = powers, radii, coefficients
        last = len(coefficients) - 1
        with mpmath.workdps(DIGITS):
            rows = [*self._rows(inner[0], 0, radii[0]), *self._rows(outer[0], last, radii[-1])]
            for layer, radius in enumerate(radii[1:-1]):
                for kind in ("value", "flux"):
                    rows += list(self._rows(kind, layer, radius) - self._rows(kind, layer + 1, radius))
            data = [*inner[1], *outer[1]]
            data += [0] * (len(rows) - len(data))
            amounts = mpmath.lu_solve(mpmath.matrix([list(row) for row in rows]), data)
        self.amounts = np.array(list(amounts), object)

    def _rows(self, kind, layer, radius):
        """(components, unknowns): what each amount adds to the value or the flux."""
        count = len(self.powers)
        rows = np.zeros((count // 2, count * len(self.coefficients)), object)
        own, r = rows[:, layer * count : (layer + 1) * count], mpmath.mpf(float(radius))
        if kind == "amounts":
            fixed = [j for j, power in enumerate(self.powers) if (power.exponent < 0) == (radius == 0)]
            own[range(len(fixed)), fixed] = 1
            return rows
        for j, (exponent, value, flux) in enumerate(self.powers):
            factor = r**exponent if kind == "value" else self.coefficients[layer] * r ** (exponent - 1)
            own[:, j] = [factor * x for x in (value if kind == "value" else flux)]
        return rows

    def at(self, distances, kind="value"):
        """(distances, components)"""
        layers = np.searchsorted(self.radii[1:-1], distances)
        with mpmath.workdps(DIGITS):
            rows = [self._rows(kind, layer, r) @ self.amounts for layer, r in zip(layers, distances, strict=True)]
        return np.array(rows, float)

    def largest(self):
        """Of the components of the value, over the finite layers and their walls."""
        finite = [max(radius, 1e-9) for radius in self.radii if radius < np.inf]
        return np.abs(self.at(np.linspace(finite[:-1], finite[1:], 12).ravel().tolist() + finite)).max()


def resistance(dim, radii, coefficients, start):
    """∫ dr/(coefficient·area) from each distance in `start` to the last radius."""
    inner, outer = np.array(radii[:-1]), np.array(radii[1:])
    begin = np.clip(np.reshape(start, (-1, 1)), inner, outer)
    each = (1 / begin - 1 / outer) / (4 * np.pi) if dim == 3 else np.log(outer / begin) / (2 * np.pi)
    return (each / coefficients).sum(axis=1)


def area(dim, radius):
    return 4 * np.pi * radius**2 if dim == 3 else 2 * np.pi * radius
