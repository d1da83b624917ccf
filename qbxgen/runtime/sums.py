"""Sums and matrices of an integrand between points, on a device."""

from collections.abc import Hashable
from functools import cached_property
from typing import Any

import numpy as np

from qbxgen.codegen.request import Request
from qbxgen.points import Points
from qbxgen.progress import progress
from qbxgen.runtime.devices import choose_device
from qbxgen.runtime.programs import Compiled
from qbxgen.symbolic.integrand import Integrand

_PAIRS_PER_LAUNCH = 1e8  # short launches let Ctrl-C through


class Interaction:
    """An integrand, compiled. With an `order` it is replaced by its local expansion.

    The last vector of each target is then target − centre.
    """

    def __init__(self, integrand: Integrand, device: Any = None, order: int | None = None) -> None:
        self.integrand, self.device, self.order = integrand, choose_device(device), order
        self.schedule = self.device.schedule
        self.shape = integrand.shape
        self.target_vectors, self.source_vectors = map(len, integrand.vectors)
        self.target_vectors += order is not None

    def __reduce__(self) -> tuple[Any, ...]:
        return Interaction, (self.integrand, self.device, self.order)

    @cached_property
    def program(self) -> Compiled:
        name = "plain_sum" if self.order is None else "expanded_sum"
        return self.device.queue.program(Request(name, self.schedule, self.integrand))

    @cached_property
    def parameters(self) -> Any:
        return self.device.queue.upload(np.array([p.value for p in self.integrand.parameters]), complex)

    @property
    def dtype(self) -> np.dtype:
        return np.result_type(self.program.dtype, self.integrand.scale)

    @property
    def key(self) -> Hashable:
        return self.integrand.description, tuple(self.integrand.parameters), self.integrand.scale

    def blocks(
        self, targets: Points, sources: Points, bounds: np.ndarray, starts: np.ndarray, width: int
    ) -> np.ndarray:
        """Group g of the targets against the `width` sources from `starts[g]`: (m, width, rows, cols)."""
        rows, cols = self.shape
        result = np.empty((cols, len(targets), width, rows), self.program.dtype)
        if result.size:
            pairs = PairSum(self, targets, sources, bounds, np.arange(len(bounds)), starts, starts + width)
            for unit, column in zip(np.eye(cols), result, strict=True):
                pairs.launch(np.broadcast_to(unit, (len(sources), cols)), column, width)
        return scaled(np.moveaxis(result, 0, -1), self.integrand.scale)

    def matrix(self, targets: Points, sources: Points) -> np.ndarray:
        """(m·rows, n·cols), point by point."""
        (rows, cols), m, n = self.shape, len(targets), len(sources)
        blocks = self.blocks(targets, sources, np.array([0, m]), np.array([0]), n)
        return blocks.transpose(0, 2, 1, 3).reshape(m * rows, n * cols)


class PairSum:
    """Group g, `targets[target_bounds[g]:target_bounds[g + 1]]`, sums its own ranges of sources.

    Those are `range_starts[i]:range_stops[i]` for i in `range_bounds[g]:range_bounds[g + 1]`.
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
    ) -> None:
        self.interaction, self._count = interaction, len(targets)
        size, upload = interaction.schedule.tile, interaction.device.queue.upload
        target_bounds, range_bounds = np.asarray(target_bounds), np.asarray(range_bounds)
        per_group = -(-np.diff(target_bounds) // size)
        group = np.repeat(np.arange(len(per_group)), per_group)
        first = target_bounds[group] + size * (np.arange(len(group)) - (np.cumsum(per_group) - per_group)[group])
        stop = np.minimum(first + size, target_bounds[group + 1])
        tiles = np.stack([first, stop, range_bounds[group], range_bounds[group + 1]], axis=1)

        before = np.concatenate([[0], np.cumsum(np.subtract(range_stops, range_starts))])
        work = np.cumsum(size * (before[tiles[:, 3]] - before[tiles[:, 2]]))
        cuts = np.flatnonzero(np.diff(work // _PAIRS_PER_LAUNCH)) + 1
        self._launches = np.unique([0, *cuts, len(tiles)])
        self._buffers = [
            upload(tiles, np.int32),
            upload(np.stack([range_starts, range_stops], axis=1), np.int32),
            upload(_rows(targets, interaction.target_vectors)),
            upload(_rows(sources, interaction.source_vectors, np.square(sources.reach)[:, None])),
        ]
        self.nbytes: int = sum(buffer.size for buffer in self._buffers)

    @classmethod
    def dense(cls, interaction: Interaction, targets: Points, sources: Points) -> "PairSum":
        """Every source for every target."""
        return cls(interaction, targets, sources, *map(np.array, ([0, len(targets)], [0, 1], [0], [len(sources)])))

    def __call__(self, strengths: np.ndarray) -> np.ndarray:
        """(n, cols) strengths, real or complex, to (m, rows) sums."""
        dtype = self.interaction.program.dtype
        if strengths.dtype.kind == "c" and dtype.kind != "c":
            return self(strengths.real) + 1j * self(strengths.imag)
        result = np.empty((self._count, self.interaction.shape[0]), dtype)
        self.launch(strengths, result, 0)
        return scaled(result, self.interaction.integrand.scale)

    def launch(self, strengths: np.ndarray, result: np.ndarray, width: int) -> None:
        interaction, queue = self.interaction, self.interaction.device.queue
        output = queue.allocate(result)
        shared = [interaction.parameters, *self._buffers, queue.upload(strengths, result.dtype), output]
        with progress("summing", len(self._launches) - 1) as advance:
            for first, stop in zip(self._launches[:-1], self._launches[1:], strict=True):
                queue.launch(interaction.program, int(stop - first), [first, interaction.order or 0, width, *shared])
                advance(1)
        queue.download(output, result)


def _rows(points: Points, vectors: int, *more: np.ndarray) -> np.ndarray:
    return np.concatenate([points.high, points.low, *(points.vectors[:, i] for i in range(vectors)), *more], axis=1)


def scaled(array: np.ndarray, scale: complex) -> np.ndarray:
    return array if scale == 1 else array * scale
