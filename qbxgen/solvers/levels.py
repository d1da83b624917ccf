"""The level of the field in stiff parts of a domain, kept apart from what little it varies there.

Where a coefficient is a times that around it, the field is constant to about 1/a, and the flux is a times what is left.
If the state held the whole value, every error of quadrature or rounding would reach the flux magnified by a. So it
holds the rest, and the level as a number of its own. Green's identity gives back a constant exactly, so the stiff
regions never see their level; only the softer ones do. For a flow or a solid, a level is a rigid motion.
"""

from typing import NamedTuple

import numpy as np

from qbxgen.geometry.discretizations import AnyNodes
from qbxgen.solvers.conditions import Conditions, Kind
from qbxgen.solvers.domain import Domain

# The least contrast that gets levels. Plans are about this much tighter than `tol`, which absorbs a lower one.
HIGH_CONTRAST = 30.0


class Level(NamedTuple):
    """Of connected cells that are all stiffer than those around them."""

    edges: np.ndarray  # (edges,) those that bound its cells, and the rest of any floating conductor among them
    is_blind: np.ndarray  # (regions,) those that are as stiff, whose equations it leaves as they are
    is_unbounded: bool


def stiffnesses(domain: Domain) -> np.ndarray:
    """(regions,) about the flux that a unit of slope drives."""
    return np.array([abs(region.coefficient) / region.compliance for region in domain.regions])


def has_high_contrast(domain: Domain) -> bool:
    present = stiffnesses(domain)[domain.present]
    return bool(present.max() >= HIGH_CONTRAST * present.min())


def levels_of(conditions: Conditions, may_be_unbounded: bool) -> list[Level]:
    """Each comes before those that lie within it. Only in the plane can the unbounded cell have a level."""
    domain = conditions.domain
    if not has_high_contrast(domain):
        return []
    stiffness = stiffnesses(domain)
    has_modes = np.array([region.medium.has_free_level for region in domain.regions])
    threshold = stiffness[domain.present].min()
    levels: list[Level] = []
    for value in np.sort(stiffness[domain.present]):
        if value < HIGH_CONTRAST * threshold:
            continue
        threshold = value
        is_blind = (stiffness >= threshold) & has_modes
        for cells in _clusters(conditions, is_blind):
            edges = cells[domain.cells].any(axis=0)
            edges |= (conditions.kind == Kind.FLOATING) & np.isin(conditions.of_edge, conditions.of_edge[edges])
            is_known = any(np.array_equal(edges, level.edges) for level in levels)
            if not is_known and (may_be_unbounded or not cells[0]):
                levels.append(Level(edges, is_blind, bool(cells[0])))
    return levels


def _clusters(conditions: Conditions, is_stiff: np.ndarray) -> list[np.ndarray]:
    """(cells,) masks of stiff cells that meet at an edge or through a floating conductor."""
    domain = conditions.domain
    is_stiff_side = np.append(is_stiff, False)[domain.beside]
    links = [domain.cells[:, is_stiff_side.all(axis=0)]]
    for conductor in conditions.conductors:
        cells = domain.cells[is_stiff_side & (conditions.of_edge == conductor)]
        links.append(np.stack([cells, np.roll(cells, 1)]))
    cluster = domain.joined(*np.hstack(links))
    return [cluster == label for label in np.unique(cluster[domain.cells[is_stiff_side]])]


def free_motions(domain: Domain, nodes: AnyNodes, is_own: np.ndarray, may_turn: bool = True) -> np.ndarray:
    """(n, components, modes): the constants; then any rotations, about the middle of the nodes `is_own`."""
    constants = np.broadcast_to(np.eye(domain.components), (len(nodes), domain.components, domain.components))
    if not (may_turn and all(region.medium.free_modes == "rigid" for region in domain.regions)):
        return constants
    own = nodes.points[is_own]
    arms = (nodes.points - np.average(own, axis=0, weights=nodes.weights[is_own])) / np.ptp(own, axis=0).max()
    turned = [arms[:, ::-1] * [-1, 1]] if nodes.dim == 2 else [np.cross(axis, arms) for axis in np.eye(3)]
    return np.concatenate([constants, np.stack(turned, axis=2)], axis=2)


def midrange(values: np.ndarray) -> np.ndarray:
    """Of each column, and of its real and imaginary part. Unlike a mean, it is exact for a constant."""
    if np.iscomplexobj(values):
        return midrange(values.real) + 1j * midrange(values.imag)
    return (values.max(axis=0) + values.min(axis=0)) / 2


def fitted_motion(motions: np.ndarray, values: np.ndarray) -> np.ndarray:
    """(modes,) the amounts of (m, components, modes) `free_motions` that come closest to (m, components) values."""
    components, modes = motions.shape[1:]
    amounts = np.pad(midrange(values), (0, modes - components))
    if modes == components:
        return amounts
    rest = values - amounts[:components]
    return amounts + np.linalg.lstsq(motions.reshape(-1, modes), rest.ravel())[0]


def region_sizes(domain: Domain, driven: np.ndarray) -> np.ndarray:
    """(regions,) about how much the field varies in each, if its own data make it vary by (regions,) `driven`.

    The flux is continuous, so across an interface the variation falls by the contrast on the stiffer side.
    """
    stiffness, sizes = stiffnesses(domain), driven.astype(float)
    first, second = np.unique(domain.beside[:, domain.is_live.all(axis=0)], axis=1)
    first, second = np.append(first, second), np.append(second, first)
    for _ in domain.present:
        np.maximum.at(sizes, first, sizes[second] * np.minimum(stiffness[second] / stiffness[first], 1))
    return sizes
