"""Times to an answer in space, with the errors achieved, beside those of the second release."""

import json

from benchmarks.harness import ROOT, SECOND_RELEASE, Row, released, run_python, seconds

SCRIPT = ROOT / "benchmarks/one_answer.py"


def rows():
    ours = json.loads(run_python(SCRIPT, ROOT / "tests")[1])
    theirs = json.loads(released(SCRIPT, ROOT / "tests", commit=SECOND_RELEASE))
    for name, (time, error) in ours.items():
        their_time, their_error = theirs[name]
        compared = f"{SECOND_RELEASE}: {seconds(their_time)} ({their_error:.0e})"
        yield Row(name, f"{seconds(time)} ({error:.0e})", compared, f"{time / their_time:.1f}× the time")
