"""The sparse matrix that puts accurate weights of near panels in place of the plain ones."""

from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np
from scipy.sparse import bsr_matrix, csr_matrix, vstack

from qbxgen.errors import QbxError
from qbxgen.quadrature.centres import Centres, Tasks
from qbxgen.quadrature.near import NearWeights
from qbxgen.support.blas import serial_blas, side_by_side
from qbxgen.support.indexing import bounds_of
from qbxgen.support.limits import require_memory
from qbxgen.support.points import Points
from qbxgen.support.progress import progress

_TASKS_AT_ONCE = 2**15
_TARGETS_IN_A_BAND = 2**14  # at least; each band searches all panels, so there are few
_MAX_BANDS = 8


class _Band(NamedTuple):
    matrix: bsr_matrix
    fineness: float
    reach: np.ndarray


class Correction:
    """Near weights minus what the point sum counts for the same pairs, for the targets `rows`, in bands of rows.

    The point sum leaves out pairs within a source's reach, so no huge term is added only to be taken away.
    In the transposed sum the targets are sources, with the reach `target_reach`; `transposed` corrects that one.
    `images` holds the targets, then a copy for each shift that leaves the kernel as it is.
    """

    def __init__(
        self, near: NearWeights, images: list[Centres], rows: np.ndarray, sources: Points, transposed: bool = False
    ) -> None:
        self._near, self._sources, self._transposed = near, sources, transposed
        self._count, self._close = len(rows), reduce(np.union1d, (image.close(rows) for image in images))
        parts = np.array_split(rows[self._close], np.clip(len(self._close) // _TARGETS_IN_A_BAND, 1, _MAX_BANDS))
        bands = []
        with serial_blas(), progress("near field", len(parts)) as advance:
            for band in side_by_side(lambda part: self._band(images, part, len(parts)), parts):
                bands.append(band)
                advance(1)
        self._matrices = [band.matrix for band in bands]
        self.fineness = max(band.fineness for band in bands)  # a curve's size over the least distance from it
        if transposed:
            self.target_reach = self._spread(np.concatenate([band.reach for band in bands]))
        self.nbytes = sum(x.data.nbytes + x.indices.nbytes + x.indptr.nbytes for x in self._matrices)

    def _band(self, images: list[Centres], rows: np.ndarray, bands: int) -> _Band:
        tasks, targets, row = _tasks(images, rows)
        interaction, boundary = self._near.interaction, self._near.boundary
        (height, width), count = interaction.shape, len(tasks.target)
        size = bands * count * boundary.nodes * height * width * interaction.dtype.itemsize
        require_memory(size / 2, "the near-field correction", "evaluate at fewer points at a time")
        reach = np.zeros(len(rows) * self._transposed)
        if self._transposed:  # within that of every node near the target
            reach[row[tasks.target]] = np.inf
            np.minimum.at(
                reach, row[tasks.target], self._sources.reach.reshape(-1, boundary.nodes).min(axis=1)[tasks.panel]
            )
            targets = replace(targets, reach=reach[row])

        by_row = np.argsort(row[tasks.target], kind="stable")
        place = np.empty(count, int)
        place[by_row] = np.arange(count)
        data = np.empty((count, height, boundary.nodes * width), interaction.dtype)
        for start in range(0, count, _TASKS_AT_ONCE):
            part = tasks.take(slice(start, start + _TASKS_AT_ONCE))
            block = self._near(part, targets, images[0].model)
            block -= self._plain(part, targets).transpose(0, 2, 1, 3)
            if not np.isfinite(block.sum()):
                bad = targets.high[part.target[np.isfinite(block).all(axis=(1, 2, 3)).argmin()]]
                raise QbxError(
                    f"{interaction.integrand.layers[0]} is not finite near the point {bad.tolist()}; check that "
                    "its formula is defined there, and lower order= if you set it"
                )
            data[place[start : start + len(block)]] = block.reshape(len(block), height, -1)
        starts = bounds_of(np.bincount(row[tasks.target], minlength=len(rows)))
        matrix = bsr_matrix((data, tasks.panel[by_row], starts), (len(rows) * height, len(self._sources) * width))
        sizes = boundary.atlas.size[boundary.panels.curve[tasks.panel]]
        return _Band(matrix, float((sizes / tasks.distance).max(initial=1.0)), reach)

    def _plain(self, tasks: Tasks, targets: Points) -> np.ndarray:
        boundary = self._near.boundary
        nodes, firsts = boundary.nodes, np.flatnonzero(np.diff(tasks.panel, prepend=-1))
        bounds = np.append(firsts, len(tasks.panel))
        index = (tasks.panel[firsts, None] * nodes + np.arange(nodes)).ravel()
        targets, sources = targets[tasks.target], self._sources[index]
        weights = boundary.weights.reshape(-1, nodes)[tasks.panel]
        if self._transposed:
            own = np.repeat(np.arange(len(firsts)), np.diff(bounds))
            high, low = (x.reshape(-1, nodes, 2)[own] for x in (sources.high, sources.low))
            gaps = (targets.high[:, None] - high) + (targets.low[:, None] - low)
            weights *= np.square(gaps).sum(axis=2) > np.square(targets.reach)[:, None]
            sources = Points.at(sources.high, sources.low, sources.vectors)
        blocks = self._near.interaction.blocks(targets, sources, bounds, nodes * np.arange(len(firsts)), nodes)
        blocks *= weights[:, :, None, None]
        return blocks

    def __matmul__(self, vector: np.ndarray) -> np.ndarray:
        """The matrix times a flat vector or columns, or its transpose, if it was made for that, times a vector."""
        if self._transposed:
            vector = vector.reshape(self._count, self._near.interaction.shape[0])[self._close].ravel()
            parts = np.split(vector, np.cumsum([matrix.shape[0] for matrix in self._matrices])[:-1])
            return np.sum([matrix.T @ part for matrix, part in zip(self._matrices, parts, strict=True)], axis=0)
        if vector.dtype.kind == "c" and self._matrices[0].dtype.kind != "c":  # SciPy would convert the matrix
            return self @ vector.real + 1j * (self @ vector.imag)
        values = np.concatenate([matrix @ vector for matrix in self._matrices])
        more = vector.shape[1:]
        return self._spread(values.reshape(-1, self._near.interaction.shape[0], *more)).reshape(-1, *more)

    def tocsr(self) -> csr_matrix:
        """With the rows of all targets."""
        height, parts = self._near.interaction.shape[0], [matrix.tocsr() for matrix in self._matrices]
        close = parts[0] if len(parts) == 1 else vstack(parts, format="csr")
        starts = bounds_of(self._spread(np.diff(close.indptr).reshape(-1, height)).ravel())
        return csr_matrix((close.data, close.indices, starts), (self._count * height, close.shape[1]))

    def _spread(self, values: np.ndarray) -> np.ndarray:
        """From a row for each close target to one for every target."""
        if len(values) == self._count:
            return values
        whole = np.zeros((self._count, *values.shape[1:]), values.dtype)
        whole[self._close] = values
        return whole

    def add_to(self, dense: np.ndarray) -> None:
        """`dense` is (targets, rows, panels, nodes·cols)."""
        first = 0
        for matrix in self._matrices:
            counts = np.diff(matrix.indptr)
            dense[np.repeat(self._close[first : first + len(counts)], counts), :, matrix.indices] += matrix.data
            first += len(counts)


def _tasks(images: list[Centres], rows: np.ndarray) -> tuple[Tasks, Points, np.ndarray]:
    """The tasks of all images, the points that they number, and each point's place in `rows`."""
    if len(images) == 1:
        return images[0].tasks(rows), images[0].targets.points[rows], np.arange(len(rows))
    places = [image.close(rows) for image in images]
    tasks, points = [], []
    for image, place, first in zip(images, places, bounds_of(np.array([len(x) for x in places])), strict=False):
        own = image.tasks(rows[place])
        tasks.append(own._replace(target=own.target + first))
        points.append(image.targets.points[rows[place]])
    return Tasks(*map(np.concatenate, zip(*tasks, strict=True))), Points.joined(*points), np.concatenate(places)
