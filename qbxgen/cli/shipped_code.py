"""Which programs come with the package. Any other takes a few seconds to generate on its first use."""

from collections.abc import Iterable, Iterator

import sympy as sp

from qbxgen.cli.kernels import layers_of, with_sample_values
from qbxgen.codegen.library import ROUTINES
from qbxgen.codegen.request import ALGEBRA, OF_AN_INTEGRAND, PROBE, SPEED_PROBE, STORED_SUMS, SURVEY, Request
from qbxgen.codegen.schedules import SCHEDULES
from qbxgen.symbolic.catalog import kernel
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbolic.kernel import Kernel
from qbxgen.symbolic.layers import Layer

WITH_SHIPPED_CODE = (
    "biharmonic",
    *(name + end for name in ("elasticity", "helmholtz", "laplace", "stokes", "yukawa") for end in ("", "3d")),
)
_WITH_GRADIENTS = ("laplace", "helmholtz", "laplace3d")
# Devices that need another schedule are rare. The rarer operators come for processors only, to keep the package small.
_COMMON_SCHEDULES, _ON_PROCESSORS = ("lanes", "tiles"), ("lanes",)

_Labelled = Iterator[tuple[str, Integrand]]


def requests_of(
    folder: str, label: str, integrand: Integrand, programs: int, schedules: Iterable[str]
) -> dict[str, Request]:
    """The first `programs` of `OF_AN_INTEGRAND`, by their paths."""
    names = OF_AN_INTEGRAND[integrand.dim][:programs]
    requests = (Request(name, SCHEDULES[x], integrand) for name in names for x in schedules)
    return {f"{folder}/{label}.{request.file_name}": request for request in requests}


def shipped_requests(kernels: Iterable[str]) -> dict[str, Request]:
    """Those of the library and of the named kernels, by their paths."""
    requests = {f"library/{request.file_name}": request for request in _library()}
    for name in kernels:
        G, lossy = (with_sample_values(kernel(name), phase) for phase in (1, 1 + 1j))
        for label, integrand in (*_for_dirichlet(G), *_for_other_conditions(G)):
            requests |= requests_of(name, label, integrand, 2 + _is_expanded(G, label), _COMMON_SCHEDULES)
        for label, integrand in _for_dirichlet(lossy) if lossy.parts != G.parts else ():
            requests |= requests_of(f"{name}_complex", label, integrand, 2, _ON_PROCESSORS)
        for label, integrand in (*_tractions(G), *_gradients(G), *_pressures(G)):
            requests |= requests_of(name, label, integrand, G.dim, _ON_PROCESSORS)
        for label, integrand in _joint_sums(G):
            requests |= requests_of(name, label, integrand, 1, _ON_PROCESSORS)
    return requests


def _library() -> Iterator[Request]:
    yield PROBE
    yield from (Request.routine(name, schedule.lanes) for name in ROUTINES for schedule in SCHEDULES.values())
    yield from (Request(name, SCHEDULES["lanes"]) for name in STORED_SUMS)
    yield from (Request(name, SCHEDULES["tiles"]) for name in ALGEBRA)
    yield from (Request(name, SCHEDULES[x]) for name in (SURVEY, SPEED_PROBE) for x in _COMMON_SCHEDULES)


def _is_expanded(G: Kernel, label: str) -> bool:
    if G.dim == 2:
        return label == "S" and G.parts[0][1].declaration.expansion is not None
    return G.shape == (1, 1) and label in ("D+cS", "D_n")


def _labelled(G: Kernel, *labels: str) -> _Labelled:
    return ((label, Integrand.of(layers)) for label in labels if (layers := layers_of(G, label)))


def _for_dirichlet(G: Kernel) -> _Labelled:
    yield from _labelled(G, "S")
    if (double := layers_of(G, "D")) and (single := layers_of(G, "S")):
        yield "D+cS", Integrand.of([*double, *((1j if G.formula.has(sp.I) else 1.0, layer) for _, layer in single)])


def _for_other_conditions(G: Kernel) -> _Labelled:
    if G.shape == (1, 1):
        yield from _labelled(G, "D", "S_n", *["D_n"] * G.formula.has(sp.I))


def _tractions(G: Kernel) -> _Labelled:
    if G.shape == (2, 2):
        yield from _labelled(G, "D", "S_traction", "D_traction")


def _gradients(G: Kernel) -> _Labelled:
    if G.name in _WITH_GRADIENTS:
        for label, integrand in (dict(_labelled(G, "S", "D")) | dict(_for_dirichlet(G) if G.dim == 2 else ())).items():
            for axis in "xyz"[: G.dim]:
                yield f"{label}_{axis}", Integrand.of((c, x.differentiated([axis])) for c, x in integrand.terms)


def _pressures(G: Kernel) -> _Labelled:
    if G.dim == 2 and G.parts[0][1].declaration.pressure is not None:
        dipoles, charges = (layers_of(G.pressure, label) or [] for label in "DS")
        for label, terms in {"S": charges, "D": dipoles, "D+cS": [*dipoles, *charges]}.items():
            yield f"{label}_pressure", Integrand.of(terms)


def _joint_sums(G: Kernel) -> _Labelled:
    """Several blocks in one pass, as Green's identity and interfaces have them."""
    if G.dim == 3 and G.shape == (1, 1):
        single, double = (Layer(G.parts[0][1], label) for label in "SD")
        yield "S_and_D", Integrand(((1.0, single), (1.0, double)), cells=((0, 0), (0, 1)))
        layers = double, single, double.differentiated(["n"]), single.differentiated(["n"])
        yield "interface", Integrand(tuple((1.0, x) for x in layers), cells=((0, 0), (0, 1), (1, 0), (1, 1)))
