"""Time to an answer, against the first release, which comes from this repository's history, and against NGSolve.

`python -m benchmarks.solves common` runs one part; the others are `ill_conditioned`, `growth` and `materials`.
"""

import json
import os
import statistics
import subprocess
import sys

from benchmarks.harness import RELEASE, ROOT, Row, release_folder, seconds
from benchmarks.one_solve import L_VALUE

PATIENCE = 120  # seconds

COMMON = {
    "l_shape": "L-shape, Laplace",
    "soft_square": "Soft square, k = 10",
    "hard_square": "Hard square, k = 10",
    "clear_square": "Penetrable square, k = 10 and 15",
    "clear_starfish": "Penetrable starfish, k = 20 and 30",
    "cavity": "Lid-driven cavity, 1e-8",
    "star": "Star polygon of 64 vertices, Laplace",
}
ILL_CONDITIONED = {
    "bearing": "Journal bearing, 1e-6",
    "channel": "Stokes channel, 20:1",
    "whispering": "Disc of index 2 at its resonance m = 30",
}


def run(name, source=ROOT):
    """None if it takes too long."""
    command = [sys.executable, ROOT / "benchmarks/one_solve.py", name]
    try:
        done = subprocess.run(
            command, env=os.environ | {"PYTHONPATH": str(source)}, stdout=subprocess.PIPE, check=True, timeout=PATIENCE
        )
    except subprocess.TimeoutExpired:
        return None
    return json.loads(done.stdout)


def summary(x):
    if x is None:
        return f"not done in {PATIENCE} s"
    if "nodes" not in x:
        return f"{seconds(x['seconds'])}, refused"
    error = "" if x["error"] is None else f", error {x['error']:.0e}"
    return f"{seconds(x['seconds'])}, {x['nodes']} nodes (estimate {x['estimate']:.0e}{error})" + ", warns" * (
        "complaint" in x
    )


def ratio(first, second):
    return (first["seconds"] if first else PATIENCE) / (second["seconds"] if second else PATIENCE)


def against_release(names, goal, ratios):
    with release_folder() as release:
        for name, work in names.items():
            new, old = run(name), run(name, release)
            ratios.append(ratio(old, new))
            text = f"{ratios[-1]:.1f}× faster" + ", or more" * (old is None)
            if new and old and "value" in new and "value" in old:
                text += f"; they differ by {abs(new['value'] / old['value'] - 1):.0e}"
            yield Row(work, summary(new), f"{RELEASE}: {summary(old)}", text, goal)


def against_finite_elements():
    python = ROOT / ".venv-peer/bin/python"
    if python.exists() and not subprocess.run([python, "-c", "import ngsolve"], capture_output=True).returncode:
        text = subprocess.run([python, ROOT / "benchmarks/peer_fem.py"], stdout=subprocess.PIPE, check=True).stdout
        (took, value), new = map(float, text.split()[-2:]), run("l_shape_9")
        peer = f"NGSolve, order 12, 14 levels: {seconds(took)} (error {abs(value - L_VALUE):.0e})"
        yield Row("L-shape to 1e-9", summary(new), peer, f"{ratio({'seconds': took}, new):.1f}× faster", "≥ 1×")


def common():
    yield from against_release(COMMON, "≥ 5×", ratios := [])
    if ratios:
        yield Row("… their geometric mean", "", "", f"{statistics.geometric_mean(ratios):.1f}× faster", "≥ 10×")
    yield from against_finite_elements()


def ill_conditioned():
    return against_release(ILL_CONDITIONED, "≥ 10×", [])


def growth():
    for work, name, peer, other, goal in [
        ("L-shape at its first eigenvalue", "at_eigenvalue", "beside it", "beside_eigenvalue", "≤ 1×"),
        ("1,000 waves on the starfish, k = 30, with far fields", "many_waves", "one", "one_wave", "≤ 5×"),
        ("Regular polygon of 1,000 corners, 1e-9", "regular_1000", "100", "regular_100", "≤ 12×, ≤ 2 GB"),
        ("Polygon of 1,000 right angles, 1e-9", "toothed_1000", "100", "toothed_100", "≤ 12×, ≤ 2 GB"),
    ]:
        large, small = run(name), run(other)
        peak = f", peak {large['peak'] / 1e9:.2f} GB" if large else ""
        yield Row(work, summary(large), f"{peer}: {summary(small)}", f"{ratio(large, small):.1f}× as long{peak}", goal)


def materials():
    yield Row("Helsing's drop, λ = 0.999", summary(run("drop")), goal="error ≤ 1e-12")
    yield Row("Checkerboard, contrast 100, 1e-9", summary(run("checkerboard")), goal="error ≤ 1e-9")


PARTS = {part.__name__: part for part in (common, ill_conditioned, growth, materials)}


def rows(names=PARTS):
    for name in names:
        yield from PARTS[name]()


if __name__ == "__main__":
    for row in rows(sys.argv[1:] or PARTS):
        print("|", " | ".join(row), "|", flush=True)
