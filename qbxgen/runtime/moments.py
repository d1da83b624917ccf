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
        self._shape, self._slope = shape, slope

    def __call__(
        self, panels: np.ndarray, tasks: np.ndarray, rule: np.ndarray, order: int, sides: int, halves: int
    ) -> np.ndarray:
        """(tasks, moments, rows, cols); the program's heading describes the arguments."""
        interaction, upload = self._interaction, self._queue.upload
        used, panels = np.unique(panels, return_inverse=True)
        slope = self._slope[used]
        # Short panels have few coefficients above rounding.
        needed = (np.abs(slope) > 2e-17 * np.abs(slope[:, :1])).any(axis=0)
        terms = min(int(np.flatnonzero(needed)[-1]) + 2, slope.shape[1])
        shapes = np.stack([self._shape[used, :terms], slope[:, :terms]], axis=2)
        counts = [len(panels), order, sides, halves, len(rule), terms, self._moments]
        buffers = [interaction.parameters, upload(rule), upload(shapes), upload(panels, np.int32), upload(tasks)]
        tiles, shape = -(-len(panels) // interaction.schedule.tile), (len(panels), self._moments, *interaction.shape)
        return self._queue.run(self._program, tiles, [*counts, *buffers], shape)
