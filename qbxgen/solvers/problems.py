"""The problems that users pose."""

from functools import partial
from typing import Any

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.nodes import Nodes
from qbxgen.quadrature.options import SIDES
from qbxgen.quadrature.targets import touching
from qbxgen.solvers.data import as_data
from qbxgen.solvers.formulations import Dirichlet, Neumann, NeumannWaves, Transmission
from qbxgen.solvers.incident import Incident, PointSource
from qbxgen.solvers.jump_finding import fitted_to_data
from qbxgen.solvers.medium import Medium
from qbxgen.solvers.regions import bounded_parts
from qbxgen.solvers.setting import Setting
from qbxgen.solvers.solution import Solution
from qbxgen.support.arguments import as_choice
from qbxgen.symbolic.catalog import kernel
from qbxgen.symbolic.kernel import Kernel


def solve(
    G: Kernel,
    geometry: Any,
    region: str = "exterior",
    *,
    dirichlet: Any = None,
    neumann: Any = None,
    tol: float = 1e-10,
    comm: Any = None,
    **options: Any,
) -> Solution:
    """Solve the equation of `G` with values, or normal derivatives, given on the boundary.

    Args:
        geometry: a curve or a list of curves, refined as needed; or a boundary, used as given.
        region: "interior" (inside an odd number of curves) or "exterior" (the rest).
        dirichlet, neumann: exactly one of them. A function of (n, 2) points, or of points and normals; a
            constant; nodal values on a given boundary; or a list with a function or constant for each curve.
            Normals point out of the interior.
        tol: the error allowed, relative to the largest value.
        comm: an mpi4py communicator whose ranks share the work.
        options: `device`, and the expert options of `Operator.on`.
    """
    setting = Setting(comm, options)
    with setting.processes.together():
        medium, region = Medium.of(G), as_choice(region, "region", SIDES)
        if (dirichlet is None) == (neumann is None):
            raise QbxError("give exactly one of dirichlet= and neumann=")
        if neumann is not None and G.shape != (1, 1):
            raise QbxError(f"kernel {G.name!r} is a system, for which only dirichlet= can be given")
        boundary = setting.prepare([medium], geometry, tol)
        is_oblique = neumann is not None and medium.is_scale_free and medium.jump is None
        if is_oblique and (bounded_parts(boundary, SIDES[region]) >= 0).any():
            raise QbxError(
                f"the flux of kernel {G.name!r} is not its derivative along the normal, so in a bounded region "
                "neumann= needs a kernel that declares its flux with conormal=, and that flux as its data"
            )
        name, given = ("dirichlet", dirichlet) if neumann is None else ("neumann", neumann)
        data = as_data(given, name, G.shape[0], len(boundary.curves), boundary if setting.is_fixed else None)
        if not setting.is_fixed and any(map(callable, given if isinstance(given, list | tuple) else [given])):
            setting.boundary = fitted_to_data(boundary, data, setting.tol)
        kind = Dirichlet if neumann is None else Neumann if medium.oscillation is None else NeumannWaves
        return setting.solutions(kind, region, [data])[0]


def scatter(
    G: Kernel,
    geometry: Any,
    incident: Any,
    obstacle: str | Kernel = "soft",
    *,
    tol: float = 1e-10,
    comm: Any = None,
    **options: Any,
) -> Any:
    """The field scattered when `incident`, from `plane_wave` or `point_source`, meets obstacles.

    `obstacle` is "soft" (the total field vanishes), "hard" (its normal derivative does), or the Helmholtz kernel
    inside a penetrable one (both are continuous). A list of waves shares one plan and gives a list of solutions.
    The other arguments are those of `solve`.
    """
    setting = Setting(comm, options)
    with setting.processes.together():
        inside = Medium.of(obstacle) if isinstance(obstacle, Kernel) else None
        media = [Medium.of(G), *([inside] if inside else [])]
        for medium in media:
            if medium.wavenumber is None:
                raise QbxError(f"scatter needs a Helmholtz kernel, not {medium.G.name!r}; use qbx.solve")
        waves = list(incident) if isinstance(incident, list | tuple) else [incident]
        if not waves or not all(isinstance(wave, Incident) for wave in waves):
            raise QbxError("incident must be a qbx.plane_wave(...), a qbx.point_source(...), or a list of them")
        if not inside and not (isinstance(obstacle, str) and obstacle in ("soft", "hard")):
            raise QbxError(f"obstacle must be 'soft', 'hard' or the Helmholtz kernel inside, not {obstacle!r:.60}")
        kind = Transmission if inside else Dirichlet if obstacle == "soft" else NeumannWaves
        boundary = setting.prepare(media, geometry, tol)
        sources = np.reshape([wave.position for wave in waves if isinstance(wave, PointSource)], (-1, 2))
        if len(sources) and (len(touching(sources, boundary)[0]) or (inside and boundary.contains(sources).any())):
            raise QbxError("a point source lies on a curve, or inside a penetrable obstacle; move it outside")

        def cancelling(wave: Incident, nodes: Nodes) -> np.ndarray:
            traces = [
                wave.values(media[0], nodes.points, nodes.normals if flux else None, setting.device)
                for flux in kind.is_flux
            ]
            return -np.array(traces)[:, :, None]

        results = setting.solutions(kind, "exterior", [partial(cancelling, wave) for wave in waves], waves, inside)
        return results if isinstance(incident, list | tuple) else results[0]


def capacitance(
    geometry: Any, region: str | None = None, *, tol: float = 1e-10, comm: Any = None, **options: Any
) -> np.ndarray:
    """C[i, j]: the charge on curve i when curve j is at potential 1 and the rest at 0, for unit permittivity.

    The field fills `region`: by default the interior if one curve encloses all others, else the exterior.
    The total charge is zero, so rows and columns sum to zero.
    """
    return np.stack([charges(u) for u in unit_potentials(geometry, region, tol, comm, **options)], axis=1)


def charges(u: Solution) -> np.ndarray:
    """The charge on each conductor, where `u` is the potential."""
    return -SIDES[u.region] * u.flux()


def unit_potentials(geometry: Any, region: str | None, tol: float, comm: Any, **options: Any) -> list[Solution]:
    """For each curve, the potential that is 1 on it and 0 on the others."""
    setting = Setting(comm, options)
    with setting.processes.together():
        boundary = setting.prepare([Medium.of(kernel("laplace"))], geometry, tol)
        if (count := len(boundary.curves)) < 2:
            raise QbxError("in the plane, a capacitance needs at least two conductors; add the ground as a curve")
        enclosing = (boundary.depth == 0).sum() == 1
        region = ("interior" if enclosing else "exterior") if region is None else as_choice(region, "region", SIDES)
        datas = [as_data(list(unit), "potential", 1, count, None) for unit in np.eye(count)]
        return setting.solutions(Dirichlet, region, datas)
