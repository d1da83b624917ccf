"""The translations from multipoles to local expansions in space: of low rank, and one for each class of offsets."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from qbxgen.fmm import memo
from qbxgen.fmm.bases import Basis
from qbxgen.fmm.cross import low_rank
from qbxgen.fmm.moves import Move
from qbxgen.fmm.proxies import components_of, moved, orbits, turned
from qbxgen.runtime.products import Factor
from qbxgen.support.blas import side_by_side
from qbxgen.support.indexing import blocks, bounds_of
from qbxgen.support.memory import require_memory

_ENTRIES_AT_ONCE = 2**15  # of the expansions in one product, so that they stay in cache


class _Images(NamedTuple):
    """Under motion g, proxy i of a basis becomes `signs[g, i]` times entry `places[g, i]` of the values at `sites`."""

    sites: np.ndarray  # in a box of unit width
    places: np.ndarray
    signs: np.ndarray

    @property
    def nbytes(self) -> int:
        return sum(x.nbytes for x in self)


def _as_bytes(rows: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(rows).view(f"S{rows.shape[1] * rows.itemsize}")[:, 0]


def images_of(basis: Basis) -> _Images:
    def build() -> _Images:
        view, inner = basis.view, basis.skeleton.scaled(1 / basis.size, 1).inner
        sites = orbits(inner, view.symmetry.motions)
        order, places, signs = (keys := _as_bytes(sites)).argsort(), [], []
        for motion in view.symmetry.motions:
            shuffle = motion.cols if view.outgoing else motion.rows
            component = shuffle.order.argsort()[components_of(inner)]
            site = order[keys.searchsorted(_as_bytes(turned(inner, motion)), sorter=order)]
            places.append(site * view.widths[1] + component)
            signs.append(shuffle.signs[component].astype(float))
        return _Images(sites, np.array(places), np.array(signs))

    return memo.in_space.get((basis.key, "images"), build)


class _Factors(NamedTuple):
    """The matrix from the sources' sites to the targets' is `of_sources` @ `of_targets`.T."""

    of_sources: np.ndarray
    of_targets: np.ndarray

    @property
    def nbytes(self) -> int:
        return sum(x.nbytes for x in self)


def classes_of(offsets: np.ndarray, local: Basis) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The motion that turns each offset into the greatest of its images; those images; and which is each one's."""
    images = np.stack([motion.space(offsets) for motion in local.view.symmetry.motions])
    motions = (images @ 16.0 ** np.arange(offsets.shape[1])).argmax(axis=0)
    return motions, *np.unique(images[motions, np.arange(len(offsets))], axis=0, return_inverse=True)


def factored(local: Basis, multipole: Basis, offset: np.ndarray) -> _Factors:
    dim = len(offset)

    def build() -> _Factors:
        unit = np.repeat([local.size, 1], [dim, dim + 1])
        sources = moved(images_of(multipole).sites * unit, offset[None] * local.size)
        matrix = local.view.blocks(sources, images_of(local).sites * unit)
        allowed = local.allowed_at(matrix, float(np.linalg.norm(offset)) * local.size)
        left, right = low_rank(matrix / allowed)
        return _Factors(left * (allowed / local.scale), np.ascontiguousarray(right.T))

    return memo.in_space.get((local.key, multipole.key, offset.tobytes()), build)


class _Piece(NamedTuple):
    """The translations by one offset, which `motion` turns into that of its class."""

    motion: int
    to: np.ndarray
    origin: np.ndarray


