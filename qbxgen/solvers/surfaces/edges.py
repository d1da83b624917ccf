"""Where a field in space is singular: along edges, and where one condition gives way to another."""

from typing import cast

import numpy as np

from qbxgen.geometry.surfaces.atlas import SurfaceAtlas
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary
from qbxgen.geometry.surfaces.surface import KINK
from qbxgen.geometry.surfaces.tessellation import tree_of
from qbxgen.solvers.conditions import Conditions, Kind
from qbxgen.solvers.totals import Summer

EDGE_ZONE = 0.1  # of a surface's size: this near to an edge, docs/accuracy.md promises only the mean
# In a wedge of θ = 270°, a flow or a displacement goes like r^0.544, the least root of sin λθ = λ. That is
# π/(π + turn) for a turn that is this many times the true one.
_SYSTEM_TURN = 1.68
AT_CUBE = 2 / 3  # the power beside its edges
# The contrast κ = |(a − b)/(a + b)| of two coefficients is above 1 if they differ in sign. A cube's field then ceases
# to exist at κ = 2 on its edges, but at 1.44 in its corners (Helsing and Perfekt 2013). So κ counts this much more.
_AT_CORNERS = 2 / 1.44
_LEAST_POWER = 0.1  # past that point losses alone bound the energy; tests/solvers/test_trust.py has such a cube
_SIDE_SAMPLES = np.linspace(-1, 1, 13)  # closer together than the zone is wide, on a side as long as the surface


def powers_at_sides(boundary: SurfaceBoundary, conditions: Conditions) -> np.ndarray:
    """(patches, direction, end): like which power of the distance the field may go beside each side; 1 if it is smooth.

    In a wedge that opens by θ it goes like r^(π/θ), and like r^(π/2θ) if one face has a value and the other a flux.
    """
    turns = boundary.atlas.turns[boundary.roots]
    own, other = boundary.face[:, None], boundary.atlas.across[boundary.roots]
    effective = turns * (_SYSTEM_TURN if conditions.domain.components > 1 else 1)
    powers = np.where(turns > KINK, np.maximum(np.pi / (np.pi + effective), 1 / 2), 1.0)
    # The least root of sin λπ = κ·sin(λ·turn) falls to zero like √(1 − q²) as q = κ·turn/π nears 1.
    nearness = _contrasts(conditions)[own] * turns / np.pi
    is_metal = (nearness > 0) & (turns > KINK)
    shares = np.sqrt((1 - nearness**2).clip(0) / (1 - (turns / np.pi) ** 2).clip(1e-6))
    powers = np.where(is_metal, np.maximum(powers * shares, _LEAST_POWER), powers)
    # Data that are given by two formulas may have a kink or a jump where those meet.
    is_other_entry = conditions.of_edge[own] != conditions.of_edge[other]
    powers = np.where(is_other_entry, np.minimum(powers, AT_CUBE), powers)
    has_value = conditions.holds_value(boundary) | (conditions.kind == Kind.FLOATING)
    powers = np.where(has_value[own] != has_value[other], np.pi / (np.pi + turns) / 2, powers)
    return np.where(boundary.is_outer_side, powers, 1).reshape(-1, 2, 2)


def _contrasts(conditions: Conditions) -> np.ndarray:
    """(faces,) κ times `_AT_CORNERS` on an interface between coefficients of opposite signs; else 0."""
    first, second = conditions.domain.coefficients
    is_opposed = (conditions.kind == Kind.INTERFACE) & ((first / second).real < 0)
    return is_opposed * _AT_CORNERS * np.abs(first - second) / (np.abs(first + second) + 1e-300)


def has_critical_edges(conditions: Conditions) -> bool:
    atlas = cast(SurfaceAtlas, conditions.domain.atlas)
    return bool((_contrasts(conditions)[atlas.face, None] * atlas.turns > np.pi).any())


def has_open_border(conditions: Conditions, boundary: SurfaceBoundary, summer: Summer) -> np.ndarray:
    """(groups,) those whose faces meet another with the flux unknown on both, as the sides of one conductor do."""
    is_open = conditions.holds_value(boundary) | (conditions.kind != Kind.FLUX)
    own, other = np.broadcast_arrays(boundary.atlas.face[:, None], boundary.atlas.across)
    is_border = is_open[own] & is_open[other] & (summer.groups[own] != summer.groups[other])
    return np.isin(np.arange(summer.count), summer.groups[own[is_border]])


def is_beside_edge(boundary: SurfaceBoundary, powers: np.ndarray) -> np.ndarray:
    """(patches, order, order): the nodes within `EDGE_ZONE` of a singular side of their own surface."""
    shape = len(boundary.patches), boundary.order, boundary.order
    patch, side = np.nonzero(powers.reshape(-1, 4) < 1)
    if not len(patch):
        return np.zeros(shape, bool)
    ends = np.array([-1.0, 1.0])
    across_u = boundary.patches.on_grid(ends, _SIDE_SAMPLES)
    across_v = boundary.patches.on_grid(_SIDE_SAMPLES, ends).swapaxes(1, 2)
    points = np.concatenate([across_u, across_v], axis=1)[patch, side] + boundary.patches.anchors[patch, None]
    distances = tree_of(points.reshape(-1, 3)).query(boundary.points)[0].reshape(shape)
    surface = boundary.atlas.edges.curve[boundary.face]
    has_edges = np.isin(surface, surface[patch])
    return has_edges[:, None, None] & (distances < EDGE_ZONE * boundary.sizes[:, None, None])
