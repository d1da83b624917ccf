"""What curves and surfaces share: `discretize`, and the types of what it gives."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Literal, TypeAlias, cast, overload

import numpy as np

from qbxgen.geometry.curves.atlas import Atlas
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.discretize import Curves, discretize_curves, refuse_with
from qbxgen.geometry.curves.nodes import Nodes
from qbxgen.geometry.curves.trapezoid import TrapezoidGrid
from qbxgen.geometry.surfaces.atlas import SurfaceAtlas
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary, SurfaceNodes
from qbxgen.geometry.surfaces.discretize import patched
from qbxgen.geometry.surfaces.surface import Surface, as_surfaces
from qbxgen.support.arguments import as_count, as_positive, as_tolerance, listed
from qbxgen.support.limits import MAX_PATCH_NODES

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix

AnyAtlas: TypeAlias = Atlas | SurfaceAtlas
AnyNodes: TypeAlias = Nodes | SurfaceNodes
AnyBoundary: TypeAlias = Boundary | SurfaceBoundary
Surfaces = Surface | Iterable[Surface]

PLANE_TOL = 1e-10


def interpolation_onto(nodes: AnyNodes, boundary: AnyBoundary) -> "csr_matrix":
    """From values at the nodes of `boundary` to those at other `nodes` on the same curves or surfaces."""
    if isinstance(boundary, Boundary):
        return boundary.interpolation(*boundary.place(cast(Nodes, nodes)))
    return boundary.interpolation(*boundary.find(cast(SurfaceNodes, nodes)))


def tol_for(shapes: Iterable[object]) -> float:
    """The default for a problem on these curves, surfaces or boundaries."""
    found = [x for shape in shapes for x in (shape.surfaces if isinstance(shape, SurfaceNodes) else [shape])]
    surfaces = [x for x in found if isinstance(x, Surface)]
    return PLANE_TOL if not surfaces else 1e-3 if any(x.has_edges for x in surfaces) else 1e-6


def default_tol(grid: AnyNodes) -> float:
    """Of an operator."""
    return min(grid.tol, tol_for([grid])) if isinstance(grid, SurfaceBoundary) else PLANE_TOL


@overload
def discretize(curves: Curves, tol: float = ..., *, rule: Literal["trapezoid"], nodes: int = ...) -> TrapezoidGrid: ...


@overload
def discretize(
    curves: Curves,
    tol: float = ...,
    *,
    panels: int | None = ...,
    min_panels: int | None = ...,
    nodes: int = ...,
    max_length: float | None = ...,
    corner_size: float | None = ...,
    rule: Literal["gauss"] = ...,
) -> Boundary: ...


@overload
def discretize(
    curves: Surfaces,
    tol: float = ...,
    *,
    nodes: int = ...,
    max_length: float | None = ...,
    corner_size: float | None = ...,
) -> SurfaceBoundary: ...


def discretize(
    curves: Curves | Surfaces,
    tol: float | None = None,
    *,
    panels: int | None = None,
    min_panels: int | None = None,
    nodes: int | None = None,
    max_length: float | None = None,
    corner_size: float | None = None,
    rule: str = "gauss",
) -> Boundary | TrapezoidGrid | SurfaceBoundary:
    """Cut curves into panels of `nodes` Gauss–Legendre nodes (16), or surfaces into patches of `nodes` × `nodes`.

    Starting from `min_panels` on each curve (16), panels are bisected until they resolve the shape to `tol` (1e-10),
    are no longer than `max_length`, and are at most about twice as long as their neighbours. Toward a corner,
    a junction or a tip they shrink to `corner_size` (`tol`) times the size of the curve. Closed curves may nest and
    touch but not cross; open ones may do anything.

    `panels` instead gives each curve that many, equal in t, cut again only at corners and breaks.
    `rule="trapezoid"` gives each curve `nodes` nodes, equally spaced in t.

    On surfaces `tol` is 1e-6, or 1e-3 if there are edges, and `nodes` follows from it. Patches resolve the shape, and
    the field of a source a third of the surface's size away, or deep inside a smooth one; for a finer density
    give `max_length`. Toward an edge they narrow to `corner_size` times that size. Surfaces may nest but not touch.

    Examples:
        >>> boundary = qbx.discretize(qbx.curves.circle())
        >>> boundary.points.shape, (boundary.weights.sum() / np.pi).round(12)
        ((256, 2), 2.0)
    """
    given: list = listed(curves)
    if not any(isinstance(x, Surface) for x in given):
        return discretize_curves(
            given[0] if len(given) == 1 else given,
            PLANE_TOL if tol is None else tol,
            panels=panels,
            min_panels=min_panels,
            nodes=16 if nodes is None else nodes,
            max_length=max_length,
            corner_size=corner_size,
            rule=rule,
        )
    for_curves = {"panels": panels, "min_panels": min_panels, "rule": None if rule == "gauss" else rule}
    refuse_with(for_curves, "surfaces, which take nodes, max_length and corner_size")
    atlas = SurfaceAtlas.of(as_surfaces(given))
    return patched(
        atlas,
        tol_for(given) if tol is None else as_tolerance(tol),
        None if nodes is None else as_count(nodes, "nodes", 2, MAX_PATCH_NODES),
        np.inf if max_length is None else as_positive(max_length, "max_length"),
        None if corner_size is None else as_positive(corner_size, "corner_size"),
    )
