"""How much more than usual a problem magnifies a misfit of its boundary condition, as near a resonance."""

from typing import Any, NamedTuple

import numpy as np

from qbxgen.geometry.polynomials import basis, gauss
from qbxgen.solvers.formulations import Formulation, Map
from qbxgen.solvers.iteration import iterate
from qbxgen.support.processes import Processes

_USUAL = 2.0  # the inverse of I/2
_TERMS = 5  # on each panel: they follow any wave that its nodes resolve
_PLACES = 256
NOTABLE = 3.0


class Gain(NamedTuple):
    """In the field, and in the field and the stresses together."""

    field: float = 1.0
    stress: float = 1.0


def magnification(formulation: Formulation, unknowns: np.ndarray, data: np.ndarray) -> float:
    """How much larger than usual the unknowns are for these data."""
    scale = formulation.scale / (np.abs(data).max() or 1)
    return float(np.linalg.norm(scale * unknowns) / (np.linalg.norm(scale * data) or 1)) / _USUAL


def measured_gain(formulation: Formulation, equation: Map, processes: Processes, device: Any) -> Gain:
    """From the response to random data, which excite every mode."""
    boundary, scale, random = formulation.boundary, formulation.scale, np.random.default_rng(0)
    shape = len(formulation.is_flux), len(boundary), formulation.G.shape[1]
    terms = random.normal(size=(shape[0], shape[2], len(boundary.panels), _TERMS))
    values = (terms @ basis(gauss(boundary.nodes)[0], _TERMS)).reshape(shape[0], shape[2], -1).transpose(0, 2, 1)
    data = values * np.sqrt(formulation.weights) / scale
    # Each mode has a share of about 1/√terms, and GMRES must get below that to find one that resonates.
    response = iterate(formulation.completed(equation), data, scale, 0.03 / np.sqrt(terms.size), processes).unknowns
    in_density = magnification(formulation, response, data)
    if in_density < NOTABLE:
        return Gain()
    # On a thin body a large density cancels, and the field hardly shows it.
    in_field = _largest_field(formulation, response, {"tol": 1e-6, "device": device, "comm": processes.comm})
    usual = np.sqrt(np.mean(values**2)) * (formulation.length if all(formulation.is_flux) else 1)
    field = max(1.0, min(in_density, in_field / usual))
    return Gain(field, in_density if shape[2] > 1 else field)


def _largest_field(formulation: Formulation, unknowns: np.ndarray, options: dict[str, Any]) -> float:
    """At places on the boundary, and up to half a wavelength from it."""
    boundary, random = formulation.boundary, np.random.default_rng(0)
    some = random.choice(len(boundary), _PLACES, p=boundary.weights / boundary.weights.sum())
    largest = 0.0
    for field, side in zip(formulation.fields(unknowns), (formulation.side, -formulation.side), strict=False):
        steps = side * 3 * formulation.length * random.random((_PLACES, 1)) ** 2
        points = boundary.points[some] + steps * boundary.normals[some]
        points = np.concatenate([boundary.points[some], points[boundary.contains(points) == (side < 0)]])
        values = field.at(points, boundary, "exterior" if side > 0 else "interior", options)
        largest = max(largest, float(np.abs(values).max()))
    return largest
