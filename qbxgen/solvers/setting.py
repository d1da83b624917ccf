"""What all problems share: the ranks, the options and the first discretization."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.discretize import discretize
from qbxgen.geometry.curves.nodes import Nodes
from qbxgen.plans.placement import processes_and_device
from qbxgen.quadrature.options import SIDES, Options
from qbxgen.solvers.adaptive import Study
from qbxgen.solvers.data import Data
from qbxgen.solvers.incident import Incident
from qbxgen.solvers.medium import Medium
from qbxgen.solvers.solution import Solution
from qbxgen.support.arguments import as_tolerance, suggestion
from qbxgen.support.limits import MAX_WAVELENGTHS

_OPTIONS = ("method", "order", "oversampling", "center_distance", "principal_value", "device")
_FIRST_CORNER_SIZE = 1e-3


class Setting:
    def __init__(self, comm: Any, options: dict[str, Any]) -> None:
        self.processes, self.device = processes_and_device(comm, options.get("device"))
        self._options = options | {"device": self.device}

    def prepare(self, media: list[Medium], geometry: Any, tol: float) -> Boundary:
        for name in self._options.keys() - _OPTIONS:
            raise QbxError(
                f"there is no argument {name!r}{suggestion(name, [*_OPTIONS, 'dirichlet', 'neumann', 'region', 'tol'])}"
            )
        Options.of(**self._options)
        self._medium, self.tol, self.is_fixed = media[0], as_tolerance(tol), isinstance(geometry, Nodes)
        if self.is_fixed and not isinstance(geometry, Boundary):
            raise QbxError("a problem is solved on panels; pass the curves, or discretize them with rule='gauss'")
        k = max(abs(medium.oscillation or 0) for medium in media)
        boundary = (
            geometry if self.is_fixed else discretize(geometry, tol, min_panels=6, corner_size=_FIRST_CORNER_SIZE)
        )
        if not boundary.panels.joined_end.all():
            raise QbxError("problems need closed curves that do not touch; move them apart, or take their curves.union")
        if (waves := k * boundary.atlas.size.max() / (2 * np.pi)) > MAX_WAVELENGTHS:
            raise QbxError(
                f"a curve is {waves:.3g} wavelengths wide, and the limit is {MAX_WAVELENGTHS}; check the units of k"
            )
        if k and not self.is_fixed:
            # Sixteen nodes interpolate exp(iks) on a panel of length h to about (kh/4)^16/16!.
            longest = 4 * (2e13 * max(tol, 1e-14) / 30) ** (1 / 16) / k
            if longest < boundary.panels.lengths.max():
                boundary = discretize(
                    boundary.curves, tol, min_panels=6, max_length=longest, corner_size=_FIRST_CORNER_SIZE
                )
        self._medium.require_room(boundary)
        self.boundary = boundary
        return boundary

    def solutions(
        self,
        kind: Any,
        region: str,
        datas: list[Data],
        waves: list[Incident] | None = None,
        inside: Medium | None = None,
    ) -> list[Solution]:
        make: Callable[..., Any] = kind if inside is None else partial(kind, inside)

        def formulate(boundary: Boundary, on_self: Any) -> Any:
            return make(self._medium, boundary, SIDES[region], on_self)

        study = Study(formulate, kind.is_flux, datas, self.tol, self.processes, self._options)
        results = []
        for i, (formulation, solved, error, stress_error) in enumerate(study.run(self.boundary, not self.is_fixed)):
            density = np.hstack(list(solved.unknowns))
            results.append(
                Solution(
                    self._medium.G,
                    region,
                    self.tol,
                    formulation.boundary,
                    density[:, 0] if density.shape[1] == 1 else density,
                    solved.iterations,
                    solved.residual,
                    float(error),
                    tuple(formulation.fields(solved.unknowns)),
                    waves[i] if waves else None,
                    {"device": self.device, "comm": self.processes.comm},
                    float(stress_error),
                )
            )
        return results
