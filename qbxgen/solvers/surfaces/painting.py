"""From surfaces and materials to a domain."""

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.surfaces.atlas import SurfaceAtlas, containment, parents
from qbxgen.geometry.surfaces.surface import Surface
from qbxgen.solvers.domain import VOID, Domain, regions_of
from qbxgen.solvers.materials import Material
from qbxgen.solvers.medium import Medium


def painted_in_space(
    bodies: list[Surface], side: int, background: Medium, materials: list[Material], inside: Medium | None
) -> Domain:
    """Materials are painted in order beneath the bodies. `inside` fills those, which are otherwise void."""
    if any(material.curves for material in materials):
        raise QbxError("a material is a curve, but the kernel is for space; give it a surface")
    surfaces = [*bodies, *(surface for material in materials for surface in material.surfaces)]
    holds, count = containment(surfaces), len(surfaces)
    surrounds = np.column_stack([np.zeros(count, bool), holds | np.eye(count, dtype=bool)])  # [surface, cell]
    is_interior, layer = surrounds[: len(bodies)].sum(axis=0) % 2 == 1, np.zeros(count + 1, int)
    ends = np.cumsum([len(bodies), *(len(material.surfaces) for material in materials)])
    for i in range(len(materials)):
        layer[surrounds[ends[i] : ends[i + 1]].sum(axis=0) % 2 == 1] = i + 1
    layer[is_interior != (side < 0)] = len(materials) + 1
    regions, filling = regions_of(layer, background, materials, inside, bool(bodies))
    outside = parents(holds)
    is_kept = filling[1:] != filling[outside]
    # Normals point out of the interior, and out of the later of two materials.
    inward = np.where(np.arange(count) < len(bodies), is_interior[outside], layer[outside] > layer[1:])
    around = np.where(is_kept, parents(holds & is_kept[:, None]), -1)
    atlas = SurfaceAtlas(tuple(surfaces), around, inward, is_interior | ((side > 0) & (filling != 0)))
    is_wall = (filling[np.stack(atlas.edges[1:])] == VOID).any(axis=0)
    return Domain(atlas, tuple(regions), filling, is_wall, side, len(bodies))
