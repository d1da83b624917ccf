"""Draws sampled solutions and far fields. Matplotlib is slow to import, so this module is loaded on use."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import cast

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from scipy.ndimage import distance_transform_edt, gaussian_filter

from qbxgen.geometry.surfaces.atlas import SurfaceAtlas
from qbxgen.plotting.outlines import INK, draw_edges, write_names
from qbxgen.plotting.picture import Picture
from qbxgen.solvers.incident import PlaneWave
from qbxgen.solvers.solved import SolvedProblem

COLOURS = {"wave": "RdBu_r", "amplitude": "magma", "potential": "RdYlBu_r", "stress": "YlOrRd"}
_DECIBELS, _MAX_FAR_FIELDS = 40, 4


def new_axes(picture: Picture | None, pyplot: bool = True) -> Axes:
    """Axes in a figure of the picture's shape, or polar ones. Without pyplot no display is looked for."""
    size = (5.6, 5.4)
    if picture is not None:
        ratio = np.ptp(picture.y) / np.ptp(picture.x)
        size = (max(5.8 / max(ratio, 1), 1.5) + 1.4, max(5.8 * min(ratio, 1), 1.5) + 0.5)
    make: Callable[..., Figure] = Figure
    if pyplot:
        from matplotlib.pyplot import figure as make
    return make(figsize=size, layout="compressed").add_subplot(polar=picture is None)


def _figure(ax: Axes) -> Figure:
    return cast(Figure, ax.figure)


