"""Making and refining meshes. Nothing is cut below the floor, so every loop here ends."""

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry import polynomials
from qbxgen.geometry.curves.atlas import Atlas
from qbxgen.geometry.curves.chart import CORNER, TICKS
from qbxgen.geometry.curves.mesh import Mesh
from qbxgen.support.indexing import blocks, expand
from qbxgen.support.limits import MAX_NODES
from qbxgen.support.memory import require_memory

MAX_TURNING = np.pi / 3
# Dyadic panels on a curved arc differ by a hair more than 2, and a strict limit would double their number.
MAX_RATIO = 2.1
_MAX_SPEED_RATIO = 64


def require_room(panels: float, nodes: int) -> None:
    mend = "loosen tol, ask for fewer or longer panels, or simplify the curves"
    if panels * nodes > MAX_NODES:
        raise QbxError(f"the boundary needs {panels * nodes:.3g} nodes, above the limit of {MAX_NODES:,}; {mend}")
    require_memory(panels * (2000 + 200 * nodes), f"a boundary of {panels * nodes:.3g} nodes", mend)


def levels_left(atlas: Atlas, mesh: Mesh, lengths: np.ndarray) -> np.ndarray:
    """How often each interval can still be halved."""
    return _levels_at_ends(atlas, mesh, lengths).max(axis=0)


def _levels_at_ends(atlas: Atlas, mesh: Mesh, lengths: np.ndarray) -> np.ndarray:
    return np.log2(np.maximum(lengths / atlas.floors(mesh, lengths), 1)).astype(int)


def divide(mesh: Mesh, counts: np.ndarray, nodes: int) -> Mesh:
    """Interval i in counts[i] equal parts."""
    require_room(total := float(np.sum(counts, dtype=float)), nodes)
    if total == len(counts):
        return mesh
    counts = counts.astype(np.int64)
    owner, j = expand(counts)
    old, parts = mesh.take(owner), counts[owner]
    whole, spare = np.divmod(old.upper - old.lower, parts)
    lower, rest = old.lower + j * whole + j * spare // parts, old.lower_rest * (j == 0)
    if len(tiny := np.flatnonzero((whole < 64) & (j > 0))):
        spacing = old.width[tiny] / parts[tiny]
        lower[tiny], rest[tiny] = old.take(tiny).inward(j[tiny] * spacing, spacing)
    return mesh.split(owner, lower, rest)


