"""Edges and vertices: the stretches of curves that a boundary is made of, and where they meet."""

from typing import NamedTuple

import numpy as np

from qbxgen.geometry.curves.chart import TICKS
from qbxgen.geometry.curves.mesh import Mesh


class Edges(NamedTuple):
    """Edge i is `curve[i]` between two ticks of the user's t, taken with t if `direction` is +1, else against it.

    It runs from the vertex `tail` to `head`, between the faces or regions `left` and `right`.
    """

    curve: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    direction: np.ndarray
    tail: np.ndarray
    head: np.ndarray
    left: np.ndarray
    right: np.ndarray

    @staticmethod
    def of(curve: np.ndarray, lower: np.ndarray, upper: np.ndarray, tail: np.ndarray, head: np.ndarray) -> "Edges":
        """Along t, with their sides not yet known."""
        nowhere = np.zeros(len(curve), int)
        return Edges(curve, lower, upper, nowhere + 1, tail, head, nowhere, nowhere)

    def take(self, index: np.ndarray) -> "Edges":
        return Edges(*(array[index] for array in self))

    def flipped(self, which: np.ndarray) -> "Edges":
        tail, head = np.where(which, (self.head, self.tail), (self.tail, self.head))
        left, right = np.where(which, (self.right, self.left), (self.left, self.right))
        direction = np.where(which, -self.direction, self.direction)
        return Edges(self.curve, self.lower, self.upper, direction, tail, head, left, right)

    def intervals(self) -> Mesh:
        """One for each edge, in its oriented parameter: u = t or u = 1 - t."""
        forward = self.direction > 0
        lower, upper = np.where(forward, (self.lower, self.upper), (TICKS - self.upper, TICKS - self.lower))
        return Mesh.of(np.arange(len(forward)), lower, upper)


class Vertices(NamedTuple):
    """Complex points `high + low`. A `singular` one counts as a junction even if a curve only passes through."""

    high: np.ndarray
    low: np.ndarray
    singular: np.ndarray

    @staticmethod
    def of(high: np.ndarray, low: np.ndarray) -> "Vertices":
        return Vertices(high, low, np.zeros(len(high), bool))


def continuations(edges: Edges, vertices: Vertices, closed: np.ndarray) -> np.ndarray:
    """For each edge the one that simply carries its curve on, with nothing else at the vertex; or -1."""
    count, whole = len(vertices.high), edges.intervals()
    plain = (np.bincount(edges.tail, minlength=count) == 1) & (np.bincount(edges.head, minlength=count) == 1)
    leaving = np.zeros(count, int)
    leaving[edges.tail] = whole.edge
    after = leaving[edges.head]
    carries_on = (edges.curve[after] == edges.curve) & (edges.direction[after] == edges.direction)
    carries_on &= whole.lower[after] == np.where(closed[edges.curve], whole.upper % TICKS, whole.upper)
    return np.where((plain & ~vertices.singular)[edges.head] & carries_on, after, -1)
