"""Builds programs for one device and launches them."""

import logging
import math
import os
import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from qbxgen.codegen.request import Request
from qbxgen.errors import QbxError, TooLarge
from qbxgen.runtime.drivers import cl
from qbxgen.runtime.program_text import text_of, whole_text
from qbxgen.support import cache
from qbxgen.support.startup import environment

if TYPE_CHECKING:
    from pyopencl.array import Array
    from pyopencl.tools import MemoryPool

log = logging.getLogger(__name__)

_ALIGNMENT = 128  # in bytes; Intel's runtime copies an array that has less
# These would optimize away the rounding errors that double-double arithmetic carries, or the tests for infinity.
_INEXACT = re.compile("relaxed-math|fast.math|unsafe-math|finite-math|signed-zeros|single-precision|denorms|mad-enable")


def aligned(shape: tuple[int, ...], dtype: DTypeLike = float) -> np.ndarray:
    """An empty array that a CPU device can use in place. NumPy gives a large one huge pages, which fill faster."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    raw = np.empty(size + _ALIGNMENT, np.uint8)
    start = -raw.ctypes.data % _ALIGNMENT
    return raw[start : start + size].view(dtype).reshape(shape)


class Compiled(NamedTuple):
    kernel: cl.Kernel
    items: int
    dtype: np.dtype
    numbers: dict[int, int]  # the integer arguments as they were last set


class Queue:
    """One context and one in-order queue, safe to share between threads."""

    def __init__(self, device: cl.Device, context: cl.Context | None = None) -> None:
        self._device, self._shares_memory = device, device.type == cl.device_type.CPU
        self._context = context or cl.Context([device])
        self.native = cl.CommandQueue(self._context, device)
        self._programs: dict[str, Compiled] = {}
        self._building, self._launching = threading.Lock(), threading.Lock()

    def program(self, request: Request) -> Compiled:
        signature = request.signature
        with self._building:
            if signature not in self._programs:
                text = whole_text(text_of(request))
                dtype = np.dtype(complex if "\n// K is complex" in text else float)
                kernel = self._build(text).all_kernels()[0]
                self._programs[signature] = Compiled(kernel, request.schedule.items, dtype, {})
            return self._programs[signature]

    def _build(self, text: str) -> cl.Program:
        device = self._device
        asked = os.environ.get("PYOPENCL_BUILD_OPTIONS", "").split()
        options = [option for option in asked if not _INEXACT.search(option)]
        # Intel's optimizer for CPUs has given wrong sums where a loop has barriers. Only a forced schedule has any.
        own = ["-cl-opt-disable"] * (self._shares_memory and "Intel" in device.platform.name and "barrier(" in text)
        key = cache.digest(text, device.name, device.driver_version, device.platform.version, *options, *own) + ".bin"
        exact = environment(PYOPENCL_BUILD_OPTIONS=" ".join(options)) if options != asked else nullcontext()
        with warnings.catch_warnings(), exact:
            warnings.simplefilter("ignore", cl.CompilerWarning)  # Intel's compiler always has remarks
            if binary := cache.load(key):
                with suppress(cl.Error):
                    return cl.Program(self._context, [device], [binary]).build(own)
            log.info("compiling for %s", device.name)
            try:
                program = cl.Program(self._context, text).build(["-w", *own], cache_dir=False)
            except cl.Error as error:
                raise QbxError(f"{device.name} cannot build a kernel; try another device=. {error}") from None
        # PoCL has a cache of its own, and compiles a second time if it is asked for the binary.
        if "Portable" not in device.platform.name:
            cache.save(key, bytes(program.binaries[0]))
        return program

    def upload(self, array: np.ndarray, dtype: DTypeLike | None = None) -> cl.Buffer:
        """The buffer may be the array itself, which must then stay as it is."""
        array = array if array.size else np.zeros(1)
        if not self._shares_memory:
            array = np.ascontiguousarray(array, dtype)
            return self._buffer(cl.mem_flags.READ_ONLY | cl.mem_flags.COPY_HOST_PTR, array.nbytes, array)
        if array.ctypes.data % _ALIGNMENT or not array.flags.c_contiguous or array.dtype != (dtype or array.dtype):
            array, given = aligned(array.shape, dtype or array.dtype), array
            array[...] = given
        return self._buffer(cl.mem_flags.READ_ONLY | cl.mem_flags.USE_HOST_PTR, array.nbytes, array)

    def allocate(self, count: int, dtype: np.dtype) -> cl.Buffer:
        """Room for `count` results."""
        if not self._shares_memory:
            return self._buffer(cl.mem_flags.READ_WRITE, max(count, 1) * dtype.itemsize)
        array = aligned((max(count, 1),), dtype)
        return self._buffer(cl.mem_flags.READ_WRITE | cl.mem_flags.USE_HOST_PTR, array.nbytes, array)

    def _buffer(self, flags: int, size: int, content: np.ndarray | None = None) -> cl.Buffer:
        with self._explained(f"hold {size / 1e9:.3g} GB"):
            return cl.Buffer(self._context, flags, size, hostbuf=content)

    @contextmanager
    def _explained(self, task: str) -> Iterator[None]:
        """A driver may put off allocating a buffer until it is first used, so any call can run out of memory."""
        try:
            yield
        except cl.Error as error:
            raise TooLarge(
                f"{self._device.name} cannot {task} ({error}); use fewer points or another device="
            ) from None
        except KeyboardInterrupt:
            self.native.finish()  # the device may be using arrays that are about to be freed
            raise

    def enqueue(self, program: Compiled, tiles: int, arguments: list[cl.Buffer | int]) -> cl.Event:
        """Queue `tiles` work-groups. Python integers are passed as `int`."""
        with self._explained("run a kernel on these arrays"), self._launching:
            for i, value in enumerate([tiles, *arguments]):
                if not isinstance(value, int | np.integer):
                    program.kernel.set_arg(i, value)
                elif program.numbers.get(i) != value:  # pyopencl is ten times slower to set these
                    program.kernel.set_arg(i, np.int32(value))
                    program.numbers[i] = int(value)
            return cl.enqueue_nd_range_kernel(self.native, program.kernel, (tiles * program.items,), (program.items,))

    def launch(self, program: Compiled, tiles: int, arguments: list[cl.Buffer | int]) -> None:
        """The same, and wait."""
        with self._explained("run a kernel on these arrays"):
            self.enqueue(program, tiles, arguments).wait()

    def zeros(self, size: int) -> cl.Buffer:
        """So many bytes that stay on the device."""
        self.clear(buffer := self._buffer(cl.mem_flags.READ_WRITE, max(size, 8)))
        return buffer

    def clear(self, buffer: cl.Buffer) -> None:
        with self._explained("hold these arrays"):
            cl.enqueue_fill_buffer(self.native, buffer, np.float64(0), 0, buffer.size)

    def write(self, buffer: cl.Buffer, array: np.ndarray) -> None:
        with self._explained("hold these arrays"):
            if array.size:
                cl.enqueue_copy(self.native, buffer, array)

    def read(self, buffer: cl.Buffer, shape: tuple[int, ...], dtype: np.dtype) -> np.ndarray:
        """A copy, once all that is queued has run."""
        with self._explained("return its results"):
            if (result := np.empty(shape, dtype)).size:
                cl.enqueue_copy(self.native, result, buffer)
        return result

    def copy_from(self, array: "Array", buffer: cl.Buffer) -> None:
        """After all that is queued for the array."""
        with self._explained("read this array"):
            earlier = [*array.events, cl.enqueue_marker(array.queue)]
            array.queue.flush()
            place = {"byte_count": array.nbytes, "src_offset": array.offset}
            cl.enqueue_copy(self.native, buffer, array.base_data, wait_for=earlier, **place)

    def as_array(self, buffer: cl.Buffer, size: int, dtype: np.dtype, queue: cl.CommandQueue) -> "Array":
        """A copy for a user's `queue`, which will wait for it. Its memory is that of an earlier one, if any is free."""
        from pyopencl.array import Array

        with self._explained("return its results"):
            array = Array(queue, size, dtype, allocator=self._pool)
            array.add_event(copied := cl.enqueue_copy(self.native, array.base_data, buffer, byte_count=array.nbytes))
            self.native.flush()
            cl.enqueue_barrier(queue, wait_for=[copied])
        return array

    @cached_property
    def _pool(self) -> "MemoryPool":
        from pyopencl.tools import ImmediateAllocator, MemoryPool

        return MemoryPool(ImmediateAllocator(self.native))

    def download(self, buffer: cl.Buffer, shape: tuple[int, ...], dtype: np.dtype) -> np.ndarray:
        """What a launch left in a buffer from `allocate`, which must not be used again."""
        if not (self._shares_memory and math.prod(shape)):
            return self.read(buffer, shape, dtype)
        with self._explained("return its results"):
            # Only a read promises that the host's array is up to date, though on a processor it copies nothing.
            cl.enqueue_copy(self.native, buffer.hostbuf, buffer)
        return buffer.hostbuf.reshape(shape)

    def run(
        self, program: Compiled, tiles: int, arguments: list[cl.Buffer | int], shape: tuple[int, ...]
    ) -> np.ndarray:
        """One launch whose last argument is the results."""
        buffer = self.allocate(math.prod(shape), program.dtype)
        self.launch(program, tiles, [*arguments, buffer])
        return self.download(buffer, shape, program.dtype)
