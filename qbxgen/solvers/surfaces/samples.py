"""Points in the regions, and directions, at which two solutions in space are compared."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from qbxgen.geometry.surfaces.boundary import SurfaceBoundary
from qbxgen.geometry.surfaces.patches import norms
from qbxgen.geometry.surfaces.tessellation import close_balls, tree_of
from qbxgen.quadrature.surfaces.survey import closest_on_patches
from qbxgen.runtime.devices import Device
from qbxgen.solvers.domain import SIGNS, Domain
from qbxgen.solvers.field import Field, mixed
from qbxgen.solvers.surfaces.edges import EDGE_ZONE
from qbxgen.support.indexing import least_of_each

# The error away from the surface is smooth on the scale of the distance, a tenth of a body's size. A body's area holds
# a few hundred such squares, and the error's main lobes span many.
_POINTS, _POINTS_ON_EACH = 128, 4
_FEWEST = 8  # that are kept, however narrow a region is
_SHRINKING_STEPS = 12  # at most; toward a flat face each step doubles the digits of the radius, as Newton's does
_THINNEST = 1e-9  # of a ball's radius: a surface that reaches less far into it only touches it
_OPPOSITE = np.cos(3 * np.pi / 4)  # between the two places where a ball touches, if it spans a wall or a gap
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


class Samples(NamedTuple):
    points: np.ndarray
    regions: np.ndarray

    @classmethod
    def of(cls, domain: Domain, boundary: SurfaceBoundary, device: Device) -> "Samples":
        """At `EDGE_ZONE` from the surfaces, or midway across what is narrower; and nearer to what is small.

        They crowd where the first patches do, and each face has one.
        """
        random = np.random.default_rng(0)
        surface = boundary.atlas.edges.curve[boundary.face]
        by_area = boundary.areas / np.bincount(surface, boundary.areas)[surface]
        is_cut = ~boundary.is_outer_side.all(axis=1)
        chances = by_area / by_area.sum() + is_cut / max(is_cut.sum(), 1)
        count = max(_POINTS, _POINTS_ON_EACH * len(boundary.surfaces))
        largest_of_faces = least_of_each(boundary.face, -boundary.areas)
        patch = np.append(random.choice(len(chances), count, p=chances / chances.sum()), largest_of_faces)
        feet = boundary.nodes_at(patch, random.uniform(-1, 1, (len(patch), 2)))
        # A patch that was cut toward a feature is about as long as it is far from it.
        face_widths = np.sqrt(np.bincount(boundary.face, boundary.areas))[boundary.face]
        features = np.where(is_cut, 2 * boundary.patches.speeds.max(axis=1), np.inf)
        distances = np.minimum(EDGE_ZONE * boundary.sizes, np.minimum(face_widths, features))

        side, foot = np.nonzero(domain.is_live[:, feet.edge_index])
        normals = SIGNS[side, None] * feet.normals[foot]
        widest = distances[patch[foot]]
        radii, is_across = _empty_balls(boundary, feet.points[foot], normals, widest, device)
        # A ball that is small because it sits in a corner is within the zone of that edge.
        thickness = np.array([2 * x.volume / x.area for x in boundary.surfaces])[surface[patch[foot]]]
        shares = np.where(is_across, 1, radii / np.minimum(widest, thickness))
        is_kept = shares >= min(1 / 2, np.sort(shares)[-_FEWEST])
        points = feet.points[foot] + radii[:, None] * normals
        return cls(points[is_kept], domain.beside[side, feet.edge_index[foot]][is_kept])

    def values(self, solutions: Sequence[Mapping[int, Field]], options: Mapping[str, object]) -> np.ndarray:
        """(solutions, points, components), for solutions on one boundary. They share each plan."""
        components = next(iter(solutions[0].values())).G.shape[0]
        values = np.zeros((len(solutions), len(self.points), components), complex)
        for region in np.unique(self.regions):
            is_own = self.regions == region
            fields = [solution[region] for solution in solutions]
            for alike in zip(*(field.densities for field in fields), strict=True):
                densities = np.column_stack([density.values.ravel() for density in alike])
                if densities.any():
                    layers = mixed(fields[0].G, alike[0].mix)
                    plan = layers.at(self.points[is_own], fields[0].boundary, "exterior", **options)
                    values[:, is_own] += (plan @ densities).T.reshape(len(fields), -1, components)
            for own, field in zip(values, fields, strict=True):
                if field.polynomial is not None:
                    own[is_own] += field.polynomial[0]
        return values


def _empty_balls(
    boundary: SurfaceBoundary, feet: np.ndarray, normals: np.ndarray, radii: np.ndarray, device: Device
) -> tuple[np.ndarray, np.ndarray]:
    """The largest balls up to `radii` that touch at the feet and hold no surface; and which touch again opposite."""
    roots = boundary.atlas.patches
    radii, is_across = radii.copy(), np.zeros(len(feet), bool)
    rounding = 100 * np.spacing(np.abs(feet).max())
    root, ball = close_balls(roots.centres, roots.radii + 2 * radii.max(), tree_of(feet))
    for _ in range(_SHRINKING_STEPS):
        centres = feet + radii[:, None] * normals
        is_near = norms(centres[ball] - roots.centres[root]) < roots.radii[root] + radii[ball]
        root, ball = root[is_near], ball[is_near]
        offsets = closest_on_patches(roots, root, centres[ball], device)[1]
        nearest = least_of_each(ball, norms(offsets))
        depths = radii[ball[nearest]] - norms(offsets[nearest])
        nearest = nearest[depths > _THINNEST * radii[ball[nearest]] + rounding]
        if not len(nearest):
            break
        # The ball through the foot and the nearest point, at the step c from it, has the radius |c|² / 2c·n.
        own = ball[nearest]
        chords = centres[own] - offsets[nearest] - feet[own]
        radii[own] = np.vecdot(chords, chords) / (2 * np.vecdot(chords, normals[own]))
        is_across[own] = 1 - np.vecdot(chords, normals[own]) / radii[own] < _OPPOSITE
    return radii, is_across


def directions_all_round() -> np.ndarray:
    """(m, 3), evenly spread along a spiral."""
    heights = 1 - (2 * np.arange(_POINTS) + 1) / _POINTS
    ring = np.sqrt(1 - heights**2) * np.exp(1j * _GOLDEN_ANGLE * np.arange(_POINTS))
    return np.column_stack([ring.real, ring.imag, heights])


def means_on_faces(domain: Domain, fields: Mapping[int, Field]) -> tuple[np.ndarray, np.ndarray]:
    """The middles of the faces of each region, and the (faces, components) means of its dipoles there.

    In Green's identity those are the values, but for a sign. A floating conductor's potential is one of them.
    """
    middles, means = [], []
    for region, field in fields.items():
        boundary, jump = field.boundary, domain.regions[region].medium.jump or 0.5
        face = np.unique(boundary.edge_index, return_inverse=True)[1]
        shares = boundary.weights / np.bincount(face, boundary.weights)[face]
        mean = sparse.csr_matrix((shares, (face, np.arange(len(face)))))
        middles.append(mean @ boundary.points)
        means.append(2 * jump * (mean @ field.density_of("D")))
    return np.vstack(middles), np.vstack(means)
