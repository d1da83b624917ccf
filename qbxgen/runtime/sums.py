"""Sums and matrices of an integrand between points, on a device."""

from collections.abc import Hashable
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import sparse

from qbxgen.codegen.request import PARTIAL, ROUGH, ROUNDED, SEPARATE, STORED_SUMS, Request
from qbxgen.runtime.devices import Device, choose_device
from qbxgen.runtime.drivers import cl
from qbxgen.runtime.programs import Compiled, aligned
from qbxgen.runtime.tape import Tape, Vector
from qbxgen.support.indexing import blocks, bounds_of, tiles_of
from qbxgen.support.points import Points
from qbxgen.support.progress import progress
from qbxgen.symbolic.integrand import Integrand

_PAIRS_PER_LAUNCH = 1e8  # short launches let Ctrl-C through
_SOURCES_PER_GROUP = 256, 2**15  # the fewest and the most, where a GPU's direct sum is cut into parts
_MOST_PARTIAL_SUMS = 2**25
_ROUGH = 1e-8  # the error of a term that is not computed exactly
_PAIRS_PER_BUFFER = 2**24  # of a dense block; device indices are ints, and its buffers are limited


class Interaction:
    """An integrand, compiled. With an `order` it is replaced by its local expansion.

    The last vector of each target is then target − centre.
    """

    def __init__(self, integrand: Integrand, device: object = None, order: int | None = None) -> None:
        self.integrand, self.device, self.order = integrand, choose_device(device), order
        self.schedule = self.device.schedule
        self.shape = integrand.shape
        self.target_vectors, self.source_vectors = map(len, integrand.vectors)
        self.target_vectors += order is not None

    def __reduce__(self) -> tuple[object, ...]:
        return Interaction, (self.integrand, self.device, self.order)

    @cached_property
    def program(self) -> Compiled:
        name = "plain_sum" if self.order is None else "expanded_sum"
        return self.device.queue.program(Request(name, self.schedule, self.integrand))

    @cached_property
    def parameters(self) -> cl.Buffer:
        return self.device.queue.upload(np.array(self.integrand.numbers, float))

    @property
    def dtype(self) -> np.dtype:
        return np.result_type(self.program.dtype, self.integrand.scale)

    @property
    def key(self) -> Hashable:
        return self.integrand.description, tuple(self.integrand.parameters), self.integrand.period, self.integrand.scale

    def blocks(
        self, targets: Points, sources: Points, bounds: np.ndarray, starts: np.ndarray, width: int
    ) -> np.ndarray:
        """Group g of the targets against the `width` sources from `starts[g]`: (m, width, rows, cols)."""
        (rows, cols), dtype = self.shape, self.program.dtype
        entries = np.empty((len(targets), rows, width, cols), self.dtype).transpose(0, 2, 1, 3)  # as `matrix` has them
        if not entries.size:
            return entries
        for part in blocks(len(targets), max(_PAIRS_PER_BUFFER // width, 1)):
            own = (bounds - part.start).clip(0, len(some := targets[part]))
            pairs = PairSum(self, some, sources, own, np.arange(len(bounds)), starts, starts + width)
            for j, unit in enumerate(np.eye(cols)):
                column = self.device.queue.download(pairs.separately(unit), (len(some), width, rows), dtype)
                if column.size == entries.size and rows == 1:
                    return scaled(column[..., None], self.integrand.scale)
                for i in range(rows):  # NumPy is slow on short rows
                    np.multiply(column[..., i], self.integrand.scale, out=entries[part, :, i, j])
        return entries

    def matrix(self, targets: Points, sources: Points) -> np.ndarray:
        """(m·rows, n·cols), point by point."""
        (rows, cols), m, n = self.shape, len(targets), len(sources)
        blocks = self.blocks(targets, sources, np.array([0, m]), np.array([0]), n)
        return blocks.transpose(0, 2, 1, 3).reshape(m * rows, n * cols)


class PairSum:
    """Group g, `targets[target_bounds[g]:target_bounds[g + 1]]`, sums its own ranges of sources.

    Those are `range_starts[i]:range_stops[i]` for i in `range_bounds[g]:range_bounds[g + 1]`. Each term may be
    off by `slack` times its size. With several `parts` there is one group, and each range has work-groups of its own.
    """

    def __init__(
        self,
        interaction: Interaction,
        targets: Points,
        sources: Points,
        target_bounds: np.ndarray,
        range_bounds: np.ndarray,
        range_starts: np.ndarray,
        range_stops: np.ndarray,
        slack: float = 0.0,
        parts: int = 1,
    ) -> None:
        self._mode = ROUNDED * (not (_has_low_parts(targets) or _has_low_parts(sources))) + ROUGH * (slack >= _ROUGH)
        self.interaction, self._count, self._sources = interaction, len(targets), len(sources)
        size, upload = interaction.schedule.tile, interaction.device.queue.upload
        group, first, stop = tiles_of(target_bounds, size)
        if parts > 1:
            group, first, stop = np.repeat(np.arange(parts), len(first)), np.tile(first, parts), np.tile(stop, parts)
            self._mode += PARTIAL
        self._parts = parts
        before = bounds_of(range_stops - range_starts)
        widths = np.diff(before[range_bounds])[group]
        first_pairs = bounds_of((stop - first) * widths)
        self.pairs = int(first_pairs[-1])
        rows = first_pairs[:-1] if parts == 1 else group * len(targets) + first
        tiles = [first, stop, range_bounds[group], range_bounds[group + 1], rows, widths]
        within_group = before[:-1] - np.repeat(before[range_bounds[:-1]], np.diff(range_bounds))
        self._launches = _launch_bounds(size * widths, interaction.device)
        self._layout = [
            upload(np.column_stack(x), np.int32) for x in (tiles, [range_starts, range_stops, within_group])
        ]
        points = [
            _rows(targets, interaction.target_vectors),
            _rows(sources, interaction.source_vectors, np.square(sources.reach)[:, None]),
        ]
        self._summand = interaction.program, [upload(x) for x in points]

    @property
    def nbytes(self) -> int:
        return sum(buffer.size for buffer in (*self._layout, *self._summand[1]))

    @classmethod
    def dense(cls, interaction: Interaction, targets: Points, sources: Points) -> "PairSum":
        """Every source for every target."""
        parts = _parts_of_direct_sum(len(targets), len(sources), interaction.device)
        ranges, cuts = np.arange(parts + 1), len(sources) * np.arange(parts + 1) // parts
        return cls(interaction, targets, sources, np.array([0, len(targets)]), ranges, cuts[:-1], cuts[1:], parts=parts)

    def __call__(self, strengths: np.ndarray) -> np.ndarray:
        """(n, cols) strengths, real or complex, to (m, rows) sums."""
        dtype = self.interaction.program.dtype
        if strengths.dtype.kind == "c" and dtype.kind != "c":
            return self(strengths.real) + 1j * self(strengths.imag)
        shape = self._parts, self._count, self.interaction.shape[0]
        output = self._launched(strengths, self._parts * self._count, False)
        sums = self.interaction.device.queue.download(output, shape, dtype)
        return scaled(sums.sum(axis=0) if self._parts > 1 else sums[0], self.interaction.integrand.scale)

    def record(self, tape: Tape, strengths: Vector) -> Vector:
        """As a call does. The strengths must begin their buffer."""
        interaction, (program, inputs) = self.interaction, self._summand
        size, scale = self._count * interaction.shape[0], interaction.integrand.scale
        if strengths.is_complex and program.dtype.kind != "c":
            real, imaginary = (self.record(tape, tape.scaled(x, 1.0)) for x in strengths.halves())
            tape.add(real, sums := tape.scaled(imaginary, 1j))
            return sums
        strengths = tape.as_complex(strengths) if program.dtype.kind == "c" else strengths
        sums = tape.vector(self._parts * size, program.dtype)
        shared = [interaction.parameters, *self._layout, *inputs, strengths.buffer, sums.buffer]
        for first, stop in pairwise(self._launches):
            tape.launch(program, int(stop - first), [first, interaction.order or 0, self._mode, *shared])
        if self._parts == 1 and scale == 1:
            return sums
        return tape.product(sparse.csr_matrix(np.full((1, self._parts), scale)), sums, size)

    def separately(self, strength: np.ndarray) -> cl.Buffer:
        """A device buffer with the term of each pair, where every source has the (cols,) `strength`."""
        return self._launched(np.broadcast_to(strength, (self._sources, len(strength))), self.pairs, True)

    def store(self) -> None:
        """Keep the integrand's values, which later sums read in place of computing them."""
        interaction = self.interaction
        request = Request(STORED_SUMS[interaction.program.dtype.kind == "c"], interaction.schedule)
        self._summand = interaction.device.queue.program(request), [self.separately(np.ones(1))]

    def _launched(self, strengths: np.ndarray, rows: int, separate: bool) -> cl.Buffer:
        interaction, queue, (program, inputs) = self.interaction, self.interaction.device.queue, self._summand
        output = queue.allocate(rows * interaction.shape[0], program.dtype)
        shared = [interaction.parameters, *self._layout, *inputs, queue.upload(strengths, program.dtype), output]
        with progress("summing", len(self._launches) - 1) as advance:
            for first, stop in pairwise(self._launches):
                queue.launch(
                    program,
                    int(stop - first),
                    [first, interaction.order or 0, self._mode + SEPARATE * separate, *shared],
                )
                advance(1)
        return output


def _launch_bounds(pairs: np.ndarray, device: Device) -> np.ndarray:
    """From the pairs of each tile. Launches are short, but no shorter than fills a GPU."""
    if not device.schedule.staged:
        return np.unique([0, *np.flatnonzero(np.diff(np.cumsum(pairs) // _PAIRS_PER_LAUNCH)) + 1, len(pairs)])
    count = min(
        int(pairs.sum() // (_PAIRS_PER_LAUNCH * device.native.max_compute_units)), len(pairs) // device.groups_to_fill
    )
    return np.unique(len(pairs) * np.arange(max(count, 1) + 1) // max(count, 1))


def _parts_of_direct_sum(targets: int, sources: int, device: Device) -> int:
    """Few targets fill a GPU only if the sources are split, and many sources would make a launch too long."""
    if not (device.schedule.staged and targets):
        return 1
    (fewest, most), tiles = _SOURCES_PER_GROUP, -(-targets // device.schedule.tile)
    to_fill = min(-(-device.groups_to_fill // tiles), sources // fewest)
    return max(to_fill, min(-(-sources // most), _MOST_PARTIAL_SUMS // targets), 1)


def _has_low_parts(points: Points) -> bool:
    return bool(points.low[: 1 if not points.low.strides[0] else None].any())


def _rows(points: Points, vectors: int, *more: np.ndarray) -> np.ndarray:
    arrays = [points.high, points.low, *(points.vectors[:, i] for i in range(vectors)), *more]
    columns = [column for array in arrays for column in array.T]
    rows = aligned((len(points), len(columns)))
    for part in blocks(len(rows), 4096):  # column by column, since NumPy is slow on short rows
        for i, column in enumerate(columns):
            rows[part, i] = column[part]
    return rows


def scaled(array: np.ndarray, scale: complex) -> np.ndarray:
    return array if scale == 1 else array * scale
