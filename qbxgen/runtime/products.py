"""Many small dense products in one launch. The heading of the program describes the tables."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qbxgen.codegen.request import DENSE_PRODUCTS, ROWS_AT_ONCE, Request
from qbxgen.runtime.tape import Tape, Vector


class Factor(NamedTuple):
    """The matrix `table`; or with `places`, those of its rows times `signs`, which is transposed if `is_last`."""

    table: np.ndarray
    places: np.ndarray | None = None
    signs: np.ndarray | None = None
    is_last: bool = False

    @property
    def width(self) -> int:
        return len(self.places) if self.is_last and self.places is not None else self.table.shape[1]


class Job(NamedTuple):
    """Rows of values, which begin at `origins`, times `factor` give the rows that begin at `results`."""

    factor: Factor
    origins: np.ndarray
    results: np.ndarray


class _Tables:
    """Each matrix is stored once, however many of its turned copies are used, and with its negative if they need it."""

    def __init__(self, is_complex: bool) -> None:
        self._is_complex, self._size = is_complex, 0
        self._starts: dict[tuple[int, bool], int] = {}
        self.parts: list[np.ndarray] = []

    def _start(self, factor: Factor, is_negative: bool) -> int:
        if (key := (id(factor.table), is_negative)) not in self._starts:
            flat = (factor.table.T if factor.is_last else factor.table).ravel() * (-1 if is_negative else 1)
            # A complex entry a + ib is the real block [[a, b], [−b, a]], whose rows are runs of (−b, a, b).
            self.parts.append(np.column_stack([-flat.imag, flat.real, flat.imag]).ravel() if self._is_complex else flat)
            self._starts[key], self._size = self._size, self._size + len(flat)
        return self._starts[key]

    def offsets(self, factor: Factor) -> tuple[np.ndarray, np.ndarray]:
        """Of the rows and of the columns, in doubles."""
        height, width = factor.table.shape
        places = np.arange(height) if factor.places is None else factor.places
        starts = np.full(len(places), self._start(factor, False))
        if factor.signs is not None and factor.signs.min() < 0:
            starts[factor.signs < 0] = self._start(factor, True)
        across = np.arange(width)
        rows, columns = (height * across, starts + places) if factor.is_last else (starts + width * places, across)
        if not self._is_complex:
            return rows, columns
        return np.add.outer(3 * rows, [1, 0]).ravel(), np.add.outer(3 * columns, [0, 1]).ravel()


def record_products(tape: Tape, jobs: Sequence[Job], values: Vector, results: Vector) -> None:
    """Both vectors have one type, and lie in different buffers."""
    jobs = [job for job in jobs if len(job.origins)]
    if not jobs:
        return
    program = tape.device.queue.program(Request(DENSE_PRODUCTS, tape.device.schedule))
    tables, offsets, tasks, first = _Tables(values.is_complex), [], [], 0
    for factor, origins, ends in jobs:
        rows, columns = tables.offsets(factor)
        strips = np.arange(0, len(columns), program.items)
        # A task that is short of rows repeats its last.
        each = np.minimum(np.arange(len(origins) + -len(origins) % ROWS_AT_ONCE), len(origins) - 1)
        each = each.reshape(-1, 1, ROWS_AT_ONCE)
        task = np.empty((len(each), len(strips), 4 + 2 * ROWS_AT_ONCE), np.int32)
        task[..., 0], task[..., 1], task[..., 2] = first, len(rows), first + len(rows) + strips
        task[..., 3] = np.minimum(len(columns) - strips, program.items)
        task[..., 4:-ROWS_AT_ONCE] = values.first + values.step * origins[each]
        task[..., -ROWS_AT_ONCE:] = results.first + results.step * ends[each] + strips[:, None]
        tasks.append(task.reshape(-1, task.shape[2]))
        offsets += [rows, columns]
        first += len(rows) + len(columns)
    indices = [tape.constant(np.concatenate(x), np.int32) for x in (tasks, offsets)]
    entries = tape.constant(np.concatenate(tables.parts), float)
    tape.launch(program, sum(map(len, tasks)), [*indices, entries, values.buffer, results.buffer])
