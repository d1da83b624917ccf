"""From curves to quadrature nodes."""

from collections.abc import Iterable, Mapping

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves import refinement
from qbxgen.geometry.curves.atlas import Atlas
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.curve import Curve
from qbxgen.geometry.curves.graph import Graph
from qbxgen.geometry.curves.trapezoid import TrapezoidGrid
from qbxgen.support.arguments import as_choice, as_count, as_positive, as_tolerance
from qbxgen.support.limits import MAX_NODES, MAX_PANEL_NODES

Curves = Curve | Iterable[Curve]


def discretize_curves(
    curves: Curves,
    tol: float = 1e-10,
    *,
    panels: int | None = None,
    min_panels: int | None = None,
    nodes: int = 16,
    max_length: float | None = None,
    corner_size: float | None = None,
    rule: str = "gauss",
) -> Boundary | TrapezoidGrid:
    """`qbx.discretize` documents it."""
    tol, rule = as_tolerance(tol), as_choice(rule, "rule", ("gauss", "trapezoid"))
    if rule == "trapezoid":
        refuse_with(
            {"panels": panels, "min_panels": min_panels, "max_length": max_length, "corner_size": corner_size},
            "rule='trapezoid', which takes only nodes",
        )
        nodes, atlas = as_count(nodes, "nodes", 3, MAX_NODES), enclosure(curves)
        return TrapezoidGrid(Boundary(atlas, refinement.resolve(atlas, 16, 16, 0.0), 16, tol), nodes)
    return panelled(
        enclosure(curves),
        tol,
        panels=panels,
        min_panels=min_panels,
        nodes=nodes,
        max_length=max_length,
        corner_size=corner_size,
    )


def panelled(
    atlas: Atlas,
    tol: float = 1e-10,
    *,
    panels: int | None = None,
    min_panels: int | None = None,
    nodes: int = 16,
    max_length: float | None = None,
    corner_size: float | None = None,
    margin: float = 100,
    ratio: float = refinement.MAX_RATIO,
) -> Boundary:
    """The edges of an atlas, cut as `discretize` cuts curves.

    Operators with derivatives lose digits, so the shape is resolved beyond the tolerance by `margin`.
    """
    tol, nodes = as_tolerance(tol), as_count(nodes, "nodes", 2, MAX_PANEL_NODES)
    if panels is not None:
        adaptive = {"min_panels": min_panels, "max_length": max_length, "corner_size": corner_size}
        refuse_with(adaptive, "panels, which fixes the panels")
        return Boundary(atlas, refinement.uniform(atlas, as_count(panels, "panels", 2, MAX_NODES), nodes), nodes, tol)
    least = 16 if min_panels is None else as_count(min_panels, "min_panels", 1, MAX_NODES)
    longest = np.inf if max_length is None else as_positive(max_length, "max_length")
    smallest = tol if corner_size is None else as_positive(corner_size, "corner_size")
    mesh = refinement.resolve(atlas, least, nodes, tol / margin, longest)
    mesh = refinement.grade_corners(atlas, mesh, smallest, nodes)
    return Boundary(atlas, refinement.balance(atlas, mesh, nodes, ratio), nodes, tol, ratio)


def enclosure(curves: Curves) -> Atlas:
    """The edges of the region that an odd number of closed curves surround, and the open curves as drawn.

    An edge that two closed curves share has the same on both sides, and is left out.
    """
    graph = Graph(curves)
    graph.require_uncrossed()
    edges, odd, on = graph.edges, graph.odd(), graph.stretches
    borders, kept = odd[edges.left] != odd[edges.right], np.zeros(len(edges.curve), bool)
    kept[on.edge[~np.array([curve.closed for curve in graph.curves])[on.curve]]] = True
    kept |= borders
    flipped, regions = borders & odd[edges.right], graph.merged(kept)
    order = np.lexsort((np.where(flipped, -edges.lower, edges.lower), edges.curve))
    return graph.atlas(order[kept[order]], flipped, regions, np.bincount(regions, odd) > 0)


def refuse_with(options: Mapping[str, object], other: str) -> None:
    for name, value in options.items():
        if value is not None:
            raise QbxError(f"{name} cannot be combined with {other}; leave one of them out")
