"""Asked against achieved tolerance. Run as a script, it draws the figure in docs/accuracy.md.

Green's identity gives the exact values: S(∂u/∂n) − D(u) is u inside a curve and 0 outside.
"""

import itertools
import sys
import warnings
from functools import cache
from typing import NamedTuple

import numpy as np
from exact_fields import L_SHAPE, PlaneField
from scipy.spatial import KDTree

import qbxgen as qbx

KERNELS = {"laplace": ({}, 0), "helmholtz": ({"k": 5}, 5j), "yukawa": ({"lam": 2}, 2)}
CURVES = {
    "starfish": qbx.curves.starfish,
    "ellipse": lambda: qbx.curves.ellipse(1, 0.1),
    "teardrop": qbx.curves.teardrop,
    "L": lambda: qbx.curves.polygon(L_SHAPE),
}
DISTANCES = 10.0 ** -np.array([0.01, 1, 2, 3, 4, 6, 8, 11, 14])
TOLERANCES = 10.0 ** -np.arange(3, 13)


class Outcome(NamedTuple):
    error: float  # the largest over all distances and both sides
    floor: float  # by the formulas of docs/accuracy.md
    warned: bool


@cache
def _shape(curve):
    return CURVES[curve]()


@cache
def _boundary(curve, tol):
    return qbx.discretize(_shape(curve), tol, max_length=0.5)


@cache
def _targets(curve, beside_corners):
    """Points at panel ends and other places, and whether each is inside."""
    shape, fine = _shape(curve), qbx.discretize(_shape(curve), 1e-13)
    t, steps = np.r_[0.3125, 0.5625, np.random.default_rng(0).random(12)], np.r_[DISTANCES, -DISTANCES]
    points = (shape(t) + steps[:, None, None] * fine.interpolate(fine.normals, t)).reshape(-1, 2)
    inside = np.where(np.repeat(np.abs(steps) > 1e-5, len(t)), fine.contains(points), np.repeat(steps < 0, len(t)))
    if not beside_corners:
        return points, inside
    more = (shape(np.array(shape.corners)).reshape(-1, 1, 2) + 10 * steps[:, None] * [0.8, 0.6]).reshape(-1, 2)
    return np.r_[points, more], np.r_[inside, fine.contains(more)]


def documented_floor(boundary, points, pole, k, is_derived):
    """The table "Rounding floors" of docs/accuracy.md, with δ = h/18 for the panel closest to a target."""
    size = np.ptp(boundary.points, axis=0).max()
    distance, node = KDTree(boundary.points).query(points)
    h = boundary.weights.reshape(-1, boundary.nodes).sum(axis=1)[node // boundary.nodes]
    delta = np.where(distance < h / 10, h / 18, distance).min()
    magnified = (1.5e-14 if is_derived else 3e-15) * (4 * size / delta) ** (pole - 1) if pole > 1 else 0
    return max(1e-14, 1.5e-16 * k * size, magnified)


def achieved(kernel, curve, along, tol):
    # Second derivatives magnify the error of the density's interpolant, which no operator can undo.
    (parameters, lam), boundary = KERNELS[kernel], _boundary(curve, tol / 10 if len(along) > 1 else tol)
    G, u = qbx.kernel(kernel, **parameters), PlaneField(lam)
    points, inside = _targets(curve, not along)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        single, double = (op(G).diff(*along).at(points, boundary, tol=tol) for op in (qbx.S, qbx.D))
    values = single @ u.flux(boundary.points, boundary.normals) - double @ u(boundary.points)
    exact = u(points, along) * inside
    floor = documented_floor(boundary, points, 1 + len(along), abs(lam), is_derived=kernel == "yukawa")
    return Outcome(np.abs(values - exact).max() / np.abs(exact).max(), floor, bool(caught))


def draw(path):
    import matplotlib.pyplot as plt

    _, axes = plt.subplots(1, 3, figsize=(10, 3.6), sharey=True, layout="constrained")
    for ax, along, title in zip(axes, ("", "x", "xy"), ("S and D", "their ∂x", "their ∂x∂y"), strict=True):
        for kernel, (color, curve) in itertools.product(KERNELS, enumerate(CURVES)):
            errors, _, warned = np.transpose([achieved(kernel, curve, along, tol) for tol in TOLERANCES])
            print(
                title,
                kernel,
                curve,
                *(f"{x:.0e}{'w' * int(w)}" for x, w in zip(errors / TOLERANCES, warned, strict=True)),
            )
            ax.loglog(TOLERANCES, errors, ".-", lw=0.6, color=f"C{color}", label=curve if kernel == "laplace" else None)
            ax.loglog(TOLERANCES[warned > 0], errors[warned > 0], "kx", ms=5)
        ax.loglog(TOLERANCES, TOLERANCES, "k-", lw=1, label="as asked")
        ax.loglog([], [], "kx", label="warned")
        ax.set(title=title, xlabel="tolerance asked for")
        ax.invert_xaxis()
    axes[0].set_ylabel("error achieved")
    axes[0].legend(fontsize=8)
    plt.savefig(path, dpi=90)


if __name__ == "__main__":
    draw(sys.argv[1])
