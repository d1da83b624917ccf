"""Local QBX on surfaces: how each near patch is integrated for each target, and about which centre.

A target above or on its own patch gets a polar rule there. Only an integrand that is too singular for it is expanded,
and only on that patch; but beside a smooth seam, on all patches that meet there. Other near patches are swept by lines.
All distances are measured after the map under which the kernel's singularity is round.
"""

from typing import NamedTuple

import numpy as np

from qbxgen.geometry.polynomials import gauss_basis, lagrange
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary
from qbxgen.geometry.surfaces.patches import norms, unit
from qbxgen.quadrature.correction import NearField, NearPairs
from qbxgen.quadrature.surfaces.model import Model, half_rules
from qbxgen.quadrature.surfaces.survey import CLOSE, Pairs, Survey, Targets
from qbxgen.quadrature.traits import straightening
from qbxgen.runtime.patches import PatchWeights
from qbxgen.runtime.sums import Interaction, scaled
from qbxgen.support.indexing import blocks, least_of_each
from qbxgen.support.points import Points

_NODES_IN_A_BAND = 2**13
_SEAM, _SHEET = 1e-3, 0.02  # of a patch's width: a target this near its side may use its neighbours this far


class _Own(NamedTuple):
    """For the targets that are very near a patch, their pair with it."""

    pair: np.ndarray
    tangents: np.ndarray  # (2, m, 3)
    normals: np.ndarray
    heights: np.ndarray  # signed
    margins: np.ndarray  # the distance of the foot from the nearest side
    is_on: np.ndarray


