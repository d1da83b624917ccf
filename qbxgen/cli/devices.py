"""`qbxgen devices`."""

import time
from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress

import numpy as np

import qbxgen as qbx
from qbxgen.errors import QbxError
from qbxgen.runtime.devices import Device, all_devices, choose_device

_TOL = 1e-6


def run(arguments: Namespace) -> int:
    chosen, passed = None, True
    with suppress(QbxError):
        chosen = choose_device()
    for device in all_devices():
        state = f"unusable: {device.fault}" if device.fault else f"schedule {device.schedule.name}"
        print(f"{'*' if device is chosen else ' '} {device.address}  {device.kind}  {device}: {state}", flush=True)
        if arguments.benchmark and not device.fault:
            passed &= _benchmark(device)
    choose_device()  # if there is none to use, this says why and what to install
    print("* is the default. Choose another by address or by part of its name, in device= or PYOPENCL_CTX.")
    return 0 if passed else 1


def _benchmark(device: Device) -> bool:
    """Prints each task's error against an exact answer, and the time of its second run."""
    print(f"    {'multiplying and adding':40}{device.measured_speed() / 1e9:7.1f} Gflop/s", flush=True)
    passed = True
    for label, task in _TASKS.items():
        try:
            task(device)
            start = time.perf_counter()
            error = task(device)
            verdict = f"{time.perf_counter() - start:7.3f} s, error {error:.0e}" + "  WRONG" * (not error <= _TOL)
        except QbxError as failure:
            error, verdict = np.inf, f"FAILED: {failure}"
        passed &= bool(error <= _TOL)
        print(f"    {label:40}{verdict}", flush=True)
    return passed


def _direct_sum(device: Device) -> float:
    """The distances from one of the n-th roots of unity to the others multiply to n."""
    angles = np.linspace(0, 2 * np.pi, count := 20_000, endpoint=False)
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    sums = qbx.point_sum(qbx.kernel("laplace"), points, np.ones(count), method="direct", device=device)
    return float(np.abs(sums * 2 * np.pi / np.log(count) + 1).max())


def _layer_on_a_curve(device: Device) -> float:
    """Gauss's law: the double layer of 1 is −1 inside."""
    boundary = qbx.discretize(qbx.curves.starfish(), panels=2500)
    plan = qbx.D(qbx.kernel("laplace")).on(boundary, "interior", tol=_TOL, device=device)
    return float(np.abs(plan @ np.ones(len(boundary)) + 1).max())


def _ball(device: Device) -> float:
    capacitance = qbx.capacitance(qbx.surfaces.sphere(), tol=_TOL, device=device)
    return float(abs(np.asarray(capacitance).item() / (4 * np.pi) - 1))


_TASKS: dict[str, Callable[[Device], float]] = {
    "a direct sum of 20,000 points": _direct_sum,
    "a double layer on 40,000 nodes": _layer_on_a_curve,
    "the capacitance of a ball": _ball,
}
