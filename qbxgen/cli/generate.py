"""`qbxgen generate`: writes the shipped OpenCL, or self-contained programs for chosen kernels."""

import json
import os
import re
from argparse import Namespace
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path

import sympy as sp

from qbxgen.cli.kernels import layers_of, named_kernel, with_sample_values
from qbxgen.codegen.driver import generate
from qbxgen.codegen.library import ROUTINES
from qbxgen.codegen.request import ALGEBRA, OF_AN_INTEGRAND, PROBE, SPEED_PROBE, STORED_SUMS, SURVEY, Request
from qbxgen.codegen.schedules import SCHEDULES
from qbxgen.errors import QbxError
from qbxgen.quadrature.traits import metric, poles_in_space
from qbxgen.runtime.program_text import INDEX, whole_text
from qbxgen.support.files import replacing, shipped
from qbxgen.support.progress import progress
from qbxgen.symbolic.catalog import kernel
from qbxgen.symbolic.declaration import as_sympy
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbolic.kernel import Kernel
from qbxgen.symbolic.layers import Layer

_SHIPPED_SCHEDULES = ("lanes", "tiles")  # devices that need another are rare enough to generate their own
_SIGNATURE = "// Written by qbxgen"
# The other shipped kernels are generated when they are first used.
_GENERATED = (
    "biharmonic",
    *(name + end for name in ("elasticity", "helmholtz", "laplace", "stokes", "yukawa") for end in ("", "3d")),
)
_WITH_GRADIENTS = ("laplace", "helmholtz", "laplace3d")  # for processors only, which keeps the package small


def run(arguments: Namespace) -> int:
    exporting = bool(arguments.kernels and arguments.out)
    folder = arguments.out or shipped("generated")
    if exporting:
        files = _exported([with_sample_values(named_kernel(name, arguments.set)) for name in arguments.kernels])
    elif arguments.set or set(arguments.kernels) - set(_GENERATED):
        raise QbxError("say where to write this kernel's code, with --out DIR")
    else:
        files = _shipped(arguments.kernels)
    stale = [name for name, text in files.items() if not _holds(folder / name, text)]
    # Only the package's own folder is ours to tidy.
    ours = [] if arguments.out or arguments.kernels else sorted(folder.rglob("*.cl"))
    surplus = [path for path in ours if path.relative_to(folder).as_posix() not in files]
    if arguments.check and (wrong := [*stale, *(path.name for path in surplus)]):
        raise QbxError(f"{len(wrong)} files in {folder} are stale, such as {wrong[0]}; run this without --check")
    for name in stale:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with replacing(folder / name) as scratch:
            scratch.write_bytes(files[name].encode())
    for path in surplus:
        path.unlink()
    size = sum(len(text.encode()) for text in files.values())
    print(f"{folder}: {len(files)} files, {size / 1e3:.0f} kB, {len(stale)} written")
    return 0


def _holds(path: Path, text: str) -> bool:
    return path.is_file() and path.read_bytes() == text.encode()


def _requests(
    folder: str, label: str, integrand: Integrand, programs: int, schedules: Iterable[str]
) -> Iterator[tuple[str, Request]]:
    names = OF_AN_INTEGRAND[integrand.dim][:programs]
    for request in (Request(name, SCHEDULES[x], integrand) for name in names for x in schedules):
        yield f"{folder}/{label}.{request.file_name}", request


def _exported(kernels: list[Kernel]) -> dict[str, str]:
    requests: dict[str, Request] = {}
    for G in kernels:
        folder = re.sub(r"\W", "_", G.name)[:80]
        if any(name.startswith(f"{folder}/") for name in requests):
            raise QbxError(f"two kernels would be written to the folder {folder}; give each its own --out")
        for label in "SD":
            if layers := layers_of(G, label):
                integrand = _with_factors_inside(layers)
                requests.update(
                    _requests(folder, label, integrand, 3 if G.dim == 2 else _programs_in_space(integrand), SCHEDULES)
                )
    files = _generated(requests)
    return {name: _with_values(whole_text(files[name]), request) for name, request in requests.items()}


def _programs_in_space(integrand: Integrand) -> int:
    """How many of `OF_AN_INTEGRAND` it needs: a smooth one only its sum, and a weakly singular one no expansion."""
    try:
        for layer in integrand.layers:
            metric(layer)
    except QbxError:
        return 1
    order, is_weak = poles_in_space(integrand)
    return 1 + (order > 0) + (not is_weak)


def _with_factors_inside(layers: list[tuple[complex, Layer]]) -> Integrand:
    """A program leaves the first term's factor to its caller. Exported code has none, so the formulas take it."""
    whole = Integrand.of(layers)
    if whole.scale == 0:
        raise QbxError(f"the terms of {whole.layers[0]} cancel, so there is no code to write")
    factor, terms = as_sympy(whole.scale), []
    for coefficient, layer in whole.terms:
        own = layer.kernel.declaration
        parts = {name: factor * x for name in ("formula", "conormal") if (x := getattr(own, name)) is not None}
        if own.expansion is not None:  # it must stay one Sum and a closed part
            summands = sp.Add.make_args(sp.expand_mul(own.expansion, deep=False))
            parts["expansion"] = sp.Add(*(_times(factor, summand) for summand in summands))
        scaled = replace(own, jumps={}, **parts)
        terms.append((coefficient, replace(layer, kernel=replace(layer.kernel, declaration=scaled))))
    return Integrand(tuple(terms))


