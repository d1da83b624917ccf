"""Prints the tables in docs/performance.md: python -m benchmarks [PART ...], for the parts listed below."""

import sys
from importlib import import_module

from qbxgen.runtime.devices import choose_device

device = choose_device()
print(f"On {device}, {device.native.max_compute_units} compute units.\n")
print("| Work | qbxgen | Compared with | Ratio | Goal |\n|---|---|---|---|---|")
for name in sys.argv[1:] or [
    "kernels",
    "startup",
    "fast_sums",
    "scaling",
    "direct",
    "solves",
    "drawings",
    "new_kernels",
    "in_space",
    "surfaces",
    "answers_in_space",
    "gpu_schedule",
]:
    for row in import_module(f"benchmarks.{name}").rows():
        print("|", " | ".join(row), "|", flush=True)
