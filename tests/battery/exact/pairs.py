"""Two spheres or two circles, side by side or one inside the other."""

from dataclasses import dataclass

import numpy as np

DECAY = 36  # series run until their terms have fallen by exp(−DECAY)


@dataclass(frozen=True)
class Pair:
    """The unit ball at the origin, and one of this `radius` on the last axis. The gap is on the negative side.

    In bipolar or bispherical coordinates the two are surfaces of constant ξ = log(far focus's distance / near one's).
    """

    radius: float
    gap: float
    is_nested: bool = False

    @property
    def centre(self):
        return (self.radius if self.is_nested else -self.radius) - 1 - self.gap

    @property
    def first_xi(self):
        span = 2 * self.radius + (-self.gap if self.is_nested else self.gap)
        return np.arccosh(1 + self.gap * span / (2 * abs(self.centre)))

    @property
    def focus(self):
        """Half of the distance between the foci."""
        return np.sinh(self.first_xi)

    @property
    def middle(self):
        """The height of the point halfway between the foci."""
        return -np.cosh(self.first_xi)

    @property
    def second_xi(self):
        return (1 if self.is_nested else -1) * np.arcsinh(self.focus / self.radius)

    @property
    def separation(self):
        return self.first_xi - self.second_xi

    @property
    def terms(self):
        return int(DECAY / self.separation) + 5


def distances(points, heights):
    """(points, heights): to the places at these heights on the last axis."""
    off_axis = np.linalg.norm(points[:, :-1], axis=1, keepdims=True)
    return np.hypot(off_axis, points[:, -1:] - heights)


def images(pair, live):
    """Kelvin's images for the potential 1 on sphere number `live` and 0 on the other: charges over 4π, and heights.

    The image of q at the distance f from the centre of a sphere of radius a is −qa/f at a²/f. The even ones are those
    of the live sphere. In a nested pair that must be the inner one. (Maxwell, Treatise, vol. 1, ch. 11.)
    """
    radii, centres = (1.0, pair.radius), (0.0, pair.centre)
    charges, heights = [radii[live]], [centres[live]]
    for step in range(1, 2 * pair.terms):
        mirror = (live + step) % 2
        reach = heights[-1] - centres[mirror]
        charges.append(-charges[-1] * radii[mirror] / abs(reach))
        heights.append(centres[mirror] + radii[mirror] ** 2 / reach)
    return np.array(charges), np.array(heights)


def sphere_potential(pair, live, points):
    charges, heights = images(pair, live)
    return (charges / distances(points, heights)).sum(axis=1)


def sphere_capacitances(pair):
    first, _ = images(pair, 0)
    own = 4 * np.pi * first[::2].sum()
    if pair.is_nested:
        return own * np.array([[1, -1], [-1, 1]])
    second, _ = images(pair, 1)
    mutual = 4 * np.pi * first[1::2].sum()
    return np.array([[own, mutual], [mutual, 4 * np.pi * second[::2].sum()]])


def flow_potential(pair, points):
    """Of an ideal fluid, as the first sphere moves at the speed 1 along the axis and the second is fixed.

    Alone, it has the potential −z/2r³ of a dipole. The image of a dipole m is −m(a/f)³ at a²/f. (Lamb, Hydrodynamics,
    ch. 5.)
    """
    radii, centres = (1.0, pair.radius), (0.0, pair.centre)
    _, heights = images(pair, 0)
    mirrors = np.arange(1, len(heights)) % 2
    factors = -((np.take(radii, mirrors) / np.abs(heights[:-1] - np.take(centres, mirrors))) ** 3)
    moments = np.cumprod([-0.5, *factors])
    return (moments * (points[:, -1:] - heights) / distances(points, heights) ** 3).sum(axis=1)


def circle_potential(pair, points):
    """1 on the first circle and 0 on the second. It is linear in ξ. (Smythe, Static and Dynamic Electricity, ch. 4.)"""
    far, near = distances(points, pair.middle + pair.focus * np.array([-1, 1])).T
    return (np.log(far / near) - pair.second_xi) / pair.separation


def circle_capacitances(pair):
    return 2 * np.pi / pair.separation * np.array([[1, -1], [-1, 1]])


def drags(pair, speeds):
    """The forces on spheres that move along their axis at these two `speeds`, for the viscosity 1.

    The stream function is (cosh ξ − cos η)^(−3/2) Σ Uₙ(ξ)·(Pₙ₋₁ − Pₙ₊₁)(cos η), where Uₙ is a sum of exp(±pξ) with
    p = n − 1/2 and n + 3/2. On each sphere Uₙ and its slope are those of a uniform flow. The terms that grow toward a
    focus give the force on the sphere around it. (Stimson and Jeffery, Proc. R. Soc. A 111, 1926.)
    """
    first, second, focus = pair.first_xi, pair.second_xi, pair.focus
    forces = np.zeros(2)
    # The force of a sphere on itself converges like exp(−2nξ), which is slow for a large one however wide the gap.
    own_terms = int(DECAY / abs(second)) if speeds[1] else 0
    for n in range(1, max(2 * pair.terms, own_terms)):
        rates = np.array([n - 0.5, n + 1.5])
        uniform = focus**2 * n * (n + 1) / (np.sqrt(2) * (2 * n + 1)) * np.array([1, -1]) / (2 * rates)
        rows, data = [], []
        for xi, speed in zip((first, second), speeds, strict=True):
            rising, falling = np.exp(rates * (xi - first)), np.exp(rates * (second - xi))
            rows += [[*rising, *falling], [*(rates * rising), *(-rates * falling)]]
            terms = speed * uniform * np.exp(-rates * abs(xi))
            data += [terms.sum(), -np.sign(xi) * rates @ terms]
        amounts = np.linalg.solve(rows, data)
        forces[0] += (2 * n + 1) * amounts[:2] @ np.exp(-rates * first)
        forces[1] += (2 * n + 1) * amounts[2:] @ np.exp(-rates * abs(second))
    if pair.is_nested:
        forces[1] = -forces[0]
    return -4 * np.sqrt(2) * np.pi / focus * forces
