"""Asked against achieved tolerance. Run as a script, it draws the figure in docs/accuracy.md.

Green's identity gives the exact values: S(∂u/∂n) − D(u) is u inside a curve and 0 outside.
"""

import itertools
import sys
import warnings

import numpy as np
from exact_fields import L_SHAPE, PlaneField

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


def achieved(kernel, curve, along, tol):
    """The largest error over all distances and both sides, and whether a warning came."""
    (parameters, lam), shape = KERNELS[kernel], CURVES[curve]()
    G, u = qbx.kernel(kernel, **parameters), PlaneField(lam)
    boundary = qbx.discretize(shape, tol, max_length=0.5)
    # Panel ends and other places, with normals from a finer boundary.
    t, fine = np.r_[0.3125, 0.5625, np.random.default_rng(0).random(12)], qbx.discretize(shape, 1e-13)
    normals = fine.interpolate(fine.normals, t)
    steps = np.r_[DISTANCES, -DISTANCES]
    points = (shape(t) + steps[:, None, None] * normals).reshape(-1, 2)
    if not along:
        corners = shape(np.array(shape.corners)).reshape(-1, 1, 2)
        points = np.r_[points, (corners + 10 * steps[:, None] * [0.8, 0.6]).reshape(-1, 2)]
    inside = np.r_[np.repeat(steps < 0, len(t)), np.zeros(len(points) - len(steps) * len(t), bool)]
    uncertain = np.r_[np.repeat(np.abs(steps) > 1e-5, len(t)), np.ones(len(points) - len(steps) * len(t), bool)]
    inside = np.where(uncertain, fine.contains(points), inside)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        single, double = (op(G).diff(*along).at(points, boundary, tol=tol) for op in (qbx.S, qbx.D))
    values = single @ u.flux(boundary.points, boundary.normals) - double @ u(boundary.points)
    exact = u(points, along) * inside
    return np.abs(values - exact).max() / np.abs(exact).max(), bool(caught)


def draw(path):
    import matplotlib.pyplot as plt

    _, axes = plt.subplots(1, 3, figsize=(10, 3.6), sharey=True, layout="constrained")
    for ax, along, title in zip(axes, ("", "x", "xy"), ("S and D", "their ∂x", "their ∂x∂y"), strict=True):
        for kernel, (color, curve) in itertools.product(KERNELS, enumerate(CURVES)):
            errors, warned = np.transpose([achieved(kernel, curve, along, tol) for tol in TOLERANCES])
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
