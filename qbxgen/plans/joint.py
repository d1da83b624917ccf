"""Blocks of an equation that have the same kernel, sources and targets share one tree and one pass over the pairs."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from qbxgen.plans.corrected_rule import CorrectedRule
from qbxgen.plans.parts import Chain, Potential, Sum, applied, recorded
from qbxgen.plans.summation import PlannedSum, is_applied_rarely
from qbxgen.runtime.sums import Interaction
from qbxgen.runtime.tape import Tape, Vector, picking
from qbxgen.support.points import Points
from qbxgen.symbolic.integrand import Integrand

_FEWEST_PAIRS = 2e7  # for fewer, a further program is not worth its compilation
_APPLIES = 60  # an equation in blocks takes more steps than most, and its gain is measured too
_STEEPEST = 2e3  # ratio of the nodes' spacings. On the shortest panels the FMM's errors in one block swamp the others.


class Block(NamedTuple):
    """The product `left`, `plan`, `right`. A row of blocks has one `left`, and a column one `right`."""

    row: int
    column: int
    left: sparse.spmatrix
    plan: Sum
    right: Chain


def joined(blocks: Sequence[Block], length: float) -> Sum:
    """The sum of blocks that fill a rectangle. Over `length`, a derivative is about as large as a value."""
    chains = [[block.left, block.plan, *block.right] for block in blocks]
    potentials = [block.plan.chains[0][0] for block in blocks if [len(x) for x in block.plan.chains] == [1]]
    rules = [x.rule for x in potentials if isinstance(x, Potential) and isinstance(x.rule, CorrectedRule)]
    if not len(rules) == len(blocks) > 1 or not all(_can_share(rule, rules[0]) for rule in rules):
        return Sum(chains)
    return JointSum(chains, blocks, rules, length)


def _can_share(rule: CorrectedRule, first: CorrectedRule) -> bool:
    integrand, (targets, sources, _) = rule.interaction.integrand, rule.plain_sum()
    return (
        len(targets) * len(sources) > _FEWEST_PAIRS
        and integrand.shape == (1, 1)
        and len(integrand.terms) == 1
        and integrand.scale != 0
        and integrand.near_form is None
        and integrand.layers[0].kernel == first.interaction.integrand.layers[0].kernel
        and sources.reach.max() < _STEEPEST * sources.reach.min()
        and all(map(_are_same, (targets, sources), first.plain_sum()))
    )


def _are_same(first: Points, second: Points) -> bool:
    return all(map(np.array_equal, vars(first).values(), vars(second).values()))


class JointSum(Sum):
    """Each block keeps its own near correction, and gives its own entries."""

    def __init__(self, chains: list[Chain], blocks: Sequence[Block], rules: list[CorrectedRule], length: float) -> None:
        super().__init__(chains)
        self._blocks, self._rules, self._potential = blocks, rules, blocks[0].plan.potentials()[0]
        self._lefts = list({block.row: block.left for block in blocks}.values())
        self._rights = list({block.column: block.right for block in blocks}.values())
        self._length = 2.0 ** round(np.log2(length))  # so that like problems share the FMM's skeletons

    @cached_property
    def _joint(self) -> tuple[PlannedSum, np.ndarray, np.ndarray]:
        """The sum, whose entries are all of one size; and the factors of its rows and columns that undo that."""
        integrands = [rule.interaction.integrand for rule in self._rules]
        cells = tuple((block.row, block.column) for block in self._blocks)
        sizes, scales = np.ones(
            (2, len(self._lefts), len(self._rights)), np.result_type(*(x.scale for x in integrands))
        )
        for cell, integrand in zip(cells, integrands, strict=True):
            sizes[cell] = self._length ** (integrand.layers[0].derivatives - integrands[0].layers[0].derivatives)
            scales[cell] = integrand.scale
        ratios = scales / sizes
        terms = tuple((float(sizes[cell].real), x.layers[0]) for cell, x in zip(cells, integrands, strict=True))
        first, tol = self._rules[0], min(rule.far_tol for rule in self._rules)
        interaction = Interaction(Integrand(terms, cells=cells), first.interaction.device)
        return first.far.with_integrand(interaction, tol, _APPLIES), ratios[:, 0] / ratios[0, 0], ratios[0]

    def __matmul__(self, columns: np.ndarray) -> np.ndarray:
        if columns.shape[1] > 1 or (is_applied_rarely() and self._rules[0].interaction.integrand.dim == 2):
            return super().__matmul__(columns)
        far, of_rows, of_columns = self._joint
        densities = [applied(right, columns) for right in self._rights]
        strengths = np.hstack([self._rules[0].strengths(x) for x in densities]) * of_columns
        values = (far(strengths) * of_rows).astype(np.result_type(self.dtype, columns))
        for block, rule in zip(self._blocks, self._rules, strict=True):
            values[:, block.row] += rule.near(densities[block.column])[:, 0]
        values = self._potential.assembled(values)
        return np.sum([left @ values[:, [row]] for row, left in enumerate(self._lefts)], axis=0)

    def record(self, tape: Tape, values: Vector) -> Vector:
        if "_joint" not in vars(self):
            return super().record(tape, values)
        (far, of_rows, of_columns), (height, width) = self._joint, (len(self._lefts), len(self._rights))
        to_strengths, dtype = self._rules[0].plain_sum().strengths, np.result_type(self.dtype, values.dtype)
        densities = [recorded(right, tape, values) for right in self._rights]
        strengths = tape.cleared(to_strengths.shape[0] * width, dtype)
        for column, density in enumerate(densities):
            spread = picking(np.arange(column, strengths.size, width), strengths.size).T
            tape.add_product(of_columns[column] * spread @ to_strengths, density, strengths)
        sums, total = far.record(tape, strengths), tape.cleared(self.shape[0], dtype)
        for row, left in enumerate(self._lefts):
            own = tape.product(of_rows[row] * picking(np.arange(row, sums.size, height), sums.size), sums)
            for block, rule in zip(self._blocks, self._rules, strict=True):
                if block.row == row:
                    rule.record_near(tape, densities[block.column], own)
            tape.add_product(left, self._potential.record_assembled(tape, own), total)
        return total
