"""Drawings: the median SVG file from its path to a solution, and the time to read large files.

python -m benchmarks.drawings [FOLDER] [--most N] times the SVG files in FOLDER, or icons that it draws itself, against
the first release, which it takes from the repository's history.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np

import qbxgen as qbx
from benchmarks.harness import RELEASE, ROOT, Row, release_folder, seconds, timed

PATIENCE = 60  # seconds for one file; a solve that takes longer counts as that long

# It runs in both versions, so it uses only the released interface. The first solve fills the caches, and is not timed.
SOLVE = """
import json, signal, sys, time, warnings
import numpy as np
import qbxgen as qbx

def solve(curves):
    points = np.concatenate([curve(np.linspace(0, 1, 50)) for curve in curves])
    x = lambda p: ((p[:, 0] - points[:, 0].mean()) / np.ptp(points, axis=0).max()) ** 2
    return qbx.solve(qbx.kernel("laplace"), curves, "interior", dirichlet=x, tol=1e-6)

def give_up(*_):
    raise TimeoutError

warnings.simplefilter("ignore")
signal.signal(signal.SIGALRM, give_up)
star = (2 + np.arange(20) % 2) * np.exp(0.1j * np.pi * np.arange(20))
solve([qbx.curves.polygon(np.c_[star.real, star.imag])])
found = []
for path in ["-", *sys.argv[2:]]:
    start = time.perf_counter()
    signal.alarm(int(sys.argv[1]))
    try:
        met = solve(qbx.curves.read(sys.argv[2] if path == "-" else path)).error_estimate <= 1e-6
    except TimeoutError:
        met = False
    except qbx.QbxError:
        met = None
    signal.alarm(0)
    found.append((time.perf_counter() - start, met if met is None else bool(met)))
print(json.dumps(found[1:]))
"""


def svg(body):
    return f'<svg xmlns="http://www.w3.org/2000/svg">{body}</svg>'


def icon(seed):
    """An outline and two holes of lines and Bézier curves, rounded to three decimals, with about sixteen corners."""
    random, data = np.random.default_rng(seed), ""
    for centre, radius, count, turn in ((12 + 12j, 10, 14, 1), (9 + 12j, 2, 5, -1), (15 + 12j, 2, 4, -1)):
        z = centre + radius * random.uniform(0.75, 1, count) * np.exp(2j * np.pi * turn * np.arange(count) / count)
        handles, is_line = (np.roll(z, -1) - np.roll(z, 1)) / 6, random.random(count) < 0.45
        data += f"M{z[-1].real:.3f} {z[-1].imag:.3f}"
        for i in range(count):
            points = [z[i]] if is_line[i] else [z[i - 1] + handles[i - 1], z[i] - handles[i], z[i]]
            data += "LC"[not is_line[i]] + " ".join(f"{p.real:.3f} {p.imag:.3f}" for p in points)
        data += "z"
    return svg(f'<path d="{data}"/>')


def solve_times(package, files):
    command = [sys.executable, "-c", SOLVE, str(PATIENCE), *(str(path.absolute()) for path in files)]
    return json.loads(subprocess.run(command, cwd=package, stdout=subprocess.PIPE, check=True).stdout)


def against_release(files):
    ours = solve_times(ROOT, files)
    work, met = f"Median of {len(files)} SVG files, read and solved to 1e-6", sum(bool(x) for _, x in ours)
    with release_folder() as release:
        theirs = solve_times(release, files)
    # A file that either version refuses has no time to compare.
    both = np.array([(a, b) for (a, x), (b, y) in zip(ours, theirs, strict=True) if None not in (x, y)])
    (mine, old), old_met = np.median(both, axis=0), sum(bool(x) for _, x in theirs)
    peer = f"{RELEASE}: {seconds(old)}; {old_met} meet tol"
    return Row(work, f"{seconds(mine)}; {met} meet tol", peer, f"{old / mine:.1f} × faster", "5 ×")


def wavy(count):
    turn = np.exp(2j * np.pi * np.arange(count) / count)
    return 1000 * turn * (1 + 0.05 * (turn**50).real)


def one_path(count):
    return "a.svg", svg('<path d="M' + " ".join(f"{z.real:.6f} {z.imag:.6f}" for z in wavy(count)) + 'z"/>')


def overlapping_squares(count):
    places = (divmod(i // 2, 100) + np.array(i % 2 * 0.3) for i in range(count // 4))
    return "a.svg", svg("".join(f'<path d="M{x} {y}h.5v.5h-.5z"/>' for x, y in places))


def separate_lines(count):
    z = wavy(count)
    order = np.random.default_rng(0).permutation(count)
    lines = (f"0 LINE 10 {z[i - 1].real} 20 {z[i - 1].imag} 11 {z[i].real} 21 {z[i].imag}" for i in order)
    return "a.dxf", "\n".join(f"0 SECTION 2 ENTITIES {' '.join(lines)} 0 ENDSEC 0 EOF".split())


def reading(make, scratch):
    times = []
    for count in (500, 5000, 50_000):  # the first loads the libraries
        name, text = make(count)
        (path := Path(scratch, name)).write_text(text)
        times.append(timed(lambda path=path: qbx.curves.read(path))[0])
    work = f"Reading 50,000 segments: {make.__name__.replace('_', ' ')}"
    return Row(work, seconds(times[2]), f"5,000: {seconds(times[1])}", f"{times[2] / times[1]:.1f} × the time", "10 ×")


def rows(folder=None, most=15):
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for seed in range(0 if folder else most):
            Path(scratch, f"icon{seed}.svg").write_text(icon(seed))
        files = sorted(Path(folder or scratch).glob("*.svg"))
        yield against_release([files[i] for i in np.unique(np.arange(most) * len(files) // most)])
        for make in (one_path, overlapping_squares, separate_lines):
            yield reading(make, scratch)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?")
    parser.add_argument("--most", type=int, default=15, help="files, spread evenly over the folder")
    for row in rows(**vars(parser.parse_args())):
        print("|", " | ".join(row), "|", flush=True)
