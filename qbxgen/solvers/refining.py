"""Where to cut panels whose misfit is too large. `excess` is each panel's multiple of the error that it may cause."""

import numpy as np

from qbxgen.geometry.curves.boundary import Boundary

_POINT = 2e-14  # of its curve's size: no point can be told from the ends of a panel so short
_ALMOST_A_POINT = 5  # levels above one, at which a panel goes all the way: that costs less than another round
_HOPEFUL_POWER = 2.0
BREAK_POWER = 1.9  # where the curvature jumps
_JUMP_POWER = 0.1  # a misfit that falls more slowly is taken for a jump
_SPOILT = 4  # panels, each of which has about a thousandth of the misfit of the one before
_MOST_LEVELS = 48  # in one cut, whose place on the panel must fit a double
# A panel that reaches 4, 8 or 16 times as far from a corner as it starts has so many bits less misfit than one that
# starts at the corner.
_BITS_SPARED = np.array([22, 13.5, 8])


def _levels_above_a_point(boundary: Boundary) -> np.ndarray:
    return np.log2(boundary.panels.lengths / (_POINT * boundary.atlas.size[boundary.panels.curve]))


def are_points(boundary: Boundary) -> np.ndarray:
    """(panels,) those whose misfit matters only through what it does further away."""
    return boundary.panels_at_floor | (_levels_above_a_point(boundary) < 0)


