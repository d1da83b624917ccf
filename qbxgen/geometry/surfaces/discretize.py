"""From surfaces to quadrature nodes."""

import numpy as np

from qbxgen.geometry.polynomials import chebyshev_rule, coefficients
from qbxgen.geometry.surfaces.atlas import SurfaceAtlas
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary, require_nodes
from qbxgen.geometry.surfaces.patches import Patches, norms
from qbxgen.geometry.surfaces.surface import KINK
from qbxgen.support.indexing import blocks, expand
from qbxgen.support.limits import MAX_PATCH_NODES

_FEATURE = 0.3  # of a surface's size: `discretize` resolves the field of a source this far away
_LINES = np.array([-0.96, -0.5, 0.0, 0.5, 0.96])
MOST_BEND = 1.0  # radians on either side of a patch's middle


def order_for(atlas: SurfaceAtlas, tol: float, phase: float = 0.0) -> int:
    """The nodes along a side of a patch. Grading multiplies patches, and a fine mesh has too many already.

    Waves of a large `phase` across a surface need the fewest nodes at a high order.
    """
    digits = -np.log10(tol)
    if atlas.has_edges:
        order = round(0.9 * digits + 3.3) - int(np.searchsorted([30, 120, 400, 1500], len(atlas.patches)))
    else:
        order = round(digits) + 2 + (digits < 6)
    order += int(np.searchsorted([6, 15], phase))
    return int(np.clip(order, 2 if digits < 3.5 else 3, MAX_PATCH_NODES))


def grading(order: int) -> float:
    """The ratio of the widths of two patches, one behind the other, beside an edge."""
    return max(0.55 / order, 0.08)


def shape_spectra(patches: Patches, terms: int, of_normal: bool) -> np.ndarray:
    """(patches, 2, terms) in u and v: of the normal, or else of the element of area, relative to its largest value."""
    s, found = chebyshev_rule(terms)[0], []
    for part in blocks(len(patches), 1024):
        own = []
        for areas in (patches[part].areas_on_grid(s, _LINES).swapaxes(1, 2), patches[part].areas_on_grid(_LINES, s)):
            sizes = norms(areas)[..., None]
            values = (
                areas / sizes
                if of_normal
                else np.concatenate([areas, sizes], 3) / sizes.max(axis=(1, 2), keepdims=True)
            )
            own.append(np.abs(coefficients(values.swapaxes(2, 3))).max(axis=(1, 2)))
        found.append(np.stack(own, axis=1))
    return np.concatenate(found)


def is_unresolved(boundary: SurfaceBoundary, terms: int, tol: float, of_normal: bool) -> np.ndarray:
    """(patches, 2): where so many terms miss the shape, or it turns too far."""
    patches = boundary.patches
    tails = shape_spectra(patches, terms + 4, of_normal)[:, :, terms:].max(axis=2)
    noise = 2e-15 * boundary.sizes / boundary.widths
    return (tails > np.maximum(tol, noise[:, None])) | (patches.bends * patches.speeds > MOST_BEND)


def divided(boundary: SurfaceBoundary, longest: np.ndarray) -> SurfaceBoundary:
    """Into equal parts, no longer along u and v than the (patches, 2) `longest`."""
    parts = np.ceil(2 * boundary.patches.speeds / longest - 1e-9).clip(1, 1e9)
    require_nodes(int(parts.prod(axis=1).sum()) * boundary.nodes)
    return graded(boundary, np.zeros((len(parts), 4)), parts)


def graded(
    boundary: SurfaceBoundary, levels: np.ndarray, parts: np.ndarray | int = 1, leaning: np.ndarray | int = 0
) -> SurfaceBoundary:
    """With so many cuts toward each of the (patches, 4) sides; or else into (patches, 2) `parts`.

    Those are equal, unless `leaning` is −1 or 1: then they shrink toward that end.
    """
    ratio = grading(boundary.order)
    deepest = np.floor(np.log(np.maximum(boundary.room, 1)) / -np.log(ratio))
    levels = np.minimum(levels.reshape(-1, 2, 2), deepest[:, :, None]).astype(int)
    parts = np.minimum(parts, boundary.room).clip(1).astype(int)
    leaning = np.broadcast_to(leaning, parts.shape)
    cuts = []
    for axis in (0, 1):
        side, level = expand(levels[:, axis].ravel())
        # Graded from both ends, the middle is as far from either as its width allows.
        first_widths = np.where(levels[:, axis].all(axis=1), 1.5, 2.0)[side // 2]
        toward_sides = (2 * (side % 2) - 1) * (1 - first_widths * ratio ** (level + 1))

        patch, j = expand(parts[:, axis] - 1)
        fraction, end = (j + 1) / parts[patch, axis], leaning[patch, axis]
        # A patch that leans most often lies behind a graded one, from `ratio` to 1 of its distance from the edge.
        geometric = (ratio**-fraction - 1) / (1 / ratio - 1)
        within = np.where(end == 0, 2 * fraction - 1, end * (1 - 2 * geometric))
        cuts.append((np.append(side // 2, patch), np.append(toward_sides, within)))
    return boundary.cut(cuts) if any(len(patch) for patch, _ in cuts) else boundary


def patched(
    atlas: SurfaceAtlas, tol: float, order: int | None, max_length: float, edge_size: float | None
) -> SurfaceBoundary:
    """As `discretize` cuts surfaces. Toward an edge patches shrink to `edge_size` times the size of their surface."""
    order = order or order_for(atlas, tol)
    rho, boundary = (3 / tol) ** (1 / order), SurfaceBoundary.uncut(atlas, order, tol)
    thickness = np.array([np.inf if x.has_edges else 2 * x.volume / x.area for x in atlas.surfaces])
    away = _FEATURE * boundary.sizes[:, None]
    # A source has its singularities closer to a line that curves away from it.
    distances = np.minimum(
        away / np.sqrt(1 + away * boundary.patches.bends), thickness[atlas.edges.curve[boundary.face], None]
    )
    boundary = divided(boundary, np.minimum(4 * distances / (rho - 1 / rho), max_length))
    boundary = boundary.until(lambda coarse: is_unresolved(coarse, order, tol / 3, True))
    turns = atlas.turns[boundary.roots] * boundary.is_outer_side
    # The error of an integral of a density goes like the 4/3 power of the width, and a slight edge needs less.
    wanted = edge_size or order**2 / 3 * (tol / np.clip(turns, KINK, 1) ** 2) ** 0.75
    excess = np.repeat(2 * boundary.patches.speeds, 2, axis=1) / (wanted * boundary.sizes[:, None])
    return graded(boundary, np.ceil(np.log(excess) / -np.log(grading(order))).clip(0) * (turns > KINK))
