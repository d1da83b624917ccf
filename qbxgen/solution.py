"""The solution that users get: a solved problem that can also be saved, reopened and drawn."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from qbxgen.solvers.solved import SolvedProblem
from qbxgen.support.display import card, sketch

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from mpl_toolkits.mplot3d import Axes3D


class Solution(SolvedProblem):
    """Call it on (m, dim) points for the field: (m,), or (m, dim) for a system. It is NaN outside the region.

    Attributes:
        kernel, region, tol: as they were given.
        boundary: the discretization that it was solved on.
        density: the unknown of the integral equation at the nodes; twice as wide if some nodes have two.
        iterations: the most that GMRES took on one discretization; each starts from the solution on the last.
            After a direct solve, how often the factors were used.
        residual: of the linear system, on that boundary; after a large direct solve, of a sample of its rows.
        error_estimate: the relative error that the solve found in its outputs.

    Examples:
        >>> u = qbx.solve(qbx.kernel("laplace"), qbx.curves.circle(), "interior", dirichlet=lambda p: p[:, 0])
        >>> u([[0.5, 0.0], [2.0, 0.0]]).round(8)
        array([0.5, nan])
    """

    def _repr_html_(self) -> str:
        verdict = "within" if self.error_estimate <= self.tol else "above"
        facts = {
            "kernel": self.kernel,
            "region": self.region,
            "materials": len(self._domain.regions) - 1 or "",
            "incident": self._incident or "",
            "names": ", ".join(self.names),
            "nodes": len(self.boundary),
            "iterations": self.iterations,
            "error estimate": f"{self.error_estimate:.1e}, {verdict} tol={self.tol:g}",
        }
        return card("Solution", facts, sketch(self.boundary.outlines()))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write an .npz file that `qbx.load` reopens.

        Examples:
            >>> u = qbx.solve(qbx.kernel("laplace"), qbx.curves.circle(), "interior", dirichlet=lambda p: p[:, 0])
            >>> u.save("disc.npz")
        """
        save(path, self)

    def save_vtk(
        self, path: str | os.PathLike[str], *, window: ArrayLike | None = None, resolution: int | None = None
    ) -> None:
        """Write the field on triangles to a .vtu or .vtk file, for ParaView. The options are those of `plot`.

        In space it writes the surfaces, with the field and its flux; or, for a `window` of six numbers, that box.
        A flow or a solid also gets its `stress`, as nine components, and `von_mises`.

        Examples:
            >>> u = qbx.solve(qbx.kernel("laplace"), qbx.curves.circle(), "interior", dirichlet=lambda p: p[:, 0])
            >>> u.save_vtk("disc.vtu", resolution=20)
        """
        from qbxgen.io.results import vtk

        vtk.save(self, path, window, resolution)

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        window: ArrayLike | None = None,
        part: str = "real",
        resolution: int | None = None,
        add: Callable[[np.ndarray], ArrayLike] | None = None,
        colorbar: bool = True,
        names: bool = True,
        plane: str | Mapping[str, float] | None = None,
        **style: object,
    ) -> "Axes":
        """Draw the field, the total one for scattering, on Matplotlib axes or a new figure; return the axes.

        Args:
            window: (xmin, xmax, ymin, ymax).
            part: "real", "imag" or "abs"; or "stress" for the von Mises stress in the plane.
            resolution: points along the longer side; by default ten to a wavelength, from 240 to 1200.
            add: a function of (m, dim) points to add to the field, such as a background flow.
            names: whether to write the names of edges, and the materials, into the picture.
            plane: in space, the slice to draw: such as {"y": 0.5}, or "y" for that through the middle.
            style: for `imshow`, such as `cmap`, `vmin` and `vmax`.

        Examples:
            >>> u = qbx.solve(qbx.kernel("laplace"), qbx.curves.circle(), "interior", dirichlet=lambda p: p[:, 0])
            >>> u.plot(resolution=40, cmap="magma").figure.savefig("disc.png")
        """
        from qbxgen.plotting import picture, plots

        sampled = picture.sample(self, window, part, resolution, add, plane)
        return plots.draw_field(self, sampled, ax or plots.new_axes(sampled), colorbar, names, **style)

    def plot_surface(
        self,
        ax: "Axes3D | None" = None,
        *,
        quantity: str | None = None,
        part: str = "real",
        plane: str | Mapping[str, float] | None = None,
        window: ArrayLike | None = None,
        resolution: int | None = None,
        colorbar: bool = True,
        **style: object,
    ) -> "Axes3D":
        """In space, draw the surfaces in perspective on 3D Matplotlib axes or a new figure; return the axes.

        Args:
            quantity: the "value" or the "flux" that colours them; by default the flux where all values were given.
            plane, window: a slice through the field to draw with them, as in `plot`.
            resolution: steps across the widest surface.
            style: `cmap`, `vmin` and `vmax`.

        Examples:
            >>> u = qbx.solve(qbx.kernel("laplace3d"), qbx.surfaces.sphere(), dirichlet=1, tol=1e-3)
            >>> u.plot_surface(quantity="value", resolution=10).figure.savefig("ball.png")
        """
        from qbxgen.plotting import scenes

        scene = scenes.scene_of(self, quantity, part, resolution, plane, window)
        return scenes.draw_scene(scene, ax or scenes.new_scene(), colorbar, **style)

    def plot_far_field(self, ax: "Axes | None" = None, **style: object) -> "Axes":
        """Draw |u∞| in decibels on Matplotlib axes, or new polar ones; return the axes.

        In space it is drawn round a great circle that starts in the direction of the incident wave.

        Examples:
            >>> u = qbx.scatter(qbx.kernel("helmholtz", k=1), qbx.curves.circle(), qbx.plane_wave())
            >>> u.plot_far_field().figure.savefig("pattern.png")
        """
        from qbxgen.plotting import plots

        self.far_field(0.0 if self.kernel.dim == 2 else (1, 0, 0))  # refuse before a figure is opened
        return plots.draw_far_fields([self], ax or plots.new_axes(None), **style)


def save(path: str | os.PathLike[str], solutions: Solution | Sequence[Solution]) -> None:
    """Write a solution, or a list from one call of `scatter`, for `load`. Under MPI rank 0 writes.

    Examples:
        >>> u = qbx.solve(qbx.kernel("laplace"), qbx.curves.circle(), "interior", dirichlet=lambda p: p[:, 0])
        >>> qbx.save("disc.npz", u)
    """
    from qbxgen.io.results import result_file

    result_file.write(path, solutions)


def load(path: str | os.PathLike[str], *, device: object = None, comm: object = None) -> Solution | list[Solution]:
    """The solution, or list of them, that `save` or `qbxgen solve --out` wrote. Loading runs no code.

    Examples:
        >>> u = qbx.solve(qbx.kernel("laplace"), qbx.curves.circle(), "interior", dirichlet=lambda p: p[:, 0])
        >>> qbx.save("disc.npz", u)
        >>> qbx.load("disc.npz")([[0.5, 0.0]]).round(8)
        array([0.5])
    """
    from qbxgen.io.results import result_file

    return result_file.read(path, Solution, {"device": device, "comm": comm})
