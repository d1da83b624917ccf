"""The pressure coefficient on an airfoil, as it is usually drawn: suction upward, over the airfoil itself."""

from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

_MOST_CURVES = 12


def draw_pressure(ax: Axes | None, z: np.ndarray, pressures: np.ndarray, angles: np.ndarray, lifts: np.ndarray) -> Axes:
    """`z` is the surface with the nose at 0 and the trailing edge at 1, and `pressures` has a row for each angle."""
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(figsize=(7, 5), layout="constrained")[1]
    shown = np.unique(np.linspace(0, len(angles) - 1, _MOST_CURVES).round().astype(int))
    for i, shade in zip(shown, np.linspace(0, 0.85, len(shown)), strict=True):
        label = f"α = {np.degrees(angles[i]).round(6) + 0:.4g}°, $c_l$ = {lifts[i]:.3f}"
        ax.plot(z.real, pressures[i], color=colormaps["viridis"](shade), linewidth=1.2, label=label)
    # The speed is unbounded at the corners of a blunt end, which must not set the scale.
    lowest = min(pressures[shown][:, z.real < 0.95].min(), -0.5)
    span = 1 - lowest
    ax.fill(z.real, 1 + 0.2 * span - 1.9 * span * z.imag, color="0.75", linewidth=0)
    ax.axhline(0, color="0.6", linewidth=0.5)
    ax.set(xlabel="x / chord", ylabel="$C_p$", ylim=(1 + span * (0.25 - 1.9 * z.imag.min()), lowest - 0.05 * span))
    ax.legend(fontsize=8, loc="upper right")
    return ax


def save_pressure(z: np.ndarray, pressures: np.ndarray, angles: np.ndarray, lifts: np.ndarray, path: Path) -> None:
    figure = Figure(figsize=(7, 5), layout="constrained")
    draw_pressure(figure.add_subplot(), z, pressures, angles, lifts)
    figure.savefig(path, dpi=130)
