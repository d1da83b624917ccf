"""Making and refining meshes. Nothing is cut below the floor, so every loop here ends."""

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry import polynomials
from qbxgen.geometry.curves.atlas import Atlas, Mesh
from qbxgen.geometry.curves.chart import CORNER, TICKS
from qbxgen.support.indexing import blocks, expand
from qbxgen.support.limits import MAX_NODES, require_memory

MAX_TURNING = np.pi / 3
# Dyadic panels on a curved arc differ by a hair more than 2, and a strict limit would double their number.
MAX_RATIO = 2.1
LEAST_TICKS = 16


def require_room(panels: float, nodes: int) -> None:
    mend = "loosen tol, ask for fewer or longer panels, or simplify the curves"
    if panels * nodes > MAX_NODES:
        raise QbxError(f"the boundary needs {panels * nodes:.3g} nodes, above the limit of {MAX_NODES:,}; {mend}")
    require_memory(panels * (2000 + 200 * nodes), f"a boundary of {panels * nodes:.3g} nodes", mend)


def levels_left(atlas: Atlas, mesh: Mesh, lengths: np.ndarray) -> np.ndarray:
    """How often each interval can still be halved."""
    room = np.minimum(lengths / atlas.floor[mesh.curve], mesh.width / LEAST_TICKS)
    return np.log2(np.maximum(room, 1)).astype(int)


