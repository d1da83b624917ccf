"""A scalar program as a loopy kernel, scheduled and printed."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import loopy as lp

from qbxgen.codegen.algebra import algebra
from qbxgen.codegen.instructions import Instructions
from qbxgen.codegen.request import Request
from qbxgen.codegen.scalar import Program, Value
from qbxgen.codegen.target import OpenCLWithRoutines, dtype_of

# Instructions are in one chain, and indices come from tables, so these analyses could only cost time.
_OPTIONS = lp.Options(
    enforce_variable_access_ordered="no_check",
    enforce_array_accesses_within_bounds="no_check",
    check_dep_resolution=False,
)


def loop_kernel(program: Program) -> lp.TranslationUnit:
    """The loopy kernel, with tiles on work-groups and, if the schedule has them, items on work-items."""
    schedule = program.schedule
    grid = {} if program.routine else {"tile": ("tile_count", "g.0"), "item": (schedule.items, "l.0")}
    body = Instructions(program, tuple(grid))
    arguments = [
        lp.ValueArg(x.label, dtype_of(x.kind, schedule.lanes))
        if isinstance(x, Value)
        else lp.GlobalArg(
            x.name,
            dtype_of(x.kind, schedule.lanes),
            shape=None,
            dim_tags="stride:1",
            is_input=x.space == "input",
            is_output=x.space == "output",
        )
        for x in program.arguments
    ]
    bounds = " and ".join(f"0 <= {name} < {size}" for name, (size, _) in grid.items())
    kernel = lp.make_kernel(
        [f"{{[{', '.join(grid)}]: {bounds}}}" if grid else "{:}", *body.domains],
        body.instructions,
        [*arguments, *body.variables.values()],
        name=program.name,
        target=OpenCLWithRoutines(body.functions, schedule.lanes, program.routine),
        options=_OPTIONS,
        assumptions="tile_count >= 1" if grid else "",
        loop_priority=frozenset(nest for nest in body.nests if len(nest) > 1),
        lang_version=(2018, 2),
    )
    return lp.tag_inames(kernel, {name: tag for name, (_, tag) in grid.items()})


def opencl(program: Program) -> str:
    with _quietly():
        return lp.generate_code_v2(loop_kernel(program)).device_code()


def opencl_of_algebra(request: Request) -> tuple[str, str]:
    """The code and its heading."""
    with _quietly():
        kernel, heading = algebra(request)
        return lp.generate_code_v2(kernel).device_code(), heading


@contextmanager
def _quietly() -> Iterator[None]:
    with lp.CacheMode(False), warnings.catch_warnings():
        warnings.simplefilter("ignore", lp.LoopyWarning)
        yield
