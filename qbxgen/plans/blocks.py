"""Equations in blocks: plans, sparse matrices and terms of low rank, put together as one operator."""

from collections.abc import Sequence
from itertools import pairwise, product
from typing import TypeAlias

import numpy as np
from scipy import sparse

from qbxgen.errors import QbxError
from qbxgen.plans.inverse import Inverse
from qbxgen.plans.joint import Block, joined
from qbxgen.plans.parts import Chain, LowRank, Sum
from qbxgen.plans.plan import Planned
from qbxgen.support.points import Points
from qbxgen.support.processes import Processes

__all__ = ["BlockOperator", "LowRank", "in_one_pass"]

Operand: TypeAlias = "Planned | LowRank | Sum | sparse.spmatrix"


def _parts(chain: Sequence[Operand]) -> Chain:
    return [part._total if isinstance(part, Planned) else part for part in chain]


def in_one_pass(
    lefts: Sequence[sparse.spmatrix],
    plans: Sequence[Sequence[Planned]],
    rights: Sequence[Sequence[Operand]],
    length: float,
) -> Sum:
    """Σ lefts[i] · plans[i][j] · rights[j], whose plans share their point sums where they can. See `joined`."""
    cells = product(range(len(lefts)), range(len(rights)))
    return joined([Block(i, j, lefts[i], plans[i][j]._total, _parts(rights[j])) for i, j in cells], length)


class BlockOperator(Planned):
    """The sum over `chains` of the product of each one's parts, on flat vectors.

    For `factorize` to be fast, a sparse matrix beside a plan should mix only values that are close together.
    """

    def __init__(
        self, chains: Sequence[Sequence[Operand]], processes: Processes | None = None, label: str = "the equation"
    ) -> None:
        parts = [_parts(chain) for chain in chains]
        if len({(chain[0].shape[0], chain[-1].shape[1]) for chain in parts}) != 1 or any(
            first.shape[1] != second.shape[0] for chain in parts for first, second in pairwise(chain)
        ):
            raise QbxError(f"the blocks do not fit together: {[[part.shape for part in chain] for chain in parts]}")
        super().__init__(Sum(parts), label, (1, 1), processes or Processes())

    def structure(self) -> tuple[list[tuple[int, int]], bool]:
        """The numbers of targets and of nodes of each potential, and whether one takes the result of another."""
        return [(potential.count, len(potential.grid)) for potential in self._total.potentials()], self._total.depth > 1

    def factorize(self, points: Points, weights: np.ndarray, tol: float, on_every_rank: bool = False) -> Inverse:
        """Unknown i and equation i are at `points[i]`, with a quadrature weight. Any beyond those have no place."""
        with self._processes.together():
            self._require_square()
            extra = self.shape[0] - len(points)
            if extra < 0 or len(weights) != len(points):
                raise QbxError(f"{len(points)} points and {len(weights)} weights do not fit {self.shape[0]} unknowns")
            points = Points.at(*(np.pad(part, ((0, extra), (0, 0))) for part in (points.high, points.low)))
            return Inverse(
                self._total, self._label, 1, points, np.pad(weights, (0, extra)), tol, self._processes, on_every_rank
            )
