"""`qbxgen solve`: problem file → solutions → tables → files and a summary."""

import sys
import time
import warnings
from argparse import Namespace
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from qbxgen.cli.launcher import communicator, launched_rank
from qbxgen.cli.summary import Facts, as_json, as_text
from qbxgen.errors import AccuracyWarning, QbxError
from qbxgen.io.problems.problem_file import Problem, Result, read_problems
from qbxgen.io.problems.section import about
from qbxgen.io.problems.tables import Table, make_tables, stacked, write_csv
from qbxgen.io.results.output_folder import check_folder, publish
from qbxgen.lift import PotentialFlow
from qbxgen.support.cache import digest
from qbxgen.support.processes import Processes
from qbxgen.support.progress import progress

TOLERANCE_MISSED = 3
Writer = Callable[[Path], object]


def run(arguments: Namespace) -> int:
    rank = 0 if arguments.apart else launched_rank()
    try:
        processes = Processes(None if arguments.apart else communicator())
        rank = processes.rank
        # A kernel's file may print, and stdout is for the summary alone.
        with processes.together(), redirect_stdout(sys.stderr):
            facts, tables = _solve(arguments, processes)
    except (QbxError, OSError, MemoryError, KeyboardInterrupt):
        if rank == 0:
            raise
        return 1  # rank 0 has the message, and prints it
    if rank == 0:
        print((as_json if arguments.json else as_text)(facts, tables), flush=True)
    return 0 if facts["tolerance_met"] else TOLERANCE_MISSED


def _solve(arguments: Namespace, processes: Processes) -> tuple[Facts, dict[str, Table]]:
    start, folder = time.perf_counter(), arguments.out
    notes: dict[str, type] = {}

    def note(message: object, category: type, *_: object, **__: object) -> None:
        if str(message) not in notes and processes.rank == 0:
            print(f"qbxgen: warning: {message}", file=sys.stderr)
        notes[str(message)] = category

    with warnings.catch_warnings():
        warnings.simplefilter("always", AccuracyWarning)
        warnings.showwarning = note
        problems = list(read_problems(arguments.problem, arguments.run_kernel_file))
        _check_all_have(problems[0].inputs, processes)
        if folder is not None and processes.rank == 0:
            check_folder(folder, list(dict.fromkeys(problems[0].inputs)))
        each, runs, writers = [], [], dict[str, Writer]()
        with progress("sweep", len(problems)) as advance:
            for problem in problems:
                place = "".join(f", for {name} = {value:.10g}" for name, value in problem.swept.items())
                with about(arguments.problem, f"{arguments.problem}{place}"), problem.geometry.explained():
                    result = problem.solve(comm=processes.comm, device=arguments.device)
                each.append(make_tables(problem, result, folder is not None))
                runs += _runs(result)
                if folder is not None and problem is problems[0]:
                    writers = _writers(problem, result)
                advance(1)
        tables = each[0]
        for name in problem.swept:
            tables = stacked(each, name, np.array([one.swept[name] for one in problems]))
        if folder is not None:
            writers = {f"{name}.csv": partial(write_csv, table) for name, table in tables.items()} | writers
        for theirs in processes.gather(dict(notes)):
            for message, category in theirs.items():
                note(message, category)
        if writers and processes.rank == 0:
            publish(folder, writers)

    error = max(one.error for one in runs)
    is_met = error <= max(one.tolerance for one in problems) and AccuracyWarning not in notes.values()
    facts: Facts = {
        "device": runs[0].device,
        "ranks": processes.size,
        "nodes": max(one.nodes for one in runs),
        "iterations": max(one.iterations for one in runs),
        "error_estimate": error,
        "tolerance": max(one.tolerance for one in problems),
        "tolerance_met": is_met,
        "seconds": time.perf_counter() - start,
        "warnings": list(notes),
        "files": [str(folder / name) for name in writers],
    }
    # What was made only to fill the files stays out of the summary.
    unasked = {"values": not len(problem.output.points), "far_field": problem.output.angles is None, "surface": True}
    return facts, {name: table for name, table in tables.items() if not unasked.get(name)}


