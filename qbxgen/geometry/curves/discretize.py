"""From curves to quadrature nodes."""

from typing import Any, Literal, overload

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves import refinement
from qbxgen.geometry.curves.atlas import Atlas
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.crossings import require_apart
from qbxgen.geometry.curves.curve import Curve
from qbxgen.geometry.curves.inside import parents
from qbxgen.geometry.curves.panels import make_panels
from qbxgen.geometry.curves.trapezoid import TrapezoidGrid
from qbxgen.support.arguments import as_choice, as_count, as_positive, as_tolerance
from qbxgen.support.limits import MAX_NODES, MAX_PANEL_NODES


@overload
def discretize(curves: Any, tol: float = ..., *, rule: Literal["trapezoid"], nodes: int = ...) -> TrapezoidGrid: ...
@overload
def discretize(
    curves: Any,
    tol: float = ...,
    *,
    panels: int | None = ...,
    min_panels: int | None = ...,
    nodes: int = ...,
    max_length: float | None = ...,
    corner_size: float | None = ...,
    rule: Literal["gauss"] = ...,
) -> Boundary: ...
def discretize(
    curves: Any,
    tol: float = 1e-10,
    *,
    panels: int | None = None,
    min_panels: int | None = None,
    nodes: int = 16,
    max_length: float | None = None,
    corner_size: float | None = None,
    rule: str = "gauss",
) -> Boundary | TrapezoidGrid:
    """Cut a curve, or a list of curves that do not meet, into panels of `nodes` Gauss–Legendre nodes.

    Starting from `min_panels` on each curve (16), panels are bisected until they resolve the shape to `tol`,
    are no longer than `max_length`, and are at most about twice as long as their neighbours. Toward a corner
    they shrink to `corner_size` (`tol`) times the size of the curve.

    `panels` instead gives each curve that many, equal in t, cut again only at corners and breaks.
    `rule="trapezoid"` gives each curve `nodes` nodes, equally spaced in t.
    """
    tol, rule = as_tolerance(tol), as_choice(rule, "rule", ("gauss", "trapezoid"))
    adaptive = {"min_panels": min_panels, "max_length": max_length, "corner_size": corner_size}
    if rule == "trapezoid":
        _refuse({"panels": panels, **adaptive}, "rule='trapezoid', which takes only nodes")
        nodes, atlas = as_count(nodes, "nodes", 3, MAX_NODES), survey(curves)
        return TrapezoidGrid(Boundary(atlas, refinement.resolve(atlas, 16, 16, 0.0), 16, tol), nodes)
    nodes = as_count(nodes, "nodes", 2, MAX_PANEL_NODES)
    if panels is not None:
        _refuse(adaptive, "panels, which fixes the panels")
        panels, atlas = as_count(panels, "panels", 2, MAX_NODES), survey(curves)
        return Boundary(atlas, refinement.uniform(atlas, panels, nodes), nodes, tol)
    least = 16 if min_panels is None else as_count(min_panels, "min_panels", 1, MAX_NODES)
    longest = np.inf if max_length is None else as_positive(max_length, "max_length")
    smallest = tol if corner_size is None else as_positive(corner_size, "corner_size")
    atlas = survey(curves)
    # Operators with derivatives lose digits, so the shape is resolved beyond the tolerance.
    mesh = refinement.resolve(atlas, least, nodes, tol / 100, longest)
    mesh = refinement.grade_corners(atlas, mesh, smallest, nodes)
    return Boundary(atlas, refinement.balance(atlas, mesh, nodes), nodes, tol)


def survey(geometry: Any) -> Atlas:
    """Check that the curves are disjoint and find their nesting, on panels that are exact to rounding."""
    curves = list(geometry) if np.iterable(geometry) else [geometry]
    if not curves or not all(isinstance(curve, Curve) for curve in curves):
        raise QbxError(
            f"expected a Curve or a list of them, not {geometry!r:.80}; "
            "make one with Curve(function), curves.polygon(vertices) or curves.read(path)"
        )
    atlas = Atlas(curves, np.full(len(curves), -1))
    mesh = refinement.resolve(atlas, 8, 16, 1e-13)
    panels = make_panels(atlas, mesh, 16)
    require_apart(atlas, mesh, panels)
    parent = parents(panels)
    return Atlas(curves, parent) if (parent >= 0).any() else atlas


def _refuse(options: dict[str, Any], other: str) -> None:
    for name, value in options.items():
        if value is not None:
            raise QbxError(f"{name} cannot be combined with {other}; leave one of them out")
