"""From a set of faces to the closed curves around it, pieced together from the exact curves of its edges."""

from collections.abc import Iterator

import numpy as np

from qbxgen.geometry import polynomials
from qbxgen.geometry.curves.atlas import Atlas
from qbxgen.geometry.curves.bundle import Bundle
from qbxgen.geometry.curves.chart import BREAK, CORNER, LEAST_TURN, TERMS, TICKS, Chart
from qbxgen.geometry.curves.curve import Curve
from qbxgen.geometry.curves.edges import Edges, Vertices
from qbxgen.geometry.curves.faces import successors
from qbxgen.geometry.curves.names import Names
from qbxgen.support.indexing import bounds_of


def outlines(
    bundle: Bundle, edges: Edges, vertices: Vertices, rotation: np.ndarray, names: np.ndarray, chosen: np.ndarray
) -> list[tuple[Curve, int]]:
    """Each curve, with +1 if the faces are on its left, else -1. One that borders them all along is left as it is."""
    origin = np.column_stack([edges.tail, edges.head]).ravel()
    borders = np.repeat(chosen[edges.left] != chosen[edges.right], 2)
    wanted = borders & np.column_stack([chosen[edges.left], chosen[edges.right]]).ravel()
    if not wanted.any():
        return []
    loops = list(_loops(np.flatnonzero(wanted), successors(rotation[borders[rotation]], origin), origin))
    half, bounds = np.concatenate(loops), bounds_of(np.array([len(loop) for loop in loops]))
    path = edges.take(half // 2).flipped(half % 2 == 1)
    # Where loops touch, each gets a vertex of its own, so that a curve that only passes is seen to carry on.
    following = np.arange(1, len(half) + 1)
    following[bounds[1:] - 1] = bounds[:-1]
    own = Vertices.of(vertices.high[path.tail], vertices.low[path.tail])
    atlas, names = Atlas(bundle, path._replace(tail=np.arange(len(half)), head=following), own), names[half // 2]
    velocity, length, run = _mended(atlas, bounds)

    joints, (first, last) = atlas.joints.copy(), atlas.pieces.runs()
    leaves, arrives = velocity[first] @ (-1.0) ** np.arange(TERMS), velocity[last].sum(axis=1)
    turns = np.abs(np.angle(leaves[following] / arrives)) > LEAST_TURN
    joints[last] = np.where(atlas.after >= 0, joints[last], np.where(turns, CORNER, BREAK))
    # Each run keeps the pace of its own parameter, and takes the share of t that it has of the length.
    widths = atlas.pieces.width
    shares = widths * (np.bincount(run, length) / np.bincount(run, widths))[run]
    result, is_whole = [], np.logical_and.reduceat((atlas.after >= 0) & (names == atlas.names), bounds[:-1])
    for begin, end, whole in zip(bounds[:-1], bounds[1:], is_whole, strict=True):
        if whole:
            result.append((bundle.curves[path.curve[begin]], int(path.direction[begin])))
            continue
        start = begin + int(np.roll(atlas.after[begin:end] < 0, 1).argmax())
        piece = np.roll(np.arange(first[begin], last[end - 1] + 1), first[begin] - first[start])
        exact = shares[piece] / shares[piece].sum() * TICKS
        ticks = np.maximum(exact, 1).astype(np.int64)
        ticks[ticks.argmax()] += TICKS - ticks.sum()
        pace, ends = widths[piece] / exact, bounds_of(ticks)
        series, noise = velocity[piece] * pace[:, None], atlas.noise[piece] * pace
        chart = Chart(ends, series, noise, joints[piece], complex(own.high[start]))
        result.append((Curve.from_chart(chart, Names.of(ends[:-1], names[atlas.pieces.edge[piece]].tolist())), 1))
    return result


def _loops(halves: np.ndarray, successor: np.ndarray, origin: np.ndarray) -> Iterator[list[int]]:
    """The cycles of half-edges, cut up wherever one comes back to a vertex."""
    waiting, after, leaves = set(halves.tolist()), successor.tolist(), origin.tolist()
    for half in halves.tolist():
        trail: list[int] = []
        visited: dict[int, int] = {}
        while half in waiting:
            waiting.remove(half)
            visited[leaves[half]] = len(trail)
            trail.append(half)
            if (back := visited.get(leaves[half ^ 1])) is not None:
                yield trail[back:]
                for step in trail[back:]:
                    del visited[leaves[step]]
                del trail[back:]
            half = after[half]


def _mended(atlas: Atlas, bounds: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each piece its velocity, its length and its run: the stretch of one curve that it is part of.

    A run is bent to reach its vertices, by an amount that follows the speed so that slow stretches keep their shape.
    """
    (high, low, _), edges, breaks = atlas.vertices, atlas.edges, atlas.after < 0
    starts = np.append(True, breaks[:-1])
    starts[bounds[:-1]] = True
    run = np.cumsum(starts) - 1
    wraps = np.arange(len(run))
    wraps[run[bounds[1:] - 1]] = np.where(breaks[bounds[1:] - 1], run[bounds[1:] - 1], run[bounds[:-1]])
    run = np.unique(wraps[run], return_inverse=True)[1]
    gap = np.zeros(run.max() + 1, complex)
    np.add.at(gap, run, (high[edges.head] - high[edges.tail]) + (low[edges.head] - low[edges.tail]))
    run = run[atlas.pieces.edge]
    values = atlas.evaluate(atlas.velocity, atlas.pieces, polynomials.chebyshev_rule(TERMS)[0])
    velocity, speed = polynomials.coefficients(values), polynomials.coefficients(np.abs(values))
    chord, length = (
        polynomials.chords(polynomials.integral(x)) * (atlas.pieces.width / (2.0 * TICKS)) for x in (velocity, speed)
    )
    np.subtract.at(gap, run, chord)
    return polynomials.without_noise(velocity + speed * (gap / np.bincount(run, length))[run, None]), length, run