def _check_all_have(inputs: list[Path], processes: Processes) -> None:
    """Ranks with different problems would add up parts that do not belong together."""
    if processes.size == 1:
        return
    each = processes.gather([(str(path), digest(path.read_bytes())) for path in dict.fromkeys(inputs)])
    for rank, files in enumerate(each):
        for (first, content), (theirs, other) in zip(each[0], files, strict=False):
            if content != other:
                raise QbxError(
                    f"{theirs} on rank {rank} differs from {first} on rank 0; give all ranks the same files, "
                    "or pass --apart to let each solve its own"
                )


class _Run(NamedTuple):
    """What the summary keeps of a solution, since a sweep's would not all fit in memory."""

    device: str
    nodes: int
    iterations: int
    error: float


def _runs(result: Result) -> list[_Run]:
    if isinstance(result, PotentialFlow):
        return [_runs(result._map)[0]._replace(error=result.error_estimate)]
    return [
        _Run(str(u._placement["device"]), len(u.boundary), int(u.iterations), u.error_estimate)
        for u in (result if isinstance(result, list) else [result])
    ]


def _writers(problem: Problem, result: Result) -> dict[str, Writer]:
    """Every rank takes part in evaluating; the writers that come back are for one rank to call."""
    from qbxgen.io.results import result_file, vtk
    from qbxgen.plotting import picture

    output, writers = problem.output, dict[str, Writer]()
    if isinstance(result, PotentialFlow):
        return _flow_writers(problem, result)
    solutions = result if isinstance(result, list) else [result]
    try:
        writers["solution.npz"] = partial(result_file.write_arrays, result_file.to_arrays(result))
    except QbxError as error:  # the other results are still worth having
        warnings.warn(str(error), stacklevel=1)
    if output.vtk:
        writers["field.vtu"] = partial(
            vtk.write, vtk.sample(solutions[0], output.window if solutions[0].kernel.dim == 2 else None)
        )
    if output.plot:
        from qbxgen.plotting import plots

        first = ["conductor 0 at potential 1" if problem.kind == "capacitance" else "wave 0"] * (len(solutions) > 1)
        title = ", ".join([*(f"{name} = {value:.6g}" for name, value in problem.swept.items()), *first])
        writers["field.png"] = partial(
            plots.save_field, solutions[0], picture.sample(solutions[0], output.window, plane=output.plane), title
        )
        if solutions[0].kernel.dim == 3:
            from qbxgen.plotting import scenes

            writers["surface.png"] = partial(
                scenes.save_scene, scenes.scene_of(solutions[0], None, "real", None, None, None), title
            )
        if output.radiates:
            writers["far_field.png"] = partial(plots.save_far_fields, solutions)
    return writers


def _flow_writers(problem: Problem, flow: PotentialFlow) -> dict[str, Writer]:
    from qbxgen.io.results import vtk
    from qbxgen.plotting import picture

    output, writers = problem.output, dict[str, Writer]()
    first = replace(flow, angles=flow.angles.ravel()[0, ...])

    def fields(points: np.ndarray) -> dict[str, np.ndarray]:
        velocity = first.velocity(points)
        cp = 1 - np.square(velocity).sum(axis=1)
        return {"stream_function": first.stream_function(points), "velocity": velocity, "cp": cp}

    if output.vtk:
        writers["field.vtu"] = partial(vtk.write, vtk.sample(flow._map, output.window, fields=fields))
    if output.plot:
        from qbxgen.plotting import plots, pressure

        x, y = picture.grid_of(flow._map, output.window, None)
        rough = replace(first, _map=replace(flow._map, tol=1e-5))
        values = rough.stream_function(np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)).reshape(len(y), len(x))
        streamlines = picture.Picture(x, y, values, "potential", "stream function")
        writers["field.png"] = partial(plots.save_field, flow._map, streamlines, f"α = {np.degrees(first.angles):.4g}°")
        writers["pressure.png"] = partial(pressure.save_pressure, *flow._pressure_curves())
    return writers
