"""What the conditions leave free in each connected piece of the field: a constant, a rigid motion or a pressure.

For each freedom the data must balance. The equation is solved for data that are changed by a multiple of one pattern,
with that multiplier tied to the free amount. So the solution is unique, and the multiplier shows any imbalance.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from qbxgen.errors import QbxError
from qbxgen.geometry.discretizations import AnyBoundary
from qbxgen.solvers.ansatz import DATA, SLOTS, Ansatz
from qbxgen.solvers.conditions import Conditions, Kind
from qbxgen.solvers.domain import SIGNS


def _pieces(conditions: Conditions, through_conductors: bool) -> np.ndarray:
    """(cells,) a label that cells share if an interface, or a floating conductor, joins them."""
    domain, links = conditions.domain, [conditions.domain.cells[:, conditions.kind == Kind.INTERFACE]]
    for conductor in conditions.conductors if through_conductors else ():
        cells = domain.cells[domain.is_live & (conditions.of_edge == conductor)]
        links.append(np.stack([cells, np.roll(cells, 1)]))
    return domain.joined(*np.hstack(links))


def _holding(conditions: Conditions, boundary: AnyBoundary) -> np.ndarray:
    """(2, edges): the sides that tie the value down."""
    domain, has_robin = conditions.domain, conditions.robin(boundary).any(axis=0)
    is_tied = (conditions.kind == Kind.VALUE) | (np.bincount(boundary.edge_index, has_robin) > 0)
    absorbs = domain.on_sides([medium.free_modes == "none" for medium, _ in domain.regions], 0) > 0
    return domain.is_live & (is_tied | absorbs)


def is_held_at_infinity(conditions: Conditions, boundary: AnyBoundary) -> bool:
    """Whether the unbounded piece has its value tied down somewhere, so that its net flux is not given."""
    piece = _pieces(conditions, True)
    return piece[0] in piece[conditions.domain.cells[_holding(conditions, boundary)]]


def is_connected(conditions: Conditions) -> bool:
    """Whether the field is of one piece."""
    domain = conditions.domain
    return len(np.unique(_pieces(conditions, True)[domain.cells[domain.is_live]])) == 1


class _Family(NamedTuple):
    """One kind of freedom, in all the pieces that have it."""

    what: str
    piece: np.ndarray  # (2, edges) for the walls of those pieces; else −1
    shape: np.ndarray  # (2, n, components) of the free field, or of the traction of the free pressure
    of_pressure: bool = False


def _free_walls(conditions: Conditions, piece: np.ndarray, holding: np.ndarray) -> np.ndarray:
    domain = conditions.domain
    of_side = piece[domain.cells]
    is_free = ~np.isin(of_side, [piece[0], *of_side[holding]])
    return np.where(is_free & domain.is_live & domain.is_wall, of_side, -1)


def _families(conditions: Conditions, boundary: AnyBoundary) -> Iterator[_Family]:
    domain, kind, cols = conditions.domain, conditions.kind, conditions.domain.components
    if any(medium.free_modes != "none" for medium, _ in domain.regions) and (kind != Kind.CLAMPED).all():
        piece, holding = _pieces(conditions, True), _holding(conditions, boundary)
        walls = _free_walls(conditions, piece, holding)
        for axis, unit in enumerate(np.eye(cols)):
            what = (
                "flux"
                if cols == 1
                else f"force along {'xyz'[axis]}"
                if cols == boundary.dim
                else f"flux of component {axis}"
            )
            yield _Family(what, walls, np.broadcast_to(unit, (2, len(boundary), cols)))
        is_stiff = domain.on_sides([medium.free_modes != "rigid" for medium, _ in domain.regions], 0) > 0
        if cols == boundary.dim:
            walls = _free_walls(conditions, piece, holding | is_stiff | (domain.is_live & (kind == Kind.FLOATING)))
            for what, shape in _rotations(walls[:, boundary.edge_index] + 1, boundary):
                yield _Family(what, walls, shape)
    if any(medium.is_incompressible for medium, _ in domain.regions):
        is_open = (kind == Kind.FLUX) | (domain.on_sides([not m.is_incompressible for m, _ in domain.regions], 0) > 0)
        for conductor in conditions.conductors:  # the given force on a piston fixes the pressure
            weights = boundary.weights * (conditions.of_edge == conductor)[boundary.edge_index]
            outward = (SIGNS @ domain.is_live)[boundary.edge_index] * weights @ boundary.normals
            is_open = is_open | ((conditions.of_edge == conductor) & (np.abs(outward).max() > 1e-8 * weights.sum()))
        walls = _free_walls(conditions, _pieces(conditions, False), domain.is_live & is_open)
        yield _Family("flux", np.where(kind == Kind.VALUE, walls, -1), np.stack([boundary.normals] * 2), True)


def _rotations(piece: np.ndarray, boundary: AnyBoundary) -> list[tuple[str, np.ndarray]]:
    """(2, n, dim) each: about the centroid of each piece's walls, and in space about their principal axes."""
    weights, points, piece = np.tile(boundary.weights, 2), np.tile(boundary.points.T, 2), piece.ravel()
    arms = (points - [np.bincount(piece, weights * x)[piece] for x in points] / np.bincount(piece, weights)[piece]).T
    if boundary.dim == 2:
        return [("torque", (arms[:, ::-1] * [-1, 1]).reshape(2, -1, 2))]
    inertia = np.array([[np.bincount(piece, weights * x * y) for x in arms.T] for y in arms.T])
    axes = np.linalg.eigh(inertia.T)[1][piece]
    return [("torque about a principal axis", np.cross(axes[:, :, i], arms).reshape(2, -1, 3)) for i in range(3)]


