"""Translations as launches, for a device on which an apply stays."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from qbxgen.runtime.products import Factor, Job, record_products
from qbxgen.runtime.tape import Tape, Vector


class Move(NamedTuple):
    """Rows `origin` of one level, times one or two `factors`, go to the rows `to` of another."""

    factors: Sequence[Factor]
    to: np.ndarray
    origin: np.ndarray


class Level(NamedTuple):
    """Where a level's expansions lie in the vector of all."""

    first: int
    boxes: int
    rank: int

    def starts(self, rows: np.ndarray) -> np.ndarray:
        return self.first + self.rank * rows


class Route(NamedTuple):
    moves: Iterable[Move]
    origin: Level
    to: Level
    scale: float = 1.0


def record_twice(
    tape: Tape, chains: Sequence[tuple[Sequence[Factor], np.ndarray, np.ndarray]], values: Vector, results: Vector
) -> None:
    """As jobs are, but each with one factor or each with two."""
    if all(len(factors) == 1 for factors, _, _ in chains):
        return record_products(tape, [Job(factors[0], *rest) for factors, *rest in chains], values, results)
    firsts, seconds, size = [], [], 0
    for (first, second), origins, ends in chains:
        between = size + first.width * np.arange(len(origins))
        firsts.append(Job(first, origins, between))
        seconds.append(Job(second, between, ends))
        size += first.width * len(origins)
    record_products(tape, firsts, values, halfway := tape.vector(size, values.dtype))
    record_products(tape, seconds, halfway, results)


def record_routes(tape: Tape, routes: Sequence[Route], values: Vector, results: Vector) -> None:
    """All products at once, each into a row of its own; then for each level, the sums of those rows."""
    chains, sums, size = [], [], 0
    for moves, origin, to, scale in routes:
        first, rows = size, []
        for move in moves:
            chains.append((move.factors, origin.starts(move.origin), size + to.rank * np.arange(len(move.to))))
            rows.append(move.to)
            size += to.rank * len(move.to)
        if rows:
            row = np.concatenate(rows)
            adding = sparse.csr_matrix((np.full(len(row), scale), (row, np.arange(len(row)))), (to.boxes, len(row)))
            sums.append((adding, first, to))
    record_twice(tape, chains, values, terms := tape.vector(size, values.dtype))
    for adding, first, to in sums:
        own = terms.part(first, adding.shape[1] * to.rank)
        tape.add_product(adding, own, results.part(to.first, to.boxes * to.rank), to.rank)