def _times(factor: sp.Expr, summand: sp.Expr) -> sp.Expr:
    outside, series = summand.as_independent(sp.Sum, as_Add=False)
    return outside * sp.Sum(factor * series.function, *series.limits) if series != 1 else factor * summand


def _with_values(text: str, request: Request) -> str:
    """With the numbers that the kernel was given, or sample ones, as the last lines of the head."""
    if not (numbers := ", ".join(repr(float(x)) for x in (request.integrand.numbers if request.integrand else ()))):
        return text
    lines = ["For the kernel as given, with sample values where it had none:", f"parameters = {{{numbers}}}", ""]
    return text.replace(_SIGNATURE, "".join(f"// {line}".rstrip() + "\n" for line in lines) + _SIGNATURE, 1)


def _common_operators(G: Kernel, everyday: bool) -> Iterator[tuple[str, Integrand]]:
    """What `point_sum` and the solvers use. Others take a few seconds to generate on first use."""
    is_complex = G.formula.has(sp.I)
    more = ["D", "S_n", *["D_n"] * is_complex] if everyday and G.shape == (1, 1) else []
    for label in ("S", *more):
        if layers := layers_of(G, label):
            yield label, Integrand.of(layers)
    if (double := layers_of(G, "D")) and (single := layers_of(G, "S")):
        yield "D+cS", Integrand.of([*double, *((1j if is_complex else 1.0, layer) for _, layer in single)])


def _derived_quantities(G: Kernel) -> Iterator[tuple[str, Integrand]]:
    """What gradients and pressures of solutions use, and the mixed problems of flows and solids."""
    for label in ("D", "S_traction", "D_traction") if G.shape == (2, 2) else ():
        yield label, Integrand.of(layers_of(G, label) or [])
    for label, integrand in _common_operators(G, everyday=True):
        for axis in "xyz"[: G.dim] if G.name in _WITH_GRADIENTS and "_" not in label else "":
            if G.dim == 2 or label != "D+cS":
                yield f"{label}_{axis}", Integrand.of((c, x.differentiated([axis])) for c, x in integrand.terms)
    if G.dim == 3 and G.shape == (1, 1):  # blocks in one pass, as Green's identity and interfaces have them
        single, double = (Layer(G.parts[0][1], label) for label in "SD")
        yield "S_and_D", Integrand(((1.0, single), (1.0, double)), cells=((0, 0), (0, 1)))
        layers = double, single, double.differentiated(["n"]), single.differentiated(["n"])
        yield "interface", Integrand(tuple((1.0, x) for x in layers), cells=((0, 0), (0, 1), (1, 0), (1, 1)))
    if G.dim == 2 and G.parts[0][1].declaration.pressure is not None:
        dipoles, charges = (layers_of(G.pressure, label) or [] for label in "DS")
        for label, terms in {"S": charges, "D": dipoles, "D+cS": [*dipoles, *charges]}.items():
            yield f"{label}_pressure", Integrand.of(terms)


def _shipped(names: list[str]) -> dict[str, str]:
    requests = {f"library/{PROBE.file_name}": PROBE}
    for name in _GENERATED:
        G, lossy = (with_sample_values(kernel(name), phase) for phase in (1, 1 + 1j))
        for folder, variant in [(name, G), *[(f"{name}_complex", lossy)] * (lossy.parts != G.parts)]:
            for label, integrand in _common_operators(variant, everyday=variant is G):
                expanded = label == "S" and variant is G and bool(G.parts[0][1].declaration.expansion)
                expanded |= G.dim == 3 and variant is G and G.shape == (1, 1) and label in ("D+cS", "D_n")
                requests.update(
                    _requests(folder, label, integrand, 2 + expanded, _SHIPPED_SCHEDULES[: 1 + (variant is G)])
                )
        for label, integrand in _derived_quantities(G):
            requests.update(_requests(name, label, integrand, 1 if integrand.cells else G.dim, ["lanes"]))
    folders = ("library/", *(f"{name}{end}/" for name in names or _GENERATED for end in ("", "_complex")))
    library = [Request.routine(name, s.lanes) for name in ROUTINES for s in SCHEDULES.values()]
    library += [Request(name, SCHEDULES["lanes"]) for name in STORED_SUMS]
    library += [Request(name, SCHEDULES["tiles"]) for name in ALGEBRA]
    library += [Request(x, SCHEDULES[name]) for x in (SURVEY, SPEED_PROBE) for name in _SHIPPED_SCHEDULES]
    requests |= {f"library/{request.file_name}": request for request in library}
    files = _generated({name: request for name, request in requests.items() if name.startswith(folders)})
    if not names:  # the index vouches for every file, so only a whole run writes it
        files[INDEX] = json.dumps({x.signature: name for name, x in requests.items()}, indent=0) + "\n"
    return files


def _generated(requests: dict[str, Request]) -> dict[str, str]:
    files = {}
    workers = min(os.cpu_count() or 1, 8)
    with ProcessPoolExecutor(workers, get_context("spawn")) as pool, progress("generating", len(requests)) as advance:
        for name, text in zip(requests, pool.map(generate, requests.values()), strict=True):
            files[name] = text
            advance(1)
    return files
