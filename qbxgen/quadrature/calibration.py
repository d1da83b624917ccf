"""Checks the error model on the kernel at hand, which may have features finer than the model assumes."""

from collections.abc import Hashable
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from qbxgen.errors import warn_accuracy
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.polynomials import gauss
from qbxgen.quadrature.centres import Centres
from qbxgen.quadrature.model import Model, rounding_floor
from qbxgen.quadrature.near import NearWeights
from qbxgen.quadrature.options import Options
from qbxgen.quadrature.source_grid import node_points
from qbxgen.quadrature.targets import Targets

_STEP = 8.0
_MOST_REMEMBERED = 256  # for one boundary, on which a sweep may plan thousands of kernels
_remembered: WeakKeyDictionary[Boundary, dict[Hashable, tuple[Model, str]]] = WeakKeyDictionary()


def calibrated(near: NearWeights, options: Options, stretch: np.ndarray | None) -> Model:
    """The model for `options`, with its centres drawn in until drawing them further in changes nothing.

    If that never happens, the formula may cancel to noise near its source, and centres further out are tried.
    """
    integrand = near.interaction.integrand
    if options.order is not None or options.oversampling is not None:
        return Model.of(integrand, near.boundary, options)
    known, key = _remembered.setdefault(near.boundary, {}), (integrand, near.interaction.device, options.tol)
    model, shortfall = known.get(key) or _tried(near, options, stretch)
    if len(known) < _MOST_REMEMBERED:
        known[key] = model, shortfall
    if shortfall:
        warn_accuracy(shortfall)
    return model


def _tried(near: NearWeights, options: Options, stretch: np.ndarray | None) -> tuple[Model, str]:
    """The model, and how it falls short of the tolerance, if it does."""
    boundary, integrand = near.boundary, near.interaction.integrand
    model = Model.of(integrand, boundary, options)
    # Truncation is worst in the middle of the longest panel, and noise at the last node of the shortest.
    count, lengths = 1 if model.pole > 1 else 2, boundary.panels.lengths
    panel, s = (
        np.array([lengths.argmax(), lengths.argmin()])[:count],
        np.array([0, gauss(boundary.nodes)[0][-1]])[:count],
    )
    targets = Targets(node_points(boundary.sample(panel, s)), boundary, np.arange(count), panel, s)

    def integrals(model: Model) -> tuple[np.ndarray, float]:
        tasks = Centres(targets, model, 1, stretch).tasks(np.arange(count))
        weights = near(tasks, targets.points, model)
        sums = [weights[tasks.target == i].sum(axis=(0, 2)) for i in range(count)]
        return np.array(sums), float(np.abs(weights[tasks.target == 0]).sum())

    def allowed(model: Model) -> float:
        return max(options.tol, 1e-12, 10 * rounding_floor(model.pole, 3 / model.ratio))

    value, size = integrals(model)
    for _ in range(6):
        closer = replace(model, ratio=model.ratio / _STEP, digits=model.digits + 5)
        better = integrals(closer)[0]
        if not (change := np.abs(better - value).max() / (size or 1)) > allowed(closer):
            return model, ""
        model, value = closer, better
    cause = "the kernel has features far finer than the panels; use shorter panels"
    distant = Model.of(integrand, boundary, options, is_noisy=True)
    (value, size), other = integrals(distant), integrals(replace(distant, ratio=0.8 * distant.ratio))[0]
    if (noise := np.abs(other - value).max() / (size or 1)) < change:
        model, change = distant, noise
        cause = "its formula loses digits near r = 0, where large terms cancel; ask for less, or avoid short panels"
    shortfall = f"the expansion of {integrand.layers[0]} reaches about {change:.0e}, not tol={options.tol:g}: {cause}"
    return model, shortfall if change > allowed(model) else ""
