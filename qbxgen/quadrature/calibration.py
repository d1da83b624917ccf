"""Checks the error model on the kernel at hand, which may have features finer than the model assumes."""

from dataclasses import replace

import numpy as np

from qbxgen.errors import warn_accuracy
from qbxgen.quadrature.centres import Centres
from qbxgen.quadrature.model import Model, rounding_floor
from qbxgen.quadrature.near import NearWeights
from qbxgen.quadrature.sources import node_points
from qbxgen.quadrature.targets import Targets

_STEP = 8.0


def calibrated(model: Model, near: NearWeights, tol: float, stretch: np.ndarray | None) -> Model:
    """`model`, with its centres drawn in until drawing them further in changes nothing."""
    boundary = near.boundary
    panel = np.array([boundary.panels.lengths.argmax()])
    middle = Targets(node_points(boundary.sample(panel, np.zeros(1))), boundary, np.arange(1), panel, np.zeros(1))

    def integral(model: Model) -> tuple[np.ndarray, float]:
        tasks = Centres(middle, model, 1, stretch).tasks(np.arange(1))
        weights = near(tasks, middle.points, model)
        return weights.sum(axis=(0, 2)), float(np.abs(weights).sum())

    value, size = integral(model)
    for _ in range(6):
        closer = replace(model, ratio=model.ratio / _STEP, digits=model.digits + 5)
        better = integral(closer)[0]
        change = np.abs(better - value).max() / (size or 1)
        if not change > max(tol, 1e-12, 10 * rounding_floor(model.pole, 3 / closer.ratio)):
            return model
        model, value = closer, better
    warn_accuracy(
        f"the expansion of {near.interaction.integrand.layers[0]} reaches about {change:.0e}, not tol={tol:g}: "
        "the kernel has features far finer than the panels; use shorter panels"
    )
    return model
