"""Timing, and the rows of the table."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.special import hankel1

from qbxgen.runtime.devices import all_devices

ROOT = Path(__file__).parents[1]
RELEASE, SECOND_RELEASE = "541cb31", "56e59f7"


class Row(NamedTuple):
    work: str
    ours: str
    peer: str = ""
    ratio: str = ""
    goal: str = ""


def runtimes():
    """Each usable device by a short name, the default first."""
    usable = [device for device in all_devices() if device.fault is None]
    return {"PoCL" if "Portable" in x.platform else x.platform.split("(")[0]: x for x in usable}


def timed(work):
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def best(work, repeats=5):
    """The least wall time, which is the one least disturbed by other processes."""
    return min(timed(work)[0] for _ in range(repeats))


def seconds(value):
    return f"{value:.3g} s" if value >= 0.9995 else f"{1e3 * value:.3g} ms"


def hankel_seconds(arguments):
    return best(lambda: hankel1(0, arguments), 2)


def run_python(*arguments, launcher=(), cache=None, **environment):
    """The wall time and the output of a new process. `cache` replaces every cache that it may use."""
    if cache:
        environment |= {"QBXGEN_CACHE": f"{cache}/qbxgen", "XDG_CACHE_HOME": cache}
    command = [*launcher, sys.executable, *map(str, arguments)]
    elapsed, done = timed(
        lambda: subprocess.run(
            command, env=os.environ | environment, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True
        )
    )
    return elapsed, done.stdout


@contextmanager
def release_folder(commit=RELEASE):
    """A release, from this repository's history."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(["git", "archive", commit], cwd=ROOT, stdout=subprocess.PIPE, check=True)
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        yield folder


def released(*arguments, commit=RELEASE):
    """The output of a new process that imports a release."""
    with release_folder(commit) as folder:
        return run_python("-P", *arguments, PYTHONPATH=folder)[1]


def _peer(module, script, **given):
    """Seconds and values; None if `make bench` could not install the peer."""
    python = ROOT / ".venv-peer/bin/python"
    if not python.exists() or subprocess.run([python, "-c", f"import {module}"], capture_output=True).returncode:
        return None
    with tempfile.TemporaryDirectory() as folder:
        np.savez(f"{folder}/in.npz", **given)
        command = [python, ROOT / "benchmarks" / script, f"{folder}/in.npz", f"{folder}/out.npz"]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        with np.load(f"{folder}/out.npz") as out:
            return float(out["seconds"]), out["values"]


def peer_fmm(k, boundary, charges, dipoles, targets=None):
    """Of fmm2dpy, with our kernels' scaling."""
    given = {"sources": boundary.points, "charges": charges, "dipstr": dipoles, "dipvec": boundary.normals}
    found = _peer("fmm2dpy", "peer_fmm.py", k=k, **given, **({} if targets is None else {"targets": targets}))
    return found and (found[0], found[1].ravel() / (1 if k else -2 * np.pi))


def peer_in_space(name, tol, points, strengths):
    return _peer("fmm3dpy", "peer_fmm3d.py", name=name, tol=tol, points=points, strengths=strengths)


def direct_sum(k, boundary, charges, dipoles, targets):
    """By NumPy and SciPy, without the self term."""
    values = []
    for target in targets:
        d = target - boundary.points
        r = np.hypot(*d.T)
        along, r = (d * boundary.normals).sum(axis=1)[r > 0] / r[r > 0], (apart := r)[r > 0]
        g, slope = (
            (0.25j * hankel1(0, k * r), 0.25j * k * hankel1(1, k * r))
            if k
            else (-np.log(r) / (2 * np.pi), 1 / (2 * np.pi * r))
        )
        values.append(g @ charges[apart > 0] + (slope * along) @ dipoles[apart > 0])
    return np.array(values)


def relative_error(values, exact):
    return np.abs(values - exact).max() / np.abs(exact).max()
