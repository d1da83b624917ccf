"""Draws surfaces in perspective, coloured by a solution, and perhaps with a slice through its field."""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from qbxgen.geometry.surfaces.patches import norms
from qbxgen.plotting import picture
from qbxgen.plotting.picture import PARTS, Picture
from qbxgen.plotting.plots import COLOURS, limits_of
from qbxgen.plotting.skin import skin_of
from qbxgen.solvers.solved import SolvedProblem
from qbxgen.support.arguments import as_choice

if TYPE_CHECKING:
    from mpl_toolkits.mplot3d import Axes3D

_LIGHT = np.array([0.35, -0.55, 0.76])
_TOL = 1e-2  # about what a colour map shows


class Scene(NamedTuple):
    corners: np.ndarray  # (n, 3, 3)
    values: np.ndarray  # (n,)
    tamed: np.ndarray  # (n,) the same without the peaks at edges, for the range of colours
    style: str
    label: str
    cut: Picture | None


def scene_of(
    u: SolvedProblem, quantity: str | None, part: str, resolution: int | None, plane: object, window: ArrayLike | None
) -> Scene:
    """By default the flux if the conditions fix every value, since those would show nothing new."""
    skin = skin_of(u, resolution)
    take, label = PARTS[as_choice(part, "part", PARTS)]
    is_fixed = all("D" in mix and "S" in mix for mix, _ in u._fields[0].densities) and plane is None
    of_flux = is_fixed if quantity is None else as_choice(quantity, "quantity", ("value", "flux")) == "flux"
    (values,) = skin.values(u, ["flux" if of_flux else "value"], _TOL)
    is_wave = bool(u._medium.oscillation)
    name = ("traction" if u._medium.is_vector else "flux") if of_flux else "u" if u._incident is None else "total field"
    if values.ndim > 1:
        shown, style, label = norms(np.abs(values)), "stress", f"|{name}|"
    else:
        shown, style = take(values), "potential" if not is_wave else "amplitude" if part == "abs" else "wave"
        label = label.format(name) if np.iscomplexobj(values) or part != "real" else name
    cut = None if plane is None else picture.sample(u, window, part, resolution and 2 * resolution, None, plane)
    triangles = skin.mesh.triangles
    shades = shown[triangles].mean(axis=1)
    return Scene(skin.mesh.points[triangles], shades, skin.tamed(shades) if of_flux else shades, style, label, cut)


def new_scene(pyplot: bool = True) -> "Axes3D":
    make = Figure
    if pyplot:
        from matplotlib.pyplot import figure as make  # type: ignore[assignment]
    return make(figsize=(6.8, 5.6), layout="constrained").add_subplot(projection="3d")


def draw_triangles(ax: "Axes3D", corners: np.ndarray, colours: np.ndarray, is_lit: np.ndarray | bool = True) -> None:
    """In one collection, so that the nearer ones hide the others."""
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection

    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    light = np.where(is_lit, 0.6 + 0.4 * np.abs(normals @ _LIGHT) / (norms(normals) + 1e-300), 1)
    shaded = np.broadcast_to(colours[..., :3], (len(corners), 3)) * light[:, None].clip(0, 1)
    ax.add_collection3d(Poly3DCollection(corners, facecolors=shaded, linewidths=0, antialiased=False))
    low, high = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
    half = np.maximum(high - low, 0.1 * (high - low).max()) / 2
    x, y, z = np.column_stack([(low + high) / 2 - half, (low + high) / 2 + half])
    ax.set(xlim=x, ylim=y, zlim=z, xlabel="x", ylabel="y", zlabel="z")
    ax.set_box_aspect(half)
    ax.locator_params(nbins=4)


def draw_scene(scene: Scene, ax: "Axes3D", colorbar: bool = True, **style: object) -> "Axes3D":
    corners, values, is_lit = scene.corners, scene.values, np.ones(len(scene.values), bool)
    if (cut := scene.cut) is not None and cut.plane is not None:
        shade = norms(cut.values) if cut.values.ndim == 3 else cut.values
        points = cut.plane.points(np.stack(np.meshgrid(cut.x, cut.y), axis=-1)).reshape(-1, 3)
        first = np.arange(shade.size).reshape(shade.shape)[:-1, :-1].reshape(-1, 1, 1)
        cells = (first + np.array([[0, 1, len(cut.x) + 1], [0, len(cut.x) + 1, len(cut.x)]])).reshape(-1, 3)
        cells = cells[np.isfinite(shade.ravel()[cells]).any(axis=1)]
        corners, values = (
            np.concatenate([corners, points[cells]]),
            np.append(values, np.nanmean(shade.ravel()[cells], axis=1)),
        )
        is_lit = np.arange(len(values)) < len(is_lit)
    low, high = limits_of(np.append(scene.tamed, values[~is_lit]), scene.style)
    scale = ScalarMappable()
    scale.set_clim(style.get("vmin", low), style.get("vmax", high))  # type: ignore[arg-type]
    scale.set_cmap(style.get("cmap", COLOURS[scene.style]))  # type: ignore[arg-type]
    draw_triangles(ax, corners, scale.to_rgba(values), is_lit)
    if colorbar:
        ax.figure.colorbar(scale, ax=ax, label=scene.label, shrink=0.7, pad=0.08)
    return ax


def save_scene(scene: Scene, title: str, path: Path) -> None:
    (ax := draw_scene(scene, new_scene(pyplot=False))).set_title(title)
    ax.figure.savefig(path, dpi=130)
