"""Launches the programs that work on single patches. The headings of the programs describe the arrays."""

import numpy as np

from qbxgen.codegen.request import SURVEY, Request
from qbxgen.runtime.devices import Device
from qbxgen.runtime.sums import Interaction
from qbxgen.support.indexing import tiles_of


def _tiles(patch: np.ndarray, needs: np.ndarray, size: int) -> np.ndarray:
    """Runs of one patch, each with the most that any of its members `needs`."""
    _, first, stop = tiles_of(np.append(np.flatnonzero(np.diff(patch, prepend=-1)), len(patch)), size)
    return np.column_stack([first, stop, patch[first], np.maximum.reduceat(needs, first)])


class PatchSurvey:
    def __init__(self, device: Device, shapes: np.ndarray, frames: np.ndarray) -> None:
        self._device, self._width = device, shapes.shape[1]
        self._program = device.queue.program(Request(SURVEY, device.schedule))
        self._buffers = [device.queue.upload(x) for x in (shapes, frames)]

    def __call__(
        self, points: np.ndarray, owners: np.ndarray, patch: np.ndarray, terms: np.ndarray, steps: int
    ) -> np.ndarray:
        if not len(patch):
            return np.empty((0, 14))
        queue, tiles = self._device.queue, _tiles(patch, terms, self._device.schedule.tile)
        buffers = [*self._buffers, queue.upload(points), *(queue.upload(x, np.int32) for x in (tiles, owners))]
        return queue.run(self._program, len(tiles), [self._width, steps, *buffers], (len(patch), 14))


class PatchWeights:
    """Integrals of an integrand, without its scale, times the Lagrange polynomials of a patch."""

    def __init__(
        self, interaction: Interaction, stretch: np.ndarray, rules: np.ndarray, lagrange: np.ndarray, shapes: np.ndarray
    ) -> None:
        self._interaction, self._queue = interaction, interaction.device.queue
        self._sizes = shapes.shape[1], len(lagrange)
        self._buffers = [interaction.parameters, *map(self._queue.upload, (stretch, rules, lagrange, shapes))]

    def __call__(
        self,
        targets: np.ndarray,
        owners: np.ndarray,
        patch: np.ndarray,
        needs: np.ndarray,
        tasks: np.ndarray,
        pieces: int,
        order: int,
        sides: int,
    ) -> np.ndarray:
        """(tasks, rows, nodes, cols). `needs` are the last columns of `tiles`. With no `sides` nothing is expanded."""
        interaction, upload, (rows, cols) = self._interaction, self._queue.upload, self._interaction.shape
        name = "patch_expansions" if sides else "patch_weights"
        program = self._queue.program(Request(name, interaction.schedule, interaction.integrand))
        tiles = _tiles(patch, needs, interaction.schedule.tile)
        buffers = [*self._buffers, upload(targets), upload(tiles, np.int32), upload(owners, np.int32), upload(tasks)]
        shape = len(patch), rows, self._sizes[1] ** 2, cols
        return self._queue.run(program, len(tiles), [order, sides, pieces, *self._sizes, *buffers], shape)
