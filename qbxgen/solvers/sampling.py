"""A solution at points: from its traces on the boundary, and from its layers elsewhere.

On a curve the layers have no spike where two panels meet, and are a little better than traces that are interpolated
from them. So in the plane, traces are used only if they are the densities.

Under MPI every rank takes part, with the same points.
"""

from collections.abc import Iterable, Mapping

import numpy as np

from qbxgen.geometry.discretizations import AnyNodes
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary
from qbxgen.runtime.devices import choose_device
from qbxgen.solvers.locating import SIDE_NAMES, Group, Locator
from qbxgen.solvers.quantities import Layers, Quantity, Wave
from qbxgen.solvers.seams import lines_over_seams
from qbxgen.solvers.traces import Traces


class Sampler:
    """`layers` are by region, and `densities_are_traces` says that they come from Green's identity."""

    def __init__(
        self, locator: Locator, layers: Mapping[int, Layers], wave: Wave | None, densities_are_traces: bool
    ) -> None:
        self._locator = locator
        self._layers = layers
        self._wave = wave
        self._uses_traces = densities_are_traces or locator.outline.dim == 3
        beside = locator.domain.beside
        in_densities = densities_are_traces & (beside[0] != beside[1])  # on a screen they are only the jumps
        self._traces = {
            (region, side): Traces(own, side, None if region else wave, in_densities)
            for region, own in layers.items()
            for side in (0, 1)
        }

    def at_points(self, quantity: Quantity, points: np.ndarray) -> np.ndarray:
        """Of the field less any incident wave, and NaN in the void."""
        groups = self._locator.groups(points, self._uses_traces)
        return _gathered(len(points), [(group.indices, self._scattered(quantity, group)) for group in groups])

    def on_boundary(self, quantity: Quantity, nodes: AnyNodes, sides: np.ndarray) -> np.ndarray:
        """Of the total field, on the live `sides` of the `nodes`."""
        if not len(nodes):
            return self._layers[min(self._layers)].at(quantity, nodes, SIDE_NAMES[0])
        groups = self._locator.groups_on_edges(np.arange(len(nodes)), nodes, sides)
        return _gathered(len(nodes), [(group.indices, self._total(quantity, group)) for group in groups])

    def _total(self, quantity: Quantity, group: Group) -> np.ndarray:
        """Of a group on the boundary."""
        _, region, nodes, side = group
        assert isinstance(nodes, AnyNodes)
        traces = self._traces[region, side]
        return traces.at(quantity, nodes) if self._uses_traces else traces.limit(quantity, nodes)

    def _scattered(self, quantity: Quantity, group: Group) -> np.ndarray:
        _, region, where, side = group
        outline = self._locator.outline
        if isinstance(where, AnyNodes) and self._uses_traces:
            return self._less_wave(quantity, where, self._total(quantity, group))
        if quantity == "value" or isinstance(where, AnyNodes) or not isinstance(outline, SurfaceBoundary):
            return self._by_layers(quantity, region, where, side)
        device = choose_device(self._locator.placement.get("device"))
        lines = lines_over_seams(where, outline, lambda: self._locator.search, device)
        if lines is None:
            return self._by_layers(quantity, region, where, side)
        rest = np.setdiff1d(np.arange(len(where)), lines.indices)
        found = self._by_layers(quantity, region, np.concatenate([where[rest], lines.ends]), side)
        at_rest, at_ends = np.split(found, [len(rest)])
        at_feet = self._less_wave(quantity, lines.feet, self.on_boundary(quantity, lines.feet, lines.sides))
        return _gathered(len(where), [(rest, at_rest), (lines.indices, lines.interpolated(at_feet, at_ends))])

    def _by_layers(self, quantity: Quantity, region: int, where: np.ndarray | AnyNodes, side: int) -> np.ndarray:
        """The layers of the background give the scattered field, and those of a material the total one."""
        values = self._layers[region].at(quantity, where, SIDE_NAMES[side])
        return self._less_wave(quantity, where, values) if region else values

    def _less_wave(self, quantity: Quantity, where: np.ndarray | AnyNodes, total: np.ndarray) -> np.ndarray:
        return total if self._wave is None else total - self._wave.at(quantity, where)


def _gathered(count: int, parts: Iterable[tuple[np.ndarray, np.ndarray]]) -> np.ndarray:
    """From indices and the values there. The rest are NaN."""
    indices, values = (np.concatenate(column) for column in zip(*parts, strict=True))
    result = np.full((count, *values.shape[1:]), complex(np.nan, np.nan) if np.iscomplexobj(values) else np.nan)
    result[indices] = values
    return result