class Conversion:
    """`out[to[i]]` gains the field of the multipole `values[origin[i]]`, which is `offsets[kind[i]]` boxes away."""

    def __init__(
        self, local: Basis, multipole: Basis, offsets: np.ndarray, kind: np.ndarray, to: np.ndarray, origin: np.ndarray
    ) -> None:
        self.scale = local.scale
        self._targets, self._sources = images_of(local), images_of(multipole)
        motions, classes, class_of = classes_of(offsets, local)
        size = len(classes) * local.rank * multipole.rank * local.lower.itemsize / 2
        require_memory(size, "the FMM's translations", "loosen the tolerance")
        uses = np.split(kind.argsort(kind="stable"), bounds_of(np.bincount(kind))[1:-1])
        pieces = [_Piece(motion, to[own], origin[own]) for motion, own in zip(motions, uses, strict=True)]
        self._batches: list[tuple[_Factors, list[_Piece]]] = []
        self.nbytes = to.nbytes + origin.nbytes
        for i, factors in enumerate(side_by_side(partial(factored, local, multipole), list(classes))):
            if rank := factors.of_sources.shape[1]:
                alike = [pieces[j] for j in np.flatnonzero(class_of == i)]
                self._batches += [(factors, batch) for batch in _batched(alike, max(rank, 32))]
                self.nbytes += factors.nbytes

    def moves(self) -> Iterator[Move]:
        """Without the `scale` of the level."""
        for factors, pieces in self._batches:
            for motion, to, origin in pieces:
                sides = zip(factors, (self._sources, self._targets), (False, True), strict=True)
                yield Move(
                    [Factor(x, own.places[motion], own.signs[motion], last) for x, own, last in sides], to, origin
                )

    def __call__(self, values: np.ndarray, out: np.ndarray) -> None:
        values = values * self.scale
        for factors, pieces in self._batches:
            if len(pieces) == 1 and 2 * len(pieces[0].to) > factors.of_sources.shape[1]:
                self._with_turned_factors(factors, pieces[0], values, out)
            else:
                self._with_turned_expansions(factors, pieces, values, out)

    def _with_turned_factors(self, factors: _Factors, piece: _Piece, values: np.ndarray, out: np.ndarray) -> None:
        """For many expansions at one offset."""
        left, right = (
            _signed(x.take(images.places[piece.motion], axis=0).T, images.signs[piece.motion])
            for x, images in zip(factors, (self._sources, self._targets), strict=True)
        )
        for part in blocks(len(piece.to), max(_ENTRIES_AT_ONCE // values.shape[1], 64)):
            _add(values.take(piece.origin[part], axis=0) @ left.T @ right, piece.to[part], out)

    def _with_turned_expansions(
        self, factors: _Factors, pieces: list[_Piece], values: np.ndarray, out: np.ndarray
    ) -> None:
        """For a few at each of several offsets, which then share one product."""
        bounds = bounds_of(np.array([len(piece.to) for piece in pieces])).tolist()
        at_sites = np.zeros((len(factors.of_sources), bounds[-1]), values.dtype)
        for (motion, _, origin), start, stop in zip(pieces, bounds, bounds[1:], strict=False):
            terms = _signed(values.take(origin, axis=0), self._sources.signs[motion])
            at_sites[self._sources.places[motion], start:stop] = terms.T
        fields = at_sites.T @ factors.of_sources @ factors.of_targets.T
        for (motion, to, _), start, stop in zip(pieces, bounds, bounds[1:], strict=False):
            terms = fields[start:stop].take(self._targets.places[motion], axis=1)
            _add(_signed(terms, self._targets.signs[motion]), to, out)


def _batched(pieces: list[_Piece], many: int) -> Iterator[list[_Piece]]:
    """Those of more than `many` expansions alone, and the rest in runs of a few times that."""
    run: list[_Piece] = []
    for piece in pieces:
        if len(piece.to) > many:
            yield [piece]
            continue
        run.append(piece)
        if sum(len(x.to) for x in run) > 3 * many:
            yield run
            run = []
    if run:
        yield run


def _signed(terms: np.ndarray, signs: np.ndarray) -> np.ndarray:
    return terms if signs.min() > 0 else np.multiply(terms, signs, out=terms)


def _add(terms: np.ndarray, to: np.ndarray, out: np.ndarray) -> None:
    terms += out.take(to, axis=0)
    out[to] = terms
