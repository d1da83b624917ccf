"""`qbxgen solve`: problem file → solutions → tables → files and a summary."""

import sys
import time
import warnings
from argparse import Namespace
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from typing import Any

from qbxgen.cli.launcher import communicator, launched_rank
from qbxgen.cli.summary import as_json, as_text
from qbxgen.errors import AccuracyWarning, QbxError
from qbxgen.io.problems.problem_file import Problem, read_problem
from qbxgen.io.problems.section import about
from qbxgen.io.problems.tables import Table, make_tables, write_csv
from qbxgen.io.results.output_folder import check_folder, publish
from qbxgen.solution import Solution
from qbxgen.support.processes import Processes

TOLERANCE_MISSED = 3


def run(arguments: Namespace) -> int:
    rank = launched_rank()
    try:
        processes = Processes(communicator())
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


def _solve(arguments: Namespace, processes: Processes) -> tuple[dict[str, Any], dict[str, Table]]:
    start, folder = time.perf_counter(), arguments.out
    notes: dict[str, type] = {}

    def note(message: Any, category: type, *_: Any, **__: Any) -> None:
        if str(message) not in notes and processes.rank == 0:
            print(f"qbxgen: warning: {message}", file=sys.stderr)
        notes[str(message)] = category

    with warnings.catch_warnings():
        warnings.simplefilter("always", AccuracyWarning)
        warnings.showwarning = note
        problem = read_problem(arguments.problem, arguments.run_kernel_file)
        if folder is not None and processes.rank == 0:
            check_folder(folder, problem.inputs)
        with about(arguments.problem):
            result = problem.solve(comm=processes.comm, device=arguments.device)
        solutions = result if isinstance(result, list) else [result]
        tables = make_tables(problem, solutions, folder is not None)
        writers = {} if folder is None else _writers(problem, result, solutions, tables)
        for theirs in processes.gather(dict(notes)):
            for message, category in theirs.items():
                note(message, category)
        if writers and processes.rank == 0:
            publish(folder, writers)

    error = max(u.error_estimate for u in solutions)
    facts = {
        "device": str(solutions[0]._placement["device"]),
        "ranks": processes.size,
        "nodes": len(solutions[0].boundary),
        "iterations": max(int(u.iterations) for u in solutions),
        "error_estimate": error,
        "tolerance": problem.tolerance,
        "tolerance_met": error <= problem.tolerance and AccuracyWarning not in notes.values(),
        "seconds": time.perf_counter() - start,
        "warnings": list(notes),
        "files": [str(folder / name) for name in writers],
    }
    # What was made only to fill the files stays out of the summary.
    unasked = {"values": not len(problem.output.points), "far_field": problem.output.angles is None}
    return facts, {name: table for name, table in tables.items() if not unasked.get(name)}


def _writers(
    problem: Problem, result: Any, solutions: list[Solution], tables: dict[str, Table]
) -> dict[str, Callable[[Path], object]]:
    """Every rank takes part in evaluating; the writers that come back are for one rank to call."""
    from qbxgen.io.results import result_file
    from qbxgen.plotting import picture

    writers: dict[str, Callable[[Path], object]] = {
        f"{name}.csv": partial(write_csv, table) for name, table in tables.items()
    }
    try:
        writers["solution.npz"] = partial(result_file.write_arrays, result_file.to_arrays(result))
    except QbxError as error:  # the other results are still worth having
        warnings.warn(str(error), stacklevel=1)
    if problem.output.plot:
        from qbxgen.plotting import plots

        sampled = picture.sample(solutions[0], problem.output.window)
        title = "conductor 0 at potential 1" if problem.kind == "capacitance" else "wave 0"
        writers["field.png"] = partial(plots.save_field, solutions[0], sampled, title * (len(solutions) > 1))
        if problem.output.radiates:
            writers["far_field.png"] = partial(plots.save_far_fields, solutions)
    return writers
