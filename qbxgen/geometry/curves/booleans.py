"""Unions, differences and intersections of shapes, as exact curves that keep their names."""

from collections.abc import Callable, Iterable

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.curve import Curve, as_curves
from qbxgen.geometry.curves.graph import Graph

Shape = Curve | Iterable[Curve]


def union(*shapes: Shape) -> list[Curve]:
    """The curves around all that lies in any of the shapes.

    A shape is a closed curve, or a list of them that do not cross, in which one inside another is a hole: a
    plate, say, or the result of another such call. To unite the curves of a list, write `union(*curves)`.

    Examples:
        >>> discs = qbx.curves.circle().named("a"), qbx.curves.circle(1, (1, 0)).named("b")
        >>> [curve.names for curve in qbx.curves.union(*discs)]
        [('a', 'b')]
    """
    return _combined("union", shapes, lambda in_first, count: count > 0)


def intersection(*shapes: Shape) -> list[Curve]:
    """The curves around what lies in all of the shapes; none if that is nothing. See `union` for shapes.

    Examples:
        >>> (lens,) = qbx.curves.intersection(qbx.curves.circle(), qbx.curves.circle(1, (1, 0)))
        >>> len(lens.corners)
        2
    """
    return _combined("intersection", shapes, lambda in_first, count: count == len(shapes))


def difference(shape: Shape, *others: Shape) -> list[Curve]:
    """The curves around what lies in `shape` but in none of the `others`. See `union` for shapes.

    Examples:
        >>> len(qbx.curves.difference(qbx.curves.circle(2), qbx.curves.circle(1)))  # a ring has two curves
        2
    """
    return _combined("difference", (shape, *others), lambda in_first, count: in_first & (count == 1))


def _combined(
    name: str, shapes: tuple[Shape, ...], rule: Callable[[np.ndarray, np.ndarray], np.ndarray]
) -> list[Curve]:
    from scipy.sparse import csr_matrix

    if not shapes:
        raise QbxError(f"curves.{name} needs at least one shape")
    lists = [[] if isinstance(shape, list) and not shape else as_curves(shape, f"curves.{name}") for shape in shapes]
    for i, curves in enumerate(lists):
        if not all(curve.closed for curve in curves):
            raise QbxError(
                f"argument {i} of curves.{name} has an open curve, which surrounds nothing; "
                "pass strips and screens to the solver beside the result"
            )
    if not any(lists):
        return []
    graph = Graph([curve for curves in lists for curve in curves])
    shape = np.repeat(np.arange(len(lists)), [len(curves) for curves in lists])
    for i in np.flatnonzero(np.bincount(shape) > 1).tolist():
        try:
            graph.require_uncrossed(np.flatnonzero(shape == i))
        except QbxError as error:
            raise QbxError(
                f"argument {i} of curves.{name} is a list of curves that cross, but a list stands for one shape with "
                "holes; to pass each curve as a shape of its own, put * before the list"
            ) from error
    members = csr_matrix((np.ones(len(shape), int), (np.arange(len(shape)), shape)), (len(shape), len(lists)))
    around = ((graph.winding != 0) @ members).tocoo()
    face, shape = around.row[around.data % 2 == 1], around.col[around.data % 2 == 1]
    in_first, count = (np.bincount(x, minlength=graph.face_count) for x in (face[shape == 0], face))
    return graph.outline(rule(in_first > 0, count))
