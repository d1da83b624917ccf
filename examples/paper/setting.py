"""The kernel, curves and measures that the experiments share."""

import numpy as np

import qbxgen as qbx

K = 0.5
G, G0 = qbx.kernel("helmholtz", k=K), qbx.kernel("laplace")
S, D = qbx.S(G), qbx.D(G)

SMOOTH = {
    "circle": qbx.curves.circle(),
    "3:1 ellipse": qbx.curves.ellipse(1, 1 / 3),
    "6:1 ellipse": qbx.curves.ellipse(1, 1 / 6),
    "starfish": qbx.curves.starfish(),
}
TEARDROP = qbx.curves.teardrop()


@qbx.Curve
def PEANUT(t):
    angle, radius = 2 * np.pi * t - np.pi / 4, 1 + np.sin(4 * np.pi * t) / 2
    return 0.75 * radius * np.cos(angle), radius * np.sin(angle)


def density(grid):
    return np.sin(10 * np.pi * grid.t)


def max_error(values, exact):
    return np.abs(values - exact).max() / np.abs(exact).max()


def l2_error(values, exact, weights=1.0):
    return np.sqrt(np.sum(weights * np.abs(values - exact) ** 2) / np.sum(weights * np.abs(exact) ** 2))


def empirical_order(panels, errors):
    """The least-squares slope of log error against log h."""
    return -np.polyfit(np.log(panels), np.log(errors), 1)[0]
