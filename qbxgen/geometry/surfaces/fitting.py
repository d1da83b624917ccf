"""Patches that follow a function to rounding."""

from collections.abc import Callable

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.polynomials import chebyshev_rule, coefficients
from qbxgen.geometry.surfaces.patches import Patches, within
from qbxgen.support.limits import MAX_PATCH_TERMS

Map = Callable[[np.ndarray, np.ndarray], np.ndarray]  # from u and v of one shape to that shape and a last axis of 3

_SAMPLES = MAX_PATCH_TERMS + 4
_MOST_PATCHES = 4096
_NOISE = 1e-11  # of the size, which a function's own rounding may reach


def series_on(position: Map, boxes: np.ndarray) -> np.ndarray:
    """(m, terms, terms, 3) for (m, 2, 2) boxes of its parameters."""
    u, v = within(boxes, chebyshev_rule(_SAMPLES)[0]).transpose(1, 0, 2)
    values = np.moveaxis(position(*np.broadcast_arrays(u[:, :, None], v[:, None])), 3, 1)
    return np.moveaxis(coefficients(coefficients(values).swapaxes(2, 3)).swapaxes(2, 3), 1, 3)


def fitted(position: Map, boxes: np.ndarray, anchor: np.ndarray | None = None) -> Patches:
    """The boxes are halved until each is one patch. With an `anchor`, `position` is measured from that."""
    found, series = [], series_on(position, boxes)
    scale, size = np.abs(series).max(), np.abs(series[:, 0, 0] - series[0, 0, 0]).max() + np.abs(series[:, 1]).max()
    middle = series[:, 0, 0].mean(axis=0) * (anchor is None)
    while True:
        sizes = np.abs(series).max(axis=3)
        tails = np.stack([sizes.max(axis=2), sizes.max(axis=1)], axis=1)
        last, earlier = tails[:, :, MAX_PATCH_TERMS:].max(axis=2), tails[:, :, 16:20].max(axis=2)
        is_rough = (last > 6e-16 * scale) & ~((last < _NOISE * size) & (last > earlier / 4))
        is_done = ~is_rough.any(axis=1)
        noise = np.maximum(2 * last.max(axis=1), 2e-17 * scale)[:, None, None]
        found.append((series * (sizes > noise)[..., None])[is_done, :MAX_PATCH_TERMS, :MAX_PATCH_TERMS])
        if is_done.all():
            break
        boxes, is_rough = boxes[~is_done], is_rough[~is_done]
        if len(boxes) + sum(map(len, found)) > _MOST_PATCHES / 2 or np.diff(boxes, axis=2).min() < 1e-6:
            u, v = boxes[0].mean(axis=1)
            raise QbxError(
                f"the surface is not smooth near u = {u:.4g}, v = {v:.4g}, or its function is noisy; give a body with "
                "edges as a mesh file"
            )
        series = series_on(position, boxes := halved(boxes, is_rough)[0])
    shapes = np.concatenate(found)
    shapes[:, 0, 0] -= middle
    used = np.flatnonzero(shapes.any(axis=(0, 1, 3)) | shapes.any(axis=(0, 2, 3)))
    terms = max(used.max(initial=0) + 1, 2)
    return Patches(np.tile(middle if anchor is None else anchor, (len(shapes), 1)), shapes[:, :terms, :terms].copy())


def halved(boxes: np.ndarray, along: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Cut in the (m, 2) directions marked. Also the box that each part is from."""
    parent = np.arange(len(boxes))
    for axis in (0, 1):
        rows = np.repeat(np.arange(len(boxes)), 1 + along[parent, axis])
        is_second = np.diff(rows, prepend=-1) == 0
        boxes, parent, middles = boxes[rows], parent[rows], boxes[rows[is_second], axis].mean(axis=1)
        boxes[is_second, axis, 0] = boxes[np.flatnonzero(is_second) - 1, axis, 1] = middles
    return boxes, parent
