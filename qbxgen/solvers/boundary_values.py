"""What `Solution.on_boundary` returns."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from qbxgen.geometry.discretizations import AnyNodes
from qbxgen.solvers.quantities import Quantity


class BoundaryValues:
    """A solution at m places on its boundary, from `Solution.on_boundary`. For scattering it is the total field.

    The value, flux, gradient, stress and pressure are each computed when first read. Under MPI every rank must read
    them.

    Attributes:
        points, normals: (m, dim), of the places.
        names: (m,) of their edges or faces, or "".
        distance: (m,) from the points that were given.

    Examples:
        >>> G, plate = qbx.kernel("elasticity", mu=1, nu=0.3), qbx.curves.rectangle((0, 0), (2, 1))
        >>> u = qbx.solve(G, plate, "interior", neumann=lambda p, n: n * [3, 0], tol=1e-6)  # pulled along x
        >>> top = u.on_boundary([[0.8, 1.01]])
        >>> top.names.tolist(), top.points.round(8), top.stress[0, 0, 0].round(4)
        (['top'], array([[0.8, 1. ]]), 3.0)
    """

    def __init__(self, nodes: AnyNodes, distance: np.ndarray, compute: Callable[[Quantity], np.ndarray]) -> None:
        self.points: np.ndarray = nodes.points.copy()
        self.normals: np.ndarray = nodes.normals.copy()
        self.names: np.ndarray = nodes.names
        self.distance = distance
        self._compute = compute

    def __repr__(self) -> str:
        count = len(self.points)
        return f"<BoundaryValues at {count} point{'' if count == 1 else 's'}>"

    @cached_property
    def value(self) -> np.ndarray:
        """(m,), or (m, components) for a system."""
        return self._compute("value")

    @cached_property
    def flux(self) -> np.ndarray:
        """coefficient·∂u/∂n along `normals`, (m,); or for a system the traction, (m, components)."""
        return self._compute("flux")

    @cached_property
    def gradient(self) -> np.ndarray:
        """(m, dim); or for a system (m, components, dim), where [:, i, j] is ∂u_i/∂x_j."""
        return self._compute("gradient")

    @cached_property
    def stress(self) -> np.ndarray:
        """Of a flow or a solid, (m, dim, dim)."""
        return self._compute("stress")

    @cached_property
    def pressure(self) -> np.ndarray:
        """Of a flow, (m,)."""
        return self._compute("pressure")