class SurfaceNearField(NearField):
    """`sign` is the side for targets on the surface, or 0 for both. `smooth` is from `prepared`."""

    def __init__(
        self,
        interaction: Interaction,
        boundary: SurfaceBoundary,
        smooth: np.ndarray,
        reach: np.ndarray,
        targets: Targets,
        model: Model,
        sign: int,
    ) -> None:
        self.interaction, self.nodes, self.node_weights = interaction, boundary.nodes, boundary.weights
        self._boundary, self._smooth, self._targets, self._model, self._sign = boundary, smooth, targets, model, sign
        self._stretch = stretch = straightening(interaction.integrand)
        patches, sizes = boundary.patches, np.ones(1)
        if stretch is not None:
            patches, sizes = patches.mapped(stretch), np.linalg.svd(stretch)[1]
        widths = boundary.widths * sizes.min()
        self._survey = Survey(
            patches, widths, 3e-3 * model.error * widths / 100 ** max(model.pole - 2, 0), interaction.device
        )
        self._least = 1.001 * sizes.max() * reach.reshape(-1, self.nodes).max(axis=1)
        height, bends = (model.rho - 1 / model.rho) / 2 * patches.speeds, patches.bends
        self._reach = np.maximum(
            (height * (height * bends / 2 + np.hypot(1, height * bends / 2))).max(axis=1), self._least
        )
        to_nodes = np.linalg.inv(gauss_basis(boundary.order, boundary.order))
        matrix = np.eye(3) if stretch is None else stretch
        self._weights = PatchWeights(interaction, matrix, half_rules(), to_nodes, boundary.patches.shapes)

    def close(self, rows: np.ndarray) -> np.ndarray:
        return np.arange(len(rows))

    def bands(self, targets: int) -> int:
        share = 1 if (self._targets.patch >= 0).mean() > 0.5 else 8
        return -(-targets // (share * _NODES_IN_A_BAND)) or 1

    def pairs(self, rows: np.ndarray) -> NearPairs:
        targets, model, survey = self._targets.points[rows], self._model, self._survey
        points = self._stretched(targets)
        pairs = survey.within(points, self._reach, model.ellipse, self._least)
        is_on = pairs.patch == self._targets.patch[rows[pairs.point]]
        pairs.places[is_on], pairs.offsets[is_on] = self._targets.places[rows[pairs.point[is_on]]], 0
        is_fine = ~is_on & (norms(pairs.offsets) < CLOSE * survey.widths[pairs.patch])
        pairs.found[is_fine] = survey.exactly(points, pairs.point[is_fine], pairs.patch[is_fine])
        distances = norms(pairs.offsets)
        own = self._own(pairs, np.where(is_on, -1.0, distances))
        sides, steps = self._centres(pairs, distances, own, len(rows))
        from_centres = own.normals * own.heights[:, None] - steps[pairs.point[own.pair]]
        is_polar = (own.margins > 0) & (
            (own.is_on & (sides[own.pair] == 0)) | (norms(from_centres) < 0.5 * own.margins)
        )
        is_swept = np.ones(len(distances), bool)
        is_swept[own.pair[is_polar]] = False
        is_fine[own.pair[own.margins < CLOSE * survey.widths[pairs.patch[own.pair]]]] = True
        if len(some := np.flatnonzero((sides > 0) & is_swept)):
            centres = points - np.hstack([0 * steps, steps])
            pairs.found[some] = survey.exactly(centres, pairs.point[some], pairs.patch[some])
            pairs.offsets[some] += steps[pairs.point[some]]
            is_fine[some] = True

        tasks, needs = np.empty((len(distances), 7)), np.ones((len(distances), 7), np.int32)
        tasks[:, :2], tasks[:, 2:5] = pairs.places, self._unstretched(pairs.offsets)
        needs[:, :2] = np.where(is_fine[:, None], survey.all_terms[pairs.patch], survey.terms[pairs.patch])
        for part in blocks(len(distances), 2**14):
            self._sweep(pairs.found[part], pairs.patch[part], model.order * (sides[part] > 0), tasks[part], needs[part])
        polar = own.pair[is_polar]
        tasks[polar, 5] = 0.0
        tasks[polar, 6], needs[polar, 2:] = self._polar(
            pairs.places[polar],
            pairs.patch[polar],
            own.tangents[:, is_polar],
            norms(from_centres[is_polar]),
            sides[polar],
        )

        kinds = 2 * sides + ~is_swept
        keys = ((kinds.astype(np.int64) * len(survey.patches) + pairs.patch) * 128 + needs[:, 3:].max(axis=1)) * 128
        order = np.argsort(keys + needs[:, 2])
        target, patch, kinds, is_on = pairs.point[order], pairs.patch[order], kinds[order], is_on[order]
        tasks, needs = tasks.take(order, axis=0), needs.take(order, axis=0)
        table = np.hstack([targets.vectors[:, 0], self._unstretched(steps)])

        def weights(part: slice) -> np.ndarray:
            bounds = part.start + np.flatnonzero(np.diff(kinds[part], prepend=-1, append=-1))
            found = []
            for run in map(slice, bounds, bounds[1:]):
                count, is_polar = divmod(int(kinds[run.start]), 2)
                own = table, target[run], patch[run], needs[run], tasks[run]
                found.append(self._weights(*own, 1 + 3 * is_polar, model.order, count))
            block = scaled(found[0] if len(found) == 1 else np.concatenate(found), self.interaction.integrand.scale)
            if self._sign and model.is_weak and model.pole == 2 and len(on := np.flatnonzero(is_on[part])):
                block[on] += self._sign * self._jumps(rows[target[part][on]])
            return block

        closest = norms(from_centres[sides[own.pair] > 0]).min(initial=np.inf)
        return NearPairs(target, patch, targets, np.arange(len(rows)), self._boundary.sizes.max() / closest, weights)

    def _stretched(self, points: Points) -> np.ndarray:
        both = np.stack([points.high, points.low], axis=1)
        return (both if self._stretch is None else both @ self._stretch.T).reshape(-1, 6)

    def _unstretched(self, vectors: np.ndarray) -> np.ndarray:
        return vectors if self._stretch is None else vectors @ np.linalg.inv(self._stretch).T

    def _own(self, pairs: Pairs, distances: np.ndarray) -> _Own:
        """A target on a patch has the distance −1 from it."""
        patches, best = self._survey.patches, np.sort(least_of_each(pairs.point, distances))
        best = best[distances[best] < 0.25 * self._survey.widths[pairs.patch[best]]]
        patch, places = pairs.patch[best], pairs.places[best]
        tangents = patches.at(patch, places)[1:]
        areas = np.cross(*tangents)
        is_tip = patches.is_triangle[patch] & (places[:, 1] > 1 - 1e-9)
        margins = ((1 - np.abs(places)) * norms(areas)[:, None] / (norms(tangents[::-1]).T + 1e-300)).min(
            axis=1
        ) * ~is_tip
        areas[is_tip] = patches.normals_at(patch[is_tip], places[is_tip])
        normals = unit(areas)
        return _Own(best, tangents, normals, np.vecdot(pairs.offsets[best], normals), margins, distances[best] < 0)

    def _centres(self, pairs: Pairs, distances: np.ndarray, own: _Own, count: int) -> tuple[np.ndarray, np.ndarray]:
        """For each pair, on how many sides it is expanded; and for each target, target − centre."""
        model, point, widths = self._model, pairs.point[own.pair], self._survey.widths[pairs.patch[own.pair]]
        others, to_others = distances.copy(), np.full(count, np.inf)
        others[own.pair] = np.inf
        np.minimum.at(to_others, pairs.point, others)
        clearances = np.minimum(np.minimum(own.margins, to_others[point]), widths / 3)
        wanted = np.ones(len(point), bool) if model.pole > 2 else own.is_on & (not model.is_weak)
        is_shared = np.zeros(len(distances), bool)
        if (on_seam := (own.margins < _SEAM * widths) & (distances[own.pair] < _SEAM * widths)).any():
            wider, is_shared = self._along_sheet(pairs, distances, own, on_seam, count)
            on_seam &= wider > 4 * clearances
            clearances, wanted = np.where(on_seam, wider, clearances), wanted | on_seam
            is_shared &= np.isin(pairs.point, point[on_seam])
        radii = model.ratio * clearances
        wanted &= distances[own.pair] < radii
        signs = np.where(own.is_on, (0 if model.is_weak else self._sign) or 1, np.sign(own.heights))
        steps, sides = np.zeros((count, 3)), np.zeros(count, np.int8)
        steps[point] = own.normals * ((own.heights - signs * radii) * wanted)[:, None]
        sides[point] = wanted * (1 + (own.is_on & (model.pole > 1 if model.is_weak else not self._sign)))
        is_shared[own.pair] = True
        return sides[pairs.point] * is_shared, steps

    def _along_sheet(
        self, pairs: Pairs, distances: np.ndarray, own: _Own, chosen: np.ndarray, count: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """How far around each `chosen` target the surface is one smooth sheet, and the pairs on that sheet."""
        patches, index = self._survey.patches, np.full(count, -1)
        index[pairs.point[own.pair[chosen]]] = np.flatnonzero(chosen)
        reach = _SHEET * self._survey.widths[pairs.patch[own.pair]]
        pair = np.flatnonzero(index[pairs.point] >= 0)
        pair = pair[distances[pair] < reach[index[pairs.point[pair]]]]
        i, patch = index[pairs.point[pair]], pairs.patch[pair]
        apart = pairs.offsets[own.pair[i]] - pairs.offsets[pair]
        size = self._boundary.sizes[patch]
        turn = 3 * (patches.bends[patch] + patches.bends[pairs.patch[own.pair[i]]]).max(axis=1) * norms(apart) + 1e-7
        is_smooth = norms(patches.normals_at(patch, pairs.places[pair]) - own.normals[i]) < turn
        is_smooth &= (
            np.abs(np.vecdot(apart, own.normals[i]))
            < turn * norms(apart) + 1e-13 * size + 0.01 * self._model.error * distances[pair]
        )
        np.minimum.at(
            reach, i, np.where(is_smooth, np.maximum(distances[pair], self._survey.widths[patch] / 3), distances[pair])
        )
        is_shared = np.zeros(len(distances), bool)
        is_shared[pair[is_smooth & (distances[pair] < reach[i])]] = True
        return reach, is_shared

    def _sweep(
        self, found: np.ndarray, patch: np.ndarray, order: np.ndarray, tasks: np.ndarray, needs: np.ndarray
    ) -> None:
        """Fill in where the lines crowd, and how many lines and nodes there are."""
        columns, smooth = np.ascontiguousarray(found.T), self._smooth[patch].T
        fineness = 1 + self._boundary.sizes[patch] / (
            norms(found[:, 2:5]) + 1e-3 * self._model.ratio * CLOSE * self._survey.widths[patch]
        )
        zeros = [(columns[i], columns[i + 1]) for i in (6, 8, 10)]
        centre, height = zeros[0]
        scale = np.sqrt(height**2 + 0.01 * np.maximum(np.abs(centre) - 1, 0) ** 2).clip(1e-30, 8)
        centre = centre.clip(-8, 8)
        tasks[:, 5], tasks[:, 6] = centre - columns[1], scale
        needs[:, 2] = self._model.pairs((-1, 1), centre, scale, zeros, smooth[1], order, fineness)
        centre, height = columns[12:]
        scale = np.sqrt(height**2 + 0.01 * (centre - columns[0]) ** 2).clip(1e-30, 8)
        needs[:, 3] = self._model.pairs(
            (-1, 1), centre.clip(-8, 8), scale, [(centre, height)], smooth[0], order, fineness
        )

    def _polar(
        self, places: np.ndarray, patch: np.ndarray, tangents: np.ndarray, heights: np.ndarray, sides: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The scale of the radial map, and (m, 5): half the lines in a triangle, and half the nodes on them in each."""
        model, ends, smooth = self._model, np.array([-1.0, 1.0]), self._smooth[patch].T
        order, counts = model.order * (sides > 0), np.empty((len(patch), 5), np.int32)
        twist, fineness = self._survey.patches.shapes[patch, 1, 1], 1 + self._boundary.sizes[patch] / (heights + 1e-30)
        zeros, farthest, nearest_side = [], np.zeros(len(patch)), np.full(len(patch), np.inf)
        for piece, (along, end) in enumerate((along, end) for along in (0, 1) for end in ends):
            t, height = places[:, along], end - places[:, 1 - along]
            limits, to_side = (-1 - t, 1 - t), height[:, None] * tangents[1 - along]
            counts[:, 1 + piece] = 0
            # The lines of a patch that is no parallelogram change on the way from the target to the side.
            for tangent in (tangents[along], tangents[along] + height[:, None] * twist):
                square = np.vecdot(tangent, tangent) + 1e-300
                foot, distance = -np.vecdot(to_side, tangent) / square, norms(np.cross(to_side, tangent)) / square
                is_point = square < 1e-12 * np.vecdot(tangents[along], tangents[along])
                foot, distance = foot * ~is_point, np.where(is_point, 8, distance).clip(1e-30)
                scale = np.minimum(np.hypot(distance, 0.1 * foot), 8)
                own = model.pairs(limits, foot.clip(-8, 8), scale, [(foot, distance)], smooth[along], order, fineness)
                counts[:, 1 + piece] = np.maximum(counts[:, 1 + piece], own)
            nearest_side = np.minimum(nearest_side, norms(np.cross(to_side, unit(tangents[along]))))
            for limit in limits if along == 0 else ():
                ray, bow = to_side + limit[:, None] * tangents[along], (limit * height)[:, None] * twist
                square, farthest = np.vecdot(bow, bow) + 1e-20 * np.vecdot(ray, ray), np.maximum(farthest, norms(ray))
                zeros.append(
                    (
                        (-np.vecdot(ray, bow) / square),
                        np.maximum(norms(np.cross(ray, bow)) / square, 0.1 * norms(ray) / np.sqrt(square)),
                    )
                )
        is_above = heights > 0
        scale = np.where(is_above, np.minimum(heights / farthest, 8), 8.0)
        zeros += [(0.0, np.where(is_above, heights / x, 1e3)) for x in (farthest, nearest_side)]
        counts[:, 0] = model.pairs((0, 1), 0.0, scale, zeros, 1.15 * smooth.max(axis=0), order, fineness)
        return scale, counts

    def _jumps(self, rows: np.ndarray) -> np.ndarray:
        """The exterior jump at some targets on the surface, as weights of their own patches."""
        interaction, targets, order = self.interaction, self._targets.points[rows], self._boundary.order
        elsewhere = Points.at(2 * np.abs(targets.high).max(axis=0)[None] + 1)
        factors = Interaction(interaction.integrand.viewed("jump"), interaction.device).matrix(targets, elsewhere)
        u, v = (lagrange(order, s) for s in self._targets.places[rows].T)
        values = (u[:, :, None] * v[:, None]).reshape(len(rows), 1, -1, 1)
        return factors.reshape(len(rows), interaction.shape[0], 1, -1) * values