class Freedoms:
    """`patterns` maps the multipliers to changes of the state's data, and `gauges` maps the state to them."""

    def __init__(self, ansatz: Ansatz) -> None:
        self._ansatz, conditions, boundary = ansatz, ansatz.conditions, ansatz.boundary
        domain, edge = conditions.domain, boundary.edge_index
        self._weights = np.repeat(boundary.weights, ansatz.components)
        self._names: list[tuple[str, int]] = []
        patterns, gauges = [sparse.csr_matrix((ansatz.size, 0))], [sparse.csr_matrix((0, ansatz.size))]
        is_floating = (conditions.kind == Kind.FLOATING)[edge]
        lengths = np.bincount(conditions.of_edge[edge], boundary.weights * domain.is_live.sum(axis=0)[edge])
        for family in _families(conditions, boundary):
            pieces, first = np.unique(family.piece[family.piece >= 0], return_index=True)
            if not len(pieces):
                continue
            self._names += [(family.what, i) for i in np.nonzero(family.piece >= 0)[1][first]]
            shapes = [self._by_piece(family.shape[side], family.piece[side, edge], pieces) for side in (0, 1)]
            norms = sum(shape.power(2).T @ self._weights for shape in shapes)
            pattern = gauge = 0
            for side, shape in enumerate(shapes):
                outflow = np.zeros((SLOTS, len(boundary)))  # of a unit of the data
                outflow[DATA] = -SIGNS[side] * ~is_floating
                outflow[DATA + 1, is_floating] = -domain.side / lengths[conditions.of_edge[edge[is_floating]]]
                pattern += ansatz.combination(outflow).T @ shape
                gauge += (sparse.diags(self._weights) @ shape).T @ ansatz.gauge(side, family.of_pressure)
            patterns.append(pattern)
            gauges.append(sparse.diags(1 / norms) @ gauge)
        self.patterns, self.gauges = sparse.hstack(patterns, format="csr"), sparse.vstack(gauges, format="csr")

    def __len__(self) -> int:
        return len(self._names)

    @staticmethod
    def _by_piece(shape: np.ndarray, piece: np.ndarray, pieces: np.ndarray) -> sparse.csr_matrix:
        """(n·components, pieces): the shape, cut into a column for each piece."""
        column = np.repeat(piece, shape.shape[1])
        rows = np.flatnonzero(column >= 0)
        places = rows, np.searchsorted(pieces, column[rows])
        return sparse.csr_matrix((shape.ravel()[rows], places), (shape.size, len(pieces)))

    def imbalance(self, multipliers: np.ndarray, data: np.ndarray, allowed: float) -> float:
        """The share of the data, a state, that the multipliers take away. Beyond `allowed` it is an error."""
        if not len(self) or not data.any():
            return 0.0
        weights = np.concatenate([np.tile(self._weights, SLOTS), np.zeros(len(data) - self._ansatz.nodal_size)])
        nets, sizes = -multipliers * (self.patterns.power(2).T @ weights), abs(self.patterns)
        # All the data count, as far as they weigh in any freedom: one component alone may be rounding noise.
        peaks = sizes.max(axis=0).toarray()[0]
        total = (sizes @ (1 / peaks) * weights) @ np.abs(data) or weights @ np.abs(data)
        shares = np.abs(nets) / (peaks * total)
        if shares.max() > allowed:
            what, edge = self._names[shares.argmax()]
            raise QbxError(
                f"the data are incompatible: the net {what} on the boundary of the region beside "
                f"{self._ansatz.domain.describe(edge)} is {nets[shares.argmax()]:.3g}, and a solution exists only "
                "if it is zero; change the data so that it balances"
            )
        return float(shares.max())
