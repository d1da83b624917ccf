"""The error model on patches: from a tolerance to a near zone, a centre distance, an order and the nodes of a rule."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from qbxgen.geometry.surfaces.boundary import SurfaceBoundary
from qbxgen.quadrature.options import Options
from qbxgen.quadrature.traits import has_angular_factors, poles_in_space
from qbxgen.support import cache as disk
from qbxgen.support.limits import MAX_ORDER
from qbxgen.symbolic.integrand import Integrand

MOST_PAIRS = 96  # of nodes on a line

Zero = tuple[np.ndarray | float, np.ndarray | float]  # real and imaginary part


@cache
def half_rules() -> np.ndarray:
    """The positive halves of the Gauss rules of 2, 4, ... nodes, one after another."""
    if (content := disk.load(name := f"gauss-{MOST_PAIRS}.rules")) is None:  # they take a third of a second
        from scipy.special import roots_legendre

        rules = np.vstack([np.column_stack(roots_legendre(2 * m))[m:] for m in range(1, MOST_PAIRS + 1)])
        disk.save(name, content := rules.tobytes())
    return np.frombuffer(content).reshape(-1, 2).copy()


@dataclass(frozen=True)
class Model:
    pole: int  # the integrand grows like r^-pole
    is_weak: bool  # along the surface, at most like 1/r
    tol: float
    error: float  # that each pair is held to
    ratio: float  # a centre's distance over the clearance around it
    order: int
    rho: float  # the plain rule is accurate outside this Bernstein ellipse of every line of a patch
    shear: float  # of the worst patch

    @classmethod
    def of(cls, integrand: Integrand, boundary: SurfaceBoundary, options: Options) -> "Model":
        pole, is_weak = poles_in_space(integrand)
        # Each derivative past the first magnifies a patch's errors by the surface's size over the patch's.
        fineness = np.quantile(boundary.sizes / boundary.patches.speeds.max(axis=1), 0.9)
        share = 2 if pole < 2 else 1 / 4 if is_weak else 1 / 50
        shear = float(boundary.patches.shears.max())
        share /= shear**4
        error = max(options.tol * share / (20 if has_angular_factors(integrand) else 1), 1e-15)
        ratio = 1 / 200 if pole < 3 else 1 / 30
        beside_sides = np.max(boundary.sizes / boundary.widths) * boundary.order**2  # the size over a node's clearance
        order = int(np.ceil(np.log(max(error / (beside_sides / 100) ** max(pole - 2, 0), 1e-16)) / np.log(ratio))) - 1
        rho = (3.0 ** max(pole, 1) * fineness ** max(pole - 2, 0) / error) ** (1 / (2 * boundary.order + 1))
        return cls(
            pole,
            is_weak,
            options.tol,
            error,
            ratio,
            min(max(order, 1), MAX_ORDER) if options.order is None else options.order,
            max(rho, 1.6),
            shear,
        )

    @property
    def ellipse(self) -> float:
        """Its semi-major axis."""
        return (self.rho + 1 / self.rho) / 2

    @property
    def far_tol(self) -> float:
        return max(self.tol / (2 if self.pole < 3 else 20), 1e-14)

    def floor(self, fineness: float) -> float:
        """The least tolerance that can be promised, where `fineness` is a surface's size over a centre's distance."""
        return max(2e-13, 1e-15 * fineness ** max(self.pole - 2, 0))

    @property
    def floor_of_shear(self) -> float:
        """Fitted to slender ellipsoids, on whose patches the survey misplaces the zeros of the distance."""
        return 2e-11 * self.shear**6 if self.shear > 2 else 0.0

    def pairs(
        self,
        limits: tuple[np.ndarray | float, np.ndarray | float],
        centre: np.ndarray | float,
        scale: np.ndarray,
        zeros: list[Zero],
        smooth: np.ndarray,
        order: np.ndarray | int,
        fineness: np.ndarray,
    ) -> np.ndarray:
        """Half the Gauss nodes x for centre + scale·sinh(x) between the `limits`.

        The integrand is singular at the `zeros`, and is otherwise such that `smooth` nodes would do with no map. A
        hypersingular one cancels the more, the greater the `fineness`: the surface's size over the distance from it.
        """
        (low, high), digits = ((x - centre) / scale for x in limits), float(-np.log(self.error))
        if self.pole > 2:
            digits = np.minimum(digits + (self.pole - 2) * np.log(fineness), 38)
            smooth = smooth * (digits / -np.log(self.error)) ** 0.3
        start, stop, axis = np.arcsinh(low), np.arcsinh(high), np.full(len(scale), np.inf, scale.dtype)
        for real, imaginary in zeros:
            x, y = _arcsinh((real - centre) / scale, imaginary / scale)
            axis = np.minimum(axis, np.sqrt((x - start) ** 2 + y**2) + np.sqrt((x - stop) ** 2 + y**2))
        extent = stop - start
        power = max(self.pole - 1, 0) + order
        for_pole = (digits * (1 + 0.06 * np.log1p(extent)) + 0.4 * power + np.sqrt(power * digits) * (power > 1)) / (
            2 * np.arccosh(np.maximum(axis / extent, 1.0001))
        )
        steepest = np.sqrt(1 + np.maximum(low**2, high**2)) * extent / (high - low)
        for_density = smooth * np.sqrt(steepest) + (0.1 if self.is_weak else 0.25) * np.sqrt(digits * extent)
        # Very close to a patch's side, all of a jump comes from a peak at one end of the lines.
        margin = np.where(scale < 1e-3, 1.25, 1)
        nodes = margin * np.maximum(for_pole + 0.35 * smooth, for_density)
        return np.ceil(nodes / 2).clip(1, MOST_PAIRS).astype(np.int32)


def _arcsinh(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of x + iy, in two parts; several times faster than NumPy's complex one."""
    mean = np.maximum((np.sqrt(x**2 + (y + 1) ** 2) + np.sqrt(x**2 + (y - 1) ** 2)) / 2, 1)
    return np.copysign(np.arccosh(mean), x), np.arcsin(np.minimum(y / mean, 1))
