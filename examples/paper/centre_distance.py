"""Centres at h/2 converge down to the error of the rule; centres at √h go on converging."""

import numpy as np
from presentation import figure, saved, table
from scipy.special import hankel1, jvp
from setting import SMOOTH, D, K, empirical_order, max_error

import qbxgen as qbx

DISTANCES = {"r = h/2": 0.5, "r = √h": np.sqrt}


def measure(panels, distance):
    """The error of the exterior limit of D on one Fourier mode of the circle, at order 5."""
    targets = qbx.discretize(SMOOTH["circle"], rule="trapezoid", nodes=37)
    exact = 0.5j * np.pi * K * jvp(2, K) * hankel1(2, K) * np.cos(4 * np.pi * targets.t)
    errors = []
    for count in panels:
        # A weak rule, so that its error is well above rounding.
        boundary = qbx.discretize(SMOOTH["circle"], panels=count, nodes=12)
        plan = D.on(boundary, "exterior", targets=targets, order=5, oversampling=1, center_distance=distance)
        errors.append(max_error(plan @ np.cos(4 * np.pi * boundary.t), exact))
    return errors


def report(images, quick):
    panels = 2 ** np.arange(4, 11 if quick else 14)
    (drawing, (ax,)), rows = figure(1, 1, (5.6, 3.6)), []
    for name, distance in DISTANCES.items():
        errors = measure(panels, distance)
        ax.loglog(panels, errors, "o-", label=name)
        rows.append([name, *errors[::3], f"{round(empirical_order(panels[-3:], errors[-3:]), 1) + 0:.1f}"])
    ax.set(xlabel="panels", ylabel="relative error")
    ax.grid(alpha=0.3)
    ax.legend()
    return [
        saved(drawing, images / "distance.png", "Error against panels for two centre distances"),
        table(["Centres", *(f"{count} panels" for count in panels[::3]), "Order over the last three grids"], rows),
    ]
