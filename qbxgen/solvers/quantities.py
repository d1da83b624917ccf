"""What can be asked of the field in one region, and how its layer potentials give that."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from qbxgen.geometry.discretizations import AnyNodes
from qbxgen.operators import Operator
from qbxgen.solvers.domain import Region
from qbxgen.solvers.field import Field, Mix, flux_of, mixed
from qbxgen.solvers.incident import Incident
from qbxgen.solvers.medium import Medium
from qbxgen.symbolic.kernel import Kernel

# A value or a flux is (m, components), a gradient or a stress (m, components, dim), and a pressure (m, 1).
# Fluxes, stresses and pressures include the material's coefficient. A flux exists only at nodes on the boundary.
Quantity = Literal["value", "flux", "gradient", "pressure", "stress"]

_TIGHTEST = {2: 4e-13, 3: 4e-12}  # by dimension: a few times the tolerance at which plans warn of rounding


def plan_options(tol: float, placement: Mapping[str, object], of_derivative: bool) -> dict[str, object]:
    # Derivatives cannot be had much beyond `tol`, and asking would only raise warnings.
    return {"tol": tol if of_derivative else max(tol / 4, 1e-14), **placement}


@dataclass(frozen=True)
class Layers:
    """The layer potentials of one region. In the background they leave out the incident wave."""

    field: Field
    region: Region
    tol: float
    placement: Mapping[str, object]

    def at(self, quantity: Quantity, where: np.ndarray | AnyNodes, side: str) -> np.ndarray:
        field, (medium, coefficient) = self.field, self.region
        tol = max(self.tol / field.cancellation, min(self.tol, _TIGHTEST[field.G.dim]))
        options = plan_options(tol if quantity == "value" else self.tol, self.placement, quantity != "value")
        axes = "xyz"[: field.G.dim]
        if quantity == "value":
            return field.at(where, side, "", **options)
        if quantity == "gradient":
            return np.stack([field.at(where, side, axis, **options) for axis in axes], axis=-1)
        if quantity == "pressure":
            return coefficient * field.derived(partial(mixed, medium.G.pressure), 1, where, side, **options)
        components = field.G.shape[0]
        if quantity == "stress":
            tractions = [partial(_traction, field.G, axis) for axis in axes]
            across = [field.derived(traction, components, where, side, **options) for traction in tractions]
            return coefficient * np.stack(across, axis=-1)
        assert isinstance(where, AnyNodes)
        flux = field.derived(partial(flux_of, medium), components, where, side, **options)
        if field.polynomial is not None:
            flux = flux + where.normals[:, :2] @ field.polynomial[1:]
        return coefficient * flux


def _traction(G: Kernel, axis: str, mix: Mix) -> Operator:
    return mixed(G, mix).traction(axis)


@dataclass(frozen=True)
class Wave:
    """An incident field in the background. It is a scalar, so it has no stress or pressure."""

    incident: Incident
    medium: Medium
    device: object

    def at(self, quantity: Quantity, where: np.ndarray | AnyNodes) -> np.ndarray:
        points = where.points if isinstance(where, AnyNodes) else where
        if quantity == "gradient":
            slopes = [self._along(points, np.broadcast_to(axis, points.shape)) for axis in np.eye(points.shape[1])]
            return np.stack(slopes, axis=-1)
        if quantity == "flux":
            assert isinstance(where, AnyNodes)
            return self._along(points, where.normals)
        return self._along(points, None)

    def _along(self, points: np.ndarray, directions: np.ndarray | None) -> np.ndarray:
        if not len(points):
            return np.zeros((0, 1))
        return self.incident.values(self.medium, points, directions, self.device)[:, None]
