"""How much more than usual a problem magnifies a misfit of its conditions, as near a resonance."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.discretizations import AnyBoundary
from qbxgen.geometry.polynomials import basis, gauss
from qbxgen.solvers.ansatz import Ansatz
from qbxgen.solvers.assembly import Equation
from qbxgen.solvers.columns import Columns
from qbxgen.solvers.conditions import Kind
from qbxgen.solvers.domain import SIGNS
from qbxgen.solvers.iteration import LinearSolver
from qbxgen.solvers.locating import regions_at

_USUAL = 2.0  # the inverse of I/2
_TERMS = 5  # on each panel: they follow any wave that its nodes resolve
_PLACES = 512
_AWAY = 1e-3  # of the longest panel: panels this long are away from any vertex
_FACING = 0.3  # the least cosine between a normal and the way from the centre; the bound on the gain needs a margin
NOTABLE = 3.0


class Gain(NamedTuple):
    """In the field, and in the field and the stresses together."""

    field: float = 1.0
    stress: float = 1.0


def has_maximum_principle(ansatz: Ansatz) -> bool:
    """Then the field is nowhere further off than its boundary values."""
    is_scalar = ansatz.components == 1 and not any(medium.may_oscillate for medium, _ in ansatz.domain.regions)
    return is_scalar and bool((ansatz.conditions.kind == Kind.VALUE).all())


def cannot_trap_waves(ansatz: Ansatz) -> bool:
    """A soft obstacle that is star-shaped has no resonance, at any wavenumber (Chandler-Wilde and Monk 2008)."""
    domain, boundary = ansatz.domain, ansatz.boundary
    is_obstacle = domain.side > 0 and len(boundary.curves) == 1 and ansatz.has_bounded_density
    if not (is_obstacle and domain.medium.wavenumber and domain.medium.is_free_space):
        return False
    arms = boundary.points - np.average(boundary.points, axis=0, weights=boundary.weights)
    return bool((np.vecdot(arms, boundary.normals) > _FACING * np.linalg.norm(arms, axis=1)).all())


def _panel_means(equation: Equation, unknowns: np.ndarray) -> np.ndarray:
    """(panels,) sizes. An equation of the first kind magnifies what is rough on a panel, but the field does not."""
    boundary = equation.ansatz.boundary
    scaled = equation.nodal(equation.scales[0] * unknowns).reshape(2, -1, boundary.nodes, equation.shape[2])
    weights = (
        gauss(boundary.nodes)[1] / 2 if isinstance(boundary, Boundary) else np.kron(*[gauss(boundary.order)[1] / 2] * 2)
    )
    return np.abs(np.einsum("j,spjc->spc", weights, scaled)).max(axis=(0, 2))


def _smooth_shapes(boundary: AnyBoundary) -> np.ndarray:
    """(terms, nodes) on a panel or patch."""
    if isinstance(boundary, Boundary):
        return basis(gauss(boundary.nodes)[0], _TERMS)
    return np.kron(*[basis(gauss(boundary.order)[0], (boundary.order + 2) // 3)] * 2)


def magnification(equation: Equation, unknowns: np.ndarray, data: np.ndarray) -> float:
    """How much larger than usual the unknowns are for these data."""
    (columns, rows), size = equation.scales, np.abs(data).max() or 1
    if not equation.ansatz.is_second_kind:
        return float(_panel_means(equation, unknowns).max() / (np.abs(rows * data).max() or 1)) / _USUAL
    return float(np.linalg.norm(columns * unknowns / size) / (np.linalg.norm(rows * data / size) or 1)) / _USUAL


def measured_gain(solver: LinearSolver, placement: Mapping[str, object]) -> Gain:
    """From the response to random data, which excite every mode."""
    equation, ansatz, random = solver.equation, solver.equation.ansatz, np.random.default_rng(0)
    boundary, slots = ansatz.boundary, ansatz.unknowns_on_edges().max()
    shapes = _smooth_shapes(boundary)
    terms = random.normal(size=(slots, ansatz.components, len(boundary) // boundary.nodes, len(shapes)))
    values = (terms @ shapes).reshape(slots, ansatz.components, -1).transpose(0, 2, 1)
    scaled = values * np.sqrt(boundary.weights)[:, None] if ansatz.is_second_kind else values
    data = equation.flat(np.broadcast_to(scaled, equation.shape)) / equation.scales[1]
    # Each mode has a share of about 1/√terms, and GMRES must get below that to find one that resonates.
    response = solver.response(data, 0.03 / np.sqrt(terms.size))
    in_density = magnification(equation, response, data)
    if in_density < NOTABLE:
        return Gain()
    # On a thin body a large density cancels, and the field hardly shows it.
    usual = np.sqrt(np.mean(values**2))
    if ansatz.is_second_kind and (ansatz.conditions.kind == Kind.FLUX).all():
        usual *= ansatz.domain.length * ansatz.domain.compliances.max()
    field = max(
        1.0, min(in_density, _largest_field(equation, response, 1e-6 if boundary.dim == 2 else 1e-3, placement) / usual)
    )
    return Gain(field, in_density if ansatz.components > 1 else field)


def _largest_field(equation: Equation, unknowns: np.ndarray, tol: float, placement: Mapping[str, object]) -> float:
    """At places close to the edges, and up to half a wavelength from them."""
    boundary, domain, random = equation.ansatz.boundary, equation.ansatz.domain, np.random.default_rng(0)
    some = random.choice(len(boundary), _PLACES, p=boundary.weights / boundary.weights.sum())
    steps = 3 * domain.length * random.random(_PLACES) ** 2 * np.resize([1, 1e-6], _PLACES)
    points = (boundary.points[some] + np.multiply.outer(SIGNS, steps[:, None] * boundary.normals[some])).reshape(
        -1, boundary.dim
    )
    region = regions_at(domain, boundary, points, placement)
    return max(
        float(np.abs(field.at(points[region == i], "exterior", "", tol=tol, **placement)).max(initial=0))
        for i, field in equation.fields(Columns(equation.state(unknowns[:, None])))[0].items()
    )


def influence(
    solver: LinearSolver, boundary: Boundary, misfits: np.ndarray, enough: float, placement: Mapping[str, object]
) -> float:
    """The error that (panels,) `misfits` on tiny panels cause away from them, as a share of the largest.

    The unknowns bound it. If that is above `enough` the field is asked, since they also respond beyond the edges.
    """
    panels = misfits / misfits.max()
    equation = solver.equation
    signs = np.random.default_rng(0).choice([-1.0, 1.0], (2, len(panels), equation.shape[2])) * panels[:, None]
    data = equation.flat(np.repeat(signs, boundary.nodes, axis=1)) / equation.scales[1]
    is_away = boundary.panels.lengths > _AWAY * boundary.panels.lengths.max()
    response = solver.solve(data, 1e-10).unknowns
    reach = float(min(_panel_means(equation, response)[is_away & (panels == 0)].max(), 1))
    return reach if reach < enough else min(reach, 10 * _largest_field(equation, response, 1e-13, placement))
