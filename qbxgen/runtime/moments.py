"""Launches the program that integrates over single panels."""

import numpy as np

from qbxgen.codegen.request import Request
from qbxgen.runtime.sums import Interaction


class PanelMoments:
    """Integrals of an expanded integrand, without its scale, times Chebyshev polynomials.

    `shape` and `slope` are (panels, terms) complex coefficients of γ and dγ/ds.
    """

    def __init__(self, interaction: Interaction, shape: np.ndarray, slope: np.ndarray, moments: int) -> None:
        self._interaction, self._queue, self._moments = interaction, interaction.device.queue, moments
        self._program = self._queue.program(Request("panel_moments", interaction.schedule, interaction.integrand))
        # Short panels have few coefficients above rounding.
        needed = (np.abs(slope) > 2e-17 * np.abs(slope[:, :1])).any(axis=0)
        self._terms = min(int(np.flatnonzero(needed)[-1]) + 2, shape.shape[1])
        self._shapes = self._queue.upload(np.stack([shape, slope], axis=2)[:, : self._terms])

    def __call__(
        self, panels: np.ndarray, tasks: np.ndarray, rule: np.ndarray, order: int, sides: int, halves: int
    ) -> np.ndarray:
        """(tasks, moments, rows, cols); the program's heading describes the arguments."""
        interaction, upload = self._interaction, self._queue.upload
        counts = [len(panels), order, sides, halves, len(rule), self._terms, self._moments]
        buffers = [interaction.parameters, upload(rule), self._shapes, upload(panels, np.int32), upload(tasks)]
        tiles, shape = -(-len(panels) // interaction.schedule.tile), (len(panels), self._moments, *interaction.shape)
        return self._queue.run(self._program, tiles, [*counts, *buffers], shape)
