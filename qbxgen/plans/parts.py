"""The linear maps that a plan is made of. Each takes and gives columns, (n, k), and has `.T` and `toarray`."""

from dataclasses import dataclass, replace
from functools import cached_property, reduce
from operator import matmul
from typing import TypeAlias, cast

import numpy as np
from scipy import sparse

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.graded import GradedBoundary
from qbxgen.geometry.curves.nodes import Nodes
from qbxgen.geometry.curves.trapezoid import TrapezoidGrid
from qbxgen.geometry.discretizations import AnyNodes
from qbxgen.plans.graded_rule import GradedRule
from qbxgen.plans.local_rule import LocalRule
from qbxgen.plans.summation import Assembly
from qbxgen.quadrature.global_rule import GlobalRule
from qbxgen.quadrature.options import Options
from qbxgen.quadrature.rule import Rule, for_each_component
from qbxgen.quadrature.targets import Targets, locate
from qbxgen.runtime.sums import Interaction
from qbxgen.runtime.tape import Tape, Vector
from qbxgen.support.memory import require_memory
from qbxgen.support.points import Points
from qbxgen.support.processes import Processes
from qbxgen.symbolic.integrand import Integrand


@dataclass(frozen=True)
class Potential:
    """A sum of layers from the nodes of `grid` to `count` targets."""

    rule: Rule
    grid: AnyNodes
    count: int
    tol: float
    processes: Processes
    is_transposed: bool = False

    @classmethod
    def of(
        cls, integrand: Integrand, grid: Nodes, where: Nodes | np.ndarray, options: Options, processes: Processes
    ) -> "Potential":
        if not isinstance(where, Nodes) and integrand.vectors[0]:
            on_curve(grid, where, 'a derivative along "n" or "t"', 'use .diff("x") and .diff("y")')
        rule: Rule
        if isinstance(grid, GradedBoundary):
            rule = GradedRule(integrand, grid, where, options, processes)
        elif options.method == "global" or (
            options.method == "auto" and (options.places_centres or not isinstance(grid, Boundary))
        ):
            rule = GlobalRule(integrand, grid, where, options, processes)
        elif isinstance(grid, Boundary):
            rule = LocalRule(integrand, grid, where, options, processes)
        else:
            raise QbxError(f"method={options.method!r} needs panels; use rule='gauss', or method='global'")
        return cls(rule, grid, len(where), options.tol, processes)

    @property
    def dtype(self) -> np.dtype:
        return self.rule.interaction.dtype

    @property
    def shape(self) -> tuple[int, int]:
        rows, cols = self.rule.interaction.shape
        sizes = self.count * rows, len(self.grid) * cols
        return sizes[::-1] if self.is_transposed else sizes

    @property
    def points(self) -> Points:
        return Points.at(self.grid.points, self.grid.low)

    @property
    def T(self) -> "Potential":
        return replace(self, is_transposed=not self.is_transposed)

    def __matmul__(self, columns: np.ndarray) -> np.ndarray:
        rule, (rows, cols), count = self.rule, self.rule.interaction.shape, columns.shape[1]
        if self.is_transposed:
            values = columns.T.reshape(count, -1, rows)[:, slice(None) if rule.owned is None else rule.owned]
            return self.processes.sum(np.column_stack([rule.transposed(x).ravel() for x in values]))
        own = rule.apply(columns.reshape(-1, cols)) if count == 1 else rule.apply_many(columns.reshape(-1, cols, count))
        return self.assembled(own).reshape(-1, count)

    @cached_property
    def assembled(self) -> Assembly:
        return Assembly(self.rule.owned, self.processes)

    def record(self, tape: Tape, density: Vector) -> Vector:
        return self.record_assembled(tape, self.rule.record(tape, density))

    def record_assembled(self, tape: Tape, own: Vector) -> Vector:
        if not self.assembled.is_needed:
            return own
        rows = self.rule.interaction.shape[0]
        return tape.through_host(lambda x: self.assembled(x.reshape(-1, rows)), own, self.shape[0], own.dtype)

    def toarray(self) -> np.ndarray:
        return self.assembled(self.rule.dense()).reshape(self.shape)

    def correction(self) -> sparse.csr_matrix:
        """What the rule adds to its plain sum, for the targets of all ranks."""
        own, rows = self.rule.correction(len(self.grid), self.count), self.rule.interaction.shape[0]
        if self.processes.size == 1:
            return own
        owned, parts = zip(*self.processes.gather((self.rule.owned, own)), strict=True)
        order = np.concatenate(owned).argsort()[:, None] * rows + np.arange(rows)
        return sparse.vstack(parts, format="csr")[order.ravel()]


@dataclass(frozen=True)
class LowRank:
    """`left @ right`, each dense or sparse, which is never multiplied out."""

    left: np.ndarray | sparse.spmatrix
    right: np.ndarray | sparse.spmatrix

    @property
    def dtype(self) -> np.dtype:
        return np.result_type(self.left.dtype, self.right.dtype)

    @property
    def shape(self) -> tuple[int, int]:
        return self.left.shape[0], self.right.shape[1]

    @property
    def T(self) -> "LowRank":
        return LowRank(self.right.T, self.left.T)

    def __matmul__(self, columns: np.ndarray) -> np.ndarray:
        return self.left @ (self.right @ columns)

    def record(self, tape: Tape, values: Vector) -> Vector:
        return tape.product(sparse.csr_matrix(self.left), tape.product(sparse.csr_matrix(self.right), values))

    def toarray(self) -> np.ndarray:
        return self.left @ _dense(self.right)


Part: TypeAlias = "Potential | LowRank | Sum | sparse.spmatrix"
Chain = list[Part]  # a product


