"""Chooses an OpenCL device that has double precision and really builds a kernel."""

import os
import threading
import time
import warnings
from functools import cache, cached_property

import numpy as np

from qbxgen.codegen.request import CHAINS, PROBE, SPEED_PROBE, Request
from qbxgen.codegen.schedules import SCHEDULES, Schedule
from qbxgen.errors import QbxError
from qbxgen.runtime.drivers import cl, platforms
from qbxgen.runtime.programs import Queue
from qbxgen.support.arguments import as_choice
from qbxgen.support.cache import cached_text, digest

INSTALL = (
    "Install an OpenCL runtime: `pip install intel-opencl-rt intel-cmplr-lib-rt` on x86-64 Linux, "
    "`sudo apt-get install pocl-opencl-icd` on any Debian or Ubuntu, or your GPU's driver"
)
_CHOOSING = threading.RLock()


class Device:
    """`address` is "platform:device" by position, as in PYOPENCL_CTX."""

    def __init__(self, native: cl.Device, address: str, context: cl.Context | None = None) -> None:
        self.native, self.address, self._context = native, address, context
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
        return Queue(self.native, self._context)

    @property
    def schedule(self) -> Schedule:
        if forced := os.environ.get("QBXGEN_SCHEDULE"):
            return SCHEDULES[as_choice(forced, "QBXGEN_SCHEDULE", SCHEDULES)]
        return self._own_schedule

    @cached_property
    def _own_schedule(self) -> Schedule:
        if self.kind == "CPU" or self.fault:
            return schedule_for(self.kind, self.native.native_vector_width_double)
        multiple = cl.kernel_work_group_info.PREFERRED_WORK_GROUP_SIZE_MULTIPLE
        return schedule_for(self.kind, self.queue.program(PROBE).kernel.get_work_group_info(multiple, self.native))

    @property
    def groups_to_fill(self) -> int:
        """How many work-groups a launch needs to keep a GPU busy, with enough to spare for uneven work."""
        return max(1024, 32 * self.native.max_compute_units) if self.schedule.staged else 1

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

    def measured_speed(self) -> float:
        """Operations a second in double precision, from launches that grow until one takes 20 ms."""
        queue, tiles, steps = self.queue, 256 * self.native.max_compute_units, 16
        program, count = queue.program(Request(SPEED_PROBE, self.schedule)), tiles * self.schedule.tile
        buffers = [queue.upload(np.full(count, 0.5)), queue.allocate(count, program.dtype)]
        queue.launch(program, tiles, [1, *buffers])  # PoCL compiles at the first launch
        while True:
            start = time.perf_counter()
            queue.launch(program, tiles, [steps, *buffers])
            if (took := time.perf_counter() - start) > 0.02 or steps > 2**24:
                return 2 * CHAINS * steps * count / took
            steps *= 4

    @cached_property
    def speed(self) -> float:
        """As it was first measured on a device like this one."""
        key = digest(str(self), self.native.driver_version, str(self.native.max_compute_units))
        return float(cached_text(f"{key}.speed", lambda: repr(self.measured_speed())))

    def matches(self, choice: str) -> bool:
        """As in pyopencl, each side of "platform:device" is a position or part of a name."""
        labels = f"{self.platform} {self.name} {self.kind}".lower()
        labels += " pocl" * ("portable" in labels)
        platform, _, devices = (part.strip() for part in choice.lower().partition(":"))
        platform_index, index = map(int, self.address.split(":"))
        is_position = platform.isdecimal() or not platform

        def is_named(part: str) -> bool:
            if not part:
                return index == 0 or not is_position
            # No machine has a hundred devices, so a longer number is a model's.
            is_index = part.isdecimal() and len(part) < 3
            return int(part) == index if is_index else all(word.strip() in labels for word in part.split(":"))

        is_here = int(platform or 0) == platform_index if is_position else platform in labels
        return choice == str(self) or (is_here and any(is_named(part.strip()) for part in devices.split(",")))


def schedule_for(kind: str, vector_width: int) -> Schedule:
    """`vector_width` is the doubles in a processor's vector, or the work-items that a GPU runs in step."""
    if kind != "CPU":
        return SCHEDULES["tiles" if vector_width <= 32 else "wide_tiles"]
    # PoCL does not vectorize across work-items, and explicit lanes measured faster on Intel's runtime too.
    return SCHEDULES["items" if vector_width < 2 else "lanes"]


@cache
def _devices() -> list[Device]:
    found = [Device(native, f"{i}:{j}") for i, (_, own) in enumerate(platforms()) for j, native in enumerate(own)]
    return sorted(
        found, key=lambda x: (["GPU", "CPU", "accelerator"].index(x.kind), "Intel" not in x.platform or x.kind != "CPU")
    )


def all_devices() -> list[Device]:
    """GPUs first; among CPU runtimes Intel's, which compiles fastest."""
    with _CHOOSING:
        return _devices()


def choose_device(choice: object = None, turn: int = 0) -> Device:
    """`choice` is part of a name, "platform:device", or a pyopencl device, context or queue.

    Equal devices are dealt by `turn`.
    """
    if isinstance(choice, Device):
        return choice
    origin = "device=" if choice is not None else "PYOPENCL_CTX="
    choice = os.environ.get("PYOPENCL_CTX") or None if choice is None else choice
    candidates = devices = all_devices()
    if not devices:
        raise QbxError(f"no OpenCL device was found. {INSTALL}")
    if isinstance(choice, cl.Context):
        return _in_context(choice.devices[0], choice)
    if isinstance(choice, cl.CommandQueue):
        return _in_context(choice.device, choice.context)
    if choice is not None:
        candidates = [
            x for x in devices if (x.native == choice if isinstance(choice, cl.Device) else x.matches(str(choice)))
        ]
    if not candidates:
        listed = "; ".join(f"{x.address} {x}" for x in devices)
        raise QbxError(f"{origin}{choice!r} matches no device; give part of a name or an address from: {listed}")
    with _CHOOSING:
        return _best_of(candidates, turn, compares=choice is None)


@cache
def _in_context(native: cl.Device, context: cl.Context) -> Device:
    """A user's own context, so that plans can read the arrays in it."""
    address = next((x.address for x in all_devices() if x.native == native), "0:0")
    with _CHOOSING:
        return _best_of([Device(native, address, context)], 0, compares=False)


def _best_of(candidates: list[Device], turn: int, compares: bool) -> Device:
    """Opens one of each set of equal devices at most: a GPU in exclusive mode belongs to the first that opens it."""
    equals: dict[str, list[Device]] = {}
    for device in candidates:
        equals.setdefault(str(device), []).append(device)
    usable = []
    for group in equals.values():
        first = turn % len(group)
        if device_of_group := next((x for x in group[first:] + group[:first] if x.fault is None), None):
            usable.append(device_of_group)
            if not compares or device_of_group.kind != "GPU":
                break
    if not usable:
        faults = "; ".join(f"{x}: {x.fault}" for x in candidates)
        raise QbxError(f"no usable OpenCL device ({faults}). {INSTALL}")
    if usable[0].kind != "GPU" and (failed := [x for x in candidates if x.kind == "GPU" and x.native.double_fp_config]):
        warnings.warn(f"{failed[0]} is unusable ({failed[0].fault}), so {usable[0]} takes its place", stacklevel=1)
    return max(usable, key=lambda x: x.speed) if len(usable) > 1 else usable[0]


def _same_or_default(label: str) -> Device:
    return choose_device(label if any(str(x) == label for x in all_devices()) else None)