def parents(coarse: Boundary, fine: Boundary) -> np.ndarray:
    """The coarse panel of each fine one."""
    return coarse.place(fine)[0][fine.nodes // 2 :: fine.nodes]


def _bits(boundary: Boundary, excess: np.ndarray) -> np.ndarray:
    return np.log2(np.maximum(excess, 1)) * ~boundary.panels_at_floor


def _depths(boundary: Boundary, bits: np.ndarray, power: np.ndarray | float, stops: np.ndarray | bool) -> np.ndarray:
    """The levels that a corner panel needs. If it `stops`, it goes no further than the size of a point at once."""
    depth, room = (np.ceil(bits / power) + 1) * (bits > 0), _levels_above_a_point(boundary)
    return np.where(stops & (room > 0), np.minimum(depth, np.floor(room) + 1), depth)


def down_to_a_point(boundary: Boundary, depths: np.ndarray) -> np.ndarray:
    """`depths`, with those that come near the size of a point, or beyond it, taken just that far."""
    room = np.floor(_levels_above_a_point(boundary)) + 1
    return np.where((depths > 0) & (room > 0) & (depths > room - _ALMOST_A_POINT), room, depths)


def turns_at_ends(boundary: Boundary) -> np.ndarray:
    """(panels,) the angle to the left by which the curve turns at the end of each."""
    slope = boundary.panels.slope
    return np.angle((slope @ (-1.0) ** np.arange(slope.shape[1]))[boundary.panels.next] / slope.sum(axis=1))


def density_powers(boundary: Boundary, components: int) -> np.ndarray:
    """(panels,) like which the error of a density falls beside a corner: as a field's does in the wider angle."""
    panels, turns = boundary.panels, np.abs(turns_at_ends(boundary))
    at_end = np.maximum(0.94 * np.pi / (np.pi + turns * (1 if components == 1 else 1.7)), 0.47)
    at_end = np.where(panels.corner_end, at_end, BREAK_POWER)
    return np.minimum(at_end, at_end[panels.previous])


def refined_dyadically(boundary: Boundary, excess: np.ndarray, components: int = 0) -> Boundary | None:
    """No panel is more than about twice as long as a neighbour. None if nothing can be halved.

    For a density of so many `components`, a panel at a corner or break is graded at once as deep as it may need.
    """
    panels, bits = boundary.panels, _bits(boundary, excess)
    if not bits.any():
        return None
    halves = np.minimum(np.ceil(bits / 14), 2)
    is_rough = ~np.stack([panels.smooth_end[panels.previous], panels.smooth_end])
    is_graded = is_rough.any(axis=0) & (bits > 0) & (components > 0)
    if is_graded.any():
        depth = down_to_a_point(boundary, _depths(boundary, bits, density_powers(boundary, components), False))
        is_corner = np.stack([panels.corner_start, panels.corner_end])
        at_start, at_end = depth * np.where(is_corner.any(axis=0), is_corner, is_rough)
        graded = boundary.graded(at_start, at_end, balance=False)
        boundary, halves = graded, (halves * ~is_graded)[parents(boundary, graded)]
    return boundary.refined(halves)


class Powers:
    """Like which power of its length each panel's misfit falls; NaN until the angle or two rounds have shown it."""

    def __init__(self, is_live: np.ndarray) -> None:
        """`is_live`, (2, edges), tells whether there is a field to the left and to the right."""
        self._is_live = is_live
        self._earlier: tuple[Boundary, np.ndarray, np.ndarray] | None = None

    def of(self, boundary: Boundary, misfits: np.ndarray) -> np.ndarray:
        """For each boundary in turn, finer than the last."""
        power = np.full(len(misfits), np.nan)
        if self._earlier:
            coarser, their_misfits, their_power = self._earlier
            parent = parents(coarser, boundary)
            levels = np.log2(coarser.panels.lengths[parent] / boundary.panels.lengths)
            fallen = np.log2((their_misfits[parent] + 1e-300) / (misfits + 1e-300)) / np.maximum(levels, 1)
            is_known = (levels < 1.5) | (are_points(coarser) & (their_power < _JUMP_POWER))[parent]
            power = np.where(~is_known, np.clip(0.95 * fallen, _JUMP_POWER / 2, 2), their_power[parent])
        self._earlier = boundary, misfits, power
        return np.where(np.isnan(power), self._by_angle(boundary), power)

    def _by_angle(self, boundary: Boundary) -> np.ndarray:
        """Beside a wall's corner that opens by θ, the field goes like r^(π/θ), or worse; at a tip, like √r."""
        panels, (left, right) = boundary.panels, self._is_live[:, boundary.panels.edge]
        opening = np.pi + np.where(left, -1, 1) * turns_at_ends(boundary)
        is_known = panels.corner_end & panels.joined_end & (left != right) & (opening > np.pi / _HOPEFUL_POWER)
        at_end = np.where(is_known, 0.95 * np.pi / np.maximum(opening, 1), np.nan)
        of_interface = 0.95 * np.pi / (np.pi + np.abs(opening - np.pi))
        at_end = np.where(panels.joined_end, np.where(panels.corner_end & left & right, of_interface, at_end), 0.48)
        at_end[np.isin(panels.end_vertex, boundary.atlas.cusps())] = np.nan  # too deep a cusp is singular
        at_start = np.where(np.isin(panels.start_vertex, boundary.atlas.cusps()), np.nan, at_end[panels.previous])
        return np.fmin(at_end, at_start)


def are_spent(boundary: Boundary, power: np.ndarray) -> np.ndarray:
    """(panels,) those that can be no shorter, the points at which the field jumps, and the next few that they spoil."""
    panels = boundary.panels
    seeds = panels.lengths * (boundary.panels_at_floor | (are_points(boundary) & (power < _JUMP_POWER)))
    for _ in range(_SPOILT):
        beside = seeds[panels.next] * panels.joined_end, seeds[panels.previous] * panels.joined_end[panels.previous]
        seeds = np.where(seeds > 0, seeds, np.maximum(*beside))
    return panels.lengths < 300 * seeds


def refined_sparingly(boundary: Boundary, excess: np.ndarray, power: np.ndarray, halving: bool) -> Boundary | None:
    """`power` is from `Powers`. Unless `halving`, panels shrink the faster toward a corner the less field is left."""
    panels, bits, index = boundary.panels, _bits(boundary, excess), np.arange(len(boundary.panels))
    is_corner, count = np.stack([panels.corner_start, panels.corner_end]), len(boundary.atlas.is_junction)
    vertex = np.stack([panels.start_vertex, panels.end_vertex])
    vertex = np.where(vertex >= 0, vertex, count + np.stack([index, panels.next]))
    # All edges at a vertex go down to one length, or a coarse one would spoil the others.
    shortest = np.full(count + len(index), np.inf)
    wanted = panels.lengths / 2 ** _depths(
        boundary, bits, np.nan_to_num(power, nan=_HOPEFUL_POWER), power < _JUMP_POWER
    )
    np.minimum.at(shortest, vertex, np.where(is_corner & (bits > 0), wanted, np.inf))
    with np.errstate(divide="ignore"):
        depths = np.rint(np.log2(panels.lengths / shortest[vertex])).clip(0) * is_corner
    # Any other panel is halved; but beside a far shorter one, at the geometric mean of its distances from the corner.
    is_split = (bits > 0) & ~depths.any(axis=0)
    before, after = (
        np.where(corner, 1, panels.lengths / panels.lengths[other])
        for corner, other in zip(is_corner, (panels.previous, panels.next), strict=True)
    )
    root = np.sqrt(np.maximum(before, after).clip(1, 16))
    middle = np.where(root**2 > 2.5, np.sign(after - before) * (root - 1) / (root + 1), 0)
    cuts = [np.stack([index, middle])[:, is_split]]
    cuts += [np.stack([index, (middle + end) / 2])[:, is_split & (bits > 14)] for end in (-1, 1)]
    finer = _graded(boundary, cuts, depths, bits + 1e3 * halving, np.nan_to_num(power))
    return finer if len(finer) > len(boundary) else None


def _graded(
    boundary: Boundary, cuts: list[np.ndarray], depths: np.ndarray, bits: np.ndarray, power: np.ndarray
) -> Boundary:
    """With the `cuts`, which are rows of panels and places, and with (2, panels) levels toward the starts and ends."""
    for depth, end in zip(np.minimum(depths, _MOST_LEVELS), (-1, 1), strict=True):
        level = np.zeros(len(depth))
        while (going := level < depth).any():
            level = np.minimum(level + 1 + ((bits - power * level)[:, None] < _BITS_SPARED).sum(axis=1), depth)
            cuts = [*cuts, np.stack([np.arange(len(depth)), end * (1 - 2 * 0.5**level)])[:, going]]
    panel, s = np.unique(np.hstack([np.zeros((2, 0)), *cuts]) + 0.0, axis=1)
    finer = boundary.cut(panel.astype(int), s) if len(s) else boundary
    if depths.max() <= _MOST_LEVELS:
        return finer
    parent, is_corner = parents(boundary, finer), np.stack([finer.panels.corner_start, finer.panels.corner_end])
    deeper = (depths[:, parent] - _MOST_LEVELS).clip(0) * is_corner
    return _graded(finer, [], deeper, (bits - power * _MOST_LEVELS)[parent], power[parent])
