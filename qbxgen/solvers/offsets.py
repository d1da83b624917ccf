"""A constant in the data is taken out before a solve and put back after it, so that it does not loosen `tol`.

Temperatures of 300 and 301, or a body far from the origin in a uniform field, then fare as 0 and 1 do.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from qbxgen.geometry.discretizations import AnyBoundary, AnyNodes
from qbxgen.solvers.ansatz import MONOMIALS
from qbxgen.solvers.assembly import Data, Excitation
from qbxgen.solvers.conditions import Conditions, Kind
from qbxgen.solvers.field import Field
from qbxgen.solvers.incident import UniformField
from qbxgen.solvers.levels import midrange
from qbxgen.solvers.options import ROUNDING

_NOISE = 10 * ROUNDING  # of a function's values, as the checks between nodes magnify it


def without_offset(conditions: Conditions, boundary: AnyBoundary, excitation: Excitation, tol: float) -> Excitation:
    """One whose field takes both signs, or is zero somewhere. Its largest value is then at most its range."""
    domain = conditions.domain
    if not domain.admits_constants:
        return excitation
    is_tied = (conditions.kind == Kind.VALUE).any() or conditions.robin(boundary).any()
    if isinstance(wave := excitation.wave, UniformField):
        level = _offset_of(wave.values(domain.medium, boundary.points, None, None)[:, None])
        if not level.any() or (is_tied and not domain.is_free_far_away):
            return excitation
        moved = replace(wave, level=float(level[0]))
        return Excitation(excitation.data, moved, None if is_tied else level, level)
    if (
        not (domain.is_free_far_away and is_tied)
        or not (level := _level_of(conditions, boundary, excitation.data)).any()
    ):
        return excitation
    if any(entry.varies for entry in conditions.entries):
        # A function may be constant but for its rounding. So much of the level stays that this is within `tol` of it.
        level = level * (1 - min(_NOISE / tol, 1))
    return Excitation(partial(_lowered, conditions, excitation.data, level), offset=level)


def _offset_of(values: np.ndarray) -> np.ndarray:
    """(components,) the middle of (n, components) values, where they keep away from zero; else 0."""
    middle = midrange(values)
    return middle * (np.abs(middle) > np.abs(values - middle).max(axis=0))


def _level_of(conditions: Conditions, boundary: AnyBoundary, data: Data) -> np.ndarray:
    given = data(boundary)[0]
    is_held = conditions.holds_value(boundary)[boundary.edge_index]
    if is_held.any():
        return _offset_of(given[is_held] / conditions.value_factors(boundary)[is_held, None])
    # No net flux leaves, so flux + a·u = g has the mean value ∫g / ∫a.
    robin = conditions.robin(boundary)[0]
    is_of_one_sign = abs(boundary.weights @ robin) > boundary.weights @ np.abs(robin) / 2
    return boundary.weights @ given / (boundary.weights @ robin) if is_of_one_sign else np.zeros(given.shape[1])


def _lowered(conditions: Conditions, data: Data, level: np.ndarray, nodes: AnyNodes) -> np.ndarray:
    first, second = data(nodes)
    return np.stack([first - np.outer(conditions.value_factors(nodes), level), second])


def with_offset(fields: dict[int, Field], excitation: Excitation) -> dict[int, Field]:
    """The fields of the problem as it was posed. That of the background leaves out the incident one."""
    zero = np.zeros(next(iter(fields.values())).G.shape[0])
    total, of_wave = (zero if x is None else x for x in (excitation.offset, excitation.wave_offset))
    raised = {region: _raised(field, total - of_wave if region == 0 else total) for region, field in fields.items()}
    return {region: replace(field, offset=total) for region, field in raised.items()} if total.any() else raised


def _raised(field: Field, level: np.ndarray) -> Field:
    if not level.any():
        return field
    constant = np.outer(np.arange(MONOMIALS) == 0, level)
    return replace(field, polynomial=constant if field.polynomial is None else field.polynomial + constant)
