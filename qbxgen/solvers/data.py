"""Boundary data as users give it: a function, a constant, nodal values, or one of those for each curve."""

from collections.abc import Callable, Iterator, Sequence
from inspect import signature

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.discretizations import AnyBoundary, AnyNodes, interpolation_onto
from qbxgen.solvers.domain import Domain
from qbxgen.support.arguments import as_numbers

# From nodes, and the indices of m of them, to (m, cols) values.
Datum = Callable[[AnyNodes, np.ndarray], np.ndarray]


def as_datum(given: object, name: str, cols: int, domain: Domain, fixed: AnyBoundary | None) -> Datum:
    """A list gives one entry for each curve or surface; any other sequence is a constant vector or nodal values."""
    curves = domain.bodies
    if isinstance(given, list | tuple) and _is_per_curve(given, cols, curves):
        if len(given) != curves:
            noun = domain.atlas.nouns[1]
            there = f"is 1 {noun}" if curves == 1 else f"are {curves} {noun}s"
            raise QbxError(f"{name} has {len(given)} entries, but there {there}; give one for each")
        entries = list(given)

        def by_curve(nodes: AnyNodes, some: np.ndarray) -> np.ndarray:
            parts = [(i, some[own]) for i, own in groups(nodes.curve_index[some])]
            values = np.concatenate([_values(entries[i], nodes, own, f"{name}[{i}]", cols) for i, own in parts])
            return values[np.argsort(np.concatenate([own for _, own in parts]), kind="stable")]

        return by_curve
    if not callable(given) and (nodal := as_numbers(given, name)).ndim > (cols > 1):
        if fixed is None or nodal.shape != ((len(fixed), cols) if cols > 1 else (len(fixed),)):
            raise QbxError(
                f"{name} has shape {nodal.shape}; nodal values need a boundary from discretize, and one row for each "
                "of its nodes. Otherwise give a function of the points"
            )
        return lambda nodes, some: (interpolation_onto(nodes, fixed) @ nodal.reshape(-1, cols))[some]
    return lambda nodes, some: _values(given, nodes, some, name, cols)


def groups(labels: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    """Each label that occurs, with the ascending indices that have it."""
    order = np.argsort(labels, kind="stable")
    for own in np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(labels) else ():
        yield int(labels[own[0]]), own


def _is_per_curve(given: Sequence[object], cols: int, curves: int) -> bool:
    """Nodal values are far more than one for each curve; a few too many are a miscount, to be reported as such."""
    if any(callable(entry) for entry in given):
        return True
    if cols > 1:
        return len(given) < 16 * curves and any(np.asarray(entry, object).ndim for entry in given)
    return len(given) < 4 * curves


def _values(given: object, nodes: AnyNodes, some: np.ndarray, name: str, cols: int) -> np.ndarray:
    if callable(given):
        points = nodes.points[some]
        given = given(points, nodes.normals[some]) if _wants_normals(given) else given(points)
        if cols > 1 and isinstance(given, list | tuple) and len(given) == cols:
            given = np.stack(np.broadcast_arrays(*given, some)[:cols], axis=1)
    values = as_numbers(given, f"the {name} data")
    full = (len(some), cols)
    wanted = full[:1] if cols == 1 else full
    if values.shape not in ((), (cols,), full, wanted):
        raise QbxError(
            f"{name} must give shape {wanted} for points of shape {(len(some), nodes.dim)}, not {values.shape}; a "
            "function is given all points as one array, so x is p[:, 0], and its second argument is the normals"
        )
    return np.broadcast_to(values.reshape(-1, 1) if cols == 1 else values, full)


def _wants_normals(function: Callable[..., object]) -> bool:
    try:
        parameters = signature(function).parameters.values()
    except (TypeError, ValueError):
        return False
    positional = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    return sum(p.default is p.empty for p in positional) > 1
