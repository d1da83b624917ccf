"""Boundary data as users give it: a function, a constant, nodal values, or one of those for each curve."""

from collections.abc import Callable
from inspect import signature
from typing import Any

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.nodes import Nodes
from qbxgen.support.arguments import as_numbers

# From nodes to (equations, n, cols) values.
Data = Callable[[Nodes], np.ndarray]


def as_data(given: Any, name: str, cols: int, curves: int, fixed: Boundary | None) -> Data:
    """A list gives one entry for each curve; any other sequence is a constant vector or nodal values."""
    if isinstance(given, list | tuple) and _is_per_curve(given, cols, curves):
        if len(given) != curves:
            raise QbxError(f"{name} has {len(given)} entries, but there are {curves} curves; give one for each")

        def by_curve(nodes: Nodes) -> np.ndarray:
            cuts = np.flatnonzero(np.diff(nodes.curve_index)) + 1
            places = zip(given, np.split(nodes.points, cuts), np.split(nodes.normals, cuts), strict=True)
            return np.concatenate([_values(*place, f"{name}[{i}]", cols) for i, place in enumerate(places)])[None]

        return by_curve
    if not callable(given) and np.ndim(given := as_numbers(given, name)) > (cols > 1):
        if fixed is None or given.shape != ((len(fixed), cols) if cols > 1 else (len(fixed),)):
            raise QbxError(
                f"{name} has shape {given.shape}; nodal values need a boundary from discretize, and one row for each "
                "of its nodes. Otherwise give a function of the points"
            )
        return lambda nodes: (fixed.interpolation(*fixed.place(nodes)) @ given.reshape(-1, cols))[None]
    return lambda nodes: _values(given, nodes.points, nodes.normals, name, cols)[None]


def _is_per_curve(given: Any, cols: int, curves: int) -> bool:
    """Nodal values are far more than one for each curve; a few too many are a miscount, to be reported as such."""
    if any(callable(entry) for entry in given):
        return True
    if cols > 1:
        return len(given) < 16 * curves and any(np.ndim(entry) for entry in given)
    return len(given) < 4 * curves


def _values(given: Any, points: np.ndarray, normals: np.ndarray, name: str, cols: int) -> np.ndarray:
    if callable(given):
        given = given(points.copy(), normals.copy()) if _wants_normals(given) else given(points.copy())
        if cols > 1 and isinstance(given, list | tuple) and len(given) == cols:
            given = np.stack(np.broadcast_arrays(*given, points[:, 0])[:cols], axis=1)
    values = as_numbers(given, f"the {name} data")
    full = (len(points), cols)
    if values.shape not in ((), (cols,), full, full[:1] if cols == 1 else full):
        wanted = full[:1] if cols == 1 else full
        raise QbxError(
            f"{name} must give shape {wanted} for points of shape {points.shape}, not {values.shape}; a function "
            "is given all points as one array, so x is p[:, 0], and its second argument is the normals"
        )
    return np.broadcast_to(values.reshape(-1, 1) if cols == 1 else values, full)


def _wants_normals(function: Callable[..., Any]) -> bool:
    try:
        parameters = signature(function).parameters.values()
    except (TypeError, ValueError):
        return False
    positional = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    return sum(p.default is p.empty for p in positional) > 1
