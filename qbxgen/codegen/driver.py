"""The generator, stage by stage."""

import textwrap
import threading
from functools import cache
from importlib.metadata import version
from pathlib import Path
from types import ModuleType

from qbxgen.codegen import pair_loop, panel_loop, patch_loop, patch_survey, probes
from qbxgen.codegen.library import ROUTINES
from qbxgen.codegen.listing import listing
from qbxgen.codegen.request import ALGEBRA, CHAINS, SPEED_PROBE, STORED_SUMS, SURVEY, Request
from qbxgen.codegen.scalar import Program
from qbxgen.support.cache import cached_text, digest
from qbxgen.support.startup import collection_paused, environment, scratch_folder
from qbxgen.symbolic.integrand import Integrand, comment_safe
from qbxgen.symbolic.near_form import LAYOUT

_GENERATING = threading.Lock()  # mpmath's precision and loopy's settings are global


def generate(request: Request) -> str:
    """OpenCL text for `request`. Library routines appear as #include lines."""
    with _GENERATING, collection_paused():
        if request.name in ALGEBRA:
            code, text = _loopy_stage().opencl_of_algebra(request)
            return "\n".join([*_comment(text.splitlines()), code.strip(), ""])
        # integrand (sum of differentiated formulas) -> scalar program (real operations in loops)
        program, heading = _scalar_program(request)
        # scalar program -> loopy kernel -> scheduled on the device's grid -> OpenCL
        # An edit that leaves a program as it was need not take it through loopy again.
        code = cached_text(digest(_loopy_version(), listing(program)) + ".cl", lambda: _loopy_stage().opencl(program))
    lines = [*_comment(heading), "#pragma OPENCL EXTENSION cl_khr_fp64 : enable"]
    lanes = request.schedule.lanes
    lines += [f'#include "{Request.routine(name, lanes).file_name}"' for name in program.includes]
    if not program.routine:
        lines += ["#define gid(axis) ((int) get_group_id(axis))", "#define lid(axis) ((int) get_local_id(axis))"]
    return "\n".join([*lines, "", code.strip(), ""])


def _comment(heading: list[str]) -> list[str]:
    return [f"// {line}".rstrip() for line in [*heading, "", "Written by qbxgen through loopy; do not edit."]]


@cache
def _loopy_version() -> str:
    stage = (Path(__file__).with_name(f"{name}.py") for name in ("instructions", "liveness", "opencl", "target"))
    return digest(version("loopy"), version("pymbolic"), *(path.read_bytes() for path in stage))


@cache
def _loopy_stage() -> ModuleType:
    """loopy opens caches as it loads, and fails if they are damaged or read-only; so it gets empty ones."""
    with environment(XDG_CACHE_HOME=scratch_folder(), PYOPENCL_NO_CACHE="1"):
        from qbxgen.codegen import opencl
    return opencl


def _scalar_program(request: Request) -> tuple[Program, list[str]]:
    integrand, schedule = request.integrand, request.schedule
    if request.name == "probe":
        return probes.probe(schedule), ["results[0] = x*x + 1, to show that a device builds and runs code"]
    if request.name == SPEED_PROBE:
        return probes.speed_probe(schedule), [f"{CHAINS} chains of x -> x*start + 1 for each start, to time a device"]
    if request.name in STORED_SUMS:
        program = pair_loop.stored_loop(schedule, is_complex := request.name == STORED_SUMS[True])
        heading = "A plain sum of stored `entries`, which take the place of its `targets` and `sources`"
        return program, [heading, f"K is {'complex' if is_complex else 'real'}, 1 x 1"]
    if request.name == SURVEY:
        return patch_survey.patch_survey(schedule), patch_survey.HEADING.splitlines()
    if integrand is None:
        routine = ROUTINES[request.name]
        return routine.program(schedule), (routine.body.__doc__ or "").splitlines()[:1]
    if request.name == "panel_moments":
        program, is_complex = panel_loop.panel_loop(integrand, schedule)
        scalars, arrays = panel_loop.SCALARS, panel_loop.arguments(integrand, 1 + is_complex)
    elif request.name.startswith("patch"):
        program, is_complex = patch_loop.patch_loop(integrand, schedule, request.name == "patch_expansions")
        scalars, arrays = patch_loop.SCALARS, patch_loop.arguments(integrand, 1 + is_complex)
    else:
        program, is_complex = pair_loop.pair_loop(integrand, schedule, expanded := request.name == "expanded_sum")
        scalars, arrays = pair_loop.SCALARS, pair_loop.arguments(integrand, expanded, 1 + is_complex)
    return program, [
        *(part for line in integrand.heading() for part in textwrap.wrap(line, 110, subsequent_indent="    ")),
        f"K is {'complex' if is_complex else 'real'}, {integrand.shape[0]} x {integrand.shape[1]}",
        f"Launch: tile_count work-groups of {schedule.items}; a tile has up to {schedule.tile} targets",
        "Arrays are in C order, with no padding. A last axis of 2 holds a real and an imaginary part",
        "",
        *scalars.splitlines(),
        *_numbers(integrand),
        *arrays,
        *(["", *LAYOUT.splitlines()] if integrand.near_form else []),
    ]


def _numbers(integrand: Integrand) -> list[str]:
    """The description of `integrand.numbers`."""
    parts = [comment_safe(f"p{i} = {p.name} ({p.kind}) (2)") for i, p in enumerate(integrand.parameters)]
    parts += ["the period (2)"] * bool(integrand.period) + ["the table described below"] * bool(integrand.near_form)
    size = "" if integrand.near_form else max(len(integrand.numbers), 1)
    return textwrap.wrap(
        f"parameters   double[{size}]: {', '.join(parts) or 'unused'}", 114, subsequent_indent=" " * 13
    )
