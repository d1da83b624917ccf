"""A field given by layer densities."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from qbxgen.geometry.discretizations import AnyBoundary, AnyNodes
from qbxgen.operators import D, Operator, S, multipole
from qbxgen.solvers.medium import Medium
from qbxgen.support.indexing import blocks
from qbxgen.symbolic.kernel import Kernel

_POINTS_AT_ONCE = 2**20
Mix = Mapping[str, complex]  # a factor for some of the LAYERS
LAYERS: dict[str, Callable[[Kernel], Operator]] = {"S": S, "D": D}
LAYERS |= {name: partial(multipole, directions=name) for name in ("n", "nn", "nt", "tt", "nnn", "ntt")}


def mixed(G: Kernel, mix: Mix) -> Operator:
    """A sum of `LAYERS`, which a plan fuses into one."""
    first, *rest = (factor * LAYERS[layer](G) for layer, factor in mix.items())
    return sum(rest, first)


def flux_of(medium: Medium, mix: Mix) -> Operator:
    """For a plate it is the slope."""
    return mixed(medium.G, mix).diff("n") if medium.order == 4 else mixed(medium.G, mix).traction()


def monomials(boundary: AnyBoundary, points: np.ndarray) -> np.ndarray:
    """(m, 3): 1, x and y, from the first node of the boundary."""
    return np.column_stack([np.ones(len(points)), (points - boundary.points[0])[:, :2]])


class Density(NamedTuple):
    mix: Mix
    values: np.ndarray  # (n, cols)


@dataclass(frozen=True)
class Field:
    """The potentials of `densities` on `boundary`, plus `monomials` times `polynomial`, which is (3, cols)."""

    G: Kernel
    boundary: AnyBoundary
    densities: tuple[Density, ...]
    polynomial: np.ndarray | None = None
    offset: np.ndarray | None = None  # (cols,) a constant of the total field that the densities leave out
    cancellation: float = 1.0  # how many times larger than the field its terms are, as across a thin gap

    def density_of(self, layer: str) -> np.ndarray:
        """(n, cols)"""
        zero = np.zeros((len(self.boundary), self.G.shape[1]))
        return sum((mix[layer] * values for mix, values in self.densities if layer in mix), zero)

    def size_of_terms(self) -> float:
        """About the largest value that the layers would have if nothing in them cancelled."""
        medium, boundary = Medium(self.G), self.boundary
        dipoles, charges = (np.abs(self.density_of(layer)).max(axis=1) for layer in "DS")
        # The potential of each body's charge on its own skin, taken as a ball's or a disc's.
        totals = np.bincount(boundary.curve_index, boundary.weights * charges, len(boundary.curves))
        of_charges = totals / (2 * np.pi * boundary.atlas.size ** (boundary.dim - 2))
        waves = 1 + abs(medium.oscillation or 0) * boundary.atlas.size / 2  # their potential reaches only 1/k
        return float(max(abs(medium.jump or 0.5) * dipoles.max(), abs(medium.strength) * (of_charges / waves).max()))

    def derived(
        self, of: Callable[[Mix], Operator], rows: int, where: np.ndarray | AnyNodes, side: str, **options: object
    ) -> np.ndarray:
        """(m, rows): the sum of the operators that `of` makes of each mix, at points or at nodes on the edges."""
        total = np.zeros((len(where), rows))
        for mix, values in self.densities:
            if not len(where) or not values.any():
                continue
            if isinstance(where, AnyNodes):
                parts = [of(mix).on(self.boundary, side, targets=where, **options) @ values.ravel()]
            else:
                parts = [
                    of(mix).at(where[part], self.boundary, side, **options) @ values.ravel()
                    for part in blocks(len(where), _POINTS_AT_ONCE)
                ]
            total = total + np.concatenate(parts).reshape(len(where), -1)
        return total

    def at(self, where: np.ndarray | AnyNodes, side: str, along: str = "", **options: object) -> np.ndarray:
        """(m, cols): the field, or its derivative `along` an axis."""
        values = self.derived(lambda mix: mixed(self.G, mix).diff(*along), self.G.shape[0], where, side, **options)
        if self.polynomial is None:
            return values
        if along:
            return values + (self.polynomial["1xy".index(along)] if along != "z" else 0)
        return (
            values + monomials(self.boundary, where.points if isinstance(where, AnyNodes) else where) @ self.polynomial
        )
