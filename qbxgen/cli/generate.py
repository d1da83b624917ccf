"""`qbxgen generate`: writes the shipped OpenCL, or self-contained programs for chosen kernels."""

import json
import os
import re
from argparse import Namespace
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path

import sympy as sp

from qbxgen.cli.kernels import layers_of, named_kernel, with_sample_values
from qbxgen.cli.shipped_code import WITH_SHIPPED_CODE, requests_of, shipped_requests
from qbxgen.codegen.driver import generate
from qbxgen.codegen.request import Request
from qbxgen.codegen.schedules import SCHEDULES
from qbxgen.errors import QbxError
from qbxgen.quadrature.traits import metric, poles_in_space
from qbxgen.runtime.program_text import INDEX, whole_text
from qbxgen.support.files import replacing, shipped
from qbxgen.support.progress import progress
from qbxgen.symbolic.declaration import as_sympy
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbolic.kernel import Kernel
from qbxgen.symbolic.layers import Layer

_SIGNATURE = "// Written by qbxgen"


def run(arguments: Namespace) -> int:
    exporting = bool(arguments.kernels and arguments.out)
    folder = arguments.out or shipped("generated")
    if exporting:
        files = _exported([with_sample_values(named_kernel(name, arguments.set)) for name in arguments.kernels])
    elif arguments.set or set(arguments.kernels) - set(WITH_SHIPPED_CODE):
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
        path.unlink(missing_ok=True)
    size = sum(len(text.encode()) for text in files.values())
    print(f"{folder}: {len(files)} files, {size / 1e3:.0f} kB, {len(stale)} written")
    return 0


def _holds(path: Path, text: str) -> bool:
    return path.is_file() and path.read_bytes() == text.encode()


def _exported(kernels: list[Kernel]) -> dict[str, str]:
    requests: dict[str, Request] = {}
    for G in kernels:
        folder = re.sub(r"\W", "_", G.name)[:80]
        if any(name.startswith(f"{folder}/") for name in requests):
            raise QbxError(f"two kernels would be written to the folder {folder}; give each its own --out")
        for label in "SD":
            if layers := layers_of(G, label):
                integrand = _with_factors_inside(layers)
                programs = 3 if G.dim == 2 else _programs_in_space(integrand)
                requests |= requests_of(folder, label, integrand, programs, SCHEDULES)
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


def _shipped(names: list[str]) -> dict[str, str]:
    requests = shipped_requests(names or WITH_SHIPPED_CODE)
    files = _generated(requests)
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
