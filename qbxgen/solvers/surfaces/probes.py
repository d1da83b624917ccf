"""Places between the nodes of patches. Each lies on a line of nodes, so its misfit is that of one direction."""

from functools import cached_property

import numpy as np
from scipy import sparse

from qbxgen.geometry.polynomials import gauss
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary


class SurfaceProbes:
    """`shape` is (patches, direction, 3, lines): beside the lower side, in the middle, and beside the upper side."""

    def __init__(self, boundary: SurfaceBoundary) -> None:
        self.boundary, order, count = boundary, boundary.order, len(boundary.patches)
        s = gauss(order)[0]
        gap, lines = 1 - s[-1], s[[order // 4, -1 - order // 4] if order > 3 else [(order - 1) // 2]]
        along = np.array([0.2 * gap - 1, (s[order // 2 - 1] + s[order // 2]) / 2, 1 - 0.2 * gap])
        one = np.stack(np.meshgrid(along, lines, indexing="ij"), axis=-1)
        self.shape = count, 2, 3, len(lines)
        places = np.broadcast_to(np.stack([one, one[..., ::-1]]), (*self.shape, 2)).reshape(-1, 2)
        shares = np.broadcast_to(np.array([[gap / 2], [1 - gap], [gap / 2]]) / len(lines), self.shape)
        self._places = np.repeat(np.arange(count), len(places) // count), places
        self.nodes = boundary.nodes_at(*self._places, shares.ravel())

    @cached_property
    def interpolation(self) -> sparse.csr_matrix:
        return self.boundary.interpolation(*self._places)
