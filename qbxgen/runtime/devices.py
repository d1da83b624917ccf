"""Chooses an OpenCL device that has double precision and really builds a kernel."""

import os
import re
import threading
from functools import cache, cached_property

import numpy as np

from qbxgen.codegen.request import PROBE
from qbxgen.codegen.schedules import SCHEDULES, Schedule
from qbxgen.errors import QbxError
from qbxgen.runtime.drivers import cl, platforms
from qbxgen.runtime.programs import Queue
from qbxgen.support.arguments import as_choice

INSTALL = (
    "Install an OpenCL runtime: `pip install intel-opencl-rt intel-cmplr-lib-rt` on x86-64 Linux, "
    "`sudo apt-get install pocl-opencl-icd` on any Debian or Ubuntu, or your GPU's driver"
)
_CHOOSING = threading.RLock()


class Device:
    """`address` is "platform:device" by position, as in PYOPENCL_CTX."""

    def __init__(self, native: cl.Device, address: str) -> None:
        self.native, self.address = native, address
        self.platform: str = native.platform.name
        self.name: str = native.name.strip()
        kinds = {"GPU": cl.device_type.GPU, "CPU": cl.device_type.CPU}
        self.kind = next((kind for kind, bit in kinds.items() if native.type & bit), "accelerator")

    def __str__(self) -> str:
        return f"{self.name} ({self.platform})"

    def __reduce__(self) -> tuple[object, ...]:
        return _same_or_default, (str(self),)

    @cached_property
    def queue(self) -> Queue:
        return Queue(self.native)

    @property
    def schedule(self) -> Schedule:
        if forced := os.environ.get("QBXGEN_SCHEDULE"):
            return SCHEDULES[as_choice(forced, "QBXGEN_SCHEDULE", SCHEDULES)]
        return schedule_for(self.kind, self.native.native_vector_width_double)

    @cached_property
    def fault(self) -> str | None:
        """Why the device cannot be used, or None."""
        if not self.native.double_fp_config:
            return "it has no double precision"
        try:
            result = self.queue.run(self.queue.program(PROBE), 1, [np.float64(1 + 2.0**-25)], (1,))
        except (QbxError, cl.Error) as error:
            return " ".join(str(error).split())[:400]
        return None if result[0] == 2 + 2.0**-24 + 2.0**-50 else "it computes a test kernel wrongly"

    def matches(self, choice: str) -> bool:
        labels = f"{self.platform} {self.name} {self.kind}".lower()
        labels += " pocl" * ("portable" in labels)
        if numbers := re.fullmatch(r"(\d+)(?::(\d*))?", choice):
            return self.address == f"{int(numbers[1])}:{int(numbers[2] or 0)}"
        return choice == str(self) or all(
            part.strip() in labels for part in choice.lower().split(":") if not part.isdigit()
        )


def schedule_for(kind: str, vector_width: int) -> Schedule:
    if kind != "CPU":
        return SCHEDULES["tiles"]
    # PoCL does not vectorize across work-items, and explicit lanes measured faster on Intel's runtime too.
    return SCHEDULES["items" if vector_width < 2 else "lanes"]


@cache
def _devices() -> list[Device]:
    found = [Device(native, f"{i}:{j}") for i, (_, own) in enumerate(platforms()) for j, native in enumerate(own)]
    return sorted(
        found, key=lambda x: (["GPU", "CPU", "accelerator"].index(x.kind), "Intel" not in x.platform or x.kind != "CPU")
    )


def all_devices() -> list[Device]:
    """In order of preference: GPUs first; among CPU runtimes Intel's, which compiles fastest."""
    with _CHOOSING:
        return _devices()


def choose_device(choice: object = None, turn: int = 0) -> Device:
    """`choice` is part of a name, "platform:device" or a pyopencl device. Equal devices are dealt by `turn`."""
    if isinstance(choice, Device):
        return choice
    origin = "device=" if choice is not None else "PYOPENCL_CTX="
    choice = os.environ.get("PYOPENCL_CTX") or None if choice is None else choice
    candidates = devices = all_devices()
    if not devices:
        raise QbxError(f"no OpenCL device was found. {INSTALL}")
    if isinstance(choice, cl.Context):
        choice = choice.devices[0]
    if choice is not None:
        candidates = [
            x for x in devices if (x.native == choice if isinstance(choice, cl.Device) else x.matches(str(choice)))
        ]
    if not candidates:
        listed = "; ".join(f"{x.address} {x}" for x in devices)
        raise QbxError(f"{origin}{choice!r} matches no device; give part of a name or an address from: {listed}")
    with _CHOOSING:
        best = next((x for x in candidates if x.fault is None), None)
        if best is None:
            faults = "; ".join(f"{x}: {x.fault}" for x in candidates)
            raise QbxError(f"no usable OpenCL device ({faults}). {INSTALL}")
        equals = [x for x in candidates if str(x) == str(best) and x.fault is None]
    return equals[turn % len(equals)]


def _same_or_default(label: str) -> Device:
    return choose_device(label if any(str(x) == label for x in all_devices()) else None)
