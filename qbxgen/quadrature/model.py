"""The error model of local QBX: from a tolerance to an order, a centre distance, a near zone and a rule."""

from dataclasses import dataclass

import numpy as np

from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.quadrature.options import Options
from qbxgen.quadrature.traits import pole_order
from qbxgen.support.limits import MAX_ORDER
from qbxgen.symbolic.integrand import Integrand

# The field of a resolved density on a resolved panel is analytic within this many panel lengths.
CLEARANCE = 1 / 3


@dataclass(frozen=True)
class Model:
    pole: int  # the integrand grows like r^-pole
    digits: float  # the natural logarithm of 1/error that each part is held to
    ratio: float  # a centre's distance over the clearance around it
    order: int
    direct_order: int  # the order at which an expansion about the target itself is exact
    rho: float  # the plain rule is accurate outside this Bernstein ellipse of a panel
    fixed_nodes: int | None
    is_derived: bool  # some kernel declares no addition theorem

    @classmethod
    def of(cls, integrand: Integrand, boundary: Boundary, options: Options, is_noisy: bool = False) -> "Model":
        pole = pole_order(integrand)
        # Each derivative past the first magnifies a panel's errors by the curve's size over the panel's.
        fineness = np.median(boundary.atlas.size[boundary.panels.curve] / boundary.panels.lengths)
        error = max(options.tol / 10 / (3 * min(fineness, 1e3)) ** max(pole - 1, 0), 1e-16)
        digits = float(-np.log(error))
        # A closer centre needs a lower order, but magnifies rounding in a hypersingular or noisy integrand.
        ratio = 1 / 1250 if pole < 2 and not is_noisy else 1 / 6
        # A declared expansion is differentiated, which costs an order each time; a derived one is not.
        lost = max(len(x.target) * bool(x.kernel.declaration.addition_theorem) for x in integrand.layers)
        # Terms grow like a power of their order, most of all in the derived expansion of a rational kernel.
        growth = 3 + 2 * max(pole - 1, 0)
        # Rounding grows with the order too, and beyond this it outweighs what further terms of a strong pole gain.
        reach = digits + growth if pole < 2 else min(digits + growth, 32.0)
        order = int(np.ceil(reach / -np.log(ratio))) - 1 + lost
        return cls(
            pole,
            digits,
            ratio,
            min(max(order, 1 + lost), MAX_ORDER) if options.order is None else options.order,
            lost,
            max(float(np.exp((digits + 2.3 * max(pole, 1)) / 30)), 1.6),
            None if options.oversampling is None else max(options.oversampling * boundary.nodes // 2, 1),
            not all(x.kernel.declaration.addition_theorem for x in integrand.layers),
        )

    def floor(self, boundary: Boundary, fineness: float, waves: float) -> float:
        """`rounding_floor`, with what summing an expansion adds; the recurrences of a derived one add most."""
        coarsest = (boundary.atlas.size[boundary.panels.curve] / boundary.panels.lengths).min()
        is_expanded = self.pole > 1 and 2 * self.ratio * CLEARANCE * fineness > coarsest
        summed = (30 if self.is_derived else 6) * is_expanded * rounding_floor(self.pole, fineness)
        return float(max(summed, rounding_floor(self.pole, fineness, waves)))

    @property
    def far_tol(self) -> float:
        """For the FMM, whose hypersingular sums are far larger than what the correction leaves of them."""
        return max(10 * np.exp(-self.digits), 1e-14)

    @property
    def near_zone(self) -> float:
        """How far the near zone of a straight panel reaches, in panel lengths."""
        return (self.rho - 1 / self.rho) / 4

    def nodes(self, extent: np.ndarray, order: np.ndarray) -> np.ndarray:
        """Gauss nodes for s = scale·sinh(extent·v) on 0 < v < 1, an even number.

        The integrand has a pole of about twice the order at v = iπ/(2·extent), and grows away from it.
        """
        if self.fixed_nodes:
            return np.full(len(extent), self.fixed_nodes)
        height = np.pi / np.maximum(extent, 0.1)  # of the pole above an end of (−1, 1)
        rate = 2 * np.arccosh((height + np.hypot(height, 2)) / 2)
        # Poles 0 and 1 get one rule and one near zone, so a sum equals its parts even for a rough density.
        power = order - self.direct_order + max(self.pole, 1)
        # An upper bound, fitted to ∫ (i − u)^−power du for extents to 30, powers to 26 and errors to 1e-13.
        # It is generous enough to do without the model's margin of ten, but a stronger pole cancels more.
        digits = np.clip(self.digits - 2.3 + 4.5 * max(self.pole - 1, 0), 1, 35)
        for_pole = (0.73 * digits + 0.66 * power + 2.1 * np.sqrt(power * digits)) / rate + 1
        for_density = 6 + (1.5 + 0.27 * max(digits, 15)) * np.sqrt(1 + extent)
        return 2 * np.ceil(np.maximum(for_pole, for_density) / 2).astype(int)


def rounding_floor(pole: int, fineness: float | np.ndarray, waves: float = 0.0) -> np.ndarray:
    """The smallest tolerance that can be promised.

    `fineness` is the curve's size over a centre's distance, and `waves` is its size over the kernel's own length.
    """
    return np.maximum(max(1e-14, 2e-15 * waves), 5e-16 * (4 * fineness) ** max(pole - 1, 0))
