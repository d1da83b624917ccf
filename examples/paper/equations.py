"""The combined-field equations, as dense matrices, for a field that is known exactly."""

from typing import NamedTuple

import numpy as np
from scipy.sparse.linalg import gmres
from scipy.special import hankel1
from setting import G0, D, K, S, l2_error

import qbxgen as qbx

ALPHA = 1j
S0, D0 = qbx.S(G0), qbx.D(G0)
SIGNS = {"interior": -1, "exterior": 1}

# Each equation is ∓σ/2 + Aσ = f, with the upper sign outside. These are the A.
DIRICHLET = ALPHA * S - D
NEUMANN = S.diff("n") - ALPHA * D.diff("n") @ S0
CALDERON = S.diff("n") - ALPHA * ((D - D0).diff("n") @ S0 + S0.diff("n") @ S0.diff("n") - qbx.I / 4)


class Charges:
    """Point sources across the curve from `region`, and `observers` within it."""

    def __init__(self, curve, region):
        t = (np.arange(7) + 0.3) / 7
        inner, outer = 0.3 * curve(t), 3 * qbx.curves.circle()(t)
        self.sources, self.observers = (inner, outer) if region == "exterior" else (outer, inner)
        self.strengths = np.cos(2.0 * np.arange(7) ** 2)

    def values(self, points):
        return hankel1(0, K * np.linalg.norm(points[:, None] - self.sources, axis=2)) @ self.strengths

    def slopes(self, points, normals):
        gap = points[:, None] - self.sources
        r = np.linalg.norm(gap, axis=2)
        return (-K * hankel1(1, K * r) * (gap * normals[:, None]).sum(axis=2) / r) @ self.strengths

    def error(self, values):
        return l2_error(values, self.values(self.observers))


class Result(NamedTuple):
    error: float
    iterations: int
    residual: float


def iterate(matrix, data, weights, steps=200):
    """GMRES to 1e-14 in L²: the solution, the estimate of the residual at each step, and the true last one."""
    scale, history = np.sqrt(weights), []
    scaled, target = scale[:, None] * matrix / scale, scale * data
    options = {"rtol": 9e-15, "restart": steps, "maxiter": 1, "callback_type": "pr_norm"}
    x, _ = gmres(scaled, target, callback=history.append, **options)
    return x / scale, history, l2_error(scaled @ x, target)


def solve(op, boundary, order):
    """The `Result` in each region. One matrix serves both."""
    matrix, results = op.on(boundary, method="global", order=order).toarray(), {}
    smoothing = None if op is DIRICHLET else S0.on(boundary, method="global", order=order)
    for region, sign in SIGNS.items():
        field = Charges(boundary.curves[0], region)
        points = boundary.points
        data = field.slopes(points, boundary.normals) if smoothing else field.values(points)
        sigma, history, residual = iterate(matrix - sign / 2 * np.eye(len(data)), data, boundary.weights)
        single, double = (x.at(field.observers, boundary, method="global", order=16) for x in (S, D))
        if smoothing:
            values = single @ sigma - ALPHA * (double @ (smoothing @ sigma))
        else:
            values = ALPHA * (single @ sigma) - double @ sigma
        results[region] = Result(field.error(values), len(history), residual)
    return results
