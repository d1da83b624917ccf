"""Runs problems of the battery, or reports on stored runs. The exit status is 1 if the promise is broken."""

import argparse
import json
import signal
import sys
from contextlib import contextmanager
from pathlib import Path

from battery import catalog, report
from battery.judge import judged


def parsed(words):
    parser = argparse.ArgumentParser("python -m battery", description=__doc__)
    add = parser.add_argument
    add("--space", type=int, default=0, metavar="N", help="problems in space")
    add("--plane", type=int, default=0, metavar="N", help="problems in the plane")
    add("--held-out", type=int, default=0, metavar="N", help="problems of the families that are kept apart")
    add("--seed", type=int, default=0)
    add("--family", action="append", metavar="NAME", help="draw from these only; with no count, ten of each")
    add("--only", action="append", type=_problem, default=[], metavar="NAME:INDEX", help="one problem")
    add("--set", action="append", type=_setting, default=[], metavar="NAME=VALUE", help="fix a parameter, or tol")
    add("--part", type=_part, default=(1, 1), metavar="i/n", help="every n-th problem from the i-th; i is 1 to n")
    add("--limit", type=int, default=0, metavar="SECONDS", help="a problem that takes longer counts as crashed")
    add("--out", type=Path, metavar="FILE.jsonl", help="append a record of each problem")
    add("--report", type=Path, nargs="+", default=[], metavar="FILE.jsonl", help="summarize stored runs")
    add("--plot", type=Path, metavar="PNG", help="draw the error achieved against the one asked for")
    arguments = parser.parse_args(words)

    for name in [*(arguments.family or []), *(name for name, _ in arguments.only)]:
        if name not in catalog.FAMILIES:
            parser.error(f"there is no family {name}; there are {', '.join(catalog.FAMILIES)}")
    if not arguments.report and not chosen(arguments):
        parser.error("that leaves no problem to run")
    return arguments


def _problem(text):
    name, index = text.split(":")
    return name, int(index)


def _setting(text):
    name, value = text.split("=")
    try:
        return name, json.loads(value)
    except json.JSONDecodeError:
        return name, value


def _part(text):
    part, parts = map(int, text.split("/"))
    if not 1 <= part <= parts:
        raise argparse.ArgumentTypeError("i/n needs i from 1 to n")
    return part, parts


def chosen(arguments):
    """The (family, index) of each problem to run."""
    groups = (
        (catalog.SPACE, arguments.space),
        (catalog.PLANE, arguments.plane),
        (catalog.HELD_OUT, arguments.held_out),
    )
    problems = list(arguments.only)
    for group, count in groups:
        wanted = {name: family for name, family in group.items() if name in (arguments.family or group)}
        problems += catalog.first(count, wanted)
    if not problems:
        problems = [(name, index) for name in arguments.family or [] for index in range(10)]
    part, parts = arguments.part
    return problems[part - 1 :: parts]


@contextmanager
def time_limit(seconds):
    """0 sets none."""

    def give_up(*_):
        raise TimeoutError(f"no answer after {seconds} s")

    signal.signal(signal.SIGALRM, give_up)
    signal.alarm(seconds)
    try:
        yield
    finally:
        signal.alarm(0)


def run(arguments):
    for family, index in chosen(arguments):
        with time_limit(arguments.limit):
            record = judged(family, index, arguments.seed, dict(arguments.set))
        print(report.line(record), flush=True)
        if arguments.out:
            with arguments.out.open("a") as file:
                print(json.dumps(record), file=file)
        yield record


def stored(paths):
    """A problem that was run again counts once, with its last record."""
    records = [json.loads(text) for path in paths for text in path.read_text().splitlines()]
    return {(record["seed"], record["family"], record["index"]): record for record in records}.values()


def main(words=None):
    arguments = parsed(words)
    records = [*stored(arguments.report), *run(arguments)]
    print(f"\n{report.summary(records)}")
    if arguments.plot:
        report.plot(records, arguments.plot)
    return 1 if report.faults(records) else 0


if __name__ == "__main__":
    sys.exit(main())
