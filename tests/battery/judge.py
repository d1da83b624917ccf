"""Solves one problem, and says whether the promise held."""

import re
import time
import warnings
from contextlib import contextmanager

import numpy as np

import qbxgen as qbx
from battery.catalog import FAMILIES
from battery.draws import Draw

LOOSEST = 1e-2
UNDERSTATEMENT = 3  # a warning's figure may be this many times less than the error
FIGURE = re.compile(r"about (\d+(?:\.\d+)?(?:e[-+]?\d+)?|inf)")

# From best to worst. The first two keep the promise.
VERDICTS = ("met", "warned", "understated", "wrong", "crashed")
KEPT = VERDICTS[:2]


def judged(family, index, seed=0, given=None):
    """The record of a problem, fit for JSON. `given` fixes parameters by name; a `tol` of None takes the default."""
    draw = Draw(seed, family, index, FAMILIES[family].dim, given)
    record = {"family": family, "index": index, "seed": seed, "dim": draw.dim, "parameters": draw.parameters}
    stage = "reference"
    try:
        with warnings.catch_warnings(action="error", category=qbx.AccuracyWarning):
            problem = FAMILIES[family].pose(draw)
        stage = "solve"
        record["tol"] = draw.decades("tol", LOOSEST, *problem.tolerances)
        del draw.parameters["tol"]
        return record | examined(problem, record["tol"])
    except Exception as error:
        return record | {"verdict": "crashed", "cause": f"in the {stage}: {type(error).__name__}: {error}"}


def examined(problem, tol):
    """A warning from the solve covers every output. One from an output's call covers only that output."""
    start = time.perf_counter()
    with _accuracy_warnings() as from_solve:
        result = problem.solve(tol=tol)
    seconds = time.perf_counter() - start
    tol = tol or result.tol

    outputs = []
    for output in problem.outputs:
        with _accuracy_warnings() as from_call:
            error = float(output.error(result))
        error = np.inf if np.isnan(error) else error
        messages = from_solve + from_call
        facts = {"name": output.name, "error": error, "warnings": messages, "figure": figure_of(messages)}
        outputs.append(facts | {"verdict": verdict_on(error, tol, messages)})

    return {
        "tol": tol,
        "seconds": seconds,
        "seconds_with_outputs": time.perf_counter() - start,
        "nodes": _nodes(result),
        "outputs": outputs,
        "verdict": max((output["verdict"] for output in outputs), key=VERDICTS.index),
    }


def verdict_on(error, tol, messages):
    if not messages:
        return "met" if error <= tol else "wrong"
    is_honest = error <= tol or error <= UNDERSTATEMENT * figure_of(messages)
    return "warned" if is_honest else "understated"


def figure_of(messages):
    """The largest that the warnings give, or 0 if they give none."""
    return max((float(found[1]) for message in messages if (found := FIGURE.search(message))), default=0.0)


@contextmanager
def _accuracy_warnings():
    """Gives a list, which holds their messages once the block has ended."""
    messages = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", qbx.AccuracyWarning)
        yield messages
    messages += [str(one.message) for one in caught if issubclass(one.category, qbx.AccuracyWarning)]


def _nodes(result):
    solution = result[0] if isinstance(result, list) else result
    return len(solution.boundary) if isinstance(solution, qbx.Solution) else None