def divide(mesh: Mesh, counts: np.ndarray, nodes: int) -> Mesh:
    """Interval i in counts[i] equal parts."""
    require_room(float(np.sum(counts, dtype=float)), nodes)
    counts = counts.astype(np.int64)
    owner, j = expand(counts)
    whole, rest = np.divmod(mesh.width[owner], counts[owner])
    return Mesh.starting_at(mesh.curve[owner], mesh.lower[owner] + j * whole + j * rest // counts[owner])


def cut(mesh: Mesh, curve: np.ndarray, ticks: np.ndarray) -> Mesh:
    """With further ends at the given places."""
    curve, ticks = np.append(mesh.curve, curve), np.append(mesh.lower, ticks)
    order = np.lexsort((ticks, curve))
    curve, ticks = curve[order], ticks[order]
    new = (np.diff(ticks, prepend=-1) != 0) | (np.diff(curve, prepend=-1) != 0)
    return Mesh.starting_at(curve[new], ticks[new])


def uniform(atlas: Atlas, count: int, nodes: int) -> Mesh:
    """`count` equal intervals on each curve, cut again at corners and breaks."""
    curves = np.arange(len(atlas.curves))
    mesh = divide(Mesh.starting_at(curves, np.zeros(len(curves), np.int64)), np.full(len(curves), count), nodes)
    arcs = atlas.arcs()
    around = arcs.take(arcs.holding(mesh.curve, mesh.lower))
    # An end close to a corner gives way to it, rather than leave a sliver.
    clear = np.minimum(mesh.lower - around.lower, around.upper - mesh.lower) > TICKS // (4 * count)
    return cut(arcs, mesh.curve[clear], mesh.lower[clear])


def resolve(atlas: Atlas, least: int, nodes: int, threshold: float, max_length: float = np.inf) -> Mesh:
    """Bisect until `nodes` Legendre modes hold γ′ and |γ′| to `threshold`, and no interval turns far."""
    arcs = atlas.arcs()
    mesh = divide(arcs, np.ceil(arcs.width / TICKS * least - 1e-9).clip(1), nodes)
    pending = np.arange(len(mesh.curve))
    while len(pending):
        counts = np.ones(len(mesh.curve))
        for part in blocks(len(pending), 16384):
            counts[pending[part]] = _parts(atlas, mesh.take(pending[part]), nodes, threshold, max_length)
        mesh = divide(mesh, counts, nodes)
        pending = np.flatnonzero(np.repeat(counts > 1, counts.astype(int)))
    return mesh


def _parts(atlas: Atlas, mesh: Mesh, nodes: int, threshold: float, max_length: float) -> np.ndarray:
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
    split = sharp | (excess > 1) | (last - first > 8)
    # The tail falls as the power `nodes` of the length, so a hopeless request shows long before it is built.
    require_room(float(np.sum(excess ** (1 / nodes))) / 4, nodes)
    free = levels_left(atlas, mesh, lengths) > 0
    if (stuck := sharp & ~free).any():
        i = int(stuck.argmax())
        raise QbxError(
            f"curve {mesh.curve[i]} turns too sharply to resolve at {atlas.describe(mesh, i)}; "
            "declare a corner there or round it off"
        )
    return np.where(free, np.where(split, 2, np.ceil(lengths / max_length - 1e-12).clip(1)), 1)


def turning(velocity: np.ndarray) -> np.ndarray:
    """The total absolute angle along each row."""
    return np.abs(np.angle(velocity[:, 1:] * velocity[:, :-1].conj())).sum(axis=1)


def grade(atlas: Atlas, mesh: Mesh, at_start: np.ndarray, at_end: np.ndarray, nodes: int) -> Mesh:
    """Halve each interval's first part `at_start` times over, and its last part `at_end` times."""
    left = levels_left(atlas, mesh, atlas.lengths(mesh))
    at_start, at_end = np.minimum(at_start, left), np.minimum(at_end, left)
    require_room(len(left) + at_start.sum() + at_end.sum(), nodes)
    (a, j), (b, k), width = expand(at_start), expand(at_end), mesh.width
    # Both ends must name the same midpoint when the width is odd.
    back = np.where(k == 0, width[b] - (width[b] >> 1), width[b] >> (k + 1))
    ticks = np.append(mesh.lower[a] + (width[a] >> (j + 1)), mesh.upper[b] - back)
    return cut(mesh, mesh.curve[np.append(a, b)], ticks)


def grade_corners(atlas: Atlas, mesh: Mesh, size: float, nodes: int) -> Mesh:
    """Until the intervals beside each corner are at most `size` times the size of their curve."""
    ends = atlas.joints_after(mesh) == CORNER
    if not ends.any():
        return mesh
    starts = np.zeros_like(ends)
    starts[mesh.following()] = ends
    levels = np.ceil(np.log2(atlas.lengths(mesh) / atlas.size[mesh.curve]) - np.log2(size)).clip(0).astype(int)
    return grade(atlas, mesh, levels * starts, levels * ends, nodes)


def balance(atlas: Atlas, mesh: Mesh, nodes: int) -> Mesh:
    """Bisect until no interval is more than about twice as long as a neighbour."""
    lengths = atlas.lengths(mesh)
    while True:
        following = mesh.following()
        long = lengths > MAX_RATIO * lengths[following]
        long[following] |= lengths[following] > MAX_RATIO * lengths
        long &= levels_left(atlas, mesh, lengths) > 0
        if not long.any():
            return mesh
        require_room(len(long) + long.sum(), nodes)
        owner, j = expand(1 + long)
        lower, new = mesh.lower[owner], long[owner]
        lower[j == 1] = _midway(atlas, mesh.take(long), lengths[long])
        mesh, lengths = Mesh.starting_at(mesh.curve[owner], lower), lengths[owner]
        lengths[new] = atlas.lengths(mesh.take(new))


def _midway(atlas: Atlas, mesh: Mesh, lengths: np.ndarray) -> np.ndarray:
    """Where to cut for equal lengths, were the speed linear. Unequal halves would set off further cuts."""
    middle = mesh.lower + mesh.width // 2
    excess = np.clip(1 - 2 * atlas.lengths(mesh._replace(upper=middle)) / lengths, -0.8, 0.8)
    shift = np.where(np.abs(excess) < 0.01, 0, excess / (1 + np.sqrt(1 + 4 * excess**2)))
    return middle + (shift * mesh.width).astype(np.int64)
