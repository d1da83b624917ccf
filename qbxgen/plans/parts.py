"""The linear maps that a plan is made of. Each takes and gives flat vectors, and has `.T` and `toarray`."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.nodes import Nodes
from qbxgen.plans.local_rule import LocalRule
from qbxgen.plans.summation import assembled
from qbxgen.quadrature.global_rule import GlobalRule
from qbxgen.quadrature.options import Options
from qbxgen.quadrature.rule import Rule
from qbxgen.quadrature.targets import Targets, locate
from qbxgen.runtime.sums import Interaction
from qbxgen.support.limits import require_memory
from qbxgen.support.points import Points
from qbxgen.support.processes import Processes
from qbxgen.symbolic.integrand import Integrand


@dataclass(frozen=True)
class Potential:
    """A sum of layers from the nodes of a grid to `count` targets."""

    rule: Rule
    nodes: int
    count: int
    processes: Processes
    is_transposed: bool = False

    @classmethod
    def of(
        cls, integrand: Integrand, grid: Any, where: Nodes | np.ndarray, options: Options, processes: Processes
    ) -> "Potential":
        if not isinstance(where, Nodes) and integrand.vectors[0]:
            on_curve(grid, where, 'a derivative along "n" or "t"', 'use .diff("x") and .diff("y")')
        if options.method == "global" or (
            options.method == "auto" and (options.places_centres or not isinstance(grid, Boundary))
        ):
            return cls(GlobalRule(integrand, grid, where, options, processes), len(grid), len(where), processes)
        if not isinstance(grid, Boundary):
            raise QbxError(f"method={options.method!r} needs panels; use rule='gauss', or method='global'")
        return cls(LocalRule(integrand, grid, where, options, processes), len(grid), len(where), processes)

    @property
    def dtype(self) -> np.dtype:
        return self.rule.interaction.dtype

    @property
    def shape(self) -> tuple[int, int]:
        rows, cols = self.rule.interaction.shape
        sizes = self.count * rows, self.nodes * cols
        return sizes[::-1] if self.is_transposed else sizes

    @property
    def T(self) -> "Potential":
        return replace(self, is_transposed=not self.is_transposed)

    def __matmul__(self, vector: np.ndarray) -> np.ndarray:
        rule, (rows, cols) = self.rule, self.rule.interaction.shape
        if self.is_transposed:
            values = vector.reshape(-1, rows)
            return self.processes.sum(rule.transposed(values if rule.owned is None else values[rule.owned])).ravel()
        return assembled(rule.apply(vector.reshape(-1, cols)), rule.owned, self.count, self.processes).ravel()

    def toarray(self) -> np.ndarray:
        return assembled(self.rule.dense(), self.rule.owned, self.count, self.processes).reshape(self.shape)


Chain = list[Any]  # a product of sparse matrices, potentials and sums


class Sum:
    """A sum of chains."""

    def __init__(self, chains: list[Chain]) -> None:
        self.chains = chains
        self.shape: tuple[int, int] = chains[0][0].shape[0], chains[0][-1].shape[1]
        self.dtype = np.result_type(float, *(part.dtype for chain in chains for part in chain))

    @property
    def T(self) -> "Sum":
        return Sum([[part.T for part in reversed(chain)] for chain in self.chains])

    def __matmul__(self, vector: np.ndarray) -> np.ndarray:
        result = np.zeros(self.shape[0], np.result_type(self.dtype, vector))
        for chain in self.chains:
            term = vector
            for part in reversed(chain):
                term = part @ term
            result += term
        return result

    def toarray(self) -> np.ndarray:
        require_memory(
            4.0 * self.dtype.itemsize * np.prod(self.shape, dtype=float),
            "the dense matrix",
            "apply the operator with @",
        )
        result = np.zeros(self.shape, self.dtype)
        for first, *rest in self.chains:
            term = first.toarray()
            for part in rest:
                term = term @ (part if sparse.issparse(part) else part.toarray())
            result += term
        return result

    def potentials(self) -> list[Potential]:
        parts = [part for chain in self.chains for part in chain]
        nested = [inner for part in parts if isinstance(part, Sum) for inner in part.potentials()]
        return [part for part in parts if isinstance(part, Potential)] + nested


def on_curve(grid: Any, where: Nodes | np.ndarray, what: str, mend: str) -> Targets:
    targets = locate(where, grid if isinstance(grid, Boundary) else grid.boundary)
    if not targets.all_on_curve:
        stray = np.setdiff1d(np.arange(len(targets)), targets.on_curve)[0]
        raise QbxError(f"{what} exists only on the curve, but points[{stray}] is off it; {mend}")
    return targets


def restriction(grid: Any, where: Nodes | np.ndarray, derivative: bool = False) -> Any:
    """The sparse matrix from nodal values to their values, or arc-length derivatives, at targets on the curve."""
    if where is grid and not derivative:
        return sparse.identity(len(grid), format="csr")
    targets = on_curve(grid, where, "the identity, like a jump term,", "leave it out of the operator")
    if isinstance(grid, Boundary):
        return grid.interpolation(targets.panel, targets.s, derivative)
    # A trapezoidal grid interpolates to the panels of its curves, which do the rest.
    boundary, unit = grid.boundary.refined(np.ceil(np.log2(1 + grid.nodes / 32))), np.eye(len(grid))
    to_panels = [grid.interpolate(unit, boundary.t[boundary.curve_index == i], i) for i in range(len(grid.curves))]
    return sparse.csr_matrix(restriction(boundary, where, derivative) @ np.vstack(to_panels))


def for_each_component(matrix: Any, cols: int) -> Any:
    return matrix if cols == 1 else sparse.kron(matrix, sparse.identity(cols), format="csr")


def jump_term(integrand: Integrand, grid: Any, where: Nodes | np.ndarray, device: Any) -> Any:
    """The exterior jump as a sparse matrix, with its factors evaluated by generated code."""
    targets = on_curve(grid, where, "a jump term", "use principal_value='average'")
    place, (rows, cols), count = targets.boundary.sample(targets.panel, targets.s), integrand.shape, len(targets)
    frames = np.stack([place.normals, np.outer(place.curvature, [1, 0])], axis=1)
    factors = Interaction(integrand.viewed("jump"), device).matrix(
        Points.at(np.ones((count, 2)), vectors=frames), Points.at(np.zeros((1, 2)))
    )
    result = sparse.csr_matrix((count * rows, len(grid) * cols))
    for derivative, blocks in zip(
        (False, True), np.split(factors.reshape(count, rows, 2 * cols), 2, axis=2), strict=True
    ):
        if blocks.any():
            diagonal = sparse.bsr_matrix((blocks, np.arange(count), np.arange(count + 1)))
            result = result + diagonal @ for_each_component(restriction(grid, where, derivative), cols)
    return result.tocsr()
