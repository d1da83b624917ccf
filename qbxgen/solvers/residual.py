"""The boundary condition checked between the nodes, where the linear system did not impose it."""

import numpy as np

from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.nodes import Nodes

# Interpolation errors peak at a panel's ends, and between its nodes at extrema of the 16th Legendre polynomial.
_PLACES = np.array([-0.9995, -0.8156, -0.3724, 0.0, 0.3724, 0.8156, 0.9995])
_SHARES = np.array([0.002, 0.198, 0.2, 0.2, 0.2, 0.198, 0.002])


class Probes(Nodes):
    """A few places on each panel of a boundary."""

    def __init__(self, boundary: Boundary) -> None:
        self.boundary, panels = boundary, boundary.panels
        self.panel, self.s = np.repeat(np.arange(len(panels)), len(_PLACES)), np.tile(_PLACES, len(panels))
        weights = np.outer(panels.lengths, _SHARES).ravel()
        super().__init__(boundary.atlas, boundary.sample(self.panel, self.s), weights, panels.edge[self.panel])

    def ticks(self) -> tuple[np.ndarray, np.ndarray]:
        mesh = self.boundary.mesh
        return mesh.lower[self.panel], mesh.width[self.panel] * (self.s + 1) / 2

    def errors(
        self, misfit: np.ndarray, data: np.ndarray, is_flux: tuple[bool, ...], tol: float
    ) -> tuple[float, np.ndarray]:
        """The relative error that `misfit` causes in the field, and each panel's multiple of what it may add.

        A misfit in values counts by its maximum, as in the maximum principle. One in a flux is a charge, and
        counts by its integral. Panels at the refinement floor are points, and count by their integral too.
        """
        lengths = self.boundary.panels.lengths
        total, excess = 0.0, np.zeros(len(lengths))
        for off, given, flux in zip(np.abs(misfit).max(axis=2), np.abs(data).max(axis=2), is_flux, strict=True):
            integrals = (off * self.weights).reshape(len(lengths), -1).sum(axis=1) / (given @ self.weights or 1)
            if flux:
                total += integrals.sum()
                excess = np.maximum(excess, integrals / (tol / 2 * np.maximum(lengths / lengths.sum(), 0.02)))
            else:
                peaks = off.reshape(len(lengths), -1).max(axis=1) / (given.max() or 1)
                peaks = np.where(self.boundary.panels_at_floor, integrals, peaks)
                total += peaks.max()
                excess = np.maximum(excess, peaks / (tol / 2))
        return total, excess


def refined(boundary: Boundary, excess: np.ndarray, known_singular: bool) -> Boundary | None:
    """Shorter panels wherever `excess` is above 1; None if there are none that can be halved."""
    panels, bits = boundary.panels, np.log2(np.maximum(excess, 1)) * ~boundary.panels_at_floor
    if not bits.any():
        return None
    # Beside a corner the error falls like a power near 2/3 of the length; elsewhere much faster.
    ends = panels.corner_end & known_singular
    at_start, at_end = ends[panels.previous] & (bits > 0), ends & (bits > 0)
    depth = np.ceil(bits / 0.62) + 1
    halves = np.minimum(np.ceil(bits / 14), 2) * ~(at_start | at_end)
    if (at_start | at_end).any():
        graded = boundary.graded(depth * at_start, depth * at_end, balance=False)
        halves = halves[boundary.place(graded)[0][graded.nodes // 2 :: graded.nodes]]
        boundary = graded
    return boundary.refined(halves)
