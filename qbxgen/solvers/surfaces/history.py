"""What the rounds so far show: whether their estimates were too hopeful, and whether more of them would help."""

from typing import NamedTuple

import numpy as np

from qbxgen.solvers.surfaces.estimate import Estimate, Outputs
from qbxgen.solvers.surfaces.goals import Goals

_MAX_ROUNDS = 30  # a feature that each round halves the way to is reached in these from 1e-9, the thinnest patch
# Refinement is given up once so many times the nodes have not halved the error. That is two rounds of the fastest
# growth, or more; a mesh that is on its way to a feature adds a few patches in each.
_GROWTH = 8
_HOPELESS = 100  # times the nodes, which no memory holds: it is given up too if the rate so far calls for that many
# The greatest ratio of the errors of two rounds that is extrapolated. Estimates scatter by a half, so one nearer to 1
# says more of that than of the rate. With it the last change counts twice.
_SLOWEST = 2 / 3


class _Round(NamedTuple):
    nodes: int
    error: float


class History:
    def __init__(self, tol: float) -> None:
        self._tol = tol
        self._rounds: list[_Round] = []
        self._latest: list[tuple[Outputs, float]] = []  # of each solution, with the largest error found in them

    def __len__(self) -> int:
        return len(self._rounds)

    @property
    def error(self) -> float:
        return self._rounds[-1].error

    def add(self, nodes: int, error: float) -> None:
        self._rounds.append(_Round(nodes, error))

    def extrapolated(self, goals: Goals, estimates: list[Estimate]) -> list[Estimate]:
        """Those of a new round, raised where its outputs have moved by more than they allow for.

        If errors fall by the ratio g from round to round, what is left is g/(1 − g) times the last change.
        """
        earlier = self._latest
        self._latest = [(x.outputs, goals.largest(x.outputs, x.errors)) for x in estimates]
        if not earlier:
            return estimates
        raised = []
        for estimate, (outputs, error), (before, expected) in zip(estimates, self._latest, earlier, strict=True):
            expected = max(expected, self._tol / 10)  # below that, the plans make the changes
            ratio = min(error / expected, _SLOWEST) if error < expected else 1 / 2  # a rise shows no rate
            left = goals.largest(outputs, outputs.changes_from(before)) * ratio / (1 - ratio)
            factor = left / error if left > error > 0 else 1
            raised.append(estimate._replace(errors=estimate.errors.times(factor)))
        return raised

    def has_halved(self, error: float, rounds_ago: int) -> bool:
        """Whether this error is at most half that of an earlier round. True if there was none."""
        return len(self) <= rounds_ago or error <= self._rounds[-1 - rounds_ago].error / 2

    def is_hopeless(self) -> bool:
        if len(self) >= _MAX_ROUNDS:
            return True
        nodes, error = self._rounds[-1]
        # The first round may have missed a feature, and so had too small an error.
        for earlier in reversed(self._rounds[1:-1]):
            if nodes >= _GROWTH * earlier.nodes:
                rate = np.log(earlier.error / error) / np.log(nodes / earlier.nodes)  # error ∝ nodes^−rate
                return bool(error > earlier.error / 2 or np.log(error / self._tol) > rate * np.log(_HOPELESS))
        return False