class Sum:
    """A sum of chains."""

    def __init__(self, chains: list[Chain]) -> None:
        self.chains = chains
        self.shape: tuple[int, int] = chains[0][0].shape[0], chains[0][-1].shape[1]
        self.dtype: np.dtype = np.result_type(float, *(part.dtype for chain in chains for part in chain))

    @property
    def T(self) -> "Sum":
        return Sum([[part.T for part in reversed(chain)] for chain in self.chains])

    def __matmul__(self, columns: np.ndarray) -> np.ndarray:
        result = np.zeros((self.shape[0], columns.shape[1]), np.result_type(self.dtype, columns))
        for chain in self.chains:
            result += applied(chain, columns)
        return result

    def record(self, tape: Tape, values: Vector) -> Vector:
        """The steps that multiply one column."""
        if len(self.chains) == 1:
            return recorded(self.chains[0], tape, values)
        total = tape.cleared(self.shape[0], np.result_type(self.dtype, values.dtype))
        for chain in self.chains:
            if sparse.issparse(chain[0]):
                tape.add_product(chain[0], recorded(chain[1:], tape, values), total)
            else:
                tape.add(recorded(chain, tape, values), total)
        return total

    def toarray(self) -> np.ndarray:
        require_memory(
            4.0 * self.dtype.itemsize * np.prod(self.shape, dtype=float),
            "the dense matrix",
            "apply the operator with @",
        )
        result = np.zeros(self.shape, self.dtype)
        for chain in self.chains:
            result += _dense(reduce(matmul, (part if sparse.issparse(part) else part.toarray() for part in chain)))
        return result

    def potentials(self) -> list[Potential]:
        parts = [part for chain in self.chains for part in chain]
        nested = [inner for part in parts if isinstance(part, Sum) for inner in part.potentials()]
        return [part for part in parts if isinstance(part, Potential)] + nested

    @property
    def depth(self) -> int:
        """The most potentials that a vector passes through."""
        return max(
            sum(part.depth if isinstance(part, Sum) else isinstance(part, Potential) for part in chain)
            for chain in self.chains
        )

    @property
    def is_composed(self) -> bool:
        """Whether a potential takes the result of another, or meets a term of low rank."""
        return any(
            sum(map(_is_dense, chain)) > 1 or any(isinstance(part, Sum) and part.is_composed for part in chain)
            for chain in self.chains
        )


def applied(chain: Chain, columns: np.ndarray) -> np.ndarray:
    for part in reversed(chain):
        columns = part @ columns
    return columns


def recorded(chain: Chain, tape: Tape, values: Vector) -> Vector:
    for part in reversed(chain):
        values = tape.product(part, values) if sparse.issparse(part) else part.record(tape, values)
    return values


def _dense(matrix: np.ndarray | sparse.spmatrix) -> np.ndarray:
    return matrix if isinstance(matrix, np.ndarray) else matrix.toarray()


def _is_dense(part: Part) -> bool:
    if isinstance(part, Sum):
        return any(_is_dense(inner) for chain in part.chains for inner in chain)
    return not sparse.issparse(part)


def on_curve(grid: Nodes, where: Nodes | np.ndarray, what: str, mend: str) -> Targets:
    targets = locate(where, grid.boundary if isinstance(grid, TrapezoidGrid) else cast(Boundary, grid))
    if not targets.all_on_curve:
        stray = np.setdiff1d(np.arange(len(targets)), targets.on_curve)[0]
        raise QbxError(f"{what} exists only on the curve, but points[{stray}] is off it; {mend}")
    return targets


def restriction(grid: Nodes, where: Nodes | np.ndarray, derivative: bool = False) -> sparse.csr_matrix:
    """The sparse matrix from nodal values to their values, or arc-length derivatives, at targets on the curve."""
    if where is grid and not derivative:
        return sparse.identity(len(grid), format="csr")
    targets = on_curve(grid, where, "the identity, like a jump term,", "leave it out of the operator")
    if not isinstance(grid, TrapezoidGrid):
        return targets.boundary.interpolation(targets.panel, targets.s, derivative)
    # A trapezoidal grid interpolates to the panels of its curves, which do the rest.
    boundary, unit = grid.boundary.refined(np.ceil(np.log2(1 + grid.nodes / 32))), np.eye(len(grid))
    to_panels = [grid.interpolate(unit, boundary.t[boundary.curve_index == i], i) for i in range(len(grid.curves))]
    return sparse.csr_matrix(restriction(boundary, where, derivative) @ np.vstack(to_panels))


def jump_term(integrand: Integrand, grid: Nodes, where: Nodes | np.ndarray, device: object) -> sparse.csr_matrix:
    """The exterior jump as a sparse matrix, with its factors evaluated by generated code."""
    targets = on_curve(grid, where, "a jump term", "use principal_value='average'")
    place, (rows, cols), count = targets.boundary.sample(targets.panel, targets.s), integrand.shape, len(targets)
    frames = np.stack([place.normals, np.outer(place.curvature, [1, 0])], axis=1)
    factors = Interaction(integrand.viewed("jump"), device).matrix(
        Points.at(place.points, vectors=frames), Points.at(2 * np.abs(place.points).max(axis=0)[None] + 1)
    )
    result = sparse.csr_matrix((count * rows, len(grid) * cols))
    for derivative, blocks in zip(
        (False, True), np.split(factors.reshape(count, rows, 2 * cols), 2, axis=2), strict=True
    ):
        if blocks.any():
            diagonal = sparse.bsr_matrix((blocks, np.arange(count), np.arange(count + 1)))
            result = result + diagonal @ for_each_component(restriction(grid, where, derivative), cols)
    return result.tocsr()