def save_field(u: SolvedProblem, picture: Picture, title: str, path: Path) -> None:
    ax = draw_field(u, picture, new_axes(picture, pyplot=False))
    ax.set_title(", ".join(filter(None, [ax.get_title(), title])))
    _figure(ax).savefig(path, dpi=max(130, len(picture.x) // 4))


def save_far_fields(solutions: Sequence[SolvedProblem], path: Path) -> None:
    _figure(draw_far_fields(solutions, new_axes(None, pyplot=False))).savefig(path, dpi=130)


def draw_field(
    u: SolvedProblem, picture: Picture, ax: Axes, colorbar: bool = True, names: bool = True, **style: object
) -> Axes:
    x, y, is_vector = picture.x, picture.y, picture.values.ndim == 3
    shade = np.linalg.norm(picture.values, axis=2) if is_vector else picture.values
    known = np.isfinite(shade)
    low, high = limits_of(shade[known], picture.style)
    shade = _continued(shade, known) if known.any() else shade
    dx, dy = (x[1] - x[0]) / 2, (y[1] - y[0]) / 2
    defaults: dict[str, object] = {"cmap": COLOURS.get(picture.style, "viridis"), "interpolation": "spline36"}
    defaults |= {} if "norm" in style else {"vmin": low, "vmax": high}
    extent = (x[0] - dx, x[-1] + dx, y[0] - dy, y[-1] + dy)
    image = ax.imshow(shade, origin="lower", extent=extent, interpolation_stage="data", **defaults | style)  # type: ignore[arg-type]
    drawn: list[Artist] = [image]
    if known.any() and np.ptp(shade[known]) > 1e-3 * max(abs(low), abs(high)):
        drawn += _lines(ax, picture, shade, low, high)
    ink, plane = "white" if picture.style == "amplitude" else INK, picture.plane
    if plane and isinstance(atlas := u.boundary.atlas, SurfaceAtlas):
        ax.contourf(x, y, gaussian_filter(1.0 * known, 0.7), [-1, 0.5], colors="0.85", zorder=3)
        ax.add_collection(
            LineCollection(list(plane.section(atlas)), colors=ink, linewidths=1.4, zorder=4, capstyle="round")
        )
        ax.set_title(str(plane))
    else:
        draw_edges(ax, u, drawn, ink)
    across, up = ("xyz"[i] for i in (plane.axes if plane else (0, 1)))
    ax.set(xlim=x[[0, -1]], ylim=y[[0, -1]], aspect="equal", xlabel=across, ylabel=up)
    if names and not plane:
        write_names(ax, u, picture)
    if colorbar:
        ax.figure.colorbar(image, ax=ax, label=picture.label, pad=0.03)
    return ax


def _continued(values: np.ndarray, known: np.ndarray) -> np.ndarray:
    """Extrapolate past the curves, so that the exact outline and not the grid makes the edge."""
    nearest = distance_transform_edt(~known, return_distances=False, return_indices=True)
    mirrored = np.clip(2 * nearest - np.indices(known.shape), 0, np.reshape(known.shape, (2, 1, 1)) - 1)
    edge, within = values[tuple(nearest)], values[tuple(mirrored)]
    return np.where(np.isfinite(within), 2 * edge - within, edge)


def limits_of(values: np.ndarray, style: str) -> tuple[float, float]:
    """Percentiles, so that a point source or a corner does not take the whole range of colours."""
    low, high = np.percentile(values, [0.1, 99.9]) if values.size else (0.0, 0.0)
    size = max(-low, high) or 1.0
    if style != "potential":
        return -size if style == "wave" else 0.0, size
    return (low, high) if high - low > 1e-3 * size else (low - size / 2, high + size / 2)


def _lines(ax: Axes, picture: Picture, shade: np.ndarray, low: float, high: float) -> list[Artist]:
    x, y, values = picture.x, picture.y, picture.values
    if picture.style == "potential":
        levels = np.linspace(low, high, 26)[1:-1]
        return [ax.contour(x, y, shade, levels, colors=INK, linewidths=0.5, linestyles="solid")]
    if picture.style == "flow":
        u, v = np.ma.masked_invalid(values[..., :2]).transpose(2, 0, 1)
        density = 1.4 * np.maximum(np.array([len(x), len(y)]) / max(len(x), len(y)), 0.5)
        ax.streamplot(x, y, u, v, density=tuple(density), color="white", linewidth=0.6, arrowsize=0.7)
    if picture.style == "displacement":
        step = max(len(x), len(y)) // 22 + 1
        some = slice(step // 2, None, step)
        u, v = np.ma.masked_invalid(values[some, some, :2]).transpose(2, 0, 1)
        scale = high / (step * (x[1] - x[0]))
        ax.quiver(x[some], y[some], u, v, color="white", angles="xy", scale_units="xy", scale=scale)
    return []


def draw_far_fields(solutions: Sequence[SolvedProblem], ax: Axes, **style: object) -> Axes:
    """In decibels, since the forward lobe dwarfs the rest. Of many solutions, a few are shown."""
    shown = np.unique(np.linspace(0, len(solutions), _MAX_FAR_FIELDS, endpoint=False).astype(int))
    levels = [_decibels(solutions[i]) for i in shown]
    angles = np.linspace(0, 2 * np.pi, len(levels[0]))
    top = max(5 * np.ceil(np.max(levels) / 5), ax.get_ylim()[1] if ax.lines else -np.inf)
    is_polar = ax.name == "polar"
    for i, level in zip(shown, levels, strict=True):
        wave = solutions[i]._incident
        label = f"wave {i}" + (
            f", toward {np.degrees(wave.angle):.4g}°" if isinstance(wave, PlaneWave) and not wave.direction else ""
        )
        options = {"label": label} | ({} if "lw" in style else {"linewidth": 1.0}) | style
        ax.plot(angles if is_polar else np.degrees(angles), np.maximum(level, top - _DECIBELS), **options)  # type: ignore[arg-type]
    ax.set(ylim=(top - _DECIBELS, top), yticks=top - np.arange(0, _DECIBELS, 10))
    ax.set(title=r"far field, $20\,\log_{10}|u_\infty|$ in dB", xlabel="" if is_polar else "angle in degrees")
    ax.grid(color="0.85")
    if is_polar:
        ax.set(rlabel_position=112.5)
    if len(shown) > 1:
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.07), ncols=2, frameon=False)
    return ax


def _decibels(u: SolvedProblem) -> np.ndarray:
    """Once round, both ends included. |u∞|² has few Fourier modes, so most angles are interpolated."""
    count = len(power := u._far_power(2))
    fine = max(5 * count, 720)
    power = np.fft.irfft(np.fft.rfft(power), fine) * (fine / count)
    return 10 * np.log10(np.maximum(np.append(power, power[0]), 1e-60))