def uniform(atlas: Atlas, count: int, nodes: int) -> Mesh:
    """`count` equal intervals on each curve, cut again at vertices, corners and breaks."""
    arcs = atlas.arcs()
    first, last = (np.rint(end / TICKS * count).astype(np.int64) for end in (arcs.lower, arcs.upper))
    require_room(float(np.sum(last - first, dtype=float)) + len(first), nodes)
    arc, j = expand(last - first + 1)
    j += first[arc]
    ticks = j * (TICKS // count) + j * (TICKS % count) // count
    # An end close to a corner gives way to it, rather than leave a sliver.
    clear = np.minimum(ticks - arcs.lower[arc], arcs.upper[arc] - ticks) > TICKS // (4 * count)
    return arcs.cut(arc[clear], ticks[clear])


def resolve(atlas: Atlas, least: int | np.ndarray, nodes: int, threshold: float, max_length: float = np.inf) -> Mesh:
    """Bisect until `nodes` Legendre modes hold γ′ and |γ′| to `threshold`, and no interval turns far.

    It starts from `least` intervals to a whole curve: one number, or one for each curve.
    """
    arcs = atlas.arcs()
    least = np.broadcast_to(least, len(atlas.curves))[atlas.edges.curve[arcs.edge]]
    mesh = divide(arcs, np.ceil(arcs.width / TICKS * least - 1e-9).clip(1), nodes)
    pending = np.arange(len(mesh.edge))
    while len(pending):
        counts, slow_end = np.ones(len(mesh.edge)), np.zeros(len(mesh.edge))
        for part in blocks(len(pending), 16384):
            some = pending[part]
            counts[some], slow_end[some] = _parts(atlas, mesh.take(some), nodes, threshold, max_length)
        coarse, mesh = mesh, divide(mesh, counts, nodes)
        # Halving would take many rounds to come near an end where the parameter all but rests.
        if len(i := np.flatnonzero((slow_end != 0) & (counts == 2))):
            second, skewed = np.cumsum(counts).astype(int)[i] - 1, coarse.take(i)
            mesh.lower[second], mesh.lower_rest[second] = skewed.inward(-slow_end[i] * skewed.width / 16)
            mesh.upper[second - 1], mesh.upper_rest[second - 1] = mesh.lower[second], mesh.lower_rest[second]
        pending = np.flatnonzero(np.repeat(counts > 1, counts.astype(int)))
    return mesh


def to_rounding(atlas: Atlas) -> Mesh:
    """Few intervals, on which panels of 16 nodes follow the curves to rounding."""
    return resolve(atlas, np.minimum(atlas.bundle.piece_counts, 8), 16, 1e-13)


def _parts(atlas: Atlas, mesh: Mesh, nodes: int, threshold: float, max_length: float) -> tuple[np.ndarray, np.ndarray]:
    """Into how many parts to cut each interval; and -1 or 1 if it is far slower at that end than at the other."""
    s, weights = polynomials.gauss(2 * nodes)
    velocity = atlas.evaluate(atlas.velocity, mesh, s)
    speed = np.abs(velocity)
    mean = speed @ weights / 2
    lengths = mean * (mesh.width / TICKS)
    modes = polynomials.legendre_tail(nodes)
    tail = np.maximum(*(np.linalg.norm((f - f[:, nodes, None]) @ modes, axis=1) for f in (velocity, speed)))
    first, last = atlas.span(mesh)
    noise = 4e-15 * np.abs(atlas.velocity[first]).sum(axis=1)
    noise += np.where(first < last, 2 * np.maximum(atlas.noise[first], atlas.noise[last]), 0)
    sharp = turning(velocity) * 2 / (s[-1] - s[0]) > MAX_TURNING
    # Many pieces under one interval mean a feature that its samples may have missed.
    excess = tail / np.maximum(threshold * mean, noise)
    slow_end = 1 * (speed[:, 0] > _MAX_SPEED_RATIO * speed[:, -1]) - (speed[:, -1] > _MAX_SPEED_RATIO * speed[:, 0])
    split = sharp | (excess > 1) | (last - first > 8) | (slow_end != 0)
    # The tail falls as the power `nodes` of the length, so a hopeless request shows long before it is built.
    require_room(float(np.sum(excess ** (1 / nodes))) / 4, nodes)
    counts = np.where(split, 2, np.ceil(lengths / max_length - 1e-12).clip(1))
    if counts.max() == 1:
        return counts, slow_end
    free = levels_left(atlas, mesh, lengths) > 0
    if (stuck := sharp & ~free).any():
        i = int(stuck.argmax())
        raise QbxError(
            f"curve {atlas.edges.curve[mesh.edge[i]]} turns too sharply to resolve at {atlas.describe(mesh, i)}; "
            "declare a corner there or round it off"
        )
    return np.where(free, counts, 1), slow_end


def turning(velocity: np.ndarray) -> np.ndarray:
    """The total absolute angle along each row."""
    return np.abs(np.angle(velocity[:, 1:] * velocity[:, :-1].conj())).sum(axis=1)


def grade(atlas: Atlas, mesh: Mesh, at_start: np.ndarray, at_end: np.ndarray, nodes: int) -> Mesh:
    """Halve each interval's first part `at_start` times over, and its last part `at_end` times."""
    at_start, at_end = np.minimum((at_start, at_end), _levels_at_ends(atlas, mesh, atlas.lengths(mesh)))
    require_room(len(at_start) + at_start.sum() + at_end.sum(), nodes)
    (a, j), (b, k) = expand(at_start), expand(at_end)
    again = (k == 0) & (at_start[b] > 0)  # the middle
    owner, fraction = np.append(a, b[~again]), np.append(0.5 ** (j + 1), -(0.5 ** (k[~again] + 1)))
    return mesh.cut(owner, *mesh.take(owner).inward(fraction * mesh.width[owner]))


def cut(atlas: Atlas, mesh: Mesh, owner: np.ndarray, s: np.ndarray, nodes: int) -> Mesh:
    """With further ends at s in the intervals `owner`, but none within the floor of an old end."""
    require_room(len(mesh.edge) + len(s), nodes)
    some, fraction = mesh.take(owner), np.where(s > 0, s - 1, s + 1) / 2
    lengths = atlas.lengths(some)
    clear = np.abs(fraction) * lengths >= np.where(s > 0, *atlas.floors(some, lengths)[::-1])
    return mesh.cut(owner[clear], *some.take(clear).inward((fraction * some.width)[clear]))


def grade_corners(atlas: Atlas, mesh: Mesh, size: float, nodes: int) -> Mesh:
    """Until the intervals beside each corner, junction and tip are at most `size` times the size of their curve."""
    ends = atlas.joints_after(mesh) == CORNER
    if not ends.any():
        return mesh
    starts = np.zeros_like(ends)
    starts[atlas.links(mesh).following] = ends
    relative = atlas.lengths(mesh) / atlas.size[atlas.edges.curve[mesh.edge]]
    levels = np.ceil(np.log2(relative) - np.log2(size)).clip(0).astype(int)
    return grade(atlas, mesh, levels * starts, levels * ends, nodes)


def balance(atlas: Atlas, mesh: Mesh, nodes: int, ratio: float = MAX_RATIO) -> Mesh:
    """Bisect until no interval is more than `ratio` times as long as one that it meets."""
    lengths = atlas.lengths(mesh)
    while True:
        long = lengths > ratio * _shortest_neighbour(atlas, mesh, lengths)
        if long.any():
            long[long] = levels_left(atlas, mesh.take(long), lengths[long]) > 0
        if not long.any():
            return mesh
        require_room(len(long) + long.sum(), nodes)
        owner, j = expand(1 + long)
        lower, rest, new = mesh.lower[owner], mesh.lower_rest[owner], long[owner]
        lower[j == 1], rest[j == 1] = _midway(atlas, mesh.take(long), lengths[long])
        mesh, lengths = mesh.split(owner, lower, rest), lengths[owner]
        lengths[new] = atlas.lengths(mesh.take(new))


def _shortest_neighbour(atlas: Atlas, mesh: Mesh, lengths: np.ndarray) -> np.ndarray:
    first, last = mesh.runs()
    tail, head = atlas.edges.tail[mesh.edge[first]], atlas.edges.head[mesh.edge[first]]
    at_vertex = np.full(len(atlas.is_junction), np.inf)
    np.minimum.at(at_vertex, np.append(tail, head), lengths[np.append(first, last)])
    before, after = np.append(0.0, lengths[:-1]), np.append(lengths[1:], 0.0)
    before[first], after[last] = at_vertex[tail], at_vertex[head]
    return np.minimum(before, after)


def _midway(atlas: Atlas, mesh: Mesh, lengths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where to cut for equal lengths, were the speed linear. Unequal halves would set off further cuts."""
    middle, rest = mesh.inward(mesh.width / 2)
    excess = np.clip(1 - 2 * atlas.lengths(mesh._replace(upper=middle, upper_rest=rest)) / lengths, -0.8, 0.8)
    shift = np.where(np.abs(excess) < 0.01, 0, excess / (1 + np.sqrt(1 + 4 * excess**2)))
    return mesh.inward((0.5 + shift) * mesh.width)
